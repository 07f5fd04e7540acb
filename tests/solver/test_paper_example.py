"""What section 3.1 of the paper says of its three patients."""

from itertools import permutations

import pytest

from solver import Algorithm, Group, Stop, audit, solve
from tests.support.problems import PAPER_POINTS, plane

PROBLEM = plane(PAPER_POINTS)


def in_order(*orders, problem=PROBLEM):
    return audit(problem, [Group(tuple(order)) for order in orders])


@pytest.mark.parametrize("name", ["memetic", "gatop1", "gatop2", "constructive"])
def test_every_algorithm_collects_c_then_b_then_a(name):
    plan = solve(PROBLEM, Stop(generations=5), algorithm=Algorithm(name))
    assert [trip.requests for trip in plan.trips] == [("C", "B", "A")]
    assert (plan.alone_cents, plan.cents) == (12413, 8689)


def test_alone_a_pays_for_four_legs():
    trips = {trip.requests: trip for trip in in_order().trips}
    assert trips[("A",)].cents == 2885
    assert sum(trip.km for trip in trips.values()) / 2 == pytest.approx(121.7, abs=0.01)


def test_of_the_thirteen_solutions_only_the_two_shortest_orders_are_cheapest():
    solutions = [(), *permutations("ABC", 2), *permutations("ABC")]
    costs = {"".join(each): in_order(each).cents for each in solutions}
    assert len(costs) == 13
    assert {order for order, cents in costs.items() if cents == min(costs.values())} == {
        "ABC",
        "CBA",
    }


def test_only_c_has_a_detour():
    (trip,) = in_order("CBA").trips
    assert [ride.detour_km for ride in trip.rides] == pytest.approx([9.86, 0, 0], abs=0.005)


def test_the_reverse_order_is_unlawful_for_a():
    (trip,) = in_order("ABC").trips
    assert "A has a detour of 32.6 km" in str(trip.breaches[0])


@pytest.mark.parametrize(("kmh", "lawful"), [(19.8, True), (19.7, False)])
def test_at_low_speed_the_detour_takes_too_long(kmh, lawful):
    slow = plane(PAPER_POINTS, kmh=kmh)
    assert in_order("CBA", problem=slow).lawful is lawful
    assert (len(solve(slow, Stop(generations=5)).trips) == 1) is lawful
