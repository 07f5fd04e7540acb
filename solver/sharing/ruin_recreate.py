"""Ruin and recreate: taking related patients out of their trips and putting them back greedily."""

import math

import numpy as np

from solver.compiled import Array, inner, kernel, subroutine
from solver.search.pool import Pool, remember
from solver.search.rng import below, sort_by_key, uniform
from solver.search.routes import NONE, Routes, copy_route
from solver.sharing.fleet_usage import cheapest_vehicle, unpadded
from solver.sharing.insertion import InsertionParams, place
from solver.sharing.instance import Instance
from solver.sharing.neighbours import Neighbours
from solver.sharing.solution import (
    Solution,
    commit_or_undo,
    free_slot,
    may_share_another,
    set_aside,
    set_trip,
)
from solver.sharing.trip_cost import TripCost

EMPTY = TripCost(0.0, NONE, NONE, 0, 0)
MOST_RUINED_TRIPS = 5
# A large block gets few steps for each patient, and small ones then do more in the time.
LARGE_BLOCK, SHORT_STRING = 400, 3
# The shortest position can be unlawful, so some insertions price every one.
WITH_BLINKS = InsertionParams(blink=0.02, thorough=0.05)


@inner
def recreate(inst: Instance, neighbours: Neighbours, solution: Solution, rng: Array) -> None:
    """Put each absent patient back where they add least: at random, farthest or earliest first."""
    count, style = solution.totals[0].absent, uniform(rng)
    for entry in range(count):
        patient, noise = inst.patients[solution.absent[entry]], uniform(rng)
        if style < 0.45:
            solution.keys[entry] = noise
        elif style < 0.9:
            solution.keys[entry] = -patient.direct_km * (1 + 0.2 * noise)
        else:
            solution.keys[entry] = patient.time + 30 * noise
    sort_by_key(solution.absent, solution.keys, count)
    for entry in range(count):
        place(inst, neighbours, solution, solution.absent[entry], WITH_BLINKS, rng)
    solution.totals[0].absent = 0


@inner
def _price_trial(inst: Instance, solution: Solution, slot: int, size: int) -> TripCost:
    """Return the price of `solution.trial` as the trip in a slot, reordering it if it is padded."""
    replaced = solution.trips.info[slot]
    priced = cheapest_vehicle(inst, solution.usage, solution.trial, size, replaced)
    return unpadded(inst, solution.usage, solution.trial, size, replaced, priced)


@inner
def _thin_out(inst: Instance, solution: Solution, patient: int, rng: Array) -> None:
    """Take a patient out of their trip, with a string of others or a scatter of them."""
    slot = solution.slot_of[patient]
    info, stops = solution.trips.info[slot], solution.trips.stops[slot]
    is_large = inst.patients[patient].last - inst.patients[patient].first > LARGE_BLOCK
    length, centre = 1 + below(rng, min(info.size, SHORT_STRING) if is_large else info.size), 0
    while stops[centre] != patient:
        centre += 1
    begin = max(0, min(centre - below(rng, length), info.size - length))
    scatter, kept = uniform(rng) < 0.5, 0
    for at in range(info.size):
        leaves = below(rng, info.size) < length - 1 if scatter else begin <= at < begin + length
        if leaves or at == centre:
            set_aside(solution, stops[at])
        else:
            solution.trial[kept], kept = stops[at], kept + 1
    _keep_the_rest(inst, solution, slot, kept)


@inner
def take_out(inst: Instance, solution: Solution, patient: int) -> None:
    """Take one patient out of their trip, and set them aside."""
    slot, kept = solution.slot_of[patient], 0
    for at in range(solution.trips.info[slot].size):
        if solution.trips.stops[slot, at] != patient:
            solution.trial[kept], kept = solution.trips.stops[slot, at], kept + 1
    set_aside(solution, patient)
    _keep_the_rest(inst, solution, slot, kept)


@subroutine
def _keep_the_rest(inst: Instance, solution: Solution, slot: int, kept: int) -> None:
    """Store those left in `solution.trial` as a trip, or set them aside if it cannot run."""
    priced = _price_trial(inst, solution, slot, kept) if kept else EMPTY
    if priced.cost == np.inf:  # whoever left had the window that held the rest together
        for at in range(kept):
            set_aside(solution, solution.trial[at])
        kept, priced = 0, EMPTY
    set_trip(inst, solution, slot, kept, priced)


