"""One core's search over slots and groups, for all the days of a problem at once."""

import copy
from collections.abc import Container, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from solver.compiled import Array
from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.rules.audit import Group
from solver.search.operators import cooling
from solver.search.pool import Pool, new_pool
from solver.search.rng import new_state
from solver.search.routes import NONE, Routes, blank_routes, join, routes_from
from solver.sharing.final_order import shorten_rides
from solver.sharing.instance import new_orders
from solver.sharing.neighbours import NEIGHBOURS, find_neighbours
from solver.sharing.operators import in_vehicles
from solver.sharing.pieces import ties_the_day
from solver.sharing.ruin_recreate import start_from
from solver.sharing.solution import new_solution
from solver.stop import Clock, Stop
from solver.what_if.rebooking.annealing import Seen, Surroundings, anneal_slots
from solver.what_if.rebooking.claims import Claims
from solver.what_if.rebooking.diary import new_diary, nuisance_of, take_slots
from solver.what_if.rebooking.moves import Move, Terms, moves_between
from solver.what_if.rebooking.placements import SPAN, Placement, is_movable
from solver.what_if.rebooking.stand_ins import encode, real_groups

COLD = 0.004  # like every temperature here, a share of the mean fare
ANY_TIME_MIN = 240  # with a shift this long, booked times say nothing of who could share


@dataclass(frozen=True, eq=False)
class Booking:
    """A slot for each series, and the trips for those slots.

    `merit` is what they gain over everyone's booked fallback, less the nuisance of the moves.
    """

    slots: Array
    routes: Routes
    merit: float = -np.inf


