"""Road distances between points, and the shapes of the roads between them."""

import os
import threading
from collections import defaultdict
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Literal

import numpy as np
from shapely.ops import substring

from data.geometry import Floats
from data.roads import dijkstra
from data.roads.network import Network
from solver.compiled import Array
from solver.model.places import Legs, Place

ROWS_PER_TASK = 32
KEPT_BYTES = 600 * 2**20

Leg = tuple[Place, Place]


class RoadDistances:
    """The km, minutes and shapes of the paths between places on one road network.

    It measures on demand, and keeps the tables in memory so that a changed setting costs nothing.
    """

    def __init__(
        self,
        network: Network,
        paths: Literal["shortest", "fastest"] = "shortest",
        slowdown: float = 1.0,
    ) -> None:
        """Prepare to measure along shortest or fastest paths.

        `slowdown` multiplies every driving time.
        """
        self._slowdown = slowdown
        self.network, self._column = network, int(paths == "fastest")
        self._measures = ("minutes", "km") if paths == "fastest" else ("km", "minutes")
        self._graph = dijkstra.graph_of(network, *self._measures)
        self._tables: list[Legs] = []
        self._spots: dict[Place, np.void] = {}
        self._lock = threading.Lock()

    def between(self, places: Iterable[Place]) -> Legs:
        """Return the legs between all these places, from a kept table if one has them all."""
        wanted = list(dict.fromkeys(places))
        with self._lock:
            for table in self._tables:
                if wanted[-1] in table.index and all(each in table.index for each in wanted):
                    return table.between(wanted)
            spots = self._snap(wanted)
            table = Legs(wanted, self._measure(self._graph, spots, spots))
            self._tables.append(table)
            while sum(each.values.nbytes for each in self._tables[:-1]) > KEPT_BYTES:
                del self._tables[0]
            return table

    def round_trips(self, homes: Sequence[Place], bases: Sequence[Place]) -> Floats:
        """Return the km and minutes from each base (column) to each home (row) and back."""
        with self._lock:
            ends = self._snap(list(bases)), self._snap(list(homes))
        network = Network(_reversed(self.network.stretches), self.network.fixed_points)
        backwards = dijkstra.graph_of(network, *self._measures)
        out, back = (
            self._measure(self._graph, *ends),
            self._measure(backwards, *map(_reversed, ends)),
        )
        return (out + back).swapaxes(0, 1)  # with only two searches a base

    def shape(self, legs: Iterable[Leg], tolerance_km: float) -> list[Floats]:
        """Return the roads that these legs drive along, each once, as latitudes and longitudes."""
        (used, partial), lines = self._trace(set(legs)), self.network.lines
        parts = [
            substring(lines[each], start, end, normalized=True)
            for each, start, end in sorted(partial)
            if start < end and not used[each]
        ]
        return self.network.outline([*lines[used > 0], *parts], tolerance_km)

    def traffic(self, legs: Iterable[Leg]) -> Array:
        """Return how many of these legs drive the whole of each stretch."""
        return self._trace(legs)[0]

    def _trace(self, legs: Iterable[Leg]) -> tuple[Array, set[tuple[int, float, float]]]:
        """Return how many legs drive the whole of each stretch, and the parts driven of others.

        A part is a stretch's number and two positions along it, from 0 to 1.
        """
        onward: dict[Place, list[Place]] = defaultdict(list)
        for origin, destination in legs:
            if origin != destination:
                onward[origin].append(destination)
        used, partial = np.zeros(len(self.network.stretches), np.int32), set()
        for origin, destinations in onward.items():
            source, targets = self._snap([origin]), self._snap(destinations)
            ends, search = (
                np.zeros((len(targets), 2), np.int64),
                dijkstra.new_search(self._graph, targets),
            )
            dijkstra.trace(self._graph, search, source, targets, used, ends)
            for target, (first, last) in zip(targets, ends, strict=True):
                partial |= _partly_driven(source[0], target, first, last)
        return used, partial

    def prepare(self, places: Iterable[Place]) -> None:
        """Snap many places to the roads at once, which is far quicker than one by one."""
        if new := [place for place in dict.fromkeys(places) if place not in self._spots]:
            spots = dijkstra.spots_of(self.network, self.network.snap(new), *self._measures)
            self._spots.update(zip(new, spots, strict=True))

    def _snap(self, places: list[Place]) -> Array:
        self.prepare(places)
        return np.array([self._spots[place] for place in places], dijkstra.SPOT)

    def _measure(self, graph: dijkstra.Graph, sources: Array, targets: Array) -> Floats:
        """Return the km and minutes from each source to each target, using every core."""
        values = np.zeros((len(sources), len(targets), 2))

        def fill(start: int) -> None:
            rows, search = slice(start, start + ROWS_PER_TASK), dijkstra.new_search(graph, targets)
            dijkstra.measure(graph, search, sources[rows], targets, self._column, values[rows])

        with ThreadPoolExecutor(os.cpu_count()) as cores:
            list(cores.map(fill, range(0, len(sources), ROWS_PER_TASK)))
        values[..., 1] *= self._slowdown
        return values


def _reversed(roads: Array) -> Array:
    """Return a copy of some stretches, or spots on them, with every one-way street turned round."""
    turned = roads.copy()
    turned["forward"], turned["backward"] = roads["backward"], roads["forward"]
    return turned


def _partly_driven(
    source: np.void, target: np.void, first: int, last: int
) -> set[tuple[int, float, float]]:
    """Return the parts of its first and last stretches that a path covers."""
    if last == dijkstra.DIRECT:
        low, high = sorted((source["along"], target["along"]))
        return {(source["stretch"], low, high)} if source["stretch"] == target["stretch"] else set()
    return {
        (spot["stretch"], 0.0, spot["along"])
        if junction == spot["tail"]
        else (spot["stretch"], spot["along"], 1.0)
        for spot, junction in ((source, first), (target, last))
    }
