"""The paper's constructive algorithm for Team Orienteering, driven by an order of priority."""

import numpy as np

from solver.compiled import Array, inner, kernel
from solver.search.routes import NONE
from solver.top.solution import Graph, Solution, best_insertion, insert, recount


@inner
def _offer(graph: Graph, solution: Solution, vertex: int, first: int, last: int) -> None:
    """Insert a vertex where it adds least, among the routes from first to last that have room."""
    least, into, spot = np.inf, NONE, 0
    for route in range(first, last + 1):
        info = solution.routes.info[route]
        added, at = best_insertion(graph, solution, route, vertex)
        has_room = info.length + added <= graph.limit and info.size < solution.routes.stops.shape[1]
        if has_room and added < least:
            least, into, spot = added, route, at
    if into != NONE:
        insert(graph, solution, into, spot, vertex)


@kernel
def decode(graph: Graph, solution: Solution, orders: Array, parallel: bool, gains: Array) -> None:
    """Build a solution for each order, and leave the last one in place."""
    vehicles = len(solution.changed)
    for number in range(len(orders)):
        for vertex in range(len(graph.score)):
            solution.route_of[vertex] = NONE
        for route in range(vehicles):
            solution.routes.info[route].size = 0
            recount(graph, solution, route)
        for route in range(1 if parallel else vehicles):
            for vertex in orders[number]:
                if solution.route_of[vertex] == NONE:
                    _offer(graph, solution, vertex, route, vehicles - 1 if parallel else route)
        for route in range(vehicles):
            gains[number] += solution.routes.info[route].gain
