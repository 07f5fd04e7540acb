"""What a unit paid for its journeys, as its file says."""

from dataclasses import dataclass
from datetime import date
from typing import Literal

PaidPer = Literal["patient", "trip"]


@dataclass(frozen=True)
class Payment:
    """The amount and the km on one row, which is named as the user finds it.

    `euros` is 0 for an empty cell, and None for an amount that cannot be used. `request` is the id
    of the journey that it is for, or empty if the row did not become exactly one. `repeats` names
    an earlier row of the same patient and appointment.
    """

    row: str
    euros: float | None
    km: float | None = None
    day: date | None = None
    group: str = ""
    request: str = ""
    repeats: str = ""


@dataclass(frozen=True)
class Ledger:
    """A payment for each row of a file, and whose amount a row has, if the file says.

    `column` is the header of the amounts.
    """

    payments: tuple[Payment, ...]
    per: PaidPer | None = None
    column: str = ""
