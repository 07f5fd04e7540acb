"""Ruin and recreate for Team Orienteering."""

import math

import numpy as np

from solver.compiled import Array, inner, kernel
from solver.search.chance import below, uniform
from solver.search.pool import Pool, remember
from solver.search.routes import NONE, Routes, copy_route
from solver.top.tours import (
    Field,
    Team,
    cheapest_spot,
    detour,
    insert,
    position,
    recount,
    remove,
    trim,
    untangle,
    vertex_at,
)

LONGEST_STRING = 10
LENGTH_WEIGHT = 0.3  # of the score that a unit of length earns on average


@inner
def _refresh(field: Field, team: Team, route: int, at: int, count: int) -> None:
    """Update the waiting vertices' best spots after an insertion split one edge in two."""
    before, after = vertex_at(field, team, route, at - 1), vertex_at(field, team, route, at + 1)
    new, extra, spot = team.routes.stops[route, at], team.extra[route], team.spot[route]
    for entry in range(count):
        vertex = team.waiting[entry]
        ahead, behind = detour(field, before, vertex, new), detour(field, new, vertex, after)
        if min(ahead, behind) <= extra[vertex]:
            extra[vertex], spot[vertex] = min(ahead, behind), at + (behind < ahead)
        elif spot[vertex] > at:
            spot[vertex] += 1
        elif spot[vertex] == at:
            spot[vertex] = NONE  # its edge is gone: `extra` is now only a lower limit


@inner
def _survey(field: Field, team: Team, route: int, count: int) -> None:
    extra, spot, before = team.extra[route], team.spot[route], len(field.score)
    for entry in range(count):
        extra[team.waiting[entry]] = np.inf
    for at in range(team.routes.info[route].size + 1):
        after = vertex_at(field, team, route, at)
        for entry in range(count):
            vertex = team.waiting[entry]
            added = detour(field, before, vertex, after)
            if added < extra[vertex]:
                extra[vertex], spot[vertex] = added, at
        before = after


@inner
def _refill(field: Field, team: Team, limit: float, cushion: float) -> None:
    """Keep inserting the vertex with the most appeal for its detour, while any fits."""
    count, info = 0, team.routes.info
    for vertex in range(len(field.score)):
        if team.route_of[vertex] == NONE:
            team.waiting[count], count = vertex, count + 1
    for route in range(len(info)):
        _survey(field, team, route, count)
    while True:
        best, chosen, into = 0.0, NONE, NONE
        for route in range(len(info)):
            room = (
                limit - info[route].length
                if info[route].size < team.routes.stops.shape[1]
                else -1.0
            )
            for entry in range(count):
                added = team.extra[route, team.waiting[entry]]
                if added <= room and team.appeal[team.waiting[entry]] > best * (added + cushion):
                    best, chosen, into = (
                        team.appeal[team.waiting[entry]] / (added + cushion),
                        entry,
                        route,
                    )
        if chosen == NONE:
            return
        vertex = team.waiting[chosen]
        at = team.spot[into, vertex]
        if at == NONE:
            team.extra[into, vertex], team.spot[into, vertex] = cheapest_spot(
                field, team, into, vertex
            )
            continue
        insert(field, team, into, at, vertex)
        count -= 1
        team.waiting[chosen] = team.waiting[count]
        _refresh(field, team, into, at, count)


@inner
def _recreate(field: Field, team: Team, chance: Array) -> None:
    style, noise = uniform(chance), 2 * uniform(chance) ** 2
    for vertex in range(len(field.score)):
        score = field.score[vertex]
        weight = score if style < 0.6 else score * score if style < 0.9 else 1.0
        team.appeal[vertex] = weight * (0.5 + noise * uniform(chance) ** 2)
    cushion = field.limit * (1e-4 + 0.03 * uniform(chance) ** 3)
    # Overfilling and then trimming swaps poor stops for better ones.
    limit = field.limit * (1 + 0.06 * uniform(chance) if uniform(chance) < 0.3 else 1.0)
    for _ in range(2):
        _refill(field, team, limit, cushion)
        again, limit = False, field.limit
        for route in range(len(team.changed)):
            if team.changed[route]:
                again |= untangle(field, team, route) or team.routes.info[route].length > limit
                recount(field, team, route)
                trim(field, team, route, NONE)
        if not again:
            break


@inner
def _cut_strings(field: Field, team: Team, seed: int, chance: Array) -> None:
    strings = 1 + below(chance, 3)
    for vertex in field.nearest[seed]:
        route = team.route_of[vertex]
        if route != NONE and (not team.changed[route] or uniform(chance) < 0.1):
            size = team.routes.info[route].size
            longest = size if uniform(chance) < 0.03 else min(size, LONGEST_STRING)
            length = 1 + below(chance, longest)
            begin = max(0, min(position(team, vertex) - below(chance, length), size - length))
            for _ in range(length):
                remove(field, team, route, begin)
            strings -= 1
            if strings == 0:
                return


