"""Chains of annealing on every core, and the recombination of the trips that they have seen.

The best few moves lie far apart, and one chain seldom holds them all at once. Hot chains that pay
a toll for each move meet them one after another, and set packing then takes the best of them.
"""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import count, cycle
from typing import NamedTuple, TypeVar

from solver.search.pool import new_pool
from solver.search.routes import Routes, blank_routes, join
from solver.stop import Clock
from solver.what_if.rebooking.diary import EUROS_PER_MOVE
from solver.what_if.rebooking.recombination import recombine
from solver.what_if.rebooking.retimer import COLD, Booking, Retimer

_Item = TypeVar("_Item")
_Value = TypeVar("_Value")
# Heats and tolls are shares of the mean fare.
WARM, HOT, TOLLS = 0.06, 0.3, (0.07, 0.2, 0.04, 0.13)
STEPS_PER_SERIES, UNTIMED_STEPS_PER_SERIES = 900, 150
POOL_PER_PATIENT, KEPT_PER_PATIENT, MOST_KEPT = 100, 40, 40_000
ANNEALING_SHARE, ROUNDS_WITHOUT_GAIN = 0.7, 5


class _Chain(NamedTuple):
    """The settings of one run of annealing."""

    most_moves: int
    heat: float
    toll: float = 0.0


class Chains:
    """The rebooking search over several cores, with a retimer for each."""

    def __init__(self, retimer: Retimer, cores: int, on_round: Callable[[], None]) -> None:
        self.retimers = [retimer, *(retimer.twin() for _ in range(cores - 1))]
        self._surveyed = blank_routes(0, retimer.encoding.width)
        self._tolls, self._on_round = cycle(TOLLS), on_round

    def side_by_side(
        self, work: Callable[[Retimer, _Item], _Value], items: Sequence[_Item]
    ) -> list[_Value]:
        """Do some work on each item, with a retimer and a thread for each."""
        with ThreadPoolExecutor(len(self.retimers), thread_name_prefix="rebooking") as cores:
            return list(cores.map(work, self.retimers, items))

    def survey(self, start: Booking, clock: Clock) -> None:
        """Collect trips that need few moves, for any later limit to choose from."""
        _, self._surveyed = self._round(start, [self._tolled() for _ in self.retimers], clock)

    def search(self, start: Booking, most_moves: int, clock: Clock) -> Booking:
        """Return the best booking that rounds of annealing and recombining find.

        Each round starts from the best so far, and they end when they stop gaining.
        """
        retimer, best, kept, idle = self.retimers[0], start, self._surveyed, 0
        is_scarce = most_moves < len(retimer.series) / 3
        for generation in count(1):
            if idle == ROUNDS_WITHOUT_GAIN or not clock.allows(generation):
                break
            chains = [_Chain(most_moves, WARM if generation % 2 == 0 else HOT / 2)]
            chains += [
                self._tolled() if is_scarce else _Chain(most_moves, HOT) for _ in self.retimers[1:]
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
        toll = next(self._tolls) / (1 + retimer.diary.ledger["swap_only"][0])
        days = len(retimer.inst.patients) / len(retimer.series)
        return _Chain(len(retimer.series), HOT, toll * retimer.fare * days)

    def _steps(self, clock: Clock) -> int:
        each = STEPS_PER_SERIES if clock.timed else UNTIMED_STEPS_PER_SERIES
        return each * len(self.retimers[0].series)

    def _round(
        self, start: Booking, chains: Sequence[_Chain], clock: Clock
    ) -> tuple[list[Booking], Routes]:
        """Run one chain on each core, and return their bookings and the best timed trips seen."""

        def anneal(retimer: Retimer, chain: _Chain) -> tuple[Booking, Routes]:
            patients, toll = len(retimer.inst.patients), max(chain.toll, EUROS_PER_MOVE)
            pool = new_pool(POOL_PER_PATIENT * patients + 2000, retimer.encoding.width)
            limits = chain.most_moves, chain.heat, self._steps(clock), clock
            found = retimer.anneal(start, *limits, toll=toll, pool=pool)
            return found, pool.best(min(MOST_KEPT, KEPT_PER_PATIENT * patients + 500))

        self._on_round()
        found = self.side_by_side(anneal, chains)
        return [booking for booking, _ in found], join(seen for _, seen in found)


def _best(*bookings: Booking) -> Booking:
    return max(bookings, key=lambda each: each.merit)
