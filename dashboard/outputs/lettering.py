"""Text in the report's charts and maps: lines that fit a width, and labels that never overlap."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
from reportlab.graphics.shapes import Drawing, Line, Rect, String
from reportlab.lib.colors import toColor
from reportlab.pdfbase.pdfmetrics import stringWidth

from dashboard.maps import palette
from dashboard.outputs import pdf
from dashboard.outputs.typesetting import Cell, lines_of

SMALL, LINE = 8, 10
"""The smallest size of type, and the height of a line of it."""
WIDEST_LABEL = 58  # a longer line would seem to name its neighbours too
Spot = tuple[float, float]
Box = tuple[float, float, float, float]
"""A rectangle's left, bottom, right and top."""
_SIDES = (0, 1), (1, 0), (-1, 0), (0, -1), (0.7, 0.7), (-0.7, 0.7), (0.7, -0.7), (-0.7, -0.7)


def label(
    x: float,
    y: float,
    text: str,
    anchor: str = "start",
    *,
    size: float = SMALL,
    bold: bool = False,
    colour: str = palette.INK,
) -> String:
    """Return a line of text at a point of a chart or a map."""
    font, ink = pdf.BOLD if bold else pdf.REGULAR, toColor(colour)
    text = pdf.printable(text)
    return String(x, y, text, fontName=font, fontSize=size, fillColor=ink, textAnchor=anchor)


def width_of(text: str, size: float = SMALL) -> float:
    return float(stringWidth(pdf.printable(text), pdf.REGULAR, size))


def lines_in(text: str, width: float, size: float = SMALL, most: int = 6) -> list[str]:
    """Break a text into lines of a width. Beyond the `most` lines, it ends in an ellipsis."""
    lines = lines_of(Cell(pdf.printable(text), pdf.REGULAR), width / size)
    return lines if len(lines) <= most else [*lines[: most - 1], f"{lines[most - 1][:-1]}…"]


def write(
    drawing: Drawing, x: float, top: float, lines: Sequence[str], anchor: str = "start"
) -> None:
    """Write some small lines downwards from a height."""
    for number, line in enumerate(lines):
        drawing.add(label(x, top - SMALL - number * LINE, line, anchor))


class Labels:
    """The labels of a drawing's points. Each goes in the first free place within some bounds."""

    def __init__(self, drawing: Drawing, bounds: Box, behind: str | None = None) -> None:
        self._drawing, self._bounds, self._behind = drawing, bounds, behind
        self._taken: list[Box] = []
        self._written: list[Box] = []
        self._shunned: list[tuple[float, float, float]] = []

    def avoid(self, x: float, y: float, reach: float) -> None:
        """Keep labels off a square around a point."""
        self._taken.append((x - reach, y - reach, x + reach, y + reach))

    def avoid_line(self, points: Sequence[Spot]) -> None:
        for x, y in _along(points):
            self.avoid(x, y, 0.5)

    def shun(self, points: Sequence[Spot], weight: float) -> None:
        """Keep labels off a line if they can go elsewhere: the more so, the greater its weight."""
        self._shunned += [(x, y, weight) for x, y in _along(points)]

    def place(self, x: float, y: float, text: str, reaches: Sequence[float]) -> bool:
        """Write a text at one of some distances from a point, and return whether there was room.

        Beyond the first distance, a thin line leads to the text, and crosses no other.
        """
        lines = lines_in(text, WIDEST_LABEL)
        half = np.array([max(map(width_of, lines), default=0) / 2 + 1, len(lines) * LINE / 2])
        shunned, sides = np.array(self._shunned).reshape(-1, 3), np.array(_SIDES)
        for reach in reaches:
            ends = (x, y) + reach * sides
            middles = ends + np.sign(sides) * half
            covered = (np.abs(shunned[:, :2] - middles[:, None]) < half + 1).all(axis=2)
            for at in np.argsort(covered @ shunned[:, 2], kind="stable"):
                box: Box = (*(middles[at] - half).tolist(), *(middles[at] + half).tolist())
                way = [(x, y), tuple(ends[at])] * (reach != reaches[0])
                if self._is_free(box) and not self._crosses_a_label(way):
                    self._lead(way)
                    self._write(box, lines)
                    return True
        return False

    def _crosses_a_label(self, way: Sequence[Spot]) -> bool:
        return any(_overlap((x, y, x, y), box) for x, y in _along(way) for box in self._written)

    def _lead(self, way: Sequence[Spot]) -> None:
        for start, end in pairwise(way):
            grey = toColor(palette.ALONE)
            self._drawing.add(Line(*start, *end, strokeColor=grey, strokeWidth=0.4))
        self.avoid_line(way)

    def _is_free(self, box: Box) -> bool:
        (left, bottom, right, top), within = box, self._bounds
        if left < within[0] or bottom < within[1] or right > within[2] or top > within[3]:
            return False
        return not any(_overlap(box, each) for each in self._taken)

    def _write(self, box: Box, lines: Sequence[str]) -> None:
        left, bottom, right, top = box
        self._taken.append(box)
        self._written.append(box)
        if self._behind:
            look = {"fillColor": toColor(self._behind), "fillOpacity": 0.85, "strokeColor": None}
            self._drawing.add(Rect(left, bottom, right - left, top - bottom, rx=2, ry=2, **look))
        write(self._drawing, (left + right) / 2, top, lines, "middle")


def _overlap(one: Box, other: Box) -> bool:
    return one[0] < other[2] and other[0] < one[2] and one[1] < other[3] and other[1] < one[3]


def _along(points: Sequence[Spot]) -> Iterator[Spot]:
    """Yield points of a line, close enough that no label fits between two."""
    for start, end in pairwise(points):
        yield from np.linspace(start, end, 2 + int(math.dist(start, end) / 3)).tolist()
