"""Keep a plan within the vehicles available, minute by minute."""

from typing import NamedTuple

import numpy as np

from solver.compiled import Array, Record, inner, subroutine
from solver.model.requests import MINUTES_A_DAY
from solver.search.routes import NONE, Routes
from solver.sharing.arrays import Instance
from solver.sharing.measure import measure
from solver.sharing.ordering import copy_order, is_padded
from solver.sharing.quote import NO_QUOTE, Quote, quote

# Trips can leave the evening before and return a day later.
EARLIEST_MINUTE, MINUTES_TRACKED = -MINUTES_A_DAY, 4 * MINUTES_A_DAY


class Stock(NamedTuple):
    """Vehicles out at each minute, and at the peak, for each type at each base."""

    busy: Array
    peak: Array


def new_stock(inst: Instance, reserved: Routes) -> Stock:
    limited = (inst.vehicles["available"] != NONE).any()
    rows = len(inst.vehicles) * inst.rules[0]["depots"] if limited else 0
    busy = np.zeros((rows, MINUTES_TRACKED), np.int16)
    for resource, start, end in reserved.info[["resource", "start", "end"]].tolist():
        busy[resource, max(0, start - EARLIEST_MINUTE) : end - EARLIEST_MINUTE] += 1
    return Stock(busy, busy.max(axis=1).astype(np.int64))


@inner
def _column(minute: int) -> int:
    return min(max(minute - EARLIEST_MINUTE, 0), MINUTES_TRACKED)


@inner
def occupy(stock: Stock, route: Record, change: int) -> None:
    """Take (+1) or release (-1) the vehicle of a stored route."""
    if route.size == 0 or route.resource == NONE:
        return
    busy, peak = stock.busy[route.resource], np.int16(0)
    for column in range(_column(route.start), _column(route.end)):
        busy[column] += change
    for column in range(MINUTES_TRACKED):
        peak = max(peak, busy[column])
    stock.peak[route.resource] = peak


@inner
def _can_run(inst: Instance, stock: Stock, offer: Quote, replaced: Record) -> bool:
    if offer.resource == NONE:
        return True
    depots, left = inst.rules[0].depots, inst.vehicles[offer.kind].available
    for resource in range(offer.kind * depots, (offer.kind + 1) * depots):
        if resource != offer.resource:
            left -= stock.peak[resource]
    if stock.peak[offer.resource] < left:
        return True
    own_start, own_end = _column(replaced.start), _column(replaced.end)
    if replaced.size == 0 or replaced.resource != offer.resource:
        own_end = own_start
    for column in range(_column(offer.start), _column(offer.end)):
        if stock.busy[offer.resource, column] - (own_start <= column < own_end) >= left:
            return False
    return True


@inner
def best_quote(inst: Instance, stock: Stock, route: Array, size: int, replaced: Record) -> Quote:
    """The cheapest way to run an order in place of a stored route; infinite if there is none."""
    shape = measure(inst, route, size)
    if not shape.lawful:
        return NO_QUOTE
    best = NO_QUOTE
    if size == 1:
        best = Quote(inst.patients[route[0]].fallback, NONE, NONE, 0, 0)
    for kind in range(len(inst.vehicles)):
        if size == 1 and inst.vehicles[kind].available == NONE:
            continue
        offer = quote(inst, route, size, shape, kind)
        if offer.cost < best.cost and _can_run(inst, stock, offer, replaced):
            best = offer
    return best


@inner
def unpadded(
    inst: Instance, stock: Stock, route: Array, size: int, replaced: Record, offer: Quote
) -> Quote:
    """The offer if its order stands. Otherwise the route is put in order and priced again."""
    if offer.cost == np.inf or not is_padded(inst, route, size, offer.kind):
        return offer
    return _reorder(inst, stock, route, size, replaced)


@subroutine
def _reorder(inst: Instance, stock: Stock, route: Array, size: int, replaced: Record) -> Quote:
    """Types can start from different bases, so each has a shortest order of its own."""
    best, work = NO_QUOTE, inst.orders
    for kind in range(len(inst.vehicles)):
        order = work.shortest if is_padded(inst, route, size, kind) else route
        offer = quote(inst, order, size, measure(inst, order, size), kind)
        if offer.cost < best.cost and _can_run(inst, stock, offer, replaced):
            best = offer
            copy_order(order, work.kept, size)
    if best.cost < np.inf:
        copy_order(work.kept, route, size)
    return best
