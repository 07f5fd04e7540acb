"""Where a row's patient is collected: at home or, on a transfer, at its origin."""

import re
from collections.abc import Sequence
from dataclasses import replace

from data.addresses.location import Location
from data.case.carriers import find_named
from data.regions.region import Region
from data.rows.matrix import Matrix
from data.rows.requests import Entry
from data.tables.table import listing
from data.text import words
from solver.model.messages import Message, msg, plural
from solver.model.places import Facility
from solver.model.requests import Request

_AN_INSTITUTION = re.compile(r"(hosp|h |centro|cs |clinic|unidade|uls|usf|ucc|lar |ipo|santa casa)")


def with_pick_up(
    entry: Entry,
    request: Request,
    location: Location | None,
    ground: Matrix | Region,
    facilities: Sequence[Facility],
) -> Request | Message:
    """Return the request with the place where it is collected as its home, or why it has none.

    `location` may be None only with a matrix: on a map, every row has one.
    """
    if entry.origin and (origin := find_named(facilities, entry.origin)):
        return _transfer(request, origin, facilities)
    if isinstance(ground, Matrix):
        return _in_matrix(entry, request, ground, facilities)
    assert location is not None  # noqa: S101
    return _on_the_map(entry, request, location)


def _on_the_map(entry: Entry, request: Request, home: Location) -> Request | Message:
    if home.doubt and not home.usable:
        return _unknown_origin(entry, home.doubt) if entry.away else home.doubt
    concelho = request.municipality or home.municipality
    return replace(request, home=home.point or request.id, municipality=concelho)


def _in_matrix(
    entry: Entry, request: Request, matrix: Matrix, facilities: Sequence[Facility]
) -> Request | Message:
    is_elsewhere = entry.away or (request.id not in matrix and entry.origin in matrix)
    key = entry.origin if is_elsewhere else request.id
    if any(each.id == key for each in facilities):
        return msg("“{id}” is a facility's id too. Give the patient another.", id=key)
    if key in matrix:
        return replace(request, home=key)
    why = msg("“{id}” is not in the matrix. Add its distances.", id=key)
    return _unknown_origin(entry, why) if entry.away else why


def _transfer(
    request: Request, origin: Facility, facilities: Sequence[Facility]
) -> Request | Message:
    """Return the request as a journey between two facilities, one of which stands as its home."""
    destination = next(each for each in facilities if each.id == request.facility)
    if origin == destination:
        return msg("Its origin is its destination, {name}. Correct one of them.", name=origin.name)
    # A return is reckoned from its facility, which is then the origin.
    home, facility = (origin, destination) if request.goes_out else (destination, origin)
    return replace(
        request,
        home=home.place,
        facility=facility.id,
        address=home.name,
        municipality=home.municipality,
    )


def _unknown_origin(entry: Entry, why: Message) -> Message:
    return msg(
        "Its origin, “{text}”, is no known facility. Add it to them, or clear the cell to collect "
        "the patient at home. {why}",
        text=entry.origin[:80],
        why=why,
    )


def notes_on_origins(
    entries: Sequence[Entry], facilities: Sequence[Facility], ground: Matrix | Region
) -> list[Message]:
    """Return notes on rows collected at their origin, and on origins like unknown facilities."""
    transfers, unsure = [], []
    for name, entry in {each.row_name: each for each in entries if each.origin}.items():
        if entry.away or find_named(facilities, entry.origin):
            transfers.append(name)
        elif (entry.point or isinstance(ground, Matrix)) and _AN_INSTITUTION.match(
            words(entry.origin)
        ):
            unsure.append(name)
    collected = plural(
        "The patient in row {rows} is collected at the row's origin, and not at home.",
        "In {count:0} rows ({rows}), the patient is collected at the row's origin, and not at "
        "home.",
    )
    unknown = plural(
        "The origin in row {rows} is no known facility, so the patient is collected at the row's "
        "own coordinates or id. If those are the home's, add the origin to the facilities.",
        "The origin in {count:0} rows ({rows}) is no known facility, so each patient is collected "
        "at the row's own coordinates or id. If those are the home's, add the origin to the "
        "facilities.",
    )
    return [
        listing(note, rows) for note, rows in ((collected, transfers), (unknown, unsure)) if rows
    ]
