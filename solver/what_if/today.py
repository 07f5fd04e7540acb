"""The cost of the same requests today: in the unit's own groups, or grouped as they come in."""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from statistics import fmean
from typing import NamedTuple

import numpy as np

from solver.compiled.warm_up import warm_up
from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.model.requests import MINUTES_A_DAY, likeness
from solver.model.scenario import MAX_SEATS, Rules
from solver.planning import tiny_problem
from solver.rules.audit import Group, audit
from solver.rules.bodies import close_pairs, leeways, without_impossible
from solver.rules.law import breaches, suitable
from solver.rules.prices import apportion, price, to_cents
from solver.rules.route import Route
from solver.rules.timetable import Timetable
from solver.sharing.encoding import Encoding
from solver.sharing.final_order import shorten_rides
from solver.sharing.operators import SharingOperators
from solver.sharing.pieces import Piece, split
from solver.sharing.reordering import in_shortest_order

# A total's noise falls with patients and with orders alike, so a large file needs few orders.
BOOKINGS_SAMPLED, FEWEST_ORDERS, MOST_ORDERS = 2400, 2, 30
EXTRA_MINUTES = (15, 30, 60, 120, 180)
_NO_LIMITS = Rules(MAX_SEATS, 1000, 1000, local_km=1000, local_window_min=MINUTES_A_DAY)


@dataclass(frozen=True)
class Today:
    """The totals of today's way of grouping, with each request's share of cost and its extra time.

    If it is `estimated`, the figures are means over several orders of approval.
    """

    estimated: bool
    cents_of: dict[str, int]
    extra_min_of: dict[str, float]
    worst_extra_min: float
    trips: float
    km: float
    by_extra_time: tuple[float, ...]  # patients up to each of EXTRA_MINUTES, and beyond
    unlawful_trips: int = 0

    @property
    def cents(self) -> int:
        return sum(self.cents_of.values())


class _Outing(NamedTuple):
    """The figures of one trip that the totals need."""

    cents: int
    km: float
    extra_min: Mapping[str, float]


def as_grouped(problem: Problem, groups: Iterable[Sequence[str]], *, ordered: bool) -> Plan:
    """Return the plan of the unit's own groups.

    Unless they are `ordered`, groups get their shortest order, not that of their rows in the file.
    """
    problem = without_impossible(problem)
    possible = (tuple(filter(problem.request.get, group)) for group in groups)
    keys = (group if ordered else _in_order(problem, group) for group in possible)
    return audit(problem, (Group(tuple(each)) for each in keys))


def _in_order(problem: Problem, group: Sequence[str]) -> Sequence[str]:
    """Return a group's ids in the shortest lawful order or, failing that, the shortest of all."""
    patients = [problem.request[key] for key in group]
    if len(patients) < 2:
        return group
    legs = problem.legs_for(patients)
    lenient = replace(problem, requests=(), scenario=replace(problem.scenario, rules=_NO_LIMITS))
    for held_to in (problem, lenient):
        route = Route(held_to, patients, legs)
        options = [(in_shortest_order(route, each), each) for each in suitable(route)]
        best, _ = min(options, key=lambda option: price(*option), default=(route, None))
        if not breaches(best):
            break
    return [each.id for each in best.patients]


def as_planned(plan: Plan) -> Today:
    """Return the totals of a plan that is known, such as the unit's own."""
    outings = [
        _Outing(trip.cents, trip.km, {ride.request: ride.extra_min for ride in trip.rides})
        for trip in plan.trips
    ]
    unlawful = sum(bool(trip.breaches) for trip in plan.trips)
    return replace(_mean([outings], plan), estimated=False, unlawful_trips=unlawful)


