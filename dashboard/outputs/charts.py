"""Charts for the PDFs. Their text is drawn as text, so it can be searched and copied."""

from collections.abc import Sequence

from reportlab.graphics.charts.lineplots import LinePlot
from reportlab.graphics.shapes import Circle, Drawing, Line, Rect, String
from reportlab.graphics.widgets.markers import makeMarker
from reportlab.lib.colors import HexColor, lightgrey
from reportlab.pdfbase.pdfmetrics import stringWidth

from dashboard.maps import palette
from dashboard.outputs import pdf
from dashboard.text.charts import Bars, Chart, Lines, Scatter
from dashboard.text.charts import Line as Series
from dashboard.text.language import Language

INK, LINES_HEIGHT = HexColor(palette.INK), 185
_MARKERS = {"main": "FilledCircle", "warning": "FilledTriangle", "muted": "FilledDiamond"}


def draw(chart: Chart, width: float, say: Language, size: float = 8) -> Drawing:
    """Draw a chart for a PDF. `size` is the font size of a bar chart."""
    pdf.register_fonts()
    if isinstance(chart, Scatter):
        return _scatter(chart, width, say)
    return _bars(chart, width, size) if isinstance(chart, Bars) else _lines(chart, width, say)


def label(x: float, y: float, text: str, size: float = 8, anchor: str = "start") -> String:
    """Return a line of text at a point of a chart or a map."""
    return String(x, y, text, fontName=pdf.REGULAR, fontSize=size, fillColor=INK, textAnchor=anchor)


def _bars(chart: Bars, width: float, size: float) -> Drawing:
    step, bars = 2 * size, chart.bars
    left = 6 + max(stringWidth(each.label, pdf.REGULAR, size) for each in bars)
    right = 6 + max(stringWidth(each.text, pdf.REGULAR, size) for each in bars)
    values = [e for bar in bars for e in (bar.start, bar.end)] + [chart.reference or bars[0].start]
    low, high = min(values), max(values)

    def x_of(value: float) -> float:
        return float(left + (value - low) / (high - low or 1) * max(20, width - left - right))

    top = step * len(bars)
    drawing = Drawing(width, top + (16 if chart.title else 2))
    if chart.title:
        drawing.add(label(0, top + 5, chart.title, size))
    for number, bar in enumerate(bars, start=1):
        y, (start, end) = top - number * step, sorted(map(x_of, (bar.start, bar.end)))
        fill = palette.TONES[bar.tone]
        edge = HexColor(palette.ALONE if bar.tone == "hollow" else fill)
        box = start, y + 0.12 * step, end - start, 0.76 * step
        drawing.add(Rect(*box, fillColor=HexColor(fill), strokeColor=edge, strokeWidth=0.7))
        drawing.add(label(left - 6, y + 0.32 * step, bar.label, size, "end"))
        drawing.add(label(width, y + 0.32 * step, bar.text, size, "end"))
    if chart.reference is not None:
        x, colour = x_of(chart.reference), HexColor(palette.WARNING)
        drawing.add(Line(x, 0, x, top, strokeColor=colour, strokeDashArray=[3, 2]))
    return drawing


def _axes(series: Sequence[Series], width: float, say: Language) -> LinePlot:
    axes = LinePlot()
    axes.x, axes.y, axes.width, axes.height = 34, 28, width - 70, LINES_HEIGHT - 50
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
    x, y = 150.0, LINES_HEIGHT - 8
    for each in (each for each in series if each.name):
        colour = HexColor(palette.TONES[each.tone])
        key = makeMarker(_MARKERS[each.tone], fillColor=colour, strokeColor=colour)
        key.x, key.y = x, y + 3
        drawing.add(key)
        drawing.add(label(x + 7, y, each.name))
        x += 25 + stringWidth(each.name, pdf.REGULAR, 8)
    drawing.add(label(0, y, chart.y_title))
    drawing.add(label(axes.x + axes.width / 2, 3, chart.x_title, anchor="middle"))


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
    drawing.add(axes.draw())  # which also sets the axes' scales
    for line in chart.lines:
        for dot in line.dots:
            x, y = axes.xValueAxis.scale(dot.x), axes.yValueAxis.scale(dot.y)
            if dot.chosen:
                drawing.add(Circle(x, y, 5, fillColor=None, strokeColor=INK))
            above = label(x, y + 7, dot.text, anchor="middle")
            drawing.add(above if line.joined else label(x + 7, y + 1, dot.text))
    _add_titles(drawing, axes, chart, chart.lines)
    return drawing
