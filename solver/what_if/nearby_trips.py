"""The trips that a patient could most nearly join, and the ways of joining one."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.model.places import Legs
from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.model.requests import Request
from solver.rules.bodies import close_pairs
from solver.rules.route import Route
from solver.sharing.pieces import Block, blocks_of

KM_PER_MINUTE_APART = 0.1


def orders_with(
    problem: Problem, riders: Sequence[Request], new: Request, legs: Legs
) -> Iterator[Route]:
    """Yield the route with a new patient at each position among the riders."""
    for at in range(len(riders) + 1):
        yield Route(problem, [*riders[:at], new, *riders[at:]], legs)


@dataclass(frozen=True)
class Neighbourhood:
    """One block of a plan: patients who could share, and the trips that they are in.

    Trips are known by their position in the plan. `close_to` has, by request, the same patient's
    journeys that are near enough in time to clash with it.
    """

    problem: Problem
    plan: Plan
    block: Block
    trip_of: dict[str, int]
    close_to: dict[str, list[str]]

    @cached_property
    def legs(self) -> Legs:
        return self.problem.legs_for(self.block)

    @cached_property
    def _arrays(self) -> tuple[np.ndarray, np.ndarray]:
        """Each patient's home, as a row of the legs, and each one's appointment."""
        homes = [self.legs.index[each.home] for each in self.block]
        return np.array(homes), np.array([each.time for each in self.block])

    def riders(self, trip: int) -> list[Request]:
        return [self.problem.request[key] for key in self.plan.trips[trip].requests]

    def nearest_trips(self, patient: Request, count: int) -> list[int]:
        """Return the other trips that a patient could most nearly join, the nearest first.

        They have someone on this patient's way, or the patient is on theirs, at a like time.
        """
        (homes, times), km = self._arrays, self.legs.values[..., 0]
        home = self.legs.index[patient.home]
        facility_row = self.legs.index[self.problem.facility[patient.facility].place]
        with np.errstate(invalid="ignore"):
            ahead = km[home, homes] + km[homes, facility_row] - km[home, facility_row]
            behind = km[homes, home] + km[home, facility_row] - km[homes, facility_row]
        apart = (
            np.minimum(ahead, behind)
            + 0.2 * km[home, homes]
            + KM_PER_MINUTE_APART * abs(times - patient.time)
        )
        found: dict[int, None] = {}
        for index in np.argsort(apart, kind="stable").tolist():
            other = self.block[index]
            trip = self.trip_of[other.id]
            if len(found) == count or not math.isfinite(apart[index]):
                break
            if trip in found or trip == self.trip_of[patient.id] or other.rides_alone:
                continue
            if all(
                each.home in self.legs.index
                and self.problem.facility[each.facility].place in self.legs.index
                for each in self.riders(trip)
            ):
                found[trip] = None
        return list(found)


def neighbourhoods(problem: Problem, plan: Plan) -> list[Neighbourhood]:
    trip_of = {key: number for number, trip in enumerate(plan.trips) for key in trip.requests}
    carried = [each for each in problem.requests if each.id in trip_of]
    close_to: dict[str, list[str]] = {}
    for one, other in close_pairs(carried):
        close_to.setdefault(one.id, []).append(other.id)
        close_to.setdefault(other.id, []).append(one.id)
    blocks = blocks_of(problem, carried)
    return [Neighbourhood(problem, plan, block, trip_of, close_to) for block in blocks]
