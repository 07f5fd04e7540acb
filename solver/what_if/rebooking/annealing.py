"""Ruin and recreate, with slots among the things that a step can change.

A series is regrouped on each of its days with the same random numbers, so that days which are
nearly alike stay so.
"""

import math
from typing import NamedTuple

from solver.compiled import Array, inner, kernel, subroutine
from solver.search.pool import Pool, remember
from solver.search.rng import below, uniform
from solver.search.routes import NONE, Routes, copy_route
from solver.sharing.instance import Instance
from solver.sharing.neighbours import Neighbours
from solver.sharing.ruin_recreate import free_what_is_scarce, recreate, ruin, take_out
from solver.sharing.solution import Solution, commit_or_undo, set_aside
from solver.what_if.rebooking.diary import Diary, change, follow, is_present, merit, undo
from solver.what_if.rebooking.placements import SPAN
from solver.what_if.rebooking.proposals import propose

RETIMING_SHARE, RUINING_SHARE = 0.75, 0.5
NEAR_MISS = 4  # temperatures: a step that loses less still gives its trips to the pool


class Seen(NamedTuple):
    """The pool of timed trips for recombination, and room to write one."""

    pool: Pool
    trip: Routes


class Surroundings(NamedTuple):
    """Each patient's neighbours at any time, and those that were last found near in time too."""

    around: Array
    neighbours: Neighbours


@inner
def _rewind(diary: Diary) -> None:
    """Point each logged change at the first patients that it has to regroup."""
    for entry in range(diary.ledger[0].changes):
        logged = diary.changes[entry]
        old, new = logged.before // SPAN, diary.series[logged.series].slot // SPAN
        logged.leaving = diary.placements[old].first
        logged.joining = diary.placements[new].last if old == new else diary.placements[new].first


