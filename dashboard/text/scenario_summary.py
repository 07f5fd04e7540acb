"""A scenario in words, and where several differ."""

from collections.abc import Iterator
from dataclasses import dataclass
from operator import attrgetter

from dashboard.study.settings import IN_EUROS
from dashboard.text.language import Language
from dashboard.text.setting_labels import ASSUMPTIONS, MAIN, PRESETS, RULES, TARIFF, VEHICLE
from data.scenarios.files import preset
from solver.model.scenario import Scenario


@dataclass(frozen=True)
class Stated:
    """One setting of one scenario, ready to print."""

    label: str
    value: str
    assumed: bool
    from_ledger: bool = False


def statement(scenario: Scenario, say: Language) -> Iterator[Stated]:
    """Yield every setting of a scenario in words, with those of each vehicle type last."""
    yield Stated(say("Prices"), preset_name(scenario, say), assumed=False)
    for setting in (*MAIN, *RULES, *ASSUMPTIONS):
        yield Stated(
            say.show(setting.label),
            setting.shown(scenario, say),
            setting.key(None) in scenario.assumed,
        )
    for vehicle in scenario.vehicles:
        for setting in (*VEHICLE, *TARIFF):
            label = f"{say.vehicle(vehicle.name)}: {say.show(setting.label)}"
            key, value = setting.key(vehicle), setting.shown(vehicle, say)
            yield Stated(label, value, key in scenario.assumed, key in scenario.from_ledger)


def name_of(scenario: Scenario, position: int, say: Language) -> str:
    """Return a scenario's name or, if it has none, one from its position: "Scenario 2"."""
    return scenario.name or say("Scenario {number}", number=position + 1)


def preset_name(scenario: Scenario, say: Language) -> str:
    """Say whose prices a scenario has: the ledger's, or a preset's and whether they are changed."""
    if scenario.from_ledger:
        return say("Prices from the ledger")
    if scenario.preset not in PRESETS:
        return scenario.preset
    name, usual = say.show(PRESETS[scenario.preset]), _prices_of(preset(scenario.preset))
    is_changed = any(usual.get(key, each) != each for key, each in _prices_of(scenario).items())
    return say("{prices}, changed", prices=name) if is_changed else name


def _prices_of(scenario: Scenario) -> dict[str, object]:
    return {each.name: attrgetter(*IN_EUROS)(each.tariff) for each in scenario.vehicles}


def differences(scenarios: list[Scenario], say: Language) -> dict[str, list[str]]:
    """Return the settings on which the scenarios differ, by label, with each one's value."""
    stated = [
        {each.label: each.value for each in statement(scenario, say)} for scenario in scenarios
    ]
    labels = dict.fromkeys(label for each in stated for label in each)
    rows = {label: [each.get(label, "—") for each in stated] for label in labels}
    return {label: values for label, values in rows.items() if len(set(values)) > 1}
