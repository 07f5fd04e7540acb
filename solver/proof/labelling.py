"""Search the trips of one first patient, band and size, a patient at a time.

Labels are pruned by completion bounds and by dominance. Where too many are left, the poorest are
dropped and their bound is reported, so a narrow search is a heuristic and still a true limit.
Whole trips are priced exactly. A padded order is passed over: the shortest order of the same
patients is met under its own first patient.
"""

from typing import NamedTuple

import numpy as np

from solver.compiled import Array, inner, subroutine
from solver.proof.completion_bounds import (
    CompletionBounds,
    accumulate,
    at_most,
    clear,
    new_completion_bounds,
    rank,
)
from solver.proof.duals import Duals, count_aboard, cut_charge, lasting_cut_charge
from solver.proof.labels import (
    RESERVED,
    ROOT,
    Labels,
    copy_label,
    dominates,
    extend,
    least_travel,
    new_labels,
    signature,
    travelled,
    wait_too_long,
    within_reach,
)
from solver.proof.pricing_graph import ROUND, PricingGraph, new_graph
from solver.proof.relaxation import Band, Closure
from solver.search.pool import Pool, remember
from solver.search.routes import Routes, blank_routes
from solver.sharing.feasibility import evaluate, fits
from solver.sharing.instance import PEOPLE, Instance
from solver.sharing.ordering import is_padded
from solver.sharing.trip_cost import trip_cost, waiting_price, write_route

LABELS_PER_TRIP = 20  # the work of checking that an order is the shortest
SAMPLED = 15  # bounds, to find their median

STATE = np.dtype(
    [
        ("least_gain", "f8"),  # only trips of a larger reduced gain are sought
        ("to_list", "i8"),  # after this many new ones, only trips better than the last are sought
        ("threshold", "f8"),  # the reduced gain to beat now
        ("cutoff", "f8"),  # labels of this level need a larger bound
        ("bound", "f8"),  # the largest reduced gain found, or that a dropped label could reach
        ("complete", "i8"),  # no label was dropped for lack of room
        ("ready", "f8"),  # in the trips now searched, someone is ready no earlier than this
        ("due", "f8"),  # and someone is due no later than this
        ("start", "i8"),  # the first row of the level being filled
        ("end", "i8"),  # and one past its last
        ("labels_left", "i8"),  # that this first patient may still make
    ]
)


class Labelling(NamedTuple):
    """Working space for exact pricing. Each thread needs its own."""

    state: Array  # one STATE
    whole: PricingGraph  # all of the first patient's followers
    graph: PricingGraph  # those within one span of appointments
    rest: CompletionBounds
    labels: Labels  # two levels, each of `room` rows and one to spare
    room: int
    slots: Array  # a hash table of the level's rows, by signature; stale entries do no harm
    thresholds: Array  # by size of trip
    aboard: Array  # by cut
    is_aboard: Array  # by patient
    priced: Routes


def new_labelling(inst: Instance, width: int, cuts: int, room: int) -> Labelling:
    largest = int((inst.patients["last"] - inst.patients["first"]).max())
    seats = int(inst.rules[0]["capacity"]) >> 8 * PEOPLE & 0x3F
    graph = new_graph(largest)
    return Labelling(
        state=np.zeros(1, STATE),
        whole=new_graph(largest),
        graph=graph,
        rest=new_completion_bounds(graph, seats, width),
        labels=new_labels(2 * (room + 1), width),
        room=room,
        slots=np.zeros(1 << (4 * room).bit_length(), np.int32),
        thresholds=np.zeros(width + 1),
        aboard=np.zeros(cuts, np.int64),
        is_aboard=np.zeros(len(inst.patients), np.bool_),
        priced=blank_routes(1, width),
    )


@inner
def standing_cost(
    inst: Instance, closure: Closure, work: Labelling, band: Band, ready: float, due: float
) -> float:
    """The least that waiting costs, with one patient due and one ready at these times."""
    driving = closure.between_sites[work.labels.stops[ROOT, 0]]
    waiting = max(0.0, ready - due + inst.rules[0].arrive_early_min - driving)
    paid = waiting_price(inst.vehicles[band.kind], waiting) if band.pays_waiting else 0.0
    return float(band.per_minute * max(0.0, waiting - driving) + paid)


@inner
def _before_travel(
    inst: Instance, closure: Closure, duals: Duals, work: Labelling, row: int, band: Band
) -> float:
    """A label's prizes, less all that it is sure to pay but for driving."""
    label, state = work.labels.info[row], work.state[0]
    value = label.prize - label.extras - band.fixed - (duals.trip if band.size > 1 else 0.0)
    ready, due = max(label.ready, state.ready), min(label.due, state.due)
    value -= standing_cost(inst, closure, work, band, ready, due)
    if inst.rules[0].bill_farthest:
        value -= band.per_km * max(label.own_km, band.low)
    return float(value)


