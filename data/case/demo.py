"""A worked example: fictional patients in real towns around Beja, on schematic roads."""

import csv
import hashlib
import io
import math
import random
from itertools import count, pairwise, product
from typing import NamedTuple

import msgspec

from data.geometry import KM_PER_DEGREE, Area
from data.regions import library
from data.regions.elements import Element, region_from
from data.regions.region import Region
from data.rows.columns import REQUEST_COLUMNS
from data.rows.facilities import CarrierEntry, FacilityEntry
from data.rows.layout import read_tables
from data.tables.table import Table
from solver.model.places import Point

HOSPITAL = FacilityEntry("HBEJA", "Hospital de Beja", (38.0140, -7.8700), municipality="Beja")
AREA = Area(37.55, -8.35, 38.35, -7.15)
REAL_REGION = "Beja (demo)"


class Town(NamedTuple):
    """A town's approximate centre, its concelho and its number of patients in the demo's day."""

    centre: Point
    concelho: str
    patients: int


TOWNS = {
    "Beja": Town((38.015, -7.863), "Beja", 8),
    "Beringel": Town((38.057, -7.984), "Beja", 3),
    "Ferreira do Alentejo": Town((38.058, -8.115), "Ferreira do Alentejo", 7),
    "Santa Vitória": Town((37.967, -8.026), "Beja", 2),
    "Ervidel": Town((37.965, -8.087), "Aljustrel", 3),
    "Aljustrel": Town((37.877, -8.165), "Aljustrel", 6),
    "Albernoa": Town((37.860, -7.957), "Beja", 2),
    "Castro Verde": Town((37.698, -8.085), "Castro Verde", 5),
    "Mértola": Town((37.642, -7.661), "Mértola", 4),
    "Cuba": Town((38.166, -7.892), "Cuba", 4),
    "Alvito": Town((38.256, -7.992), "Alvito", 3),
    "Vidigueira": Town((38.210, -7.800), "Vidigueira", 5),
    "Baleizão": Town((38.027, -7.716), "Beja", 2),
    "Serpa": Town((37.944, -7.597), "Serpa", 7),
    "Vila Nova de São Bento": Town((37.926, -7.410), "Serpa", 3),
    "Pias": Town((38.021, -7.478), "Serpa", 4),
    "Moura": Town((38.140, -7.449), "Moura", 9),
    "Amareleja": Town((38.208, -7.227), "Moura", 3),
}
_ROADS = (
    ("primary", "Beja", "Beringel", "Ferreira do Alentejo"),
    ("primary", "Beja", "Santa Vitória", "Ervidel", "Aljustrel"),
    ("trunk", "Vidigueira", "Beja", "Albernoa", "Castro Verde"),
    ("primary", "Beja", "Mértola"),
    ("secondary", "Beja", "Cuba", "Alvito"),
    ("primary", "Beja", "Baleizão", "Serpa", "Vila Nova de São Bento"),
    ("secondary", "Serpa", "Pias", "Moura", "Amareleja"),
    ("secondary", "Cuba", "Vidigueira"),
    ("secondary", "Ferreira do Alentejo", "Ervidel"),
    ("secondary", "Aljustrel", "Castro Verde"),
    ("tertiary", "Pias", "Vila Nova de São Bento"),
)
_BLOCKS, _BLOCK_KM = 3, 0.22
_TIMES = ("08:30", "09:00", "09:00", "09:30", "10:00", "10:30", "11:00", "14:00", "14:30", "15:00")


