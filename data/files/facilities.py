"""Read a file of destinations and bases."""

from dataclasses import dataclass

from data.files.columns import FACILITY_COLUMNS
from data.files.rows import RowProblem, RowReader, refusal, require_single_columns
from data.files.table import choose_table, read_tables
from solver.distances import Point
from solver.errors import InputError
from solver.messages import msg


@dataclass(frozen=True)
class FacilityEntry:
    """A facility as it was given, with coordinates or an address unless a matrix is used."""

    id: str
    name: str
    point: Point | None = None
    address: str = ""
    municipality: str = ""


def read_facilities(content: bytes) -> tuple[FacilityEntry, ...]:
    table = choose_table(read_tables(content, FACILITY_COLUMNS), None)
    if not table.columns.keys() & {"id", "name"} or not table.rows:
        raise InputError(
            msg(
                "The facilities file needs a header with “id” or “name”, and a row for each "
                "facility."
            )
        )
    require_single_columns(table)
    entries: dict[str, FacilityEntry] = {}
    problems: list[RowProblem] = []
    for row in table.rows:
        cells = RowReader(table, row)
        key, name = cells.text("id") or cells.text("name"), cells.text("name") or cells.text("id")
        if not key or key in entries:
            cells.complaints.append(msg("Give each facility an id or a name of its own."))
        entries[key] = FacilityEntry(
            key, name, cells.point(), cells.address(), cells.text("municipality")
        )
        problems += [RowProblem(row, key, why) for why in cells.complaints]
    if problems:
        raise refusal(problems)
    return tuple(entries.values())
