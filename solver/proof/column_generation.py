"""Column generation over every lawful trip, which proves how good a plan is.

For any dual prices, no plan gains more than their sum plus the reduced gains of its trips, which
exact pricing bounds. Once that limit is near the plan, only trips whose reduced gain is within
the difference can be in a better one: listing them settles the matter.
"""

import math
import threading
from collections.abc import Iterator
from typing import NamedTuple

from solver.compiled import Array
from solver.proof.certificate import WIDEST_USEFUL_GAP
from solver.proof.duals import duals_of
from solver.proof.master import Fractional, Master
from solver.proof.pricing_rounds import Pricer
from solver.proof.relaxation import Closure, build_closure
from solver.search.routes import Routes, join
from solver.search.set_packing import PROVING_NODES, best_packing
from solver.sharing.operators import SharingOperators
from solver.stop import Clock

CLOSED = 2e-4  # euros between the bound and the plan at which the plan counts as optimal
NEGLIGIBLE = 1e-2  # euros
NEW_PER_PATIENT = STARTS_PER_PATIENT = 2
# Shares of the gap: below these, further trips or cuts are not worth another round.
SMALL_EXCESS, SMALL_RISE = 0.2, 0.02
ROUNDS_OF_CUTS = 2  # between two exact pricings
FEW_LISTED, MOST_LISTED = 3000, 20_000
CROWDED = 5  # known trips within the gap for each patient, beyond which listing is not tried


class _Bounded(NamedTuple):
    """The master's solution and duals at the moment of the best bound."""

    solution: Fractional
    duals: Array
    bound: float


class ColumnGeneration:
    """One piece's proof, which lowers `upper_bound` on any plan's gain step by step.

    Other threads may read `upper_bound`, `plan` and `settled`. It can count on `share` of the
    clock's time.
    """

    def __init__(
        self,
        operators: SharingOperators,
        plan: Routes,
        columns: Routes,
        cores: int,
        share: float,
        clock: Clock,
    ) -> None:
        self.inst, self.count, self.clock = operators.inst, operators.packing.items, clock
        self.master = Master(self.inst, operators.packing, join([plan, columns]), plan)
        self.pricer, self.share = Pricer(operators, cores), share
        self.plan, self.upper_bound = plan, math.inf
        self.settled: Fractional | None = None  # the latest solution that is worth diving from
        self._closure: Closure | None = None
        self._bounded: _Bounded | None = None
        self._tried: dict[int, float] = {}  # by length of list: the last gap that it was tried at
        self._in_vain = False
        self._lock = threading.Lock()

    @property
    def closed(self) -> bool:
        """Whether the bound has met the plan, which is then proven optimal."""
        return self.upper_bound - self.plan.gain <= CLOSED

    def offer(self, plan: Routes) -> None:
        """Keep a plan if it beats the best one known.

        Any thread may call this.
        """
        with self._lock:
            if plan.gain > self.plan.gain:
                self.plan = plan

    def steps(self, trial_seconds: float = math.inf) -> Iterator[bool]:
        """Work a little at a time, and yield whether there is more to do at once.

        It yields False while only a better plan would help. The first round is a trial: if it takes
        over `trial_seconds`, there are no more.
        """
        trial = self.clock.at_most(trial_seconds)
        self._generate(trial)
        if not trial.remaining:
            return
        for _ in self._tighten():
            if not self.clock.remaining:
                return
            yield True
        while self.clock.remaining:
            self._close(MOST_LISTED)
            yield False

    def _tighten(self) -> Iterator[None]:
        """Add trips and cuts until neither the master nor the bound moves."""
        yield from self._converge()
        self.settled, began = self.master.solution, self.clock.elapsed
        yield from self._bound()
        rounds, stalled = 1, False
        while not stalled:
            self._close(FEW_LISTED)
            yield
            before, bound = self.master.value, self.upper_bound
            # New cuts first unsettle the duals, so the last of the time is better spent without.
            hurried = self.clock.remaining < 1.5 * (self.clock.elapsed - began)
            rounds, began = 0 if hurried else rounds, self.clock.elapsed
            for _ in range(rounds):
                if self.master.add_cuts(self.clock):
                    yield from self._converge()
                    self.settled = self.master.solution
            yield from self._bound()
            small, rounds = SMALL_RISE * self._gap(before) + 1e-5, ROUNDS_OF_CUTS
            stalled = self.master.value > before - small and self.upper_bound >= bound - small

    def _generate(self, clock: Clock) -> float:
        """Solve the master, price heuristically, and return about what the new trips could add."""
        master = self.master
        if not master.solve(clock):
            return 0.0
        duals = duals_of(self.inst, master.packing.cuts, master.duals)
        starts = master.columns.take(slice(STARTS_PER_PATIENT * self.count))
        priced = self.pricer.heuristically(duals, starts, clock)
        master.add(priced.found.best(NEW_PER_PATIENT * self.count))
        return priced.found_excess

    def _gap(self, bound: float) -> float:
        return max(0.0, bound - self.plan.gain)  # it can round below zero

    def _converge(self) -> Iterator[None]:
        """Add trips until what they would add is small beside the gap."""
        last = math.inf
        while True:
            excess = self._generate(self.clock)
            yield
            if excess <= max(NEGLIGIBLE, SMALL_EXCESS * self._gap(self.master.value)):
                return
            if excess > 0.8 * last:  # forgotten trips may be coming back
                self.master.room += NEW_PER_PATIENT * self.count
            last = excess

    def _bound(self) -> Iterator[None]:
        """Lower the bound by exact pricing, unless that has proved too slow to be of any use."""
        master, clock = self.master, self.clock.portion_of_the_rest(self.share)
        if self._in_vain:
            return
        self._closure = self._closure or build_closure(self.inst, clock)
        if not self._closure:
            self._in_vain = True
            return
        duals = duals_of(self.inst, master.packing.cuts, master.duals)
        priced = self.pricer.exactly(self._closure, duals, clock)
        cost = self.inst.patients["fallback"].sum() - self.plan.gain
        self._in_vain = priced.excess - priced.found_excess > WIDEST_USEFUL_GAP * cost + NEGLIGIBLE
        if (bound := master.value + priced.excess) < self.upper_bound:
            self.upper_bound, self._bounded = bound, _Bounded(master.solution, master.duals, bound)
        master.add(priced.found.best(NEW_PER_PATIENT * self.count))
        yield
        yield from self._converge()
        self.settled = master.solution

    def _close(self, most: int) -> None:
        """Try to close the gap by choosing among all trips that could be in a better plan.

        It gives up if there seem to be more than `most` of them.
        """
        if not (self._closure and self._bounded):
            return
        ((packing, columns, _), by_row, bound), plan = self._bounded, self.plan
        gap = max(0.0, bound - plan.gain)
        if gap >= 0.8 * self._tried.get(most, math.inf):
            return
        self._tried[most] = gap
        known = (packing.matrix(columns).T @ by_row - columns.info["gain"] < gap).sum()
        # The whole list is several times longer than the part that is known.
        if known > min(most / 4, CROWDED * self.count + 100):
            return
        duals = duals_of(self.inst, packing.cuts, by_row)
        clock = self.clock.portion_of_the_rest(0.3)
        listed = self.pricer.list_all(self._closure, duals, -gap - CLOSED, most, clock)
        if listed is not None:
            clock = self.clock.portion(0.5)
            plan, proven = best_packing(packing, listed, plan, clock, PROVING_NODES)
            self.offer(plan)
            if proven:
                self.upper_bound = min(self.upper_bound, plan.gain + CLOSED / 2)
