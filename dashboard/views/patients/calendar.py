"""The period and the concelho's holidays, and a calendar of the journeys that were understood."""

from dataclasses import replace

import streamlit as st

from dashboard.text import journeys_by_day
from dashboard.views.widgets import charts, kit
from data.rows.dates import EARLIEST, LATEST
from data.rows.period import Calendar, Period
from data.rows.requests import Reading


def show(reading: Reading | None) -> None:
    """Show the period's fields and the calendar. `reading` is None if the table was refused."""
    session = kit.session()
    say, calendar = session.say, session.study.calendar
    if reading and not reading.period:
        return
    with st.container(border=True):
        _fields(calendar, reading.period if reading else None)
        if reading and reading.period and reading.entries:
            days = journeys_by_day.of(reading, reading.period, calendar, say)
            is_narrow = len(days.days) <= charts.MOST_DAYS_NARROW
            chart = charts.calendar(days, say)
            st.altair_chart(chart, width="content" if is_narrow else "stretch", alt=days.title)
        elif reading and calendar.is_chosen and not reading.problems:
            st.info(say("The file has no journey on those days. Choose another period."))


def _fields(calendar: Calendar, period: Period | None) -> None:
    session = kit.session()
    say, keys = session.say, [kit.key("calendar", each) for each in ("first", "last", "holidays")]
    shown = (period.first, period.last) if period else (calendar.first, calendar.last)

    def use(changed: Calendar) -> None:
        session.study.set_calendar(replace(changed, undated_from=calendar.undated_from))
        session.refresh()

    def apply() -> None:
        first, last, holidays = (st.session_state[each] for each in keys)
        if (first, last) == shown:  # the file's own bounds are not thereby chosen
            first, last = calendar.first, calendar.last
        use(Calendar.of(first, last, holidays))

    with st.form(kit.key("calendar"), border=False):
        row = st.container(horizontal=True, vertical_alignment="bottom")
        for label, day, key in zip((say("First day"), say("Last day")), shown, keys, strict=False):
            row.date_input(label, day, EARLIEST, LATEST, key, format="DD/MM/YYYY", width=150)
        row.text_input(
            say("The concelho's holidays"),
            ", ".join(map(str, calendar.local_holidays)),
            key=keys[2],
            help=say(
                "A day and a month, such as 13/06. National holidays are known already. Every "
                "series but dialysis skips a holiday."
            ),
            width=220,
        )
        row.form_submit_button(say("Use these days"), on_click=kit.guarded(apply))
        if calendar.is_chosen:
            row.form_submit_button(
                say("Back to the file's own period"),
                type="tertiary",
                on_click=kit.guarded(use),
                args=(replace(calendar, first=None, last=None),),
            )
