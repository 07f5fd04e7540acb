"""Explanations, moves by hand, questions and advice."""

from dataclasses import replace
from itertools import pairwise

import pytest

from data import preset
from solver import Stop, solve
from solver.what_if.edits import move
from solver.what_if.explanations import why_alone
from solver.what_if.questions import ask
from solver.what_if.rebooking import advise
from tests.support.problems import PAPER_POINTS, mixed_at_random, plane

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
        (plane(PAIR, replace(preset("paper"), shared_trips=0)), "all 0 shared trips allowed"),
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


@pytest.mark.parametrize("question", ["vehicles", "detour", "seats", "windows"])
@pytest.mark.parametrize("seed", range(4))
def test_a_looser_limit_never_shows_a_worse_plan(question, seed):
    problem = mixed_at_random(seed, 30, limited_fleet=seed == 3)
    answers = ask(problem, solve(problem, QUICK), question, Stop(generations=1))
    assert len(answers) >= 8
    for tight, loose in pairwise(answers):
        assert tight.value < loose.value
        # More seats can admit a patient and their escorts, for whom a vehicle must be hired.
        admits_more = len(loose.plan.unplanned) < len(tight.plan.unplanned) and seed == 3
        assert loose.plan.saved_cents >= tight.plan.saved_cents or admits_more


def test_answers_beyond_the_law_are_marked():
    problem = plane(PAPER_POINTS)
    answers = ask(problem, solve(problem, QUICK), "detour", QUICK)
    assert [each.value for each in answers if each.beyond_law] == [15, 20]


def test_advice_is_the_smallest_move_that_lets_two_share():
    problem = plane(PAIR, B={"time": 680})
    plan = solve(problem, QUICK)
    (advice,) = advise(problem, plan, QUICK)
    assert (advice.request, advice.new_time, advice.trips) in (
        ("A", 570, (0, 1)),
        ("B", 650, (0, 1)),
    )
    assert advice.saved_cents == plan.cents - solve(plane(PAIR), QUICK).cents
    assert advise(problem, plan, QUICK, most_min=15) == []


def test_the_advised_moves_together_save_what_they_promise(demo):
    advice = advise(demo.problem, demo.plan, QUICK)
    times = {each.request: each.new_time for each in advice}
    assert len(times) == 5
    assert all(abs(time - demo.problem.request[key].time) <= 60 for key, time in times.items())
    moved = tuple(
        replace(each, time=times.get(each.id, each.time)) for each in demo.problem.requests
    )
    again = solve(replace(demo.problem, requests=moved), Stop(generations=12), start=demo.plan)
    assert demo.plan.cents - again.cents >= sum(each.saved_cents for each in advice)
