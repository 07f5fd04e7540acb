"""A period of many pieces: shifts, like days, the share of the time, and proofs that still hold."""

import threading
import time
from dataclasses import fields, replace
from datetime import date, timedelta
from itertools import combinations

import numpy as np
import pytest

from data import preset
from solver import Algorithm, Group, Legs, Request, Stop, audit, solve
from solver.model.requests import likeness
from solver.piece_search import PieceSearch
from solver.proof.direct import OF_MANY, ROUGH, DirectProof
from solver.rules import audit as auditing
from solver.rules.law import breaches
from solver.sharing import ruin_recreate
from solver.sharing.operators import SharingOperators
from solver.sharing.pieces import by_shift, split
from solver.what_if.explanations import why_alone
from tests.support.brute_force import every_route, optimum
from tests.support.problems import (
    KINDS,
    mixed_at_random,
    plain_at_random,
    plane,
    with_open_limit,
    with_rules,
)

ENOUGH, MONDAY = Stop(seconds=3600, generations=40), date(2027, 1, 4)


def on_days(problem, count):
    """The same patients on several days, listed in another order each day."""
    requests = [
        replace(each, id=f"{each.id}/{day}", patient=each.id, day=MONDAY + timedelta(day))
        for day in range(count)
        for each in (*problem.requests[day:], *problem.requests[:day])
    ]
    return replace(problem, requests=tuple(requests))


def with_limits(problem, **rules):
    return replace(problem, scenario=with_rules(problem.scenario, **rules))


def shifts_of(problem):
    pieces = (each for piece in split(problem) for each in by_shift(problem, piece))
    return [{each.id for each in block} for piece in pieces for block in piece.blocks]


def calls_of(monkeypatch, owner, name):
    calls, method = [], getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *given: calls.append(given) or method(*given))
    return calls


@pytest.fixture(autouse=True)
def _compiled():
    """The warm-up is not what is counted."""
    solve(plane({"A": (1, 1)}), Stop(generations=0))


def test_one_far_patients_window_joins_shifts_that_would_be_apart():
    near, times = {"A": (3, 0), "B": (4, 0)}, {"A": {"time": 480}, "B": {"time": 580}}
    assert shifts_of(plane(near, **times)) == [{"A"}, {"B"}]
    assert shifts_of(plane(near | {"C": (40, 0)}, **times, C={"time": 600})) == [{"A", "B", "C"}]
    assert shifts_of(plane(near | {"C": (40, 0)}, **times, C={"time": 601})) == [{"A"}, {"B", "C"}]


def test_no_lawful_trip_spans_two_shifts():
    were_split = 0
    for seed in range(30):
        problem = with_limits(mixed_at_random(seed, 4), local_window_min=15, regional_window_min=30)
        shifts = shifts_of(problem)
        were_split += len(shifts) > len(split(problem)[0].blocks)
        for route in (each for each in every_route(problem) if not breaches(each)):
            assert any({each.id for each in route.patients} <= shift for shift in shifts)
    assert were_split > 15


@pytest.mark.parametrize("stop", [Stop(generations=1), Stop(seconds=600)])
def test_like_days_are_searched_once_and_get_the_same_trips(monkeypatch, stop):
    day = with_open_limit(plain_at_random(3, 30))
    searched = calls_of(monkeypatch, SharingOperators, "__init__")
    built = calls_of(monkeypatch, auditing, "build_trip")
    problem, heard = on_days(day, 4), []
    plan = solve(problem, stop, on_progress=heard.append)
    assert (len(searched), len(built)) == (len(shifts_of(day)), len(plan.trips) / 4)
    company = {tuple(problem.request[key].patient for key in t.requests) for t in plan.trips}
    assert len(company) == len(plan.trips) / 4
    assert heard[-1].saving == pytest.approx(plan.saved_cents / 100, abs=1)
    assert {each.requests for each in heard[-1].groups()} == {t.requests for t in plan.trips}


@pytest.mark.parametrize("seed", range(6))
def test_a_copied_trip_is_the_one_that_the_rules_would_build(seed):
    problem = on_days(mixed_at_random(seed, 12), 3)
    plan = solve(problem, ENOUGH)
    reasons = why_alone(problem, plan)
    for trip in plan.trips:
        (afresh,) = auditing.audit_part(replace(problem), [Group.of(trip)]).trips
        assert replace(trip, vehicle_number=0) == replace(afresh, vehicle_number=0)
        if not trip.shared:
            key = trip.requests[0]
            assert why_alone(replace(problem), plan, [key]) == {key: reasons[key]}


