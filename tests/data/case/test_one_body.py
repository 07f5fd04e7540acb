"""A patient's several rows in a day, and transfers, from the file to the plan."""

import math

import pytest

from tests.support import town
from tests.support.command import boleia, in_district
from tests.support.files import as_csv

# H and K are 10 km apart. A and its second id live 40 km from H, and B next door.
POINTS = {"H": (0, 0), "K": (10, 0), "A": (0, 40), "A2": (0, 40), "Z": (0, 40), "B": (0, 39)}


@pytest.fixture
def run(tmp_path):
    legs = [(a, b, *[math.dist(p, q)] * 2) for a, p in POINTS.items() for b, q in POINTS.items()]
    (tmp_path / "m.csv").write_bytes(as_csv([("from", "to", "km", "minutes"), *legs]))
    (tmp_path / "f.csv").write_text("id;name;concelho\nH;Hospital;Sede\nK;Clínica;Outro", "utf-8")

    def plan(*rows, command="plan"):
        (tmp_path / "r.csv").write_text("\n".join(rows), "utf-8")
        files = "--facilities", tmp_path / "f.csv", "--matrix", tmp_path / "m.csv"
        search = ("--generations", 2) if command == "plan" else ()
        return boleia(command, tmp_path / "r.csv", *files, "--destination", "H", *search, "--json")

    return plan


def rides(done):
    found = [ride for trip in done.json["trips"] for ride in trip["rides"]]
    keys = "id", "facility", "arrival", "departure"
    return sorted((tuple(ride[key] for key in keys) for ride in found), key=str)


def test_two_close_appointments_are_one_round_trip_with_the_needs_of_both(run):
    done = run("id;hora;duração;maca", "A;10:30;30;x", "A;9:00;30;")
    (trip,) = done.json["trips"]
    assert (rides(done), trip["vehicle_type"]) == ([("A", "H", "09:00", "11:00")], "ambulance")
    assert trip["rides"][0]["appointments"] == ["09:00", "10:30"]
    assert any("joined in one round trip" in each for each in done.json["warnings"])


def test_two_distant_appointments_are_two_journeys(run):
    done = run("id;hora", "A;8:00", "A;16:00")
    assert rides(done) == [("A", "H", "08:00", "09:00"), ("A", "H", "16:00", "17:00")]


def test_a_row_out_and_a_row_back_are_not_two_patients_sharing(run):
    done = run("id;hora;sentido", "A;9:00;ida", "A;10:00;volta")
    assert (rides(done), done.json["saving"]) == ([("A", "H", "09:00", "10:00")], 0)


@pytest.mark.parametrize(
    "rows",
    [
        ("id;nome;hora", "A;Ana Fictícia;9:00", "Z;ANA FICTICIA;10:30"),
        ("id;N.º utente;hora", "A;17;9:00", "Z;17;10:30"),
        ("Pedido;Utente;hora", "A;17;9:00", "Z;17;10:30"),
        ("id;hora", "A;9:00", "A2;10:30"),
    ],
)
def test_one_person_under_two_ids(run, rows):
    done = run(*rows)
    assert (rides(done), done.json["saving"]) == ([("A", "H", "09:00", "11:30")], 0)
    assert done.json["unplanned"][0]["covered_by"] == "A"
    assert not any("left out" in each for each in done.json["warnings"])


@pytest.mark.parametrize("column", ["nome", "morada"])
def test_two_people_under_one_id_are_not_made_one(run, column):
    assert "with another name or address" in run(f"id;hora;{column}", "A;9h;Um", "A;11h;Dois").err


