"""The rows of a request file, read as requests that are not yet placed."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cache

from data.rows import values, withdrawal
from data.rows.appointments import Appointments
from data.rows.needs import NeedsReader
from data.rows.origins import read_ends
from data.rows.row_reader import RowProblem, RowReader
from data.rows.series import Repeat, spread_over_days
from data.tables.header_names import identifies
from data.tables.table import Table
from data.text import may_be_one_name, words
from solver.model.errors import InputError
from solver.model.messages import Message, msg
from solver.model.places import Point
from solver.model.requests import Request

TELEPHONE_DIGITS = 9


@dataclass(frozen=True)
class Entry:
    """A good row, before it is placed.

    Its request's `facility` and `carrier` are as the row wrote them. `origin` may name a facility
    where the patient is collected. If that is `away` from the home that the row also gives, the
    home will not do in its place.
    """

    row: int
    request: Request
    point: Point | None
    days: tuple[date | None, ...]
    group: str = ""
    order: float = 0.0
    row_name: str = ""
    origin: str = ""
    away: bool = False

    def problem(self, why: Message) -> RowProblem:
        return RowProblem(self.row, self.request.id, why, self.row_name)


@dataclass(frozen=True)
class Reading:
    """What a request table was read as: each row is an entry, has problems, or is withdrawn.

    `notes` say what was assumed. The `doubtful_columns` are not read, and seem to hold needs.
    `why_withdrawn` has the reason for each withdrawn row, even one that was brought back.
    """

    entries: tuple[Entry, ...]
    problems: tuple[RowProblem, ...]
    notes: tuple[Message, ...]
    has_order: bool = True
    withdrawn: tuple[RowProblem, ...] = ()
    doubtful_columns: tuple[int, ...] = ()
    why_withdrawn: dict[int, Message] = field(default_factory=dict)


def read_requests(whole: Table) -> Reading:
    """Read every row of a table. A bad row is listed among the problems, and raises no error."""
    _require_requests(whole)
    reasons = withdrawal.reasons(whole)
    withdrawn = {row: why for row, why in reasons.items() if row not in whole.restored}
    table = replace(whole, rows={row: e for row, e in whole.rows.items() if row not in withdrawn})
    layout, readers = _Layout(table), [RowReader(table, row) for row in table.rows]
    drafts = [layout.entry(reader) for reader in readers]
    days, recurrence_notes = spread_over_days([repeat for _, repeat in drafts])
    entries = [replace(entry, days=each) for (entry, _), each in zip(drafts, days, strict=True)]
    _complain_of_repeats(entries, readers)
    pairs = list(zip(entries, readers, strict=True))
    return Reading(
        entries=tuple(entry for entry, reader in pairs if not reader.complaints),
        problems=tuple(each for e, reader in pairs for each in reader.problems(e.request.id)),
        notes=(*table.notes, *withdrawal.notes(whole, reasons), *layout.notes(), *recurrence_notes),
        has_order=any(reader.text("order") for reader in readers),
        withdrawn=tuple(_left_out(whole, row, why) for row, why in withdrawn.items()),
        doubtful_columns=tuple(sorted(layout.needs.doubtful)),
        why_withdrawn=reasons,
    )


def _require_requests(table: Table) -> None:
    if not identifies(table.columns):
        raise InputError(
            msg(
                "No column of addresses or coordinates was recognised among: {columns}. Name it "
                "“Morada” or “Address”, as in the template.",
                columns=", ".join(table.header)[:300],
            )
        )
    if not table.rows:
        raise InputError(msg("The file is empty. Fill in a row for each patient or facility."))


def _left_out(table: Table, row: int, why: Message) -> RowProblem:
    name, key = table.row_name(row), RowReader(table, row).text("id")
    return RowProblem(row, key or name, msg("Withdrawn in the file. {why}", why=why), name)


class _Layout:
    """A reader of one table's rows as entries, which knows how its columns are written."""

    def __init__(self, table: Table) -> None:
        self.table, self._count = table, cache(values.count)
        self.appointments, self.needs = Appointments(table), NeedsReader(table)

    def entry(self, cells: RowReader) -> tuple[Entry, Repeat]:
        """Read a row as an entry with no days yet, and the dates that they will come from."""
        if "id" in self.table.columns and not cells.text("id"):
            cells.complain("id", msg("Give each row an id."))
        ends, name = read_ends(cells), self.table.row_name(cells.row)
        when = self.appointments.read(cells, ends.journey)
        request = Request(
            id=cells.text("id") or name,
            home="",
            facility=ends.facility,
            time=when.time,
            duration_min=when.duration_min,
            municipality=ends.municipality,
            companions=cells.read("companions", self._count, 0),
            staff=cells.read("staff", self._count, 0),
            journey=ends.journey,
            name=cells.text("name"),
            address=ends.address,
            carrier=cells.text("carrier"),
            person=cells.text("person"),
            service=cells.text("service"),
            fixed=cells.read("fixed", _is_fixed, False),
            **self.needs.read(cells)._asdict(),
        )
        group, order = cells.text("group"), cells.read("order", _order, float(cells.row))
        entry = Entry(
            cells.row, request, ends.point, (), group, order, name, ends.origin, ends.away
        )
        return entry, when.repeat

    def notes(self) -> list[Message]:
        notes = self.appointments.notes()
        if unused := list(map(self.table.title_at, self.table.unused)):
            notes.append(msg("Columns that were not read: {columns}.", columns=", ".join(unused)))
        return notes


