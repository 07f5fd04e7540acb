"""A ledger set beside Boleia's bill of the same journeys."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from solver.ledger.bills import Bill, bills_of, by_trip, cents_of, invoices_of, whose_amounts
from solver.ledger.fitting import Fit, fit
from solver.ledger.quantities import Floats, Prices, Quantities
from solver.ledger.queries import Query, queries_of
from solver.model.errors import InputError
from solver.model.ledger import Ledger, PaidPer, Payment
from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.model.scenario import Scenario, Tariff

# No sum of patients' shares is far above their prices alone, but trips' repeated amounts are.
ABOVE_EVERYONE_ALONE, READINGS_DIFFER = 1.15, 1.1
CENTS_ROUNDING = 3e-4  # as a share of a price
_MOST_DECIMALS = Prices(4, 4, 2, 4, 4, 4, 2, 4, 2, 2)


class Finding(NamedTuple):
    """What a ledger shows of one value in a vehicle type's tariff.

    `value` is None if the ledger cannot determine it. `error` is its standard error, and `bills`
    is how many bear on it.
    """

    vehicle: str
    name: str
    value: float | None
    error: float
    bills: int

    @property
    def key(self) -> str:
        return f"{self.vehicle}.{self.name}"


@dataclass(frozen=True)
class Reconciliation:
    """What was paid, and what Boleia bills for the part of it that can be compared.

    `per` is how the amounts were read. If that is in doubt, it is None and nothing is compared.
    `cents` is Boleia's price for the journeys that cost `compared_cents`. Only a file with groups
    has `bills`, `findings` and `queries`. Of its trips, `unbilled` have no amount. `road_km`
    are the km that Boleia bills on each bill's trip. `spread` is how far a usual bill is from its
    fitted price, as a share.
    """

    per: PaidPer | None
    paid_cents: int = 0
    compared_cents: int = 0
    cents: int = 0
    bills: tuple[Bill, ...] = ()
    findings: tuple[Finding, ...] = ()
    queries: tuple[Query, ...] = ()
    unbilled: int = 0
    road_km: tuple[float, ...] = ()
    spread: float = 0.0

    def adopted_in(self, scenario: Scenario) -> Scenario:
        """Return the scenario with the values that the ledger determines, marked as from it."""
        found = [each for each in self.findings if each.value is not None]
        keys = [each.key for each in found]
        return replace(
            scenario,
            vehicles=tuple(
                replace(each, tariff=_with_findings(each.tariff, each.name, found))
                for each in scenario.vehicles
            ),
            assumed=tuple(each for each in scenario.assumed if each not in keys),
            from_ledger=tuple(dict.fromkeys((*scenario.from_ledger, *keys))),
        )


def with_groups(problem: Problem, practice: Plan, ledger: Ledger) -> Reconciliation:
    """Set a ledger beside the plan of the unit's own groups, and find its prices and queries."""
    invoices, trips = invoices_of(ledger.payments), practice.trips
    of_trips = by_trip(invoices, trips)
    if not (per := ledger.per or whose_amounts(invoices, trips, of_trips)):
        return Reconciliation(None)
    bills = bills_of(trips, of_trips, per)
    totals = Reconciliation(
        per,
        paid_cents=sum(cents_of(each, per) for each in invoices),
        compared_cents=sum(each.cents for each in bills),
        cents=sum(each.trip.cents for each in bills),
        bills=tuple(bills),
        unbilled=len(of_trips) - len(bills),
    )
    if not bills:
        return totals
    quantities, scenario = Quantities.of(problem, [e.trip for e in bills]), problem.scenario
    road_km = quantities.counts.km.tolist()
    km = np.array([each.km or own for each, own in zip(bills, road_km, strict=True)])
    paid = np.array([each.cents / 100 for each in bills])
    found = fit(quantities, km, paid, _table_of(scenario, scenario))
    totals = replace(
        totals, findings=_findings(found, scenario), road_km=tuple(road_km), spread=found.spread
    )
    adopted = _table_of(totals.adopted_in(scenario), scenario)
    return replace(totals, queries=tuple(queries_of(problem, bills, quantities, found, adopted)))


