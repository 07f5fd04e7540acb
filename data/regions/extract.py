"""A reader of OpenStreetMap extracts, which keeps only what lies in an area."""

from collections.abc import Callable
from dataclasses import replace
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np
import osmium
import shapely

from data.addresses.spots import spots_from
from data.geometry import Area, Floats, km_from
from data.regions.kinds import CARE, CARE_HOMES, CONCELHO_LEVEL, PLACES, STATIONS, TOWN_RANKS
from data.regions.region import About, Amenity, Concelho, Region, Town
from data.roads import tags as roads
from data.roads.building import build_network
from data.roads.tags import tag
from data.roads.ways import Way
from data.storage import unreadable, unwritable
from data.text import words
from solver.model.errors import InputError
from solver.model.messages import msg
from solver.model.places import Point

MAX_WAYS = 400_000
STREET_POINT_EVERY_KM = 0.05
SAME_AMENITY_KM = 0.5
UNNAMED_STATION = "Quartel"
_KEYS = (
    "highway",
    "place",
    "amenity",
    "healthcare",
    "emergency",
    "addr:housenumber",
    "boundary",
    "route",
)


def read_extract(path: Path, name: str, area: Area | None = None) -> Region:
    """Build a region from a `.osm` or `.osm.pbf` file, cropped to an area if one is given."""
    collected = _Collector(area)
    _scan(path, lambda: _with_boundaries(path), collected.add)
    about = About(
        name,
        facilities=_distinct(collected.facilities),
        towns=tuple(collected.towns),
        stations=_distinct(collected.stations),
    )
    try:
        network = build_network(collected.ways, collected.paths, collected.landings)
    except OSError as error:
        raise unwritable(Path(error.filename or "."), error) from None
    return Region(about, network, spots_from(collected.spots), tuple(collected.concelhos))


def _distinct(amenities: list[Amenity]) -> tuple[Amenity, ...]:
    """Merge amenities of one name that lie close together, such as a hospital's buildings.

    True namesakes stay, and get their coordinates in their names.
    """
    by_name: dict[str, list[Amenity]] = {}
    for amenity in sorted(amenities, key=lambda each: (each.name, each.point)):
        known = by_name.setdefault(words(amenity.name), [])
        if all(km_from(amenity.point, each.point) > SAME_AMENITY_KM for each in known):
            known.append(amenity)
    return tuple(
        each
        if len(known) == 1
        else replace(each, name="{} ({:.3f}, {:.3f})".format(each.name, *each.point))
        for known in by_name.values()
        for each in known
    )


def find_place(path: Path, name: str) -> Point | None:
    """Return the point of the largest settlement of this name in an extract, or None."""
    found: list[tuple[int, Point]] = []

    def note(node: Any) -> None:  # noqa: ANN401 - osmium's objects share no typed base
        if tag(node.tags, "place") in PLACES and words(tag(node.tags, "name")) == words(name):
            found.append((PLACES.index(tag(node.tags, "place")), (node.lat, node.lon)))

    only_places = osmium.filter.KeyFilter("place")
    _scan(path, lambda: osmium.FileProcessor(path, osmium.osm.NODE).with_filter(only_places), note)
    return min(found)[1] if found else None


def _with_boundaries(path: Path) -> osmium.FileProcessor:
    """Return a reader of what a region needs, with outlines of concelhos and amenities built."""
    wanted = osmium.filter.TagFilter(
        ("admin_level", CONCELHO_LEVEL), *(("amenity", each) for each in CARE), *STATIONS.items()
    )
    return (
        osmium.FileProcessor(path).with_areas(wanted).with_filter(osmium.filter.KeyFilter(*_KEYS))
    )


def _scan(
    path: Path, processor: Callable[[], osmium.FileProcessor], visit: Callable[[Any], None]
) -> None:
    """Call `visit` on each object of an extract. A failure to read becomes an `InputError`."""
    try:
        path.open("rb").close()
    except OSError as error:
        raise unreadable(path, error) from None
    try:
        for item in processor():
            visit(item)
    except InputError:
        raise
    except (RuntimeError, ValueError, IndexError, osmium.InvalidLocationError) as error:
        raise InputError(
            msg(
                "The extract cannot be read ({why}). Download it again, as .osm.pbf or .osm.",
                why=str(error).replace(str(path), path.name),
            )
        ) from None


