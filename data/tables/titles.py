"""The titles that stand above a sheet's rows."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from typing import NamedTuple

PRINTED = re.compile(
    r"\b(impress|emit|emiss|gerad|extra[ic]|export|a?c?tualiz|process|printed|generated|updated)"
    r"[a-z ]*:? ?(\d+[-/.]\d+[-/.]\d+|\d+ de [a-z]+ de \d+)"
)
"""The date on which a sheet was printed or exported, which is not the day of its rows."""


@dataclass(frozen=True)
class Title:
    """A line above some rows, or a sheet's name, and as much of their day as it gives.

    That is a `whole` date, or `weekdays`, or a `day` and `month`, which are 0 if not given. A title
    that names a period only says when the period `begins`.
    """

    text: str
    whole: date | None = None
    weekdays: frozenset[int] = frozenset()
    day: int = 0
    month: int = 0
    begins: date | None = None

    @property
    def names_a_day(self) -> bool:
        return bool(self.whole or self.weekdays or self.day)

    def fits(self, day: date) -> bool:
        """Whether a day agrees with all that the title says."""
        return (
            self.whole in (None, day)
            and (not self.weekdays or day.weekday() in self.weekdays)
            and self.day in (0, day.day)
            and self.month in (0, day.month)
        )

    def first_from(self, start: date) -> date | None:
        """Return the first day from `start` that the title fits, or None if it contradicts itself.

        A whole date stands whatever `start` is, and a title with a month may name a day up to 180
        days before it.
        """
        if self.whole:
            return self.whole if self.fits(self.whole) else None
        earliest = start - timedelta(180 if self.month else 0)
        return next(filter(self.fits, _days_from(earliest)), None)


def _days_from(start: date) -> Iterator[date]:
    return (start + timedelta(offset) for offset in range(7 * 366))


class TitleReader(NamedTuple):
    """The caller's functions for understanding the text between a sheet's rows.

    `read(text, other_words=…)` gives the day that a text names, if any. `matters(text)` says
    whether it could tell anything of the rows below it.
    """

    read: Callable[..., Title | None]
    matters: Callable[[str], bool]
