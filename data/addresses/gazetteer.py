"""An index of streets, doors, localities and postcodes."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from data.addresses.columns import Rows
from data.addresses.doors import Doors
from data.addresses.extents import reach_km
from data.addresses.grid import LATITUDE
from data.addresses.localities import Localities
from data.addresses.names import readable
from data.addresses.streets import Streets
from data.addresses.survey import Survey
from data.geometry import Floats, flatten
from solver.model.places import Point

UNLISTED = 0.1
"""How often a street is missing from the data, where its neighbours are there."""
BEYOND_THE_MAP_KM = 2.0
CROWDED_HOMES = 3
"""The homes in a cell above which a farm that the data lacks becomes less likely there."""
TOWN_NAME_KM, NAMES_COMPARED = 10, 8


class Gazetteer:
    """All that the geocoder looks things up in: the survey, its localities, streets and doors.

    It is built from public data alone, and keeps nothing of the addresses that it is asked about.
    `reach_of` has the radius in km of the map's larger places, by their points.
    """

    def __init__(self, survey: Survey, reach_of: Mapping[Point, float]) -> None:
        self.survey, self.localities = survey, Localities(survey, reach_of)
        self.streets, self.doors = Streets(survey), Doors(survey)
        self.unlisted: Floats = UNLISTED + survey.unnamed
        """For each cell, the chance that a home's street is not in the data."""
        self.named_homes = 1 + float(survey.homes @ (1 - survey.unnamed))
        self.unlisted_farm: Floats = self.unlisted * np.minimum(1, CROWDED_HOMES / survey.homes)
        self.blur_km: Floats = np.where(
            survey.is_mapped, 0, BEYOND_THE_MAP_KM + reach_km(survey.postcodes)
        )
        """The uncertainty to add for each cell: beyond the map, one cell holds a whole town."""

    def town_of(self, cell: int, concelho: str) -> tuple[str, str]:
        """Return the names of the town and the concelho that a cell is in.

        Where there is no register, the `concelho` that the address gave is believed.
        """
        survey, row = self.survey, self._named_cells[0][cell]
        if not survey.is_surveyed[cell]:
            return self.town_near(survey.grid.point(cell), concelho)
        if row >= 0:
            name, own = readable(survey.locality[row]), survey.concelho[row]
        else:
            name, own = self.town_near(survey.grid.point(cell))
        return name, own or concelho

    def town_near(self, point: Point, concelho: str = "") -> tuple[str, str]:
        """Return the names of the town and the concelho of the door or place nearest a point.

        If the nearest thing is a point of the postcode table, the likeliest row nearby is taken
        instead. Given a `concelho`, the table's points in other concelhos are passed over.
        """
        survey, (_, rows, tree) = self.survey, self._named_cells
        flat = flatten(point, LATITUDE)
        km, nearest = tree.query(flat, NAMES_COMPARED, distance_upper_bound=TOWN_NAME_KM)
        km, near = km[nearest < len(rows)], rows[nearest[nearest < len(rows)]]
        if concelho:
            inside = survey.concelho.codes[near] == survey.concelho.code_of[concelho]
            inside |= ~survey.is_national[near]
            km, near = km[inside], near[inside]
        if not len(near):
            return "", concelho
        row = near[0]
        if survey.is_national[row]:
            postcodes = np.where(
                survey.is_national[near], survey.postcodes[survey.cell_of[near]], 1
            )
            reach = reach_km(postcodes)
            row = near[(postcodes / reach**2 / (1 + (km / reach) ** 4)).argmax()]
        return readable(survey.locality[row]), survey.concelho[row] or concelho

    @cached_property
    def _named_cells(self) -> tuple[Rows, Rows, KDTree]:
        """The row that names each cell (or -1), those rows alone, and a tree of their cells.

        The region's own rows are preferred, and then the locality with the most postcodes.
        """
        survey = self.survey
        is_vague = survey.is_national & survey.is_surveyed[survey.cell_of]
        rows = np.flatnonzero(survey.locality.is_filled & ~is_vague)
        national = rows[survey.is_national[rows]]
        sizes = np.bincount(survey.locality.codes[national], minlength=len(survey.locality.values))
        by_size = national[np.argsort(sizes[survey.locality.codes[national]], kind="stable")]
        row_of = np.full(survey.grid.size, -1)
        for each in (by_size, rows[~survey.is_national[rows]]):  # the last written stays
            row_of[survey.cell_of[each]] = each
        flat = flatten(survey.grid.points[row_of >= 0], LATITUDE)
        return row_of, row_of[row_of >= 0], KDTree(flat, balanced_tree=False)
