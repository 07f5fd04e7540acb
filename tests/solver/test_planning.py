import threading
from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from data import preset
from solver import Algorithm, Group, InputError, Legs, Rules, Stop, planning, solve
from solver.sharing import pieces
from solver.sharing.encoding import Roster
from tests.support.problems import (
    PAPER_POINTS,
    mixed_at_random,
    plain_at_random,
    plane,
    with_open_limit,
    with_rules,
)

QUICK = Stop(generations=4)
MONDAY, TUESDAY = date(2027, 1, 4), date(2027, 1, 5)
LINE = {key: (40 - at, 0) for at, key in enumerate("ABCDEF")}


def groups(plan):
    return sorted("".join(trip.requests) for trip in plan.trips)


def two_days_two_sites(scenario):
    days = {key: {"day": MONDAY if key in "ABCD" else TUESDAY} for key in LINE}
    days |= {key: {"day": MONDAY, "facility": "P"} for key in "CD"}
    return plane(LINE, scenario, sites={"O": (0, 0), "P": (1, 0)}, **days)


def test_days_and_facilities_are_kept_apart():
    assert groups(solve(two_days_two_sites(preset("paper")), QUICK)) == ["AB", "CD", "EF"]


def test_the_limit_on_shared_trips_is_for_each_day_over_all_facilities():
    plan = solve(two_days_two_sites(replace(preset("paper"), shared_trips=1)), QUICK)
    assert groups(plan) == ["AB", "C", "D", "EF"]


def test_no_matrix_spans_patients_who_cannot_share():
    problem, asked = two_days_two_sites(preset("paper")), []

    class Spy:
        def between(self, places):
            asked.append(len(places))
            return problem.distances.between(places)

    solve(replace(problem, distances=Spy()), QUICK)
    assert max(asked) == 3


def test_a_neighbour_of_the_hospital_is_left_out_of_a_long_trip():
    assert groups(solve(plane({"A": (90, 0), "B": (1, 0)}), QUICK)) == ["A", "B"]


@pytest.mark.parametrize("name", ["memetic", "gatop1", "gatop2"])
def test_a_seed_and_a_generation_count_repeat_a_plan(name):
    problem = with_open_limit(mixed_at_random(4, 45))
    problem = replace(problem, scenario=replace(problem.scenario, rules=Rules(seats=4)))
    first, again, other = (
        solve(problem, Stop(generations=count), seed, algorithm=Algorithm(name, effort=2))
        for count, seed in ((5, 1), (5, 1), (1, 2))
    )
    assert first == again
    assert first != other


def test_the_genetic_algorithm_improves_on_its_constructive_seed():
    problem = with_open_limit(plain_at_random(3, 60))
    built, evolved = (
        solve(problem, Stop(generations=30), algorithm=Algorithm(name))
        for name in ("constructive", "gatop1")
    )
    assert evolved.cents < built.cents < built.alone_cents


@pytest.mark.usefixtures("genetic")
def test_a_stop_keeps_the_best_so_far():
    stopped, heard = threading.Event(), []

    def listen(progress):
        heard.append(progress)
        if progress.generation >= 1:
            stopped.set()

    problem = with_open_limit(plain_at_random(3, 120))
    plan = solve(problem, Stop(generations=10**9, cancelled=stopped.is_set), on_progress=listen)
    assert heard[-1].generation == 1
    assert plan.saved_cents / 100 == pytest.approx(heard[-1].saving, abs=1)
    shown = {frozenset(each.requests) for each in heard[-1].groups()}
    assert shown == {frozenset(trip.requests) for trip in plan.trips}
    assert plan.certificate.lower_bound is None


def test_the_search_ends_once_the_plan_is_proven():
    assert solve(plane(PAPER_POINTS), Stop(generations=10**9)).certificate.optimal


def test_no_time_at_all_still_gives_a_lawful_plan():
    plan = solve(plain_at_random(1, 30), Stop(seconds=0))
    assert plan.lawful
    assert sum(len(trip.rides) for trip in plan.trips) == 30


def test_a_plan_that_the_rules_refuse_is_withheld(monkeypatch):
    solve(plane(PAPER_POINTS), QUICK)
    monkeypatch.setattr(Roster, "groups", lambda *_: [Group(("A", "B", "C"))])
    with pytest.raises(RuntimeError, match="withheld"):
        planning.solve(plane(PAPER_POINTS), QUICK)


def test_a_start_is_kept_where_lawful_and_mended_where_not():
    problem = with_open_limit(plain_at_random(3, 60))
    good = solve(problem, Stop(generations=8))
    assert solve(problem, Stop(generations=0), start=good).cents <= good.cents
    tighter = replace(problem, scenario=with_rules(problem.scenario, detour_km=1))
    assert solve(tighter, Stop(generations=0), start=good).lawful


def test_locked_trips_stay_and_count_against_the_limit():
    locked = [Group(("C", "F"))]
    assert groups(solve(plane(LINE), QUICK, locked=locked)) == ["ABDE", "CF"]
    limited = plane(LINE, replace(preset("paper"), shared_trips=1))
    plan = solve(limited, QUICK, locked=locked)
    assert groups(plan) == ["A", "B", "CF", "D", "E"]
    assert "locked" in str(plan.certificate.notes[0])


def test_an_unlawful_lock_is_refused():
    with pytest.raises(InputError, match=r"32\.6 km.*Unlock"):
        solve(plane(PAPER_POINTS), QUICK, locked=[Group(("A", "B", "C"))])


def test_whoever_cannot_travel_is_listed_with_the_reason():
    problem = plane(LINE, A={"companions": 8})
    values = problem.distances.values.copy()
    values[2, :2] = values[2, 3:] = np.inf
    plan = solve(replace(problem, distances=Legs(problem.distances.index, values)), QUICK)
    assert groups(plan) == ["CDEF"]
    assert {each.id: str(each.reason)[:10] for each in plan.unplanned} == {
        "A": "No vehicle",
        "B": "No road li",
    }


def test_a_short_fleet_hires_and_drops_nobody():
    paper = preset("paper")
    one = replace(paper, vehicles=(replace(paper.vehicles[0], available=1),))
    plan = solve(plane({"A": (40, 0), "B": (39, 0), "C": (-30, 0)}, one), QUICK)
    assert [(trip.requests, trip.hired) for trip in plan.trips] == [
        (("A", "B"), False),
        (("C",), True),
    ]


def test_nobody_to_plan_is_an_empty_plan():
    assert solve(plane({}), QUICK).trips == ()


def test_too_many_for_one_destination_is_refused(monkeypatch):
    monkeypatch.setattr(pieces, "MAX_BLOCK", 5)
    with pytest.raises(InputError, match="6 requests go to one destination"):
        solve(plane(LINE), QUICK)


def test_of_orders_that_cost_the_same_the_kindest_is_chosen():
    for seed in range(5):
        assert groups(solve(plane(LINE), QUICK, seed)) == ["ABCDEF"]
