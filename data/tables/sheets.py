"""Any spreadsheet or CSV file as rows of text."""

import csv
import io
import re
import subprocess
import sys
import zipfile
from dataclasses import dataclass, field, replace
from pathlib import Path

import msgspec

from data.storage import DAMAGE, MEGABYTE, require_size
from data.tables.workbooks.formats import is_binary_workbook
from data.tables.workbooks.grid import MAX_CELL, MAX_CELLS, MAX_COLUMNS, MAX_ROWS, Fault
from data.text import decode, tidy
from solver.model.errors import InputError
from solver.model.messages import Message, msg

MAX_FILE, MAX_UNPACKED = 50 * MEGABYTE, 300 * MEGABYTE
MAX_SECONDS = 60
SEPARATORS = ";,\t|"
# `workbooks` is imported as a package of its own: through `data`, it would load all of Boleia.
_RUN_READER = (
    "import sys; sys.path.append(sys.argv[1]); from workbooks.__main__ import main; main()"
)


@dataclass(frozen=True)
class Sheet:
    """One sheet of a file, as text: its rows, and what is hidden or merged.

    `rows` are those that are not empty, by the number that a spreadsheet shows beside them. A CSV
    file is offered as one sheet for each `separator` that it could have. `spans` are the first and
    last columns of each row's merged cells, whose text is in the first. `pictures` describe those
    that stand beside text in each row. A sheet with a `fault` cannot be read, and its rows are only
    a sample. `floating_ticks` counts its ticked boxes that belong to no cell.
    """

    name: str
    rows: dict[int, tuple[str, ...]]
    separator: str = ""
    hidden: bool = False
    hidden_rows: frozenset[int] = frozenset()
    hidden_columns: frozenset[int] = frozenset()
    spans: dict[int, list[tuple[int, int]]] = field(default_factory=dict)
    pictures: dict[int, list[str]] = field(default_factory=dict)
    fault: Fault = ""
    fault_row: int = 0
    floating_ticks: int = 0

    def refusal(self) -> InputError:
        """Return the error for a sheet with a fault, which names the sheet if it has a name."""
        why = _why(self.fault, self.fault_row)
        if self.name:
            return InputError(
                msg("The sheet “{name}” cannot be read. {why}", name=self.name, why=why)
            )
        return InputError(msg("The file cannot be read. {why}", why=why))


def read_sheets(content: bytes) -> list[Sheet]:
    """Read the sheets of a workbook, web page, XML or CSV file, telling which by its content."""
    require_size(len(content), MAX_FILE)
    if is_binary_workbook(content):
        return _workbook(content)
    text = decode(content).rstrip("\x00\x1a")
    if "\x00" in text or re.match(r"\s*\{|%PDF", text):
        raise _not_a_table()
    if re.match(r"\s*(<|MIME-Version:)", text):
        return _markup(text)
    if text.count("\n") > 6 * MAX_ROWS:
        raise too_many_rows()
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
    lines = io.StringIO(_with_dittos_quoted(text, separator), newline="")
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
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


def _with_dittos_quoted(text: str, separator: str) -> str:
    """Escape each quotation mark that stands alone in a CSV cell.

    Typed for “the same”, it would otherwise swallow the cells up to the next one.
    """
    edge = re.escape(separator) + r"\r\n"
    start, end = f"(?<![^{edge}])", f"(?![^{edge}])"
    lone = f'{start} *"(?= *{end})'
    if not re.search(lone, text):
        return text
    # A cell can begin or end with the separator, but hardly both.
    inside = r'(?:[^"]++|"")*+'
    quoted = rf'{start} *"(?:(?! *[{edge}]){inside}|{inside}(?<![{edge}]))" *{end}'
    return re.sub(f"({quoted})|{lone}", lambda found: found[1] or '""""', text)


def _swallowed_rows(cell: str, separator: str) -> bool:
    """Whether a cell holds whole rows, which come from a quotation mark left open.

    A mere line break in a cell is fine.
    """
    later_lines = cell.splitlines()[1:]
    plain = separator == ","  # an address has commas too, but no space follows a separator
    pattern = r",(?! )" if plain else re.escape(separator)
    return len(later_lines) > 5 or any(
        len(re.findall(pattern, line)) > plain for line in later_lines
    )


