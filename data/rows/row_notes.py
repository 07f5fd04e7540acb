"""Notes that list rows, collected as the rows are read."""

from collections.abc import Collection, Iterable
from datetime import date

from data.tables.table import Table
from solver.model.messages import Message, msg

MOST_DAYS_LISTED = 6


class RowNotes:
    """The rows, and any days, to which each note applies."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._noted: dict[str, tuple[Message, set[int], set[date]]] = {}  # by template

    def add(self, note: Message, row: int, days: Iterable[date] = ()) -> None:
        if note.template not in self._noted:
            self._noted[note.template] = note, set(), set()
        _, rows, noted_days = self._noted[note.template]
        rows.add(row)
        noted_days.update(days)

    def messages(self) -> list[Message]:
        """Return each note with its `count`, `rows` and `days` filled in."""
        found = []
        for note, rows, days in self._noted.values():
            listed = {"days": some_days(days)} if days else {}
            found.append(self._table.about_rows(note.with_values(**listed), sorted(rows)))
        return found


def some_days(days: Collection[date]) -> Message | str:
    """List a few days, or say of many how many they are and which are the first and the last."""
    if len(days) <= MOST_DAYS_LISTED:
        return ", ".join(f"{day:%d/%m/%Y}" for day in sorted(days))
    return msg(
        "{count:0} days between {first:date} and {last:date}",
        count=len(days),
        first=min(days).isoformat(),
        last=max(days).isoformat(),
    )