def requests_table() -> Table:
    """Return the demo's request file as a table. It is the same every time."""
    chance, numbers, text = random.Random(2014), count(1), io.StringIO()  # noqa: S311
    writer = csv.writer(text)
    writer.writerow(
        "id name locality municipality lat lon facility time duration companions mobility".split()
    )
    for name, town in TOWNS.items():
        for _ in range(town.patients):
            number, (lat, lon) = next(numbers), home_in(town, chance)
            who = f"D{number:02}", f"Fictício {number:02} (fictional)", name, town.concelho
            care = chance.choice(_TIMES), chance.choice((30, 45, 60, 60, 90))
            needs = int(chance.random() < 0.2), "wheelchair" if chance.random() < 0.08 else "seated"
            writer.writerow((*who, f"{lat:.5f}", f"{lon:.5f}", HOSPITAL.name, *care, *needs))
    return read_tables(text.getvalue().encode(), REQUEST_COLUMNS)[0]


def home_in(town: Town, chance: random.Random) -> Point:
    """Draw a point among a town's streets."""
    reach = _BLOCKS * _BLOCK_KM * 0.6
    return offset(town.centre, chance.uniform(-reach, reach), chance.uniform(-reach, reach))


def carriers() -> tuple[CarrierEntry, ...]:
    """Return a fictional station at the edge of each concelho's seat."""
    corner = _BLOCKS * _BLOCK_KM
    seats = [(town, centre) for town, (centre, concelho, _) in TOWNS.items() if town == concelho]
    return tuple(
        CarrierEntry(f"Q{number}", f"Quartel fictício de {town}", offset(centre, -corner, corner))
        for number, (town, centre) in enumerate(seats, start=1)
    )


def schematic_region() -> Region:
    """Return the demo's region, generated as OpenStreetMap data and converted like any other."""
    elements = schematic_elements()

    def build() -> Region:
        region = region_from(elements, "Beja")
        return region.with_about(schematic=True, credits=())

    return library.cached(hashlib.sha256(msgspec.json.encode(elements)).hexdigest(), build)


def schematic_elements() -> list[Element]:
    """Return the demo's map: a grid of streets in each town, roads between them, the hospital."""
    elements: list[Element] = []

    def node(point: Point, **tags: str) -> int:
        elements.append(
            Element("node", len(elements) + 1, round(point[0], 6), round(point[1], 6), tags=tags)
        )
        return len(elements)

    def way(nodes: list[int], **tags: str) -> None:
        elements.append(Element("way", len(elements) + 1, nodes=tuple(nodes), tags=tags))

    squares, steps = {}, range(-_BLOCKS, _BLOCKS + 1)
    for town, (centre, concelho, _) in TOWNS.items():
        node(
            centre,
            name=town,
            place="city" if town == "Beja" else "town" if town == concelho else "village",
        )
        corner = {
            (north, east): node(offset(centre, north * _BLOCK_KM, east * _BLOCK_KM))
            for north, east in product(steps, steps)
        }
        for line in steps:
            way([corner[line, each] for each in steps], highway="residential")
            way([corner[each, line] for each in steps], highway="residential")
        squares[town] = corner[0, 0]
    for highway, *towns in _ROADS:
        for one, other in pairwise(towns):
            bends = [node(point) for point in _bends(TOWNS[one][0], TOWNS[other][0])]
            way([squares[one], *bends, squares[other]], highway=highway)
    node(HOSPITAL.point or AREA.centre, name=HOSPITAL.name, amenity="hospital")
    return elements


def offset(point: Point, north_km: float, east_km: float) -> Point:
    """Return the point that lies so far north and east of another."""
    east = east_km / math.cos(math.radians(point[0]))
    return point[0] + north_km / KM_PER_DEGREE, point[1] + east / KM_PER_DEGREE


def _bends(start: Point, end: Point) -> list[Point]:
    """Return the points of a gentle S, so that a road is a little longer than the straight line."""
    north, east, shares = end[0] - start[0], end[1] - start[1], [step / 16 for step in range(1, 16)]
    sways = [0.05 * math.sin(2 * math.pi * share) for share in shares]
    return [
        (start[0] + share * north + sway * east, start[1] + share * east - sway * north)
        for share, sway in zip(shares, sways, strict=True)
    ]
