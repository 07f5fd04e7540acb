"""Hub labels of points that lie part-way along stretches, and the best paths that they give.

A point's label lists the junctions that it climbs to in the hierarchy, its hubs. It has one for
paths `OUT` of it and one for paths `IN`. A best path runs through a hub that both its ends list,
so a pair's measures depend on nothing but the pair.

A path is a row for each piece of a stretch that it drives, with the positions where that starts and
ends. Positions on stretch s run from 2s at its tail to 2s + 1 at its head.
"""

from typing import NamedTuple

import numpy as np

from data.geometry import Floats
from data.roads.heap import ENTRY, pop, push
from data.roads.hierarchy import (
    FORWARD,
    GRAIN,
    IN,
    NONE,
    OUT,
    Hierarchy,
    costs_in_grains,
    in_grains,
)
from data.roads.network import Network, Snapped
from solver.compiled import Array, Record, inner, kernel, subroutine

SPOT = np.dtype(
    [(name, "i4") for name in ("stretch", "tail", "head")]
    + [(name, "?") for name in ("forward", "backward")]
    + [(name, "f8") for name in ("along", "cost", "other", "cost_left", "other_left")],
    align=True,
)
"""A point on a stretch: how far `along` it, from 0 to 1, and the measures before it and left."""
HUB = np.dtype([("cost", "f8"), ("other", "f8"), ("junction", "i4"), ("arc", "i4")])
"""A junction in a label, with the `arc` that climbs to it, or else `AT_TAIL` or `AT_HEAD`."""
AT_TAIL, AT_HEAD = -1, -2


class Labels(NamedTuple):
    """Some spots and their labels.

    Spot s's label on a side is `hubs[starts[2 * s + side]:starts[2 * s + side + 1]]`.
    """

    spots: Array
    starts: Array
    hubs: Array


class Search(NamedTuple):
    """The working space of one thread. Between calls, every cost in `reached` is infinite."""

    reached: Array
    heap: Array
    stack: Array
    pieces: Array


def new_search(graph: Hierarchy) -> Search:
    junctions = len(graph.first)
    reached = np.zeros(junctions, HUB)
    reached["cost"] = np.inf
    heap, stack = np.zeros(len(graph.arcs) + 3, ENTRY), np.zeros(2 * junctions, np.int32)
    return Search(reached, heap, stack, np.zeros((junctions + 1, 2)))


def no_labels() -> Labels:
    return Labels(np.zeros(0, SPOT), np.zeros(1, np.int64), np.zeros(0, HUB))


def spots_of(network: Network, snapped: Snapped, cost: str, other: str) -> Array:
    """Return snapped points as `SPOT` records."""
    on, spots = network.stretches[snapped.stretch], np.zeros(len(snapped.stretch), SPOT)
    for name in ("tail", "head", "forward", "backward"):
        spots[name] = on[name]
    spots["stretch"], spots["along"] = snapped.stretch, snapped.along
    costs, others = costs_in_grains(on[cost]), in_grains(on[other])
    # Were either end free to reach from between them, a detour by that end could tie.
    least, most = GRAIN * (snapped.along > 0), costs - GRAIN * (snapped.along < 1)
    spots["cost"] = in_grains(snapped.along * costs).clip(least, most)
    spots["other"] = in_grains(snapped.along * others)
    spots["cost_left"], spots["other_left"] = costs - spots["cost"], others - spots["other"]
    return spots


def stretches_of(pieces: Floats) -> Array:
    return pieces[:, 0].astype(np.int64) >> 1


def extended(graph: Hierarchy, search: Search, labels: Labels, count: int, spots: Array) -> Labels:
    """Return the labels of the first `count` spots and of some more, in place if there is room."""
    done, total = 2 * count, count + len(spots)
    labels = Labels(
        _with_room(labels.spots, count, total),
        _with_room(labels.starts, done + 1, 2 * total + 1),
        labels.hubs,
    )
    labels.spots[count:total] = spots
    while done < 2 * total:
        used = labels.starts[done]
        labels = labels._replace(hubs=_with_room(labels.hubs, used, used + len(graph.first)))
        done = _label(graph, search, labels, done, 2 * total)
    return labels


