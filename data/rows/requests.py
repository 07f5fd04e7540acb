"""The rows of a request file, read as requests that are not yet placed."""

from collections import defaultdict
from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cache

from data.rows import values, withdrawal
from data.rows.appointments import Appointments
from data.rows.drafts import Draft, Drafts
from data.rows.for_drivers import DriverReader, is_a_telephone, without_driver_fields
from data.rows.needs import NeedsReader
from data.rows.origins import read_ends
from data.rows.payments import (
    AMOUNT_FIELDS,
    AMOUNTS_OF_SERIES,
    AMOUNTS_WITHDRAWN,
    Amounts,
    amount_field,
)
from data.rows.period import Calendar, Period
from data.rows.remark_cells import Remark, remarks_in
from data.rows.row_reader import RowProblem, RowReader
from data.rows.schedule import Schedule
from data.rows.series import Repeat
from data.rows.zones import LISBON, in_local_time
from data.tables.header_names import identifies
from data.tables.table import Table
from data.text import may_be_one_name, words
from solver.model.errors import InputError
from solver.model.ledger import Ledger, Payment
from solver.model.messages import Message, msg, plural
from solver.model.places import Point
from solver.model.requests import Request


@dataclass(frozen=True)
class Entry:
    """A good row, before it is placed.

    Its request's `facility` and `carrier` are as the row wrote them. `origin` may name a facility
    where the patient is collected. If that is `away` from the home that the row also gives, the
    home will not do in its place. `series` is its rule, if its days come from one. A row that
    `is_billed` is a ledger's, and may repeat another.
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
    series: Repeat | None = None
    is_billed: bool = False

    def on(self, day: date | None, why: Message) -> Message:
        """Return a reason that names its day, where the row has several."""
        dated = msg("On {day:date}: {why}", day=str(day), why=why)
        return dated if day and self.series else why

    def problem(self, why: Message) -> RowProblem:
        return RowProblem(self.row, self.request.id, why, self.row_name)


@dataclass(frozen=True)
class Reading:
    """What a request table was read as: each row is an entry, has problems, or is withdrawn.

    A row with no day in the `period` is none of those. `missed` lists it, unless the manager chose
    the period, and lists each session that a remark takes.

    `notes` say what was assumed. The `doubtful_columns` are not read, and seem to hold needs; the
    `rule_columns` seem to hold how a treatment repeats. `why_withdrawn` has the reason for each
    withdrawn row, even one that was brought back. The `ledger` is not yet linked to requests.
    """

    entries: tuple[Entry, ...]
    problems: tuple[RowProblem, ...]
    notes: tuple[Message, ...]
    has_order: bool = True
    withdrawn: tuple[RowProblem, ...] = ()
    doubtful_columns: tuple[int, ...] = ()
    why_withdrawn: dict[int, Message] = field(default_factory=dict)
    period: Period | None = None
    missed: tuple[RowProblem, ...] = ()
    rule_columns: tuple[int, ...] = ()
    ledger: Ledger | None = None


def read_requests(table: Table, calendar: Calendar | None = None, zone: str = LISBON) -> Reading:
    """Read every row of a table. A bad row is listed among the problems, and raises no error.

    Times that state a zone of their own are converted to `zone`.
    """
    _require_requests(table)
    calendar = calendar or Calendar()
    whole = in_local_time(table, zone, calendar.first or calendar.undated_from)
    for_drivers, whole = DriverReader(whole), without_driver_fields(whole)
    remarks = remarks_in(whole)
    dated = {row: [each.column for each in own] for row, own in remarks.items()}
    reasons = withdrawal.reasons(whole, dated)
    layout = _Layout(whole, reasons, remarks, calendar)
    # Whether a remark takes a whole row is known only once the row's dates are.
    if withdrawing := layout.schedule.exceptions.withdrawing:
        reasons = dict(sorted((withdrawing | reasons).items()))
        layout = _Layout(whole, reasons, remarks, calendar)
    schedule = layout.schedule
    withdrawn = {row: why for row, why in reasons.items() if row not in whole.restored}
    schedule.spread((RowReader(whole, row), why) for row, why in withdrawn.items())
    pairs = layout.in_the_period()
    ledger, on_the_ledger = _ledger_of(whole, [entry for entry, _ in pairs], withdrawn)
    if ledger:
        pairs = [(replace(entry, is_billed=True), cells) for entry, cells in pairs]
    _complain_of_repeats(pairs)
    # Only now, so that they never tell two rows apart.
    pairs = [(_with_details(entry, for_drivers), cells) for entry, cells in pairs]
    bad = {entry.row for entry, cells in pairs if cells.complaints}
    return Reading(
        entries=tuple(entry for entry, _ in pairs if entry.days and entry.row not in bad),
        problems=tuple(each for e, cells in pairs for each in cells.problems(e.request.id)),
        notes=(
            *whole.notes,
            *withdrawal.notes(whole, reasons),
            *layout.notes(for_drivers.columns),
            *for_drivers.notes(),
            *on_the_ledger,
        ),
        has_order=any(cells.text("order") for _, cells in pairs),
        withdrawn=tuple(
            _left_out(whole, row, msg("Withdrawn in the file. {why}", why=why))
            for row, why in withdrawn.items()
        ),
        doubtful_columns=tuple(sorted(layout.needs.doubtful)),
        why_withdrawn=reasons,
        period=schedule.period,
        missed=tuple(
            _left_out(whole, each.cells.row, why)
            for each in layout.drafts
            if each.cells.row not in bad
            for why in each.missed
        ),
        rule_columns=tuple(sorted(schedule.doubtful - layout.needs.doubtful)),
        ledger=ledger,
    )


def _with_details(entry: Entry, for_drivers: DriverReader) -> Entry:
    """Give an entry what its row tells the driver. A floor is the home's, and no other place's."""
    floor, telephone, remarks = for_drivers.read(entry.row)
    if not (floor or telephone or remarks):
        return entry
    floor = "" if entry.away else floor
    request = replace(entry.request, floor=floor, telephone=telephone, remarks=remarks)
    return replace(entry, request=request)


def _ledger_of(
    table: Table, entries: Sequence[Entry], withdrawn: Iterable[int]
) -> tuple[Ledger | None, list[Message]]:
    """Return what was paid for these rows, or None if none says, and notes on what is not used."""
    if not (field := amount_field(table)):
        return None, []
    amounts = Amounts(table, field)
    notes, euros = amounts.notes(each.row for each in entries), dict(amounts.euros)
    of_series = [each.row for each in entries if len(each.days) > 1 and euros[each.row]]
    euros |= dict.fromkeys(of_series)
    for rows, note in (
        (of_series, AMOUNTS_OF_SERIES),
        ([row for row in withdrawn if euros[row]], AMOUNTS_WITHDRAWN),
    ):
        notes += [table.about_rows(note, rows)] if rows else []
    payments = tuple(
        Payment(e.row_name, euros[e.row], amounts.km.get(e.row), next(iter(e.days), None), e.group)
        for e in entries
    )
    has_any = any(each.euros for each in payments)
    return Ledger(payments, AMOUNT_FIELDS[field], table.title(field)) if has_any else None, notes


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
    return RowProblem(row, key or name, why, name)


class _Layout:
    """A table's rows that are not withdrawn, read in the way that its columns are written."""

    def __init__(
        self,
        whole: Table,
        withdrawn: Container[int],
        remarks: Mapping[int, Sequence[Remark]],
        calendar: Calendar,
    ) -> None:
        rows = {r: e for r, e in whole.rows.items() if r not in withdrawn or r in whole.restored}
        self.table, self._count = replace(whole, rows=rows), cache(values.count)
        self.appointments, self.needs = Appointments(self.table), NeedsReader(self.table)
        self._read = [self.entry(RowReader(self.table, row)) for row in rows]
        self.drafts = Drafts([draft for _, draft in self._read])
        self.schedule = Schedule(self.appointments, self.drafts, remarks, calendar)

    def in_the_period(self) -> list[tuple[Entry, RowReader]]:
        """Return each entry with its days, and its cells, unless it is outside the period."""
        return [
            (replace(entry, days=tuple(draft.days), series=draft.series), draft.cells)
            for entry, draft in self._read
            if not draft.is_outside
        ]

    def entry(self, cells: RowReader) -> tuple[Entry, Draft]:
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
            agenda=cells.text("agenda"),
            fixed=cells.read("fixed", _is_fixed, False),
            **self.needs.read(cells)._asdict(),
        )
        group, order = cells.text("group"), cells.read("order", _order, float(cells.row))
        entry = Entry(
            cells.row, request, ends.point, (), group, order, name, ends.origin, ends.away
        )
        return entry, Draft(cells, when.repeat)

    def notes(self, printed: Iterable[int]) -> list[Message]:
        """Return what was assumed, and the columns that are neither read nor `printed`."""
        notes, used = self.appointments.notes(), {*self.appointments.rules.ticks, *printed}
        if unused := [self.table.title_at(at) for at in self.table.unused if at not in used]:
            notes.append(
                plural(
                    "The column {columns} was not read.",
                    "The columns {columns} were not read.",
                    count=len(unused),
                    columns=", ".join(unused),
                )
            )
        return [*notes, *self.schedule.notes()]


