"""An upper bound on what the rest of a trip can earn, by dynamic programming over walks.

A walk may meet a patient twice, though not by turning straight back. That makes it quick to
compute, and never less than the best real trip. It counts escorts and stretchers. One-way
patients join it without adding a metre.
"""

from typing import NamedTuple

import numpy as np

from solver.compiled import Array, Record, inner, subroutine
from solver.proof.pricing_graph import ROUND, PricingGraph
from solver.proof.relaxation import Band
from solver.search.routes import NONE
from solver.sharing.instance import PEOPLE, SEATS, STRETCHERS, WHEELCHAIRS, Instance, unpack

WALK = np.dtype(
    [
        ("best", "f8"),  # the most that a walk from here earns
        ("second", "f8"),  # and the most if it must not go on to `next`
        ("next", "i8"),  # the node that the best one goes on to
    ]
)
STEP = np.dtype(
    [
        ("to", "u8"),  # an arc's end
        ("earned", "f8"),  # its prize, less its driving at the band's rates
    ]
)
EXTENT = np.dtype(
    [
        ("nodes", "i8"),  # only the graph's first nodes are used
        ("places", "i8"),  # the most people that the vehicle can take from among them
        ("one_ways", "i8"),  # the entries of `one_way_prizes` in use, beyond the first
        ("most_escorts", "i8"),  # that any one follower brings
        ("lying", "i8"),  # whether any follower needs a stretcher
        ("escort_states", "i8"),  # of a walk; 1 where escorts are not counted
        ("counts_escorts", "i8"),  # whether they are
        ("stretcher_states", "i8"),  # 2 where stretchers are counted, else 1
    ]
)


class CompletionBounds(NamedTuple):
    """The tables that bound what the rest of a trip can earn, for one graph and one band."""

    extent: Array  # one EXTENT
    walks: Array  # WALK, flat: by patients still to add, escorts and stretchers allowed, and node
    onward: Array  # WALK, by node: scratch
    steps: Array  # STEP, node after node
    steps_end: Array  # by node
    prizes: Array  # [j]: the j largest prizes of any followers, added up
    one_way_prizes: Array  # the same among one-way patients who can join the label at hand


def new_completion_bounds(graph: PricingGraph, seats: int, width: int) -> CompletionBounds:
    nodes = len(graph.nodes)
    return CompletionBounds(
        extent=np.zeros(1, EXTENT),
        walks=np.zeros(2 * (seats + 1) ** 2 * nodes, WALK),
        onward=np.zeros(nodes, WALK),
        steps=np.zeros(len(graph.arcs), STEP),
        steps_end=np.zeros(nodes, np.uint64),
        prizes=np.zeros(width + 1),
        one_way_prizes=np.zeros(width + 1),
    )


@inner
def clear(largest: Array) -> None:
    """Empty a list of the largest prizes, which starts at entry 1."""
    for at in range(1, len(largest)):
        largest[at] = -np.inf


@inner
def accumulate(largest: Array) -> None:
    """Turn a list of the largest prizes into its running totals."""
    for at in range(1, len(largest)):
        largest[at] += largest[at - 1]


@inner
def rank(largest: Array, prize: float) -> None:
    """Insert a prize into a falling list of the largest, if it is large enough."""
    for at in range(1, len(largest)):
        if prize > largest[at]:
            largest[at], prize = prize, largest[at]


@subroutine
def survey(
    inst: Instance, graph: PricingGraph, rest: CompletionBounds, nodes: int, load: int, kind: int
) -> None:
    """Note what the first nodes of a graph offer a root of this load, whatever the band.

    A new graph must first be marked by setting `extent.nodes` to NONE.
    """
    extent, capacity, chairs, lying = rest.extent[0], inst.vehicles[kind].capacity, 0, 0
    if extent.nodes == nodes:
        return
    extent.nodes, extent.one_ways, extent.most_escorts, extent.lying = nodes, 0, 0, 0
    clear(rest.prizes)
    for number in range(nodes):
        node = graph.nodes[number]
        load = inst.patients[node.patient].load if number else load
        chairs += max(unpack(load, 0, WHEELCHAIRS), unpack(load, 1, WHEELCHAIRS))
        lying += max(unpack(load, 0, STRETCHERS), unpack(load, 1, STRETCHERS))
        if number == 0:
            continue
        rank(rest.prizes, node.prize)
        if node.lanes == ROUND:
            extent.most_escorts = max(extent.most_escorts, node.escorts)
            extent.lying |= node.stretchers
        else:
            extent.one_ways = min(extent.one_ways + 1, len(rest.prizes) - 1)
    accumulate(rest.prizes)
    # A wheelchair or a stretcher that takes away a seat makes room for nobody more.
    chairs *= inst.vehicles[kind].wheelchair_seats == 0
    lying *= inst.vehicles[kind].stretcher_seats == 0
    places = unpack(capacity, 0, SEATS) + min(chairs, unpack(capacity, 0, WHEELCHAIRS))
    places += min(lying, unpack(capacity, 0, STRETCHERS))
    extent.places = min(places, unpack(capacity, 0, PEOPLE))


@inner
def spare_places(rest: CompletionBounds, load: int, more: int, one_ways: int) -> int:
    """Return the places left for escorts after `more` patients, `one_ways` of them one way only."""
    out = rest.extent[0].places - unpack(load, 0, PEOPLE)
    back = rest.extent[0].places - unpack(load, 1, PEOPLE)
    return int(min(out, back, (out + back - one_ways) >> 1) - (more - one_ways))


