"""Dates and weekdays as people type them.

A text that cannot be read raises an `InputError` that says how to mend it.
"""

import contextlib
import re
from collections.abc import Iterable
from datetime import date, timedelta
from typing import NamedTuple

from data.rows.values import number
from data.text import fold
from solver.model.errors import InputError
from solver.model.messages import msg

DAY_FIRST = msg("Write a date with the day first, such as 31/01/2027.")
EARLIEST, LATEST = date(1990, 1, 1), date(2100, 12, 31)
DAY_ZERO_YEARS = "1899", "1900", "1970"  # databases keep a bare time on their day zero
_EXCEL_DAY_ZERO = date(1899, 12, 30)
_MONTHS = "jan|fev feb|mar|abr apr|mai may|jun|jul|ago aug|set sep|out oct|nov|dez dec".split("|")
_WEEKDAYS = "seg mon 2|ter tue 3|qua wed 4|qui thu 5|sex fri 6|sab sat|dom sun".split("|")
_WEEKDAY_NAMES = (
    "segundas mondays|tercas tuesdays|quartas wednesdays weds|quintas thursdays|sextas fridays|"
    "sabados saturdays|domingos sundays"
).split("|")
MONTH = (
    r"(?:jan(?:eiro|uary)?|fev(?:ereiro)?|feb(?:ruary)?|mar(?:co|ch)?|a[bp]r(?:il)?|maio?|may|"
    r"jun(?:ho|e)?|jul(?:ho|y)?|ago(?:sto)?|aug(?:ust)?|set(?:embro)?|sept?(?:ember)?|out(?:ubro)?|"
    r"oct(?:ober)?|nov(?:embro|ember)?|dez(?:embro)?|dec(?:ember)?)(?![a-z])"
)
WEEKDAY = re.compile(
    r"\b(seg(?:unda)?|ter(?:ca)?|qua(?:rta)?|qui(?:nta)?|sex(?:ta)?|sab(?:ado)?|dom(?:ingo)?|"
    r"(?:mon|tues?|wed(?:nes)?|thu(?:rs)?|fri|sat(?:ur)?|sun)(?:day)?|[2-6](?=\.?a|\W*feira))"
    r"(?:\.?a)?s?(?:\W*(?:feira|f))?\b\.?"
)
_YEAR = r"(?P<y>\d{4}(?!\d)|\d\d(?![\d:h]))"
# The surest first, so that the minutes of a time are never taken for a day.
_SPELLINGS = tuple(
    re.compile(rf"(?<![\d:]){each}")
    for each in (
        r"(?P<y>\d{4})(?P<s>[-/.])(?P<m>\d\d?)(?P=s)(?P<d>\d\d?)(?!\d)",
        r"(?P<d>\d\d?) ?(?P<s>[-/.]) ?(?P<m>\d\d?) ?(?P=s) ?(?P<y>\d{4})(?!\d)",
        rf"(?P<y>\d{{4}})[-/.](?P<m>{MONTH})[-/.](?P<d>\d\d?)(?!\d)",
        rf"(?<!h)(?P<d>\d\d?)[-/. ]*(?P<m>{MONTH})[-/., ]*(?! ?\d\d?,? \d{{4}}){_YEAR}",
        rf"\b(?P<m>{MONTH})\.? (?P<d>\d\d?),? (?P<y>\d{{4}})(?!\d)",
        rf"(?P<d>\d\d?)(?P<s>[-/])(?P<m>\d\d?)(?P=s){_YEAR}",
        r"(?P<d>\d\d?)[-/. ]+(?P<m>\d\d?)[-/. ]+(?P<y>(?:19|20)\d\d)(?!\d)",
        rf"(?P<y>(?:19|20)\d\d)[-/. ]+(?P<m>\d\d?|{MONTH})[-/. ]+(?P<d>\d\d?)(?![\d:h])",
        r"(?P<y>20\d\d)(?P<m>[01]\d)(?P<d>[0-3]\d)(?=\D|$|\d{4}(?:\d\d)?\b)",
        rf"(?P<d>\d\d?)(?P<s>[. ])(?P<m>[01]?\d)(?P=s)(?!00){_YEAR}",
    )
)


class Written(NamedTuple):
    """A date's parts as they were written, and the rest of its text, which may be a time."""

    year: str
    month: str
    day: str
    could_be_month_first: bool
    rest: str


class YearlyDay(NamedTuple):
    """A day and a month, of one `year` or, where that is 0, of any."""

    day: int
    month: int
    year: int = 0

    def __str__(self) -> str:
        return f"{self.day:02}/{self.month:02}" + f"/{self.year}" * bool(self.year)

    def falls_on(self, day: date) -> bool:
        return (self.day, self.month, self.year or day.year) == (day.day, day.month, day.year)

    def nearest(self, other: date) -> date:
        """Return the date on which it falls that is nearest to another."""
        found = []
        for year in [self.year] if self.year else range(other.year - 1, other.year + 2):
            with contextlib.suppress(InputError):
                found.append(as_date(Written(str(year), str(self.month), str(self.day), False, "")))
        if not found:
            raise InputError(DAY_FIRST)
        return min(found, key=lambda each: abs(each - other))


