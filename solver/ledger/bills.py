"""From the amounts on a ledger's rows to one bill for each trip."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from statistics import median

from solver.model.ledger import PaidPer, Payment
from solver.model.plan import Trip
from solver.rules.prices import to_cents

Invoice = Sequence[Payment]
"""The rows that ask for one trip's price once. A trip that is billed twice has two."""

# The two readings of a shared trip differ by a factor of two or more.
CLEARLY_NEAR, CLEARLY_FAR = math.log(1.3), math.log(1.6)
FEWEST_LONE_TRIPS = 3


@dataclass(frozen=True)
class Bill:
    """What was paid for one of the unit's trips, and the km that were billed, if they are known.

    `repeated_cents` is the part that stands on rows which repeat others.
    """

    trip: Trip
    rows: tuple[Payment, ...]
    cents: int
    km: float | None = None
    repeated_cents: int = 0

    @property
    def shares(self) -> list[float]:
        """Each patient's part of the bill: as its rows have it if all have one, or else equal."""
        own = [
            math.fsum(each.euros or 0 for each in self.rows if each.request == key)
            for key in self.trip.requests
        ]
        return [each / sum(own) if min(own) > 0 else 1 / len(own) for each in own]


def invoices_of(payments: Iterable[Payment]) -> list[Invoice]:
    """Gather the rows by day and group. A row that is in its group again starts a new invoice."""
    invoices: dict[object, list[Payment]] = defaultdict(list)
    seen: Counter[object] = Counter()
    for each in payments:
        group = each.day, each.group, "" if each.group else each.request or each.row
        seen[group, each.repeats or each.row] += 1
        invoices[group, seen[group, each.repeats or each.row]].append(each)
    return list(invoices.values())


def cents_of(invoice: Invoice, per: PaidPer) -> int:
    """Return an invoice's amount: its rows' sum, in which a trip's own amount counts once."""
    amounts = [each.euros for each in invoice if each.euros]
    return to_cents(math.fsum(set(amounts) if per == "trip" else amounts))


def by_trip(invoices: Iterable[Invoice], trips: Sequence[Trip]) -> dict[int, list[Invoice]]:
    """Return the invoices of each trip that can be compared, by the trip's position.

    One cannot be if an amount is unusable, or if someone in its group is not in the plan.
    """
    position = {key: at for at, trip in enumerate(trips) for key in trip.requests}
    found: dict[int, list[Invoice]] = defaultdict(list)
    lacking: set[object] = set()
    for invoice in invoices:
        carried = [each for each in invoice if each.request in position]
        if not carried:
            lacking.add((invoice[0].day, invoice[0].group))
            continue
        at = position[min(carried, key=lambda each: bool(each.repeats)).request]
        found[at].append(invoice)
        if len(carried) < len(invoice) or any(each.euros is None for each in invoice):
            lacking.add(at)

    def is_whole(at: int) -> bool:
        group = found[at][0][0].group  # a bad row's day may be unknown
        return at not in lacking and not (group and (None, group) in lacking)

    return {at: found[at] for at in sorted(found) if is_whole(at)}


def whose_amounts(
    invoices: Sequence[Invoice], trips: Sequence[Trip], of_trips: Mapping[int, Sequence[Invoice]]
) -> PaidPer | None:
    """Tell whether a row's amount is its patient's or its trip's, or return None if in doubt.

    Only equal amounts on a trip's rows can be either. Then one reading must agree with the prices,
    at the level that the trips with a single amount show, and the other must not.
    """
    amounts = [[each.euros for each in invoice if each.euros] for invoice in invoices]
    is_equal = [len(set(each)) == 1 for each in amounts if len(each) > 1]
    if 2 * sum(is_equal) <= len(is_equal):
        return "patient"
    single: list[float] = []
    shared: dict[PaidPer, list[float]] = {"patient": [], "trip": []}
    for at, (invoice, *_) in of_trips.items():
        cents = {per: cents_of(invoice, per) for per in shared}
        if min(*cents.values(), trips[at].cents) > 0:
            for per, own in shared.items():
                errors = own if cents["patient"] != cents["trip"] else single
                errors.append(math.log(cents[per] / trips[at].cents))
    if not shared["trip"]:
        return None
    levels = [median(single), 0.0] if len(single) >= 2 * FEWEST_LONE_TRIPS else [0.0]
    for level in levels:
        off = {per: median(abs(each - level) for each in own) for per, own in shared.items()}
        if min(off.values()) < CLEARLY_NEAR and max(off.values()) > CLEARLY_FAR:
            return min(off, key=off.__getitem__)
    return None


def bills_of(
    trips: Sequence[Trip], of_trips: Mapping[int, Sequence[Invoice]], per: PaidPer
) -> list[Bill]:
    """Return a bill for each of these trips that anything was paid for."""
    bills, km = [], _billed_km(trips, of_trips)
    for at, own in of_trips.items():
        rows = tuple(each for invoice in own for each in invoice)
        cents = sum(cents_of(invoice, per) for invoice in own)
        once = sum(cents_of([e for e in invoice if not e.repeats], per) for invoice in own)
        if cents > 0:
            bills.append(Bill(trips[at], rows, cents, km.get(at), cents - once))
    return bills


def _billed_km(
    trips: Sequence[Trip], of_trips: Mapping[int, Sequence[Invoice]]
) -> dict[int, float]:
    """Return each trip's km in the ledger, whether its rows repeat them or share them out.

    A column that is like the roads' km in neither way, such as one of the way there, gives none.
    """
    given = {
        at: km
        for at, (invoice, *_) in of_trips.items()
        if trips[at].km and (km := [each.km for each in invoice if each.km and each.km > 0])
    }
    if not given:
        return {}

    def errors(km: Mapping[int, float]) -> list[float]:
        return [abs(math.log(each / trips[at].km)) for at, each in km.items()]

    readings = ({at: total(km) for at, km in given.items()} for total in (max, math.fsum))
    best = min(readings, key=lambda each: sum(errors(each)))
    return best if median(errors(best)) < CLEARLY_NEAR else {}
