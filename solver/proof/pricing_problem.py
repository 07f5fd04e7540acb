"""Exact pricing, which bounds all lawful trips' reduced gain and finds those where it is positive.

The trips of each first patient are split by vehicle, span of appointments, size, price band and
the time at which the last patient is ready. Within such a part the price is linear in km.
"""

import numpy as np

from solver.compiled import Array, inner, kernel, subroutine
from solver.proof.completion_bounds import most_spare_places, survey, tabulate
from solver.proof.duals import Duals
from solver.proof.label_bounds import bound_by_prizes, bound_by_walks, standing_cost
from solver.proof.labelling import add_to_root, consider, rank_one_ways, search
from solver.proof.labels import EMPTY, ROOT, copy_label
from solver.proof.pricing_graph import (
    SOURCE,
    add_arcs,
    add_nodes,
    may_follow,
    restrict,
    starts_other_lane,
)
from solver.proof.relaxation import LONG, Band, Closure, band_of
from solver.proof.workspace import Labelling
from solver.search.pool import Pool
from solver.search.routes import NONE
from solver.sharing.feasibility import has_room
from solver.sharing.instance import OUT, Instance

SPAN_STEP_MIN = 15
# A first patient may make this many labels for each row of room, so that a call ends soon.
LABELS_PER_ROW = 150
WAITING_STEP = 3.0  # euros of waiting that one part may leave uncounted


@inner
def _latest_part(inst: Instance, closure: Closure, work: Labelling, nodes: int, band: Band) -> int:
    """Split off the last few nodes, whose waiting costs about the same, and suppose that one rides.

    Return how many nodes are left for the trips without any of them; 0 if those cost no less.
    """
    state, graph, root = work.state[0], work.graph, work.labels.info[ROOT]
    due, state.ready = min(root.due, state.due), -np.inf
    latest = standing_cost(inst, closure, work, band, graph.nodes[nodes - 1].ready, due)
    least = latest - WAITING_STEP * state.coarseness
    if standing_cost(inst, closure, work, band, root.ready, due) >= least:
        return 0
    while nodes > 1:
        ready = graph.nodes[nodes - 1].ready
        if standing_cost(inst, closure, work, band, ready, due) < least:
            break
        state.ready, nodes = ready, nodes - 1
    return nodes


@subroutine
def _root_bound(
    inst: Instance, closure: Closure, duals: Duals, work: Labelling, band: Band, tabulated: bool
) -> float:
    """Set and return the root label's bound in this band, by walks too if they are tabulated."""
    root = work.labels.info[ROOT]
    root.bound = bound_by_prizes(inst, closure, duals, work, ROOT, band)
    if tabulated:
        rank_one_ways(inst, closure, duals, work, ROOT, band.kind)
        root.bound = min(root.bound, bound_by_walks(inst, closure, duals, work, ROOT, band))
    return float(root.bound)


@inner
def _search_band(
    inst: Instance, closure: Closure, duals: Duals, work: Labelling, band: Band, found: Pool
) -> None:
    """Search the trips of one band and size, part by part, the longest waits first.

    Walks over more nodes still bound those over fewer.
    """
    state, root, nodes, tabulated = work.state[0], work.labels.info[ROOT], work.graph.size[0], False
    more = band.size - root.size
    survey(inst, work.graph, work.rest, nodes, root.load, band.kind)
    while nodes > more:
        fewer = _latest_part(inst, closure, work, nodes, band)
        if _root_bound(inst, closure, duals, work, band, tabulated) > state.threshold:
            survey(inst, work.graph, work.rest, nodes, root.load, band.kind)
            if most_spare_places(work.rest, root.load, more) < 0:
                return
            tabulate(inst, work.graph, work.rest, root.load, more, band)
            tabulated = True
            if _root_bound(inst, closure, duals, work, band, True) > state.threshold:
                search(inst, closure, duals, work, band, found)
        nodes = fewer


@inner
def _longest_km(inst: Instance, closure: Closure, work: Labelling) -> float:
    """Return the most km that the root's patients' own detours allow the whole trip.

    It is infinite unless both lanes have one of them, and the rules make that a limit.
    """
    rules, lanes, first = inst.rules[0], work.labels.lanes[ROOT], work.labels.stops[ROOT, 0]
    if rules.per_pick_up or rules.bill_farthest or not closure.one_facility[first]:
        return np.inf
    return float(lanes[0].km + lanes[0].km_left + lanes[1].km + lanes[1].km_left + 1e-3)


