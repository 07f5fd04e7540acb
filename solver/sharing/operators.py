"""The genetic algorithms' operators for one piece of a patient plan."""

from collections.abc import Iterator

import numpy as np

from solver.compiled import Array
from solver.search.cuts import Cuts
from solver.search.operators import AnnealingParams, cooling
from solver.search.pool import Pool, new_pool
from solver.search.routes import NONE, Routes, routes_from
from solver.search.set_packing import Packing, Supply
from solver.sharing import decoders, ruin_recreate
from solver.sharing.instance import KM, Instance
from solver.sharing.least_km import note_least_km
from solver.sharing.neighbours import KM_PER_MINUTE_APART, find_neighbours
from solver.sharing.solution import new_solution
from solver.stop import Clock


class SharingOperators:
    """The search's operators for one piece of a patient plan.

    Items are patients, and gains are euros saved over everyone's fallback.
    """

    def __init__(self, inst: Instance, width: int, reserved: Routes) -> None:
        self.inst, self.width, self.reserved = inst, width, reserved
        note_least_km(inst)
        self.neighbours = find_neighbours(inst)
        count, rules, available = len(inst.patients), inst.rules[0], inst.vehicles["available"]
        supply = Supply(available, rules["depots"], reserved) if (available != NONE).any() else None
        self.packing = Packing(count, rules["shared_trips"], 2, Cuts.none(count), supply)
        self.remoteness = inst.patients["direct_km"]
        fare = max(inst.patients["fallback"].mean(), 1e-6)
        heat = fare * (2.0 if rules["shared_trips"] < count / 2 or supply else 1.0)
        self.annealing = AnnealingParams(
            0.12 * heat, 0.05 * heat, 0.006 * fare, 1.0, 4 * count + 100
        )

    def is_optimal(self, solution: Routes) -> bool:  # noqa: ARG002
        """Whether there is nothing to choose: one patient, and no limit on vehicles."""
        return self.packing.items == 1 and self.packing.supply is None

    def nearest(self, item: int) -> Array:
        one = self.inst.patients[item]
        block = self.inst.patients[one["first"] : one["last"]]
        km = self.inst.legs[one["origin"] + one["home"] * one["stride"] + block["home"], KM]
        apart = km + 2 * KM_PER_MINUTE_APART * abs(block["time"] - one["time"])
        return np.asarray(one["first"] + np.argsort(apart, kind="stable"))

    def improve(
        self, wanted: Routes, seeds: Array, cooling: Iterator[Array], pool: Pool, rng: Array
    ) -> Routes:
        if wanted.stops.shape[1] > self.width:  # made for more seats; compiled code would overrun
            wanted = routes_from(wanted.as_lists(), self.width)
        solution = new_solution(self.inst, self.width, self.reserved)
        ruin_recreate.start_from(self.inst, self.neighbours, solution, wanted, rng)
        best = solution.trips.take(slice(None))
        for temperatures in cooling:
            ruin_recreate.anneal(
                self.inst, self.neighbours, solution, best, pool, seeds, temperatures, rng
            )
        return in_vehicles(best)

    def polish(self, wanted: Routes, steps: int, heat: float, clock: Clock, rng: Array) -> Routes:
        """Anneal all of a plan for so many steps a patient, outside the genetic search."""
        everyone = np.arange(self.packing.items)
        temperatures = cooling(steps * len(everyone), heat, self.annealing.cold, clock.portion(1.0))
        return self.improve(wanted, everyone, temperatures, new_pool(1, self.width), rng)

    def decode(self, orders: Array, parallel: bool) -> tuple[Array, Routes]:
        solution, gains = new_solution(self.inst, self.width, self.reserved), np.zeros(len(orders))
        unused_rng = np.zeros(1, np.uint64)
        decoders.decode(self.inst, self.neighbours, solution, orders, parallel, gains, unused_rng)
        return gains, in_vehicles(solution.trips)


def in_vehicles(trips: Routes) -> Routes:
    """Return the trips without the empty slots and whoever falls back on travelling alone."""
    return trips.take((trips.info["size"] > 0) & (trips.info["kind"] != NONE))
