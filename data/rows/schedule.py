"""The days on which each row travels: its sessions in the period, less holidays and exceptions."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from functools import cache
from statistics import median_low

from data.rows import withdrawal
from data.rows.appointments import Appointments
from data.rows.drafts import Draft, listing_sessions, notes_on_period, period_of
from data.rows.frequencies import RULE_FIELDS, Mention
from data.rows.holiday_care import rests_on_holidays
from data.rows.period import LONGEST_YEAR, Calendar, Period
from data.rows.remark_cells import Cancellation, Remark, SeriesByPatient, absence_of, read_remarks
from data.rows.remarks import Absence
from data.rows.row_reader import RowReader
from data.rows.series import WHICH_WEEKDAYS, Repeat
from data.tables.table import some_of
from data.text import words
from solver.model.errors import InputError
from solver.model.messages import Message, msg

MAX_JOURNEYS = 300_000

_ONE_SESSION = msg(
    "Rows taken as one session each, though they speak of a series: {count} (no. {rows}). For a "
    "whole series, write one row with its first date and its weekdays."
)
_IN_PASSING = msg(
    "Rows with a remark on how often they repeat, which was not applied: {count} (no. {rows})."
)
_FAR_OFF = msg("Rows dated over a year from the others: {count} (no. {rows}). Check the year.")
_EXCEPTED = msg("Series that miss cancelled sessions on {days}: {count} (no. {rows}).")
_NOT_APPLIED = msg(
    "Series that still travel on a day for which their patient has a withdrawn row: {count} (no. "
    "{rows}). To cancel a session, give that row the series' time, destination and service."
)
_RESTS = msg("Series that skip the holidays on {days}: {count} (no. {rows}).")
_MAY_REST = msg(
    "Series planned on the holidays on {days}, as they may be dialysis: {count} (no. {rows}). Name "
    "their service, and all but dialysis will skip holidays."
)
_NOT_READ = msg(
    "That looks like how the treatment repeats, and that column is not read. Say what the column "
    "is, or that it is to be ignored."
)


class Schedule:
    """The period of a table's rows, and the days of each. What is wrong becomes a complaint.

    `withdrawing` has the rows that their own remark turns out to withdraw. After `spread`, `days`
    has each row's days, and `missed` a row and a reason for whatever the file asks for and does not
    get. `outside` are the rows with no day in the period. The `doubtful` columns are not read, and
    seem to hold a rule.
    """

    def __init__(
        self,
        appointments: Appointments,
        drafts: Sequence[Draft],
        remarks: Mapping[int, Sequence[Remark]],
        calendar: Calendar,
    ) -> None:
        self._appointments, self._table = appointments, appointments.table
        self._drafts, self._remarks, self._calendar = drafts, remarks, calendar
        self._noted: dict[str, tuple[Message, dict[int, None], set[date]]] = {}  # by template
        self._rests: dict[int, bool | None] = {}
        self._is_holiday, self._settled = cache(calendar.is_holiday), cache(Repeat.settled)
        self._sessions = cache(Repeat.sessions)
        self._dates_of: dict[str, set[date | None]] = defaultdict(set)
        self.days: dict[int, tuple[date | None, ...]] = {}
        self.missed: list[tuple[int, Message]] = []
        self.outside, self.doubtful = set[int](), set[int]()
        for each in listing_sessions(drafts):
            self._take_as_one_session(each)
        for each in drafts:
            self._settle(each)
        self.period = period_of([each.repeat for each in drafts if each.repeat], calendar)
        self._absences: dict[int, dict[Remark, Absence]] = {}
        self.withdrawing: dict[int, Message] = {}
        for each in (each for each in drafts if each.cells.row in remarks):
            row, dates = each.cells.row, self._other_dates(each)
            self._absences[row], whole = read_remarks(each, remarks[row], self.period, dates)
            if whole:
                self.withdrawing[row] = withdrawal.quoted(self._table, row, whole.column)

    def _take_as_one_session(self, draft: Draft) -> None:
        draft.repeat = draft.repeat and Repeat(draft.repeat.first)
        self._note(_ONE_SESSION, draft.cells.row)

    def _settle(self, draft: Draft) -> None:
        """Complete a series' rule and its last day, or complain that its days are in doubt."""
        cells, repeat = draft.cells, draft.repeat
        if repeat and repeat.is_series:
            rests = self._rests[cells.row] = rests_on_holidays(cells, repeat.rule)
            try:
                draft.repeat = self._settled(repeat, *[self._is_holiday] * bool(rests))
            except InputError as error:
                if error.message == WHICH_WEEKDAYS and self._is_of_one_day(cells, repeat):
                    self._take_as_one_session(draft)
                else:
                    draft.repeat = None
                    cells.complain(next(filter(cells.text, RULE_FIELDS), "until"), error.message)
        elif repeat and repeat.until and repeat.until != repeat.first:
            cells.complain("until", WHICH_WEEKDAYS)

    def _is_of_one_day(self, cells: RowReader, repeat: Repeat) -> bool:
        """Whether a row is a session that tells of its treatment, and not the start of a series."""
        is_a_start = re.search(r"inicio|start", words(self._table.title("date")))
        return bool(repeat.first and not (repeat.until or cells.text("weekdays") or is_a_start))

    def _other_dates(self, draft: Draft) -> set[date | None]:
        """Return the single dates of all this patient's rows."""
        for each in () if self._dates_of else self._drafts:
            if each.repeat and not each.repeat.is_series:
                self._dates_of[each.patient].add(each.repeat.first)
        return self._dates_of[draft.patient]

    def spread(self, withdrawn: Iterable[tuple[RowReader, Message]]) -> None:
        """Work out every row's days. The `withdrawn` rows, with their reasons, may cancel some."""
        journeys = 0
        for each in self._drafts:
            if each.repeat:
                days = self.days[each.cells.row] = self._days_of(each.cells, each.repeat)
                journeys += len(days)
                self._check_unread(each, each.repeat)
            if self.period and journeys > MAX_JOURNEYS:
                too_many = msg(
                    "From {first:date} to {last:date} the file asks for more than {most} journeys. "
                    "Choose a shorter period.",
                    most=MAX_JOURNEYS,
                    **self.period.bounds,
                )
                raise InputError(too_many)
        series = [each for each in self._drafts if each.series]
        if series and self.period:
            index = SeriesByPatient(series)
            for cells, why in withdrawn:
                self._cancel(cells, why, index, self.period)

    def _days_of(self, cells: RowReader, repeat: Repeat) -> tuple[date | None, ...]:
        if not (self.period and (repeat.first or repeat.is_series)):
            return (None,)
        if repeat.is_series:
            days = self._sessions(repeat, self.period)
        else:
            days = [day for day in [repeat.first] if day and day in self.period]
        if not days:
            self.outside.add(cells.row)
            note = msg(
                "Rows with no day from {first:date} to {last:date}, and so not planned: {count} "
                "(no. {rows}).",
                **self.period.bounds,
            )
            self._note(note, cells.row)
            if not self._calendar.is_chosen:
                why = msg("It has no day from {first:date} to {last:date}.", **self.period.bounds)
                self.missed.append((cells.row, why))
        if days and repeat.is_series:
            days = self._without_remarked(cells, repeat, self._without_holidays(cells.row, days))
        return tuple(days)

    def _without_holidays(self, row: int, days: list[date]) -> list[date]:
        rests = self._rests[row]
        if rests is False or not (holidays := list(filter(self._is_holiday, days))):
            return days
        self._note(_RESTS if rests else _MAY_REST, row, holidays)
        if rests and holidays == days:
            self.missed.append((row, msg("Its only sessions in the period fall on holidays.")))
        return [day for day in days if not (rests and day in holidays)]

    def _without_remarked(self, cells: RowReader, repeat: Repeat, days: list[date]) -> list[date]:
        """Take out the sessions that the row's own remarks name, and list each as missed."""
        row = cells.row
        for remark, absence in self._absences.get(row, {}).items():
            if row in self._table.restored and remark.withdraws:
                continue
            for day in (e for e in absence.single_days if not repeat.sessions(Period(e, e))):
                cure = msg("The series has no session on {day:date}. Correct it.", day=str(day))
                cells.complain_of(remark.column, cure)
            taken = list(filter(absence.takes, days))
            why = withdrawal.quoted(self._table, row, remark.column)
            missed = (
                msg(
                    "The session of {day:date} is withdrawn in the file. {why}",
                    why=why,
                    day=str(day),
                )
                for day in taken
            )
            self.missed += [(row, each) for each in missed]
            days = self._less(row, days, taken)
        return days

    def _cancel(
        self, cells: RowReader, why: Message, index: SeriesByPatient, period: Period
    ) -> None:
        """Take a withdrawn row's days from its patient's series, or note that they still travel."""
        series, is_sure = index.of(cells)
        mark = self._table.marked.get(cells.row)
        if not series or mark == "hidden":  # a filter hides rows, and cancels nothing
            return
        draft, reason = Draft(cells, self._appointments.repeat(cells)), str(why.values.get("text"))
        remarked, _ = read_remarks(draft, self._remarks.get(cells.row, ()), period, ())
        absence = next(iter(remarked.values()), None) or absence_of(draft.repeat, reason, period)
        cancellation = Cancellation(draft, self._appointments.start(cells), absence, reason)
        is_applied, spared = False, []
        for each in series:
            days = list(filter(None, self.days[row := each.cells.row]))
            taken = [day for day in days if not absence or absence.takes(day)]
            if is_sure and cancellation.applies_to(each, self._appointments.start(each.cells)):
                self.days[row], is_applied = (
                    tuple(self._less(row, days, taken)),
                    is_applied or bool(taken),
                )
                if taken and not self.days[row]:
                    all_taken = msg(
                        "Row {row} withdraws its sessions.", row=cells.table.row_name(cells.row)
                    )
                    self.missed.append((row, all_taken))
            elif taken:
                spared.append(row)
        for row in () if is_applied else spared:
            self._note(_NOT_APPLIED, row)

    def _less(self, row: int, days: list[date], taken: list[date]) -> list[date]:
        if taken:
            self._note(_EXCEPTED, row, taken)
        return sorted(set(days).difference(taken))

    def _check_unread(self, draft: Draft, repeat: Repeat) -> None:
        """Ask about each unread cell whose rule would change the row's days."""
        for each in self._appointments.rules.mentions(draft.cells.row):
            if self._is_idle(each, draft, repeat):
                continue
            is_read = each.column in self._table.columns.values()
            if is_read or (each.in_passing and not repeat.is_series):
                self._note(_IN_PASSING, draft.cells.row)
            else:
                self.doubtful.add(each.column)
                draft.cells.complain_of(each.column, _NOT_READ)

    def _is_idle(self, mention: Mention, draft: Draft, repeat: Repeat) -> bool:
        """Whether an unread rule says only what the file's rows already do."""
        if not repeat.is_series:
            return len(self._other_dates(draft)) > 1 or draft.cells.row in self.outside
        if not (mention.rule and self.period):
            return False
        try:
            stated = repeat._replace(rule=repeat.rule.joined(mention.rule)).settled()
        except InputError:
            return False
        return self._sessions(stated, self.period) == self._sessions(repeat, self.period)

    def _note(self, note: Message, row: int, days: Iterable[date] = ()) -> None:
        _, rows, noted_days = self._noted.setdefault(note.template, (note, {}, set()))
        rows[row] = None
        noted_days.update(days)

    def notes(self) -> list[Message]:
        """Return how the period was settled, and which rows lost or kept which days."""
        repeats = {each.cells.row: each.repeat for each in self._drafts if each.repeat}
        bounded = {
            row: each.first for row, each in repeats.items() if each.first and each.own_period
        }
        usual = median_low(bounded.values()) if bounded else date.min
        for row in (row for row, day in bounded.items() if abs((day - usual).days) > LONGEST_YEAR):
            self._note(_FAR_OFF, row)
        notes = notes_on_period(list(repeats.values()), self.period, self._calendar)
        for note, rows, days in self._noted.values():
            listed = {"days": some_of([f"{day:%d/%m/%Y}" for day in sorted(days)])} if days else {}
            notes.append(self._table.about_rows(note.with_values(**listed), sorted(rows)))
        return notes
