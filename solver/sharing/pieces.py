"""The splitting of a problem into pieces whose patients cannot affect each other."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date

from solver.model.errors import InputError
from solver.model.messages import msg
from solver.model.plan import Trip
from solver.model.problem import Problem
from solver.model.requests import Request
from solver.rules.bodies import Leeway
from solver.rules.law import facility_key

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
                "{count} requests go to one destination on one day; the limit is {limit}. "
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
    scenario = problem.scenario
    if scenario.shared_trips is None and not scenario.has_limited_fleet:
        return [Piece((block,)) for block in blocks]
    return [
        Piece(
            tuple(block for block in blocks if block[0].day == day),
            tuple(trip for trip in locked if trip.day == day),
        )
        for day in dict.fromkeys(block[0].day for block in blocks)
    ]
