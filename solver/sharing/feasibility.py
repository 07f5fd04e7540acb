"""The compiled twin of `route`, `timetable` and `law`: an order's lawfulness, km and times."""

from typing import NamedTuple

import numpy as np

from solver.compiled import Array, Record, inner, subroutine
from solver.search.routes import NONE
from solver.sharing.instance import (
    BACK,
    GUARD_BITS,
    KM,
    MINUTES,
    OUT,
    SEATS,
    STRETCHERS,
    WHEELCHAIRS,
    Instance,
    unpack,
)

# Half of what the plain rules allow, so that summing in another order cannot make a breach.
SLACK = 5e-8


class Lane(NamedTuple):
    """One direction of a trip, from the farthest home to the last facility.

    On the way home time runs backwards too: `due` is minus the moment of departure.
    """

    lawful: bool
    km: float
    minutes: float  # boarding included
    home: int  # the row of its farthest home
    facility_row: int  # the row of its last facility
    due: float  # the latest arrival there that suits everyone
    laxest: float  # the latest that suits anyone


class Evaluation(NamedTuple):
    """A trip from its first stop to its last, before a vehicle and its base are chosen."""

    lawful: bool
    km: float
    start: float  # the minute of its first stop
    end: float  # and of its last
    waiting: float  # minutes that can be billed as waiting
    first: int  # the row of its first stop
    last: int  # and of its last
    host: int  # the patient whose facility is the default base
    load: int  # packed
    clinical: int  # anyone needs an ambulance
    companions: int  # this and the rest are sums over its patients
    escorted_km: float
    oxygen: int
    ventilator: int
    extra_min: float  # 0 unless the rules mind it


UNLAWFUL = Evaluation(False, 0.0, 0.0, 0.0, 0.0, 0, 0, 0, 0, 0, 0, 0.0, 0, 0, 0.0)


@inner
def fits(load: int, capacity: int) -> bool:
    """Whether each count of a packed load is within a packed capacity."""
    return bool((capacity - load) & GUARD_BITS == GUARD_BITS)


@inner
def has_room(vehicle: Record, load: int) -> bool:
    """Whether a vehicle has the places for a load, less the seats that the load takes away."""
    if not fits(load, vehicle.capacity):
        return False
    for side in range(2 if vehicle.wheelchair_seats or vehicle.stretcher_seats else 0):
        taken = unpack(load, side, SEATS)
        taken += unpack(load, side, WHEELCHAIRS) * vehicle.wheelchair_seats
        taken += unpack(load, side, STRETCHERS) * vehicle.stretcher_seats
        if taken > unpack(vehicle.capacity, side, SEATS):
            return False
    return True


@inner
def leg(block: Record, lane: int, near: int, far: int) -> int:
    """Return the row of `legs` that takes a lane from one stop to its next."""
    if lane == OUT:
        return int(block.origin + near * block.stride + far)
    return int(block.origin + far * block.stride + near)


@inner
def order_facilities(inst: Instance, route: Array, size: int) -> int:
    """Put a trip's facilities in `inst.chain` in order of time, and return how many they are.

    Each entry holds the facility's earliest patient, and the lanes of all who go there.
    """
    patients, chain, count = inst.patients, inst.chain, 0
    for at in range(size):
        new, slot = patients[route[at]], 0
        while slot < count and patients[chain[slot, 0]].depot != new.depot:
            slot += 1
        if slot == count:
            chain[slot, 0], chain[slot, 1] = route[at], 0
            count += 1
        elif new.time < patients[chain[slot, 0]].time:
            chain[slot, 0] = route[at]
        chain[slot, 1] |= new.lanes
        while slot > 0:
            this, ahead = patients[chain[slot, 0]], patients[chain[slot - 1, 0]]
            if (ahead.time, ahead.depot) < (this.time, this.depot):
                break
            for column in range(2):
                held = chain[slot, column]
                chain[slot, column] = chain[slot - 1, column]
                chain[slot - 1, column] = held
            slot -= 1
    return count


