"""Everything a manager can change: rules, vehicles and prices."""

from dataclasses import dataclass, field
from typing import Literal

from solver.model.errors import InputError, require_between, require_known_words
from solver.model.messages import msg

Mobility = Literal["seated", "wheelchair", "stretcher"]
MAX_SEATS = 16
MAX_VEHICLE_TYPES = 12


@dataclass(frozen=True)
class Rules:
    """The limits within which patients may share a vehicle.

    The defaults are the law's, read strictly.
    """

    seats: int = 8
    detour_km: float = 10.0
    detour_min: float = 30.0
    detour_reading: Literal["per_patient", "per_pick_up"] = "per_patient"
    local_km: float = 10.0
    long_km: float = 130.0
    local_window_min: int = 60
    regional_window_min: int = 120
    long_window_min: int = 240
    mix_facilities: bool = False
    arrive_early_min: int = 0
    max_wait_before_min: int | None = None
    max_wait_after_min: int | None = None
    max_extra_min: int | None = None

    def __post_init__(self) -> None:
        require_known_words(self)
        require_between(self, 1, MAX_SEATS, "seats")
        require_between(self, 0, 1000, "detour_km", "detour_min", "local_km", "long_km")
        require_between(self, 0, 1440, "local_window_min", "regional_window_min")
        require_between(self, 0, 1440, "long_window_min", "max_wait_after_min", "max_extra_min")
        require_between(self, 0, 120, "arrive_early_min")
        require_between(self, self.arrive_early_min, 1440, "max_wait_before_min")

    @property
    def beyond_law(self) -> bool:
        """Whether any limit is looser than the law allows."""
        law = Rules()
        windows = ("local_window_min", "regional_window_min", "long_window_min")
        ceilings = ("seats", "detour_km", "detour_min", *windows)
        looser = any(getattr(self, name) > getattr(law, name) for name in ceilings)
        return looser or self.local_km < law.local_km or self.long_km < 100


@dataclass(frozen=True)
class Tariff:
    """The prices that make up a trip's cost, in euros.

    A further patient adds a share of the trip's km price, and a companion a share of the price
    of their own patient's direct km. A call-out per `patient` is due for companions too.
    Each km beyond `long_km` costs `long_per_km`, if that is set, and the others `per_km`.
    """

    per_km: float = 0.0
    short_km: float = 0.0
    call_out: float = 0.0
    call_out_per: Literal["patient", "vehicle"] = "patient"
    further_share: float = 0.0
    long_km: float = 100.0
    long_further_share: float = 0.0
    companion_share: float = 0.0
    free_wait_min: float = 60.0
    wait_per_hour: float = 0.0
    full_wait_hours: float = 24.0
    later_wait_share: float = 1.0
    oxygen: float = 0.0
    ventilator: float = 0.0
    per_hour: float = 0.0
    per_vehicle: float = 0.0
    km_from: Literal["base", "first_home"] = "base"
    long_per_km: float | None = None

    def __post_init__(self) -> None:
        require_known_words(self)
        require_between(self, 0, 100, "per_km", "long_per_km")
        require_between(self, 0, 10_000, "call_out", "wait_per_hour", "oxygen", "ventilator")
        require_between(self, 0, 10_000, "per_hour", "per_vehicle", "short_km", "long_km")
        require_between(self, 0, 1, "further_share", "long_further_share", "companion_share")
        require_between(self, 0, 1, "later_wait_share")
        require_between(self, 0, 1440, "free_wait_min")
        require_between(self, 0, 24, "full_wait_hours")


class EarlierTariff(Tariff):
    """A tariff as release 1.0 read it, kept only to explain that release's stored results."""


@dataclass(frozen=True)
class VehicleType:
    """A kind of vehicle, with its places and its tariff.

    `clinical` ones take oxygen, ventilated and isolated patients. Without a `base` (a facility's
    id) it starts where the scenario says; without `available` there are as many as needed.
    Each wheelchair on board takes away `wheelchair_seats` of its `seats`, and each stretcher
    `stretcher_seats`.
    """

    name: str
    tariff: Tariff = field(default_factory=Tariff)
    seats: int = 8
    wheelchairs: int = 0
    stretchers: int = 0
    clinical: bool = False
    available: int | None = None
    base: str | None = None
    wheelchair_seats: int = 0
    stretcher_seats: int = 0

    def __post_init__(self) -> None:
        require_between(self, 0, MAX_SEATS, "seats", "wheelchairs", "stretchers")
        require_between(self, 0, MAX_SEATS, "wheelchair_seats", "stretcher_seats")
        require_between(self, 0, 10_000, "available")


@dataclass(frozen=True)
class Boarding:
    """The minutes that it takes to get a patient in or out at home, by their mobility."""

    seated: float = 0.0
    wheelchair: float = 0.0
    stretcher: float = 0.0

    def __post_init__(self) -> None:
        require_between(self, 0, 120, "seated", "wheelchair", "stretcher")

    def minutes(self, mobility: Mobility) -> float:
        return float(getattr(self, mobility))


@dataclass(frozen=True)
class Scenario:
    """The rules, vehicles and prices that a plan is made under.

    `shared_trips` is the paper's limit on trips of two or more patients, counted per day.

    `assumed` lists the dotted names of values that no source confirms, and `from_ledger` of those
    that were fitted to what the unit paid. `regulation` is the wording of Despacho 7702-C/2012
    that the bill cites. `traffic_margin` is a share added to all driving times; left unset, a
    map's roads get the usual one and given minutes get none.
    Waits and vehicles' days beyond `long_wait_min` and `long_day_hours` are warned of.
    The search counts `hour_value` euros for each hour of patients' extra time. Nobody is paid it.
    """

    vehicles: tuple[VehicleType, ...]
    name: str = ""
    preset: str = ""
    source: str = ""
    rules: Rules = field(default_factory=Rules)
    boarding: Boarding = field(default_factory=Boarding)
    shared_trips: int | None = None
    km_basis: Literal["driven", "farthest"] = "driven"
    paths: Literal["shortest", "fastest"] = "shortest"
    co2_g_per_km: float = 220.0
    days_a_year: int = 250
    assumed: tuple[str, ...] = ()
    starts_from: Literal["carrier", "facility"] = "carrier"
    regulation: Literal["none", "2012", "2022"] = "none"
    traffic_margin: float | None = None
    long_wait_min: int = 120
    long_day_hours: float = 12.0
    hour_value: float = 0.0
    from_ledger: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        require_known_words(self)
        require_between(self, 0, 1_000_000, "shared_trips")
        require_between(self, 0, 5000, "co2_g_per_km")
        require_between(self, 1, 366, "days_a_year")
        require_between(self, 0, 2, "traffic_margin")
        require_between(self, 0, 1440, "long_wait_min")
        require_between(self, 1, 48, "long_day_hours")
        require_between(self, 0, 1000, "hour_value")
        names = {vehicle.name for vehicle in self.vehicles} - {""}
        if not 1 <= len(names) == len(self.vehicles) <= MAX_VEHICLE_TYPES:
            raise InputError(
                msg(
                    "Give from 1 to {most} vehicle types, each with a name of its own.",
                    most=MAX_VEHICLE_TYPES,
                )
            )

    @property
    def uses_carriers(self) -> bool:
        """Whether any vehicle type starts from a carrier's station."""
        return self.starts_from == "carrier" and not all(each.base for each in self.vehicles)

    @property
    def has_limited_fleet(self) -> bool:
        return any(each.available for each in self.vehicles)

    def vehicle(self, name: str) -> VehicleType:
        return next(vehicle for vehicle in self.vehicles if vehicle.name == name)
