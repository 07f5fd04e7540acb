"""The compiled search and bound are held to the plain rules, on seeded random problems."""

import math
import random
from dataclasses import replace

import numpy as np
import pytest

from solver import Algorithm, Group, Stop, audit, solve
from solver.compiled import kernel
from solver.rules.law import breaches, suits
from solver.rules.prices import price
from solver.rules.route import Route
from solver.sharing.feasibility import evaluate
from solver.sharing.reordering import in_shortest_order, with_surplus_km
from solver.sharing.trip_cost import trip_cost
from tests.support.brute_force import every_route, optimum, optimum_within_fleet, shortest_km
from tests.support.problems import (
    KINDS,
    PER_PICK_UP_AMONG_FACILITIES,
    encoded,
    mixed_at_random,
    near_a_band_at_random,
    seeds,
    with_rules,
    with_tariffs,
    with_vehicles,
)

SIZE = 6
ROUNDING = 0.005 * SIZE + 1e-6


@kernel
def compiled_price(inst, stops, kind):
    evaluation = evaluate(inst, stops, len(stops))
    return (
        trip_cost(inst, stops, len(stops), evaluation, kind).cost if evaluation.lawful else np.inf
    )


def assert_shortest(problem, plan):
    for trip in plan.trips:
        patients = [problem.request[key] for key in trip.requests]
        route = Route(problem, patients, problem.legs_for(patients))
        shortest = shortest_km(route, problem.scenario.vehicle(trip.vehicle))
        assert trip.km == pytest.approx(shortest, abs=1e-3)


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


@pytest.mark.parametrize("seed", range(60))
def test_any_order_is_mended_to_the_shortest_lawful_one(seed):
    problem = mixed_at_random(seed, 12)
    problem = replace(problem, scenario=with_rules(problem.scenario, seats=8, mix_facilities=True))
    legs, chance = problem.legs_for(problem.requests), random.Random(seed)
    for size in (2, 3, 3, 4, 4, 5):
        route = Route(problem, chance.sample(problem.requests, size), legs)
        for vehicle in filter(lambda each: suits(each, route), problem.scenario.vehicles):
            shortest, mended = shortest_km(route, vehicle), in_shortest_order(route, vehicle)
            assert bool(breaches(mended)) == (shortest == math.inf)
            assert mended.km(vehicle) == pytest.approx(
                route.km(vehicle) if shortest == math.inf else shortest, abs=1e-3
            )


def test_the_banded_problems_do_reward_longer_orders():
    def rewarded(problem):
        van = problem.scenario.vehicle("van")
        everyone = [r for r in every_route(problem) if len(r.patients) == 4 and not breaches(r)]
        shortest = min(everyone, key=lambda route: route.km(van))
        return min(price(route, van) for route in everyone) < price(shortest, van) - 0.01

    assert sum(rewarded(near_a_band_at_random(seed, 4)) for seed in range(20)) >= 5


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", seeds(10))
@pytest.mark.usefixtures("either_way")
def test_the_plan_is_lawful_optimal_and_proven(kind, seed):
    problem = KINDS[kind](seed, SIZE)
    plan, best = solve(problem, Stop(generations=40), seed), optimum(problem)
    assert plan.lawful
    assert sorted(key for trip in plan.trips for key in trip.requests) == sorted(problem.request)
    assert plan.cents / 100 == pytest.approx(best, abs=ROUNDING)
    assert plan.certificate.optimal
    assert_shortest(problem, plan)
    assert plan.certificate.lower_bound <= best + 0.005 + 1e-6
    assert type(plan.certificate.lower_bound) is float  # a study cannot store NumPy's


def assert_best_and_proven(problem, seed):
    plan, best = solve(problem, Stop(generations=40), seed), optimum(problem)
    assert plan.lawful
    assert plan.cents / 100 == pytest.approx(best, abs=ROUNDING)
    assert plan.certificate.optimal
    assert plan.certificate.lower_bound <= best + 0.005 + 1e-6
    assert_shortest(problem, plan)


@pytest.mark.parametrize("kind", ["plain", "banded"])
@pytest.mark.parametrize("long_per_km", [0, 0.2, 1.5])
@pytest.mark.parametrize("seed", seeds(5))
@pytest.mark.usefixtures("either_way")
def test_a_long_price_is_planned_for_and_proven(kind, long_per_km, seed):
    problem = KINDS[kind](seed, SIZE)
    prices = {"long_km": 18, "long_per_km": long_per_km, "companion_share": 0.8}
    assert_best_and_proven(
        replace(problem, scenario=with_tariffs(problem.scenario, **prices)), seed
    )


@pytest.mark.parametrize(("chair", "stretcher"), [(2, 0), (0, 4), (1, 1)])
@pytest.mark.parametrize("seed", seeds(5))
@pytest.mark.usefixtures("either_way")
def test_displaced_seats_are_planned_for_and_proven(chair, stretcher, seed):
    problem = KINDS["crowded"](seed, SIZE)
    scenario = with_rules(problem.scenario, seats=8)
    scenario = with_vehicles(scenario, wheelchair_seats=chair, stretcher_seats=stretcher)
    assert_best_and_proven(replace(problem, scenario=scenario), seed)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(8))
@pytest.mark.usefixtures("either_way")
def test_a_limit_on_extra_time_is_kept_at_the_least_cost(kind, seed):
    problem, limit = KINDS[kind](seed, 5), {"banded": 9}.get(kind, 30 + 10 * seed)
    problem = replace(problem, scenario=with_rules(problem.scenario, max_extra_min=limit))
    plan = solve(problem, Stop(generations=40), seed)
    assert max(plan.extra_minutes) <= limit + 1e-6
    assert plan.cents / 100 == pytest.approx(optimum(problem), abs=ROUNDING)
    assert plan.certificate.optimal


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(6))
def test_patients_time_is_weighed_and_never_billed(kind, seed):
    problem = KINDS[kind](seed, 5)
    weighing = replace(problem, scenario=replace(problem.scenario, hour_value=2.0 + 3 * seed))
    plan = solve(weighing, Stop(generations=6), seed)
    weighed = plan.weighed_cents(weighing.scenario) / 100
    assert weighed == pytest.approx(optimum(weighing), abs=ROUNDING)
    assert audit(problem, map(Group.of, plan.trips)).cents == plan.cents
    assert plan.certificate.lower_bound is None


@pytest.mark.parametrize("seed", range(40))
@pytest.mark.usefixtures("either_way")
def test_a_limited_fleet_is_used_as_well_as_it_can_be(seed):
    problem = mixed_at_random(seed, 5, limited_fleet=True)
    plan, best = solve(problem, Stop(generations=40), seed), optimum_within_fleet(problem)
    assert plan.lawful
    assert plan.cents / 100 == pytest.approx(best, abs=ROUNDING)
    assert (plan.certificate.lower_bound or 0) <= best + ROUNDING
    assert_shortest(problem, plan)


@pytest.mark.parametrize("name", ["gatop1", "gatop2", "constructive"])
@pytest.mark.parametrize("seed", range(10))
def test_the_papers_algorithms_are_lawful_and_claim_no_bound(name, seed):
    problem = mixed_at_random(seed, 40, limited_fleet=seed % 2)
    plan = solve(problem, Stop(generations=5), seed, algorithm=Algorithm(name))
    assert plan.lawful
    assert sum(len(trip.rides) for trip in plan.trips) == 40
    assert plan.certificate.lower_bound is None
    assert not any(trip.surplus_km for trip in with_surplus_km(problem, plan).trips)
