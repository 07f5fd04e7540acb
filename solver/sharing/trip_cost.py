"""The compiled twin of `prices`: what an evaluated trip costs in each vehicle."""

import math
from typing import NamedTuple

import numpy as np

from solver.compiled import Array, Record, inner
from solver.rules.law import TOLERANCE
from solver.search.routes import NONE, Routes
from solver.sharing.feasibility import Evaluation, has_room, leg, within_leeway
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
def _km_price(tariff: Record, km: float) -> float:
    if tariff.long_per_km == tariff.per_km or km <= tariff.long_km + TOLERANCE:
        return float(km * tariff.per_km)
    return float(tariff.long_km * tariff.per_km + (km - tariff.long_km) * tariff.long_per_km)


@inner
def companions_long_extra(tariff: Record, patient: Record) -> float:
    """Return what the long price adds for a patient's companions; negative if it is the lower."""
    beyond = max(0.0, patient.escorted_km - patient.companions * tariff.long_km)
    return float(tariff.companion_share * beyond * (tariff.long_per_km - tariff.per_km))


@inner
def _transport_price(
    inst: Instance, route: Array, size: int, evaluation: Evaluation, tariff: Record, km: float
) -> float:
    """Return the price of a short trip's call-outs, or else of km, companions and waiting."""
    if tariff.short_km > 0 and km <= tariff.short_km + TOLERANCE:
        return float(
            tariff.call_out * (1 + tariff.call_out_share * (size - 1 + evaluation.companions))
        )
    share = tariff.long_further_share if km > tariff.long_km + TOLERANCE else tariff.further_share
    distance = _km_price(tariff, km) * (1 + share * (size - 1))
    companions = tariff.companion_share * evaluation.escorted_km * tariff.per_km
    for at in range(size if tariff.long_per_km != tariff.per_km else 0):
        companions += companions_long_extra(tariff, inst.patients[route[at]])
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
    if evaluation.clinical > vehicle.clinical or not has_room(vehicle, evaluation.load):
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
    cost = _transport_price(inst, route, size, evaluation, vehicle, billed) + km * EUROS_PER_TIED_KM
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
