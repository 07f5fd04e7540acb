"""The translation of a piece into arrays, and of routes back into groups of requests."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from solver.compiled import Array
from solver.model.places import Base, Legs
from solver.model.problem import Problem
from solver.model.requests import Likeness, Request, likeness
from solver.model.scenario import Scenario, Tariff, VehicleType
from solver.rules.alone import alone
from solver.rules.audit import Group
from solver.rules.bodies import Leeway
from solver.rules.fleet import busy_minutes
from solver.rules.law import window
from solver.rules.prices import paid_km
from solver.rules.route import Route
from solver.search.routes import NONE, Routes, blank_routes, routes_from
from solver.sharing.instance import (
    ACROSS_BANDS,
    ALWAYS,
    ANY,
    BACK,
    JOURNEY_FIELDS,
    OPTION,
    OUT,
    PATIENT,
    RULES,
    VEHICLE,
    Instance,
    new_orders,
    pack_capacity,
    pack_load,
)
from solver.sharing.pieces import Piece

# Makes a free vehicle of the fleet win over a hired one at the same price.
HIRING_NUISANCE = 1e-3
_NO_LEEWAY = Leeway()
_OF_THE_TARIFF = [name for name, kind in Tariff.__annotations__.items() if kind is float]
_OF_THE_JOURNEY = [name for name, _ in JOURNEY_FIELDS]


@dataclass(frozen=True)
class Roster:
    """The ids and vehicle names that turn a piece's routes back into groups.

    It outlives a search, so it holds none of the arrays. `fallbacks` has each patient's group if
    they travel alone, and `stranded` those who cannot travel at all.
    """

    vehicles: list[str]
    fallbacks: list[Group] = field(default_factory=list)
    stranded: list[Group] = field(default_factory=list)

    def groups(self, routes: Routes) -> list[Group]:
        """Return groups for everyone in the piece: the routes, then whoever they leave out."""
        groups = [
            Group(tuple(self.fallbacks[each].requests[0] for each in stops), self.vehicles[kind])
            for stops, kind in zip(routes.as_lists(), routes.info["kind"], strict=True)
        ]
        carried = set(routes.stops[routes.visited].tolist())
        alone = [group for index, group in enumerate(self.fallbacks) if index not in carried]
        return groups + alone + self.stranded


class Encoding:
    """A piece translated into the arrays that the compiled search works on.

    It holds the requests that can travel at all, numbered block by block, and the vehicle types
    that are in service, unless `vehicles` names others.
    """

    def __init__(
        self, problem: Problem, piece: Piece, vehicles: Iterable[VehicleType] = ()
    ) -> None:
        self.problem, self.piece = problem, piece
        scenario = problem.scenario
        self.vehicles = list(vehicles) or [
            each for each in scenario.vehicles if each.available != 0
        ]
        # Facilities are numbered in the order of their ids, which settles ties among them.
        facilities = (problem.facility[key] for key in sorted({e.facility for e in piece.requests}))
        self.depots: dict[Base, int] = {each: number for number, each in enumerate(facilities)}
        for trip in (*piece.locked, *piece.overnight):
            self._depot(trip.base_in(problem))
        self.requests: list[Request] = []
        self.roster = Roster([each.name for each in self.vehicles])
        self.alone_cost = 0.0
        self._bodies: dict[str, int] = {}
        days = dict.fromkeys(block[0].day for block in piece.blocks)
        self._days = {day: number for number, day in enumerate(days)}
        one_way = any(each.journey != "round" for each in piece.requests)
        self.width = scenario.rules.seats * (2 if one_way else 1)
        self.instance = self._instance()

    def _depot(self, base: Base) -> int:
        """Return the number of a facility or base, giving it the next one if it is new."""
        return self.depots.setdefault(base, len(self.depots))

    def _instance(self) -> Instance:
        records, options, squares, origin, precedence = [], [], [], 0, 0
        for block in self.piece.blocks:
            legs, first = self.problem.legs_for(block), len(self.requests)
            members = []
            for request in block:
                if alone(self.problem, request, legs).obstacle:
                    self.roster.stranded.append(Group((request.id,)))
                else:
                    members.append(request)
            self.requests += members
            for request in members:
                where = origin, len(legs.index), first, len(self.requests), precedence - first
                journey = _journey(self.problem, request, legs)
                records.append((*where, *self._in_the_piece(request, legs), *journey.record))
                options.append([self._option(journey, each, legs) for each in self.vehicles])
                precedence += len(members)
            squares.append(legs.values.reshape(-1, 2))
            origin += len(squares[-1])
        has_leeway = any(each.id in self.piece.leeway for each in self.requests)
        return Instance(
            patients=np.array(records, PATIENT),
            vehicles=_vehicle_records(self.vehicles, self.problem.scenario, has_leeway),
            options=np.array(options, OPTION).reshape(len(records), len(self.vehicles)),
            rules=self._rules_record(has_leeway),
            legs=squares[0] if len(squares) == 1 else np.concatenate(squares),
            chain=np.zeros((self.width + 1, 2), np.int64),
            orders=new_orders(len(self.requests), self.width),
        )

    def _in_the_piece(self, request: Request, legs: Legs) -> tuple[float, ...]:
        """Return the fields of a patient's record from `day` to `least_km`."""
        facility = self.problem.facility[request.facility]
        return (
            self._days[request.day],
            legs.index[request.home],
            legs.index[facility.place],
            self._depot(facility),
            self._bodies.setdefault(request.body, len(self._bodies)),
            *self.piece.leeway.get(request.id, _NO_LEEWAY),
            self._fall_back(request),
            0.0,
        )

    def _option(self, journey: "_Journey", vehicle: VehicleType, legs: Legs) -> tuple[float, ...]:
        """Return a patient's OPTION record for a vehicle type."""
        has_base, base, own_km = journey.starts[vehicle.name]
        return has_base, legs.index[base.place], self._depot(base), own_km

    def _fall_back(self, request: Request) -> float:
        """Note a patient's fallback, and return its price.

        The fallback is to travel alone in an unlimited vehicle or, if none suits, in one hired for
        the trip. Hiring is priced as the dearest type that suits, so it never beats using the
        fleet.
        """
        prices, scenario = alone(self.problem, request).prices, self.problem.scenario
        unlimited = [name for name in prices if scenario.vehicle(name).available is None]
        vehicle = min(unlimited, key=prices.__getitem__, default=None)
        vehicle = vehicle or max(prices, key=prices.__getitem__)
        fallback = Group((request.id,), vehicle, hired=not unlimited)
        self.roster.fallbacks.append(fallback)
        self.alone_cost += min(prices.values())
        return prices[vehicle] + (0.0 if unlimited else HIRING_NUISANCE)

    def _rules_record(self, has_leeway: bool) -> Array:
        scenario, record = self.problem.scenario, np.zeros(1, RULES)
        rules = scenario.rules
        for name in ("detour_km", "detour_min", "arrive_early_min"):
            record[name] = getattr(rules, name)
        for name in ("max_wait_before_min", "max_wait_after_min", "max_extra_min"):
            record[name] = math.inf if getattr(rules, name) is None else getattr(rules, name)
        record["capacity"] = pack_capacity((rules.seats,) * 4)
        record["per_pick_up"] = rules.detour_reading == "per_pick_up"
        record["has_leeway"], record["days"] = has_leeway, len(self._days)
        record["minds_time"] = rules.max_extra_min is not None or scenario.hour_value > 0
        record["minute_value"] = scenario.hour_value / 60
        record["bill_farthest"] = scenario.km_basis == "farthest"
        record["depots"], record["shared_trips"] = len(self.depots), len(self.piece.requests)
        if scenario.shared_trips is not None:
            locked = Counter(trip.day for trip in self.piece.locked if trip.shared)
            taken = max(locked.values(), default=0)
            record["shared_trips"] = max(0, scenario.shared_trips - taken)
        return record

    def reserved(self) -> Routes:
        """Return, as routes, the spans when locked and overnight trips hold limited vehicles."""
        limited = {each.name: kind for kind, each in enumerate(self.vehicles) if each.available}
        held = (*self.piece.locked, *self.piece.overnight)
        trips = [trip for trip in held if trip.vehicle in limited and not trip.hired]
        routes = blank_routes(len(trips), self.width)
        for info, trip in zip(routes.info, trips, strict=True):
            depot = self.depots[trip.base_in(self.problem)]
            fleet = self._days.get(trip.day, 0) * len(self.vehicles) + limited[trip.vehicle]
            info["resource"] = fleet * len(self.depots) + depot
            info["start"], info["end"] = busy_minutes(trip)
        return routes

    def routes(self, groups: Iterable[Iterable[str]]) -> Routes:
        """Return unpriced routes for the groups' parts that lie within one block of the piece."""
        number = {request.id: index for index, request in enumerate(self.requests)}
        block = self.instance.patients["first"]
        known = ([number[key] for key in group if key in number] for group in groups)
        lists = [[each for each in stops if block[each] == block[stops[0]]] for stops in known]
        return routes_from([stops for stops in lists if stops], self.width)


