import json
import math
import re
import subprocess
import sys

import openpyxl
import pytest

from tests.support import mocks
from tests.support.command import boleia, in_district, with_matrix
from tests.support.files import as_csv, as_xlsx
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


def test_today_is_the_files_groups_or_else_an_estimate(example):
    keys = ("today_cost", "today_is_estimate", "gain_over_today", "practice_cost")
    (example / "requests.csv").write_text("id,group\nA,x\nB,x\nC,\n")
    own = boleia("plan", *with_matrix(example), *PAPER, "--json").json
    assert [own[key] for key in keys] == [103.94, False, 17.05, 103.94]
    (example / "requests.csv").write_text("id\nA\nB\nC\n")
    guessed = boleia("plan", *with_matrix(example), *PAPER, "--json").json
    assert guessed["today_cost"] == guessed["first_come_cost"] == own["first_come_cost"]
    assert guessed["today_is_estimate"]
    assert "Gain over today (estimate): " in boleia("plan", *with_matrix(example), *PAPER).out


def test_a_long_wait_is_counted_and_warned_of(example):
    (example / "requests.csv").write_text("id,time,duration\nA,08:00,15\nB,09:00,420\n")
    found = boleia("plan", *with_matrix(example), *PAPER, "--json").json
    assert (found["extra_minutes_worst"], found["extra_minutes_mean"]) == (465, 262.5)
    assert "before or after care: 465 min, in trip 1" in found["warnings"][0]
    assert found["trips"][0]["notes"] == ["A waits 465 min at the facility."]
    (example / "s.toml").write_text('preset = "paper"\nlong_wait_min = 465')
    assert "wait" not in boleia("plan", *with_matrix(example), "--scenario", example / "s.toml").err


def test_a_long_vehicle_day_and_an_authorisation_are_warned_of(example):
    (example / "requests.csv").write_text("id,time,duration\nA,07:00,301\nB,20:00,60\n")
    warnings = boleia("plan", *with_matrix(example)).err
    assert "1 vehicle's day lasts 15.2 hours, which is over 12" in warnings
    assert "needs an authorisation (art. 10(4)). Check trip 1." in warnings


def test_check_notes_a_longer_order_and_prices_it_as_driven(example):
    (example / "requests.csv").write_text("id,group,order\nA,x,1\nC,x,2\nB,x,3\n")
    (example / "s.toml").write_text('preset = "paper"\n[rules]\ndetour_km = 40\ndetour_min = 40')
    done = boleia("check", *with_matrix(example), "--scenario", example / "s.toml", "--json")
    assert (done.code, done.json["trips"][0]["km"]) == (0, 130.618)
    assert done.json["trips"][0]["notes"] == ["Another lawful order is 8.92 km shorter."]


def test_check_needs_only_the_legs_within_its_groups(example):
    rows = (example / "matrix.csv").read_text().splitlines()
    kept = [row for row in rows if row[:3] not in ("A,C", "C,A", "B,C", "C,B")]
    (example / "matrix.csv").write_text("\n".join(kept))
    (example / "requests.csv").write_text("id,group,individual\nB,x,no\nA,x,no\nC,y,yes\n")
    found = boleia("check", *with_matrix(example), *PAPER, "--json").json
    assert (found["plan_cost"], found["first_come_cost"]) == (103.94, None)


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


@pytest.mark.parametrize("name", ["sns-beja-40", "sns-beja-100", "sns-beja-300", "sns-porto-100"])
def test_the_referee_accepts_the_regulations_bill(shared, name):
    case = shared / "cases" / name
    reference = json.loads((case / "reference.json").read_text())
    flags = ("--carriers", case / "carriers.csv", "--generations", 1, "--json")
    done = boleia("plan", *with_matrix(case), *flags)
    referee = [sys.executable, "-B", shared / "referee_sns.py", case]
    verdict = subprocess.run(referee, input=done.out, capture_output=True, text=True, check=False)
    assert verdict.stdout.startswith("lawful"), verdict.stdout
    assert done.json["first_come_cost"] == pytest.approx(reference["first_come_cost"], rel=0.04)


