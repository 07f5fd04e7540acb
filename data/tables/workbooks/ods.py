"""OpenDocument spreadsheets, zipped or flat."""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import IO
from xml.etree.ElementTree import Element

from .grid import LAST_COLUMN, UNSAVED, Grid, of_runs
from .number_formats import GENERAL, shown
from .xml_parts import attributes, events, local, properties_of

_LENGTH = re.compile(r"P(?:(\d+)D)?T(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_PLAIN_NUMBER = re.compile(r"[-−]?(0|[1-9][\d\s.,]*?)?([.,]\d+)?(E[-+]\d+)?\s?[%€]?|#+")


def read_ods(*parts: IO[bytes] | IO[str]) -> list[Grid]:
    """Read an OpenDocument spreadsheet into a grid for each sheet.

    `parts` are the styles, if they are a part of their own, and then the content.
    """
    reader = _Reader()
    for part in parts:
        for event, element in events(part, "start", "end"):
            name = local(element.tag)
            if event == "start":
                if name == "table":
                    reader.begin(attributes(element))
            elif name == "style":
                reader.learn(element)
            elif name == "table-column":
                reader.add_columns(attributes(element))
            elif name == "table-row":
                reader.add_rows(element)
                element.clear()
    return reader.grids


class _Reader:
    """A builder of grids from a document's styles, tables, columns and rows, as they come."""

    def __init__(self) -> None:
        self.grids: list[Grid] = []
        self._strikes: dict[str, bool] = {}
        self._hidden_tables: set[str] = set()
        self._column_styles: list[str] = []
        self._row = 0

    def learn(self, style: Element) -> None:
        """Remember whether a style strikes text through or hides a table."""
        own, properties = attributes(style), properties_of(style)
        name, parent = own.get("name", ""), own.get("parent-style-name", "")
        if line := properties.get("text-line-through-style"):
            self._strikes[name] = line != "none"
        elif parent in self._strikes:
            self._strikes[name] = self._strikes[parent]
        if properties.get("display") == "false":
            self._hidden_tables.add(name)

    def begin(self, table: dict[str, str]) -> None:
        hidden = table.get("style-name") in self._hidden_tables
        self.grids.append(Grid(table.get("name", ""), hidden))
        self._column_styles, self._row = [], 0

    def add_columns(self, column: dict[str, str]) -> None:
        first = len(self._column_styles)
        count = min(int(column.get("number-columns-repeated", 1)), LAST_COLUMN - first)
        self._column_styles += [column.get("default-cell-style-name", "")] * count
        if column.get("visibility", "visible") != "visible":
            self.grids[-1].hidden_columns.update(range(first, first + count))

    def add_rows(self, element: Element) -> None:
        grid, about = self.grids[-1], attributes(element)
        rows = range(self._row + 1, self._row + 1 + int(about.get("number-rows-repeated", 1)))
        self._row, cells = rows.stop - 1, list(self._cells(element, about))
        for row in rows if cells else ():
            if about.get("visibility", "visible") != "visible":
                grid.hidden_rows.add(row)
            for columns, text, (down, across) in cells:
                for column in columns:
                    grid.put(row, column, text)
                    grid.merge(row, column, down, across)

    def _cells(
        self, row: Element, about: dict[str, str]
    ) -> Iterator[tuple[range, str, tuple[int, int]]]:
        """Yield each filled cell's columns, its text, and how far it merges down and across."""
        columns = range(0)
        for cell in row:
            own = attributes(cell)
            columns = range(columns.stop, columns.stop + int(own.get("number-columns-repeated", 1)))
            style = (
                own.get("style-name")
                or about.get("default-cell-style-name")
                or "".join(self._column_styles[columns.start : columns.start + 1])
            )
            if (text := self._text(cell, own, self._strikes.get(style, False))).strip():
                down, across = (
                    own.get(f"number-{each}-spanned", 1) for each in ("rows", "columns")
                )
                yield columns, text, (int(down) - 1, int(across) - 1)

    def _text(self, cell: Element, own: dict[str, str], is_struck: bool) -> str:
        if len(cell) == 1 and not (len(cell[0]) or is_struck or "formula" in own):  # the usual cell
            seen = cell[0].text or ""
            return seen if own.get("value-type") == "string" else _value(own, seen) or seen
        paragraphs = [each for each in cell if local(each.tag) == "p"]
        runs = [run for p in paragraphs for run in (*self._runs(p, is_struck), ("\n", is_struck))]
        seen = "".join(text for text, _ in runs).strip()
        value = _value(own, seen)
        if "formula" in own and not (paragraphs or value or "string-value" in own):
            value = UNSAVED + own["formula"].partition("=")[2][:80]
        return of_runs([(value, is_struck)] if value else runs)

    def _runs(self, element: Element, is_struck: bool) -> Iterator[tuple[str, bool]]:
        """Yield the pieces of an element's text, each with whether it is struck through."""
        is_struck = self._strikes.get(attributes(element).get("style-name", ""), is_struck)
        spacing = {"s": " ", "tab": " ", "line-break": "\n"}.get(local(element.tag))
        yield spacing or element.text or "", is_struck
        for child in element:
            yield from self._runs(child, is_struck)
            yield child.tail or "", is_struck


def _value(cell: dict[str, str], seen: str) -> str:
    """Return the text of a cell's typed value, or "" where the text `seen` says it best."""
    if seen.startswith(("#", "Err:")) and seen.strip("#"):
        return ""
    if moment := cell.get("date-value"):
        has_time = ":" in seen if seen else "T" in moment
        has_date = not re.fullmatch(r"[\d:]+( ?[AP]M)?", seen)
        return shown(datetime.fromisoformat(moment), "d" * has_date + "h" * has_time)
    if found := _LENGTH.fullmatch(cell.get("time-value", "")):
        days, hours, minutes, seconds = (float(each or 0) for each in found.groups())
        length = timedelta(days, seconds, minutes=minutes, hours=hours)
        return shown(length if length.days < 366 else length - timedelta(length.days))
    if truth := cell.get("boolean-value"):
        return shown(truth == "true")
    if "value" in cell and _PLAIN_NUMBER.fullmatch(seen):
        decimals = re.search(r"[.,](\d\d)$", seen)
        return shown(float(cell["value"]), "0.00" if decimals else GENERAL)
    return "" if seen else cell.get("string-value", "")
