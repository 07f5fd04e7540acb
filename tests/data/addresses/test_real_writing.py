"""An invented county with a city, a village, a farm, a national road and a distant namesake."""

import pytest

from data.addresses.postcodes import read_postcodes
from data.addresses.spots import spots_from
from data.case.locator import Locator, Query
from data.geometry import km_from
from data.regions.extract import read_extract
from tests.support import town
from tests.support.files import as_csv, zipped

CITY, VILLAGE, FARM, FAR = (39.0, -8.0), (39.0, -7.88), (39.05, -7.95), (39.0, -7.5)
ESTATE, HOME, SQUARE = (39.003, -8.006), (38.995, -7.995), (39.002, -8.002)


def street(label, start, locality, code, doors=20):
    return [
        (start[0] + 0.00005 * at, start[1], label, str(at), locality, "", code)
        for at in range(1, doors + 1)
    ]


DOORS = spots_from(
    [
        *street("R ESCOLA", CITY, "URBE", "2980-101"),
        *street("PC CONSTITUIÇÃO", SQUARE, "URBE", "2980-102"),
        *street("R DA ALEGRIA - BR DOS POMARES", ESTATE, "URBE", "2980-103"),
        *street("R DR SÁ VAZ", (38.998, -8.003), "URBE", "2980-104", doors=200),
        *street("R ESCOLA", VILLAGE, "URBE", "2980-201"),
        *street("R FONTE", (39.001, -7.881), "URBE", "2980-202"),
        *street("MTE CORUJAS", FARM, "URBE", "2980-301", doors=1),
        *street("R ERMO", (38.9, -8.1), "URBE", "2980-302", doors=1),
        *street("R ERMO", (38.95, -7.9), "URBE", "2980-000", doors=1),
        *street("R IGREJA", FAR, "OUTEIRO", "2970-101", doors=200),
    ]
)
CODES = [
    *[(f"2980-1{at:02}", "Urbe", "Urbe", CITY) for at in range(40)],
    *[(f"2980-20{at}", "Aldeola", "Urbe", VILLAGE) for at in range(1, 4)],
    ("2980-301", "Monte das Corujas", "Urbe", CITY),
    ("2980-302", "Ermo", "Urbe", CITY),
    ("2980-909", "Urbe", "Urbe", CITY),
    ("2970-101", "Outeiro", "Longe", FAR),
    ("1000-001", "Capital", "Capital", (38.7, -9.1)),
]


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    nodes = {at: (39.0, -8.02 + 0.01 * at) for at in range(1, 54)}
    nodes |= {100 + at: (39.0 - 0.001 * at, -7.99) for at in range(1, 37)}
    nodes[7] += ({"highway": "milestone", "distance": "20", "ref": "EN 999"},)
    nodes[32] += ({"highway": "milestone", "distance": "42", "ref": "EN 999"},)
    nodes[90] = (*HOME, {"amenity": "social_facility", "name": "Lar de São Ninguém"})
    nodes[91] = FARM
    ways = [
        (range(1, 54), {"highway": "primary", "ref": "IP 99;EN 999"}),
        ([3, *range(101, 137)], {"highway": "residential", "name": "Avenida Comprida"}),
        ([7, 91], {"highway": "unclassified"}),
    ]
    path = tmp_path_factory.mktemp("county") / "county.osm"
    path.write_bytes(town.osm(nodes, ways))
    rows = [
        ("PT", code, name, "D", 1, concelho, 1, "Outeiro" if at == FAR else concelho, 1, *at, "")
        for code, name, concelho, at in CODES
    ]
    return read_extract(path, "County"), read_postcodes(zipped({"PT.txt": as_csv(rows, "\t")}))


@pytest.fixture(scope="module")
def place(files):
    locator = Locator(files[0], DOORS, files[1])
    return lambda address: locator.locate([Query(address)])[0]


@pytest.mark.parametrize(
    ("address", "expected"),
    [
        ("Herdade das Corujas, Urbe", FARM),
        ("Mte. Corujas CCI 1234, 2980-000 Urbe", FARM),
        ("Bairro dos Pomares, Lote 4, Urbe", ESTATE),
        ("Urbanização Pomares - Rua da Alegria nº 4, Urbe", ESTATE),
        ("Residência Bela Idade, Praça da Constituição 3, Urbe", SQUARE),
        ("Farmácia Nova Pç. da Constituição, Urbe", SQUARE),
        ("Lar de S. Ninguém, Urbe", HOME),
        ("Lar da Misericórdia, Rua da Fonte, Urbe", VILLAGE),
        ("Praça da Constituição - Apartado 12, 2980 - 909 urbe", SQUARE),
        ("PraÃ§a da ConstituiÃ§Ã£o, nÂº 3, Urbe", SQUARE),
        ("Pra\ufffda da Constitui\ufffd\ufffdo 3, Urbe", SQUARE),
        ("Pra?a da Constitui??o 3, Urbe", SQUARE),
        ("Rua da Escola 3, 2980 - 000 urbe Aldeola", VILLAGE),
        ("Rua da Escola, Aldeola, 2980 Urbe", VILLAGE),
        ("Rua da Escola 3, 2980-101 Urbe Outeiro", CITY),
        ("Rua Nova, 2980-102 Urbe - Outeiro", SQUARE),
        ("Aldeola, Urbe", VILLAGE),
    ],
)
def test_it_is_found_without_a_question(place, address, expected):
    found = place(address)
    assert km_from(expected, found.point) < 0.3
    assert (found.doubt, found.municipality) == (None, "Urbe")
    assert found.uncertainty_km <= 2


@pytest.mark.parametrize("road", ["EN 999", "E.N.999", "Estrada Nacional n.º 999", "N999"])
def test_a_kilometre_is_counted_from_the_milestones(place, road):
    found = place(f"{road} Km 27,8, 2980-000 Urbe")
    assert km_from((39.0, -7.86), found.point) < 1


def test_a_long_street_is_numbered_from_the_centre(files):
    locator = Locator(files[0], postcodes=files[1])
    queries = [Query(f"Av. Comprida, {door}, Urbe") for door in (300, 2970, 3600)]
    south = [111.2 * (39.0 - each.point[0]) for each in locator.locate(queries)]
    assert south == pytest.approx([0.3, 2.97, 3.6], abs=0.6)


@pytest.mark.parametrize(
    ("address", "why"),
    [
        ("Apartado 12, 2980-909 Urbe", "box at the post office"),
        ("Rua Nova, 2980-000", "Only the postcode"),
        ("Rua da Escola, Urbe", "More than one place"),
        ("Rua da Escola 3, 2980-101 Longe", "do not agree"),
        ("Praça da Constituição 3, Capital", "outside the region"),
        ("Praça da Constituição 3, 1000-001", "outside the region"),
    ],
)
def test_what_could_be_far_off_is_marked(place, address, why):
    assert why in str(place(address).doubt)


def test_a_postcode_with_one_door_is_trusted_less_than_one_with_many(place):
    thin, full = place("Rua Nova, 2980-301"), place("Rua Nova, 2980-202")
    assert (thin.uncertainty_km > 2, full.uncertainty_km < 1) == (True, True)
