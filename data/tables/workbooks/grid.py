"""One sheet's text, and how it is laid out."""

from bisect import bisect_right
from dataclasses import dataclass, field

MAX_CELLS, TOO_MANY_CELLS = 12_000_000, 3  # the second is the program's exit code
LAST_COLUMN = 16_384
UNSAVED = "#="
"""The prefix of the text of a formula that has no saved value."""

STRIKE = "\u0336"
"""The character that follows each letter of struck-through text, and draws the line through it."""


class TooManyCellsError(Exception):
    """The error for a sheet of over MAX_CELLS, which repeats and gaps can make of a small file."""


def column_at(letters: str) -> int:
    """Convert a column's letters to its position: A is 0, and AA is 26."""
    number = 0
    for letter in letters.upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1


def struck(text: str) -> str:
    """Return text with each of its letters marked as struck through."""
    return "".join(letter if letter.isspace() else letter + STRIKE for letter in text)


def of_runs(runs: list[tuple[str, bool]]) -> str:
    """Join the pieces of a cell's text, each given with whether it is struck through.

    Struck pieces beside text that stands are corrections, and are dropped. If nothing stands, the
    whole text is returned, marked as struck.
    """
    standing = "".join(text for text, is_struck in runs if not is_struck)
    return standing if standing.strip() else struck("".join(text for text, _ in runs))


@dataclass
class Grid:
    """One sheet's text as a reader fills it in, with what is hidden and merged.

    Rows count from 1, as a spreadsheet shows them, and columns from 0.
    """

    name: str
    hidden: bool = False
    rows: dict[int, list[str]] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    merges: list[tuple[int, int, int, int]] = field(default_factory=list)  # top left, bottom right
    _size: int = 0

    def put(self, row: int, column: int, text: str) -> None:
        if not text or text.isspace():
            return
        cells = self.rows.setdefault(row, [])
        if (lacking := column + 1 - len(cells)) > 0:
            self._size += lacking
            if self._size > MAX_CELLS:
                raise TooManyCellsError
            cells += [""] * lacking
        cells[column] = text

    def merge(self, row: int, column: int, down: int, across: int) -> None:
        """Merge a cell with `down` more rows and `across` more columns, unless both are 0."""
        if down or across:
            self.merges.append((row, column, row + down, column + across))

    def as_seen(self) -> dict[str, object]:
        """Return the fields of a `Sheet`, ready for JSON.

        A merged cell's text is in its first column on each of its rows, and `spans` give its width.
        """
        numbers = sorted(self.rows)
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
        }