@inner
def _driving_cost(inst: Instance, band: Band, km: float, minutes: float) -> float:
    return (0.0 if inst.rules[0].bill_farthest else band.per_km * km) + band.per_minute * minutes


@inner
def bound_by_prizes(
    inst: Instance, closure: Closure, duals: Duals, work: Labelling, row: int, band: Band
) -> float:
    """As if the largest prizes could be added without a metre more."""
    km, minutes = least_travel(closure, work.labels, row, band.kind)
    if not (work.labels.info[row].own_km if inst.rules[0].bill_farthest else km) <= band.high:
        return -np.inf
    value = (
        _before_travel(inst, closure, duals, work, row, band)
        + work.rest.prizes[band.size - work.labels.info[row].size]
    )
    return float(value - _driving_cost(inst, band, max(km, band.low), minutes))


@inner
def bound_by_walks(
    inst: Instance, closure: Closure, duals: Duals, work: Labelling, row: int, band: Band
) -> float:
    label = work.labels.info[row]
    value = _before_travel(inst, closure, duals, work, row, band)
    value -= _driving_cost(inst, band, label.node_km, label.node_min)
    return value + at_most(
        inst, work.rest, label.node, label.load, band.size - label.size, band.kind
    )


@subroutine
def consider(
    inst: Instance, duals: Duals, work: Labelling, row: int, band: Band, found: Pool
) -> None:
    """Price a whole trip exactly."""
    route, state = work.labels.stops[row], work.state[0]
    evaluation = evaluate(inst, route, band.size)
    if not evaluation.lawful:
        return
    priced = trip_cost(inst, route, band.size, evaluation, band.kind)
    value = work.labels.info[row].prize - priced.cost - (duals.trip if band.size > 1 else 0.0)
    state.labels_left -= LABELS_PER_TRIP if value > state.threshold else 0
    if value > state.threshold and not is_padded(inst, route, band.size, band.kind):
        write_route(inst, route, band.size, priced, work.priced, 0)
        known = found.filled[0]
        if work.priced.info[0].gain > 0:
            remember(found, work.priced, 0, value)
        state.bound, state.to_list = (
            max(state.bound, value),
            state.to_list + known - found.filled[0],
        )
        if state.to_list < 0:
            state.threshold = value
            state.cutoff = max(state.cutoff, value)


@inner
def _slot(work: Labelling, row: int) -> int:
    return int(signature(work.labels, row) >> np.uint64(33)) & (len(work.slots) - 1)


