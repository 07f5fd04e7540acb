"""The good routes that a search has seen: the best order of each set of items."""

from typing import NamedTuple

import numpy as np

from solver.compiled import Array, inner, kernel
from solver.search.rng import scramble
from solver.search.routes import NONE, Routes, blank_routes, copy_route


class Pool(NamedTuple):
    """A hash table of routes, with the best order seen of each set of items."""

    routes: Routes
    keys: Array  # each route's hash of its items
    merit: Array  # the gain of the best solution that held it
    slots: Array  # the table itself: a route's number, or NONE
    filled: Array  # one number: how many routes there are

    @property
    def is_full(self) -> bool:
        """Whether there is no room left, so that a route may have been turned away."""
        return bool(self.filled[0] == len(self.keys))

    def contents(self) -> Routes:
        return self.routes.take(slice(self.filled[0]))

    def best(self, count: int) -> Routes:
        """Return the routes of most merit, the best first."""
        return self.routes.take(self._ranking()[:count])

    def make_room(self) -> None:
        """Forget the routes of least merit once the pool is nearly full."""
        if self.filled[0] > 0.8 * len(self.keys):
            kept = self._ranking()[: len(self.keys) // 2]
            routes, merit = self.routes.take(kept), self.merit[kept]
            self.filled[0] = 0
            self.slots.fill(NONE)
            remember_all(self, routes, merit)

    def add(self, routes: Routes, merit: float) -> None:
        remember_all(self, routes, np.full(len(routes.info), merit))

    def _ranking(self) -> Array:
        return np.argsort(-self.merit[: self.filled[0]], kind="stable")


def new_pool(capacity: int, width: int) -> Pool:
    return Pool(
        routes=blank_routes(capacity, width),
        keys=np.zeros(capacity, np.uint64),
        merit=np.zeros(capacity),
        slots=np.full(2 * capacity + 1, NONE, np.int32),
        filled=np.zeros(1, np.int64),
    )


@inner
def remember(pool: Pool, routes: Routes, number: int, merit: float) -> None:
    """Add a route to the pool, or update the merit and order of the one with the same items.

    A new route is turned away if the pool is full.
    """
    route = routes.info[number]
    # A limited vehicle held at other times is a different choice, even for the same items.
    key = scramble(np.uint64(((route.resource + 2) << 40) + (route.start << 20) + route.end))
    for at in range(route.size):
        key += scramble(np.uint64(routes.stops[number, at] + 1))
    slot = int(key >> np.uint64(33)) % len(pool.slots)
    while pool.slots[slot] != NONE and pool.keys[pool.slots[slot]] != key:
        slot = (slot + 1) % len(pool.slots)
    entry = np.int64(pool.slots[slot])
    if entry == NONE:
        if pool.filled[0] == len(pool.keys):
            return
        entry = pool.filled[0]
        pool.filled[0] += 1
        pool.slots[slot], pool.keys[entry], pool.merit[entry] = entry, key, merit
    else:
        pool.merit[entry] = max(pool.merit[entry], merit)
        known = pool.routes.info[entry]
        if route.gain < known.gain or (route.gain == known.gain and route.length >= known.length):
            return
    copy_route(routes, number, pool.routes, int(entry))


@kernel
def remember_all(pool: Pool, routes: Routes, merit: Array) -> None:
    for number in range(len(routes.info)):
        remember(pool, routes, number, merit[number])
