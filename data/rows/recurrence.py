"""A series' rule as people write it: “seg, qua, sex”, “quinzenal”, “1.ª terça do mês”.

A text with any word that is not understood raises an `InputError` that says how to mend it.
"""

import re
from collections.abc import Callable
from typing import NamedTuple

from data.rows import dates, values
from data.text import fold
from solver.model.errors import InputError
from solver.model.messages import msg

MOST_SESSIONS, LONGEST_INTERVAL = 999, 52
_EXCEPT = re.compile(r"\b(?:excep?to|except|menos|salvo)\b(?! (?:a?os |on )?(?:feriado|holiday))")

A_RULE = msg(
    "Write weekdays such as “Mon, Wed, Fri” or “Mon to Fri”, or a rule such as “every other week”, "
    "“monthly”, “2nd and 4th Thursday of the month” or “12 sessions”."
)


class Rule(NamedTuple):
    """What some cells say of how a treatment repeats. A part that they do not state is empty.

    Monday is 0. It repeats every so many `weeks` or `months`. `nth` has pairs of a position in the
    month, where -1 is the last, and a weekday. It lasts for `sessions`, or `for_weeks`.
    """

    weekdays: frozenset[int] = frozenset()
    weeks: int = 0
    months: int = 0
    nth: frozenset[tuple[int, int]] = frozenset()
    month_day: int = 0
    times_a_week: int = 0
    sessions: int = 0
    for_weeks: int = 0
    needs_weekdays: bool = False
    skips_holidays: bool = False
    keeps_holidays: bool = False

    def joined(self, other: "Rule") -> "Rule":
        """Return the rule that both state, refusing two that disagree."""
        pairs = list(zip(self, other, strict=True))
        if any(one and another and one != another for one, another in pairs):
            raise InputError(msg("The row repeats in two different ways. Keep one of them."))
        return Rule._make(one or another for one, another in pairs)


_NUMBERS = (
    "um uma one once|dois duas two twice other|tres three|quatro four|cinco five|seis six"
).split("|")
_ORDINALS = {
    1: "primeir|first", 2: "segund|second", 3: "terceir|third", 4: "quart|fourth", 5: "fifth",
    -1: "ultim|last",
}  # fmt: skip
_N = rf"([1-9]\d*|{'|'.join(' '.join(_NUMBERS).split())}|quinze|oito)"
_EVERY = rf"(?:(?:a )?cada {_N}|every {_N}|(?:de )?{_N} ?(?:em|/) ?\3) ?"
_A = r" ?(?:/|p/|por|na|ao|a|per)? ?"
_TIMES = r"(?:x|vez|vezes|times?|dias?|days?|sess(?:ao|oes|ions?))"
_OF_THE_MONTH = r"(?:do|no|de cada|em cada|of (?:the|each|every)) (?:mes|month)"
_SESSIONS = r"(?:sess(?:ao|oes|ions?)?|tratamentos?|treatments?)"


def _number(found: re.Match[str]) -> int:
    """Return the number that a phrase holds, in digits or as a word."""
    text = next(filter(None, found.groups()))
    spelled = {word: at for at, each in enumerate(_NUMBERS, 1) for word in each.split()}
    return (spelled | {"oito": 8, "quinze": 15}).get(text) or int(text[:6])


def _every_so_many_days(found: re.Match[str]) -> Rule:
    """Read “de 15 em 15 dias”. In Portuguese, eight days are a week and fifteen are two."""
    days = _number(found)
    weeks, odd_days = divmod(days - (days in (8, 15)), 7)
    if odd_days:
        raise InputError(A_RULE)
    return Rule(weeks=weeks)


