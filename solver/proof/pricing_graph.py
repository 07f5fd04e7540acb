"""The pricing graph: who could ride behind one first patient, and who could follow whom."""

from typing import NamedTuple

import numpy as np

from solver.compiled import Array, Record, inner, subroutine
from solver.proof.duals import Duals, least_cut_charge
from solver.proof.labels import (
    PAIR,
    ROOT,
    Labels,
    copy_label,
    extend,
    least_travel,
    travelled,
    wait_too_long,
    within_reach,
)
from solver.proof.relaxation import Closure
from solver.search.rng import sort_by_key
from solver.search.routes import NONE
from solver.sharing.feasibility import has_room, leg
from solver.sharing.instance import BACK, KM, MINUTES, OUT, PEOPLE, STRETCHERS, Instance, unpack
from solver.sharing.trip_cost import companions_long_extra

ROUND = OUT | BACK
SOURCE = 0  # the first patient's node
MOST_ARCS = 1_000_000

NODE = np.dtype(
    [
        ("patient", "i8"),  # their number in the instance
        ("time", "i8"),  # their appointment
        ("lanes", "i8"),  # a follower who travels one way has no arcs
        ("escorts", "i8"),  # the people who come with them
        ("stretchers", "i8"),  # 1 if they lie on one
        ("first_arc", "i8"),  # where their arcs start
        ("end_arc", "i8"),  # and end
        ("ready", "f8"),  # when they can leave the facility; minus infinity if they stay
        ("extras", "f8"),  # the least that their companions and equipment cost
        ("prize", "f8"),  # less those extras, and the cuts that hold the first patient too
        ("tail_km", "f8"),  # from them to the facility and back
        ("tail_min", "f8"),  # likewise
    ]
)
ARC = np.dtype(
    [
        ("to", "i8"),  # a node; those of one origin rise
        ("km", "f8"),  # on both lanes
        ("minutes", "f8"),  # likewise, boarding included
        ("prize", "f8"),  # that node's, less the cuts that hold both ends
    ]
)


class PricingGraph(NamedTuple):
    """A first patient's possible followers (nodes), and who could come next after whom (arcs).

    After the source, nodes are in the order in which they are ready to go home.
    """

    nodes: Array  # NODE
    arcs: Array  # ARC
    size: Array  # one number: the nodes in use
    numbers: Array  # scratch: patients being sorted, or each node's number in a subgraph
    keys: Array  # scratch


def new_graph(patients: int) -> PricingGraph:
    arcs = np.zeros(min(MOST_ARCS, patients**2 + patients), ARC)
    scratch = np.zeros(patients, np.int64), np.zeros(patients)
    return PricingGraph(np.zeros(patients, NODE), arcs, np.zeros(1, np.int64), *scratch)


@inner
def _least_extras(tariff: Record, patient: Record, least_km: float) -> float:
    """Return the least that a patient's companions and equipment cost, from `least_km` up."""
    extras = patient.escorted_km * tariff.companion_share * tariff.per_km
    extras += companions_long_extra(tariff, patient)
    if least_km <= tariff.short_km + 1e-6:
        extras = min(extras, patient.companions * tariff.call_out_share * tariff.call_out)
    return float(extras + patient.oxygen * tariff.oxygen + patient.ventilator * tariff.ventilator)


@subroutine
def may_follow(inst: Instance, closure: Closure, labels: Labels, patient: int, kind: int) -> bool:
    """Whether a patient could ride somewhere behind the root's, whatever the appointments."""
    other, vehicle, rules = inst.patients[patient], inst.vehicles[kind], inst.rules[0]
    for at in range(labels.info[ROOT].size):
        ahead = inst.patients[labels.stops[ROOT, at]]
        if labels.stops[ROOT, at] == patient or ahead.alone or wait_too_long(rules, ahead, other):
            return False
    if other.alone or other.clinical > vehicle.clinical:
        return False
    # Read per pick-up, someone too far away now can be near enough to a later stop.
    return has_room(vehicle, labels.info[ROOT].load + other.load) and bool(
        rules.per_pick_up or within_reach(inst, closure, closure.legs, labels, ROOT, patient)
    )


