"""A ledger's tables: its trips, their totals, its prices and the bills to ask about."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any

from dashboard.study.result import Result
from dashboard.text import trip_sentences
from dashboard.text.language import Language
from dashboard.text.setting_labels import BY_PATH
from dashboard.text.tables import Grid, Kind
from solver.ledger.bills import Bill
from solver.ledger.quantities import Prices
from solver.ledger.reconciliation import Finding, Reconciliation
from solver.model.requests import Request
from solver.rules.law import name_key
from solver.rules.prices import apportion


def _money(say: Language, cost: str = "") -> dict[str, Kind]:
    return dict.fromkeys((say("Paid"), cost or say("Boleia's bill"), say("Difference")), "cents")


def _listed(result: Result, found: Reconciliation, bills: Sequence[Bill], say: Language) -> Grid:
    """Return what tells these bills from the others: their day, group, carrier, patients, rows."""
    titles = say("Group"), say("Carrier"), say("Patients"), say("Rows in the file")
    rows = [
        (
            bill.trip.day,
            ", ".join(dict.fromkeys(each.group for each in bill.rows if each.group)),
            trip_sentences.base_of(result, bill.trip, say),
            ", ".join(each.label for each in _patients(result, bill)),
            ", ".join(each.row for each in bill.rows),
        )
        for bill in bills
    ]
    grid = Grid({say("Date"): "date", **dict.fromkeys(titles, "text")}, rows)
    return grid if any(each.trip.day for each in found.bills) else grid.only(*titles)


def _patients(result: Result, bill: Bill) -> list[Request]:
    return [result.as_booked.request[key] for key in bill.trip.requests]


def trips(result: Result, found: Reconciliation, say: Language) -> Grid:
    """Return a table with a row for each trip that is compared."""
    listed = _listed(result, found, found.bills, say)
    has_km = any(each.km for each in found.bills)
    km: dict[str, Kind] = {say("Km by road"): "km"}
    km |= {say("Km billed"): "km"} if has_km else {}
    rows = [
        (*about, e.cents, e.trip.cents, e.cents - e.trip.cents, road, *[e.km] * has_km)
        for about, e, road in zip(listed.rows, found.bills, found.road_km, strict=True)
    ]
    return Grid({**listed.columns, **_money(say), **km}, rows)


def queries(result: Result, found: Reconciliation, say: Language) -> Grid:
    """Return a table of the bills to ask about, the largest excess first."""
    listed = _listed(result, found, [each.bill for each in found.queries], say)
    rows = [
        (each.bill.cents, each.cents, each.excess_cents, say.show(each.why), *about)
        for each, about in zip(found.queries, listed.rows, strict=True)
    ]
    money = _money(say, say("At the ledger's prices"))
    return Grid({**money, say("Likely cause"): "text", **listed.columns}, rows)


def breakdowns(
    result: Result, found: Reconciliation, say: Language, fewest_homes: int = 0
) -> dict[str, Grid]:
    """Return tables of totals by carrier, service and month, each under its title.

    Rows about fewer than `fewest_homes` homes are added up as one.
    """
    shares = []
    for bill in found.bills:
        split = bill.shares
        paid, cost = (
            apportion([cents / 100 * each for each in split])
            for cents in (bill.cents, bill.trip.cents)
        )
        shares += [(bill, *each) for each in zip(_patients(result, bill), paid, cost, strict=True)]
    spelling = {name_key(each.service): each.service for _, each, _, _ in reversed(shares)}

    def grid(title: str, key: Callable[[Bill, Request], Any], name: Callable[[Any], str]) -> Grid:
        parts = defaultdict(list)
        for bill, patient, paid, cost in shares:
            parts[key(bill, patient)].append((patient.home, paid, cost))
        named: dict[str, list[tuple[object, int, int]]] = defaultdict(list)
        for each in sorted(parts, key=lambda each: (not each, str(each))):
            is_named = len({home for home, _, _ in parts[each]}) >= fewest_homes
            named[(name(each) if each else say("unknown")) if is_named else ""] += parts[each]
        rows = []
        for label in sorted(named, key=lambda each: not each):
            own = named[label]
            paid, cost = sum(each[1] for each in own), sum(each[2] for each in own)
            rows.append((label or say("Others"), len(own), paid, cost, paid - cost))
        return Grid({title: "text", say("Patients"): "count", **_money(say)}, rows)

    return {
        say("By carrier"): grid(
            say("Carrier"), lambda bill, _: trip_sentences.base_of(result, bill.trip, say), str
        ),
        say("By service"): grid(
            say("Service"), lambda _, each: name_key(each.service), spelling.__getitem__
        ),
        say("By month"): grid(
            say("Month"),
            lambda _, each: each.day and each.day.replace(day=1),
            lambda first: say.date(first, "LLLL y"),
        ),
    }


def prices(result: Result, found: Reconciliation, say: Language) -> list[list[str]]:
    """Return the rows of a table of each billed vehicle type's prices: now, and in the ledger."""
    billed = {each.trip.vehicle for each in found.bills}
    vehicles = [each for each in result.scenario.vehicles if each.name in billed]
    finding = {(each.vehicle, each.name): each for each in found.findings}
    rows = [[""]]
    for each in vehicles:
        name = say.vehicle(each.name)
        rows[0] += say("{name}, now", name=name), say("{name}, in the ledger", name=name)
    for name in Prices._fields:
        setting = BY_PATH[f"tariff.{name}"]
        rows.append([say.show(setting.label)])
        for each in vehicles:
            rows[-1] += setting.shown(each, say), _found(finding[each.name, name], say)
    return rows


def _found(finding: Finding, say: Language) -> str:
    if finding.value is None:
        return say("cannot be told") if finding.bills else say("in no bill")
    is_share = BY_PATH[f"tariff.{finding.name}"].is_share
    scale, digits = (100, 1) if is_share else (1, 3 if finding.name.endswith("km") else 2)
    value, error = say.number(scale * finding.value), round(2 * scale * finding.error, digits)
    return f"{value} ± {say.number(error)}" if error else value
