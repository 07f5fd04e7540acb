"""The days that are planned, and what the manager says of the calendar."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import cache
from typing import TypeVar

import holidays

from data.rows import dates
from data.rows.dates import EARLIEST, LATEST, YearlyDay, next_monday
from solver.model.errors import InputError
from solver.model.messages import msg

LONGEST_YEAR = 366
_Day = TypeVar("_Day", date, YearlyDay)


@dataclass(frozen=True)
class Period:
    """The days from `first` to `last`, both included."""

    first: date
    last: date

    def __post_init__(self) -> None:
        if not EARLIEST <= self.first <= self.last <= LATEST:
            raise InputError(msg("The period ends before it starts. Correct one of its dates."))

    @classmethod
    def covering(cls, days: Iterable[date | None]) -> "Period | None":
        """Return the shortest period that holds these days, or None if none has a date."""
        known = set(filter(None, days))
        return cls(min(known), max(known)) if known else None

    def __contains__(self, day: date) -> bool:
        return self.first <= day <= self.last

    def __iter__(self) -> Iterator[date]:
        return (self.first + timedelta(offset) for offset in range(len(self)))

    def __len__(self) -> int:
        return (self.last - self.first).days + 1

    @property
    def bounds(self) -> dict[str, str]:
        """The values for a message's `{first:date}` and `{last:date}`."""
        return {"first": self.first.isoformat(), "last": self.last.isoformat()}


@dataclass(frozen=True)
class Calendar:
    """What the manager says of the days: the period's bounds, and the concelho's own holidays.

    A bound that is None is the file's own. In a file with no date at all, series start on
    `undated_from`, which is kept so that a study is read alike whenever it is opened.
    """

    first: date | None = None
    last: date | None = None
    local_holidays: tuple[YearlyDay, ...] = ()
    undated_from: date = field(default_factory=next_monday)

    def __post_init__(self) -> None:
        Period(self.first or EARLIEST, self.last or LATEST)

    @classmethod
    def of(
        cls, first: date | str | None, last: date | str | None, local_holidays: Iterable[date | str]
    ) -> "Calendar":
        """Return the calendar of these dates, each of which may be as a person typed it."""
        bounds = (_typed(dates.day, each) if each else None for each in (first, last))
        typed = [local_holidays] if isinstance(local_holidays, str) else map(str, local_holidays)
        parts = (part.strip() for each in typed for part in re.split(r"[,;]", each))
        local = dict.fromkeys(_typed(dates.yearly_day, each) for each in parts if each)
        return cls(next(bounds), next(bounds), tuple(local))

    @property
    def is_chosen(self) -> bool:
        """Whether the manager has set either bound of the period."""
        return bool(self.first or self.last)

    def is_holiday(self, day: date) -> bool:
        is_local = any(each.falls_on(day) for each in self.local_holidays)
        return is_local or day in _national_holidays(day.year)


def _typed(reader: Callable[[str], _Day], typed: date | str) -> _Day:
    try:
        return reader(str(typed))
    except InputError as error:
        why = msg("“{text}” is not a date. {cure}", text=str(typed)[:80], cure=error.message)
        raise InputError(why) from None


@cache
def _national_holidays(year: int) -> frozenset[date]:
    return frozenset(holidays.country_holidays("PT", years=year))
