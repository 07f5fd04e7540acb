"""A value as text, under its cell's number format.

Zeros, units and separators that the format adds are kept, as they carry meaning: 004711, 4 h,
7800-001. Digits that it hides are kept too, since a rounded latitude is another place. Dates
become ISO, because day and month change places with the computer that shows them.
"""

import operator
import re
from datetime import date, datetime, time, timedelta
from functools import cache

GENERAL = "General"
_SYMBOL = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]|general|.', re.IGNORECASE | re.DOTALL)
_CONDITION = re.compile(r"\[([<>=]{1,2})(-?\d+\.?\d*)\]")
_COMPARISONS = {
    "<": operator.lt, "<=": operator.le, "=": operator.eq,
    ">": operator.gt, ">=": operator.ge, "<>": operator.ne,
}  # fmt: skip
_DIGITS = ("0", "#", "?")
_DAY_ZERO, _DAY_ZERO_1904 = datetime(1899, 12, 30), datetime(1904, 1, 1)


def shown(value: object, code: str = GENERAL) -> str:
    """Return a cell's value as text, under the number format `code`."""
    if isinstance(value, str | bool):
        return str(value)
    if isinstance(value, int | float):
        return _number(float(value), code)
    if isinstance(value, timedelta):
        return _clock(value.total_seconds())
    if isinstance(value, time):
        return _clock(3600 * value.hour + 60 * value.minute + value.second)
    if isinstance(value, date):
        moment = value if isinstance(value, datetime) else datetime.combine(value, time())
        return _moment(moment + timedelta(seconds=30), code)
    return str(value)


@cache
def is_of_dates(code: str) -> bool:
    """Whether a number format shows its number as a date, a time or a length of time."""
    symbols = _sections(code)[0]
    if any(re.fullmatch(r"\[(h+|m+|s+)\]", each, re.IGNORECASE) for each in symbols):
        return True
    return any(each.lower() in ("d", "m", "y", "h", "s") for each in symbols)


def of_serial(days: float, code: str, *, from_1904: bool = False) -> datetime | timedelta:
    """Convert a spreadsheet's count of days to a date, or to a time or length of time."""
    if days < 1 or "[h" in code.lower() or "[m" in code.lower():
        return timedelta(days)
    return (_DAY_ZERO_1904 if from_1904 else _DAY_ZERO) + timedelta(days)


def _clock(seconds: float) -> str:
    return "{:02}:{:02}".format(*divmod(round(seconds / 60), 60))


def _moment(moment: datetime, code: str) -> str:
    """Write a moment as a date, a time or both, according to what its format shows."""
    letters = {symbol.lower() for symbol in _sections(code)[0]}
    day, clock = moment.date().isoformat(), f"{moment:%H:%M}"
    if "h" in letters and (moment.year <= 1904 or not letters & {"d", "y"}):
        return clock
    return day if clock == "00:00" and "h" not in letters else f"{day} {clock}"


@cache
def _sections(code: str) -> list[list[str]]:
    """Split a number format at its semicolons, and each section into its symbols."""
    sections: list[list[str]] = [[]]
    for symbol in _SYMBOL.findall(code):
        if symbol == ";":
            sections.append([])
        else:
            sections[-1].append(symbol)
    return sections


def _number(value: float, code: str) -> str:
    plain = str(int(value)) if value.is_integer() and abs(value) < 1e16 else f"{value:.12g}"
    if code == GENERAL or value < 0 or not plain.replace(".", "").isdigit():
        return plain
    symbols = _section_for(value, _sections(code))
    if {"E", "e", "%", "@"}.intersection(symbols) or {"/", "?"} <= set(symbols):
        return plain
    if not any(symbol in _DIGITS for symbol in symbols):
        texts = (plain if each.lower() == "general" else _literal(each) for each in symbols)
        return "".join(texts).strip() or plain
    point = symbols.index(".") if "." in symbols else len(symbols)
    whole, _, fraction = plain.partition(".")
    last = max(at for at, symbol in enumerate(symbols) if symbol in _DIGITS) + 1
    fraction = fraction.ljust(symbols[point:].count("0"), "0")
    after = "".join(map(_literal, symbols[last:]))
    text = _filled(whole, symbols[: min(point, last)]) + "." * bool(fraction) + fraction + after
    return text.strip()


def _section_for(value: float, sections: list[list[str]]) -> list[str]:
    """Return the section of a number format that applies to this value."""
    conditions = [_CONDITION.search("".join(each)) for each in sections]
    if not any(conditions):
        return sections[2 if value == 0 and len(sections) > 2 else 0]
    for section, condition in zip(sections, conditions, strict=True):
        if not condition or _COMPARISONS.get(condition[1], operator.eq)(value, float(condition[2])):
            return section
    return []


def _filled(digits: str, symbols: list[str]) -> str:
    """Put digits into a format's placeholders, from the right.

    The first placeholder takes all the digits that are left: 7800001 in `0-000` is 7800-001.
    """
    first = next((at for at, symbol in enumerate(symbols) if symbol in _DIGITS), None)
    if first is None:
        return "".join(map(_literal, symbols)) + digits
    parts = []
    for at, symbol in reversed(list(enumerate(symbols))):
        if symbol in _DIGITS:
            taken, digits = (digits, "") if at == first else (digits[-1:], digits[:-1])
            parts.append(taken or "0" * (symbol == "0"))
        else:
            parts.append(_literal(symbol))
    return "".join(reversed(parts))


def _literal(symbol: str) -> str:
    """Return the text that a format's symbol shows: none for padding, colours and separators."""
    if symbol[0] in '\\"':
        return symbol[1:].removesuffix('"') if symbol[0] == '"' else symbol[1:]
    return "" if symbol[0] in "_*[,." else symbol
