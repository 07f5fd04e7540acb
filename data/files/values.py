"""Cells as people type them. Each reader raises an `InputError` that names the cure."""

import re
from collections.abc import Iterable
from datetime import date, timedelta
from typing import TypeVar

from data.text import fold, words
from solver.model.errors import InputError
from solver.model.messages import Message, msg
from solver.model.requests import MAX_ESCORTS, MINUTES_A_DAY, Journey
from solver.model.scenario import Mobility

_Choice = TypeVar("_Choice")
_EXCEL_DAY_ZERO = date(1899, 12, 30)
_DATE = re.compile(r"(\d{1,4})[-/. ]+(\d{1,2}|[a-z]{3,9})[-/. ]+(\d{4}|\d{1,2})(?![\d:h])")
_MONTHS = "jan|fev feb|mar|abr apr|mai may|jun|jul|ago aug|set sep|out oct|nov|dez dec".split("|")
_WEEKDAYS = "seg mon 2|ter tue 3|qua wed 4|qui thu 5|sex fri 6|sab sat|dom sun".split("|")
_YES = frozenset({"sim", "s", "yes", "y", "x", "1", "true", "verdadeiro", "v"})
_NO = frozenset(
    {"nao", "n", "no", "0", "false", "falso", "f", "sem", "nenhum", "none", "n a", "na"}
)
_MOBILITY: dict[Mobility, str] = {
    "seated": "seated|sentado|sentada|sitting|walking|autonomo|ambulante|normal|vdtd|vtsd",
    "wheelchair": "wheelchair|cadeira de rodas|cadeira rodas|cadeira|cr|wheel chair",
    "stretcher": "stretcher|maca|acamado|acamada|deitado|deitada",
}
_JOURNEY: dict[Journey, str] = {
    "round": "round|round trip|both|ida e volta|ida volta|i v|ambos|ida e regresso",
    "outward": "outward|outward only|out|outbound|ida|so ida|apenas "
    "ida|admission|internamento|admissao",
    "return": "return|return only|back|volta|so volta|apenas volta|regresso|so "
    "regresso|discharge|alta",
}


def is_blank(text: str) -> bool:
    return text in ("", "-", "–", "—") or text.lower() in ("n/a", "n/d", "null", "nan", "na")


def number(text: str) -> float | None:
    plain = text.replace("−", "-").replace(" ", "").replace(",", ".").lstrip("'")
    return (
        float(plain)
        if re.fullmatch(r"[-+]?(\d{1,15}\.?\d*|\.\d+)([eE][-+]?\d\d?)?", plain)
        else None
    )


def yes_no(text: str) -> bool:
    if words(text) not in _YES | _NO or not (number(text) or 0) >= 0:
        raise InputError(msg("Write yes or no."))
    return words(text) in _YES


def count(text: str) -> int:
    value = number(text)
    if value is None and words(text) in _YES | _NO and not re.search(r"\d", text):
        return int(yes_no(text))
    if value is None or not value.is_integer() or not 0 <= value <= MAX_ESCORTS:
        raise InputError(
            msg("Write a whole number from 0 to {most}, or yes or no.", most=MAX_ESCORTS)
        )
    return int(value)


def degrees(text: str) -> float:
    value, plain = number(text.rstrip("°º")), fold(text).strip()
    figure = r"(\d{1,3}(?:[.,]\d+)?)"
    if dms := re.fullmatch(
        rf"{figure}\s*[°o]?\s*(?:{figure}\s*['′’]\s*)?(?:{figure}\s*[\"″”'′]+\s*)?([nsewo])", plain
    ):
        value = sum((number(part or "0") or 0) / 60**at for at, part in enumerate(dms.groups()[:3]))
        value *= 1 if dms[4] in "ne" else -1
    if value is None or abs(value) > 180:
        raise InputError(msg("Write degrees, such as 38.0138 or -7.8697."))
    return value


def clock(text: str, *, dots_are_minutes: bool | None = None) -> int:
    """Minutes after midnight. `dots_are_minutes` is what the rest of the column shows of 9.5."""
    plain = _DATE.sub("", fold(text), count=1) if len(text) > 10 else fold(text)
    plain = plain.strip(" t,-'").removeprefix("as ")
    value = number(plain)
    if value is not None and (0 < value < 1 or (value > 30_000 and value % 1)):  # Excel's own
        return round(value % 1 * MINUTES_A_DAY) % MINUTES_A_DAY
    found = re.fullmatch(
        r"(\d{1,2}?)(?:\s*([:h.,]|)\s*(\d\d|(?<=[.,])\d)(?::\d\d(?:[.,]\d+)?)?)?\s*(?:h|hs|horas?|m|min)?\s*(?:([ap])\.?m\.?)?",
        plain,
    )
    if not found:
        raise InputError(msg("Write a time such as 09:30."))
    hours, minutes = int(found[1]), int((found[3] or "0").ljust(2, "0"))
    if found[2] in (".", ",") and minutes:
        if dots_are_minutes is False or (found[3] == "5" and not dots_are_minutes):
            raise InputError(
                msg("It could be hours and minutes, or decimal hours. Write it as 09:30.")
            )
    if hours > (12 if found[4] else 23) or minutes > 59:
        raise InputError(msg("Write a time such as 09:30."))
    return 60 * (hours % 12 + 12 * (found[4] == "p") if found[4] else hours) + minutes


