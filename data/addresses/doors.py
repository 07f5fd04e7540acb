"""The position of a door number along a street, or of a kilometre along a road."""

import re
from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from data.addresses.columns import Rows
from data.addresses.parsing import door_key
from data.addresses.survey import Survey
from data.geometry import Floats, flatten, km_from
from solver.model.places import Point

# How often a typed door is a listed one, lies between listed ones, or says nothing.
LISTED, BETWEEN, ANYWHERE = 0.7, 0.27, 0.03
UNNUMBERED = 0.08
"""The weight of a row with no number, on a street where other rows have one."""
OTHER_SIDE = 6
"""The gap added between an odd and an even number: a street's sides can be far out of step."""
LONG_STREET_KM, SAME_STREET_KM = 1.0, 0.4
FROM_THE_CENTRE, BY_THE_METRE, METRES_A_NUMBER = 0.85, 0.7, 5
MILESTONE_REACH_KM = 15


class Doors:
    """The survey's door numbers and milestones, which say where on a street an address is.

    The weights that it returns say how much likelier than usual a number is at each row.
    """

    def __init__(self, survey: Survey) -> None:
        self._survey = survey
        self._keys = survey.number.mapped(list(map(door_key, survey.number.values)))
        stones = [re.fullmatch(r"km ?(\d{1,3}(?:\.\d+)?)", e.lower()) for e in survey.number.values]
        self._km = np.array([float(each[1]) if each else np.nan for each in stones])
        self._digits = np.where(np.isnan(self._km), list(map(_digits, survey.number.values)), 0)

    def are_listed(self, rows: Rows, door: str) -> NDArray[np.bool_]:
        """Whether each of these rows has exactly this door number."""
        return np.asarray(self._keys.codes[rows] == self._keys.code_of.get(door_key(door), -1))

    def weights(self, rows: Rows, door: str, centre: Callable[[], Point]) -> Floats:
        """Weigh a street's rows by how well each fits a typed door number.

        The door itself weighs most, then the numbers close to it. If no row has a number, the
        distance along the street is used, and `centre` is called for the town's centre.
        """
        wanted, digits = _digits(door), self._digits[self._survey.number.codes[rows]]
        if not wanted:
            return np.ones(len(rows))
        if not digits.any():
            return self._by_length(rows, wanted, centre)
        usual = 0.2 / (wanted + 10)  # the share of all doors that have this number
        width = 8 + wanted / 10
        gap = np.abs(digits - wanted) + OTHER_SIDE * ((digits - wanted) % 2)
        near = 0.5 / width / np.square(1 + gap / width)
        weights = ANYWHERE + (LISTED * self.are_listed(rows, door) + BETWEEN * near) / usual
        return np.asarray(np.where(digits > 0, weights, UNNUMBERED))

    def at_km(self, rows: Rows, km: float) -> Floats:
        """Weigh a road's rows by how well each fits a typed kilometre, going by its milestones.

        A bend makes the straight way from a milestone shorter than the road, and that is allowed
        for.
        """
        points, weights = self._survey.points[rows], np.ones(len(rows))
        gaps = np.abs(self._km[self._survey.number.codes[rows]] - km)
        nearest = np.argsort(gaps)[:3]
        for stone in nearest[gaps[nearest] <= MILESTONE_REACH_KM].tolist():
            straight = km_from(self._survey.point(rows[stone]), points)
            miss = (straight - 0.9 * gaps[stone]) / (0.3 + 0.1 * gaps[stone])
            weights *= 0.1 + 10 * np.exp(-np.square(miss))
        return weights

    def _by_length(self, rows: Rows, door: int, centre: Callable[[], Point]) -> Floats:
        """Weigh the rows of long streets with no listed numbers by their distance from each end.

        Cities number doors by the metre, or in order, mostly from the end nearer the centre.
        """
        points, weights = self._survey.points[rows], np.ones(len(rows))
        for street in _long_streets(points):
            own = points[street]
            far = own[km_from(centre(), own).argmax()]
            start = own[km_from(far, own).argmax()]
            ends = (start, FROM_THE_CENTRE), (far, 1 - FROM_THE_CENTRE)
            fit = sum(chance * _fit(km_from(end, own), door / 1000) for end, chance in ends)
            weights[street] = 0.1 + 0.9 * fit / (np.mean(fit) + 0.01)
        return weights


def _fit(km: Floats, by_the_metre: float) -> Floats:
    """Return how well each distance from a street's start fits a door.

    `by_the_metre` is the km at which the door would be, if its number counted metres.
    """

    def bell(middle: float, width: float) -> Floats:
        return np.asarray(np.exp(-np.square((km - middle) / width)) / width)

    in_order = METRES_A_NUMBER * by_the_metre
    metric = bell(by_the_metre, 0.2 + 0.2 * by_the_metre)
    return BY_THE_METRE * metric + (1 - BY_THE_METRE) * bell(in_order, 0.2 + in_order / 2)


def _long_streets(points: Floats) -> Iterator[Rows]:
    """Group nearby points into streets, and yield the positions of each long street's points."""
    flat = flatten(points, points[0, 0])
    if np.hypot(*np.ptp(flat, axis=0)) < LONG_STREET_KM:
        return
    pairs = KDTree(flat).query_pairs(SAME_STREET_KM, output_type="ndarray")
    links = coo_array((np.ones(len(pairs)), pairs.T), shape=(len(flat),) * 2)
    count, street_of = connected_components(links, directed=False)
    for street in (np.flatnonzero(street_of == each) for each in range(count)):
        if np.hypot(*np.ptp(flat[street], axis=0)) >= LONG_STREET_KM:
            yield street


def _digits(number: str) -> int:
    """Return the first number in a door's text, or 0 if it has none: `12-A` gives 12."""
    found = re.search(r"[0-9]{1,5}", number)
    return int(found[0]) if found else 0
