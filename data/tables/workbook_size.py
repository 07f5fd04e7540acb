"""A check that refuses a workbook which would fill the memory, before it is opened.

The reader allocates the whole rectangle between the first cell and the last, so one stray cell far
away costs gigabytes however small the file.
"""

import io
import re
import zipfile

from data.storage import MEGABYTE, require_size
from data.tables.workbooks.grid import MAX_CELLS, column_at
from solver.model.errors import InputError
from solver.model.messages import msg

MAX_UNPACKED = 300 * MEGABYTE

_XLSX_CELL = re.compile(rb"<(?:\w+:)?c\s[^>]*?\br=[\"']([A-Za-z]+)(\d+)[\"'][^>]*?(?<!/)>")
_ODS_TOKEN = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)((?:\s[^>]*)?)/?>")
_ODS_REPEAT = re.compile(rb"-repeated=[\"'](\d+)")


def require_modest_workbook(content: bytes) -> None:
    """Refuse a zipped workbook that unpacks too large, or has a sheet that spans too many cells."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        require_size(sum(member.file_size for member in archive.infolist()), MAX_UNPACKED)
        for name in archive.namelist():
            if not name.endswith(".xml"):
                continue
            cells = (_ods_cells if name == "content.xml" else _xlsx_cells)(archive.read(name))
            if cells > MAX_CELLS:
                raise too_many_cells()


def too_many_cells() -> InputError:
    return InputError(
        msg(
            "A sheet spans more than {most} cells. Delete any stray cell far from "
            "the table, or copy the table to a new file.",
            most=MAX_CELLS,
        )
    )


def _xlsx_cells(xml: bytes) -> int:
    """Count the cells from A1 to the last row and column that an Excel sheet fills."""
    found = _XLSX_CELL.findall(xml)
    rows = max((int(row) for _, row in found), default=0)
    last = max({each.upper() for each, _ in found}, key=lambda e: (len(e), e), default=b"")
    return rows * (column_at(last.decode()) + 1)


def _ods_cells(xml: bytes) -> int:
    """Count the cells that the largest sheet of an OpenDocument file spans, repeats included."""
    largest = row = column = widest = 0
    for element, attributes in _ODS_TOKEN.findall(xml):
        repeat = int(found[1]) if (found := _ODS_REPEAT.search(attributes)) else 1
        if element == b"table":
            row = widest = 0
        elif element == b"table-row":
            row, column = row + repeat, 0
        else:
            column += repeat
            if b"value" in attributes:
                widest = max(widest, column)
                largest = max(largest, row * widest)
    return largest
