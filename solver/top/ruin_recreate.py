"""Ruin and recreate for Team Orienteering."""

import math

import numpy as np

from solver.compiled import Array, inner, kernel
from solver.search.pool import Pool, remember
from solver.search.rng import below, uniform
from solver.search.routes import NONE, Routes, copy_route
from solver.top.insertion import Insertions, copy_row, price_new_edges, refill
from solver.top.solution import (
    Graph,
    Solution,
    best_insertion,
    insert,
    mark,
    position,
    recount,
    remove,
    trim,
    two_opt,
    vertex_at,
)

LONGEST_STRING = 10
LENGTH_WEIGHT = 0.3  # of the score that a unit of length earns on average


@inner
def _recreate(graph: Graph, solution: Solution, table: Insertions, rng: Array) -> None:
    """Refill the routes greedily, with noise, then shorten them and trim them to the limit."""
    style, noise = uniform(rng), 2 * uniform(rng) ** 2
    cushion = graph.limit * (1e-4 + 0.03 * uniform(rng) ** 3) + 1e-9
    # Overfilling and then trimming swaps poor stops for better ones.
    limit = graph.limit * (1 + 0.06 * uniform(rng) if uniform(rng) < 0.3 else 1.0)
    for _ in range(2):
        for vertex in range(len(graph.score)):
            score, table.reluctance[vertex] = graph.score[vertex], np.inf
            if solution.route_of[vertex] == NONE:
                weight = score if style < 0.6 else score * score if style < 0.9 else 1.0
                table.reluctance[vertex] = 1 / (weight * (0.5 + noise * uniform(rng) ** 2))
        refill(graph, solution, table, limit, cushion)
        again, limit = False, graph.limit
        for route in range(len(solution.changed)):
            if solution.changed[route]:
                again |= (
                    two_opt(graph, solution, route) or solution.routes.info[route].length > limit
                )
                recount(graph, solution, route)
                trim(graph, solution, route, NONE)
        if not again:
            break


@inner
def _cut_strings(graph: Graph, solution: Solution, seed: int, rng: Array) -> None:
    """Remove up to three strings of consecutive stops near the seed."""
    strings = 1 + below(rng, 3)
    for vertex in graph.nearest[seed]:
        route = solution.route_of[vertex]
        if route != NONE and (not solution.changed[route] or uniform(rng) < 0.1):
            size = solution.routes.info[route].size
            longest = size if uniform(rng) < 0.03 else min(size, LONGEST_STRING)
            length = 1 + below(rng, longest)
            begin = max(0, min(position(solution, vertex) - below(rng, length), size - length))
            for _ in range(length):
                remove(graph, solution, route, begin)
            strings -= 1
            if strings == 0:
                return


@inner
def _scatter(graph: Graph, solution: Solution, rng: Array) -> None:
    """Remove a few stops at random, from any routes."""
    for _ in range(2 + below(rng, 8)):
        route = below(rng, len(solution.changed))
        if solution.routes.info[route].size:
            remove(graph, solution, route, below(rng, solution.routes.info[route].size))


@inner
def _pull(graph: Graph, solution: Solution, seed: int, rng: Array) -> None:
    """Force the seed's cluster into a route, as greedy insertion never ventures that far."""
    route = below(rng, len(solution.changed))
    for rank in range(min(len(graph.score), 1 + below(rng, 5))):
        vertex = graph.nearest[seed, rank]
        if solution.route_of[vertex] != NONE:
            remove(graph, solution, solution.route_of[vertex], position(solution, vertex))
        if solution.routes.info[route].size < solution.routes.stops.shape[1]:
            insert(
                graph, solution, route, best_insertion(graph, solution, route, vertex)[1], vertex
            )
    two_opt(graph, solution, route)
    trim(graph, solution, route, seed)


@inner
def _swap_tails(graph: Graph, solution: Solution, seed: int) -> None:
    """Exchange the endings of two routes where they pass near the seed."""
    one = other = NONE
    for vertex in graph.nearest[seed]:
        if solution.route_of[vertex] != NONE and one == NONE:
            one = vertex
        elif (
            solution.route_of[vertex] != NONE
            and solution.route_of[vertex] != solution.route_of[one]
        ):
            other = vertex
            break
    if other == NONE:
        return
    left, right, info, stops = (
        solution.route_of[one],
        solution.route_of[other],
        solution.routes.info,
        solution.routes.stops,
    )
    left_cut, right_cut = position(solution, one) + 1, position(solution, other)
    left_tail, right_tail = info[left].size - left_cut, info[right].size - right_cut
    longer = max(left_tail, right_tail)
    if max(left_cut, right_cut) + longer > stops.shape[1]:
        return
    for step in range(longer):
        held = stops[left, left_cut + step]
        stops[left, left_cut + step] = stops[right, right_cut + step]
        stops[right, right_cut + step] = held
    info[left].size, info[right].size = left_cut + right_tail, right_cut + left_tail
    for route, cut in ((left, left_cut), (right, right_cut)):
        solution.changed[route] = True
        mark(
            solution,
            vertex_at(graph, solution, route, cut - 1),
            vertex_at(graph, solution, route, cut),
        )
        for vertex in stops[route, cut : info[route].size]:
            solution.unpriced[vertex] = True
        recount(graph, solution, route)
        two_opt(graph, solution, route)
        trim(graph, solution, route, NONE)


