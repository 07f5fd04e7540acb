"""The rota's tab: the saving by the number of people asked, the exchanges, the week and its map."""

from collections import Counter
from collections.abc import Sequence

import streamlit as st

from dashboard.maps import homes
from dashboard.outputs.workbook import booking_list
from dashboard.study import decisions
from dashboard.study.result import Result
from dashboard.text.rota_week import Rota, rotas
from dashboard.views.what_if import limits, moves_list
from dashboard.views.widgets import kit, maps, searches
from solver.model.messages import msg
from solver.rules.law import name_key
from solver.what_if.rebooking.moves import Move
from solver.what_if.rebooking.rota import rota_agendas

MAP_HEIGHT = 480


def show(result: Result) -> None:
    say, answer = kit.session().say, result.answers.get("rota")
    if not kit.once(result, "has-a-rota", lambda: bool(rota_agendas(result.as_booked.requests))):
        st.info(
            say(
                "This file shows no care that is given in shifts, as dialysis is. If there is "
                "some, name it in a “Service” column."
            )
        )
        return
    if not answer:
        st.write(
            say(
                "Patients who come in shifts, as for dialysis, can exchange shifts and days so "
                "that neighbours travel together. Every place stays filled."
            )
        )
    _terms(result)
    if not answer:
        return
    moves_list.under_chart(result, answer, _search)
    _week(result, answer.option.moves, answer.terms.service)


def in_brief(result: Result, moves: Sequence[Move]) -> None:
    """Show the list of some exchanges to download, and the grid of each rota that they change."""
    say = kit.session().say
    kit.download(
        say("Who exchanges with whom"), "moves.xlsx", lambda: booking_list(result, moves, say)
    )
    for rota in rotas(result, moves):
        if list(rota.now) != list(rota.booked):
            st.markdown(f"##### {kit.literal(rota.name)}", anchors=False)
            kit.plain_table(rota.rows(say))


def _search(result: Result) -> None:
    session = kit.session()
    terms = decisions.rota_terms(result, session.view.rota or "", session.study.rebooking.fixed)
    searches.for_moves(result, "rota", terms, msg("Trying other shifts"))


def _terms(result: Result) -> None:
    """Show the choice of service and of who must stay, and the button that starts the search."""
    say, view = kit.session().say, kit.session().view
    names = kit.once(result, "rota-services", lambda: _services(result))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        view.rota = st.selectbox(
            say("Service"),
            names,
            names.index(view.rota) if view.rota in names else 0,
            format_func=lambda each: each or say("All that run in shifts"),
            key=kit.key("service", "rota"),
            width=230,
        )
        limits.fixed(result)
        if st.button(say("Find the best rota"), type="primary"):
            _search(result)
            st.rerun()


def _services(result: Result) -> list[str]:
    """Return the services that have a rota, the largest first, and "" for all if that differs."""
    names = decisions.services(result.as_booked, with_a_rota=True)
    sizes = Counter(name_key(each.service) for each in result.as_booked.requests)
    names.sort(key=lambda each: -sizes[name_key(each)])
    agendas = rota_agendas(result.as_booked.requests)
    has_unnamed = any(not each.appointments[0].service for each in agendas)
    return [*names, *[""] * (has_unnamed or len(names) > 1)]


def _week(result: Result, moves: Sequence[Move], service: str) -> None:
    """Show one rota's grid and map, as it would be or as it is today."""
    say = kit.session().say
    if not (found := rotas(result, moves, service)):
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"##### {say('The week')}", width="content", anchors=False)
        at = st.selectbox(
            say("Destination"),
            range(len(found)),
            format_func=lambda each: found[each].name,
            key=kit.key("rota", service),
            width=460,
            label_visibility="collapsed",
        )
        titles = {"new": say("With the exchanges"), "booked": say("As booked")}
        is_new = moves and kit.tabs(say("The week"), titles, "new") == "new"
    rota = found[at] if is_new else Rota(found[at].name, found[at].booked, found[at].booked)
    kit.plain_table(rota.rows(say))
    maps.show_homes(homes.by_shift(result, rota, say), kit.key("rota-map"), MAP_HEIGHT)
