"""The search for the cheapest lawful place for one more patient."""

from typing import NamedTuple

import numpy as np

from solver.compiled import Array, Record, inner
from solver.search.rng import uniform
from solver.search.routes import NONE
from solver.sharing.feasibility import fits
from solver.sharing.fleet_usage import cheapest_vehicle, unpadded
from solver.sharing.instance import KM, Instance
from solver.sharing.neighbours import AFTER, BEFORE, Neighbours
from solver.sharing.ordering import copy_order
from solver.sharing.solution import Solution, free_slot, may_share_another, set_trip
from solver.sharing.trip_cost import INFEASIBLE, TripCost

FEW_TRIPS = 150


class InsertionParams(NamedTuple):
    """The randomness in an insertion.

    `blink` is the chance of overlooking a trip, and `thorough` that of pricing every position
    instead of the shortest.
    """

    blink: float
    thorough: float


@inner
def there_and_back(inst: Instance, block: Record, one: int, other: int) -> float:
    """Return the km from one row of a block's legs to another, and back."""
    there, back = (
        block.origin + one * block.stride + other,
        block.origin + other * block.stride + one,
    )
    return float(inst.legs[there, KM] + inst.legs[back, KM])


@inner
def _added_km(inst: Instance, stops: Array, size: int, new: Record, at: int) -> float:
    """Estimate the km that a patient adds at a position, as if the trip began at their facility."""
    before = inst.patients[stops[at - 1]].home if at > 0 else new.facility_row
    after = inst.patients[stops[at]].home if at < size else new.facility_row
    added = there_and_back(inst, new, before, new.home) + there_and_back(inst, new, new.home, after)
    return added - there_and_back(inst, new, before, after)


@inner
def _shortest_position(
    inst: Instance, stops: Array, size: int, new: Record, lowest: int, highest: int
) -> int:
    least, position = np.inf, lowest
    for at in range(lowest, highest + 1):
        added = _added_km(inst, stops, size, new, at)
        if added < least:
            least, position = added, at
    return position


@inner
def fill_trial(solution: Solution, slot: int, patient: int, position: int) -> int:
    """Write a trip with one more patient into `solution.trial`, and return its size."""
    size = solution.trips.info[slot].size
    for at in range(size):
        solution.trial[at + (at >= position)] = solution.trips.stops[slot, at]
    solution.trial[position] = patient
    return int(size + 1)


@inner
def positions(
    inst: Instance, neighbours: Neighbours, stops: Array, size: int, patient: int, thorough: bool
) -> tuple[int, int]:
    """Return the first and last position worth pricing for a patient in a trip.

    If `thorough`, they span all that may be lawful; otherwise only the shortest of those.
    """
    new, lowest, highest = inst.patients[patient], 0, size
    for at in range(size):
        relation = neighbours.precedence[new.precedence + stops[at]]
        if not relation & BEFORE:
            lowest = at + 1
        if not relation & AFTER:
            highest = min(highest, at)
    if not thorough and lowest < highest:
        lowest = highest = _shortest_position(inst, stops, size, new, lowest, highest)
    return lowest, highest


@inner
def best_position(
    inst: Instance,
    neighbours: Neighbours,
    solution: Solution,
    slot: int,
    patient: int,
    thorough: bool,
) -> tuple[TripCost, int]:
    """Return a trip's price with a patient at their best position, and that position."""
    info, stops = solution.trips.info[slot], solution.trips.stops[slot]
    lowest, highest = positions(inst, neighbours, stops, info.size, patient, thorough)
    best, position = INFEASIBLE, 0
    for at in range(lowest, highest + 1):
        size = fill_trial(solution, slot, patient, at)
        priced = cheapest_vehicle(inst, solution.usage, solution.trial, size, info)
        if priced.cost < best.cost:
            best, position = priced, at
    return best, position


@inner
def _shortlist(
    inst: Instance,
    neighbours: Neighbours,
    solution: Solution,
    patient: int,
    params: InsertionParams,
) -> int:
    """List the slots worth trying for a patient, and return how many they are.

    In a large block, these are only the slots of the most similar patients.
    """
    first, count = inst.patients[patient].first, 0
    scarce = inst.rules[0].shared_trips < len(inst.patients)  # most neighbours then ride alone
    if scarce or params.blink == 0 or solution.slots_end[first] - first <= FEW_TRIPS:
        for slot in range(first, solution.slots_end[first]):
            solution.shortlist[count], count = slot, count + 1
        return count
    for other in neighbours.nearest[patient]:
        slot = NONE if other == NONE else solution.slot_of[other]
        if slot != NONE and not solution.is_listed[slot]:
            solution.is_listed[slot], solution.shortlist[count], count = True, slot, count + 1
    for entry in range(count):
        solution.is_listed[solution.shortlist[entry]] = False
    return count


@inner
def place(
    inst: Instance,
    neighbours: Neighbours,
    solution: Solution,
    patient: int,
    params: InsertionParams,
    rng: Array,
) -> None:
    """Put a patient where they add least: in one of the block's trips, or alone."""
    new, rules = inst.patients[patient], inst.rules[0]
    chosen = free_slot(inst, solution, patient)
    solution.trial[0] = solution.best_trial[0] = patient
    best = cheapest_vehicle(inst, solution.usage, solution.trial, 1, solution.trips.info[chosen])
    least, thorough = best.cost, uniform(rng) < params.thorough
    may_open = may_share_another(inst, solution, patient)
    for entry in range(_shortlist(inst, neighbours, solution, patient, params)):
        slot = solution.shortlist[entry]
        trip = solution.summary[slot]
        if trip.lead == NONE or not neighbours.precedence[new.precedence + trip.lead]:
            continue
        if max(trip.latest, new.time) - min(trip.earliest, new.time) > max(trip.window, new.window):
            continue
        info = solution.trips.info[slot]
        if not fits(solution.load[slot] + new.load, rules.capacity):
            continue
        if (info.size == 1 and not may_open) or uniform(rng) < params.blink:
            continue
        priced, at = best_position(inst, neighbours, solution, slot, patient, thorough)
        if priced.cost - info.length >= least:
            continue
        size = fill_trial(solution, slot, patient, at)
        priced = unpadded(inst, solution.usage, solution.trial, size, info, priced)
        if priced.cost - info.length < least:
            best, least, chosen = priced, priced.cost - info.length, slot
            copy_order(solution.trial, solution.best_trial, size)
    size = solution.trips.info[chosen].size + 1
    copy_order(solution.best_trial, solution.trial, size)
    set_trip(inst, solution, chosen, size, best)
