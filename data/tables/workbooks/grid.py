"""One sheet's text, and how it is laid out."""

from bisect import bisect_right
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Literal

MAX_ROWS, MAX_COLUMNS, MAX_CELL, MAX_CELLS = 200_000, 200, 2000, 12_000_000
SAMPLE_ROWS = 100
LAST_COLUMN = 16_384

Fault = Literal["", "large row", "many rows", "many cells", "damage", "no cells", "result"]
"""Why a sheet cannot be read. A chart or a macro has "no cells", and a "result" is Boleia's."""

UNSAVED = "#="
"""The prefix of the text of a formula that has no saved value."""

STRIKE = "\u0336"
"""The character that follows each letter of struck-through text, and draws the line through it."""

PICTURE = "▣"
"""The prefix of the name of a picture that stands in a cell and does not say what it means."""

TICKED, UNTICKED = "☑", "☐"


class _SampledError(Exception):
    """The end of the reading of a sheet that is over a limit, once its sample is whole."""


def struck(text: str) -> str:
    """Return text with each of its letters marked as struck through."""
    return "".join(letter if letter.isspace() else letter + STRIKE for letter in text)


def of_runs(runs: list[tuple[str, bool]]) -> str:
    """Join the pieces of a cell's text, each given with whether it is struck through.

    Struck pieces beside text that stands are corrections, and are dropped. If nothing stands, the
    whole text is returned, marked as struck.
    """
    if len(runs) == 1 and not runs[0][1]:  # the usual cell
        return runs[0][0]
    standing = "".join(text for text, is_struck in runs if not is_struck)
    return standing if standing.strip() else struck("".join(text for text, _ in runs))


@dataclass(eq=False)
class Grid:
    """One sheet's text as a reader fills it in, with what is hidden and merged.

    Rows count from 1, as a spreadsheet shows them, and columns from 0. Of a sheet with a `fault`,
    only the first rows are kept: enough to tell whether it is the one that is wanted.
    """

    name: str
    hidden: bool = False
    rows: dict[int, list[str]] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    merges: list[tuple[int, int, int, int]] = field(default_factory=list)  # top left, bottom right
    pictures: dict[int, list[str]] = field(default_factory=dict)
    fault: Fault = ""
    fault_row: int = 0
    floating_ticks: int = 0
    _height: int = 0
    _width: int = 0

    @contextmanager
    def filling(self) -> Iterator[None]:
        """Keep whatever goes wrong while this sheet is read from stopping the others."""
        try:
            yield
        except Exception:  # damaged bytes can make a reader raise anything
            self.fault = self.fault or "damage"

    def put(self, row: int, column: int, text: str) -> None:
        if not text or text.isspace():
            return
        if row > self._height or column >= self._width:
            self.reach(row, column)
        if column >= MAX_COLUMNS or len(text) > MAX_CELL:
            self._exceed("large row", row)
            column, text = min(column, MAX_COLUMNS - 1), text[:MAX_CELL]
        if (cells := self.rows.get(row)) is None:
            if len(self.rows) >= MAX_ROWS:
                self._exceed("many rows", row)
            if self.fault and len(self.rows) >= SAMPLE_ROWS:
                raise _SampledError
            cells = self.rows[row] = []
        cells += [""] * (column + 1 - len(cells))
        cells[column] = text

    def reach(self, row: int, column: int) -> None:
        """Count a cell in the sheet's span, which repeats and gaps can make huge."""
        self._height, self._width = max(self._height, row), max(self._width, column + 1)
        if self._height * self._width > MAX_CELLS:
            self._exceed("many cells", row)

    def _exceed(self, limit: Fault, row: int) -> None:
        if not self.fault:
            self.fault, self.fault_row = limit, row

    def merge(self, row: int, column: int, down: int, across: int) -> None:
        """Merge a cell with `down` more rows and `across` more columns, unless both are 0."""
        if down or across:
            self.merges.append((row, column, row + down, column + across))

    def as_seen(self) -> dict[str, object]:
        """Return the fields of a `Sheet`, ready for JSON.

        A merged cell's text is in its first column on each of its rows, and `spans` give its width.
        """
        numbers = sorted(self.rows)[: SAMPLE_ROWS if self.fault else None]
        spans: dict[int, list[tuple[int, int]]] = {}
        for top, left, bottom, right in self.merges:
            if not (text := "".join(self.rows.get(top, [])[left : left + 1])):
                continue
            for row in numbers[bisect_right(numbers, top - 1) : bisect_right(numbers, bottom)]:
                self.put(row, left, text)
                if right > left:
                    covered = slice(left + 1, right + 1)
                    self.rows[row][covered] = [""] * len(self.rows[row][covered])
                    spans.setdefault(row, []).append((left, right))
        return {
            "name": self.name,
            "hidden": self.hidden,
            "rows": {row: self.rows[row] for row in numbers},
            "hidden_rows": sorted(self.hidden_rows.intersection(numbers)),
            "hidden_columns": sorted(self.hidden_columns),
            "spans": spans,
            "pictures": self.pictures,
            "fault": self.fault,
            "fault_row": self.fault_row,
            "floating_ticks": self.floating_ticks,
        }
