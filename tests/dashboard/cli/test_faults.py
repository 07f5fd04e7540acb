"""The shared files that earlier releases got wrong, each with its own command."""

import shlex

import pytest

from tests.support.command import boleia

# The plan's cost and saving, or the cause that a refusal or a warning names.
RIGHT = {
    "data-vs-consulta": (196.56, 0),
    "datetime-9h": (196.56, 0),
    "datetime-midnight": (236.56, 0),
    "day-blocks": (220.25, 152.71),
    "ditto-concelho": (68.04, 0),
    "driver-hours": "hours, which is over 12",
    "duration-hours": "hours or minutes",
    "error-cells": "Row 2: “Mobilidade” is “#N/A”",
    "formula-zero": "formula with no saved value",
    "hidden-rows": (115.92, 80.64),
    "html-as-xls": (146.16, 226.80),
    "id-zeros": (115.92, 80.64),
    "long-wait": "525 min",
    "longer-is-cheaper": (38.28, 0),
    "matrix-metres": "speeds are impossible",
    "merged-date": (146.16, 226.80),
    "overnight-van-twice": "1 trip needs a hired vehicle",
    "sheet-per-day": (407.92, 453.60),
    "start-end": (236.56, 0),
    "struck-rows": (115.92, 80.64),
    "two-appointments": (108.80, 0),
    "two-row-header-b": (230.09, 147.67),
    "calendar/cancelled-session": (201.60, 0),
    "calendar/duplicate-name-variant": (100.80, 0),
    "calendar/fortnightly-as-thursday": (302.40, 0),
    "calendar/fortnightly-column": (302.40, 0),
    "calendar/four-am": "at night, between",
    "calendar/holiday": (403.20, 0),
    "calendar/nth-weekday": (201.60, 0),
    "calendar/remark-cancels-series": (675.36, 403.20),
    "calendar/renewal-overlap": (1411.20, 0),
    "calendar/sessions-count": (1239.84, 161.28),
    "calendar/standing-list-old-start": (453.12, 588.72),
    "calendar/standing-list-start-dates": (407.76, 301.92),
    "calendar/utc-times": (115.92, 80.64),
    "calendar/year-from-dialysis-week": (347.76, 241.92),
    "calendar/year-of-dialysis": (18199.44, 12660.48),
    "sheets/html-checkbox": (137.28, 154.56),
    "sheets/html-nested-table": (131.04, 156.24),
    "sheets/ods-partial-strike": (131.04, 156.24),
    "sheets/other-sheet-too-wide": (131.04, 156.24),
    "sheets/read-back-plan-pt": "a result that Boleia wrote",
    "sheets/xls-bare-biff": (131.04, 156.24),
    "sheets/xls-true-zero": (135.83, 156.24),
    "sheets/xlsx-called-damaged": (131.04, 156.24),
}


@pytest.fixture
def run(shared, monkeypatch, tmp_path):
    def command(name, *more):
        monkeypatch.chdir(folder := shared / "faults" / name)
        words = shlex.split((folder / "cmd.txt").read_text())[1:]
        return boleia(*(tmp_path if e == "out" else e for e in words), "--generations", 2, *more)

    return command


@pytest.mark.parametrize(("name", "right"), RIGHT.items())
def test_the_right_value_or_the_cause(run, name, right):
    done = run(name)
    if isinstance(right, str):
        assert right in (" ".join(done.json["warnings"]) if done.json else done.err)
    else:
        assert (done.json["plan_cost"], done.json["saving"]) == right


def test_the_island_has_no_road(run):
    reasons = [each["reason"] for each in run("island-near").json["unplanned"]]
    assert [each.startswith("No road links this home") for each in reasons] == [True, True]


def test_transfers_start_at_their_facility(run):
    found = run("transfer-origin-only", "--preset", "paper").json
    assert [trip["km"] for trip in found["trips"]] == pytest.approx([58, 58], abs=2)


def test_the_home_under_the_bridge_is_served_by_the_avenue(run):
    under, neighbour = run("under-bridge", "--preset", "paper").json["trips"]
    assert under["km"] == pytest.approx(29.1, abs=0.5)
    assert neighbour["km"] - under["km"] == pytest.approx(4 * 0.04, abs=0.01)