@inner
def _scatter(field: Field, team: Team, chance: Array) -> None:
    for _ in range(2 + below(chance, 8)):
        route = below(chance, len(team.changed))
        if team.routes.info[route].size:
            remove(field, team, route, below(chance, team.routes.info[route].size))


@inner
def _pull(field: Field, team: Team, seed: int, chance: Array) -> None:
    """Force a cluster into a route: greedy insertion alone never ventures that far."""
    route = below(chance, len(team.changed))
    for rank in range(min(len(field.score), 1 + below(chance, 5))):
        vertex = field.nearest[seed, rank]
        if team.route_of[vertex] != NONE:
            remove(field, team, team.route_of[vertex], position(team, vertex))
        if team.routes.info[route].size < team.routes.stops.shape[1]:
            insert(field, team, route, cheapest_spot(field, team, route, vertex)[1], vertex)
    untangle(field, team, route)
    trim(field, team, route, seed)


@inner
def _swap_tails(field: Field, team: Team, seed: int) -> None:
    """Where two routes pass near the seed, let each finish as the other did."""
    one = other = NONE
    for vertex in field.nearest[seed]:
        if team.route_of[vertex] != NONE and one == NONE:
            one = vertex
        elif team.route_of[vertex] != NONE and team.route_of[vertex] != team.route_of[one]:
            other = vertex
            break
    if other == NONE:
        return
    left, right, info, stops = (
        team.route_of[one],
        team.route_of[other],
        team.routes.info,
        team.routes.stops,
    )
    left_cut, right_cut = position(team, one) + 1, position(team, other)
    left_tail, right_tail = info[left].size - left_cut, info[right].size - right_cut
    longer = max(left_tail, right_tail)
    if max(left_cut, right_cut) + longer > stops.shape[1]:
        return
    for step in range(longer):
        held = stops[left, left_cut + step]
        stops[left, left_cut + step] = stops[right, right_cut + step]
        stops[right, right_cut + step] = held
    info[left].size, info[right].size = left_cut + right_tail, right_cut + left_tail
    for route in (left, right):
        team.changed[route] = True
        recount(field, team, route)
        untangle(field, team, route)
        trim(field, team, route, NONE)


@inner
def _ruin(field: Field, team: Team, seed: int, chance: Array) -> None:
    style = uniform(chance)
    if style < 0.55 or style > 0.85:
        _cut_strings(field, team, seed, chance)
    elif style < 0.65:
        _scatter(field, team, chance)
    elif style < 0.72:
        _swap_tails(field, team, seed)
    if style >= 0.72:
        _pull(field, team, seed, chance)


@inner
def _totals(routes: Routes) -> tuple[float, float]:
    gain = length = 0.0
    for route in range(len(routes.info)):
        gain, length = gain + routes.info[route].gain, length + routes.info[route].length
    return gain, length


@inner
def _restore(field: Field, team: Team, saved: Routes) -> None:
    for vertex in range(len(field.score)):
        team.route_of[vertex] = NONE
    for route in range(len(team.changed)):
        copy_route(saved, route, team.routes, route)
        recount(field, team, route)


@kernel
def start_from(field: Field, team: Team, wanted: Routes, chance: Array) -> None:
    """Fill an empty team from the wanted routes, less any vertex that is already visited."""
    for route in range(len(team.changed)):
        if route < len(wanted.info):
            for at in range(wanted.info[route].size):
                if team.route_of[wanted.stops[route, at]] == NONE:
                    insert(
                        field, team, route, team.routes.info[route].size, wanted.stops[route, at]
                    )
            continue
        pioneer = below(chance, len(field.score))
        if team.route_of[pioneer] == NONE:
            insert(field, team, route, 0, pioneer)
    _recreate(field, team, chance)


@kernel
def anneal(
    field: Field,
    team: Team,
    saved: Routes,
    best: Routes,
    pool: Pool,
    seeds: Array,
    temperatures: Array,
    chance: Array,
) -> None:
    """Ruin and recreate around one of the seeds at each temperature, keeping the best solution."""
    record, record_length = _totals(best)
    weight = LENGTH_WEIGHT * record / (len(team.changed) * field.limit + 1e-9)
    for temperature in temperatures:
        gain_before, length_before = _totals(team.routes)
        for route in range(len(team.changed)):
            copy_route(team.routes, route, saved, route)
            team.changed[route] = False
        _ruin(field, team, seeds[below(chance, len(seeds))], chance)
        _recreate(field, team, chance)
        gain, length = _totals(team.routes)
        change = gain - gain_before - weight * (length - length_before)
        if gain > record or (gain == record and length < record_length):
            record, record_length = gain, length
            for route in range(len(team.changed)):
                copy_route(team.routes, route, best, route)
        if change < temperature * math.log(uniform(chance)):
            _restore(field, team, saved)
            continue
        for route in range(len(team.changed)):
            if team.changed[route] and team.routes.info[route].size:
                remember(pool, team.routes, route, gain)
