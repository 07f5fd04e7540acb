"""Where carriers come from, through the command that users run."""

import math

import pytest

from data.regions import library
from data.roads.distances import RoadDistances
from data.rows.facilities import read_carriers
from solver import InputError
from tests.support import town
from tests.support.command import boleia, in_district, with_matrix
from tests.support.files import as_csv

POINTS = {"H": 0, "A": 40, "B": 20, "K": 42, "L": 19}


def plan(*arguments):
    return boleia("plan", *arguments, "--generations", 3, "--json")


def carriers(done):
    return {"".join(sorted(trip["patients"])): trip["carrier"] for trip in done.json["trips"]}


def warned(done, words):
    return sum(words in each for each in done.json["warnings"]) == 1 and words in done.err


@pytest.fixture
def road(tmp_path):
    """Writes a case on one road. No row joins two carriers, as none is ever driven."""

    def write(requests="id,time\nA,9h\nB,15h", listed="id\nK\nL", without=()):
        legs = [
            (a, b, *[abs(POINTS[a] - POINTS[b])] * 2)
            for a in POINTS
            for b in POINTS
            if {a, b} != {"K", "L"} and a + b not in without
        ]
        (tmp_path / "matrix.csv").write_bytes(as_csv([("from", "to", "km", "minutes"), *legs]))
        (tmp_path / "facilities.csv").write_text("id,name\nH,Hospital")
        (tmp_path / "requests.csv").write_text(requests)
        (tmp_path / "carriers.csv").write_text(listed or "")
        return *with_matrix(tmp_path), *(
            ("--carriers", tmp_path / "carriers.csv") if listed else ()
        )

    return write


def test_the_units_list_gives_each_trip_its_nearest(road):
    done = plan(*road())
    assert carriers(done) == {"A": "K", "B": "L"}
    assert done.json["individual_cost"] == round((84 + 42) * 0.63, 2)
    assert [(e["id"], e["trips"], e["km"]) for e in done.json["carriers"]] == [
        ("K", 1, 84),
        ("L", 1, 42),
    ]


def test_with_none_trips_start_at_the_facility_and_a_warning_says_so(road):
    done = plan(*road(listed=None))
    assert carriers(done) == {"A": None, "B": None}
    assert warned(done, "about doubles the km")


def test_the_papers_prices_use_no_carrier_and_miss_none(road):
    with_list, without = (plan(*road(listed=each), "--preset", "paper") for each in ("id\nK", None))
    assert with_list.json == without.json
    assert "carrier" not in without.err


def test_the_requests_own_column_comes_first(road):
    requests = "id,time,Transportadora\nA,9h,\nB,15h,bombeiros de kapa"
    assert carriers(plan(*road(requests, "id,nome\nK,Bombeiros de Kapa\nL,Ele"))) == {
        "A": "K",
        "B": "K",
    }
    unlisted = road("id,time,carrier\nA,9h,L\nB,15h,Hospital", None)
    assert [trip["km"] for trip in plan(*unlisted).json["trips"]] == [122, 80]


def test_a_carrier_that_the_list_lacks_names_its_row(road):
    arguments = road("id,time,carrier\nA,9h,K\nB,15h,Z")
    refused = plan(*arguments)
    assert refused.code == 2
    assert (
        "Row 3: The carrier “Z” is not known. Add it to the list, or use one of: K, L"
        in refused.err
    )
    done = plan(*arguments, "--skip-bad-rows")
    assert carriers(done) == {"A": "K", "B": "L"}
    assert warned(done, "the nearest serves row 3.")


def test_one_that_is_switched_off_is_passed_over(road):
    done = plan(*road("id,time,carrier\nA,9h,K\nB,15h,", "id;Ativa\nK;não\nL;sim"))
    assert carriers(done) == {"A": "L", "B": "L"}
    assert warned(done, "“K” is unknown or switched off")


def test_legs_that_the_matrix_lacks_are_counted(road):
    done = plan(*road(without=("AK", "AL")))
    assert carriers(done) == {"A": None, "B": "L"}
    assert warned(done, "lacks the way there or back for 2 pairs")
    assert warned(done, "no road links it to a carrier")


@pytest.mark.parametrize(
    ("listed", "cause"),
    [
        ("id\nZ", "“Z” is not in the matrix"),
        ("id\nA", "has a patient's id"),
        ("id\nK\nK", "Row 3: Give each carrier an id"),
        ("x,y\n1,2", "carriers.csv: The carriers file needs a header"),
    ],
)
def test_a_bad_list_says_why(road, listed, cause):
    done = plan(*road(listed=listed))
    assert done.code == 2
    assert cause in done.err


def test_a_cell_that_cannot_be_read_is_refused():
    with pytest.raises(InputError, match="Row 2: “Ativo” is “talvez”"):
        read_carriers(b"Nome;Ativo\nA;talvez")


def test_on_a_map_the_list_beats_stations_and_stations_beat_seats(district, tmp_path):
    files = district / "requests.csv", *in_district(district)
    seats = plan(*files)
    assert carriers(seats) == {"U1U2": "Nascente", "U3": "Poente"}
    assert warned(seats, "assumed to be based at the seat")
    assert [each["assumed"] for each in seats.json["carriers"]] == [True, True]

    (tmp_path / "r.osm").write_bytes(town.extract(stations=True))
    files += ("--roads", tmp_path / "r.osm")
    stations = plan(*files)
    assert carriers(stations) == {"U1U2": "Bombeiros de Faz de Conta", "U3": "Quartel"}
    assert "assumed to be" not in stations.err

    rows = ("Cruz;Rua 25 de Abril 3, Vale Fingido", "bombeiros de faz de conta;", "Longe;Nenhures")
    (tmp_path / "c.csv").write_text("\n".join(("Nome;Morada", *rows)))
    listed = plan(*files, "--carriers", tmp_path / "c.csv")
    assert carriers(listed) == {"U1U2": "bombeiros de faz de conta", "U3": "Cruz"}
    assert warned(listed, "The carrier “Longe” is not used")


def test_a_list_with_nothing_on_the_map_is_refused(district, tmp_path):
    (tmp_path / "c.csv").write_text("name,lat,lon\nLonge,41,-7")
    done = plan(district / "requests.csv", *in_district(district), "--carriers", tmp_path / "c.csv")
    assert done.code == 2
    assert "outside the region's roads" in done.err


def test_round_trips_follow_one_way_streets(shared):
    network = library.converted(shared / "maps" / "porto_2022.osm.pbf").network
    points = [tuple(each) for each in (network.fixed_points[::997][:40] / 1e7).tolist()]
    homes, bases, roads = points[:34], points[34:], RoadDistances(network)
    legs = roads.between(points)
    assert any(not math.isclose(legs.km(a, b), legs.km(b, a)) for a in homes for b in bases)
    assert roads.round_trips(homes, bases)[..., 0].ravel().tolist() == pytest.approx(
        [legs.km(home, base) + legs.km(base, home) for home in homes for base in bases]
    )