def _with_room(array: Array, used: int, needed: int) -> Array:
    """Return an array that is long enough and starts with the `used` part of this one."""
    if needed <= len(array):
        return array
    larger = np.zeros(needed * 3 // 2, array.dtype)
    larger[:used] = array[:used]
    return larger


@subroutine
def _reach(search: Search, size: int, junction: int, cost: float, other: float, arc: int) -> int:
    """Queue a junction if this is the best way to it so far, and return the heap's new size."""
    hub = search.reached[junction]
    if cost >= hub.cost:
        return size
    hub.cost, hub.other, hub.junction, hub.arc = cost, other, junction, arc
    return push(search.heap, size, cost, junction)


@inner
def _is_stalled(graph: Hierarchy, search: Search, junction: int, side: int) -> bool:
    """Whether a junction is cheaper to reach from above, so that no best path climbs through it."""
    arc = graph.first[junction, 1 - side]
    while arc != NONE:
        link = graph.links[arc, 1 - side]
        if search.reached[link.junction].cost + link.cost < search.reached[junction].cost:
            return True
        arc = link.next
    return False


@inner
def _climb(graph: Hierarchy, search: Search, spot: Record, side: int, hubs: Array, end: int) -> int:
    """Write a spot's label after `end` by Dijkstra's algorithm, and return where it ends."""
    reached, heap, size, settled = search.reached, search.heap, 0, 0
    if (spot.forward if side == OUT else spot.backward) or spot.along == 1:
        size = _reach(search, size, spot.head, spot.cost_left, spot.other_left, AT_HEAD)
    if (spot.backward if side == OUT else spot.forward) or spot.along == 0:
        size = _reach(search, size, spot.tail, spot.cost, spot.other, AT_TAIL)
    while size > 0:
        cost, junction = heap[0].cost, heap[0].junction
        size = pop(heap, size)
        if cost > reached[junction].cost:
            continue
        search.stack[settled] = junction
        settled += 1
        if _is_stalled(graph, search, junction, side):
            continue
        hubs[end] = reached[junction]
        end += 1
        arc = graph.first[junction, side]
        while arc != NONE:
            link, other = graph.links[arc, side], reached[junction].other + graph.arcs[arc].other
            size = _reach(search, size, link.junction, cost + link.cost, other, arc)
            arc = link.next
    for at in range(settled):
        reached[search.stack[at]].cost = np.inf
    return end


@kernel
def _label(graph: Hierarchy, search: Search, labels: Labels, done: int, total: int) -> int:
    """Write the labels after those `done` while any would fit, and return how many are done."""
    starts, hubs = labels.starts, labels.hubs
    while done < total and starts[done] + len(graph.first) <= len(hubs):
        spot = labels.spots[done >> 1]
        starts[done + 1] = _climb(graph, search, spot, done & 1, hubs, starts[done])
        done += 1
    return done


@inner
def _set_out(labels: Labels, reached: Array, source: int) -> None:
    """Note each hub of a source under its junction, for `_arrive` to look up."""
    for at in range(labels.starts[2 * source + OUT], labels.starts[2 * source + OUT + 1]):
        reached[labels.hubs[at].junction] = labels.hubs[at]


@inner
def _forget(labels: Labels, reached: Array, source: int) -> None:
    for at in range(labels.starts[2 * source + OUT], labels.starts[2 * source + OUT + 1]):
        reached[labels.hubs[at].junction].cost = np.inf


@inner
def _arrive(labels: Labels, reached: Array, source: int, target: int) -> tuple[float, float, int]:
    """Return both measures of the best path, and the position in `hubs` of the target's hub on it.

    That is `NONE` if the path stays on one stretch, or if there is no path.
    """
    start, end = labels.spots[source], labels.spots[target]
    cost, other, best, ahead = np.inf, np.inf, NONE, end.along - start.along
    if start.stretch == end.stretch and (
        ahead == 0 or (end.forward if ahead > 0 else end.backward)
    ):
        cost, other = abs(end.cost - start.cost), abs(end.other - start.other)
    for at in range(labels.starts[2 * target + IN], labels.starts[2 * target + IN + 1]):
        hub = labels.hubs[np.uint64(at)]  # unsigned, to spare the check for a negative index
        through = reached[np.uint32(hub.junction)].cost + hub.cost
        if through < cost:
            cost, best = through, at
    if best != NONE:
        other = reached[labels.hubs[best].junction].other + labels.hubs[best].other
    return cost, other, best


@kernel
def measure(
    labels: Labels, reached: Array, sources: Array, targets: Array, column: int, out: Array
) -> None:
    """Fill `out[source, target]` with both measures, the minimised one in the given column."""
    for row in range(len(sources)):
        _set_out(labels, reached, sources[row])
        for at in range(len(targets)):
            cost, other, _ = _arrive(labels, reached, sources[row], targets[at])
            out[row, at, column], out[row, at, 1 - column] = cost, other
        _forget(labels, reached, sources[row])


@inner
def _drive(pieces: Array, count: int, stretch: int, start: float, end: float) -> int:
    """Add a piece to a path unless it is empty, and return the new number of pieces."""
    if start == end or count == len(pieces):
        return count
    pieces[count, 0], pieces[count, 1] = 2 * stretch + start, 2 * stretch + end
    return count + 1


@subroutine
def _unpack(arcs: Array, search: Search, depth: int, count: int) -> int:
    """Drive the stretches of the stacked arcs, from the top. Return the new number of pieces."""
    stack = search.stack
    while depth > 0:
        arc = arcs[stack[depth - 1]]
        if arc.second >= 0:
            stack[depth - 1], stack[depth] = arc.second, arc.first
            depth += 1
        else:
            end = 1.0 if arc.second == FORWARD else 0.0
            count = _drive(search.pieces, count, arc.first, 1 - end, end)
            depth -= 1
    return count


@kernel
def trace(graph: Hierarchy, search: Search, labels: Labels, source: int, target: int) -> int:
    """Write the path that `measure` measures to the search's `pieces`, and return their number."""
    start, end = labels.spots[source], labels.spots[target]
    hubs, pieces = labels.hubs, search.pieces
    _set_out(labels, search.reached, source)
    cost, _, at = _arrive(labels, search.reached, source, target)
    _forget(labels, search.reached, source)
    if at == NONE:
        return _drive(pieces, 0, start.stretch, start.along, end.along) if cost < np.inf else 0
    arc, depth = search.reached[hubs[at].junction].arc, 0
    while arc >= 0:
        search.stack[depth] = arc
        arc, depth = search.reached[graph.links[arc, IN].junction].arc, depth + 1
    count = _drive(pieces, 0, start.stretch, start.along, 1.0 if arc == AT_HEAD else 0.0)
    count = _unpack(graph.arcs, search, depth, count)
    while hubs[at].arc >= 0:
        arc = search.stack[0] = hubs[at].arc
        count = _unpack(graph.arcs, search, 1, count)
        while hubs[at].junction != graph.links[arc, OUT].junction:  # lower hubs come earlier
            at -= 1
    return _drive(pieces, count, end.stretch, 1.0 if hubs[at].arc == AT_HEAD else 0.0, end.along)
