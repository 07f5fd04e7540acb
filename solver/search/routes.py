"""Lists of routes, as arrays.

Both problems pack disjoint routes for the largest total gain: a saving or a score. An item in
no route is a patient who travels alone, or a vertex that is not visited.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from solver.compiled import Array, inner

NONE = -1

ROUTE = np.dtype(
    [
        ("size", "i8"),  # its number of items
        ("gain", "f8"),  # a saving or a score
        ("length", "f8"),  # its price or distance: breaks ties between orders of equal gain
        ("kind", "i8"),  # the vehicle type
        ("resource", "i8"),  # which limited type, at which base, it draws on, if any
        ("start", "i8"),  # the minute from which it holds that vehicle
        ("end", "i8"),  # and the minute at which it frees it
    ]
)


class Routes(NamedTuple):
    """A list of routes, in which route r visits `stops[r, :info[r].size]`."""

    stops: Array
    info: Array

    @property
    def gain(self) -> float:
        return float(self.info["gain"].sum())

    @property
    def visited(self) -> Array:
        """A mask of the entries of `stops` that are in use."""
        return np.arange(self.stops.shape[1]) < self.info["size"][:, None]

    def take(self, which: Array | slice) -> "Routes":
        """Return a copy of the chosen routes."""
        return Routes(self.stops[which].copy(), self.info[which].copy())

    def used(self) -> "Routes":
        """Return the routes that are not empty."""
        return self.take(self.info["size"] > 0)

    def sum_of(self, values: Array) -> Array:
        """Return each route's total of a value that is given by item."""
        return np.asarray(np.where(self.visited, values[self.stops], 0).sum(axis=1))

    def as_lists(self) -> list[list[int]]:
        return [
            row[:size] for row, size in zip(self.stops.tolist(), self.info["size"], strict=True)
        ]


def better(kept: Routes, other: Routes) -> Routes:
    """Return the other routes if they gain more. A tie changes nobody's companions."""
    return other if other.gain > kept.gain + 1e-7 else kept


def blank_routes(count: int, width: int) -> Routes:
    info = np.zeros(count, ROUTE)
    info["resource"] = NONE
    return Routes(np.zeros((count, width), np.int32), info)


def routes_from(lists: Sequence[Sequence[int]], width: int) -> Routes:
    """Return unpriced routes for these lists of items, cut to the width."""
    routes = blank_routes(len(lists), width)
    for number, stops in enumerate(lists):
        size = routes.info["size"][number] = min(len(stops), width)
        routes.stops[number, :size] = stops[:size]
    return routes


def join(parts: Iterable[Routes]) -> Routes:
    stops, info = zip(*parts, strict=True)
    return Routes(np.concatenate(stops), np.concatenate(info))


@inner
def copy_route(source: Routes, origin: int, target: Routes, slot: int) -> None:
    target.info[slot] = source.info[origin]
    for at in range(source.info[origin].size):
        target.stops[slot, at] = source.stops[origin, at]