class _Collector:
    """The parts of a region, gathered as an extract's objects are read one by one.

    `ways` are the roads that a car may use, `paths` the others, and `landings` the ends of ferries.
    """

    def __init__(self, area: Area | None) -> None:
        self.area = area or Area(-90, -180, 90, 180)
        self.ways: list[Way] = []
        self.paths: list[Way] = []
        self.landings: list[Point] = []
        self.spots: list[tuple[float, float, str, str, str, str, str]] = []
        self.facilities: list[Amenity] = []
        self.stations: list[Amenity] = []
        self.towns: list[Town] = []
        self.concelhos: list[Concelho] = []

    def add(self, item: Any) -> None:  # noqa: ANN401 - osmium's objects share no typed base
        if item.is_node():
            if item.location.valid() and self.area.holds(item.lat, item.lon):
                self._add_point(item.tags, (item.lat, item.lon))
        elif item.is_way():
            self._add_way(item)
        elif item.is_area() and not item.from_way() and item.num_rings()[0]:
            self._add_relation(item)

    def _add_point(self, tags: roads.Tags, point: Point) -> None:
        """Note whatever a point's tags make it: a place, facility, station, door or milestone."""
        name, place = tag(tags, "name"), tag(tags, "place")
        if name and place in PLACES:
            self.spots.append((*point, "", "", name, "", ""))
            if place in TOWN_RANKS:
                self.towns.append(Town(name, point, TOWN_RANKS[place]))
        kinds = (tag(tags, "healthcare"), tag(tags, "amenity"))
        if name and (kind := next((each for each in kinds if each in CARE), "")):
            self.facilities.append(Amenity(name, point, kind))
        if any(tag(tags, key) == value for key, value in STATIONS.items()):
            self.stations.append(Amenity(name or tag(tags, "operator") or UNNAMED_STATION, point))
        if (street := tag(tags, "addr:street")) and (number := tag(tags, "addr:housenumber")):
            self.spots.append((*point, street, number, "", "", tag(tags, "addr:postcode")))
        if name and tag(tags, "amenity") in CARE_HOMES:
            self.spots.append((*point, name, "", "", "", ""))
        if tag(tags, "highway") == "milestone" and (km := tag(tags, "distance")):
            self.spots += [(*point, road, f"km {km}", "", "", "") for road in _road_numbers(tags)]

    def _add_way(self, way: Any) -> None:  # noqa: ANN401
        nodes = way.nodes
        if len(nodes) < 2:
            return
        ends = [nodes[at].location for at in (0, len(nodes) // 2, -1)]
        if all(end.valid() and not self.area.holds(end.lat, end.lon) for end in ends):
            return
        located = [
            (node.ref, node.lat, node.lon) if node.location.valid() else None for node in nodes
        ]
        # An extract can have clipped nodes off: keep each unbroken run of the way.
        for present, group in groupby(located, key=bool):
            if present and len(run := [each for each in group if each]) > 1:
                self._add_run(way.tags, run)

    def _add_run(self, tags: roads.Tags, run: list[tuple[int, float, float]]) -> None:
        """Note an unbroken run of a way's nodes as a ferry, a road or a path, or else a point."""
        points = np.array([(lat, lon) for _, lat, lon in run])
        if tag(tags, "route") == "ferry":
            self.landings += [run[0][1:], run[-1][1:]]
            return
        if not tag(tags, "highway"):
            lat, lon = points.mean(axis=0).tolist()
            self._add_point(tags, (lat, lon))
            return
        names = tag(tags, "name"), tag(tags, "alt_name"), *_road_numbers(tags)
        for street in dict.fromkeys(filter(None, names)):
            self.spots += [(lat, lon, street, "", "", "", "") for lat, lon in _spaced(points)]
        ids = np.array([each[0] for each in run])
        if name := roads.road_class(tags):
            number = roads.CLASSES.index(name)
            speed, has_doors = roads.speed(tags, name), roads.has_doors(tags, name)
            self.ways.append(Way(ids, points, roads.one_way(tags), speed, number, has_doors))
        elif tag(tags, "highway") not in ("proposed", "construction"):
            slowest = roads.SPEEDS["living_street"], roads.CLASSES.index("service")
            self.paths.append(Way(ids, points, "no", *slowest, has_doors=True))
        if len(self.ways) > MAX_WAYS:
            raise InputError(
                msg(
                    "The area has more than {most:0} roads. Give a centre and a smaller radius.",
                    most=MAX_WAYS,
                )
            )

    def _add_relation(self, relation: Any) -> None:  # noqa: ANN401
        """Note a concelho's boundary, or the centre of any other outline."""
        shape = shapely.from_wkb(osmium.geom.WKBFactory().create_multipolygon(relation))
        area, name = self.area, tag(relation.tags, "name")
        if not shape.intersects(shapely.box(area.west, area.south, area.east, area.north)):
            return
        if name and tag(relation.tags, "admin_level") == CONCELHO_LEVEL:
            outline = shapely.to_wkt(shape.simplify(1e-4), rounding_precision=5)
            self.concelhos.append(Concelho(name, outline))
        else:
            self._add_point(relation.tags, (shape.centroid.y, shape.centroid.x))


def _road_numbers(tags: roads.Tags) -> list[str]:
    numbers = f"{tag(tags, 'ref')};{tag(tags, 'old_ref')}".split(";")
    return list(filter(None, map(str.strip, numbers)))


def _spaced(points: Floats) -> list[list[float]]:
    """Return a street's ends and middle, and its other points where they are not crowded."""
    steps = km_from((points[0, 0], points[0, 1]), points) // STREET_POINT_EVERY_KM
    kept = np.diff(steps, prepend=-1) != 0
    kept[[len(points) // 2, -1]] = True
    spaced: list[list[float]] = points[kept].tolist()
    return spaced
