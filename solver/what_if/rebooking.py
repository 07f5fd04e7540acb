"""Which appointments would save the most if they were moved a little."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.model.requests import Request
from solver.rules.bodies import close_pairs
from solver.rules.prices import to_cents
from solver.rules.route import Route
from solver.search.rng import new_state
from solver.search.routes import Routes
from solver.sharing.encoding import Encoding
from solver.sharing.instance import new_orders
from solver.sharing.operators import SharingOperators
from solver.sharing.pieces import Piece
from solver.stop import Clock, Stop
from solver.what_if.edits import with_routes
from solver.what_if.nearby_trips import Neighbourhood, neighbourhoods

STEP_MIN = 15
TRIPS_TRIED = 4
STEPS_PER_PATIENT = 12
LEAST_SAVING = 1.0


@dataclass(frozen=True)
class Advice:
    """Move one appointment, and regroup these trips (by position in the plan)."""

    request: str
    new_time: int
    trips: tuple[int, ...]
    saved_cents: int


@dataclass(frozen=True)
class _Move:
    """`anyway` is what regrouping would save with no move, which is not to the move's credit."""

    saving: float
    anyway: float
    patient: Request
    trips: frozenset[int]
    routes: list[Route]


def advise(
    problem: Problem, plan: Plan, stop: Stop, most_min: int = 60, count: int = 5
) -> list[Advice]:
    """The best moves found. They touch different trips, so their savings add up.

    Each saving is verified: the plan is rebuilt with the new time, audited and priced again.
    """
    clock = Clock(stop)
    everyone = [(area, each) for area in neighbourhoods(problem, plan) for each in area.block]
    # Those in the emptiest and dearest trips have most to gain, and time may run out.
    everyone.sort(key=lambda pair: _promise(*pair), reverse=True)
    tied = {each.id for pair in close_pairs(problem.requests) for each in pair}
    moves = [
        move
        for area, patient in everyone
        if clock.remaining
        and not (patient.rides_alone or patient.later_times or patient.id in tied)
        for move in _Trial(area, patient, clock).best_move(most_min)
    ]
    advice: list[Advice] = []
    current = plan
    for move in sorted(moves, key=lambda each: -each.saving):
        if len(advice) == count or any(move.trips & set(each.trips) for each in advice):
            continue
        replaced = {plan.trips[at].requests for at in move.trips}
        without: set[int | None] = {
            at for at, trip in enumerate(current.trips) if trip.requests in replaced
        }
        moved = with_routes(problem, current, without, move.routes)
        saved = current.cents - moved.cents - to_cents(move.anyway)
        if len(moved.all_breaches) <= len(plan.all_breaches) and saved >= 100 * LEAST_SAVING:
            trips = tuple(sorted(move.trips))
            advice.append(Advice(move.patient.id, move.patient.time, trips, saved))
            current = moved
    return advice


def _promise(area: Neighbourhood, patient: Request) -> float:
    trip = area.plan.trips[area.trip_of[patient.id]]
    return trip.cents / len(trip.rides) ** 2


class _Trial:
    """A patient's trip and the nearest others, planned again for each new time."""

    def __init__(self, area: Neighbourhood, patient: Request, clock: Clock) -> None:
        self.area, self.patient, self.clock = area, patient, clock
        trips = area.plan.trips
        self.near = [area.trip_of[patient.id], *area.nearest_trips(patient, TRIPS_TRIED)]
        riders = tuple(each for at in self.near for each in area.riders(at))
        rest = (t for at, t in enumerate(trips) if at not in self.near and t.day == patient.day)
        self.encoding = Encoding(area.problem, Piece((riders,), tuple(rest)))

    def best_move(self, most_min: int) -> Iterator[_Move]:
        """The smallest shift that saves about as much as any."""
        trips, encoding = [self.area.plan.trips[at] for at in self.near], self.encoding
        if any(trip.breaches for trip in trips) or not encoding.vehicles:
            return
        unmoved = self._replan(0, encoding.routes(trip.requests for trip in trips))
        found = {shift: self._replan(shift, unmoved) for shift in self._shifts(most_min)}
        most = max((each.gain for each in found.values()), default=0.0)
        if most < unmoved.gain + LEAST_SAVING:
            return
        unmoved = self._replan(0, max(found.values(), key=lambda each: each.gain), unmoved)
        shift = next(shift for shift, each in found.items() if each.gain > most - LEAST_SAVING / 2)
        cost = encoding.instance.patients["fallback"].sum() - unmoved.gain
        anyway = sum(trip.cents for trip in trips) / 100 - cost
        # Each trip's price is rounded, so a few cents are no saving.
        anyway = anyway if anyway > 0.01 * len(trips) else 0.0
        yield self._move(shift, found[shift], found[shift].gain - unmoved.gain, anyway)

    def _shifts(self, most_min: int) -> list[int]:
        """Smallest first, and within the hours that the facility already books."""
        times = [each.time for each in self.area.block]
        step = STEP_MIN * max(1, round(most_min / 4 / STEP_MIN))
        sizes = sorted({*range(step, most_min, step), most_min})
        shifts = (sign * size for size in sizes for sign in (-1, 1))
        return [each for each in shifts if min(times) <= self.patient.time + each <= max(times)]

    def _replan(self, shift: int, start: Routes, *rivals: Routes) -> Routes:
        encoding = self.encoding
        patients, count = encoding.instance.patients.copy(), len(encoding.requests)
        for field in ("time", "ready"):
            patients[field][encoding.requests.index(self.patient)] += shift
        instance = encoding.instance._replace(
            patients=patients, orders=new_orders(count, encoding.width)
        )
        operators = SharingOperators(instance, encoding.width, encoding.reserved())
        heat, rng = operators.annealing.warm, new_state(np.random.default_rng(0))
        best = operators.polish(start, STEPS_PER_PATIENT, heat, self.clock, rng)
        return max((best, *rivals), key=lambda each: each.gain)

    def _move(self, shift: int, routes: Routes, saving: float, anyway: float) -> _Move:
        problem, moved = self.area.problem, replace(self.patient, time=self.patient.time + shift)
        before = {self.area.plan.trips[at].requests: at for at in self.near}
        after = [group.requests for group in self.encoding.roster.groups(routes)]
        same = {keys for keys in after if keys in before and moved.id not in keys}
        groups = [
            [moved if key == moved.id else problem.request[key] for key in keys]
            for keys in after
            if keys not in same
        ]
        touched = frozenset(at for keys, at in before.items() if keys not in same)
        new = [Route(problem, group, problem.legs_for(group)) for group in groups]
        return _Move(saving, anyway, moved, touched, new)