def _is_fixed(text: str) -> bool:
    """Read whether an appointment must not be moved.

    A column named “Fixo” may be of landline numbers, which fix nothing.
    """
    is_a_telephone = sum(map(str.isdigit, text)) >= TELEPHONE_DIGITS
    return words(text) in ("fixo", "fixa", "fixed") or (not is_a_telephone and values.yes_no(text))


def _order(text: str) -> float:
    if (order := values.number(text.rstrip(".ºª"))) is None:
        raise InputError(msg("Write the pick-up's position as a number."))
    return order


def _complain_of_repeats(entries: Sequence[Entry], readers: Sequence[RowReader]) -> None:
    """Complain of each row that falls on no day, or clashes with an earlier row of its id."""
    seen: dict[tuple[str, date | None], list[Entry]] = defaultdict(list)
    for entry, reader in zip(entries, readers, strict=True):
        if reader.complaints:
            continue
        if not entry.days:
            reader.complain(
                "weekdays",
                msg(
                    "None of those days lies between the first date and the last, at most a year "
                    "apart."
                ),
            )
        days = [seen[entry.request.id, day] for day in entry.days]
        found = (_repeats(earlier, entry) for day in days for earlier in day)
        if why := next(filter(None, found), None):
            reader.complaints.append(why)
        else:
            for day in days:
                day.append(entry)


def _repeats(earlier: Entry, entry: Entry) -> Message | None:
    """Return why a row cannot stand beside an earlier one of its id and day, or None if it can.

    An id can have several appointments in a day, if they are one person's at different times.
    """
    one, other = earlier.request, entry.request
    if not ((one.goes_out and other.goes_out) or (one.comes_back and other.comes_back)):
        return None
    if one.time == other.time:
        return msg(
            "“{id}” already travels that day at that time, in row {row}. Remove one row, or "
            "correct its time.",
            id=other.id,
            row=earlier.row_name,
        )
    has_moved = (words(one.address), earlier.point) != (words(other.address), entry.point)
    is_a_transfer = earlier.origin or entry.origin
    if not may_be_one_name(one.name, other.name) or (
        has_moved and not (one.name and other.name) and not is_a_transfer
    ):
        return msg(
            "“{id}” travels that day in row {row} too, with another name or address. Make them "
            "agree, or give each patient an id of their own.",
            id=other.id,
            row=earlier.row_name,
        )
    return None
