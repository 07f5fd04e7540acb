import json
import math
import subprocess
import sys

import pytest

from tests.support.command import boleia, in_district, with_matrix
from tests.support.files import as_csv
from tests.support.problems import PAPER_POINTS
from tests.support.town import EAST, PATIENTS, door

PAPER = ("--preset", "paper")


@pytest.fixture
def example(tmp_path):
    """The paper's example, with the unit's own grouping in the order A, B, C."""
    points = {"O": (0, 0), **PAPER_POINTS}
    legs = [(a, b, *[math.dist(points[a], points[b])] * 2) for a in points for b in points]
    (tmp_path / "matrix.csv").write_bytes(as_csv([("from", "to", "km", "minutes"), *legs]))
    (tmp_path / "facilities.csv").write_text("id,name\nO,Hospital\n")
    rows = "".join(f"{key},O,09:00,1,{order}\n" for order, key in enumerate("ABC"))
    (tmp_path / "requests.csv").write_text(f"id,facility,time,group,order\n{rows}")
    return tmp_path


def test_plan_prints_the_promised_keys(example):
    found = boleia("plan", *with_matrix(example), *PAPER, "--json").json
    keys = ("individual_cost", "plan_cost", "saving", "lower_bound", "unplanned")
    assert [found[key] for key in keys] == [124.13, 86.89, 37.24, 86.89, []]
    (trip,) = found["trips"]
    assert [trip[key] for key in ("patients", "km", "cost", "breaches")] == [
        list("CBA"),
        121.701,
        86.89,
        [],
    ]


def test_plan_as_text_in_portuguese(example):
    text = boleia("plan", *with_matrix(example), *PAPER, "--lang", "pt").out
    assert "Poupança: 37,24\xa0€ (30,0%)" in text
    assert "O agrupamento atual custa 86,89\xa0€ e tem 1 " in text


def test_check_exits_1_on_a_breach_and_0_without(example):
    done = boleia("check", *with_matrix(example), *PAPER)
    assert done.code == 1
    assert "A has a detour of 32.6 km" in done.out
    (example / "requests.csv").write_text("id,grupo,ordem\nA,x,3\nB,x,2\nC,x,1\n")
    assert boleia("check", *with_matrix(example), *PAPER).code == 0


def test_a_scenario_file_and_the_vehicle_limit(example):
    (example / "s.toml").write_text('preset = "paper"\n[rules]\nseats = 2\n')
    arguments = "plan", *with_matrix(example), "--scenario", example / "s.toml", "--json"
    assert len(boleia(*arguments).json["trips"]) == 2
    assert boleia(*arguments, "--vehicles", 0).json["saving"] == 0


def test_bad_rows_stop_the_plan_or_are_listed(example):
    with (example / "requests.csv").open("a") as file:
        file.write("D,O,noon\nE,Elsewhere,09:00\nF,O,09:00\n")
    refused = boleia("plan", *with_matrix(example))
    assert (refused.code, refused.out) == (2, "")
    assert "Row 5: “time” is “noon”" in refused.err
    assert "Row 6: The destination “Elsewhere”" in refused.err
    found = boleia("plan", *with_matrix(example), "--skip-bad-rows", "--json").json
    assert [each["id"] for each in found["unplanned"]] == ["D", "E", "F"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("plan", "missing.csv"), "cannot be read"),
        (("plan", "--preset", "x"), "no preset"),
        (("plan", "--seconds", "nan"), "seconds"),
        (("plan", "--vehicles", "-1"), "0 or more"),
        (("plan", "--region", "Atlantis"), "no region named"),
        (("top", __file__), "Line 1"),
        (("region", "add", "x", "--centre", "39", "-8", "--radius", "999"), "radius"),
    ],
)
def test_bad_input_exits_2_with_a_message(arguments, cause):
    done = boleia(*arguments)
    assert done.code == 2
    assert cause in done.err


def test_the_demo_is_labelled_and_writes_every_file(tmp_path):
    done = boleia("plan", "--generations", 1, "--out", tmp_path / "out")
    assert "schematic" in done.out
    names = {"report.pdf", "plan.xlsx", "manifests.pdf", "map.html", "plan.geojson"}
    assert {path.name for path in (tmp_path / "out").iterdir()} == names


def test_locate_lists_every_row(district, tmp_path):
    (tmp_path / "r.csv").write_bytes(as_csv([*PATIENTS, ("U4", "", "Nenhures", "", "9h")]))
    found = boleia("locate", tmp_path / "r.csv", *in_district(district), "--json").json
    assert (found[0]["lat"], found[0]["lon"]) == door(EAST, 0, 17)
    assert [(each["id"], each["precision"], each["needs_review"]) for each in found] == [
        ("U1", "door", False),
        ("U2", "door", False),
        ("U3", "locality", True),
        ("U4", "none", True),
    ]
    assert found[3]["lat"] is None


def test_a_saved_region_plans_addresses(district, home):
    assert boleia("region", "add", "Teste", *in_district(district)).code == 0
    assert [each["name"] for each in boleia("region", "list", "--json").json] == ["Teste"]
    done = boleia("plan", district / "requests.csv", "--region", "Teste", "--json")
    assert [sorted(trip["patients"]) for trip in done.json["trips"]] == [["U1", "U2"], ["U3"]]
    assert "Row 4 was planned, but check its place" in done.err
    assert boleia("region", "remove", "Teste", "--json").json == []


def test_top(tmp_path):
    (tmp_path / "t.txt").write_text("n 4\nm 1\ntmax 4\n0 0 0\n1 1 5\n9 9 50\n2 0 0\n")
    assert boleia("top", tmp_path / "t.txt", "--json").json == {"score": 5, "routes": [[1]]}


@pytest.mark.parametrize("limited", [False, True])
@pytest.mark.parametrize("size", [30, 100, 300, 1000])
def test_the_referee_accepts_the_beja_plans(shared, size, limited):
    case = shared / "cases" / f"beja-{size}"
    reference, limit = json.loads((case / "reference.json").read_text()), [size // 10] * limited
    flags = (*PAPER, "--generations", 1, "--json", *(f"--vehicles={each}" for each in limit))
    done = boleia("plan", *with_matrix(case), *flags)
    referee = [sys.executable, shared / "referee.py", case, *map(str, limit)]
    verdict = subprocess.run(referee, input=done.out, capture_output=True, text=True, check=False)
    assert verdict.stdout.startswith("lawful"), verdict.stdout
    assert limited or done.json["plan_cost"] < reference["farthest_first_cost"]


def test_the_shared_paper_example(shared):
    found = boleia("plan", *with_matrix(shared / "cases" / "paper-example"), *PAPER, "--json").json
    assert (found["individual_cost"], found["plan_cost"]) == (124.13, 86.89)
    assert found["trips"][0]["patients"] == ["C", "B", "A"]


def test_real_roads_agree_with_the_reference(shared):
    case, roads = shared / "cases" / "beja-300", shared / "maps" / "beja_2024.osm.pbf"
    flags = ("--roads", roads, *PAPER, "--algorithm", "constructive", "--json")
    found = boleia("plan", *with_matrix(case)[:3], *flags).json
    expected = json.loads((case / "reference.json").read_text())["individual_cost"]
    assert found["individual_cost"] == pytest.approx(expected, rel=0.03)
