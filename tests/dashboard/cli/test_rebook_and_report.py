import csv
import json
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from dashboard.outputs.summary import summarise
from dashboard.study import decisions, planning, questions
from dashboard.study.stored_form import read_study, write_study
from dashboard.study.study import Study
from tests.support.command import boleia, with_matrix
from tests.support.files import as_csv

SAMPLES = Path(__file__).parents[2] / "samples"
FILES = {"report.pdf", "plan.xlsx", "manifests.pdf", "map.html", "plan.geojson"}


@pytest.fixture
def dialysis(tmp_path):
    """B would share with A if half an hour earlier, which is when C comes."""
    km = {"O": 0, "A": 40, "B": 38, "C": -3}
    legs = [(a, b, *[abs(km[a] - km[b])] * 2) for a in km for b in km]
    (tmp_path / "matrix.csv").write_bytes(as_csv([("from", "to", "km", "minutes"), *legs]))
    (tmp_path / "facilities.csv").write_text("id,name\nO,Hospital\n")
    week = "04/01/2027", "08/01/2027", "seg qua sex"
    rows = [
        ("id", "Hora", "Hora fixa", "Serviço", "Data", "Até", "Dias"),
        ("A", "09:00", "sim", "Diálise", *week),
        ("B", "11:30", "", "Diálise", *week),
        ("C", "11:00", "não", "DIALISE", *week),
    ]
    (tmp_path / "requests.csv").write_bytes(as_csv(rows))
    return *with_matrix(tmp_path), "--preset", "paper", "--generations", 2


def moved(found):
    return sorted((each["id"], each["from"], each["to"]) for each in found["moves"])


def test_rebook_prints_the_plan_for_the_new_times(dialysis, tmp_path):
    found = boleia("rebook", *dialysis, "--json", "--out", tmp_path / "out").json
    before = boleia("plan", *dialysis, "--json").json
    assert set(before) < set(found)
    assert moved(found) == [("B", "11:30", "11:00")]
    assert found["moves"][0]["dates"] == ["2027-01-04", "2027-01-06", "2027-01-08"]
    assert (found["cost_before"], found["today_cost"]) == (
        before["plan_cost"],
        before["today_cost"],
    )
    assert (found["cost_before"], found["plan_cost"]) == (495.72, 312.12)
    assert found["saving_by_moves"] == [{"moves": 0, "saving": 0}, {"moves": 1, "saving": 183.6}]
    assert {each.name for each in (tmp_path / "out").iterdir()} == {*FILES, "moves.xlsx"}


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        (["--swap-only"], [("B", "11:30", "11:00"), ("C", "11:00", "11:30")]),
        (["--swap-only", "--moves", 1], []),
        (["--shift", 15], []),
        (["--shift", 0], []),
        (["--moves", 0], []),
    ],
)
def test_the_flags_limit_the_moves(dialysis, flags, expected):
    found = boleia("rebook", *dialysis, *flags, "--json").json
    assert moved(found) == expected
    assert (found["plan_cost"] < found["cost_before"]) == bool(expected)


def test_rebook_as_text_lists_the_calls(dialysis):
    text = boleia("rebook", *dialysis, "--lang", "pt").out
    assert "11:30       11:00" in text
    assert "1 marcação é alterada. Poupam-se cerca de 184\xa0€" in text


@pytest.mark.parametrize("flag", ["--shift", "--moves"])
def test_a_negative_limit_is_bad_input(dialysis, flag):
    done = boleia("rebook", *dialysis, f"{flag}=-1")
    assert (done.code, flag in done.err) == (2, True)


@pytest.mark.parametrize("flags", [[], ["--moves", 10], ["--swap-only"]])
def test_the_referee_accepts_the_plan_under_the_new_times(shared, tmp_path, flags):
    case = Path(shutil.copytree(shared / "cases" / "sns-beja-40", tmp_path / "case"))
    inputs = *with_matrix(case), "--carriers", case / "carriers.csv", "--generations", 1
    found = boleia("rebook", *inputs, *flags, "--json").json
    times = {each["id"]: each["to"] for each in found["moves"]}
    rows = list(csv.DictReader((case / "requests.csv").read_text("utf-8").splitlines()))
    rows = [each | {"time": times.get(each["id"], each["time"])} for each in rows]
    (case / "requests.csv").unlink()
    (case / "requests.csv").write_bytes(as_csv([rows[0], *(each.values() for each in rows)]))
    referee = [sys.executable, shared / "referee_sns.py", case]
    verdict = subprocess.run(
        referee, input=json.dumps(found), capture_output=True, text=True, check=False
    )
    assert verdict.stdout.startswith("lawful")
    assert found["plan_cost"] < json.loads((case / "reference.json").read_text())["optimum"]


def test_report_gives_a_saved_result_and_never_searches(asked, tmp_path, monkeypatch):
    for module, name in ((planning, "solve"), (questions, "solve"), (decisions, "rebook")):
        monkeypatch.delattr(module, name)
    (tmp_path / "s.boleia").write_bytes(write_study(asked))
    found = boleia("report", tmp_path / "s.boleia", "--json", "--out", tmp_path / "out").json
    assert found == summarise(asked.scenario.result) | {"out_of_date": False}
    assert {each.name for each in (tmp_path / "out").iterdir()} == FILES


@pytest.mark.parametrize("sample", sorted(SAMPLES.glob("*.boleia")), ids=lambda each: each.stem)
def test_report_opens_every_format(sample, tmp_path):
    done = boleia("report", sample, "--json", "--out", tmp_path)
    assert (
        done.json["plan_cost"] == read_study(sample.read_bytes()).scenario.result.plan.cents / 100
    )
    assert (tmp_path / "report.pdf").read_bytes().startswith(b"%PDF")


def test_report_says_when_the_result_is_out_of_date(asked, tmp_path):
    study = read_study(write_study(asked))
    study.scenario.settings = replace(study.scenario.settings, shared_trips=1)
    (tmp_path / "s.boleia").write_bytes(write_study(study))
    done = boleia("report", tmp_path / "s.boleia", "--json")
    assert (done.code, done.json["out_of_date"]) == (0, True)
    assert done.json["warnings"][0] in done.err


@pytest.mark.parametrize(
    ("content", "why"),
    [(b"PK nonsense", "damaged"), (write_study(Study()), "has no result")],
    ids=["damaged", "unplanned"],
)
def test_report_refuses_what_it_cannot_show(tmp_path, content, why):
    (tmp_path / "s.boleia").write_bytes(content)
    done = boleia("report", tmp_path / "s.boleia")
    assert (done.code, why in done.err) == (2, True)
