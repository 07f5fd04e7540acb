"""Remarks that take some sessions from a series: “Cancelado dia 03/03”, “Férias de 8 a 19/03”.

A remark with any word that is not understood raises an `InputError` that says how to mend it.
"""

import contextlib
import re
from datetime import date, timedelta
from itertools import pairwise
from typing import Literal, NamedTuple

from data.rows import dates
from data.rows.dates import EARLIEST, LATEST, YearlyDay
from data.rows.period import Period
from data.text import fold
from solver.model.errors import InputError
from solver.model.messages import msg

WHICH_SESSIONS = msg(
    "It is not clear which sessions it takes. Write “cancelled 03/03”, “suspended 08/03 to 12/03” "
    "or “cancelled from 15/03”, or only “cancelled” for them all."
)
Cause = Literal["", "cancels", "dies", "ends", "resumes", "away", "clinical"]
_CAUSES: dict[Cause, str] = {
    "cancels": r"(?:cancel|anul|desmarc|desconvoc|interromp)[a-z]*|canc|susp|suspen(?:s[a-z]+|"
    r"ded|der)|interrupcao|sem efeito|nao realizad[oa]s?",
    "dies": r"falec[a-z]+|obito|desist[a-z]+|deceased|died",
    "ends": r"termin(?:a|ou)|ultima sessao|ultimo tratamento|last session",
    "resumes": r"retom(?:a|ou|ar)|recomeca|so comeca|resum(?:es|ed)",
    "away": r"ferias|ausente|ausencias?|falt(?:a|ou|as)(?= (?:a|as|em|n[ao]s?|dias?)\b|\W+\d)|"
    r"excep?to|except|menos|salvo|dispensa|nao (?:vem|vai|vira|faz|ha|comparece|realiza|efec?tua|"
    r"(?:precisa|necessita)(?= de transporte))|sem (?:transporte|sessao|tratamento)|away|absent|"
    r"pausa|holiday|vacation|paused|no (?:transport|session)|not (?:coming|on)",
    # A patient in hospital may still travel, and a discharge may be why the treatment begins.
    "clinical": r"(?:intern|hospitaliz|remarc|adi)ad[oa]|transferid[oa]|internamento|alta|admitted|"
    r"discharged",
}
_CAUSE = re.compile(
    rf"(?<!nao )(?<!not )\b(?:{'|'.join(f'(?P<{name}>{e})' for name, e in _CAUSES.items())})\b"
)
_WHEN = re.compile(
    rf"\d[-/.]\d\d?(?!\d)|\b(?:(?:dias?|days?|sess[a-z]+) \d|\d\d?\W*(?:de )?{dates.MONTH}|"
    rf"(?:em|ate|in|until) {dates.MONTH}|{dates.MONTH} \d|\d\S* sess|(?:semana|week|proxim|amanha|"
    r"hoje|tomorrow|today|next)|[2-6]\.?as?\b|(?:dias|days|mes|meses|months?|(?:segunda|terca|quarta|quinta|"
    r"sexta|sabado|domingo|(?:mon|tues|wednes|thurs|fri|satur|sun)day)s?)\b)"
)
# Each word of a remark stands for a letter, and `_SPAN` is the grammar of those letters.
_LETTERS = {
    "T": "ate to until till through -",
    "A": "a ao",
    "F": "desde partir from since",
    "B": "entre between",
    "O": "em on",
    ",": "e and , ; +",
    "": "de do da dos das o os as aos no na nos nas dia dias day days the of feira feiras sessao "
    "sessoes session sessions tratamento tratamentos transporte transport doente utente patient "
    "foi esta esteve estara teve vai so apenas only inclusive temporariamente data datas",
}
_LETTER = {word: letter for letter, words in _LETTERS.items() for word in words.split()}
_SPAN = re.compile(r"[FO]?D[TA]+D|BD,D|A?FD|TA?D|[AO]?(?:W,?)?D|[AO]?W|,")
_WEEKDAYS = "segunda terca quarta quinta sexta".split()
_REASON = re.compile(r"\b(?:por|pel[oa]|motivo|devido|due|because|by)\b[a-z :]*|\([a-z ]*\)")


class Absence(NamedTuple):
    """The days that a remark or a row takes: those of some `spans`, and some `weekdays`.

    It `is_sure` unless it could mean other days: “cancelled on 03/03” may say when, not which.
    """

    spans: tuple[Period, ...]
    weekdays: frozenset[int] = frozenset()
    is_sure: bool = True

    def takes(self, day: date) -> bool:
        return day.weekday() in self.weekdays or any(day in each for each in self.spans)

    @property
    def single_days(self) -> list[date]:
        return [each.first for each in self.spans if len(each) == 1]

    @property
    def is_endless(self) -> bool:
        return any(each.last == LATEST for each in self.spans)


def says_when(text: str) -> bool:
    """Whether a text speaks of days: a date, a weekday, or a length of time."""
    return bool(_WHEN.search(fold(text)))


def cause_in(text: str) -> Cause:
    """Return the kind of a text's first word for missing a session, or "" if it has none."""
    found = _CAUSE.search(fold(text))
    return next((each for each in _CAUSES if found and found[each]), "")


def dates_in(text: str, near: Period) -> list[date]:
    """Return whatever dates any text has. Those with no year are the ones `near` these days."""
    found = []
    for each in re.findall(r"(?<![\d/])\d\d?/\d\d?(?:/\d+)?", dates.with_slashes(fold(text))):
        with contextlib.suppress(InputError):
            found += _dates([each], near)
    return found


