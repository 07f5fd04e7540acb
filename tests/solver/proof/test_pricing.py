"""Pricing at random duals and cuts, against every trip that the plain rules allow."""

import math
from functools import cache
from itertools import product

import numpy as np
import pytest

from solver import Stop
from solver.proof import pricing_rounds
from solver.proof.duals import duals_of
from solver.proof.pricing_problem import price_trips
from solver.proof.pricing_rounds import Pricer, excess_of
from solver.proof.relaxation import build_closure
from solver.proof.workspace import new_labelling
from solver.search.cuts import UNCAPPED, Cuts
from solver.search.pool import new_pool
from solver.search.routes import routes_from
from solver.stop import Clock
from tests.support.brute_force import lawful_options
from tests.support.problems import KINDS, encoded, operators_of, seeds

SIZE, EXACT = 6, 1e-4
UNTIMED = Clock(Stop(generations=1))
CASES = [(kind, seed) for kind in KINDS for seed in seeds(20 if kind == "crowded" else 4)]


class Priced:
    """One problem under one set of duals. `trips` holds each lawful trip's reduced gain."""

    def __init__(self, encoding, options, chance):
        self.encoding, self.inst, count = encoding, encoding.instance, len(encoding.requests)
        members = chance.random((3, count)) < 0.5
        cuts = Cuts(members, np.array([UNCAPPED, UNCAPPED, 1]), np.ones(3))
        fallback = self.inst.patients["fallback"]
        by_row = np.append(
            fallback * chance.uniform(0, chance.uniform(0.3, 1.1), count),
            chance.uniform(0, 0.15 * fallback.mean(), 4) * (chance.random(4) < 0.6),
        )
        self.duals, self.closure = (
            duals_of(self.inst, cuts, by_row),
            build_closure(self.inst, UNTIMED),
        )
        self.trips = []
        for price, route, _ in (each for found in options.values() for each in found):
            stops = [encoding.requests.index(each) for each in route.patients]
            gain = fallback[stops].sum() - price
            counted = np.clip(members[:, stops].sum(axis=1) - 1, 0, cuts.cap)
            charge = by_row[stops].sum() + by_row[count] * (len(stops) > 1) + counted @ by_row[-3:]
            if gain > EXACT and price < math.inf:
                self.trips.append((stops, gain - charge))

    def best_by_set(self, least):
        best = {}
        for stops, value in self.trips:
            if value > max(least, best.get(frozenset(stops), -math.inf)):
                best[frozenset(stops)] = value
        return best

    def best_packing(self):
        best = self.best_by_set(0.0)

        @cache
        def packed(left):
            return max((v + packed(left - s) for s, v in best.items() if s <= left), default=0.0)

        return packed(frozenset(range(len(self.inst.patients))))


@cache
def priced(kind, seed):
    problem, chance = KINDS[kind](seed, SIZE), np.random.default_rng(seed)
    encoding, options = encoded(problem), lawful_options(problem)
    return [Priced(encoding, options, chance) for _ in range(4)]


def check_bounds(case):
    for room, coarseness in product((2, 256), (1, 8)):
        work = new_labelling(case.inst, case.encoding.width, 3, room)
        work.state["coarseness"] = coarseness
        bounds, found = (
            np.zeros((SIZE, case.encoding.width + 1)),
            new_pool(500, case.encoding.width),
        )
        firsts = np.arange(len(case.inst.patients))
        complete = price_trips(case.inst, case.closure, case.duals, work, firsts, bounds, found)
        for stops, value in case.trips:
            # A trip may be met under another first patient, in an order as short.
            assert value <= bounds[stops, len(stops)].max() + EXACT
        assert case.best_packing() <= excess_of(bounds) + EXACT
        if room > 2:
            best = max(case.best_by_set(0.0).values(), default=0)
            assert complete
            assert bounds.max() == pytest.approx(best, abs=EXACT)


def check_list(case):
    pricer, least = Pricer(operators_of(case.encoding), 1), -3.0
    listed = pricer.list_all(case.closure, case.duals, least, 3000, UNTIMED)
    sets = set(map(frozenset, listed.as_lists()))
    assert set(case.best_by_set(least + EXACT)) <= sets


def check_heuristic(case):
    starts = routes_from([[each] for each in range(len(case.inst.patients))], case.encoding.width)
    found = Pricer(operators_of(case.encoding), 1).heuristically(case.duals, starts, UNTIMED).found
    best = case.best_by_set(0.0)
    for stops, value in zip(found.contents().as_lists(), found.merit, strict=False):
        assert 0 < value <= best[frozenset(stops)] + EXACT


@pytest.mark.parametrize(("kind", "seed"), CASES)
def test_pricing_misses_no_lawful_trip_and_invents_none(kind, seed, monkeypatch):
    for case in priced(kind, seed):
        check_bounds(case)
        check_list(case)
        check_heuristic(case)
    for listed, room, passes in ((200, 256, 5), (1, 2, 1), (1, 2, 2)):
        monkeypatch.setattr(pricing_rounds, "LISTED_PER_PATIENT", listed)
        monkeypatch.setattr(pricing_rounds, "LEAST_ROOM", room)
        monkeypatch.setattr(pricing_rounds, "MOST_PASSES", passes)
        for case in priced(kind, seed):
            pricer = Pricer(operators_of(case.encoding), 1)
            excess = pricer.exactly(case.closure, case.duals, UNTIMED).excess
            assert case.best_packing() - EXACT <= excess < math.inf


def test_the_random_duals_leave_large_and_one_way_trips_to_be_found():
    sizes, one_way_firsts = [], 0
    for case in (each for seed in range(12) for each in priced("crowded", seed)):
        paying = [stops for stops, value in case.trips if value > 0]
        sizes += map(len, paying)
        one_way_firsts += sum(case.encoding.requests[s[0]].journey != "round" for s in paying)
    assert max(sizes) >= 5
    assert one_way_firsts >= 50


def test_a_list_that_is_too_long_is_refused():
    case = max(priced("banded", 0), key=lambda each: len(each.best_by_set(0.0)))
    pricer, count = Pricer(operators_of(case.encoding), 1), len(case.best_by_set(0.0))
    assert count > 3
    assert pricer.list_all(case.closure, case.duals, 0.0, count - 1, UNTIMED) is None


def test_large_trips_share_the_places_that_there_are():
    bounds = np.zeros((6, 4))
    bounds[:, 3] = 9.0
    assert 18 <= excess_of(bounds) < 22
