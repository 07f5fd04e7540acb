import csv
import math
import random
from dataclasses import replace
from itertools import combinations, pairwise, permutations

import numpy as np
import pytest

from data.rows.top_instances import read_top
from solver import Algorithm, Stop
from solver.search.pool import new_pool
from solver.search.rng import new_state
from solver.top.insertion import new_insertions
from solver.top.model import TopInstance
from solver.top.operators import TopOperators, worth_visiting
from solver.top.ruin_recreate import anneal, start_from
from solver.top.solution import new_solution
from solver.top.solving import solve_top


def at_random(seed, count):
    chance = random.Random(seed)
    points = tuple((chance.uniform(0, 10), chance.uniform(0, 10)) for _ in range(count + 2))
    scores = (0, *(chance.randint(1, 9) for _ in range(count)), 0)
    return TopInstance(points, scores, 2, math.dist(points[0], points[-1]) + chance.uniform(2, 9))


def fits(instance, route):
    stops = [instance.points[each] for each in (0, *route, -1)]
    return sum(math.dist(*leg) for leg in pairwise(stops)) <= instance.limit + 1e-9


@pytest.mark.parametrize("seed", range(20))
def test_the_score_is_the_optimum(seed):
    instance = at_random(seed, 7)
    orders = (each for size in range(8) for each in permutations(range(1, 8), size))
    sets = {frozenset(each) for each in orders if fits(instance, each)}
    pairs = [*combinations(sets, 2), *((each, frozenset()) for each in sets)]
    best = max(sum(instance.scores[v] for v in a | b) for a, b in pairs if not a & b)
    assert solve_top(instance, Stop(generations=8), seed).score == best


@pytest.mark.parametrize("name", ["memetic", "gatop1", "gatop2", "constructive"])
def test_solutions_are_feasible_and_repeat(name):
    instance = at_random(1, 60)
    first, again = (
        solve_top(instance, Stop(generations=6), 3, algorithm=Algorithm(name)) for _ in "12"
    )
    visited = [each for route in first.routes for each in route]
    assert first == again
    assert len(first.routes) <= 2
    assert all(fits(instance, route) for route in first.routes)
    assert 0 < first.score == sum(instance.scores[each] for each in set(visited))


@pytest.mark.parametrize("name", ["p1.2.a", "p7.2.a", "p7.4.b"])
def test_instances_that_score_nothing_or_need_the_whole_limit(shared, name):
    with (shared / "top" / "best-known.csv").open() as file:
        best = {row["instance"]: int(row["best_known"]) for row in csv.DictReader(file)}
    instance = read_top((shared / "top" / "chao" / f"{name}.txt").read_bytes())
    assert solve_top(instance, Stop(generations=6)).score == best[name]


def test_every_published_instance_is_read(shared):
    files = [*shared.glob("top/chao/*.txt"), *shared.glob("top/dang/*.txt")]
    assert len(files) > 400
    assert all(len(read_top(path.read_bytes()).points) > 20 for path in files)


@pytest.mark.parametrize("seed", range(5))
def test_the_table_of_insertions_stays_a_lower_bound_through_every_move(seed):
    instance = replace(at_random(seed, 60), vehicles=3, limit=18.0)
    operators = TopOperators(instance, worth_visiting(instance))
    graph, count, rng = (
        operators.graph,
        operators.packing.items,
        new_state(np.random.default_rng(seed)),
    )
    solution, table = new_solution(graph, 3, operators.width), new_insertions(graph, 3)
    saved, best = (solution.routes.take(slice(None)) for _ in "12")
    start_from(graph, solution, table, saved, saved.used(), rng)
    for _ in range(40):
        heat, pool = np.full(7, 5.0), new_pool(1, operators.width)
        anneal(graph, solution, table, saved, best, pool, np.arange(count), heat, rng)
        for route, stops in enumerate(solution.routes.as_lists()):
            one, other = np.array(list(pairwise([count, *stops, count + 1]))).T
            added = graph.distance[one] + graph.distance[other] - graph.distance[one, other, None]
            assert (table.added[route] <= added.min(axis=0)[:count] + 1e-9).all()
            assert np.flatnonzero(solution.route_of == route).tolist() == sorted(stops)
