"""Where a plan's money goes: its cost by service, facility or concelho."""

from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from dashboard.study.result import Result
from dashboard.study.totals import subtotals
from solver.model.requests import Request

Split = Literal["service", "facility", "concelho"]


@dataclass(frozen=True)
class Spending:
    """A plan's cost in named parts, the dearest first, and each concelho's share of each part.

    A part with no name has the journeys that name none. The part None has the smallest together.
    """

    cents: dict[str | None, int]
    by_concelho: dict[str, dict[str | None, int]]


def name_by(result: Result, split: Split) -> Callable[[Request], str]:
    """Return the function that gives a request's service, facility or concelho, in one spelling."""
    if split == "facility":
        return lambda each: result.problem.facility[each.facility].name
    if split == "service":
        return lambda each: result.spelling[each.service]
    return lambda each: result.spelling[each.municipality]


def spending(result: Result, split: Split, most: int) -> Spending:
    """Split a plan's cost into at `most` parts, which add up to it."""
    request = result.problem.request
    part_of, concelho_of = name_by(result, split), name_by(result, "concelho")
    cells = subtotals(
        result.plan.trips,
        result.today,
        lambda _, ride: (part_of(request[ride.request]), concelho_of(request[ride.request])),
    )
    whole: Counter[str] = Counter()
    for (part, _), cell in cells.items():
        whole[part] += cell.cents
    named = dict(whole.most_common(most - (len(whole) > most)))
    cents: dict[str | None, int] = dict(named.items())
    if len(whole) > most:
        cents[None] = whole.total() - sum(named.values())
    by_concelho: dict[str, dict[str | None, int]] = defaultdict(lambda: dict.fromkeys(cents, 0))
    for (part, concelho), cell in cells.items():
        by_concelho[concelho][part if part in named else None] += cell.cents
    return Spending(cents, dict(by_concelho))
