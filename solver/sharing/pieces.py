"""The splitting of a problem into pieces whose patients cannot affect each other."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date

from solver.model.errors import InputError
from solver.model.messages import msg
from solver.model.plan import Trip
from solver.model.problem import Problem
from solver.model.requests import Request, likeness
from solver.model.scenario import Scenario
from solver.rules.bodies import Leeway
from solver.rules.law import facility_key, window

MAX_BLOCK = 6000

Block = tuple[Request, ...]
"""Requests of one day that could share a vehicle."""


@dataclass(frozen=True)
class Piece:
    """A part of a problem that is searched by itself.

    It holds blocks that compete for the same trips or vehicles, and that day's locked trips.

    Other pieces can bind it: by a `leeway` for some of its requests, and by `overnight` trips.
    """

    blocks: tuple[Block, ...]
    locked: tuple[Trip, ...] = ()
    leeway: Mapping[str, Leeway] = field(default_factory=dict)
    overnight: tuple[Trip, ...] = ()

    @property
    def day(self) -> date | None:
        return self.blocks[0][0].day

    @property
    def requests(self) -> list[Request]:
        return [request for block in self.blocks for request in block]


def blocks_of(problem: Problem, requests: Iterable[Request]) -> list[Block]:
    """Group requests by day and by the facilities that a trip may combine."""
    grouped: dict[tuple[str, tuple[str, str]], list[Request]] = defaultdict(list)
    for request in requests:
        grouped[str(request.day), facility_key(problem, request)].append(request)
    largest = max(map(len, grouped.values()), default=0)
    if largest > MAX_BLOCK:
        raise InputError(
            msg(
                "{count:0} requests go to one destination on one day; the limit is {limit:0}. "
                "Check the date column, or split the file into morning and afternoon.",
                count=largest,
                limit=MAX_BLOCK,
            )
        )
    return [tuple(grouped[key]) for key in sorted(grouped)]


def split(problem: Problem, locked: tuple[Trip, ...] = ()) -> list[Piece]:
    """Split the requests that are not locked into pieces that can be searched apart.

    There is one piece a block, or one a day where a limit ties that day's blocks together.
    """
    fixed = {key for trip in locked for key in trip.requests}
    blocks = blocks_of(problem, (each for each in problem.requests if each.id not in fixed))
    if not ties_the_day(problem.scenario):
        return [Piece((block,)) for block in blocks]
    return [
        Piece(
            tuple(block for block in blocks if block[0].day == day),
            tuple(trip for trip in locked if trip.day == day),
        )
        for day in dict.fromkeys(block[0].day for block in blocks)
    ]


def by_shift(problem: Problem, piece: Piece) -> list[Piece]:
    """Split a piece's blocks wherever no trip could span the time between two appointments.

    Each shift is a piece of its own, unless a limit ties the day together. Its requests are put in
    an order that does not depend on the file's, so that like shifts match one for one.
    """
    shifts = [shift for block in piece.blocks for shift in _shifts(problem, block)]
    if ties_the_day(problem.scenario):
        return [replace(piece, blocks=tuple(shifts))]
    return [Piece((shift,)) for shift in shifts]


def _shifts(problem: Problem, block: Block) -> list[Block]:
    """Return a block's requests by shift. A trip may span the widest window of its patients."""
    legs, widest = problem.legs_for(block), defaultdict[int, int](int)
    for each in block:
        widest[each.time] = max(widest[each.time], window(problem, each, legs))
    shifts: list[list[Request]] = []
    for each in sorted(block, key=lambda e: (e.time, str(likeness(e)), e.body)):
        last = shifts[-1][-1].time if shifts else None
        if last is None or (last != each.time and not _is_spanned(last, each.time, widest)):
            shifts.append([])
        shifts[-1].append(each)
    return list(map(tuple, shifts))


def _is_spanned(sooner: int, later: int, windows: Mapping[int, int]) -> bool:
    """Whether some patient's window holds both of these times and their own."""
    return any(max(later, at) - min(sooner, at) <= width for at, width in windows.items())


def alike(pieces: Iterable[Piece]) -> list[list[Piece]]:
    """Group the pieces that hold the same journeys, which are then one problem."""
    groups: dict[object, list[Piece]] = defaultdict(list)
    for piece in pieces:
        journeys = tuple(tuple(map(likeness, block)) for block in piece.blocks)
        groups[journeys, piece.day if piece.locked else None].append(piece)
    return list(groups.values())


def ties_the_day(scenario: Scenario) -> bool:
    """Whether all of a day's patients compete for the same shared trips or vehicles."""
    return scenario.shared_trips is not None or scenario.has_limited_fleet
