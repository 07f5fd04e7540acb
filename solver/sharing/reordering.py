"""The shortest lawful order, for trips that the search did not make."""

from dataclasses import replace

import numpy as np

from solver.model.plan import Plan, Trip
from solver.model.problem import Problem
from solver.model.scenario import VehicleType
from solver.rules.law import suits
from solver.rules.route import Route
from solver.sharing.encoding import Encoding, ordering_of
from solver.sharing.instance import ANY
from solver.sharing.ordering import TIED_KM, shorten
from solver.sharing.pieces import Piece


def in_shortest_order(route: Route, vehicle: VehicleType) -> Route:
    """Return the route in its shortest lawful order for this vehicle.

    It stays as it is if no order is shorter, or none is lawful in this vehicle.
    """
    problem, patients = route.problem, route.patients
    if len(patients) == 1 or not suits(vehicle, route):
        return route
    encoding = Encoding(problem, Piece((patients,)), [vehicle])
    if not len(encoding.requests) == len(patients) <= encoding.width:
        return route
    stops = np.arange(len(patients), dtype=np.int32)
    shorten(encoding.instance, stops, len(stops), 0)
    return Route(problem, [patients[each] for each in stops], route.legs)


def may_reward_a_longer_order(problem: Problem, trip: Trip) -> bool:
    """Whether a trip's prices are such that the search must hold it to its shortest order."""
    scenario = problem.scenario
    return ordering_of(scenario.vehicle(trip.vehicle), scenario, has_leeway=False) != ANY


def with_surplus_km(problem: Problem, plan: Plan) -> Plan:
    """Return the plan with a note of what each trip drives beyond its shortest lawful order."""
    return replace(plan, trips=tuple(_with_surplus(problem, each) for each in plan.trips))


def _with_surplus(problem: Problem, trip: Trip) -> Trip:
    if not trip.shared or trip.breaches:
        return trip
    patients = [problem.request[key] for key in trip.requests]
    route, vehicle = (
        Route(problem, patients, problem.legs_for(patients)),
        problem.scenario.vehicle(trip.vehicle),
    )
    surplus = trip.km - in_shortest_order(route, vehicle).km(vehicle)
    return replace(trip, surplus_km=surplus) if surplus > 2 * TIED_KM else trip
