"""A contraction hierarchy of a road network (Geisberger, Sanders, Schultes and Delling, 2008).

Junctions are removed one by one, the least important first, and shortcuts keep the distances among
the rest. A best path then only climbs towards junctions that were removed later, and descends.
One measure, `cost`, is minimised, and the `other` is added up along the same path.
"""

from typing import NamedTuple

import numpy as np

from data.geometry import Floats
from data.roads.heap import ENTRY, pop, push
from data.roads.network import Network
from solver.compiled import Array, inner, kernel, subroutine

GRAIN = 2.0**-40
"""Measures are multiples of this, so their sums are exact in any order, up to 8,192."""
ROOM = 8  # arcs for each of the network's own; roads need about two, and a grid about four
SETTLED_PER_LEVEL = 6  # a witness search that gives up only adds a needless shortcut
SLACK = 1.2  # a strict order of importance takes longer to find, and its labels are no shorter

OUT, IN = 0, 1
NONE = -1
ARC = np.dtype([("other", "f8"), ("first", "i4"), ("second", "i4"), ("stretches", "i8")])
"""A shortcut for the arcs `first` and `second`, or else a drive along the stretch `first`.

For a stretch, `second` is `FORWARD` or `BACKWARD`. `stretches` counts those that it stands for.
"""
FORWARD, BACKWARD = -1, -2
LINK = np.dtype([("cost", "f8"), ("junction", "i4"), ("next", "i4")])
"""An arc as one of its ends lists it: the `junction` at the far end, and the `next` arc listed."""
_MARK = np.dtype([("cost", "f8"), ("search", "i8"), ("wanted", "f8")])


class Hierarchy(NamedTuple):
    """The arcs between each junction and those above it, as linked lists.

    The list of junction j on a side, `OUT` or `IN`, starts with the arc `first[j, side]` and goes
    on through `links[arc, side]`. If the room for shortcuts ran out, the junctions that were left
    form a core at the top, in which each counts as above the others.
    """

    first: Array
    links: Array
    arcs: Array


class _Work(NamedTuple):
    """The working space of the contraction. `counts` has the arcs made and the searches run."""

    queue: Array
    levels: Array
    marks: Array
    heap: Array
    counts: Array


def in_grains(values: Floats) -> Floats:
    return np.rint(values / GRAIN) * GRAIN


def costs_in_grains(values: Floats) -> Floats:
    """Round stretches' costs, leaving none free, so that no best path can hold a detour."""
    return np.maximum(in_grains(values), 2 * GRAIN)  # one for each side of a point on it


def hierarchy_of(network: Network, cost: str, other: str) -> Hierarchy:
    """Contract a network. `cost` and `other` name the measures, `km` and `minutes`."""
    each, junctions = network.stretches, network.junctions
    is_no_loop = each["tail"] != each["head"]
    allowed = np.column_stack([each["forward"], each["backward"]]) & is_no_loop[:, None]
    stretch, is_backward = np.nonzero(allowed)
    count, ends = len(stretch), np.column_stack([each["head"], each["tail"]])
    links, arcs = np.zeros((ROOM * count, 2), LINK), np.zeros(ROOM * count, ARC)
    links["cost"][:count] = costs_in_grains(each[cost])[stretch, None]
    links["junction"][:count, OUT] = ends[stretch, is_backward]
    links["junction"][:count, IN] = ends[stretch, 1 - is_backward]
    arcs["other"][:count], arcs["stretches"][:count] = in_grains(each[other])[stretch], 1
    arcs["first"][:count] = stretch
    arcs["second"][:count] = np.where(is_backward, BACKWARD, FORWARD)
    first = np.full((junctions, 2), NONE, np.int32)
    work = _Work(
        np.zeros(junctions, ENTRY),
        np.zeros(junctions, np.int32),
        np.zeros(junctions, _MARK),
        np.zeros(len(arcs) + 1, ENTRY),
        np.zeros(2, np.int64),
    )
    made = _contract(Hierarchy(first, links, arcs), work, count)
    return Hierarchy(first, links[:made].copy(), arcs[:made].copy())


@subroutine
def _adopt(graph: Hierarchy, work: _Work, drafts: int) -> None:
    """List the arcs that are drafted after those made. Of parallel arcs the cheapest stays."""
    links, arcs = graph.links, graph.arcs
    for draft in range(work.counts[0], work.counts[0] + drafts):
        tail, head = links[draft, IN].junction, links[draft, OUT].junction
        arc = graph.first[tail, OUT] + 0  # + 0 widens it to 64 bits
        while arc != NONE and links[arc, OUT].junction != head:
            arc = links[arc, OUT].next + 0
        if arc == NONE:
            arc = work.counts[0]
            work.counts[0] += 1
            links[arc, OUT].junction, links[arc, OUT].next = head, graph.first[tail, OUT]
            links[arc, IN].junction, links[arc, IN].next = tail, graph.first[head, IN]
            graph.first[tail, OUT] = graph.first[head, IN] = arc
        elif links[arc, OUT].cost <= links[draft, OUT].cost:
            continue
        links[arc, OUT].cost = links[arc, IN].cost = links[draft, OUT].cost
        arcs[arc] = arcs[draft]


