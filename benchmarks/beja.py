"""The Beja cases against their references and OR-Tools. The referee prices every plan."""

import json
import runpy
from dataclasses import replace
from pathlib import Path
from typing import Any

from benchmarks import or_tools
from benchmarks.harness import SHARED, above, header, row, timed
from data import preset
from data.case import Case
from data.demand import build_demand
from data.files.columns import REQUEST_COLUMNS
from data.files.facilities import read_facilities
from data.files.matrix import Matrix
from data.files.requests import read_requests
from data.files.table import read_tables
from data.placing import place_facilities
from solver import Problem, Stop, solve

Referee = runpy.run_path(str(SHARED / "referee.py"))["Case"]
SECONDS = {30: (2, 15), 100: (2, 15), 300: (10, 45), 1000: (30, None)}
"""For the plan, and for its bound."""
SEEDS = range(3)


def problem_of(folder: Path, vehicles: int | None) -> Problem:
    matrix = Matrix((folder / "matrix.csv.gz").read_bytes())
    reading = read_requests(read_tables((folder / "requests.csv").read_bytes(), REQUEST_COLUMNS)[0])
    facilities, _ = place_facilities(
        read_facilities((folder / "facilities.csv").read_bytes()), matrix
    )
    case = Case(build_demand(reading, facilities, matrix, {}), matrix)
    return case.problem(replace(preset("paper"), shared_trips=vehicles))


def judged(referee: Any, trips: list[list[str]], vehicles: int | None) -> float:  # noqa: ANN401
    cost, alone = sum(map(referee.cost, trips)), sum(referee.cost([e]) for e in referee.requests)
    claim = {"plan_cost": cost, "individual_cost": alone, "saving": alone - cost}
    _, faults = referee.judge(claim | {"trips": [{"patients": each} for each in trips]}, vehicles)
    assert not faults, faults
    return cost


def main() -> None:
    header(
        "Case",
        "Limit",
        "Seconds",
        "Reference €",
        "Boleia, best and worst of 3",
        "OR-Tools",
        "Bound",
    )
    for size, (seconds, proof_seconds) in SECONDS.items():
        folder = SHARED / "cases" / f"beja-{size}"
        referee = Referee(folder)
        for best in json.loads((folder / "reference.json").read_text())["best"]:
            limit, reference, bound = best["vehicles"], best["cost"], "not tried"
            problem = problem_of(folder, limit)
            plans = [solve(problem, Stop(seconds), seed) for seed in SEEDS]
            costs = [
                judged(referee, [list(t.requests) for t in each.trips], limit) for each in plans
            ]
            peer = judged(referee, or_tools.plan(referee, limit, seconds), limit)
            if proof_seconds:
                plan, took = timed(solve, problem, Stop(proof_seconds))
                assert (plan.certificate.lower_bound or 0) <= min(*costs, reference) + 0.01
                gap = "none" if plan.gap is None else f"within {100 * plan.gap:.2f}%"
                bound = f"{'proven' if plan.certificate.optimal else gap} in {took:.1f} s"
            ours = f"{above(min(costs), reference)}, {above(max(costs), reference)}"
            row(
                folder.name,
                limit or "none",
                seconds,
                reference,
                ours,
                above(peer, reference),
                bound,
            )


if __name__ == "__main__":
    main()
