"""Read one row's cells, collecting everything that is wrong with it."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from data.files import values
from data.files.columns import header_key
from data.files.table import Table
from solver.model.errors import InputError
from solver.model.messages import Message, msg
from solver.model.places import Point

_Value = TypeVar("_Value")


@dataclass(frozen=True)
class RowProblem:
    """What is wrong with a row, and how to mend it."""

    row: int
    id: str
    why: Message

    @property
    def message(self) -> Message:
        return msg("Row {row}: {why}", row=self.row, why=self.why)


def refusal(problems: list[RowProblem]) -> InputError:
    """One error that lists every bad row."""
    return InputError(
        msg("Mend these rows and try again:"), tuple(problem.message for problem in problems)
    )


def require_single_columns(table: Table) -> None:
    used = {header_key(table.header[column]) for column in table.columns.values()}
    for name in table.unused:
        if header_key(name) in used:
            raise InputError(
                msg("Two columns are named “{name}”. Rename or remove one.", name=name)
            )


class RowReader:
    """A cell that cannot be read yields its default, and a complaint."""

    def __init__(self, table: Table, row: int) -> None:
        self.table, self.row = table, row
        self.complaints: list[Message] = []
        if len(table.rows[row]) > len(table.header):
            self.complaints.append(
                msg(
                    "It has more cells than the header. Name every column, and put quotation "
                    "marks around text that holds the separator."
                )
            )

    def text(self, field: str) -> str:
        text = self.table.cell(self.row, field)
        if protected := re.fullmatch(r'="(.*)"', text):  # how exports keep leading zeros
            return protected[1]
        return text if field in ("id", "name") or not values.is_blank(text) else ""

    def read(self, field: str, reader: Callable[[str], _Value], default: _Value) -> _Value:
        if not (text := self.text(field)):
            return default
        try:
            return reader(text)
        except InputError as error:
            self.complain(field, error.message)
            return default

    def complain(self, field: str, cure: Message) -> None:
        column, text = self.table.header[self.table.columns[field]], self.text(field)
        if text:
            why = msg("“{column}” is “{text}”. {cure}", column=column, text=text[:80], cure=cure)
        else:
            why = msg("“{column}” is empty. {cure}", column=column, cure=cure)
        self.complaints.append(why)

    def address(self) -> str:
        """The address in one line, however many columns it came in."""
        postcode = self.text("postcode")
        if ending := self.text("postcode_end"):
            postcode = f"{postcode}-{ending.zfill(3)}"
        town = f"{postcode} {self.text('locality')}".strip()
        parts = self.text("address"), self.text("number"), self.text("address_more"), town
        return ", ".join(filter(None, parts))

    def point(self) -> Point | None:
        if not self.text("lat") and not self.text("lon"):
            return self.read("coordinates", coordinates, None)
        for field in ("lat", "lon"):
            if field not in self.table.columns:
                self.complaints.append(msg("A latitude needs a longitude. Add the missing column."))
            elif not self.text(field):
                self.complain(field, msg("Give both coordinates, or neither."))
        return self.read("lat", values.degrees, 0.0), self.read("lon", values.degrees, 0.0)


def coordinates(text: str) -> Point:
    parts = re.split(r"\s*;\s*|,\s+|,(?=[-−])|\s+(?=[-−\d])", text.strip("() "))
    if len(parts) != 2:
        raise InputError(msg("Write latitude and longitude, such as 38.0138, -7.8697."))
    return values.degrees(parts[0]), values.degrees(parts[1])
