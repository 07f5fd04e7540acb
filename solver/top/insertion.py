"""Greedy insertion, from a table of what each vertex would add to each route.

The table is kept from step to step. A new edge can only lower an entry, and an entry whose edge
has gone is still a lower bound, so it is worked out again only when it looks the best.
"""

from typing import NamedTuple

import numpy as np

from solver.compiled import Array, inner
from solver.search.routes import NONE
from solver.top.solution import Graph, Solution, best_insertion, insert, vertex_at


class Insertions(NamedTuple):
    """The table of what each vertex would add to each route, and the space for choosing from it."""

    added: Array  # [route, vertex]: no place in the route adds less
    saved: Array  # the same when the step began
    reluctance: Array  # by vertex: what a unit of length counts for; infinite once it is visited
    ratios: Array  # by vertex: scratch
    favourite: Array  # by route: the vertex of the least ratio that fits, or NONE
    favourite_ratio: Array  # by route


def new_insertions(graph: Graph, vehicles: int) -> Insertions:
    count = len(graph.score)
    added = np.full((vehicles, count), np.inf)
    return Insertions(
        added=added,
        saved=added.copy(),
        reluctance=np.zeros(count),
        ratios=np.zeros(count),
        favourite=np.zeros(vehicles, np.int64),
        favourite_ratio=np.zeros(vehicles),
    )


@inner
def copy_row(source: Array, target: Array) -> None:
    for at in range(len(source)):
        target[at] = source[at]


@inner
def _price_edge(graph: Graph, added: Array, one: int, other: int) -> None:
    """Lower a route's row of the table wherever inserting into this edge adds less."""
    from_one, from_other = graph.distance[one], graph.distance[other]
    length = from_one[other]
    for vertex in range(len(added)):
        detour = from_one[vertex] + from_other[vertex] - length
        added[vertex] = detour if detour < added[vertex] else added[vertex]


@inner
def price_new_edges(graph: Graph, solution: Solution, table: Insertions, route: int) -> None:
    """Bring a route's row of the table up to date with the edges that it has gained."""
    before = len(graph.score)
    for at in range(solution.routes.info[route].size + 1):
        after = vertex_at(graph, solution, route, at)
        if solution.unpriced[before] and solution.unpriced[after]:
            _price_edge(graph, table.added[route], before, after)
        solution.unpriced[before], before = at == 0, after


@inner
def _choose_favourite(
    solution: Solution, table: Insertions, route: int, limit: float, cushion: float
) -> None:
    """Note the vertex that fits a route and adds the least length for its appeal."""
    info, added, ratios = solution.routes.info[route], table.added[route], table.ratios
    room = limit - info.length if info.size < solution.routes.stops.shape[1] else -np.inf
    for vertex in range(len(added)):  # apart from the search below, so that it is vectorised
        ratio = (added[vertex] + cushion) * table.reluctance[vertex]
        ratios[vertex] = ratio if added[vertex] <= room else np.inf
    least, favourite = np.inf, NONE
    for vertex in range(len(added)):
        if ratios[vertex] < least:
            least, favourite = ratios[vertex], vertex
    table.favourite[route], table.favourite_ratio[route] = favourite, least


@inner
def _insert(
    graph: Graph, solution: Solution, table: Insertions, route: int, at: int, vertex: int
) -> None:
    insert(graph, solution, route, at, vertex)
    table.reluctance[vertex], solution.unpriced[vertex] = np.inf, False
    for side in (-1, 1):
        neighbour = vertex_at(graph, solution, route, at + side)
        _price_edge(graph, table.added[route], vertex, neighbour)
        solution.unpriced[neighbour] = neighbour >= len(graph.score)


@inner
def refill(
    graph: Graph, solution: Solution, table: Insertions, limit: float, cushion: float
) -> None:
    """Keep inserting the vertex that adds least for its appeal, while any fits."""
    routes = len(solution.changed)
    for route in range(routes):
        if solution.changed[route]:
            price_new_edges(graph, solution, table, route)
        _choose_favourite(solution, table, route, limit, cushion)
    while True:
        into = 0
        for route in range(routes):
            if table.favourite_ratio[route] < table.favourite_ratio[into]:
                into = route
        vertex = table.favourite[into]
        if vertex == NONE:
            return
        if solution.route_of[vertex] == NONE:
            added, at = best_insertion(graph, solution, into, vertex)
            if added > table.added[into, vertex]:
                table.added[into, vertex] = added
            else:
                _insert(graph, solution, table, into, at, vertex)
        _choose_favourite(solution, table, into, limit, cushion)
