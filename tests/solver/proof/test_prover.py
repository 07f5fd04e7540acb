"""The proof beside the search: on cores of its own, or in turns."""

import threading
import time

import pytest

from solver import Stop, solve
from solver.proof.column_generation import ColumnGeneration
from solver.proof.pricing_rounds import Pricer
from tests.support.brute_force import optimum
from tests.support.problems import crowded_at_random, plain_at_random, with_open_limit

AMPLE = Stop(seconds=3600)
pytestmark = pytest.mark.usefixtures("genetic")


@pytest.fixture
def cores(monkeypatch):
    return lambda count: monkeypatch.setattr("solver.planning.usable_cores", lambda: count)


def spy_on(monkeypatch, owner, name, then=lambda: None):
    """The names of the threads that call a method."""
    threads, method = [], getattr(owner, name)

    def spy(*arguments):
        threads.append(threading.current_thread().name)
        then()
        return method(*arguments)

    monkeypatch.setattr(owner, name, spy)
    return threads


@pytest.mark.parametrize(("count", "thread"), [(1, "search"), (4, "proof")])
@pytest.mark.parametrize("seed", range(3))
def test_a_timed_run_ends_at_the_proof_and_leaves_no_thread(
    cores, monkeypatch, count, thread, seed
):
    cores(count)
    problem, threads = plain_at_random(seed, 6), spy_on(monkeypatch, Pricer, "exactly")
    solve(problem, Stop(generations=0))  # the warm-up is not what is watched
    threads.clear()
    plan = solve(problem, AMPLE, seed)
    assert plan.certificate.optimal
    assert plan.cents / 100 == pytest.approx(optimum(problem), abs=0.03)
    assert {name.split("_")[0] for name in threads} == {thread}
    assert not [
        each for each in threading.enumerate() if each.name.startswith(("proof", "pricing"))
    ]


@pytest.mark.parametrize("make", [plain_at_random, crowded_at_random])
def test_a_count_of_generations_repeats_on_any_number_of_cores(cores, make):
    problem, plans = with_open_limit(make(3, 30)), []
    for count in (1, 3, 3):
        cores(count)
        plans.append(solve(problem, Stop(generations=3), 7))
    assert plans[0].certificate.lower_bound
    assert plans[0] == plans[1] == plans[2]


def test_a_fault_in_the_proof_is_not_lost_with_its_thread(cores, monkeypatch):
    solve(plain_at_random(0, 6), Stop(generations=0))
    cores(2)
    spy_on(monkeypatch, Pricer, "exactly", then=lambda: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        solve(plain_at_random(0, 6), AMPLE)


@pytest.mark.parametrize(("round_seconds", "tried"), [(0, True), (600, False)])
def test_the_first_round_measures_whether_a_proof_can_fit(cores, monkeypatch, round_seconds, tried):
    problem, now, skipped = plain_at_random(0, 6), time.monotonic, []
    solve(problem, Stop(generations=0))
    cores(1)
    monkeypatch.setattr("solver.stop.time.monotonic", lambda: now() + sum(skipped))
    rounds = spy_on(
        monkeypatch, ColumnGeneration, "_generate", lambda: skipped.append(round_seconds)
    )
    plan = solve(problem, Stop(seconds=3600, generations=200))
    assert plan.lawful
    assert (len(rounds) > 1, plan.certificate.lower_bound is not None) == (tried, tried)
