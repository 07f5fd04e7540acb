"""One core's search over times and groups, for all the days of a problem at once."""

import copy
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from solver.compiled import Array
from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.rules.audit import Group
from solver.search.operators import cooling
from solver.search.pool import Pool, new_pool
from solver.search.rng import new_state
from solver.search.routes import NONE, Routes, blank_routes
from solver.sharing.encoding import Encoding
from solver.sharing.final_order import shorten_rides
from solver.sharing.instance import new_orders
from solver.sharing.neighbours import find_neighbours
from solver.sharing.operators import in_vehicles
from solver.sharing.pieces import Piece, blocks_of
from solver.sharing.ruin_recreate import start_from
from solver.sharing.solution import new_solution
from solver.stop import Clock, Stop
from solver.what_if.rebooking.annealing import Seen, anneal_times
from solver.what_if.rebooking.diary import (
    EUROS_PER_MOVE,
    new_diary,
    nuisance_of,
    with_peers_together,
)
from solver.what_if.rebooking.moves import Move, Terms
from solver.what_if.rebooking.series import Series

COLD = 0.004  # like every temperature here, a share of the mean fare


@dataclass(frozen=True, eq=False)
class Booking:
    """A time for each series, and the trips for those times.

    `merit` is the trips' gain, less the nuisance of the moves.
    """

    times: Array
    routes: Routes
    merit: float = -np.inf


class Retimer:
    """One core's search over the times of the series and their groups.

    Locked trips stay as they are, and so do their patients' times: `series` must hold those still,
    and whoever cannot travel.
    """

    def __init__(
        self, problem: Problem, terms: Terms, series: Sequence[Series], locked: Plan, seed: int
    ) -> None:
        held = {key for trip in locked.trips for key in trip.requests}
        blocks = blocks_of(problem, (each for each in problem.requests if each.id not in held))
        days = {block[0].day for block in blocks}
        piece = Piece(tuple(blocks), tuple(trip for trip in locked.trips if trip.day in days))
        self.encoding = encoding = Encoding(problem, piece)
        self.inst, self._reserved = encoding.instance, encoding.reserved()
        number = {each.id: at for at, each in enumerate(encoding.requests)}
        self.series = with_peers_together(
            [each for each in series if any(e.id in number for e in each.requests)]
        )
        self.diary = new_diary(self.series, number, terms.swap_only)
        self.booked = self.diary.series["booked"].copy()
        self.seeds = self.diary.members[self.diary.series["first"]]
        self._as_booked = self.inst.patients.copy()
        widened = self._as_booked.copy()
        widened["window"] += 2 * terms.shift
        self._neighbours = find_neighbours(self.inst._replace(patients=widened))
        self.fare = max(float(self._as_booked["fallback"].mean()), 1e-6)
        self._generator = np.random.default_rng(seed % 2**32)

    def twin(self) -> "Retimer":
        """Return a copy for another thread, with its own times, scratch space and randomness."""
        twin = copy.copy(self)
        orders = new_orders(len(self._as_booked), self.encoding.width)
        twin.inst = self.inst._replace(
            patients=self._as_booked.copy(), chain=self.inst.chain.copy(), orders=orders
        )
        twin.diary = type(self.diary)(*(each.copy() for each in self.diary))
        twin._generator = self._generator.spawn(1)[0]
        return twin

    def booking(self, times: Array, plan: Plan) -> Booking:
        """Return a booking of these times with a plan's groups, not yet priced."""
        return Booking(times, self.encoding.routes(trip.requests for trip in plan.trips))

    def moved(self, booking: Booking) -> Array:
        """Return the numbers of the series that are not at their booked time."""
        return np.flatnonzero(booking.times != self.booked)

    def moves(self, booking: Booking, series: Iterable[int]) -> list[Move]:
        return [
            Move(
                tuple(each.id for each in self.series[at].requests),
                self.series[at].booked,
                int(booking.times[at]),
            )
            for at in series
        ]

    def around(self, series: Iterable[int], count: int) -> Array:
        """Return the first day's patients of these series, and their nearest neighbours."""
        near = self._neighbours.nearest[self.seeds[list(series)], :count].ravel()
        return np.asarray(near[near != NONE], np.int64)

    def groups(self, booking: Booking) -> list[Group]:
        """Return a booking's trips as groups of requests, each in its final order."""
        self._take(booking.times)
        trips = booking.routes.take(slice(None))
        shorten_rides(self.inst, trips, np.zeros(self.encoding.width, np.int32))
        return self.encoding.roster.groups(trips)

    def anneal(
        self,
        start: Booking,
        most_moves: int,
        heat: float,
        steps: int,
        clock: Clock,
        seeds: Array | None = None,
        toll: float = EUROS_PER_MOVE,
        pool: Pool | None = None,
    ) -> Booking:
        """Anneal times and groups from a start, and return the best booking found.

        With no moves allowed, the times stay as they are given.
        """
        self._take(start.times)
        self.diary.ledger["most_moves"], rng = most_moves, new_state(self._generator)
        self.diary.ledger["toll"] = toll
        solution = new_solution(self.inst, self.encoding.width, self._reserved)
        start_from(self.inst, self._neighbours, solution, start.routes, rng)
        best, times = solution.trips.take(slice(None)), start.times.copy()
        merit = best.gain - nuisance_of(times - self.booked, toll)
        seen = Seen(pool or new_pool(1, self.encoding.width), blank_routes(1, self.encoding.width))
        seeds = self.seeds if seeds is None else seeds
        hot, cold = heat * self.fare, min(heat, COLD) * self.fare
        for batch in cooling(steps, hot, cold, clock.portion_of_the_rest(1.0)):
            seen.pool.make_room()
            state = self.inst, self._neighbours, solution, self.diary, seen
            merit = anneal_times(*state, best, times, merit, seeds, batch, rng)
        return Booking(times, in_vehicles(best), merit)

    def in_the_same_trips(self, booking: Booking, series: Sequence[int]) -> Booking:
        """Return the booking with these series put back, in the same trips priced again.

        The fleet's size is not minded.
        """
        without, routes = self.put_back(booking, series), booking.routes
        self._take(without.times)
        is_concerned = np.isin(self.diary.series_of[routes.stops], series) & routes.visited
        which = np.flatnonzero(is_concerned.any(axis=1))
        trips, again = routes.take(which), routes.take(slice(None))
        shorten_rides(self.inst, trips, np.zeros(self.encoding.width, np.int32))
        again.stops[which], again.info[which] = trips
        merit = again.gain - nuisance_of(without.times - self.booked, EUROS_PER_MOVE)
        return Booking(without.times, again, merit)

    def checked(self, booking: Booking) -> Booking:
        """Return the booking with any trip that is not possible mended, and with its true merit."""
        return self.anneal(booking, 0, COLD, 0, Clock(Stop(generations=0)))

    def put_back(self, booking: Booking, series: Iterable[int]) -> Booking:
        """Return the booking with these series at their booked times, and its merit unknown."""
        times, which = booking.times.copy(), list(series)
        times[which] = self.booked[which]
        return replace(booking, times=times, merit=-np.inf)

    def _take(self, times: Array) -> None:
        """Give the agenda and the instance's patients these times."""
        shifts, ledger = times - self.booked, self.diary.ledger
        self.diary.series["time"] = times
        ledger["moves"], ledger["minutes"] = np.count_nonzero(shifts), abs(shifts).sum()
        for field in ("time", "ready"):
            self.inst.patients[field] = self._as_booked[field] + shifts[self.diary.series_of]
