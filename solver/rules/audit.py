"""The pricing and checking of a grouping, whoever made it.

Every plan that anyone sees is built here. Trips that differ only in the day, or in who makes the
same journeys, are worked out once.
"""

import math
from collections import Counter
from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass, replace

from solver.model.errors import InputError
from solver.model.messages import msg
from solver.model.places import Carrier
from solver.model.plan import Plan, Ride, Trip
from solver.model.problem import Problem
from solver.model.requests import Request, Unplanned, likeness
from solver.model.scenario import VehicleType
from solver.rules.alone import alone
from solver.rules.bodies import clashes, without_impossible
from solver.rules.fleet import chain, fleet_breaches
from solver.rules.law import breaches, suitable
from solver.rules.prices import needs_authorisation, price, price_lines, to_cents
from solver.rules.route import Route
from solver.rules.timetable import Timetable


@dataclass(frozen=True)
class Group:
    """The ids of requests that travel together, in pick-up order.

    Without a `vehicle`, the cheapest that suits is used.
    """

    requests: tuple[str, ...]
    vehicle: str | None = None
    hired: bool = False

    @classmethod
    def of(cls, trip: Trip) -> "Group":
        return cls(trip.requests, trip.vehicle, trip.hired)


def audit(problem: Problem, groups: Iterable[Group]) -> Plan:
    """Return the plan for these groups, priced and with its breaches named.

    Requests in no group travel alone.
    """
    groups = list(groups)
    listed = _listed_once(problem, groups)
    problem = without_impossible(problem, keep=listed)
    groups += [Group((each.id,)) for each in problem.requests if each.id not in listed]
    return _plan_of(problem, groups, list(problem.unplanned))


def audit_part(problem: Problem, groups: Iterable[Group]) -> Plan:
    """Audit these groups without the problem's other requests.

    Requests that no longer exist are left out of them.
    """
    groups = [
        Group(tuple(filter(problem.request.get, g.requests)), g.vehicle, g.hired) for g in groups
    ]
    _listed_once(problem, groups)
    return _plan_of(problem, groups, [])


def _listed_once(problem: Problem, groups: Sequence[Group]) -> Container[str]:
    """Return the ids in the groups, refusing any that is unknown or repeated."""
    listed = Counter(key for group in groups for key in group.requests)
    for key, count in listed.items():
        if count > 1 or key not in problem.request:
            raise InputError(msg("“{id}” must be a known request in one group only.", id=key))
    return listed


def _plan_of(problem: Problem, groups: Sequence[Group], unplanned: list[Unplanned]) -> Plan:
    """Return the plan of the groups, adding to `unplanned` whoever cannot travel at all."""
    trips = []
    for group in groups:
        carried = []
        for patient in map(problem.request.__getitem__, group.requests):
            if why := alone(problem, patient).obstacle:
                unplanned.append(Unplanned(patient.label, why))
            else:
                carried.append(patient)
        if carried:
            trips.append(_trip_of(problem, carried, group))
    return assemble(problem, trips, unplanned)


def _trip_of(problem: Problem, patients: Sequence[Request], group: Group) -> Trip:
    """Return a group's trip: a copy of a like one that was found lawful, or else built anew."""
    known: dict[object, Trip] = problem.worked_out["trips"]
    key, day = (group.vehicle, group.hired, *map(likeness, patients)), patients[0].day
    # Who rides, and on which day, is all that the key leaves out.
    if key in known and len({each.body for each in patients if each.day == day}) == len(patients):
        rides = zip(known[key].rides, patients, strict=True)
        return replace(known[key], day=day, rides=tuple(replace(r, request=e.id) for r, e in rides))
    route = Route(problem, patients, problem.legs_for(patients))
    trip = build_trip(route, group.vehicle, group.hired)
    if not trip.breaches:
        known[key] = trip
    return trip


def assemble(problem: Problem, trips: Iterable[Trip], unplanned: Iterable[Unplanned]) -> Plan:
    """Make a plan of trips: sort them, give them vehicles and check the rules between them."""
    ordered = sorted(trips, key=lambda t: (str(t.day), not t.shared, t.start, t.requests))
    chained = chain(ordered)
    found = (*fleet_breaches(chained, problem.scenario), *clashes(problem, chained))
    return Plan(chained, tuple(unplanned), breaches=found)


def cheapest(route: Route, vehicles: Sequence[VehicleType]) -> VehicleType:
    return vehicles[0] if len(vehicles) == 1 else min(vehicles, key=lambda v: price(route, v))


def build_trip(route: Route, vehicle_name: str | None = None, hired: bool = False) -> Trip:
    """Price, time and check one route."""
    scenario, fitting = route.problem.scenario, suitable(route)
    drivable = [each for each in scenario.vehicles if math.isfinite(route.km(each))]
    if not drivable:
        raise InputError(
            msg(
                "No road links the stops of the group with {patient}. Split that group.",
                patient=route.patients[0].label,
            )
        )
    chosen = [each for each in drivable if each.name == vehicle_name]
    in_service = [each for each in fitting if each.available != 0]
    vehicle = cheapest(route, chosen or in_service or fitting or drivable)
    hired = (
        hired and len(route.patients) == 1 and all(each.available is not None for each in fitting)
    )
    if hired:
        vehicle = max(fitting, key=lambda each: price(route, each))
    found = [breach.message for breach in breaches(route)]
    if vehicle not in fitting:
        found.append(msg("The vehicle lacks the places or the equipment for this group."))
    timetable = Timetable(route)
    (start, end), base = timetable.span(vehicle), route.base(vehicle)
    return Trip(
        rides=tuple(_ride(timetable, each) for each in route.patients),
        day=route.patients[0].day,
        vehicle=vehicle.name,
        base=base.id,
        tour=route.tour(vehicle),
        km=route.km(vehicle),
        start=start,
        end=end,
        lines=price_lines(route, vehicle),
        breaches=tuple(found),
        hired=hired,
        from_carrier=isinstance(base, Carrier),
        needs_authorisation=needs_authorisation(timetable, vehicle),
    )


def _ride(timetable: Timetable, patient: Request) -> Ride:
    """Return a patient's part in a trip, with what travelling alone would have cost."""
    route = timetable.route
    detours = [run.detour(stop) for run, stop in route.rides_of(patient)]
    lone = alone(route.problem, patient, route.legs)
    return Ride(
        request=patient.id,
        times=timetable.times(patient),
        detour_km=max(0.0, *(km for km, _ in detours)),
        detour_min=max(0.0, *(minutes for _, minutes in detours)),
        alone_km=lone.km,
        alone_cents=to_cents(min(lone.prices.values())),
        alone_tour=lone.tour,
        extra_min=timetable.extra_minutes(patient),
    )
