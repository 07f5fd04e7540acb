"""The certificate of a whole plan, from what was proven of its pieces."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from solver.model.messages import msg
from solver.model.plan import Certificate, Plan, Trip
from solver.model.problem import Problem

WIDEST_USEFUL_GAP = 0.25


@dataclass(frozen=True)
class Outcome:
    """One piece's plan, and a lower bound in euros on any plan of that piece."""

    plan: Plan
    lower_bound: float
    optimal: bool


def certify(
    problem: Problem, plan: Plan, outcomes: Sequence[Outcome], locked: Sequence[Trip]
) -> Certificate:
    """Add up the pieces' bounds into a certificate, which is empty if the gap is too wide."""
    cost, optimal = plan.cents / 100, all(each.optimal for each in outcomes)
    bound = sum(each.lower_bound for each in outcomes) + sum(trip.cents for trip in locked) / 100
    if not optimal and not bound * (1 + WIDEST_USEFUL_GAP) > cost:
        return Certificate()
    notes = []
    if locked:
        notes.append(msg("It is compared only with plans that keep the locked trips."))
    if not optimal and problem.scenario.has_limited_fleet:
        notes.append(
            msg("The bound ignores how many vehicles are available, so the plan may be closer.")
        )
    bound = round(float(bound), 2) if optimal else math.floor(bound * 100) / 100
    return Certificate(max(0.0, min(cost, bound)), optimal, tuple(notes))