class _Journey(NamedTuple):
    """What like journeys have in common, in whatever piece."""

    record: tuple[float, ...]  # the fields of PATIENT from `time` on
    starts: dict[str, tuple[bool, Base, float]]  # by vehicle type: `has_base`, which, and `own_km`


def _journey(problem: Problem, request: Request, legs: Legs) -> _Journey:
    known: dict[Likeness, _Journey] = problem.worked_out["encoded"]
    if found := known.get(key := likeness(request)):
        return found
    route, scenario = Route(problem, [request], legs), problem.scenario
    lanes = OUT * request.goes_out + BACK * request.comes_back
    chair, stretcher = request.mobility == "wheelchair", request.mobility == "stretcher"
    fields = {
        "time": request.time,
        "ready": request.ready,
        "window": window(problem, request, legs),
        "load": pack_load((request.people, request.seats, chair, stretcher), lanes),
        "lanes": lanes,
        "clinical": request.needs_ambulance,
        "alone": request.rides_alone,
        "oxygen": request.oxygen,
        "ventilator": request.ventilator,
        "companions": request.companions,
        "boarding": scenario.boarding.minutes(request.mobility),
        "direct_km": max(run.leg(0, 1)[0] for run in route.runs),
        "escorted_km": request.companions * route.direct_km(request),
    }
    starts = {
        each.name: (bool(each.base or route.carrier), route.base(each), paid_km(route, each))
        for each in scenario.vehicles
    }
    known[key] = _Journey(tuple(fields[name] for name in _OF_THE_JOURNEY), starts)
    return known[key]


