"""The field in which one setting of a scenario is changed."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from dashboard.study.settings import with_setting
from dashboard.text.setting_labels import Setting
from dashboard.views.widgets import kit
from solver.model.errors import InputError
from solver.model.scenario import Scenario


def field(
    setting: Setting,
    position: int | None,
    current: Callable[[], Scenario],
    use: Callable[[Scenario], None],
    title: str = "",
) -> None:
    """Show the field for one setting, and pass the changed scenario to `use` when it is edited.

    `position` is that of the vehicle type that has the setting, or None for the scenario's own.
    `current` returns the scenario to change. A `title` stands in for the setting's own label.
    """
    session, widget = kit.session(), kit.key("setting", position, setting.path, title)
    say, scenario = session.say, current()
    vehicle = None if position is None else scenario.vehicles[position]
    value = setting.of(vehicle or scenario)
    label = kit.md(setting.label)
    if setting.key(vehicle) in scenario.assumed:
        label += f" :orange-badge[{say('assumed')}]"
    elif setting.key(vehicle) in scenario.from_ledger:
        label += f" :blue-badge[{say('from the ledger')}]"
    label = kit.literal(title) or label
    common: dict[str, Any] = {
        "key": widget,
        "help": setting.help and kit.md(setting.help),
        "on_change": kit.guarded(lambda: use(_changed(setting, position, current(), widget))),
    }
    if setting.path == "base":
        facilities = session.study.case.demand.facilities if session.study.case else ()
        names = (
            {value or "": value}
            | {each.id: each.name for each in facilities}
            | {"": say.show(setting.unset)}
        )
        st.selectbox(label, list(names), format_func=lambda key: str(names[key]), **common)
    elif setting.choices:
        st.selectbox(
            label,
            list(setting.choices),
            list(setting.choices).index(value),
            format_func=lambda key: say.show(setting.choices[key]),
            **common,
        )
    elif isinstance(value, bool):
        st.checkbox(label, value, wrap=True, **common)
    else:
        kind = type(setting.step)
        if widget not in st.session_state:  # a default of None is what lets a limit be cleared
            st.session_state[widget] = (
                None if value is None else kind(100 * value if setting.is_share else value)
            )
        default: Any = None if setting.optional else "min"
        st.number_input(
            label,
            kind(setting.least),
            kind(setting.most),
            default,
            setting.step,
            "%g" if kind is float else None,
            placeholder=say.show(setting.unset),
            **common,
        )


def _changed(setting: Setting, position: int | None, scenario: Scenario, widget: str) -> Scenario:
    """Return the scenario with a setting at the value that is now in its widget."""
    value = st.session_state[widget]
    value = None if value in ("", None) else value / 100 if setting.is_share else value
    try:
        if position is None:
            changed: Scenario = with_setting(scenario, setting.path, value)
            return changed
        vehicles = list(scenario.vehicles)
        vehicles[position] = with_setting(vehicles[position], setting.path, value)
        marks = (e for e in scenario.from_ledger if e != setting.key(vehicles[position]))
        return replace(scenario, vehicles=tuple(vehicles), from_ledger=tuple(marks))
    except InputError:
        kit.session().refresh()  # show the value that still holds
        raise