@inner
def facility_chain(
    inst: Instance, facilities: int, lane: int, depot: int
) -> tuple[float, float, int, int]:
    """Return the km and minutes from a facility to the lane's last one, and the rows of both.

    A `depot` of NONE starts from the lane's first facility.
    """
    km, minutes, first, previous = 0.0, 0.0, NONE, NONE
    for slot in range(facilities):
        stop = inst.patients[inst.chain[slot, 0]]
        if not inst.chain[slot, 1] & lane:
            continue
        if first != NONE:
            row = leg(stop, lane, previous, stop.facility_row)
            km, minutes = km + inst.legs[row, KM], minutes + inst.legs[row, MINUTES]
        elif depot in (NONE, stop.depot):
            first = stop.facility_row
        previous = stop.facility_row
    return km, minutes, first, previous


@inner
def stop_is_near(
    inst: Instance, rider: Record, lane: int, here: int, extra: int, boarding: float
) -> bool:
    """Whether going from one row of the legs by way of another adds little enough for a rider."""
    rules, legs = inst.rules[0], inst.legs
    to, on = leg(rider, lane, here, extra), leg(rider, lane, extra, rider.facility_row)
    straight = leg(rider, lane, here, rider.facility_row)
    km = legs[to, KM] + legs[on, KM] - legs[straight, KM]
    minutes = legs[to, MINUTES] + legs[on, MINUTES] - legs[straight, MINUTES] + boarding
    return bool(km <= rules.detour_km + SLACK and minutes <= rules.detour_min + SLACK)


@inner
def _each_stop_is_near(
    inst: Instance, route: Array, size: int, facilities: int, lane: int, at: int
) -> bool:
    """Whether no single later stop adds too much to a patient's journey, as the law words it."""
    rider = inst.patients[route[at]]
    here = rider.home
    # The chain is filled only for a trip to several facilities.
    for later in range(at + 1, size + (facilities if facilities > 1 else 0)):
        if later < size:
            stop = inst.patients[route[later]]
            lanes, extra, boarding = stop.lanes, stop.home, stop.boarding
        else:
            stop = inst.patients[inst.chain[later - size, 0]]
            lanes, extra, boarding = inst.chain[later - size, 1], stop.facility_row, 0.0
            if stop.depot == rider.depot:
                break
        if lanes & lane:
            if not stop_is_near(inst, rider, lane, here, extra, boarding):
                return False
            here = extra
    return True


@inner
def within_detour(
    inst: Instance,
    route: Array,
    size: int,
    facilities: int,
    lane: int,
    at: int,
    km: float,
    minutes: float,
) -> bool:
    """Whether the detour is lawful for the patient at a position, whose ride is this long."""
    rider, rules = inst.patients[route[at]], inst.rules[0]
    if rules.per_pick_up:
        return _each_stop_is_near(inst, route, size, facilities, lane, at)
    direct = leg(rider, lane, rider.home, rider.facility_row)
    return bool(
        km - inst.legs[direct, KM] <= rules.detour_km + SLACK
        and minutes - inst.legs[direct, MINUTES] <= rules.detour_min + SLACK
    )


@inner
def _lane(inst: Instance, route: Array, size: int, facilities: int, lane: int) -> Lane:
    """Measure one direction of a trip, and check each rider's detour on it."""
    legs = inst.legs
    km, minutes, tail_km, tail_min = 0.0, 0.0, 0.0, 0.0
    here = facility_row = inst.patients[route[0]].facility_row
    if facilities > 1:
        km, minutes, here, facility_row = facility_chain(inst, facilities, lane, NONE)
    due, laxest = np.inf, -np.inf
    for at in range(size - 1, -1, -1):
        rider = inst.patients[route[at]]
        if not rider.lanes & lane:
            continue
        row = leg(rider, lane, rider.home, here)
        km, minutes, here = km + legs[row, KM], minutes + legs[row, MINUTES], rider.home
        if facilities > 1:
            tail_km, tail_min, _, _ = facility_chain(inst, facilities, lane, rider.depot)
        ride_km, ride_min = km - tail_km, minutes - tail_min
        if not within_detour(inst, route, size, facilities, lane, at, ride_km, ride_min):
            return Lane(False, km, minutes, here, facility_row, due, laxest)
        minutes += rider.boarding
        deadline = tail_min + (rider.time if lane == OUT else -rider.ready)
        due, laxest = min(due, deadline), max(laxest, deadline)
    return Lane(True, km, minutes, here, facility_row, due, laxest)


