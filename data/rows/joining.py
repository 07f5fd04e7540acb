"""The joining of several tables into one, column by column."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from data.rows.clocks import unit_of
from data.rows.dates import find_date
from data.rows.values import number
from data.tables.header_names import header_key
from data.tables.table import ROWS_A_SHEET, Table, changed_row


def of_sheets(tables: Sequence[Table]) -> Table:
    """Join the tables of several sheets, numbering the rows so that each tells its sheet."""
    numbered = [
        replace(
            table,
            rows={at * ROWS_A_SHEET + row: cells for row, cells in table.rows.items()},
            marked={at * ROWS_A_SHEET + row: mark for row, mark in table.marked.items()},
        )
        for at, table in enumerate(tables)
    ]
    return replace(joined(numbered), sheet="", sheets=tuple(each.sheet for each in tables))


def joined(tables: Sequence[Table]) -> Table:
    """Join tables into one, matching their columns by field, or else by name.

    No two of the tables may share a row number.
    """
    if len(tables) == 1:
        return tables[0]
    if len({unit_of(each.title("duration_min")) for each in tables}) > 1:
        tables = list(map(_with_units_in_cells, tables))
    if any("time" in each.columns for each in tables):
        tables = list(map(_with_time_apart, tables))
    titles: dict[tuple[str, int], str] = {}
    for table in tables:
        titles |= {k: v for k, v in zip(_keys(table), table.header, strict=True) if k not in titles}
    position, rows = {key: at for at, key in enumerate(titles)}, {}
    for table in tables:
        moved = [position[key] for key in _keys(table)]
        is_in_place = moved == list(range(len(titles)))
        moved += range(len(titles), len(titles) + max(map(len, table.rows.values()), default=0))
        for row, cells in table.rows.items():
            rows[row] = (
                cells if is_in_place else changed_row((), dict(zip(moved, cells, strict=False)))
            )
    return replace(
        tables[0],
        header=_told_apart(titles, tables),
        rows=dict(sorted(rows.items())),
        columns={name: at for (name, nth), at in position.items() if not nth},
        notes=tuple(note for each in tables for note in each.notes),
        marked={row: mark for each in tables for row, mark in each.marked.items()},
    )


def _keys(table: Table) -> list[tuple[str, int]]:
    """Return the key by which each column is matched with those of other tables.

    It is (field, 0) for a column that is read, and (name, n) for the nth unread one of that name.
    """
    fields, seen, keys = {at: field for field, at in table.columns.items()}, Counter[str](), []
    for at, name in enumerate(map(header_key, table.header)):
        seen[name] += at not in fields
        keys.append((fields[at], 0) if at in fields else (name, seen[name]))
    return keys


def _told_apart(titles: dict[tuple[str, int], str], tables: Sequence[Table]) -> tuple[str, ...]:
    """Return the joined header, numbering each unread column that only seems to repeat a read one.

    One table can leave a “Data” unread where another reads its own. That is no duplicate.
    """
    read = {header_key(title) for (_, nth), title in titles.items() if not nth}
    for table in tables:
        own = {header_key(table.header[at]) for at in table.columns.values()}
        read -= {name for name, nth in _keys(table) if nth and name in own}
    return tuple(
        f"#{at} {title}" if nth and name in read else title
        for at, ((name, nth), title) in enumerate(titles.items(), 1)
    )


def _with_time_apart(table: Table) -> Table:
    """Copy times in the column of dates to a column of their own, as the other tables have."""
    dated = (find_date(each) for each in set(table.column("date")))
    if "time" in table.columns or not any(each and each.rest.strip("0: ") for each in dated):
        return table
    wider = table.with_first_column("Hora", "").with_column(0, "time")
    return replace(wider, rows={r: (table.cell(r, "date"), *e) for r, e in table.rows.items()})


def _with_units_in_cells(table: Table) -> Table:
    """Move the unit of durations from the header to the cells, for tables whose units differ."""
    if not (unit := unit_of(table.title("duration_min"))):
        return table
    at, rows = table.columns["duration_min"], dict(table.rows)
    for row, text in zip(table.rows, table.column("duration_min"), strict=True):
        if number(text) is not None:
            rows[row] = changed_row(rows[row], {at: f"{text} {'h' if unit == 'hours' else 'min'}"})
    return replace(
        table, header=(*table.header[:at], "Duração", *table.header[at + 1 :]), rows=rows
    )
