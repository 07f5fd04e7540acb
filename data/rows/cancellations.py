"""A row that cancels days, and the other rows of its patient from which it may take them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from data.rows import remarks, withdrawal
from data.rows.dates import LATEST
from data.rows.drafts import Draft
from data.rows.period import Period
from data.rows.remarks import Absence
from data.rows.row_reader import RowReader
from data.rows.series import Repeat
from data.text import may_be_one_name, may_be_one_service, words
from solver.model.errors import InputError


class Cancellation(NamedTuple):
    """A withdrawn row, or a remark, which may stand for some sessions of its patient's other rows.

    `time` is None if it gives none, and `absence` if its days cannot be told. `rule` is that of a
    whole series that was withdrawn.
    """

    cells: RowReader
    time: int | None
    absence: Absence | None
    why: str
    rule: Repeat | None = None

    @property
    def may_go_on(self) -> bool:
        """Whether it is a suspension with one date, which may be when it begins."""
        is_one_day = self.absence and len(self.absence.single_days) == len(self.absence.spans) == 1
        return bool(is_one_day) and withdrawal.is_suspended(self.why)

    def is_of(self, other: RowReader, time: int | None) -> bool:
        """Whether it is of another row's treatment. A death is of them all."""
        own = self.cells
        return remarks.cause_in(self.why) == "dies" or (
            self.time in (None, time)
            and may_be_one_service(own.text("service"), other.text("service"))
            and all(_agree(own, other, each) for each in ("facility", "journey"))
        )

    def takes_from(self, other: Repeat) -> bool:
        """Whether it takes days from a series, and is not an authorisation that was replaced."""
        if not (own := self.rule):
            return self.absence is not None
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
    last = repeat.until or (LATEST if remarks.cause_in(why) == "dies" else repeat.first)
    return Absence((Period(repeat.first, last),)) if repeat.first <= last else None


class RowsByPatient:
    """An index of rows, for finding those of a cancellation's patient."""

    def __init__(self, rows: Sequence[Draft]) -> None:
        self._by_key: dict[tuple[str, str], list[Draft]] = defaultdict(list)
        for each in rows:
            for key in _keys(each.cells):
                self._by_key[key].append(each)

    def of(self, cells: RowReader) -> tuple[list[Draft], bool]:
        """Return the other rows that could be this row's patient's, and whether they surely are."""
        found, is_sure = dict[int, Draft](), True
        for kind, text in _keys(cells):
            own = [
                e for e in self._by_key.get((kind, text), ()) if _may_be_one(kind, cells, e.cells)
            ]
            if new := [each for each in own if each.cells.row not in (cells.row, *found)]:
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
