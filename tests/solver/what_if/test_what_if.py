"""Explanations, moves by hand, questions and the price of time."""

import operator
from dataclasses import replace
from itertools import pairwise, permutations

import pytest

from data import preset
from solver import Group, Stop, audit, solve
from solver.what_if.edits import move
from solver.what_if.explanations import why_alone
from solver.what_if.questions import vary
from solver.what_if.trade_off import Burden, trade_off
from tests.support.problems import PAPER_POINTS, mixed_at_random, plane, with_rules

QUICK = Stop(generations=4)
PAIR = {"A": (40, 0), "B": (38, 0)}


@pytest.mark.parametrize(
    ("problem", "reason"),
    [
        (plane(PAIR, B={"time": 700}), "160 min apart, 40 more than the limit of 120"),
        (plane(PAIR, B={"individual": True}), "Individual transport or isolation"),
        (plane(PAIR, A={"individual": True}), "Nobody else who may share"),
        (plane({"A": (40, 0), "B": (20, 20)}), "detour of 16.6 km, 6.57 more"),
        (plane({"A": (90, 0), "B": (1, 0)}), "would cost €34.68 more"),
        (
            plane({"A": (1, 0), "B": (2, 0)}, replace(preset(), shared_trips=0)),
            "would save nothing",
        ),
        (plane(PAIR, replace(preset("paper"), shared_trips=0)), "limit of 0 on shared trips"),
    ],
)
def test_why_b_rides_alone(problem, reason):
    assert reason in str(why_alone(problem, solve(problem, QUICK))["B"])


@pytest.mark.parametrize("seed", range(8))
def test_everyone_alone_has_a_reason(seed):
    problem = mixed_at_random(seed, 25, limited_fleet=seed % 2)
    plan = solve(problem, QUICK)
    assert set(why_alone(problem, plan)) == {t.requests[0] for t in plan.trips if not t.shared}


def test_a_move_is_priced_and_can_be_undone():
    problem = plane(PAPER_POINTS)
    best = solve(problem, QUICK)
    split = move(problem, best, "B", None)
    assert [trip.requests for trip in split.trips] == [("C", "A"), ("B",)]
    assert split.cents > best.cents
    assert not split.certificate.optimal
    assert move(problem, split, "B", 0).trips == best.trips


def test_an_unlawful_move_names_its_breach():
    problem = plane(PAIR, B={"time": 700})
    (trip,) = move(problem, solve(problem, QUICK), "B", 0).trips
    assert "160 min apart" in str(trip.breaches[0])


@pytest.mark.parametrize("setting", ["vehicles", "detour", "seats", "windows"])
@pytest.mark.parametrize("seed", [0, 3])
def test_a_looser_limit_never_shows_a_worse_plan(setting, seed):
    problem = mixed_at_random(seed, 20, limited_fleet=seed == 3)
    trials = vary(problem, solve(problem, QUICK), setting, Stop(generations=1))
    assert len(trials) >= 8
    for tight, loose in pairwise(trials):
        assert tight.value < loose.value
        # More seats can admit a patient and their escorts, for whom a vehicle must be hired.
        admits_more = len(loose.plan.unplanned) < len(tight.plan.unplanned) and seed == 3
        assert loose.plan.saved_cents >= tight.plan.saved_cents or admits_more


@pytest.mark.parametrize("locked", [(), (Group(("A",)),)])
def test_the_present_plan_answers_for_its_own_value_unless_a_trip_was_locked(locked):
    problem = plane(PAPER_POINTS)
    plan = solve(problem, Stop(generations=2), locked=locked)
    (present,) = (each for each in vary(problem, plan, "detour", QUICK) if each.value == 10)
    assert plan.certificate.optimal
    assert (present.plan is plan) == (not locked)
    assert present.plan.cents == 8689


def test_answers_beyond_the_law_are_marked():
    problem = plane(PAPER_POINTS)
    trials = vary(problem, solve(problem, QUICK), "detour", QUICK)
    assert [each.value for each in trials if each.beyond_law] == [15, 20]


def test_the_laws_allowance_is_tried_one_part_at_a_time_and_together():
    sites = {"O": (0, 0), "P": (0, 1)}
    zigzag = {"A": (60, 0), "B": (45, 12), "C": (30, -8), "D": (60, 1)}
    problem = plane(zigzag, sites=sites, D={"facility": "P"})
    trials = vary(problem, solve(problem, QUICK), "allowance", QUICK)
    rules = [(e.scenario.rules.detour_reading, e.scenario.rules.mix_facilities) for e in trials]
    assert rules == [(a, b) for b in (False, True) for a in ("per_patient", "per_pick_up")]
    now, each_pick_up, several, both = (each.plan.cents for each in trials)
    assert both < min(each_pick_up, several) <= max(each_pick_up, several) < now
    assert not any(each.beyond_law for each in trials)


def test_an_allowance_that_nobody_can_use_is_not_offered():
    problem = plane(PAIR, with_rules(preset("paper"), detour_reading="per_pick_up"))
    assert [each.value for each in vary(problem, solve(problem, QUICK), "allowance", QUICK)] == [0]


@pytest.mark.parametrize("seed", range(5))
def test_each_dearer_plan_is_kinder_and_one_is_no_worse_than_today(seed):
    problem = mixed_at_random(seed, 20, limited_fleet=seed == 4)
    plan = solve(problem, QUICK)
    today = Burden(*(0.6 * each for each in Burden.of(plan)))
    trials = trade_off(problem, plan, today, Stop(generations=1))
    points = [(each.plan.cents, *Burden.of(each.plan)) for each in trials]
    assert len(points) > 2
    assert points[0][0] <= plan.cents
    assert not [(a, b) for a, b in permutations(points, 2) if all(map(operator.le, a, b))]
    assert any(Burden.of(each.plan).is_within(today) for each in trials)
    for each in trials:
        again = audit(replace(problem, scenario=each.scenario), map(Group.of, each.plan.trips))
        assert (again.lawful, again.cents) == (True, each.plan.cents)


def test_patients_who_all_ride_alone_have_one_plan():
    problem = plane(PAIR, B={"individual": True})
    assert len(trade_off(problem, solve(problem, QUICK), Burden(0, 0), QUICK)) == 1
