"""A row's rule, in whichever columns it comes, and the unread cells that seem to hold one."""

import re
from collections.abc import Iterator
from functools import cache, partial
from typing import NamedTuple

from data.rows import dates, values
from data.rows.recurrence import Rule, read_rule, rule_mentioned
from data.rows.row_reader import RowReader
from data.tables.table import Table
from data.text import words
from solver.model.errors import InputError
from solver.model.messages import msg

RULE_FIELDS = {"weekdays": "", "frequency": "times_a_week", "sessions": "sessions"}
"""The fields that can hold a rule, each with what a number alone means in it."""

FEWEST_TICK_COLUMNS = 3
HOLIDAYS = frozenset({"feriados", "holidays"})
_OF_REPEATS = re.compile(
    r"\b(periodic|frequen(?!cia (card|resp))|recorr|recurr|repeti|cadenc|vezes|times (a|per)\b)"
)
_OF_COUNTS = re.compile(
    r"\b(sessoes|sessions|fracoes|qtd$|n ?o? (de )?(transportes|deslocacoes|semanas))"
)
_OF_BILLS = re.compile(r"fa[c]?tur|pagament|bill|invoic")


class Mention(NamedTuple):
    """An unread cell that seems to hold a rule, and that rule if it can be read.

    It is `in_passing` if it is a count or part of a remark, which a single session's row may carry.
    """

    column: int
    text: str
    rule: Rule | None
    in_passing: bool


class RuleReader:
    """A reader of each row's rule.

    `ticks` has the weekday of each column that is headed by one, and is ticked under it.
    """

    def __init__(self, table: Table) -> None:
        self.table = table
        unread = [at for at in table.unused if at not in table.ignored]
        headed = {at: day for at, title in enumerate(table.header) if (day := _weekday(title))}
        free = headed.keys() - table.columns.values() - table.ignored
        self.ticks = {at: headed[at] for at in free} if len(free) >= FEWEST_TICK_COLUMNS else {}
        fields = "service", "agenda", "needs"
        prose = [table.columns[each] for each in fields if each in table.columns]
        self._unread = [at for at in (*unread, *prose) if at not in self.ticks]
        self._readers = {
            field: cache(partial(read_rule, bare_number=number))
            for field, number in RULE_FIELDS.items()
            if field in table.columns
        }
        self._mention = cache(self._mention_in)

    def read(self, cells: RowReader) -> Rule:
        rule = self._ticked(cells) if self.ticks else Rule()
        if words(cells.text("exceptions")) in HOLIDAYS:
            rule = rule._replace(skips_holidays=True)
        for field, reader in self._readers.items():
            stated = cells.read(field, reader, Rule())
            rule = cells.read(field, lambda _: rule.joined(stated), rule)  # noqa: B023 - called now
        return rule

    def mentions(self, row: int) -> Iterator[Mention]:
        cells = self.table.rows[row]
        texts = ((at, cells[at]) for at in self._unread if at < len(cells) and cells[at])
        return filter(None, (self._mention(*each) for each in texts))

    def _ticked(self, cells: RowReader) -> Rule:
        days: frozenset[int] = frozenset()
        for at, text in enumerate(self.table.rows[cells.row]):
            if at not in self.ticks or values.is_blank(text) or values.is_no(text):
                continue
            days |= self.ticks[at]
            if not values.is_yes(text):
                cells.complain_of(at, msg("Mark a weekday with an x, and give its time apart."))
        return Rule(days)

    def _mention_in(self, column: int, text: str) -> Mention | None:
        title, phrase = words(self.table.header[column]), rule_mentioned(text)
        is_titled, is_a_count = _OF_REPEATS.search(title), _OF_COUNTS.search(title)
        if (
            not (is_titled or is_a_count or phrase)
            or values.is_blank(text)
            or _OF_BILLS.search(title)
        ):
            return None
        if (whole := _rule_or_none(text)) == Rule():
            return None
        says_only_yes = values.is_yes(text)
        is_prose = says_only_yes or not (is_titled or (whole and not whole.sessions))
        return Mention(column, text, whole or _rule_or_none(phrase), is_prose)


def _weekday(title: str) -> frozenset[int]:
    """Return the one weekday that a header is, as a set, which is empty for any other header."""
    rule = _rule_or_none(title) if dates.WEEKDAY.match(words(title)) else None
    return rule.weekdays if rule and len(rule.weekdays) == 1 else frozenset()


def _rule_or_none(text: str) -> Rule | None:
    try:
        return read_rule(text)
    except InputError:
        return None
