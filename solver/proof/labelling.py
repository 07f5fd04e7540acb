"""The labelling search of the trips of one first patient, band and size, a patient at a time.

Labels are pruned by completion bounds and by dominance. Where too many are left, the poorest are
dropped and their bound is reported, so a narrow search is a heuristic and still a true limit.
Whole trips are priced exactly. A padded order is passed over: the shortest order of the same
patients is met under its own first patient.
"""

import numpy as np

from solver.compiled import Array, inner, subroutine
from solver.proof.completion_bounds import accumulate, at_most, clear, rank
from solver.proof.dominance import keep
from solver.proof.duals import Duals, count_aboard, cut_charge
from solver.proof.label_bounds import before_travel, bound_by_prizes, bound_by_walks, driving_cost
from solver.proof.labels import (
    RESERVED,
    ROOT,
    copy_label,
    extend,
    is_comparable,
    next_stop_is_near,
    travelled,
    wait_too_long,
    within_reach,
)
from solver.proof.pricing_graph import ROUND
from solver.proof.relaxation import Band, Closure
from solver.proof.workspace import Labelling
from solver.search.pool import Pool, remember
from solver.sharing.feasibility import evaluate, has_room
from solver.sharing.instance import Instance
from solver.sharing.ordering import is_padded
from solver.sharing.trip_cost import trip_cost, write_route

LABELS_PER_TRIP = 20  # checking that an order is the shortest costs about this many labels


@subroutine
def consider(
    inst: Instance, duals: Duals, work: Labelling, row: int, band: Band, found: Pool
) -> None:
    """Price a whole trip exactly, and record it if its reduced gain beats the threshold."""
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
        state.bound = max(state.bound, value)
        state.to_list -= found.filled[0] - known
        if state.to_list < 0:
            state.threshold, state.cut_short = value, True
            state.cutoff = max(state.cutoff, value)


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
    """Whether a patient can be added to a label, as far as places, waits and detours go."""
    new, rules, labels = inst.patients[patient], inst.rules[0], work.labels
    load = labels.info[row].load + new.load
    if work.is_aboard[patient] or not has_room(inst.vehicles[kind], load):
        return False
    limits_waits = min(rules.max_wait_before_min, rules.max_wait_after_min) < np.inf
    for at in range(labels.info[row].size if limits_waits else 0):
        if wait_too_long(rules, inst.patients[labels.stops[row, at]], new):
            return False
    if rules.per_pick_up:
        return next_stop_is_near(inst, labels, row, patient)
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
    """Extend a label by one node, then price it if it is whole, or keep it if it shows promise."""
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
        keep(work, is_comparable(inst, labels, state.end))


@inner
def _board(duals: Duals, work: Labelling, row: int, change: int) -> None:
    """Count a label's patients aboard (+1), or off again (-1)."""
    for at in range(work.labels.info[row].size):
        count_aboard(duals, work.aboard, work.labels.stops[row, at], change)
        work.is_aboard[work.labels.stops[row, at]] = change > 0


@inner
def rank_one_ways(
    inst: Instance, closure: Closure, duals: Duals, work: Labelling, row: int, kind: int
) -> None:
    """Add up the largest prizes of the one-way patients who can still join this label.

    Walks take such patients for free, so no others must be counted.
    """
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
            charge = cut_charge(duals, work.aboard, node.patient, lasting=True)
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
    """Extend a label along each arc from its node, then by each one-way patient."""
    label, graph, extent = work.labels.info[row], work.graph, work.rest.extent[0]
    node, more = graph.nodes[label.node], band.size - label.size - 1
    so_far = before_travel(inst, closure, duals, work, row, band)
    so_far -= driving_cost(inst, band, label.node_km, label.node_min)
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
            bound = so_far + arc.prize - driving_cost(inst, band, arc.km, arc.minutes)
            bound += at_most(inst, work.rest, number, load, more, band.kind)
            if not bound > work.state[0].cutoff:
                continue
        _try_follower(inst, closure, duals, work, row, number, band, found)
    _board(duals, work, row, -1)


@subroutine
def add_to_root(
    inst: Instance, closure: Closure, duals: Duals, work: Labelling, patient: int, kind: int
) -> None:
    """Add a patient and their prize to the root label, which all trips of a search begin with."""
    _board(duals, work, ROOT, 1)
    work.labels.info[ROOT].prize += duals.prize[patient] - cut_charge(duals, work.aboard, patient)
    _board(duals, work, ROOT, -1)
    extend(inst, closure, inst.legs, work.labels, ROOT, patient, kind)


@inner
def search(
    inst: Instance, closure: Closure, duals: Duals, work: Labelling, band: Band, found: Pool
) -> None:
    """Extend the root label, level by level, to all trips of the band's size that could pay.

    The root's bound must be set, and the walks tabulated for this band.
    """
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
