"""Chains of annealing on every core, and the recombination of the trips that they have seen.

The best few moves lie far apart, and one chain seldom holds them all at once. Hot chains that pay
a toll for each move meet them one after another, and set packing then takes the best of them.
"""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import count, cycle
from typing import NamedTuple, TypeVar

import numpy as np

from solver.compiled import Array
from solver.search.pool import new_pool
from solver.search.routes import Routes, blank_routes, join
from solver.stop import Clock
from solver.what_if.rebooking.recombination import recombine
from solver.what_if.rebooking.retimer import COLD, Booking, Retimer
from solver.what_if.rebooking.weighing import within_the_room

_Item = TypeVar("_Item")
_Value = TypeVar("_Value")
# Heats and tolls are shares of the mean fare.
WARM, HOT, TOLLS = 0.06, 0.3, (0.07, 0.2, 0.04, 0.13)
STEPS_PER_SERIES, UNTIMED_STEPS_PER_SERIES = 900, 150
POOL_PER_PATIENT, KEPT_PER_PATIENT, MOST_KEPT = 100, 40, 40_000
ANNEALING_SHARE, ROUNDS_WITHOUT_GAIN, SPARE_TRIPS = 0.7, 5, 2
LARGEST_PART = 0.8  # of the work: beyond it, all the cores take each part together


class _Chain(NamedTuple):
    """The settings of one run of annealing."""

    most_moves: int
    heat: float
    toll: float = 0.0
    spare_trips: int = 0  # beyond the limit on shared ones, so that recombination has a choice


