"""The plan: its trips, their times and bills, and its certificate.

A plan holds all its figures, so it can be shown without the roads.
"""

from dataclasses import dataclass
from datetime import date

from solver.model.messages import Message
from solver.model.places import Base, Place
from solver.model.problem import Problem
from solver.model.requests import Request, Unplanned
from solver.model.scenario import Scenario


@dataclass(frozen=True)
class Times:
    """One patient's times, in minutes after midnight; None for a journey they do not make."""

    pick_up: float | None = None
    arrival: float | None = None
    departure: float | None = None
    home: float | None = None

    def waits(self, patient: Request) -> tuple[float, float]:
        """Return the minutes spent at the facility before care, and after it."""
        return (
            0.0 if self.arrival is None else patient.time - self.arrival,
            0.0 if self.departure is None else self.departure - patient.ready,
        )


@dataclass(frozen=True)
class PriceLine:
    """One line of a trip's bill."""

    label: Message
    cents: int


@dataclass(frozen=True)
class Ride:
    """One request's part in a trip.

    Detours are the worse of the two directions. `extra_min` is how much longer the patient is away
    from home than if they travelled alone.
    """

    request: str
    times: Times
    detour_km: float
    detour_min: float
    alone_km: float
    alone_cents: int
    alone_tour: tuple[Place, ...]
    extra_min: float = 0.0


@dataclass(frozen=True)
class Trip:
    """One vehicle's outing, with its rides in pick-up order.

    `vehicle_number` says which vehicle of the type runs it that day. A `hired` trip is a
    patient travelling alone for whom the fleet has no vehicle free. `base` is a facility's id,
    or a carrier's if `from_carrier`. `surplus_km` is what an order that the unit chose drives
    beyond the shortest lawful one, where that was looked into.
    """

    rides: tuple[Ride, ...]
    day: date | None
    vehicle: str
    base: str
    tour: tuple[Place, ...]
    km: float
    start: float
    end: float
    lines: tuple[PriceLine, ...]
    breaches: tuple[Message, ...] = ()
    hired: bool = False
    vehicle_number: int = 0
    from_carrier: bool = False
    needs_authorisation: bool = False
    surplus_km: float = 0.0

    def base_in(self, problem: Problem) -> Base:
        """Return the carrier or facility that the trip starts from."""
        return problem.carrier[self.base] if self.from_carrier else problem.facility[self.base]

    @property
    def requests(self) -> tuple[str, ...]:
        return tuple(ride.request for ride in self.rides)

    @property
    def shared(self) -> bool:
        return len(self.rides) > 1

    @property
    def cents(self) -> int:
        return sum(line.cents for line in self.lines)

    @property
    def alone_cents(self) -> int:
        return sum(ride.alone_cents for ride in self.rides)

    @property
    def saved_cents(self) -> int:
        return self.alone_cents - self.cents


@dataclass(frozen=True)
class Certificate:
    """The proof of how good a plan is.

    No plan within the scenario's rules costs less than `lower_bound` euros, if it is set.
    """

    lower_bound: float | None = None
    optimal: bool = False
    notes: tuple[Message, ...] = ()


@dataclass(frozen=True)
class Plan:
    """The trips for a problem's requests.

    Every request is in one trip or among the unplanned. `breaches` are those between trips; each
    trip has its own too.
    """

    trips: tuple[Trip, ...]
    unplanned: tuple[Unplanned, ...] = ()
    certificate: Certificate = Certificate()
    breaches: tuple[Message, ...] = ()

    @property
    def cents(self) -> int:
        return sum(trip.cents for trip in self.trips)

    @property
    def alone_cents(self) -> int:
        return sum(trip.alone_cents for trip in self.trips)

    @property
    def saved_cents(self) -> int:
        return self.alone_cents - self.cents

    @property
    def extra_minutes(self) -> list[float]:
        return [ride.extra_min for trip in self.trips for ride in trip.rides]

    def weighed_cents(self, scenario: Scenario) -> float:
        """Return what the search minimises: cost, plus patients' time at the scenario's value."""
        return self.cents + 100 * scenario.hour_value * sum(self.extra_minutes) / 60

    @property
    def all_breaches(self) -> tuple[Message, ...]:
        return (*self.breaches, *(each for trip in self.trips for each in trip.breaches))

    @property
    def lawful(self) -> bool:
        return not self.all_breaches

    @property
    def gap(self) -> float | None:
        """The most that this plan can cost above the best possible one, as a share of that one."""
        bound = self.certificate.lower_bound
        if self.certificate.optimal:
            return 0.0
        return max(0.0, self.cents / 100 / bound - 1) if bound else None