@pytest.mark.parametrize(
    "rows",
    [
        ("id;nome;hora", "A;Ana Fictícia;9:00", "B;Ana Fictícia;10:00"),
        ("id;nome;hora", "A;Ana Fictícia;9:00", "A2;Rui Fictício;10:00"),
        ("id;nome;hora", "A;Doente;9:00", "Z;Doente;10:00"),
        ("id;nome;N.º SNS;hora", "A;Ana Fictícia;17;9:00", "Z;Ana Fictícia;18;10:00"),
        ("id;hora", "A;9:00", "A2;9:00"),
        ("id;nome;processo;hora", "A;Ana Fictícia;2027/1;9:00", "Z;Rui Fictício;2027/1;10:00"),
    ],
)
def test_two_people_who_only_look_alike_share(run, rows):
    assert [len(trip["patients"]) for trip in run(*rows).json["trips"]] == [2]


def test_with_no_time_to_go_home_a_patient_goes_on_to_the_next_facility(run):
    done = run("id;hora;destino", "A;9:00;H", "A;10:30;K")
    assert rides(done) == [
        ("A", "H", "09:00", None),
        ("A", "K", "10:30", None),
        ("A", "K", None, "11:30"),
    ]
    assert [trip["rides"][0]["pick_up"] for trip in done.json["trips"]][1] == "10:18"


def test_appointments_that_nobody_could_keep_are_named(run):
    (left_out,) = run("id;hora;destino", "A;9:00;H", "A;9:30;K").json["unplanned"]
    assert left_out["reason"].startswith("Row 3: The same person has an appointment in row 2")


def test_groups_that_put_a_patient_in_two_vehicles_fail_the_check(run):
    done = run("id;hora;grupo", "A;9:00;1", "B;9:00;1", "A;10:30;2", command="check")
    assert (done.code, done.json["breaches"]) == (
        1,
        ["The file's groups have A in two places, in rows 2 and 4."],
    )


@pytest.mark.parametrize(
    ("row", "ride", "km"),
    [
        ("Rua A;Clínica;H;ida", ("A", "H", "10:00", None), 20),
        (";K;H;ida", ("A", "H", "10:00", None), 20),
        ("Rua A;Domicílio;H;ida", ("A", "H", "10:00", None), 80),
        ("Rua A;Hospital;Hospital;", ("A", "H", "10:00", "11:00"), 160),
        ("Rua A;Hospital;Domicílio;", ("A", "H", None, "10:00"), 80),
        ("Rua A;Hospital;Clínica;alta", ("A", "H", None, "10:00"), 20),
    ],
)
def test_a_patient_is_collected_at_their_origin(run, row, ride, km):
    done = run("id;hora;morada;origem;destino;sentido", f"A;10:00;{row}")
    assert (rides(done), done.json["km"]) == ([ride], km)


def test_an_unknown_origin_is_not_replaced_by_the_home(run):
    (left_out,) = run("id;morada;origem", "A;Rua A;Lar Fictício").json["unplanned"]
    assert "Its origin, “Lar Fictício”, is no known facility" in left_out["reason"]


def test_an_origin_that_only_an_id_stands_for_is_warned_of(run):
    warnings = run("id;origem", "A;Hospital Fictício", "B;Rua A").json["warnings"]
    assert any("The origin in row 2 is no known facility" in each for each in warnings)


def test_a_transfer_on_a_map_starts_at_its_origin_and_not_at_home(district, tmp_path):
    (tmp_path / "f.csv").write_text("nome;lat;lon\nCentro Fictício;39.0;-7.9", "utf-8")
    row = "U1", town.PATIENTS[1][2], "centro ficticio", "Hospital Imaginário", "ida"
    (tmp_path / "r.csv").write_bytes(
        as_csv([("id", "Morada", "Origem", "Destino", "Sentido"), row])
    )
    files = tmp_path / "r.csv", *in_district(district), "--facilities", tmp_path / "f.csv", "--json"
    (placed,) = boleia("locate", *files).json
    assert (placed["lon"], placed["needs_review"]) == (-7.9, False)
    found = boleia("plan", *files, "--preset", "paper", "--generations", 1).json
    assert found["km"] == pytest.approx(2 * 8.56, abs=0.05)