class Chains:
    """The rebooking search around some seed series, with a retimer for each of its cores."""

    def __init__(
        self, retimers: Sequence[Retimer], seeds: Array, on_round: Callable[[], None]
    ) -> None:
        self.retimers, self.seeds = retimers, seeds
        self._surveyed = blank_routes(0, retimers[0].encoding.width)
        self._tolls, self._on_round = cycle(TOLLS), on_round
        self._sessions = int(retimers[0].diary.series["sessions"][seeds].sum())

    def side_by_side(
        self, work: Callable[[Retimer, _Item], _Value], items: Sequence[_Item]
    ) -> list[_Value]:
        """Do some work on each item, with a retimer and a thread for each."""
        with ThreadPoolExecutor(len(self.retimers), thread_name_prefix="rebooking") as cores:
            return list(cores.map(work, self.retimers, items))

    def survey(self, start: Booking, clock: Clock) -> None:
        """Collect trips that need few moves, for any later limit to choose from."""
        _, self._surveyed = self._round(start, [self._tolled() for _ in self.retimers], clock)

    def search_freely(self, start: Booking, clock: Clock) -> Booking:
        """Return the best booking found with no limit on moves.

        Parts that share no block are searched apart, each core taking its own in turn.
        """
        first, cores = self.retimers[0], len(self.retimers)
        parts = sorted(
            ((_work_in(first, each), each) for each in first.parts()), key=lambda e: -e[0]
        )
        queues: list[list[tuple[float, Array]]] = [[] for _ in range(cores)]
        for each in parts:
            min(queues, key=lambda queue: sum(work for work, _ in queue)).append(each)
        if parts[0][0] > LARGEST_PART * sum(work for work, _ in parts):
            queues = [parts]

        def take_turns(retimer: Retimer, queue: list[tuple[float, Array]]) -> Booking:
            booking, own = start, [retimer] if len(queues) > 1 else self.retimers
            while queue:
                share = clock.portion_of_the_rest(queue[-1][0] / sum(work for work, _ in queue))
                chains = Chains(own, queue.pop()[1], self._on_round)
                booking = chains.search(booking, len(first.series), share)
            return booking

        found, best = self.side_by_side(take_turns, [list(each) for each in queues]), start
        for booking, queue in zip(found, queues, strict=True):
            for _, part in queue:
                best = first.grafted(best, booking, part)
        return _best(start, within_the_room(first, best))

    def search(self, start: Booking, most_moves: int, clock: Clock) -> Booking:
        """Return the best booking that rounds of annealing and recombining find.

        Each round starts from the best so far, and they end when they stop gaining.
        """
        retimer, best, kept, idle = self.retimers[0], start, self._surveyed, 0
        is_scarce = most_moves < len(retimer.movable) / 3
        for generation in count(1):
            if idle == ROUNDS_WITHOUT_GAIN or not clock.allows(generation):
                break
            chains = [_Chain(most_moves, (HOT / 2, WARM, HOT, WARM)[(generation - 1) % 4])]
            chains += [
                self._tolled()
                if is_scarce
                else _Chain(most_moves, HOT, 0.0, generation % 2 * SPARE_TRIPS)
                for _ in self.retimers[1:]
            ]
            found, seen = self._round(best, chains, clock.portion_of_the_rest(ANNEALING_SHARE))
            allowed = (each for each in found if len(retimer.moved(each)) <= most_moves)
            better = _best(best, *(retimer.checked(each) for each in allowed))
            mixed, kept = recombine(
                retimer, join([kept, seen]), better, most_moves, clock.portion(0.3)
            )
            better = _best(better, retimer.checked(mixed))
            best, idle = better, 0 if better.merit > best.merit + 1e-3 else idle + 1
        if is_scarce:
            self._surveyed = join([self._surveyed, kept])
        return best

    def quickly(self, retimer: Retimer, start: Booking, most_moves: int, clock: Clock) -> Booking:
        """Return a good booking from a short search on one core, which recombines the survey."""
        mixed, _ = recombine(retimer, self._surveyed, start, most_moves, clock.portion(0.7))
        best, steps = _best(start, retimer.checked(mixed)), self._steps(clock) // 8
        best = retimer.anneal(best, most_moves, WARM, steps, clock.portion_of_the_rest(0.5))
        # A large plan that is warmed has no time to cool below where it began.
        return retimer.anneal(best, most_moves, COLD, steps // 2, clock)

    def _tolled(self) -> _Chain:
        """Return a hot chain with no limit on moves, but the next of the tolls on each.

        With swaps the toll is halved, as a swap is two moves for about the gain of one.
        """
        retimer = self.retimers[0]
        toll = next(self._tolls) / (1 + retimer.only_swaps)
        days = self._sessions / len(self.seeds)
        return _Chain(len(retimer.series), HOT, toll * retimer.fare(self.seeds) * days)

    def _steps(self, clock: Clock) -> int:
        each = STEPS_PER_SERIES if clock.timed else UNTIMED_STEPS_PER_SERIES
        return each * len(self.seeds)

    def _round(
        self, start: Booking, chains: Sequence[_Chain], clock: Clock
    ) -> tuple[list[Booking], Routes]:
        """Run one chain on each core, and return their bookings and the best timed trips seen."""

        def anneal(retimer: Retimer, chain: _Chain) -> tuple[Booking, Routes]:
            patients = min(self._sessions, len(retimer.inst.patients))
            pool = new_pool(POOL_PER_PATIENT * patients + 2000, retimer.encoding.width)
            limits = chain.most_moves, chain.heat, self._steps(clock), clock
            retimer.inst.rules["shared_trips"] += chain.spare_trips
            found = retimer.anneal(start, *limits, self.seeds, chain.toll, pool)
            retimer.inst.rules["shared_trips"] -= chain.spare_trips
            return found, pool.best(min(MOST_KEPT, KEPT_PER_PATIENT * patients + 500))

        self._on_round()
        found = self.side_by_side(anneal, chains)
        return [booking for booking, _ in found], join(seen for _, seen in found)


def _work_in(retimer: Retimer, part: Array) -> float:
    """Return a part's claim on the time: more for more patients, and for dearer ones."""
    present = np.isin(retimer.diary.riders["placement"], retimer.diary.series["first"][part])
    return float(np.count_nonzero(present) * retimer.fare(part) ** 0.5)


def _best(*bookings: Booking) -> Booking:
    return max(bookings, key=lambda each: each.merit)