def test_the_seats_of_concelhos_stand_in_for_bejas_carriers(shared):
    case, roads = shared / "cases" / "sns-beja-100", shared / "maps" / "beja_2024.osm.pbf"
    flags = ("--roads", roads, "--postcodes", shared / "addresses" / "PT.zip", "--json")
    found = boleia("plan", *with_matrix(case)[:3], *flags, "--algorithm", "constructive").json
    expected = json.loads((case / "reference.json").read_text())["individual_cost"]
    assert found["individual_cost"] == pytest.approx(expected, rel=0.08)


def test_withdrawn_rows_come_back_and_a_column_is_explained(example):
    (example / "requests.csv").write_text("id;Estado;Obs\nA;Cancelado;\nB;;\nC;;vai de maca\n")
    arguments = "plan", *with_matrix(example), "--generations", 1, "--json"
    assert '--column "Obs=needs"' in boleia(*arguments).err
    found = boleia(*arguments, "--column", "obs=needs").json
    assert found["unplanned"] == [
        {"id": "A", "reason": "Row 2: Withdrawn in the file. “Estado” is “Cancelado”."}
    ]
    assert "ambulance" in found["vehicles_needed"]
    found = boleia(*arguments, "--column", "Obs=ignore", "--include-withdrawn").json
    assert (found["unplanned"], list(found["vehicles_needed"])) == ([], ["van"])
    for wrong, cause in (("x=needs", "no column"), ("Obs=x", "cannot be"), ("Obs", "takes a")):
        assert cause in boleia(*arguments, "--column", wrong).err


def test_every_warning_on_the_terminal_is_in_the_json_and_the_workbook(district, tmp_path):
    (tmp_path / "f.csv").write_text("nome;morada\nHospital Imaginário;Vale Fingido", "utf-8")
    files = district / "requests.csv", *in_district(district), "--facilities", tmp_path / "f.csv"
    done = boleia("plan", *files, "--generations", 1, "--json", "--out", tmp_path)
    told = {line for line in done.err.splitlines() if not re.match("Search|Measur|.*compil", line)}
    assert any(each.startswith("Row 4 was planned, but check") for each in told)
    assert any(each.startswith("The facility") for each in told)
    assert told == set(done.json["warnings"])
    summary = openpyxl.load_workbook(tmp_path / "plan.xlsx")["Summary"]
    assert told <= {cell.value for cell in summary["A"]}


def test_a_regions_warning_is_in_its_json(district, home):
    done = boleia("region", "add", "Teste", "--roads", district / "roads.osm", "--json")
    assert done.json[0]["warnings"] == done.err.splitlines()[1:] != []


def test_a_region_is_added_for_a_file_or_by_a_name_whose_meaning_is_shown(
    district, home, tmp_path, monkeypatch
):
    good = mocks.overpass(mocks.elements_of(district / "roads.osm"))
    with mocks.server(good) as server:
        monkeypatch.setenv("BOLEIA_OVERPASS_URL", server.url)
        flags = "--postcodes", district / "PT.zip", "--offline"
        (tmp_path / "r.xlsx").write_bytes(as_xlsx(A=PATIENTS, B=PATIENTS))
        boleia("region", "add", "Teste", "--covering", tmp_path / "r.xlsx", "--sheet", "B", *flags)
        assert mocks.box_of(server.heard[0]) == (38.75, -8.25, 39.25, -7.5)
        done = boleia("region", "add", "Poente", "--radius", 20, "--offline")
    assert "“Poente” is taken as Poente, the concelho (Distrito)." in done.err
    assert [each.partition(":")[0] for each in done.out.splitlines()] == ["Poente", "Teste"]
