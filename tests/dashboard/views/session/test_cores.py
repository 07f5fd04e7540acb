"""On a pretend clock, where a search's threads take turns to report their work."""

from types import SimpleNamespace

import pytest

from dashboard.views.session import cores
from dashboard.views.session.cores import Cores, Share

STEP, SECONDS = 0.01, 20


def cores_used(monkeypatch, count, threads, rivals):
    """By a search with this many threads, each of which would keep a core busy."""
    machine, clock = Cores(count), SimpleNamespace(now=0.0, used=0.0)
    search, ready = Share(machine), [0.0] * threads
    pretend = SimpleNamespace(monotonic=lambda: clock.now, thread_time=lambda: clock.used)
    monkeypatch.setattr(cores, "time", pretend)

    def pause(_, seconds):
        clock.now += seconds

    monkeypatch.setattr(machine.changed, "wait_for", pause)
    machine.users += [search, search, *(Share(machine) for _ in range(rivals))]
    while min(ready) < SECONDS:
        thread = ready.index(min(ready))
        clock.now, clock.used = ready[thread] + STEP, clock.used + STEP
        search.give_way()
        ready[thread] = clock.now
    return clock.used / SECONDS


@pytest.mark.parametrize(
    ("count", "threads", "rivals", "expected"),
    [(8, 8, 0, 8), (8, 8, 1, 4), (8, 8, 3, 2), (2, 3, 1, 1), (2, 3, 4, 0.4), (8, 2, 1, 2)],
)
def test_a_search_gets_an_equal_share_and_no_more(monkeypatch, count, threads, rivals, expected):
    assert cores_used(monkeypatch, count, threads, rivals) == pytest.approx(expected, rel=0.03)


def test_a_manager_counts_once_and_only_while_working():
    machine = Cores(2)
    mine, theirs = Share(machine), Share(machine)
    with mine.in_use(), mine.in_use():
        with pytest.raises(KeyError), theirs.in_use():
            raise KeyError(machine.managers)
        assert machine.managers == 1
    assert machine.managers == 0
