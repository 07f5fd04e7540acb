"""The law in plain Python: the definition that the compiled search is held to."""

import math
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from solver.model.messages import Message, msg
from solver.model.places import Legs
from solver.model.problem import Problem
from solver.model.requests import Request
from solver.model.scenario import VehicleType
from solver.rules.route import Route, Run
from solver.rules.timetable import Timetable

TOLERANCE = 1e-7


@dataclass(frozen=True)
class Breach:
    """A broken rule.

    `excess` is how far past the limit it is, as a share of the limit.
    """

    message: Message
    excess: float = math.inf


def breaches(route: Route) -> list[Breach]:
    """Return everything that is unlawful about a route, whatever the vehicle."""
    checks = (_company, _seats, _window, _detours, _waiting, _extra_time)
    return [breach for check in checks for breach in check(route)]


def suits(vehicle: VehicleType, route: Route) -> bool:
    """Whether the vehicle can reach, and has the places and equipment for, these patients."""
    if not vehicle.clinical and any(each.needs_ambulance for each in route.patients):
        return False
    for run in route.runs:
        mobilities = [rider.mobility for rider in run.riders]
        chairs, lying = mobilities.count("wheelchair"), mobilities.count("stretcher")
        displaced = chairs * vehicle.wheelchair_seats + lying * vehicle.stretcher_seats
        if (
            sum(rider.seats for rider in run.riders) + displaced > vehicle.seats
            or chairs > vehicle.wheelchairs
            or lying > vehicle.stretchers
        ):
            return False
    return math.isfinite(route.km(vehicle))


def suitable(route: Route) -> list[VehicleType]:
    """Return the vehicle types that could run this route, even those with none available."""
    return [vehicle for vehicle in route.problem.scenario.vehicles if suits(vehicle, route)]


def window(problem: Problem, patient: Request, legs: Legs) -> int:
    """Return how many minutes apart this patient allows a trip's appointments to be."""
    rules, facility = problem.scenario.rules, problem.facility[patient.facility]
    km = legs.km(patient.home, facility.place)
    home = name_key(patient.municipality)
    if km <= rules.local_km or (home and home == name_key(facility.municipality)):
        return rules.local_window_min
    return rules.regional_window_min if km <= rules.long_km else rules.long_window_min


def facility_key(problem: Problem, patient: Request) -> tuple[str, str]:
    """Return what patients must have in common to share: the facility, or else its concelho.

    The concelho is enough only where the rules let a trip mix facilities.
    """
    concelho = name_key(problem.facility[patient.facility].municipality)
    if concelho and problem.scenario.rules.mix_facilities:
        return concelho, ""
    return "", patient.facility


@lru_cache(maxsize=1024)
def name_key(name: str) -> str:
    """Return a name without case, accents, spaces or punctuation, for comparing."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name.casefold())))


def _is_over(amount: float, limit: float) -> bool:
    return amount > limit + TOLERANCE


def _over(amount: float, limit: float, message: Message) -> Breach:
    """Return the breach of an amount that is over its limit."""
    over = amount - limit
    return Breach(message.with_values(amount=amount, limit=limit, over=over), over / max(limit, 1))


def _company(route: Route) -> Iterator[Breach]:
    """Yield the breaches that come of who rides together: days, facilities and lone patients."""
    patients, aboard = route.patients, set()
    if len({each.day for each in patients}) > 1:
        yield Breach(msg("The appointments are on different days."))
    if len(route.facilities) > 1 and len({facility_key(route.problem, e) for e in patients}) > 1:
        yield Breach(msg("The patients go to facilities that one trip may not combine."))
    for each in patients:
        if each.body in aboard:
            yield Breach(msg("{patient} is in this trip twice.", patient=each.label))
        aboard.add(each.body)
        if each.rides_alone and len(patients) > 1:
            yield Breach(msg("{patient} must travel alone.", patient=each.label))


def _seats(route: Route) -> Iterator[Breach]:
    people = max(sum(rider.people for rider in run.riders) for run in route.runs)
    if _is_over(people, limit := route.problem.scenario.rules.seats):
        text = msg("{amount} people are on board, {over} more than the limit of {limit}.")
        yield _over(people, limit, text)


def _window(route: Route) -> Iterator[Breach]:
    times = [each.time for each in route.patients]
    if not (apart := max(times) - min(times)):
        return
    if _is_over(apart, widest := max(window(route.problem, e, route.legs) for e in route.patients)):
        text = msg(
            "The appointments are {amount} min apart, {over} more than the limit of {limit}."
        )
        yield _over(apart, widest, text)


def _detours(route: Route) -> Iterator[Breach]:
    rules = route.problem.scenario.rules
    measure = Run.detour if rules.detour_reading == "per_patient" else Run.worst_stop_detour
    for each in route.patients:
        both = [measure(run, stop) for run, stop in route.rides_of(each)]
        km, minutes = map(max, zip(*both, strict=True))
        if _is_over(km, rules.detour_km):
            text = msg(
                "{patient} has a detour of {amount:1} km, {over:2} more than the limit of {limit}.",
                patient=each.label,
            )
            yield _over(km, rules.detour_km, text)
        if _is_over(minutes, rules.detour_min):
            text = msg(
                "{patient} has a detour of {amount:1} min, {over:1} more than the limit of "
                "{limit}.",
                patient=each.label,
            )
            yield _over(minutes, rules.detour_min, text)


def _waiting(route: Route) -> Iterator[Breach]:
    rules = route.problem.scenario.rules
    most_before, most_after = rules.max_wait_before_min, rules.max_wait_after_min
    if most_before is None and most_after is None:
        return
    timetable = Timetable(route)
    for each in route.patients:
        before, after = timetable.times(each).waits(each)
        if most_before is not None and _is_over(before, most_before):
            text = msg(
                "{patient} waits {amount:0} min before care, {over:0} more than the limit of "
                "{limit}.",
                patient=each.label,
            )
            yield _over(before, most_before, text)
        if most_after is not None and _is_over(after, most_after):
            text = msg(
                "{patient} waits {amount:0} min after care, {over:0} more than the limit of "
                "{limit}.",
                patient=each.label,
            )
            yield _over(after, most_after, text)


def _extra_time(route: Route) -> Iterator[Breach]:
    if (limit := route.problem.scenario.rules.max_extra_min) is None:
        return
    timetable = Timetable(route)
    for each in route.patients:
        if _is_over(extra := timetable.extra_minutes(each), limit):
            text = msg(
                "{patient} has {amount:0} min of extra time, {over:0} more than the limit of "
                "{limit}.",
                patient=each.label,
            )
            yield _over(extra, limit, text)
