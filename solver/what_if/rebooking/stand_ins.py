"""The search's patients: a stand-in for each session, in each of its series' placements.

Only those of a series' present placement travel. Days that would hold the same stand-ins are
searched as one, which counts for all of them.
"""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.model.requests import Request, likeness
from solver.rules.audit import Group
from solver.rules.law import facility_key
from solver.sharing.encoding import Encoding
from solver.sharing.pieces import Piece, blocks_of, ties_the_day
from solver.what_if.rebooking.placements import Placement, is_movable


@dataclass(frozen=True)
class StandIn:
    """One of the search's patients, with the id of the request it stands for on each like day."""

    placement: int
    requests: tuple[str, ...]


_Session = tuple[int, Request]  # a placement's number, and a request as it would be there


def encode(
    problem: Problem, placed: Sequence[Sequence[Placement]], free: Container[str], locked: Plan
) -> tuple[Encoding, list[StandIn]]:
    """Encode the blocks in which something may move, and say what each patient stands for.

    Only the `free` requests take part: those that can travel, and are not locked.
    """
    stand_ins: list[StandIn] = []
    requests = []
    for like in _like_blocks(problem, placed, free):
        for sessions in zip(*like, strict=True):
            placement, request = sessions[0]
            requests.append(replace(request, id=str(len(stand_ins))))
            stand_ins.append(StandIn(placement, tuple(each.id for _, each in sessions)))
    blocks = blocks_of(problem, requests)
    days = {block[0].day for block in blocks}
    piece = Piece(tuple(blocks), tuple(trip for trip in locked.trips if trip.day in days))
    encoding = Encoding(problem, piece)
    return encoding, [stand_ins[int(each.id)] for each in encoding.requests]


def _like_blocks(
    problem: Problem, placed: Sequence[Sequence[Placement]], free: Container[str]
) -> Iterable[list[list[_Session]]]:
    """Group the blocks that moves can reach by the sessions that they could hold."""
    blocks: dict[tuple[object, object], list[_Session]] = defaultdict(list)
    reached, number = set(), 0
    for own in placed:
        for placement in own:
            for each in placement.requests():
                key = each.day, facility_key(problem, each)
                blocks[key] += [(number, each)] * (each.id in free)
                reached.update([key] * is_movable(own))
            number += 1
    if ties_the_day(problem.scenario):
        days = {day for day, _ in reached}
        return [[block] for (day, _), block in blocks.items() if day in days]
    like = defaultdict(list)
    for block in (block for key, block in blocks.items() if key in reached):
        like[tuple((at, likeness(each)) for at, each in block)].append(block)
    return like.values()


def real_groups(
    groups: Iterable[Group], stand_in: dict[str, StandIn], present: Container[int]
) -> Iterator[Group]:
    """Yield the groups of requests that groups of stand-ins mean, in the placements `present`."""
    for group in groups:
        own = [stand_in[key] for key in group.requests]
        if own[0].placement in present:
            for requests in zip(*(each.requests for each in own), strict=True):
                yield replace(group, requests=requests)