def _markup(text: str) -> list[Sheet]:
    """Read the tables of a web page or an XML file, and refuse one that has none."""
    try:
        sheets = _workbook(text.encode())
    except _UnreadableError:
        sheets = []
    if not any(sheet.rows for sheet in sheets):
        raise InputError(
            msg(
                "This file is a web page or XML, and no whole table was found in it. Open it in "
                "Excel and save it as .xlsx, or export it again."
            )
        )
    return sheets


def _workbook(content: bytes) -> list[Sheet]:
    """Read a workbook's sheets in a separate process, within limits of size and time."""
    reader = [sys.executable, "-P", "-c", _RUN_READER, str(Path(__file__).parent)]
    try:
        if zipfile.is_zipfile(io.BytesIO(content)):
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                require_size(sum(each.file_size for each in archive.infolist()), MAX_UNPACKED)
        done = subprocess.run(  # noqa: S603 - our own program and folder
            reader, input=content, capture_output=True, check=False, timeout=MAX_SECONDS
        )
        sheets = msgspec.json.decode(done.stdout, type=list[Sheet])
    except InputError:
        raise
    except subprocess.TimeoutExpired:
        raise InputError(
            msg(
                "The workbook was not open after {seconds} s. Copy only the table to a new file, "
                "or save it as .csv.",
                seconds=MAX_SECONDS,
            )
        ) from None
    except DAMAGE:
        raise _not_a_table() from None
    if not sheets:
        raise _not_a_table()
    return [_tidied(sheet) for sheet in sheets]


def _tidied(sheet: Sheet) -> Sheet:
    rows: dict[int, tuple[str, ...]] = {}
    for number, cells in sheet.rows.items():
        _keep(rows, number, list(cells))
    return replace(sheet, name=tidy(sheet.name), rows=rows)


def _keep(rows: dict[int, tuple[str, ...]], number: int, cells: list[str]) -> None:
    """Add a row's tidied cells to `rows` unless it is empty, and enforce the limits of size."""
    while cells and not tidy(cells[-1]):
        cells.pop()
    if len(cells) > MAX_COLUMNS or any(len(cell) > MAX_CELL for cell in cells):
        raise InputError(_why("large row", number))
    if cells:
        rows[number] = tuple(tidy(cell.strip().replace("\n", ", ")) for cell in cells)
    if len(rows) > MAX_ROWS:
        raise too_many_rows()


def too_many_rows() -> InputError:
    return InputError(_why("many rows"))


def _why(fault: Fault, row: int = 0) -> Message:
    """Return the cause and the cure of a sheet's fault."""
    return {
        "large row": msg(
            "Row {row} has over {columns} columns or a cell of over {letters} characters. "
            "Keep only the columns that Boleia needs.",
            row=row,
            columns=MAX_COLUMNS,
            letters=MAX_CELL,
        ),
        "many rows": msg("The file has more than {most:0} rows. Split it by month.", most=MAX_ROWS),
        "many cells": msg(
            "It spans more than {most:0} cells. Delete any stray cell far from the table, or copy "
            "the table to a new file.",
            most=MAX_CELLS,
        ),
        "damage": msg(
            "It is damaged. Open the file in Excel and save it again, or export it again."
        ),
        "no cells": msg("It is a chart or a macro. Choose the sheet that has the table."),
        "result": msg(
            "It is a result that Boleia wrote. Use the original file, from which it was planned."
        ),
    }[fault]


def _open_quote(row: int) -> InputError:
    return InputError(
        msg('Row {row} opens a quotation mark (") and does not close it. Remove it.', row=row)
    )


class _UnreadableError(InputError):
    """The error for a file that cannot be read as a table, as opposed to one that is too large."""


def _not_a_table() -> InputError:
    return _UnreadableError(
        msg(
            "This file is damaged, protected by a password, or not a spreadsheet. Save it again "
            "as .xlsx or .csv."
        )
    )
