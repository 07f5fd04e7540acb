"""The row of choices above the map: days, a facility, and a patient to follow."""

from dataclasses import replace

import streamlit as st

from dashboard.study.result import Result
from dashboard.text import trip_sentences
from dashboard.views.result import day_picker
from dashboard.views.session.trip_filter import TripFilter
from dashboard.views.widgets import kit
from data.rows.period import Period


def show(result: Result) -> TripFilter:
    """Show the choices, and return them."""
    session = kit.session()
    chosen = session.view.shown.settled(result)

    def pick_days(days: Period) -> None:
        session.view.shown.days = days

    if chosen.days:
        trips = [result.plan.trips[at] for at in replace(chosen, days=None).positions(result)]
        day_picker.show(trips, chosen.days, pick_days)
    _facility(result, chosen)
    _patient(result, chosen)
    return chosen


def _facility(result: Result, chosen: TripFilter) -> None:
    session, widget = kit.session(), kit.key("facility", chosen.facility)
    used = {each.facility for trip in result.plan.trips for each in result.patients(trip)}
    names = {each.id: each.name for each in result.problem.facilities if each.id in used}
    options = ["", *sorted(names, key=names.__getitem__)]

    def pick() -> None:
        session.view.shown.facility = st.session_state[widget]

    if len(names) > 1:
        st.selectbox(
            session.say("Destination"),
            options,
            options.index(chosen.facility or ""),
            format_func=lambda key: names.get(key) or session.say("All facilities"),
            key=widget,
            on_change=kit.guarded(pick),
            label_visibility="collapsed",
        )


def _patient(result: Result, chosen: TripFilter) -> None:
    """Show the choice of a patient to follow, which opens on all of their trips."""
    session, widget = kit.session(), kit.key("followed")
    patients = (each for trip in result.plan.trips for each in result.patients(trip))
    names = dict(sorted({each.label: trip_sentences.who(each) for each in patients}.items()))
    st.session_state.setdefault(widget, chosen.patient or None)

    def pick() -> None:
        patient = st.session_state[widget] or ""
        days = Period.covering(result.days) if patient and chosen.days else None
        session.view.shown = TripFilter(days, "" if patient else None, patient)

    st.selectbox(
        session.say("Follow a patient"),
        list(names),
        None,
        format_func=names.__getitem__,
        key=widget,
        on_change=kit.guarded(pick),
        placeholder=session.say("Follow a patient"),
        label_visibility="collapsed",
    )
