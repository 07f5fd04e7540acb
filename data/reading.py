"""From a unit's files to a case. The keywords here are the command line's flags."""

import os
import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from data.addresses import postcodes as postcode_table
from data.addresses.location import Location
from data.addresses.spots import read_register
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
from data.storage import load
from solver.model.errors import InputError
from solver.model.messages import Message, msg

File = str | os.PathLike[str]


def _warn(message: Message) -> None:
    warnings.warn(str(message), stacklevel=2)


def read_case(
    requests: File,
    *,
    facilities: File | None = None,
    carriers: File | None = None,
    region: str | None = None,
    roads: File | None = None,
    matrix: File | None = None,
    addresses: File | None = None,
    postcodes: File | None = None,
    sheet: str | None = None,
    destination: str | None = None,
    skip_bad_rows: bool = False,
    on_warning: Callable[[Message], object] = _warn,
) -> Case:
    """Read a request file and place its rows. `case.problem(scenario)` is ready for `solve`.

    Distances come from one of a saved `region`, an extract of `roads` or a `matrix`. A bad row
    is an InputError unless `skip_bad_rows` lists it as unplanned. Each place that needs a look
    goes to `on_warning`, which by default issues a Python warning.
    """
    return Inputs(
        requests,
        facilities,
        carriers,
        region,
        roads,
        matrix,
        addresses,
        postcodes,
        sheet,
        destination,
        skip_bad_rows,
    ).case(on_warning)


def open_roads(region: str | None, roads: File | None) -> Region | None:
    if roads:
        return library.converted(Path(roads))
    return library.open_region(region) if region else None


@dataclass(frozen=True)
class Inputs:
    """`read_case` step by step, for commands that need less, or look at the table first."""

    requests: File
    facilities: File | None
    carriers: File | None
    region: str | None
    roads: File | None
    matrix: File | None
    addresses: File | None
    postcodes: File | None
    sheet: str | None
    destination: str | None
    skip_bad_rows: bool

    @cached_property
    def request_file(self) -> tuple[Table, Reading]:
        def reader(content: bytes) -> tuple[Table, Reading]:
            tables = read_tables(content, REQUEST_COLUMNS)
            table = choose_table(tables, self.sheet)
            require_single_columns(table)
            reading = read_requests(table)
            if len(tables) > 1:
                note = msg("Only the sheet “{sheet}” was read.", sheet=table.sheet)
                reading = replace(reading, notes=(note, *reading.notes))
            return table, reading

        return load(self.requests, reader, MAX_FILE)

    def require_good_rows(self, problems: list[RowProblem]) -> None:
        if problems and not self.skip_bad_rows:
            error = refusal(sorted(problems, key=lambda each: each.row))
            advice = msg("To plan the other rows meanwhile, add --skip-bad-rows.")
            raise InputError(error.message, (*error.details, advice))

    def locator(self) -> Locator:
        given = self.postcodes
        table = load(given, postcode_table.read_postcodes) if given else postcode_table.stored()
        region = open_roads(self.region, self.roads)
        return Locator(
            region, load(self.addresses, read_register) if self.addresses else None, table
        )

    def case(self, on_warning: Callable[[Message], object]) -> Case:
        _, reading = self.request_file
        entries = load(self.facilities, read_facilities, MAX_FILE) if self.facilities else ()
        chosen = {"": self.destination} if self.destination else {}
        if sum(map(bool, (self.region, self.roads, self.matrix))) != 1:
            raise InputError(
                msg("Say where distances come from, in one way: --region, --roads or --matrix.")
            )
        ground = load(self.matrix, Matrix) if self.matrix else self.locator()
        if isinstance(ground, Locator) and ground.region:
            named = [*chosen.values(), *{each.request.facility for each in reading.entries}]
            entries = sites_named(ground.region, named, entries)
        if not entries:
            raise InputError(msg("No destination is known. Give a file of them with --facilities."))
        facilities, doubts = place_facilities(entries, ground)
        for doubt in doubts.values():
            on_warning(doubt)
        listed = load(self.carriers, read_carriers, MAX_FILE) if self.carriers else None
        carriers = place_carriers(reading, listed, facilities, ground)
        if listed and any(each.active for each in listed) and not carriers.offered:
            raise InputError(msg("No carrier could be placed."), carriers.warnings)
        problems = [*reading.problems, *destinations(reading, facilities, chosen)[1]]
        self.require_good_rows(
            problems + (unknown_carriers(reading, carriers, listed) if listed else [])
        )
        if isinstance(ground, Matrix):
            points = {each.request.id: each.point for each in reading.entries if each.point}
            points |= {each.id: each.point for each in (*(listed or ()), *entries) if each.point}
            demand = build_demand(reading, facilities, ground, chosen, carriers)
            return Case(replace(demand, points=points), ground)
        demand = build_demand(
            reading, facilities, _homes(reading, ground, on_warning), chosen, carriers
        )
        assert ground.region is not None  # noqa: S101 - it is the one way that was given
        return Case(replace(demand, unconfirmed_facilities=tuple(doubts)), ground.region)


def _homes(
    reading: Reading, locator: Locator, on_warning: Callable[[Message], object]
) -> dict[int, Location]:
    homes = place_homes(reading, locator)
    for row, home in homes.items():
        if home.doubt and home.usable:
            on_warning(
                msg("Row {row} was planned, but check its place. {why}", row=row, why=home.doubt)
            )
    return homes
