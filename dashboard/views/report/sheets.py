"""The part of step 6 that offers the drivers' sheets."""

from datetime import date

import streamlit as st

from dashboard.outputs import pdf
from dashboard.outputs.manifests import bases_of, manifests
from dashboard.outputs.sheet_days import WEEK, on_other_days, trips_of, week_of
from dashboard.outputs.unprintable import unprintable
from dashboard.study.result import Result
from dashboard.views.widgets import kit
from data.rows.period import Period
from data.text import words
from solver.model.messages import Message, msg, plural
from solver.model.places import Base


def show(result: Result, *, disabled: bool) -> None:
    """Offer the sheets of a chosen day or week, for every carrier or for one."""
    say = kit.session().say
    kit.caution(kit.once(result, "unprintable", lambda: unprintable(result)))
    with st.container(border=True):
        title = say("Drivers' sheets")
        st.markdown(f"**{title}**")
        with st.container(horizontal=True, vertical_alignment="bottom"):
            days, only = _days(result), _carrier(result)
            count = len(trips_of(result, only, days))
            kit.download(
                say("Drivers' sheets (PDF)"),
                _file_name(only, days),
                lambda: manifests(result, say, only, days),
                disabled=disabled or not count,
            )
        about = [_how_much(result, only, days, count), *on_other_days(result, only, days)[:count]]
        st.caption(" ".join(map(kit.md, about)))


def _days(result: Result) -> Period | None:
    """Ask for a day or a week, if the plan has more than one day."""
    say, whole = kit.session().say, Period.covering(result.days)
    if not whole or len(whole) == 1:
        return whole
    lengths = {"week": say("A week"), "day": say("A day")}
    length = st.segmented_control(
        say("Sheets for"),
        list(lengths),
        default="week",
        required=True,
        format_func=lengths.__getitem__,
        key=kit.key("sheets-length"),
    )
    if length == "week" and len(whole) <= WEEK:
        return whole
    day: date = st.date_input(
        say("Day") if length == "day" else say("Any day of the week"),
        whole.first,
        whole.first,
        whole.last,
        kit.key("sheets-day", whole.first, whole.last),
        format="DD/MM/YYYY",
        width=190,
    )
    return Period(day, day) if length == "day" else week_of(day, whole)


def _carrier(result: Result) -> Base | None:
    """Ask whose sheets to print, if trips start from more than one base."""
    say, bases = kit.session().say, bases_of(result, result.plan.trips)
    if len(bases) < 2:
        return None
    names = [say("All the carriers"), *(each.name for each in bases)]
    at = st.selectbox(
        say("Carrier"),
        range(len(names)),
        format_func=names.__getitem__,
        key=kit.key("sheets-for", len(names)),
        help=say("Send each carrier only its own patients."),
        width=320,
    )
    return bases[at - 1] if at else None


def _how_much(result: Result, only: Base | None, days: Period | None, trips: int) -> Message:
    """Say how many trips and pages the PDF has."""
    if not trips:
        return msg("There are no trips to print. Choose another day or another carrier.")
    say = kit.session().say
    pages = kit.once(
        result, ("pages", only, days), lambda: pdf.page_count(manifests(result, say, only, days))
    )
    return msg(
        "The PDF has {trips} on {pages}.",
        trips=plural("{count:0} trip", "{count:0} trips", count=trips),
        pages=plural("{count:0} page", "{count:0} pages", count=pages),
    )


def _file_name(only: Base | None, days: Period | None) -> str:
    dates = dict.fromkeys(days.bounds.values()) if days else {}
    carrier = words(only.name)[:60].split() if only else []
    return f"{'-'.join(['manifests', *carrier, *dates])}.pdf"
