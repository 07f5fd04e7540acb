"""The reading of one row's cells, which collects everything that is wrong with the row."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from data.rows import values
from data.rows.columns import DRIVER_COLUMNS
from data.rows.payments import LEDGER_FIELDS
from data.tables.header_names import header_key
from data.tables.marks import fault_in, unstruck
from data.tables.table import Table
from data.tables.workbooks.grid import UNSAVED
from solver.model.errors import InputError
from solver.model.messages import Message, msg
from solver.model.places import Point

_Value = TypeVar("_Value")
# In these fields a text like a formula is only text. A place or name not found is reported later.
_FREE_TEXT = frozenset("id name address facility carrier group".split())
# “Not known” must not pass for a blank, which means no need. Everyone has a mobility, so there
# “not applicable” must not either.
_NOT_KNOWN = {
    **dict.fromkeys(
        "wheelchair stretcher oxygen ventilator isolation individual".split(), ("n/d",)
    ),
    "mobility": ("n/d", "n/a", "na"),
}


@dataclass(frozen=True)
class RowProblem:
    """What is wrong with a row, and how to mend it."""

    row: int
    id: str
    why: Message
    row_name: str

    @property
    def message(self) -> Message:
        return msg("Row {row}: {why}", row=self.row_name, why=self.why)


def refusal(problems: list[RowProblem]) -> InputError:
    """Return one error that lists every bad row."""
    return InputError(
        msg("Mend these rows and try again:"), tuple(problem.message for problem in problems)
    )


def require_single_columns(table: Table) -> None:
    """Refuse a table in which an unread column has the same name as one that is read."""
    optional = {*LEDGER_FIELDS, *DRIVER_COLUMNS}
    needed = (column for field, column in table.columns.items() if field not in optional)
    used = {header_key(table.header[column]) for column in needed}
    for name in (table.header[at] for at in table.unused if at not in table.ignored):
        if header_key(name) in used - {""} and unstruck(name) == name:
            raise InputError(
                msg("Two columns are named “{name}”. Rename or remove one.", name=name)
            )


class RowReader:
    """A reader of one row's cells by field, which collects `complaints` instead of raising."""

    def __init__(self, table: Table, row: int) -> None:
        self.table, self.row = table, row
        self.complaints: list[Message] = []
        self._texts: dict[str, str] = {}
        self._faulty: set[str] = set()
        cells = table.rows[row]
        if len(cells) > len(table.header):
            self.complaints.append(
                msg(
                    "It has more cells than the header. Name every column, and put quotation "
                    "marks around text that holds the separator."
                )
            )
        for field, column in table.columns.items():
            if column < len(cells) and cells[column] and field not in LEDGER_FIELDS:
                self._take(field, cells[column])
        if "agenda" in self._texts:  # it tells the care too, where nothing else does
            self._texts.setdefault("service", self._texts["agenda"])

    def _take(self, field: str, text: str) -> None:
        """Keep a cell's text unless it stands for a blank, or complain if it cannot be trusted."""
        is_a_name = field in ("id", "name")
        if text.startswith('="') and text.endswith('"'):  # how exports keep leading zeros
            self._texts[field] = text[2:-1]
        elif (fault := fault_in(text)) and not (field in _FREE_TEXT and text[0] == "=" != text):
            self.complain(field, fault)
            self._faulty.add(field)
        elif is_a_name or not values.is_blank(text) or text.lower() in _NOT_KNOWN.get(field, ()):
            self._texts[field] = text

    def text(self, field: str) -> str:
        return self._texts.get(field, "")

    def read(self, field: str, reader: Callable[[str], _Value], default: _Value) -> _Value:
        """Return what `reader` makes of a field's cell.

        An empty cell gives the default. One that cannot be read gives the default, and a complaint.
        """
        if not (text := self._texts.get(field)):
            return default
        try:
            return reader(text)
        except InputError as error:
            self.complain(field, error.message)
            return default

    def complain(self, field: str, cure: Message) -> None:
        """Add a complaint that quotes a field's cell, unless the cell was already found faulty."""
        if field not in self._faulty:
            self._quote(self.table.title(field), self.table.cell(self.row, field), cure)

    def complain_of(self, column: int, cure: Message) -> None:
        """Add a complaint that quotes a filled cell of any column, read or not."""
        self._quote(self.table.title_at(column), self.table.rows[self.row][column], cure)

    def _quote(self, column: str, cell: str, cure: Message) -> None:
        if text := unstruck(cell):
            text = text.removeprefix("#") if text.startswith(UNSAVED) else text
            why = msg("“{column}” is “{text}”. {cure}", column=column, text=text[:80], cure=cure)
        else:
            why = msg("“{column}” is empty. {cure}", column=column, cure=cure)
        self.complaints.append(why)

    def problems(self, key: str) -> list[RowProblem]:
        name = self.table.row_name(self.row)
        return [RowProblem(self.row, key, why, name) for why in self.complaints]

    def address(self, street: str = "") -> str:
        """Return the address in one line, however many columns it came in or was merged across.

        `street`, if given, takes the place of the address column.
        """
        code, place = self.text("postcode"), self.text("locality")
        street = street or self.text("address")
        if ending := self.text("postcode_end"):
            code = f"{code}-{ending.zfill(3)}"
        town = " ".join(each for each in dict.fromkeys((code, place)) if each and each != street)
        parts = street, self.text("number"), self.text("address_more"), town
        return ", ".join(filter(None, dict.fromkeys(parts)))

    def point(self) -> Point | None:
        """Return the row's latitude and longitude, from two columns or one, if it has them."""
        if not self.text("lat") and not self.text("lon"):
            return self.read("coordinates", coordinates, None)
        for field in ("lat", "lon"):
            if field not in self.table.columns:
                self.complaints.append(msg("A latitude needs a longitude. Add the missing column."))
            elif not self.text(field):
                self.complain(field, msg("Give both coordinates, or neither."))
        return self.read("lat", values.degrees, 0.0), self.read("lon", values.degrees, 0.0)


def coordinates(text: str) -> Point:
    """Read a latitude and a longitude from one text, such as `38.0138, -7.8697`."""
    parts = re.split(r"\s*;\s*|,\s+|,(?=[-−])|\s+(?=[-−\d])", text.strip("() "))
    if len(parts) != 2:
        raise InputError(msg("Write latitude and longitude, such as 38.0138, -7.8697."))
    return values.degrees(parts[0]), values.degrees(parts[1])
