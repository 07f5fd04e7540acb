"""Compiled edits of Team Orienteering routes."""

from typing import NamedTuple

import numpy as np

from solver.compiled import Array, inner
from solver.search.routes import NONE, Routes, blank_routes

IMPROVEMENT = 1e-9


class Graph(NamedTuple):
    """An instance as arrays for the compiled loops.

    The vertices worth visiting are numbered first; then come the start and the end.
    """

    distance: Array  # symmetric
    score: Array
    nearest: Array  # each vertex's others by distance, starting with itself
    limit: float  # on a route's length


class Solution(NamedTuple):
    """A solution being edited.

    An edge may be new only if both its ends are marked.
    """

    routes: Routes  # one for each vehicle
    route_of: Array  # by vertex, or NONE
    changed: Array  # by route: since the step began
    unimproved: Array  # by vertex: marked until 2-opt has tried its edges
    unpriced: Array  # by vertex: marked until insertions into its edges are priced


def new_solution(graph: Graph, vehicles: int, width: int) -> Solution:
    count = len(graph.score)
    routes = blank_routes(vehicles, width)
    routes.info["length"] = graph.distance[count, count + 1]
    marks = np.ones(count + 2, np.bool_)
    return Solution(routes, np.full(count, NONE), np.zeros(vehicles, np.bool_), marks, marks.copy())


@inner
def mark(solution: Solution, one: int, other: int) -> None:
    """Mark both ends of a new edge, for 2-opt and the table of insertions to look at."""
    solution.unimproved[one] = solution.unimproved[other] = True
    solution.unpriced[one] = solution.unpriced[other] = True


@inner
def vertex_at(graph: Graph, solution: Solution, route: int, at: int) -> int:
    """Return the vertex at a position of a route.

    Position -1 is the start, and the position past the last stop is the end.
    """
    if at < 0:
        return len(graph.score)
    if at >= solution.routes.info[route].size:
        return len(graph.score) + 1
    return int(solution.routes.stops[route, at])


@inner
def detour(graph: Graph, before: int, vertex: int, after: int) -> float:
    """Return the length that a vertex adds between two others."""
    distance = graph.distance
    return float(distance[before, vertex] + distance[after, vertex] - distance[before, after])


@inner
def best_insertion(graph: Graph, solution: Solution, route: int, vertex: int) -> tuple[float, int]:
    """Return the least length that a vertex adds to a route, and the position where it does."""
    least, spot, before = np.inf, 0, len(graph.score)
    for at in range(solution.routes.info[route].size + 1):
        after = vertex_at(graph, solution, route, at)
        added = detour(graph, before, vertex, after)
        if added < least:
            least, spot = added, at
        before = after
    return least, spot


@inner
def insert(graph: Graph, solution: Solution, route: int, at: int, vertex: int) -> None:
    info, stops = solution.routes.info[route], solution.routes.stops[route]
    before, after = vertex_at(graph, solution, route, at - 1), vertex_at(graph, solution, route, at)
    for moved in range(info.size, at, -1):
        stops[moved] = stops[moved - 1]
    stops[at], solution.route_of[vertex], solution.changed[route] = vertex, route, True
    info.size, info.gain = info.size + 1, info.gain + graph.score[vertex]
    info.length += detour(graph, before, vertex, after)
    mark(solution, before, vertex)
    mark(solution, vertex, after)


@inner
def saving(graph: Graph, solution: Solution, route: int, at: int) -> float:
    """Return the length that a route loses without the stop at a position."""
    before, after = (
        vertex_at(graph, solution, route, at - 1),
        vertex_at(graph, solution, route, at + 1),
    )
    return detour(graph, before, solution.routes.stops[route, at], after)


@inner
def remove(graph: Graph, solution: Solution, route: int, at: int) -> None:
    info, stops = solution.routes.info[route], solution.routes.stops[route]
    info.length -= saving(graph, solution, route, at)
    mark(
        solution,
        vertex_at(graph, solution, route, at - 1),
        vertex_at(graph, solution, route, at + 1),
    )
    info.size, info.gain = info.size - 1, info.gain - graph.score[stops[at]]
    solution.route_of[stops[at]], solution.changed[route] = NONE, True
    for moved in range(at, info.size):
        stops[moved] = stops[moved + 1]


@inner
def position(solution: Solution, vertex: int) -> int:
    at = 0
    while solution.routes.stops[solution.route_of[vertex], at] != vertex:
        at += 1
    return at


@inner
def recount(graph: Graph, solution: Solution, route: int) -> None:
    """Add up a route afresh, so that rounding errors cannot build up."""
    info, before = solution.routes.info[route], len(graph.score)
    info.length = info.gain = 0.0
    for at in range(info.size):
        vertex = solution.routes.stops[route, at]
        info.length, info.gain = (
            info.length + graph.distance[before, vertex],
            info.gain + graph.score[vertex],
        )
        solution.route_of[vertex], before = route, vertex
    info.length += graph.distance[before, len(graph.score) + 1]


@inner
def _best_partner(graph: Graph, solution: Solution, route: int, at: int) -> int:
    """Return the best edge for 2-opt to exchange with this one, or NONE if none shortens the route.

    Each edge is known by the position at which it ends.
    """
    one, other = vertex_at(graph, solution, route, at - 1), vertex_at(graph, solution, route, at)
    from_one, from_other, before = graph.distance[one], graph.distance[other], len(graph.score)
    least, partner = from_one[other] - IMPROVEMENT, NONE
    for end in range(solution.routes.info[route].size + 1):
        after = vertex_at(graph, solution, route, end)
        length = from_one[before] + from_other[after] - graph.distance[before, after]
        if length < least and end != at:
            least, partner = length, end
        before = after
    return partner


@inner
def two_opt(graph: Graph, solution: Solution, route: int) -> bool:
    """Reverse stretches until none that ends at a new edge shortens the route.

    Return whether any did.
    """
    info, stops, at, shortened = solution.routes.info[route], solution.routes.stops[route], 0, False
    while at <= info.size:
        one, other = (
            vertex_at(graph, solution, route, at - 1),
            vertex_at(graph, solution, route, at),
        )
        is_new = solution.unimproved[one] and solution.unimproved[other]
        partner = _best_partner(graph, solution, route, at) if is_new else NONE
        if partner == NONE:
            solution.unimproved[one], at = at == 0, at + 1
            continue
        first, last = min(at, partner), max(at, partner) - 1
        for step in range((last - first + 1) // 2):
            stops[first + step], stops[last - step] = stops[last - step], stops[first + step]
        mark(solution, vertex_at(graph, solution, route, first - 1), stops[first])
        mark(solution, stops[last], vertex_at(graph, solution, route, last + 1))
        at, shortened = first, True
    if shortened:
        recount(graph, solution, route)
    return shortened


@inner
def trim(graph: Graph, solution: Solution, route: int, spared: int) -> None:
    """Drop the stops that earn least for their detour until the route is within the limit."""
    info = solution.routes.info[route]
    while info.length > graph.limit and info.size > 0:
        poorest, worst = 0, -np.inf
        for at in range(info.size):
            vertex = solution.routes.stops[route, at]
            burden = saving(graph, solution, route, at) / graph.score[vertex]
            if burden > worst and vertex != spared:
                poorest, worst = at, burden
        remove(graph, solution, route, poorest)
