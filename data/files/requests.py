"""Read the rows of a request file."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import partial

from data.files import values
from data.files.recurrence import Repeat, spread_over_days
from data.files.rows import RowProblem, RowReader
from data.files.table import Table
from solver.model.errors import InputError
from solver.model.messages import Message, msg
from solver.model.places import Point
from solver.model.requests import Request
from solver.model.scenario import Mobility

ASSUMED_TIME, ASSUMED_DURATION = 9 * 60, 60


@dataclass(frozen=True)
class Entry:
    """A good row, before it is placed: its `facility` and `carrier` are as the row wrote them."""

    row: int
    request: Request
    point: Point | None
    days: tuple[date | None, ...]
    group: str = ""
    order: float = 0.0


@dataclass(frozen=True)
class Reading:
    """Every row of the table is an entry or has problems. `notes` say what was assumed."""

    entries: tuple[Entry, ...]
    problems: tuple[RowProblem, ...]
    notes: tuple[Message, ...]
    has_order: bool = True


def read_requests(table: Table) -> Reading:
    if not table.columns.keys() & {"id", "address", "lat", "coordinates", "postcode", "locality"}:
        raise InputError(
            msg(
                "No column of addresses or coordinates was recognised among: {columns}. Name it "
                "“Morada” or “Address”, as in the template.",
                columns=", ".join(table.header)[:300],
            )
        )
    if not table.rows:
        raise InputError(msg("The file is empty. Fill in a row for each patient or facility."))
    layout, readers = _Layout(table), [RowReader(table, row) for row in table.rows]
    drafts = [layout.entry(reader) for reader in readers]
    days, recurrence_notes = spread_over_days([repeat for _, repeat in drafts])
    entries = [replace(entry, days=each) for (entry, _), each in zip(drafts, days, strict=True)]
    _complain_of_repeats(entries, readers)
    pairs = list(zip(entries, readers, strict=True))
    return Reading(
        entries=tuple(entry for entry, reader in pairs if not reader.complaints),
        problems=tuple(
            RowProblem(e.row, e.request.id, why) for e, reader in pairs for why in reader.complaints
        ),
        notes=(*table.notes, *layout.notes(), *recurrence_notes),
        has_order=any(reader.text("order") for reader in readers),
    )


class _Layout:
    """What the columns as a whole say about how to read each cell."""

    def __init__(self, table: Table) -> None:
        self.table, columns = table, table.columns
        times, dates = (
            [table.cell(row, field) for row in table.rows] for field in ("time", "date")
        )
        timed_dates = any(values.has_date(text) and ":" in text for text in dates)
        self.time_field = "time" if "time" in columns else "date" if timed_dates else None
        self.date_field = (
            "date" if any(dates) else "time" if any(map(values.has_date, times)) else None
        )
        self.clock = partial(values.clock, dots_are_minutes=values.dots_are_minutes(times))
        self.day = partial(values.day, month_first_seen=values.month_first_seen(dates + times))
        self.unstated_durations = 0

    def entry(self, cells: RowReader) -> tuple[Entry, Repeat]:
        if "id" in self.table.columns and not cells.text("id"):
            cells.complain("id", msg("Give each row an id."))
        if self.time_field and not cells.text(self.time_field):
            cells.complain(self.time_field, msg("Write a time such as 09:30."))
        self.unstated_durations += not cells.text("duration_min")
        request = Request(
            id=cells.text("id") or str(cells.row),
            home="",
            facility=cells.text("facility"),
            time=cells.read(self.time_field or "time", self.clock, ASSUMED_TIME),
            duration_min=cells.read("duration_min", self._duration, ASSUMED_DURATION),
            municipality=cells.text("municipality"),
            companions=cells.read("companions", values.count, 0),
            staff=cells.read("staff", values.count, 0),
            mobility=_mobility(cells),
            journey=cells.read("journey", values.journey, "round"),
            oxygen=cells.read("oxygen", values.yes_no, False),
            ventilator=cells.read("ventilator", values.yes_no, False),
            isolation=cells.read("isolation", values.yes_no, False),
            individual=cells.read("individual", values.yes_no, False),
            name=cells.text("name"),
            address=cells.address(),
            carrier=cells.text("carrier"),
        )
        order = cells.read("order", _order, float(cells.row))
        return Entry(
            cells.row, request, cells.point(), (), cells.text("group"), order
        ), self._repeat(cells)

    def _duration(self, text: str) -> int:
        header = self.table.header[self.table.columns["duration_min"]].lower()
        hours = values.number(text)
        if hours is not None and any(unit in header for unit in ("(h)", "hora", "hour")):
            return values.duration(str(round(60 * hours)))
        return values.duration(text)

    def _repeat(self, cells: RowReader) -> Repeat:
        first = cells.read(self.date_field or "date", self.day, None)
        repeat = Repeat(
            first,
            cells.read("until", self.day, None),
            cells.read("weekdays", values.weekdays, frozenset()),
        )
        if self.date_field and not cells.text(self.date_field) and not cells.text("weekdays"):
            cells.complain(
                self.date_field, msg("Write a date with the day first, such as 31/01/2027.")
            )
        if repeat.until and not cells.text("weekdays"):
            cells.complain("until", msg("Say on which weekdays the treatment repeats."))
        return repeat

    def notes(self) -> list[Message]:
        notes = []
        if not self.time_field:
            notes.append(
                msg(
                    "The file has no times, so everyone is taken to be due at 09:00. Real times "
                    "will save less."
                )
            )
        if self.unstated_durations:
            notes.append(
                msg(
                    "Rows with no duration of care, taken as {minutes} min: {count}.",
                    minutes=ASSUMED_DURATION,
                    count=self.unstated_durations,
                )
            )
        if unused := self.table.unused:
            notes.append(msg("Columns that were not read: {columns}.", columns=", ".join(unused)))
        return notes


def _mobility(cells: RowReader) -> Mobility:
    if cells.read("stretcher", values.yes_no, False):
        return "stretcher"
    if cells.read("wheelchair", values.yes_no, False):
        return "wheelchair"
    return cells.read("mobility", values.mobility, "seated")


def _order(text: str) -> float:
    if (order := values.number(text.rstrip(".ºª"))) is None:
        raise InputError(msg("Write the pick-up's position as a number."))
    return order


def _complain_of_repeats(entries: Sequence[Entry], readers: Sequence[RowReader]) -> None:
    """A patient can come on many days, but goes out once and comes back once on each."""
    seen: dict[tuple[str, date | None, bool], int] = {}
    for entry, reader in zip(entries, readers, strict=True):
        request = entry.request
        if reader.complaints:
            continue
        ways = [out for out in (True, False) if (request.goes_out if out else request.comes_back)]
        earlier = {
            seen.setdefault((request.id, day, out), entry.row) for day in entry.days for out in ways
        }
        if not entry.days:
            reader.complain(
                "weekdays",
                msg(
                    "None of those days lies between the first date and the last, at most a year "
                    "apart."
                ),
            )
        elif earlier != {entry.row}:
            reader.complaints.append(
                msg(
                    "“{id}” already travels that day, in row {row}. Remove one row, or give the "
                    "second journey an id of its own.",
                    id=request.id,
                    row=min(earlier),
                )
            )
