from dataclasses import replace
from itertools import pairwise

import pytest

from data import preset
from solver import Group, InputError, Stop, audit, solve
from solver.what_if.rebooking.moves import Terms, with_moves
from solver.what_if.rebooking.search import rebook
from tests.support.problems import mixed_at_random, plane, seeds
from tests.support.rebooking import (
    MONDAY,
    WEDNESDAY,
    best_rebooking,
    bookings_at_random,
    faults,
    rebooked,
)
from tests.support.replay import in_two_places

QUICK = Stop(generations=2)
PAIR = {"A": (40, 0), "B": (38, 0)}
TERMS = {
    "free": Terms(15),
    "one move": Terms(60, 1),
    "two moves": Terms(30, 2),
    "swaps": Terms(60, swap_only=True),
}


def moves_of(problem, terms, **options):
    offer = rebook(problem, terms, QUICK, **options)[-1]
    return sorted((each.requests, each.booked, each.time) for each in offer.moves)


def small(seed, terms):
    if terms.swap_only:
        return bookings_at_random(seed, 5, recurring=(0, 5, 0, 3)[seed % 4])
    return bookings_at_random(seed, 4, recurring=seed % 4)


@pytest.mark.parametrize("name", TERMS)
@pytest.mark.parametrize("seed", seeds(7))
def test_the_optimum_is_found_within_the_limits(name, seed):
    terms = TERMS[name]
    problem = small(seed, terms)
    offers = rebook(problem, terms, Stop(generations=4), seed, rungs=())
    assert not faults(problem, terms, rebooked(problem, offers[-1].moves))
    assert offers[-1].plan.cents / 100 == pytest.approx(best_rebooking(problem, terms), abs=0.08)


@pytest.mark.parametrize("seed", seeds(10))
def test_the_optimum_counts_long_prices_and_displaced_seats(seed):
    problem, terms = bookings_at_random(seed, 4, own_terms=True), TERMS["two moves"]
    offers = rebook(problem, terms, Stop(generations=4), seed, rungs=())
    assert offers[-1].plan.lawful
    assert offers[-1].plan.cents / 100 == pytest.approx(best_rebooking(problem, terms), abs=0.08)


def test_those_problems_do_reward_moves():
    for terms in (TERMS["free"], TERMS["swaps"]):
        problems = [small(seed, terms) for seed in range(7)]
        gains = (best_rebooking(e, Terms(0)) - best_rebooking(e, terms) for e in problems)
        assert sum(each > 1 for each in gains) >= 3


