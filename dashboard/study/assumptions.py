"""Scenarios in which one assumed value is wrong."""

import contextlib
from collections.abc import Iterator
from dataclasses import replace
from operator import attrgetter
from typing import Any

from dashboard.study.settings import with_setting
from solver.model.errors import InputError
from solver.model.problem import Problem
from solver.model.scenario import Scenario, Tariff
from solver.rules.alone import alone

LOW, HIGH = 0.5, 1.5
TRAFFIC_MARGINS = (0.0, 0.2)
# What is tried for places and displaced seats that are assumed to be none.
INSTEAD_OF_ZERO = {"wheelchairs": 2, "wheelchair_seats": 2, "stretcher_seats": 3}
_WORDS = {"starts_from": ("carrier", "facility"), "km_basis": ("driven", "farthest")}
_NOT_IN_EUROS = ("co2_g_per_km", "days_a_year", "long_wait_min", "long_day_hours")


def alternatives(scenario: Scenario, problem: Problem) -> Iterator[tuple[str, Scenario]]:
    """Yield each assumed setting's path, with a scenario in which that value is different.

    A number is made half as large and half as large again, and a choice in `_WORDS` is given its
    other value. An unset long price is varied from the price per km, and a zero in
    `INSTEAD_OF_ZERO` is only raised. A value that is assumed for several vehicle types changes for
    them together.
    """
    types: dict[str, list[str]] = {}
    for key in scenario.assumed:
        owner, _, name = key.rpartition(".")
        if any(each.name == owner for each in scenario.vehicles):
            types.setdefault(f"tariff.{name}" if hasattr(Tariff, name) else name, []).append(owner)
        elif key not in _NOT_IN_EUROS:
            types[key] = []
    for path, names in types.items():
        for side in (0, 1) if _concerns_anyone(path, problem) else ():
            # A scenario file can mark anything as assumed, and a value can leave its range.
            with contextlib.suppress(AttributeError, TypeError, InputError):
                if (other := _with(scenario, path, names, side)) != scenario:
                    yield path, other


def _concerns_anyone(path: str, problem: Problem) -> bool:
    """Whether a setting can matter to these patients: the price of oxygen only if one needs it."""
    name, requests = path.rpartition(".")[2], problem.requests
    if name in ("oxygen", "ventilator"):
        return any(getattr(each, name) for each in requests)
    if name == "long_per_km":
        # A shared trip is about as long as its first patient's own, and a detour each way.
        edge = min(each.tariff.long_km for each in problem.scenario.vehicles)
        detours = 2 * problem.scenario.rules.detour_km
        return any(alone(problem, each).km + detours > edge for each in requests)
    mobility = name.removesuffix("_seats").removesuffix("s")
    return mobility not in ("wheelchair", "stretcher") or any(
        e.mobility == mobility for e in requests
    )


def _with(scenario: Scenario, path: str, types: list[str], side: int) -> Scenario:
    """Return the scenario with a setting varied, in the named vehicle types if there are any."""
    if not types:
        changed: Scenario = _varied(scenario, path, side)
        return changed
    vehicles = (_varied(e, path, side) if e.name in types else e for e in scenario.vehicles)
    return replace(scenario, vehicles=tuple(vehicles))


def _varied(owner: Any, path: str, side: int) -> Any:  # noqa: ANN401 - a scenario or a part of one
    """Return a scenario or vehicle type with a setting at its low (`side` 0) or high (1) value."""
    name, value, factor = path.rpartition(".")[2], attrgetter(path)(owner), (LOW, HIGH)[side]
    if name == "traffic_margin":
        value = TRAFFIC_MARGINS[side]
    elif name in _WORDS:
        value = _WORDS[name][side]
    elif name == "long_per_km" and value is None:
        value = round(owner.tariff.per_km * factor, 4)
    elif name in INSTEAD_OF_ZERO and not value:
        value = side * INSTEAD_OF_ZERO[name]
    elif name in ("seats", "stretchers", *INSTEAD_OF_ZERO):
        value = max(min(1, value), round(value * factor + 0.01))
    elif not isinstance(value, bool):
        value = round(value * factor) if isinstance(value, int) else round(value * factor, 4)
    return with_setting(owner, path, value)
