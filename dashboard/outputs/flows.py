"""The lines of the board's maps: how many vehicles pass along each main road.

No home is drawn. Only main roads are, and only those that several different homes use, so no
line leads to anyone's door.
"""

from collections import Counter
from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from dashboard.study.proposal import FEWEST_HOMES
from dashboard.study.result import Result
from data.geometry import Floats
from data.roads.distances import Leg, RoadDistances
from data.roads.tags import CLASSES
from solver.model.places import Place, Point
from solver.model.plan import Plan

GRID_DEGREES = 0.05
WIDTHS = 12
"""The number of different widths that a map's roads are drawn in."""
Flow = list[tuple[float, Floats]]
"""The lines of one map, each with the number of times that a vehicle drives it."""


def flows(result: Result, today: Plan | None = None) -> tuple[Flow, Flow]:
    """Return the lines that may be shown of `today`, or else of everyone alone, and of the plan.

    With a matrix there are no roads, so they run straight between the cells of a coarse grid.
    """
    trips, problem = result.plan.trips, result.problem
    alone = (ride.alone_tour for trip in trips for ride in trip.rides)
    tours = (trip.tour for trip in today.trips) if today else alone
    before = [leg for tour in tours for leg in pairwise(tour)]
    after = [leg for trip in trips for leg in pairwise(trip.tour)]
    homes = {
        each.home: problem.facility[each.facility].place
        for trip in trips
        for each in result.patients(trip)
    }
    if roads := result.roads:
        main = roads.network.stretches["road_class"] <= CLASSES.index("tertiary")
        shown = main & (roads.traffic(homes.items()) >= FEWEST_HOMES)
        return _along_roads(roads, before, shown), _along_roads(roads, after, shown)
    cell: dict[Place, Point] = {
        place: _cell(point) for place, point in result.case.demand.points.items()
    }
    crowd = Counter(cell.get(home) for home in homes)
    shown_cells = {each for each in crowd if crowd[each] >= FEWEST_HOMES} | {
        cell.get(facility) for facility in homes.values()
    }
    visible = {place: each for place, each in cell.items() if each in shown_cells}
    return _straight(before, visible), _straight(after, visible)


def _along_roads(roads: RoadDistances, legs: list[Leg], shown: np.ndarray) -> Flow:
    """Return the legs' traffic on the `shown` stretches, joining those that are about as busy."""
    passes = roads.traffic(legs) * shown
    level = np.ceil(np.sqrt(passes / max(1, passes.max())) * WIDTHS)
    return [
        (float(passes[level == each].mean()), line)
        for each in np.unique(level[level > 0])
        for line in roads.network.outline(roads.network.lines[level == each], 0.25)
    ]


def _cell(point: Point) -> Point:
    """Round a point to the coarse grid, so that it gives away no home."""
    return round(point[0] / GRID_DEGREES) * GRID_DEGREES, round(
        point[1] / GRID_DEGREES
    ) * GRID_DEGREES


def _straight(legs: Iterable[Leg], cell: dict[Place, Point]) -> Flow:
    """Return the legs' traffic as straight lines, between the places that have a `cell`."""
    ends = (frozenset(cell.get(place) for place in leg) for leg in legs)
    passes = Counter(each for each in ends if len(each - {None}) == 2)
    return [(count, np.array(list(each))) for each, count in passes.items()]
