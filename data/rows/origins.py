"""Where a row's journey starts and ends, when an “Origem” column says more than the address."""

from typing import NamedTuple

from data.rows import values
from data.rows.row_reader import RowReader
from data.text import words
from solver.model.messages import msg
from solver.model.places import Point
from solver.model.requests import Journey

_HOME = frozenset(
    {"domicilio", "casa", "residencia", "morada", "home", "dom", "domicilio do utente",
     "residencia do utente", "propria casa", "habitacao"}
)  # fmt: skip


class Ends(NamedTuple):
    """Where a row's patient is collected, the facility, and the direction of the journey.

    `origin` may name a facility. If it is `away` from the home, `address` is the origin's text.
    """

    address: str
    point: Point | None
    municipality: str
    facility: str
    journey: Journey
    origin: str = ""
    away: bool = False


def read_ends(cells: RowReader) -> Ends:
    """Read a row's two ends from its address, origin, destination and journey columns.

    A row that goes from a facility to home becomes a return from that facility.
    """
    origin, destination = cells.text("origin"), cells.text("facility")
    journey: Journey = cells.read("journey", values.journey, "round")
    home = Ends(cells.address(), cells.point(), cells.text("municipality"), destination, journey)
    if not origin or words(origin) in _HOME:
        return home
    has_address = bool(cells.text("address"))
    if words(destination) in _HOME or (has_address and _leaves_for_home(home, origin)):
        if journey == "round" and cells.text("journey"):
            cells.complain("journey", msg("A journey from a facility to home is a return."))
        return home._replace(facility=origin, journey="return")
    if not has_address:
        return home._replace(address=cells.address(origin), origin=origin)
    if _is_part_of(origin, f"{home.address} {home.municipality}") or words(origin) == words(
        destination
    ):
        return home
    return Ends(origin, None, "", destination, journey, origin, away=True)


def _leaves_for_home(home: Ends, origin: str) -> bool:
    """Whether a row with an address goes from its origin to that address."""
    if _is_part_of(origin, home.address):
        return False
    is_unsaid = words(home.facility) in ("", words(origin))
    return words(home.facility) == words(home.address) or (home.journey == "return" and is_unsaid)


def _is_part_of(text: str, address: str) -> bool:
    return f" {words(text)} " in f" {words(address)} "
