"""Titles and sheets' names that say which day their rows are for."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta

from data.files import dates
from data.text import fold, words
from solver.model.errors import InputError

PRINTED = re.compile(
    r"\b(impress|emit|emiss|gerad|extra[ic]|export|a?c?tualiz|process|printed|generated|updated)"
    r"[a-z ]*:? ?(\d+[-/.]\d+[-/.]\d+|\d+ de [a-z]+ de \d+)"
)
_PERIOD = re.compile(r"\b(semana|week|periodo|entre|desde|ate|since|until)\b|\d (a|to)( |$)")
_NOT_A_TITLE = re.compile(r"^(nota|note|obs|nb)|\b(rua|r|av|avenida|largo|travessa|praca|bairro)\b")
_FILLERS = frozenset(
    "dia data day date de do da para a e and to for of transporte transportes pedidos lista "
    "doentes utentes agenda mapa manha tarde noite turno".split()
)
_YEARLESS = re.compile(rf"(\d\d?)(?: (?:de )?(\d\d?|{dates.MONTH})|({dates.MONTH}))?")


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


def read_title(text: str, *, other_words: bool, bare_numbers: bool = False) -> Title | None:
    """`other_words` allows a whole date among them, where the row cannot be a patient's."""
    plain = PRINTED.sub(" ", fold(text)).replace("_", "-")
    if _NOT_A_TITLE.search(plain):
        return None
    written = dates.find_date(re.sub(r"^(\d\d)([01]\d)(20\d\d)$", r"\1/\2/\3", plain))
    if written and plain.isdigit() and len(plain) < 8:
        return None
    rest = written.rest if written else plain
    weekdays = frozenset(dates.weekdays_in(rest))
    left = " ".join(
        each for each in words(dates.WEEKDAY.sub(" ", rest)).split() if each not in _FILLERS
    )
    try:
        if written and (other_words or not left):
            return _with_a_date(
                text, written, weekdays if not left or "feira" in rest else frozenset()
            )
        if len(weekdays) > 1 and not left:
            return Title(text, weekdays=dates.weekdays(text))
        if weekdays and (not left or (other_words and "feira" in plain and not left[0].isdigit())):
            return Title(text, weekdays=weekdays)
        if (found := _YEARLESS.fullmatch(left)) and 1 <= int(found[1]) <= 31:
            month = dates.month_number(found[2] or found[3] or "0")
            is_plain = (
                bare_numbers
                or weekdays
                or re.search(r"\b(dia|day)\b|\d/\d|\d\W*(de )?[a-z]{3}", plain)
            )
            return (
                Title(text, None, weekdays, int(found[1]), month)
                if is_plain and month <= 12
                else None
            )
    except InputError:
        pass
    return None


def _with_a_date(text: str, written: dates.Written, weekdays: frozenset[int]) -> Title:
    whole, other = dates.as_date(written), dates.find_date(written.rest)
    days = {whole, dates.as_date(other)} if other else {whole}
    if len(days) > 1 or (not other and _PERIOD.search(written.rest)):
        return Title(
            text, weekdays=weekdays if len(weekdays) == 1 else frozenset(), begins=min(days)
        )
    return Title(text, whole, weekdays)
