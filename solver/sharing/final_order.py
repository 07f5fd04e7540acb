"""The final order of each trip: the shortest and, of those, the one that carries patients least.

On a dead-end road it costs the same to collect someone on the way out as on the way back, and
the search cannot tell the two apart. The patient can.
"""

import numpy as np

from solver.compiled import Array, inner, kernel
from solver.search.routes import NONE, Routes
from solver.sharing.feasibility import evaluate
from solver.sharing.insertion import there_and_back
from solver.sharing.instance import ANY, Instance
from solver.sharing.ordering import TIED_KM, copy_order, driven_km, shorten
from solver.sharing.trip_cost import trip_cost

SAME_PRICE = 2e-4


@inner
def _carried_km(inst: Instance, stops: Array, size: int) -> float:
    """Return the km that a trip's patients spend on board, added up over them all."""
    total = 0.0
    for at in range(size):
        rider = inst.patients[stops[at]]
        onward = inst.patients[stops[at + 1]].home if at + 1 < size else rider.facility_row
        total += (at + 1) * there_and_back(inst, rider, rider.home, onward)
    return total


@inner
def _relocate(stops: Array, size: int, origin: int, target: int, trial: Array) -> None:
    """Copy an order into `trial`, with the stop at one position moved to another."""
    source = 0
    for at in range(size):
        source += source == origin
        trial[at] = stops[origin] if at == target else stops[source]
        source += at != target


@kernel
def shorten_rides(inst: Instance, routes: Routes, trial: Array) -> None:
    """Put each trip in its final order, in place, and price it again.

    A trip that is unlawful in that order gets a gain of minus infinity.
    """
    for number in range(len(routes.info)):
        info, stops, tried = routes.info[number], routes.stops[number], 0
        if inst.vehicles[info.kind].ordering != ANY:
            shorten(inst, stops, info.size, info.kind)
        evaluation = evaluate(inst, stops, info.size)
        if not evaluation.lawful:  # rebooking asks this of times that the trip was not made for
            info.gain = -np.inf
            continue
        price = trip_cost(inst, stops, info.size, evaluation, info.kind).cost
        info.gain, info.length = info.gain + info.length - price, price
        longest = driven_km(inst, stops, info.size, info.kind) + TIED_KM
        while tried < info.size**2:
            _relocate(stops, info.size, tried // info.size, tried % info.size, trial)
            tried += 1
            if _carried_km(inst, trial, info.size) > _carried_km(inst, stops, info.size) - 1e-3:
                continue
            if driven_km(inst, trial, info.size, info.kind) > longest:
                continue
            priced = trip_cost(inst, trial, info.size, evaluate(inst, trial, info.size), info.kind)
            in_time = info.resource == NONE or (
                info.start <= priced.start and priced.end <= info.end
            )
            if in_time and priced.resource == info.resource and priced.cost <= price + SAME_PRICE:
                copy_order(trial, stops, info.size)
                tried = 0
