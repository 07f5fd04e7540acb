"""Step 4: the saving, the map and the table of trips."""

from datetime import date

import streamlit as st

from dashboard.maps import routes
from dashboard.study.result import Result
from dashboard.study.totals import totals
from dashboard.text import cautions, result_sentences, tables
from dashboard.views import changes, details, headline, kit, maps, trip

MOST_DRAWN = 1500
HEIGHT = 440


def show() -> None:
    session, result = kit.session(), headline.current_result()
    if result is None:
        return
    say = session.say
    headline.figures(result)
    positions = _filtered(result)
    if session.trip not in positions:
        session.trip = None
    left, right = st.columns([11, 9])
    with left:
        drawing = session.once(
            result, ("map", tuple(positions)), lambda: routes.draw(result, positions, say)
        )
        maps.show(
            drawing.map(tiles=session.tiles), routes.highlight(session.trip), "routes", HEIGHT
        )
    with right:
        _trip_choice(result, positions)
        if session.trip is None:
            _savings(result, positions, HEIGHT - 119)
        else:
            _savings(result, positions, 154)
            trip.riders(result, session.trip, HEIGHT - 290)
    _certificate(result)
    if session.trip is not None:
        trip.show(result, session.trip)
    details.show(result, positions)


def _filtered(result: Result) -> list[int]:
    """A large plan opens on one day and one destination, so that the page stays quick."""
    say, trips = kit.session().say, result.plan.trips
    positions = list(range(len(trips)))
    days = sorted({each.day for each in trips if each.day})
    sites = [result.problem.request[each.requests[0]].facility for each in trips]
    if len(days) < 2 and len(set(sites)) < 2:
        return positions

    def first_if_large() -> int:
        return int(sum(len(trips[at].rides) for at in positions) > MOST_DRAWN)

    def day_name(day: date | None) -> str:
        return say.date(day) or say("All days")

    with st.container(horizontal=True):
        if len(days) > 1:
            day = st.selectbox(
                say("Date"),
                [None, *days],
                1,
                format_func=day_name,
                key=kit.key("day"),
                width=200,
                label_visibility="collapsed",
            )
            positions = [at for at in positions if day in (None, trips[at].day)]
        if len(set(sites)) > 1:
            names = {"": say("All destinations")} | {
                site: result.problem.facility[site].name
                for site in sorted({sites[at] for at in positions})
            }
            site = st.selectbox(
                say("Destination"),
                list(names),
                first_if_large(),
                format_func=names.__getitem__,
                key=kit.key("site"),
                width=360,
                label_visibility="collapsed",
            )
            positions = [at for at in positions if site in ("", sites[at])]
    return positions


def _trip_choice(result: Result, positions: list[int]) -> None:
    session = kit.session()
    widget = kit.key("trip", session.trip)
    st.session_state.setdefault(widget, session.trip)
    labels = {at: result_sentences.trip_label(result, at, session.say) for at in positions}

    def chosen() -> None:
        session.trip = st.session_state[widget]

    st.selectbox(
        session.say("Trip"),
        positions,
        None,
        format_func=labels.__getitem__,
        key=widget,
        on_change=kit.guarded(chosen),
        placeholder=session.say("Choose a trip, here or in the table"),
        label_visibility="collapsed",
    )


def _savings(result: Result, positions: list[int], height: int) -> None:
    session = kit.session()
    say, widget = session.say, kit.key("savings", session.trip)
    money = say("Alone"), result_sentences.today_title(result, say), say("Shared"), say("Saved")
    titles = say("Trip"), say("Patients"), "km", *money

    def chosen() -> None:
        cells = st.session_state[widget]["selection"]["cells"]
        session.trip = positions[cells[0][0]] if cells else None

    table = tables.trips(result, positions, say).only(*titles)
    kit.grid(
        table,
        height=height,
        key=widget,
        on_select=kit.guarded(chosen),
        selection_mode="single-cell",
        alt=say("Savings by trip"),
    )
    total = totals([result.plan.trips[at] for at in positions], result.scenario, result.today)
    line = say(
        "Total: {alone:euro} alone − {shared:euro} shared = {saved:euro} saved",
        alone=total.alone_cents / 100,
        shared=total.cents / 100,
        saved=total.saved_cents / 100,
    )
    gain = f"{result_sentences.gain_title(result, say)}: {say.euros(total.gained_cents)}"
    st.markdown(f"**{kit.literal(line)}**  \n{kit.literal(gain)}", text_alignment="right")


def _certificate(result: Result) -> None:
    session, plan = kit.session(), result.plan
    lines = result_sentences.certificate(result)
    with st.container(horizontal=True, vertical_alignment="center"):
        icon = ":material/verified:" if plan.certificate.optimal else ":material/info:"
        st.markdown(f"{icon} " + " ".join(map(kit.md, lines)), width="stretch")
        if not plan.certificate.optimal:
            st.button(
                session.say("Search longer"),
                on_click=kit.guarded(lambda: session.plan(thorough=True)),
            )
        if not result.schematic:
            maps.tiles_switch()
    if notes := [*cautions.on_the_trips(result), *cautions.on_the_inputs(result)]:
        st.warning(kit.list_of(notes), icon=":material/schedule:")
    changes.edit_state(result)
