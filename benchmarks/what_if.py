"""Rebooking against the same day with no move, and the chart of patients' time."""

import csv
import json
import runpy
import shutil
import sys
from itertools import permutations
from pathlib import Path

from benchmarks.harness import SCRATCH, SHARED, Run, above, boleia, header, row, timed
from dashboard import plan_case
from dashboard.study import questions
from data import read_case
from solver import Stop
from tests.support.command import with_matrix

CASES = SHARED / "cases"
TERMS = {"No limit": (), "10 moves": ("--moves", 10), "Swaps only": ("--swap-only",)}
SEEDS = range(3)


def rows_of(case: Path) -> list[dict[str, str]]:
    return list(csv.DictReader((case / "requests.csv").read_text("utf-8").splitlines()))


def copy_with(case: Path, rows: list[dict[str, str]], name: str) -> Path:
    folder = SCRATCH / name
    folder.mkdir(exist_ok=True)
    for file in ("facilities.csv", "carriers.csv", "matrix.csv.gz"):
        shutil.copyfile(case / file, folder / file)
    with (folder / "requests.csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([rows[0], *(each.values() for each in rows)])
    return folder


def run(command: str, case: Path, *flags: object) -> Run:
    return boleia(command, *with_matrix(case), "--carriers", case / "carriers.csv", *flags)


def refereed(case: Path, found: dict) -> None:
    """Day by day, under the new times."""
    sys.path.append(str(SHARED))  # one referee imports the other
    referee = runpy.run_path(str(SHARED / "referee_sns.py"))["SnsCase"]
    times, total = {each["id"]: each["to"] for each in found["moves"]}, 0.0
    for day in {each["date"] for each in found["trips"]}:
        trips = [each for each in found["trips"] if each["date"] == day]
        riding = {key for each in trips for key in each["patients"]}
        rows = [
            e | {"time": times.get(e["id"], e["time"])} for e in rows_of(case) if e["id"] in riding
        ]
        cost, faults = referee(copy_with(case, rows, "moved")).judge(found | {"trips": trips})
        assert not [each for each in faults if day is None or "should be" not in each], faults
        total += cost
    assert abs(total - found["plan_cost"]) < 0.01 * len(found["trips"])


def rebooking() -> None:
    header(
        "Case", "Terms", "Seconds", "No move €", "Best and worst of the seeds €", "Against no move",
        "Against the best known", "Moves", "The best 10 save €", "Extra minutes: before, after",
    )  # fmt: skip
    for case, seconds, seeds in (
        (CASES / "sns-beja-100", 25, SEEDS),
        (CASES / "sns-beja-300", 60, SEEDS[:1]),
    ):
        before = run("plan", case, "--seconds", seconds).json
        reference = case / "reference.json"
        known = json.loads(reference.read_text())["best_known"] if reference.exists() else None
        for name, flags in TERMS.items():
            runs = [run("rebook", case, *flags, "--seconds", seconds, "--seed", e) for e in seeds]
            for each in runs:
                refereed(case, each.json)
            best, *_ = found = sorted((each.json for each in runs), key=lambda e: e["plan_cost"])
            worst = found[-1]
            ten = max(e["saving"] for e in worst["saving_by_moves"] if e["moves"] <= 10)
            row(
                case.name,
                name,
                f"{max(each.seconds for each in runs):.0f}",
                before["plan_cost"],
                ", ".join(dict.fromkeys(f"{each['plan_cost']:,.2f}" for each in (best, worst))),
                above(worst["plan_cost"], before["plan_cost"]),
                above(worst["plan_cost"], known) if known else "",
                len(worst["moves"]),
                f"{ten - worst['cost_before'] + before['plan_cost']:.0f}",
                f"{before['extra_minutes_mean']:.0f}, {worst['extra_minutes_mean']:.0f}",
            )


def patients_time() -> None:
    header(
        "Case", "Seconds", "Points", "Dominated", "Today: €, mean, worst", "Cheapest",
        "No worse than today", "Mean halved",
    )  # fmt: skip
    for name in ("sns-beja-100", "sns-porto-100"):
        requests, _, facilities, _, matrix = with_matrix(CASES / name)
        carriers = CASES / name / "carriers.csv"
        result = plan_case(
            read_case(requests, facilities=facilities, matrix=matrix, carriers=carriers)
        )
        stop = Stop(questions.usual_seconds("time", result))
        answer, seconds = timed(questions.ask, result, "time", stop)
        points = [(each.cents, *each.burden) for each in answer.options]
        beaten = {
            b for a, b in permutations(points, 2) if all(x <= y for x, y in zip(a, b, strict=True))
        }
        halved = next(each for each in points if each[1] <= points[0][1] / 2)
        shown = (
            (result.today.cents, *result.burden_today),
            points[0],
            points[answer.chosen],
            halved,
        )
        cells = (f"{cents / 100:,.0f}; {mean:.0f}; {worst:.0f}" for cents, mean, worst in shown)
        row(name, seconds, len(points), len(beaten), *cells)


if __name__ == "__main__":
    boleia("rebook", "--generations", 1)  # compiled before any clock starts
    rebooking()
    patients_time()
