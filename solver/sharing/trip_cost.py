"""The compiled twin of `prices`: what an evaluated trip costs in each vehicle."""

import math
from typing import NamedTuple

import numpy as np

from solver.compiled import Array, Record, inner
from solver.rules.law import TOLERANCE
from solver.search.routes import NONE, Routes
from solver.sharing.feasibility import Evaluation, fits, leg, within_leeway
from solver.sharing.instance import KM, MINUTES, OUT, Instance

# Where prices tie (call-outs, the farthest patient's km) the shorter order should win.
EUROS_PER_TIED_KM = 1e-8


class TripCost(NamedTuple):
    """A trip's price in one vehicle type, and the whole minutes it holds one of a limited fleet."""

    cost: float
    kind: int
    resource: int
    start: int
    end: int


INFEASIBLE = TripCost(np.inf, NONE, NONE, 0, 0)


@inner
def waiting_price(tariff: Record, minutes: float) -> float:
    paid = max(0.0, minutes - tariff.free_wait_min)
    later = min(paid, max(0.0, minutes - 60 * tariff.full_wait_hours))
    return float((paid - later + later * tariff.later_wait_share) / 60 * tariff.wait_per_hour)


@inner
def _transport_price(tariff: Record, km: float, size: int, evaluation: Evaluation) -> float:
    """Return the price of a short trip's call-outs, or else of km, companions and waiting."""
    if tariff.short_km > 0 and km <= tariff.short_km + TOLERANCE:
        return float(
            tariff.call_out * (1 + tariff.call_out_share * (size - 1 + evaluation.companions))
        )
    share = tariff.long_further_share if km > tariff.long_km + TOLERANCE else tariff.further_share
    distance = km * tariff.per_km * (1 + share * (size - 1))
    companions = tariff.companion_share * evaluation.escorted_km * tariff.per_km
    return float(distance + companions + waiting_price(tariff, evaluation.waiting))


@inner
def base_of(inst: Instance, route: Array, evaluation: Evaluation, kind: int) -> tuple[int, int]:
    """Return where a trip starts: its row of the block's legs, and its number among the depots."""
    option, host = inst.options[route[0], kind], inst.patients[evaluation.host]
    return (option.base, option.depot) if option.has_base else (host.facility_row, host.depot)


@inner
def km_from(inst: Instance, evaluation: Evaluation, start: int) -> float:
    """Return the km of a whole trip, if it starts and ends at this row of the block's legs."""
    host = inst.patients[evaluation.host]
    leaving, returning = (
        leg(host, OUT, start, evaluation.first),
        leg(host, OUT, evaluation.last, start),
    )
    return float(evaluation.km + inst.legs[leaving, KM] + inst.legs[returning, KM])


@inner
def trip_cost(
    inst: Instance, route: Array, size: int, evaluation: Evaluation, kind: int
) -> TripCost:
    """Return the price of a lawful trip in one type of vehicle; infinite if that does not suit."""
    vehicle, host = inst.vehicles[kind], inst.patients[evaluation.host]
    if evaluation.clinical > vehicle.clinical or not fits(evaluation.load, vehicle.capacity):
        return INFEASIBLE
    if inst.rules[0].has_leeway and size > 1:
        if not within_leeway(inst, route, size, evaluation.start, evaluation.end):
            return INFEASIBLE
    base, depot = base_of(inst, route, evaluation, kind)
    km = billed = km_from(inst, evaluation, base)
    if km == np.inf:
        return INFEASIBLE
    start = evaluation.start - inst.legs[leg(host, OUT, base, evaluation.first), MINUTES]
    end = evaluation.end + inst.legs[leg(host, OUT, evaluation.last, base), MINUTES]
    if inst.rules[0].bill_farthest:
        billed = 0.0
        for at in range(size):
            billed = max(billed, inst.options[route[at], kind].own_km)
    elif vehicle.from_first_home:
        billed = km_from(inst, evaluation, inst.patients[route[0]].home)
    cost = _transport_price(vehicle, billed, size, evaluation) + km * EUROS_PER_TIED_KM
    cost += (end - start) / 60 * vehicle.per_hour
    cost += evaluation.oxygen * vehicle.oxygen + evaluation.ventilator * vehicle.ventilator
    cost += vehicle.per_vehicle + evaluation.extra_min * inst.rules[0].minute_value
    if vehicle.available == NONE:
        return TripCost(cost, kind, NONE, 0, 0)
    first_minute = math.floor(start + TOLERANCE)
    last_minute = max(math.ceil(end - TOLERANCE), first_minute + 1)
    resource = (host.day * len(inst.vehicles) + kind) * inst.rules[0].depots + depot
    return TripCost(cost, kind, resource, first_minute, last_minute)


@inner
def write_route(
    inst: Instance, route: Array, size: int, priced: TripCost, into: Routes, slot: int
) -> None:
    """Store a priced trip, with its gain over everyone in it falling back on travelling alone."""
    info, alone = into.info[slot], 0.0
    for at in range(size):
        into.stops[slot, at] = route[at]
        alone += inst.patients[route[at]].fallback
    info.size, info.gain, info.length = size, alone - priced.cost, priced.cost
    info.kind, info.resource = priced.kind, priced.resource
    info.start, info.end = priced.start, priced.end
