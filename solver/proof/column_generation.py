"""Prove how good a plan is, by column generation over every lawful trip.

For any dual prices, no plan gains more than their sum plus, for each patient, the best reduced
gain of a trip that collects them first. Once that limit is near the plan, only trips whose
reduced gain is within the difference can be in a better one: listing them settles the matter.
"""

import math
from collections.abc import Generator, Iterator
from dataclasses import dataclass, replace

import numpy as np

from solver.compiled import Array
from solver.proof.cut_duals import cut_duals_of
from solver.proof.pricing_problem import new_pricing_problem, price_trips
from solver.proof.relaxation import build_closure
from solver.search.cuts import violated
from solver.search.pool import Pool, new_pool
from solver.search.routes import Routes, join
from solver.search.set_packing import PROVING_NODES, Packing, best_packing, relax
from solver.sharing.instance import Instance
from solver.stop import Clock

CLOSED = 2e-4  # euros between the limit and the plan at which the plan counts as optimal
NEGLIGIBLE = 1e-2
QUICK_NODES, FULL_NODES = 20_000, 3_000_000
FIRSTS_PER_CALL = 2
COLUMNS_PER_PATIENT = 10
MOST_LISTED = 20_000
WORTH_LISTING = 6


@dataclass(frozen=True)
class _Round:
    """One relaxation of the known trips, and what a search of all the others added to it."""

    columns: Routes
    shares: Array
    duals: Array
    value: float
    excess: float
    found: float
    complete: bool


class ColumnGeneration:
    """Lowers `limit`, an upper limit on any plan's gain. `plan` is the best that it knows."""

    def __init__(
        self, inst: Instance, packing: Packing, plan: Routes, pool: Pool, clock: Clock
    ) -> None:
        self.inst, self.packing, self.plan, self.pool, self.clock = inst, packing, plan, pool, clock
        self.limit = math.inf
        self._width = plan.stops.shape[1]
        self._columns = pool.best(COLUMNS_PER_PATIENT * packing.items)
        self._pricing = new_pricing_problem(packing.items, self._width)
        self._closure = build_closure(inst, clock)

    def steps(self) -> Iterator[bool]:
        """Work a little at a time, yielding False when only a better plan would help."""
        near = 0.05 * self.inst.patients["fallback"].mean()
        last = yield from self._settle(QUICK_NODES, 0.5)
        gap = math.inf
        while last and self.clock.remaining:
            cut = self._add_cuts(last)
            last = yield from self._settle(QUICK_NODES, 0.5)
            if last and (not last.complete or last.excess > NEGLIGIBLE):
                last = yield from self._settle(FULL_NODES, 0.1)
            if not last:
                return
            previous, gap = gap, last.value + last.excess - self.plan.gain
            if gap < near or not cut or gap > 0.95 * previous:
                break
            if gap < WORTH_LISTING * near:
                # If few trips are left in question, choosing among them beats more cuts.
                self._close(gap, COLUMNS_PER_PATIENT * self.packing.items)
                yield True
        failed = math.inf
        while last:
            gap = max(0.0, last.value + last.excess - self.plan.gain)  # it can round below zero
            if worth_trying := gap < 0.8 * failed:
                failed = gap
                self._close(gap, MOST_LISTED)
            yield worth_trying

    def _settle(self, nodes: int, tolerance: float) -> Generator[bool, None, _Round | None]:
        """Add trips until what they would add is small beside the gap."""
        while (latest := self._generate(nodes)) is not None:
            yield True
            if latest.found <= max(NEGLIGIBLE, tolerance * (latest.value - self.plan.gain)):
                break
        return latest

    def _generate(self, nodes: int) -> _Round | None:
        packing, count = self.packing, self.packing.items
        columns = join([self._columns, self.plan])
        relaxed = relax(
            columns.info["gain"], packing.matrix(columns), packing.capacities, self.clock
        )
        if relaxed is None:
            return None
        shares, duals = relaxed
        self._pricing = self._pricing._replace(
            cut_duals=cut_duals_of(packing.cuts, duals[count + 1 :])
        )
        self._pricing.worth[:] = self.inst.patients["fallback"] - duals[:count]
        self._pricing.state["trip_dual"] = duals[count]
        found = new_pool(COLUMNS_PER_PATIENT * count + 100, self._width)
        excess, complete = self._price(0.0, nodes, found)
        value = float(packing.capacities @ duals)
        self.limit = min(self.limit, value + excess)
        new = found.best(3 * count + 100)
        self._columns = join([self._columns, new])
        self.pool.add(new, self.plan.gain)
        return _Round(columns, shares, duals, value, excess, found.merit.sum(), complete)

    def _add_cuts(self, last: _Round) -> bool:
        packing, people = self.packing, self.inst.patients["load"] & 0xFF
        seats = int(self.inst.rules[0]["capacity"]) & 0x3F
        fresh = violated(packing.visits(last.columns), last.shares, people, seats)
        binding = packing.cuts.take(last.duals[packing.items + 1 :] > 1e-4)
        self.packing = replace(packing, cuts=binding + fresh)
        return len(fresh.cap) > 0

    def _close(self, gap: float, most: int) -> None:
        listed = new_pool(most, self._width)
        _, complete = self._price(-gap - CLOSED, FULL_NODES, listed)
        if complete:
            clock = self.clock.portion(0.5)
            self.plan, proven = best_packing(
                self.packing, listed.contents(), self.plan, clock, PROVING_NODES
            )
            if proven:
                self.limit = self.plan.gain + CLOSED / 2

    def _price(self, least: float, nodes: int, found: Pool) -> tuple[float, bool]:
        """The sum of the limits for every first patient, and whether nothing was cut short."""
        count, listing = self.packing.items, least < 0
        self._pricing.state[["least_gain", "keep_all", "nodes"]] = least, listing, nodes
        limits, complete = np.zeros(count), True
        for start in range(0, count, FIRSTS_PER_CALL):
            if self._closure is None or not self.clock.remaining:
                return math.inf, False
            firsts = np.arange(start, min(count, start + FIRSTS_PER_CALL))
            complete &= price_trips(self.inst, self._closure, self._pricing, firsts, limits, found)
            if listing and (found.filled[0] == len(found.keys) or not complete):
                return math.inf, False
        return float(limits.sum()), complete
