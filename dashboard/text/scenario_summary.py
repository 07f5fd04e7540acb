"""A scenario in words, and where several differ."""

from collections.abc import Iterator
from dataclasses import dataclass

from dashboard.text.language import Language
from dashboard.text.setting_labels import ASSUMPTIONS, MAIN, PRESETS, RULES, TARIFF, VEHICLE
from solver.model.scenario import Scenario


@dataclass(frozen=True)
class Stated:
    """One setting of one scenario, ready to print."""

    label: str
    value: str
    assumed: bool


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
            yield Stated(
                label, setting.shown(vehicle, say), setting.key(vehicle) in scenario.assumed
            )


def name_of(scenario: Scenario, position: int, say: Language) -> str:
    """Return a scenario's name or, if it has none, one from its position: "Scenario 2"."""
    return scenario.name or say("Scenario {number}", number=position + 1)


def preset_name(scenario: Scenario, say: Language) -> str:
    return say.show(PRESETS[scenario.preset]) if scenario.preset in PRESETS else scenario.preset


def differences(scenarios: list[Scenario], say: Language) -> dict[str, list[str]]:
    """Return the settings on which the scenarios differ, by label, with each one's value."""
    stated = [
        {each.label: each.value for each in statement(scenario, say)} for scenario in scenarios
    ]
    labels = dict.fromkeys(label for each in stated for label in each)
    rows = {label: [each.get(label, "—") for each in stated] for label in labels}
    return {label: values for label, values in rows.items() if len(set(values)) > 1}
