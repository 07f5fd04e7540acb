"""Compiled edits of Team Orienteering routes."""

from typing import NamedTuple

import numpy as np

from solver.compiled import Array, inner
from solver.search.routes import NONE, Routes, blank_routes

IMPROVEMENT = 1e-9


class Field(NamedTuple):
    """The vertices worth visiting are numbered first; then come the start and the end."""

    distance: Array
    score: Array
    nearest: Array
    limit: float


class Team(NamedTuple):
    """A solution being edited. `extra[r, v]` is what v adds to route r, placed at `spot[r, v]`."""

    routes: Routes
    route_of: Array
    changed: Array
    extra: Array
    spot: Array
    appeal: Array
    waiting: Array


def new_team(field: Field, vehicles: int, width: int) -> Team:
    count = len(field.score)
    routes = blank_routes(vehicles, width)
    routes.info["length"] = field.distance[count, count + 1]
    return Team(
        routes=routes,
        route_of=np.full(count, NONE),
        changed=np.zeros(vehicles, np.bool_),
        extra=np.zeros((vehicles, count)),
        spot=np.zeros((vehicles, count), np.int64),
        appeal=np.zeros(count),
        waiting=np.zeros(count, np.int64),
    )


@inner
def vertex_at(field: Field, team: Team, route: int, at: int) -> int:
    """Position -1 is the start, and the position past the last stop is the end."""
    if at < 0:
        return len(field.score)
    if at >= team.routes.info[route].size:
        return len(field.score) + 1
    return int(team.routes.stops[route, at])


@inner
def detour(field: Field, before: int, vertex: int, after: int) -> float:
    distance = field.distance
    return float(distance[before, vertex] + distance[after, vertex] - distance[before, after])


@inner
def cheapest_spot(field: Field, team: Team, route: int, vertex: int) -> tuple[float, int]:
    least, spot, before = np.inf, 0, len(field.score)
    for at in range(team.routes.info[route].size + 1):
        after = vertex_at(field, team, route, at)
        added = detour(field, before, vertex, after)
        if added < least:
            least, spot = added, at
        before = after
    return least, spot


@inner
def insert(field: Field, team: Team, route: int, at: int, vertex: int) -> None:
    info, stops = team.routes.info[route], team.routes.stops[route]
    before, after = vertex_at(field, team, route, at - 1), vertex_at(field, team, route, at)
    for moved in range(info.size, at, -1):
        stops[moved] = stops[moved - 1]
    stops[at], team.route_of[vertex], team.changed[route] = vertex, route, True
    info.size, info.gain = info.size + 1, info.gain + field.score[vertex]
    info.length += detour(field, before, vertex, after)


@inner
def saving(field: Field, team: Team, route: int, at: int) -> float:
    before, after = vertex_at(field, team, route, at - 1), vertex_at(field, team, route, at + 1)
    return detour(field, before, team.routes.stops[route, at], after)


@inner
def remove(field: Field, team: Team, route: int, at: int) -> None:
    info, stops = team.routes.info[route], team.routes.stops[route]
    info.length -= saving(field, team, route, at)
    info.size, info.gain = info.size - 1, info.gain - field.score[stops[at]]
    team.route_of[stops[at]], team.changed[route] = NONE, True
    for moved in range(at, info.size):
        stops[moved] = stops[moved + 1]


@inner
def position(team: Team, vertex: int) -> int:
    at = 0
    while team.routes.stops[team.route_of[vertex], at] != vertex:
        at += 1
    return at


@inner
def recount(field: Field, team: Team, route: int) -> None:
    """Add up a route afresh, so that rounding errors cannot build up."""
    info, before = team.routes.info[route], len(field.score)
    info.length = info.gain = 0.0
    for at in range(info.size):
        vertex = team.routes.stops[route, at]
        info.length, info.gain = (
            info.length + field.distance[before, vertex],
            info.gain + field.score[vertex],
        )
        team.route_of[vertex], before = route, vertex
    info.length += field.distance[before, len(field.score) + 1]


@inner
def untangle(field: Field, team: Team, route: int) -> bool:
    """2-opt until no reversal shortens the route. Returns whether any did."""
    info, stops, distance = team.routes.info[route], team.routes.stops[route], field.distance
    shortened, again = False, True
    while again:
        again = False
        for first in range(info.size - 1):
            before = vertex_at(field, team, route, first - 1)
            for last in range(first + 1, info.size):
                after = vertex_at(field, team, route, last + 1)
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
def trim(field: Field, team: Team, route: int, spared: int) -> None:
    """Drop the stops that earn least for their detour until the route is within the limit."""
    info = team.routes.info[route]
    while info.length > field.limit and info.size > 0:
        poorest, worst = 0, -np.inf
        for at in range(info.size):
            vertex = team.routes.stops[route, at]
            burden = saving(field, team, route, at) / field.score[vertex]
            if burden > worst and vertex != spared:
                poorest, worst = at, burden
        remove(field, team, route, poorest)
