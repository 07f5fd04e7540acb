"""The docs' worked examples are read from them, so the two cannot drift apart."""

import csv
import re
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from data import preset
from data.scenarios.files import PRESETS
from solver import Group, InputError, Tariff, audit
from solver.rules.prices import apportion, km_price, to_cents
from tests.support.problems import plane, with_rules, with_tariffs

DOC = (Path(__file__).parents[3] / "docs" / "rules-and-prices.md").read_text("utf-8")
EXAMPLES = re.findall(
    r"^\| `([\w-]+)` \| (\w+) \| ([\d.]+) \| (\d) \| (\d+) \|[^|]+\| ([\d.]+) \|$",
    DOC,
    re.MULTILINE,
)
with Path(__file__).with_name("worked_prices.csv").open(encoding="utf-8") as file:
    EDGES = [(*row[:5], row[6]) for row in list(csv.reader(file))[1:]]


def trip_of(scenario, vehicle, km, patients=1, waiting=60, **first):
    """Neighbours who live a quarter of the km from the facility."""
    keys = "ABCDEFGH"[:patients]
    changes = {key: {"duration_min": waiting} for key in keys}
    changes["A"] |= first
    problem = plane(dict.fromkeys(keys, (km / 4, 0)), scenario, **changes)
    return audit(problem, [Group(tuple(keys), vehicle)]).trips[0]


def test_the_docs_have_examples_for_every_preset():
    assert {example[0] for example in EXAMPLES} == set(PRESETS)


@pytest.mark.parametrize(
    ("name", "vehicle", "km", "patients", "waiting", "euros"), EXAMPLES + EDGES
)
def test_worked_example(name, vehicle, km, patients, waiting, euros):
    trip = trip_of(preset(name), vehicle, float(km), int(patients), int(waiting))
    assert trip.cents == round(100 * float(euros))


def bill(trip):
    return [(str(line.label), line.cents) for line in trip.lines]


def test_a_bill_opens_into_lines_that_cite_their_articles():
    trip = trip_of(preset(), "ambulance", 80, 2, 300, companions=1, oxygen=True, ventilator=True)
    article = "[Despacho 7702-C/2012, art. 10({})]".format
    assert bill(trip) == [
        (f"Distance of 80.000 km, at 0.66 €/km {article(12)}", 5280),
        ("1 further patient, at 20% of €52.80 [Despacho 7702-A/2012, no. 4]", 1056),
        (f"1 companion, at 10% of their patient's 40.000 km × 0.66 €/km {article(9)}", 264),
        (f"Waiting for 180 min at 12.13 €/h, after 60 min free {article(3)}", 3639),
        (f"Waiting for 60 min more, at 6.065 €/h {article(3)}", 607),
        ("Oxygen for 1 patient, at €10.00 [Despacho 7702-A/2012]", 1000),
        ("Ventilator for 1 patient, at €25.00 [Despacho 7702-A/2012]", 2500),
    ]


@pytest.mark.parametrize(
    ("long_per_km", "km", "euros"),
    [(None, 150, 90), (0.4, 99, 59.4), (0.4, 100, 60), (0.4, 100.1, 60.04), (0.4, 150, 80),
     (0.9, 150, 105), (0, 150, 60)],
)  # fmt: skip
def test_only_the_km_beyond_the_long_edge_have_the_long_price(long_per_km, km, euros):
    assert km_price(km, Tariff(per_km=0.6, long_per_km=long_per_km)) == pytest.approx(euros)


def test_a_long_price_has_its_own_line_and_counts_for_further_patients_and_companions():
    trip = trip_of(with_tariffs(preset(), long_per_km=0.5), "van", 240, 2, companions=1)
    article = "[Despacho 7702-C/2012, art. 10({})]".format
    assert bill(trip) == [
        (f"Distance of 100.000 km, at 0.63 €/km {article(12)}", 6300),
        (f"Distance of 140.000 km beyond the first 100, at 0.5 €/km {article(12)}", 7000),
        ("1 further patient, at 15% of €133.00 [Despacho 7702-A/2012, no. 4]", 1995),
        (f"1 companion, at 10% of €73.00 for their patient's 120.000 km {article(9)}", 730),
    ]


def test_a_long_price_leaves_alone_the_bill_of_a_trip_on_the_edge():
    scenarios = preset(), with_tariffs(preset(), long_per_km=0.5)
    plain, priced = (bill(trip_of(each, "van", 100, 2, companions=1)) for each in scenarios)
    assert priced == plain


def test_a_long_price_cannot_be_negative():
    with pytest.raises(InputError, match="long_per_km"):
        Tariff(long_per_km=-0.1)


@pytest.mark.parametrize("name", ["paper", "own-fleet"])
def test_prices_that_are_not_the_regulations_cite_nothing(name):
    assert not any("Despacho" in label for label, _ in bill(trip_of(preset(name), None, 80, 2)))


@pytest.mark.parametrize(
    ("name", "vehicle", "cents"),
    [("sns-2025", "van", 4 * 957), ("sns-2012", "ambulance", 4 * 750), ("sns-2012", "van", 1000)],
)
def test_a_short_trip_pays_for_companions_but_not_for_staff_or_waiting(name, vehicle, cents):
    trip = trip_of(preset(name), vehicle, 12, 2, waiting=400, companions=2, staff=1)
    assert (trip.cents, trip.needs_authorisation) == (cents, False)
    assert all("art. 10(10)" in label for label, _ in bill(trip))


def test_a_companion_pays_on_their_own_patients_km_and_ways():
    for journey, km in (("round", 20), ("outward", 10)):
        near = {"companions": 1, "journey": journey}
        problem = plane({"A": (40, 0), "B": (10, 0)}, preset(), B=near)
        assert bill(audit(problem, [Group(("A", "B"))]).trips[0])[2][1] == km * 6.3


def test_over_four_paid_hours_of_waiting_need_an_authorisation():
    needed = [trip_of(preset(), "van", 80, waiting=each).needs_authorisation for each in (300, 301)]
    assert needed == [False, True]
    assert not trip_of(preset("own-fleet"), "van", 80, waiting=400).needs_authorisation


def test_waiting_runs_from_the_last_entry_to_the_last_exit():
    """B enters P at 9:10. They leave it at 11:10, and A leaves O ten minutes later."""
    problem = plane(
        {"A": (40, 0), "B": (40, 0)},
        with_rules(preset(), mix_facilities=True),
        sites={"O": (10, 0), "P": (0, 0)},
        B={"facility": "P", "time": 550, "duration_min": 120},
    )
    assert bill(audit(problem, [Group(("A", "B"))]).trips[0])[-1][0].startswith("Waiting for 70 ")


def test_a_van_of_2012_drives_from_its_carrier_and_is_paid_from_the_first_home():
    problem = plane({"A": (30, 0)}, preset("sns-2012"), carriers={"K": (35, 0)})
    van, ambulance = (audit(problem, [Group(("A",), v)]).trips[0] for v in ("van", "ambulance"))
    assert (van.km, van.cents, ambulance.km, ambulance.cents) == (70, 60 * 35, 70, 70 * 51)
    assert ("art. 10(12)" in bill(van)[0][0], "art. 10(11)" in bill(ambulance)[0][0]) == (
        True,
        True,
    )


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
