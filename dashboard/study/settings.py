"""Helpers to compare scenarios' settings, and to change one by its path, such as `rules.seats`."""

from dataclasses import replace
from typing import Any

from solver.model.scenario import Scenario

IN_EUROS = (
    *("per_km", "long_per_km", "call_out", "wait_per_hour"),
    *("oxygen", "ventilator", "per_hour", "per_vehicle"),
)


def same_settings(one: Scenario, other: Scenario) -> bool:
    """Whether two scenarios differ in nothing but their names."""
    return replace(one, name="") == replace(other, name="")


def with_setting(owner: Any, path: str, value: object) -> Any:  # noqa: ANN401
    """Return a scenario or a vehicle type with one setting changed."""
    name, _, rest = path.partition(".")
    changed = with_setting(getattr(owner, name), rest, value) if rest else value
    return replace(owner, **{name: changed})


def with_prices_raised(scenario: Scenario, share: float) -> Scenario:
    """Return a scenario whose every price in euros is higher by a share."""
    vehicles, raised = [], []
    for vehicle in scenario.vehicles:
        prices = {name: getattr(vehicle.tariff, name) for name in IN_EUROS}
        new = {name: round(each * (1 + share), 4) for name, each in prices.items() if each}
        vehicles.append(replace(vehicle, tariff=replace(vehicle.tariff, **new)))
        raised += [f"{vehicle.name}.{name}" for name in new]
    return replace(
        scenario,
        vehicles=tuple(vehicles),
        from_ledger=tuple(each for each in scenario.from_ledger if each not in raised),
    )
