"""The dating of rows by the title above them, or by their sheet's name."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta

from data.rows import dates
from data.rows.day_titles import read_sheet_name
from data.rows.row_notes import some_days
from data.tables.blocks import Block
from data.tables.table import Table, changed_row
from data.tables.titles import Title
from solver.model.errors import InputError
from solver.model.messages import Message, msg

_WEEKDAYS = "seg ter qua qui sex sáb dom".split()


def has_own_days(table: Table) -> bool:
    """Whether any row gives its own date or weekdays."""
    return (
        any(table.column("date"))
        or any(table.column("weekdays"))
        or any(dates.find_date(each) for each in set(table.column("time")))
    )


def dated(sheets: Sequence[Sequence[Block]]) -> list[list[Table]]:
    """Turn each sheet's blocks into tables, whose rows have the day of their title or sheet.

    Where one sheet or title of several is a day, so must the others be.
    """
    names = [read_sheet_name(blocks[0].table.sheet) for blocks in sheets]
    calendar = _Calendar(sheets, names)
    tables = [
        [calendar.with_day(block, name, alone=len(blocks) == 1) for block in blocks]
        for blocks, name in zip(sheets, names, strict=True)
    ]
    if days := calendar.whole_dates:
        note = msg("The titles or the sheets' names put the rows on {days}.", days=some_days(days))
        tables[0][0] = replace(tables[0][0], notes=(note, *tables[0][0].notes))
    return tables


class _Calendar:
    """A reader of the days that a file's titles name, in their order.

    A title with no whole date, such as “Terça”, names the first such day from the title before it.
    """

    def __init__(self, sheets: Sequence[Sequence[Block]], names: Sequence[Title | None]) -> None:
        blocks = [block for each in sheets for block in each]
        titles = [*filter(None, names), *(title for each in blocks for title in each.titles)]
        known = [day for each in titles if (day := each.whole or each.begins)]
        first = min(known or _first_dates(blocks), default=dates.next_monday())
        self._weeks, self._months = first - timedelta(first.weekday()), first.replace(day=1)
        self._is_one_day, self.whole_dates = len(blocks) == 1, set[date]()

    def with_day(self, block: Block, name: Title | None, *, alone: bool) -> Table:
        """Return a block's table, with the day of its titles or sheet in the rows that lack one.

        `name` is what the sheet's name says, and `alone` whether the sheet has no other block.
        """
        table, titles = block.table, [each for each in block.titles if each.names_a_day]
        # A sheet named “2” can be the second of anything, so it gives way to a title.
        if name and name.names_a_day and (not titles or (alone and not name.text.isdigit())):
            titles.append(name)
        has_gaps = not alone and "date" in table.columns and not all(table.column("date"))
        if not titles or (has_own_days(table) and not has_gaps):
            return table
        if self._is_one_day and not any(each.whole for each in titles):
            return table
        if len(titles) == 1 and len(titles[0].weekdays) > 1:
            days = ", ".join(_WEEKDAYS[each] for each in sorted(titles[0].weekdays))
            return _filled(table, "weekdays", "Dias da semana", days)
        day, notes = self._day(titles, block)
        table = replace(table, notes=(*table.notes, *notes))
        return _filled(table, "date", "Data", f"{day:%d/%m/%Y}" if day else "?")

    def _day(self, titles: list[Title], block: Block) -> tuple[date | None, list[Message]]:
        """Return the day that the titles name, or None if they disagree, with any notes."""
        surest = max(titles, key=lambda each: (bool(each.whole), each.month, each.day))
        begins = next((each.begins for each in block.titles if each.begins), None)
        start = self._months if surest.day else self._weeks
        day = surest.first_from(begins - timedelta(begins.weekday()) if begins else start)
        text = " / ".join(each.text[:60] for each in titles)
        if day is None or not all(each.fits(day) for each in titles):
            return None, [msg("“{text}” names two different days. Correct one of them.", text=text)]
        self._weeks, self._months = day, day.replace(day=1)
        if surest.whole:
            self.whole_dates.add(day)
            return day, []
        note = msg(
            "“{text}” is no whole date, so its rows are taken to be for {day:date}.",
            text=text,
            day=str(day),
        )
        return day, [note]


def _first_dates(blocks: Sequence[Block]) -> list[date]:
    """Return the date in each block's first row, where it can be read."""
    found = []
    for text in (each for block in blocks for each in block.table.column("date")[:1]):
        try:
            found.append(dates.day(text))
        except InputError:
            continue  # its row will be refused
    return found


def _filled(table: Table, field: str, title: str, text: str) -> Table:
    """Put a text in each empty cell of a field's column, adding the column if there is none."""
    if field in table.columns:
        rows = {
            row: changed_row(cells, {table.columns[field]: table.cell(row, field) or text})
            for row, cells in table.rows.items()
        }
        return replace(table, rows=rows)
    return table.with_first_column(title, text).with_column(0, field)
