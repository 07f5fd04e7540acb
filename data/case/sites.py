"""The places where a new clinic could open: concelhos' seats, towns and points on the map."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

import numpy as np

from data.case.carriers import Carriers, find_named
from data.case.case import Case
from data.case.locator import OFF_THE_MAP_KM
from data.geometry import km_from
from data.tables.table import some_of
from data.text import words
from solver.model.errors import InputError
from solver.model.messages import msg
from solver.model.places import Base, Facility, Place, Point

TOWN_KM, FEWEST_HOMES = 1.5, 3


def seats_of(case: Case, known: Mapping[str, Point]) -> list[Facility]:
    """Return a site at the seat of each concelho on the map.

    `known` are the postcode table's seats. Where it has none, the seat is taken to be where most
    patients live close together. With a matrix, only its facilities and carriers can be sites.
    """
    if not case.region:
        bases: tuple[Base, ...] = (
            *case.demand.facilities,
            *(case.demand.carriers or Carriers()).everyone,
        )
        return list({each.place: _site(case, each.name, each.place) for each in bases}.values())
    seats = {words(name): (name, point) for name, point in (*busiest_places(case), *known.items())}
    off_km = (
        case.region.network.snap([point for _, point in seats.values()]).off_km if seats else ()
    )
    return [
        _site(case, name, point, name)
        for (name, point), km in zip(seats.values(), off_km, strict=True)
        if km <= OFF_THE_MAP_KM
    ]


def site_named(case: Case, known: Mapping[str, Point], name: str) -> Facility:
    """Return a site at the seat, town, facility or matrix's place that has this name."""
    seats, ground = seats_of(case, known), case.ground
    if found := find_named(seats, name):
        return found
    towns = (
        [e for e in case.region.about.towns if words(e.name) == words(name)] if case.region else []
    )
    if towns:
        town = min(towns, key=lambda each: each.rank)
        return site_at(case, town.point, town.name)
    if facility := find_named(case.demand.facilities, name):
        return _site(case, facility.name, facility.place, facility.municipality)
    if not case.region and name in ground:  # type: ignore[operator]
        return _site(case, name, name)
    raise InputError(
        msg(
            "“{name}” is not a town of this map. Name one that is, such as {names}.",
            name=name,
            names=some_of(sorted(each.name for each in seats)),
        )
    )


def site_at(case: Case, point: Point, name: str) -> Facility:
    """Return a site at a point of the map, in the concelho of the patient who lives nearest."""
    if not case.region or case.region.network.snap([point]).off_km[0] > OFF_THE_MAP_KM:
        raise InputError(msg("That point is too far from the map's roads. Choose another."))
    homes = {each.home: each.municipality for each in case.demand.requests}
    nearest = int(km_from(point, np.array(list(homes))).argmin())
    return _site(case, name, point, list(homes.values())[nearest])


def _site(case: Case, name: str, place: Place, municipality: str = "") -> Facility:
    """Return a new facility, with an id that no other has."""
    key, facilities = f"+{name}", case.demand.facilities
    while any(each.id == key for each in facilities):
        key = f"+{key}"
    there = next((each.municipality for each in facilities if each.place == place), "")
    return Facility(key, name, place, municipality or there)


def busiest_places(case: Case) -> Iterator[tuple[str, Point]]:
    """Yield each concelho with the middle of its largest cluster of homes, if it has several."""
    homes = defaultdict(set)
    for each in case.demand.requests:
        if point := case.demand.point(each.home):
            homes[each.municipality].add(point)
    for name in filter(None, homes):
        points = np.array(sorted(homes[name]))
        near = max((points[km_from(each, points) <= TOWN_KM] for each in points), key=len)
        if len(near) >= FEWEST_HOMES:
            latitude, longitude = near.mean(axis=0).round(3).tolist()
            yield name, (latitude, longitude)
