"""Facilities, carriers, and how far places are from each other."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

Point = tuple[float, float]
"""Latitude and longitude."""

Place = str | Point
"""A name in a distance matrix, or a point on a map."""


NEARLY_ALL = 0.9


@dataclass(frozen=True)
class Facility:
    """A destination, or a base where vehicles are kept."""

    id: str
    name: str
    place: Place
    municipality: str = ""


@dataclass(frozen=True)
class Carrier:
    """Who drives, and from where. An `assumed` one stands in for a station that is not known."""

    id: str
    name: str
    place: Place
    assumed: bool = False


Base = Facility | Carrier


class Legs:
    """Directed km and minutes between some places; infinite where there is no road."""

    def __init__(self, places: Iterable[Place], values: NDArray[np.float64]) -> None:
        """`values[i, j]` holds the km and the minutes from place i to place j."""
        self.index = {place: number for number, place in enumerate(places)}
        self.values = values

    def km(self, origin: Place, destination: Place) -> float:
        return float(self.values.item(self.index[origin], self.index[destination], 0))

    def minutes(self, origin: Place, destination: Place) -> float:
        return float(self.values.item(self.index[origin], self.index[destination], 1))

    def between(self, places: Iterable[Place]) -> "Legs":
        """The legs among at least these places."""
        wanted = list(dict.fromkeys(places))
        rows = [self.index[place] for place in wanted]
        if len(rows) > NEARLY_ALL * len(self.index):  # a copy would double the memory
            return self
        return Legs(wanted, self.values[np.ix_(rows, rows)])

    def slowed(self, margin: float) -> "Legs":
        """The same roads, with a share added to every driving time."""
        return Legs(self.index, self.values * (1, 1 + margin)) if margin else self


class Distances(Protocol):
    """A source of legs. It is asked for one piece at a time, never for everyone."""

    def between(self, places: Iterable[Place]) -> Legs: ...
