"""Altair charts. Colour is never the only thing that tells two things apart."""

from collections.abc import Sequence
from typing import Any

import altair as alt
import pandas as pd

from dashboard.maps import palette
from dashboard.study.result import Result
from dashboard.text import result_sentences
from dashboard.text.language import Language

Chart = Any
XY = tuple[float, float]


def localised(chart: Chart, say: Language) -> Chart:
    decimal, thousands = (",", "\xa0") if say.code == "pt" else (".", ",")
    numbers = {"decimal": decimal, "thousands": thousands, "grouping": [3], "currency": ["", ""]}
    return chart.configure(locale={"number": numbers}).configure_axis(
        labelColor=palette.INK, titleColor=palette.INK
    )


def curve(points: Sequence[XY], title: str, say: Language) -> Chart:
    data = pd.DataFrame(list(points), columns=["seconds", "value"])
    line = alt.Chart(data).mark_line(interpolate="step-after", point=True, color=palette.ACCENT)
    return localised(
        line.encode(
            alt.X("seconds:Q", title=say("Seconds")),
            alt.Y("value:Q", title=title).scale(zero=False),
        ),
        say,
    )


def sketch(routes: Sequence[Sequence[XY]], points: Sequence[tuple[float, float, float]]) -> Chart:
    """Routes as straight lines over points of some weight, with no axes."""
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


def gantt(result: Result, positions: Sequence[int], say: Language) -> Chart:
    rows = []
    trips = result.plan.trips
    for at in sorted(
        positions,
        key=lambda at: (result.base(trips[at]).name, trips[at].vehicle, trips[at].vehicle_number),
    ):
        trip = trips[at]
        about = result_sentences.trip_summary(trip, at, say)
        vehicle = result_sentences.vehicle_of(trip, say) + (f" ({at + 1})" if trip.hired else "")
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
        .axis(labelExpr="datum.value + ':00'", tickMinStep=1, orient="top")
    )
    bars = base.mark_bar(cornerRadius=3, stroke="white").encode(
        hours, alt.X2("end"), alt.Color("colour:N", scale=None)
    )
    numbers = base.mark_text(color="white", fontWeight="bold").encode(x="middle:Q", text="trip:N")
    return localised((bars + numbers).properties(height=alt.Step(22)), say)
