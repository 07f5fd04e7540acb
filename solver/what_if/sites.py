"""The ranking of places where a service could open, by the transport that each would save."""

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

from solver.model.places import Facility
from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.planning import MOST_CORES_A_PIECE, usable_cores
from solver.rules.audit import Group
from solver.rules.prices import to_cents
from solver.stop import Clock
from solver.what_if.rebooking.chains import HOT, UNTIMED_STEPS_PER_SERIES
from solver.what_if.rebooking.moves import Move, Terms, is_of
from solver.what_if.rebooking.search import retimer_for

MOST_SITES = 12
STEPS_PER_SERIES = 400


@dataclass(frozen=True)
class Site:
    """A place for a new clinic, what it saves over the days planned, and how many would go."""

    facility: Facility
    cents: int
    patients: int


def ranked(
    problem: Problem,
    before: Plan,
    terms: Terms,
    places: Sequence[Facility],
    clock: Clock,
    seed: int = 0,
    locked: Sequence[Group] = (),
    on_site: Callable[[], None] = lambda: None,
) -> list[Site]:
    """Return the most promising places, the best first, each by a short search of its own.

    They are those that would shorten the patients' own journeys most.
    """
    nearer = {each: _km_nearer(problem, terms.service, each) for each in places}
    tried = sorted(filter(nearer.get, places), key=lambda each: -nearer[each])[:MOST_SITES]
    cores = min(MOST_CORES_A_PIECE, usable_cores())

    def search(at: int) -> Site:
        on_site()
        place, own = tried[at], clock.portion_of_the_rest(min(1, cores / (len(tried) - at)))
        opened = problem.with_requests(problem.requests, place)
        if not (retimer := retimer_for(opened, replace(terms, site=place), before, locked, seed)):
            return Site(place, 0, 0)
        groups = (each.requests for each in before.trips)
        known = retimer.checked(retimer.booking(retimer.booked, groups))
        steps = len(retimer.movable) * (STEPS_PER_SERIES if own.timed else UNTIMED_STEPS_PER_SERIES)
        best = retimer.anneal(
            retimer.at_the_nearest(known), len(retimer.series), HOT, steps, own, retimer.movable
        )
        patients = {retimer.series[each].lead.body for each in retimer.moved(best)}
        cents = to_cents(retimer.gain(best) - retimer.gain(known))
        return Site(place, cents if patients else 0, len(patients))

    with ThreadPoolExecutor(cores, thread_name_prefix="sites") as pool:
        return sorted(pool.map(search, range(len(tried))), key=lambda each: -each.cents)


def _km_nearer(problem: Problem, service: str, place: Facility) -> float:
    """Return the km by which a place is nearer than their clinic, added up over who it suits."""
    own = [each for each in problem.requests if is_of(service, each)]
    ends = [(each.home, problem.facility[each.facility].place) for each in own]
    km = {}
    for home, clinic in set(ends):
        legs = problem.distances.between((home, clinic))
        there = problem.distances.between((home, place.place))
        km[home, clinic] = max(0.0, legs.km(home, clinic) - there.km(home, place.place))
    return sum(map(km.__getitem__, ends))


def journeys_saved(problem: Problem, moves: Iterable[Move]) -> tuple[float, float]:
    """Return the km and the hours by which changes of clinic shorten patients' direct journeys."""
    km = minutes = 0.0
    for move in moves:
        own = list(filter(None, map(problem.request.get, move.requests)))
        if not (own and move.facility):
            continue
        home, ways = own[0].home, (sum(e.goes_out for e in own), sum(e.comes_back for e in own))
        for sign, clinic in ((1, problem.facility[own[0].facility]), (-1, move.facility)):
            legs = problem.distances.between((home, clinic.place))
            legs = legs.slowed(problem.scenario.traffic_margin or 0.0)
            for count, ends in zip(ways, ((home, clinic.place), (clinic.place, home)), strict=True):
                km += sign * count * legs.km(*ends)
                minutes += sign * count * legs.minutes(*ends)
    return km, minutes / 60
