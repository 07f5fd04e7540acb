"""The booking guide: for each service and concelho, the half-days on which to book.

Concelhos that lie on one road to a facility get the same half-days, as many as their patients
need. Its worth is measured by dealing a file's own slots by it, with no eye on the trips.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import accumulate, chain
from statistics import median, median_low

import numpy as np
from scipy.cluster.hierarchy import leaves_list, linkage
from scipy.spatial.distance import squareform

from solver.compiled import Array
from solver.model.problem import Problem
from solver.model.requests import Request
from solver.rules.law import name_key
from solver.what_if.rebooking.agendas import agenda_key
from solver.what_if.rebooking.claims import Claims
from solver.what_if.rebooking.dealing import deal
from solver.what_if.rebooking.moves import MOST_SHIFT_MIN, Move, Terms, moves_between
from solver.what_if.rebooking.placements import SPAN, Placement, placements_of
from solver.what_if.rebooking.rota import rota_agendas
from solver.what_if.rebooking.series import Series, series_of

AFTERNOON_MIN = 13 * 60
ANY_SLOT = Terms(MOST_SHIFT_MIN, swap_only=True, days=6)
HOMES_SAMPLED = 12  # of each concelho, to tell which lie on one road
FEWEST_APPOINTMENTS = 5  # a service with fewer shows no pattern
MOST_SLOTS_EACH = 1.75  # for a far patient: more would spread them, and fewer would not fit all
LEAST_SHARE = 0.2  # of a concelho's fullest half-day: one that would take fewer is not listed
OFF_THE_HOUR_MIN = 360  # a slot this far from its half-day's hour would be no better than any other

HalfDay = tuple[int, bool]
"""A weekday, from 0 for Monday, and whether it is the afternoon."""


@dataclass(frozen=True)
class Line:
    """The half-days on which one facility's service should book a concelho's patients.

    It is for new `courses` of treatment, or else for single appointments. `hours` has the time to
    aim for on each of them.
    """

    facility: str
    service: str
    concelho: str
    half_days: tuple[HalfDay, ...]
    hours: tuple[int, ...]
    courses: bool = False


def derive(problem: Problem) -> tuple[Line, ...]:
    """Return the guide that suits a file's demand.

    Rotas are left out. So are the concelhos near a facility, which take whatever slots are left.
    """
    by_facility = defaultdict(list)
    for each in _guided(problem, ()):
        if each.peers is not None and each.lead.municipality:
            by_facility[each.lead.facility].append(each)
    return tuple(line for key in sorted(by_facility) for line in _lines(problem, by_facility[key]))


def dealt_by(
    problem: Problem, guide: Sequence[Line], held: Collection[str] = ()
) -> tuple[Move, ...]:
    """Return the swaps that give as many as can a slot in one of their half-days.

    They are one exchange for each agenda. Requests that are `held` stay.
    """
    listed = {(e.facility, name_key(e.service), name_key(e.concelho)): e for e in guide}

    def liking(placement: Placement, time: int) -> float:
        lead = placement.series.lead
        line = listed.get((lead.facility, name_key(lead.service), name_key(lead.municipality)))
        hours = dict(zip(line.half_days, line.hours, strict=True)) if line else {}
        aims = filter(None, (hours.get(_half_day(day, time)) for day in placement.days))
        return sum(1 - min(1.0, abs(time - aim) / OFF_THE_HOUR_MIN) for aim in aims)

    claims = Claims(problem, placements_of(problem, _guided(problem, held), ANY_SLOT), ANY_SLOT)
    slots, moves, numbers = deal(claims, liking), [], dict[object, int]()
    for slot in slots[slots != claims.booked].tolist():
        placement = claims.placements[slot // SPAN]
        pairs = zip(placement.series.requests, placement.requests(slot % SPAN), strict=True)
        number = numbers.setdefault(agenda_key(placement.series.lead), len(numbers) + 1)
        moves += [replace(each, exchange=number) for each in moves_between(problem, pairs)]
    return tuple(sorted(moves, key=lambda each: each.exchange))


def _guided(problem: Problem, held: Collection[str]) -> list[Series]:
    """Return every series, with those of rotas and those with no date held still."""
    rotas = {each.id for agenda in rota_agendas(problem.requests) for each in agenda.appointments}
    undated = (each.id for each in problem.requests if not each.day)
    return series_of(problem.requests, ANY_SLOT, {*held, *rotas, *undated})


def _half_day(day: date | None, time: int) -> HalfDay:
    return day.weekday() if day else 0, time >= AFTERNOON_MIN


def _lines(problem: Problem, series: Sequence[Series]) -> Iterator[Line]:
    """Yield one facility's lines. Its services share vehicles, and so follow one plan."""
    order = _far_concelhos(problem, [each.lead for each in series])
    names = {name_key(each.lead.municipality): each.lead.municipality for each in series}
    services = defaultdict(list)
    for each in series:
        services[name_key(each.lead.service)].append(each)
    for courses in (False, True):
        alike = [own for own in services.values() if _has_courses(own) == courses]
        booked = [[request for each in own for request in each.requests] for own in alike]
        allotted = _allotted(order, list(chain(*booked)), courses)
        for requests in booked:
            lead, held = requests[0], sorted({_half_day(each.day, each.time) for each in requests})
            for key, hours in sorted(allotted.items()):
                aims = {e: hours[_part(e, courses)] for e in held if _part(e, courses) in hours}
                says_nothing = len(order) == 1 and len(aims) == len(held)
                if aims and not says_nothing and len(requests) >= FEWEST_APPOINTMENTS:
                    line = tuple(aims), tuple(aims.values()), courses
                    yield Line(lead.facility, lead.service, names[key], *line)


