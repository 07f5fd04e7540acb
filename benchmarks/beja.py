"""The Beja cases against their references and OR-Tools. The referee prices every plan."""

import json
import runpy
from dataclasses import replace
from pathlib import Path
from typing import Any

import psutil

from benchmarks import or_tools
from benchmarks.harness import SHARED, above, header, row
from data import preset, read_case
from solver import Problem, Stop, solve

Referee = runpy.run_path(str(SHARED / "referee.py"))["Case"]
SECONDS = {30: 2, 100: 2, 300: 10, 1000: 30}
SEEDS = range(3)


def problem_of(folder: Path, vehicles: int | None) -> Problem:
    files = {"facilities": folder / "facilities.csv", "matrix": folder / "matrix.csv.gz"}
    case = read_case(folder / "requests.csv", **files)
    return case.problem(replace(preset("paper"), shared_trips=vehicles))


def judged(referee: Any, trips: list[list[str]], vehicles: int | None) -> float:  # noqa: ANN401
    cost, alone = sum(map(referee.cost, trips)), sum(referee.cost([e]) for e in referee.requests)
    claim = {"plan_cost": cost, "individual_cost": alone, "saving": alone - cost}
    _, faults = referee.judge(claim | {"trips": [{"patients": each} for each in trips]}, vehicles)
    assert not faults, faults
    return cost


def main() -> None:
    psutil.Process().cpu_affinity([0])  # OR-Tools uses one core
    header("Case", "Limit", "Seconds", "Reference €", "Boleia, best and worst of 3", "OR-Tools")
    for size, seconds in SECONDS.items():
        folder = SHARED / "cases" / f"beja-{size}"
        referee = Referee(folder)
        for best in json.loads((folder / "reference.json").read_text())["best"]:
            limit, reference = best["vehicles"], best["cost"]
            problem = problem_of(folder, limit)
            plans = [solve(problem, Stop(seconds), seed) for seed in SEEDS]
            costs = [
                judged(referee, [list(t.requests) for t in each.trips], limit) for each in plans
            ]
            peer = judged(referee, or_tools.plan(referee, limit, seconds), limit)
            ours = f"{above(min(costs), reference)}, {above(max(costs), reference)}"
            row(folder.name, limit or "none", seconds, reference, ours, above(peer, reference))


if __name__ == "__main__":
    main()
