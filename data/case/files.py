"""From a unit's files to a case. The keywords here are the command line's flags."""

import os
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from data.addresses import postcodes as postcode_table
from data.addresses.register import open_register
from data.case.carriers import place_carriers, unknown_carriers
from data.case.case import Case
from data.case.demand import build_demand, match_facilities
from data.case.homes import NamedFacilities, find_facilities, place_facilities, place_homes
from data.case.locator import Locator
from data.regions import library
from data.regions.adding import REGISTER_MARGIN_KM
from data.regions.region import Region
from data.regions.towns import with_towns
from data.rows.columns import REQUEST_COLUMNS
from data.rows.facilities import read_carriers, read_facilities
from data.rows.layout import choose_table, read_tables
from data.rows.matrix import Matrix
from data.rows.requests import Reading, read_requests
from data.rows.row_reader import RowProblem, refusal, require_single_columns
from data.storage import load
from data.tables.header_names import header_key
from data.tables.sheets import MAX_FILE
from data.tables.table import Table
from solver.model.errors import InputError
from solver.model.messages import Message, msg
from solver.model.places import Facility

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
    columns: Mapping[str, str] | None = None,
    include_withdrawn: bool = False,
) -> Case:
    """Read a request file and place its rows. `case.problem(scenario)` is ready for `solve`.

    Distances come from one of a saved `region`, an extract of `roads` or a `matrix`. A bad row
    is an InputError unless `skip_bad_rows` lists it as unplanned. Each place that needs a look
    goes to `on_warning`, which by default issues a Python warning. `columns` says which field a
    header is, or that it is to `ignore`.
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
        columns,
        include_withdrawn,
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
    columns: Mapping[str, str] | None
    include_withdrawn: bool

    @cached_property
    def request_file(self) -> tuple[Table, Reading]:
        def reader(content: bytes) -> tuple[Table, Reading]:
            table = choose_table(read_tables(content, REQUEST_COLUMNS), self.sheet)
            for header, field in (self.columns or {}).items():
                table = _with_column(table, header, field)
            if self.include_withdrawn:
                table = replace(table, restored=frozenset(table.rows))
            require_single_columns(table)
            return table, read_requests(table)

        return load(self.requests, reader, MAX_FILE)

    def require_good_rows(self, problems: list[RowProblem]) -> None:
        if not problems or self.skip_bad_rows:
            return
        table, reading = self.request_file
        error = refusal(sorted(problems, key=lambda each: each.row))
        cures = [
            msg(
                'To read the needs in “{column}”, add --column "{column}=needs". If it holds none, '
                'add --column "{column}=ignore".',
                column=table.title_at(at),
            )
            for at in reading.doubtful_columns
        ]
        cures.append(msg("To plan the other rows meanwhile, add --skip-bad-rows."))
        raise InputError(error.message, (*error.details, *cures))

    def locator(self) -> Locator:
        given = self.postcodes
        table = load(given, postcode_table.read_postcodes) if given else postcode_table.stored()
        region = open_roads(self.region, self.roads)
        area = region.network.area.widened(REGISTER_MARGIN_KM) if region else None
        doors = open_register(Path(self.addresses), area) if self.addresses else None
        return Locator(region and with_towns(region, table, doors), doors, table)

    @property
    def chosen(self) -> dict[str, str]:
        return {"": self.destination} if self.destination else {}

    def named_facilities(self, ground: Locator | Matrix) -> NamedFacilities:
        """The file of facilities, and the region's own that the rows name."""
        entries = load(self.facilities, read_facilities, MAX_FILE) if self.facilities else ()
        return find_facilities(self.request_file[1], entries, self.chosen, ground)

    def origins(self, locator: Locator) -> list[Facility]:
        """The facilities, where a row may be collected at one."""
        has_origins = any(each.origin for each in self.request_file[1].entries)
        return (
            place_facilities(self.named_facilities(locator).entries, locator)[0]
            if has_origins
            else []
        )

    def case(self, on_warning: Callable[[Message], object]) -> Case:
        _, reading = self.request_file
        if sum(map(bool, (self.region, self.roads, self.matrix))) != 1:
            raise InputError(
                msg("Say where distances come from, in one way: --region, --roads or --matrix.")
            )
        ground = load(self.matrix, Matrix) if self.matrix else self.locator()
        entries, guessed = self.named_facilities(ground)
        if not entries:
            raise InputError(msg("No destination is known. Give a file of them with --facilities."))
        facilities, doubts = place_facilities(entries, ground)
        for doubt in doubts.values():
            on_warning(doubt)
        listed = load(self.carriers, read_carriers, MAX_FILE) if self.carriers else None
        carriers = place_carriers(reading, listed, facilities, ground)
        if listed and any(each.active for each in listed) and not carriers.offered:
            raise InputError(msg("No carrier could be placed."), carriers.warnings)
        problems = [
            *reading.problems,
            *match_facilities(reading, facilities, self.chosen, guessed)[1],
        ]
        self.require_good_rows(
            problems + (unknown_carriers(reading, carriers, listed) if listed else [])
        )
        if isinstance(ground, Matrix):
            points = {each.request.id: each.point for each in reading.entries if each.point}
            points |= {each.id: each.point for each in (*(listed or ()), *entries) if each.point}
            demand = build_demand(reading, facilities, ground, {}, self.chosen, carriers, guessed)
            return Case(replace(demand, points=points), ground)
        assert ground.region is not None  # noqa: S101 - it is the one way that was given
        homes = place_homes(reading, ground, facilities)
        demand = build_demand(
            reading, facilities, ground.region, homes, self.chosen, carriers, guessed
        )
        for doubt in demand.doubts:
            on_warning(doubt)
        return Case(demand.with_doubtful_facilities(doubts), ground.region)


def _with_column(table: Table, header: str, field: str) -> Table:
    titles = list(map(table.title_at, range(len(table.header))))
    found = [at for at, title in enumerate(titles) if title == header] or [
        at for at, title in enumerate(titles) if header_key(title) == header_key(header)
    ]
    if not found:
        raise InputError(
            msg(
                "There is no column “{name}”. Choose one of: {known}.",
                name=header,
                known=", ".join(titles)[:300],
            )
        )
    if field != "ignore" and field not in REQUEST_COLUMNS:
        raise InputError(
            msg(
                "A column cannot be “{name}”. Choose one of: {known}.",
                name=field,
                known=", ".join(["ignore", *REQUEST_COLUMNS]),
            )
        )
    return table.with_column(found[0], "" if field == "ignore" else field)
