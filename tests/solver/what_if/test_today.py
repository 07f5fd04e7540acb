from dataclasses import replace

import pytest

from data import preset
from solver import Group, Stop, audit, solve
from solver.what_if.today import as_grouped, as_planned, first_come
from tests.support.problems import mixed_at_random, plane, with_rules

LINE = {"A": (40, 0), "B": (30, 0), "C": (20, 0)}


def estimate(problem):
    return first_come(problem, audit(problem, []))


def test_whoever_comes_first_takes_the_seat():
    """With two seats, the first two bookings share: each pair in a third of the orders."""
    problem = plane(LINE, with_rules(preset("paper"), seats=2))
    costs = [audit(problem, [Group(tuple(pair))]).cents for pair in ("AB", "AC", "BC")]
    today = estimate(problem)
    assert min(costs) < today.cents < max(costs)
    assert today.cents == pytest.approx(sum(costs) / 3, rel=0.03)
    assert (today.estimated, today.trips) == (True, 2)
    assert today == estimate(problem)


def test_where_the_order_cannot_matter_the_estimate_is_exact():
    problem = plane({"A": (40, 0), "B": (30, 0)}, preset(), B={"time": 600})
    exact, today = as_planned(audit(problem, [Group(("A", "B"))])), estimate(problem)
    assert (today.cents_of, today.km) == (exact.cents_of, exact.km)
    assert today.extra_min_of == pytest.approx({"A": 64, "B": 60})
    assert today.worst_extra_min == pytest.approx(64)


@pytest.mark.parametrize("seed", range(12))
def test_first_come_covers_everyone_and_lies_between_the_best_plan_and_nobody_sharing(seed):
    problem = mixed_at_random(seed, 8)
    plan = solve(problem, Stop(generations=40))
    today = first_come(problem, plan)
    assert set(today.cents_of) == {key for trip in plan.trips for key in trip.requests}
    assert plan.cents - 4 <= today.cents <= plan.alone_cents + 4


def test_nobody_to_plan_costs_nothing_today():
    assert estimate(plane({})).cents == 0
    stranded = plane(LINE, A={"companions": 9})
    assert set(estimate(stranded).cents_of) == {"B", "C"}


def test_a_limit_holds_for_today_too():
    problem = plane(LINE, replace(preset(), shared_trips=0))
    assert estimate(problem).cents == audit(problem, []).cents


@pytest.mark.parametrize("late", [540, 900])
def test_groups_with_no_order_are_not_charged_for_the_order_of_their_rows(late):
    problem = plane(LINE, A={"time": late})
    as_listed, in_order = (as_grouped(problem, ["ACB"], ordered=each) for each in (True, False))
    assert (as_listed.trips[0].km, in_order.trips[0].km) == (200, 160)
    assert as_planned(in_order).unlawful_trips == (late == 900)
