"""The page's charts, drawn with Altair.

Colour is never the only thing that tells two things apart.
"""

import json
from collections.abc import Sequence
from dataclasses import astuple
from typing import Any

import altair as alt
import pandas as pd

from dashboard.maps import palette
from dashboard.study.result import Result
from dashboard.text import trip_sentences
from dashboard.text.charts import Bars, Chart, Line, Lines, Scatter
from dashboard.text.journeys_by_day import JourneysByDay
from dashboard.text.language import Language
from dashboard.views.widgets import dot_labels

AltairChart = Any
XY = tuple[float, float]
BAR_STEP, LINES_HEIGHT, SCATTER_HEIGHT, TEXT_SIZE = 26, 270, 400, 13
NARROWEST_PLOT = 230  # between the first dot and the last, on a 1024 px page
MOST_DAYS_NARROW, MOST_DAYS_NUMBERED = 14, 42
SHADES = [palette.FAINT, "#8CC0D0"]
_HOUR = (
    "(datum.value + 48) % 24 + ':00' + "
    "(datum.value < 0 ? ' (-1)' : datum.value >= 24 ? ' (+1)' : '')"
)
_SHAPES = {"main": "circle", "warning": "triangle-up", "muted": "diamond"}


def _localised(chart: AltairChart, say: Language) -> AltairChart:
    """Return the chart with the language's number format, and the app's colour on its axes."""
    decimal, thousands = (",", "\xa0") if say.code == "pt" else (".", ",")
    numbers = {"decimal": decimal, "thousands": thousands, "grouping": [3], "currency": ["", ""]}
    return chart.configure(locale={"number": numbers}).configure_axis(
        labelColor=palette.INK, titleColor=palette.INK
    )


def draw(chart: Chart, say: Language) -> AltairChart:
    if isinstance(chart, Scatter):
        return _localised(_scatter(chart), say)
    return _localised(_bars(chart) if isinstance(chart, Bars) else _lines(chart), say)


def _bars(chart: Bars) -> AltairChart:
    data = pd.DataFrame(
        [(e.label, e.start, e.end, e.text, e.colour or palette.TONES[e.tone]) for e in chart.bars],
        columns=["label", "start", "end", "text", "colour"],
    )
    values = [*data["start"], *data["end"], chart.reference or chart.bars[0].start]
    low, high = min(values), max(values)
    data["edge"] = high
    data["outline"] = data["colour"].replace(palette.TONES["hollow"], palette.ACCENT)
    scale = alt.Scale(domain=[low, high if high > low else low + 1], nice=False, zero=False)
    labels = alt.Axis(labelLimit=420, labelFontSize=TEXT_SIZE, ticks=False, domain=False)
    base = alt.Chart(data).encode(
        alt.Y("label:N", sort=None, title=None, axis=labels), tooltip=alt.value(None)
    )
    layers = base.mark_bar(strokeWidth=1.5).encode(
        alt.X("start:Q", axis=None, scale=scale),
        alt.X2("end"),
        alt.Fill("colour:N", scale=None),
        alt.Stroke("outline:N", scale=None),
    ) + base.mark_text(align="left", dx=8, color=palette.INK, fontSize=TEXT_SIZE).encode(
        alt.X("edge:Q", axis=None), text="text:N"
    )
    if chart.reference is not None:
        rule = alt.Chart(pd.DataFrame({"at": [chart.reference]}))
        dashed = rule.mark_rule(color=palette.WARNING, strokeDash=[6, 4], strokeWidth=2)
        layers += dashed.encode(alt.X("at:Q", axis=None), tooltip=alt.value(None))
    title = alt.Title(chart.title, fontSize=TEXT_SIZE + 1, anchor="start")
    return layers.properties(height=BAR_STEP * len(chart.bars) + 45, title=title)


