"""Any spreadsheet or CSV file as rows of text."""

import csv
import io
import json
import re
import subprocess
import sys
import zipfile
from dataclasses import dataclass
from pathlib import Path

from data.files.workbook_size import require_modest_workbook
from data.storage import DAMAGE, MEGABYTE, require_size
from data.text import decode, tidy
from solver.model.errors import InputError
from solver.model.messages import msg

MAX_FILE = 50 * MEGABYTE
MAX_ROWS, MAX_COLUMNS, MAX_CELL = 200_000, 200, 2000
MAX_SECONDS = 60
SEPARATORS = ";,\t|"
_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Sheet:
    """Rows that are not empty, by the number that a spreadsheet shows beside them.

    A CSV file is offered as one sheet for each separator that it could have.
    """

    name: str
    rows: dict[int, tuple[str, ...]]
    separator: str = ""


def read_sheets(content: bytes) -> list[Sheet]:
    require_size(len(content), MAX_FILE)
    if content.startswith((_ZIP, _OLD_EXCEL)):
        return _workbook(content)
    text = decode(content)
    if (
        "\x00" in text.rstrip("\x00\x1a")
        or text.lstrip()[:1] in ("<", "{")
        or text.startswith("%PDF")
    ):
        raise _not_a_table()
    if text.count("\n") > 6 * MAX_ROWS:
        raise _too_many_rows()
    text = text.rstrip("\x00\x1a")
    if declared := re.match(r'"?sep=(.)"?\r?\n', text):
        return [_csv(text[declared.end() :], declared[1])]
    sheets, errors = [], []
    for separator in [each for each in SEPARATORS if each in text[:20_000]] or [";"]:
        try:
            sheets.append(_csv(text, separator))
        except InputError as error:
            errors.append((text.count(separator), error))
    # A file that is broken under its own separator must not be read under another.
    commonest = max((text.count(sheet.separator) for sheet in sheets), default=-1)
    for count, refusal in errors:
        if count > commonest:
            raise refusal
    return sheets


def _csv(text: str, separator: str) -> Sheet:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
    rows: dict[int, tuple[str, ...]] = {}
    number = line = 0
    try:
        for number, cells in enumerate(reader, start=1):
            spilled, line = reader.line_num - line - 1, reader.line_num
            if spilled and any(_swallowed_rows(cell, separator) for cell in cells):
                raise _open_quote(number)
            _keep(rows, number, cells)
    except csv.Error:
        raise _open_quote(number + 1) from None
    return Sheet("", rows, separator)


def _swallowed_rows(cell: str, separator: str) -> bool:
    """A line break in a cell is fine; whole rows in one come from a quote left open."""
    later_lines = cell.splitlines()[1:]
    plain = separator == ","  # an address has commas too, but no space follows a separator
    pattern = r",(?! )" if plain else re.escape(separator)
    return len(later_lines) > 5 or any(
        len(re.findall(pattern, line)) > plain for line in later_lines
    )


def _workbook(content: bytes) -> list[Sheet]:
    reader = [sys.executable, "-P", str(Path(__file__).with_name("workbook_reader.py"))]
    try:
        if zipfile.is_zipfile(io.BytesIO(content)):
            require_modest_workbook(content)
        done = subprocess.run(  # noqa: S603 - our own program, with no arguments
            reader, input=content, capture_output=True, check=True, timeout=MAX_SECONDS
        )
    except InputError:
        raise
    except (*DAMAGE, subprocess.SubprocessError):
        raise _not_a_table() from None
    sheets = []
    for name, rows in json.loads(done.stdout):
        sheets.append(Sheet(name, {}))
        for number, cells in rows:
            _keep(sheets[-1].rows, number, cells)
    return sheets


def _keep(rows: dict[int, tuple[str, ...]], number: int, cells: list[str]) -> None:
    while cells and not tidy(cells[-1]):
        cells.pop()
    if len(cells) > MAX_COLUMNS or any(len(cell) > MAX_CELL for cell in cells):
        raise InputError(
            msg(
                "Row {row} has over {columns} columns or a cell of over {letters} characters. "
                "Keep only the columns that Boleia needs.",
                row=number,
                columns=MAX_COLUMNS,
                letters=MAX_CELL,
            )
        )
    if cells:
        rows[number] = tuple(tidy(cell.strip().replace("\n", ", ")) for cell in cells)
    if len(rows) > MAX_ROWS:
        raise _too_many_rows()


def _too_many_rows() -> InputError:
    return InputError(msg("The file has more than {most} rows. Split it by month.", most=MAX_ROWS))


def _open_quote(row: int) -> InputError:
    return InputError(
        msg('Row {row} opens a quotation mark (") and does not close it. Remove it.', row=row)
    )


def _not_a_table() -> InputError:
    return InputError(
        msg(
            "This file is damaged, protected by a password, or not a spreadsheet. Save it again "
            "as .xlsx or .csv."
        )
    )
