"""The worked examples are read from the docs, so the two cannot drift apart."""

import re
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from data import preset
from data.scenarios import PRESETS
from solver import Group, audit
from solver.prices import apportion, to_cents
from tests.support.problems import plane

DOC = (Path(__file__).parents[2] / "docs" / "rules-and-prices.md").read_text("utf-8")
EXAMPLES = re.findall(
    r"^\| `([\w-]+)` \| (\w+) \| ([\d.]+) \| (\d) \| (\d+) \|[^|]+\| ([\d.]+) \|$",
    DOC,
    re.MULTILINE,
)


def trip_of(scenario, vehicle, km, patients=1, waiting=60, **first):
    """Neighbours who live a quarter of the km from the facility."""
    keys = "ABCDEFGH"[:patients]
    changes = {key: {"duration_min": waiting} for key in keys}
    changes["A"] |= first
    problem = plane(dict.fromkeys(keys, (km / 4, 0)), scenario, **changes)
    return audit(problem, [Group(tuple(keys), vehicle)]).trips[0]


def test_the_docs_have_examples_for_every_preset():
    assert {example[0] for example in EXAMPLES} == set(PRESETS)


@pytest.mark.parametrize(("name", "vehicle", "km", "patients", "waiting", "euros"), EXAMPLES)
def test_worked_example(name, vehicle, km, patients, waiting, euros):
    trip = trip_of(preset(name), vehicle, float(km), int(patients), int(waiting))
    assert trip.cents == round(100 * float(euros))


def test_a_bill_opens_into_its_lines():
    trip = trip_of(preset(), "ambulance", 80, 2, 300, companions=1, oxygen=True, ventilator=True)
    assert [(str(line.label), line.cents) for line in trip.lines] == [
        ("Distance: 80.000 km × 0.66 €/km", 5280),
        ("Further patients: 1 × 20% of €52.80", 1056),
        ("Companions: 1 × 10% of €52.80", 528),
        ("Waiting: 180 min at 12.13 €/h, after 60 min free", 3639),
        ("Longer waiting: 60 min at 6.065 €/h", 607),
        ("Oxygen: 1 × €10.00", 1000),
        ("Ventilator: 1 × €25.00", 2500),
    ]


def test_alone_is_priced_in_the_cheapest_vehicle_that_suits():
    trip = trip_of(preset(), None, 80, 2, mobility="wheelchair")
    assert trip.vehicle == "ambulance"
    assert [ride.alone_cents for ride in trip.rides] == [5280, 5040]


def test_km_can_be_the_farthest_patients_own():
    scenario = replace(preset("paper"), km_basis="farthest")
    (trip,) = audit(plane({"A": (40, 0), "B": (20, 5)}, scenario), [Group(("A", "B"))]).trips
    assert trip.km > 160
    assert trip.cents == round(160 * 51 * 1.2)


def test_a_one_way_journey_pays_for_half_the_km_and_no_waiting():
    assert trip_of(preset(), "van", 80, waiting=240, journey="outward").cents == 40 * 63


def test_a_base_adds_its_own_legs():
    paper = preset("paper")
    based = replace(paper, vehicles=(replace(paper.vehicles[0], base="F"),))
    (trip,) = audit(plane({"A": (30, 0)}, based, sites={"O": (0, 0), "F": (35, 0)}), []).trips
    assert (trip.tour, trip.km) == (("F", "A", "O", "O", "A", "F"), 70)


@given(st.lists(st.floats(0, 5000), max_size=8))
def test_lines_add_up_to_the_rounded_total(amounts):
    cents = apportion(amounts)
    assert sum(cents) == to_cents(sum(amounts))
    assert all(abs(each - 100 * euros) < 1.001 for each, euros in zip(cents, amounts, strict=True))
