"""Rounds of heuristic and exact pricing, spread over the cores.

The work is cut into the same batches whatever the number of cores, each with its own scratch
space, and their results are joined in order. So a round gives the same answer on any machine.
"""

import math
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from itertools import takewhile
from typing import TypeVar

import numpy as np

from solver.compiled import Array
from solver.proof.duals import Duals
from solver.proof.heuristic_pricing import new_tabu_search, search_around
from solver.proof.pricing_problem import price_trips
from solver.proof.relaxation import Closure
from solver.proof.workspace import new_labelling
from solver.search.pool import Pool, new_pool, remember_all
from solver.search.routes import Routes
from solver.search.set_packing import Packing, relax
from solver.sharing.operators import SharingOperators
from solver.stop import Clock, Pace

_Result = TypeVar("_Result")

MOST_BATCHES, PATIENTS_PER_BATCH = 16, 25
STARTS_PER_CALL = 32
LISTED_PER_PATIENT = 200  # for each first patient; after that, only better trips are sought
FOUND_PER_PATIENT = 100
UNEVEN = 4  # how many times its share of a list one batch may hold
LEAST_ROOM, WIDENING, MOST_ROOM = 256, 8, 16384  # for the labels of one level
MOST_PASSES, CLOSE_ENOUGH = 5, 0.2
_PRICES_OF_A_PLACE = np.geomspace(1e-3, 1, 30)


@dataclass(frozen=True)
class Priced:
    """The result of a round of pricing: trips of positive reduced gain, and what they could add."""

    found: Pool  # each with its reduced gain as its merit
    found_excess: float  # about the most that they could add to a plan
    excess: float = math.inf  # the most that all lawful trips could


def excess_of(bounds: Array) -> float:
    """Return the most that disjoint trips can gain, given bounds by first patient and size.

    `bounds[p, k]` holds for the trips of k patients with p first. Each patient is first once at
    most, and takes one place: the second is a knapsack, relaxed.
    """
    sizes, largest = np.arange(bounds.shape[1]), bounds.max(initial=0.0)
    if not 0 < largest < math.inf:
        return float(largest)
    places = np.append(0.0, largest * _PRICES_OF_A_PLACE)
    left = (bounds - places[:, None, None] * sizes).max(axis=2).clip(min=0)
    return float((places * len(bounds) + left.sum(axis=1)).min())


def least_rise(packing: Packing, found: Pool, clock: Clock) -> Array | None:
    """Return the least rise in patients' duals that leaves these trips no reduced gain.

    Return None if time runs out.
    """
    gains, visits = found.merit[: found.filled[0]], packing.visits(found.contents())
    relaxed = relax(gains, visits, np.ones(packing.items), clock)
    if relaxed is None:
        return None
    _, rise = relaxed
    return np.asarray(rise + (gains - visits.T @ rise).max(initial=0.0))


