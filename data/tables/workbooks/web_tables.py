"""A web page's tables, and their laying out one under another in a grid.

A table inside a cell is that cell's text, unless the table around it only arranges the page.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from .grid import TICKED, UNTICKED, Grid, of_runs
from .web_controls import Picture

_WIDEST = 1000
_SAYS_SOMETHING = re.compile(f"[\\w{TICKED}{UNTICKED}]")


@dataclass
class Cell:
    """A cell's content: pieces of text with whether each is struck through, pictures and tables."""

    content: list["Piece"] = field(default_factory=list)
    down: int = 1
    across: int = 1
    is_a_heading: bool = False

    @property
    def is_filled(self) -> bool:
        return any(not isinstance(e, Picture) and e[0].strip() for e in _flat(self.content))


@dataclass
class Row:
    """A row's cells, and whatever stood in its table between it and the row above."""

    before: list["Piece"]
    hidden: bool
    cells: list[Cell] = field(default_factory=list)


@dataclass
class Table:
    rows: list[Row] = field(default_factory=list)


_Flat = tuple[str, bool] | Picture
Piece = _Flat | Table


class Layout:
    """A writer of a page's content into a grid, with the text between its tables as titles."""

    def __init__(self, grid: Grid) -> None:
        self.grid, self._row = grid, 0
        self._titles: list[tuple[str, bool]] = []

    def add(self, content: list[Piece]) -> None:
        for piece in content:
            if isinstance(piece, Table):
                self._add_table(piece)
            elif not isinstance(piece, Picture):
                self._titles.append(piece)

    def _add_table(self, table: Table) -> None:
        reach: dict[int, int] = {}  # for each column, the last row that a cell from above covers
        widths = _widths(table) if _tables_in(table) else []
        for row in table.rows:
            self.add(row.before)
            cuts = [_cut(cell, row, widths) for cell in row.cells] if widths else []
            if not any(rest for _, rest in cuts):
                self._add_row(row, row.cells, reach)
            elif sum(each.is_filled for each in row.cells) > 1:
                self._add_row(row, [cell for cell, _ in cuts], reach)
                self.add([piece for _, rest in cuts for piece in rest])
            else:
                self.add([piece for cell in row.cells for piece in cell.content])

    def _add_row(self, row: Row, cells: list[Cell], reach: dict[int, int]) -> None:
        """Add a table's row, first giving any text before it rows of its own."""
        for title in of_runs(self._titles).splitlines():
            if title.strip():
                self._row += 1
                self.grid.put(self._row, 0, title)
        self._row, self._titles, column = self._row + 1, [], 0
        if row.hidden:
            self.grid.hidden_rows.add(self._row)
        for cell in cells:
            while reach.get(column, 0) >= self._row:
                column += 1
            across = min(cell.across, _WIDEST)
            self.grid.merge(self._row, column, cell.down - 1, across - 1)
            if cell.down > 1:
                reach |= dict.fromkeys(range(column, column + across), self._row + cell.down - 1)
            self._put(column, list(_flat(cell.content)))
            column += across

    def _put(self, column: int, pieces: list[_Flat]) -> None:
        """Put a cell's text in the row, or else what its pictures stand for."""
        text = of_runs([each for each in pieces if not isinstance(each, Picture)]).strip()
        if pictures := " ".join(dict.fromkeys(e.text for e in pieces if isinstance(e, Picture))):
            if _SAYS_SOMETHING.search(text):
                self.grid.pictures.setdefault(self._row, []).append(pictures)
            else:
                text = pictures
        self.grid.put(self._row, column, re.sub(r"\s*\n\s*", "\n", text) if "\n" in text else text)


def _cut(cell: Cell, row: Row, widths: list[int]) -> tuple[Cell, list[Piece]]:
    """Split a cell before the first table that stands apart: its own part, and the rest."""
    for at, piece in enumerate(cell.content):
        if isinstance(piece, Table) and _stands_apart(piece, row, widths):
            return Cell(cell.content[:at], across=cell.across), cell.content[at:]
    return cell, []


def _stands_apart(inner: Table, row: Row, widths: list[int]) -> bool:
    """Whether a table in a row's cell has rows of its own, and is not that cell's text.

    `widths` count the filled cells in each row of the table around it.
    """
    own, filled = _widths(inner), sum(each.is_filled for each in row.cells)
    is_alone, is_tall = filled < 2, sum(each > 1 for each in own) > 1
    if sum(each > 1 for each in widths) < 2:  # there is not even a header and a row around it
        if is_alone or is_tall or filled == 2 < len(own):
            return True
    texts = [each[0].strip() for each in _flat([inner]) if not isinstance(each, Picture)]
    is_of_boxes = not is_alone and 2 * sum(each in (TICKED, UNTICKED) for each in texts) >= sum(own)
    if is_of_boxes or (not is_tall and "".join(texts).strip(".…").isdigit()):  # or of page numbers
        return False
    is_headed = any(sum(each.is_a_heading for each in e.cells) > 1 for e in inner.rows[:1])
    is_wide = max(own, default=0) >= (max(widths) if is_alone else len(row.cells))
    return (
        sum(own) > sum(widths)
        or (is_tall and (is_wide or is_alone or is_headed))
        or (is_alone and is_wide)
        or any(_stands_apart(each, row, widths) for each in _tables_in(inner))
    )


def _tables_in(table: Table) -> list[Table]:
    content = (piece for row in table.rows for cell in row.cells for piece in cell.content)
    return [each for each in content if isinstance(each, Table)]


def _widths(table: Table) -> list[int]:
    return [sum(each.is_filled for each in row.cells) for row in table.rows]


def _flat(content: list[Piece]) -> Iterator[_Flat]:
    """Yield content with each table as text: a line for each row, a space between its cells."""
    for piece in content:
        if not isinstance(piece, Table):
            yield piece
            continue
        for row in (each for each in piece.rows if not each.hidden):
            yield "\n", False
            for inside in (row.before, *(cell.content for cell in row.cells)):
                yield from _flat(inside)
                yield " ", False
        yield "\n", False