@inner
def ruin(inst: Instance, neighbours: Neighbours, solution: Solution, seed: int, rng: Array) -> None:
    """Take patients out of a few trips near the seed patient."""
    left = 2.0 + below(rng, MOST_RUINED_TRIPS - 1)
    for patient in neighbours.nearest[seed]:
        if patient == NONE or left <= 0:
            break
        slot = solution.slot_of[patient]
        if (
            slot != NONE
            and not solution.is_touched[slot]
            and (patient == seed or uniform(rng) < 0.7)
        ):
            left -= 1 if solution.trips.info[slot].size > 1 else 0.34
            _thin_out(inst, solution, patient, rng)


@inner
def free_what_is_scarce(
    inst: Instance, solution: Solution, first: int, last: int, rng: Array
) -> None:
    """Now and then break up a weak trip of these patients, if trips or vehicles are scarce."""
    is_scarce = len(solution.usage.peak) > 0 or not may_share_another(inst, solution, first)
    if not is_scarce or uniform(rng) >= 0.2:
        return
    weakest = NONE
    for _ in range(8):
        slot = solution.slot_of[first + below(rng, last - first)]
        if (
            slot != NONE
            and solution.trips.info[slot].kind != NONE
            and not solution.is_touched[slot]
        ):
            if (
                weakest == NONE
                or solution.trips.info[slot].gain < solution.trips.info[weakest].gain
            ):
                weakest = slot
    if weakest != NONE:
        for at in range(solution.trips.info[weakest].size):
            set_aside(solution, solution.trips.stops[weakest, at])
        set_trip(inst, solution, weakest, 0, EMPTY)


@inner
def _adopt(inst: Instance, solution: Solution, wanted: Routes) -> None:
    """Add the wanted trips in turn, less anyone already placed, where they are lawful."""
    for number in range(len(wanted.info)):
        size = 0
        for at in range(wanted.info[number].size):
            if solution.slot_of[wanted.stops[number, at]] == NONE:
                solution.trial[size], size = wanted.stops[number, at], size + 1
        if size == 0 or (size > 1 and not may_share_another(inst, solution, solution.trial[0])):
            continue
        slot = free_slot(inst, solution, solution.trial[0])
        priced = _price_trial(inst, solution, slot, size)
        if priced.cost < np.inf:
            set_trip(inst, solution, slot, size, priced)


@kernel
def start_from(
    inst: Instance, neighbours: Neighbours, solution: Solution, wanted: Routes, rng: Array
) -> None:
    """Turn an empty solution into a whole plan that keeps what it can of the wanted trips."""
    _adopt(inst, solution, wanted)
    for patient in range(len(inst.patients)):
        if solution.slot_of[patient] == NONE:
            set_aside(solution, patient)
    recreate(inst, neighbours, solution, rng)
    commit_or_undo(inst, solution, True)


@kernel
def anneal(
    inst: Instance,
    neighbours: Neighbours,
    solution: Solution,
    best: Routes,
    pool: Pool,
    seeds: Array,
    temperatures: Array,
    rng: Array,
) -> None:
    """Ruin and recreate around one of the seeds at each temperature, keeping the best plan."""
    totals, record = solution.totals[0], 0.0
    for slot in range(len(best.info)):
        record += best.info[slot].gain
    for temperature in temperatures:
        before = totals.gain
        free_what_is_scarce(inst, solution, 0, len(inst.patients), rng)
        ruin(inst, neighbours, solution, seeds[below(rng, len(seeds))], rng)
        recreate(inst, neighbours, solution, rng)
        accepted = totals.gain > before + temperature * math.log(uniform(rng))
        if totals.gain > before - 4 * temperature:
            for entry in range(totals.touched):
                if solution.trips.info[solution.touched[entry]].gain > 0:
                    remember(pool, solution.trips, solution.touched[entry], totals.gain)
        commit_or_undo(inst, solution, accepted)
        if totals.gain > record + 1e-7:
            record = totals.gain
            for slot in range(len(best.info)):
                copy_route(solution.trips, slot, best, slot)
