"""A row's appointment: its day, time and length, in whichever columns they come."""

import re
from datetime import date
from functools import cache, partial
from typing import NamedTuple

from data.rows import clocks, dates, values
from data.rows.columns import END_OF_SERIES, OF_CARE
from data.rows.frequencies import RuleReader
from data.rows.row_notes import RowNotes
from data.rows.row_reader import RowReader
from data.rows.series import Repeat
from data.tables.header_names import header_key
from data.tables.table import Table
from data.text import fold
from solver.model.errors import InputError
from solver.model.messages import Message, msg, plural
from solver.model.requests import MINUTES_A_DAY, Journey

ASSUMED_TIME, ASSUMED_DURATION = 9 * 60, 60
SHORTEST_CARE_MIN, LONGEST_CARE_MIN = 10, 12 * 60
NIGHT = range(60, 5 * 60 + 1)
_MIDNIGHT = re.compile(r"[0:.h ]*|12[0:. ]* am")
_NO_END = re.compile(
    r"\b([29]999|sem (fim|termo|data|limite)|indetermin|indefini|cronic|permanent|vitalici|"
    r"(em )?aberto|em curso|ongoing|open|no end)"
)

_UNSTATED = plural(
    "Row {rows} has no duration of care, so {minutes} min is assumed.",
    "{count:0} rows have no duration of care, so {minutes} min is assumed.",
    minutes=ASSUMED_DURATION,
)
_SHORT = plural(
    "In row {rows}, care lasts under {minutes} min. Check that hours were not meant, and that no "
    "formula left a 0.",
    "In {count:0} rows ({rows}), care lasts under {minutes} min. Check that hours were not meant, "
    "and that no formula left a 0.",
    minutes=SHORTEST_CARE_MIN,
)
_LONG = plural(
    "In row {rows}, care lasts over {hours} hours, with the vehicle waiting. Check it.",
    "In {count:0} rows ({rows}), care lasts over {hours} hours, with the vehicle waiting. Check "
    "them.",
    hours=LONGEST_CARE_MIN // 60,
)
_AT_NIGHT = plural(
    "Row {rows} has an appointment between 01:00 and 05:00. Check that the afternoon was not "
    "meant.",
    "{count:0} rows ({rows}) have an appointment between 01:00 and 05:00. Check that the "
    "afternoon was not meant.",
)


class Appointment(NamedTuple):
    """A row's dates, its time in minutes after midnight, and how long its care lasts.

    `repeat` is None if the dates cannot be read.
    """

    repeat: Repeat | None
    time: int
    duration_min: int


class _Moment(NamedTuple):
    """What a cell says of when: whether it has a date, and the text of its time, if any."""

    has_date: bool
    clock: str


def _moment(text: str, field: str) -> _Moment:
    """Split a cell of this field's column into its date and its time."""
    mainly_a_time = field != "date"
    written = (
        None if mainly_a_time and len(text) <= 8 and "/" not in text else dates.find_date(text)
    )
    if written is None:
        return _Moment(False, clocks.without_trimmings(text) or text if mainly_a_time else "")
    return _Moment(written.year not in dates.DAY_ZERO_YEARS, clocks.without_trimmings(written.rest))


