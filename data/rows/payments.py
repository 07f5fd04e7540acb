"""The amounts paid and the km billed, in a request file that is also a ledger.

A cell that cannot be read gets a note, and does not keep its patient out of the plan.
"""

import re
from collections import Counter
from collections.abc import Iterable, Mapping

from data.rows.values import is_blank
from data.tables.marks import unstruck
from data.tables.table import Table
from data.text import fold
from solver.model.ledger import PaidPer
from solver.model.messages import Message, msg, plural

AMOUNT_FIELDS: dict[str, PaidPer | None] = {
    "patient_paid": "patient",
    "trip_paid": "trip",
    "paid": None,
}
LEDGER_FIELDS = frozenset({*AMOUNT_FIELDS, "billed_km"})
LARGEST = 100_000
AMOUNTS_OF_SERIES = plural(
    "Row {rows} has one amount for several days, which is not counted as paid. To compare it, "
    "give a row for each day.",
    "{count:0} rows ({rows}) have one amount for several days, which is not counted as paid. To "
    "compare them, give a row for each day.",
)
AMOUNTS_WITHDRAWN = plural(
    "Row {rows} is withdrawn but has an amount, which is not counted as paid. If a cancelled "
    "journey was billed, ask why.",
    "{count:0} withdrawn rows ({rows}) have an amount, which is not counted as paid. If a "
    "cancelled journey was billed, ask why.",
)
_EUROS, _KM = re.compile(r"€|\beur(os?)?\b|(?<=\d)eur(os?)?\b"), re.compile(r"kms?\.?$")
_DIGITS = re.compile(r"(\d{1,3}(?:([ .,'])\d{3})(?:\2\d{3})*|\d*)(?:(?!\2)[.,](\d*))?")


def amount_field(table: Table) -> str | None:
    """Return the field whose column says what was paid, or None if there is none."""
    return next((each for each in AMOUNT_FIELDS if any(table.column(each))), None)


class Amounts:
    """A table's `euros` and `km` by row. A row that has none, or none that is usable, has None.

    An empty amount is 0, as a trip's amount may stand on another of its rows.
    """

    def __init__(self, table: Table, field: str) -> None:
        self.table, self.field = table, field
        euros = {row: _bare(table.cell(row, field), _EUROS) for row in table.rows}
        self.euros = _numbers({row: text or "0" for row, text in euros.items()})
        km = {row: _bare(table.cell(row, "billed_km"), _KM) for row in table.rows}
        self.km = _numbers({row: text for row, text in km.items() if text})

    def notes(self, rows: Iterable[int]) -> list[Message]:
        """Return a note for each column that has unreadable cells in these rows."""
        found, rows = [], list(rows)
        for field, values, example in (
            (self.field, self.euros, msg("44.75")),
            ("billed_km", self.km, msg("83.5")),
        ):
            if bad := [row for row in rows if values.get(row, 0) is None]:
                note = plural(
                    "In row {rows}, “{column}” is “{text}”, which cannot be read. The row is "
                    "planned, but that cell is not compared. Write a number, such as {example}.",
                    "In {count:0} rows ({rows}), “{column}” cannot be read: one has “{text}”. "
                    "They are planned, but those cells are not compared. Write a number, such as "
                    "{example}.",
                    column=self.table.title(field),
                    text=unstruck(self.table.cell(bad[0], field))[:40],
                    example=example,
                )
                found.append(self.table.about_rows(note, bad))
        return found


def _bare(cell: str, unit: re.Pattern[str]) -> str:
    """Return a cell without its unit, with a credit's minus sign in front, or "" if it is blank."""
    text = re.sub(r"(?<=\d)€(?=\d\d$)", ",", cell.removeprefix('="').strip("\"'"))
    text = " ".join(unit.sub("", fold(text).replace("−", "-")).split())
    if is_blank(text):
        return ""
    credit = re.fullmatch(r"\((.+)\)|(.+)-", text)
    return f"-{credit[1] or credit[2]}" if credit else text


def _numbers(texts: Mapping[int, str]) -> dict[int, float | None]:
    """Read a column's numbers. Its other cells tell whether “1.250” has decimals or thousands."""
    distinct = set(texts.values())
    marks = Counter(m[1] for each in distinct if (m := re.search(r"([.,])(\d\d?|\d{4,})$", each)))
    thousands = {",": ".", ".": ","}[next(iter(marks))] if len(marks) == 1 else ""
    values = {each: _number(each, thousands) for each in distinct}
    return {row: values[text] for row, text in texts.items()}


def _number(text: str, thousands: str) -> float | None:
    digits = text.removeprefix("-").removeprefix("+").strip()
    if not (re.search(r"\d", digits) and (found := _DIGITS.fullmatch(digits))):
        return None
    whole, mark, decimals = found.groups()
    if mark in (".", ",") and mark != thousands and decimals is None and whole.count(mark) == 1:
        whole, decimals = whole.split(mark)
    value = float(f"0{re.sub(r'[^0-9]', '', whole)}.{decimals or 0}")
    return None if value > LARGEST else -value if text.startswith("-") else value
