"""What stands above any use of a result: whether there is one, and what it comes to."""

import streamlit as st

from dashboard import sentences
from dashboard.result import Result
from dashboard.views import kit, regions, scenario_bar


def current_result() -> Result | None:
    """The current scenario's result with its warnings, or else what to do to get one."""
    session = kit.session()
    say, study = session.say, session.study
    result = study.variant.result
    if result is None and not (study.table and study.region):
        st.info(
            say(
                "There is nothing to show yet. Give the patients and their region, in steps 1 and "
                "2."
            )
        )
        return None
    stale = study.is_out_of_date(study.variant)
    warnings = sentences.warnings(result) if result else []
    if not (result is None or stale or warnings or len(study.variants) > 1):
        return result
    with st.container(horizontal=True, vertical_alignment="center"):
        scenario_bar.switch()
        if result is None:
            st.info(say("This scenario has not been planned yet."))
        elif stale:
            st.error(
                say("Out of date: the settings or the patients have changed since this result."),
                icon=":material/history:",
            )
        if result is None or stale:
            st.button(
                say("Plan again") if result else say("Plan"),
                type="primary",
                on_click=kit.guarded(lambda: session.plan(then=session.step)),
            )
        if warnings:
            st.warning(kit.list_of(warnings), icon=":material/warning:")
        if result and result.schematic and study.is_demo:
            regions.real_roads_button()
    return result


def figures(result: Result) -> None:
    say, totals = kit.session().say, result.totals

    def was(value: str) -> str:
        return say("alone: {value}", value=value)

    cells = (
        (
            say("Saving"),
            f":primary[**{say.euros(totals.saved_cents)} ({say.percent(totals.saved_share)})**]",
            say("against everyone travelling alone"),
        ),
        (say("Cost"), say.euros(totals.cents), was(say.euros(totals.alone_cents))),
        (say("Trips"), say.number(totals.trips, 0), was(say.number(totals.patients, 0))),
        (say("Km driven"), say.number(totals.km, 0), was(say.number(totals.alone_km, 0))),
        (
            say("Extra minutes, mean"),
            say.number(totals.mean_extra_min, 1),
            say("worst: {minutes:0}; alone: 0", minutes=totals.worst_extra_min),
        ),
        (
            say("Vehicles needed"),
            str(sum(totals.vehicles.values())),
            say("shared trips: {count}", count=totals.shared_trips),
        ),
    )
    for column, (label, value, note) in zip(
        st.columns([2.3, 1.45, 0.85, 1.1, 1.4, 1.3]), cells, strict=True
    ):
        column.metric(label, value, note, delta_color="off", delta_arrow="off")