def _lines(chart: Lines) -> AltairChart:
    rows = [
        (line.name, line.joined, palette.TONES[line.tone], *astuple(dot))
        for line in chart.lines
        for dot in line.dots
    ]
    data = pd.DataFrame(rows, columns=["name", "joined", "colour", "x", "y", "text", "chosen"])
    top = 1.15 * data["y"].max() or 1
    dots = [dot for line in chart.lines for dot in line.dots]
    data["lift"] = dot_labels.lifts(dots, top, NARROWEST_PLOT, LINES_HEIGHT)
    base = alt.Chart(data).encode(
        alt.X("x:Q", title=chart.x_title)
        .scale(zero=False, padding=30, nice=False)
        .axis(tickMinStep=1, tickCount=8, labelExpr="datum.value < 0 ? '' : datum.label"),
        alt.Y("y:Q", title=chart.y_title).scale(
            domainMin=min(0, data["y"].min()), domainMax=top, nice=False
        ),
        tooltip=alt.value(None),
    )
    joined, landmarks = (
        base.transform_filter("datum.joined"),
        base.transform_filter("!datum.joined"),
    )
    colour, shape = _told_apart([each for each in chart.lines if each.joined])
    words: dict[str, Any] = {
        "color": palette.INK,
        "fontSize": TEXT_SIZE,
        "dy": alt.expr("-datum.lift"),
    }
    words |= {"align": "left", "dx": dot_labels.BESIDE}
    labelled = "isValid(datum.lift)"
    return alt.layer(
        joined.mark_line().encode(alt.Stroke("colour:N", scale=None), detail="name:N"),
        joined.mark_point(filled=True, size=80, opacity=1).encode(colour, shape),
        base.transform_filter("datum.chosen").mark_point(size=320, color=palette.INK),
        joined.transform_filter(labelled).mark_text(**words).encode(text="text:N"),
        landmarks.mark_point(
            shape="diamond", filled=True, size=170, color=palette.ALONE, opacity=1
        ),
        landmarks.transform_filter(labelled)
        .mark_text(fontWeight="bold", **words)
        .encode(text="text:N"),
    ).properties(height=LINES_HEIGHT, autosize=alt.AutoSizeParams(type="fit-x", contains="padding"))


def _told_apart(named: Sequence[Line]) -> tuple[alt.Color, alt.Shape]:
    """Return the colour and the shape of each series' dots, with a legend if there are several."""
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
    return colour, shape


def _scatter(chart: Scatter) -> AltairChart:
    rows = {(each.name, dot.x, dot.y): None for each in chart.series for dot in each.dots}
    scale = alt.Scale(domain=[0, chart.reach], nice=False)
    axes = (
        alt.X("x:Q", title=chart.x_title, scale=scale).axis(tickCount=6),
        alt.Y("y:Q", title=chart.y_title, scale=scale).axis(tickCount=6),
    )
    ends = pd.DataFrame({"x": [0, chart.reach], "y": [0, chart.reach]})
    diagonal = alt.Chart(ends).mark_line(color=palette.ALONE, strokeDash=[6, 4], strokeWidth=1)
    dots = alt.Chart(pd.DataFrame(list(rows), columns=["name", "x", "y"])).mark_point(
        filled=True, size=55, opacity=0.75
    )
    layers = diagonal.encode(*axes) + dots.encode(*axes, *_told_apart(chart.series))
    return layers.encode(tooltip=alt.value(None)).properties(height=SCATTER_HEIGHT)


def calendar(counts: JourneysByDay, say: Language) -> AltairChart:
    """Return the chart with a square for each day and service, darker where there are more."""
    labels, has_room = {}, len(counts.days) <= MOST_DAYS_NUMBERED
    for day in counts.days:
        mark = "*" * (day in counts.holidays)
        if has_room:
            labels[str(day)] = [say.date(day, "ccc")[:3], f"{day.day}{mark}"]
        elif day.day == 1 or (day == counts.days[0] and day.day < 15):
            labels[str(day)] = [say.date(day, "MMM y")]
    rows = [
        (name, str(day), count, count / (max(own) or 1), f"{name} · {say.date(day)}: {count}")
        for name, own in counts.rows.items()
        for day, count in zip(counts.days, own, strict=True)
    ]
    data = pd.DataFrame(rows, columns=["service", "day", "count", "share", "about"])
    bare: dict[str, Any] = {"ticks": False, "domain": False}
    days = alt.Axis(
        values=list(labels),
        labelExpr=f"{json.dumps(labels)}[datum.value]",
        orient="top",
        labelAngle=0,
        labelAlign="center" if has_room else "left",
        labelFlush=False,
        labelPadding=16 if has_room else 4,
        **bare,
    )
    base = alt.Chart(data).encode(
        alt.X("day:O", title=None, axis=days),
        alt.Y("service:N", sort=None, title=None).axis(labelLimit=200, labelFlush=False, **bare),
        tooltip=alt.value({"expr": "datum.about"}),
    )
    shade = alt.Color("share:Q", legend=None).scale(domain=[0, 1], range=SHADES, interpolate="rgb")
    layers = base.mark_rect(stroke="white", strokeWidth=2 * has_room).encode(shade)
    if has_room:
        numbers = base.transform_filter("datum.count").mark_text(color=palette.INK, fontSize=11)
        layers += numbers.encode(text="count:Q")
    note = say("* is a holiday.") if has_room and counts.holidays else ""
    title = alt.Title(counts.title, subtitle=note, fontSize=TEXT_SIZE + 1, anchor="start")
    size = {"width": alt.Step(48)} if len(counts.days) <= MOST_DAYS_NARROW else {}
    return _localised(layers.properties(height=alt.Step(26), title=title, **size), say)