def test_a_lawful_trip_does_not_vouch_for_its_like_across_days_or_with_one_patient_twice():
    problem = on_days(plane({"A": (40, 0), "B": (39, 0)}), 4)
    twice = [replace(e, person="A") if e.id == "B/3" else e for e in problem.requests]
    groups = ("A/0", "B/0"), ("A/1", "B/2"), ("A/3", "B/3")
    plan = audit(replace(problem, requests=tuple(twice)), map(Group, groups))
    found = {t.requests: " ".join(map(str, t.breaches)) for t in plan.trips if t.shared}
    assert [found[each] for each in groups] == [
        "",
        "The appointments are on different days.",
        "B is in this trip twice.",
    ]


def test_likeness_leaves_out_only_who_travels_and_on_which_day():
    blank = object.__new__(Request)
    vars(blank).update({each.name: each.name for each in fields(Request)})
    assert {each.name for each in fields(Request)} - set(likeness(blank)) == {
        *("id", "day", "patient", "name", "address", "person"),
        *("later_times", "service", "fixed", "agenda"),
        *("floor", "telephone", "remarks"),
    }


def test_time_that_is_left_goes_back_to_a_piece_that_had_too_little(monkeypatch):
    requests = [
        replace(each, day=MONDAY + timedelta(at >= 6))
        for at, each in enumerate(plain_at_random(3, 36).requests)
    ]
    problem = with_open_limit(replace(plain_at_random(3, 36), requests=tuple(requests)))
    now, skipped, run = time.monotonic, [], DirectProof.run
    monkeypatch.setattr("solver.planning.usable_cores", lambda: 1)
    monkeypatch.setattr("solver.stop.time.monotonic", lambda: now() + sum(skipped))

    def held_up_once(proof, clock):
        skipped.append(0 if skipped else clock.remaining)
        run(proof, clock)

    monkeypatch.setattr(DirectProof, "run", held_up_once)
    assert solve(problem, Stop(seconds=3600)).certificate.optimal
    assert len(skipped) > len(shifts_of(problem))


def test_a_stop_during_the_direct_proof_keeps_a_lawful_plan():
    stopped, problem = threading.Event(), with_open_limit(plain_at_random(3, 120))

    def listen(progress):
        if progress.stage == "searching":
            stopped.set()

    plan = solve(problem, Stop(seconds=3600, cancelled=stopped.is_set), on_progress=listen)
    assert plan.lawful
    assert 0 < plan.cents < plan.alone_cents
    assert not plan.certificate.optimal


def test_a_large_piece_that_is_short_of_time_is_annealed_and_claims_no_bound(monkeypatch):
    problem = with_open_limit(plain_at_random(3, 60))
    monkeypatch.setattr("solver.planning.usable_cores", lambda: 1)
    monkeypatch.setattr("solver.proof.direct.LARGEST_BLOCK", 0)
    monkeypatch.setattr("solver.piece_search.LEAST_SECONDS_A_PATIENT", 3600)
    monkeypatch.setattr("solver.piece_search.ENDLESS", 50)
    plan = solve(problem, Stop(seconds=3600))
    assert plan.certificate.lower_bound is None
    assert plan.cents < solve(problem, Stop(generations=0)).cents


@pytest.mark.parametrize(
    ("few", "limit", "is_direct"), [(3, 1, True), (2, 1, False), (2, None, True)]
)
def test_a_limit_on_trips_among_many_patients_goes_to_the_genetic_search(
    monkeypatch, few, limit, is_direct
):
    monkeypatch.setattr("solver.proof.direct.FEW_PATIENTS", few)
    problem = plane({"A": (10, 10), "B": (15, 15), "C": (5, 25)})
    problem = replace(problem, scenario=replace(problem.scenario, shared_trips=limit))
    proved = calls_of(monkeypatch, PieceSearch, "prove")
    assert solve(problem, ENOUGH).certificate.optimal
    assert bool(proved) == is_direct


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(4))
def test_the_direct_proof_of_a_larger_piece_agrees_with_brute_force(monkeypatch, kind, seed):
    monkeypatch.setattr("solver.proof.direct.FEW_PATIENTS", 0)
    monkeypatch.setattr("solver.proof.direct.ROUGH", ROUGH._replace(room=2))
    monkeypatch.setattr("solver.proof.direct.OF_MANY", OF_MANY._replace(listed=1 + seed % 2 * 200))
    problem = KINDS[kind](seed, 6)
    plan = solve(problem, ENOUGH)
    assert plan.cents / 100 == pytest.approx(optimum(problem), abs=0.03)
    assert plan.certificate.optimal


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(3))
def test_both_ways_prove_the_same_optimum_of_twenty_patients(monkeypatch, kind, seed):
    problem = KINDS[kind](seed, 10 if kind == "banded" else 20)
    evolved = calls_of(monkeypatch, PieceSearch, "evolve")
    direct = solve(problem, ENOUGH)
    assert not evolved
    monkeypatch.setattr("solver.proof.direct.LARGEST_BLOCK", 0)
    genetic = solve(problem, ENOUGH)
    assert (direct.certificate.optimal, genetic.certificate.optimal) == (True, True)
    assert direct.cents == pytest.approx(genetic.cents, abs=10)


