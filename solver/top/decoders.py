"""The paper's constructive algorithm for Team Orienteering, driven by an order of priority."""

import numpy as np

from solver.compiled import Array, inner, kernel
from solver.search.routes import NONE
from solver.top.tours import Field, Team, cheapest_spot, insert, recount


@inner
def _offer(field: Field, team: Team, vertex: int, first: int, last: int) -> None:
    """Insert a vertex where it adds least, among the routes from first to last that have room."""
    least, into, spot = np.inf, NONE, 0
    for route in range(first, last + 1):
        info = team.routes.info[route]
        added, at = cheapest_spot(field, team, route, vertex)
        has_room = info.length + added <= field.limit and info.size < team.routes.stops.shape[1]
        if has_room and added < least:
            least, into, spot = added, route, at
    if into != NONE:
        insert(field, team, into, spot, vertex)


@kernel
def decode(field: Field, team: Team, orders: Array, parallel: bool, gains: Array) -> None:
    """Build a solution for each order, and leave the last one in the team."""
    vehicles = len(team.changed)
    for number in range(len(orders)):
        for vertex in range(len(field.score)):
            team.route_of[vertex] = NONE
        for route in range(vehicles):
            team.routes.info[route].size = 0
            recount(field, team, route)
        for route in range(1 if parallel else vehicles):
            for vertex in orders[number]:
                if team.route_of[vertex] == NONE:
                    _offer(field, team, vertex, route, vehicles - 1 if parallel else route)
        for route in range(vehicles):
            gains[number] += team.routes.info[route].gain
