"""The rebooking tab: its terms, the saving for each number of calls, and the list of moves."""

from dataclasses import replace

import streamlit as st

from dashboard.study.result import Result
from dashboard.views.what_if import limits, moves_list
from dashboard.views.widgets import kit, searches
from solver.model.messages import msg
from solver.what_if.rebooking.moves import MOST_DAYS, MOST_SHIFT_MIN


def show(result: Result) -> None:
    say, answer = kit.session().say, result.answers.get("rebooking")
    if not answer:
        st.write(
            say(
                "The unit sets the appointment times. A few of them, moved a little, can let more "
                "patients share."
            )
        )
    _terms(result)
    if answer:
        moves_list.under_chart(result, answer, _search)


def _search(result: Result) -> None:
    terms = kit.session().study.rebooking
    searches.for_moves(result, "rebooking", terms, msg("Trying other appointment times"))


def _terms(result: Result) -> None:
    """Show the fields that limit what may move, and the button that starts the search."""
    say, study = kit.session().say, kit.session().study
    terms, days, service = study.rebooking, 0, ""
    st.session_state.setdefault(kit.key("moves"), terms.moves)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        shift = st.number_input(
            say("Move by at most (min)"),
            0,
            MOST_SHIFT_MIN,
            terms.shift,
            15,
            key=kit.key("shift"),
            width=190,
            help=say(
                "Times stay within the agenda's hours and out of its breaks, and it never holds "
                "more patients at once than at its busiest. A recurring patient keeps one time on "
                "all their days."
            ),
        )
        if len(result.days) > 1:
            days = st.number_input(
                say("And by at most (days)"),
                0,
                MOST_DAYS,
                terms.days,
                key=kit.key("days"),
                width=190,
                help=say(
                    "Patients change day only by swapping slots, and keep their number of "
                    "sessions. With 0, everyone keeps their days."
                ),
            )
        moves = st.number_input(
            say("Appointments, at most"),
            0,
            100_000,
            None,
            key=kit.key("moves"),
            placeholder=say("no limit"),
            width=190,
        )
        if limits.services(result):
            every = say("All services")
            service = limits.service(result, say("Service"), terms.service, "rebooking", every)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        limits.fixed(result)
        limits.breaks(result)
        swap_only = st.toggle(
            say("Swaps only"),
            terms.swap_only,
            key=kit.key("swaps"),
            help=say(
                "Patients exchange slots of one agenda and one length, so no agenda changes shape. "
                "An agenda is one service of one facility, or what an “Agenda” column names."
            ),
        )
        study.rebooking = replace(
            study.rebooking,
            shift=shift,
            moves=moves,
            swap_only=swap_only,
            days=days,
            service=service,
        )
        # Not a callback, which would run before a number that was just typed is read.
        if st.button(say("Find the best moves"), type="primary"):
            _search(result)
            st.rerun()