def find_date(text: str) -> Written | None:
    """Find a date in a text, in any usual spelling or as Excel's count of days."""
    if (serial := number(text)) and 30_000 < serial < 80_000:
        whole = _EXCEL_DAY_ZERO + timedelta(int(serial))
        time = f"{serial % 1:.6f}" if serial % 1 else ""
        return Written(str(whole.year), str(whole.month), str(whole.day), False, time)
    plain = re.sub(r"(?<=\d)(\.?o|st|nd|rd|th)\b| (de|of)(?= )", "", fold(text))
    for spelling in _SPELLINGS:
        if found := spelling.search(plain):
            doubtful = found["m"].isdigit() and found.start("d") < found.start("y")
            rest = f"{plain[: found.start()]} {plain[found.end() :]}".strip()
            return Written(found["y"], found["m"], found["d"], doubtful, rest)
    return None


def is_only_a_date(text: str) -> bool:
    """Whether a text is a date with no time, or at the midnight that programs write for none."""
    written = find_date(text)
    return bool(written and not written.rest.strip("t0:.,z "))


def as_date(written: Written) -> date:
    """Make a date of its written parts, refusing one that is impossible or outside 1990 to 2100."""
    try:
        year = int(written.year) + (2000 if len(written.year) == 2 else 0)
        result = date(year, month_number(written.month), int(written.day))
    except ValueError:
        result = date.min
    if not EARLIEST <= result <= LATEST:
        raise InputError(DAY_FIRST)
    return result


def day(text: str, *, month_first_seen: bool = False) -> date:
    """Read one date, written day first or as ISO.

    With `month_first_seen`, its column has shown a month-first date, so one that could be read both
    ways is refused.
    """
    if (written := find_date(text)) is None:
        raise InputError(DAY_FIRST)
    result = as_date(written)
    if month_first_seen and written.could_be_month_first and result.month != result.day <= 12:
        raise InputError(
            msg("Other dates in this column have the month first. Write them all day first.")
        )
    if re.search(r"\d[-/]\d\d?[-/]\d|^\d\d?(/\d\d?)? (a|e|to|and)$", written.rest):
        raise InputError(msg("Write one date. For several, add a row each, or give the weekdays."))
    if weekdays_in(written.rest) - {result.weekday()}:
        raise InputError(msg("That date does not fall on that weekday. Correct one of them."))
    return result


def with_slashes(folded: str) -> str:
    """Rewrite the dates in a folded text as `3/3` or `3/3/2027`, whether or not they have years."""

    def rewritten(found: re.Match[str]) -> str:
        return "/".join(filter(None, (found["d"], str(month_number(found["m"])), found["y"])))

    for spelling in (
        r"(?P<y>\d{4})[-/.](?P<m>\d\d?)[-/.](?P<d>\d\d?)",
        r"(?P<d>\d\d?)(?P<s>[-.])(?P<m>\d\d?)(?P=s)(?P<y>\d{4}|\d\d)",
        r"(?P<d>\d\d?)(?:\.|-(?=0))(?P<m>\d\d?)(?P<y>)",
        rf"(?P<d>\d\d?)(?:st|nd|rd|th)?[-/ ]*(?:de |of )?(?P<m>{MONTH})(?:[-/ de]+(?P<y>\d{{4}}))?",
        rf"(?P<m>{MONTH}) (?P<d>\d\d?)(?:st|nd|rd|th)?(?:,? (?P<y>\d{{4}}))?",
    ):
        folded = re.sub(rf"(?<![\w/]){spelling}(?![\d/])", rewritten, folded)
    return folded


def yearly_day(text: str) -> YearlyDay:
    """Read a day and a month, such as “13/06” or “13 de junho”, with or without a year."""
    found = re.fullmatch(r"(\d\d?)[-/](\d\d?)(?:/(\d\d|\d{4}))?", with_slashes(fold(text).strip()))
    if not found:
        raise InputError(DAY_FIRST)
    written = YearlyDay(int(found[1]), int(found[2]))
    checked = as_date(Written(found[3] or "2000", found[2], found[1], False, ""))  # a leap year
    return written._replace(year=checked.year) if found[3] else written


def month_number(text: str) -> int:
    return int(text) if text.isdigit() else 1 + _position(text[:3], _MONTHS)


def weekdays_in(folded: str) -> set[int]:
    """Return the weekdays mentioned anywhere in a folded text. Monday is 0."""
    return {_position(each[:3], _WEEKDAYS) for each in WEEKDAY.findall(folded)}


def weekday_named(word: str) -> int | None:
    """Return the weekday of which a folded word is the name, whole or cut short, or else None."""
    for weekday, names in enumerate(_WEEKDAY_NAMES):
        if len(word) > 2 and any(name.startswith(word) for name in names.split()):
            return weekday
    return None


def next_monday() -> date:
    today = date.today()
    return today + timedelta(7 - today.weekday())


def month_first_seen(column: Iterable[str]) -> bool:
    """Whether a column has a date that must be month first, and none that must be day first."""
    found = [each for text in column if (each := re.match(r"(\d{1,2})[-/.](\d{1,2})[-/.]", text))]
    month_first = any(int(each[1]) <= 12 < int(each[2]) for each in found)
    return month_first and not any(int(each[1]) > 12 for each in found)


def _position(token: str, spellings: list[str]) -> int:
    """Return the index of the spellings that include a token, or raise ValueError."""
    return [token in each.split() for each in spellings].index(True)