_Meaning = Rule | Callable[[re.Match[str]], Rule]
# In order: each phrase is taken out of the text before the next is looked for.
_PHRASES: dict[str, _Meaning] = {
    rf"(?:1|uma|one|once) ?{_TIMES}?{_A}(?:mes|month)": Rule(months=1),
    rf"{_EVERY}(?:semanas|weeks?)": lambda found: Rule(weeks=_number(found)),
    rf"{_EVERY}(?:meses|months)": lambda found: Rule(months=_number(found)),
    rf"{_EVERY}(?:dias|days)": _every_so_many_days,
    r"(?:durante|for) (\d+) (?:semanas?|weeks?)": lambda found: Rule(for_weeks=_number(found)),
    rf"{_N} ?(?:{_TIMES}{_A}|/ ?|por |a |per )(?:semanais|semanal?|sem|weekly|week)|([1-7]) ?x": (
        lambda found: Rule(weeks=1, times_a_week=_number(found))
    ),
    rf"{_N} ?{_SESSIONS}": lambda found: Rule(sessions=_number(found)),
    r"(?:dia|day) (\d\d?)(?= (?:do|de cada|of \w+) (?:mes|month))": lambda found: Rule(
        month_day=_number(found)
    ),
    r"quinzena(?:l|is|lmente)|fortnightly|every (?:other|fortnight)|semana sim\W+semana nao|"
    r"semanas alternadas|alternate weeks": Rule(weeks=2),
    r"bi-?s?semanal": Rule(weeks=1, times_a_week=2),
    r"tri-?s?semanal": Rule(weeks=1, times_a_week=3),
    r"semanal(?:mente)?|weekly|todas as semanas|every week": Rule(weeks=1),
    r"mensal(?:mente)?|monthly|todos os meses|every month": Rule(months=1),
    r"bimestral": Rule(months=2),
    r"trimestral|quarterly": Rule(months=3),
    r"semestral": Rule(months=6),
    r"(?:dias )?uteis|weekdays?|working days": Rule(frozenset(range(5))),
    r"sqs|mwf": Rule(frozenset({0, 2, 4})),
    r"tqs|tts": Rule(frozenset({1, 3, 5})),
    r"todos os dias$|every day$": Rule(frozenset(range(7))),
    r"diari[oa]s?|diariamente|daily|todos os dias|every day": Rule(needs_weekdays=True),
    r"(?:excep?to|except|menos|salvo|sem) (?:a?os |on )?(?:feriados|holidays)": Rule(
        skips_holidays=True
    ),
    r"(?:incluindo|inclui|including) (?:os )?(?:feriados|holidays)": Rule(keeps_holidays=True),
}
_ONCE = re.compile(
    r"(sessao |consulta )?(unic[oa]|pontual|isolad[oa]|ocasional|esporadic[oa]|avuls[oa]|eventual)|"
    r"(1|uma) vez|once|one.off|single|"
    r"nenhuma|(sem|nao) (recorrencia|recorrente|periodic[oa]|repeticao|repete|se repete)"
)
_FILLERS = frozenset(
    "e and as aos os de da das na nas no nos a o todas todos every each on the from turno manha "
    "tarde noite".split()
)
_WEEKDAY = (
    r"(?:(?:segunda|terca|quarta|quinta|sexta|sabado|domingo)s?|seg|ter|qua|qui|sex|sab|dom|"
    r"(?:mon|tues?|wed(?:nes)?|thu(?:rs)?|fri|sat(?:ur)?|sun)(?:days?)?|[2-6]\.?a)(?:.feiras?)?"
)
_FREQUENCY = re.compile(
    rf"\b(?:quinzena(?:l|is|lmente)|(?:bis?|tris?)?semanal(?:mente)?|(?:bi)?mensal(?:mente)?|"
    rf"(?:bi|tri|se)mestral|(?:bi)?weekly|monthly|fortnightly|every other|semana sim|dias uteis|"
    rf"(?:dias|semanas) alternad[oa]s|{_EVERY}(?:dias|semanas|meses|days|weeks|months)|"
    rf"{_N} ?{_TIMES}{_A}(?:semana|sem|week|mes|month)|{_N} ?(?:sessoes|sessions)|de cada mes|"
    rf"{_WEEKDAY}(?:(?:[ ,/;-]+| e | a | and | to ){_WEEKDAY})+)(?!\w)"
)


def read_rule(text: str, *, bare_number: str = "") -> Rule:
    """Read the rule in a cell. Any dates that it excepts are left to `exceptions_in`.

    `bare_number` is the part of a rule that a number alone states in this column, if any.
    """
    plain, *excepted = _EXCEPT.split(fold(text.replace("°", "º").replace("×", "x")))
    rule = _read(plain.strip(" ,;.("), bare_number)
    if not (left_out := frozenset[int]().union(*map(_weekdays_or_none, excepted))):
        return rule
    if not (
        days := (rule.weekdays or frozenset(range(7) if rule.needs_weekdays else ())) - left_out
    ):
        raise InputError(A_RULE)
    return rule._replace(weekdays=days)


def exceptions_in(text: str) -> str:
    """Return the dates that a rule's cell excepts, as a remark, or "" if there are none."""
    excepted = _EXCEPT.split(fold(text))[1:]
    return " ".join(f"except {each}" for each in excepted if not _weekdays_or_none(each))


def _weekdays_or_none(plain: str) -> frozenset[int]:
    try:
        return _listed(re.sub(r"\b(fi(m|ns).de.semana|weekends?)\b", "sab e dom", plain))
    except InputError:
        return frozenset()


