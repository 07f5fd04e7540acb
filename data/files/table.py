"""Find the table in a file: the right sheet, its header and its rows."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from data.files.columns import Vocabulary, header_key, match_columns
from data.files.sheets import Sheet, read_sheets
from data.text import words
from solver.model.errors import InputError
from solver.model.messages import Message, msg

HEADER_WITHIN = 30
_TOTAL = re.compile(r"(sub ?|grand )?(total|totais|totals|soma|sum)\b")
_STREET = re.compile(
    r"\b(rua|r|av|avenida|largo|lg|travessa|tv|praca|bairro|monte|estrada|\d{4} \d{3})\b"
)


@dataclass(frozen=True)
class Table:
    """Text cells by row number. `columns` says which column holds each field."""

    sheet: str
    header: tuple[str, ...]
    rows: dict[int, tuple[str, ...]]
    columns: dict[str, int]
    notes: tuple[Message, ...] = ()

    def cell(self, row: int, field: str) -> str:
        cells, column = self.rows[row], self.columns.get(field)
        return cells[column] if column is not None and column < len(cells) else ""

    def with_cells(self, row: int, changed: Mapping[int, str]) -> "Table":
        """A row with some cells changed, or a new row."""
        merged = dict(enumerate(self.rows.get(row, ()))) | dict(changed)
        width = max((column + 1 for column, text in merged.items() if text), default=0)
        return replace(
            self, rows={**self.rows, row: tuple(merged.get(at, "") for at in range(width))}
        )

    @property
    def unused(self) -> list[str]:
        """Headers of the columns that hold something and are not read."""
        return [
            name or f"#{column + 1}"
            for column, name in enumerate(self.header)
            if column not in self.columns.values()
            and any(column < len(cells) and cells[column] for cells in self.rows.values())
        ]


def read_tables(content: bytes, vocabulary: Vocabulary) -> list[Table]:
    """A table for each sheet that has rows, the likeliest first."""
    sheets = [sheet for sheet in read_sheets(content) if sheet.rows]
    if not sheets:
        raise InputError(msg("The file is empty. Fill in a row for each patient or facility."))
    tables = sorted((_table(sheet, vocabulary) for sheet in sheets), key=_likelihood, reverse=True)
    return tables[:1] if sheets[0].separator else tables


def choose_table(tables: list[Table], sheet: str | None) -> Table:
    """The named sheet, or the only one that fits. Guessing between two would drop patients."""
    best = tables[0]
    rivals = [each for each in tables if each.rows and each.columns.keys() >= best.columns.keys()]
    if sheet is None and (len(rivals) < 2 or not best.columns):
        return best
    for table in tables:
        if table.sheet == sheet:
            return table
    raise InputError(
        msg(
            "Say which sheet to read (--sheet on the command line), or join them in one: {sheets}.",
            sheets=", ".join(each.sheet for each in (rivals if sheet is None else tables)),
        )
    )


def _likelihood(table: Table) -> tuple[bool, int, int, int]:
    return bool(table.rows), len(table.columns), len(table.header), len(table.rows)


def _table(sheet: Sheet, vocabulary: Vocabulary) -> Table:
    top = list(sheet.rows)[:HEADER_WITHIN]
    matches = {number: match_columns(sheet.rows[number], vocabulary) for number in top}
    number = max(top, key=lambda each: len(matches[each]))
    if not matches[number]:
        return _without_header(sheet)
    header, columns = sheet.rows[number], matches[number]
    rows = {each: cells for each, cells in sheet.rows.items() if each > number}
    if len(header) == 1 and sheet.separator:  # a list of addresses whose commas were not quoted
        rows = {each: (", ".join(cells),) for each, cells in rows.items()}
    table = Table(sheet.name, header, rows, columns)
    passed_over = set(_furniture(table))
    notes = [
        msg(
            "Row {row} was passed over as a total, a note or a repeated header: “{text}”.",
            row=row,
            text=" ".join(filter(None, rows[row]))[:60],
        )
        for row in sorted(passed_over)
    ]
    kept = {each: cells for each, cells in rows.items() if each not in passed_over}
    return replace(table, rows=kept, notes=tuple(notes))


def _without_header(sheet: Sheet) -> Table:
    lines = {number: ", ".join(filter(None, cells)) for number, cells in sheet.rows.items()}
    like_addresses = sum(bool(_STREET.search(words(line))) for line in lines.values())
    has_times = any(re.search(r"\b\d{1,2}[:h]\d\d\b", line) for line in lines.values())
    if like_addresses >= len(lines) / 2 and not has_times:
        note = msg("The file has no header, so each row was read as one address.")
        rows: dict[int, tuple[str, ...]] = {number: (line,) for number, line in lines.items()}
        return Table(sheet.name, ("Morada",), rows, {"address": 0}, (note,))
    first, *rest = sheet.rows
    width = max(map(len, sheet.rows.values()))
    header = (*sheet.rows[first], *[""] * width)[:width]
    return Table(sheet.name, header, {number: sheet.rows[number] for number in rest}, {})


def _furniture(table: Table) -> Iterator[int]:
    """Rows that are not data. A row that could be a patient is never among them."""
    keys = [header_key(each) for each in table.header]
    for number, cells in table.rows.items():
        filled = [cell for cell in cells if cell]
        repeats_header = header_key(cells[0]) == keys[0] and list(map(header_key, cells)) == keys
        only_figures = not any(re.search(r"[^\W\d]{2}|:\d\d", cell) for cell in filled[1:])
        is_total = (
            only_figures
            and _TOTAL.match(words(filled[0]))
            and not re.search(r"\d{4}-\d{3}", filled[0])
        )
        is_rule = not any(map(words, filled))
        is_comment = len(filled) == 1 < len(keys) and filled[0].startswith("# ")
        if repeats_header or is_total or is_rule or is_comment:
            yield number