@inner
def _next_patient(diary: Diary, entry: int, joins: int) -> int:
    """Return a change's next patient to regroup, of its old placement or its new one, or NONE."""
    logged = diary.changes[entry]
    at = logged.joining if joins else logged.leaving
    slot = diary.series[logged.series].slot if joins else logged.before
    return int(diary.members[at]) if at < diary.placements[slot // SPAN].last else NONE


@inner
def _next_block(inst: Instance, diary: Diary) -> int:
    """Return the first block with a changed patient still to regroup, or NONE."""
    block = NONE
    for entry in range(diary.ledger[0].changes):
        for joins in range(2):
            patient = _next_patient(diary, entry, joins)
            if patient != NONE:
                first = inst.patients[patient].first
                block = first if block == NONE else min(block, first)
    return block


@subroutine
def _ruin_near(
    inst: Instance, near: Surroundings, solution: Solution, seed: int, rng: Array
) -> None:
    """Take patients out of a few trips that are near a patient, in place and in time."""
    own, nearest, count = inst.patients[seed], near.neighbours.nearest[seed], 0
    for patient in near.around[seed]:
        if patient == NONE or count == len(nearest) - 1:
            break
        other = inst.patients[patient]
        is_in_time = abs(own.time - other.time) <= max(own.window, other.window)
        if solution.slot_of[patient] != NONE and is_in_time:
            nearest[count], count = patient, count + 1
    nearest[count] = NONE
    ruin(inst, near.neighbours, solution, seed, rng)


@inner
def _regroup(
    inst: Instance,
    near: Surroundings,
    solution: Solution,
    diary: Diary,
    block: int,
    ruining: float,
    rng: Array,
) -> None:
    """Take a block's changed patients out, and put back those who are present, at their times."""
    for entry in range(diary.ledger[0].changes):
        for joins in range(2):
            patient = _next_patient(diary, entry, joins)
            if patient == NONE or inst.patients[patient].first != block:
                continue
            diary.changes[entry].joining += joins
            diary.changes[entry].leaving += 1 - joins
            if joins:
                follow(inst, diary, patient)
                set_aside(solution, patient)
            if uniform(rng) < ruining:
                _ruin_near(inst, near, solution, patient, rng)
            if solution.slot_of[patient] != NONE:
                take_out(inst, solution, patient)
            follow(inst, diary, patient)
    free_what_is_scarce(inst, solution, block, inst.patients[block].last, rng)
    totals, kept = solution.totals[0], 0
    for entry in range(totals.absent):
        if is_present(diary, solution.absent[entry]):
            solution.absent[kept], kept = solution.absent[entry], kept + 1
    totals.absent = kept
    recreate(inst, near.neighbours, solution, rng)


@inner
def _take_back(inst: Instance, solution: Solution, diary: Diary) -> None:
    """Undo the step's changes of slot, in the diary and in its patients."""
    for entry in range(diary.ledger[0].changes):
        logged = diary.changes[entry]
        tried = diary.series[logged.series].slot // SPAN
        if tried != logged.before // SPAN:
            for at in range(diary.placements[tried].first, diary.placements[tried].last):
                solution.slot_of[diary.members[at]] = NONE
    undo(diary)
    for entry in range(diary.ledger[0].changes):
        own = diary.placements[diary.changes[entry].before // SPAN]
        for at in range(own.first, own.last):
            follow(inst, diary, diary.members[at])


@inner
def _remember(inst: Instance, solution: Solution, diary: Diary, seen: Seen) -> None:
    """Add the trips that the step made to the pool, each with its times."""
    for entry in range(solution.totals[0].touched):
        copy_route(solution.trips, solution.touched[entry], seen.trip, 0)
        stops, size = seen.trip.stops[0], seen.trip.info[0].size
        for at in range(size):
            time = diary.series[diary.riders[stops[at]].series].slot % SPAN
            stops[at] += len(inst.patients) * time
        if size > 0:
            remember(seen.pool, seen.trip, 0, merit(diary))


@inner
def _step(
    inst: Instance,
    near: Surroundings,
    solution: Solution,
    diary: Diary,
    seen: Seen,
    seeds: Array,
    temperature: float,
    rng: Array,
) -> None:
    """Take one step of annealing around one of the seed series, with new slots or only new groups.

    New slots are kept or undone on all their days together; new groups, day by day.
    """
    ledger, totals, seed = diary.ledger[0], solution.totals[0], seeds[below(rng, len(seeds))]
    allowance = -temperature * math.log(uniform(rng))
    before, gain_before, ledger.changes = merit(diary), ledger.gain, 0
    if ledger.most_moves > 0 and uniform(rng) < RETIMING_SHARE:
        propose(inst, near.around, solution, diary, seed, seeds, rng)
        if ledger.moves > ledger.most_moves or ledger.changes == 0 or ledger.overdrawn > 0:
            undo(diary)
            return
    is_retimed, ruining = ledger.changes > 0, 1.0
    if is_retimed:
        ruining = 2 * RUINING_SHARE * uniform(rng) / math.sqrt(ledger.changes)
    else:
        change(diary, seed, diary.series[seed].slot)
    _rewind(diary)
    stream, block = rng[0], _next_block(inst, diary)
    while block != NONE:
        rng[0], gain, weight = stream, totals.gain, diary.riders[block].weight
        _regroup(inst, near, solution, diary, block, ruining, rng)
        gained = totals.gain - gain
        ledger.gain += weight * gained
        if not is_retimed:
            if gained > -NEAR_MISS * temperature:
                _remember(inst, solution, diary, seen)
            ledger.gain -= weight * gained * (gained <= -allowance)
            commit_or_undo(inst, solution, gained > -allowance)
        block = _next_block(inst, diary)
    loss = (before - merit(diary)) / diary.series[seed].sessions
    if is_retimed and loss < NEAR_MISS * temperature:
        _remember(inst, solution, diary, seen)
    is_kept = not is_retimed or loss < allowance
    if not is_kept:
        _take_back(inst, solution, diary)
        ledger.gain = gain_before
    commit_or_undo(inst, solution, is_kept)


@kernel
def anneal_slots(
    inst: Instance,
    near: Surroundings,
    solution: Solution,
    diary: Diary,
    seen: Seen,
    best: Routes,
    best_slots: Array,
    record: float,
    seeds: Array,
    temperatures: Array,
    rng: Array,
) -> float:
    """Take a step at each temperature, and return the best merit, keeping its plan and slots.

    If the diary allows no moves, no slot is changed.
    """
    for temperature in temperatures:
        _step(inst, near, solution, diary, seen, seeds, temperature, rng)
        if merit(diary) > record + 1e-7:
            record = merit(diary)
            for slot in range(len(best.info)):
                copy_route(solution.trips, slot, best, slot)
            for series in range(len(best_slots)):
                best_slots[series] = diary.series[series].slot
    return record