def _read(plain: str, bare_number: str) -> Rule:
    if bare_number and (number := values.number(plain) or 0) >= 1 and not number % 1:
        return _within_limits(Rule()._replace(**{bare_number: int(number)}))  # type: ignore[arg-type]
    if values.is_no(plain) or _ONCE.fullmatch(plain):
        return Rule()
    if values.is_yes(plain) and not plain.isdecimal():
        return Rule(needs_weekdays=True)
    rule, rest = _without_nth_weekdays(plain)
    for phrase, meaning in _PHRASES.items():
        while found := re.search(rf"\b(?:{phrase})(?![a-z])", rest):
            rule = rule.joined(meaning if isinstance(meaning, Rule) else meaning(found))
            rest = f"{rest[: found.start()]} ; {rest[found.end() :]}"
    rest, is_monthly = re.subn(rf"\b{_OF_THE_MONTH}\b", " ", rest)
    rule = rule.joined(Rule(_listed(rest), months=rule.months or bool(is_monthly or rule.nth)))
    if rule == Rule() or plain.isdecimal():  # a bare “3” could be a weekday or a count
        raise InputError(A_RULE)
    return _within_limits(rule)


def weekdays(text: str) -> frozenset[int]:
    """Read a list of weekdays, or a range such as `seg a sex`, and refuse any other rule."""
    rule = read_rule(text)
    if not rule.weekdays or rule != Rule(rule.weekdays):
        raise InputError(A_RULE)
    return rule.weekdays


def rule_mentioned(text: str) -> str:
    """Return the words of a free text that say how something repeats, or "" if it has none."""
    found = _FREQUENCY.search(fold(text))
    return found[0] if found else ""


def _within_limits(rule: Rule) -> Rule:
    intervals = rule.weeks, rule.months, rule.for_weeks
    if rule.sessions > MOST_SESSIONS or max(intervals) > LONGEST_INTERVAL or rule.month_day > 31:
        raise InputError(msg("That number is too large for a series. Correct it."))
    return rule


def _without_nth_weekdays(plain: str) -> tuple[Rule, str]:
    """Take phrases such as “2.ª e 4.ª quinta-feira” out of a text, and return them and the rest.

    In Portuguese, “2.ª” and “segunda” are both Monday and the second. They are the second only
    straight before a weekday's name, and a text that could mean either is refused.
    """
    says_month = bool(re.search(r"\b(mes|mensal|month)", plain))
    ordinal = (
        r"(?:[1-5]\.?[ao]s?|1st|2nd|3rd|[45]th|(?:primeir|terceir|ultim)[oa]s?|first|second|third|"
        rf"fourth|fifth|last|(?:segund|quart)[o{'a' * says_month}]s?)"
    )
    either = InputError(
        msg("It could be weekdays, or weeks of the month. Add commas, or the words “of the month”.")
    )
    if re.fullmatch(r"segunda e quarta [a-z]+(.feira)?|(segunda|quarta) [a-z]+.feira", plain):
        raise either
    nth = set[tuple[int, int]]()

    def take(found: re.Match[str]) -> str:
        weekday, positions = dates.weekday_named(found[2]), re.findall(ordinal, found[1])
        could_be_days = not says_month and all(re.match(r"[2-5]\.?a", e) for e in positions)
        if weekday is None or (could_be_days and weekday > 4):  # “3.ª 5.ª sábado”
            return found[0]
        is_a_list = len(positions) > 1 and " e " not in found[1]
        if could_be_days and (is_a_list or found[1][:-1].rstrip(".") == str(weekday + 2)):
            raise either
        nth.update((_position(each), weekday) for each in positions)
        return " ; "

    # “Every second Tuesday” is every other one.
    plain = plain if says_month else plain.replace("every second", "every other")
    several = rf"\b({ordinal}(?:(?: ?[,/&+] ?| e | and ){ordinal})*) ([a-z]+)(?:.feiras?)?"
    rest = re.sub(several, take, plain)
    return Rule(nth=frozenset(nth)), rest


def _position(ordinal: str) -> int:
    named = (at for at, words in _ORDINALS.items() if re.match(words, ordinal))
    return next(named, 0) or int(ordinal[0])


def _listed(plain: str) -> frozenset[int]:
    """Read weekdays and ranges of them from a folded text that may hold nothing else."""
    plain = re.sub(r"(?<=\da)(?=\da)", " ", plain)
    plain = re.sub(r"(?<=\d)\.?[ao]?s?(?:[ .-]*f(?:eiras?)?)?\b|[ -]*feiras?\b", "", plain)
    days: list[int] = []
    tokens, has_range = re.findall(r"[^\W_]+", plain), False
    for before, token in zip(["", *tokens], tokens, strict=False):
        day = int(token) - 2 if token in tuple("23456") else dates.weekday_named(token)
        if day is None:
            if token not in (*_FILLERS, "to", "ate"):
                raise InputError(A_RULE)
        elif days and before in ("a", "to", "ate"):
            days += [(days[-1] + step) % 7 for step in range(1, (day - days[-1]) % 7 + 1)]
            has_range = True
        else:
            days.append(day)
    if len(days) == 2 and re.search(r"\w\.? ?[-–—] ?\w", plain):
        raise InputError(
            msg("It could be two days, or all those between. Write “Mon, Fri” or “Mon to Fri”.")
        )
    if not has_range and {"to", "ate"}.intersection(tokens):
        raise InputError(A_RULE)
    return frozenset(days)
