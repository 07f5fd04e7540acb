"""The scenario, the request file and the case that the command line's flags describe."""

import argparse
import inspect
from dataclasses import replace

from dashboard.cli.console import Console
from dashboard.study.study import Study
from data.case.case import Case
from data.case.files import RequestFile, open_roads, read_case, read_request_file
from data.rows.period import Calendar
from data.scenarios.files import DEFAULT_PRESET, MAX_FILE, preset, read_scenario
from data.storage import load
from solver.model.errors import InputError
from solver.model.messages import msg
from solver.model.scenario import Scenario

_KEYWORDS = inspect.signature(read_case).parameters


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


def _columns_of(options: argparse.Namespace) -> dict[str, str]:
    columns = dict(each.rpartition("=")[::2] for each in options.columns)
    if "" in columns:
        raise InputError(msg('--column takes a header and a field, as in "Precauções=isolation".'))
    return columns


def request_file_of(options: argparse.Namespace) -> RequestFile:
    """Read the request file alone, for a command that looks at it before any row is placed."""
    calendar = Calendar.of(options.first_day, options.last_day, options.holidays)
    return read_request_file(
        options.requests, options.sheet, _columns_of(options), options.include_withdrawn, calendar
    )


def case_of(options: argparse.Namespace, console: Console, file: RequestFile | None = None) -> Case:
    """Read the case that the flags describe, or return the example if they name no file.

    Each keyword of `read_case` is a flag. Pass `file` if the request file has already been read.
    """
    if not options.requests:
        return _demo_case(options)
    flags = {key: value for key, value in vars(options).items() if key in _KEYWORDS}
    flags |= {"requests": file or options.requests, "columns": _columns_of(options)}
    return read_case(**flags, on_warning=console.warn)


def _demo_case(options: argparse.Namespace) -> Case:
    if (
        options.matrix
        or options.facilities
        or options.carriers
        or options.first_day
        or options.last_day
    ):
        raise InputError(
            msg("Name the request file too. Without one, Boleia plans its own example.")
        )
    case = Study.of_demo(open_roads(options.region, options.roads)).case
    assert case is not None  # noqa: S101 - the demo has a table and a region
    return case
