"""The shortest lawful order of a trip's patients, by branch and bound.

An order is built backwards from the facility, because a patient's detour depends only on who
is collected after them. A limit on extra time is checked once an order is whole. Every other
rule holds or fails whatever the order.
"""

import numpy as np

from solver.compiled import Array, inner, kernel, subroutine
from solver.rules.law import TOLERANCE
from solver.search.rng import scramble
from solver.search.routes import NONE
from solver.sharing.feasibility import (
    evaluate,
    facility_chain,
    leg,
    order_facilities,
    within_detour,
)
from solver.sharing.instance import ALWAYS, ANY, BACK, KM, MINUTES, OUT, Instance
from solver.sharing.trip_cost import base_of, km_from

TIED_KM = 4e-4
MOST_NODES = 120_000  # all the orders of eight patients, and their endings, are 109,600


@inner
def copy_order(source: Array, target: Array, size: int) -> None:
    for at in range(size):
        target[at] = source[at]


@subroutine
def driven_km(inst: Instance, route: Array, size: int, kind: int) -> float:
    """Return an order's km from the base and back to it; infinite if it is unlawful."""
    evaluation = evaluate(inst, route, size)
    return (
        km_from(inst, evaluation, base_of(inst, route, evaluation, kind)[0])
        if evaluation.lawful
        else np.inf
    )


@inner
def _nearest_base_km(
    inst: Instance, route: Array, size: int, kind: int, last_facility_row: int, lane: int, row: int
) -> float:
    """Return the least km between a stop and the base, whoever is collected first."""
    least = np.inf
    for at in range(size):
        option = inst.options[route[at], kind]
        base = option.base if option.has_base else last_facility_row
        least = min(least, inst.legs[leg(inst.patients[route[0]], lane, base, row), KM])
    return float(least)


@inner
def _tabulate(
    inst: Instance, route: Array, size: int, kind: int, last_facility_row: int, lane: int
) -> None:
    """Fill one lane's tables of the least km between members, and from the base to each.

    They allow for ways through other members, since legs need not obey the triangle inequality.
    """
    least, from_base = inst.orders.least_km[lane - 1], inst.orders.from_base[lane - 1]
    for one in range(size):
        rider = inst.patients[route[one]]
        rides, home = rider.lanes & lane, rider.home
        from_base[one] = _nearest_base_km(inst, route, size, kind, last_facility_row, lane, home)
        for other in range(size + 1):
            end = (
                inst.patients[route[other]].home
                if other < size
                else inst.orders.lanes[size, lane - 1].row
            )
            least[one, other] = inst.legs[leg(rider, lane, home, end), KM] if rides else np.inf
    for via in range(size):
        for one in range(size):
            for other in range(size + 1):
                least[one, other] = min(least[one, other], least[one, via] + least[via, other])
    for one in range(size):
        for other in range(size):
            from_base[other] = min(from_base[other], from_base[one] + least[one, other])


@inner
def _prepare(inst: Instance, route: Array, size: int, kind: int, facilities: int) -> float:
    """Start both lanes at the facilities, and return the least km that belong to neither."""
    host, lanes = inst.patients[inst.chain[facilities - 1, 0]], 0
    for slot in range(facilities):
        lanes |= inst.chain[slot, 1]
    for lane in range(OUT, BACK + 1):
        state = inst.orders.lanes[size, lane - 1]
        state.km, state.minutes, state.row, _ = facility_chain(inst, facilities, lane, NONE)
        state.front = size
        if lanes & lane:
            _tabulate(inst, route, size, kind, host.facility_row, lane)
    out = facility_chain(inst, facilities, OUT, NONE)[3]
    back = facility_chain(inst, facilities, BACK, NONE)[3]
    if lanes == OUT | BACK:
        return float(inst.legs[leg(host, OUT, out, back), KM])
    empty, last = (BACK, out) if lanes == OUT else (OUT, back)
    return _nearest_base_km(inst, route, size, kind, host.facility_row, empty, last)


@inner
def _put_in_front(inst: Instance, size: int, facilities: int, at: int, member: int) -> bool:
    """Extend both lanes to the patient at a position, and return whether their detour is lawful."""
    work = inst.orders
    rider = inst.patients[work.trial[at]]
    for lane in range(OUT, BACK + 1):
        work.lanes[at, lane - 1] = work.lanes[at + 1, lane - 1]
        if not rider.lanes & lane:
            continue
        state = work.lanes[at, lane - 1]
        row = leg(rider, lane, rider.home, state.row)
        km, minutes = state.km + inst.legs[row, KM], state.minutes + inst.legs[row, MINUTES]
        state.front, state.row, state.km = member, rider.home, km
        state.minutes = minutes + rider.boarding
        if facilities > 1:
            beyond_km, beyond_min, _, _ = facility_chain(inst, facilities, lane, rider.depot)
            km, minutes = km - beyond_km, minutes - beyond_min
        if not within_detour(inst, work.trial, size, facilities, lane, at, km, minutes):
            return False
    return True


