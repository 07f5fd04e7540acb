"""Charts for the PDFs. Their text is drawn as text, so it can be searched and copied."""

from collections.abc import Sequence

from reportlab.graphics.charts.lineplots import LinePlot
from reportlab.graphics.shapes import Circle, Drawing, Line, Rect
from reportlab.graphics.widgets.markers import makeMarker
from reportlab.lib.colors import HexColor, lightgrey

from dashboard.maps import palette
from dashboard.outputs import pdf
from dashboard.outputs.lettering import LINE, SMALL, Labels, label, lines_in, width_of, write
from dashboard.text.charts import Bars, Chart, Dot, Lines, Scatter
from dashboard.text.charts import Line as Series
from dashboard.text.language import Language

INK, LINES_HEIGHT = HexColor(palette.INK), 205
_MARKERS = {"main": "FilledCircle", "warning": "FilledTriangle", "muted": "FilledDiamond"}


def draw(chart: Chart, width: float, say: Language) -> Drawing:
    """Draw a chart for a PDF. A bar chart has its title over it."""
    pdf.register_fonts()
    if isinstance(chart, Scatter):
        return _scatter(chart, width, say)
    if isinstance(chart, Lines):
        return _lines(chart, width, say)
    drawing, title = bars(chart, width), lines_in(chart.title, width)
    drawing.height += len(title) * LINE + 4
    write(drawing, 0, drawing.height, title)
    return drawing


def bars(chart: Bars, width: float, step: float = 16) -> Drawing:
    """Draw a chart's bars, each at least `step` below the last, without its title."""
    labels = [lines_in(each.label, 0.48 * width, most=3) for each in chart.bars]
    step = max(step, LINE * max(map(len, labels)) + 4)
    left = 6 + max(width_of(line) for each in labels for line in each or [""])
    right = 6 + max(width_of(each.text) for each in chart.bars)
    values = [e for bar in chart.bars for e in (bar.start, bar.end)]
    values.append(chart.reference or values[0])
    low, high = min(values), max(values)

    def x_of(value: float) -> float:
        return float(left + (value - low) / (high - low or 1) * max(20, width - left - right))

    top = step * len(labels)
    drawing, thick = Drawing(width, top + 2), min(0.72 * step, 16)
    for number, (bar, lines) in enumerate(zip(chart.bars, labels, strict=True)):
        y, (start, end) = top - (number + 0.5) * step, sorted(map(x_of, (bar.start, bar.end)))
        fill = palette.TONES[bar.tone]
        edge = HexColor(palette.ALONE if bar.tone == "hollow" else fill)
        box = start, y - thick / 2, end - start, thick
        drawing.add(Rect(*box, fillColor=HexColor(fill), strokeColor=edge, strokeWidth=0.7))
        write(drawing, left - 6, y + len(lines) * LINE / 2, lines, "end")
        # A value keeps clear of the dashed line by standing in a column.
        x, anchor = (end + 5, "start") if chart.reference is None else (width, "end")
        drawing.add(label(x, y - 0.35 * SMALL, bar.text, anchor))
    if chart.reference is not None:
        x, colour = x_of(chart.reference), HexColor(palette.WARNING)
        drawing.add(Line(x, 0, x, top, strokeColor=colour, strokeDashArray=[3, 2]))
    return drawing


def _axes(series: Sequence[Series], width: float, say: Language) -> LinePlot:
    axes = LinePlot()
    axes.x, axes.y, axes.width, axes.height = 40, 28, width - 70, LINES_HEIGHT - 58
    axes.data = [[(dot.x, dot.y) for dot in each.dots] for each in series]
    for axis in (axes.xValueAxis, axes.yValueAxis):
        axis.labels.fontName, axis.labels.fontSize, axis.strokeColor = pdf.REGULAR, 8, lightgrey
        axis.labelTextFormat = lambda value: say.number(value, 0 if value % 1 == 0 else 1)
    axes.yValueAxis.forceZero, axes.yValueAxis.rangeRound = True, "ceiling"
    axes.yValueAxis.visibleGrid, axes.yValueAxis.gridStrokeColor = True, HexColor(palette.FAINT)
    return axes


