from dataclasses import replace

import numpy as np
import pytest

from solver import Group, audit
from solver.ledger.quantities import Prices, Quantities
from solver.rules.prices import price
from solver.rules.route import Route
from tests.support.ledgers import Books, rows_of
from tests.support.problems import mixed_at_random, seeds


@pytest.mark.parametrize("seed", seeds(30))
def test_quantities_price_trips_as_the_plain_rules_do_at_any_prices(seed):
    problem, chance = mixed_at_random(seed, 12), np.random.default_rng(seed)
    keys = [each.id for each in problem.requests]
    trips = audit(problem, [Group(tuple(keys[at : at + 3])) for at in (0, 3, 6)]).trips
    table, vehicles = chance.uniform(0.05, 0.95, (9, len(Prices._fields))), {}
    for row, each in zip(table, problem.scenario.vehicles, strict=False):
        values = Prices(*row)._asdict()
        values["long_per_km"] += values["per_km"] * (each.tariff.long_per_km is None)
        vehicles[each.name] = replace(each, tariff=replace(each.tariff, **values))
    plain = []
    for trip in trips:
        patients = [problem.request[key] for key in trip.requests]
        route = Route(problem, patients, problem.legs_for(patients))
        plain.append(price(route, vehicles[trip.vehicle]))
    quantities = Quantities.of(problem, trips)
    assert quantities.euros(table, quantities.counts.km) == pytest.approx(plain)


def misses(found, truth):
    """The values that were found, and differ from the truth by over half a percent."""
    return [
        each
        for each in found.findings
        if each.value is not None
        and each.value
        != pytest.approx(getattr(truth.vehicle(each.vehicle).tariff, each.name), 0.005, 0.002)
    ]


@pytest.mark.parametrize("seed", seeds(12))
def test_a_right_ledger_gives_its_random_prices_back_and_no_query(seed):
    books = Books(seed)
    found = books.reconciled(layout=("shares", "first", "repeated")[seed % 3])
    unknown = {each.key for each in found.findings if each.value is None}
    assert unknown == {"van.oxygen", "van.ventilator", "ambulance.ventilator"}
    assert (misses(found, books.truth), found.queries) == ([], ())
    adopted = replace(books.problem, scenario=found.adopted_in(books.problem.scenario))
    again = audit(adopted, map(Group.of, books.trips))
    assert again.cents == pytest.approx(found.paid_cents, 1e-3)


@pytest.mark.parametrize("seed", seeds(6))
def test_a_tenth_of_wrong_bills_bend_no_price_and_are_all_listed(seed):
    books, chance = Books(seed), np.random.default_rng(seed)
    wrong = chance.permutation(len(books.euros))[:12].tolist()
    for at in wrong:
        books.euros[at] *= chance.uniform(1.3, 3)
    found = books.reconciled()
    assert misses(found, books.truth) == []
    assert sorted(books.trips.index(each.bill.trip) for each in found.queries) == sorted(wrong)
    excess = [each.excess_cents for each in found.queries]
    assert excess == sorted(excess, reverse=True)


def test_odometers_that_differ_by_chance_seldom_give_a_query_and_have_honest_errors():
    queries = 0
    for seed in range(8):
        books, chance = Books(seed, 200, shares=False), np.random.default_rng(seed)
        noise = chance.normal(1, 0.03, len(books.euros))
        books.euros = np.where([each.km > 15 for each in books.trips], noise, 1) * books.euros
        found = books.reconciled()
        queries += len(found.queries)
        for each in (each for each in found.findings if each.name == "per_km"):
            true = books.truth.vehicle(each.vehicle).tariff.per_km
            assert abs(each.value - true) < min(0.02 * true, 4 * each.error)
    assert queries <= 1


def test_what_no_bill_bears_on_is_left_alone_and_stays_assumed():
    books = Books(0, 240)
    lone = [
        at
        for at, each in enumerate(books.trips)
        if each.vehicle == "van" and not each.shared and 15 < each.km < 100
    ]
    payments = rows_of([books.trips[at] for at in lone], [books.euros[at] for at in lone])
    before, found = books.problem.scenario, books.reconciled(payments)
    after = found.adopted_in(before)
    assert after.vehicle("van").tariff.per_km == books.truth.vehicle("van").tariff.per_km
    assert after.vehicle("van").tariff.call_out == before.vehicle("van").tariff.call_out
    assert after.vehicle("ambulance") == before.vehicle("ambulance")
    assert "van.per_km" in after.from_ledger
    assert "van.further_share" in set(after.assumed) - set(after.from_ledger)


def test_a_share_that_the_ledger_confirms_is_no_longer_assumed():
    books = Books(1, shares=False)
    after = books.reconciled().adopted_in(books.problem.scenario)
    assert after.vehicles == books.truth.vehicles
    assert {"van.further_share", "van.long_per_km"} <= set(after.from_ledger) - set(after.assumed)


def test_pairs_alone_cannot_tell_the_price_per_km_from_the_second_patients_share():
    books = Books(2, 240)
    pairs = [at for at, each in enumerate(books.trips) if len(each.rides) == 2]
    rows = rows_of([books.trips[at] for at in pairs], [books.euros[at] for at in pairs], "first")
    found = {each.key: each.value for each in books.reconciled(rows).findings}
    assert (found["van.per_km"], found["van.further_share"]) == (None, None)
    assert found["van.call_out"] == books.truth.vehicle("van").tariff.call_out


@pytest.mark.parametrize("count", [1, 2, 3, 5, 8, 13, 21])
def test_a_small_right_ledger_gives_no_query(count):
    for seed in range(8):
        assert Books(seed, count, shares=False).reconciled(layout="first").queries == ()


@pytest.mark.parametrize("factor", [1e-3, 100, 1e3])
def test_amounts_that_are_no_prices_give_a_scenario_that_is_still_valid(factor):
    books = Books(3, 40)
    books.euros = [each * factor for each in books.euros]
    found = books.reconciled(layout="first")
    assert 0 <= found.adopted_in(books.problem.scenario).vehicle("van").tariff.per_km <= 100
