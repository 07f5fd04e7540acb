"""How near the plans are proven to be, beside the baseline. The referees price every plan."""

import json
import runpy
import sys
from pathlib import Path
from statistics import fmean
from typing import Any

from benchmarks.harness import ROOT, SHARED, Run, baseline, boleia, header, row
from tests.support.command import with_matrix

sys.path.append(str(SHARED))  # one referee imports the other
PaperReferee = runpy.run_path(str(SHARED / "referee.py"))["Case"]
SnsReferee = runpy.run_path(str(SHARED / "referee_sns.py"))["SnsCase"]
CASES, PAPER = SHARED / "cases", ("--preset", "paper")


def runs(case: Path, flags: tuple[object, ...], seeds: int) -> tuple[list[Run], list[Run]]:
    """This commit's runs and the baseline's, taken in turns, as the machine's speed drifts."""
    both = [
        boleia("plan", *with_matrix(case), *flags, "--seed", seed, tree=tree)
        for seed in range(seeds)
        for tree in (ROOT, baseline())
    ]
    return both[::2], both[1::2]


def judged(referee: Any, found: list[Run], *vehicles: int) -> list[float]:  # noqa: ANN401
    costs, faults = zip(*(referee.judge(each.json, *vehicles) for each in found), strict=True)
    assert not any(faults), faults
    return list(costs)


def widest_gap(found: list[Run]) -> str:
    if not all(each.json["lower_bound"] for each in found):
        return "none"
    return f"{max(each.json['plan_cost'] / each.json['lower_bound'] - 1 for each in found):.2%}"


def compare(name: str, case: Path, referee: Any, flags: tuple[object, ...], seeds: int) -> None:  # noqa: ANN401
    ours, theirs = runs(case, flags, seeds)
    costs = [judged(referee, found) for found in (ours, theirs)]
    assert max(each.json["lower_bound"] or 0 for each in ours) <= min(map(min, costs)) + 0.01
    for title, found, own in zip((name, "baseline"), (ours, theirs), costs, strict=True):
        seconds = f"{max(each.seconds for each in found):.0f}"
        row(title, seeds, seconds, widest_gap(found), min(own), fmean(own), max(own))


def bounds() -> None:
    header("Case", "Seeds", "Seconds in all", "Widest gap", "Best €", "Mean €", "Worst €")
    case = CASES / "sns-beja-300"
    compare(
        "sns-beja-300, carriers", case, SnsReferee(case), ("--carriers", case / "carriers.csv"), 5
    )
    from_the_hospital = SnsReferee(case)
    from_the_hospital.carrier = dict.fromkeys(from_the_hospital.requests, from_the_hospital.hub)
    compare("sns-beja-300, no carriers", case, from_the_hospital, (), 3)
    for size, flags, seeds in ((300, PAPER, 3), (1000, (*PAPER, "--seconds", 120), 1)):
        case = CASES / f"beja-{size}"
        compare(f"{case.name}, paper", case, PaperReferee(case), flags, seeds)


def optimum() -> None:
    case, vehicles, seeds = CASES / "beja-100", 10, 10
    known = json.loads((case / "reference.json").read_text())["best"]
    best = next(each["cost"] for each in known if each["vehicles"] == vehicles)
    header("beja-100 with 10 vehicles, 2 s", "Seeds at the optimum", "Proven", "Worst €")
    both = runs(case, (*PAPER, "--vehicles", vehicles, "--seconds", 2), seeds)
    for name, found in zip(("Boleia", "Baseline"), both, strict=True):
        costs = judged(PaperReferee(case), found, vehicles)
        reached = sum(each < best + 0.01 for each in costs)
        row(name, f"{reached} of {seeds}", sum(each.json["optimal"] for each in found), max(costs))


if __name__ == "__main__":
    boleia("plan", "--generations", 3)  # compiled before any clock starts
    optimum()
    bounds()
