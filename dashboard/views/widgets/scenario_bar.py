"""The widgets that switch between scenarios, and copy, name and remove them."""

from dataclasses import replace

import streamlit as st

from dashboard.study.study import MAX_SCENARIOS
from dashboard.text import scenario_summary
from dashboard.views.widgets import kit
from data.text import tidy


def name_of(position: int) -> str:
    session = kit.session()
    return scenario_summary.name_of(
        session.study.scenarios[position].settings, position, session.say
    )


def switch() -> None:
    """Show the choice of the current scenario, if there is more than one."""
    session, study = kit.session(), kit.session().study
    names = [f"{position + 1}. {name_of(position)}" for position in range(len(study.scenarios))]
    # The browser answers with a label, so new labels need a new widget.
    widget = kit.key("scenario", *names)

    def switched() -> None:
        study.current, session.view.trip = st.session_state[widget], None
        session.refresh()

    if len(study.scenarios) > 1:
        st.selectbox(
            session.say("Scenario"),
            range(len(names)),
            study.current,
            format_func=names.__getitem__,
            key=widget,
            on_change=kit.guarded(switched),
            width=240,
            label_visibility="collapsed",
        )


def copy_button() -> None:
    session = kit.session()

    def copy() -> None:
        session.study.add_scenario("")
        session.view.part = "compare"
        session.go("rules")

    st.button(
        session.say("Copy as a new scenario"),
        icon=":material/content_copy:",
        disabled=is_full(),
        help=session.say("Compare up to four."),
        on_click=kit.guarded(copy),
    )


def editor() -> None:
    """Show the choice of scenario, the field for its name, and its copy and remove buttons."""
    session, widget = kit.session(), kit.key("scenario-name")
    say, study = session.say, session.study

    def rename() -> None:
        study.scenario.settings = replace(
            study.scenario.settings, name=tidy(st.session_state[widget])
        )

    switch()
    st.text_input(
        say("Name of this scenario"),
        study.scenario.settings.name,
        40,
        key=widget,
        placeholder=say("Name of this scenario"),
        on_change=kit.guarded(rename),
        width=240,
        label_visibility="collapsed",
    )
    copy_button()
    remove_button(say("Remove"))


def remove_button(label: str) -> None:
    session = kit.session()

    def remove() -> None:
        session.study.remove_scenario()
        session.view.trip = None
        session.refresh()

    if len(session.study.scenarios) > 1:
        st.button(label, icon=":material/delete:", on_click=kit.guarded(remove))


def is_full() -> bool:
    """Whether the study has no room for another scenario."""
    return len(kit.session().study.scenarios) >= MAX_SCENARIOS
