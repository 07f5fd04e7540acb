"""The charts that only the board's report has, drawn: the waterfall, columns and shaded grids."""

import math

from reportlab.graphics.shapes import Drawing, Line, Rect
from reportlab.lib.colors import Color, linearlyInterpolatedColor, toColor, white

from dashboard.maps import palette
from dashboard.outputs.lettering import LINE, SMALL, label, lines_in, width_of, write
from dashboard.text.board_charts import Board, Pairs
from dashboard.text.charts import Bars
from dashboard.text.language import Language

PALE = "#B7C0C7"


def _box(x: float, y: float, width: float, height: float, colour: str | Color) -> Rect:
    return Rect(x, y, width, height, fillColor=toColor(colour), strokeColor=None)


def _rule(left: float, right: float, y: float, colour: str = palette.ALONE) -> Line:
    return Line(left, y, right, y, strokeColor=toColor(colour), strokeWidth=0.5)


def waterfall(chart: Bars, width: float, height: float) -> Drawing:
    """Draw bars as columns on a scale from zero, each joined to the next."""
    drawing, slot = Drawing(width, height), width / len(chart.bars)
    names = [lines_in(each.label, slot - 6, most=3) for each in chart.bars]
    floor, thick = 5 + LINE * max(map(len, names)), min(0.68 * slot, 84)
    scale = (height - floor - 16) / max(1, *(e for bar in chart.bars for e in (bar.start, bar.end)))
    for number, (bar, lines) in enumerate(zip(chart.bars, names, strict=True)):
        x, (low, high) = (number + 0.5) * slot, sorted((bar.start * scale, bar.end * scale))
        colour = PALE if bar.tone == "muted" else palette.TONES[bar.tone]
        drawing.add(_box(x - thick / 2, floor + low, thick, max(0.8, high - low), colour))
        if number + 1 < len(names):
            drawing.add(_rule(x + thick / 2, x + slot - thick / 2, floor + bar.end * scale))
        ink = palette.ACCENT if bar.tone == "main" else palette.INK
        drawing.add(label(x, floor + high + 4, bar.text, "middle", size=10, bold=True, colour=ink))
        write(drawing, x, floor - 4, lines, "middle")
    drawing.add(_rule(0, width, floor))
    return drawing


def columns(chart: Pairs, width: float, height: float, say: Language) -> Drawing:
    """Draw pairs of columns, with their values over them or else with a scale."""
    drawing, labels = Drawing(width, height), [each.split("\n") for each in chart.labels]
    floor, most = 5 + LINE * max(map(len, labels)), max(map(max, chart.values)) or 1
    scale = (height - floor - 28) / most
    left = 0 if chart.texts else _add_scale(drawing, floor, scale, most, say)
    slot, colours = (width - left) / len(labels), (PALE, palette.ACCENT)
    widest = 4 + max(width_of(line) for each in labels for line in each)
    every = next(e for e in (1, 2, 7, 14, len(labels)) if e * slot >= widest or e == len(labels))
    for number, pair in enumerate(chart.values):
        x, thick = left + (number + 0.5) * slot, 0.4 * slot
        for side, value in enumerate(pair):
            drawing.add(_box(x + (side - 1) * thick, floor, thick, value * scale, colours[side]))
            if chart.texts:
                at = x + (side - 0.5) * thick, floor + value * scale + 3
                drawing.add(label(*at, chart.texts[number][side], "middle"))
        if number % every == 0 and x + widest / 2 - 2 <= width:
            write(drawing, x, floor - 3, labels[number], "middle")
    drawing.add(_rule(left, width, floor))
    x = 0.0
    for name, colour in zip(chart.names, colours, strict=True):
        drawing.add(_box(x, height - 9, 7, 7, colour))
        drawing.add(label(x + 11, height - 8.4, name))
        x += 26 + width_of(name)
    return drawing


def _add_scale(drawing: Drawing, floor: float, scale: float, most: float, say: Language) -> float:
    """Add a few round values with a rule for each, and return the width that they take."""
    power = 10 ** max(0, math.floor(math.log10(most / 5)))
    step = next(each * power for each in (1, 2, 5, 10) if most / (each * power) <= 5)
    values = range(0, int(most) + 1, step)
    left = 6 + max(width_of(say.number(each, 0)) for each in values)
    for value in values:
        y = floor + value * scale
        drawing.add(_rule(left, drawing.width, y, "#DDE3E7"))
        drawing.add(label(left - 5, y - 0.35 * SMALL, say.number(value, 0), "end"))
    return left


def shaded(board: Board, width: float, step: float, *, named: bool = True) -> Drawing:
    """Draw a grid whose rows are `step` high and whose cells are `width` wide in all.

    If its rows are `named`, their names take `names_width` more.
    """
    left, slot = names_width(board) * named, width / len(board.columns)
    headers = [lines_in(each, slot - 2, most=4) for each in board.columns]
    top = step * len(board.rows)
    drawing = Drawing(left + width, top + 3 + LINE * max(map(len, headers)))
    for at, lines in enumerate(headers):
        write(drawing, left + (at + 0.5) * slot, top + 2 + LINE * len(lines), lines, "middle")
    for number, row in enumerate(board.rows, start=1):
        y = top - number * step
        base = y + step / 2 - 0.35 * SMALL
        if named:
            drawing.add(label(left - 6, base, lines_in(row, left - 5, most=1)[0], "end"))
        for at, column in enumerate(board.columns):
            text, weight = board.cells.get((row, column), ("", 0.0))
            fill, ink = _shade(weight)
            drawing.add(_box(left + at * slot + 0.6, y + 0.6, slot - 1.2, step - 1.2, fill))
            drawing.add(label(left + (at + 0.5) * slot, base, text, "middle", colour=ink))
    return drawing


def names_width(board: Board) -> float:
    return min(110, 6 + max(map(width_of, board.rows)))


def _shade(weight: float) -> tuple[Color, str]:
    """Return a cell's colour and that of its text, skipping the middle tones that suit neither."""
    if not weight:
        return toColor(palette.FAINT), palette.INK
    if weight > 0.66:
        return toColor(palette.ACCENT), "white"
    tint = linearlyInterpolatedColor(white, toColor(palette.ACCENT), 0, 1, 0.12 + 0.7 * weight)
    return tint, palette.INK