def _is_fixed(text: str) -> bool:
    """Read whether an appointment must not be moved.

    A column named “Fixo” may be of landline numbers, which fix nothing.
    """
    is_said = words(text) in ("fixo", "fixa", "fixed")
    return is_said or (not is_a_telephone(text) and values.yes_no(text))


def _order(text: str) -> float:
    if (order := values.number(text.rstrip(".ºª"))) is None:
        raise InputError(msg("Write the pick-up's position as a number."))
    return order


def _complain_of_repeats(pairs: Sequence[tuple[Entry, RowReader]]) -> None:
    """Complain of each row that clashes with an earlier row of its id."""
    seen: dict[tuple[str, date | None], list[Entry]] = defaultdict(list)
    for entry, cells in (each for each in pairs if not each[1].complaints):
        days = {day: seen[entry.request.id, day] for day in entry.days}
        found = ((day, _repeats(earlier, entry)) for day, own in days.items() for earlier in own)
        if clashes := [entry.on(day, why) for day, why in found if why]:
            cells.complaints.append(clashes[0])
        else:
            for own in days.values():
                own.append(entry)


def _repeats(earlier: Entry, entry: Entry) -> Message | None:
    """Return why a row cannot stand beside an earlier one of its id and day, or None if it can.

    An id can have several appointments in a day, if they are one person's at different times.
    Series that overlap are no fault here, nor is a journey that a ledger has twice:
    `data.case.stays` counts their day once.
    """
    one, other = earlier.request, entry.request
    if not ((one.goes_out and other.goes_out) or (one.comes_back and other.comes_back)):
        return None
    can_be_settled = (one.goes_out and other.goes_out) or (
        (one.journey, one.facility) == (other.journey, other.facility)
    )
    may_overlap = earlier.series or entry.series or (entry.is_billed and one == other)
    if one.time == other.time and not (may_overlap and can_be_settled):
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
