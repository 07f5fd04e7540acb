"""A patient travelling alone: whether they can at all, and at what price."""

import math
from dataclasses import replace
from typing import NamedTuple

from solver.model.messages import Message, msg, plural
from solver.model.places import Legs, Place
from solver.model.problem import Problem
from solver.model.requests import Likeness, Request, likeness
from solver.rules.law import suitable, suits
from solver.rules.prices import price
from solver.rules.route import Route


class Alone(NamedTuple):
    """A journey's price by the name of each vehicle type that suits, and the cheapest one's tour.

    If the patient cannot travel even alone, there is only the `obstacle`.
    """

    obstacle: Message | None
    prices: dict[str, float]
    km: float = 0.0
    tour: tuple[Place, ...] = ()


def alone(problem: Problem, patient: Request, legs: Legs | None = None) -> Alone:
    """Return how a patient would travel alone, which is worked out once for like journeys."""
    known: dict[Likeness, Alone] = problem.worked_out["alone"]
    if (key := likeness(patient)) not in known:
        known[key] = _work_out(Route(problem, [patient], legs or problem.legs_for([patient])))
    return known[key]


def _work_out(route: Route) -> Alone:
    scenario, (patient,) = route.problem.scenario, route.patients
    prices = {each.name: price(route, each) for each in suitable(route)}
    if patient.people > scenario.rules.seats or not prices:
        return Alone(_obstacle(route), {})
    vehicle = scenario.vehicle(min(prices, key=prices.__getitem__))
    return Alone(None, prices, route.km(vehicle), route.tour(vehicle))


def _obstacle(route: Route) -> Message:
    """Return why a patient cannot travel even alone: for want of a road, or else of a vehicle."""
    scenario, (patient,) = route.problem.scenario, route.patients
    roomier = (replace(each, wheelchair_seats=0, stretcher_seats=0) for each in scenario.vehicles)
    if patient.people <= scenario.rules.seats and any(suits(each, route) for each in roomier):
        return msg(
            "No vehicle type has enough seats for those that this patient's wheelchair or "
            "stretcher takes away, and for any companions and staff. Change the request or the "
            "vehicles."
        )
    if any(math.isfinite(route.km(vehicle)) for vehicle in scenario.vehicles):
        return plural(
            "No vehicle type has the places or the equipment for this patient. Change the request "
            "or the vehicles.",
            "No vehicle type has the places or the equipment for this patient's party of "
            "{count:0}, with companions and staff. Change the request or the vehicles.",
            count=patient.people,
        )
    if route.carrier and math.isfinite(route.direct_km(patient)):
        return msg(
            "No road links this journey to its carrier, {name}. Check where that was placed.",
            name=route.carrier.name,
        )
    return msg("No road links this home to the facility. Check where both were placed.")
