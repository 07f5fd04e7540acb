"""What is to be planned."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Literal

from solver.distances import Distances, Legs, Place
from solver.errors import InputError, require_between
from solver.messages import Message, msg
from solver.scenario import Mobility, Scenario

Journey = Literal["round", "outward", "return"]
MINUTES_A_DAY = 24 * 60
MAX_ESCORTS = 20


@dataclass(frozen=True)
class Facility:
    """A destination, or a base where vehicles are kept."""

    id: str
    name: str
    place: Place
    municipality: str = ""


@dataclass(frozen=True)
class Carrier:
    """Who drives, and from where. An `assumed` one stands in for a station that is not known."""

    id: str
    name: str
    place: Place
    assumed: bool = False


Base = Facility | Carrier


@dataclass(frozen=True)
class Request:
    """One patient's journey to care and back, on one day.

    `time` is the appointment in minutes after midnight; on a return-only request it is when
    the patient is ready to leave. `patient` is the unit's own id where that recurs.
    Without a `carrier` (its id), the patient's is the nearest by road, there and back.
    """

    id: str
    home: Place
    facility: str
    time: int
    duration_min: int = 60
    day: date | None = None
    municipality: str = ""
    companions: int = 0
    staff: int = 0
    mobility: Mobility = "seated"
    journey: Journey = "round"
    oxygen: bool = False
    ventilator: bool = False
    isolation: bool = False
    individual: bool = False
    patient: str = ""
    name: str = ""
    address: str = ""
    carrier: str = ""

    def __post_init__(self) -> None:
        require_between(self, 0, MINUTES_A_DAY, "time", "duration_min")
        require_between(self, 0, MAX_ESCORTS, "companions", "staff")

    @property
    def label(self) -> str:
        return self.patient or self.id

    @property
    def goes_out(self) -> bool:
        return self.journey != "return"

    @property
    def comes_back(self) -> bool:
        return self.journey != "outward"

    @property
    def ready(self) -> int:
        """When the patient can leave the facility."""
        return self.time + self.duration_min if self.goes_out else self.time

    @property
    def people(self) -> int:
        return 1 + self.companions + self.staff

    @property
    def seats(self) -> int:
        return self.people - (self.mobility != "seated")

    @property
    def rides_alone(self) -> bool:
        return self.isolation or self.individual

    @property
    def needs_ambulance(self) -> bool:
        return self.oxygen or self.ventilator or self.isolation


@dataclass(frozen=True)
class Unplanned:
    """A request that no trip carries, and why. `id` is the unit's own."""

    id: str
    reason: Message


@dataclass(frozen=True)
class Problem:
    """Requests, places and the scenario to plan them under."""

    requests: tuple[Request, ...]
    facilities: tuple[Facility, ...]
    distances: Distances
    scenario: Scenario
    unplanned: tuple[Unplanned, ...] = ()
    carriers: tuple[Carrier, ...] = ()

    def __post_init__(self) -> None:
        if len(self.request) != len(self.requests):
            raise InputError(msg("Two requests have the same id. Give each its own."))
        bases = {vehicle.base for vehicle in self.scenario.vehicles if vehicle.base}
        unknown = (bases | {each.facility for each in self.requests}) - self.facility.keys()
        if unknown:
            raise InputError(
                msg(
                    "“{name}” is not among the facilities and bases. Add it to that list.",
                    name=min(unknown),
                )
            )
        if len(self.carrier) != len(self.carriers):
            raise InputError(msg("Two carriers have the same id. Give each its own."))
        if unknown := {each.carrier for each in self.requests} - {"", *self.carrier}:
            raise InputError(
                msg("“{name}” is not among the carriers. Add it to that list.", name=min(unknown))
            )

    @cached_property
    def request(self) -> dict[str, Request]:
        return {each.id: each for each in self.requests}

    @cached_property
    def facility(self) -> dict[str, Facility]:
        return {each.id: each for each in self.facilities}

    @cached_property
    def carrier(self) -> dict[str, Carrier]:
        return {each.id: each for each in self.carriers}

    def carriers_for(self, request: Request) -> tuple[Carrier, ...]:
        """The patient's own carrier or, if none is named, all that could be."""
        if not self.scenario.uses_carriers:
            return ()
        return (self.carrier[request.carrier],) if request.carrier else self.carriers

    def legs_for(self, requests: Iterable[Request]) -> Legs:
        """The legs among these patients' homes, their facilities and the vehicles' bases."""
        requests = list(requests)
        sites = {each.facility for each in requests}
        sites |= {vehicle.base for vehicle in self.scenario.vehicles if vehicle.base}
        places = [self.facility[site].place for site in sorted(sites)]
        one_for_each_carrier = {each.carrier: each for each in requests}.values()
        places += [base.place for each in one_for_each_carrier for base in self.carriers_for(each)]
        legs = self.distances.between(places + [each.home for each in requests])
        return legs.slowed(self.scenario.traffic_margin or 0.0)
