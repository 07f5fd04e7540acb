"""The opening of a unit's files for the pipeline, which refuses what a person must mend first."""

import os
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import NamedTuple

from data.addresses import postcodes as postcode_table
from data.addresses.register import open_register
from data.case.carriers import unknown_carriers
from data.case.case import Case
from data.case.locator import Locator
from data.case.pipeline import Pipeline
from data.regions import library
from data.regions.adding import REGISTER_MARGIN_KM
from data.regions.islands import are_in_the_azores
from data.regions.region import Region
from data.regions.towns import with_towns
from data.rows.columns import REQUEST_COLUMNS
from data.rows.facilities import read_carriers, read_facilities
from data.rows.layout import read_table
from data.rows.matrix import Matrix
from data.rows.period import Calendar
from data.rows.requests import Reading, read_requests
from data.rows.row_reader import RowProblem, refusal, require_single_columns
from data.rows.zones import AZORES
from data.storage import load
from data.tables.header_names import header_key
from data.tables.sheets import MAX_FILE
from data.tables.table import Table
from solver.model.errors import InputError
from solver.model.messages import Message, msg

File = str | os.PathLike[str]


class RequestFile(NamedTuple):
    """A request file's table, and what its rows were read as under a calendar."""

    table: Table
    reading: Reading
    calendar: Calendar

    def require_journeys(self) -> None:
        """Refuse a chosen period in which the file has nothing to plan or to list."""
        reading = self.reading
        listed = reading.entries or reading.problems or reading.missed
        if self.calendar.is_chosen and reading.period and not listed:
            raise InputError(
                msg(
                    "The file has no journey from {first:date} to {last:date}. Choose another "
                    "period.",
                    **reading.period.bounds,
                )
            )

    def require_none(self, problems: Sequence[RowProblem]) -> None:
        """Raise one error that lists these bad rows, if there are any, with the flags that help."""
        if not problems:
            return
        error = refusal(sorted(problems, key=lambda each: each.row))
        cures = [
            msg(
                'To read the needs in “{column}”, add --column "{column}=needs". If it holds none, '
                'add --column "{column}=ignore".',
                column=self.table.title_at(at),
            )
            for at in self.reading.doubtful_columns
        ]
        cures += [
            msg(
                'To read how often in “{column}”, add --column "{column}=frequency". If it does '
                'not say, add --column "{column}=ignore".',
                column=self.table.title_at(at),
            )
            for at in self.reading.rule_columns
        ]
        cures.append(msg("To plan the other rows meanwhile, add --skip-bad-rows."))
        raise InputError(error.message, (*error.details, *cures))


def _warn(message: Message) -> None:
    warnings.warn(str(message), stacklevel=2)


def read_case(
    requests: File | RequestFile,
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
    first_day: date | str | None = None,
    last_day: date | str | None = None,
    holidays: Iterable[date | str] = (),
) -> Case:
    """Read a request file and place its rows. `case.problem(scenario)` is ready for `solve`.

    The keywords are the command line's flags. Distances come from one of a saved `region`, an
    extract of `roads` or a `matrix`. A bad row is an InputError unless `skip_bad_rows` lists it as
    unplanned. Each place that needs a look goes to `on_warning`, which by default issues a Python
    warning. `columns` says which field a header is, or that it is to `ignore`. `first_day` and
    `last_day` are `--from` and `--to`, and `holidays` are the concelho's own.

    A `RequestFile` in place of the path is for the command line's own use. It is already read, so
    the keywords on how to read it then do nothing.
    """
    if not isinstance(requests, RequestFile):
        calendar = Calendar.of(first_day, last_day, holidays)
        requests = read_request_file(requests, sheet, columns, include_withdrawn, calendar)
    if sum(map(bool, (region, roads, matrix))) != 1:
        raise InputError(
            msg("Say where distances come from, in one way: --region, --roads or --matrix.")
        )
    ground = load(matrix, Matrix) if matrix else open_locator(region, roads, addresses, postcodes)
    pipeline = open_pipeline(requests.reading, ground, facilities, destination, carriers)
    if _is_in_the_azores(pipeline):
        requests = requests._replace(
            reading=read_requests(requests.table, requests.calendar, AZORES)
        )
        pipeline = replace(pipeline, reading=requests.reading)
    bad_rows = _check(pipeline, on_warning)
    requests.require_none([] if skip_bad_rows else bad_rows)
    case = pipeline.case()
    for doubt in case.demand.doubts[len(pipeline.facilities.doubts) :]:
        on_warning(doubt)
    return case


