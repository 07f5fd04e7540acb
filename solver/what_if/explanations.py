"""The reasons why patients ride alone."""

import math
from collections.abc import Collection

from solver.model.messages import Message, msg
from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.model.requests import Request
from solver.rules.audit import build_trip, suitable
from solver.rules.bodies import clashes
from solver.rules.law import Breach, breaches
from solver.rules.prices import price
from solver.rules.route import Route
from solver.sharing.reordering import in_shortest_order
from solver.what_if.nearby_trips import Neighbourhood, lawful_price, neighbourhoods, orders_with

TRIPS_TRIED = 5


def why_alone(
    problem: Problem, plan: Plan, only: Collection[str] | None = None
) -> dict[str, Message]:
    """Return a reason for each request that has a trip to itself.

    The reasons number trips from 1.
    """
    return {
        patient.id: _reason(area, patient)
        for area in neighbourhoods(problem, plan)
        for patient in area.block
        if not plan.trips[area.trip_of[patient.id]].shared and (only is None or patient.id in only)
    }


def _reason(area: Neighbourhood, patient: Request) -> Message:
    """Explain why a patient rides alone, by trying them at every position of the nearest trips."""
    if patient.rides_alone:
        return msg("Individual transport or isolation was prescribed.")
    options = [
        (trip, route)
        for trip in area.nearest_trips(patient, TRIPS_TRIED)
        for route in orders_with(area.problem, area.riders(trip), patient, area.legs)
    ]
    if not options:
        return msg("Nobody else who may share goes to this destination that day.")
    own = area.plan.trips[area.trip_of[patient.id]].cents
    apart = {n: (area.plan.trips[n].cents + own) / 100 for n, _ in options}
    lawful = sorted(
        ((lawful_price(route) - apart[n], n, route) for n, route in options),
        key=lambda each: each[:2],
    )
    extra, trip = math.inf, 0
    clash = None
    # A longer order can look cheaper than the shortest, which is the one that would be billed.
    for at_first_sight, n, route in lawful:
        if at_first_sight < extra:
            if why := _clash(area, route):
                clash = clash or _would_break(n, why)
            else:
                extra, trip = min((extra, trip), (_price_in_order(route) - apart[n], n))
    if extra < math.inf:
        return _lawful_but_not_chosen(area, trip, extra)
    if clash:
        return clash
    blocked = [(n, _obstacles(route)) for n, route in options]
    trip, obstacles = min(blocked, key=lambda each: sum(min(b.excess, 10) for b in each[1]))
    return _would_break(trip, max(obstacles, key=lambda each: each.excess).message)


def _would_break(trip: int, why: Message) -> Message:
    return msg(
        "Joining the nearest trip, {trip}, would break a rule. {why}", trip=trip + 1, why=why
    )


def _clash(area: Neighbourhood, route: Route) -> Message | None:
    """Return a clash between this route and its patients' other planned journeys, if any."""
    others = {key for each in route.patients for key in area.journeys_of[each.body]}
    if len(others) == len(route.patients):
        return None
    trips = [area.plan.trips[at] for at in sorted({area.trip_of[key] for key in others})]
    return next(clashes(area.problem, [*trips, build_trip(route)]), None)


def _price_in_order(route: Route) -> float:
    """Return a route's price in its shortest order, in the cheapest vehicle in service."""
    vehicles = [each for each in suitable(route) if each.available != 0]
    return min(price(in_shortest_order(route, each), each) for each in vehicles)


def _obstacles(route: Route) -> list[Breach]:
    """Return why a route cannot run: its breaches, or else the lack of a vehicle that suits."""
    no_vehicle = Breach(msg("The vehicle lacks the places or the equipment for this group."), 0.5)
    return breaches(route) or [no_vehicle]


def _lawful_but_not_chosen(area: Neighbourhood, trip: int, extra: float) -> Message:
    """Explain why a patient is not in a trip that they could lawfully join for `extra` euros."""
    scenario, other = area.problem.scenario, area.plan.trips[trip]
    if abs(extra) < 0.015:
        return msg("Sharing trip {trip} is lawful, but would save nothing.", trip=trip + 1)
    if extra > 0:
        return msg(
            "Sharing trip {trip} is lawful, but would cost {extra:euro} more.",
            trip=trip + 1,
            extra=extra,
        )
    shared = sum(each.shared and each.day == other.day for each in area.plan.trips)
    if not other.shared and scenario.shared_trips is not None and shared >= scenario.shared_trips:
        why = msg("all {limit} shared trips allowed are in use", limit=scenario.shared_trips)
    elif scenario.hour_value:
        why = msg("this scenario weighs that against the time that patients would lose")
    elif scenario.has_limited_fleet:
        why = msg("the search found no free vehicle for it")
    else:
        why = msg("that trip was locked or edited, or the search was stopped early")
    return msg(
        "Sharing trip {trip} would save {saving:euro}, but {why}.",
        trip=trip + 1,
        saving=-extra,
        why=why,
    )
