"""A plan together with what it was made from."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

import numpy as np

from dashboard.figures import Totals, totals
from data.case import Case
from data.geometry import Floats
from solver.auditing import Group, audit
from solver.distances import Place
from solver.explaining import why_alone
from solver.messages import Message
from solver.model import Problem, Request
from solver.plan import Plan, Trip
from solver.scenario import Scenario

DRAWING_TOLERANCE_KM = 0.012


@dataclass(frozen=True, eq=False)
class Result:
    """What is derived from the plan is worked out when first asked for, and then kept."""

    case: Case
    scenario: Scenario
    plan: Plan
    _reasons: dict[str, Message] = field(default_factory=dict, repr=False)
    _shapes: dict[int, list[Floats]] = field(default_factory=dict, repr=False)

    @cached_property
    def problem(self) -> Problem:
        return self.case.problem(self.scenario)

    @cached_property
    def totals(self) -> Totals:
        return totals(self.plan.trips, self.scenario)

    @cached_property
    def practice(self) -> Plan | None:
        """The unit's present grouping, priced under the same scenario."""
        groups = self.case.demand.practice
        return None if groups is None else audit(self.problem, map(Group, groups))

    @property
    def schematic(self) -> bool:
        return bool(self.case.region and self.case.region.about.schematic)

    def patients(self, trip: Trip) -> list[Request]:
        return [self.problem.request[key] for key in trip.requests]

    def destinations(self, trip: Trip) -> str:
        sites = dict.fromkeys(each.facility for each in self.patients(trip))
        return " + ".join(self.problem.facility[site].name for site in sites)

    def reasons(self, trips: Iterable[Trip]) -> dict[str, Message]:
        """Why the patients of these trips who ride alone do so."""
        alone = [trip.requests[0] for trip in trips if not trip.shared]
        if missing := set(alone) - self._reasons.keys():
            self._reasons.update(why_alone(self.problem, self.plan, missing))
        return {key: self._reasons[key] for key in alone}

    def shape(self, position: int) -> list[Floats]:
        if position not in self._shapes:
            self._shapes[position] = self.shape_of([self.plan.trips[position].tour])
        return self._shapes[position]

    def shape_of(self, tours: Iterable[Sequence[Place]]) -> list[Floats]:
        """Along the roads; with a matrix, straight between whatever has coordinates."""
        legs = {leg for tour in tours for leg in pairwise(tour)}
        if roads := self.case.roads(self.scenario):
            return roads.shape(legs, DRAWING_TOLERANCE_KM)
        ends = {frozenset(map(self.case.demand.point, leg)) for leg in legs}
        return [np.array(sorted(filter(None, each))) for each in ends if len(each - {None}) == 2]
