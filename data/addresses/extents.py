"""The land that a town or a hamlet covers, from its doors, postcodes or point on the map."""

from collections.abc import Iterator, Mapping

import numpy as np

from data.addresses.columns import Rows
from data.addresses.grid import Zone, merged
from data.addresses.survey import Survey
from data.geometry import Floats, middle
from solver.model.places import Point

HAMLET_KM = 0.5
NEIGHBOURS = 3.0, 0.004
"""The km within which a place's neighbours give its name too, and how rarely they do."""
OUTSKIRTS = 0.1
ENOUGH_DOORS, BESIDE_DOORS = 5, 0.1
"""The doors that overrule the postcode table's point, and its small weight beside fewer."""
SAME_PLACE_KM = 15
HOMES_A_POSTCODE = 12
MISPLACED, MISPLACED_KM = 0.2, 9.0
"""How often, and how far, the national table's point is from the homes that it stands for."""
LARGE_TOWN = 100
"""A large town's number of postcodes. One with more is seldom misplaced."""
OUT_OF_TOWN = 0.06


def reach_km(postcodes: Floats) -> Floats:
    """Return how far the homes spread around a point that so many postcodes share.

    The national table has only one point for a whole city.
    """
    return np.asarray(HAMLET_KM + 0.055 * np.sqrt(postcodes))


def extent(survey: Survey, rows: Rows, reach_of: Mapping[Point, float]) -> Zone:
    """Return the zone of the place that these rows of the survey belong to.

    Its value is 1 where everyone belongs to the place, and less at its edges.
    """
    return merged(list(_pieces(survey, rows, reach_of)), np.maximum)


def _pieces(survey: Survey, rows: Rows, reach_of: Mapping[Point, float]) -> Iterator[Zone]:
    """Yield the zones that a place's doors, points on the map and postcodes each suggest."""
    doors, national = rows[survey.is_door[rows]], rows[survey.is_national[rows]]
    places = list(map(survey.point, rows[survey.is_place[rows]]))
    if len(doors):
        yield survey.land_of(doors)
        centre = middle(survey.points[doors[:: 1 + len(doors) // 200]])
        fringe = NEIGHBOURS[0], NEIGHBOURS[1] / OUTSKIRTS
        yield survey.grid.around(centre, 2 * HAMLET_KM, fringe).times(OUTSKIRTS)
    for point in places:
        yield survey.grid.around(point, reach_of.get(point, HAMLET_KM), NEIGHBOURS)
    if len(doors) >= ENOUGH_DOORS:
        national = national[~survey.is_surveyed[survey.cell_of[national]]]
    if len(national):
        yield survey.share(national)
        cells, counts = survey.grid.gathered(national)
        mapped = survey.is_mapped[cells]
        for cell, count in zip(cells[mapped].tolist(), counts[mapped].tolist(), strict=True):
            point = survey.grid.point(cell)
            # The map knows better than the table where a place of this name is.
            if not any(survey.grid.squared_km(e, cell) < SAME_PLACE_KM**2 for e in places):
                trust = BESIDE_DOORS if len(doors) and survey.is_surveyed[cell] else 1
                zones = _around_postcodes(survey, point, count, survey.postcodes[cell])
                yield from (zone.times(trust) for zone in zones)


def _around_postcodes(survey: Survey, point: Point, own: float, sharing: float) -> Iterator[Zone]:
    """Yield a close and a wide zone for a place that has `own` postcodes at this point.

    `sharing` counts the postcodes of every place there. The homes that cannot be at the point, for
    want of streets there, go to the wide zone.
    """
    reach, expected = float(reach_km(np.array(sharing))), HOMES_A_POSTCODE * own
    core, wide = (survey.grid.around(point, each) for each in (reach, MISPLACED_KM))
    there, about = survey.homes_in(core), survey.homes_in(wide)
    # A place whose spot is not known is given its neighbour's.
    part = own / sharing
    homes = max(expected, part * there)
    misplaced = OUT_OF_TOWN + MISPLACED / (1 + own / LARGE_TOWN)
    at_the_point = min(there, homes * (1 - misplaced) * min(1, 0.3 + part))
    yield core.times(at_the_point / there)
    yield wide.times(min(1, (homes - at_the_point) / about))
