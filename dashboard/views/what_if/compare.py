"""Scenarios side by side, and one setting to change in any of them."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import streamlit as st

from dashboard.study.result import Result
from dashboard.study.study import StudyScenario
from dashboard.text import setting_labels, tables
from dashboard.text.setting_labels import Setting
from dashboard.views.widgets import kit, planning, scenario_bar, settings
from solver.model.messages import msg
from solver.model.scenario import Scenario


def show(_: Result) -> None:
    session = kit.session()
    say, study = session.say, session.study
    behind = [each for each in study.scenarios if each.result is None or study.is_out_of_date(each)]
    with st.container(horizontal=True, vertical_alignment="center"):
        scenario_bar.copy_button()
        name = scenario_bar.name_of(study.current)
        scenario_bar.remove_button(kit.md(msg("Remove “{name}”", name=name)))
        if behind:
            st.button(
                say("Bring all up to date"),
                on_click=kit.guarded(lambda: planning.start(*behind, then="what_if")),
            )
    _one_setting()
    planned = {position: each for position, each in enumerate(study.scenarios) if each.result}
    figures, differing = tables.comparison(
        [each.result for each in planned.values() if each.result], say
    )
    names = [
        scenario_bar.name_of(at)
        + (f" ({say('out of date')})" if study.is_out_of_date(each) else "")
        for at, each in planned.items()
    ]
    rows = [["", *names], *([label, *values] for label, values in figures.items())]
    first_setting = len(rows)
    rows += [[label, *values] for label, values in differing.items()]
    kit.plain_table(rows, bold=[0, 2, 3], marked=range(first_setting, len(rows)))
    if differing:
        st.caption(say("Rows marked ≠ are the settings that differ."))


def _choices(scenario: Scenario) -> dict[tuple[str, str], str]:
    """Return every setting's label, by its vehicle type's name ("" for none) and its path."""
    say = kit.session().say
    general = *setting_labels.MAIN, *setting_labels.RULES, *setting_labels.ASSUMPTIONS
    return {("", each.path): say.show(each.label) for each in general} | {
        (vehicle.name, each.path): f"{say.vehicle(vehicle.name)}: {say.show(each.label)}"
        for vehicle in scenario.vehicles
        for each in (*setting_labels.VEHICLE, *setting_labels.TARIFF)
    }


def _one_setting() -> None:
    """Show the choice of a setting, and its field in each scenario, where a change plans again."""
    session = kit.session()
    say, study = session.say, session.study
    choices, has_room = _choices(study.scenario.settings), not scenario_bar.is_full()
    first, *places = st.columns(
        [2, *[1] * (len(study.scenarios) + has_room)], vertical_alignment="bottom"
    )
    keys = list(choices)
    session.view.setting = vehicle, path = first.selectbox(
        say("Change a setting, and see it planned at once"),
        keys,
        keys.index(session.view.setting) if session.view.setting in keys else 0,
        format_func=choices.__getitem__,
        key=kit.key("compared-setting"),
    )
    setting = setting_labels.BY_PATH[path]

    def replan(scenario: StudyScenario, changed: Scenario) -> None:
        if path.startswith("rules.") or path == "shared_trips":
            scenario.changes = scenario.changes.from_limits_of(scenario.settings)
        scenario.settings = changed
        planning.start(scenario, then="what_if")

    def as_new(scenario: Scenario) -> None:
        study.add_scenario("")
        replan(study.scenario, scenario)

    for at, scenario in enumerate(study.scenarios):
        with places[at]:
            title = f"{at + 1}. {scenario_bar.name_of(at)}"
            _field(setting, vehicle, scenario.settings, partial(replan, scenario), title)
    if has_room:
        with places[-1]:
            unnamed = replace(study.scenario.settings, name="")
            _field(setting, vehicle, unnamed, as_new, say("As a new scenario"))


def _field(
    setting: Setting, vehicle: str, scenario: Scenario, use: Callable[[Scenario], None], title: str
) -> None:
    """Show a setting's field for one scenario, unless that scenario lacks the vehicle type."""
    names = [each.name for each in scenario.vehicles]
    if not vehicle or vehicle in names:
        position = names.index(vehicle) if vehicle else None
        settings.field(setting, position, lambda: scenario, use, title)