def curve(points: Sequence[XY], title: str, say: Language) -> AltairChart:
    """Return the chart of a search's best value against the seconds that it has run."""
    data = pd.DataFrame(list(points), columns=["seconds", "value"])
    line = alt.Chart(data).mark_line(interpolate="step-after", point=True, color=palette.ACCENT)
    return _localised(
        line.encode(
            alt.X("seconds:Q", title=say("Seconds")),
            alt.Y("value:Q", title=title).scale(zero=False),
        ),
        say,
    )


def sketch(
    routes: Sequence[Sequence[XY]], points: Sequence[tuple[float, float, float]]
) -> AltairChart:
    """Return a chart of routes as straight lines, with no axes, over points sized by weight.

    Each point is x, y and weight.
    """
    x, y = (
        axis(f"{name}:Q", axis=None).scale(zero=False, nice=False, padding=12)
        for axis, name in ((alt.X, "x"), (alt.Y, "y"))
    )
    stops = [
        (*stop, number, order, palette.trip_colour(number))
        for number, route in enumerate(routes)
        for order, stop in enumerate(route)
    ]
    lines = alt.Chart(
        pd.DataFrame(stops, columns=["x", "y", "route", "order", "colour"])
    ).mark_line(strokeWidth=2)
    dots = alt.Chart(pd.DataFrame(list(points), columns=["x", "y", "weight"])).mark_circle(
        color=palette.ALONE
    )
    size = alt.Size("weight:Q", legend=None).scale(
        range=[12, 30 if len({each[2] for each in points}) < 2 else 160]
    )
    return dots.encode(x, y, size) + lines.encode(
        x, y, alt.Color("colour:N", scale=None), detail="route:N", order="order:Q"
    )


def gantt(result: Result, positions: Sequence[int], say: Language) -> AltairChart:
    """Return the chart of each vehicle's day, with a bar for each of these trips."""
    rows = []
    trips = result.plan.trips
    for at in sorted(
        positions,
        key=lambda at: (result.base(trips[at]).name, trips[at].vehicle, trips[at].vehicle_number),
    ):
        trip = trips[at]
        about = trip_sentences.trip_summary(trip, at, say)
        vehicle = trip_sentences.vehicle_of(trip, say) + (f" ({at + 1})" if trip.hired else "")
        if trip.from_carrier:
            vehicle = f"{result.base(trip).name} · {vehicle}"
        colour = palette.trip_colour(at, shared=trip.shared)
        rows.append(
            (
                vehicle,
                trip.start / 60,
                trip.end / 60,
                (trip.start + trip.end) / 120,
                at + 1,
                colour,
                about,
            )
        )
    data = pd.DataFrame(
        rows, columns=["vehicle", "start", "end", "middle", "trip", "colour", "about"]
    )
    base = alt.Chart(data).encode(
        alt.Y("vehicle:N", sort=None, title=None).axis(labelLimit=360),
        tooltip=alt.value({"expr": "datum.about"}),
    )
    hours = (
        alt.X("start:Q", title=None)
        .scale(zero=False)
        .axis(labelExpr=_HOUR, tickMinStep=1, orient="top")
    )
    bars = base.mark_bar(cornerRadius=3, stroke="white").encode(
        hours, alt.X2("end"), alt.Color("colour:N", scale=None)
    )
    numbers = base.mark_text(color="white", fontWeight="bold").encode(x="middle:Q", text="trip:N")
    return _localised((bars + numbers).properties(height=alt.Step(22)), say)
