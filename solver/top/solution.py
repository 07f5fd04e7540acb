"""Compiled edits of Team Orienteering routes."""

from typing import NamedTuple

import numpy as np

from solver.compiled import Array, inner
from solver.search.routes import NONE, Routes, blank_routes

IMPROVEMENT = 1e-9


class Graph(NamedTuple):
    """The vertices worth visiting are numbered first; then come the start and the end."""

    distance: Array
    score: Array
    nearest: Array
    limit: float


class Solution(NamedTuple):
    """A solution being edited. `extra[r, v]` is what v adds to route r, placed at `spot[r, v]`."""

    routes: Routes
    route_of: Array
    changed: Array
    extra: Array
    spot: Array
    appeal: Array
    waiting: Array


def new_solution(graph: Graph, vehicles: int, width: int) -> Solution:
    count = len(graph.score)
    routes = blank_routes(vehicles, width)
    routes.info["length"] = graph.distance[count, count + 1]
    return Solution(
        routes=routes,
        route_of=np.full(count, NONE),
        changed=np.zeros(vehicles, np.bool_),
        extra=np.zeros((vehicles, count)),
        spot=np.zeros((vehicles, count), np.int64),
        appeal=np.zeros(count),
        waiting=np.zeros(count, np.int64),
    )


@inner
def vertex_at(graph: Graph, solution: Solution, route: int, at: int) -> int:
    """Position -1 is the start, and the position past the last stop is the end."""
    if at < 0:
        return len(graph.score)
    if at >= solution.routes.info[route].size:
        return len(graph.score) + 1
    return int(solution.routes.stops[route, at])


@inner
def detour(graph: Graph, before: int, vertex: int, after: int) -> float:
    distance = graph.distance
    return float(distance[before, vertex] + distance[after, vertex] - distance[before, after])


@inner
def best_insertion(graph: Graph, solution: Solution, route: int, vertex: int) -> tuple[float, int]:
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


@inner
def saving(graph: Graph, solution: Solution, route: int, at: int) -> float:
    before, after = (
        vertex_at(graph, solution, route, at - 1),
        vertex_at(graph, solution, route, at + 1),
    )
    return detour(graph, before, solution.routes.stops[route, at], after)


@inner
def remove(graph: Graph, solution: Solution, route: int, at: int) -> None:
    info, stops = solution.routes.info[route], solution.routes.stops[route]
    info.length -= saving(graph, solution, route, at)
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
def two_opt(graph: Graph, solution: Solution, route: int) -> bool:
    """2-opt until no reversal shortens the route. Returns whether any did."""
    info, stops, distance = (
        solution.routes.info[route],
        solution.routes.stops[route],
        graph.distance,
    )
    shortened, again = False, True
    while again:
        again = False
        for first in range(info.size - 1):
            before = vertex_at(graph, solution, route, first - 1)
            for last in range(first + 1, info.size):
                after = vertex_at(graph, solution, route, last + 1)
                change = distance[before, stops[last]] + distance[stops[first], after]
                change -= distance[before, stops[first]] + distance[stops[last], after]
                if change < -IMPROVEMENT:
                    for step in range((last - first + 1) // 2):
                        stops[first + step], stops[last - step] = (
                            stops[last - step],
                            stops[first + step],
                        )
                    info.length += change
                    shortened = again = True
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
