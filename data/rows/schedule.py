"""The days on which each row travels: its sessions in the period, less holidays and exceptions."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, timedelta
from functools import cache
from statistics import median_low

from data.rows.appointments import Appointments
from data.rows.dates import LATEST
from data.rows.drafts import Draft, Drafts, listing_sessions
from data.rows.exceptions import Exceptions
from data.rows.frequencies import RULE_FIELDS, Mention
from data.rows.holiday_care import rests_on_holidays
from data.rows.own_period import notes_on_period, period_of
from data.rows.period import LONGEST_YEAR, Calendar, Period
from data.rows.remark_cells import Remark
from data.rows.row_notes import RowNotes
from data.rows.row_reader import RowReader
from data.rows.series import WHICH_WEEKDAYS, Repeat
from solver.model.errors import InputError
from solver.model.messages import Message, msg, plural

MAX_JOURNEYS = 300_000

_ONE_SESSION = plural(
    "Row {rows} speaks of a series, but was taken as one session. For a whole series, write one "
    "row with its first date and its weekdays.",
    "{count:0} rows ({rows}) speak of a series, but were taken as one session each. For a whole "
    "series, write one row with its first date and its weekdays.",
)
_IN_PASSING = plural(
    "Row {rows} has a remark on how often it repeats, which was not applied.",
    "{count:0} rows ({rows}) have a remark on how often they repeat, which was not applied.",
)
_FAR_OFF = plural(
    "Row {rows} is dated over a year from the others. Check the year.",
    "{count:0} rows ({rows}) are dated over a year from the others. Check the year.",
)
_FEW_SESSIONS = plural(
    "The number of sessions ends the series in row {rows} within a week, well before its last "
    "date. If it is the number a week, write it as “3x a week”.",
    "The number of sessions ends {count:0} series (rows {rows}) within a week, well before their "
    "last date. If it is the number a week, write it as “3x a week”.",
)
_RESTS = plural(
    "The series in row {rows} skips holidays, and so has no session on {days}.",
    "{count:0} series (rows {rows}) skip holidays, and so have no session on {days}.",
)
_MAY_REST = plural(
    "The series in row {rows} may be dialysis, so it is planned on holidays too ({days}). Name "
    "its service: all but dialysis skip holidays.",
    "{count:0} series (rows {rows}) may be dialysis, so they are planned on holidays too "
    "({days}). Name their service: all but dialysis skip holidays.",
)
_NOT_READ = msg(
    "That looks like how the treatment repeats, and that column is not read. Say what the column "
    "is, or that it is to be ignored."
)


class Schedule:
    """The period of a table's rows, and the giving of days to their drafts.

    What is wrong becomes a complaint. The `doubtful` columns are not read, and seem to hold a rule.
    """

    def __init__(
        self,
        appointments: Appointments,
        drafts: Drafts,
        remarks: Mapping[int, Sequence[Remark]],
        calendar: Calendar,
    ) -> None:
        self._rules, self._drafts, self._calendar = appointments.rules, drafts, calendar
        self._notes, self._rests = RowNotes(appointments.table), dict[int, bool | None]()
        self._is_holiday, self._settled = cache(calendar.is_holiday), cache(Repeat.settled)
        self._sessions, self.doubtful = cache(Repeat.sessions), set[int]()
        for each in listing_sessions(drafts.rows, calendar):
            self._take_as_one_session(each)
        for each in drafts:
            self._settle(each)
        self.period = period_of([each.repeat for each in drafts if each.repeat], calendar)
        self.exceptions = Exceptions(appointments, drafts, remarks, self.period)

    def _take_as_one_session(self, draft: Draft) -> None:
        draft.repeat = draft.repeat and Repeat(draft.repeat.first)
        self._notes.add(_ONE_SESSION, draft.cells.row)

    def _settle(self, draft: Draft) -> None:
        """Complete a series' rule and its last day, or complain that its days are in doubt."""
        cells, repeat = draft.cells, draft.repeat
        if not (repeat and repeat.is_series):
            if repeat and repeat.until not in (None, repeat.first):
                cells.complain("until", WHICH_WEEKDAYS)
            return
        rests = self._rests[cells.row] = rests_on_holidays(cells, repeat.rule)
        try:
            draft.repeat = self._settled(repeat, *[self._is_holiday] * bool(rests))
        except InputError as error:
            if error.message == WHICH_WEEKDAYS and draft.may_be_one_session:
                self._take_as_one_session(draft)
            else:
                draft.repeat = None
                cells.complain(next(filter(cells.text, RULE_FIELDS), "until"), error.message)
        could_be_weekly = 0 < repeat.rule.sessions == len(repeat.rule.weekdays)
        if could_be_weekly and repeat.first and repeat.until:
            if repeat.until - repeat.first > timedelta(weeks=1):
                self._notes.add(_FEW_SESSIONS, cells.row)

    def spread(self, withdrawn: Iterable[tuple[RowReader, Message]]) -> None:
        """Give every draft its days. The `withdrawn` rows, with their reasons, may cancel some."""
        journeys = 0
        for each in self._drafts:
            if each.repeat:
                each.days = self._days_of(each, each.repeat)
                journeys += len(each.days)
                self._check_unread(each, each.repeat)
            if self.period and journeys > MAX_JOURNEYS:
                too_many = msg(
                    "From {first:date} to {last:date} the file asks for more than {most:0} "
                    "journeys. Choose a shorter period.",
                    most=MAX_JOURNEYS,
                    **self.period.bounds,
                )
                raise InputError(too_many)
        self.exceptions.apply(withdrawn)

    def _days_of(self, draft: Draft, repeat: Repeat) -> Sequence[date | None]:
        period = self.period
        if not (period and (repeat.first or repeat.is_series)):
            return [None]
        if repeat.is_series:
            if days := self._sessions(repeat, period):
                return self._without_holidays(draft, days)
        elif repeat.first and repeat.first in period:
            return [repeat.first]
        draft.is_outside = True
        note = plural(
            "Row {rows} has no day from {first:date} to {last:date}, and so is not planned.",
            "{count:0} rows ({rows}) have no day from {first:date} to {last:date}, and so are not "
            "planned.",
            **period.bounds,
        )
        self._notes.add(note, draft.cells.row)
        if not self._calendar.is_chosen:
            draft.missed.append(
                msg("It has no day from {first:date} to {last:date}.", **period.bounds)
            )
        return []

    def _without_holidays(self, draft: Draft, days: list[date]) -> list[date]:
        rests = self._rests[draft.cells.row]
        if rests is False or not (holidays := list(filter(self._is_holiday, days))):
            return days
        self._notes.add(_RESTS if rests else _MAY_REST, draft.cells.row, holidays)
        if rests and holidays == days:
            draft.missed.append(msg("Its only sessions in the period fall on holidays."))
        return [day for day in days if not (rests and day in holidays)]

    def _check_unread(self, draft: Draft, repeat: Repeat) -> None:
        """Ask about each unread cell whose rule would change the row's days."""
        for each in self._rules.mentions(draft.cells.row):
            if self._is_idle(each, draft, repeat):
                continue
            is_read = each.column in draft.cells.table.columns.values()
            if is_read or (each.in_passing and draft.may_be_one_session and not repeat.is_series):
                self._notes.add(_IN_PASSING, draft.cells.row)
            else:
                self.doubtful.add(each.column)
                draft.cells.complain_of(each.column, _NOT_READ)

    def _is_idle(self, mention: Mention, draft: Draft, repeat: Repeat) -> bool:
        """Whether an unread rule says only what the file's rows already do."""
        if not repeat.is_series:
            return len(self._drafts.dated_rows(draft)) > 1 or draft.is_outside
        if not (mention.rule and self.period):
            return False
        try:
            stated = repeat._replace(rule=repeat.rule.joined(mention.rule)).settled()
        except InputError:
            return False
        # An open series' period may be a week that was assumed, which shows no difference.
        year = Period(self.period.first, min(LATEST, self.period.last + timedelta(LONGEST_YEAR)))
        return self._sessions(stated, year) == self._sessions(repeat, year)

    def notes(self) -> list[Message]:
        """Return how the period was settled, and which rows lost or kept which days."""
        repeats = {each.cells.row: each.repeat for each in self._drafts if each.repeat}
        bounded = {
            row: each.first for row, each in repeats.items() if each.first and each.own_period
        }
        usual = median_low(bounded.values()) if bounded else date.min
        for row in (row for row, day in bounded.items() if abs((day - usual).days) > LONGEST_YEAR):
            self._notes.add(_FAR_OFF, row)
        journeys = Counter(day for each in self._drafts for day in each.days if day)
        notes = notes_on_period(list(repeats.values()), journeys, self.period, self._calendar)
        return [*notes, *self._notes.messages(), *self.exceptions.notes.messages()]
