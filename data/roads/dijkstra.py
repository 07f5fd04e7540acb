"""Compiled shortest paths between points that lie part-way along stretches.

One measure is minimised and the other is added up along the same path, which scipy's
routine cannot do. Each stretch has its own arcs, so parallel roads stay apart.
"""

from typing import NamedTuple

import numpy as np

from data.roads.network import Network, Snapped
from solver.compiled import Array, Record, inner, kernel

ARC = np.dtype([("cost", "f8"), ("other", "f8"), ("head", "i4"), ("stretch", "i4")])
LABEL = np.dtype([("cost", "f8"), ("other", "f8"), ("arc", "i4"), ("previous", "i4")])
ENTRY = np.dtype([("cost", "f8"), ("junction", "i8")])
SPOT = np.dtype(
    [(name, "i8") for name in ("stretch", "tail", "head", "forward", "backward")]
    + [(name, "f8") for name in ("along", "cost", "other")]
)
"""A point on a stretch: how far `along` it, from 0 to 1, with the whole stretch's measures."""
DIRECT = -1
"""The mark for no junction, where a path comes straight from its source."""


class Graph(NamedTuple):
    """The directed arcs between junctions, grouped by the junction that they leave.

    Junction j's arcs are `arcs[first[j]:first[j + 1]]`.
    """

    first: Array
    arcs: Array


class Search(NamedTuple):
    """The working space of one thread. `wanted` marks the junctions that must be reached."""

    labels: Array
    heap: Array
    wanted: Array


def graph_of(network: Network, cost: str, other: str) -> Graph:
    """Return a network's graph, with an arc for each direction that a stretch allows.

    `cost` names the measure to minimise, `km` or `minutes`, and `other` the one to add up.
    """
    each = network.stretches
    numbers = np.concatenate([np.flatnonzero(each["forward"]), np.flatnonzero(each["backward"])])
    is_forward = np.arange(len(numbers)) < each["forward"].sum()
    tails = np.where(is_forward, each["tail"][numbers], each["head"][numbers])
    arcs = np.zeros(len(numbers), ARC)
    arcs["head"] = np.where(is_forward, each["head"][numbers], each["tail"][numbers])
    arcs["cost"], arcs["other"], arcs["stretch"] = (
        each[cost][numbers],
        each[other][numbers],
        numbers,
    )
    order = np.argsort(tails, kind="stable")
    return Graph(np.searchsorted(tails[order], np.arange(network.junctions + 1)), arcs[order])


def spots_of(network: Network, snapped: Snapped, cost: str, other: str) -> Array:
    """Return snapped points as `SPOT` records, to be sources or targets."""
    on, spots = network.stretches[snapped.stretch], np.zeros(len(snapped.stretch), SPOT)
    for name in ("tail", "head", "forward", "backward"):
        spots[name] = on[name]
    spots["stretch"], spots["along"] = snapped.stretch, snapped.along
    spots["cost"], spots["other"] = on[cost], on[other]
    return spots


def new_search(graph: Graph, targets: Array) -> Search:
    wanted = np.zeros(len(graph.first) - 1, np.bool_)
    wanted[targets["tail"]] = wanted[targets["head"]] = True
    return Search(np.zeros(len(wanted), LABEL), np.zeros(len(graph.arcs) + 3, ENTRY), wanted)


@inner
def _push(heap: Array, size: int, cost: float, junction: int) -> int:
    """Add a junction to the binary heap, and return the heap's new size."""
    at = size
    while at > 0 and heap[(at - 1) >> 1].cost > cost:
        parent = (at - 1) >> 1
        heap[at].cost, heap[at].junction = heap[parent].cost, heap[parent].junction
        at = parent
    heap[at].cost, heap[at].junction = cost, junction
    return size + 1


