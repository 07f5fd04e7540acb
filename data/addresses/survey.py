"""One table of doors, streets, places and postcodes, with the homes that each row stands for."""

from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.spatial import KDTree

from data.addresses.columns import Column, Groups, Rows
from data.addresses.grid import LATITUDE, Grid, Zone
from data.addresses.spots import TEXT, Spots, together
from data.geometry import Floats, flatten
from solver.model.places import Point

NEIGHBOUR_KM, MAP_EDGE_KM = 2.5, 5.0
ON_A_STREET, ON_A_COUNTRY_ROAD = 2.0, 0.2
"""The homes that one point of the map stands for, on a street and on a country road."""
LEFT_OVER, LEFT_OVER_IF_NAMED = 0.05, 0.5
"""The share of a map point's homes that still counts where a register lists the doors.

It is larger for a named street, which the register may lack.
"""
AT_A_POSTCODE = 5.0
"""The homes assumed at a lone postcode's point, as the map may lack a village's streets."""
BEYOND_THE_MAP = 0.05
"""The weight of all the rest of the country, as a share of the region's homes."""


class Survey:
    """All the known points of a region as rows on a grid, with an estimate of where people live.

    The region's own rows come first, then a row for each postcode in the country (`is_national`).
    `lanes` and `roads` are points of residential streets and of the others, named or not. They show
    where people live when no register does.

    `row_homes` has the homes that each row stands for. `homes`, `doors` and `postcodes` are counts
    for each cell. A cell `is_surveyed` if a register's doors are in it or near it, and `is_mapped`
    if anything but the postcode table is.
    """

    def __init__(self, spots: Spots, national: Spots, lanes: Floats, roads: Floats) -> None:
        rows = together(spots, national.assign(street=""))
        self.points: Floats = rows[["lat", "lon"]].to_numpy(float)
        self.grid = Grid(np.concatenate([self.points, lanes, roads]))
        self.cell_of = self.grid.cell_of[: len(rows)]
        self.street, self.number, named, concelho, self.postcode = (
            Column.of(rows[name]) for name in TEXT
        )
        self.is_national = np.arange(len(rows)) >= len(spots)
        is_labelled = self.postcode.is_filled | (self.street.is_filled & named.is_filled)
        self.is_door = is_labelled & ~self.is_national
        """Whether each row is a home that tells its town. Any other door counts as its street."""
        self.is_place = ~(self.is_door | self.is_national | self.street.is_filled)
        # A register names the postal town, and only the postcode tells the hamlet or the concelho.
        self.locality = self._by_postcode(named, prefer_own=False)
        self.concelho = self._by_postcode(concelho, prefer_own=True)
        towns = Column.of(pd.concat([spots["locality"], national["street"]]))
        self.town = self._by_postcode(towns, prefer_own=True)
        self.prefix = self.postcode.mapped([code[:4] for code in self.postcode.values])

        self.doors, self.postcodes = self._count(self.is_door), self._count(self.is_national)
        self._donor = self._nearest(self.doors > 0, NEIGHBOUR_KM)
        is_registered = self._count(self.is_door & named.is_filled) > 0
        self.is_surveyed = np.append(is_registered, False)[self._donor]
        self.is_mapped = (
            self._nearest(np.bincount(self.grid.cell_of) > self.postcodes, MAP_EDGE_KM) >= 0
        )
        self.row_homes, self.homes = self._homes(len(lanes), len(roads))
        self.all_homes = float(self.homes.sum())
        known = self._count(self.row_homes * self.street.is_filled) / self.homes
        # Without a register, a named street is there twice: by its name, and as a lane.
        self.unnamed: Floats = np.maximum(0, 1 - known * np.where(self.is_surveyed, 1, 2))
        """The share of each cell's homes whose street has no known name."""

    def point(self, row: int) -> Point:
        return self.points.item(row, 0), self.points.item(row, 1)

    def share(self, rows: Rows, weights: Floats | float = 1.0) -> Zone:
        """Return the part of each cell's homes that these rows make up."""
        cells, homes = self.grid.gathered(rows, weights * self.row_homes[rows])
        return Zone(cells, homes / self.homes[cells])

    def land_of(self, doors: Rows) -> Zone:
        """Return the part of each cell's doors that these doors make up.

        A cell with no doors takes the value of the nearest that has some.
        """
        cells, counts = self.grid.gathered(doors)
        shares = np.repeat(counts / self.doors[cells], self._followers.sizes(cells + 1))
        land = self._followers.of(cells + 1)
        order = land.argsort()
        return Zone(land[order], shares[order])

    def homes_in(self, zone: Zone) -> float:
        """Return the homes in a zone, with each cell's weighed by its value."""
        return float((self.homes[zone.cells] * zone.values).sum())

    @cached_property
    def is_named_nearby(self) -> NDArray[np.bool_]:
        """Whether each cell has doors or a mapped place near it, to confirm the national table."""
        near_a_place = self._nearest(self._count(self.is_place) > 0, NEIGHBOUR_KM) >= 0
        return near_a_place | (self._donor >= 0)

    @cached_property
    def _followers(self) -> Groups:
        """The cells grouped by their nearest cell with doors, under that cell's number plus 1."""
        return Groups(self._donor + 1, self.grid.size + 1)

    def _count(self, of_each_row: NDArray[np.bool_] | Floats) -> Floats:
        """Add up a value for each row into a total for each cell."""
        return np.asarray(np.bincount(self.cell_of, of_each_row, self.grid.size), float)

    def _by_postcode(self, column: Column, *, prefer_own: bool) -> Column:
        """Return a column in which each door has the national table's value for its postcode.

        With `prefer_own`, a door that has a value keeps it.
        """
        listed = np.flatnonzero(self.is_national & column.is_filled & self.postcode.is_filled)
        of_code = np.full(len(self.postcode.values), -1)
        of_code[self.postcode.codes[listed]] = column.codes[listed]
        found = of_code[self.postcode.codes]
        takes = self.is_door & (found >= 0) & ~(prefer_own & column.is_filled)
        return Column(np.where(takes, found, column.codes), column.values)

    def _nearest(self, wanted: NDArray[np.bool_], within_km: float) -> Rows:
        """Return, for each cell, the nearest of the wanted cells, or -1 if none is near."""
        cells, nearest = np.flatnonzero(wanted), np.where(wanted, np.arange(len(wanted)), -1)
        if len(cells):
            flat = flatten(self.grid.points, LATITUDE)
            tree = KDTree(flat[cells], balanced_tree=False)
            _, found = tree.query(flat[~wanted], distance_upper_bound=within_km)
            nearest[~wanted] = np.append(cells, -1)[found]
        return nearest

    def _homes(self, lanes: int, roads: int) -> tuple[Floats, Floats]:
        """Estimate the homes that each row stands for, and the homes in each cell."""
        is_numbered = np.array([each[-1:].isdigit() for each in self.street.values], bool)
        is_rural = np.concatenate([is_numbered[self.street.codes], [False] * lanes, [True] * roads])
        homes = np.where(is_rural, ON_A_COUNTRY_ROAD, ON_A_STREET)
        is_named = np.append(self.street.is_filled, np.zeros(lanes + roads, bool))
        left_over = np.where(is_named, LEFT_OVER_IF_NAMED, LEFT_OVER)
        homes *= np.where(self.is_surveyed[self.grid.cell_of], left_over, 1)
        rows, postcodes = homes[: len(self.points)], int(self.is_national.sum())
        rows[self.is_door], rows[self.is_national] = 1, 0
        rows[self.is_national] = BEYOND_THE_MAP * homes.sum() / max(postcodes, 1) or 1
        guessed = self.is_national & (self.is_mapped & ~self.is_surveyed)[self.cell_of]
        rows[guessed] = AT_A_POSTCODE / np.sqrt(self.postcodes[self.cell_of[guessed]])
        return rows, self.grid.total(homes)