def _vehicle_records(vehicles: list[VehicleType], scenario: Scenario, has_leeway: bool) -> Array:
    records = np.zeros(len(vehicles), VEHICLE)
    for record, vehicle in zip(records, vehicles, strict=True):
        for name in _OF_THE_TARIFF:
            record[name] = getattr(vehicle.tariff, name)
        long_per_km = vehicle.tariff.long_per_km
        record["long_per_km"] = vehicle.tariff.per_km if long_per_km is None else long_per_km
        record["call_out_share"] = vehicle.tariff.call_out_per == "patient"
        record["from_first_home"] = vehicle.tariff.km_from == "first_home"
        record["ordering"] = ordering_of(vehicle, scenario, has_leeway)
        places = (scenario.rules.seats, vehicle.seats, vehicle.wheelchairs, vehicle.stretchers)
        record["capacity"], record["clinical"] = pack_capacity(places), vehicle.clinical
        record["wheelchair_seats"] = vehicle.wheelchair_seats
        record["stretcher_seats"] = vehicle.stretcher_seats
        record["available"] = vehicle.available or NONE
    return records


def ordering_of(vehicle: VehicleType, scenario: Scenario, has_leeway: bool) -> int:
    """Return when the search must check that this vehicle's trips are in their shortest order."""
    tariff = vehicle.tariff
    if has_leeway or scenario.hour_value or tariff.per_hour or tariff.km_from != "base":
        return ALWAYS
    has_bands = tariff.short_km or tariff.further_share != tariff.long_further_share
    every_km_costs = tariff.per_km and tariff.long_per_km != 0
    if every_km_costs and not has_bands and scenario.km_basis == "driven":
        return ANY
    return ALWAYS if vehicle.available else ACROSS_BANDS
