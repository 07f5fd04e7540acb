"""The cheapest lawful plan, by trying every order of every group under the plain rules."""

import math
from functools import cache
from itertools import combinations, permutations, product

from solver.rules.audit import assemble, build_trip
from solver.rules.law import breaches, suitable
from solver.rules.prices import price
from solver.rules.route import Route
from solver.rules.timetable import Timetable
from solver.sharing.ordering import TIED_KM


def every_route(problem):
    legs = problem.legs_for(problem.requests)
    for size in range(1, len(problem.requests) + 1):
        for patients in permutations(problem.requests, size):
            yield Route(problem, patients, legs)


def lawful_options(problem):
    """For each set of ids and each vehicle that suits it: the shortest lawful orders, priced."""
    options = {}
    for route in every_route(problem):
        if not breaches(route):
            key = frozenset(each.id for each in route.patients)
            options.setdefault(key, []).extend(
                (_weighed(route, v), route, v) for v in suitable(route)
            )
    return {
        key: [each for each in found if _is_shortest(each, found)] for key, found in options.items()
    }


def _weighed(route, vehicle):
    value, timetable = route.problem.scenario.hour_value, Timetable(route)
    minutes = sum(map(timetable.extra_minutes, route.patients)) if value else 0
    return price(route, vehicle) + value * minutes / 60


def _is_shortest(option, rivals):
    _, route, vehicle = option
    return all(route.km(v) <= other.km(v) + TIED_KM for _, other, v in rivals if v == vehicle)


def shortest_km(route, vehicle):
    orders = (Route(route.problem, each, route.legs) for each in permutations(route.patients))
    return min((each.km(vehicle) for each in orders if not breaches(each)), default=math.inf)


def optimum(problem):
    """In euros, unrounded, with as many vehicles as are needed."""
    cheapest = {
        key: min((each[0] for each in found), default=math.inf)
        for key, found in lawful_options(problem).items()
    }

    @cache
    def best(left, shared):
        if shared < 0 or not left:
            return math.inf if shared < 0 else 0.0
        return min(
            cheapest.get(group, math.inf) + best(left - group, shared - (len(group) > 1))
            for group in _groups_of_first(left)
        )

    limit = problem.scenario.shared_trips
    return best(frozenset(problem.request), len(problem.requests) if limit is None else limit)


def optimum_within_fleet(problem):
    """In euros, rounded trip by trip. Whoever finds no vehicle free is given a hired one."""
    trips = {}
    for key, found in lawful_options(problem).items():
        trips[key] = [build_trip(route, vehicle.name) for _, route, vehicle in found]
        if len(key) == 1:
            trips[key].append(build_trip(found[0][1], hired=True))
    best = math.inf
    for groups in partitions(frozenset(problem.request)):
        for chosen in product(*(trips.get(group, ()) for group in groups)):
            cents = sum(trip.cents for trip in chosen)
            if cents < best and assemble(problem, chosen, ()).lawful:
                best = cents
    return best / 100


def _groups_of_first(keys):
    first, *others = keys
    for size in range(len(others) + 1):
        for company in combinations(others, size):
            yield frozenset((first, *company))


def partitions(keys):
    if not keys:
        yield ()
        return
    for group in _groups_of_first(keys):
        for rest in partitions(keys - group):
            yield (group, *rest)
