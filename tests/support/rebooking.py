"""Rebooking's limits and optimum, worked out with no help from its own code."""

import math
import random
from collections import Counter
from dataclasses import replace
from datetime import date
from functools import cache
from itertools import permutations, product

from solver.rules.law import breaches, suitable
from solver.rules.prices import price
from solver.rules.route import Route
from solver.sharing.ordering import TIED_KM
from tests.support.brute_force import partitions
from tests.support.problems import mixed_at_random, with_rules

MONDAY, WEDNESDAY = date(2027, 1, 4), date(2027, 1, 6)


def bookings_at_random(seed, count, *, recurring=0):
    """One facility's quarter hours. The first `recurring` patients come on a second day too."""
    problem, chance = mixed_at_random(seed, count), random.Random(seed)
    first_day = [
        replace(
            each,
            facility="O",
            time=540 + 15 * chance.randrange(9),
            duration_min=chance.choice((60, 60, 60, 60, 60, 120)),
            journey="round" if each.journey == "return" else each.journey,
            mobility="seated" if each.mobility == "stretcher" else each.mobility,
            fixed=chance.random() < 0.1,
            service=chance.choice(("",) * 9 + ("Raio X",)),
            patient=each.id,
            day=MONDAY,
        )
        for each in problem.requests
    ]
    again = [replace(each, id=f"{each.id}+", day=WEDNESDAY) for each in first_day[:recurring]]
    scenario = with_rules(
        problem.scenario, detour_km=10, regional_window_min=chance.choice((60, 120))
    )
    return replace(problem, requests=(*first_day, *again), scenario=scenario)


def faults(problem, terms, times):
    """What is not allowed about these times, by request."""
    requests, found = problem.requests, []
    moved = [each for each in requests if times[each.id] != each.time]
    for each in moved:
        time, agenda = (
            times[each.id],
            [e for e in requests if (e.day, e.facility) == (each.day, each.facility)],
        )
        found += ["fixed"] * (each.fixed or each.id in terms.fixed)
        found += ["too far"] * (abs(time - each.time) > terms.shift)
        found += ["early"] * (time < min(e.time for e in agenda))
        found += ["late"] * (time > max(e.time for e in agenda))
        found += ["overruns"] * (time + each.duration_min > max(e.ready for e in agenda))
    calls = {(each.label, each.time) for each in moved}
    found += ["too many"] * (terms.moves is not None and len(calls) > terms.moves)
    series = {(each.label, each.time, times[each.id]) for each in requests}
    found += ["two times"] * (len(series) > len({(each.label, each.time) for each in requests}))

    def slots(time_of):
        return Counter(
            (e.facility, e.day, e.service or e.duration_min, time_of(e)) for e in requests
        )

    keeps_slots = slots(lambda each: each.time) == slots(lambda each: times[each.id])
    return found + ["agenda changed"] * (terms.swap_only and not keeps_slots)


def best_rebooking(problem, terms):
    """The least euros, over every allowed quarter hour of every patient and every grouping."""
    legs, limit = problem.legs_for(problem.requests), problem.scenario.shared_trips

    @cache
    def cheapest(group):
        routes = [Route(problem, order, legs) for order in permutations(group)]
        lawful = [each for each in routes if not breaches(each)]
        options = [(each, vehicle) for each in lawful for vehicle in suitable(each)]
        return min(
            (
                price(route, vehicle)
                for route, vehicle in options
                if all(route.km(vehicle) <= other.km(vehicle) + TIED_KM for other in lawful)
            ),
            default=math.inf,
        )

    def of_day(requests):
        return min(
            sum(map(cheapest, groups))
            for groups in partitions(frozenset(requests))
            if limit is None or sum(len(each) > 1 for each in groups) <= limit
        )

    labels, best = sorted({each.label for each in problem.requests}), math.inf
    booked = {each.label: each.time for each in problem.requests}
    hours = range(min(booked.values()), max(booked.values()) + 1, 15)
    pool = set(booked.values()) if terms.swap_only else hours
    near = ([time for time in pool if abs(time - booked[e]) <= terms.shift] for e in labels)
    for chosen in product(*near):
        times = {each.id: chosen[labels.index(each.label)] for each in problem.requests}
        if not faults(problem, terms, times):
            moved = [replace(each, time=times[each.id]) for each in problem.requests]
            best = min(
                best, sum(of_day(e for e in moved if e.day == day) for day in (MONDAY, WEDNESDAY))
            )
    return best