@inner
def _drop_the_poorer_half(work: Labelling) -> None:
    state, info = work.state[0], work.labels.info
    count, median = min(SAMPLED, work.room), -np.inf
    for one in range(count):
        bound, below = info[state.start + one * work.room // count].bound, 0
        for other in range(count):
            below += info[state.start + other * work.room // count].bound < bound
        if 2 * below < count:
            median = max(median, bound)
    state.cutoff, state.bound = max(state.cutoff, median), max(state.bound, median)
    state.complete = False
    end, state.end = state.end, state.start
    for row in range(state.start, end):
        if info[row].bound > median:
            copy_label(work.labels, row, state.end)
            work.slots[_slot(work, state.end)] = state.end
            state.end += 1


@inner
def _keep(work: Labelling, comparable: bool) -> None:
    """Add the label just past the level's end to it, unless one that is there is as good."""
    state, labels = work.state[0], work.labels
    new, slot = state.end, _slot(work, state.end)
    old = work.slots[slot]
    if comparable and state.start <= old < new and signature(labels, old) == signature(labels, new):
        if dominates(labels, old, new):
            return
        if dominates(labels, new, old):
            copy_label(labels, new, old)
            return
    work.slots[slot], state.end = new, new + 1
    if state.end - state.start == work.room:
        _drop_the_poorer_half(work)


@inner
def _may_join(
    inst: Instance,
    closure: Closure,
    legs: Array,
    work: Labelling,
    row: int,
    patient: int,
    kind: int,
) -> bool:
    new, rules, labels = inst.patients[patient], inst.rules[0], work.labels
    if work.is_aboard[patient] or not fits(
        labels.info[row].load + new.load, inst.vehicles[kind].capacity
    ):
        return False
    limits_waits = min(rules.max_wait_before_min, rules.max_wait_after_min) < np.inf
    for at in range(labels.info[row].size if limits_waits else 0):
        if wait_too_long(rules, inst.patients[labels.stops[row, at]], new):
            return False
    return within_reach(inst, closure, legs, labels, row, patient)


@inner
def _try_follower(
    inst: Instance,
    closure: Closure,
    duals: Duals,
    work: Labelling,
    row: int,
    number: int,
    band: Band,
    found: Pool,
) -> None:
    state, labels, node = work.state[0], work.labels, work.graph.nodes[number]
    if not _may_join(inst, closure, inst.legs, work, row, node.patient, band.kind):
        return
    state.labels_left -= 1
    copy_label(labels, row, state.end)
    extend(inst, closure, inst.legs, labels, state.end, node.patient, band.kind)
    label = labels.info[state.end]
    label.prize += duals.prize[node.patient] - cut_charge(duals, work.aboard, node.patient)
    label.extras += node.extras
    if node.lanes == ROUND:
        label.node, (label.node_km, label.node_min) = number, travelled(labels, state.end)
    label.bound = min(
        bound_by_walks(inst, closure, duals, work, state.end, band),
        bound_by_prizes(inst, closure, duals, work, state.end, band),
    )
    if not label.bound > state.cutoff:
        return
    if label.size == band.size:
        consider(inst, duals, work, state.end, band, found)
    else:
        # Otherwise a lane's tightest detour does not say which completions are lawful.
        _keep(work, closure.one_site[node.patient] and not inst.rules[0].per_pick_up)


@inner
def _board(duals: Duals, work: Labelling, row: int, change: int) -> None:
    for at in range(work.labels.info[row].size):
        count_aboard(duals, work.aboard, work.labels.stops[row, at], change)
        work.is_aboard[work.labels.stops[row, at]] = change > 0


@inner
def rank_one_ways(
    inst: Instance, closure: Closure, duals: Duals, work: Labelling, row: int, kind: int
) -> None:
    """Walks take these patients for free, so count only those who can still join this label."""
    prizes = work.rest.one_way_prizes
    if not work.rest.extent[0].one_ways:
        return
    clear(prizes)
    _board(duals, work, row, 1)
    for node in work.graph.nodes[1 : work.rest.extent[0].nodes]:
        if node.lanes == ROUND or work.is_aboard[node.patient]:
            continue
        if inst.rules[0].per_pick_up or _may_join(
            inst, closure, closure.legs, work, row, node.patient, kind
        ):
            charge = lasting_cut_charge(duals, work.aboard, node.patient)
            rank(prizes, duals.prize[node.patient] - node.extras - charge)
    _board(duals, work, row, -1)
    accumulate(prizes)


@inner
def _expand(
    inst: Instance,
    closure: Closure,
    duals: Duals,
    work: Labelling,
    row: int,
    band: Band,
    found: Pool,
) -> None:
    """Try each arc from the label's node, then each one-way patient."""
    label, graph, extent = work.labels.info[row], work.graph, work.rest.extent[0]
    node, more = graph.nodes[label.node], band.size - label.size - 1
    so_far = _before_travel(inst, closure, duals, work, row, band)
    so_far -= _driving_cost(inst, band, label.node_km, label.node_min)
    rank_one_ways(inst, closure, duals, work, row, band.kind)
    _board(duals, work, row, 1)
    for index in range(node.first_arc, node.end_arc + (extent.nodes - 1 if extent.one_ways else 0)):
        if index >= node.end_arc:
            number = 1 + index - node.end_arc
            if graph.nodes[number].lanes == ROUND:
                continue
        else:
            arc = graph.arcs[index]
            number = arc.to
            if number >= extent.nodes:
                continue
            load = label.load + inst.patients[graph.nodes[number].patient].load
            bound = so_far + arc.prize - _driving_cost(inst, band, arc.km, arc.minutes)
            if (
                not bound + at_most(inst, work.rest, number, load, more, band.kind)
                > work.state[0].cutoff
            ):
                continue
        _try_follower(inst, closure, duals, work, row, number, band, found)
    _board(duals, work, row, -1)


@subroutine
def add_to_root(
    inst: Instance, closure: Closure, duals: Duals, work: Labelling, patient: int, kind: int
) -> None:
    _board(duals, work, ROOT, 1)
    work.labels.info[ROOT].prize += duals.prize[patient] - cut_charge(duals, work.aboard, patient)
    _board(duals, work, ROOT, -1)
    extend(inst, closure, inst.legs, work.labels, ROOT, patient, kind)


@inner
def search(
    inst: Instance, closure: Closure, duals: Duals, work: Labelling, band: Band, found: Pool
) -> None:
    """From the root label, with its bound set and the walks tabulated for this band."""
    state, start, end = work.state[0], ROOT, ROOT + 1
    for size in range(work.labels.info[ROOT].size, band.size):
        state.start = state.end = RESERVED + size % 2 * (work.room + 1)
        state.cutoff = state.threshold
        for row in range(start, end):
            bound = work.labels.info[row].bound
            if state.labels_left <= 0:
                state.bound, state.complete = max(state.bound, bound), False
            elif bound > state.cutoff:
                _expand(inst, closure, duals, work, row, band, found)
        start, end = state.start, state.end
