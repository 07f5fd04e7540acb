from dataclasses import replace

import numpy as np
import pytest

from data import preset
from solver import Carrier, Group, InputError, Legs, Stop, audit, solve
from solver.rules.fleet import vehicles_needed
from tests.support.problems import plane

HOMES, STATIONS = {"A": (40, 0), "B": (20, 0)}, {"K": (42, 0), "L": (19, 0)}


def line(scenario=None, **requests):
    return plane(HOMES, scenario or preset(), carriers=STATIONS, **requests)


def bases(problem, *groups):
    plan = audit(problem, [Group(tuple(each)) for each in groups])
    return {"".join(trip.requests): (trip.base, trip.km) for trip in plan.trips}


def test_a_trip_starts_and_ends_at_its_first_patients_nearest_carrier():
    assert bases(line()) == {"A": ("K", 84), "B": ("L", 42)}
    assert bases(line(), "AB") == {"AB": ("K", 84)}
    assert bases(line(), "BA") == {"BA": ("L", 122)}


def test_the_timetable_runs_from_the_carrier():
    (trip,) = solve(line(), Stop(generations=4)).trips
    assert (trip.tour[0], trip.tour[-1], trip.from_carrier) == ("K", "K", True)
    assert (trip.start, trip.end) == (540 - 42 - 4, 600 + 42 + 4)
    assert [ride.alone_km for ride in trip.rides] == [84, 42]


def test_nearest_counts_the_way_back_too():
    problem = line()
    values, at = problem.distances.values.copy(), problem.distances.index
    values[at["B"], at["L"]] = 60
    assert bases(replace(problem, distances=Legs(at, values)))["B"][0] == "K"


def test_a_named_carrier_wins_and_must_exist():
    assert bases(line(B={"carrier": "K"}))["B"] == ("K", 84)
    with pytest.raises(InputError, match="“M” is not among the carriers"):
        line(B={"carrier": "M"})


@pytest.mark.parametrize(
    "scenario", [preset("paper"), preset("own-fleet"), replace(preset(), starts_from="facility")]
)
def test_some_scenarios_start_from_the_facility(scenario):
    assert bases(line(scenario)) == {"A": ("O", 160), "B": ("O", 80)}


def test_a_types_own_base_wins():
    van, ambulance = preset().vehicles
    scenario = replace(preset(), vehicles=(van, replace(ambulance, base="O")))
    assert bases(line(scenario, A={"oxygen": True})) == {"A": ("O", 160), "B": ("L", 42)}


def test_an_unreachable_carrier_is_passed_over_unless_it_was_named():
    problem = line(A={"carrier": "K"})
    values = problem.distances.values.copy()
    values[3:] = np.inf
    plan = audit(replace(problem, distances=Legs(problem.distances.index, values)), [])
    assert [(trip.requests, trip.base) for trip in plan.trips] == [(("B",), "O")]
    assert "its carrier, Carrier K" in str(plan.unplanned[0].reason)


def test_carriers_do_not_lend_vehicles_even_under_a_facilitys_id():
    problem = line(B={"time": 900})
    assert vehicles_needed(audit(problem, []).trips) == {"van": 2}
    one = replace(problem, carriers=(Carrier("O", "Namesake", "K"),))
    assert bases(one)["A"] == ("O", 84)
    assert vehicles_needed(audit(one, []).trips) == {"van": 1}
