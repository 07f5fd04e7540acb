"""Cells that stand for something other than their text, such as dittos, errors and pictures."""

import re
from dataclasses import replace

from data.tables.boxes import with_boxes_read
from data.tables.sheets import Sheet
from data.tables.table import Mark, Table
from data.tables.workbooks.grid import PICTURE, STRIKE, UNSAVED
from data.text import tidy
from solver.model.messages import Message, msg

_DITTO = re.compile(
    r"[-–—\s(]*(?:[\"“”„″〃»«'’‘´]\s*){1,4}[-–—\s)]*|,,|//|\|\||=|"
    r"\(?(?:idem(?: idem| aspas)?|id\.|ib\.|ibid|ibidem|ditto|(?:o )?mesmo|(?:a )?mesma|"
    r"igual(?: ao (?:anterior|de cima))?|(?:same as|as) above|same)\.?\)?",
    re.IGNORECASE,
)
# In the languages that a Portuguese unit's Excel or LibreOffice may speak.
_ERROR = re.compile(
    r"#[¡¿]?(?:N/[AD]|[A-ZÀ-Ú/_. 0]{3,20}[!?]|GETTING_DATA|ERROR?)|#{2,}|Err(?:or?)?: ?\d{3}",
    re.IGNORECASE,
)
_FORMULA = re.compile(r"=\s*(?:\$?[A-Za-z]{1,3}\$?\d|[\w.]+[(!]|'[^']*'!)")


def is_ditto(text: str) -> bool:
    """Whether a cell means “the same as above”, as a quotation mark or “idem” does."""
    return bool(_DITTO.fullmatch(text))


def fault_in(text: str) -> Message | None:
    """Return why a cell has no value that can be trusted, or None if it has one."""
    if STRIKE in text:
        return msg("It is struck through, and its row is not. Delete it, or strike the whole row.")
    if text.startswith(UNSAVED) or _FORMULA.match(text):
        return msg(
            "It is a formula with no saved value, or only a 0 in its place. Open the file in "
            "Excel and save it again, or type the value."
        )
    if PICTURE in text:
        return msg("It is a picture that does not say what it means. Type the value in its place.")
    if _ERROR.fullmatch(text):
        return msg("It is a spreadsheet's error. Mend the formula, or type the value.")
    if is_ditto(text):
        return msg("The cell above it is empty, hidden or missing. Write the value out.")
    return None


def unstruck(text: str) -> str:
    """Return text without the marks that strike it through."""
    return tidy(text.replace(STRIKE, "")) if STRIKE in text else text


def with_marks_read(table: Table, sheet: Sheet) -> Table:
    """Return the table with its hidden and struck rows marked, and its dittos and boxes read."""
    marked: dict[int, Mark] = {}
    rows: dict[int, tuple[str, ...]] = {}
    dittos = set(filter(is_ditto, {cell for cells in table.rows.values() for cell in cells}))
    above: tuple[str, ...] = ()
    seen_above: tuple[str, ...] = ()
    for row, written in table.rows.items():
        cells, hidden = written, row in sheet.hidden_rows
        if STRIKE in "".join(cells) and _is_struck_out(table, row):
            marked[row], cells = "struck", tuple(map(unstruck, cells))
        cells = with_boxes_read(table, cells)
        if hidden:
            marked[row] = "hidden"
        if not dittos.isdisjoint(cells) or row in marked:
            cells = _written_out(cells, above, above if hidden else seen_above)
        rows[row] = above = cells
        seen_above = seen_above if hidden else cells
    return replace(table, rows=rows, marked=marked, hidden_sheet=sheet.hidden)


def _is_struck_out(table: Table, row: int) -> bool:
    """Whether a row is withdrawn by striking through who it is, or most of its cells."""
    who = [table.cell(row, each) for each in ("id", "name")]
    who = who if any(who) else [table.cell(row, "address")]
    filled = [STRIKE in cell for cell in table.rows[row] if cell]
    return any(STRIKE in each for each in who) or 2 * sum(filled) > len(filled)


def _written_out(
    cells: tuple[str, ...], above: tuple[str, ...], seen_above: tuple[str, ...]
) -> tuple[str, ...]:
    """Replace each ditto in a row with the cell above it.

    Under a hidden row a ditto could mean that row (`above`) or the last one on show (`seen_above`),
    so it stays unless the two agree.
    """

    def repeated(at: int) -> str:
        return "".join(above[at : at + 1]) if above[at : at + 1] == seen_above[at : at + 1] else ""

    return tuple((repeated(at) if is_ditto(cell) else "") or cell for at, cell in enumerate(cells))
