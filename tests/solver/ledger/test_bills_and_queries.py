import itertools
from dataclasses import replace

import numpy as np
import pytest

from solver.ledger.reconciliation import without_groups
from solver.model.ledger import Ledger
from solver.rules.prices import km_price
from solver.what_if.today import as_planned
from tests.support.ledgers import Books, rows_of


@pytest.fixture
def books():
    return Books(0, 180, shares=False)


def causes(found):
    """Each query's cause, by its trip's position."""
    return {found.bills.index(each.bill): each.cause for each in found.queries}


@pytest.mark.parametrize(
    ("layout", "per"), [("shares", "patient"), ("first", "patient"), ("repeated", "trip")]
)
def test_each_layout_comes_to_the_same_bills(books, layout, per):
    found = books.reconciled(layout=layout)
    assert found.per == per
    assert [each.cents / 100 for each in found.bills] == pytest.approx(books.euros, abs=0.021)
    assert (found.paid_cents, found.cents) == (found.compared_cents, books.practice.cents)


def test_equal_amounts_that_suit_neither_reading_are_asked_about(books):
    pairs = [each for each in books.trips if len(each.rides) == 2]
    rows = list(rows_of(pairs, [0.7 * each.cents / 100 for each in pairs], "repeated"))
    assert books.reconciled(rows).per is None
    as_shares, as_trips = (books.reconciled(rows, per).paid_cents for per in ("patient", "trip"))
    assert as_shares == 2 * as_trips > 0


def test_trips_with_one_patient_show_the_level_of_a_dear_contract(books):
    books.euros = [2 * each for each in books.euros]
    assert [books.reconciled(layout=each).per for each in ("shares", "repeated")] == [
        "patient",
        "trip",
    ]


@pytest.mark.parametrize("fault", [{"euros": None}, {"request": ""}])
def test_a_trip_with_a_row_that_cannot_be_used_is_counted_but_not_compared(books, fault):
    rows = list(rows_of(books.trips, books.euros))
    assert books.trips[0].shared
    found = books.reconciled([replace(rows[0], **fault), *rows[1:]])
    assert [each.trip for each in found.bills] == list(books.trips[1:])
    assert found.paid_cents > found.compared_cents
    assert (found.cents, found.queries) == (books.practice.cents - books.trips[0].cents, ())


def test_a_trip_with_no_amount_is_left_out(books):
    books.euros[0] = 0
    found = books.reconciled()
    assert (found.unbilled, len(found.bills)) == (1, len(books.trips) - 1)


@pytest.mark.parametrize("layout", ["shares", "first", "repeated"])
@pytest.mark.parametrize("group", ["G0", "another"])
def test_rows_that_are_there_twice(books, layout, group):
    rows = list(rows_of(books.trips, books.euros, layout))
    again = [
        replace(e, row=f"{e.row}'", repeats=e.row, group=group) for e in rows if e.group == "G0"
    ]
    found = books.reconciled(rows + again)
    assert causes(found) == {0: "twice"}
    assert found.queries[0].excess_cents == pytest.approx(100 * books.euros[0], abs=5)
    assert f"repeats row {rows[0].row}" in str(found.queries[0].why)
    refunds = [replace(each, row=f"{each.row}'", euros=-each.euros) for each in again]
    assert books.reconciled(rows + again + refunds).queries == ()


def test_each_cause_is_told_from_the_amount_alone(books):
    van = books.truth.vehicle("van").tariff

    def trip(holds):
        return books.first(lambda e, riders: e.vehicle == "van" and holds(e, riders[0]))

    twice = trip(lambda e, _: e.shared and e.km > 110)
    farther = trip(lambda e, first: not (e.shared or first.companions) and 30 < e.km < 60)
    waited = trip(lambda e, first: e.km < 12 and first.duration_min == 90)
    escorted = trip(lambda e, first: not (e.shared or first.companions) and e.km > 110)
    in_town = trip(lambda e, first: e.km < 12 and e.shared and first.duration_min == 30)
    books.euros[twice] *= 2
    books.euros[farther] += 25 * van.per_km
    books.euros[waited] += van.wait_per_hour / 2
    own_km = books.trips[escorted].km / 2  # the other half is driven empty
    books.euros[escorted] += van.companion_share * km_price(own_km, van)
    books.euros[in_town] += van.call_out
    found = books.reconciled()
    assert causes(found) == {
        twice: "twice",
        farther: "km",
        waited: "waiting",
        escorted: "companion",
        in_town: "companion",
    }
    (query,) = (each for each in found.queries if each.cause == "km")
    assert query.why.values["billed"] == pytest.approx(books.trips[farther].km + 25, 0.01)


def with_odometers(books, factors):
    """Bill the lone van trips of 20 to 70 km for these multiples of their km."""
    km, price = [each.km for each in books.trips], books.truth.vehicle("van").tariff.per_km
    lone = [
        at
        for at, each in enumerate(books.trips)
        if each.vehicle == "van" and not each.shared and 20 < each.km < 70
    ]
    for at, factor in zip(lone, factors, strict=False):
        books.euros[at] += km[at] * (factor - 1) * price
        km[at] *= factor
    return lone, km


def test_billed_km_tell_more_km_from_a_wrong_amount(books):
    (farther, dearer, *_), km = with_odometers(books, [1.3])
    books.euros[dearer] *= 1.4
    found = books.reconciled(km=km)
    assert causes(found) == {farther: "km", dearer: "unknown"}


def test_km_are_read_whether_repeated_or_shared_out_and_not_if_they_are_one_way(books):
    whole = [each.km for each in books.trips]
    for km in (whole, [each.km / len(each.rides) for each in books.trips]):
        assert [each.km for each in books.reconciled(km=km).bills] == pytest.approx(whole)
    one_way = books.reconciled(km=[each / 2 / 3 for each in whole])
    assert {each.km for each in one_way.bills} == {None}


def test_without_groups_the_total_stands_beside_the_estimate(books):
    def reconciled(layout, per=None):
        rows = (replace(each, group="") for each in rows_of(books.trips, books.euros, layout))
        today = as_planned(books.practice).cents_of
        return without_groups(today, books.practice, Ledger(tuple(rows), per))

    cents = []
    for each in books.trips:  # no two alike
        cents.append(next(n for n in itertools.count(each.cents, 6) if n not in cents))
    books.euros = [each / 100 for each in cents]
    for found in (reconciled("shares"), reconciled("first"), reconciled("repeated", "trip")):
        assert found.paid_cents == pytest.approx(sum(cents), 1e-4)
        assert (found.cents, found.bills) == (books.practice.cents, ())
    assert reconciled("repeated").per is None


def test_a_wide_spread_is_measured_and_makes_no_bill_pass_for_twice_its_price(books):
    due = books.euros[1]
    books.euros = np.random.default_rng(0).uniform(0.75, 1.25, len(books.euros)) * books.euros
    books.euros[1] = 2.6 * due
    found = books.reconciled(layout="first")
    assert 0.1 < found.spread < 0.2
    assert causes(found) == {1: "km"}


def test_a_bill_is_shared_as_its_rows_are_or_else_equally(books):
    at = books.first(lambda trip, _: len(trip.rides) == 2)
    first, second = rows_of([books.trips[at]], [40])
    for amounts, shares in (((30, 10), [0.75, 0.25]), ((40, 0), [0.5, 0.5])):
        rows = [replace(first, euros=amounts[0]), replace(second, euros=amounts[1])]
        assert books.reconciled(rows).bills[0].shares == shares
