"""The totals that every page and file shows. They are worked out here and nowhere else."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from solver.fleet import vehicles_needed
from solver.plan import Ride, Trip
from solver.prices import apportion
from solver.scenario import Scenario

_Key = TypeVar("_Key")


@dataclass(frozen=True)
class Totals:
    """Of some trips, against the same patients travelling alone."""

    patients: int
    trips: int
    shared_trips: int
    sharing_patients: int
    hired_trips: int
    vehicles: dict[str, int]
    alone_cents: int
    cents: int
    alone_km: float
    km: float
    alone_co2_kg: float
    co2_kg: float
    mean_extra_min: float
    worst_extra_min: float
    worst_extra_km: float

    @property
    def saved_cents(self) -> int:
        return self.alone_cents - self.cents

    @property
    def saved_share(self) -> float:
        return self.saved_cents / self.alone_cents if self.alone_cents else 0.0


def totals(trips: Sequence[Trip], scenario: Scenario) -> Totals:
    rides = [ride for trip in trips for ride in trip.rides]
    alone_km, km = sum(ride.alone_km for ride in rides), sum(trip.km for trip in trips)
    return Totals(
        patients=len(rides),
        trips=len(trips),
        shared_trips=sum(trip.shared for trip in trips),
        sharing_patients=sum(len(trip.rides) for trip in trips if trip.shared),
        hired_trips=sum(trip.hired for trip in trips),
        vehicles=vehicles_needed(trips),
        alone_cents=sum(ride.alone_cents for ride in rides),
        cents=sum(trip.cents for trip in trips),
        alone_km=alone_km,
        km=km,
        alone_co2_kg=alone_km * scenario.co2_g_per_km / 1000,
        co2_kg=km * scenario.co2_g_per_km / 1000,
        mean_extra_min=sum(ride.detour_min for ride in rides) / max(1, len(rides)),
        worst_extra_min=max((ride.detour_min for ride in rides), default=0.0),
        worst_extra_km=max((ride.detour_km for ride in rides), default=0.0),
    )


@dataclass
class Subtotal:
    """One day's, facility's or concelho's part of a plan."""

    patients: int = 0
    alone_cents: int = 0
    cents: int = 0

    @property
    def saved_cents(self) -> int:
        return self.alone_cents - self.cents


def subtotals(trips: Sequence[Trip], key: Callable[[Ride], _Key]) -> dict[_Key, Subtotal]:
    """A trip's price is split among its patients as their prices alone are, to the cent."""
    parts: dict[_Key, Subtotal] = defaultdict(Subtotal)
    for trip in trips:
        weights = [ride.alone_cents or 1 for ride in trip.rides]
        shares = apportion([trip.cents / 100 * weight / sum(weights) for weight in weights])
        for ride, cents in zip(trip.rides, shares, strict=True):
            part = parts[key(ride)]
            part.patients += 1
            part.alone_cents += ride.alone_cents
            part.cents += cents
    return dict(sorted(parts.items(), key=lambda item: str(item[0])))


@dataclass(frozen=True)
class Projection:
    """A year of days like those planned. The range is a year of the worst day, and of the best."""

    days: int
    cents: float
    low_cents: float
    high_cents: float


def projection(trips: Sequence[Trip], scenario: Scenario) -> Projection:
    by_day: dict[object, int] = defaultdict(int)
    for trip in trips:
        by_day[trip.day] += trip.saved_cents
    yearly = [scenario.days_a_year * saved for saved in by_day.values()] or [0]
    return Projection(len(by_day), sum(yearly) / len(yearly), min(yearly), max(yearly))
