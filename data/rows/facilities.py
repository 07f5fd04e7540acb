"""Files of facilities and vehicles' bases, and files of carriers."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from data.rows import values, withdrawal
from data.rows.columns import CARRIER_COLUMNS, FACILITY_COLUMNS
from data.rows.layout import read_table
from data.rows.row_reader import RowProblem, RowReader, refusal, require_single_columns
from data.tables.header_names import Vocabulary
from solver.model.errors import InputError
from solver.model.messages import Message, msg
from solver.model.places import Point

_Entry = TypeVar("_Entry")


@dataclass(frozen=True)
class FacilityEntry:
    """A facility as it was given, with coordinates or an address unless a matrix is used."""

    id: str
    name: str
    point: Point | None = None
    address: str = ""
    municipality: str = ""


@dataclass(frozen=True)
class CarrierEntry(FacilityEntry):
    """A carrier's base, as it was given.

    An `assumed` one is only the seat of a concelho. One whose row was `withdrawn` in the file
    starts switched off.
    """

    active: bool = True
    assumed: bool = False
    withdrawn: bool = False


def read_facilities(content: bytes) -> tuple[FacilityEntry, ...]:
    return _read(
        content,
        FACILITY_COLUMNS,
        lambda entry, *_: entry,
        msg("The facilities file needs a header with “id” or “name”, and a row for each facility."),
        msg("Give each facility an id or a name of its own."),
    )


def read_carriers(content: bytes) -> tuple[CarrierEntry, ...]:
    return _read(
        content,
        CARRIER_COLUMNS,
        _carrier,
        msg("The carriers file needs a header with “id” or “name”, and a row for each carrier."),
        msg("Give each carrier an id or a name of its own."),
    )


def _carrier(entry: FacilityEntry, cells: RowReader, is_withdrawn: bool) -> CarrierEntry:
    active = cells.read("active", values.yes_no, True)
    withdrawn = active and is_withdrawn
    return CarrierEntry(**vars(entry), active=active and not withdrawn, withdrawn=withdrawn)


def _read(
    content: bytes,
    vocabulary: Vocabulary,
    complete: Callable[[FacilityEntry, RowReader, bool], _Entry],
    no_header: Message,
    no_id: Message,
) -> tuple[_Entry, ...]:
    """Read a file of named places, raising one error that lists all its bad rows.

    `complete` makes the final entry from the common part, the row and whether it is withdrawn.
    """
    table = read_table(content, vocabulary)
    if not table.columns.keys() & {"id", "name"} or not table.rows:
        raise InputError(no_header)
    require_single_columns(table)
    entries: dict[str, _Entry] = {}
    problems: list[RowProblem] = []
    withdrawn = withdrawal.reasons(table, {})
    # A withdrawn facility can still be named by a request, unless another row has replaced it.
    for row in sorted(table.rows, key=withdrawn.__contains__):
        cells = RowReader(table, row)
        key, name = cells.text("id") or cells.text("name"), cells.text("name") or cells.text("id")
        if not key or key in entries:
            cells.complaints.append(no_id)
        entry = FacilityEntry(key, name, cells.point(), cells.address(), cells.text("municipality"))
        completed = complete(entry, cells, row in withdrawn)
        if not (row in withdrawn and cells.complaints):
            entries[key] = completed
            problems += cells.problems(key)
    if problems:
        raise refusal(problems)
    return tuple(entries.values())
