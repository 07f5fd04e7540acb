"""The compiled search and bound are held to the plain rules, on seeded random problems."""

import math

import numpy as np
import pytest

from solver import Algorithm, Stop, solve
from solver.compiled import kernel
from solver.pieces import Piece, blocks_of
from solver.prices import price
from solver.rules import breaches, suits
from solver.search.pool import new_pool
from solver.sharing.bound import Prover
from solver.sharing.encoding import Encoding
from solver.sharing.landscape import SharingLandscape
from solver.sharing.measure import measure
from solver.sharing.quote import quote
from solver.stop import Clock
from tests.support.brute_force import every_route, optimum, optimum_within_fleet
from tests.support.problems import mixed_at_random, plain_at_random

SIZE = 6
ROUNDING = 0.005 * SIZE + 1e-6
PER_PICK_UP_AMONG_FACILITIES = (265, 272, 306, 315)
KINDS = {"plain": plain_at_random, "mixed": mixed_at_random}


@kernel
def compiled_price(inst, stops, kind):
    shape = measure(inst, stops, len(stops))
    return quote(inst, stops, len(stops), shape, kind).cost if shape.lawful else np.inf


def encoded(problem):
    return Encoding(problem, Piece(tuple(blocks_of(problem, problem.requests))))


@pytest.mark.parametrize("seed", [*range(60), *PER_PICK_UP_AMONG_FACILITIES])
def test_compiled_rules_and_prices_agree_with_the_plain_ones(seed):
    problem = mixed_at_random(seed, 5)
    encoding = encoded(problem)
    blocks = encoding.instance.patients["first"]
    for route in every_route(problem):
        stops = np.array([encoding.requests.index(each) for each in route.patients], np.int32)
        if len(set(blocks[stops])) > 1:
            assert breaches(route)
            continue
        for kind, vehicle in enumerate(encoding.vehicles):
            runs = suits(vehicle, route) and not breaches(route)
            expected = price(route, vehicle) if runs else math.inf
            assert compiled_price(encoding.instance, stops, kind) == pytest.approx(
                expected, abs=1e-4
            )


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(50))
def test_the_plan_is_lawful_optimal_and_proven(kind, seed):
    problem = KINDS[kind](seed, SIZE)
    plan, best = solve(problem, Stop(generations=40), seed), optimum(problem)
    assert plan.lawful
    assert sorted(key for trip in plan.trips for key in trip.requests) == sorted(problem.request)
    assert plan.cents / 100 == pytest.approx(best, abs=ROUNDING)
    assert plan.certificate.optimal
    assert plan.certificate.lower_bound <= best + 0.005 + 1e-6


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", [*range(100, 140), *PER_PICK_UP_AMONG_FACILITIES])
def test_the_bound_holds_at_every_step_though_the_search_found_nothing(kind, seed):
    problem = KINDS[kind](seed, SIZE)
    encoding, best = encoded(problem), optimum(problem)
    packing = SharingLandscape(encoding.instance, encoding.width, encoding.reserved()).packing
    nothing, clock = encoding.routes([]), Clock(Stop(generations=1))
    prover = Prover(encoding.instance, packing, nothing, new_pool(500, encoding.width), clock)
    alone = encoding.instance.patients["fallback"].sum()
    for working in prover.steps():
        assert alone - prover.limit <= best + 1e-4
        if not working:
            break
    assert alone - prover.limit == pytest.approx(best, abs=1e-3)


@pytest.mark.parametrize("seed", range(40))
def test_a_limited_fleet_is_used_as_well_as_it_can_be(seed):
    problem = mixed_at_random(seed, 5, limited_fleet=True)
    plan, best = solve(problem, Stop(generations=40), seed), optimum_within_fleet(problem)
    assert plan.lawful
    assert plan.cents / 100 == pytest.approx(best, abs=ROUNDING)
    assert (plan.certificate.lower_bound or 0) <= best + ROUNDING


@pytest.mark.parametrize("name", ["gatop1", "gatop2", "constructive"])
@pytest.mark.parametrize("seed", range(10))
def test_the_papers_algorithms_are_lawful_and_claim_no_bound(name, seed):
    problem = mixed_at_random(seed, 40, limited_fleet=seed % 2)
    plan = solve(problem, Stop(generations=5), seed, algorithm=Algorithm(name))
    assert plan.lawful
    assert sum(len(trip.rides) for trip in plan.trips) == 40
    assert plan.certificate.lower_bound is None
