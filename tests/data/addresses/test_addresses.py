import json

import pytest

from benchmarks.accuracy import accuracy, typed_addresses
from benchmarks.registers import outdated
from data.addresses.postcodes import read_postcodes
from data.addresses.register import read_register
from data.case.locator import Locator, Query
from data.geometry import km_from
from data.regions import library
from data.text import ungarble
from solver import InputError
from tests.support import mocks, town
from tests.support.town import EAST, WEST, door


@pytest.fixture(scope="module")
def locator(district):
    region = library.converted(district / "roads.osm")
    return Locator(region, read_register(town.register()), read_postcodes(town.postcode_zip()))


def place(locator, address="", point=None):
    return locator.locate([Query(address, point)])[0]


@pytest.mark.parametrize(
    ("address", "expected"),
    [
        ("Rua 25 de Abril, 7, Vale Fingido", door(WEST, 0, 7)),
        ("rua vinte e cinco de abril 7 aldeia do faz de conta", door(EAST, 0, 7)),
        ("R. 25 Abril n.º 7 - 2º Esq., 2991-100", door(EAST, 0, 7)),
        ("Avenida Doutor Inventado de Sousa, nº 12, r/c dto, 2990 Vale Fingido", door(WEST, 1, 12)),
        ("Av. Inventdo Sousa 12, 2990 101 VALE FINGIDO, Portugal", door(WEST, 1, 12)),
        ("Travessa de São Nenhum, 3, Vale Fingdo", door(WEST, 2, 3)),
    ],
)
def test_a_door_however_it_is_written(locator, address, expected):
    found = place(locator, address)
    assert (found.point, found.precision, found.doubt) == (expected, "door", None)
    assert found.municipality == ("Poente" if expected[1] < -7.9 else "Nascente")


@pytest.mark.parametrize(
    ("address", "precision", "doubtful"),
    [
        ("Rua 25 de Abril 11, Vale Fingido", "street", False),
        ("Beco Desconhecido 1, 2990-101", "postcode", False),
        ("Beco Desconhecido 1, Vale Fingido", "locality", False),
        ("Beco Desconhecido 1, Nenhures", "none", True),
        ("Rua 25 de Abril 7, Nenhures", "none", True),
        ("Rua 25 de Abril 7", "door", True),
        ("Rua 25 de Abril 7, 2991-100 Vale Fingido", "door", True),
        ("", "none", True),
    ],
)
def test_it_falls_back_and_says_how_far(locator, address, precision, doubtful):
    found = place(locator, address)
    assert (found.precision, found.doubt is not None) == (precision, doubtful)


def test_a_street_of_two_towns_offers_both(locator):
    found = place(locator, "Rua 25 de Abril 7")
    assert {(each.point, each.town) for each in found.candidates[:2]} == {
        (door(WEST, 0, 7), "Vale Fingido, Poente"),
        (door(EAST, 0, 7), "Aldeia do Faz de Conta, Nascente"),
    }
    assert found.uncertainty_km == pytest.approx(17.3, abs=0.3)


def test_with_no_data_at_all_nothing_is_found():
    assert place(Locator(None), "Rua 25 de Abril 7, 2990-100 Vale Fingido").precision == "none"


def test_the_national_register_takes_its_concelhos_from_the_postcodes():
    table = read_postcodes(town.postcode_zip())
    locator = Locator(None, read_register(town.national_register()), table)
    assert place(locator, "R. 25 Abril 7, Aldeia do Faz de Conta").municipality == "Nascente"


def test_the_map_alone_places_a_street(locator):
    found = place(Locator(locator.region), "Tv. S. Nenhum 3, Aldeia do Faz de Conta")
    assert found.precision == "street"
    assert km_from(door(EAST, 2, 3), found.point) < 0.25


@pytest.mark.parametrize(
    ("point", "usable", "doubt"),
    [
        ((-8.0, 39.0), True, "swapped"),
        ((39.0, 8.0), True, "minus sign"),
        ((39.02, -7.9), True, "2.2 km from the nearest road"),
        ((41.1, -8.6), False, "outside the region"),
    ],
)
def test_suspect_coordinates_are_flagged(locator, point, usable, doubt):
    found = place(locator, point=point)
    assert found.usable is usable
    assert doubt in str(found.doubt)


