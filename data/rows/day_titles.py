"""Titles and sheets' names that say which day their rows are for."""

import re

from data.rows import dates, recurrence
from data.tables.titles import PRINTED, Title
from data.text import fold, words
from solver.model.errors import InputError

_PERIOD = re.compile(r"\b(semana|week|periodo|entre|desde|ate|since|until)\b|\d (a|to)( |$)")
_NOT_A_TITLE = re.compile(r"^(nota|note|obs|nb)|\b(rua|r|av|avenida|largo|travessa|praca|bairro)\b")
_FILLERS = frozenset(
    "dia data day date de do da para a e and to for of transporte transportes pedidos lista "
    "doentes utentes agenda mapa manha tarde noite turno".split()
)
_YEARLESS = re.compile(rf"(\d\d?)(?: (?:de )?(\d\d?|{dates.MONTH})|({dates.MONTH}))?")
_DAY_OF_MONTH = re.compile(
    rf"\b\d\d?(/\d\d?|\W*(de )?{dates.MONTH})\b|\b(dia|day) \d\d?\b(?![-/.]\d| de )"
)
_WEEKDAY_FIRST = re.compile(
    r"\W*(segunda|terca|quarta|quinta(?! d[aeo])|sexta|sabado|domingo|\w{3,6}day)\b"
)


def read_title(text: str, *, other_words: bool, bare_numbers: bool = False) -> Title | None:
    """Return what a text says of the day or period of the rows below it, or None if nothing.

    `other_words` allows other words around the day, for a row that cannot be a patient's.
    `bare_numbers` allows a number alone, such as “12”, to be a day of the month.
    """
    plain = PRINTED.sub(" ", fold(text)).replace("_", "-")
    if _NOT_A_TITLE.search(plain) or (plain.isdigit() and 2 < len(plain) < 8):
        return None
    written = dates.find_date(re.sub(r"^(\d\d)([01]\d)(20\d\d)$", r"\1/\2/\3", plain))
    rest = written.rest if written else plain
    left = " ".join(e for e in words(dates.WEEKDAY.sub(" ", rest)).split() if e not in _FILLERS)
    is_bare = not left or bool(_YEARLESS.fullmatch(left))
    # Among other words, “sex” and “quinta” are seldom weekdays.
    is_sure = is_bare or "feira" in rest or _WEEKDAY_FIRST.match(rest)
    weekdays = frozenset(dates.weekdays_in(rest) if is_sure else ())
    try:
        if written:
            return _with_a_date(text, written, weekdays) if other_words or not left else None
        if len(weekdays) > 1:
            return None if left else Title(text, weekdays=recurrence.weekdays(text))
        if is_bare and not (weekdays or bare_numbers or _DAY_OF_MONTH.search(plain)):
            return None
        return _without_a_year(text, plain, left, weekdays) if is_bare or other_words else None
    except InputError:
        return None


def read_sheet_name(name: str) -> Title | None:
    return read_title(name, other_words=True, bare_numbers=True)


def _without_a_year(text: str, plain: str, left: str, weekdays: frozenset[int]) -> Title | None:
    """Read a title that has only a weekday, a day or a day and month, such as “Terça, 9/3”."""
    among_words = _DAY_OF_MONTH.search(plain)
    found = _YEARLESS.fullmatch(left or "-") or _YEARLESS.search(
        words(among_words[0] if among_words else "")
    )
    day, month = (
        (int(found[1]), dates.month_number(found[2] or found[3] or "0")) if found else (0, 0)
    )
    if day > 31 or month > 12 or (found and _PERIOD.search(plain)):
        return None
    return Title(text, None, weekdays, day, month) if day or weekdays else None


def _with_a_date(text: str, written: dates.Written, weekdays: frozenset[int]) -> Title:
    """Read a title that has a whole date: one day, or the start of a period."""
    whole, other = dates.as_date(written), dates.find_date(written.rest)
    days = {whole, dates.as_date(other)} if other else {whole}
    if len(days) > 1 or (not other and _PERIOD.search(written.rest)):
        return Title(
            text, weekdays=weekdays if len(weekdays) == 1 else frozenset(), begins=min(days)
        )
    return Title(text, whole, weekdays)