class Retimer:
    """One core's search over the slots of the series and their groups.

    Only `free` requests take part, so series with any other must have no placement but their own.
    `seeds` are the series in the blocks that a move can reach, and `movable` those that can move.
    """

    def __init__(
        self,
        problem: Problem,
        terms: Terms,
        placed: Sequence[Sequence[Placement]],
        free: Container[str],
        locked: Plan,
        seed: int,
    ) -> None:
        ranks: dict[Hashable, int] = {}
        placed = sorted(placed, key=lambda own: ranks.setdefault(own[0].series.peers, len(ranks)))
        self.problem, self.terms, self.series = problem, terms, [e[0].series for e in placed]
        self.claims = Claims(problem, placed, terms)
        self.encoding, self._stand_ins = encode(problem, placed, free, locked)
        self.inst, self._reserved = self.encoding.instance, self.encoding.reserved()
        self.diary = new_diary(self.claims, self.encoding, self._stand_ins, terms.changes_clinic)
        self.diary.ledger["keeps_times"] = terms.changes_clinic
        self.diary.ledger["swap_only"] = self.only_swaps = (
            terms.swap_only and not terms.changes_clinic
        )
        self.booked, self.seeds = self.claims.booked, np.unique(self.diary.riders["series"])
        self.movable = np.flatnonzero([is_movable(own) for own in placed])
        self._near = self._surroundings()
        self._generator = np.random.default_rng(seed % 2**32)

    def _surroundings(self) -> Surroundings:
        patients, terms = self.inst.patients.copy(), self.terms
        shift = 0 if terms.changes_clinic else terms.shift
        patients["window"] += 2 * shift
        patients["time"] = patients["time"] * max(0.0, 1 - shift / ANY_TIME_MIN)
        absent = len(patients) / np.count_nonzero(self._present(self.booked))
        found = find_neighbours(self.inst._replace(patients=patients), int(NEIGHBOURS * absent))
        return Surroundings(
            found.nearest, found._replace(nearest=found.nearest[:, :NEIGHBOURS].copy())
        )

    def twin(self) -> "Retimer":
        """Return a copy for another thread, with its own slots, scratch space and randomness."""
        twin, inst, (around, neighbours) = copy.copy(self), self.inst, self._near
        orders = new_orders(len(inst.patients), self.encoding.width)
        twin.inst = inst._replace(
            patients=inst.patients.copy(),
            rules=inst.rules.copy(),
            chain=inst.chain.copy(),
            orders=orders,
        )
        twin.diary = self.diary.twin()
        twin._near = Surroundings(around, neighbours._replace(nearest=neighbours.nearest.copy()))
        twin._generator = self._generator.spawn(1)[0]
        return twin

    def parts(self) -> list[Array]:
        """Split the seeds into parts that have no block in common, and so no trip."""
        if ties_the_day(self.problem.scenario):
            return [self.seeds]
        count, blocks = len(self.series), self.inst.patients["first"]
        links = np.ones(len(blocks)), (self.diary.riders["series"], count + blocks)
        graph = sparse.coo_array(links, shape=(count + len(blocks),) * 2)
        labels = sparse.csgraph.connected_components(graph, directed=False)[1][self.seeds]
        return [self.seeds[labels == each] for each in np.unique(labels)]

    def fare(self, seeds: Array) -> float:
        """Return the mean price of travelling alone, for the patients of these series."""
        theirs = np.isin(self.diary.riders["series"], seeds)
        return (
            max(float(self.inst.patients["fallback"][theirs].mean()), 1e-6) if len(seeds) else 1.0
        )

    def booking(self, slots: Array, groups: Iterable[Sequence[str]]) -> Booking:
        """Return a booking of these slots with some groups of requests, not yet priced."""
        present, block = np.flatnonzero(self._present(slots)).tolist(), self.inst.patients["first"]
        number = {self._stand_ins[at].requests[0]: at for at in present}
        known = ([number[key] for key in group if key in number] for group in groups)
        lists = [[each for each in stops if block[each] == block[stops[0]]] for stops in known]
        return Booking(slots, routes_from(list(filter(None, lists)), self.encoding.width))

    def moved(self, booking: Booking) -> Array:
        """Return the numbers of the series that are not in their booked slot."""
        return np.flatnonzero(booking.slots != self.booked)

    def moves(self, booking: Booking, series: Iterable[int]) -> Iterator[Move]:
        for at in series:
            placement, time = divmod(int(booking.slots[at]), SPAN)
            new = self.claims.placements[placement].requests(time)
            yield from moves_between(self.problem, zip(self.series[at].requests, new, strict=True))

    def around(self, series: Sequence[int] | Array, count: int) -> Array:
        """Return these series and their nearest neighbours, in any of their placements."""
        riders = self.diary.riders["series"]
        near = self._near.around[np.isin(riders, series), :count].ravel()
        return np.unique(riders[near[near != NONE]])

    def gain(self, booking: Booking) -> float:
        """Return the euros that a priced booking saves over everyone's booked fallback."""
        surcharge = self.diary.placements["surcharge"][booking.slots // SPAN].sum()
        return float(self.weighed(booking.routes).sum() - surcharge)

    def weighed(self, routes: Routes) -> Array:
        """Return each trip's gain on all its like days. Its stops may be timed."""
        weights = self.diary.riders["weight"][routes.stops[:, 0] % len(self.inst.patients)]
        return np.asarray(weights * routes.info["gain"])

    def groups(self, booking: Booking) -> list[Group]:
        """Return a booking's trips as groups of requests, each in its final order."""
        take_slots(self.inst, self.diary, booking.slots)
        trips = booking.routes.take(slice(None))
        shorten_rides(self.inst, trips, np.zeros(self.encoding.width, np.int32))
        stand_in = dict(zip((e.id for e in self.encoding.requests), self._stand_ins, strict=True))
        present = set((booking.slots // SPAN).tolist())
        return list(real_groups(self.encoding.roster.groups(trips), stand_in, present))

    def anneal(
        self,
        start: Booking,
        most_moves: int,
        heat: float,
        steps: int,
        clock: Clock,
        seeds: Array | None = None,
        toll: float = 0.0,
        pool: Pool | None = None,
    ) -> Booking:
        """Anneal slots and groups from a start, and return the best booking found.

        With no moves allowed, the slots stay as they are given. If those need more room than
        there is, the merit is minus infinity.
        """
        ledger, rng = self.diary.ledger, new_state(self._generator)
        take_slots(self.inst, self.diary, start.slots)
        toll, absent = max(toll, self.terms.least_euros), ~self._present(start.slots)
        solution = new_solution(self.inst, self.encoding.width, self._reserved)
        solution.slot_of[absent] = self.inst.patients["first"][absent]  # so that none is put in
        start_from(self.inst, self._near.neighbours, solution, start.routes, rng)
        solution.slot_of[absent] = NONE
        best, slots = solution.trips.take(slice(None)), start.slots.copy()
        if ledger["overdrawn"][0]:
            return Booking(slots, in_vehicles(best))
        ledger["most_moves"], ledger["toll"], ledger["gain"] = (
            most_moves,
            toll,
            self.weighed(best).sum(),
        )
        merit = float(ledger["gain"][0] - nuisance_of(self.diary, slots, toll).sum())
        seen = Seen(pool or new_pool(1, self.encoding.width), blank_routes(1, self.encoding.width))
        seeds = self.seeds if seeds is None else seeds
        fare = self.fare(seeds) if steps else 1.0
        for batch in cooling(
            steps, heat * fare, min(heat, COLD) * fare, clock.portion_of_the_rest(1.0)
        ):
            seen.pool.make_room()
            state = self.inst, self._near, solution, self.diary, seen
            merit = anneal_slots(*state, best, slots, merit, seeds, batch, rng)
        return Booking(slots, in_vehicles(best), merit)

    def in_the_same_trips(self, booking: Booking, series: Sequence[int]) -> Booking:
        """Return the booking with these series put back, in the same trips priced again.

        The fleet's size is not minded. Those from other days or clinics have no trip to stay in,
        and the merit is then unknown.
        """
        without, routes = self.put_back(booking, series), booking.routes
        if (without.slots // SPAN != booking.slots // SPAN).any():
            return without
        take_slots(self.inst, self.diary, without.slots)
        is_concerned = np.isin(self.diary.riders["series"][routes.stops], series) & routes.visited
        which = np.flatnonzero(is_concerned.any(axis=1))
        trips, again = routes.take(which), routes.take(slice(None))
        shorten_rides(self.inst, trips, np.zeros(self.encoding.width, np.int32))
        again.stops[which], again.info[which] = trips
        nuisance = nuisance_of(self.diary, without.slots, self.terms.least_euros).sum()
        return Booking(without.slots, again, float(self.weighed(again).sum() - nuisance))

    def checked(self, booking: Booking) -> Booking:
        """Return the booking with any trip that is not possible mended, and with its true merit."""
        return self.anneal(booking, 0, COLD, 0, Clock(Stop(generations=0)))

    def at_the_nearest(self, booking: Booking) -> Booking:
        """Return the booking with all at their nearest clinic, if that fits and is better."""
        series, surcharge = self.diary.series, self.diary.placements["surcharge"]
        nearest = [
            each + surcharge[each:last].argmin()
            for each, last in series[["first", "last"]].tolist()
        ]
        moved = self.checked(Booking(np.array(nearest) * SPAN + self.booked % SPAN, booking.routes))
        return max(booking, moved, key=lambda each: each.merit)

    def put_back(self, booking: Booking, series: Iterable[int]) -> Booking:
        """Return the booking with these series in their booked slots, and its merit unknown."""
        slots, which = booking.slots.copy(), list(series)
        slots[which] = self.booked[which]
        return replace(booking, slots=slots, merit=-np.inf)

    def grafted(self, booking: Booking, other: Booking, part: Array) -> Booking:
        """Return a booking with one part's slots and trips taken from another, not yet priced."""
        slots, series = booking.slots.copy(), self.diary.riders["series"]
        slots[part] = other.slots[part]
        kept = booking.routes.take(~np.isin(series[booking.routes.stops[:, 0]], part))
        taken = other.routes.take(np.isin(series[other.routes.stops[:, 0]], part))
        return Booking(slots, join([kept, taken]))

    def overdrawn(self, slots: Array) -> int:
        """Return by how much these slots need more room than there is, or 0."""
        take_slots(self.inst, self.diary, slots)
        return int(self.diary.ledger["overdrawn"][0])

    def _present(self, slots: Array) -> Array:
        """Return whether each patient travels, given these slots."""
        riders = self.diary.riders
        return np.asarray(slots[riders["series"]] // SPAN == riders["placement"])
