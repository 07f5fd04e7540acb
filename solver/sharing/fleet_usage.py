"""The count of vehicles in use, minute by minute, which keeps a plan within those available."""

from typing import NamedTuple

import numpy as np

from solver.compiled import Array, Record, inner, subroutine
from solver.model.requests import MINUTES_A_DAY
from solver.search.routes import NONE, Routes
from solver.sharing.feasibility import evaluate
from solver.sharing.instance import Instance
from solver.sharing.ordering import copy_order, is_padded
from solver.sharing.trip_cost import INFEASIBLE, TripCost, trip_cost

# Trips can leave the evening before and return a day later.
EARLIEST_MINUTE, MINUTES_TRACKED = -MINUTES_A_DAY, 4 * MINUTES_A_DAY


class FleetUsage(NamedTuple):
    """The vehicles out at each minute, and at the peak, for each day, type and base."""

    busy: Array
    peak: Array


def new_usage(inst: Instance, reserved: Routes) -> FleetUsage:
    limited = (inst.vehicles["available"] != NONE).any()
    rules = inst.rules[0]
    rows = rules["days"] * len(inst.vehicles) * rules["depots"] if limited else 0
    busy = np.zeros((rows, MINUTES_TRACKED), np.int16)
    for resource, start, end in reserved.info[["resource", "start", "end"]].tolist():
        busy[resource, max(0, start - EARLIEST_MINUTE) : end - EARLIEST_MINUTE] += 1
    return FleetUsage(busy, busy.max(axis=1).astype(np.int64))


@inner
def _column(minute: int) -> int:
    """Return the column of `FleetUsage.busy` for a minute of the day."""
    return min(max(minute - EARLIEST_MINUTE, 0), MINUTES_TRACKED)


@inner
def occupy(usage: FleetUsage, route: Record, change: int) -> None:
    """Take (+1) or release (-1) the vehicle of a stored route."""
    if route.size == 0 or route.resource == NONE:
        return
    busy, peak = usage.busy[route.resource], np.int16(0)
    for column in range(_column(route.start), _column(route.end)):
        busy[column] += change
    for column in range(MINUTES_TRACKED):
        peak = max(peak, busy[column])
    usage.peak[route.resource] = peak


@inner
def _can_run(inst: Instance, usage: FleetUsage, priced: TripCost, replaced: Record) -> bool:
    """Whether a vehicle is free for a priced trip, once the route that it replaces is gone."""
    if priced.resource == NONE:
        return True
    depots, left = inst.rules[0].depots, inst.vehicles[priced.kind].available
    first = priced.resource - priced.resource % depots
    for resource in range(first, first + depots):
        if resource != priced.resource:
            left -= usage.peak[resource]
    if usage.peak[priced.resource] < left:
        return True
    own_start, own_end = _column(replaced.start), _column(replaced.end)
    if replaced.size == 0 or replaced.resource != priced.resource:
        own_end = own_start
    for column in range(_column(priced.start), _column(priced.end)):
        if usage.busy[priced.resource, column] - (own_start <= column < own_end) >= left:
            return False
    return True


@inner
def cheapest_vehicle(
    inst: Instance, usage: FleetUsage, route: Array, size: int, replaced: Record
) -> TripCost:
    """Return the cheapest way to run an order in place of a stored route; infinite if none."""
    evaluation = evaluate(inst, route, size)
    if not evaluation.lawful:
        return INFEASIBLE
    best = INFEASIBLE
    if size == 1:
        best = TripCost(inst.patients[route[0]].fallback, NONE, NONE, 0, 0)
    for kind in range(len(inst.vehicles)):
        if size == 1 and inst.vehicles[kind].available == NONE:
            continue
        priced = trip_cost(inst, route, size, evaluation, kind)
        if priced.cost < best.cost and _can_run(inst, usage, priced, replaced):
            best = priced
    return best


@inner
def unpadded(
    inst: Instance, usage: FleetUsage, route: Array, size: int, replaced: Record, priced: TripCost
) -> TripCost:
    """Return `priced` as it is or, if the order is padded, reorder the route and price it again.

    A padded order is one that could gain by being longer than the shortest.
    """
    if priced.cost == np.inf or not is_padded(inst, route, size, priced.kind):
        return priced
    return _reorder(inst, usage, route, size, replaced)


@subroutine
def _reorder(
    inst: Instance, usage: FleetUsage, route: Array, size: int, replaced: Record
) -> TripCost:
    """Put a route in its shortest order for the cheapest vehicle free, and return that price.

    Types can start from different bases, so each has a shortest order of its own.
    """
    best, work = INFEASIBLE, inst.orders
    for kind in range(len(inst.vehicles)):
        order = work.shortest if is_padded(inst, route, size, kind) else route
        priced = trip_cost(inst, order, size, evaluate(inst, order, size), kind)
        if priced.cost < best.cost and _can_run(inst, usage, priced, replaced):
            best = priced
            copy_order(order, work.kept, size)
    if best.cost < np.inf:
        copy_order(work.kept, route, size)
    return best
