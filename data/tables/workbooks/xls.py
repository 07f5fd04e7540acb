"""Workbooks of Excel 2 to 2003, in their container or as bare records."""

import io
import struct
from collections.abc import Iterator
from typing import Any

import xlrd
from xlrd.compdoc import SIGNATURE, CompDoc

from .formulas import Results
from .grid import UNSAVED, Grid, of_runs
from .number_formats import GENERAL, of_serial, shown

_BEGINS, _FORMULA = (0x0009, 0x0209, 0x0409, 0x0809), (0x0006, 0x0206, 0x0406)
_SHEET_LISTED, _UNCALCULATED, _CALCULATED_BY = 0x85, 0x5E, 0x01C1
_WORKSHEET = b"\x10\x00"
_EMPTY_TEXT = b"\x03\x00\x00\x00\x00\x00\xff\xff"
_CALCULATE_ON_LOAD = 0x02
_EXCEL_3, _EXCEL_4, _EXCEL_5, _EXCEL_97 = 30, 40, 50, 80  # as xlrd numbers them


def read_xls(content: bytes) -> list[Grid]:
    book = xlrd.open_workbook(
        file_contents=content,
        logfile=io.StringIO(),
        formatting_info=True,
        ragged_rows=True,
        on_demand=True,  # so that a damaged sheet spoils no other
        ignore_workbook_corruption=True,  # many exporters' containers are a little off
    )
    # Until Excel 4 a file is one nameless sheet, for which xlrd makes up a name.
    grids = [Grid(name * (book.biff_version > _EXCEL_4)) for name in book.sheet_names()]
    stream = _stream(content)
    by_offset, others = _listed(stream, book, grids)
    for at, grid in enumerate(grids):
        with grid.filling():
            _fill(grid, book, book.sheet_by_index(at))
    _mark_unsaved(stream, book, by_offset)
    return grids + others


def _stream(content: bytes) -> bytes:
    """Return a workbook's records, out of their container if they have one."""
    if not content.startswith(SIGNATURE):
        return content
    container = CompDoc(content, io.StringIO(), ignore_workbook_corruption=True)
    return bytes(container.get_named_stream("Workbook") or container.get_named_stream("Book"))


def _listed(stream: bytes, book: Any, grids: list[Grid]) -> tuple[dict[int, Grid], list[Grid]]:  # noqa: ANN401 - xlrd has no types
    """Return the worksheets' grids by their place in the stream, and a grid for each other sheet.

    It also marks which are hidden, since xlrd says so only of a sheet that it could read.
    """
    if book.biff_version < _EXCEL_5:
        records = _records(stream)
        starts = [at for at, kind, e in records if kind in _BEGINS and e[2:4] == _WORKSHEET]
        return dict(zip(starts, grids, strict=False)), []
    by_offset, others, worksheets = {}, [], iter(grids)
    for at, kind, record in _records(stream):
        if at and kind in _BEGINS:
            break
        if kind != _SHEET_LISTED:
            continue
        offset, hidden, has_no_cells = struct.unpack_from("<IBB", record)
        if not has_no_cells:
            by_offset[offset] = grid = next(worksheets)
        elif book.biff_version < _EXCEL_97:
            others.append(grid := Grid(record[7:].decode(book.encoding, "replace")))
        else:
            encoding = "utf-16-le" if record[7] & 1 else "latin-1"
            others.append(grid := Grid(record[8:].decode(encoding, "replace")))
        grid.hidden, grid.fault = bool(hidden), "no cells" if has_no_cells else ""
    return by_offset, others


