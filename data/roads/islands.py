"""A search for islands: land that only a boat reaches.

An island's ways are kept, so that its homes do not snap to a road across the water.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from data.geometry import flatten
from data.roads.ways import Way
from solver.model.places import Point

LANDING_KM = 0.3  # a pier is seldom mapped as a road
FERRY_GAP_KM, UNLINKED_GAP_KM, UNLINKED_ROADS = 0.05, 0.25, 8


class Islands(NamedTuple):
    """The islands that were found in a map.

    `nodes` has each island's nodes. `paths` stand in for roads on those with next to none.
    """

    nodes: list[set[int]]
    paths: list[Way]


def find_islands(roads: Sequence[Way], paths: Sequence[Way], landings: Sequence[Point]) -> Islands:
    """Find the land that no way of any kind leads to, and that people live on.

    It counts as an island if it has a ferry, or is a village well apart from the rest.
    """
    ways = [*roads, *paths]
    nodes, points = (
        np.concatenate([getattr(w, each) for w in ways]) for each in ("nodes", "points")
    )
    way_of = np.repeat(np.arange(len(ways)), [len(way.nodes) for way in ways])
    numbers = len(ways) + np.unique(nodes, return_inverse=True)[1]
    links = coo_array((np.ones(len(nodes), bool), (way_of, numbers)), (numbers.max() + 1,) * 2)
    land_of_way = connected_components(links, directed=False)[1][: len(ways)]
    land, flat = land_of_way[way_of], flatten(points, points[0, 0])
    road_counts = np.bincount(land_of_way[: len(roads)], minlength=land.max() + 1)
    main = int(np.bincount(land[way_of < len(roads)]).argmax())
    least_gap = dict.fromkeys(
        np.flatnonzero(road_counts >= UNLINKED_ROADS).tolist(), UNLINKED_GAP_KM
    )
    if landings:
        km, nearest = KDTree(flat).query(flatten(landings, points[0, 0]))
        least_gap |= dict.fromkeys(land[nearest[km <= LANDING_KM]].tolist(), FERRY_GAP_KM)
    least_gap.pop(main, None)
    found = Islands([], [])
    mainland = KDTree(flat[land == main]) if least_gap else None
    for number, gap in least_gap.items():
        if mainland and mainland.query(flat[land == number])[0].min() > gap:
            found.nodes.append(set(nodes[land == number].tolist()))
            if road_counts[number] < UNLINKED_ROADS:
                on_it = np.flatnonzero(land_of_way[len(roads) :] == number)
                found.paths.extend(paths[each] for each in on_it.tolist())
    return found
