"""The pricing and checking of a grouping, whoever made it.

Every plan that anyone sees is built here.
"""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from solver.model.errors import InputError
from solver.model.messages import Message, msg
from solver.model.places import Carrier
from solver.model.plan import Plan, Ride, Trip
from solver.model.problem import Problem
from solver.model.requests import Request, Unplanned
from solver.model.scenario import VehicleType
from solver.rules.bodies import clashes, without_impossible
from solver.rules.fleet import chain, fleet_breaches
from solver.rules.law import breaches, suits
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
    groups = [group for group in groups if group.requests]
    listed = Counter(key for group in groups for key in group.requests)
    for key, count in listed.items():
        if count > 1 or key not in problem.request:
            raise InputError(msg("“{id}” must be a known request in one group only.", id=key))
    problem = without_impossible(problem, keep=listed)
    groups += [Group((each.id,)) for each in problem.requests if each.id not in listed]
    trips, unplanned = [], list(problem.unplanned)
    for group in groups:
        patients = [problem.request[key] for key in group.requests]
        legs = problem.legs_for(patients)
        reasons = {each: obstacle(Route(problem, [each], legs)) for each in patients}
        unplanned += [Unplanned(each.label, why) for each, why in reasons.items() if why]
        if carried := [each for each in patients if not reasons[each]]:
            trips.append(build_trip(Route(problem, carried, legs), group.vehicle, group.hired))
    return assemble(problem, trips, unplanned)


def audit_part(problem: Problem, groups: Iterable[Group]) -> Plan:
    """Audit these groups without the problem's other requests.

    Requests that no longer exist are left out of them.
    """
    groups = [replace(g, requests=tuple(filter(problem.request.get, g.requests))) for g in groups]
    requests = {key: problem.request[key] for group in groups for key in group.requests}
    return audit(replace(problem, requests=tuple(requests.values()), unplanned=()), groups)


def assemble(problem: Problem, trips: Iterable[Trip], unplanned: Iterable[Unplanned]) -> Plan:
    """Make a plan of trips: sort them, give them vehicles and check the rules between them."""
    ordered = sorted(trips, key=lambda t: (str(t.day), not t.shared, t.start, t.requests))
    chained = chain(ordered)
    found = (*fleet_breaches(chained, problem.scenario), *clashes(problem, chained))
    return Plan(chained, tuple(unplanned), breaches=found)


def obstacle(alone: Route) -> Message | None:
    """Return the reason why a patient cannot travel even alone, or None if they can."""
    scenario, (patient,) = alone.problem.scenario, alone.patients
    if not any(math.isfinite(alone.km(vehicle)) for vehicle in scenario.vehicles):
        if alone.carrier and math.isfinite(alone.direct_km(patient)):
            return msg(
                "No road links this journey to its carrier, {name}. Check where that was placed.",
                name=alone.carrier.name,
            )
        return msg("No road links this home to the facility. Check where both were placed.")
    if patient.people > scenario.rules.seats or not suitable(alone):
        return msg(
            "No vehicle type has the places or the equipment for this patient and their "
            "{escorts} companions and staff. Change the request or the vehicles.",
            escorts=patient.people - 1,
        )
    return None


def suitable(route: Route) -> list[VehicleType]:
    """Return the vehicle types that could run this route, even those with none available."""
    return [vehicle for vehicle in route.problem.scenario.vehicles if suits(vehicle, route)]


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
    detours = [run.detour(run.riders.index(patient)) for run in route.runs if patient in run.riders]
    alone = route.alone(patient)
    vehicle = cheapest(alone, suitable(alone))
    return Ride(
        request=patient.id,
        times=timetable.times(patient),
        detour_km=max(0.0, *(km for km, _ in detours)),
        detour_min=max(0.0, *(minutes for _, minutes in detours)),
        alone_km=alone.km(vehicle),
        alone_cents=to_cents(price(alone, vehicle)),
        alone_tour=alone.tour(vehicle),
        extra_min=timetable.extra_minutes(patient),
    )
