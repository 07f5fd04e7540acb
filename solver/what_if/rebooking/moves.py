"""The terms that the manager sets for rebooking, and the moves and offers that it answers with."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from solver.model.errors import require_between
from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.model.requests import MINUTES_A_DAY, Request

MOST_SHIFT_MIN = MINUTES_A_DAY // 2


@dataclass(frozen=True)
class Terms:
    """The manager's limits on rebooking.

    At most `moves` appointments move, by up to `shift` minutes. `fixed` are the ids of requests
    that must stay.
    """

    shift: int = 60
    moves: int | None = None
    swap_only: bool = False
    fixed: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        require_between(self, 0, MOST_SHIFT_MIN, "shift")
        require_between(self, 0, 10**6, "moves")


@dataclass(frozen=True)
class Move:
    """One telephone call: a patient's new time, on each day that they come at the booked one.

    Swaps with one `exchange` number stand or fall together. `worth_cents` is what is lost if
    this move or exchange alone is not made, where there was time to measure that.
    """

    requests: tuple[str, ...]
    booked: int
    time: int
    exchange: int = 0
    worth_cents: int | None = None

    def applies_to(self, problem: Problem) -> bool:
        """Whether its requests are still at the booked time and free to move.

        The file may have changed since the move was proposed.
        """
        found = [problem.request[key] for key in self.requests if key in problem.request]
        return bool(found) and all(e.time == self.booked and not e.fixed for e in found)


@dataclass(frozen=True)
class Offer:
    """Some moves, and the plan for their times."""

    moves: tuple[Move, ...]
    plan: Plan


def with_moves(problem: Problem, moves: Iterable[Move]) -> Problem:
    """Return the problem with the new times of those moves that still apply to it."""
    times = {key: each.time for each in moves if each.applies_to(problem) for key in each.requests}

    def moved(request: Request) -> Request:
        return replace(request, time=times[request.id]) if request.id in times else request

    return replace(problem, requests=tuple(map(moved, problem.requests))) if times else problem