@pytest.mark.parametrize(
    ("answer", "precision"),
    [
        ({"place_rank": 30, "category": "place", "type": "house"}, "door"),
        ({"place_rank": 30, "category": "building", "type": "yes", "name": ""}, "door"),
        ({"place_rank": 26, "category": "highway", "type": "residential"}, "street"),
        ({"place_rank": 30, "category": "amenity", "type": "cafe", "name": "Novo"}, "locality"),
        ({"place_rank": 30, "category": "building", "type": "church", "name": "Sé"}, "locality"),
        ({"place_rank": 30, "category": "highway", "type": "bus_stop"}, "locality"),
        ({"place_rank": 30, "lon": "-7.8"}, "locality"),
    ],
)
def test_the_units_own_nominatim_is_asked_within_the_region_and_for_doors_and_streets(
    locator, monkeypatch, answer, precision
):
    content = json.dumps([{"lat": "39.001", "lon": "-8.0"} | answer]).encode()
    with mocks.server(lambda *_: content) as server:
        monkeypatch.setenv("BOLEIA_NOMINATIM_URL", server.url)
        place(locator, "Rua 25 de Abril, 7, Vale Fingido")
        found = place(locator, "Beco Novo 1, Vale Fingido")
    assert (found.precision, found.point == (39.001, -8.0)) == (precision, precision != "locality")
    (heard,) = server.heard
    assert "viewbox=-8.0579,38.9550,-7.7341,39.0490&bounded=1" in heard


def test_the_public_nominatim_is_refused(locator, monkeypatch):
    monkeypatch.setenv("BOLEIA_NOMINATIM_URL", "https://nominatim.openstreetmap.org/")
    with pytest.raises(InputError, match="public service"):
        locator.locate([])


def shares(case, locator):
    addresses, truth = typed_addresses(case)
    return accuracy(truth, locator.locate(list(map(Query, addresses))))


@pytest.fixture(scope="module")
def national(shared):
    return read_postcodes((shared / "addresses" / "PT.zip").read_bytes())


@pytest.mark.parametrize(
    ("register", "least_near", "most_marked", "most_astray"),
    [
        ("whole", 99.6, 1.0, 0),
        ("no doors", 98.0, 3.4, 0.4),
        ("no streets", 93.0, 11.0, 0.7),
        ("none", 83.3, 31.4, 0.4),
    ],
)
def test_respelled_addresses_in_beja(
    shared, beja, national, register, least_near, most_marked, most_astray
):
    case = shared / "cases" / "beja-typed"
    doors = read_register((shared / "addresses" / "beja-register.csv.gz").read_bytes())
    doors = outdated(doors, typed_addresses(case)[1], register)
    found = shares(case, Locator(beja, doors, national))
    assert found.within_250_m >= least_near
    assert found.marked <= most_marked
    assert found.astray <= most_astray


@pytest.mark.parametrize(
    ("name", "extract", "register", "most_marked"),
    [("alentejo", "alentejo_2024", "pt_addresses.csv.zip", 28), ("porto", "porto_2022", "", 30)],
)
def test_addresses_as_people_typed_them(shared, national, name, extract, register, most_marked):
    region = library.converted(shared / "maps" / f"{extract}.osm.pbf")
    doors = read_register((shared / "addresses" / register).read_bytes()) if register else None
    found = shares(shared / "cases" / f"typed-{name}", Locator(region, doors, national))
    assert found.within_1_km >= 83
    assert found.marked <= most_marked
    assert found.astray <= 1.5


@pytest.mark.parametrize(
    ("garbled", "mended"),
    [
        ("AV. SÃƒO JOÃƒO, nÂº 2", "AV. SÃO JOÃO, nº 2"),
        ("Estaï¿½ï¿½o", "Estaçao"),
        ("SÃO JOÃO, Âncora", "SÃO JOÃO, Âncora"),
    ],
)
def test_garbled_accents_are_mended_and_sound_ones_kept(garbled, mended):
    assert ungarble(garbled) == mended
