"""The meaning of OpenStreetMap's tags for a patient transport vehicle."""

import re
from typing import Protocol

# Km/h where no limit is mapped, which is most roads. The order is each class's stored number.
# Classes and the share of the limit follow OSRM's car profile; docs/benchmarks.md compares them.
SPEEDS = {
    "motorway": 90,
    "trunk": 85,
    "primary": 65,
    "secondary": 55,
    "tertiary": 40,
    "unclassified": 25,
    "road": 25,
    "residential": 25,
    "living_street": 10,
    "service": 15,
}
CLASSES = tuple(SPEEDS)
LINK_SHARE = 0.5  # a slip road's speed, as a share of its class's
# Nobody averages the limit over junctions and bends.
SHARE_OF_LIMIT = 0.8

# The most km/h at which patients can be carried over each surface.
_SURFACE_SPEEDS = {
    surface: kmh
    for kmh, surfaces in (
        (50, "compacted fine_gravel paving_stones bricks concrete:lanes"),
        (40, "sett"),
        (30, "unpaved gravel pebblestone ground dirt cobblestone unhewn_cobblestone"),
        (20, "earth grass sand mud rock"),
    )
    for surface in surfaces.split()
}
_ZONES = {"urban": 50, "rural": 90, "trunk": 100, "motorway": 120, "living_street": 20, "walk": 10}
_CLOSED = frozenset({"no", "private", "agricultural", "forestry", "military"})


class Tags(Protocol):
    """An OpenStreetMap object's tags, from osmium or as a dictionary."""

    def get(self, key: str, default: str, /) -> str | None: ...


def tag(tags: Tags, key: str) -> str:
    return tags.get(key, "") or ""


def road_class(tags: Tags) -> str | None:
    """Return a way's class of road, or None if a car may not drive along it."""
    name = tag(tags, "highway").removesuffix("_link")
    if name not in SPEEDS or tag(tags, "area") == "yes" or tag(tags, "oneway") == "reversible":
        return None
    most_specific_first = ("motorcar", "motor_vehicle", "vehicle", "access")
    access = next(filter(None, (tag(tags, key) for key in most_specific_first)), "")
    return None if set(access.split(";")) <= _CLOSED else name


def one_way(tags: Tags) -> str:
    """Return whether a way is one-way: `yes`, `-1` (against its direction) or `no`.

    Motorways and roundabouts are, unless their tags say otherwise.
    """
    stated = tag(tags, "oneway")
    if stated in ("-1", "reverse"):
        return "-1"
    implied = tag(tags, "highway") == "motorway" or tag(tags, "junction") in (
        "roundabout",
        "circular",
    )
    return "yes" if stated in ("yes", "true", "1") or (implied and stated != "no") else "no"


def speed(tags: Tags, name: str) -> float:
    """Return the km/h at which a way of the class `name` is driven.

    It comes from `maxspeed` in any of its forms, or else from the class, as the surface allows.
    """
    limits = [limit for part in re.split("[;|]", tag(tags, "maxspeed")) if (limit := _limit(part))]
    usual = SPEEDS[name] * (LINK_SHARE if tag(tags, "highway").endswith("_link") else 1)
    smooth = SHARE_OF_LIMIT * sum(limits) / len(limits) if limits else usual
    return min(smooth, _SURFACE_SPEEDS.get(tag(tags, "surface"), smooth))


def has_doors(tags: Tags, name: str) -> bool:
    """Whether a vehicle could stop here for someone beside it, who is not under or over it."""
    slip_road = tag(tags, "highway") == "trunk_link"
    is_off_the_ground = tag(tags, "tunnel") == "yes" or tag(tags, "bridge") not in ("", "no")
    return name != "motorway" and not slip_road and not is_off_the_ground


def _limit(text: str) -> float | None:
    """Return the km/h in a `maxspeed` value such as `50`, `30 mph` or `PT:urban`, or None."""
    if number := re.fullmatch(r"\s*(\d{1,3})\s*(mph|km/h)?\s*", text):
        limit = int(number[1]) * (1.609 if number[2] == "mph" else 1)
        return limit if 5 <= limit <= 140 else None
    return _ZONES.get(text.rpartition(":")[2].strip())
