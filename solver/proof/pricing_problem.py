"""Search all lawful trips for those worth more than their patients' dual prices.

Branch and bound, once for each first patient, vehicle, span of appointments, price band and
number of patients. It prunes on the relaxation alone and prices whole trips exactly, so a
search cut short still returns a true limit. A padded order is passed over: the shortest order of
the same patients is met under its own first patient.
"""

from typing import NamedTuple

import numpy as np

from solver.compiled import Array, Record, inner, kernel
from solver.proof.completion_bounds import (
    CompletionBounds,
    at_most,
    escorts,
    fill,
    link,
    new_completion_bounds,
)
from solver.proof.cut_duals import CutDuals, cut_charge, cut_duals_of, least_cut_charge
from solver.proof.labels import (
    ROUND,
    Labels,
    extend,
    least_travel,
    may_come_next,
    narrow,
    new_labels,
)
from solver.proof.relaxation import LONG, Band, Closure, band_of
from solver.search.cuts import Cuts
from solver.search.pool import Pool, remember
from solver.search.rng import sort_by_key
from solver.search.routes import NONE, Routes, blank_routes
from solver.sharing.feasibility import evaluate
from solver.sharing.instance import Instance
from solver.sharing.ordering import is_padded
from solver.sharing.trip_cost import trip_cost, waiting_price, write_route

SPAN_STEP_MIN = 15
PRICING_STATE = np.dtype(
    [
        ("trip_dual", "f8"),
        ("least_gain", "f8"),  # look for trips whose reduced gain is above this
        ("keep_all", "i8"),  # or only those better than the last one found
        ("nodes", "i8"),  # for each first patient
        ("threshold", "f8"),
        ("nodes_left", "i8"),
        ("unexplored", "f8"),  # the limit on whatever was cut short
        ("spare", "i8"),
        ("walks_valid", "i8"),
    ]
)


class PricingProblem(NamedTuple):
    """`worth[p]` is patient p's fallback price less their dual; the rest is working space."""

    worth: Array
    cut_duals: CutDuals
    state: Array
    trip: Labels
    rest: CompletionBounds
    prizes: Array
    followers: Array
    keys: Array
    priced: Routes


def new_pricing_problem(patients: int, width: int) -> PricingProblem:
    return PricingProblem(
        worth=np.zeros(patients),
        cut_duals=cut_duals_of(Cuts.none(patients), np.zeros(0)),
        state=np.zeros(1, PRICING_STATE),
        trip=new_labels(patients, width),
        rest=new_completion_bounds(patients, width),
        prizes=np.zeros(patients),
        followers=np.zeros(patients, np.int32),
        keys=np.zeros(patients),
        priced=blank_routes(1, width),
    )


@inner
def _overheads(
    inst: Instance, closure: Closure, pricing: PricingProblem, depth: int, band: Band
) -> float:
    step, waiting = pricing.trip.steps[depth], 0.0
    if closure.one_site[pricing.trip.route[0]]:
        waiting = max(0.0, step.ready - step.due + inst.rules[0].arrive_early_min)
    standing = band.per_minute * waiting
    if band.pays_waiting:
        standing += waiting_price(inst.vehicles[band.kind], waiting)
    return float(band.fixed + standing + (pricing.state[0].trip_dual if band.size > 1 else 0.0))


@inner
def _limit_by_prizes(
    inst: Instance, closure: Closure, pricing: PricingProblem, depth: int, band: Band
) -> float:
    """As if the dearest candidates could be added without a metre more."""
    trip, more = pricing.trip, band.size - depth
    km, minutes = least_travel(closure, trip, depth)
    if inst.rules[0].bill_farthest:
        km = trip.steps[depth].own_km
    if km > band.high or trip.steps[depth].count < more:
        return -np.inf
    value = trip.steps[depth].prize - band.per_km * max(km, band.low) - band.per_minute * minutes
    for entry in range(more):
        value += pricing.prizes[trip.candidates[depth, entry]]
    return float(value - _overheads(inst, closure, pricing, depth, band))


