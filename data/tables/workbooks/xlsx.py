"""Workbooks of Excel 2007 and later.

Only what bears on a cell is looked at, so a writer's liberties with the rest do no harm.
"""

import re
from contextlib import suppress
from datetime import datetime, time
from functools import cache, lru_cache
from typing import IO, NamedTuple
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from .formulas import Results
from .grid import LAST_COLUMN, UNSAVED, Grid, of_runs, struck
from .number_formats import GENERAL, is_of_dates, of_serial, shown
from .xlsx_package import Package
from .xml_parts import elements, is_true, local

_BUILT_IN = {
    **dict.fromkeys(("2", "4"), "0.00"),
    **dict.fromkeys(("14", "15", "16", "17"), "dd/mm/yyyy"),
    **dict.fromkeys(("18", "19", "20", "21"), "h:mm"),
    **dict.fromkeys(("45", "47"), "mm:ss"),
    "22": "dd/mm/yyyy h:mm",
    "46": "[h]:mm:ss",
}
_REFERENCE = re.compile(r"\$?([A-Za-z]*)\$?([0-9]*)")
_RANGE = re.compile(r"([A-Za-z]+)([0-9]+):([A-Za-z]+)([0-9]+)")
_ESCAPE = re.compile("_x(00[0-9A-Fa-f]{2})_")

_Runs = list[tuple[str, bool | None]]
"""The pieces of a text, each with whether it is struck through, or None to follow its cell."""


class _Style(NamedTuple):
    code: str = GENERAL
    struck: bool = False


_PLAIN = _Style()


def read_xlsx(archive: ZipFile) -> list[Grid]:
    package, grids = Package(archive), []
    reader = _Reader(package)
    for sheet in package.sheets:
        grids.append(grid := Grid(sheet.name, sheet.hidden))
        if not sheet.has_cells:
            grid.fault = "no cells"
            continue
        with grid.filling():
            reader.fill(grid, package.part(sheet.path))
            grid.floating_ticks = package.floating_ticks(sheet.path)
    reader.results.mark_stand_ins()
    return grids


class _Reader:
    """A reader of a workbook's sheets, which knows the styles and the texts that they share."""

    def __init__(self, package: Package) -> None:
        self.results, self._package = Results(), package
        self._styles = _styles(package.shared("styles"))
        self._strings = [_runs(each) for _, each in elements(package.shared("sharedstrings"), "si")]

    def fill(self, grid: Grid, part: IO[bytes]) -> None:
        row = 0
        for name, each in elements(part, "row", "col", "mergeCell"):
            hidden = is_true(each.get("hidden")) or each.get("ht") in ("0", "0.0")
            if name == "row":
                row = self._add_row(grid, each, _whole(each.get("r")) or row + 1)
                if hidden:
                    grid.hidden_rows.add(row)
            elif name == "col" and hidden:
                first = _whole(each.get("min"))
                last = min(_whole(each.get("max")) or first, LAST_COLUMN)
                grid.hidden_columns.update(range(max(first - 1, 0), last))
            elif found := _RANGE.fullmatch(each.get("ref", "").replace("$", "")):
                left, top, right, bottom = found.groups()
                grid.merges.append((int(top), _column_at(left), int(bottom), _column_at(right)))

    def _add_row(self, grid: Grid, cells: Element, row: int) -> int:
        """Put a row's cells in the grid and return its number, which the cells know best."""
        column = -1
        for cell in cells:
            found = _REFERENCE.fullmatch(cell.get("r", ""))
            letters, digits = found.groups() if found else ("", "")
            row, column = int(digits or 0) or row, _column_at(letters) if letters else column + 1
            if len(cell):
                grid.put(row, column, self._text(cell, grid, row, column))
        return row

    def _text(self, cell: Element, grid: Grid, row: int, column: int) -> str:
        kind, parts = cell.get("t", "n"), {local(each.tag): each for each in cell}
        saved = parts["v"].text or "" if "v" in parts else ""
        style = self._styles.get(cell.get("s", "0"), _PLAIN)
        if "is" in parts or (kind == "s" and saved.strip()):
            runs = _runs(parts["is"]) if "is" in parts else self._strings[int(saved)]
            return of_runs([(text, style.struck if own is None else own) for text, own in runs])
        value, text = _value(kind, saved, style.code, self._package.from_1904)
        if "f" in parts and kind != "e":
            formula, on_load = (parts["f"].text or "")[:80], self._package.calculates_on_load
            if saved or (kind == "str" and "v" in parts):
                self.results.add(grid, row, column, 0 if text == "0" else value, on_load, formula)
            else:
                text = UNSAVED + formula
        return struck(text) if style.struck else text


@lru_cache(maxsize=50_000)
def _value(kind: str, saved: str, code: str, from_1904: bool) -> tuple[object, str]:
    """Return what a cell of this kind has saved, and the text that it shows for it."""
    value: object = _unescaped(saved) or "#VALUE!" * (kind == "e")
    with suppress(ValueError):  # exporters call anything a number
        if kind == "b" and saved:
            value = is_true(saved)
        elif kind == "d":
            value = (datetime if "-" in saved else time).fromisoformat(saved.removeprefix("T"))
        elif kind not in ("str", "inlineStr", "e"):
            value = float(saved)
    if isinstance(value, float) and is_of_dates(code):
        is_a_day = 0 <= value < 1e6
        moment = of_serial(value, code, from_1904=from_1904) if is_a_day else value
        return value, shown(moment, code if is_a_day else GENERAL)
    return value, shown(value, code)


@cache
def _column_at(letters: str) -> int:
    """Convert a column's letters to its position: A is 0, and AA is 26."""
    number = 0
    for letter in letters.upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1


def _whole(text: str | None) -> int:
    """Read the number of a row or a column, which is 0 if it makes no sense."""
    digits = (text or "").strip().removesuffix(".0")
    return int(digits) if digits.isdecimal() else 0


def _unescaped(text: str) -> str:
    """Return text with Excel's escapes read: `_x000D_` is a carriage return."""
    return _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text) if "_x" in text else text


def _strikes(font: Element) -> bool:
    return any(local(e.tag) == "strike" and is_true(e.get("val") or "1") for e in font.iter())


def _styles(part: IO[bytes]) -> dict[str, _Style]:
    """Return each style's number format and whether it strikes through, by the number cells use."""
    codes, fonts, formats = dict(_BUILT_IN), [], []
    for name, group in elements(part, "numFmts", "fonts", "cellXfs"):
        if name == "numFmts":
            codes |= {each.get("numFmtId", ""): each.get("formatCode") or GENERAL for each in group}
        elif name == "fonts":
            fonts = [str(at) for at, font in enumerate(group) if _strikes(font)]
        else:
            formats = [(each.get("numFmtId", "0"), each.get("fontId", "0")) for each in group]
    styles = (_Style(codes.get(code, GENERAL), font in fonts) for code, font in formats)
    return {str(at): style for at, style in enumerate(styles)}


def _runs(string: Element) -> _Runs:
    """Return the pieces of a plain or a rich text, without its phonetic guides."""
    runs: _Runs = []
    for piece in string:
        if (name := local(piece.tag)) == "t":
            runs.append((_unescaped(piece.text or ""), None))
        elif name == "r":
            own = next((_strikes(each) for each in piece if local(each.tag) == "rPr"), None)
            runs += [(text, own) for text, _ in _runs(piece)]
    return runs
