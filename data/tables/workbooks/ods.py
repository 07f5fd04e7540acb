"""OpenDocument spreadsheets, zipped or flat."""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import IO
from xml.etree.ElementTree import Element

from .grid import LAST_COLUMN, MAX_COLUMNS, SAMPLE_ROWS, UNSAVED, Grid, of_runs
from .number_formats import GENERAL, shown
from .xml_parts import attributes, events, local, properties_of

_LENGTH = re.compile(r"P(?:(\d+)D)?T(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_LINES_THROUGH = (
    "text-line-through-style", "text-line-through-type", "text-line-through-text",
    "text-crossing-out",
)  # fmt: skip
_PLAIN_NUMBER = re.compile(r"[-−]?(0|[1-9][\d\s.,]*?)?([.,]\d+)?(E[-+]\d+)?\s?[%€]?|#+")


def read_ods(*parts: IO[bytes] | IO[str]) -> list[Grid]:
    """Read an OpenDocument spreadsheet into a grid for each sheet.

    `parts` are the styles, if they are a part of their own, and then the content.
    """
    reader, depth = _Reader(), 0
    for part in parts:
        for event, element in events(part, "start", "end"):
            if (name := local(element.tag)) == "table":
                depth += 1 if event == "start" else -1
                if event == "start" and depth == 1:  # one inside it is a chart's
                    reader.begin(attributes(element))
            elif event == "start":
                continue
            elif name == "style" and not depth:
                reader.learn(element)
            elif name == "checkbox" and depth == 1:
                box = attributes(element)
                is_loose = box.get("current-state") == "checked" and "linked-cell" not in box
                reader.grids[-1].floating_ticks += is_loose
            elif name in ("table-column", "table-row") and depth == 1:
                reader.add(name, element)
                element.clear()
    return reader.grids


class _Reader:
    """A builder of grids from a document's styles, tables, columns and rows, as they come."""

    def __init__(self) -> None:
        self.grids: list[Grid] = []
        self._strikes: dict[str, bool] = {}
        self._parents: dict[str, str] = {}
        self._hidden_tables: set[str] = set()
        self._column_styles: list[str] = []
        self._row = 0

    def learn(self, style: Element) -> None:
        """Remember whether a style strikes text through or hides a table."""
        own, properties = attributes(style), properties_of(style)
        name = own.get("name", "")
        self._parents[name] = own.get("parent-style-name", "")
        self._strikes.pop(name, None)  # the two parts can each have a style of one name
        # LibreOffice may write any one of these alone, and a single "none" means no line.
        if lines := [properties[each] for each in _LINES_THROUGH if properties.get(each)]:
            self._strikes[name] = "none" not in lines
        if properties.get("display") == "false":
            self._hidden_tables.add(name)

    def begin(self, table: dict[str, str]) -> None:
        hidden = table.get("style-name") in self._hidden_tables
        self.grids.append(Grid(table.get("name", ""), hidden))
        self._column_styles, self._row = [], 0

    def add(self, name: str, element: Element) -> None:
        """Add a column or a row to the sheet, unless enough is known of a sheet with a fault."""
        grid = self.grids[-1]
        if grid.fault and len(grid.rows) >= SAMPLE_ROWS:
            return
        with grid.filling():
            if name == "table-row":
                self._add_rows(element)
            else:
                self._add_columns(attributes(element))

    def _is_struck(self, style: str, otherwise: bool) -> bool:
        """Whether a style, or the nearest of its ancestors that says, strikes text through."""
        for _ in self._parents:  # a damaged file's parents can go round in a circle
            if not style or style in self._strikes:
                break
            style = self._parents.get(style, "")
        return self._strikes.get(style, otherwise)

    def _add_columns(self, column: dict[str, str]) -> None:
        first = len(self._column_styles)
        count = min(int(column.get("number-columns-repeated", 1)), LAST_COLUMN - first)
        self._column_styles += [column.get("default-cell-style-name", "")] * count
        if column.get("visibility", "visible") != "visible":
            self.grids[-1].hidden_columns.update(range(first, first + count))

    def _add_rows(self, element: Element) -> None:
        grid, about = self.grids[-1], attributes(element)
        rows = range(self._row + 1, self._row + 1 + int(about.get("number-rows-repeated", 1)))
        self._row, cells = rows.stop - 1, list(self._cells(element, about))
        if not cells:
            return
        grid.reach(self._row, cells[-1][0].stop - 1)
        for row in rows:
            if about.get("visibility", "visible") != "visible":
                grid.hidden_rows.add(row)
            for columns, text, (down, across) in cells:
                for column in columns[: MAX_COLUMNS + 1]:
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
            if (text := self._text(cell, own, self._is_struck(style, False))).strip():
                down, across = (
                    own.get(f"number-{each}-spanned", 1) for each in ("rows", "columns")
                )
                yield columns, text, (int(down) - 1, int(across) - 1)

    def _text(self, cell: Element, own: dict[str, str], is_struck: bool) -> str:
        is_plain = len(cell) == 1 and not (len(cell[0]) or cell[0].attrib)
        if is_plain and not (is_struck or "formula" in own):  # the usual cell
            seen = cell[0].text or ""
            return seen if own.get("value-type") == "string" else _value(own, seen) or seen
        paragraphs = [each for each in cell if local(each.tag) == "p"]
        runs = [run for p in paragraphs for run in (*self._runs(p, is_struck), ("\n", is_struck))]
        seen = "".join(text for text, _ in runs).strip()
        value = _value(own, seen)
        if "formula" in own and not (paragraphs or value or "string-value" in own):
            value = UNSAVED + own["formula"].partition("=")[2][:80]
        if seen:  # a number or a time can be struck through in its paragraph, too
            is_struck = all(each for text, each in runs if text.strip())
        return of_runs([(value, is_struck)] if value else runs)

    def _runs(self, element: Element, is_struck: bool) -> Iterator[tuple[str, bool]]:
        """Yield the pieces of an element's text, each with whether it is struck through."""
        is_struck = self._is_struck(attributes(element).get("style-name", ""), is_struck)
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
