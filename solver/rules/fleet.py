"""The chaining of trips into vehicles' days, and the limits on the fleet.

A vehicle stays at one base all day, because no tariff pays for moving it. Trips at a base are
then intervals, and giving each to any free vehicle in order of start uses the fewest possible.
One that is still out after midnight is not free until it is back.
"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date

from solver.model.messages import Message, plural
from solver.model.plan import Trip
from solver.model.requests import MINUTES_A_DAY
from solver.model.scenario import Scenario
from solver.rules.bodies import midnight
from solver.rules.law import TOLERANCE


def busy_minutes(trip: Trip) -> tuple[int, int]:
    """Return the whole minutes from and to which a trip holds its vehicle, the last excluded."""
    start = math.floor(trip.start + TOLERANCE)
    return start, max(math.ceil(trip.end - TOLERANCE), start + 1)


@dataclass
class _Vehicle:
    """One vehicle's day, base and first free minute, as its last trip left them."""

    day: date | None
    base: tuple[str, bool]
    free_from: int


def chain(trips: Sequence[Trip]) -> tuple[Trip, ...]:
    """Give each trip a vehicle, numbered from 1 within its type.

    Hired trips need none of the fleet's.
    """
    fleets: dict[str, list[_Vehicle]] = {}
    chained = list(trips)
    in_order = sorted(enumerate(trips), key=lambda e: (midnight(e[1].day), busy_minutes(e[1])))
    for index, trip in in_order:
        if trip.hired:
            continue
        start, end = (midnight(trip.day) + each for each in busy_minutes(trip))
        fleet, here = fleets.setdefault(trip.vehicle, []), (trip.base, trip.from_carrier)
        free = [n for n, each in enumerate(fleet) if each.free_from <= start]
        at_this_base = (n for n in free if fleet[n].day == trip.day and fleet[n].base == here)
        unused_today = (n for n in free if fleet[n].day != trip.day)
        number = next(at_this_base, next(unused_today, len(fleet)))
        fleet[number : number + 1] = [_Vehicle(trip.day, here, end)]
        chained[index] = replace(trip, vehicle_number=number + 1)
    return tuple(chained)


def still_out(earlier: Iterable[Trip], today: Sequence[Trip]) -> list[Trip]:
    """Return the earlier days' trips that are not back when today's first leaves.

    Their times are moved to today's clock.
    """
    first = min(today, key=busy_minutes)
    shifts = ((each, midnight(each.day) - midnight(first.day)) for each in earlier)
    return [
        replace(each, start=-MINUTES_A_DAY, end=each.end + shift)
        for each, shift in shifts
        if busy_minutes(each)[1] + shift > busy_minutes(first)[0] and not each.hired
    ]


def vehicles_needed(trips: Iterable[Trip]) -> dict[str, int]:
    """Return the fewest vehicles of each type that can run chained trips, on the busiest day."""
    needed: dict[str, int] = {}
    for trip in trips:
        if not trip.hired:
            needed[trip.vehicle] = max(needed.get(trip.vehicle, 0), trip.vehicle_number)
    return needed


def vehicle_days(trips: Iterable[Trip]) -> list[list[Trip]]:
    """Return the chained trips of each vehicle on each day, in order.

    A hired vehicle runs a single trip.
    """
    days: dict[tuple[str, str, int, int], list[Trip]] = {}
    for number, trip in enumerate(sorted(trips, key=busy_minutes)):
        key = str(trip.day), trip.vehicle, trip.vehicle_number, number if trip.hired else -1
        days.setdefault(key, []).append(trip)
    return list(days.values())


def fleet_breaches(trips: Sequence[Trip], scenario: Scenario) -> Iterator[Message]:
    """Yield a breach wherever chained trips exceed the shared trips or the vehicles allowed."""
    busiest = max(Counter(trip.day for trip in trips if trip.shared).values(), default=0)
    if scenario.shared_trips is not None and busiest > scenario.shared_trips:
        yield plural(
            "{count:0} trip is shared in one day, and the limit is {limit:0}.",
            "{count:0} trips are shared in one day, and the limit is {limit:0}.",
            count=busiest,
            limit=scenario.shared_trips,
        )
    for name, needed in vehicles_needed(trips).items():
        available = scenario.vehicle(name).available
        if available is not None and needed > available:
            yield plural(
                "{count:0} vehicle of type “{name:vehicle}” is needed, and the fleet has "
                "{available:0}.",
                "{count:0} vehicles of type “{name:vehicle}” are needed, and the fleet has "
                "{available:0}.",
                count=needed,
                name=name,
                available=available,
            )
