"""Nobody is driven farther to reach a cheaper band."""

from dataclasses import replace

import pytest

from data import preset
from solver import Algorithm, Group, Stop, audit, solve
from solver.rules.law import breaches
from solver.sharing.least_km import note_least_km
from solver.sharing.reordering import may_reward_a_longer_order, with_surplus_km
from solver.what_if.edits import move
from solver.what_if.explanations import why_alone
from tests.support.brute_force import every_route
from tests.support.problems import encoded, mixed_at_random, plane, with_tariffs

QUICK = Stop(generations=4)
# Straight along the road is 12 km, for four call-outs. Turning back once makes it 16 km.
ROAD = plane({"A": (3, 0), "B": (2.5, 0), "C": (2, 0), "D": (1, 0)}, preset())
PADDED = [Group(tuple("ABDC"))]


def test_turning_back_would_be_cheaper():
    plan = with_surplus_km(ROAD, audit(ROAD, PADDED))
    assert (plan.cents, plan.lawful, plan.trips[0].surplus_km) == (1613, True, 4)


@pytest.mark.parametrize(("long_per_km", "is_held"), [(0, True), (0.2, False), (0.9, False)])
def test_a_long_price_calls_for_a_check_of_the_order_only_if_it_is_nothing(long_per_km, is_held):
    problem = replace(ROAD, scenario=with_tariffs(preset("paper"), long_per_km=long_per_km))
    assert may_reward_a_longer_order(problem, audit(problem, PADDED).trips[0]) == is_held


@pytest.mark.parametrize("name", ["memetic", "gatop1", "gatop2", "constructive"])
def test_no_algorithm_turns_back(name):
    plan = solve(ROAD, QUICK, algorithm=Algorithm(name))
    assert (plan.cents, plan.saved_cents) == (4 * 957, 0)


def test_the_certificate_is_of_unpadded_plans():
    assert solve(ROAD, Stop(generations=40)).certificate.lower_bound == 38.28


def test_a_padded_start_is_not_kept():
    assert solve(ROAD, QUICK, start=audit(ROAD, PADDED)).cents == 4 * 957


def test_a_padded_lock_is_kept_and_noted():
    (trip,) = solve(ROAD, QUICK, locked=PADDED).trips
    assert (trip.requests, trip.surplus_km) == (tuple("ABDC"), 4)


def test_a_move_by_hand_puts_both_trips_in_order():
    joined = move(ROAD, audit(ROAD, [Group(tuple("ADC"))]), "B", 0)
    assert [trip.km for trip in joined.trips] == [12]
    left = move(ROAD, audit(ROAD, PADDED), "B", None)
    assert [trip.km for trip in left.trips] == [12, 10]


def test_padding_is_never_given_as_a_missed_saving():
    reasons = why_alone(ROAD, audit(ROAD, [Group(tuple("ABC"))]))
    assert "would save nothing" in str(reasons["D"])


def test_a_large_vehicle_of_neighbours_is_ordered_in_bounded_time():
    homes = {f"p{n}": (20 + n % 4 / 9, n // 4 / 9) for n in range(16)}
    van = replace(preset("own-fleet").vehicles[0], seats=16)
    scenario = replace(preset("paper"), vehicles=(van,), starts_from="facility")
    problem = plane(homes, replace(scenario, rules=replace(scenario.rules, seats=16)))
    (trip,) = solve(problem, Stop(generations=0)).trips
    assert trip.km < 4 * 20.4 + 2 * 16 / 9 * 1.5


@pytest.mark.parametrize("seed", range(20))
def test_no_trip_drives_less_than_its_patients_least_km(seed):
    problem = mixed_at_random(seed, 4)
    encoding = encoded(problem)
    note_least_km(encoding.instance)
    least = dict(zip(encoding.requests, encoding.instance.patients["least_km"], strict=True))
    assert min(least.values()) > 0
    for route in (each for each in every_route(problem) if not breaches(each)):
        for vehicle in encoding.vehicles:
            assert route.km(vehicle) >= max(map(least.get, route.patients)) - 1e-9
