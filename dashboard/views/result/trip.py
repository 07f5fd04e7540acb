"""One trip: its patients and its bill."""

import streamlit as st

from dashboard.study.result import Result
from dashboard.text import tables, trip_cautions, trip_sentences
from dashboard.views.result import changes
from dashboard.views.widgets import kit


def show(result: Result, position: int) -> None:
    """Show one trip in full: its warnings, timetable and bill, and the means to change it."""
    say, trip = kit.session().say, result.plan.trips[position]
    with st.container(border=True):
        vehicle, where = trip_sentences.vehicle_of(trip, say), result.facility_names(trip)
        about = (
            vehicle,
            f"{trip_sentences.base_of(result, trip, say)} → {where}"
            if trip.from_carrier
            else where,
        )
        st.subheader(kit.literal(" · ".join([f"{say('Trip')} {position + 1}", *about])))
        kit.banner(st.error, trip.breaches, "gavel")
        kit.banner(st.warning, trip_cautions.on_one_trip(result, trip), "schedule")
        kit.banner(st.info, result.reasons([trip]).values(), "person")
        titles = (
            say("Patient"),
            say("Name"),
            say("Needs"),
            say("Pick-up"),
            say("Arrival"),
            say("Appointment"),
            say("Departure"),
            say("Home"),
            say("Extra time (min)"),
            say("Detour (km)"),
            say("Detour (min)"),
            say("Alone"),
        )
        kit.plain_table(
            [list(titles), *tables.patients(result, [position], say).only(*titles).as_text(say)]
        )
        bill, by_hand = st.columns(2, gap="large")
        with bill:
            lines = [[say.show(line.label), say.euros(line.cents)] for line in trip.lines]
            kit.plain_table(
                [
                    [say("How the price is made up"), say("Price")],
                    *lines,
                    [say("Total"), say.euros(trip.cents)],
                ],
                bold=[len(lines) + 1],
            )
        with by_hand:
            if result.earlier_rules:
                st.info(say("Plan again first: this result was priced under earlier rules."))
            else:
                changes.show(result, position)
