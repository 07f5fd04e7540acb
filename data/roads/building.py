"""The builder of the road network, which has osmnx make a directed graph and stores it as arrays.

Ways are cut at their junctions first and their bends set aside, so osmnx sees an eighth of the
nodes: that is what keeps a large region within seconds and a few hundred megabytes.
"""

import tempfile
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import osmnx as ox
from numpy.typing import NDArray
from scipy.spatial import KDTree

from data.geometry import flatten
from data.roads.islands import Islands, find_islands
from data.roads.network import STRETCH, UNITS_PER_DEGREE, Network
from data.roads.ways import Way
from solver.model.errors import InputError
from solver.model.messages import msg
from solver.model.places import Point

ISLAND_JUNCTIONS, ISLAND_GAP_KM = 10, 1.0
JUNCTION_SECONDS = 0.8  # the mean over all junctions: most cost nothing, and a turn costs more


def build_network(
    roads: Sequence[Way], paths: Sequence[Way] = (), landings: Sequence[Point] = ()
) -> Network:
    """Build the network of the roads that a car can both reach and leave.

    The other `paths`, and the `landings` of ferries, only serve to find islands.
    """
    islands = find_islands(roads, paths, landings) if roads else Islands([], [])
    pieces = _cut_at_junctions([*roads, *islands.paths]) if roads else []
    graph = _graph(pieces) if pieces else nx.MultiDiGraph()
    component = _real_components(graph, islands.nodes)
    directions: dict[int, set[tuple[int, int]]] = {}
    for tail, head, number in graph.edges(data="osmid"):
        if tail in component and component[tail] == component.get(head):
            directions.setdefault(number - 1, set()).add((tail, head))
    kept = sorted(directions)
    if not any(pieces[number].has_doors for number in kept):
        raise InputError(
            msg(
                "There are no roads that a car can drive in this area. Check the centre and the "
                "extract."
            )
        )
    return _arrays([pieces[each] for each in kept], [directions[each] for each in kept])


def _cut_at_junctions(ways: Sequence[Way]) -> list[Way]:
    nodes = np.concatenate([way.nodes for way in ways])
    _, inverse, uses = np.unique(nodes, return_inverse=True, return_counts=True)
    is_junction, pieces, offset = uses[inverse] > 1, [], 0
    for way in ways:
        size = len(way.nodes)
        cuts = {0, size - 1, *np.flatnonzero(is_junction[offset : offset + size]).tolist()}
        # osmnx drops an edge from a node to itself, so a loop is cut in two.
        cuts |= {(a + b) // 2 for a, b in pairwise(sorted(cuts)) if way.nodes[a] == way.nodes[b]}
        offset += size
        pieces += [
            replace(way, nodes=way.nodes[a : b + 1], points=way.points[a : b + 1])
            for a, b in pairwise(sorted(cuts))
            if way.nodes[a] != way.nodes[b]
        ]
    return pieces


def _graph(pieces: Sequence[Way]) -> nx.MultiDiGraph:
    """Return osmnx's graph of these pieces. An edge's `osmid` is its piece's position plus 1."""
    ends = {int(piece.nodes[at]): piece.points[at] for piece in pieces for at in (0, -1)}
    lines = ['<osm version="0.6">']
    lines += [f'<node id="{node}" lat="{lat}" lon="{lon}"/>' for node, (lat, lon) in ends.items()]
    lines += [
        f'<way id="{number}"><nd ref="{piece.nodes[0]}"/><nd ref="{piece.nodes[-1]}"/>'
        f'<tag k="oneway" v="{piece.one_way}"/></way>'
        for number, piece in enumerate(pieces, start=1)
    ]
    with tempfile.TemporaryDirectory(prefix="boleia-roads-") as folder:
        path = Path(folder, "roads.osm")
        path.write_text("\n".join([*lines, "</osm>"]), encoding="utf-8")
        return ox.graph_from_xml(path, simplify=False, retain_all=True)


def _real_components(graph: nx.MultiDiGraph, islands: Sequence[set[int]]) -> dict[int, int]:
    """Return the number of each node's component, for the main network and the islands only.

    One-way traps, and fragments that lie beside those networks, are left out.
    """
    component: dict[int, int] = {}
    kept: list[KDTree] = []
    latitude, without_roads = None, list(islands)
    for nodes in sorted(nx.strongly_connected_components(graph), key=len, reverse=True):
        island = next((each for each in without_roads if not each.isdisjoint(nodes)), None)
        if island:
            without_roads.remove(island)
        elif kept and len(nodes) < ISLAND_JUNCTIONS:
            continue
        points = np.array([(graph.nodes[node]["y"], graph.nodes[node]["x"]) for node in nodes])
        latitude = latitude or points[0, 0]
        flat = flatten(points, latitude)
        if island or all(tree.query(flat)[0].min() > ISLAND_GAP_KM for tree in kept):
            component |= dict.fromkeys(nodes, len(kept))
            kept.append(KDTree(flat))
    return component


def _arrays(pieces: Sequence[Way], directions: Sequence[set[tuple[int, int]]]) -> Network:
    """Turn pieces into a network. `directions` has the (from, to) nodes that each one allows."""
    stretches: NDArray[Any] = np.zeros(len(pieces), STRETCH)
    ends = [(int(piece.nodes[0]), int(piece.nodes[-1])) for piece in pieces]
    stretches["tail"], stretches["head"] = np.unique(ends, return_inverse=True)[1].reshape(-1, 2).T
    stretches["forward"] = [end in allowed for end, allowed in zip(ends, directions, strict=True)]
    stretches["backward"] = [
        end[::-1] in allowed for end, allowed in zip(ends, directions, strict=True)
    ]
    stretches["end"] = np.cumsum([len(piece.nodes) for piece in pieces])
    points = np.concatenate([piece.points for piece in pieces])
    driven = np.cumsum(np.append(0, ox.distance.great_circle(*points[:-1].T, *points[1:].T))) / 1000
    stretches["km"] = driven[stretches["end"] - 1] - driven[np.append(0, stretches["end"][:-1])]
    hours = stretches["km"] / [piece.speed for piece in pieces]
    stretches["minutes"] = 60 * hours + JUNCTION_SECONDS / 60
    stretches["has_doors"] = [piece.has_doors for piece in pieces]
    stretches["road_class"] = [piece.road_class for piece in pieces]
    return Network(stretches, np.round(points * UNITS_PER_DEGREE).astype(np.int32))
