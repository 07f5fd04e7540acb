"""The rule that a patient is never in two places, on one day or across midnight.

A body is one person, whose journeys must follow each other.
"""

import math
from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from solver.model.messages import Message, msg
from solver.model.plan import Times, Trip
from solver.model.problem import Problem
from solver.model.requests import MINUTES_A_DAY, Request, Unplanned
from solver.rules.law import TOLERANCE
from solver.rules.route import Route
from solver.rules.timetable import Timetable

# Between journeys further apart than this, there is always time to go home and come back.
FAR_APART_MIN = 16 * 60


class Gap(NamedTuple):
    """The moment a patient is free of one journey, and the moment they are needed for the next.

    Both are in minutes on one clock that runs across days.
    """

    free: float
    needed: float

    @property
    def is_a_clash(self) -> bool:
        return self.free > self.needed + TOLERANCE


class Leeway(NamedTuple):
    """The earliest pick-up and the latest alighting that leave room for a body's other journeys."""

    not_before: float = -math.inf
    home_by: float = math.inf


def midnight(day: date | None) -> int:
    """Return the minute at which a day starts, on one clock that runs across days."""
    return day.toordinal() * MINUTES_A_DAY if day else 0


def successive(requests: Iterable[Request]) -> Iterator[tuple[Request, Request]]:
    """Yield each of a person's requests paired with their next."""
    return (pair for own in _by_body(requests) for pair in pairwise(own))


def close_pairs(requests: Iterable[Request]) -> Iterator[tuple[Request, Request]]:
    """Yield the pairs of a person's successive requests that are near enough in time to clash."""
    return (pair for pair in successive(requests) if _are_close(*pair))


def _are_close(one: Request, other: Request) -> bool:
    return midnight(other.day) + other.time - midnight(one.day) - one.ready < FAR_APART_MIN


def _by_body(requests: Iterable[Request]) -> Iterator[list[Request]]:
    """Yield the requests of each person who has several, in order of time."""
    bodies: dict[str, list[Request]] = defaultdict(list)
    for each in requests:
        bodies[each.body].append(each)
    for own in bodies.values():
        if len(own) > 1:
            yield sorted(own, key=lambda e: (midnight(e.day) + e.time, not e.goes_out))


def gap(problem: Problem, one: Request, other: Request, times: Mapping[str, Times]) -> Gap:
    """Return the gap between two successive requests of one person.

    A request that is not in `times` is taken to travel alone.
    """
    home = (times.get(one.id) or _alone(problem, one)).home
    pick_up = (times.get(other.id) or _alone(problem, other)).pick_up
    if home is None:  # a return says for itself when the care ended
        free = float(one.ready if other.goes_out else one.time)
    else:
        free = home + problem.scenario.boarding.minutes(one.mobility)
    return Gap(
        midnight(one.day) + free, midnight(other.day) + (other.time if pick_up is None else pick_up)
    )


def _alone(problem: Problem, patient: Request) -> Times:
    """Return a patient's times if they travelled alone."""
    ends = problem.facility[patient.facility].place, patient.home
    legs = problem.distances.between(ends).slowed(problem.scenario.traffic_margin or 0.0)
    return Timetable(Route(problem, [patient], legs)).times(patient)


def times_of(trips: Iterable[Trip]) -> dict[str, Times]:
    return {ride.request: ride.times for trip in trips for ride in trip.rides}


def clashes(problem: Problem, trips: Iterable[Trip]) -> Iterator[Message]:
    """Yield a breach wherever these trips would have a patient in two places."""
    times = times_of(trips)
    for one, other in successive(map(problem.request.__getitem__, times)):
        if (found := gap(problem, one, other, times)).is_a_clash:
            yield msg(
                "{patient} would be in two places: one journey ends {minutes:0} min after the "
                "next begins.",
                patient=other.label,
                minutes=math.ceil(found.free - found.needed),
            )


def without_impossible(problem: Problem, keep: Container[str] = ()) -> Problem:
    """Return the problem without the requests that clash even if their patient travels alone.

    They are listed as unplanned instead. Ids in `keep` always stay.
    """
    impossible = {}
    for own in _by_body(problem.requests):
        if all(each.id in keep for each in own):
            continue
        last = own[0]
        for each in own[1:]:
            found = gap(problem, last, each, {}) if _are_close(last, each) else Gap(0, 0)
            has_roads = math.isfinite(found.free - found.needed)
            if has_roads and found.is_a_clash and each.id not in keep:
                why = msg(
                    "The patient's journey before this one ends {minutes:0} min too late for it. "
                    "Move one of the appointments.",
                    minutes=math.ceil(found.free - found.needed),
                )
                impossible[each.id] = Unplanned(each.label, why)
            elif has_roads or _has_roads(problem, each):
                last = each
    if not impossible:
        return problem
    requests = tuple(each for each in problem.requests if each.id not in impossible)
    return replace(problem, requests=requests, unplanned=(*problem.unplanned, *impossible.values()))


def _has_roads(problem: Problem, patient: Request) -> bool:
    times = _alone(problem, patient)
    return math.isfinite((times.pick_up or 0) - (times.home or 0))


def leeways(
    problem: Problem,
    pairs: Iterable[tuple[Request, Request]],
    planned: Mapping[str, Times],
    fixed: Mapping[str, Times],
) -> dict[str, Leeway]:
    """Divide the time between each two journeys, so that trips which keep to it cannot clash.

    As many as can keep their `planned` times do. Those that are `fixed` always do.
    """
    found: dict[str, Leeway] = defaultdict(Leeway)
    for one, other in pairs:
        now = gap(problem, one, other, planned)
        handover = (now.free + now.needed) / 2
        if now.is_a_clash:
            least = gap(problem, one, other, fixed)
            kept = (each for each in now if least.free <= each <= least.needed)
            handover = next(kept, (least.free + least.needed) / 2)
        if math.isfinite(handover):
            found[one.id] = found[one.id]._replace(home_by=handover - midnight(one.day))
            found[other.id] = found[other.id]._replace(not_before=handover - midnight(other.day))
    return dict(found)