@inner
def starts_other_lane(inst: Instance, labels: Labels, patient: int) -> bool:
    """Whether this patient travels only the way that the root's lone patient does not."""
    lanes = inst.patients[labels.stops[ROOT, 0]].lanes & inst.patients[patient].lanes
    return bool(labels.info[ROOT].size == 1 and lanes == 0 and not inst.rules[0].per_pick_up)


@subroutine
def _make_pair(inst: Instance, closure: Closure, labels: Labels, patient: int, kind: int) -> None:
    """Write the root and one more patient into the PAIR label, by the shortest possible way."""
    copy_label(labels, ROOT, PAIR)
    extend(inst, closure, closure.legs, labels, PAIR, patient, kind)


@inner
def _follows_a_round_trip(
    inst: Instance,
    closure: Closure,
    labels: Labels,
    graph: PricingGraph,
    count: int,
    patient: int,
    kind: int,
) -> bool:
    """Whether a patient is within reach behind some follower who travels both ways."""
    for ahead in graph.numbers[1:count]:
        if inst.patients[ahead].lanes == ROUND:
            _make_pair(inst, closure, labels, ahead, kind)
            if within_reach(inst, closure, closure.legs, labels, PAIR, patient):
                return True
    return False


@inner
def _list_followers(
    inst: Instance, closure: Closure, labels: Labels, graph: PricingGraph, kind: int
) -> int:
    """List who could ride behind the root, and return the widest window of them and the root."""
    first, count = labels.stops[ROOT, 0], 1
    lead, second = (
        inst.patients[first],
        inst.patients[labels.stops[ROOT, labels.info[ROOT].size - 1]],
    )
    graph.numbers[0], graph.keys[0], window = first, -np.inf, max(lead.window, second.window)
    for patient in range(lead.first, lead.last):
        if may_follow(inst, closure, labels, patient, kind):
            graph.numbers[count], count = patient, count + 1
            window = max(window, inst.patients[patient].window)
    for entry in range(1, count):
        patient, other = graph.numbers[entry], inst.patients[graph.numbers[entry]]
        graph.keys[entry] = other.ready if other.lanes & BACK else -np.inf
        if max(abs(other.time - lead.time), abs(other.time - second.time)) > window or (
            starts_other_lane(inst, labels, patient)
            and not _follows_a_round_trip(inst, closure, labels, graph, count, patient, kind)
        ):
            graph.keys[entry] = np.inf
    sort_by_key(graph.numbers, graph.keys, count)
    while graph.keys[count - 1] == np.inf:
        count -= 1
    graph.size[0] = count
    return int(window)


@inner
def _least_tail(closure: Closure, lead: Record, last: Record, measure: int) -> float:
    """Return the least way from the last home through both patients' facilities, and back."""
    total, legs = 0.0, closure.legs
    for lane in range(OUT, BACK + 1):
        own = last.facility_row
        other = lead.facility_row if lead.lanes & lane else own
        way = legs[leg(last, lane, last.home, own), measure]
        if other != own:
            way += legs[leg(last, lane, own, other), measure]
            theirs_first = legs[leg(last, lane, last.home, other), measure]
            way = min(way, theirs_first + legs[leg(last, lane, other, own), measure])
        total += way
    return total


@inner
def add_nodes(
    inst: Instance, closure: Closure, duals: Duals, labels: Labels, graph: PricingGraph, kind: int
) -> int:
    """Make a node for each of the root label's followers, and return any trip's widest window.

    Those who would start the other lane are left to roots of their own.
    """
    root, window = labels.info[ROOT], _list_followers(inst, closure, labels, graph, kind)
    first = labels.stops[ROOT, 0]
    km, minutes = least_travel(closure, labels, ROOT, kind)
    billed = root.own_km if inst.rules[0].bill_farthest else km
    for number in range(graph.size[0]):
        node, patient = graph.nodes[number], graph.numbers[number]
        each = inst.patients[patient]
        node.patient, node.time, node.lanes = patient, each.time, each.lanes
        node.escorts = unpack(each.load, 0, PEOPLE) - 1
        node.stretchers, node.ready = unpack(each.load, 0, STRETCHERS), graph.keys[number]
        node.extras = _least_extras(inst.vehicles[kind], each, billed)
        node.prize = duals.prize[patient] - node.extras
        node.prize -= least_cut_charge(duals, patient, first, NONE)
        node.tail_km = _least_tail(closure, inst.patients[first], each, KM)
        node.tail_min = _least_tail(closure, inst.patients[first], each, MINUTES)
    source = graph.nodes[SOURCE]
    root.extras, root.node = source.extras, SOURCE
    root.node_km, root.node_min = travelled(labels, ROOT)
    source.tail_km, source.tail_min = km - root.node_km, minutes - root.node_min
    return window


