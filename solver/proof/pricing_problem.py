"""Search all lawful trips for those worth more than their patients' dual prices.

Branch and bound, once for each first patient, vehicle, span of appointments, price band and
number of patients. It prunes on the relaxation alone and prices whole trips exactly, so a
search cut short still returns a true limit. A padded order is passed over: the shortest order of
the same patients is met under its own first patient.
"""

from typing import NamedTuple

import numpy as np

from solver.compiled import Array, Record, inner, kernel
from solver.proof.completion_bounds import Completion, at_most, escorts, fill, link, new_completion
from solver.proof.cut_duals import Tolls, sure_toll, toll, tolls_of
from solver.proof.labels import (
    ROUND,
    Partial,
    extend,
    least_travel,
    may_come_next,
    narrow,
    new_partial,
)
from solver.proof.relaxation import LONG, Band, Floor, band_of
from solver.search.chance import sort_by_key
from solver.search.cuts import Cuts
from solver.search.pool import Pool, remember
from solver.search.routes import NONE, Routes, blank_routes
from solver.sharing.arrays import Instance
from solver.sharing.measure import measure
from solver.sharing.ordering import is_padded
from solver.sharing.quote import quote, waiting_price, write_route

SPAN_STEP_MIN = 15
QUEST = np.dtype(
    [
        ("trip_dual", "f8"),
        ("floor", "f8"),  # look for trips whose reduced gain is above this
        ("keep_all", "i8"),  # or only those better than the last one found
        ("nodes", "i8"),  # for each first patient
        ("threshold", "f8"),
        ("nodes_left", "i8"),
        ("unexplored", "f8"),  # the limit on whatever was cut short
        ("spare", "i8"),
        ("walks_valid", "i8"),
    ]
)


class Pricer(NamedTuple):
    """`worth[p]` is patient p's fallback price less their dual; the rest is working space."""

    worth: Array
    tolls: Tolls
    quest: Array
    trip: Partial
    rest: Completion
    prizes: Array
    followers: Array
    keys: Array
    priced: Routes


def new_pricer(patients: int, width: int) -> Pricer:
    return Pricer(
        worth=np.zeros(patients),
        tolls=tolls_of(Cuts.none(patients), np.zeros(0)),
        quest=np.zeros(1, QUEST),
        trip=new_partial(patients, width),
        rest=new_completion(patients, width),
        prizes=np.zeros(patients),
        followers=np.zeros(patients, np.int32),
        keys=np.zeros(patients),
        priced=blank_routes(1, width),
    )


@inner
def _overheads(inst: Instance, floor: Floor, pricer: Pricer, depth: int, band: Band) -> float:
    step, waiting = pricer.trip.steps[depth], 0.0
    if floor.one_site[pricer.trip.route[0]]:
        waiting = max(0.0, step.ready - step.due + inst.rules[0].arrive_early_min)
    standing = band.per_minute * waiting
    if band.pays_waiting:
        standing += waiting_price(inst.vehicles[band.kind], waiting)
    return float(band.fixed + standing + (pricer.quest[0].trip_dual if band.size > 1 else 0.0))


@inner
def _limit_by_prizes(inst: Instance, floor: Floor, pricer: Pricer, depth: int, band: Band) -> float:
    """As if the dearest candidates could be added without a metre more."""
    trip, more = pricer.trip, band.size - depth
    km, minutes = least_travel(floor, trip, depth)
    if inst.rules[0].bill_farthest:
        km = trip.steps[depth].own_km
    if km > band.high or trip.steps[depth].count < more:
        return -np.inf
    value = trip.steps[depth].prize - band.per_km * max(km, band.low) - band.per_minute * minutes
    for entry in range(more):
        value += pricer.prizes[trip.candidates[depth, entry]]
    return float(value - _overheads(inst, floor, pricer, depth, band))


