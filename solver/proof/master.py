"""The restricted master: the linear relaxation of set packing over the trips known so far."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from solver.compiled import Array
from solver.proof.separation import violated
from solver.search.routes import Routes, join
from solver.search.set_packing import Model, Packing
from solver.sharing.instance import Instance, people_in
from solver.stop import Clock

COLUMNS_PER_PATIENT = 8
IN_USE = 1e-2  # the share of a trip from which it counts as part of the solution
# Beyond each distance from the last duals, in mean fares, a further penalty for moving on.
PENALTIES = (0.0, 0.003), (0.03, 0.01), (0.12, 0.03)
TOLERANCE = 1e-5


class Fractional(NamedTuple):
    """A solution of the master."""

    packing: Packing  # with its cuts
    columns: Routes
    shares: Array  # by column


def even_duals(inst: Instance, packing: Packing, plan: Routes) -> Array:
    """Return duals to start from: each trip's gain, split among its patients as their fares are."""
    duals, fallback = np.zeros(len(packing.capacities)), inst.patients["fallback"] + 1e-9
    rate = plan.info["gain"] / plan.sum_of(fallback)
    duals[: packing.items] = fallback * (packing.visits(plan) @ rate)
    return duals


class Master:
    """The restricted master, with duals that are kept steady from one round to the next.

    Many duals are equally good for the known trips, and most are bad for the others. A small
    penalty for leaving the last ones keeps them steady (du Merle's stabilisation), which also lets
    trips far from paying be forgotten.
    """

    def __init__(self, inst: Instance, packing: Packing, columns: Routes, plan: Routes) -> None:
        self.inst, self.packing, self.columns = inst, packing, columns
        self.shares, self.room = np.zeros(len(columns.info)), COLUMNS_PER_PATIENT * packing.items
        self.duals = even_duals(inst, packing, plan)

    @property
    def value(self) -> float:
        """The dual objective, which with the excess that pricing finds bounds any plan's gain."""
        return float(self.packing.capacities @ self.duals)

    @property
    def solution(self) -> Fractional:
        """The present solution, as a snapshot that stays as it is when the master moves on."""
        return Fractional(self.packing, self.columns, self.shares)

    def solve(self, clock: Clock) -> bool:
        """Solve the master, and return False if time ran out.

        Afterwards the columns are ranked, the most useful first, and only `room` of them are kept.
        """
        gains, matrix = self.columns.info["gain"], self.packing.matrix(self.columns)
        model, count = Model(self.packing.capacities, clock), self.packing.items
        model.add(gains, matrix)
        unit, centre = sparse.eye_array(matrix.shape[0], count, format="csc"), self.duals[:count]
        for distance, penalty in PENALTIES:
            width = distance * self.inst.patients["fallback"].mean()
            model.add(centre - width, unit, penalty)
            model.add(-centre - width, -unit, penalty)
        if not model.run_interior(TOLERANCE):
            return False
        shares, self.duals = model.values[: len(gains)], model.duals
        loss = np.where(shares > IN_USE, -np.inf, matrix.T @ self.duals - gains)
        kept = np.argsort(loss, kind="stable")[: self.room]
        self.columns, self.shares = self.columns.take(kept), shares[kept]
        return True

    def add(self, columns: Routes) -> None:
        self.columns = join([self.columns, columns])
        self.shares = np.append(self.shares, np.zeros(len(columns.info)))

    def add_cuts(self, clock: Clock) -> bool:
        """Replace slack cuts by those that the solution breaks, and return whether any is new."""
        packing, rows = self.packing, self.packing.items + 1
        people = people_in(self.inst.patients["load"])
        seats = int(people_in(self.inst.rules["capacity"])[0])
        fresh = violated(packing.visits(self.columns), self.shares, people, seats, clock)
        binding = self.duals[rows:] > 1e-3
        self.packing = replace(packing, cuts=packing.cuts.take(binding) + fresh)
        kept = np.append(np.ones(rows, bool), binding)
        self.duals = np.append(self.duals[kept], np.zeros(len(fresh.cap)))
        return len(fresh.cap) > 0
