"""One sheet's text, and how it is laid out."""

from bisect import bisect_right
from dataclasses import dataclass, field

MAX_CELLS, TOO_MANY_CELLS = 12_000_000, 3  # the second is the program's exit code
LAST_COLUMN = 16_384
UNSAVED = "#="
"""Begins the text of a formula that has no saved value."""

STRIKE = "\u0336"
"""Follows each letter of a cell that is struck through, which is also how it is drawn."""


class TooManyCellsError(Exception):
    """Repeats and gaps make a small file a huge sheet."""


def struck(text: str) -> str:
    return "".join(letter if letter.isspace() else letter + STRIKE for letter in text)


def of_runs(runs: list[tuple[str, bool]]) -> str:
    """Text whose parts may be struck through. Beside what stands, those are corrections."""
    standing = "".join(text for text, is_struck in runs if not is_struck)
    return standing if standing.strip() else struck("".join(text for text, _ in runs))


@dataclass
class Grid:
    """Rows count from 1, as a spreadsheet shows them, and columns from 0."""

    name: str
    hidden: bool = False
    rows: dict[int, list[str]] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    merges: list[tuple[int, int, int, int]] = field(default_factory=list)  # first and last cell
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
        """A cell with so many more below it and to its right, if any."""
        if down or across:
            self.merges.append((row, column, row + down, column + across))

    def as_seen(self) -> dict[str, object]:
        """A merged cell's text is in its first column on each row, and `spans` give its width."""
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
