"""Presets and scenario files.

A scenario file is a preset's name and whatever differs from that preset.
"""

import re
import tomllib
from dataclasses import replace
from importlib import resources
from typing import Any

import msgspec
import tomli_w

from data.scenarios import errors
from data.storage import MEGABYTE, require_size, require_version
from data.text import decode
from solver.model.errors import InputError
from solver.model.messages import msg
from solver.model.scenario import Scenario

FORMAT_VERSION = 4
DEFAULT_PRESET = "sns-2025"
PRESETS = ("sns-2025", "sns-2023", "sns-2012", "paper", "own-fleet")
MAX_FILE = MEGABYTE

_Document = dict[str, Any]
_CONFIRMED, _NEWLY_ASSUMED = ("km_basis", "call_out_per"), ("traffic_margin", "starts_from")
_ASSUMED_SINCE_FORMAT_4 = ("wheelchairs", "wheelchair_seats", "stretcher_seats", "long_per_km")


def preset(name: str = DEFAULT_PRESET) -> Scenario:
    return _convert(_preset_document(name))


def read_scenario(content: bytes, base: str | None = None) -> Scenario:
    """Read a scenario from a TOML file's bytes.

    `base` is the preset for a file that names none. A file that names another is refused.
    """
    require_size(len(content), MAX_FILE)
    text = re.sub(r"\r\n?", "\n", decode(content))
    try:
        document = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise errors.of_syntax(text, error) from None
    if not document:
        raise InputError(msg("The scenario file is empty. Save it again."))
    version = document.pop("format", FORMAT_VERSION)
    require_version(version if isinstance(version, int) else FORMAT_VERSION, FORMAT_VERSION)
    if base and document.get("preset", base) != base:
        raise InputError(
            msg(
                "The scenario builds on “{name}”, not on “{base}”. Give only one of the two.",
                name=str(document["preset"]),
                base=base,
            )
        )
    scenario = _convert(
        _merge(_preset_document(str(document.get("preset") or base or DEFAULT_PRESET)), document)
    )
    if version == 1:
        scenario = _with_marks_of_format_2(scenario)
    return with_marks_of_format_4(scenario) if version in (1, 2, 3) else scenario


def from_format_1(scenario: Scenario) -> Scenario:
    """Upgrade a scenario stored in format 1, taking the settings that it lacked from its preset."""
    if scenario.preset not in PRESETS:
        return scenario
    model = preset(scenario.preset)
    km_from = {each.name: each.tariff.km_from for each in model.vehicles}
    vehicles = tuple(
        replace(each, tariff=replace(each.tariff, km_from=km_from.get(each.name, "base")))
        for each in scenario.vehicles
    )
    upgraded = replace(
        scenario, vehicles=vehicles, starts_from=model.starts_from, regulation=model.regulation
    )
    return with_marks_of_format_4(_with_marks_of_format_2(upgraded))


def with_marks_of_format_4(scenario: Scenario) -> Scenario:
    """Give a scenario of format 1 to 3 the assumed marks that its preset gained in format 4.

    A vehicle type that it no longer has gets none, nor do wheelchair places that the unit gave.
    The new marks always go last, so scenarios that were equal stay equal.
    """
    if scenario.preset not in PRESETS:
        return scenario
    possible = {
        f"{each.name}.{name}"
        for each in scenario.vehicles
        for name in _ASSUMED_SINCE_FORMAT_4
        if name != "wheelchairs" or not each.wheelchairs
    }
    new = [each for each in preset(scenario.preset).assumed if each in possible]
    return replace(scenario, assumed=(*(e for e in scenario.assumed if e not in new), *new))


def _with_marks_of_format_2(scenario: Scenario) -> Scenario:
    """Bring a format 1 scenario's list of assumed settings up to date.

    The regulation's text confirmed two assumptions, and format 2 brought two more.
    """
    if scenario.preset not in PRESETS:
        return scenario
    kept = [
        each
        for each in scenario.assumed
        if scenario.regulation == "none" or each.rpartition(".")[2] not in _CONFIRMED
    ]
    new = [each for each in preset(scenario.preset).assumed if each in _NEWLY_ASSUMED]
    return replace(scenario, assumed=tuple(dict.fromkeys([*kept, *new])))


def write_scenario(scenario: Scenario) -> bytes:
    """Return a scenario as the bytes of a TOML file.

    Every value is written out, so the file means the same if a preset is ever corrected.
    """
    return tomli_w.dumps(
        {"format": FORMAT_VERSION, **_without_none(msgspec.to_builtins(scenario))}
    ).encode()


def _preset_document(name: str) -> _Document:
    if name not in PRESETS:
        raise InputError(
            msg(
                "There is no preset “{name}”. Choose one of: {known}.",
                name=name,
                known=", ".join(PRESETS),
            )
        )
    document = tomllib.loads(
        (resources.files("data.scenarios") / "presets" / f"{name}.toml").read_text("utf-8")
    )
    del document["format"]
    return {**document, "preset": name}


def _merge(base: _Document, changes: _Document) -> _Document:
    """Return a document with some changes laid over it.

    Tables merge key by key. A list of vehicles replaces the preset's, but each vehicle is merged
    with the preset's one of the same name.
    """
    merged = {**base, **changes}
    for key, value in changes.items():
        if isinstance(value, dict) and isinstance(base.get(key), dict):
            merged[key] = _merge(base[key], value)
        elif (
            key == "vehicles"
            and isinstance(value, list)
            and all(isinstance(e, dict) for e in value)
        ):
            known = {each["name"]: each for each in base[key]}
            merged[key] = [_merge(known.get(str(each.get("name")), {}), each) for each in value]
    return merged


def _convert(document: _Document) -> Scenario:
    """Check a whole document, and build its scenario."""
    try:
        return msgspec.convert(errors.checked(document, Scenario), Scenario)
    except msgspec.ValidationError as error:
        if isinstance(error.__cause__, InputError):
            raise error.__cause__ from None
        raise InputError(msg("A number in the scenario is far too large. Correct it.")) from None


def _without_none(value: Any) -> Any:  # noqa: ANN401 - any TOML value
    if isinstance(value, dict):
        return {key: _without_none(each) for key, each in value.items() if each is not None}
    return [_without_none(each) for each in value] if isinstance(value, list | tuple) else value
