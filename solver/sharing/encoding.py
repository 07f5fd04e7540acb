"""The translation of a piece into arrays, and of routes back into groups of requests."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field

import numpy as np

from solver.compiled import Array
from solver.model.places import Base
from solver.model.problem import Problem
from solver.model.requests import Request
from solver.model.scenario import Scenario, VehicleType
from solver.rules.audit import Group, obstacle, suitable
from solver.rules.bodies import Leeway
from solver.rules.fleet import busy_minutes
from solver.rules.law import window
from solver.rules.prices import paid_km, price
from solver.rules.route import Route
from solver.search.routes import NONE, Routes, blank_routes, routes_from
from solver.sharing.instance import (
    ACROSS_BANDS,
    ALWAYS,
    ANY,
    BACK,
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

    It holds the requests that can travel at all, numbered block by block.
    """

    def __init__(self, problem: Problem, piece: Piece) -> None:
        self.problem, self.piece = problem, piece
        scenario = problem.scenario
        self.vehicles = [each for each in scenario.vehicles if each.available != 0]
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
        count = len(self.piece.requests)
        patients = np.zeros(count, PATIENT)
        options = np.zeros((count, len(self.vehicles)), OPTION)
        squares, origin, precedence = [], 0, 0
        for block in self.piece.blocks:
            legs, first = self.problem.legs_for(block), len(self.requests)
            for request in block:
                alone = Route(self.problem, [request], legs)
                if obstacle(alone):
                    self.roster.stranded.append(Group((request.id,)))
                    continue
                self._describe(alone, patients[len(self.requests)], options[len(self.requests)])
                self.requests.append(request)
            members = patients[first : len(self.requests)]
            members["origin"], members["stride"] = origin, len(legs.index)
            members["first"], members["last"] = first, len(self.requests)
            members["precedence"] = precedence + len(members) * np.arange(len(members)) - first
            squares.append(legs.values.reshape(-1, 2))
            origin, precedence = origin + len(squares[-1]), precedence + len(members) ** 2
        has_leeway = any(each.id in self.piece.leeway for each in self.requests)
        return Instance(
            patients=patients[: len(self.requests)],
            vehicles=_vehicle_records(self.vehicles, self.problem.scenario, has_leeway),
            options=options[: len(self.requests)],
            rules=self._rules_record(has_leeway),
            legs=squares[0] if len(squares) == 1 else np.concatenate(squares),
            chain=np.zeros((self.width + 1, 2), np.int64),
            orders=new_orders(len(self.requests), self.width),
        )

    def _describe(self, alone: Route, record: np.void, options: Array) -> None:
        """Fill one patient's record, and their option for each vehicle type."""
        (request,), legs, problem = alone.patients, alone.legs, self.problem
        place = problem.facility[request.facility].place
        record["home"], record["facility_row"] = legs.index[request.home], legs.index[place]
        record["depot"] = self._depot(problem.facility[request.facility])
        record["direct_km"] = max(run.leg(0, 1)[0] for run in alone.runs)
        record["escorted_km"] = request.companions * alone.direct_km(request)
        record["time"], record["ready"] = request.time, request.ready
        record["day"] = self._days[request.day]
        record["window"] = window(problem, request, legs)
        lanes = OUT * request.goes_out + BACK * request.comes_back
        chair, stretcher = request.mobility == "wheelchair", request.mobility == "stretcher"
        record["load"] = pack_load((request.people, request.seats, chair, stretcher), lanes)
        record["lanes"], record["clinical"] = lanes, request.needs_ambulance
        record["alone"], record["companions"] = request.rides_alone, request.companions
        record["oxygen"], record["ventilator"] = request.oxygen, request.ventilator
        record["boarding"] = problem.scenario.boarding.minutes(request.mobility)
        record["body"] = self._bodies.setdefault(request.body, len(self._bodies))
        record["not_before"], record["home_by"] = self.piece.leeway.get(request.id, Leeway())
        record["fallback"] = self._fall_back(alone)
        for option, vehicle in zip(options, self.vehicles, strict=True):
            base = alone.base(vehicle)
            option["has_base"] = bool(vehicle.base or alone.carrier)
            option["base"], option["depot"] = legs.index[base.place], self._depot(base)
            option["own_km"] = paid_km(alone, vehicle)

    def _fall_back(self, alone: Route) -> float:
        """Note a patient's fallback, and return its price.

        The fallback is to travel alone in an unlimited vehicle or, if none suits, in one hired for
        the trip. Hiring is priced as the dearest type that suits, so it never beats using the
        fleet.
        """
        prices = {each: price(alone, each) for each in suitable(alone)}
        unlimited = [each for each in prices if each.available is None]
        vehicle = min(unlimited, key=prices.__getitem__, default=None)
        vehicle = vehicle or max(prices, key=prices.__getitem__)
        fallback = Group((alone.patients[0].id,), vehicle.name, hired=not unlimited)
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


def _vehicle_records(vehicles: list[VehicleType], scenario: Scenario, has_leeway: bool) -> Array:
    records = np.zeros(len(vehicles), VEHICLE)
    for record, vehicle in zip(records, vehicles, strict=True):
        for name, value in asdict(vehicle.tariff).items():
            if not isinstance(value, str):
                record[name] = value
        record["call_out_share"] = vehicle.tariff.call_out_per == "patient"
        record["from_first_home"] = vehicle.tariff.km_from == "first_home"
        record["ordering"] = _ordering(vehicle, scenario, has_leeway)
        places = (scenario.rules.seats, vehicle.seats, vehicle.wheelchairs, vehicle.stretchers)
        record["capacity"], record["clinical"] = pack_capacity(places), vehicle.clinical
        record["available"] = vehicle.available or NONE
    return records


def _ordering(vehicle: VehicleType, scenario: Scenario, has_leeway: bool) -> int:
    """Return when the search must check that this vehicle's trips are in their shortest order."""
    tariff = vehicle.tariff
    if has_leeway or scenario.hour_value or tariff.per_hour or tariff.km_from != "base":
        return ALWAYS
    has_bands = tariff.short_km or tariff.further_share != tariff.long_further_share
    if tariff.per_km and not has_bands and scenario.km_basis == "driven":
        return ANY
    return ALWAYS if vehicle.available else ACROSS_BANDS
