"""The proof's schedule: beside the search if it has cores of its own, and else in turns with it."""

import itertools
import math
import threading
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor

from solver.proof.column_generation import ColumnGeneration
from solver.proof.diving import Diver
from solver.proof.master import COLUMNS_PER_PATIENT, Fractional
from solver.search.cuts import Cuts
from solver.search.pool import Pool
from solver.search.routes import Routes, better, join
from solver.sharing.operators import SharingOperators
from solver.stop import Clock

# The shares of the search's own core that proving in turns, and diving, may take.
PROVING_SHARE, DIVING_SHARE = 0.5, 0.4
MOST_UNTIMED_STEPS, PATIENTS_PER_UNTIMED_TURN = 12, 600
PAUSE_SECONDS = 0.05
# The duals are of use after about eight rounds like the first, and a bound after twice that.
ROUNDS_NEEDED = 20
GRACE_SECONDS = 0.5  # on a core of its own, a hiccup in the first round must not end the proof


class Prover:
    """The search's partner, which proves a bound and dives for better plans.

    Without a limit in seconds it always takes turns with the search, so runs repeat. `known` has
    good trips to start from.
    """

    def __init__(
        self,
        operators: SharingOperators,
        seed: int,
        cores: int,
        clock: Clock,
        known: Routes | None = None,
    ) -> None:
        self.operators, self.seed, self.cores = operators, seed, cores
        self._known, self._ended = known, threading.Event()
        self.clock = clock.unless(self._ended.is_set)
        self._work: ColumnGeneration | None = None
        self._diver = Diver(operators, seed, self.clock)
        self._dived_from: Fractional | None = None
        self._steps: Iterator[bool] = iter(())
        self._thread = ThreadPoolExecutor(1, thread_name_prefix="proof")
        self._running: Future[None] | None = None
        self._proving = self._diving = 0.0

    def __enter__(self) -> "Prover":
        return self

    def __exit__(self, *_: object) -> None:
        self._end()

    @property
    def upper_bound(self) -> float:
        """The proven limit on any plan's gain; infinite until there is one."""
        return self._work.upper_bound if self._work else math.inf

    @property
    def closed(self) -> bool:
        return self._work is not None and self._work.closed

    @property
    def cuts(self) -> Cuts:
        return ((self._work and self._work.settled) or self.operators).packing.cuts

    def exchange(self, best: Routes, pool: Pool) -> list[Routes]:
        """Take the search's best plan, add good trips to its pool, and return plans new to it."""
        work = self._work or self._begin(best, pool)
        work.offer(best)
        if self._running and self._running.done():
            self._running.result()  # a fault in the proof ends the search too
        if not self._running and not work.closed:
            self._take_a_turn(work)
        plans = [work.plan] if better(best, work.plan) is not best else []
        return plans + self._dive(work, pool)

    def _dive(self, work: ColumnGeneration, pool: Pool) -> list[Routes]:
        """Dive from the master's latest solution if a dive is due, and return the plans found.

        Dives get a share of the time or, with no limit in seconds, one from each new solution.
        """
        settled, began = work.settled, self.clock.elapsed
        is_new = settled is not self._dived_from
        is_due = self._diving < DIVING_SHARE * began if self.clock.timed else is_new
        if not (settled and is_due and self.clock.remaining) or work.closed:
            return []
        if is_new:
            pool.add(settled.columns, work.plan.gain)
        self._dived_from, plans = settled, self._diver.dive(settled, work.plan)
        work.offer(plans[-1])
        self._diving += self.clock.elapsed - began
        return plans

    def finish(self, best: Routes) -> Routes:
        """Stop, and return the better of this plan and the proof's."""
        self._end()
        if self._work:
            self._work.offer(best)
        return self._work.plan if self._work else best

    def _end(self) -> None:
        self._ended.set()
        self._thread.shutdown()
        if self._running:
            self._running.result()

    def _begin(self, best: Routes, pool: Pool) -> ColumnGeneration:
        """Start column generation from the pool's best trips, in a thread if it has a core."""
        columns = pool.best(COLUMNS_PER_PATIENT * self.operators.packing.items)
        columns = join([self._known, columns]) if self._known else columns
        alongside = self.clock.timed and self.cores > 1
        share, grace = (1.0, GRACE_SECONDS) if alongside else (PROVING_SHARE, 0.0)
        self._work = work = ColumnGeneration(
            self.operators, best, columns, self.cores, share, self.clock
        )
        trial_seconds = share * self.clock.total / ROUNDS_NEEDED + grace
        self._steps = self._watched(work, work.steps(trial_seconds))
        if alongside:
            self._running = self._thread.submit(self._work_alongside)
        return work

    def _watched(self, work: ColumnGeneration, steps: Iterator[bool]) -> Iterator[bool]:
        """Pass on the proof's steps, and end the search as soon as one closes the gap."""
        for busy in itertools.chain(steps, [False]):  # the last step can close it and yield nothing
            if work.closed:
                self._ended.set()
            yield busy

    def _work_alongside(self) -> None:
        for busy in self._steps:
            if not busy:
                self._ended.wait(PAUSE_SECONDS)

    def _take_a_turn(self, work: ColumnGeneration) -> None:
        """Run the proof up to its share of the time or, if untimed, for a fixed number of steps."""
        clock, began = self.clock, self.clock.elapsed
        most = max(1, min(MOST_UNTIMED_STEPS, PATIENTS_PER_UNTIMED_TURN // work.count))
        for taken in itertools.count():
            spent = self._proving + clock.elapsed - began
            is_due = spent < PROVING_SHARE * clock.elapsed if clock.timed else taken < most
            if not (is_due and next(self._steps, False)):
                break
        self._proving += clock.elapsed - began
