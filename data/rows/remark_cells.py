"""The cells that name days on which a patient does not travel, and what each does to its row."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

from data.rows import remarks, values, withdrawal
from data.rows.drafts import Draft
from data.rows.frequencies import HOLIDAYS, RULE_FIELDS
from data.rows.period import Period
from data.rows.recurrence import exceptions_in
from data.rows.remarks import WHICH_SESSIONS, Absence, read_absence
from data.rows.series import Repeat
from data.tables.table import Table
from data.text import words
from solver.model.errors import InputError

_WITH_EXCEPTIONS = frozenset({"exceptions", *RULE_FIELDS})
_REMARKS = re.compile(r"obs|nota|note|coment|comment|remark|motivo")
_STARTS = re.compile(r"\b(inicio|desde|start|from)\b| de$")
_ENDS = re.compile(r"\b(ate|fim|until|to|end)\b")


class Remark(NamedTuple):
    """A cell that says which days are missed: its column, and its words for `read_absence`.

    It `withdraws` its whole row if it turns out to name none of the patient's days.
    """

    column: int
    text: str
    withdraws: bool


def remarks_in(table: Table) -> dict[int, list[Remark]]:
    """Return, by row, the cells that name days on which a patient does not travel."""
    found: dict[int, list[Remark]] = defaultdict(list)
    tests, field_of = withdrawal.tests_of(table), {at: e for e, at in table.columns.items()}
    suspensions = set(filter(withdrawal.is_suspended, set(table.column("status"))))
    for at in sorted({*tests, *(at for at, e in field_of.items() if e in _WITH_EXCEPTIONS)}):
        reader = cache(_reader_of(field_of.get(at, ""), words(table.header[at])))
        may_explain = bool(suspensions) and is_of_remarks(table, at)
        for row, cells in table.rows.items():
            if at >= len(cells) or not (text := cells[at]):
                continue
            is_suspended = may_explain and table.cell(row, "status") in suspensions
            if own := reader(text) or text * (is_suspended and remarks.says_when(text)):
                withdraws = is_suspended or (at in tests and tests[at](text))
                found[row] = _joined(found[row], Remark(at, own, withdraws))
    return dict(found)


def is_of_remarks(table: Table, column: int) -> bool:
    return bool(_REMARKS.match(words(table.header[column])))


def _reader_of(field: str, title: str) -> Callable[[str], str]:
    """Return what turns a cell of this column into a remark, or into "" if it holds none."""
    if field == "exceptions":
        return lambda text: "" if _names_no_day(text) else f"except {text}"
    if field in RULE_FIELDS:
        return exceptions_in
    if not remarks.cause_in(title):
        return lambda text: text if remarks.cause_in(text) and remarks.says_when(text) else ""
    # A header such as “Suspenso até” or “Data de óbito” is the start of each cell's remark.
    is_a_start = _STARTS.search(title) or (field == "cancelled" and title.startswith("d"))
    bound = "until" if _ENDS.search(title) else "from" * bool(is_a_start)
    cause = _ENDS.sub("", _STARTS.sub("", title))
    return lambda text: f"{cause} {bound} {text}" * remarks.says_when(text)


def _names_no_day(text: str) -> bool:
    return values.is_blank(text) or values.is_no(text) or words(text) in HOLIDAYS


def _joined(earlier: list[Remark], remark: Remark) -> list[Remark]:
    """Add a remark to a row's. One that ends what the last began, in the next column, joins it."""
    _, ends, day = remark.text.partition(" until ")
    if (
        ends
        and earlier
        and earlier[-1].column == remark.column - 1
        and " from " in earlier[-1].text
    ):
        return [*earlier[:-1], earlier[-1]._replace(text=f"{earlier[-1].text} to {day}")]
    return [*earlier, remark]


def read_remarks(
    draft: Draft, own: Sequence[Remark], period: Period | None, others: Sequence[Draft]
) -> tuple[dict[Remark, Absence], Remark | None]:
    """Return the days that each of a row's remarks takes, and any that withdraws the whole row.

    `others` are the patient's dated rows. A series whose remark is unclear gets a complaint, since
    to guess would drive a cancelled session or strand a patient.
    """
    repeat, absences = draft.repeat or Repeat(None), {}
    near, whole = repeat.own_period or period, None
    for remark in own:
        try:
            absence = read_absence(remark.text, near) if near else None
        except InputError as error:
            absence = None
            if repeat.is_series:
                draft.cells.complain_of(remark.column, error.message)
                continue
        if not repeat.is_series:
            if _withdraws_its_day(remark, absence, draft, others):
                whole = remark
            if absence and (remark.withdraws or _is_an_absence(remark, absence)):
                if whole != remark or not repeat.first or absence.takes(repeat.first):
                    absences[remark] = absence
        elif absence is None or _is_history(remark, absence, repeat):
            whole = remark if remark.withdraws else whole
        elif absence.is_sure:
            absences[remark] = absence
        else:
            draft.cells.complain_of(remark.column, WHICH_SESSIONS)
    return absences, whole


def _is_history(remark: Remark, absence: Absence, series: Repeat) -> bool:
    """Whether a remark's one date is before its series begins, and so names no session."""
    if len(absence.spans) != 1 or not series.first or absence.spans[0].first >= series.first:
        return False
    is_onward = absence.is_endless and (remark.withdraws or not absence.is_sure)
    return bool(absence.single_days) or is_onward


def _is_an_absence(remark: Remark, absence: Absence) -> bool:
    """Whether a remark is surely of missed days. “Sem transporte desde 01/03” may be of a car."""
    cause = remarks.cause_in(remark.text)
    return cause in ("cancels", "dies") or (cause == "away" and not absence.is_endless)


def _withdraws_its_day(
    remark: Remark, absence: Absence | None, draft: Draft, others: Sequence[Draft]
) -> bool:
    """Whether a remark withdraws its row, which is of a single day.

    One that would does not if it is of other days: a stretch of them, or another row's. A status is
    always of its own row.
    """
    table, day = draft.cells.table, draft.repeat and draft.repeat.first
    if absence is None or not day or absence.takes(day):
        return remark.withdraws or bool(absence and _is_an_absence(remark, absence))
    if not (remark.withdraws and absence.is_sure):
        return remark.withdraws
    cell = slice(remark.column, remark.column + 1)
    named = [e for e in others if e.repeat and e.repeat.first and absence.takes(e.repeat.first)]
    if any(table.rows[e.cells.row][cell] == table.rows[draft.cells.row][cell] for e in named):
        return False  # an export copied it to each session
    if remark.column in (table.columns.get("status"), table.columns.get("cancelled")):
        return True
    return len(absence.single_days) == 1 and not (named and absence.single_days[0] > day)