def _fill(grid: Grid, book: Any, sheet: Any) -> None:  # noqa: ANN401
    rows, columns = sheet.rowinfo_map.items(), sheet.colinfo_map.items()
    grid.hidden_rows = {
        row + 1 for row, e in rows if e.hidden or not (e.height or e.has_default_height)
    }
    grid.hidden_columns = {column for column, about in columns if about.hidden}
    grid.merges = [(top + 1, left, end, past - 1) for top, end, left, past in sheet.merged_cells]
    striking = {at for at, font in enumerate(book.font_list) if font.struck_out}
    codes = {key: each.format_str or GENERAL for key, each in book.format_map.items()}
    styles = {
        at: (codes.get(e.format_key, GENERAL), e.font_index) for at, e in enumerate(book.xf_list)
    }
    for row in range(sheet.nrows):
        cells = zip(sheet.row_types(row), sheet.row_values(row), strict=True)
        for column, (kind, value) in enumerate(cells):
            if value == "":
                continue
            # Simple exporters write no styles at all.
            code, font = styles.get(sheet.cell_xf_index(row, column), (GENERAL, None))
            text = _text(kind, value, code, bool(book.datemode))
            pieces = [(text, font in striking)]
            if runs := sheet.rich_text_runlist_map.get((row, column)):
                starts, fonts = zip((0, font), *runs, strict=True)
                parts = zip(starts, (*starts[1:], None), fonts, strict=True)
                pieces = [(text[start:end], each in striking) for start, end, each in parts]
            if book.codepage is None:
                pieces = [(_decoded_again(piece), is_struck) for piece, is_struck in pieces]
            grid.put(row + 1, column, of_runs(pieces))


def _text(kind: int, value: Any, code: str, from_1904: bool) -> str:  # noqa: ANN401
    if kind == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code.get(value, "#VALUE!"))
    if kind == xlrd.XL_CELL_DATE and 0 <= value < 1e6:
        return shown(of_serial(value, code, from_1904=from_1904), code)
    return shown(bool(value) if kind == xlrd.XL_CELL_BOOLEAN else value, code)


def _decoded_again(text: str) -> str:
    """Mend text of no stated code page: xlrd takes it for Latin-1, and exporters write others."""
    written = text.encode("latin-1", "replace")
    try:
        return written.decode()
    except UnicodeDecodeError:
        return written.decode("cp1252", "replace")


def _mark_unsaved(stream: bytes, book: Any, by_offset: dict[int, Grid]) -> None:  # noqa: ANN401
    """Mark each formula that has no saved value.

    xlrd gives a formula's result as if it had been typed, so the file's records are looked at. A
    program that cannot calculate writes empty text for them all, or 0 and asks Excel to do it.
    """
    layout = struct.Struct("<HH3x8sB" if book.biff_version < _EXCEL_3 else "<HH2x8sB")
    results, everyone, has_results = Results(), [], book.user_name == "Calc"
    for start, grid in by_offset.items():
        uncalculated = False
        for at, kind, record in () if grid.fault else _records(stream, start):
            if at != start and at in by_offset:
                break
            uncalculated |= kind == _UNCALCULATED
            if kind in _FORMULA and len(record) >= layout.size:
                row, column, saved, flags = layout.unpack_from(record)
                has_results |= saved != _EMPTY_TEXT
                everyone.append((grid, row + 1, column))
                on_load = uncalculated or bool(flags & _CALCULATE_ON_LOAD)
                results.add(grid, row + 1, column, _result(saved), on_load)
    results.mark_stand_ins()
    if everyone and not has_results and all(e[1] != _CALCULATED_BY for e in _records(stream)):
        for grid, row, column in everyone:
            with grid.filling():
                grid.put(row, column, UNSAVED)


def _result(saved: bytes) -> object:
    """Return a formula's saved number or truth, any text for a text, and "" for anything else."""
    if saved.endswith(b"\xff\xff"):
        return {0: "text", 1: bool(saved[2])}.get(saved[0], "")
    return struct.unpack("<d", saved)[0]


def _records(stream: bytes, at: int = 0) -> Iterator[tuple[int, int, bytes]]:
    """Yield the offset, type and content of each record in a workbook's stream."""
    while at + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, at)
        yield at, kind, stream[at + 4 : at + 4 + size]
        at += 4 + size
