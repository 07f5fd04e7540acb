"""From the command line's flags to a scenario, the files of a case, or the demo."""

import argparse
from dataclasses import fields, replace
from typing import Any

from dashboard.study.study import Study
from data.case.case import Case
from data.case.files import Inputs, open_roads
from data.scenarios.files import DEFAULT_PRESET, MAX_FILE, preset, read_scenario
from data.storage import load
from solver.model.errors import InputError
from solver.model.messages import msg
from solver.model.scenario import Scenario


def scenario_of(options: argparse.Namespace) -> Scenario:
    if options.scenario:
        scenario = load(
            options.scenario,
            lambda content: read_scenario(content, options.preset),
            MAX_FILE,
        )
    else:
        scenario = preset(options.preset or DEFAULT_PRESET)
    if options.vehicles is not None and options.vehicles < 0:
        raise InputError(msg("--vehicles takes a number of 0 or more."))
    return (
        scenario if options.vehicles is None else replace(scenario, shared_trips=options.vehicles)
    )


def files_of(options: argparse.Namespace) -> dict[str, Any]:
    """The flags that `read_case` takes as keywords."""
    columns = dict(each.rpartition("=")[::2] for each in options.columns)
    if "" in columns:
        raise InputError(msg('--column takes a header and a field, as in "Precauções=isolation".'))
    return {each.name: getattr(options, each.name) for each in fields(Inputs)} | {
        "columns": columns
    }


def demo_case(options: argparse.Namespace) -> Case:
    if options.matrix or options.facilities or options.carriers:
        raise InputError(
            msg("Name the request file too. Without one, Boleia plans its own example.")
        )
    case = Study.of_demo(open_roads(options.region, options.roads)).case
    assert case is not None  # noqa: S101 - the demo has a table and a region
    return case
