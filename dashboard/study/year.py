"""A year by the calendar: what amounts for the days planned come to in a year."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from operator import mul
from typing import Literal

from data.rows.period import LONGEST_YEAR, Period

WEEKS_A_YEAR = 365 / 7
WORKING_WEEK = 5
Daily = Mapping[date | None, int]
"""An amount in cents for each day that has trips."""


@dataclass(frozen=True)
class Projection:
    """An amount in a year, with its range: a year of the worst sample, and one of the best."""

    cents: float
    low_cents: float
    high_cents: float


@dataclass(frozen=True)
class Year:
    """The way from a period to a year: how many of the year's days each planned day stands for.

    `weights` has that number for each weekday. The `basis` is the period's own "total" if it is a
    year, the means of its "weekdays" if it is a week or more, and else its mean over some "days".
    """

    basis: Literal["total", "weekdays", "days"]
    weights: tuple[float, ...]
    period: Period | None

    @classmethod
    def of(cls, period: Period | None, days_with_trips: int, days_a_year: int) -> "Year":
        if not (period and _is_a_week_or_more(period)):
            return cls("days", (days_a_year / max(1, days_with_trips),) * 7, period)
        # A year's rows seldom start on its first day and end on its last.
        if LONGEST_YEAR - 7 <= len(period) <= LONGEST_YEAR:
            return cls("total", (1.0,) * 7, period)
        counts = Counter(day.weekday() for day in period)
        return cls("weekdays", tuple(WEEKS_A_YEAR / (counts[e] or 1) for e in range(7)), period)

    def total(self, weekday_cents: Sequence[int]) -> float:
        """Return the yearly amount of the period's totals for each weekday."""
        return float(sum(map(mul, self.weights, weekday_cents)))

    def of_days(self, amounts: Iterable[tuple[date | None, int]]) -> float:
        """Return the yearly amount of some days' amounts, leaving out days beyond the period."""
        period = self.period
        return self.total(by_weekday(e for e in amounts if not (e[0] and period) or e[0] in period))

    def projection(self, daily: Daily) -> Projection:
        """Return a daily amount in a year. Its samples are whole weeks, or else single days."""
        cents = self.of_days(daily.items())
        if self.basis == "days":
            samples = [each * len(daily) * self.weights[0] for each in daily.values()]
        else:
            weeks = self._whole_weeks(daily) if self.basis == "weekdays" else []
            samples = [each * WEEKS_A_YEAR for each in weeks if len(weeks) > 1]
        return Projection(cents, min([cents, *samples]), max([cents, *samples]))

    def _whole_weeks(self, daily: Daily) -> list[int]:
        """Return the total of each week of which the period holds every weekday that has trips."""
        period, used = self.period or (), {day.weekday() for day in daily if day}
        mondays = {day - timedelta(day.weekday()) for day in period}
        weeks = ([monday + timedelta(each) for each in used] for monday in mondays)
        return [
            sum(daily.get(day, 0) for day in week) + daily.get(None, 0) // len(mondays)
            for week in weeks
            if all(day in period for day in week)
        ]


def by_weekday(amounts: Iterable[tuple[date | None, int]]) -> tuple[int, ...]:
    """Add up amounts for each weekday. Those with no date count as Monday's."""
    totals = [0] * 7
    for day, cents in amounts:
        totals[day.weekday() if day else 0] += cents
    return tuple(totals)


def _is_a_week_or_more(period: Period) -> bool:
    """Whether a period shows every weekday, as Monday to Friday does of an idle weekend."""
    is_in_one_week = period.first.weekday() < period.last.weekday()
    return len(period) >= 7 or (len(period) >= WORKING_WEEK and is_in_one_week)
