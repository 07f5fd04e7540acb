from types import SimpleNamespace

import pytest

from solver import Stop
from solver.stop import Clock, Pace


@pytest.fixture
def time(monkeypatch):
    fake = SimpleNamespace(now=0.0, monotonic=lambda: fake.now)
    monkeypatch.setattr("solver.stop.time", fake)
    return fake


@pytest.mark.parametrize(("seconds_a_step", "taken"), [(0.9, 100), (5, 10)])
def test_a_task_that_cannot_end_in_time_is_given_up_early(time, seconds_a_step, taken):
    pace, steps = Pace(Clock(Stop(100)), 100), 0
    while steps < 100 and pace.may_go_on():
        steps, time.now = steps + 1, time.now + seconds_a_step
    assert steps == taken


def test_without_a_limit_in_seconds_no_pace_is_too_slow(time):
    pace = Pace(Clock(Stop(generations=1)), 2)
    pace.may_go_on()
    time.now = 1e9
    assert pace.may_go_on()


def test_a_clock_can_end_with_something_else_and_keeps_its_start(time):
    ended, clock = [], Clock(Stop(10))
    time.now = 4
    hurried = clock.unless(lambda: bool(ended))
    assert (hurried.remaining, hurried.portion_of_the_rest(0.5).remaining) == (6, 3)
    ended.append(True)
    assert (hurried.remaining, clock.remaining) == (0, 6)