class Appointments:
    """A reader of a table's appointments, row by row.

    It looks at the columns as a whole first, to learn how to read each cell: whether 8.45 is hours
    and minutes, for example, and whether any date has the month first.
    """

    def __init__(self, table: Table) -> None:
        self.table = table
        self._queried = RowNotes(table)
        self.rules = RuleReader(table)
        self._until_is_of_series = header_key(table.title("until")) in END_OF_SERIES
        self._moments = {
            field: {text: _moment(text, field) for text in {*table.column(field), ""}}
            for field in ("date", "time", "end")
        }
        self._date_fields, self._time_fields = self._fields_in_order()
        unit = clocks.unit_of(table.title("duration_min"))
        of_times, of_hours = clocks.dots_in(
            (each.clock for f in (*self._time_fields, "end") for each in self._moments[f].values()),
            (each for each in set(table.column("duration_min")) if clocks.is_in_hours(each, unit)),
        )
        month_first = dates.month_first_seen(each for f in self._moments.values() for each in f)
        self._day = cache(partial(dates.day, month_first_seen=month_first))
        self._span = cache(partial(clocks.start_and_end, dots=of_times))
        self._duration = cache(partial(clocks.duration, unit=unit, dots=of_hours))

    def _fields_in_order(self) -> tuple[list[str], list[str]]:
        """Return the fields in which to look for a row's date, and those for its time, in order."""
        table, moments = self.table, self._moments
        of_care = {field: header_key(table.title(field)) in OF_CARE for field in ("date", "time")}
        dated = ["date"] * any(moments["date"])
        if any(each.has_date for each in moments["time"].values()):
            dated.insert(0 if of_care["time"] and not of_care["date"] else 1, "time")
        only_dates = dated == ["time"] and not any(e.clock for e in moments["time"].values())
        is_a_start = header_key(table.title("time")) in ("inicio", "start", "entrada")
        timed = ["time"] * ("time" in table.columns and not (only_dates and is_a_start))
        # Dates that are all at midnight are only dates.
        if not all(_MIDNIGHT.fullmatch(each.clock) for each in moments["date"].values()):
            # A bare “Hora” beside a bare “Data” belongs to it.
            other_date = any(
                header_key(table.header[at]) in ("data", "date") for at in table.unused
            )
            if not timed or (of_care["date"] and not of_care["time"] and other_date):
                timed = ["date"]
        return dated, timed

    def read(self, cells: RowReader, journey: Journey) -> Appointment:
        """Read a row's appointment. For a return, its time is when the patient can leave."""
        repeat = self.repeat(cells)
        start, end = self._times(cells, repeat and repeat.first)
        if journey == "return":
            ready = start if end is None else min(end, MINUTES_A_DAY)
            return Appointment(repeat, ready, ASSUMED_DURATION)
        minutes = self._length(cells, None if end is None else end - start, journey)
        if start in NIGHT:
            self._query(_AT_NIGHT, cells)
        return Appointment(repeat, start, minutes)

    def _moment_in(self, cells: RowReader, field: str) -> _Moment:
        text = cells.text(field)
        return self._moments[field].get(text) or _moment(text, field)

    def _time_field(self, cells: RowReader) -> str | None:
        return next((f for f in self._time_fields if self._moment_in(cells, f).clock), None)

    def start(self, cells: RowReader) -> int | None:
        """Return the time at which a row starts, or None if it has none that can be read."""
        field = self._time_field(cells)
        try:
            return self._span(self._moment_in(cells, field).clock)[0] if field else None
        except InputError:
            return None  # `read` makes the complaint

    def repeat(self, cells: RowReader) -> Repeat | None:
        """Read a row's first day, last day and rule, or return None if one cannot be read."""
        complaints = len(cells.complaints)
        given = (
            field
            for field in self._date_fields
            if cells.text(field) and (field == "date" or self._moment_in(cells, field).has_date)
        )
        field = next(given, None)
        first = cells.read(field, self._day, None) if field else None
        repeat = Repeat(first, None, self.rules.read(cells))
        until = cells.text("until")
        if until and (repeat.is_series or not self._until_is_of_series):
            if not _NO_END.search(fold(until)):
                repeat = repeat._replace(until=cells.read("until", self._day, None))
        has_a_rule = repeat.is_series or len(cells.complaints) > complaints
        if self._date_fields and not field and not has_a_rule:
            cells.complain(self._date_fields[0], dates.DAY_FIRST)
        return repeat if len(cells.complaints) == complaints else None

    def _times(self, cells: RowReader, day: date | None) -> tuple[int, int | None]:
        """Read a row's start and its end, if any, in minutes after the start's midnight."""
        field = self._time_field(cells)
        start = ASSUMED_TIME
        end: int | None = None
        if field:
            clock = self._moment_in(cells, field).clock
            start, end = cells.read(field, lambda _: self._span(clock), None) or (start, None)
        elif self._time_fields:
            cells.complain(self._time_fields[0], clocks.A_TIME)
        if cells.text("end") and field:
            field, ending = "end", self._moment_in(cells, "end")
            end = cells.read("end", lambda _: self._span(ending.clock)[0], None)
            last = cells.read("end", self._day, None) if ending.has_date else None
            if end is not None and day and last:
                end += MINUTES_A_DAY * (last - day).days
        if field and end is not None and not cells.complaints:
            end += MINUTES_A_DAY * (LONGEST_CARE_MIN <= start - end <= MINUTES_A_DAY)
            if not start <= end <= start + MINUTES_A_DAY:
                cells.complain(field, msg("The end must come after the start, within a day."))
        return start, None if cells.complaints else end

    def _length(self, cells: RowReader, until_the_end: int | None, journey: Journey) -> int:
        """Return the minutes of care: as stated, or else from start to end, or else assumed."""
        text = cells.text("duration_min")
        if until_the_end is not None and values.number(text) == until_the_end / 60:
            text = ""  # a bare 4 beside 08:00 and 12:00
        stated = cells.read("duration_min", self._duration, None) if text else None
        if None not in (stated, until_the_end) and stated != until_the_end:
            cure = msg(
                "The start and the end are {minutes} min apart. Correct one of the three.",
                minutes=until_the_end or 0,
            )
            cells.complain("duration_min", cure)
        minutes = until_the_end if stated is None else stated
        if minutes is None:
            self._query(_UNSTATED, cells)
            return ASSUMED_DURATION
        if journey == "round" and not SHORTEST_CARE_MIN <= minutes <= LONGEST_CARE_MIN:
            self._query(_SHORT if minutes < SHORTEST_CARE_MIN else _LONG, cells)
        return minutes

    def _query(self, note: Message, cells: RowReader) -> None:
        """List a row under a note for the user to check, unless the row is already refused."""
        if not cells.complaints:
            self._queried.add(note, cells.row)

    def notes(self) -> list[Message]:
        """Return what was assumed, and what looks odd, in the rows read so far."""
        notes = self._queried.messages()
        if not self._time_fields:
            no_times = msg(
                "The file has no times, so everyone is taken to be due at 09:00. Real times "
                "will save less."
            )
            notes.insert(0, no_times)
        return notes
