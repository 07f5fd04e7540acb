"""Workbooks of Excel 97 to 2003."""

import io
import struct
from collections.abc import Iterator
from typing import Any

import xlrd
from xlrd.compdoc import CompDoc

from .grid import UNSAVED, Grid, of_runs, struck
from .number_formats import GENERAL, of_serial, shown

_BEGINS, _SHEET_LISTED, _FORMULA, _UNCALCULATED, _CALCULATED_BY = 0x0809, 0x85, 0x06, 0x5E, 0x01C1
_EMPTY_TEXT = b"\x03\x00\x00\x00\x00\x00\xff\xff"
_CALCULATE_ON_LOAD = 0x02


def read_xls(content: bytes) -> list[Grid]:
    book = xlrd.open_workbook(
        file_contents=content,
        logfile=io.StringIO(),
        formatting_info=True,
        ragged_rows=True,
        ignore_workbook_corruption=True,  # many exporters' containers are a little off
    )
    grids = {sheet.name: _grid(book, sheet) for sheet in book.sheets()}
    for name, row, column in _unsaved_formulas(content, by_libreoffice=book.user_name == "Calc"):
        if name in grids:
            grids[name].put(row, column, UNSAVED)
    return list(grids.values())


def _grid(book: Any, sheet: Any) -> Grid:  # noqa: ANN401 - xlrd has no types
    grid = Grid(sheet.name, bool(sheet.visibility))
    rows, columns = sheet.rowinfo_map.items(), sheet.colinfo_map.items()
    grid.hidden_rows = {row + 1 for row, about in rows if about.hidden or not about.height}
    grid.hidden_columns = {column for column, about in columns if about.hidden}
    grid.merges = [(top + 1, left, end, past - 1) for top, end, left, past in sheet.merged_cells]
    strikes = [bool(font.struck_out) for font in book.font_list]
    codes = {key: each.format_str or GENERAL for key, each in book.format_map.items()}
    for row in range(sheet.nrows):
        cells = zip(sheet.row_types(row), sheet.row_values(row), strict=True)
        for column, (kind, value) in enumerate(cells):
            if value == "":
                continue
            style = book.xf_list[sheet.cell_xf_index(row, column)]
            text = _text(kind, value, codes.get(style.format_key, GENERAL), bool(book.datemode))
            if runs := sheet.rich_text_runlist_map.get((row, column)):
                starts, fonts = zip((0, style.font_index), *runs, strict=True)
                parts = zip(starts, (*starts[1:], None), fonts, strict=True)
                text = of_runs([(text[start:end], strikes[font]) for start, end, font in parts])
            elif any(strikes[style.font_index : style.font_index + 1]):
                text = struck(text)
            grid.put(row + 1, column, text)
    return grid


def _text(kind: int, value: Any, code: str, from_1904: bool) -> str:  # noqa: ANN401
    if kind == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code.get(value, "#VALUE!"))
    if kind == xlrd.XL_CELL_DATE and 0 <= value < 1e6:
        return shown(of_serial(value, code, from_1904=from_1904), code)
    return shown(bool(value) if kind == xlrd.XL_CELL_BOOLEAN else value, code)


def _unsaved_formulas(content: bytes, *, by_libreoffice: bool) -> list[tuple[str, int, int]]:
    """Return the sheet, row and column of each formula that has no saved value.

    xlrd gives a formula's result as if it had been typed, so the file's records are looked at. A
    program that cannot calculate writes empty text for them all, or 0 and asks Excel to do it.
    """
    container = CompDoc(content, io.StringIO(), ignore_workbook_corruption=True)
    stream = container.get_named_stream("Workbook") or b""
    names: dict[int, str] = {}
    zeros, everyone, name, uncalculated, has_results = [], [], "", False, by_libreoffice
    for at, kind, record in _records(stream):
        if kind == _SHEET_LISTED:
            encoding = "utf-16-le" if record[7] & 1 else "latin-1"
            names[int.from_bytes(record[:4], "little")] = record[8:].decode(encoding)
        elif kind == _BEGINS and at in names:
            name, uncalculated = names[at], False
        elif kind == _FORMULA:
            row, column, result, flags = struct.unpack_from("<HH2x8sH", record)
            has_results |= result != _EMPTY_TEXT
            everyone.append((name, row + 1, column))
            if (uncalculated or flags & _CALCULATE_ON_LOAD) and not any(result):
                zeros.append(everyone[-1])
        uncalculated |= kind == _UNCALCULATED
        has_results |= kind == _CALCULATED_BY
    return zeros if has_results else everyone


def _records(stream: bytes) -> Iterator[tuple[int, int, bytes]]:
    """Yield the offset, type and content of each record in a workbook's stream."""
    at = 0
    while at + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, at)
        yield at, kind, stream[at + 4 : at + 4 + size]
        at += 4 + size
