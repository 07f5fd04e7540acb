"""From the command line's files to a case and a scenario."""

import argparse
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from dashboard.cli.console import Console
from dashboard.study.study import Study
from data import scenarios
from data.addresses import postcodes
from data.addresses.spots import Spots, read_register
from data.carriers import place_carriers, unknown_carriers
from data.case import Case
from data.demand import build_demand, destinations
from data.files.columns import REQUEST_COLUMNS
from data.files.facilities import read_carriers, read_facilities
from data.files.matrix import Matrix
from data.files.requests import Reading, read_requests
from data.files.rows import RowProblem, refusal, require_single_columns
from data.files.sheets import MAX_FILE
from data.files.table import Table, choose_table, read_tables
from data.locator import Locator
from data.placing import place_facilities, place_homes, sites_named
from data.regions import library
from data.regions.region import Region
from data.storage import MAX_UNPACKED, read_file
from solver.model.errors import InputError
from solver.model.messages import msg
from solver.model.scenario import Scenario

_Read = TypeVar("_Read")


def load(path: Path, reader: Callable[[bytes], _Read], most_bytes: int = MAX_UNPACKED) -> _Read:
    """Read a file, and name it in any error."""
    try:
        return reader(read_file(path, most_bytes))
    except InputError as error:
        raise InputError(
            msg("{file}: {why}", file=path.name, why=error.message), error.details
        ) from None


def scenario_of(options: argparse.Namespace) -> Scenario:
    if options.scenario:
        scenario = load(
            options.scenario,
            lambda content: scenarios.read_scenario(content, options.preset),
            scenarios.MAX_FILE,
        )
    else:
        scenario = scenarios.preset(options.preset or scenarios.DEFAULT_PRESET)
    if options.vehicles is not None and options.vehicles < 0:
        raise InputError(msg("--vehicles takes a number of 0 or more."))
    return (
        scenario if options.vehicles is None else replace(scenario, shared_trips=options.vehicles)
    )


def requests_of(options: argparse.Namespace) -> tuple[Table, Reading]:
    def reader(content: bytes) -> tuple[Table, Reading]:
        tables = read_tables(content, REQUEST_COLUMNS)
        table = choose_table(tables, options.sheet)
        require_single_columns(table)
        reading = read_requests(table)
        if len(tables) > 1:
            note = msg("Only the sheet “{sheet}” was read.", sheet=table.sheet)
            reading = replace(reading, notes=(note, *reading.notes))
        return table, reading

    return load(options.requests, reader, MAX_FILE)


def require_good_rows(options: argparse.Namespace, problems: list[RowProblem]) -> None:
    if problems and not options.skip_bad_rows:
        error = refusal(sorted(problems, key=lambda each: each.row))
        raise InputError(
            error.message,
            (*error.details, msg("To plan the other rows meanwhile, add --skip-bad-rows.")),
        )


def register_of(options: argparse.Namespace) -> Spots | None:
    return load(options.addresses, read_register) if options.addresses else None


def region_of(options: argparse.Namespace) -> Region | None:
    if options.roads:
        return library.converted(options.roads)
    return library.open_region(options.region) if options.region else None


def locator_of(options: argparse.Namespace) -> Locator:
    table = (
        load(options.postcodes, postcodes.read_postcodes)
        if options.postcodes
        else postcodes.stored()
    )
    return Locator(region_of(options), register_of(options), table)


def case_of(options: argparse.Namespace, reading: Reading, console: Console) -> Case:
    entries = load(options.facilities, read_facilities, MAX_FILE) if options.facilities else ()
    chosen = {"": options.destination} if options.destination else {}
    ground = load(options.matrix, Matrix) if options.matrix else locator_of(options)
    roads = ground if isinstance(ground, Matrix) else ground.region
    if roads is None:
        raise InputError(msg("Say where distances come from: --region, --roads or --matrix."))
    if isinstance(roads, Region):
        entries = sites_named(
            roads, [*chosen.values(), *{each.request.facility for each in reading.entries}], entries
        )
    if not entries:
        raise InputError(msg("No destination is known. Give a file of them with --facilities."))
    facilities, warnings = place_facilities(entries, ground)
    console.warn(*warnings.values())
    listed = load(options.carriers, read_carriers, MAX_FILE) if options.carriers else None
    carriers = place_carriers(reading, listed, facilities, ground)
    if listed and any(each.active for each in listed) and not carriers.offered:
        raise InputError(msg("No carrier could be placed."), carriers.warnings)
    problems = [*reading.problems, *destinations(reading, facilities, chosen)[1]]
    require_good_rows(
        options, problems + (unknown_carriers(reading, carriers, listed) if listed else [])
    )
    if isinstance(ground, Matrix):
        points = {each.request.id: each.point for each in reading.entries if each.point}
        points |= {each.id: each.point for each in (*(listed or ()), *entries) if each.point}
        demand = build_demand(reading, facilities, ground, chosen, carriers)
        return Case(replace(demand, points=points), ground)
    homes = place_homes(reading, ground)
    for entry in reading.entries:
        if (home := homes[entry.row]).doubt and home.usable:
            console.warn(
                msg(
                    "Row {row} was planned, but check its place. {why}",
                    row=entry.row,
                    why=home.doubt,
                )
            )
    demand = build_demand(reading, facilities, homes, chosen, carriers)
    return Case(replace(demand, unconfirmed_facilities=tuple(warnings)), roads)


def demo_case(options: argparse.Namespace) -> Case:
    if options.matrix or options.facilities or options.carriers:
        raise InputError(
            msg("Name the request file too. Without one, Boleia plans its own example.")
        )
    case = Study.of_demo(region_of(options)).case
    assert case is not None  # noqa: S101 - the demo has a table and a region
    return case
