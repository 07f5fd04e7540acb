"""The terms that the manager sets for rebooking, and the moves and offers that it answers with."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date

from solver.model.errors import InputError, require_between
from solver.model.messages import msg
from solver.model.places import Facility
from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.model.requests import MINUTES_A_DAY, Request
from solver.rules.law import name_key

MOST_SHIFT_MIN, MOST_DAYS, MOST_GROWTH = MINUTES_A_DAY // 2, 27, 1000
LEAST_EUROS = 0.02  # more than rounding can gain


@dataclass(frozen=True)
class Break:
    """Minutes of the day in which nothing may be booked: in one service or, with none, in all."""

    start: int
    end: int
    service: str = ""

    def __post_init__(self) -> None:
        if not 0 <= self.start < self.end <= MINUTES_A_DAY:
            raise InputError(msg("A break must end after it starts, on the same day."))


@dataclass(frozen=True)
class Terms:
    """The manager's limits on rebooking.

    At most `moves` series move, by up to `shift` minutes and `days` days, each to gain at least
    `least_euros`. `fixed` are the ids of requests that must stay. With a `service`, only its
    patients move.

    With a `growth` or a `site`, they change clinic instead, at the same days and times. `growth`
    is the percentage by which a clinic's peak may rise. A `site` is a new clinic, and then the only
    one that takes patients: at most `places` of them.
    """

    shift: int = 60
    moves: int | None = None
    swap_only: bool = False
    fixed: tuple[str, ...] = ()
    days: int = 0
    service: str = ""
    breaks: tuple[Break, ...] = ()
    growth: float | None = None
    site: Facility | None = None
    places: int | None = None
    least_euros: float = LEAST_EUROS

    def __post_init__(self) -> None:
        require_between(self, 0, MOST_SHIFT_MIN, "shift")
        require_between(self, 0, MOST_DAYS, "days")
        require_between(self, 0, MOST_GROWTH, "growth")
        require_between(self, 0, 10**6, "moves", "places", "least_euros")

    @property
    def changes_clinic(self) -> bool:
        return self.growth is not None or self.site is not None


def is_of(service: str, request: Request) -> bool:
    """Whether a request is of the service or agenda with this name. All are of an empty one."""
    return not service or name_key(service) in map(name_key, (request.service, request.agenda))


@dataclass(frozen=True)
class Move:
    """One telephone call: a patient's new booking, on each day that they come at the booked time.

    Moves with one `exchange` number stand or fall together. `worth_cents` is what is lost if
    this move or exchange alone is not made, where there was time to measure that.

    If the days change, `booked_days` and `days` have each request's old and new one. If the clinic
    does, they go to `facility` from the one whose id is `booked_facility`.
    """

    requests: tuple[str, ...]
    booked: int
    time: int
    exchange: int = 0
    worth_cents: int | None = None
    booked_days: tuple[date, ...] = ()
    days: tuple[date, ...] = ()
    booked_facility: str = ""
    facility: Facility | None = None

    def applies_to(self, problem: Problem) -> bool:
        """Whether its requests are still as they were booked, and free to move.

        The file may have changed since the move was proposed.
        """
        found = [problem.request[key] for key in self.requests if key in problem.request]
        days = dict(zip(self.requests, self.booked_days, strict=False))
        return bool(found) and all(
            not each.fixed
            and (each.time, each.day) == (self.booked, days.get(each.id, each.day))
            and self.booked_facility in ("", each.facility)
            for each in found
        )

    def rebooked(self, problem: Problem) -> Iterator[Request]:
        """Yield those of its requests that the problem has, with their new booking."""
        days = dict(zip(self.requests, self.days, strict=False))
        for each in filter(None, map(problem.request.get, self.requests)):
            moved = replace(each, time=self.time, day=days.get(each.id, each.day))
            yield replace(moved, facility=self.facility.id, agenda="") if self.facility else moved


@dataclass(frozen=True)
class Bound:
    """The cost with all of a rota's patients in one shift: a proven least, or the best found."""

    cents: int
    is_proven: bool


@dataclass(frozen=True)
class Offer:
    """Some moves, and the plan for their bookings.

    The last offer for a rota has its `bound`.
    """

    moves: tuple[Move, ...]
    plan: Plan
    bound: Bound | None = None


def still_valid(problem: Problem, moves: Iterable[Move]) -> list[Move]:
    """Return the moves that apply to a problem, less those that need a slot which is not freed."""
    checked = [(each, each.applies_to(problem)) for each in moves]
    broken = {
        each.exchange
        for each, applies in checked
        if each.exchange and not applies and any(key in problem.request for key in each.requests)
    }
    return [each for each, applies in checked if applies and each.exchange not in broken]


def with_moves(problem: Problem, moves: Iterable[Move]) -> Problem:
    """Return the problem with the new bookings of those moves that still apply to it."""
    if not (valid := still_valid(problem, moves)):
        return problem
    new = {request.id: request for each in valid for request in each.rebooked(problem)}
    requests = (new.get(each.id, each) for each in problem.requests)
    return problem.with_requests(requests, *(each.facility for each in valid if each.facility))


def moves_between(problem: Problem, pairs: Iterable[tuple[Request, Request]]) -> Iterator[Move]:
    """Yield the moves that turn each old request into its new one: one for each person and time."""
    calls: dict[object, list[tuple[Request, Request]]] = defaultdict(list)
    for old, new in pairs:
        calls[old.body, old.facility, old.time, new.facility, new.time].append((old, new))
    for own in calls.values():
        old, new = own[0]
        move = Move(tuple(each.id for each, _ in own), old.time, new.time)
        before, after = (tuple(e.day for e in side if e.day) for side in zip(*own, strict=True))
        if before != after:
            move = replace(move, booked_days=before, days=after)
        if old.facility != new.facility:
            clinic = problem.facility[new.facility]
            move = replace(move, booked_facility=old.facility, facility=clinic)
        yield move


def followed_by(problem: Problem, first: Sequence[Move], then: Sequence[Move]) -> tuple[Move, ...]:
    """Return the moves that do from the file's bookings what two lists do in turn.

    Exchanges that share a patient become one, and their worth alone is no longer known.
    """
    last = max((each.exchange for each in first), default=0)
    later = [replace(each, exchange=each.exchange + last) for each in then]
    twice = {key for e in first for key in e.requests} & {key for e in later for key in e.requests}
    number = {each.exchange: each.exchange for each in (*first, *later)}
    earlier = {key: each.exchange for each in first for key in each.requests}
    for each in later:
        joined = {number[each.exchange], *(number[earlier[e]] for e in twice & {*each.requests})}
        if len(joined) > 1:
            number = {old: min(joined) if new in joined else new for old, new in number.items()}
    kept = [each for each in (*first, *later) if twice.isdisjoint(each.requests)]
    redone = {
        key: e.exchange for e in (*first, *later) if twice & {*e.requests} for key in e.requests
    }
    final = with_moves(with_moves(problem, first), then)
    pairs = ((problem.request[key], final.request[key]) for key in redone)
    changed = moves_between(final, (pair for pair in pairs if pair[0] != pair[1]))
    kept += [replace(each, exchange=redone[each.requests[0]]) for each in changed]
    moves = (replace(each, exchange=number[each.exchange]) for each in kept)
    return tuple(sorted(moves, key=lambda each: each.exchange))


def people_in(problem: Problem, moves: Iterable[Move]) -> int:
    """Count the people whom these moves ask to change."""
    requests = (problem.request.get(key) for each in moves for key in each.requests)
    return len({each.body for each in requests if each})
