"""The reasons why patients ride alone."""

import math
from collections.abc import Collection
from typing import NamedTuple, cast

from solver.model.messages import Message, msg
from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.model.requests import Request, likeness
from solver.model.scenario import VehicleType
from solver.rules.audit import build_trip
from solver.rules.bodies import clashes
from solver.rules.law import Breach, breaches, suitable
from solver.rules.prices import price
from solver.rules.route import Route
from solver.sharing.reordering import in_shortest_order
from solver.what_if.nearby_trips import Neighbourhood, neighbourhoods, orders_with

TRIPS_TRIED = 5
_NO_VEHICLE = Breach(msg("The vehicle lacks the places or the equipment for this group."), 0.5)


def why_alone(
    problem: Problem, plan: Plan, only: Collection[str] | None = None
) -> dict[str, Message]:
    """Return a reason for each request that has a trip to itself.

    The reasons number trips from 1.
    """
    areas, reasons = neighbourhoods(problem, plan), {}
    while areas:
        area = areas.pop()  # and so let go of its legs
        for patient in (each for each in area.block if only is None or each.id in only):
            if not plan.trips[area.trip_of[patient.id]].shared:
                reasons[patient.id] = _reason(area, patient)
    return reasons


class _Joining(NamedTuple):
    """What comes of trying a patient at every position of one trip."""

    prices: dict[int, float]  # by each position that is lawful
    excess: float  # how far from lawful the nearest of the others is
    obstacle: Message | None  # and the rule that it breaks by most


def _reason(area: Neighbourhood, patient: Request) -> Message:
    """Explain why a patient rides alone, by trying them at every position of the nearest trips."""
    if patient.rides_alone:
        return msg("Individual transport or isolation was prescribed.")
    tried = {n: _joining(area, n, patient) for n in area.nearest_trips(patient, TRIPS_TRIED)}
    if not tried:
        return msg("Nobody else who may share goes to this destination that day.")
    own = area.plan.trips[area.trip_of[patient.id]].cents
    apart = {n: (area.plan.trips[n].cents + own) / 100 for n in tried}
    lawful = sorted(
        (euros - apart[n], n, at) for n in tried for at, euros in tried[n].prices.items()
    )
    extra, trip = math.inf, 0
    clash = None
    # A longer order can look cheaper than the shortest, which is the one that would be billed.
    for at_first_sight, n, at in lawful:
        if at_first_sight < extra:
            riders = area.riders(n)
            route = Route(area.problem, [*riders[:at], patient, *riders[at:]], area.legs)
            if why := _clash(area, route):
                clash = clash or _would_break(n, why)
            else:
                extra, trip = min((extra, trip), (_price_in_order(route) - apart[n], n))
    if extra < math.inf:
        return _lawful_but_not_chosen(area, trip, extra)
    trip = min(tried, key=lambda each: tried[each].excess)
    return clash or _would_break(trip, tried[trip].obstacle or _NO_VEHICLE.message)


def _joining(area: Neighbourhood, trip: int, patient: Request) -> _Joining:
    """Try a patient at every position of a trip, once for all the days on which they meet."""
    riders, known = area.riders(trip), area.problem.worked_out["joining"]
    key = tuple((likeness(e), e.label, e.body, e.day == patient.day) for e in (*riders, patient))
    if key not in known:
        prices, least, obstacle = {}, math.inf, None
        for at, route in enumerate(orders_with(area.problem, riders, patient, area.legs)):
            found = breaches(route)
            if not found and (vehicles := _in_service(route)):
                prices[at] = min(price(route, each) for each in vehicles)
                continue
            found = found or [_NO_VEHICLE]
            if (excess := sum(min(each.excess, 10) for each in found)) < least:
                least, obstacle = excess, max(found, key=lambda each: each.excess).message
        known[key] = _Joining(prices, least, obstacle)
    return cast(_Joining, known[key])


def _in_service(route: Route) -> list[VehicleType]:
    return [each for each in suitable(route) if each.available != 0]


def _would_break(trip: int, why: Message) -> Message:
    return msg(
        "Joining the nearest trip, {trip}, would break a rule. {why}", trip=trip + 1, why=why
    )


def _clash(area: Neighbourhood, route: Route) -> Message | None:
    """Return a clash between this route and its patients' other planned journeys, if any."""
    others = [key for each in route.patients for key in area.close_to.get(each.id, ())]
    if not others:
        return None
    trips = [area.plan.trips[at] for at in sorted({area.trip_of[key] for key in others})]
    return next(clashes(area.problem, [*trips, build_trip(route)]), None)


def _price_in_order(route: Route) -> float:
    """Return a route's price in its shortest order, in the cheapest vehicle in service."""
    known: dict[object, float] = route.problem.worked_out["price in order"]
    if (key := tuple(map(likeness, route.patients))) not in known:
        known[key] = min(price(in_shortest_order(route, each), each) for each in _in_service(route))
    return known[key]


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
        why = msg(
            "the limit of {limit:0} on shared trips has been reached", limit=scenario.shared_trips
        )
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