def read_absence(text: str, near: Period) -> Absence:
    """Read the days that a remark takes. A date with no year or month is the one `near` these."""
    plain = dates.with_slashes(re.sub(r" 00:00(:00)?\b", "", fold(text)))
    plain = re.sub(r"\b([2-6])\.?a(s?)\b", lambda e: _WEEKDAYS[int(e[1]) - 2] + e[2], plain)
    plain = _REASON.sub(lambda found: found[0] if says_when(found[0]) else " ", plain)
    spans, weekdays, is_sure = list[Period](), frozenset[int](), True
    for clause in _clauses(plain):
        cause = cause_in(clause)
        own = _read_clause(clause, cause, near)
        if cause == "resumes":
            spans, is_sure = _resumed(spans, own), True
        else:
            spans, weekdays = [*spans, *own.spans], weekdays | own.weekdays
            is_sure &= own.is_sure
    return Absence(tuple(spans), weekdays, is_sure)


def _clauses(plain: str) -> list[str]:
    """Cut a remark before each cause that comes after some days, and has days of its own."""
    starts = [0]
    for cause in _CAUSE.finditer(plain):
        before, after = plain[starts[-1] : cause.start()], plain[cause.end() :]
        if _CAUSE.search(before) and says_when(after):
            if says_when(before) or cause["resumes"]:
                starts.append(cause.start())
    clauses = [plain[start:end] for start, end in pairwise([*starts, len(plain)])]
    return [each for each in clauses[:-1] if says_when(each)] + clauses[-1:]


def _resumed(spans: list[Period], resuming: Absence) -> list[Period]:
    """End the last span on the day before treatment resumes. With none, it is missed until then."""
    if len(resuming.spans) != 1 or resuming.spans[0].first < resuming.spans[0].last < LATEST:
        raise InputError(WHICH_SESSIONS)
    first, eve = spans[-1].first if spans else EARLIEST, resuming.spans[0].first - timedelta(1)
    if first > eve or (spans and eve < spans[-1].last < LATEST):
        raise InputError(WHICH_SESSIONS)
    return [*spans[:-1], Period(first, eve)]


def _read_clause(plain: str, cause: Cause, near: Period) -> Absence:
    left = _CAUSE.sub(" ", plain)
    tokens = re.findall(r"[\d/]*\d|[^\W\d]+|[,;+]|(?<=\d) ?[-–] ?(?=\d)", left)
    shape = "".join(map(_letter, tokens))
    parts = _SPAN.findall(shape)
    if "".join(parts) != shape or not shape.strip(",") or _has_a_count(left):
        raise InputError(WHICH_SESSIONS)
    weekdays = iter([day for each in tokens if (day := dates.weekday_named(each)) is not None])
    days = iter(_dates([each for each in tokens if each[0].isdigit()], near))
    spans, every_week = [], set()
    for part in parts:
        weekday = next(weekdays) if "W" in part else None
        if own := [next(days) for _ in range(part.count("D"))]:
            if weekday not in (None, own[0].weekday()) or own[0] > own[-1]:
                raise InputError(WHICH_SESSIONS)
            is_onward = len(own) == 1 and ("F" in part or cause in ("dies", "ends"))
            first = min(LATEST, own[0] + timedelta(cause == "ends"))
            first = EARLIEST if part[0] == "T" else first
            spans.append(Period(first, LATEST if is_onward else max(first, own[-1])))
        elif weekday is not None:
            every_week.add(weekday)
    if every_week and (spans or not _is_every_week(plain)):
        raise InputError(WHICH_SESSIONS)
    return Absence(tuple(spans), frozenset(every_week), _is_sure(plain, cause, parts))


def _letter(token: str) -> str:
    if token[0].isdigit():
        return "D"
    if dates.weekday_named(token) is not None:
        return "W"
    return _LETTER.get(token.strip().replace("–", "-"), "?")


def _has_a_count(plain: str) -> bool:
    """Whether a remark has a number that may be no day: “15 dias”, “sessão 3”, or “8-12”."""
    is_dated = re.search(r"\d/\d|\b(dia|day)s? \d", plain) or not re.search(r"\d", plain)
    return not is_dated or bool(
        re.search(r"(?<![\d/])\d+(-\d+\b(?!/)| ?(dia|day|sess|trat))", plain)
    )


def _is_every_week(plain: str) -> bool:
    """Whether a remark's weekdays are those of every week: “às sextas”, but not “na sexta”."""
    return bool(
        re.search(r"\b(excep?to|except|menos|salvo)\b|(nda|rca|rta|nta|xta|ado|go|day)s\b", plain)
    )


def _is_sure(plain: str, cause: Cause, parts: list[str]) -> bool:
    if cause == "clinical":
        return all(part.count("D") == 2 for part in parts if part != ",")
    may_say_when = parts in (["OD"], ["AD"]) and not re.search(r"\bsess", plain)
    return not (cause == "cancels" and may_say_when)


def _dates(texts: list[str], near: Period) -> list[date]:
    """Read dates such as those of “3, 5 e 8/03”, where one without a month has the next one's."""
    found: list[date] = []
    for text in reversed(texts):
        if "/" in text:
            written = dates.yearly_day(text)
            found.append(written.nearest(found[-1] if found else _middle(near)))
        elif found:
            found.append(YearlyDay(int(text[:3]), found[-1].month).nearest(found[-1]))
        elif len(fitting := [day for day in near if str(day.day) == text.lstrip("0")]) == 1:
            found += fitting
        else:
            raise InputError(msg("Write its month too, as in 03/03."))
    return found[::-1]


def _middle(period: Period) -> date:
    return period.first + timedelta(len(period) // 2)
