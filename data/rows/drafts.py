"""A row's dates before its days are known, and the period that a file's rows make."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise
from statistics import median_low

from data.rows.dates import EARLIEST, LATEST
from data.rows.period import LONGEST_YEAR, Calendar, Period
from data.rows.recurrence import Rule
from data.rows.row_reader import RowReader
from data.rows.series import Repeat
from data.text import words
from solver.model.errors import InputError
from solver.model.messages import Message, msg

WEEK = 7
_Treatment = tuple[str, str, date | None, Rule]  # patient, service, last day and rule


@dataclass
class Draft:
    """A row's cells and its dates, which are None if they cannot be read."""

    cells: RowReader
    repeat: Repeat | None

    @property
    def series(self) -> Repeat | None:
        """The row's dates, if they are a series'."""
        return self.repeat if self.repeat and self.repeat.is_series else None

    @property
    def patient(self) -> str:
        """The surest thing that the row says of who travels."""
        text = self.cells.text
        return words(text("person") or text("name")) or text("id") or words(self.cells.address())


def listing_sessions(drafts: Sequence[Draft]) -> list[Draft]:
    """Return the rows that are one session each, though they carry their series' rule.

    Exports copy the rule to every session. Such rows are told by a patient having another, with the
    same rule, on the day of the next session. Where most patients do, so does the whole file.
    """
    series: dict[_Treatment, list[Draft]] = defaultdict(list)
    firsts: dict[_Treatment, set[date]] = defaultdict(set)
    for each in drafts:
        if (repeat := each.series) and repeat.first:
            key = each.patient, each.cells.text("service"), repeat.until, repeat.rule
            series[key].append(each)
            firsts[key].add(repeat.first)
    listed = [
        own
        for key, own in series.items()
        if any(_follows(key[-1], *pair) for pair in pairwise(sorted(firsts[key])))
    ]
    return [
        row for own in (series.values() if 2 * len(listed) > len(series) else listed) for row in own
    ]


def _follows(rule: Rule, day: date, later: date) -> bool:
    """Whether a series that has a session on one day would have its next on another."""
    try:
        series = Repeat(day, None, rule).settled()
    except InputError:
        return True  # with no days of its own, the rule can only describe the rows
    return series.sessions(Period(day, later)) == [day, later]


def period_of(repeats: Sequence[Repeat], calendar: Calendar) -> Period | None:
    """Return the period to plan: the manager's bounds, and else the file's own.

    It is None for a file with neither dates nor series.
    """
    cycle = max((e.cycle_days for e in repeats if e.is_series and not e.own_period), default=0)
    if not (own := _own_period(repeats, cycle, calendar.undated_from)):
        return None
    first, last, length = calendar.first, calendar.last, timedelta((cycle or 1) - 1)
    if first and not last:
        last = min(LATEST, max(own.last, first + length))
    if last and not first:
        first = max(EARLIEST, min(own.first, last - length))
    return Period(first or own.first, last or own.last)


def _own_period(repeats: Sequence[Repeat], cycle_days: int, undated_from: date) -> Period | None:
    """Return the days that a file's dated rows and closed series cover.

    Standing series, which are open or run for over a year, fill that period and make it at least a
    cycle long. In a file without single dates, it reaches a cycle past the latest start.
    """
    bounded = [own for each in repeats if (own := each.own_period)]
    if not cycle_days:
        return Period.covering(day for each in bounded for day in (each.first, each.last))
    cycle, year = timedelta(cycle_days - 1), timedelta(LONGEST_YEAR)
    single = [each.first for each in repeats if each.first and not each.is_series]
    standing = [each for each in repeats if each.is_series and not each.own_period]
    ends = [each.until for each in standing if each.until]
    starts = [each.first for each in repeats if each.first]
    usual = median_low(single) if single else max(starts, default=None)
    usual = usual or min([undated_from, *(max(EARLIEST, each - cycle) for each in ends)])
    # A stray or long-finished row must not stretch every standing series over years.
    near = [each for each in bounded if each.first - year <= usual <= each.last + year]
    first = min([usual, *(each.first for each in near)])
    latest = first if single else max([first, *(each.first for each in standing if each.first)])
    lasts = [latest + cycle, *(each.last for each in near), *(e for e in ends if e < first + year)]
    return Period(first, min(LATEST, max(lasts)))


def notes_on_period(
    repeats: Sequence[Repeat], period: Period | None, calendar: Calendar
) -> list[Message]:
    """Return what the manager should know of a period that was assumed, or could not be applied."""
    if not period:
        return [msg("The file has no dates, so the period does not apply.")] * calendar.is_chosen
    notes = []
    if any(each.is_series and not each.own_period for each in repeats):
        note = msg(
            "Series with no end, or an old start, are planned from {first:date} to {last:date}.",
            **period.bounds,
        )
        notes.append(note)
    single = Period.covering(each.first for each in repeats if not each.is_series)
    if single and not calendar.is_chosen and WEEK <= len(single) < len(period) - WEEK:
        note = msg(
            "Series run for longer than the single appointments, which are from {first:date} to "
            "{last:date}. If the file is of those days only, choose them as the period.",
            **single.bounds,
        )
        notes.append(note)
    return notes