@inner
def _least_km(inst: Instance, route: Array, size: int, at: int, placed: int) -> float:
    """Return a lower bound on both lanes' km, for any order that ends as the trial does.

    It is the lanes so far, and the way to them from a base through the remotest patient left.
    """
    work, total = inst.orders, 0.0
    for side in range(2):
        state = work.lanes[at, side]
        ahead = work.from_base[side, state.front] if state.front < size else 0.0
        for member in range(size):
            if not placed >> member & 1 and inst.patients[route[member]].lanes & (side + 1):
                through = work.from_base[side, member] + work.least_km[side, member, state.front]
                ahead = max(ahead, through)
        total += state.km + ahead
    return total


@inner
def _mirrors_another(inst: Instance, size: int, at: int) -> bool:
    """Whether this order only swaps two patients of another that is tried, and can be skipped.

    Patients who travel opposite ways can swap places for nothing, unless one is the first.
    """
    trial = inst.orders.trial
    if at == 0 or at + 1 == size:
        return False
    return bool(
        inst.patients[trial[at]].lanes == BACK and inst.patients[trial[at + 1]].lanes == OUT
    )


@inner
def _search(inst: Instance, route: Array, size: int, kind: int, below: float) -> float:
    """Search depth first for the shortest lawful order that drives less than `below`.

    Return the km of the order left in `orders.shortest`, or `below` if there is none.
    """
    work, facilities = inst.orders, order_facilities(inst, route, size)
    between_lanes, at, nodes = _prepare(inst, route, size, kind, facilities), size - 1, 0
    work.steps[at].cursor, work.steps[at].placed = size - 1, 0
    while at < size and nodes < MOST_NODES:
        step = work.steps[at]
        member, step.cursor = step.cursor, step.cursor - 1
        if member < 0:
            at += 1
            continue
        if step.placed >> member & 1:
            continue
        work.trial[at], placed, nodes = route[member], step.placed | 1 << member, nodes + 1
        if _mirrors_another(inst, size, at):
            continue
        if not _put_in_front(inst, size, facilities, at, member):
            continue
        if between_lanes + _least_km(inst, route, size, at, placed) >= below - 1e-9:
            continue
        if at > 0:
            at -= 1
            work.steps[at].cursor, work.steps[at].placed = size - 1, placed
            continue
        km = driven_km(inst, work.trial, size, kind)
        if km < below:
            below = km
            copy_order(work.trial, work.shortest, size)
    return below


@subroutine
def find_shorter(inst: Instance, route: Array, size: int, kind: int, below: float) -> bool:
    """Whether a lawful order drives less than `below`; if so it is left in `orders.shortest`."""
    work, key = inst.orders, scramble(np.uint64(kind + 1) << np.uint64(40))
    for at in range(size):
        # Rebooking changes times, and with them which orders are lawful.
        key += scramble(np.uint64(route[at] + 1 + (inst.patients[route[at]].time << 24)))
    slot = int(key >> np.uint64(33)) % len(work.known)
    known = work.known[slot]
    if known.key != key or not (known.has_order or known.km >= below):
        known.key, known.km = key, _search(inst, route, size, kind, below)
        known.has_order = known.km < below
        copy_order(work.shortest, work.known_orders[slot], size)
    copy_order(work.known_orders[slot], work.shortest, size)
    return bool(known.km < below)


@inner
def is_padded(inst: Instance, route: Array, size: int, kind: int) -> bool:
    """Whether this lawful order could gain by being longer than `orders.shortest`.

    Within a band a longer order only costs more, so the search may keep it until the end.
    """
    vehicle = inst.vehicles[kind]
    if size == 1 or vehicle.ordering == ANY:
        return False
    below = km = driven_km(inst, route, size, kind) - TIED_KM
    if vehicle.ordering != ALWAYS:
        below = min(km, vehicle.short_km + TOLERANCE) if km + TIED_KM > vehicle.short_km else 0.0
        if km + TIED_KM > vehicle.long_km and vehicle.long_further_share != vehicle.further_share:
            below = max(below, min(km, vehicle.long_km + TOLERANCE))
    for at in range(size):
        if inst.patients[route[at]].least_km > below + TOLERANCE:
            return False
    return below > TOLERANCE and find_shorter(inst, route, size, kind, below)


@kernel
def shorten(inst: Instance, route: Array, size: int, kind: int) -> None:
    """Put a trip in its shortest lawful order, if it has one."""
    if find_shorter(inst, route, size, kind, driven_km(inst, route, size, kind) - TIED_KM):
        copy_order(inst.orders.shortest, route, size)