@inner
def _limit_by_walks(
    inst: Instance, closure: Closure, pricing: PricingProblem, depth: int, band: Band
) -> float:
    trip, state = pricing.trip, pricing.state[0]
    step, last = trip.steps[depth], trip.route[depth - 1]
    if not state.walks_valid or inst.patients[last].lanes != ROUND:
        return np.inf
    seats = 0 if state.spare == NONE else state.spare - step.escorts
    if seats < 0:
        return -np.inf
    out, back = trip.lanes[depth, 0], trip.lanes[depth, 1]
    km = max(step.own_km, band.low) if inst.rules[0].bill_farthest else out.km + back.km
    value = step.prize - band.per_km * km - band.per_minute * (out.minutes + back.minutes)
    value += at_most(pricing.rest, last, band.size - depth, seats)
    return float(value - _overheads(inst, closure, pricing, depth, band))


@inner
def _consider(inst: Instance, pricing: PricingProblem, band: Band, found: Pool) -> None:
    route, state = pricing.trip.route, pricing.state[0]
    evaluation = evaluate(inst, route, band.size)
    if not evaluation.lawful:
        return
    priced = trip_cost(inst, route, band.size, evaluation, band.kind)
    value = (
        -priced.cost
        - pricing.trip.steps[band.size].cut_duals
        - (state.trip_dual if band.size > 1 else 0.0)
    )
    for at in range(band.size):
        value += pricing.worth[route[at]]
    if value > state.threshold and not is_padded(inst, route, band.size, band.kind):
        write_route(inst, route, band.size, priced, pricing.priced, 0)
        if pricing.priced.info[0].gain > 0:
            remember(found, pricing.priced, 0, value)
        if not state.keep_all:
            state.threshold = value


@inner
def _explore(
    inst: Instance, closure: Closure, pricing: PricingProblem, band: Band, found: Pool
) -> bool:
    """Depth first, from the first patient. False if the nodes ran out."""
    trip, state, depth = pricing.trip, pricing.state[0], 1
    trip.steps[1].cursor = 0
    while depth > 0:
        step = trip.steps[depth]
        if depth == band.size:
            _consider(inst, pricing, band, found)
        if depth == band.size or step.cursor == step.count:
            depth -= 1
            continue
        if state.nodes_left <= 0:
            return False
        patient = trip.candidates[depth, step.cursor]
        step.cursor, state.nodes_left = step.cursor + 1, state.nodes_left - 1
        if inst.rules[0].per_pick_up and not may_come_next(inst, closure, trip, depth, patient):
            continue
        extend(inst, closure, trip, depth, patient, band.kind)
        deeper, charged = (
            trip.steps[depth + 1],
            cut_charge(pricing.cut_duals, trip.route, depth, patient),
        )
        foreseen = least_cut_charge(pricing.cut_duals, patient, trip.route[0], NONE)
        deeper.prize = step.prize + pricing.prizes[patient] + foreseen - charged
        deeper.cut_duals, deeper.escorts = (
            step.cut_duals + charged,
            step.escorts + escorts(inst.patients[patient]),
        )
        if _limit_by_walks(inst, closure, pricing, depth + 1, band) <= state.threshold:
            continue
        if depth + 1 < band.size:
            narrow(inst, closure, trip, depth + 1, band.kind)
        if _limit_by_prizes(inst, closure, pricing, depth + 1, band) > state.threshold:
            depth += 1
    return True


@inner
def _search_span(
    inst: Instance, closure: Closure, pricing: PricingProblem, kind: int, found: Pool
) -> None:
    """Every band and size, for the first patient and the candidates now in row 1."""
    trip, state, linked = pricing.trip, pricing.state[0], False
    for size in range(1, min(len(trip.route) - 1, trip.steps[1].count + 1) + 1):
        for which in range(LONG + 1):
            band = band_of(inst.vehicles[kind], kind, which, size)
            limit = _limit_by_prizes(inst, closure, pricing, 1, band)
            if band.low > band.high or limit <= state.threshold:
                continue
            if size > 1:
                if not linked:
                    linked, state.walks_valid = (
                        True,
                        link(inst, closure, trip, pricing.rest, pricing.cut_duals, kind),
                    )
                if state.walks_valid:
                    state.spare = fill(inst, closure, trip, pricing.rest, pricing.prizes, band)
                    limit = min(limit, _limit_by_walks(inst, closure, pricing, 1, band))
            if limit > state.threshold and not _explore(inst, closure, pricing, band, found):
                state.unexplored = max(state.unexplored, limit)