@inner
def _ruin(graph: Graph, solution: Solution, seed: int, rng: Array) -> None:
    """Disturb the solution around the seed, in a way that is chosen at random."""
    style = uniform(rng)
    if style < 0.55 or style > 0.85:
        _cut_strings(graph, solution, seed, rng)
    elif style < 0.65:
        _scatter(graph, solution, rng)
    elif style < 0.72:
        _swap_tails(graph, solution, seed)
    if style >= 0.72:
        _pull(graph, solution, seed, rng)


@inner
def _totals(routes: Routes) -> tuple[float, float]:
    gain = length = 0.0
    for route in range(len(routes.info)):
        gain, length = gain + routes.info[route].gain, length + routes.info[route].length
    return gain, length


@inner
def _commit(graph: Graph, solution: Solution, table: Insertions, saved: Routes) -> None:
    """Keep the step's changes, as the state that a later undo returns to."""
    for route in range(len(solution.changed)):
        if solution.changed[route]:
            price_new_edges(graph, solution, table, route)
            copy_route(solution.routes, route, saved, route)
            copy_row(table.added[route], table.saved[route])
            solution.changed[route] = False


@inner
def _undo(solution: Solution, table: Insertions, saved: Routes) -> None:
    for route in range(len(solution.changed)):
        if solution.changed[route]:
            for vertex in solution.routes.stops[route, : solution.routes.info[route].size]:
                solution.route_of[vertex] = NONE
    for route in range(len(solution.changed)):
        if solution.changed[route]:
            copy_route(saved, route, solution.routes, route)
            copy_row(table.saved[route], table.added[route])
            for vertex in saved.stops[route, : saved.info[route].size]:
                solution.route_of[vertex] = route
                solution.unimproved[vertex] = solution.unpriced[vertex] = False
            solution.changed[route] = False


@kernel
def start_from(
    graph: Graph, solution: Solution, table: Insertions, saved: Routes, wanted: Routes, rng: Array
) -> None:
    """Fill an empty solution from the wanted routes, less any vertex that is already visited."""
    for route in range(len(solution.changed)):
        solution.changed[route] = True
        if route < len(wanted.info):
            for at in range(wanted.info[route].size):
                if solution.route_of[wanted.stops[route, at]] == NONE:
                    insert(
                        graph,
                        solution,
                        route,
                        solution.routes.info[route].size,
                        wanted.stops[route, at],
                    )
            continue
        pioneer = below(rng, len(graph.score))
        if solution.route_of[pioneer] == NONE:
            insert(graph, solution, route, 0, pioneer)
    _recreate(graph, solution, table, rng)
    _commit(graph, solution, table, saved)


@kernel
def anneal(
    graph: Graph,
    solution: Solution,
    table: Insertions,
    saved: Routes,
    best: Routes,
    pool: Pool,
    seeds: Array,
    temperatures: Array,
    rng: Array,
) -> None:
    """Ruin and recreate around one of the seeds at each temperature, keeping the best solution."""
    record, record_length = _totals(best)
    weight = LENGTH_WEIGHT * record / (len(solution.changed) * graph.limit + 1e-9)
    for temperature in temperatures:
        gain_before, length_before = _totals(solution.routes)
        _ruin(graph, solution, seeds[below(rng, len(seeds))], rng)
        _recreate(graph, solution, table, rng)
        gain, length = _totals(solution.routes)
        change = gain - gain_before - weight * (length - length_before)
        if gain > record or (gain == record and length < record_length):
            record, record_length = gain, length
            for route in range(len(solution.changed)):
                copy_route(solution.routes, route, best, route)
        if change < temperature * math.log(uniform(rng)):
            _undo(solution, table, saved)
            continue
        for route in range(len(solution.changed)):
            if solution.changed[route] and solution.routes.info[route].size:
                remember(pool, solution.routes, route, gain)
        _commit(graph, solution, table, saved)
