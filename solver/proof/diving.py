"""Diving, which turns a fractional solution into a plan by fixing a few of its trips at a time."""

import math

import numpy as np

from solver.compiled import Array
from solver.proof.duals import duals_of
from solver.proof.master import IN_USE, Fractional
from solver.proof.pricing_rounds import Pricer
from solver.search.pool import new_pool
from solver.search.rng import new_state
from solver.search.routes import Routes, join
from solver.search.set_packing import Packing, best_packing, promising, relax
from solver.sharing.operators import SharingOperators
from solver.stop import Clock

WHOLE, LIKELY, NOISE = 0.95, 0.4, 0.25  # shares of a trip
PATIENTS_PER_GUESS = 60
TAKEN = 1e6  # a dual that keeps a fixed patient out of new trips
POLISHING_STEPS = 30  # for each patient
RECOMBINED_PER_PATIENT, RECOMBINED_NODES = 2, 100


class Diver:
    """A maker of plans from fractional solutions, on one thread.

    It remembers its plans' trips, and recombines them.
    """

    def __init__(self, operators: SharingOperators, seed: int, clock: Clock) -> None:
        self.operators, self.clock, self.count = operators, clock, operators.packing.items
        self.pricer, self.generator = Pricer(operators, 1), np.random.default_rng([seed, 1])
        self.elite = new_pool(4 * self.count + 100, operators.width)

    def dive(self, start: Fractional, best: Routes) -> list[Routes]:
        """Return a new plan, followed by its best mix with earlier ones if that is better still.

        The new plan is annealed as an offspring would be.
        """
        heat, rng = self.operators.annealing.warm / 2, new_state(self.generator)
        plan = self.operators.polish(self._fix_trips(start), POLISHING_STEPS, heat, self.clock, rng)
        self.elite.make_room()
        for each in (plan, best):
            self.elite.add(each, each.gain)
        best, clock = max(best, plan, key=lambda each: each.gain), self.clock.portion(0.1)
        near = promising(
            start.packing, start.columns, best, clock, RECOMBINED_PER_PATIENT * self.count
        )
        routes = join([self.elite.contents(), near])
        mixed, _ = best_packing(start.packing, routes, best, clock, RECOMBINED_NODES)
        return [plan] if mixed is best else [plan, mixed]

    def _fix_trips(self, start: Fractional) -> Routes:
        """Round a fractional solution to disjoint trips, which may leave some patients out."""
        packing, columns, shares = start
        fixed = columns.take(slice(0))
        while len(columns.info):
            fixed = join([fixed, self._most_likely(columns, shares)])
            room = (packing.capacities - packing.matrix(fixed).sum(axis=1)).clip(min=0.0)
            columns = columns.take(columns.sum_of(room[: self.count] == 0) == 0)
            if not (room[self.count] and len(columns.info)):
                break
            if (rest := self._solve_the_rest(packing, room, columns)) is None:
                break
            _, columns, shares = rest
        return fixed

    def _solve_the_rest(self, packing: Packing, room: Array, columns: Routes) -> Fractional | None:
        """Solve the relaxation for the patients who are not fixed yet; None if time runs out.

        It adds a round of new trips, as those that suited the whole may not suit what is left.
        """
        taken = room[: self.count] == 0
        for may_price in (True, False):
            relaxed = relax(columns.info["gain"], packing.matrix(columns), room, self.clock, 1e-4)
            if relaxed is None:
                return None
            shares, by_row = relaxed
            if not may_price:
                break
            starts = columns.take(shares > IN_USE)
            by_row[: self.count][taken] = TAKEN
            duals = duals_of(self.operators.inst, packing.cuts, by_row)
            found = self.pricer.heuristically(duals, starts, self.clock).found
            if not found.filled[0]:
                break
            columns = join([columns, found.best(int((~taken).sum()))])
        return Fractional(packing, columns, shares)

    def _most_likely(self, columns: Routes, shares: Array) -> Routes:
        """Return the trips to fix next: the whole ones, and a few of the largest fractions."""
        taken, guesses = np.zeros(self.count, bool), math.ceil(self.count / PATIENTS_PER_GUESS)
        noise = self.generator.uniform(1 - NOISE, 1, len(shares))
        chosen: list[int] = []
        for column in np.argsort(-np.where(shares > WHOLE, 1.0, shares * noise), kind="stable"):
            if chosen and (not guesses or shares[column] < LIKELY):
                break
            stops = columns.stops[column, : columns.info["size"][column]]
            if not taken[stops].any():
                taken[stops], guesses = True, guesses - int(shares[column] <= WHOLE)
                chosen.append(column)
        return columns.take(np.array(chosen))