def _has_courses(series: Sequence[Series]) -> bool:
    """Whether most of a service's appointments belong to recurring treatments."""
    return sum(len(each.requests) for each in series) > 2 * sum(
        len(e.requests) == 1 for e in series
    )


def _part(half_day: HalfDay, courses: bool) -> HalfDay:
    """Return what a half-day counts as. A course spans the week, so only its half matters."""
    return (0, half_day[1]) if courses else half_day


def _allotted(
    order: Sequence[str], requests: Sequence[Request], courses: bool
) -> Mapping[str, dict[HalfDay, int]]:
    """Lay the concelhos' patients, in order, along the week's slots.

    Return the half-days that each gets, with the middle time of its slots there.
    """
    slots = sorted((_part(_half_day(each.day, each.time), courses), each.time) for each in requests)
    demand = Counter(name_key(each.municipality) for each in requests)
    order, found, start = [key for key in order if demand[key]], {}, 0
    each_has = min(MOST_SLOTS_EACH, len(slots) / max(1, sum(demand[key] for key in order)))
    for key, total in zip(order, accumulate(demand[key] for key in order), strict=True):
        times, end = defaultdict(list), max(start + 1, round(each_has * total))
        for half_day, time in slots[start:end]:
            times[half_day].append(time)
        least, start = LEAST_SHARE * max(map(len, times.values()), default=0), end
        found[key] = {e: median_low(own) for e, own in times.items() if len(own) >= least}
    return found


def _far_concelhos(problem: Problem, patients: Sequence[Request]) -> list[str]:
    """Return the keys of the concelhos beyond the local ones, those on one road side by side."""
    sampled: dict[str, list[Request]] = defaultdict(list)
    for each in patients:
        own = sampled[name_key(each.municipality)]
        own += [each] * (len(own) < HOMES_SAMPLED)
    facility = problem.facility[patients[0].facility]
    legs = problem.legs_for(each for own in sampled.values() for each in own)
    local_km, rows = problem.scenario.rules.local_km, {}
    for key, own in sorted(sampled.items()):
        km = median(legs.km(each.home, facility.place) for each in own)
        if local_km < km < np.inf and key != name_key(facility.municipality):
            rows[key] = [legs.index[each.home] for each in own]
    if len(rows) < 3:
        return list(rows)
    between, direct = legs.values[..., 0], legs.values[:, legs.index[facility.place], 0]
    detours: Array = np.nan_to_num(between + direct - direct[:, None], nan=1e6, posinf=1e6)
    detours = np.minimum(detours, detours.T)
    apart = [
        [np.quantile(detours[np.ix_(a, b)], 0.4) for b in rows.values()] for a in rows.values()
    ]
    condensed = squareform(np.clip(apart, 0, None), checks=False)
    tree = linkage(condensed, "average", optimal_ordering=True)
    return [list(rows)[at] for at in leaves_list(tree)]