@subroutine
def _extra_minutes(inst: Instance, route: Array, size: int, start: float, end: float) -> float:
    """Return the patients' total extra minutes, or infinity if anyone's are over the limit."""
    rules, legs = inst.rules[0], inst.legs
    total, out, back, out_from, back_from = 0.0, start, -end, NONE, NONE
    for at in range(size):
        rider, extra = inst.patients[route[at]], 0.0
        if rider.lanes & OUT:
            if out_from != NONE:
                out += legs[leg(rider, OUT, out_from, rider.home), MINUTES]
            out, out_from = out + rider.boarding, rider.home
            direct = legs[leg(rider, OUT, rider.home, rider.facility_row), MINUTES]
            extra += rider.time - rules.arrive_early_min - direct - out
        if rider.lanes & BACK:
            if back_from != NONE:
                back += legs[leg(rider, BACK, back_from, rider.home), MINUTES]
            back, back_from = back + rider.boarding, rider.home
            direct = legs[leg(rider, BACK, rider.home, rider.facility_row), MINUTES]
            extra -= rider.ready + direct + back
        if extra > rules.max_extra_min + SLACK:
            return np.inf
        total += extra
    return total


@inner
def evaluate(inst: Instance, route: Array, size: int) -> Evaluation:
    """Measure an order of patients, and check every rule that does not depend on the vehicle."""
    rules, lead = inst.rules[0], inst.patients[route[0]]
    earliest, latest, window, load, lanes = lead.time, lead.time, 0, 0, 0
    clinical, companions, escorted_km, oxygen, ventilator, facilities = 0, 0, 0.0, 0, 0, 1
    for at in range(size):
        each = inst.patients[route[at]]
        load += each.load
        if (each.alone and size > 1) or not fits(load, rules.capacity):
            return UNLAWFUL
        earliest, latest = min(earliest, each.time), max(latest, each.time)
        window, lanes = max(window, each.window), lanes | each.lanes
        clinical, companions = clinical | each.clinical, companions + each.companions
        oxygen, ventilator = oxygen + each.oxygen, ventilator + each.ventilator
        escorted_km += each.escorted_km
        facilities += each.depot != lead.depot
    if latest - earliest > window:
        return UNLAWFUL
    host = route[0] + 0  # adding 0 widens it to int64, like the chain's numbers
    if facilities > 1:
        facilities = order_facilities(inst, route, size)
        host = inst.chain[facilities - 1, 0]
    out = _lane(inst, route, size, facilities, OUT)
    if not out.lawful:
        return UNLAWFUL
    back = _lane(inst, route, size, facilities, BACK)
    arrival, departure = out.due - rules.arrive_early_min, -back.due
    km, waiting, first, last = out.km + back.km, 0.0, out.home, back.home
    if lanes == OUT:
        departure, last = arrival, out.facility_row
    elif lanes == BACK:
        arrival, first = departure, back.facility_row
    else:
        link = leg(lead, OUT, out.facility_row, back.facility_row)
        free = arrival + inst.legs[link, MINUTES]
        km, departure = km + inst.legs[link, KM], max(departure, free)
        between = facility_chain(inst, facilities, BACK, NONE)[1] if facilities > 1 else 0.0
        waiting = departure - arrival + between
    lawful = (
        back.lawful
        and km < np.inf
        and out.laxest - arrival <= rules.max_wait_before_min + SLACK
        and back.laxest + departure <= rules.max_wait_after_min + SLACK
    )
    start, end = arrival - out.minutes, departure + back.minutes
    extra = _extra_minutes(inst, route, size, start, end) if lawful and rules.minds_time else 0.0
    return Evaluation(
        lawful and extra < np.inf, km, start, end, waiting, first, last, host, load, clinical,
        companions, escorted_km, oxygen, ventilator, extra,
    )  # fmt: skip


@subroutine
def within_leeway(inst: Instance, route: Array, size: int, start: float, end: float) -> bool:
    """Whether nobody rides twice, nor is away when another journey needs them.

    This is the compiled twin of `bodies`.
    """
    for at in range(size):
        for ahead in range(at):
            if inst.patients[route[at]].body == inst.patients[route[ahead]].body:
                return False
    for lane in range(OUT, BACK + 1):
        minute, here = start if lane == OUT else -end, NONE
        for at in range(size):
            rider = inst.patients[route[at]]
            if not rider.lanes & lane:
                continue
            if here != NONE:
                minute += inst.legs[leg(rider, lane, here, rider.home), MINUTES]
            if minute < (rider.not_before if lane == OUT else -rider.home_by) - SLACK:
                return False
            minute, here = minute + rider.boarding, rider.home
    return True