def test_a_piece_that_a_change_cannot_affect_keeps_its_plan_and_its_proof(monkeypatch):
    homes = {"A": (40, 0), "B": (39, 0), "C": (38, 0), "D": (0, 40), "E": (0, 39)}
    problem = plane(homes, preset(), D={"day": MONDAY}, E={"day": MONDAY})
    before, proofs = solve(problem, ENOUGH), calls_of(monkeypatch, DirectProof, "__init__")
    after = solve(with_limits(problem, seats=2), ENOUGH, start=before)
    assert [len(operators.inst.patients) for _, operators, *_ in proofs] == [3]
    assert after.certificate.optimal
    assert sorted(len(trip.rides) for trip in after.trips) == [1, 2, 2]
    solve(with_limits(problem, seats=2), Stop(generations=40), start=before)
    assert len(proofs) == 3  # a run that must repeat owes nothing to earlier ones


def test_a_plan_recalled_from_more_seats_is_cut_to_fit_the_compiled_arrays(monkeypatch):
    problem = plane({key: (40 - at, 0) for at, key in enumerate("ABCDEFGH")})
    full, started = solve(problem, ENOUGH), calls_of(monkeypatch, ruin_recreate, "start_from")
    plan = solve(with_limits(problem, seats=2), ENOUGH, start=full)
    assert [len(trip.rides) for trip in (*full.trips, *plan.trips)] == [8, 2, 2, 2, 2]
    assert max(wanted.info["size"].max(initial=0) for *_, wanted, _ in started) == 2


CHANGES = [
    {"seats": 2},
    {"seats": 8},
    {"detour_km": 0.6},
    {"detour_km": 25},
    {"local_window_min": 15, "regional_window_min": 15},
    {"max_wait_after_min": 20},
    {"max_extra_min": 9},
    {"arrive_early_min": 5},
]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(3))
def test_no_earlier_proof_is_taken_for_one_that_holds(kind, seed):
    problem = KINDS[kind](seed, 6)
    plan = solve(problem, ENOUGH)
    for one, other in combinations(CHANGES, 2):
        changed = with_limits(problem, **{**one, **other})
        plan, afresh = solve(changed, ENOUGH, start=plan), solve(changed, ENOUGH)
        assert plan.certificate.optimal
        assert plan.cents == pytest.approx(afresh.cents, abs=3)


def test_a_tighter_detour_can_be_cheaper_under_bands_so_it_is_proven_again():
    """A then B is 14 km and two call-outs, but a detour of 3.5 km. B then A is paid by the km."""
    problem = plane({"A": (0, 0), "B": (0, 0)}, preset(), carriers={"K": (0, 0)})
    km = np.array([[0, 3, 4.5, 3.5], [3, 0, 2, 0.5], [4.5, 2, 0, 3], [3.5, 0.5, 3, 0]])
    problem = replace(problem, distances=Legs("OABK", np.dstack([km, km])))
    loose = solve(problem, ENOUGH)
    tight = solve(with_limits(problem, detour_km=1), ENOUGH, start=loose)
    assert [(trip.requests, trip.km) for trip in tight.trips] == [(("B", "A"), 16)]
    assert tight.cents < loose.cents
    assert (loose.certificate.optimal, tight.certificate.optimal) == (True, True)


@pytest.mark.parametrize("name", ["constructive", "gatop1"])
def test_a_cheaper_start_stands_where_its_order_need_not_be_the_shortest(name):
    problem = with_open_limit(plain_at_random(13, 40))
    start = solve(problem, Stop(generations=1))
    plan = solve(problem, Stop(generations=1), algorithm=Algorithm(name), start=start)
    assert plan.cents <= start.cents


def test_a_piece_whose_proof_gets_nowhere_is_annealed_all_the_same(monkeypatch):
    problem = mixed_at_random(3, 40)
    monkeypatch.setattr(DirectProof, "run", lambda _, clock: time.sleep(clock.remaining))
    stalled, first = solve(problem, Stop(0.2)), solve(problem, Stop(0))
    assert stalled.cents < first.cents