def read_request_file(
    file: File,
    sheet: str | None,
    columns: Mapping[str, str] | None,
    include_withdrawn: bool,
    calendar: Calendar,
) -> RequestFile:
    """Read a request file's table and rows, without placing them. The options are `read_case`'s."""

    def reader(content: bytes) -> RequestFile:
        table = read_table(content, REQUEST_COLUMNS, sheet)
        for header, field in (columns or {}).items():
            table = _with_column(table, header, field)
        if include_withdrawn:
            table = replace(table, restored=frozenset(table.rows))
        require_single_columns(table)
        read = RequestFile(table, read_requests(table, calendar), calendar)
        read.require_journeys()
        return read

    return load(file, reader, MAX_FILE)


def open_roads(region: str | None, roads: File | None) -> Region | None:
    """Open an extract of roads, or else a saved region, if either is given."""
    if roads:
        return library.converted(Path(roads))
    return library.open_region(region) if region else None


def open_locator(
    region: str | None, roads: File | None, addresses: File | None, postcodes: File | None
) -> Locator:
    """Open whatever public data is given. Without `postcodes`, the stored table is used."""
    table = load(postcodes, postcode_table.read_postcodes) if postcodes else postcode_table.stored()
    opened = open_roads(region, roads)
    area = opened.network.area.widened(REGISTER_MARGIN_KM) if opened else None
    doors = open_register(Path(addresses), area) if addresses else None
    return Locator(opened and with_towns(opened, table, doors), doors, table)


def open_pipeline(
    reading: Reading,
    ground: Locator | Matrix,
    facilities: File | None,
    destination: str | None,
    carriers: File | None = None,
) -> Pipeline:
    """Start the pipeline with the unit's lists. Rows that name no facility go to `destination`."""
    listed = load(facilities, read_facilities, MAX_FILE) if facilities else ()
    hired = load(carriers, read_carriers, MAX_FILE) if carriers else None
    return Pipeline(reading, ground, listed, {"": destination} if destination else {}, hired)


def _is_in_the_azores(pipeline: Pipeline) -> bool:
    """Whether the case keeps the Azores' time: by its region or, with a matrix, by its files."""
    if isinstance(pipeline.ground, Locator) and pipeline.ground.region:
        return pipeline.ground.region.time_zone == AZORES
    listed, entries = pipeline.listed_facilities, pipeline.reading.entries
    points = [*(each.point for each in listed), *(each.point for each in entries)]
    concelhos = {*(e.municipality for e in listed), *(e.request.municipality for e in entries)}
    return are_in_the_azores(points, concelhos)


def _check(pipeline: Pipeline, on_warning: Callable[[Message], object]) -> list[RowProblem]:
    """Check the facilities and carriers, and return the bad rows, before any home is placed."""
    reading, facilities, listed = pipeline.reading, pipeline.facilities, pipeline.listed_carriers
    if not facilities.placed:
        raise InputError(msg("No destination is known. Give a file of them with --facilities."))
    for doubt in facilities.doubts.values():
        on_warning(doubt)
    if listed and any(each.active for each in listed) and not pipeline.carriers.offered:
        raise InputError(msg("No carrier could be placed."), pipeline.carriers.warnings)
    unknown = unknown_carriers(reading, pipeline.carriers, listed) if listed else []
    return [*reading.problems, *facilities.unknown, *unknown]


def _with_column(table: Table, header: str, field: str) -> Table:
    """Apply one `--column` flag: read the column with this header as a field, or ignore it."""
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