@pytest.mark.parametrize("swap_only", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_every_offer_is_lawful_within_the_limits_and_has_no_idle_move(seed, swap_only):
    problem = bookings_at_random(seed, 18, recurring=6 * seed)
    terms = Terms(45, 8 if seed else None, swap_only, fixed=("p1",))
    offers = rebook(problem, terms, QUICK, seed, rungs=(2, 5))
    assert (offers[0].moves, len(offers) > 1) == ((), True)
    for fewer, more in pairwise(offers):
        assert (len(fewer.moves), more.plan.cents) < (len(more.moves), fewer.plan.cents)
        assert more.plan.cents < fewer.plan.cents
        groups = [Group.of(each) for each in more.plan.trips]
        again = audit(with_moves(problem, more.moves), groups)
        assert (again.lawful, again.cents) == (True, more.plan.cents)
        assert not faults(problem, terms, rebooked(problem, more.moves))
        for number in {each.exchange for each in more.moves}:
            rest = replace(more, moves=[each for each in more.moves if each.exchange != number])
            assert not faults(problem, terms, rebooked(problem, rest.moves))
            without = audit(with_moves(problem, rest.moves), groups)
            assert not without.lawful or without.cents > more.plan.cents


@pytest.mark.parametrize("seed", range(4))
def test_a_small_fleet_and_a_limit_on_trips_hold_on_every_day(seed):
    problem = bookings_at_random(seed, 12, recurring=8)
    fleet = mixed_at_random(seed, 1, limited_fleet=True, own_terms=False).scenario.vehicles
    vehicles = tuple(replace(each, available=each.available or 1) for each in fleet)
    problem = replace(
        problem, scenario=replace(problem.scenario, vehicles=vehicles, shared_trips=2)
    )
    before, *_, after = rebook(problem, Terms(60), QUICK, rungs=())
    assert after.plan.lawful
    assert after.plan.cents < before.plan.cents
    assert not in_two_places(with_moves(problem, after.moves), after.plan)
    assert {each.day for each in after.plan.trips if each.shared} == {MONDAY, WEDNESDAY}


def test_the_smallest_move_that_lets_two_share_is_chosen_and_priced():
    problem = plane(PAIR, A={"fixed": True}, B={"time": 690})
    before, after = rebook(problem, Terms(60), QUICK)
    ((move,), together) = after.moves, solve(plane(PAIR), QUICK)
    assert (move.requests, move.booked, move.time) == (("B",), 690, 660)
    assert move.worth_cents == pytest.approx(before.plan.cents - together.cents, abs=1)
    assert moves_of(problem, Terms(15)) == []


def test_an_agenda_off_the_quarter_hours_moves_by_five_minutes():
    assert moves_of(plane(PAIR, A={"fixed": True}, B={"time": 680}), Terms(60)) == [
        (("B",), 680, 660)
    ]


def test_a_recurring_patient_is_one_call_and_one_fixed_day_holds_all():
    problem = plane(PAIR, A={"fixed": True}, B={"time": 690})
    days = [
        replace(each, id=f"{each.id}{day.day}", patient=each.id, day=day)
        for each in problem.requests
        for day in (MONDAY, WEDNESDAY)
    ]
    week = replace(problem, requests=tuple(days))
    assert moves_of(week, Terms(60, 1)) == [(("B4", "B6"), 690, 660)]
    assert moves_of(week, Terms(60, fixed=("B6",))) == []


@pytest.mark.parametrize(
    ("b", "c", "swaps"),
    [
        ({}, {}, True),
        ({}, {"duration_min": 30}, False),
        ({"service": "Diálise"}, {"service": "dialise"}, True),
        ({"service": "Diálise"}, {"service": "dialise", "duration_min": 30}, False),
        ({"service": "TAC", "agenda": "Sala 1"}, {"service": "RM", "agenda": "sala 1"}, True),
        ({"service": "TAC", "agenda": "Sala 1"}, {"service": "TAC", "agenda": "Sala 2"}, False),
        ({"service": "Diálise"}, {"service": "Raio X"}, False),
    ],
)
def test_slots_are_swapped_within_one_agenda_and_one_length(b, c, swaps):
    others = {"B": {"time": 690} | b, "C": {"time": 660} | c}
    problem = plane(PAIR | {"C": (-3, 0)}, A={"fixed": True}, **others)
    expected = [(("B",), 690, 660), (("C",), 660, 690)]
    assert moves_of(problem, Terms(60, swap_only=True)) == expected * swaps


@pytest.mark.parametrize("b", [{"journey": "return"}, {"later_times": (720,)}])
def test_a_journey_home_and_a_stay_of_several_appointments_stay_put(b):
    problem = plane(PAIR, preset(), A={"fixed": True, "duration_min": 240}, B={"time": 690} | b)
    assert moves_of(problem, Terms(60)) == []


def test_a_locked_trip_keeps_its_patients_and_their_times():
    problem = plane(PAIR | {"C": (39, 0)}, B={"time": 690}, C={"time": 690})
    *_, last = rebook(problem, Terms(60), QUICK, locked=[Group(("C",))])
    assert sorted(each.requests for each in last.plan.trips) == [("A", "B"), ("C",)]
    assert with_moves(problem, last.moves).request["C"].time == 690


def test_a_week_of_like_days_is_rebooked_as_well_as_one():
    day = bookings_at_random(1, 16)
    week = bookings_at_random(1, 16, recurring=16)
    one, two = (rebook(e, Terms(45), QUICK, rungs=())[-1].plan.cents for e in (day, week))
    assert two == pytest.approx(2 * one, rel=0.01)


def test_a_seed_and_a_generation_count_repeat_the_moves():
    problem = bookings_at_random(2, 14)
    assert moves_of(problem, Terms(), rungs=()) == moves_of(problem, Terms(), rungs=()) != []


@pytest.mark.parametrize("stop", [Stop(0), Stop(30, cancelled=lambda: True)])
def test_with_no_time_the_plan_is_whole_and_nothing_moves(stop):
    (offer,) = rebook(bookings_at_random(2, 14), Terms(), stop)[:1]
    assert (offer.moves, sum(len(each.rides) for each in offer.plan.trips)) == ((), 14)


def test_terms_out_of_range_are_refused():
    with pytest.raises(InputError, match="“shift” is -5"):
        Terms(-5)
