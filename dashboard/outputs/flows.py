"""Before and after maps for the board: how many vehicles pass along each main road.

No home is drawn. Only main roads are, and only those that several different homes use, so no
line leads to anyone's door.
"""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np
from reportlab.graphics.shapes import Drawing, PolyLine, Rect, String

from dashboard.maps import palette
from dashboard.outputs.charts import label
from dashboard.outputs.pdf import BOLD, REGULAR, register_fonts
from dashboard.study.result import Result
from data.geometry import Floats, flatten
from data.roads.distances import Leg, RoadDistances
from data.roads.tags import CLASSES
from solver.model.places import Place, Point

FEWEST_HOMES = 3
GRID_DEGREES = 0.05
WIDTHS = 12
"""The number of different widths that a map's roads are drawn in."""
Flow = list[tuple[float, Floats]]
"""The lines of one map, each with the number of times that a vehicle drives it."""


def flows(result: Result) -> tuple[Flow, Flow]:
    """Return the lines that may be shown with everyone alone, and with the shared plan.

    With a matrix there are no roads, so they run straight between the cells of a coarse grid.
    """
    trips, problem = result.plan.trips, result.problem
    before = [leg for trip in trips for ride in trip.rides for leg in pairwise(ride.alone_tour)]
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


def flow_maps(result: Result, width: float, height: float) -> list[Drawing]:
    """Draw the before and after maps to one scale, or none if nothing may be shown."""
    register_fonts()
    both, demand = flows(result), result.case.demand
    used = {each.facility for each in result.problem.requests}
    facilities = [
        point
        for each in result.problem.facilities
        if each.id in used and (point := demand.point(each.place))
    ]
    if not both[0]:
        return []
    frame = _Frame(np.vstack([*(line for _, line in both[0]), *facilities]), width, height)
    busiest = max(count for flow in both for count, _ in flow)
    towns = result.case.region.about.towns if result.case.region else ()
    names = [
        (town.name, town.point)
        for town in sorted(towns, key=lambda each: each.rank)
        if town.rank < 2
    ]
    return [
        frame.draw(flow, busiest, colour, facilities, names)
        for flow, colour in zip(both, (palette.ALONE, palette.ACCENT), strict=True)
    ]


class _Frame:
    """The size, centre and scale that both maps share, fitted around some points."""

    def __init__(self, points: Floats, width: float, height: float) -> None:
        self.width, self.height, self.latitude = width, height, float(points[:, 0].mean())
        flat = flatten(points, self.latitude)[:, ::-1]
        self.centre = (flat.min(axis=0) + flat.max(axis=0)) / 2
        self.scale = float(
            (np.array([width - 30, height - 40]) / np.maximum(np.ptp(flat, axis=0), 5)).min()
        )

        self.height = max(height / 2, min(height, float(np.ptp(flat[:, 1])) * self.scale + 60))

    def at(self, points: Floats | Point) -> Floats:
        """Turn latitudes and longitudes into x and y on the map."""
        flat = flatten(points, self.latitude)[..., ::-1]
        return np.asarray((flat - self.centre) * self.scale + (self.width / 2, self.height / 2))

    def draw(
        self,
        flow: Flow,
        busiest: float,
        colour: str,
        facilities: Sequence[Point],
        names: Sequence[tuple[str, Point]],
    ) -> Drawing:
        """Draw one map: its lines, the towns' names that fit, the facilities and a scale bar."""
        drawing = Drawing(self.width, self.height)
        drawing.add(Rect(0, 0, self.width, self.height, fillColor=palette.FAINT, strokeColor=None))
        for count, line in flow:
            points, weight = self.at(line).ravel().tolist(), 0.3 + 11 * count / busiest
            drawing.add(
                PolyLine(
                    points,
                    strokeColor=colour,
                    strokeWidth=weight,
                    strokeLineCap=1,
                    strokeLineJoin=1,
                )
            )
        taken: list[Floats] = []
        for name, point in names:
            x, y = spot = self.at(point)
            clear = all(abs(x - other[0]) > 48 or abs(y - other[1]) > 9 for other in taken)
            if clear and 22 < x < self.width - 22 and 18 < y < self.height - 5:
                drawing.add(label(x, y - 14, name, 6.5, "middle"))
                taken.append(spot)
        for x, y in map(self.at, facilities):
            drawing.add(
                Rect(x - 5, y - 5, 10, 10, rx=2, ry=2, fillColor=palette.INK, strokeColor="white")
            )
            drawing.add(
                String(
                    x,
                    y - 2.6,
                    "H",
                    fontName=BOLD,
                    fontSize=7,
                    textAnchor="middle",
                    fillColor="white",
                )
            )
        km = 10 ** math.floor(math.log10(70 / self.scale))
        drawing.add(PolyLine([8, 8, 8 + km * self.scale, 8], strokeColor=palette.INK))
        drawing.add(String(12 + km * self.scale, 6, f"{km:g} km", fontName=REGULAR, fontSize=6.5))
        return drawing
