"""Facilities, carriers, and how far places are from each other."""

import copy
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from solver.model.errors import InputError
from solver.model.messages import msg

Point = tuple[float, float]
"""Latitude and longitude."""

Place = str | Point
"""A name in a distance matrix, or a point on a map."""


NEARLY_ALL = 0.9  # the share of the places above which `Legs.between` makes no copy


@dataclass(frozen=True)
class Facility:
    """A hospital or clinic that patients go to, or a base where vehicles are kept."""

    id: str
    name: str
    place: Place
    municipality: str = ""


@dataclass(frozen=True)
class Carrier:
    """An organisation that drives patients, and the station that it starts from.

    An `assumed` one stands in for a station that is not known.
    """

    id: str
    name: str
    place: Place
    assumed: bool = False


Base = Facility | Carrier


class Legs:
    """Directed km and minutes between some places; infinite where there is no road."""

    def __init__(self, places: Iterable[Place], values: NDArray[np.float64]) -> None:
        """Store the legs: `values[i, j]` holds the km and the minutes from place i to place j."""
        places = list(places)
        self.index = {place: number for number, place in enumerate(places)}
        if len(self.index) < len(places):
            twice = next(each for at, each in enumerate(places) if self.index[each] != at)
            raise InputError(
                msg("The legs name “{place}” twice. Name each place once.", place=str(twice))
            )
        self.values = _checked(values, len(places))

    def km(self, origin: Place, destination: Place) -> float:
        return float(self.values.item(self.index[origin], self.index[destination], 0))

    def minutes(self, origin: Place, destination: Place) -> float:
        return float(self.values.item(self.index[origin], self.index[destination], 1))

    def leg(self, origin: Place, destination: Place) -> tuple[float, float]:
        """Return the km and the minutes from one place to another."""
        row, column, value = self.index[origin], self.index[destination], self.values.item
        return value(row, column, 0), value(row, column, 1)

    def between(self, places: Iterable[Place]) -> "Legs":
        """Return the legs among these places, and perhaps among others too."""
        wanted = list(dict.fromkeys(places))
        for place in wanted:
            if place not in self.index:
                raise InputError(
                    msg(
                        "There are no legs to or from “{place}”. Add it to their places.",
                        place=str(place),
                    )
                )
        rows = [self.index[place] for place in wanted]
        if len(rows) > NEARLY_ALL * len(self.index):  # a copy would double the memory
            return self
        part = copy.copy(self)  # what was checked once need not be again
        part.index = {place: number for number, place in enumerate(wanted)}
        part.values = self.values[np.array(rows, int)[:, None], rows]
        return part

    def slowed(self, margin: float) -> "Legs":
        """Return the same legs with a share added to every driving time."""
        return Legs(self.index, self.values * (1, 1 + margin)) if margin else self


def _checked(values: NDArray[np.float64], count: int) -> NDArray[np.float64]:
    """Return the legs' values as floats, refusing a wrong shape, a negative or a non-number."""
    try:
        values = np.asarray(values, np.float64)
    except (TypeError, ValueError):
        values = np.full((count, count, 2), np.nan)
    if values.shape != (count, count, 2):
        raise InputError(
            msg(
                "The legs have the shape {shape}. For {count} places give ({count}, {count}, 2): "
                "from, to, and km then minutes.",
                shape=str(values.shape),
                count=str(count),
            )
        )
    if not values.min(initial=0.0) >= 0:
        raise InputError(
            msg(
                "Give each leg's km and minutes as numbers of 0 or more, or as infinity where "
                "there is no road."
            )
        )
    return values


class Distances(Protocol):
    """A source of legs, such as a road network or a matrix.

    It is asked for one piece at a time, never for everyone.
    """

    def between(self, places: Iterable[Place]) -> Legs: ...