@inner
def _may_pair(inst: Instance, one: Record, other: Record, window: int, kind: int) -> bool:
    """Whether two patients' appointments, places and waits let them share this vehicle."""
    return bool(
        abs(one.time - other.time) <= window
        and has_room(inst.vehicles[kind], one.load + other.load)
        and not wait_too_long(inst.rules[0], one, other)
    )


@inner
def add_arcs(
    inst: Instance,
    closure: Closure,
    duals: Duals,
    labels: Labels,
    graph: PricingGraph,
    window: int,
    kind: int,
) -> bool:
    """Add the arcs between followers who travel both ways, whoever rides between them.

    Return False if there is no room for them all.
    """
    nodes, legs, used, first = graph.nodes, closure.legs, 0, labels.stops[ROOT, 0]
    # Read per pick-up, a one-way patient can bridge two who are too far apart.
    bridged = False
    for number in range(1, graph.size[0] if inst.rules[0].per_pick_up else 0):
        bridged |= nodes[number].lanes != ROUND
    for number in range(graph.size[0]):
        node, row = nodes[number], ROOT if number == SOURCE else PAIR
        one, node.first_arc, node.end_arc = inst.patients[node.patient], used, used
        if used + graph.size[0] > len(graph.arcs):
            return False
        if number != SOURCE:
            if node.lanes != ROUND:
                continue
            _make_pair(inst, closure, labels, node.patient, kind)
        for to in range(1, graph.size[0]):
            follower = nodes[to].patient
            other = inst.patients[follower]
            if (
                to == number
                or other.lanes != ROUND
                or not _may_pair(inst, one, other, window, kind)
            ):
                continue
            if bridged or within_reach(inst, closure, legs, labels, row, follower):
                out, back = (
                    leg(one, OUT, one.home, other.home),
                    leg(one, BACK, one.home, other.home),
                )
                arc, used = graph.arcs[used], used + 1
                arc.to, arc.km = to, legs[out, KM] + legs[back, KM]
                arc.minutes = legs[out, MINUTES] + legs[back, MINUTES] + 2 * other.boarding
                arc.prize = nodes[to].prize - least_cut_charge(duals, follower, node.patient, first)
        node.end_arc = used
    for index in range(nodes[SOURCE].end_arc):  # a one-way source leaves one lane at the base
        arc, root = graph.arcs[index], labels.info[ROOT]
        _make_pair(inst, closure, labels, nodes[arc.to].patient, kind)
        km, minutes = travelled(labels, PAIR)
        arc.km, arc.minutes = km - root.node_km, minutes - root.node_min
    return True


@inner
def restrict(whole: PricingGraph, part: PricingGraph, opens: int, closes: int) -> None:
    """Copy into `part` the nodes whose appointments lie in a span, and the arcs between them."""
    count = used = 0
    for number in range(whole.size[0]):
        whole.numbers[number] = NONE
        if opens <= whole.nodes[number].time <= closes:
            part.nodes[count], whole.numbers[number], count = whole.nodes[number], count, count + 1
    for number in range(count):
        node, start = part.nodes[number], used
        for index in range(node.first_arc, node.end_arc):
            part.arcs[used] = whole.arcs[index]
            part.arcs[used].to = whole.numbers[whole.arcs[index].to]
            used += part.arcs[used].to != NONE
        node.first_arc, node.end_arc = start, used
    part.size[0] = count
