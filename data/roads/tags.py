"""What OpenStreetMap's tags mean for a patient transport vehicle."""

import re
from typing import Protocol

# Km/h where no limit is mapped, which is most roads. The order is each class's stored number.
SPEEDS = {
    "motorway": 110,
    "trunk": 90,
    "primary": 75,
    "secondary": 65,
    "tertiary": 55,
    "unclassified": 45,
    "road": 35,
    "residential": 30,
    "living_street": 15,
    "service": 15,
}
CLASSES = tuple(SPEEDS)
LINK_SPEED = 45
# Nobody averages the limit over junctions and bends.
SHARE_OF_LIMIT = 0.9

_ZONES = {"urban": 50, "rural": 90, "trunk": 100, "motorway": 120, "living_street": 20, "walk": 10}
_CLOSED = frozenset({"no", "private", "agricultural", "forestry", "military"})


class Tags(Protocol):
    def get(self, key: str, default: str, /) -> str | None: ...


def tag(tags: Tags, key: str) -> str:
    return tags.get(key, "") or ""


def road_class(tags: Tags) -> str | None:
    """The way's class, or None if a car may not drive along it."""
    name = tag(tags, "highway").removesuffix("_link")
    if name not in SPEEDS or tag(tags, "area") == "yes" or tag(tags, "oneway") == "reversible":
        return None
    most_specific_first = ("motorcar", "motor_vehicle", "vehicle", "access")
    access = next(filter(None, (tag(tags, key) for key in most_specific_first)), "")
    return None if set(access.split(";")) <= _CLOSED else name


def one_way(tags: Tags) -> str:
    """`yes`, `-1` (against the way's direction) or `no`, with the implied cases spelled out."""
    stated = tag(tags, "oneway")
    if stated in ("-1", "reverse"):
        return "-1"
    implied = tag(tags, "highway") == "motorway" or tag(tags, "junction") in (
        "roundabout",
        "circular",
    )
    return "yes" if stated in ("yes", "true", "1") or (implied and stated != "no") else "no"


def speed(tags: Tags, name: str) -> float:
    """Km/h, from `maxspeed` in any of its forms, or else from the road's class."""
    limits = [limit for part in re.split("[;|]", tag(tags, "maxspeed")) if (limit := _limit(part))]
    if limits:
        return SHARE_OF_LIMIT * sum(limits) / len(limits)
    return LINK_SPEED if tag(tags, "highway").endswith("_link") else SPEEDS[name]


def has_doors(tags: Tags, name: str) -> bool:
    """Whether a vehicle could stop here for someone who lives beside it."""
    slip_road = tag(tags, "highway") == "trunk_link"
    return name != "motorway" and not slip_road and tag(tags, "tunnel") != "yes"


def _limit(text: str) -> float | None:
    if number := re.fullmatch(r"\s*(\d{1,3})\s*(mph|km/h)?\s*", text):
        limit = int(number[1]) * (1.609 if number[2] == "mph" else 1)
        return limit if 5 <= limit <= 140 else None
    return _ZONES.get(text.rpartition(":")[2].strip())
