"""Helpers to compare scenarios' settings, and to change one by its path, such as `rules.seats`."""

from dataclasses import replace
from typing import Any

from solver.model.scenario import Scenario


def same_settings(one: Scenario, other: Scenario) -> bool:
    """Whether two scenarios differ in nothing but their names."""
    return replace(one, name="") == replace(other, name="")


def with_setting(owner: Any, path: str, value: object) -> Any:  # noqa: ANN401
    """Return a scenario or a vehicle type with one setting changed."""
    name, _, rest = path.partition(".")
    changed = with_setting(getattr(owner, name), rest, value) if rest else value
    return replace(owner, **{name: changed})
