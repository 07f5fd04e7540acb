"""A file's rows under one header."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

from solver.model.messages import Message

ROWS_A_SHEET = 10_000_000
MOST_ROWS_LISTED = 12

Mark = Literal["hidden", "struck"]


@dataclass(frozen=True)
class Table:
    """A file's rows under one header, as text cells by row number.

    `columns` says which column holds each field. Where several `sheets` were joined, each one's row
    numbers start ROWS_A_SHEET after those of the one before.

    `marked` rows were withdrawn by being hidden or struck through. The user has brought the
    `restored` rows back, and said that the `ignored` columns hold no need and no status.
    """

    sheet: str
    header: tuple[str, ...]
    rows: dict[int, tuple[str, ...]]
    columns: dict[str, int]
    notes: tuple[Message, ...] = ()
    sheets: tuple[str, ...] = ()
    marked: dict[int, Mark] = field(default_factory=dict)
    restored: frozenset[int] = frozenset()
    ignored: frozenset[int] = frozenset()
    hidden_sheet: bool = False

    def cell(self, row: int, field: str) -> str:
        cells, column = self.rows[row], self.columns.get(field)
        return cells[column] if column is not None and column < len(cells) else ""

    def column(self, field: str) -> list[str]:
        return [self.cell(row, field) for row in self.rows] if field in self.columns else []

    def title(self, field: str) -> str:
        """Return the header of a field's column, or "" if the field has no column."""
        return self.title_at(self.columns[field]) if field in self.columns else ""

    def title_at(self, column: int) -> str:
        """Return a column's header, or its number, such as `#3`, if the header is empty."""
        return self.header[column] or f"#{column + 1}"

    def row_name(self, row: int) -> str:
        """Return a row's name as the user finds it: `7`, or `7 [Terça]` among several sheets."""
        sheet, number = divmod(row, ROWS_A_SHEET)
        return f"{number} [{self.sheets[sheet]}]" if 0 <= sheet < len(self.sheets) else str(row)

    def about_rows(self, note: Message, rows: Sequence[int]) -> Message:
        """Fill in a note's `count` and `rows` from these row numbers."""
        return listing(note, list(map(self.row_name, rows)))

    def with_cells(self, row: int, changed: Mapping[int, str]) -> "Table":
        """Return a copy with some cells of a row changed. A row that is new is added."""
        return replace(self, rows={**self.rows, row: changed_row(self.rows.get(row, ()), changed)})

    def with_first_column(self, title: str, text: str) -> "Table":
        """Return a copy with a new first column, which has the same text in every row.

        It goes first so that a row with too many cells still has too many.
        """
        return replace(
            self,
            header=(title, *self.header),
            rows={row: (text, *cells) for row, cells in self.rows.items()},
            columns={field: at + 1 for field, at in self.columns.items()},
        )

    def with_column(self, column: int, field: str) -> "Table":
        """Return a copy in which a column is read as this field, or ignored if `field` is ""."""
        columns = {each: at for each, at in self.columns.items() if at != column}
        if field:
            return replace(self, columns=columns | {field: column}, ignored=self.ignored - {column})
        return replace(self, columns=columns, ignored=self.ignored | {column})

    @property
    def unused(self) -> list[int]:
        """The columns that hold something and are not read."""
        return [
            column
            for column in range(len(self.header))
            if column not in self.columns.values()
            and any(column < len(cells) and cells[column] for cells in self.rows.values())
        ]


def changed_row(cells: Sequence[str], changed: Mapping[int, str]) -> tuple[str, ...]:
    """Return a row with new texts in some columns, and no empty cells at its end."""
    merged = dict(enumerate(cells)) | dict(changed)
    width = max((column + 1 for column, text in merged.items() if text), default=0)
    return tuple(merged.get(at, "") for at in range(width))


def some_of(names: Sequence[str]) -> str:
    """Join the first few names with commas, ending in “…” if there are more."""
    return ", ".join(names[:MOST_ROWS_LISTED]) + "…" * (len(names) > MOST_ROWS_LISTED)


def listing(note: Message, rows: Sequence[str]) -> Message:
    """Fill in a note's `count` and `rows` from these rows' names."""
    return note.with_values(count=len(rows), rows=some_of(rows))
