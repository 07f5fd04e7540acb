"""Play a plan through on one clock for all its days, with none of the solver's rules."""

from collections import defaultdict
from itertools import pairwise


def in_two_places(problem, plan):
    """The patients and the vehicles that are needed somewhere before they are free."""
    spans = defaultdict(list)
    for number, trip in enumerate(plan.trips):
        midnight = 1440 * trip.day.toordinal() if trip.day else 0
        if not trip.hired:
            spans[trip.vehicle, trip.vehicle_number].append(
                (midnight + trip.start, midnight + trip.end, number)
            )
        for ride in trip.rides:
            request, times = problem.request[ride.request], ride.times
            leaves = request.time if times.pick_up is None else times.pick_up
            is_back = request.time if times.home is None else times.home
            who = request.person or request.patient or request.id
            spans[who].append((midnight + leaves, midnight + is_back, number))
    found = {
        who
        for who, own in spans.items()
        for (_, end, one), (start, _, other) in pairwise(sorted(own))
        if start < end - 1e-6 or one == other
    }
    available = {each.name: each.available for each in problem.scenario.vehicles}
    return found | {
        (trip.vehicle, trip.vehicle_number)
        for trip in plan.trips
        if not trip.hired and trip.vehicle_number > (available[trip.vehicle] or len(plan.trips))
    }
