import numpy as np
import pytest

from solver import Algorithm, Stop, solve
from solver.proof.column_generation import ColumnGeneration
from solver.proof.diving import Diver
from solver.rules.audit import audit
from solver.stop import Clock
from tests.support.brute_force import optimum
from tests.support.problems import (
    KINDS,
    PER_PICK_UP_AMONG_FACILITIES,
    encoded,
    operators_of,
    plain_at_random,
    seeds,
)

GAP_ROUNDS_BELOW_ZERO = 1027
UNTIMED = Clock(Stop(generations=1))


def from_nothing(encoding):
    nothing = encoding.routes([])
    return ColumnGeneration(operators_of(encoding), nothing, nothing, 1, 1.0, UNTIMED)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    "seed",
    [*(100 + each for each in seeds(4)), *PER_PICK_UP_AMONG_FACILITIES, GAP_ROUNDS_BELOW_ZERO],
)
def test_the_bound_holds_at_every_step_though_the_search_found_nothing(kind, seed):
    problem = KINDS[kind](seed, 6)
    encoding, best = encoded(problem), optimum(problem)
    work, alone = from_nothing(encoding), encoding.instance.patients["fallback"].sum()
    for busy in work.steps():
        assert alone - work.upper_bound <= best + 1e-4
        if not busy:
            break
    assert alone - work.upper_bound == pytest.approx(best, abs=1e-3)
    assert work.closed


@pytest.mark.parametrize("seed", range(4))
def test_a_dive_gives_a_lawful_plan_that_beats_the_constructive_one(seed):
    problem = plain_at_random(seed, 40)
    encoding = encoded(problem)
    work, alone = from_nothing(encoding), encoding.instance.patients["fallback"].sum()
    next(_ for _ in work.steps() if work.upper_bound < np.inf)
    dived = Diver(operators_of(encoding), seed, UNTIMED).dive(work.settled, work.plan)[-1]
    plan = audit(problem, encoding.roster.groups(dived))
    assert plan.lawful
    assert alone - work.upper_bound - 0.2 <= plan.cents / 100
    assert (
        plan.cents < solve(problem, Stop(generations=1), algorithm=Algorithm("constructive")).cents
    )
