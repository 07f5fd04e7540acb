"""Draw the what-if plots with Altair. Colour is never all that tells two things apart."""

from dataclasses import astuple
from typing import Any

import altair as alt
import pandas as pd

from dashboard.maps import palette
from dashboard.text import plots
from dashboard.text.language import Language
from dashboard.views.widgets.charts import Chart, localised

BAR_STEP, LINES_HEIGHT, TEXT_SIZE = 30, 330, 13
_SHAPES = {"main": "circle", "warning": "triangle-up", "muted": "diamond"}


def chart(plot: plots.Plot, say: Language) -> Chart:
    return localised(_bars(plot) if isinstance(plot, plots.Bars) else _lines(plot), say)


def _bars(plot: plots.Bars) -> Chart:
    data = pd.DataFrame(
        [(e.label, e.start, e.end, e.text, palette.TONES[e.tone]) for e in plot.bars],
        columns=["label", "start", "end", "text", "colour"],
    )
    values = [*data["start"], *data["end"], plot.reference or plot.bars[0].start]
    low, high = min(values), max(values)
    data["edge"] = high
    scale = alt.Scale(domain=[low, high + 0.22 * (high - low or 1)], nice=False, zero=False)
    labels = alt.Axis(labelLimit=420, labelFontSize=TEXT_SIZE, ticks=False, domain=False)
    base = alt.Chart(data).encode(
        alt.Y("label:N", sort=None, title=None, axis=labels), tooltip=alt.value(None)
    )
    layers = base.mark_bar(stroke=palette.ACCENT, strokeWidth=1.5).encode(
        alt.X("start:Q", axis=None, scale=scale), alt.X2("end"), alt.Fill("colour:N", scale=None)
    ) + base.mark_text(align="left", dx=8, color=palette.INK, fontSize=TEXT_SIZE).encode(
        alt.X("edge:Q", axis=None), text="text:N"
    )
    if plot.reference is not None:
        rule = alt.Chart(pd.DataFrame({"at": [plot.reference]}))
        dashed = rule.mark_rule(color=palette.WARNING, strokeDash=[6, 4], strokeWidth=2)
        layers += dashed.encode(alt.X("at:Q", axis=None), tooltip=alt.value(None))
    title = alt.Title(plot.title, fontSize=TEXT_SIZE + 1, anchor="start")
    return layers.properties(height=BAR_STEP * len(plot.bars) + 45, title=title)


def _lines(plot: plots.Lines) -> Chart:
    rows = [
        (line.name, line.joined, palette.TONES[line.tone], *astuple(dot))
        for line in plot.lines
        for dot in line.dots
    ]
    data = pd.DataFrame(rows, columns=["name", "joined", "colour", "x", "y", "text", "chosen"])
    base = alt.Chart(data).encode(
        alt.X("x:Q", title=plot.x_title)
        .scale(zero=False, padding=20, nice=False)
        .axis(tickMinStep=1, tickCount=8),
        alt.Y("y:Q", title=plot.y_title),
        tooltip=alt.value(None),
    )
    joined, landmarks = (
        base.transform_filter("datum.joined"),
        base.transform_filter("!datum.joined"),
    )
    named = [each for each in plot.lines if each.joined]
    legend = (
        alt.Legend(title=None, orient="top", labelFontSize=TEXT_SIZE, labelLimit=260)
        if len(named) > 1
        else None
    )
    names = [each.name for each in named]
    colour = alt.Color("name:N", legend=legend).scale(
        domain=names, range=[palette.TONES[each.tone] for each in named]
    )
    shape = alt.Shape("name:N", legend=legend).scale(
        domain=names, range=[_SHAPES[each.tone] for each in named]
    )
    words: dict[str, Any] = {"color": palette.INK, "fontSize": TEXT_SIZE}
    return alt.layer(
        joined.mark_line().encode(alt.Stroke("colour:N", scale=None), detail="name:N"),
        joined.mark_point(filled=True, size=80, opacity=1).encode(colour, shape),
        base.transform_filter("datum.chosen").mark_point(size=320, color=palette.INK),
        joined.mark_text(dy=-17, **words).encode(text="text:N"),
        landmarks.mark_point(
            shape="diamond", filled=True, size=170, color=palette.ALONE, opacity=1
        ),
        landmarks.mark_text(dy=-15, dx=2, fontWeight="bold", **words).encode(text="text:N"),
    ).properties(height=LINES_HEIGHT)