def _add_titles(
    drawing: Drawing, axes: LinePlot, chart: Lines | Scatter, series: Sequence[Series]
) -> None:
    """Add the axes' titles, and a legend of the series that have a name."""
    x, y = max(150.0, width_of(chart.y_title) + 30), LINES_HEIGHT - 8
    for each in (each for each in series if each.name):
        colour = HexColor(palette.TONES[each.tone])
        key = makeMarker(_MARKERS[each.tone], fillColor=colour, strokeColor=colour)
        key.x, key.y = x, y + 3
        drawing.add(key)
        drawing.add(label(x + 7, y, each.name))
        x += 25 + width_of(each.name)
    drawing.add(label(0, y, chart.y_title))
    drawing.add(label(axes.x + axes.width / 2, 3, chart.x_title, "middle"))


def _scatter(chart: Scatter, width: float, say: Language) -> Drawing:
    drawing, axes = Drawing(width, LINES_HEIGHT), _axes(chart.series, width, say)
    for number, each in enumerate(chart.series):
        style, colour = axes.lines[number], HexColor(palette.TONES[each.tone])
        style.strokeColor = None
        style.symbol = makeMarker(_MARKERS[each.tone], fillColor=colour, strokeColor=None)
        style.symbol.size = 5 if each.tone == "warning" else 3
    axes.data = [*(list(dict.fromkeys(each)) for each in axes.data), [(0, 0), (chart.reach,) * 2]]
    diagonal = axes.lines[len(chart.series)]
    diagonal.strokeColor, diagonal.strokeWidth = HexColor(palette.ALONE), 0.6
    diagonal.strokeDashArray, diagonal.symbol = [3, 2], None
    drawing.add(axes.draw())
    _add_titles(drawing, axes, chart, chart.series)
    return drawing


def _lines(chart: Lines, width: float, say: Language) -> Drawing:
    drawing, axes = Drawing(width, LINES_HEIGHT), _axes(chart.lines, width, say)
    for number, line in enumerate(chart.lines):
        style, colour = axes.lines[number], HexColor(palette.TONES[line.tone])
        style.strokeColor, style.strokeWidth = colour if line.joined else None, 1.4
        style.symbol = makeMarker(_MARKERS[line.tone], fillColor=colour, strokeColor=colour)
        style.symbol.size = 4.5 if line.joined else 7
    across = [dot.x for line in chart.lines for dot in line.dots]
    # A ring on the first dot must not cover the scale's figures.
    axes.xValueAxis.valueMin = min(across) - 0.03 * (max(across) - min(across) or 1)
    drawing.add(axes.draw())  # which also sets the axes' scales
    _label_dots(drawing, axes, chart)
    _add_titles(drawing, axes, chart, chart.lines)
    return drawing


def _label_dots(drawing: Drawing, axes: LinePlot, chart: Lines) -> None:
    """Ring the chosen dots, and write each dot's text where it covers no other, nor a line."""
    labels = Labels(drawing, (axes.x + 2, axes.y + 1, drawing.width, LINES_HEIGHT - 12))

    def at(dot: Dot) -> tuple[float, float]:
        return axes.xValueAxis.scale(dot.x), axes.yValueAxis.scale(dot.y)

    for line in chart.lines:
        labels.avoid_line([at(dot) for dot in line.dots] if line.joined else [])
        for dot in line.dots:
            labels.avoid(*at(dot), 5 if dot.chosen else 3)
            if dot.chosen:
                drawing.add(Circle(*at(dot), 5, fillColor=None, strokeColor=INK))
    dots = [(line.joined, dot) for line in chart.lines for dot in line.dots if dot.text]
    for _, dot in sorted(dots, key=lambda each: (not each[1].chosen, each[0])):
        labels.place(*at(dot), dot.text, reaches=(7, 16, 26, 36))
