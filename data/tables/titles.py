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


@dataclass(frozen=True)
class Title:
    """As much of a day as it gives. One that names a period only says when that `begins`."""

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
        return (
            self.whole in (None, day)
            and (not self.weekdays or day.weekday() in self.weekdays)
            and self.day in (0, day.day)
            and self.month in (0, day.month)
        )

    def first_from(self, start: date) -> date | None:
        """The day that it names, looking on from another. None if it contradicts itself."""
        if self.whole:
            return self.whole if self.fits(self.whole) else None
        earliest = start - timedelta(180 if self.month else 0)
        return next(filter(self.fits, _days_from(earliest)), None)


def _days_from(start: date) -> Iterator[date]:
    return (start + timedelta(offset) for offset in range(7 * 366))


class TitleReader(NamedTuple):
    """How to understand the text between a sheet's rows, which the caller knows.

    `read(text, other_words=…)` gives the day that a text names, if any. `matters(text)` says
    whether it could tell anything of the rows below it.
    """

    read: Callable[..., Title | None]
    matters: Callable[[str], bool]
