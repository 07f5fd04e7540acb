"""Place the rows of the request and facility files."""

from collections.abc import Callable, Sequence

from data.addresses.location import Location
from data.files.facilities import FacilityEntry
from data.files.matrix import Matrix
from data.files.requests import Entry, Reading
from data.locator import Locator, Query
from data.regions.region import Region
from data.text import words
from solver.model.errors import InputError
from solver.model.messages import Message, msg
from solver.model.places import Facility


def query_of(entry: Entry) -> Query:
    return Query(entry.request.address, entry.point, entry.request.municipality)


def place_homes(
    reading: Reading, locator: Locator, on_progress: Callable[[float], None] = lambda _: None
) -> dict[int, Location]:
    """Each good row's location, by row number."""
    queries = list(map(query_of, reading.entries))
    rows = (entry.row for entry in reading.entries)
    return dict(zip(rows, locator.locate(queries, on_progress), strict=True))


def sites_named(
    region: Region, names: Sequence[str], known: Sequence[FacilityEntry] = ()
) -> tuple[FacilityEntry, ...]:
    """The known facilities, and the region's own hospitals and clinics for the other names."""
    wanted = set(map(words, names)) - {
        words(text) for each in known for text in (each.id, each.name)
    }
    sites = (site for site in region.about.sites if words(site.name) in wanted)
    return (*known, *(FacilityEntry(site.name, site.name, site.point) for site in sites))


def place_facilities(
    entries: Sequence[FacilityEntry], ground: Locator | Matrix
) -> tuple[list[Facility], dict[str, Message]]:
    """The facilities that can be placed, and warnings about the doubtful and the lost, by id."""
    if isinstance(ground, Matrix):
        return [Facility(e.id, e.name, e.id, e.municipality) for e in entries], {}
    queries = []
    for entry in entries:
        sites = (
            sites_named(ground.region, [entry.name]) if ground.region and not entry.address else ()
        )
        queries.append(
            Query(
                entry.address,
                entry.point or (sites[0].point if sites else None),
                entry.municipality,
            )
        )
    facilities, warnings = [], {}
    for entry, location in zip(entries, ground.locate(queries), strict=True):
        if location.doubt:
            warnings[entry.id] = msg(
                "The facility “{name}” needs checking. {why}", name=entry.name, why=location.doubt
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
