"""The sessions that a remark, or a withdrawn row, takes from a series."""

import re
from collections import defaultdict
from collections.abc import Callable, Container, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from data.rows import remarks, values, withdrawal
from data.rows.dates import LATEST
from data.rows.drafts import Draft
from data.rows.frequencies import RULE_FIELDS
from data.rows.period import Period
from data.rows.recurrence import EXCEPT
from data.rows.remarks import WHICH_SESSIONS, Absence, read_absence
from data.rows.row_reader import RowReader
from data.rows.series import Repeat
from data.tables.header_names import header_key
from data.tables.table import Table
from data.text import fold, may_be_one_name, words
from solver.model.errors import InputError

_WITH_EXCEPTIONS = frozenset({"exceptions", *RULE_FIELDS})
_REMARKS = re.compile(r"obs|nota|note|coment|comment|remark|motivo")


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
        reader = cache(_reader_of(field_of.get(at, ""), table.header[at]))
        may_explain = suspensions and _REMARKS.match(words(table.header[at]))
        for row, cells in table.rows.items():
            if at >= len(cells) or not (text := cells[at]):
                continue
            is_suspended = bool(may_explain) and table.cell(row, "status") in suspensions
            if own := reader(text) or text * (is_suspended and remarks.says_when(text)):
                found[row].append(
                    Remark(at, own, is_suspended or (at in tests and tests[at](text)))
                )
    return dict(found)


def _reader_of(field: str, title: str) -> Callable[[str], str]:
    """Return what turns a cell of this column into a remark, or into "" if it holds none."""
    if field == "exceptions":
        return lambda text: "" if values.is_blank(text) or values.is_no(text) else f"except {text}"
    if field == "cancelled":
        cause = "cancelled from" if header_key(title).startswith("data") else "cancelled"
        return lambda text: f"{cause} {text}" * remarks.says_when(text)
    if field in RULE_FIELDS:
        return lambda text: " except ".join(["", *EXCEPT.split(fold(text))[1:]])
    return lambda text: text if remarks.cause_in(text) and remarks.says_when(text) else ""


def read_remarks(
    draft: Draft, own: Sequence[Remark], period: Period | None, other_days: Container[object]
) -> tuple[dict[Remark, Absence], Remark | None]:
    """Return the days that each of a row's remarks takes, and any that withdraws the whole row.

    `other_days` are the dates of the patient's rows. A series whose remark is unclear gets a
    complaint, since to guess would drive a cancelled session or strand a patient.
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
        if absence is None or _is_history(remark, absence, repeat, other_days):
            whole = remark if remark.withdraws else whole
        elif repeat.is_series:
            absences[remark] = absence
            if not absence.is_sure:
                draft.cells.complain_of(remark.column, WHICH_SESSIONS)
        elif not repeat.first or absence.takes(repeat.first):
            if remark.withdraws or remarks.cause_in(remark.text) != "clinical":
                absences[remark], whole = absence, remark
        elif remark.withdraws and not absence.is_sure:
            whole = remark
    return absences, whole


def _is_history(
    remark: Remark, absence: Absence, repeat: Repeat, other_days: Container[object]
) -> bool:
    """Whether a remark's one date is before its row begins, and so names none of its sessions."""
    if len(absence.spans) != 1 or not repeat.first or absence.spans[0].first in other_days:
        return False
    span = absence.spans[0]
    is_onward = span.last == LATEST and (remark.withdraws or not absence.is_sure)
    return span.first < repeat.first and (len(span) == 1 or is_onward)


class Cancellation(NamedTuple):
    """A withdrawn row, which may stand for some sessions of its patient's series.

    `time` is None if it gives none, and `absence` if its days cannot be told.
    """

    draft: Draft
    time: int | None
    absence: Absence | None
    why: str

    def applies_to(self, series: Draft, time: int | None) -> bool:
        """Whether it is of the series' treatment, and not an authorisation that was replaced."""
        own, other = self.draft.repeat or Repeat(None), series.repeat
        if not (other and self.absence) or self.time not in (None, time):
            return False
        fields = "facility", "service", "journey"
        if not all(_agree(self.draft.cells, series.cells, each) for each in fields):
            return False
        if not own.is_series:
            return True
        starts_later = bool(own.first and (not other.first or own.first > other.first))
        ends_sooner = (own.until or LATEST) < (other.until or LATEST)
        if withdrawal.is_suspended(self.why):
            return starts_later or ends_sooner
        return starts_later and (own.until or LATEST) <= (other.until or LATEST)


def absence_of(repeat: Repeat | None, why: str, period: Period) -> Absence | None:
    """Return the days that a withdrawn row's own dates stand for, or None if it has none."""
    if repeat and repeat.is_series:
        try:
            return Absence(tuple(Period(day, day) for day in repeat.settled().sessions(period)))
        except InputError:
            return None
    if not (repeat and repeat.first):
        return None
    last = repeat.until or (LATEST if remarks.cause_in(why) == "ends" else repeat.first)
    return Absence((Period(repeat.first, last),)) if repeat.first <= last else None


class SeriesByPatient:
    """An index of series, for finding those of a withdrawn row's patient."""

    def __init__(self, series: Sequence[Draft]) -> None:
        self._by_key: dict[tuple[str, str], list[Draft]] = defaultdict(list)
        for each in series:
            for key in _keys(each.cells):
                self._by_key[key].append(each)

    def of(self, cells: RowReader) -> tuple[list[Draft], bool]:
        """Return the series that could be this row's patient's, and whether they surely are."""
        found, is_sure = dict[int, Draft](), True
        for kind, text in _keys(cells):
            own = [
                e for e in self._by_key.get((kind, text), ()) if _may_be_one(kind, cells, e.cells)
            ]
            if new := [each for each in own if each.cells.row not in found]:
                homes = {words(each.cells.address()) for each in own}
                is_sure &= {"name": len(homes), "address": len(own)}.get(kind, 1) == 1
                found |= {each.cells.row: each for each in new}
        return list(found.values()), is_sure


def _keys(cells: RowReader) -> Iterator[tuple[str, str]]:
    """Yield what a row's patient can be found by: numbers, a name, or failing those an address."""
    keys = {"id": cells.text("id"), **{e: words(cells.text(e)) for e in ("person", "name")}}
    if not any(keys.values()):
        keys = {"address": words(cells.address())}
    return ((kind, text) for kind, text in keys.items() if text)


def _may_be_one(kind: str, one: RowReader, other: RowReader) -> bool:
    at_one_home = kind != "name" or _agree(one, other, "address")
    is_one_name = may_be_one_name(one.text("name"), other.text("name"))
    return at_one_home and is_one_name and _agree(one, other, "person")


def _agree(one: RowReader, other: RowReader, field: str) -> bool:
    """Whether two rows say the same in a field, or one of them says nothing."""
    return len({words(each.text(field)) for each in (one, other)} - {""}) < 2
