"""The period that a file's rows make, where the manager has not chosen one."""

from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from statistics import median_low

from data.rows.dates import EARLIEST, LATEST
from data.rows.period import LONGEST_YEAR, Calendar, Period
from data.rows.series import Repeat
from solver.model.messages import Message, msg

WEEK, MONTH = 7, 31
BUSY_SHARE = 0.6  # of the busiest week's journeys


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
        is_long_before = cycle and (last - own.last).days > LONGEST_YEAR
        first = max(EARLIEST, min(last if is_long_before else own.first, last - length))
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
    first = min([usual, *(each for each in single if abs(each - usual) <= year)])
    for each in sorted(near, key=lambda each: each.last, reverse=True):
        first = min(first, each.first) if (first - each.last).days <= MONTH else first
    if single and (max(single) - min(single)).days < WEEK:  # too few days to be the file's bounds
        first = min([first, *(each for each in starts if (first - each).days <= MONTH)])
    latest = first if single else max([first, *(each.first for each in standing if each.first)])
    lasts = [latest + cycle, *(each.last for each in near), *(e for e in ends if e < first + year)]
    return Period(first, min(LATEST, max(lasts)))


def notes_on_period(
    repeats: Sequence[Repeat],
    journeys: Mapping[date, int],
    period: Period | None,
    calendar: Calendar,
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
    busy = _busy_days(journeys)
    if busy and not calendar.is_chosen and len(period) > max(len(busy), WEEK) * 3 / 2 + WEEK:
        note = msg(
            "The busiest weeks are from {first:date} to {last:date}. The rest of the period is "
            "much emptier, and lowers the yearly figures. If the file is of those days, choose "
            "them as the period.",
            **busy.bounds,
        )
        notes.append(note)
    return notes


def _busy_days(journeys: Mapping[date, int]) -> Period | None:
    """Return the days from the first busy week to the last."""
    weeks = Counter[object]()
    for day, count in journeys.items():
        weeks[day.isocalendar()[:2]] += count
    enough = BUSY_SHARE * max(weeks.values(), default=0)
    return Period.covering(day for day in journeys if weeks[day.isocalendar()[:2]] >= enough)
