"""Times and lengths of time as people type them.

A text that cannot be read raises an `InputError` that says how to mend it.
"""

import re
from collections.abc import Iterable, Mapping
from typing import Literal

from data.rows.dates import WEEKDAY
from data.rows.values import number
from data.text import fold, words
from solver.model.errors import InputError
from solver.model.messages import msg
from solver.model.requests import MINUTES_A_DAY

Unit = Literal["hours", "minutes", ""]
Dots = Mapping[str, bool]
"""For "." and for ",", whether minutes follow it (True) or decimals of an hour (False).

A mark is absent if the file does not show which.
"""

A_TIME = msg("Write a time such as 09:30.")
MOST_HOURS_MISTAKEN = 9  # a duration up to this, with no unit, could be hours or minutes
_NAMED = {"meia noite": 0, "midnight": 0, "meio dia": 720}
_CLOCK = re.compile(
    r"(?P<hours>\d{1,2}?)"
    r"(?:\s*(?P<mark>[:h.,]|h:|)\s*(?P<minutes>\d\d|(?<=[.,])\d)"
    r"(?P<seconds>[:.m]\d\d(?:[.,]\d+)?s?)?)?"
    r"\s*(?:h|hs|hrs?|horas?|m|min)?\s*(?:(?P<half>[ap])\.? ?m\.?)?"
)
_DOTTED = re.compile(r"(?<![\d.,:])([12]\d|0?[1-9]|00)([.,])(\d+)(?![\d.,:])")
_HOURS = r"(?:h|hs|hrs?|horas?|hours?)"
_MINUTES = r"(?:m|min|mins|minutos|minutes|')"


def without_trimmings(text: str) -> str:
    """Strip a time of what surrounds it: a weekday, and words such as “às”.

    The text is a cell, or its part beside a date. “Seg, às 3 da tarde” becomes “3 pm”.
    """
    plain = WEEKDAY.sub(" ", fold(text)) if len(text) > 2 else fold(text)
    plain = re.sub(r"\bda manha\b", "am", re.sub(r"\bda (tarde|noite)\b", "pm", plain))
    plain = re.sub(
        r"^(\W|t(?=\d)|_|(?:dia|as|a|at|das|pelas|from|horas?)\b)+|[-–,;|()\s]+$", "", plain
    )
    return re.sub(r"^(\d\d)([0-5]\d)[0-5]\d$", r"\1:\2", plain)


def clock(plain: str, dots: Dots) -> int:
    """Read a time, already without trimmings, as minutes after midnight.

    24:00 is the end of its day.
    """
    if words(plain) in _NAMED:
        return _NAMED[words(plain)]
    if re.fullmatch(r"0[.,](\d{3,}|[27]5|50?)", plain) and not (
        len(plain) < 5 and any(dots.values())
    ):
        return round((number(plain) or 0) * MINUTES_A_DAY) % MINUTES_A_DAY  # Excel's share of a day
    if not (found := _CLOCK.fullmatch(plain)):
        raise InputError(A_TIME)
    hours, minutes = int(found["hours"]), int((found["minutes"] or "0").ljust(2, "0"))
    if found["mark"] in (".", ",") and minutes and not found["seconds"]:
        are_minutes = dots.get(found["mark"])
        if are_minutes is False or (found["minutes"] == "5" and not (are_minutes and hours)):
            raise InputError(
                msg("It could be hours and minutes, or decimal hours. Write it as 09:30.")
            )
    if found["half"] and hours <= 12:
        hours = hours % 12 + 12 * (found["half"] == "p")
    if (
        minutes > 59
        or 60 * hours + minutes > MINUTES_A_DAY
        or (hours > 12 and found["half"] == "a")
    ):
        raise InputError(A_TIME)
    return 60 * hours + minutes


def is_surely_a_time(text: str) -> bool:
    """Whether a text can only be a time: not 10.03, which could be a day, nor 12, a count."""
    plain = without_trimmings(text)
    try:
        clock(plain, {})
    except InputError:
        return False
    return not re.fullmatch(r"[\d.,]+", plain)


