"""Plans replayed stop by stop, from the distances and the printed times alone."""

from collections import defaultdict
from dataclasses import replace
from itertools import pairwise

import pytest

from data import preset
from solver import Group, Stop, audit, solve
from solver.rules.fleet import busy_minutes, vehicles_needed
from tests.support.problems import mixed_at_random, plane

EARLY = 1e-6


def replay(problem, trip):
    """Drive the trip. Returns when it is back, and its km."""
    scenario, base = problem.scenario, trip.base_in(problem).place
    legs = problem.distances.slowed(scenario.traffic_margin or 0)
    events = []
    for order, ride in enumerate(trip.rides):
        patient, times = problem.request[ride.request], ride.times
        site, boarding = patient.facility, scenario.boarding.minutes(patient.mobility)
        assert (times.pick_up is not None, times.home is not None) == (
            patient.goes_out,
            patient.comes_back,
        )
        if patient.goes_out:
            assert times.arrival <= patient.time - scenario.rules.arrive_early_min + EARLY
            events += [(0, order, times.pick_up, patient.home, boarding)]
            events += [(1, times.arrival, times.arrival, site, 0)]
        if patient.comes_back:
            assert times.departure >= patient.ready - EARLY
            events += [(2, times.departure, times.departure, site, 0)]
            events += [(3, -order, times.home, patient.home, boarding)]
    now, here, km = trip.start, base, 0.0
    for _, _, printed, place, stay in sorted(events):
        assert now + legs.minutes(here, place) <= printed + EARLY
        now, km, here = printed + stay, km + legs.km(here, place), place
    return now + legs.minutes(here, base), km + legs.km(here, base)


@pytest.mark.parametrize("seed", range(30))
def test_nobody_is_late_and_no_vehicle_is_in_two_places(seed):
    problem = mixed_at_random(seed, 30, limited_fleet=seed % 2)
    plan, days = solve(problem, Stop(generations=1), seed), defaultdict(list)
    for trip in plan.trips:
        assert replay(problem, trip) == pytest.approx((trip.end, trip.km))
        if not trip.hired:
            days[trip.vehicle, trip.vehicle_number].append(trip)
    for (name, number), trips in days.items():
        assert number <= (problem.scenario.vehicle(name).available or number)
        for first, second in pairwise(sorted(trips, key=lambda each: each.start)):
            assert first.end <= second.start + EARLY
            assert first.tour[0] == second.tour[0]


@pytest.mark.parametrize("seed", range(10))
def test_no_fewer_vehicles_could_run_the_plan(seed):
    plan = solve(mixed_at_random(seed, 30), Stop(generations=1), seed)
    spans, least = defaultdict(list), defaultdict(int)
    for trip in plan.trips:
        spans[trip.vehicle, trip.tour[0]].append(busy_minutes(trip))
    for (vehicle, _), busy in spans.items():
        least[vehicle] += max(sum(a <= start < b for a, b in busy) for start, _ in busy)
    assert vehicles_needed(plan.trips) == least


def test_the_times_of_a_shared_trip():
    problem = plane(
        {"A": (30, 0), "B": (10, 0)}, preset(), B={"time": 570, "mobility": "wheelchair"}
    )
    (trip,) = audit(problem, [Group(("A", "B"))]).trips
    assert [tuple(vars(ride.times).values()) for ride in trip.rides] == [
        (503, 540, 630, 665),
        (525, 540, 630, 640),
    ]
    assert (trip.start, trip.end, trip.vehicle) == (473, 697, "ambulance")


def test_one_vehicle_runs_a_morning_and_an_afternoon_trip():
    plan = audit(plane({"A": (30, 0), "B": (10, 0)}, B={"time": 900}), [])
    assert vehicles_needed(plan.trips) == {"vehicle": 1}


def test_a_traffic_margin_makes_the_trip_leave_earlier():
    problem = plane({"A": (30, 0)}, replace(preset("paper"), traffic_margin=0.1))
    (trip,) = audit(problem, []).trips
    assert (trip.rides[0].times.pick_up, trip.km) == pytest.approx((540 - 33, 120))


@pytest.mark.parametrize("seed", range(10))
def test_extra_time_is_the_time_away_beyond_travelling_alone(seed):
    problem = mixed_at_random(seed, 30)

    def away(plan):
        return {
            ride.request: (ride.times.home or patient.ready) - (ride.times.pick_up or patient.time)
            for trip in plan.trips
            for ride in trip.rides
            for patient in [problem.request[ride.request]]
        }

    plan, alone = solve(problem, Stop(generations=1), seed), away(audit(problem, []))
    assert {r.request: r.extra_min for t in plan.trips for r in t.rides} == pytest.approx(
        {key: minutes - alone[key] for key, minutes in away(plan).items()}, abs=1e-6
    )
