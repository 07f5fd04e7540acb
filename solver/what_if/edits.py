"""Changes to a plan by hand, priced and checked at once."""

from collections.abc import Sequence

from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.rules.audit import assemble, build_trip
from solver.rules.law import breaches, suitable
from solver.rules.route import Route
from solver.sharing.reordering import in_shortest_order
from solver.what_if.nearby_trips import orders_with


def move(problem: Problem, plan: Plan, request: str, into: int | None) -> Plan:
    """Move a request to its best place in the trip at that position, or to a trip of its own."""
    patient = problem.request[request]
    origin = next(n for n, trip in enumerate(plan.trips) if request in trip.requests)
    if into == origin:
        return plan
    left = [problem.request[key] for key in plan.trips[origin].requests if key != request]
    joined = [] if into is None else [problem.request[key] for key in plan.trips[into].requests]
    orders = orders_with(problem, joined, patient, problem.legs_for([*joined, patient]))
    routes = [min(orders, key=_badness)]
    if left:
        routes.append(Route(problem, left, problem.legs_for(left)))
    return with_routes(problem, plan, {origin, into}, routes)


def with_routes(
    problem: Problem, plan: Plan, without: set[int | None], routes: Sequence[Route]
) -> Plan:
    """Return the plan with these routes in place of the trips at the positions in `without`.

    Each new trip takes its shortest order in the cheapest vehicle free.
    """
    kept = [trip for number, trip in enumerate(plan.trips) if number not in without]
    result = assemble(problem, kept, plan.unplanned)
    for route in routes:
        options = [build_trip(in_shortest_order(route, v), v.name) for v in suitable(route)]
        if len(route.patients) == 1 or not options:
            options.append(build_trip(route, hired=True))
        plans = [
            (assemble(problem, [*result.trips, trip], plan.unplanned), trip) for trip in options
        ]
        result, _ = min(plans, key=lambda each: (len(each[0].breaches), each[1].cents))
    return result


def _badness(route: Route) -> tuple[float, float]:
    """Return a key that ranks orders by how far they break the rules, and then by their km."""
    vehicles = suitable(route) or route.problem.scenario.vehicles
    excess = sum(min(each.excess, 10) for each in breaches(route))
    return excess, min(map(route.km, vehicles))
