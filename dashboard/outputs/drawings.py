"""Charts for the PDFs. Their text is drawn as text, so it can be searched and copied."""

from reportlab.graphics.charts.lineplots import LinePlot
from reportlab.graphics.shapes import Circle, Drawing, Line, Rect, String
from reportlab.graphics.widgets.markers import makeMarker
from reportlab.lib.colors import HexColor, lightgrey
from reportlab.pdfbase.pdfmetrics import stringWidth

from dashboard.maps import palette
from dashboard.outputs import pdf
from dashboard.text import plots
from dashboard.text.language import Language

INK, LINES_HEIGHT = HexColor(palette.INK), 185
_MARKERS = {"main": "FilledCircle", "warning": "FilledTriangle", "muted": "FilledDiamond"}


def draw(plot: plots.Plot, width: float, say: Language, size: float = 8) -> Drawing:
    pdf.register_fonts()
    return _bars(plot, width, size) if isinstance(plot, plots.Bars) else _lines(plot, width, say)


def _words(x: float, y: float, text: str, size: float = 8, anchor: str = "start") -> String:
    return String(x, y, text, fontName=pdf.REGULAR, fontSize=size, fillColor=INK, textAnchor=anchor)


def _bars(plot: plots.Bars, width: float, size: float) -> Drawing:
    step, bars = 2 * size, plot.bars
    left = 6 + max(stringWidth(each.label, pdf.REGULAR, size) for each in bars)
    right = 6 + max(stringWidth(each.text, pdf.REGULAR, size) for each in bars)
    values = [e for bar in bars for e in (bar.start, bar.end)] + [plot.reference or bars[0].start]
    low, high = min(values), max(values)

    def x_of(value: float) -> float:
        return float(left + (value - low) / (high - low or 1) * max(20, width - left - right))

    top = step * len(bars)
    drawing = Drawing(width, top + (16 if plot.title else 2))
    if plot.title:
        drawing.add(_words(0, top + 5, plot.title, size))
    for number, bar in enumerate(bars, start=1):
        y, (start, end) = top - number * step, sorted(map(x_of, (bar.start, bar.end)))
        fill = palette.TONES[bar.tone]
        edge = HexColor(palette.ALONE if bar.tone == "hollow" else fill)
        box = start, y + 0.12 * step, end - start, 0.76 * step
        drawing.add(Rect(*box, fillColor=HexColor(fill), strokeColor=edge, strokeWidth=0.7))
        drawing.add(_words(left - 6, y + 0.32 * step, bar.label, size, "end"))
        drawing.add(_words(width, y + 0.32 * step, bar.text, size, "end"))
    if plot.reference is not None:
        x, colour = x_of(plot.reference), HexColor(palette.WARNING)
        drawing.add(Line(x, 0, x, top, strokeColor=colour, strokeDashArray=[3, 2]))
    return drawing


def _lines(plot: plots.Lines, width: float, say: Language) -> Drawing:
    drawing, chart = Drawing(width, LINES_HEIGHT), LinePlot()
    chart.x, chart.y, chart.width, chart.height = 34, 28, width - 70, LINES_HEIGHT - 50
    chart.data = [[(dot.x, dot.y) for dot in each.dots] for each in plot.lines]
    for axis in (chart.xValueAxis, chart.yValueAxis):
        axis.labels.fontName, axis.labels.fontSize, axis.strokeColor = pdf.REGULAR, 8, lightgrey
        axis.labelTextFormat = lambda value: say.number(value, 0 if value % 1 == 0 else 1)
    chart.yValueAxis.forceZero, chart.yValueAxis.rangeRound = True, "ceiling"
    chart.yValueAxis.visibleGrid, chart.yValueAxis.gridStrokeColor = True, HexColor(palette.FAINT)
    for number, line in enumerate(plot.lines):
        style, colour = chart.lines[number], HexColor(palette.TONES[line.tone])
        style.strokeColor, style.strokeWidth = colour if line.joined else None, 1.4
        style.symbol = makeMarker(_MARKERS[line.tone], fillColor=colour, strokeColor=colour)
        style.symbol.size = 4.5 if line.joined else 7
    drawing.add(chart.draw())  # which also sets the axes' scales
    legend_x = 150.0
    for line in plot.lines:
        for dot in line.dots:
            x, y = chart.xValueAxis.scale(dot.x), chart.yValueAxis.scale(dot.y)
            if dot.chosen:
                drawing.add(Circle(x, y, 5, fillColor=None, strokeColor=INK))
            above = _words(x, y + 7, dot.text, anchor="middle")
            drawing.add(above if line.joined else _words(x + 7, y + 1, dot.text))
        if line.name:
            colour, y = HexColor(palette.TONES[line.tone]), LINES_HEIGHT - 8
            key = makeMarker(_MARKERS[line.tone], fillColor=colour, strokeColor=colour)
            key.x, key.y = legend_x, y + 3
            drawing.add(key)
            drawing.add(_words(legend_x + 7, y, line.name))
            legend_x += 25 + stringWidth(line.name, pdf.REGULAR, 8)
    drawing.add(_words(0, LINES_HEIGHT - 8, plot.y_title))
    drawing.add(_words(chart.x + chart.width / 2, 3, plot.x_title, anchor="middle"))
    return drawing
