"""The search against brute force: swaps across days, changes of clinic, a new site, a peak."""

from dataclasses import replace
from functools import cache

import pytest

from solver import Stop
from solver.what_if.rebooking.moves import Break, Terms
from solver.what_if.rebooking.search import rebook
from tests.support import units
from tests.support.problems import seeds
from tests.support.rebooking import best_rebooking, faults, rebooked
from tests.support.units import DIALYSIS, PHYSIO, SITE

ANY_SWAP = Terms(720, swap_only=True, days=6)
KINDS = {
    "single swaps": (units.singles, ANY_SWAP),
    "single swaps within a day": (units.singles, replace(ANY_SWAP, days=1)),
    "rota": (units.rota, replace(ANY_SWAP, service=DIALYSIS)),
    "rota of two people": (units.rota, replace(ANY_SWAP, moves=2)),
    "clinics with no growth": (units.two_clinics, Terms(service=PHYSIO, growth=0)),
    "clinics that may double": (units.two_clinics, Terms(service=PHYSIO, growth=100)),
    "site": (units.two_clinics, Terms(service=PHYSIO, site=SITE)),
    "site of one place": (units.two_clinics, Terms(service=PHYSIO, site=SITE, places=1)),
    "peak": (units.one_machine, Terms(30)),
    "peak and break": (units.one_machine, Terms(30, breaks=(Break(570, 585),))),
}
COUNT = 4


@cache
def optimum(name, seed, **changes):
    make, terms = KINDS[name]
    return best_rebooking(make(seed), replace(terms, **changes))


@pytest.mark.parametrize("name", KINDS)
@pytest.mark.parametrize("seed", seeds(COUNT))
def test_the_optimum_is_found(name, seed):
    make, terms = KINDS[name]
    problem = make(seed)
    *_, last = rebook(problem, terms, Stop(generations=3), seed, rungs=())
    assert not faults(problem, terms, rebooked(problem, last.moves))
    rounding = 0.005 * len(problem.requests) + terms.least_euros * len(last.moves)
    assert last.plan.cents / 100 == pytest.approx(optimum(name, seed), abs=rounding)


@pytest.mark.parametrize("name", KINDS)
def test_those_cases_do_reward_moves(name):
    make, _ = KINDS[name]
    gains = [best_rebooking(make(e), Terms(0)) - optimum(name, e) for e in range(COUNT)]
    assert sum(each > 1 for each in gains) >= COUNT / 2


@pytest.mark.parametrize(
    ("looser", "tighter"),
    [
        ("single swaps", "single swaps within a day"),
        ("rota", "rota of two people"),
        ("clinics that may double", "clinics with no growth"),
        ("site", "site of one place"),
        ("peak", "peak and break"),
    ],
)
def test_each_limit_costs_something_in_those_cases(looser, tighter):
    costs = [optimum(tighter, seed) - optimum(looser, seed) for seed in range(COUNT)]
    assert min(costs) > -1e-6
    assert max(costs) > 1


@pytest.mark.parametrize("name", ["single swaps", "rota"])
def test_crossing_days_gains_in_those_cases(name):
    assert any(optimum(name, e, days=0) > optimum(name, e) + 1 for e in range(COUNT))


def test_the_peak_costs_something_in_those_cases():
    problem = units.one_machine(0)
    unnamed = problem.with_requests(replace(each, service="") for each in problem.requests)
    assert best_rebooking(unnamed, Terms(30)) < optimum("peak", 0) - 1


@pytest.mark.parametrize("seed", seeds(COUNT))
def test_a_rota_has_a_bound_that_is_never_above_the_best_rota(seed):
    make, terms = KINDS["rota"]
    *_, last = rebook(make(seed), terms, Stop(generations=2), seed, rungs=())
    assert last.bound is not None
    assert last.bound.is_proven
    assert 0 < last.bound.cents / 100 <= optimum("rota", seed) + 0.2
