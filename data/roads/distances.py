"""Road distances between points, and the shapes of the roads between them."""

import threading
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import Literal
from weakref import WeakKeyDictionary

import numpy as np

from data.geometry import Floats
from data.roads import labels
from data.roads.drawing import lines_of
from data.roads.hierarchy import Hierarchy, hierarchy_of
from data.roads.network import Network
from solver.compiled import Array
from solver.model.places import Legs, Place

FEWEST_KEPT = 200  # a table of fewer places takes about a millisecond to make again
KEPT_BYTES = 600 * 2**20

Leg = tuple[Place, Place]

_hierarchies: WeakKeyDictionary[Network, dict[str, Hierarchy]] = WeakKeyDictionary()
_contracting = threading.Lock()


def _shared_hierarchy(network: Network, cost: str, other: str) -> Hierarchy:
    """Return a network's hierarchy, which is made once and lasts as long as the network."""
    with _contracting:
        made = _hierarchies.setdefault(network, {})
        if cost not in made:
            made[cost] = hierarchy_of(network, cost, other)
        return made[cost]


class RoadDistances:
    """The km, minutes and shapes of the paths between places on one road network.

    It measures on demand. It keeps each place's hub labels, from which a small table costs next to
    nothing, and the large tables too.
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
        self._graph = _shared_hierarchy(network, *self._measures)
        self._search, self._labels = labels.new_search(self._graph), labels.no_labels()
        self._numbers: dict[Place, int] = {}
        self._tables: list[Legs] = []
        self._lock = threading.Lock()

    def between(self, places: Iterable[Place]) -> Legs:
        """Return the legs between all these places, from a kept table if one has them all."""
        wanted = list(dict.fromkeys(places))
        is_large = len(wanted) >= FEWEST_KEPT
        with self._lock:
            for table in self._tables if is_large else ():
                if wanted[-1] in table.index and all(each in table.index for each in wanted):
                    return table.between(wanted)
            spots = self._spots(wanted)
            table = Legs(wanted, self._measure(spots, spots))
            if is_large:
                self._tables.append(table)
                while sum(each.values.nbytes for each in self._tables[:-1]) > KEPT_BYTES:
                    del self._tables[0]
            return table

    def round_trips(self, homes: Sequence[Place], bases: Sequence[Place]) -> Floats:
        """Return the km and minutes from each base (column) to each home (row) and back."""
        with self._lock:
            rows, columns = self._spots(homes), self._spots(bases)
            return self._measure(rows, columns) + self._measure(columns, rows).swapaxes(0, 1)

    def shape(self, legs: Iterable[Leg], tolerance_km: float) -> list[Floats]:
        """Return the roads that these legs drive along, each once, as latitudes and longitudes."""
        paths = list(self._paths(sorted(set(legs))))
        return lines_of(self.network, np.concatenate(paths), tolerance_km) if paths else []

    def traffic(self, legs: Iterable[Leg]) -> Array:
        """Return how many of these legs drive the whole of each stretch."""
        times, used = Counter(legs), np.zeros(len(self.network.stretches), np.int32)
        for path, count in zip(self._paths(list(times)), times.values(), strict=True):
            used[labels.stretches_of(path)[abs(path[:, 1] - path[:, 0]) == 1]] += count
        return used

    def prepare(self, places: Iterable[Place]) -> None:
        """Snap and label many places at once, which is far quicker than one by one."""
        wanted = list(places)
        with self._lock:
            self._spots(wanted)

    def _paths(self, legs: Sequence[Leg]) -> Iterator[Floats]:
        """Yield each leg's path, as the pieces of stretches that it drives."""
        with self._lock:
            ends = self._spots(list(chain.from_iterable(legs))).reshape(-1, 2).tolist()
        for source, target in ends:
            with self._lock:
                count = labels.trace(self._graph, self._search, self._labels, source, target)
                path = self._search.pieces[:count].copy()
            yield path

    def _spots(self, places: Sequence[Place]) -> Array:
        """Return each place's number among the labels, adding the new. The lock must be held."""
        numbers = self._numbers
        if new := list(dict.fromkeys(each for each in places if each not in numbers)):
            known = len(numbers)
            spots = labels.spots_of(self.network, self.network.snap(new), *self._measures)
            self._labels = labels.extended(self._graph, self._search, self._labels, known, spots)
            numbers.update(zip(new, range(known, known + len(new)), strict=True))
        return np.array([numbers[each] for each in places], np.int64)

    def _measure(self, sources: Array, targets: Array) -> Floats:
        """Return the km and minutes from each source to each target. The lock must be held."""
        values = np.empty((len(sources), len(targets), 2))
        labels.measure(self._labels, self._search.reached, sources, targets, self._column, values)
        values[..., 1] *= self._slowdown
        return values
