"""The search for a sheet's header, which may take more than one row."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import zip_longest

from data.tables.header_names import IDENTIFYING, Vocabulary, header_key, identifies, match_columns
from data.tables.sheets import Sheet
from data.tables.workbooks.grid import STRIKE

HEADER_WITHIN, MOST_ROWS = 30, 3
_A_VALUE = re.compile(r"\d\d|\d[:h.,/]")
_A_UNIT = re.compile(
    r"\(.*\)|\[.*\]|min|minut[oe]s|horas|hours|hh[:h]mm|dd.mm.(aa|yy)+|s(im)?/n(ão)?"
)
_OF_THE_DESTINATION = frozenset({"destino", "destination", "unidadedestino", "localdestino"})


@dataclass(frozen=True)
class Header:
    """A name for each column, and the sheet's rows that the names came from.

    `columns` has the position of each field that was recognised.
    """

    rows: range
    names: tuple[str, ...]
    columns: dict[str, int]


class Headers:
    """A finder of the headers among one sheet's rows."""

    def __init__(self, sheet: Sheet, vocabulary: Vocabulary) -> None:
        self.sheet, self.vocabulary = sheet, vocabulary
        self._known = {key for synonyms in vocabulary.values() for key in synonyms}
        self._key = cache(header_key)

    def first(self) -> Header | None:
        """Return the sheet's first header, or None if no row near the top names a field.

        It is the one that names the most fields, or an earlier one that heads another day's rows.
        """
        found = [self._at(row) for row in list(self.sheet.rows)[:HEADER_WITHIN]]
        best = max(found, key=lambda each: len(each.columns))
        earlier = (
            each
            for each in found
            if each.rows.stop < best.rows.start
            and 2 * len(each.columns) > len(best.columns)
            and self._heads_a_table(each)
        )
        return next(earlier, best) if best.columns else None

    def later(self, row: int, earlier: Header) -> Header | None:
        """Return the header that starts at a row further down, or None if there is none.

        It may be the earlier one again, or one of other columns.
        """
        cells = self.sheet.rows[row]
        if cells == self.sheet.rows[earlier.rows.start]:
            return self._at(row)
        if _A_VALUE.search("\t".join(cells)) or not any(map(self._is_known, cells)):
            return None
        header = self._at(row)
        is_repeated = list(map(self._key, cells)) == list(map(self._key, earlier.names))
        return header if is_repeated or self._heads_a_table(header) else None

    def _heads_a_table(self, header: Header) -> bool:
        """Whether enough of a row's cells name fields for it to be a header.

        One is not enough: a patient's row can hold a header's word, such as “Maca” or “Hospital”.
        """
        named = [name for name in header.names if name]
        return (
            len(header.columns) >= max(2, 0.6 * len(named))
            and identifies(header.columns)
            and not _A_VALUE.search("\t".join(named))
        )

    def _is_known(self, text: str) -> bool:
        return self._key(text) in self._known

    def _at(self, row: int) -> Header:
        """Read a row as a header, together with any rows of sub-headings under it."""
        header = self._named(range(row, row + 1), self.sheet.rows[row])
        parents = self._spread(row)
        for below in range(row + 1, row + MOST_ROWS):
            children = self.sheet.rows.get(below, ())
            if not self._are_sub_headings(parents, children, header):
                break
            pairs = list(zip_longest(parents, children, fillvalue=""))
            parents = self._joined(pairs)
            names = [
                name if child or header.names[at : at + 1] != ("",) else ""
                for at, (name, (_, child)) in enumerate(zip(parents, pairs, strict=True))
            ]
            header = self._named(range(row, below + 1), names)
        return header

    def _named(self, rows: range, names: Sequence[str]) -> Header:
        """Make a header of these names, by matching them to fields.

        A column that is struck through is not read, nor is a hidden one whose field is on show.
        """
        hidden = self.sheet.hidden_columns
        standing = ["" if STRIKE in name else name for name in names]
        on_show = ["" if at in hidden else name for at, name in enumerate(standing)]
        columns = match_columns(on_show, self.vocabulary)
        if hidden:
            unseen = match_columns(standing, self.vocabulary)
            columns = {field: at for field, at in unseen.items() if at in hidden} | columns
            names = [
                f"#{at + 1} {name}" if at in hidden and at not in columns.values() else name
                for at, name in enumerate(names)
            ]
        return Header(rows, tuple(names), columns)

    def _spread(self, row: int) -> list[str]:
        """Return a row's headings, each repeated over all the columns that it covers.

        Where nothing is merged, a heading with sub-headings runs on to the next heading.
        """
        cells = list(self.sheet.rows[row])
        cells += [""] * (len(self.sheet.rows.get(row + 1, ())) - len(cells))
        if spans := self.sheet.spans.get(row):
            for left, right in spans:
                cells[left : right + 1] = cells[left : left + 1] * len(cells[left : right + 1])
            return cells
        below = self.sheet.rows.get(row + 1, ())
        for at in range(1, min(len(cells), len(below))):
            if not cells[at] and below[at - 1] not in ("", cells[at - 1]):
                cells[at] = cells[at - 1]
        return cells

    def _are_sub_headings(
        self, parents: Sequence[str], children: Sequence[str], header: Header
    ) -> bool:
        """Whether the row `children` continues the header above it, and is not a row of data."""
        pairs = list(zip_longest(parents, children, fillvalue=""))
        qualifies = any(self._combination(*each) for each in pairs) and len(set(parents)) > 1
        is_a_title = len(set(filter(None, parents))) < 2 and not qualifies
        if is_a_title or _A_VALUE.search("\t".join(parents)):
            return False
        who = {at for field, at in header.columns.items() if field in {*IDENTIFYING, "name"}}
        telling = False
        for at, (parent, child) in enumerate(pairs):
            if child in ("", "-", parent):
                continue
            is_a_name = self._combination(parent, child) or self._is_known(child)
            if not is_a_name and (at in who or _A_VALUE.search(child)):
                return False
            is_a_value = self._is_known(parent) and parents.count(parent) == 1
            telling |= bool(self._combination(parent, child) or (is_a_name and not is_a_value))
        return telling

    def _combination(self, parent: str, child: str) -> str:
        """Return the known name that a heading and its sub-heading make together, or "".

        For example, “Hora” over “Consulta” makes “Hora Consulta”, and “Duração” over “min” makes
        “Duração (min)”.
        """
        if _A_UNIT.fullmatch(child) and self._is_known(parent):
            return f"{parent} ({child.strip('()[]')})"
        if not (self._key(parent) and self._key(child)):
            return ""
        return next(filter(self._is_known, (f"{parent} {child}", f"{child} {parent}")), "")

    def _joined(self, pairs: Sequence[tuple[str, str]]) -> list[str]:
        """Join each heading and sub-heading into the name that a header of one row would have."""
        names: list[str] = []
        for parent, written in pairs:
            child = written.strip("-")
            name = self._combination(parent, child) if child != parent else child
            stands_alone = (
                self._is_known(child)
                and self._key(parent) not in _OF_THE_DESTINATION
                and child not in names
            )
            if not name and stands_alone:
                name = child
            elif not name and self._is_known(parent) and sum(p == parent for p, _ in pairs) == 1:
                name = f"{parent} ({child})" if child else parent
            names.append(name or f"{parent} {child}".strip())
        return names
