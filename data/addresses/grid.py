"""A grid of small cells over the land where people may live, and zones of those cells."""

import math
from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

import numpy as np
import pandas as pd

from data.addresses.columns import NO_ROWS, Rows, spans
from data.geometry import KM_PER_DEGREE, Floats, flatten
from solver.model.places import Point

CELL_KM, BLOCK_KM = 0.2, 8.0
LATITUDE = 39.0
"""The latitude at which cells are square. They are near enough so in the rest of the country."""
_ROW = 2**20
"""The difference between the numbers of a square and of the one north of it."""
_TWO_STEPS = np.add.outer(np.arange(-2, 3) * _ROW, np.arange(-2, 3)).ravel()


class Zone(NamedTuple):
    """A part of the grid: distinct cells in rising order, and a value for each."""

    cells: Rows = NO_ROWS
    values: Floats = np.zeros(0)

    def times(self, factor: float) -> "Zone":
        return Zone(self.cells, self.values * factor)

    def value(self, cell: int) -> float:
        """Return one cell's value, or 0 if it is outside the zone."""
        at = self.cells.searchsorted(cell)
        return self.values.item(at) if at < len(self.cells) and self.cells[at] == cell else 0.0

    def at(self, cells: Rows, elsewhere: float = 0.0) -> Floats:
        """Return the values of these cells, with `elsewhere` for those outside the zone."""
        if not len(self.cells):
            return np.full(len(cells), elsewhere, float)
        found = np.minimum(self.cells.searchsorted(cells), len(self.cells) - 1)
        return np.where(self.cells[found] == cells, self.values[found], elsewhere)


class Grid:
    """The squares of side `CELL_KM` that hold at least one of some points.

    `cell_of` has the cell of each point given, and `points` the mean point of each cell.
    """

    def __init__(self, points: Floats) -> None:
        self.cell_of, self._keys = pd.factorize(_squares(points, CELL_KM), sort=True)
        self.size = len(self._keys)
        counts = np.bincount(self.cell_of)
        self._lat, self._lon = (self.total(each) / counts for each in points.T)
        self.points: Floats = np.column_stack([self._lat, self._lon])

    def point(self, cell: int) -> Point:
        return self._lat.item(cell), self._lon.item(cell)

    def total(self, of_each_point: Floats) -> Floats:
        """Add up a value for each point into a total for each cell."""
        return np.asarray(np.bincount(self.cell_of, of_each_point, self.size), float)

    def gathered(self, rows: Rows, weights: Floats | None = None) -> Zone:
        """Return the cells of these points, each with their count or the sum of their weights."""
        cells, (positions,) = union([self.cell_of[rows]])
        return Zone(cells, np.bincount(positions, weights).astype(float))

    @cached_property
    def block_of(self) -> Rows:
        """Each cell's block: a larger square, within which street names are compared."""
        return np.asarray(pd.factorize(_squares(self.points, BLOCK_KM))[0])

    def squared_km(self, centre: Point, cells: Rows) -> Floats:
        north, east = self._lat[cells] - centre[0], self._lon[cells] - centre[1]
        shrink = math.cos(math.radians(centre[0]))
        return np.asarray(KM_PER_DEGREE**2 * (north * north + shrink**2 * east * east))

    def around(self, centre: Point, reach_km: float, fringe: tuple[float, float] = (0, 0)) -> Zone:
        """Return a round zone: 1 at the centre, a half at `reach_km`, and fading fast beyond.

        A `fringe` is a longer reach in km and a lower value, for a faint zone around the first.
        """
        steps = math.ceil((2 * max(reach_km, fringe[0]) + 2) / CELL_KM)
        rows = _squares(np.array([centre]), CELL_KM) + _ROW * np.arange(-steps, steps + 1)
        cells = spans(self._keys.searchsorted(rows - steps), self._keys.searchsorted(rows + steps))
        fourth = np.square(self.squared_km(centre, cells))
        values = 1 / (1 + fourth / reach_km**4)
        if fringe[0]:
            values = np.maximum(values, fringe[1] / (1 + fourth / fringe[0] ** 4))
        return Zone(cells, values)

    def beside(self, cells: Rows) -> Zone:
        """Return the zone within two cells of these, with the value 1."""
        wanted = np.add.outer(self._keys[cells], _TWO_STEPS).ravel()
        at = np.minimum(self._keys.searchsorted(wanted), self.size - 1)
        found, _ = union([at[self._keys[at] == wanted]])
        return Zone(found, np.ones(len(found)))


def merged(zones: Sequence[Zone], by: np.ufunc = np.add) -> Zone:
    """Join zones into one. Where they overlap, their values are added, or combined with `by`."""
    if len(zones := [each for each in zones if len(each.cells)]) < 2:
        return zones[0] if zones else Zone()
    cells, positions = union([zone.cells for zone in zones])
    values = np.zeros(len(cells))
    for zone, at in zip(zones, positions, strict=True):
        values[at] = by(values[at], zone.values)
    return Zone(cells, values)


def union(parts: Sequence[Rows]) -> tuple[Rows, list[Rows]]:
    """Return the cells that are in any part, and the positions of each part's cells among them."""
    every = np.concatenate([NO_ROWS, *parts])
    if not len(every):
        return NO_ROWS, list(parts)
    # Cells are numbered from south to north, so a short table spans them, and nothing is sorted.
    first = every.min()
    every -= first
    is_in = np.zeros(every.max() + 1, bool)
    is_in[every] = True
    (found,), position = is_in.nonzero(), np.empty(len(is_in), np.int64)
    position[found] = np.arange(len(found))
    at, ends = position[every], list(accumulate(map(len, parts)))
    return found + first, [at[start:end] for start, end in zip([0, *ends], ends, strict=False)]


def _squares(points: Floats, side_km: float) -> Rows:
    """Return the number of the square that each point is in. Numbers rise from south to north."""
    north, east = np.floor(flatten(points, LATITUDE) / side_km).astype(np.int64).T
    return np.asarray(north * _ROW + east)