def start_and_end(plain: str, dots: Dots) -> tuple[int, int | None]:
    """Read one time, or two such as `8h às 12h`, as a start and an end that may be None."""
    parts = re.split(r"(?<=[\dhm])\s*(?:[-–/]|\b(?:as|a|ate(?: as)?|to)\b(?!\.))\s*(?=\d)", plain)
    if len(parts) == 2 and not re.fullmatch(r"\d\d?[-/]\d\d", plain):  # 9-10 could be 09:10
        return clock(parts[0], dots), clock(parts[1], dots)
    return clock(plain, dots), None


def dots_in(times: Iterable[str], hours: Iterable[str]) -> tuple[Dots, Dots]:
    """Work out whether points and commas come before minutes or decimals, in times and durations.

    Both columns are weighed together, so that 8.45 as a time and 3.45 as a duration are never read
    in different ways. 9.75 shows decimals, and 9.45 or 9.3 show minutes.
    """
    of_times: dict[str, bool] = {}
    of_hours: dict[str, bool] = {}
    dotted = [
        [each for text in set(column) for each in _DOTTED.findall(text)]
        for column in (times, hours)
    ]
    for mark in ".,":
        clocks, lengths = (
            {digits.ljust(2, "0") for _, own, digits in column if own == mark and int(digits)}
            for column in dotted
        )
        decimals = any(len(each) > 2 or each == "75" for each in clocks | lengths)
        if decimals or any(each >= "60" for each in lengths):
            of_times[mark] = of_hours[mark] = False
        elif clocks - {"25", "50"} or lengths & {"15", "30", "45"}:
            of_times[mark] = of_hours[mark] = True
        elif clocks:
            of_hours[mark] = True
    return of_times, of_hours


def unit_of(header: str) -> Unit:
    """Return the unit that a header names, as “Duração (h)” does, or "" for neither or both."""
    named = words(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header)).split()
    hours = any(re.fullmatch(f"{_HOURS}|hh", each) for each in named)
    minutes = any(re.fullmatch(_MINUTES, each) for each in named)
    return "" if hours == minutes else "hours" if hours else "minutes"


def is_in_hours(text: str, unit: Unit) -> bool:
    """Whether a duration is a number of hours, by its own unit or by its column's."""
    return bool(re.search(rf"\d ?{_HOURS}\.?$", fold(text))) or (
        unit == "hours" and number(text) is not None
    )


def duration(text: str, unit: Unit, dots: Dots) -> int:
    """Read a length of time as whole minutes.

    `unit` is the column's, for a cell that names none.
    """
    plain = re.sub(r"\be meia\b", "30", re.sub(r"^meia hora$", "30 min", fold(text))).rstrip(".")
    minutes = number(re.sub(rf"\s*{_MINUTES}$", "", plain))
    if found := re.fullmatch(
        rf"(\d\d?)\s*(?:{_HOURS}|:)\s*(?:e |and )?(?:([0-5]?\d)(?::00)?\s*(?:h|{_MINUTES})?)?",
        plain,
    ):
        minutes = 60 * int(found[1]) + int(found[2] or 0)
    elif is_in_hours(text, unit):
        minutes = _hours(plain, dots)
    elif not unit and number(plain) is not None and 0 < (minutes or 0) <= MOST_HOURS_MISTAKEN:
        raise InputError(
            msg(
                "It could be hours or minutes. Write the unit, as in 4h or 4 min, or name the "
                "column “Duração (h)”."
            )
        )
    if minutes is None or minutes % 1 or not 0 <= minutes <= MINUTES_A_DAY:
        raise InputError(msg("Write whole minutes, such as 90, or 1h30."))
    return int(minutes)


def _hours(plain: str, dots: Dots) -> int | None:
    """Read a number of hours, such as 3,5 or 3.45, as minutes. Return None if it is not one."""
    if not (found := re.fullmatch(rf"(\d\d?)(?:([.,])(\d+))?\s*({_HOURS})?", plain)):
        return None
    whole, mark, digits, unit = found.groups("")
    are_minutes, padded = dots.get(mark), digits.ljust(2, "0")
    cannot_be_minutes = not "00" < padded < "60" or len(padded) > 2 or (digits == "5" and unit)
    if cannot_be_minutes or are_minutes is False or (not are_minutes and padded in ("25", "50")):
        return round(60 * float(f"{whole}.{padded}"))
    if are_minutes and digits != "5":
        return 60 * int(whole) + int(padded)
    raise InputError(msg("It could be hours and minutes, or decimal hours. Write it as 3h30."))
