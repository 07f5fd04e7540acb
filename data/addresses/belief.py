"""The probability that a home lies in each cell, given some clues from its address.

It yields the best spot, how far off that may be, and the rival spots.
"""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from data.addresses.clues import Clue
from data.addresses.columns import Rows
from data.addresses.gazetteer import Gazetteer
from data.addresses.grid import Zone, union
from data.geometry import Floats, flatten
from solver.model.places import Point

CONFIDENCE = 0.9
ANYWHERE_KM = 100.0
CLOSE_KM, NEAR_KM, ANOTHER_PLACE_KM = 0.2, 0.8, 1.5
MOST_COMPARED = 64
LEAST_RIVAL = 0.003
USUALLY_UNLISTED = 0.3
"""A typical cell's `Clue.unlisted`, used for the cells that are not kept one by one."""
LEFT_OUT = 0.02
"""The most probability that may be lost by dropping the least likely cells."""


class Belief:
    """A probability distribution of one home over the grid's cells.

    By Bayes' rule, a cell's weight is its homes times the chance of each clue there. Given an
    `earlier` belief, the new clues are added to its own. Only the cells that a clue names, or that
    were likely before, are kept. All the others are one lump.

    `likely` has the probability of each cell that matters, and `total` the weight of all the land.
    """

    def __init__(
        self, gazetteer: Gazetteer, clues: Sequence[Clue], earlier: "Belief | None" = None
    ) -> None:
        survey = gazetteer.survey
        self._grid, self._blur_km = survey.grid, gazetteer.blur_km
        self.clues: tuple[Clue, ...] = (*clues, *(earlier.clues if earlier else ()))
        parts = [zone.cells for clue in clues for zone in clue.named]
        cells, positions = union([*parts, earlier.likely.cells] if earlier else parts)
        homes = survey.homes[cells]
        fit = earlier.fit(cells) if earlier else np.ones(len(cells))
        lump = (earlier.total if earlier else survey.all_homes) - (homes * fit).sum()
        at = iter(positions)
        for clue in clues:
            chance = clue.otherwise(cells)
            for zone in clue.named:
                chance[next(at)] += zone.values
            fit *= chance
        self._fit, self.best_fit = Zone(cells, fit), float(fit.max(initial=0))
        self._fit_elsewhere = math.prod(
            each.unknown * (1 if each.unlisted is None else USUALLY_UNLISTED) for each in clues
        )
        mass = homes * fit
        self.total: float = mass.sum() + self._fit_elsewhere * max(0, lump)
        kept = mass > LEFT_OUT * mass.sum() / max(1, len(cells))
        self.likely: Zone = Zone(cells[kept], mass[kept] / self.total)

    def fit(self, cells: Rows) -> Floats:
        """Return the chance that a home in each of these cells would give all the clues.

        It is only right for a belief that was made without an `earlier` one.
        """
        return self._fit.at(cells, self._fit_elsewhere)

    @cached_property
    def around(self) -> list[Clue]:
        """The clues that give the surroundings: the postcode and the towns, but no street."""
        return [each for each in self.clues if each.kind != "street"]

    def is_allowed(self, cell: int) -> bool:
        """Whether the address's postcode, or one of its towns, covers this cell."""
        return any(each.holds_at(cell) for each in self.around)

    @cached_property
    def best(self) -> int:
        """The cell with the most probability in it and close to it."""
        return self._best_of(self.likely)

    @cached_property
    def centre(self) -> Point:
        """The weighted mean point of the likeliest cells, or (0, 0) if there are none."""
        cells, chances = self.likely
        if not len(cells):
            return 0, 0
        top = chances > chances.max() / 20
        lat, lon = chances[top] @ self._grid.points[cells[top]] / chances[top].sum()
        return lat, lon

    def places(self) -> Iterator[int]:
        """Yield the cells of distinct places where the home may be, the likeliest first.

        Each is more than `ANOTHER_PLACE_KM` from those before it.
        """
        left = self.likely
        while left.values.sum() > LEAST_RIVAL * self.likely.values.sum():
            yield (cell := self._best_of(left))
            far = self._grid.squared_km(self._grid.point(cell), left.cells) > ANOTHER_PLACE_KM**2
            left = Zone(left.cells[far], left.values[far])

    def uncertainty_km(self, point: Point) -> float:
        """Return the distance from a point within which the home lies, with `CONFIDENCE`."""
        cells, chances = self.likely
        km = np.sqrt(self._grid.squared_km(point, cells)) + self._blur_km[cells]
        within = np.bincount((10 * np.minimum(km, ANYWHERE_KM)).astype(int), chances).cumsum()
        if within[-1] < CONFIDENCE:
            return ANYWHERE_KM
        return min(ANYWHERE_KM, (int(within.searchsorted(CONFIDENCE)) + 2) / 10)

    def _best_of(self, zone: Zone) -> int:
        """Return the zone's cell that has the most weight close to it."""
        cells, chances = zone
        if len(cells) > MOST_COMPARED:
            top = chances.argpartition(-MOST_COMPARED)[-MOST_COMPARED:]
            cells, chances = cells[top], chances[top]
        north, east = flatten(self._grid.points[cells], self._grid.points[cells[0], 0]).T
        squared = np.square(north[:, None] - north) + np.square(east[:, None] - east)
        closeness = 1 / (1 + squared / CLOSE_KM**2) + 1 / (1 + np.square(squared / NEAR_KM**2))
        return int(cells[(closeness @ chances).argmax()])