@inner
def _limit_by_walks(inst: Instance, floor: Floor, pricer: Pricer, depth: int, band: Band) -> float:
    trip, quest = pricer.trip, pricer.quest[0]
    step, last = trip.steps[depth], trip.route[depth - 1]
    if not quest.walks_valid or inst.patients[last].lanes != ROUND:
        return np.inf
    seats = 0 if quest.spare == NONE else quest.spare - step.escorts
    if seats < 0:
        return -np.inf
    out, back = trip.lanes[depth, 0], trip.lanes[depth, 1]
    km = max(step.own_km, band.low) if inst.rules[0].bill_farthest else out.km + back.km
    value = step.prize - band.per_km * km - band.per_minute * (out.minutes + back.minutes)
    value += at_most(pricer.rest, last, band.size - depth, seats)
    return float(value - _overheads(inst, floor, pricer, depth, band))


@inner
def _consider(inst: Instance, pricer: Pricer, band: Band, found: Pool) -> None:
    route, quest = pricer.trip.route, pricer.quest[0]
    shape = measure(inst, route, band.size)
    if not shape.lawful:
        return
    offer = quote(inst, route, band.size, shape, band.kind)
    value = (
        -offer.cost
        - pricer.trip.steps[band.size].tolls
        - (quest.trip_dual if band.size > 1 else 0.0)
    )
    for at in range(band.size):
        value += pricer.worth[route[at]]
    if value > quest.threshold and not is_padded(inst, route, band.size, band.kind):
        write_route(inst, route, band.size, offer, pricer.priced, 0)
        if pricer.priced.info[0].gain > 0:
            remember(found, pricer.priced, 0, value)
        if not quest.keep_all:
            quest.threshold = value


@inner
def _explore(inst: Instance, floor: Floor, pricer: Pricer, band: Band, found: Pool) -> bool:
    """Depth first, from the first patient. False if the nodes ran out."""
    trip, quest, depth = pricer.trip, pricer.quest[0], 1
    trip.steps[1].cursor = 0
    while depth > 0:
        step = trip.steps[depth]
        if depth == band.size:
            _consider(inst, pricer, band, found)
        if depth == band.size or step.cursor == step.count:
            depth -= 1
            continue
        if quest.nodes_left <= 0:
            return False
        patient = trip.candidates[depth, step.cursor]
        step.cursor, quest.nodes_left = step.cursor + 1, quest.nodes_left - 1
        if inst.rules[0].per_pick_up and not may_come_next(inst, floor, trip, depth, patient):
            continue
        extend(inst, floor, trip, depth, patient, band.kind)
        deeper, charged = trip.steps[depth + 1], toll(pricer.tolls, trip.route, depth, patient)
        foreseen = sure_toll(pricer.tolls, patient, trip.route[0], NONE)
        deeper.prize = step.prize + pricer.prizes[patient] + foreseen - charged
        deeper.tolls, deeper.escorts = (
            step.tolls + charged,
            step.escorts + escorts(inst.patients[patient]),
        )
        if _limit_by_walks(inst, floor, pricer, depth + 1, band) <= quest.threshold:
            continue
        if depth + 1 < band.size:
            narrow(inst, floor, trip, depth + 1, band.kind)
        if _limit_by_prizes(inst, floor, pricer, depth + 1, band) > quest.threshold:
            depth += 1
    return True


@inner
def _search_span(inst: Instance, floor: Floor, pricer: Pricer, kind: int, found: Pool) -> None:
    """Every band and size, for the first patient and the candidates now in row 1."""
    trip, quest, linked = pricer.trip, pricer.quest[0], False
    for size in range(1, min(len(trip.route) - 1, trip.steps[1].count + 1) + 1):
        for which in range(LONG + 1):
            band = band_of(inst.vehicles[kind], kind, which, size)
            limit = _limit_by_prizes(inst, floor, pricer, 1, band)
            if band.low > band.high or limit <= quest.threshold:
                continue
            if size > 1:
                if not linked:
                    linked, quest.walks_valid = (
                        True,
                        link(inst, floor, trip, pricer.rest, pricer.tolls, kind),
                    )
                if quest.walks_valid:
                    quest.spare = fill(inst, floor, trip, pricer.rest, pricer.prizes, band)
                    limit = min(limit, _limit_by_walks(inst, floor, pricer, 1, band))
            if limit > quest.threshold and not _explore(inst, floor, pricer, band, found):
                quest.unexplored = max(quest.unexplored, limit)


