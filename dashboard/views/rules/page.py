"""Step 3: rules, vehicles and prices."""

from collections.abc import Sequence
from dataclasses import replace

import streamlit as st

from dashboard.study.settings import with_prices_raised
from dashboard.text import setting_labels
from dashboard.text.setting_labels import Setting
from dashboard.views.widgets import advanced, kit, planning, scenario_bar, settings
from data.scenarios.files import preset, read_scenario
from data.text import tidy
from solver.model.messages import msg
from solver.model.scenario import MAX_VEHICLE_TYPES, Scenario

COLUMNS = 4


def show() -> None:
    session = kit.session()
    say, study = session.say, session.study
    with st.container(horizontal=True, vertical_alignment="center"):
        scenario_bar.editor()
        st.space("stretch")
        st.button(
            say("Plan"),
            type="primary",
            icon=":material/route:",
            disabled=not (study.table and study.region),
            on_click=kit.guarded(planning.start),
        )
    scenario = study.scenario.settings
    _preset(scenario)
    _fields(setting_labels.MAIN)
    if scenario.rules.beyond_law:
        kit.caution([msg("These rules are looser than the law allows.")])
    with st.expander(say("Appointment windows, waiting and boarding")):
        _fields(setting_labels.RULES)
    for position, vehicle in enumerate(scenario.vehicles):
        with st.expander(kit.md(msg("Places and prices: {name:vehicle}", name=vehicle.name))):
            _fields(setting_labels.VEHICLE, position)
            _fields(setting_labels.TARIFF, position)
            _copy_or_remove(position)
    with st.expander(say("Other assumptions")):
        _fields(setting_labels.ASSUMPTIONS)
    with st.expander(say("Advanced: the search, and scenario files")):
        advanced.show()
        kit.upload(
            say("Load a scenario file in place of this one"),
            "scenario",
            ["toml"],
            1,
            lambda content: _use(read_scenario(content)),
        )


def _change(scenario: Scenario) -> None:
    """Replace the current scenario's settings."""
    kit.session().study.scenario.settings = scenario


def _use(scenario: Scenario) -> None:
    """Replace the current scenario's settings, and reload every field from them."""
    _change(scenario)
    kit.session().refresh()


def _preset(scenario: Scenario) -> None:
    """Show the choice of preset, which replaces vehicles and prices but keeps the rules."""
    say, widget = kit.session().say, kit.key("preset")

    def switched() -> None:
        new = preset(st.session_state[widget])
        _use(
            replace(
                scenario,
                vehicles=new.vehicles,
                boarding=new.boarding,
                preset=new.preset,
                source=new.source,
                assumed=new.assumed,
                from_ledger=(),
                starts_from=new.starts_from,
                regulation=new.regulation,
            )
        )

    names = list(setting_labels.PRESETS)
    left, middle, right = st.columns([1, 1, COLUMNS - 2], vertical_alignment="bottom")
    with middle:
        _raise_prices(scenario)
    position = names.index(scenario.preset) if scenario.preset in names else None
    left.selectbox(
        say("Prices"),
        names,
        position,
        format_func=lambda name: say.show(setting_labels.PRESETS[name]),
        key=widget,
        on_change=kit.guarded(switched),
    )
    source = kit.md(msg("Source: {source}.", source=scenario.source)) if scenario.source else ""
    if scenario.from_ledger:
        source += " " + say("Values marked “from the ledger” are fitted to what the unit paid.")
    right.caption(
        f"{source} "
        + say(
            "Contracts differ, so every value can be changed below. Those marked “assumed” have "
            "no confirmed source."
        )
        + " "
        + say("Tolls are left out of every cost.")
    )


def _raise_prices(scenario: Scenario) -> None:
    """Show the field and the button that raise every price by one percentage."""
    say, widget = kit.session().say, kit.key("raise")

    def apply() -> None:
        if percent := st.session_state[widget]:
            _use(with_prices_raised(scenario, percent / 100))

    with (
        st.form(kit.key("raise-form"), border=False),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        st.number_input(
            say("Raise all prices by (%)"),
            -50.0,
            100.0,
            None,
            1.0,
            "%g",
            key=widget,
            help=say(
                "For a unit with no ledger. With a column “Amount paid” in the patients' file, "
                "step 4 finds the unit's own prices."
            ),
        )
        st.form_submit_button(say("Raise"), on_click=kit.guarded(apply))


def _fields(fields: Sequence[Setting], vehicle: int | None = None) -> None:
    """Show settings' fields in rows, for the scenario or for the vehicle type at that position."""
    for number, setting in enumerate(fields):
        if number % COLUMNS == 0:
            places = st.columns(COLUMNS, vertical_alignment="bottom")
        with places[number % COLUMNS]:
            settings.field(setting, vehicle, lambda: kit.session().study.scenario.settings, _change)


def _copy_or_remove(position: int) -> None:
    """Show the buttons that copy a vehicle type under a new name, or remove it."""
    session = kit.session()
    say, scenario = session.say, session.study.scenario.settings
    vehicle, others = (
        scenario.vehicles[position],
        scenario.vehicles[:position] + scenario.vehicles[position + 1 :],
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = tidy(
            st.text_input(
                say("Name for a new type like this one"),
                max_chars=40,
                key=kit.key("new-type", position),
                width=300,
            )
        )

        def copy() -> None:
            prefix = f"{vehicle.name}."
            assumed = (
                f"{name}.{each.removeprefix(prefix)}"
                for each in scenario.assumed
                if each.startswith(prefix)
            )
            _use(
                replace(
                    scenario,
                    vehicles=(*scenario.vehicles, replace(vehicle, name=name)),
                    assumed=(*scenario.assumed, *assumed),
                )
            )

        full = len(scenario.vehicles) >= MAX_VEHICLE_TYPES
        st.button(
            say("Add"),
            key=kit.key("add-type", position),
            disabled=not name or full,
            on_click=kit.guarded(copy),
        )
        st.button(
            say("Remove this type"),
            key=kit.key("remove-type", position),
            disabled=not others,
            on_click=kit.guarded(lambda: _use(replace(scenario, vehicles=others))),
        )
