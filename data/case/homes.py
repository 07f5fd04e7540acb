"""Where each row's patient is looked for on the map."""

from collections.abc import Mapping, Sequence

from data.addresses.location import Location
from data.case.carriers import find_named
from data.case.locator import Query
from data.rows.requests import Entry
from data.text import words
from solver.model.places import Facility


def query_of(entry: Entry) -> Query:
    """Return what the locator is asked in order to place a row."""
    request = entry.request
    patient = "" if request.address or entry.point else request.id
    return Query(request.address, entry.point, request.municipality, patient)


def same_place(query: Query) -> Query:
    """Return a key that is equal for queries which differ only in case, accents or punctuation."""
    return Query(words(query.address), query.point, words(query.municipality), query.patient)


def location_of(
    entry: Entry, located: Mapping[Query, Location], facilities: Sequence[Facility]
) -> Location:
    """Return where a row is collected: at the facility that its origin names, or else at home."""
    origin = find_named(facilities, entry.origin) if entry.origin else None
    if origin is None or isinstance(origin.place, str):
        return located[query_of(entry)]
    return Location(origin.place, "coordinates", origin.name, origin.municipality)
