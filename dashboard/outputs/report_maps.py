"""The board's maps, drawn: the flows before and after, with facilities, towns and a scale."""

import math
from collections.abc import Sequence

import numpy as np
from reportlab.graphics.shapes import Circle, Drawing, Group, PolyLine, Rect
from reportlab.lib.colors import toColor

from dashboard.maps import palette
from dashboard.outputs.flows import Flow, flows
from dashboard.outputs.lettering import Labels, label
from dashboard.outputs.pictures import GAP, side_by_side
from dashboard.study.proposal import of_several
from dashboard.study.result import Result
from data.geometry import Floats, flatten
from data.regions.region import Town
from solver.model.places import Point
from solver.model.plan import Plan

MOST_TOWNS, HEADING, MARK = 22, 14, 5.5


def flow_maps(
    result: Result, today: Plan | None, titles: tuple[str, str], width: float, height: float
) -> Drawing | None:
    """Draw the maps before and after a plan, side by side and to one scale, if any may be shown."""
    both, problem = flows(result, today), result.problem
    if not (lines := [line for flow in both for _, line in flow]):
        return None
    used = of_several(problem.requests, lambda each: problem.facility[each.facility].place)
    facilities = list(filter(None, map(result.case.demand.point, used)))
    frame = _Frame(np.vstack([*lines, *facilities]), (width - GAP) / 2, height - HEADING)
    busiest = max(count for flow in both for count, _ in flow)
    # Straight lines cross one another, and would merge if they were as wide as roads.
    scale, maps = (9 if result.roads else 4) / busiest, []
    places = frame.places(facilities, result.towns, both[0])
    for flow, title, colour in zip(both, titles, (palette.ALONE, palette.ACCENT), strict=True):
        drawing = frame.roads(flow, scale, colour)
        drawing.add(Group(*places.contents, label(0, frame.height + 4, title, size=9)))
        maps.append(drawing)
    return side_by_side(maps)


class _Frame:
    """The size, centre and scale that both maps share, fitted around some points."""

    def __init__(self, points: Floats, width: float, height: float) -> None:
        self.width, self.latitude = width, float(points[:, 0].mean())
        flat = flatten(points, self.latitude)[:, ::-1]
        self.centre, span = (flat.min(axis=0) + flat.max(axis=0)) / 2, np.ptp(flat, axis=0)
        self.scale = float((np.array([width - 30, height - 40]) / np.maximum(span, 5)).min())
        self.height = max(0.75 * height, min(height, float(span[1]) * self.scale + 60))

    def at(self, points: Floats | Point) -> Floats:
        """Turn latitudes and longitudes into x and y on the map."""
        flat = flatten(points, self.latitude)[..., ::-1]
        return np.asarray((flat - self.centre) * self.scale + (self.width / 2, self.height / 2))

    def roads(self, flow: Flow, scale: float, colour: str) -> Drawing:
        """Draw one map's ground, its lines, which each vehicle widens by `scale`, and its km."""
        drawing = Drawing(self.width, self.height + HEADING)
        drawing.add(Rect(0, 0, self.width, self.height, fillColor=palette.FAINT, strokeColor=None))
        look = {"strokeColor": colour, "strokeLineCap": 1, "strokeLineJoin": 1}
        for count, line in flow:
            weight = 0.4 + scale * count
            drawing.add(PolyLine(self.at(line).ravel().tolist(), strokeWidth=weight, **look))
        km = 10 ** math.floor(math.log10(70 / self.scale))
        drawing.add(PolyLine([8, 9, 8 + km * self.scale, 9], strokeColor=palette.INK))
        drawing.add(label(12 + km * self.scale, 6, f"{km:g} km"))
        return drawing

    def places(self, facilities: Sequence[Point], towns: Sequence[Town], flow: Flow) -> Drawing:
        """Mark the facilities, as one where they would overlap, and name the towns that fit."""
        drawing = Drawing(self.width, self.height)
        labels = Labels(drawing, (2, 16, self.width - 2, self.height - 2), palette.FAINT)
        for count, line in flow:
            labels.shun(self.at(line).tolist(), count)
        ink, marks = toColor(palette.INK), list[Floats]()

        def is_clear(spot: Floats, reach: float) -> bool:
            return all(np.abs(spot - each).max() > reach for each in marks)

        for spot in map(self.at, facilities):
            if is_clear(spot, 2 * MARK):
                marks.append(spot)
                labels.avoid(spot[0], spot[1], MARK)
                corner, side = spot - MARK, 2 * MARK
                drawing.add(Rect(*corner, side, side, 2, 2, fillColor=ink, strokeColor="white"))
                drawing.add(label(spot[0], spot[1] - 2.8, "H", "middle", bold=True, colour="white"))
        spots = ((each.name, self.at(each.point)) for each in towns if each.rank < 3)
        size = self.width, self.height
        within = [each for each in spots if ((each[1] > 4) & (each[1] + 4 < size)).all()]
        for _, (x, y) in within[:MOST_TOWNS]:
            labels.avoid(x, y, 2)
        for name, spot in within[:MOST_TOWNS]:
            is_bare, (x, y) = is_clear(spot, MARK + 2), spot
            if labels.place(x, y, name, (4 if is_bare else 9, 14)) and is_bare:
                drawing.add(Circle(*spot, 1.8, fillColor="white", strokeColor=ink, strokeWidth=0.7))
        return drawing
