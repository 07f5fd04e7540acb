"""The bills that are higher than the unit's own prices explain, each with its likely cause."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import stdtrit

from solver.ledger.bills import Bill
from solver.ledger.fitting import FEWEST_SPARE, Fit, robust_spread
from solver.ledger.quantities import Floats, Prices, Quantities
from solver.model.messages import Message, msg
from solver.model.problem import Problem
from solver.rules.prices import to_cents
from solver.rules.route import Route

Cause = Literal["twice", "km", "waiting", "companion", "unknown"]

LEAST_SHARE, LEAST_EUROS = 0.02, 1.0
CHANCE_OF_A_NEEDLESS_QUERY = 0.02
"""For a whole ledger whose bills are right, but for the usual spread."""
MATCH_SPREADS, WIDEST_MATCH, MATCH_EUROS = 2.5, 0.1, 0.1
MOST_KM_FACTOR = 40


@dataclass(frozen=True)
class Query:
    """A bill to ask about, with its trip's price in `cents` at the ledger's own prices."""

    bill: Bill
    cents: int
    cause: Cause
    why: Message

    @property
    def excess_cents(self) -> int:
        return self.bill.cents - self.cents


def queries_of(
    problem: Problem, bills: Sequence[Bill], quantities: Quantities, fit: Fit, adopted: Floats
) -> list[Query]:
    """Return the bills worth a query, the largest excess first.

    They are judged by the fit's best guesses, and priced at the table that would be `adopted`.
    """
    judge = _Judge(problem, bills, quantities, fit)
    cents = map(to_cents, quantities.euros(adopted, quantities.counts.km).tolist())
    found = [
        Query(bill, own, *judge.cause(at))
        for at, (bill, own) in enumerate(zip(bills, cents, strict=True))
        if judge.is_too_high(at) and bill.cents > own
    ]
    return sorted(found, key=lambda each: -each.excess_cents)


class _Judge:
    """What each bill should come to, on the roads' km and on its own, and at most."""

    def __init__(
        self, problem: Problem, bills: Sequence[Bill], quantities: Quantities, fit: Fit
    ) -> None:
        self.problem, self.bills, self.quantities, self.fit = problem, bills, quantities, fit
        counts, km = quantities.counts, quantities.counts.km
        self.paid = np.array([each.cents / 100 for each in bills])
        self.billed_km = np.array([e.km or own for e, own in zip(bills, km, strict=True)])
        self.on_roads, self.as_billed = self._euros(km), self._euros(self.billed_km)
        far = float(-stdtrit(fit.spare, CHANCE_OF_A_NEEDLESS_QUERY / len(bills)))
        has_km = np.array([each.km is not None for each in bills])
        share, odometers = max(far * fit.spread, LEAST_SHARE), 0.0
        if (ratios := (self.billed_km / np.maximum(km, 1))[has_km & (km > 1)]).size:
            usual = float(np.median(ratios))
            spread = robust_spread(ratios - usual) if len(ratios) > FEWEST_SPARE else fit.spread
            odometers = max(usual - 1, 0) + far * spread
        self.km_share = max(share, odometers)
        # An odometer's error can take a trip over a tariff's edge, to a dearer way of billing.
        slip = max(far * fit.spread, odometers)
        edges = (
            np.clip(each, km * (1 - slip), km * (1 + slip))
            for each in (counts.short_km, counts.long_km)
        )
        possible = km * (1 + slip), *edges
        at_most = np.max([self.on_roads * (1 + share), *map(self._euros, possible)], 0)
        at_most = np.where(has_km, np.minimum(at_most, self.as_billed * (1 + share)), at_most)
        self.at_most = np.maximum(at_most, self.on_roads + LEAST_EUROS) + 2 * fit.doubt_euros

    def _euros(self, km: Floats) -> Floats:
        return self.quantities.euros(self.fit.values, km)

    def is_too_high(self, at: int) -> bool:
        return bool(self.paid[at] > self.at_most[at]) or self._has_rows_too_many(at)

    def _has_rows_too_many(self, at: int) -> bool:
        """Whether a bill has repeated rows, and is nearer to its price without them."""
        repeated = self.bills[at].repeated_cents / 100
        return repeated > 0 and bool(self.paid[at] - self.as_billed[at] > repeated / 2)

    def _comes_to(self, at: int, euros: float) -> bool:
        """Whether a bill is this amount, but for the usual spread."""
        noise = self.fit.spread * euros + self.fit.doubt_euros[at]
        near = min(MATCH_SPREADS * noise, WIDEST_MATCH * euros)
        return bool(abs(self.paid[at] - euros) <= near + MATCH_EUROS)

    def cause(self, at: int) -> tuple[Cause, Message]:
        """Return the likeliest cause of a bill that is too high, and a sentence that tells it."""
        bill, km = self.bills[at], float(self.quantities.counts.km[at])
        if self._has_rows_too_many(at):
            again = next(each for each in bill.rows if each.repeats)
            return "twice", msg(
                "It may be billed twice: row {row} repeats row {first}.",
                row=again.row,
                first=again.repeats,
            )
        if bill.km and bill.km > km * (1 + self.km_share):
            why = msg("It bills {billed:0} km, and the roads give {km:0}.", billed=bill.km, km=km)
            return "km", why
        guesses = [each for each in self._guesses(at) if self._comes_to(at, each[0])]
        if guesses:
            return min(guesses, key=lambda each: abs(each[0] - self.paid[at]))[1:]
        if not bill.km and (needed := self._km_that_explain(at)):
            return "km", msg(
                "It would pay for about {billed:0} km, and the roads give {km:0}.",
                billed=needed,
                km=km,
            )
        return "unknown", msg("The ledger does not show why.")

    def _guesses(self, at: int) -> list[tuple[float, Cause, Message]]:
        """Return what a bill would come to with each of the usual mistakes."""
        counts, due, trip = self.quantities.counts, float(self.as_billed[at]), self.bills[at].trip
        prices = Prices(*self.fit.values[self.quantities.vehicles[at]])
        companion = msg("It is higher by the price of a companion who is not prescribed.")
        guesses: list[tuple[float, Cause, Message]] = [
            (2 * due, "twice", msg("It is about twice the price, and may be billed twice."))
        ]
        if self.quantities.is_short(self.billed_km)[at]:
            hours = counts.hours[at] + counts.later_hours[at] * prices.later_wait_share
            free = self.problem.scenario.vehicle(trip.vehicle).tariff.free_wait_min / 60
            why = msg("It is higher by the price of waiting, which a call-out does not pay.")
            waits = (hours, hours + free) if hours else ()
            guesses += [(due + each * prices.wait_per_hour, "waiting", why) for each in waits]
            if counts.call_outs[at] == 1:  # the two mistakes come to the same
                companion = msg(
                    "It has one call-out too many: a companion who is not prescribed, or the trip "
                    "billed twice."
                )
            return [(due + prices.call_out, "companion", companion), *guesses]
        patients = [self.problem.request[key] for key in trip.requests]
        route = Route(self.problem, patients, self.problem.legs_for(patients))
        long_per_km = prices.long_per_km + counts.follows_per_km[at] * prices.per_km
        for km in map(route.direct_km, patients):
            near = min(km, counts.long_km[at])
            euros = near * prices.per_km + (km - near) * long_per_km
            guesses.append((due + prices.companion_share * euros, "companion", companion))
        return guesses

    def _km_that_explain(self, at: int) -> float | None:
        """Return the fewest km for which a bill would be right, or None if there are none."""
        km = self.quantities.counts.km[at] * np.geomspace(1, MOST_KM_FACTOR, 2000)
        euros = self.quantities.only(at).euros(self.fit.values, km)
        first = int((euros >= self.paid[at]).argmax())
        return float(km[first]) if abs(euros[first] / self.paid[at] - 1) < LEAST_SHARE else None