@inner
def most_spare_places(rest: CompletionBounds, load: int, more: int) -> int:
    """Return the most places that `more` patients can leave for escorts; negative if none fit."""
    spare = NONE
    for one_ways in range(min(more, rest.extent[0].one_ways) + 1):
        spare = max(spare, spare_places(rest, load, more, one_ways))
    return spare


@inner
def _stretchers_left(inst: Instance, load: int, kind: int) -> int:
    taken = max(unpack(load, 0, STRETCHERS), unpack(load, 1, STRETCHERS))
    return int(unpack(inst.vehicles[kind].capacity, 0, STRETCHERS) - taken)


@inner
def _weigh_arcs(
    graph: PricingGraph, rest: CompletionBounds, per_km: float, per_minute: float
) -> None:
    """Fill `steps` with what each arc earns at these rates."""
    nodes, used = rest.extent[0].nodes, 0
    for number in range(nodes):
        for index in range(graph.nodes[number].first_arc, graph.nodes[number].end_arc):
            arc, step = graph.arcs[index], rest.steps[used]
            if arc.to >= nodes:
                break
            step.to, step.earned = arc.to, arc.prize - per_km * arc.km - per_minute * arc.minutes
            used += 1
        rest.steps_end[number] = used


@inner
def _lengthen(rest: CompletionBounds, nodes: int, row: int) -> None:
    """Fill one row of walks, each a step longer than those in `onward`."""
    index = np.uint64(0)  # unsigned indices spare a test for negative ones
    for number in range(nodes):
        best, second, following = -np.inf, -np.inf, np.uint64(0)
        while index < rest.steps_end[number]:
            step, index = rest.steps[index], index + np.uint64(1)
            onward = rest.onward[step.to]
            value = step.earned + (onward.second if onward.next == number else onward.best)
            lesser = value if value < best else best
            following = step.to if value > best else following
            best, second = value if value > best else best, lesser if lesser > second else second
        walk = rest.walks[row + number]
        walk.best, walk.second, walk.next = best, second, following


@inner
def _row(extent: Record, more: int, escorts: int, stretchers: int) -> int:
    """Return where the walks of one state start in `walks`."""
    state = (more * extent.escort_states + escorts) * extent.stretcher_states + stretchers
    return int(state * extent.nodes)


@inner
def _look_onward(
    graph: PricingGraph, rest: CompletionBounds, more: int, escorts: int, stretchers: int
) -> None:
    """Fill `onward` with the walks that each node can begin once it has taken its own places."""
    extent = rest.extent[0]
    for number in range(1, extent.nodes):
        node, onward = graph.nodes[number], rest.onward[number]
        left = escorts - node.escorts * extent.counts_escorts
        lying = stretchers - node.stretchers * (extent.stretcher_states - 1)
        onward.best, onward.second = -np.inf, -np.inf
        if left >= 0 and lying >= 0:
            rest.onward[number] = rest.walks[_row(extent, more, left, lying) + number]


@inner
def tabulate(
    inst: Instance, graph: PricingGraph, rest: CompletionBounds, load: int, more: int, band: Band
) -> None:
    """Fill the walks for trips that add `more` patients to this load."""
    extent, spare = rest.extent[0], spare_places(rest, load, more, 0)
    per_km = 0.0 if inst.rules[0].bill_farthest else band.per_km
    extent.counts_escorts = spare < more * extent.most_escorts
    extent.escort_states = 1 + extent.counts_escorts * most_spare_places(rest, load, more)
    extent.stretcher_states = 1 + (extent.lying and _stretchers_left(inst, load, band.kind) <= 1)
    _weigh_arcs(graph, rest, per_km, band.per_minute)
    for row in range(0, _row(extent, 1, 0, 0), extent.nodes):
        for number in range(extent.nodes):
            node, walk = graph.nodes[number], rest.walks[row + number]
            walk.best, walk.next = -per_km * node.tail_km - band.per_minute * node.tail_min, NONE
    for added in range(1, min(more, extent.places) + 1):
        # Those ahead cannot have used up more places than their escorts take.
        fewest = min(spare, extent.escort_states - 1) - (more - added) * extent.most_escorts
        for escorts in range(0 if extent.one_ways else max(0, fewest), extent.escort_states):
            for stretchers in range(extent.stretcher_states):
                _look_onward(graph, rest, added - 1, escorts, stretchers)
                nodes = extent.nodes if added < more else 1
                _lengthen(rest, nodes, _row(extent, added, escorts, stretchers))


@inner
def at_most(
    inst: Instance, rest: CompletionBounds, node: int, load: int, more: int, kind: int
) -> float:
    """Return the most that `more` patients behind a node can earn, less the rest of the way."""
    extent, best = rest.extent[0], -np.inf
    lying = min(extent.stretcher_states - 1, _stretchers_left(inst, load, kind))
    for one_ways in range(min(more, extent.one_ways) + 1):
        spare = spare_places(rest, load, more, one_ways)
        if spare >= 0 and lying >= 0:
            row = _row(extent, more - one_ways, min(spare, extent.escort_states - 1), lying)
            best = max(best, rest.walks[row + node].best + rest.one_way_prizes[one_ways])
    return best
