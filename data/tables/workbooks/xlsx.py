"""Workbooks of Excel 2007 and later.

Calamine reads the values. Formats, errors and what is hidden are read from the XML here.
"""

import io
import posixpath
from collections.abc import Iterator
from functools import cache, lru_cache
from typing import IO, Any, NamedTuple
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from .grid import LAST_COLUMN, UNSAVED, Grid, column_at, of_runs, struck
from .number_formats import GENERAL, shown
from .xml_parts import attributes, elements, is_true, local

_BUILT_IN = {
    **dict.fromkeys(("2", "4"), "0.00"),
    **dict.fromkeys(("18", "19", "20", "21"), "h:mm"),
    "22": "dd/mm/yyyy h:mm",
}


class _Style(NamedTuple):
    code: str = GENERAL
    struck: bool = False


_PLAIN = _Style()


@lru_cache(maxsize=50_000, typed=True)
def _text(value: object, style: _Style) -> str:
    text = shown(value, style.code)
    return struck(text) if style.struck else text


def read_xlsx(content: bytes, archive: ZipFile) -> list[Grid]:
    values, looks, grids = CalamineWorkbook.from_filelike(io.BytesIO(content)), _Looks(archive), []
    for about in values.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        grid = Grid(about.name, about.visible != SheetVisibleEnum.Visible)
        sheet, (styles, texts) = values.get_sheet_by_name(about.name), looks.lay_out(grid)
        top, left = sheet.start or (0, 0)
        rows: list[list[Any]] = sheet.to_python() if sheet.start else []
        for row, cells in enumerate(rows, top + 1):
            for column, value in reversed(list(enumerate(cells, left))):  # so a row grows once
                if value != "":
                    grid.put(row, column, _text(value, styles.get((row, column), _PLAIN)))
        for (row, column), text in texts.items():
            grid.put(row, column, text)
        grids.append(grid)
    return grids


class _Looks:
    """A reader of what calamine leaves out: formats, struck text, errors, merged and hidden cells.

    A binary workbook (.xlsb) has none of the XML parts that hold these.
    """

    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self._members = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
        relations = elements(self._part("xl/_rels/workbook.xml.rels"), "Relationship")
        targets = {each.get("Id"): each.get("Target", "") for _, each in relations}
        self._paths: dict[str, str] = {}
        self._recalculates = False
        for name, each in elements(self._part("xl/workbook.xml"), "sheet", "calcPr"):
            if name == "calcPr":
                self._recalculates = is_true(each.get("fullCalcOnLoad"))
            else:
                target = targets.get(attributes(each).get("id"), "").removeprefix("xl/")
                self._paths[each.get("name", "")] = posixpath.join("xl", target).lstrip("/")
        self._styles = _styles(self._part("xl/styles.xml"))
        shared = self._part("xl/sharedStrings.xml").read()
        strings = elements(io.BytesIO(shared), "si") if b"strike" in shared else ()
        self._runs = {str(at): runs for at, (_, e) in enumerate(strings) if (runs := _runs(e))}

    def _part(self, path: str) -> IO[bytes]:
        member = self._members.get(path.lower())
        return self._archive.open(member) if member else io.BytesIO(b"<absent/>")

    def lay_out(
        self, grid: Grid
    ) -> tuple[dict[tuple[int, int], _Style], dict[tuple[int, int], str]]:
        """Record a sheet's merged and hidden cells in its grid, and return its styles and texts.

        Both are by row and column: the style of each cell that has one, and the text of each cell
        that shows something other than its value.
        """
        styles, texts, row = {}, {}, 0
        part = self._part(self._paths.get(grid.name, ""))
        for name, each in elements(part, "row", "col", "mergeCell"):
            hidden = is_true(each.get("hidden")) or each.get("ht") in ("0", "0.0")
            if name == "mergeCell":
                first, _, last = each.get("ref", "").partition(":")
                grid.merges.append((*_position(first), *_position(last or first)))
            elif name == "col" and hidden:
                first, last = each.get("min", "1"), each.get("max", "0")
                grid.hidden_columns.update(range(int(first) - 1, min(int(last), LAST_COLUMN)))
            elif name == "row":
                row = int(each.get("r") or row + 1)
                if hidden:
                    grid.hidden_rows.add(row)
                for column, cell in _cells(each):
                    if style := self._styles.get(cell.get("s", "0")):
                        styles[row, column] = style
                    if self._may_differ(cell):
                        if text := self._instead_of_value(cell, bool(style and style.struck)):
                            texts[row, column] = text
        return styles, texts

    def _may_differ(self, cell: Element) -> bool:
        """Whether a cell may show something other than its value.

        The test is quick: most cells hold a value and nothing else, and there can be millions.
        """
        kind = cell.get("t")
        is_rich = kind == "s" and cell[0].text in self._runs
        return kind == "e" or is_rich or len(cell) > 1 or local(cell[0].tag) != "v"

    def _instead_of_value(self, cell: Element, is_struck: bool) -> str:
        """Return a cell's rich text, error or unsaved formula, or "" if its value will do."""
        kind, parts = cell.get("t"), {local(each.tag): each for each in cell}
        value = parts["v"].text if "v" in parts else None
        shared = self._runs.get(value or "") if kind == "s" else None
        if runs := _runs(parts["is"]) if "is" in parts else shared:
            return of_runs([(text, is_struck if own is None else own) for text, own in runs])
        text = (value or "#VALUE!") if kind == "e" else ""
        if "f" in parts and "is" not in parts:
            # Programs that cannot calculate write nothing or 0, and ask Excel to do it.
            is_empty_text = kind == "str" and "v" in parts
            if (not value and not is_empty_text) or (value == "0" and self._recalculates):
                text = UNSAVED + (parts["f"].text or "")[:80]
        return struck(text) if is_struck else text


