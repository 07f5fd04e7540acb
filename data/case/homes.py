"""Place the rows of the request and facility files."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from data.addresses.location import Location
from data.case.carriers import find_named
from data.case.facility_names import Known, best_match
from data.case.locator import Locator, Query
from data.regions.region import Region
from data.rows.facilities import FacilityEntry
from data.rows.matrix import Matrix
from data.rows.requests import Entry, Reading
from data.text import words
from solver.model.errors import InputError
from solver.model.messages import Message, msg
from solver.model.places import Facility


def query_of(entry: Entry) -> Query:
    request = entry.request
    patient = "" if request.address or entry.point else request.id
    return Query(request.address, entry.point, request.municipality, patient)


def same_place(query: Query) -> Query:
    """Alike for rows that differ only in case, accents or punctuation."""
    return Query(words(query.address), query.point, words(query.municipality), query.patient)


def place_homes(
    reading: Reading, locator: Locator, facilities: Sequence[Facility]
) -> dict[int, Location]:
    """Each good row's location, by row number."""
    queries = list(map(query_of, reading.entries))
    located = dict(zip(queries, locator.locate(queries), strict=True))
    return {entry.row: location_of(entry, located, facilities) for entry in reading.entries}


def location_of(
    entry: Entry, located: Mapping[Query, Location], facilities: Sequence[Facility]
) -> Location:
    """Where its address was found, unless its origin names one of the facilities."""
    origin = find_named(facilities, entry.origin) if entry.origin else None
    if origin is None or isinstance(origin.place, str):
        return located[query_of(entry)]
    return Location(origin.place, "coordinates", origin.name, origin.municipality)


class NamedFacilities(NamedTuple):
    """The facilities that rows name. `guessed` has the id that each inexact text was taken for."""

    entries: tuple[FacilityEntry, ...]
    guessed: dict[str, str]


def find_facilities(
    reading: Reading,
    known: Sequence[FacilityEntry],
    chosen: Mapping[str, str],
    ground: Locator | Matrix,
) -> NamedFacilities:
    """The unit's own facilities come before the region's."""
    named = [chosen.get(e.request.facility, e.request.facility) for e in reading.entries]
    region = None if isinstance(ground, Matrix) else ground.region
    texts = [*named, *(chosen.get(each.origin, each.origin) for each in reading.entries)]
    entries = facilities_named(region, texts, known) if region else tuple(known)
    exact = {words(text) for each in entries for text in (each.id, each.name)}
    inexact = [text for text in dict.fromkeys(named) if text and words(text) not in exact]
    if not inexact:
        return NamedFacilities(entries, {})
    own = {Known(each.name, town=f"{each.municipality} {each.address}"): each.id for each in known}
    mapped = [] if isinstance(ground, Matrix) else region_facilities(ground)
    matches = {text: best_match(text, list(own)) or best_match(text, mapped) for text in inexact}
    guessed = {
        text: own.get(facility, facility.name) for text, facility in matches.items() if facility
    }
    return NamedFacilities(
        facilities_named(region, [*guessed.values()], entries) if region else entries, guessed
    )


def region_facilities(locator: Locator) -> list[Known]:
    mapped = locator.region.about.facilities if locator.region else ()
    towns = zip(mapped, locator.towns_of_facilities, strict=True)
    return [Known(facility.name, facility.kind, town) for facility, town in towns]


def facilities_named(
    region: Region, names: Sequence[str], known: Sequence[FacilityEntry] = ()
) -> tuple[FacilityEntry, ...]:
    """The known facilities, and the region's own hospitals and clinics for the other names."""
    wanted = set(map(words, names)) - {
        words(text) for each in known for text in (each.id, each.name)
    }
    mapped = (facility for facility in region.about.facilities if words(facility.name) in wanted)
    return (
        *known,
        *(FacilityEntry(facility.name, facility.name, facility.point) for facility in mapped),
    )


def place_facilities(
    entries: Sequence[FacilityEntry], ground: Locator | Matrix
) -> tuple[list[Facility], dict[str, Message]]:
    """The facilities that can be placed, and warnings about the doubtful and the lost, by id."""
    if isinstance(ground, Matrix):
        return [Facility(e.id, e.name, e.id, e.municipality) for e in entries], {}
    queries = []
    for entry in entries:
        mapped = (
            facilities_named(ground.region, [entry.name])
            if ground.region and not entry.address
            else ()
        )
        queries.append(
            Query(
                entry.address,
                entry.point or (mapped[0].point if mapped else None),
                entry.municipality,
            )
        )
    facilities, warnings = [], {}
    for entry, location in zip(entries, ground.locate(queries), strict=True):
        # An error here is in every trip, so a smaller one matters than for a home.
        is_rough = location.precision in ("postcode", "locality")
        if why := location.doubt or (is_rough and msg("Only the town was found, not the street.")):
            warnings[entry.id] = msg(
                "The facility “{name}” needs checking. {why}", name=entry.name, why=why
            )
        if location.point and location.usable:
            facilities.append(
                Facility(
                    entry.id,
                    entry.name,
                    location.point,
                    entry.municipality or location.municipality,
                )
            )
    if entries and not facilities:
        raise InputError(msg("No facility could be placed."), tuple(warnings.values()))
    return facilities, warnings