@subroutine
def _dearest_shortcut(graph: Hierarchy, work: _Work, junction: int, arrival: int) -> float:
    """Return the most that a shortcut after an arc would cost, of those with no witness so far.

    That is negative if all have one. Their far ends are marked as `wanted`.
    """
    dearest, arc = -1.0, graph.first[junction, OUT]
    while arc != NONE:
        link = graph.links[arc, OUT]
        mark, cost = work.marks[link.junction], graph.links[arrival, IN].cost + link.cost
        if mark.search != work.counts[1] or mark.cost > cost:
            dearest, mark.wanted = max(dearest, cost), cost
        arc = link.next
    return dearest


@inner
def _seek_witnesses(graph: Hierarchy, work: _Work, junction: int, arrival: int) -> None:
    """Mark what it costs to go round a junction, from the start of an arc that arrives at it."""
    links, marks, heap = graph.links, work.marks, work.heap
    work.counts[1] += 1
    search, source = work.counts[1], links[arrival, IN].junction
    marks[source].cost, marks[source].search = 0.0, search
    limit = _dearest_shortcut(graph, work, junction, arrival)
    size, patience = push(heap, 0, 0.0, source), SETTLED_PER_LEVEL * (work.levels[junction] + 1)
    while size > 0 and heap[0].cost < limit and patience > 0:
        cost, reached = heap[0].cost, heap[0].junction
        size = pop(heap, size)
        if cost > marks[reached].cost:
            continue
        patience -= 1
        arc = graph.first[reached, OUT]
        while arc != NONE:
            link = links[arc, OUT]
            mark, onward = marks[link.junction], cost + link.cost
            is_better = mark.search != search or onward < mark.cost
            if is_better and onward <= limit and link.junction != junction:
                mark.cost, mark.search = onward, search
                size = push(heap, size, onward, link.junction)
                if mark.wanted == limit:
                    limit = _dearest_shortcut(graph, work, junction, arrival)
            arc = link.next


@inner
def _draft_shortcuts(graph: Hierarchy, work: _Work, junction: int) -> int:
    """Draft the shortcuts that would replace a junction. Return how many, or `NONE` if no room."""
    links, arcs, draft = graph.links, graph.arcs, work.counts[0]
    arrival = graph.first[junction, IN]
    while arrival != NONE:
        _seek_witnesses(graph, work, junction, arrival)
        departure = graph.first[junction, OUT]
        while departure != NONE:
            before, after = links[arrival, IN], links[departure, OUT]
            mark, cost = work.marks[after.junction], before.cost + after.cost
            if mark.search != work.counts[1] or mark.cost > cost:
                if draft == len(arcs):
                    return NONE
                links[draft, IN].junction = before.junction
                links[draft, OUT].junction, links[draft, OUT].cost = after.junction, cost
                arcs[draft].first, arcs[draft].second = arrival, departure
                arcs[draft].other = arcs[arrival].other + arcs[departure].other
                arcs[draft].stretches = arcs[arrival].stretches + arcs[departure].stretches
                draft += 1
            departure = after.next
        arrival = links[arrival, IN].next
    return int(draft - work.counts[0])


@inner
def _importance(graph: Hierarchy, work: _Work, junction: int, drafts: int) -> float:
    """Rate a junction by the levels below it, and by the shortcuts that would replace its arcs."""
    removed, shorter, longer = 1, 1, 0
    for side in range(2):
        arc = graph.first[junction, side]
        while arc != NONE:
            removed, shorter = removed + 1, shorter + graph.arcs[arc].stretches
            arc = graph.links[arc, side].next
    for draft in range(work.counts[0], work.counts[0] + drafts):
        longer += graph.arcs[draft].stretches
    return float(work.levels[junction] / 2 + drafts / 4 + drafts / removed + longer / shorter)


@inner
def _remove(graph: Hierarchy, work: _Work, junction: int) -> None:
    """Take a junction's arcs off its neighbours' lists, and raise the neighbours above it."""
    links = graph.links
    for side in range(2):
        arc, far = graph.first[junction, side], 1 - side
        while arc != NONE:
            neighbour = links[arc, side].junction
            work.levels[neighbour] = max(work.levels[neighbour], work.levels[junction] + 1)
            before = graph.first[neighbour, far]
            if before == arc:
                graph.first[neighbour, far] = links[arc, far].next
            else:
                while links[before, far].next != arc:
                    before = links[before, far].next
                links[before, far].next = links[arc, far].next
            arc = links[arc, side].next


@kernel
def _contract(graph: Hierarchy, work: _Work, drafts: int) -> int:
    """Adopt the network's own arcs and remove its junctions. Return the number of arcs made."""
    _adopt(graph, work, drafts)
    queue, size = work.queue, len(work.queue)
    for junction in range(size):
        queue[junction].junction = junction
    while size > 0:
        junction = queue[0].junction
        size = pop(queue, size)
        drafts = _draft_shortcuts(graph, work, junction)
        if drafts == NONE:
            break
        # A rating is only brought up to date when its junction comes first.
        importance = _importance(graph, work, junction, drafts)
        if size > 0 and importance > SLACK * queue[0].cost + 1:
            size = push(queue, size, importance, junction)
        else:
            _remove(graph, work, junction)
            _adopt(graph, work, drafts)
    return int(work.counts[0])