_column_at = cache(column_at)  # it is asked for every cell, and the reader's process is short


def _cells(row: Element) -> Iterator[tuple[int, Element]]:
    """Yield a row's cells that hold anything, each with its column."""
    column = -1
    for cell in row:
        reference = cell.get("r")
        column = _column_at(reference.rstrip("0123456789")) if reference else column + 1
        if len(cell):
            yield column, cell


def _position(reference: str) -> tuple[int, int]:
    """Convert a reference to its row and column: B7 is (7, 1)."""
    letters = reference.rstrip("0123456789")
    return int(reference[len(letters) :] or 0), column_at(letters.replace("$", ""))


def _strikes(font: Element) -> bool:
    return any(local(each.tag) == "strike" and is_true(each.get("val", "1")) for each in font)


def _styles(part: IO[bytes]) -> dict[str, _Style]:
    """Return the styles that have a number format or strike through, by the number cells use."""
    codes, fonts, formats = dict(_BUILT_IN), [], []
    for name, group in elements(part, "numFmts", "fonts", "cellXfs"):
        if name == "numFmts":
            codes |= {each.get("numFmtId", ""): each.get("formatCode", GENERAL) for each in group}
        elif name == "fonts":
            fonts = [str(at) for at, font in enumerate(group) if _strikes(font)]
        else:
            formats = [(each.get("numFmtId", "0"), each.get("fontId", "0")) for each in group]
    styles = (_Style(codes.get(code, GENERAL), font in fonts) for code, font in formats)
    return {str(at): style for at, style in enumerate(styles) if style != _PLAIN}


def _runs(string: Element) -> list[tuple[str, bool | None]]:
    """Return the pieces of rich text, each with whether it is struck through.

    That is None for a piece with no font of its own, which has the cell's.
    """
    runs = []
    for run in (each for each in string if local(each.tag) == "r"):
        parts = {local(each.tag): each for each in run}
        text = parts["t"].text or "" if "t" in parts else ""
        runs.append((text, _strikes(parts["rPr"]) if "rPr" in parts else None))
    return runs
