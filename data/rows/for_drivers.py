"""What a row tells the driver: the floor, the telephone and the remarks.

None of it decides anything. So these columns stay among a table's unused ones, where they are
still searched for cancellations, needs and rules, and a bad cell never costs a patient their trip.
"""

import re
from dataclasses import replace

from data.rows import values
from data.rows.columns import AFTER_A_FLOOR, DRIVER_COLUMNS, UNDER_ANY_HEADING
from data.tables.header_names import header_key
from data.tables.marks import fault_in, unstruck
from data.tables.table import Table, some_of
from data.text import words
from solver.model.messages import Message, plural

TELEPHONE_DIGITS = 9
_BETWEEN = {"floor": " ", "telephone": " / ", "remarks": "; "}
_FIELD_OF = {key: field for field, keys in DRIVER_COLUMNS.items() for key in keys}
_NOT_FOR_DRIVERS = re.compile(
    r"\b(clinic|intern|medic|doctor|enferm|confiden|diagn|destin|facilit|hospital|unidade|servic|"
    r"prescri|requisit|transportador|carrier|fa[ct]+ura)"
)
_WHOLE_NUMBER = re.compile(r"(\d+)[.,]0{1,2}")
_EXPONENT = re.compile(r"(\d)(?:[.,](\d+))?e\+?(\d\d?)", re.IGNORECASE)


def is_a_telephone(text: str) -> bool:
    return sum(map(str.isdigit, text)) >= TELEPHONE_DIGITS


def driver_columns(table: Table) -> dict[int, str]:
    """Return the field of each column that goes on the drivers' sheets. Several can share one.

    A column's header tells, unless the user has said what the column is.
    """
    taken = {at: field for field, at in table.columns.items()}
    found: dict[int, str] = {}
    for at, title in enumerate(table.header):
        if taken.get(at) in DRIVER_COLUMNS:
            found[at] = taken[at]
        elif taken.get(at, "needs") == "needs" and at not in table.ignored:
            if field := _field_of(title, follows_a_floor=found.get(at - 1) == "floor"):
                found[at] = field
    return found


def _field_of(title: str, *, follows_a_floor: bool) -> str | None:
    """Return the field that a header names, whole or by its last word: “Contactos Telefone”."""
    key, plain = header_key(title), words(title)
    if unstruck(title) != title or title.startswith("#") or _NOT_FOR_DRIVERS.search(plain):
        return None  # a “#” marks a hidden column
    if follows_a_floor and key in AFTER_A_FLOOR:
        return "floor"
    last = plain.rpartition(" ")[2]
    return _FIELD_OF.get(last if last in UNDER_ANY_HEADING else key)


def without_driver_fields(table: Table) -> Table:
    """Return a table in which even the columns that the user gave to the driver are unused."""
    columns = {field: at for field, at in table.columns.items() if field not in DRIVER_COLUMNS}
    return replace(table, columns=columns)


class DriverReader:
    """A reader of each row's floor, telephone and remarks, which notes the cells it leaves out."""

    def __init__(self, table: Table) -> None:
        self.table, self.columns = table, driver_columns(table)
        self._faulty: dict[int, None] = {}

    def read(self, row: int) -> tuple[str, ...]:
        """Return a row's floor, telephone and remarks, each joined from all of its columns."""
        cells = self.table.rows[row]
        found: dict[str, list[str]] = {field: [] for field in DRIVER_COLUMNS}
        for at, field in self.columns.items():
            if (text := _as_printed(field, "".join(cells[at : at + 1]))) is None:
                self._faulty[row] = None
            elif text and text not in found[field]:
                found[field].append(text)
        if is_a_telephone(landline := self.table.cell(row, "fixed")):  # a column named “Fixo”
            found["telephone"] += filter(None, [_as_printed("telephone", landline)])
        return tuple(between.join(found[field]) for field, between in _BETWEEN.items())

    def notes(self) -> list[Message]:
        note = plural(
            "{count:0} row has a floor, a telephone or a remark that the drivers' sheets leave "
            "out, as it is struck through, is an error or has lost digits (row {rows}). Type it "
            "again as text.",
            "{count:0} rows have a floor, a telephone or a remark that the drivers' sheets leave "
            "out, as it is struck through, is an error or has lost digits (rows {rows}). Type them "
            "again as text.",
            count=len(self._faulty),
            rows=some_of(list(map(self.table.row_name, self._faulty))),
        )
        return [note] if self._faulty else []


def _as_printed(field: str, text: str) -> str | None:
    """Return a cell as the driver should read it, or None if it cannot be trusted."""
    if text.startswith('="') and text.endswith('"'):  # how exports keep leading zeros
        return text[2:-1]
    if values.is_blank(text):
        return ""
    if fault_in(text):
        return None
    if field == "remarks":
        return text
    if field == "telephone":
        if values.is_yes(text) or values.is_no(text):  # “Contacto” is a kind of isolation too
            return ""
        if number := _EXPONENT.fullmatch(text):
            digits = number[1] + (number[2] or "")
            return digits if len(digits) == int(number[3]) + 1 else None
    return whole[1] if (whole := _WHOLE_NUMBER.fullmatch(text)) else text.removeprefix("'")
