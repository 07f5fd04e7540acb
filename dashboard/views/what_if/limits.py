"""The fields that several tabs share: the service, who must stay, the breaks and the growth."""

from dataclasses import replace
from datetime import time

import streamlit as st

from dashboard.study import decisions
from dashboard.study.result import Result
from dashboard.text import trip_sentences
from dashboard.text.language import clock
from dashboard.views.widgets import kit
from solver.what_if.rebooking.moves import MOST_GROWTH, Break, Terms
from solver.what_if.rebooking.series import bound, series_of

LUNCH = time(13), time(14)


def services(result: Result) -> list[str]:
    return kit.once(result, "services", lambda: decisions.services(result.as_booked))


def service(result: Result, label: str, current: str, name: str, none: str) -> str:
    """Show the choice of a service, and return it. The choice labelled `none` is returned as ""."""
    names = ["", *services(result)]
    return st.selectbox(
        label,
        names,
        names.index(current) if current in names else 0,
        format_func=lambda each: each or none,
        key=kit.key("service", name),
        width=230,
    )


def growth(current: int, name: str) -> int:
    say = kit.session().say
    return st.number_input(
        say("A clinic may grow by (%)"),
        0,
        MOST_GROWTH,
        current,
        10,
        key=kit.key("growth", name),
        width=210,
        help=say(
            "How many more patients it may hold at once than at its busiest in the file. With 0, "
            "patients only take places that are free or that others leave."
        ),
    )


def fixed(result: Result) -> None:
    """Show the choice of the appointments that must stay, which holds for every tab."""
    say, study = kit.session().say, kit.session().study
    request = result.as_booked.request
    held = [key for key in study.rebooking.fixed if key in request]
    movable = kit.once(result, "movable", lambda: _movable(result))
    chosen = st.multiselect(
        say("These cannot move"),
        list(dict.fromkeys((*movable, *held))),
        held,
        format_func=lambda key: f"{trip_sentences.who(request[key])} · {clock(request[key].time)}",
        key=kit.key("fixed"),
        placeholder=say("Choose patients"),
        width=260,
        help=say(
            "Nor do those marked in a “Fixed time” column, journeys home, locked trips, or "
            "patients with another appointment within 16 hours. This choice holds in every tab."
        ),
    )
    study.rebooking = replace(study.rebooking, fixed=tuple(chosen))


def _movable(result: Result) -> list[str]:
    """Return the id of the first request of each series that could move."""
    requests = result.as_booked.requests
    staying = bound(requests)
    return [
        each.requests[0].id
        for each in series_of(requests, Terms())
        if not any(e.fixed or e.id in staying for e in each.requests)
    ]


def breaks(result: Result) -> None:
    """Show the button that opens the list of breaks, where they are added and removed."""
    say, study = kit.session().say, kit.session().study
    stated, widgets = study.rebooking.breaks, [kit.key("break", each) for each in ("from", "to")]

    def add() -> None:
        start, end = (60 * e.hour + e.minute for e in map(st.session_state.__getitem__, widgets))
        new = Break(start, end, st.session_state[kit.key("service", "break")])
        study.rebooking = replace(study.rebooking, breaks=tuple(dict.fromkeys((*stated, new))))

    def remove(old: Break) -> None:
        study.rebooking = replace(study.rebooking, breaks=tuple(e for e in stated if e != old))

    with st.popover(say("Breaks ({count})", count=len(stated))):
        st.caption(say("No appointment is moved into a break, such as lunch."))
        for at, each in enumerate(stated):
            about = f"{clock(each.start)}–{clock(each.end)} · {each.service or say('All services')}"
            st.button(
                kit.literal(about),
                key=kit.key("remove-break", at),
                icon=":material/delete:",
                help=say("Remove"),
                on_click=kit.guarded(remove),
                args=(each,),
            )
        with st.container(horizontal=True, vertical_alignment="bottom"):
            st.time_input(say("Starts"), LUNCH[0], key=widgets[0], width=100)
            st.time_input(say("Ends"), LUNCH[1], key=widgets[1], width=100)
            service(result, say("Service"), "", "break", say("All services"))
        st.button(say("Add this break"), on_click=kit.guarded(add))