class Pricer:
    """The pricing of one piece's trips, heuristic or exact.

    It remembers how much room for labels each first patient needed.
    """

    def __init__(self, operators: SharingOperators, cores: int) -> None:
        self.inst, self.neighbours = operators.inst, operators.neighbours
        self.packing, self.width = operators.packing, operators.width
        self.count, self.cores = self.packing.items, cores
        self._rooms = np.full(self.count, LEAST_ROOM)

    def heuristically(self, duals: Duals, starts: Routes, clock: Clock) -> Priced:
        """Find trips of positive reduced gain by tabu search from each of the starting trips."""

        def search(batch: Array) -> Pool:
            inst, found = self.inst.with_own_scratch(), self._new_pool(len(batch))
            for start in range(0, len(batch), STARTS_PER_CALL):
                if clock.remaining:
                    work = new_tabu_search(self.count, self.width, len(duals.cut))
                    some = starts.take(batch[start : start + STARTS_PER_CALL])
                    search_around(inst, self.neighbours, duals, work, some, found)
            return found

        found = self._joined(self._in_batches(search, np.arange(len(starts.info))))
        routes, bounds = found.contents(), np.zeros((self.count, self.width + 1))
        where = routes.stops[:, 0], routes.info["size"]
        np.maximum.at(bounds, where, found.merit[: found.filled[0]])
        return Priced(found, excess_of(bounds))

    def exactly(self, closure: Closure, duals: Duals, clock: Clock) -> Priced:
        """List the trips of positive reduced gain, and raise the duals until none has any.

        Where a list was too long or labels were dropped, that first patient is searched again at
        the raised duals. The excess is infinite if time runs out before all were searched once.
        """
        unlisted, rooms = np.full((self.count, self.width + 1), np.inf), self._rooms.copy()
        firsts = np.arange(self.count)
        pools: list[Pool] = []
        raised, excess, pace = 0.0, math.inf, Pace(clock, self.count)
        while len(firsts) and len(pools) < MOST_PASSES and pace.clock.remaining:
            search = partial(self._search, closure, duals, rooms, unlisted, pace)
            pools.append(self._joined(self._in_batches(search, firsts)))
            if (rise := least_rise(self.packing, pools[-1], clock)) is None:
                break
            raised, duals = raised + rise.sum(), duals._replace(prize=duals.prize - rise)
            excess = raised + excess_of(unlisted)
            if not (1 + CLOSE_ENOUGH) * raised < excess < math.inf:
                break
            firsts = np.flatnonzero((unlisted.max(axis=1) > 0) & (rooms <= MOST_ROOM))
            pace = Pace(clock.portion_of_the_rest(0.5) if len(pools) == 1 else pace.clock)
        return Priced(self._joined(pools), raised, excess)

    def _search(
        self,
        closure: Closure,
        duals: Duals,
        rooms: Array,
        unlisted: Array,
        pace: Pace,
        firsts: Array,
    ) -> Pool:
        """Price the trips of these first patients exactly, and return those found.

        It lowers their bounds on the trips not listed, and widens the rooms that were short.
        """
        inst, found = self.inst.with_own_scratch(), self._new_pool(len(firsts))
        work = new_labelling(inst, self.width, len(duals.cut), int(rooms[firsts].max()))
        bounds, work.state["most_listed"] = np.zeros_like(unlisted), LISTED_PER_PATIENT
        for first in takewhile(lambda _: pace.may_go_on(), firsts):
            narrowed = work._replace(room=int(rooms[first]))
            complete = price_trips(inst, closure, duals, narrowed, np.array([first]), bounds, found)
            listed = work.has_listed_all(found)
            unlisted[first] = 0.0 if listed else np.minimum(unlisted[first], bounds[first])
            if complete:
                self._rooms[first] = rooms[first]
            else:
                rooms[first] *= WIDENING
        return found

    def list_all(
        self, closure: Closure, duals: Duals, least: float, most: int, clock: Clock
    ) -> Routes | None:
        """Return every trip whose reduced gain is above `least`; None if there seem too many."""
        failed = threading.Event()

        def search(batch: Array) -> Pool:
            inst = self.inst.with_own_scratch()
            found = new_pool(min(most, UNEVEN * most * len(batch) // self.count), self.width)
            work = new_labelling(inst, self.width, len(duals.cut), MOST_ROOM)
            work.state[["least_gain", "most_listed"]] = least, UNEVEN * len(found.keys)
            bounds = np.zeros((self.count, self.width + 1))
            for first in takewhile(lambda _: not failed.is_set(), batch):
                room = min(MOST_ROOM, max(most // 2, 2 * int(self._rooms[first])))
                narrowed = work._replace(room=room)
                price_trips(inst, closure, duals, narrowed, np.array([first]), bounds, found)
                if not (work.has_listed_all(found) and clock.remaining):
                    failed.set()
            return found

        pools = self._in_batches(search, np.arange(self.count))
        listed = self._joined(pools).contents()
        return None if failed.is_set() or len(listed.info) > most else listed

    def _in_batches(self, work: Callable[[Array], _Result], items: Array) -> list[_Result]:
        """Do some work on batches of the items, over the cores, and return the results in order.

        Items are dealt like cards, so that each batch has its share of the hard ones.
        """
        count = min(MOST_BATCHES, len(items), math.ceil(self.count / PATIENTS_PER_BATCH))
        batches = [items[start::count] for start in range(count)]
        if self.cores == 1 or count <= 1:
            return list(map(work, batches))
        with ThreadPoolExecutor(self.cores, thread_name_prefix="pricing") as threads:
            return list(threads.map(work, batches))

    def _new_pool(self, items: int) -> Pool:
        return new_pool(FOUND_PER_PATIENT * items + 100, self.width)

    def _joined(self, pools: list[Pool]) -> Pool:
        found = new_pool(sum(each.filled[0] for each in pools) + 1, self.width)
        for each in pools:
            remember_all(found, each.contents(), each.merit)
        return found