@inner
def _prize(
    pricing: PricingProblem, tariff: Record, patient: Record, number: int, least_km: float
) -> float:
    """A patient's worth, less the least that their own extras can cost in this vehicle."""
    extras = patient.escorted_km * tariff.companion_share * tariff.per_km
    if least_km <= tariff.short_km + 1e-6:
        extras = min(extras, patient.companions * tariff.call_out_share * tariff.call_out)
    extras += patient.oxygen * tariff.oxygen + patient.ventilator * tariff.ventilator
    return float(pricing.worth[number] - extras)


@inner
def _list_followers(
    inst: Instance, closure: Closure, pricing: PricingProblem, first: int, kind: int
) -> int:
    """Start a trip, and list whoever could ride in it by falling prize."""
    trip, lead, vehicle = pricing.trip, inst.patients[first], inst.vehicles[kind]
    extend(inst, closure, trip, 0, first, kind)
    everyone = trip.steps[0]
    everyone.count = 0
    for number in range(lead.first, lead.first if lead.alone else lead.last):
        if not inst.patients[number].alone and inst.patients[number].clinical <= vehicle.clinical:
            trip.candidates[0, everyone.count] = number
            everyone.count += 1
    narrow(inst, closure, trip, 1, kind)
    least_km = (
        trip.steps[1].own_km if inst.rules[0].bill_farthest else least_travel(closure, trip, 1)[0]
    )
    trip.steps[1].prize = _prize(pricing, vehicle, lead, first, least_km)
    for entry in range(trip.steps[1].count):
        number = pricing.followers[entry] = trip.candidates[1, entry]
        pricing.prizes[number] = _prize(pricing, vehicle, inst.patients[number], number, least_km)
        pricing.prizes[number] -= least_cut_charge(pricing.cut_duals, number, first, NONE)
        pricing.keys[entry] = -pricing.prizes[number]
    sort_by_key(pricing.followers, pricing.keys, trip.steps[1].count)
    return int(trip.steps[1].count)


@inner
def _search_from(
    inst: Instance, closure: Closure, pricing: PricingProblem, first: int, kind: int, found: Pool
) -> None:
    """Slide the widest possible window over the first patient's appointment."""
    trip, lead = pricing.trip, inst.patients[first]
    count, window = _list_followers(inst, closure, pricing, first, kind), lead.window
    for entry in range(count):
        window = max(window, inst.patients[pricing.followers[entry]].window)
    covered_to = NONE
    for opens in range(lead.time - window, lead.time + 1, SPAN_STEP_MIN):
        # Trips whose earliest appointment lies in this step end at most a window after it.
        earliest = lead.time if lead.time < opens + SPAN_STEP_MIN else NONE
        for entry in range(count):
            time = inst.patients[pricing.followers[entry]].time
            if opens <= time < min(opens + SPAN_STEP_MIN, lead.time):
                earliest = max(earliest, time)
        if earliest == NONE:
            continue
        latest, trip.steps[1].count = lead.time, 0
        for entry in range(count):
            time = inst.patients[pricing.followers[entry]].time
            if opens <= time <= earliest + window:
                trip.candidates[1, trip.steps[1].count] = pricing.followers[entry]
                latest, trip.steps[1].count = max(latest, time), trip.steps[1].count + 1
        if latest > covered_to:
            covered_to = latest
            _search_span(inst, closure, pricing, kind, found)


@kernel
def price_trips(
    inst: Instance,
    closure: Closure,
    pricing: PricingProblem,
    firsts: Array,
    limits: Array,
    found: Pool,
) -> bool:
    """Set `limits[p]` to a limit on the reduced gain of trips that collect p first.

    Returns whether every search ran to its end.
    """
    state, complete = pricing.state[0], True
    for first in firsts:
        state.threshold, state.nodes_left, state.unexplored = state.least_gain, state.nodes, -np.inf
        for kind in range(len(inst.vehicles)):
            suits = inst.patients[first].clinical <= inst.vehicles[kind].clinical
            if suits:
                _search_from(inst, closure, pricing, first, kind, found)
        limits[first] = max(state.threshold, state.unexplored)
        complete = complete and state.unexplored == -np.inf
    return complete
