"""Recurring treatment, such as dialysis on Monday, Wednesday and Friday, and its sessions."""

from collections.abc import Callable, Iterator
from datetime import date, datetime, time, timedelta
from itertools import islice
from typing import Any, NamedTuple

from dateutil import rrule

from data.rows.dates import LATEST
from data.rows.period import LONGEST_YEAR, Period
from data.rows.recurrence import Rule
from solver.model.errors import InputError
from solver.model.messages import msg

WHICH_WEEKDAYS = msg("Say on which weekdays the treatment repeats.")
SHORTEST_MONTH = 28
_ONCE = Rule(), Rule(sessions=1)


class Repeat(NamedTuple):
    """A row's dates: a first day, a last day and the rule for those between.

    With no rule it is the first day only.
    """

    first: date | None
    until: date | None = None
    rule: Rule = Rule()

    @property
    def is_series(self) -> bool:
        return self.rule not in _ONCE

    @property
    def own_period(self) -> Period | None:
        """The days that the row itself bounds, or None if it is open or runs for over a year."""
        last = self.until if self.is_series else self.first
        if self.first and last and 0 <= (last - self.first).days < LONGEST_YEAR:
            return Period(self.first, last)
        return None

    @property
    def cycle_days(self) -> int:
        """The number of days in which a series is sure to go once through its rule."""
        return 31 * self.rule.months or 7 * (self.rule.weeks or 1)

    def settled(self, is_off: Callable[[date], bool] = lambda _: False) -> "Repeat":
        """Return a series with its rule completed from its first day, and its length as `until`.

        A day that `is_off` does not use up one of its number of sessions. A rule that leaves the
        days in doubt is refused.
        """
        first, rule = self.first, _completed(self.rule, self.first)
        ends = [self.until] if self.until else []
        if first and rule.for_weeks:
            ends.append(min(LATEST, first + timedelta(7 * rule.for_weeks - 1)))
        if first and rule.sessions:
            held = (day for day in _occurrences(rule, first, LATEST) if not is_off(day))
            ends += list(islice(held, rule.sessions))[-1:]
        settled = Repeat(first, min(ends, default=None), rule)
        if first and settled.until and not any(_occurrences(rule, first, settled.until)):
            raise InputError(msg("None of those days lies between the first date and the last."))
        return settled

    def sessions(self, period: Period) -> list[date]:
        """Return a settled series' days within a period."""
        first, last = self.first or period.first, min(self.until or LATEST, period.last)
        if max(self.rule.weeks, self.rule.months) == 1:  # no need to count from an old start
            first = max(first, period.first)
        return [day for day in _occurrences(self.rule, first, last) if day >= period.first]


def _completed(rule: Rule, first: date | None) -> Rule:
    """Return a rule with one interval and the days that it falls on, or refuse it."""
    counts_from_first = max(rule.weeks, rule.months) > 1 or rule.sessions or rule.for_weeks
    if counts_from_first and not first:
        raise InputError(msg("Give the date of the first session."))
    if rule.months:
        return _monthly(rule, first)
    weekdays = rule.weekdays
    if first and rule.weeks and not (weekdays or rule.needs_weekdays or rule.times_a_week > 1):
        weekdays = frozenset({first.weekday()})
    if not weekdays:
        raise InputError(WHICH_WEEKDAYS)
    if rule.times_a_week not in (0, len(weekdays)):
        raise InputError(msg("That is not the number of its weekdays. Correct one of them."))
    return rule._replace(weekdays=weekdays, weeks=rule.weeks or 1)


def _monthly(rule: Rule, first: date | None) -> Rule:
    """Complete a monthly rule: on its nth weekdays, or else on its first session's day."""
    nth, month_day = rule.nth, rule.month_day
    if first and not (nth or month_day):
        if rule.weekdays == {first.weekday()}:
            position = (first.day + 6) // 7
            nth = frozenset({(position if position < 5 else -1, first.weekday())})
        elif not rule.weekdays:
            month_day = first.day
    if rule.weeks or bool(nth) == bool(month_day) or rule.weekdays - {day for _, day in nth}:
        raise InputError(
            msg("Say on which days of the month it falls, as in “1st Tuesday of the month”.")
        )
    return rule._replace(nth=nth, month_day=month_day)


def _occurrences(rule: Rule, first: date, last: date) -> Iterator[date]:
    """Yield the days of a completed rule, whose intervals count from its first session."""
    on: dict[str, Any] = {"freq": rrule.WEEKLY, "byweekday": sorted(rule.weekdays)}
    if rule.nth:
        on = {"freq": rrule.MONTHLY, "byweekday": [rrule.weekdays[d](n) for n, d in rule.nth]}
    elif rule.month_day:  # a month that lacks the day has its session on its last
        late = range(min(rule.month_day, SHORTEST_MONTH), rule.month_day + 1)
        on = {"freq": rrule.MONTHLY, "bymonthday": late, "bysetpos": -1}
    on |= {"until": datetime.combine(last, time()), "wkst": rrule.MO}
    start = next(iter(rrule.rrule(dtstart=datetime.combine(first, time()), **on)), None)
    days = rrule.rrule(dtstart=start, interval=rule.weeks or rule.months, **on) if start else ()
    return (each.date() for each in days)