def first_come(problem: Problem, plan: Plan) -> Today:
    """Estimate today's totals, if each request joins the trip where it adds least on approval.

    That is article 4(8)(e). The order of approval is not known, so this is the mean over seeded
    random ones.
    """
    wanted = math.ceil(BOOKINGS_SAMPLED / max(1, len(problem.requests)))
    samples: list[list[_Outing]] = [[] for _ in range(max(FEWEST_ORDERS, min(MOST_ORDERS, wanted)))]
    by_price_alone = replace(problem, scenario=replace(problem.scenario, hour_value=0.0))
    problem, rng = without_impossible(by_price_alone), np.random.default_rng(0)
    leeway = leeways(problem, close_pairs(problem.requests), {}, {})
    for piece in split(problem):
        orders = _bookings(problem, replace(piece, leeway=leeway), rng)
        for sample, outings in zip(samples, orders, strict=False):
            sample.extend(outings)
    return _mean(samples, plan)


def compile_first_come(on_compile: Callable[[], None]) -> None:
    """Compile what `first_come` runs now, ahead of its first use."""

    def exercise() -> None:
        problem = tiny_problem()
        next(_bookings(problem, split(problem)[0], np.random.default_rng(0)))

    warm_up("first come", exercise, on_compile)


def _bookings(problem: Problem, piece: Piece, rng: np.random.Generator) -> Iterator[list[_Outing]]:
    """Yield one piece's trips for one random order of approval after another, without end."""
    encoding = Encoding(problem, piece)
    tables = [problem.legs_for(block) for block in piece.blocks]
    legs = {e.id: table for block, table in zip(piece.blocks, tables, strict=True) for e in block}

    known: dict[object, tuple[int, float, list[float]]] = problem.worked_out["outings"]

    def priced(group: Group) -> _Outing:
        patients = [problem.request[key] for key in group.requests]
        if (key := (group.vehicle, *map(likeness, patients))) not in known:
            route = Route(problem, patients, legs[patients[0].id])
            vehicle, timetable = problem.scenario.vehicle(group.vehicle or ""), Timetable(route)
            extra = [timetable.extra_minutes(each) for each in patients]
            known[key] = to_cents(price(route, vehicle)), route.km(vehicle), extra
        cents, km, extra = known[key]
        return _Outing(cents, km, dict(zip(group.requests, extra, strict=True)))

    routes, operators = encoding.routes([]), None
    if encoding.requests and encoding.vehicles:
        operators = SharingOperators(encoding.instance, encoding.width, encoding.reserved())
    while True:
        if operators:
            _, routes = operators.decode(rng.permutation(len(encoding.requests))[None], True)
            shorten_rides(encoding.instance, routes, np.zeros(encoding.width, np.int32))
        yield [priced(group) for group in encoding.roster.groups(routes) if group.vehicle]


def _mean(samples: Sequence[Sequence[_Outing]], plan: Plan) -> Today:
    """Return the mean totals of several samples of trips.

    A trip's price is split among its patients in proportion to their prices alone.
    """
    weight = {ride.request: ride.alone_cents or 1 for trip in plan.trips for ride in trip.rides}
    euros: dict[str, float] = defaultdict(float)
    extra: dict[str, float] = defaultdict(float)
    counts = [0] * (len(EXTRA_MINUTES) + 1)
    for outing in (each for sample in samples for each in sample):
        whole = sum(weight[key] for key in outing.extra_min)
        for key, minutes in outing.extra_min.items():
            euros[key] += outing.cents / 100 * weight[key] / whole / len(samples)
            extra[key] += minutes / len(samples)
            counts[bisect_left(EXTRA_MINUTES, minutes - 1e-6)] += 1
    return Today(
        estimated=True,
        cents_of=dict(zip(euros, apportion(list(euros.values())), strict=True)),
        extra_min_of=dict(extra),
        worst_extra_min=fmean(
            max((max(each.extra_min.values()) for each in sample), default=0.0)
            for sample in samples
        ),
        trips=fmean(map(len, samples)),
        km=fmean(sum(each.km for each in sample) for sample in samples),
        by_extra_time=tuple(each / len(samples) for each in counts),
    )
