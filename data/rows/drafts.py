"""Rows on their way from dates to days."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from itertools import pairwise

from data.rows.period import Calendar, Period
from data.rows.recurrence import Rule
from data.rows.row_reader import RowReader
from data.rows.series import Repeat
from data.text import words
from solver.model.errors import InputError
from solver.model.messages import Message

DAYS_MOVED = 2
_Treatment = tuple[str, str, date | None, Rule]  # patient, service, last day and rule


@dataclass
class Draft:
    """A row's cells and its dates, which are None if they cannot be read.

    The schedule gives it its `days`, and a reason for whatever it asks for and has `missed`. It
    `is_outside` if it has no day in the period.
    """

    cells: RowReader
    repeat: Repeat | None
    days: Sequence[date | None] = ()
    missed: list[Message] = field(default_factory=list)
    is_outside: bool = False

    @property
    def series(self) -> Repeat | None:
        """The row's dates, if they are a series'."""
        return self.repeat if self.repeat and self.repeat.is_series else None

    @property
    def may_be_one_session(self) -> bool:
        """Whether the row's date could be one session's, and not the start of a series."""
        repeat, title = self.repeat, words(self.cells.table.title("date"))
        is_a_start = "inicio" in title or "start" in title or self.cells.text("weekdays")
        return bool(repeat and repeat.first and not (repeat.until or is_a_start))

    @property
    def patient(self) -> str:
        """The surest thing that the row says of who travels."""
        text = self.cells.text
        return words(text("person") or text("name")) or text("id") or words(self.cells.address())


class Drafts:
    """A table's drafts, in the order of their rows."""

    def __init__(self, rows: Sequence[Draft]) -> None:
        self.rows = rows

    def __iter__(self) -> Iterator[Draft]:
        return iter(self.rows)

    def dated_rows(self, draft: Draft) -> list[Draft]:
        """Return all of this patient's rows that are of a single day, once series are settled."""
        return self._dated[draft.patient]

    @cached_property
    def _dated(self) -> dict[str, list[Draft]]:
        found = defaultdict(list)
        for each in (each for each in self.rows if not each.series):
            found[each.patient].append(each)
        return found


def listing_sessions(drafts: Sequence[Draft], calendar: Calendar) -> list[Draft]:
    """Return the rows that are one session each, though they carry their series' rule.

    Exports copy the rule to every session. Such rows are told by a patient having another, with the
    same rule, on the day of the next session. Where most patients do, so does the whole file.
    So does one day's list, in which some rows say how often their patient comes.
    """
    dated = [(each, each.repeat) for each in drafts if each.repeat]
    is_a_day = len({repeat.first for _, repeat in dated}) == 1 and not calendar.is_chosen
    if is_a_day and not all(repeat.is_series for _, repeat in dated):
        if all(each.may_be_one_session and not repeat.rule.sessions for each, repeat in dated):
            return [each for each, repeat in dated if repeat.is_series]
    series: dict[_Treatment, list[Draft]] = defaultdict(list)
    for each, repeat in dated:
        if repeat.is_series and repeat.first:
            series[each.patient, each.cells.text("service"), repeat.until, repeat.rule].append(each)
    listed = [own for (*_, rule), own in series.items() if _are_sessions(own, rule)]
    is_most = 2 * len(listed) > len(series)
    return [row for own in (series.values() if is_most else listed) for row in own]


def _are_sessions(rows: Sequence[Draft], rule: Rule) -> bool:
    firsts = {each.repeat.first for each in rows if each.repeat and each.repeat.first}
    return any(_follows(rule, *pair) for pair in pairwise(sorted(firsts)))


def _follows(rule: Rule, day: date, later: date) -> bool:
    """Whether a series that has a session on one day would have its next on another."""
    try:
        series = Repeat(day, None, rule).settled()
    except InputError:
        return True  # with no days of its own, the rule can only describe the rows
    if rule.weekdays:
        return series.sessions(Period(day, later)) == [day, later]
    # A weekly visit is often moved by a day or two. Two in one week are two series.
    return series.cycle_days - DAYS_MOVED <= (later - day).days <= 3 * series.cycle_days
