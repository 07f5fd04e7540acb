"""Step 4: the saving, the map and the table of trips."""

import streamlit as st

from dashboard.maps import routes
from dashboard.study.advice import can_be_advised
from dashboard.study.result import Result
from dashboard.text import cautions, result_sentences, trip_cautions, trip_sentences
from dashboard.views.result import changes, details, filters, ledger, trip, trips_table
from dashboard.views.widgets import headline, kit, maps, planning, regions

HEIGHT = 440


def show() -> None:
    session, result = kit.session(), headline.current_result()
    if result is None:
        return
    say, view = session.say, session.view
    kit.caution([*trip_cautions.on_the_trips(result), *cautions.on_the_inputs(result)])
    headline.figures(result)
    ledger.match(result)
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="filters"):
        chosen = filters.show(result)
        _way_to_advice(result)
    positions = chosen.positions(result)
    if chosen.patient and positions:
        followed = trip_sentences.on_one_patient(result, positions, chosen.patient, say)
        st.markdown(f":material/star: {kit.literal(followed)}")
    if (clicked := maps.newly_clicked_trip("routes")) is not None:
        view.trip = None if clicked == view.trip else clicked
    if view.trip not in positions:
        view.trip = None
    left, right = st.container(key="routes-and-savings").columns(2)
    with left:
        layers = kit.once(
            result,
            ("map", chosen.patient, *positions),
            lambda: routes.draw(result, positions, say, chosen.patient),
        )
        maps.show(layers.map(tiles=view.tiles), routes.highlight(view.trip), "routes", HEIGHT)
    with right:
        trips_table.show(result, positions)
        if not positions:
            st.info(say("No trip matches these choices. Choose other days or another facility."))
    _certificate(result)
    if view.trip is not None:
        trip.show(result, view.trip)
    details.show(result, positions)


def _way_to_advice(result: Result) -> None:
    session = kit.session()

    def go() -> None:
        session.view.part = "advice"
        session.go("what_if")

    if can_be_advised(result):
        st.button(session.say("What would save more?"), type="primary", on_click=kit.guarded(go))


def _certificate(result: Result) -> None:
    """Show what was proven of the plan, the map's options, and the ways to undo edits."""
    session, plan = kit.session(), result.plan
    lines = result_sentences.certificate(result)
    with st.container(horizontal=True, vertical_alignment="center"):
        icon = ":material/verified:" if plan.certificate.optimal else ":material/info:"
        st.markdown(f"{icon} " + " ".join(map(kit.md, lines)), width="stretch")
        if not plan.certificate.optimal:
            st.button(
                session.say("Search longer"),
                on_click=kit.guarded(lambda: planning.start(thorough=True)),
            )
        if not result.schematic:
            maps.tiles_switch()
        elif session.study.is_demo:
            regions.real_roads_button()
    changes.edit_state(result)
