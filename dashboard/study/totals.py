"""The totals that every page and file shows, worked out here and nowhere else."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from solver.model.plan import Plan, Ride, Trip
from solver.model.scenario import Scenario
from solver.rules.fleet import vehicles_needed
from solver.rules.prices import apportion
from solver.what_if.today import Today
from solver.what_if.trade_off import Burden

_Key = TypeVar("_Key")


class Costs:
    """A base for classes with three costs: everyone alone, today, and the plan's own."""

    alone_cents: int
    today_cents: int
    cents: int

    @property
    def saved_cents(self) -> int:
        """The plan's saving against everyone travelling alone."""
        return self.alone_cents - self.cents

    @property
    def gained_cents(self) -> int:
        """The plan's gain over today."""
        return self.today_cents - self.cents


@dataclass(frozen=True)
class Totals(Costs):
    """The totals of some trips, beside those of the same patients alone and today."""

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
    worst_detour_min: float
    worst_detour_km: float
    today_cents: int
    today_mean_extra_min: float

    @property
    def saved_share(self) -> float:
        return self.saved_cents / self.alone_cents if self.alone_cents else 0.0

    @property
    def saved_today_cents(self) -> int:
        """What today's grouping already saves against everyone travelling alone."""
        return self.alone_cents - self.today_cents

    @property
    def gained_share(self) -> float:
        return self.gained_cents / self.today_cents if self.today_cents else 0.0


def today_cents(trips: Sequence[Trip], today: Today) -> int:
    """Return what the patients of these trips cost today."""
    return sum(today.cents_of[key] for trip in trips for key in trip.requests)


def co2_kg(km: float, scenario: Scenario) -> float:
    return km * scenario.co2_g_per_km / 1000


def totals(trips: Sequence[Trip], scenario: Scenario, today: Today) -> Totals:
    rides = [ride for trip in trips for ride in trip.rides]
    burden = Burden.of(Plan(tuple(trips)))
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
        alone_co2_kg=co2_kg(alone_km, scenario),
        co2_kg=co2_kg(km, scenario),
        mean_extra_min=burden.mean,
        worst_extra_min=burden.worst,
        worst_detour_min=max((ride.detour_min for ride in rides), default=0.0),
        worst_detour_km=max((ride.detour_km for ride in rides), default=0.0),
        today_cents=today_cents(trips, today),
        today_mean_extra_min=sum(today.extra_min_of[r.request] for r in rides) / max(1, len(rides)),
    )


@dataclass
class Subtotal(Costs):
    """One day's, facility's, concelho's or carrier's part of a plan."""

    rides: list[Ride] = field(default_factory=list)
    alone_cents: int = 0
    cents: int = 0
    today_cents: int = 0


def subtotals(
    trips: Sequence[Trip], today: Today, key: Callable[[Trip, Ride], _Key]
) -> dict[_Key, Subtotal]:
    """Add up the trips' costs by a key of each ride, such as its day or its concelho.

    A trip's price is split among its patients as their prices alone are, to the cent.
    """
    parts: dict[_Key, Subtotal] = defaultdict(Subtotal)
    for trip in trips:
        weights = [ride.alone_cents or 1 for ride in trip.rides]
        shares = apportion([trip.cents / 100 * weight / sum(weights) for weight in weights])
        for ride, cents in zip(trip.rides, shares, strict=True):
            part = parts[key(trip, ride)]
            part.rides.append(ride)
            part.alone_cents += ride.alone_cents
            part.cents += cents
            part.today_cents += today.cents_of[ride.request]
    return dict(sorted(parts.items(), key=lambda item: str(item[0])))