@inner
def _prize(pricer: Pricer, tariff: Record, patient: Record, number: int, least_km: float) -> float:
    """A patient's worth, less the least that their own extras can cost in this vehicle."""
    extras = patient.escorted_km * tariff.companion_share * tariff.per_km
    if least_km <= tariff.short_km + 1e-6:
        extras = min(extras, patient.companions * tariff.call_out_share * tariff.call_out)
    extras += patient.oxygen * tariff.oxygen + patient.ventilator * tariff.ventilator
    return float(pricer.worth[number] - extras)


@inner
def _list_followers(inst: Instance, floor: Floor, pricer: Pricer, first: int, kind: int) -> int:
    """Start a trip, and list whoever could ride in it by falling prize."""
    trip, lead, vehicle = pricer.trip, inst.patients[first], inst.vehicles[kind]
    extend(inst, floor, trip, 0, first, kind)
    everyone = trip.steps[0]
    everyone.count = 0
    for number in range(lead.first, lead.first if lead.alone else lead.last):
        if not inst.patients[number].alone and inst.patients[number].clinical <= vehicle.clinical:
            trip.candidates[0, everyone.count] = number
            everyone.count += 1
    narrow(inst, floor, trip, 1, kind)
    least_km = (
        trip.steps[1].own_km if inst.rules[0].bill_farthest else least_travel(floor, trip, 1)[0]
    )
    trip.steps[1].prize = _prize(pricer, vehicle, lead, first, least_km)
    for entry in range(trip.steps[1].count):
        number = pricer.followers[entry] = trip.candidates[1, entry]
        pricer.prizes[number] = _prize(pricer, vehicle, inst.patients[number], number, least_km)
        pricer.prizes[number] -= sure_toll(pricer.tolls, number, first, NONE)
        pricer.keys[entry] = -pricer.prizes[number]
    sort_by_key(pricer.followers, pricer.keys, trip.steps[1].count)
    return int(trip.steps[1].count)


@inner
def _search_from(
    inst: Instance, floor: Floor, pricer: Pricer, first: int, kind: int, found: Pool
) -> None:
    """Slide the widest possible window over the first patient's appointment."""
    trip, lead = pricer.trip, inst.patients[first]
    count, window = _list_followers(inst, floor, pricer, first, kind), lead.window
    for entry in range(count):
        window = max(window, inst.patients[pricer.followers[entry]].window)
    covered_to = NONE
    for opens in range(lead.time - window, lead.time + 1, SPAN_STEP_MIN):
        # Trips whose earliest appointment lies in this step end at most a window after it.
        earliest = lead.time if lead.time < opens + SPAN_STEP_MIN else NONE
        for entry in range(count):
            time = inst.patients[pricer.followers[entry]].time
            if opens <= time < min(opens + SPAN_STEP_MIN, lead.time):
                earliest = max(earliest, time)
        if earliest == NONE:
            continue
        latest, trip.steps[1].count = lead.time, 0
        for entry in range(count):
            time = inst.patients[pricer.followers[entry]].time
            if opens <= time <= earliest + window:
                trip.candidates[1, trip.steps[1].count] = pricer.followers[entry]
                latest, trip.steps[1].count = max(latest, time), trip.steps[1].count + 1
        if latest > covered_to:
            covered_to = latest
            _search_span(inst, floor, pricer, kind, found)


@kernel
def price_trips(
    inst: Instance, floor: Floor, pricer: Pricer, firsts: Array, limits: Array, found: Pool
) -> bool:
    """Set `limits[p]` to a limit on the reduced gain of trips that collect p first.

    Returns whether every search ran to its end.
    """
    quest, complete = pricer.quest[0], True
    for first in firsts:
        quest.threshold, quest.nodes_left, quest.unexplored = quest.floor, quest.nodes, -np.inf
        for kind in range(len(inst.vehicles)):
            suits = inst.patients[first].clinical <= inst.vehicles[kind].clinical
            if suits:
                _search_from(inst, floor, pricer, first, kind, found)
        limits[first] = max(quest.threshold, quest.unexplored)
        complete = complete and quest.unexplored == -np.inf
    return complete