@inner
def _search_span(
    inst: Instance,
    closure: Closure,
    duals: Duals,
    work: Labelling,
    kind: int,
    bounds: Array,
    found: Pool,
) -> None:
    """Search the trips of every size and band within one span of appointments."""
    state, aboard, work.rest.extent[0].nodes = work.state[0], work.labels.info[ROOT].size, NONE
    for size in range(aboard + 1, min(len(bounds), aboard + work.graph.size[0])):
        state.threshold, state.bound = work.thresholds[size], bounds[size]
        for which in range(LONG + 1):
            band = band_of(inst.vehicles[kind], kind, which, size)
            if band.low <= min(band.high, _longest_km(inst, closure, work)):
                _search_band(inst, closure, duals, work, band, found)
        work.thresholds[size], bounds[size] = state.threshold, state.bound


@inner
def _slide_window(
    inst: Instance,
    closure: Closure,
    duals: Duals,
    work: Labelling,
    window: int,
    kind: int,
    bounds: Array,
    found: Pool,
) -> None:
    """Search the root's trips one span of appointments at a time.

    Each span has the trips whose earliest appointment lies in one step, up to the root's.
    """
    nodes, tariff, covered_to = work.whole.nodes[: work.whole.size[0]], inst.vehicles[kind], NONE
    last = inst.patients[work.labels.stops[ROOT, work.labels.info[ROOT].size - 1]]
    sooner, later = min(nodes[SOURCE].time, last.time), max(nodes[SOURCE].time, last.time)
    step = SPAN_STEP_MIN * work.state[0].coarseness
    for opens in range(later - window, sooner + 1, step):
        closes = min(opens + step - 1, sooner)
        earliest, due, latest = sooner if closes == sooner else NONE, -np.inf, later
        for node in nodes:
            if opens <= node.time <= closes:
                earliest = max(earliest, node.time)
                due = max(due, node.time if node.lanes & OUT else np.inf)
        for node in nodes:
            latest = max(latest, node.time) if node.time <= earliest + window else latest
        # Where waiting is free, a span within an earlier one holds nothing new.
        if earliest != NONE and (tariff.wait_per_hour + tariff.per_hour > 0 or latest > covered_to):
            covered_to, work.state[0].due = latest, np.inf if closes == sooner else due
            restrict(work.whole, work.graph, opens, latest)
            _search_span(inst, closure, duals, work, kind, bounds, found)


@inner
def _search_root(
    inst: Instance,
    closure: Closure,
    duals: Duals,
    work: Labelling,
    kind: int,
    bounds: Array,
    found: Pool,
) -> None:
    """Price the root's own trip, then search all trips that begin with it."""
    state, size = work.state[0], work.labels.info[ROOT].size
    state.threshold, state.bound = work.thresholds[size], bounds[size]
    consider(inst, duals, work, ROOT, band_of(inst.vehicles[kind], kind, LONG, size), found)
    bounds[size] = state.bound
    window = add_nodes(inst, closure, duals, work.labels, work.whole, kind)
    if add_arcs(inst, closure, duals, work.labels, work.whole, window, kind):
        _slide_window(inst, closure, duals, work, window, kind, bounds, found)
    else:
        bounds[size], state.complete = np.inf, False


@inner
def _search_first(
    inst: Instance,
    closure: Closure,
    duals: Duals,
    work: Labelling,
    first: int,
    bounds: Array,
    found: Pool,
) -> None:
    """Search the trips that collect `first` first.

    A first patient who travels one way says nothing of where the other lane goes, so each who could
    start that lane makes a root with them.
    """
    state, lead, labels = work.state[0], inst.patients[first], work.labels
    state.to_list, state.labels_left = state.most_listed, LABELS_PER_ROW * work.room
    for size in range(len(bounds)):
        bounds[size] = work.thresholds[size] = state.least_gain
    for kind in range(len(inst.vehicles)):
        vehicle = inst.vehicles[kind]
        if lead.clinical > vehicle.clinical or not has_room(vehicle, lead.load):
            continue
        for second in range(lead.first, lead.last):
            if second != first and inst.patients[second].lanes & lead.lanes:
                continue
            copy_label(labels, EMPTY, ROOT)
            add_to_root(inst, closure, duals, work, first, kind)
            if second != first:
                if not (
                    starts_other_lane(inst, labels, second)
                    and may_follow(inst, closure, labels, second, kind)
                ):
                    continue
                add_to_root(inst, closure, duals, work, second, kind)
            _search_root(inst, closure, duals, work, kind, bounds, found)


@kernel
def price_trips(
    inst: Instance,
    closure: Closure,
    duals: Duals,
    work: Labelling,
    firsts: Array,
    bounds: Array,
    found: Pool,
) -> bool:
    """Search the trips of these first patients, and return whether no label was dropped.

    `bounds[p, k]` is set to a bound on the reduced gain of those with k patients and p first.
    """
    work.state[0].complete, work.state[0].cut_short = True, False
    for first in firsts:
        _search_first(inst, closure, duals, work, first, bounds[first], found)
    return bool(work.state[0].complete)
