"""The area that a file needs, worked out from the national postcode table alone."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from data.addresses.location import Location
from data.addresses.postcodes import Postcodes
from data.case.homes import query_of
from data.case.locator import Locator, Query
from data.geometry import MAX_RADIUS_KM, Area, Floats, km_from, middle
from data.regions.islands import island_at
from data.regions.naming import SHORE_KM, concelhos_named
from data.rows.facilities import FacilityEntry
from data.rows.requests import Reading
from data.text import words
from solver.model.messages import Message, msg, plural
from solver.model.places import Point

MARGIN_KM = 10
"""The margin around the homes' box, for roads that leave it and for the table's errors."""
STEP_DEGREES = 0.25
"""The step, about 25 km, to which the sides are rounded outwards so that they point at no home."""
VAGUE_KM = 30  # a home this uncertain could be in another town of the same name
MOST, STRAY_KM = (0.05, 0.95), 30  # a stray home lies this far outside these quantiles
SMALLER = 0.75  # an area without the strays is offered if it is under this share of the whole
NOTHING_KNOWN = msg(
    "No postcode, town or coordinates in the file are known. Name the area instead."
)


@dataclass(frozen=True)
class Proposal:
    """An area that could be downloaded as the region for a file.

    `homes` are roughly where the rows inside it are, and `beyond` counts the rows that do not fit.
    """

    name: str
    area: Area
    homes: tuple[Point, ...]
    beyond: int

    @property
    def warnings(self) -> list[Message]:
        outside = plural(
            "{count:0} row lies outside this area, and will not be planned.",
            "{count:0} rows lie outside this area, and will not be planned.",
            count=self.beyond,
        )
        return [outside] if self.beyond else []


def propose(
    reading: Reading, facilities: Sequence[FacilityEntry], table: Postcodes | None
) -> list[Proposal]:
    """Return the areas to offer for a file, or none if no row can be placed.

    The first covers all that fits in a region. A smaller one follows if a few rows lie far from the
    rest.
    """
    locator = Locator(None, postcodes=table)
    homes = locator.locate(list(map(query_of, reading.entries)), roughly=True)
    if not (homes := [each for each in homes if each.point]):
        return []
    sure = [each for each in homes if (each.uncertainty_km or 0) < VAGUE_KM] or homes
    centre = middle(np.array([each.point for each in sure]))
    points = np.array([_nearest(each, centre) for each in homes])
    name = Counter(each.municipality for each in sure if each.municipality).most_common(1)
    concelho = name[0][0] if name else ""
    given = locator.locate(
        [Query(e.address, e.point, e.municipality) for e in facilities], roughly=True
    )
    targets = [_nearest(each, centre) for each in given if each.point]
    if table:
        texts = {each.request.facility for each in reading.entries}
        texts -= {text for each in facilities for text in (each.id, each.name)}
        targets += _facility_towns(texts - {""} if targets else texts, concelho, centre, table)
    whole = _covering(concelho, centre, points, targets)
    near = Area.holding(np.quantile(points, MOST, axis=0, method="nearest")).widened(STRAY_KM)
    is_near = near.mask(points)
    core = _covering(concelho, centre, points[is_near], targets, beyond=int((~is_near).sum()))
    is_much_smaller = math.prod(core.area.size_km) < SMALLER * math.prod(whole.area.size_km)
    return [whole, core] if is_much_smaller else [whole]


def _nearest(location: Location, centre: Point) -> Point:
    """Return a location's point or, if it is vague, its candidate nearest to the centre.

    Of the towns that share a name, a unit's patients live in the nearest.
    """
    points = [location.point or centre]
    if (location.uncertainty_km or 0) >= VAGUE_KM:
        points += [each.point for each in location.candidates]
    return points[int(km_from(centre, points).argmin())]


def _facility_towns(
    texts: set[str], concelho: str, centre: Point, table: Postcodes
) -> Iterator[Point]:
    """Yield the centre of the concelho that each facility's name mentions.

    For a name that mentions none it is the district's capital, whose hospital is the likeliest.
    """
    concelhos = [words(each) for each in table.spots["municipality"].unique().tolist() if each]
    capitals = [words(name) for name, own in table.districts.items() if concelho in own]
    names = set()
    for text in texts:
        inside = [each for each in concelhos if f" {each} " in f" {words(text)} "]
        names |= {max(inside, key=len)} if inside else set(capitals)
    for name in sorted(names):
        if seats := [e.centre for e in concelhos_named(table, name) if e.kind == "concelho"]:
            yield seats[int(km_from(centre, seats).argmin())]


def _covering(
    name: str, centre: Point, homes: Floats, targets: list[Point], beyond: int = 0
) -> Proposal:
    """Propose an area that covers as many homes and facilities (`targets`) as a region may.

    Those nearest to the centre are taken first.
    """
    every = np.concatenate([homes, np.reshape(targets, (-1, 2))])
    order = np.argsort(km_from(centre, every), kind="stable")
    low, high = np.minimum.accumulate(every[order]), np.maximum.accumulate(every[order])
    sizes = (high - low) * Area(centre[0] - 0.5, 0, centre[0] + 0.5, 1).size_km
    area = _coarse(every[order][sizes.max(axis=1) <= 2 * (MAX_RADIUS_KM - MARGIN_KM)])
    inside = area.mask(homes)
    distinct = np.unique(homes[inside], axis=0).tolist()
    return Proposal(name, area, tuple(map(tuple, distinct)), beyond + int((~inside).sum()))


def _coarse(points: Floats) -> Area:
    """Return an area around these points that gives none away: their island, or a rounded box."""
    islands = {island_at(each) for each in map(tuple, np.unique(points, axis=0).tolist())}
    if len(islands) == 1 and (island := islands.pop()):
        return island.area.widened(SHORE_KM)
    box = Area.holding(points).widened(MARGIN_KM)
    south, west = (math.floor(each / STEP_DEGREES) * STEP_DEGREES for each in (box.south, box.west))
    north, east = (math.ceil(each / STEP_DEGREES) * STEP_DEGREES for each in (box.north, box.east))
    return Area(south, west, north, east)
