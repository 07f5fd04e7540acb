"""The map of where a plan's money goes: a pie on each concelho, as large as what it costs."""

import math
from collections import defaultdict
from itertools import combinations

import folium
import numpy as np

from dashboard.maps import palette
from dashboard.maps.base import Script, base_map, pack
from dashboard.study.result import Result
from dashboard.study.spending import Spending, Split
from dashboard.text.language import Language
from dashboard.text.result_sentences import part_name
from data.geometry import KM_PER_DEGREE, Area, km_from, middle
from data.text import words
from solver.model.places import Point

# The bounds of the largest pie's radius, as shares of the map's span.
SMALLEST, LARGEST = 0.05, 0.11
LEAST_SPAN_KM = 10


def colours(split: Split, spending: Spending) -> dict[str | None, str]:
    """Return the colour of each part. Concelhos are told apart by their places, so share one."""
    return {
        part: palette.ACCENT if split == "concelho" else palette.trip_colour(at, shared=bool(part))
        for at, part in enumerate(spending.cents)
    }


def draw(
    result: Result, split: Split, spending: Spending, say: Language, *, tiles: bool
) -> folium.Map | None:
    """Return the map of some spending, or None if no home has a concelho and a known place."""
    centres = {name: at for name, at in _centres(result).items() if name in spending.by_concelho}
    if not centres:
        return None
    cents = {name: sum(spending.by_concelho[name].values()) for name in centres}
    colour = colours(split, spending)
    names = {part: part_name(split, part, say) for part in colour if split != "concelho"}
    radii = _radii_km(centres, cents)
    pies = [
        {
            "centre": centres[name],
            "radius": radii[name] / KM_PER_DEGREE,
            "name": f"{name}\n{say.whole_euros(cents[name])}",
            "slices": [
                (own / cents[name], colour[part], _tip(name, names.get(part, ""), own, say))
                for part, own in spending.by_concelho[name].items()
                if own
            ],
        }
        for name in sorted(centres, key=lambda each: -cents[each])
    ]
    rims = [
        (lat + side * radii[name] / KM_PER_DEGREE, lon + 1.3 * side * radii[name] / KM_PER_DEGREE)
        for name, (lat, lon) in centres.items()
        for side in (-1, 1)
    ]
    folium_map = base_map(result.case.region, Area.holding(rims), tiles=tiles, towns=())
    Script("pies", pack({"pies": pies})).add_to(folium_map)
    keys = [("", colour[part], name) for part, name in names.items()]
    note = "", "", say("A circle's area is the cost of that concelho's patients.")
    Script("legend", pack([*keys, note])).add_to(folium_map)
    return folium_map


def _tip(concelho: str, part: str, cents: int, say: Language) -> str:
    return "\n".join(filter(None, (concelho, part, say.euros(cents))))


def _centres(result: Result) -> dict[str, Point]:
    """Return a point for each concelho: the town of its name, or else the middle of its homes."""
    homes = defaultdict(set)
    for each in result.problem.requests:
        if each.municipality and (point := result.case.demand.point(each.home)):
            homes[result.spelling[each.municipality]].add(point)
    seats = {words(each.name): each.point for each in result.towns if each.rank < 2}
    return {
        name: seats.get(words(name)) or middle(np.array(sorted(own))) for name, own in homes.items()
    }


def _radii_km(centres: dict[str, Point], cents: dict[str, int]) -> dict[str, float]:
    """Return radii whose circles' areas are in proportion to the costs, and overlap little."""
    sizes = {name: math.sqrt(cents[name] / (max(cents.values()) or 1)) for name in centres}
    apart = {
        (one, other): float(km_from(centres[one], np.array([centres[other]]))[0])
        for one, other in combinations(centres, 2)
    }
    span = max([LEAST_SPAN_KM, *apart.values()])
    room = [km / (sizes[one] + sizes[other] or 1) for (one, other), km in apart.items()]
    largest = max(SMALLEST * span, min([LARGEST * span, *room]))
    return {name: largest * size for name, size in sizes.items()}
