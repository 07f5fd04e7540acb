"""The series of appointments that move together, and the times that each may take."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from solver.model.requests import Request
from solver.rules.bodies import close_pairs
from solver.rules.law import name_key
from solver.what_if.rebooking.moves import Terms

COARSE_STEP_MIN, FINE_STEP_MIN = 15, 5
Slot = tuple[str, date | None, str | int]
"""A facility, a day, and a service or else a duration."""


@dataclass(frozen=True)
class Series:
    """A patient's appointments at one facility and time, on however many days.

    It may move to any multiple of `step` from `earliest` to `latest`, or swap with a series of
    the same `slots`.
    """

    requests: tuple[Request, ...]
    earliest: int
    latest: int
    step: int

    @property
    def booked(self) -> int:
        return self.requests[0].time

    @property
    def is_movable(self) -> bool:
        return self.earliest < self.latest

    @property
    def slots(self) -> frozenset[Slot]:
        """The facility, day and service of each appointment, which series must share to swap."""
        return frozenset(
            (each.facility, each.day, name_key(each.service) or each.duration_min)
            for each in self.requests
        )


class _Hours(NamedTuple):
    """The hours that a facility's appointments keep to on one day, and the step between them."""

    first_start: int
    last_start: int
    last_end: int
    step: int


def series_of(
    requests: Sequence[Request], terms: Terms, held: Collection[str] = ()
) -> list[Series]:
    """Group the requests into series, so that every request is in exactly one.

    A series stays where it is if any of its requests must, as those `held` do.
    """
    hours, staying = _booked_hours(requests, terms), {*held, *terms.fixed, *bound(requests)}
    grouped: dict[tuple[object, ...], list[Request]] = defaultdict(list)
    seen: Counter[tuple[object, ...]] = Counter()
    for each in requests:
        key = each.body, each.facility, each.time, each.goes_out
        seen[*key, each.day] += 1
        grouped[*key, seen[*key, each.day]].append(each)
    found = []
    for own in grouped.values():
        time = own[0].time
        if any(each.fixed or each.id in staying for each in own):
            found.append(Series(tuple(own), time, time, COARSE_STEP_MIN))
            continue
        days = [(hours[each.facility, each.day], each) for each in own]
        earliest = max(time - terms.shift, *(day.first_start for day, _ in days))
        ends = (min(day.last_start, day.last_end - each.duration_min) for day, each in days)
        step = min(day.step for day, _ in days)
        found.append(Series(tuple(own), earliest, min(time + terms.shift, *ends), step))
    return found


def bound(requests: Sequence[Request]) -> set[str]:
    """Return the ids of the requests that cannot move, whatever the terms.

    They are journeys home, and appointments that hang on another of the same patient's.
    """
    tied = {each.id for pair in close_pairs(requests) for each in pair}
    return tied | {each.id for each in requests if each.later_times or not each.goes_out}


def _booked_hours(
    requests: Sequence[Request], terms: Terms
) -> dict[tuple[str, date | None], _Hours]:
    """Return the hours that the file shows for each facility and day.

    An agenda that keeps to quarter hours goes on doing so.
    """
    agendas: dict[tuple[str, date | None], list[Request]] = defaultdict(list)
    for each in requests:
        if each.goes_out:
            agendas[each.facility, each.day].append(each)
    hours = {}
    for key, booked in agendas.items():
        starts = [time for each in booked for time in (each.time, *each.later_times)]
        is_coarse = math.gcd(terms.shift, *starts) % COARSE_STEP_MIN == 0
        step = COARSE_STEP_MIN if is_coarse else FINE_STEP_MIN
        hours[key] = _Hours(min(starts), max(starts), max(each.ready for each in booked), step)
    return hours
