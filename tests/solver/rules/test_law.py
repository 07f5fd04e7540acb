from dataclasses import replace
from datetime import date

import pytest

from data import preset
from solver import Group, InputError, Rules, Stop, audit, solve
from tests.support.problems import plane, with_rules, with_vehicles

LINE = {"A": (40, 0), "B": (20, 0)}
PAPER = preset("paper")


def complaints(problem, order="AB"):
    trip = audit(problem, [Group(tuple(order))]).trips[0]
    return " ".join(map(str, trip.breaches))


@pytest.mark.parametrize(
    ("km", "concelho", "window"),
    [(10, "", 60), (10.1, "", 120), (60, "SEDE", 60), (130, "", 120), (130.1, "", 240)],
)
def test_a_trip_takes_the_widest_window_of_its_patients(km, concelho, window):
    def apart(minutes):
        return plane(
            {"A": (km, 0), "B": (1, 0)}, A={"municipality": concelho}, B={"time": 540 + minutes}
        )

    assert not complaints(apart(window))
    assert f"{window + 1} min apart, 1 more" in complaints(apart(window + 1))


def test_removing_a_patient_can_make_a_trip_unlawful():
    problem = plane({"A": (50, 0), "B": (8, 0), "C": (4, 0)}, C={"time": 640})
    assert not complaints(problem, "ABC")
    assert "100 min apart" in complaints(problem, "BC")


def test_companions_and_staff_take_seats():
    assert not complaints(plane(LINE, A={"companions": 3, "staff": 1}, B={"companions": 2}))
    assert "9 people" in complaints(
        plane(LINE, A={"companions": 3, "staff": 2}, B={"companions": 2})
    )


def test_an_admission_and_a_discharge_use_the_same_seat():
    one_seat = with_rules(PAPER, seats=1)
    assert not complaints(plane(LINE, one_seat, A={"journey": "outward"}, B={"journey": "return"}))


@pytest.mark.parametrize("flag", ["isolation", "individual"])
def test_some_patients_ride_alone(flag):
    assert "B must travel alone" in complaints(plane(LINE, B={flag: True}))


def test_different_days_cannot_share():
    assert "different days" in complaints(plane(LINE, B={"day": date(2027, 1, 4)}))


def test_the_two_readings_of_the_detour():
    zigzag = {"A": (60, 0), "B": (50, 10), "C": (40, -3), "D": (30, 8)}
    assert "A has a detour of 16.5 km" in complaints(plane(zigzag), "ABCD")
    assert not complaints(plane(zigzag, with_rules(PAPER, detour_reading="per_pick_up")), "ABCD")


def test_boarding_at_later_stops_counts_as_detour():
    scenario = with_rules(preset(), detour_min=9)
    assert not complaints(plane(LINE, scenario, A={"mobility": "stretcher"}))
    assert "10.0 min" in complaints(plane(LINE, scenario, B={"mobility": "stretcher"}))


def test_the_way_home_is_checked_on_its_own_roads():
    problem = plane(LINE)
    legs = problem.distances
    legs.values[legs.index["B"], legs.index["A"], 0] += 11
    assert "A has a detour of 11.0 km" in complaints(problem)


def test_facilities_of_one_concelho_mix_only_when_allowed():
    def two_sites(scenario):
        return plane(LINE, scenario, sites={"O": (0, 0), "P": (1, 0)}, B={"facility": "P"})

    assert "may not combine" in complaints(two_sites(PAPER))
    mixed = two_sites(with_rules(PAPER, mix_facilities=True))
    assert not complaints(mixed)
    apart = (mixed.facilities[0], replace(mixed.facilities[1], municipality="Outro"))
    assert "may not combine" in complaints(replace(mixed, facilities=apart))


@pytest.mark.parametrize(
    ("limit", "text"),
    [
        ("max_wait_before_min", "B waits 50 min before"),
        ("max_wait_after_min", "A waits 50 min after"),
    ],
)
def test_waiting_can_be_limited(limit, text):
    assert not complaints(plane(LINE, with_rules(PAPER, **{limit: 50}), B={"time": 590}))
    assert text in complaints(plane(LINE, with_rules(PAPER, **{limit: 49}), B={"time": 590}))


def test_two_stretchers_do_not_fit():
    lying = {"mobility": "stretcher"}
    assert "lacks the places" in complaints(plane(LINE, preset(), A=lying, B=lying))


def test_looser_rules_are_beyond_the_law():
    assert not Rules(detour_km=5, long_km=100, detour_reading="per_pick_up").beyond_law
    for looser in ({"seats": 9}, {"detour_km": 10.5}, {"local_window_min": 61}, {"long_km": 99}):
        assert Rules(**looser).beyond_law


@pytest.mark.parametrize("bad", [{"seats": 0}, {"detour_km": -1}, {"detour_min": float("nan")}])
def test_impossible_settings_are_named(bad):
    with pytest.raises(InputError, match=next(iter(bad))):
        Rules(**bad)


@pytest.mark.parametrize(
    ("mobility", "setting"), [("wheelchair", "wheelchair_seats"), ("stretcher", "stretcher_seats")]
)
def test_displaced_seats_count_against_the_vehicle_and_not_the_law(mobility, setting):
    def displacing(seats):
        scenario = with_rules(with_vehicles(PAPER, seats=5, **{setting: seats}), seats=3)
        return complaints(plane(LINE, scenario, A={"mobility": mobility, "companions": 1}))

    assert not displacing(3)
    assert "lacks the places" in displacing(4)


def test_seats_are_displaced_only_in_the_direction_travelled():
    def meeting(journey):
        chair = {"mobility": "wheelchair", "journey": "outward"}
        scenario = with_vehicles(PAPER, seats=2, wheelchair_seats=2)
        return complaints(plane(LINE, scenario, A=chair, B={"journey": journey}))

    assert not meeting("return")
    assert "lacks the places" in meeting("outward")


def test_a_stretcher_and_three_wheelchairs_need_two_ambulances_if_seats_fold_away():
    def plan(**displaced):
        homes = {"A": (40, 0), "B": (38, 0), "C": (36, 0), "D": (34, 0)}
        needs = {key: {"mobility": "wheelchair", "companions": 1} for key in homes}
        needs["A"]["mobility"] = "stretcher"
        scenario = with_rules(with_vehicles(preset(), **displaced), detour_min=60)
        return solve(plane(homes, scenario, **needs), Stop(generations=5))

    assert [trip.cents for trip in plan().trips] == [17266]
    folded = plan(wheelchair_seats=1, stretcher_seats=2)
    assert sorted(trip.requests for trip in folded.trips) == [("A", "B"), ("C", "D")]
    assert folded.certificate.optimal


def test_a_patient_whose_stretcher_leaves_too_few_seats_is_told_so():
    def reason(companions):
        lying = {"mobility": "stretcher", "companions": companions}
        problem = plane(LINE, with_vehicles(preset(), stretcher_seats=5), A=lying)
        return " ".join(str(each.reason) for each in solve(problem, Stop(generations=1)).unplanned)

    assert not reason(1)
    assert "stretcher takes away" in reason(2)
    assert "the places or the equipment" in reason(7)