def dots_are_minutes(column: Iterable[str]) -> bool | None:
    """Whether 9.30 means 09:30 in this column: 9.75 says no, and 9.45 or 9.3 say yes."""
    found = (re.fullmatch(r"(?:[1-9]|[012]\d)[.,](\d+)", text) for text in column)
    fractions = {each[1].ljust(2, "0") for each in found if each}
    if "75" in fractions or any(len(each) > 2 and int(each) for each in fractions):
        return False
    return True if fractions - {"00", "25", "50"} else None


def duration(text: str) -> int:
    plain = fold(text)
    minutes = number(re.sub(r"\s*(m|min|mins|minutos|minutes)\.?$", "", plain))
    if found := re.fullmatch(
        r"(\d{1,2})\s*(?:h|horas?|hours?|:)\s*(?:([0-5]\d)(?::00)?\s*(?:m|min)?)?", plain
    ):
        minutes = 60 * int(found[1]) + int(found[2] or 0)
    if minutes is None or minutes % 1 or not 0 <= minutes <= MINUTES_A_DAY:
        raise InputError(msg("Write whole minutes, such as 90, or 1h30."))
    return int(minutes)


def has_date(text: str) -> bool:
    return len(text) > 10 and bool(_DATE.search(fold(text)))


def day(text: str, *, month_first_seen: bool = False) -> date:
    """Day first, or ISO. Once a column shows a month-first date, the doubtful ones are refused."""
    if (serial := number(text)) and 30_000 < serial < 80_000:
        return _EXCEL_DAY_ZERO + timedelta(int(serial))
    plain = re.sub(r"^(20\d\d)(\d\d)(\d\d)$", r"\1-\2-\3", fold(text).replace(" de ", " "))
    plain = re.sub(r"^([a-z]{3,9})\.? (\d{1,2}),? (\d{4})", r"\2 \1 \3", plain)
    try:
        first, middle, last = _DATE.findall(plain)[0]
        month = int(middle) if middle.isdigit() else 1 + _position(middle[:3], _MONTHS)
        year, number_of_day = (first, last) if len(first) == 4 else (last, first)
        result = date(int(year) + (2000 if len(year) == 2 else 0), month, int(number_of_day))
    except (IndexError, ValueError):
        result = date.min
    if not 1990 <= result.year <= 2100:
        raise InputError(msg("Write a date with the day first, such as 31/01/2027."))
    if month_first_seen and len(first) < 4 and middle.isdigit() and month != result.day <= 12:
        raise InputError(
            msg("Other dates in this column have the month first. Write them all day first.")
        )
    return result


def month_first_seen(column: Iterable[str]) -> bool:
    found = [each for text in column if (each := re.match(r"(\d{1,2})[-/.](\d{1,2})[-/.]", text))]
    month_first = any(int(each[1]) <= 12 < int(each[2]) for each in found)
    return month_first and not any(int(each[1]) > 12 for each in found)


def weekdays(text: str) -> frozenset[int]:
    """Monday is 0. Ranges such as `seg a sex` are spelled out."""
    plain = re.sub(
        r"-?\s*feiras?\b", " ", fold(re.sub(r"(?<=\d)\.?[ªºa]s?\b|(?<=\d)\.?ª", "", text))
    )
    if words(plain) in ("dias uteis", "weekdays", "uteis"):
        return frozenset(range(5))
    try:
        tokens = [each for each in words(plain).split() if each not in ("e", "and", "as", "de")]
        if len(tokens) == 3 and tokens[1] in ("a", "to", "ate"):
            first, last = (_position(each[:3], _WEEKDAYS) for each in tokens[::2])
            return frozenset(each % 7 for each in range(first, last + 1 + 7 * (last < first)))
        days = frozenset(_position(each[:3], _WEEKDAYS) for each in tokens)
    except ValueError:
        days = frozenset()
    # “Mon-Fri” could be two days or five, and a bare “3” a weekday or a count.
    if not days or (len(tokens) == 2 and "-" in plain) or text.isdigit():
        raise InputError(msg("Write weekdays such as “Mon, Wed, Fri” or “Mon to Fri”."))
    return days


def mobility(text: str) -> Mobility:
    return _choice(text, _MOBILITY, msg("Write seated, wheelchair or stretcher."))


def journey(text: str) -> Journey:
    return _choice(text, _JOURNEY, msg("Write round, outward or return."))


def _choice(text: str, options: dict[_Choice, str], cure: Message) -> _Choice:
    for option, spellings in options.items():
        if words(text) in spellings.split("|"):
            return option
    raise InputError(cure)


def _position(token: str, spellings: list[str]) -> int:
    return [token in each.split() for each in spellings].index(True)