def without_groups(today_cents: Mapping[str, int], alone: Plan, ledger: Ledger) -> Reconciliation:
    """Set a ledger's total beside the estimate of today, on the days that have any amount.

    `today_cents` has each request's share of that estimate. `alone` is any plan of the requests.
    """
    alike: dict[object, list[Payment]] = defaultdict(list)
    for each in ledger.payments:
        alike[each.day, each.euros].append(each)
    days = {each.day for each in ledger.payments if each.euros}
    usable = {
        each.request
        for each in ledger.payments
        if each.request in today_cents and each.euros is not None and each.day in days
    }
    compared = [[each for each in rows if each.request in usable] for rows in alike.values()]
    as_shares, as_trips = (
        sum(cents_of(each, per) for each in compared) for per in ("patient", "trip")
    )
    most = sum(r.alone_cents for trip in alone.trips for r in trip.rides if r.request in usable)
    is_in_doubt = as_shares > max(ABOVE_EVERYONE_ALONE * most, READINGS_DIFFER * as_trips)
    if is_in_doubt and not ledger.per:
        return Reconciliation(None)
    per = ledger.per or "patient"
    return Reconciliation(
        per,
        paid_cents=sum(cents_of(each, per) for each in alike.values()),
        compared_cents=as_trips if per == "trip" else as_shares,
        cents=sum(today_cents[key] for key in usable),
    )


def _table_of(scenario: Scenario, counted_under: Scenario) -> Floats:
    """Return a row of `Prices` for each vehicle type, for trips counted under another scenario."""
    rows = []
    for vehicle, counted in zip(scenario.vehicles, counted_under.vehicles, strict=True):
        prices = Prices.of(vehicle.tariff)
        if counted.tariff.long_per_km is None and vehicle.tariff.long_per_km is not None:
            prices = prices._replace(long_per_km=prices.long_per_km - prices.per_km)
        rows.append(prices)
    return np.array(rows, float)


def _findings(found: Fit, scenario: Scenario) -> tuple[Finding, ...]:
    findings = []
    for at, vehicle in enumerate(scenario.vehicles):
        own = Prices.of(vehicle.tariff)
        errors, known = Prices(*found.errors[at].tolist()), Prices(*found.known[at])
        values = Prices(*map(_rounded, found.values[at].tolist(), errors, own, _MOST_DECIMALS))
        if vehicle.tariff.long_per_km is None:
            values = values._replace(long_per_km=round(values.per_km + values.long_per_km, 4))
            known = known._replace(long_per_km=known.long_per_km and known.per_km)
        columns = zip(Prices._fields, values, errors, known, found.bills[at].tolist(), strict=True)
        for name, value, error, is_known, bills in columns:
            is_usable = is_known and _is_allowed(name, value)
            findings.append(Finding(vehicle.name, name, value if is_usable else None, error, bills))
    return tuple(findings)


def _rounded(value: float, error: float, own: float, decimals: int) -> float:
    """Return the scenario's own value or a short one, if it is well within the error."""
    plainer = own, round(value, 2), round(value, min(3, decimals))
    near = max(error / 4, CENTS_ROUNDING * abs(value))
    return next((each for each in plainer if abs(each - value) <= near), round(value, decimals))


def _is_allowed(name: str, value: float) -> bool:
    try:
        _with_values(Tariff(), {name: value})
    except InputError:
        return False
    return True


def _with_findings(tariff: Tariff, vehicle: str, findings: Sequence[Finding]) -> Tariff:
    """Return a tariff with a vehicle type's findings. One price for all km stays one."""
    values = {each.name: each.value for each in findings if each.vehicle == vehicle}
    if tariff.long_per_km is None and values.get("long_per_km") == values.get("per_km"):
        values.pop("long_per_km", None)
    return _with_values(tariff, values)


def _with_values(tariff: Tariff, values: Mapping[str, Any]) -> Tariff:
    return replace(tariff, **values)