@inner
def _pop(heap: Array, size: int) -> int:
    """Remove the binary heap's cheapest entry, and return the heap's new size."""
    size -= 1
    cost, junction, at = heap[size].cost, heap[size].junction, 0
    while 2 * at + 1 < size:
        child = 2 * at + 1
        child += heap[child + 1].cost < heap[child].cost
        if heap[child].cost >= cost:
            break
        heap[at].cost, heap[at].junction = heap[child].cost, heap[child].junction
        at = child
    heap[at].cost, heap[at].junction = cost, junction
    return size


@inner
def _set_out(search: Search, size: int, source: Record, junction: int, share: float) -> int:
    """Label and queue one end of the source's stretch, and return the heap's new size.

    `share` is the part of the stretch that is driven to get there.
    """
    label = search.labels[junction]
    label.cost, label.other, label.previous = share * source.cost, share * source.other, DIRECT
    return _push(search.heap, size, label.cost, junction)


@inner
def _spread(graph: Graph, search: Search, source: Record) -> None:
    """Run Dijkstra's algorithm from a source until every wanted junction is settled."""
    labels, heap, size, left = search.labels, search.heap, 0, 0
    for junction in range(len(labels)):
        labels[junction].cost = np.inf
        left += search.wanted[junction]
    if source.forward or source.along == 1:
        size = _set_out(search, size, source, source.head, 1 - source.along)
    if source.backward or source.along == 0:
        size = _set_out(search, size, source, source.tail, source.along)
    while size > 0 and left > 0:
        cost, junction = heap[0].cost, heap[0].junction
        size = _pop(heap, size)
        if cost > labels[junction].cost:
            continue
        left -= search.wanted[junction]
        for number in range(graph.first[junction], graph.first[junction + 1]):
            arc = graph.arcs[number]
            label = labels[arc.head]
            if cost + arc.cost < label.cost:
                label.cost, label.other = cost + arc.cost, labels[junction].other + arc.other
                label.arc, label.previous = number, junction
                size = _push(heap, size, label.cost, arc.head)


@inner
def _arrive(search: Search, source: Record, target: Record) -> tuple[float, float, int]:
    """Return both measures of the best path to a target, and the last junction on it.

    That junction is `DIRECT` if there is none. `_spread` must have run from the same source.
    """
    cost, other, last = np.inf, np.inf, DIRECT
    ahead = target.along - source.along
    if source.stretch == target.stretch and (
        ahead == 0 or (target.forward if ahead > 0 else target.backward)
    ):
        cost, other = abs(ahead) * target.cost, abs(ahead) * target.other
    for junction, share, allowed in (
        (target.tail, target.along, target.forward),
        (target.head, 1 - target.along, target.backward),
    ):
        label = search.labels[junction]
        if (allowed or share == 0) and label.cost + share * target.cost < cost:
            cost, other = label.cost + share * target.cost, label.other + share * target.other
            last = junction
    return cost, other, last


@kernel
def measure(
    graph: Graph, search: Search, sources: Array, targets: Array, column: int, out: Array
) -> None:
    """Fill `out[source, target]` with both measures, the minimised one in the given column."""
    for row in range(len(sources)):
        _spread(graph, search, sources[row])
        for at in range(len(targets)):
            cost, other, _ = _arrive(search, sources[row], targets[at])
            out[row, at, column], out[row, at, 1 - column] = cost, other


@kernel
def trace(
    graph: Graph, search: Search, sources: Array, targets: Array, used: Array, ends: Array
) -> None:
    """Follow the paths from one source to each target, and note what they drive along.

    `used` counts the paths that drive the whole of each stretch. `ends` gets each path's first and
    last junction.
    """
    _spread(graph, search, sources[0])
    for at in range(len(targets)):
        junction = ends[at, 1] = _arrive(search, sources[0], targets[at])[2]
        while junction != DIRECT and search.labels[junction].previous != DIRECT:
            used[graph.arcs[search.labels[junction].arc].stretch] += 1
            junction = search.labels[junction].previous + 0  # + 0 widens it to 64 bits
        ends[at, 0] = junction
