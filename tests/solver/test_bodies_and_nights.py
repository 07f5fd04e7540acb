"""No patient and no vehicle is in two places, within a day or across midnight."""

import random
from dataclasses import replace
from datetime import date, timedelta

import pytest

from solver import Group, InputError, Stop, audit, planning, solve
from solver.what_if.explanations import why_alone
from solver.what_if.today import first_come
from tests.support.problems import mixed_at_random, plane
from tests.support.replay import in_two_places

DAY = date(2027, 3, 1)
NEXT = DAY + timedelta(1)
QUICKLY = Stop(generations=2)


def with_vans(problem, available):
    vehicles = tuple(replace(each, available=available) for each in problem.scenario.vehicles)
    return replace(problem, scenario=replace(problem.scenario, vehicles=vehicles))


def twice(second_time):
    """Sharing with B would keep A out until 14:40."""
    again = {"patient": "A", "time": second_time}
    points = {"A": (40, 0), "B": (39, 0), "again": (40, 0)}
    return plane(points, B={"duration_min": 300}, again=again)


def test_sharing_never_keeps_a_patient_from_their_next_journey():
    problem = twice(14 * 60)
    plan = solve(problem, QUICKLY)
    assert not any(trip.shared for trip in plan.trips)
    assert not plan.certificate.optimal
    assert "A would be in two places" in str(why_alone(problem, plan)["B"])
    assert first_come(problem, plan).cents == plan.cents
    assert solve(twice(16 * 60), QUICKLY).certificate.optimal


def test_the_audit_and_the_replay_both_find_a_patient_in_two_places():
    problem = twice(14 * 60)
    plan = audit(problem, [Group(("A", "B"))])
    assert in_two_places(problem, plan) == {"A"}
    assert "one journey ends 80 min after the next begins" in str(plan.breaches[0])


def test_nobody_shares_with_themselves():
    back = {"person": "A", "journey": "return", "time": 600}
    problem = plane({"A": (40, 0), "back": (40, 0)}, A={"journey": "outward"}, back=back)
    assert solve(problem, QUICKLY).saved_cents == 0
    (trip,) = audit(problem, [Group(("A", "back"))]).trips
    assert "is in this trip twice" in str(trip.breaches[0])


def test_a_journey_that_cannot_follow_the_last_is_listed():
    for plan in (solve(twice(660), QUICKLY), audit(twice(660), [])):
        assert [each.id for each in plan.unplanned] == ["A"]
        assert "20 min too late" in str(plan.unplanned[0].reason)


def overnight(morning):
    late = {"day": DAY, "time": 22 * 60, "duration_min": 420}
    return plane({"A": (40, 0), "B": (40, 0)}, A=late, B={"day": NEXT, "time": morning})


@pytest.mark.parametrize(("morning", "numbers"), [(7 * 60, [1, 2]), (8 * 60, [1, 1])])
def test_a_van_is_free_once_it_is_back(morning, numbers):
    plan = solve(overnight(morning), QUICKLY)
    assert [trip.vehicle_number for trip in plan.trips] == numbers
    limited = solve(with_vans(overnight(morning), 1), QUICKLY)
    assert [trip.hired for trip in limited.trips] == [False, numbers[1] == 2]


def test_a_locked_trip_whose_van_is_still_out_says_so():
    with pytest.raises(InputError, match="Unlock it"):
        solve(with_vans(overnight(7 * 60), 1), QUICKLY, locked=[Group(("B",))])


def round_the_clock(seed):
    problem = mixed_at_random(seed, 12, limited_fleet=seed % 2 == 1, own_terms=False)
    chance = random.Random(seed)
    requests = tuple(
        replace(
            each,
            day=DAY + timedelta(chance.randrange(3)),
            time=(each.time + chance.choice((0, 240, 780, 900))) % 1440,
            person=f"body {chance.randrange(6)}",
        )
        for each in problem.requests
    )
    return replace(problem, requests=requests)


def test_random_days_and_nights_are_possible_and_need_the_mending(monkeypatch):
    untangle, mended = planning.untangle, []

    def counted(problem, pieces, plans, *rest):
        found = untangle(problem, pieces, plans, *rest)
        mended.append(found != plans)
        return found

    monkeypatch.setattr(planning, "untangle", counted)
    for seed in range(40):
        problem = round_the_clock(seed)
        plan = solve(problem, Stop(generations=1), seed)
        assert not in_two_places(problem, plan), seed
        assert sum(len(trip.rides) for trip in plan.trips) + len(plan.unplanned) == 12
        assert (plan.certificate.lower_bound or 0) <= plan.cents / 100
        assert len(first_come(problem, plan).cents_of) == 12 - len(plan.unplanned)
    assert sum(mended) >= 5
