"""Many trips' prices at once, from the km, people and hours that their tariffs multiply.

It is a twin of `solver.rules.prices` for trying other prices quickly, and tests hold it to that.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.model.plan import Trip
from solver.model.problem import Problem
from solver.model.requests import likeness
from solver.model.scenario import Tariff, VehicleType
from solver.rules.law import TOLERANCE
from solver.rules.prices import billed_km, price
from solver.rules.route import Route
from solver.rules.timetable import Timetable

Floats = NDArray[np.float64]


class Prices(NamedTuple):
    """The values of a tariff that a ledger can show, under the tariff's own names.

    Where a tariff has no `long_per_km`, it is here what a km beyond the edge costs more.
    """

    per_km: Any
    long_per_km: Any
    call_out: Any
    further_share: Any
    long_further_share: Any
    companion_share: Any
    wait_per_hour: Any
    later_wait_share: Any
    oxygen: Any
    ventilator: Any

    @classmethod
    def of(cls, tariff: Tariff) -> "Prices":
        return cls(*(getattr(tariff, name) or 0.0 for name in cls._fields))


class _Counts(NamedTuple):
    """What is billed on a trip, as numbers or as arrays for many, with its tariff's edges.

    Companions' km are those of their patients' direct ways. `other_euros` are the trip's charges
    that none of the `Prices` changes.
    """

    km: Any
    short_km: Any
    long_km: Any
    follows_per_km: Any
    call_outs: Any
    further: Any
    companion_km: Any
    companion_long_km: Any
    hours: Any
    later_hours: Any
    oxygen: Any
    ventilated: Any
    other_euros: Any = 0.0


@dataclass(frozen=True)
class Quantities:
    """Some trips' counts, and the position of each one's vehicle type in the scenario.

    Its methods take a `table` with a row of `Prices` for each vehicle type.
    """

    counts: _Counts
    vehicles: NDArray[np.intp]

    @classmethod
    def of(cls, problem: Problem, trips: Sequence[Trip]) -> "Quantities":
        known: dict[object, _Counts] = {}
        rows, vehicles = [], problem.scenario.vehicles
        for trip in trips:
            patients = [problem.request[key] for key in trip.requests]
            if (key := (trip.vehicle, *map(likeness, patients))) not in known:
                route = Route(problem, patients, problem.legs_for(patients))
                known[key] = _counts_of(route, problem.scenario.vehicle(trip.vehicle))
            rows.append(known[key])
        names = [each.name for each in vehicles]
        positions = np.array([names.index(each.vehicle) for each in trips])
        return cls(_Counts(*np.array(rows, float).T), positions)

    def only(self, at: int) -> "Quantities":
        """Return one trip's quantities, whose price can then be asked for many km at once."""
        counts = _Counts(*(each[at : at + 1] for each in self.counts))
        return Quantities(counts, self.vehicles[at : at + 1])

    def prices(self, table: Floats) -> Prices:
        """Return each trip's own prices."""
        return Prices(*table[self.vehicles].T)

    def euros(self, table: Floats, km: Floats) -> Floats:
        """Return each trip's price, if it is billed for so many km."""
        euros: Floats = _euros(self.counts, self.prices(table), km)
        return euros

    def is_short(self, km: Floats) -> NDArray[np.bool_]:
        short: NDArray[np.bool_] = _is_short(self.counts, km)
        return short

    def slopes(self, table: Floats, km: Floats) -> Floats:
        """Return how each trip's price follows each value of the table, which is flattened."""
        prices = self.prices(table)
        euros, trips = _euros(self.counts, prices, km), np.arange(len(km))
        slopes = np.zeros((len(km), *table.shape))
        for at, name in enumerate(Prices._fields):  # a price is linear in any one of them
            raised = prices._replace(**{name: prices[at] + 1})
            slopes[trips, self.vehicles, at] = _euros(self.counts, raised, km) - euros
        return slopes.reshape(len(km), -1)


def _counts_of(route: Route, vehicle: VehicleType) -> _Counts:
    tariff, patients, waiting = vehicle.tariff, route.patients, Timetable(route).waiting
    escorted = [(each.companions, route.direct_km(each)) for each in patients if each.companions]
    paid = max(0.0, waiting - tariff.free_wait_min)
    later = min(paid, max(0.0, waiting - 60 * tariff.full_wait_hours))
    people = sum(1 + each.companions for each in patients)
    counts = _Counts(
        km=billed_km(route, vehicle),
        short_km=tariff.short_km,
        long_km=tariff.long_km,
        follows_per_km=tariff.long_per_km is None,
        call_outs=people if tariff.call_out_per == "patient" else 1,
        further=len(patients) - 1,
        companion_km=sum(count * min(km, tariff.long_km) for count, km in escorted),
        companion_long_km=sum(count * max(0.0, km - tariff.long_km) for count, km in escorted),
        hours=(paid - later) / 60,
        later_hours=later / 60,
        oxygen=sum(each.oxygen for each in patients),
        ventilated=sum(each.ventilator for each in patients),
    )
    other = price(route, vehicle) - _euros(counts, Prices.of(tariff), counts.km)
    return counts._replace(other_euros=other)


def _is_short(counts: _Counts, km: Any) -> Any:  # noqa: ANN401 - a number or an array
    return (counts.short_km > 0) & (km <= counts.short_km + TOLERANCE)


def _euros(counts: _Counts, prices: Prices, km: Any) -> Any:  # noqa: ANN401 - a number or an array
    near = np.minimum(km, counts.long_km)
    long_per_km = prices.long_per_km + counts.follows_per_km * prices.per_km
    first = near * prices.per_km + (km - near) * long_per_km
    share = np.where(km - near > TOLERANCE, prices.long_further_share, prices.further_share)
    companions = counts.companion_km * prices.per_km + counts.companion_long_km * long_per_km
    by_km = (
        first * (1 + counts.further * share)
        + companions * prices.companion_share
        + (counts.hours + counts.later_hours * prices.later_wait_share) * prices.wait_per_hour
    )
    equipment = counts.oxygen * prices.oxygen + counts.ventilated * prices.ventilator
    call_outs = counts.call_outs * prices.call_out
    return np.where(_is_short(counts, km), call_outs, by_km) + equipment + counts.other_euros
