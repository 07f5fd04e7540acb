"""Ruin and recreate, with appointment times among the things that a step can change.

A series is regrouped on each of its days with the same random numbers. Days that are alike
then stay alike, and a week of dialysis is as easy as one of its days.
"""

import math
from typing import NamedTuple

from solver.compiled import Array, inner, kernel
from solver.search.pool import Pool, remember
from solver.search.rng import below, uniform
from solver.search.routes import NONE, Routes, copy_route
from solver.sharing.instance import Instance
from solver.sharing.neighbours import Neighbours
from solver.sharing.ruin_recreate import recreate, ruin, take_out
from solver.sharing.solution import Solution, commit_or_undo
from solver.what_if.rebooking.diary import Diary, change, nuisance, undo
from solver.what_if.rebooking.proposals import propose

RETIMING_SHARE, RUINING_SHARE = 0.75, 0.5
NEAR_MISS = 4  # temperatures: a step that loses less still gives its trips to the pool


class Seen(NamedTuple):
    """The pool of timed trips for recombination, and room to write one."""

    pool: Pool
    trip: Routes


@inner
def _next_block(inst: Instance, diary: Diary) -> int:
    """Return the first block with a changed patient still to regroup, or NONE."""
    block = NONE
    for entry in range(diary.ledger[0].changes):
        logged = diary.changes[entry]
        if logged.cursor < diary.series[logged.series].last:
            first = inst.patients[diary.members[logged.cursor]].first
            block = first if block == NONE else min(block, first)
    return block


@inner
def _follow(inst: Instance, diary: Diary, patient: int) -> None:
    """Give a patient the present time of their series."""
    rider, time = inst.patients[patient], diary.series[diary.series_of[patient]].time
    rider.time, rider.ready = time, rider.ready + time - rider.time


@inner
def _regroup(
    inst: Instance,
    neighbours: Neighbours,
    solution: Solution,
    diary: Diary,
    block: int,
    ruining: float,
    rng: Array,
) -> None:
    """Take a block's changed patients out, give them their new times, and put everyone back."""
    for entry in range(diary.ledger[0].changes):
        logged = diary.changes[entry]
        if logged.cursor == diary.series[logged.series].last:
            continue
        patient = diary.members[logged.cursor]
        if inst.patients[patient].first != block:
            continue
        logged.cursor += 1
        if uniform(rng) < ruining:
            ruin(inst, neighbours, solution, patient, rng)
        if solution.slot_of[patient] != NONE:
            take_out(inst, solution, patient)
        _follow(inst, diary, patient)
    recreate(inst, neighbours, solution, rng)


@inner
def _take_back(inst: Instance, diary: Diary) -> None:
    """Undo the step's changes of time, in the agenda and in its patients."""
    undo(diary)
    for entry in range(diary.ledger[0].changes):
        own = diary.series[diary.changes[entry].series]
        for at in range(own.first, own.last):
            _follow(inst, diary, diary.members[at])


@inner
def _remember(inst: Instance, solution: Solution, diary: Diary, seen: Seen) -> None:
    """Add the trips that the step made to the pool, each with its times."""
    merit = solution.totals[0].gain - nuisance(diary)
    for entry in range(solution.totals[0].touched):
        copy_route(solution.trips, solution.touched[entry], seen.trip, 0)
        stops, size = seen.trip.stops[0], seen.trip.info[0].size
        for at in range(size):
            stops[at] += len(inst.patients) * inst.patients[stops[at]].time
        if size > 0:
            remember(seen.pool, seen.trip, 0, merit)


@inner
def _step(
    inst: Instance,
    neighbours: Neighbours,
    solution: Solution,
    diary: Diary,
    seen: Seen,
    seed: int,
    temperature: float,
    rng: Array,
) -> None:
    """Take one step of annealing around a seed patient, with new times or only new groups.

    New times are kept or undone on all their days together; new groups, day by day.
    """
    ledger, totals = diary.ledger[0], solution.totals[0]
    allowance = -temperature * math.log(uniform(rng))
    before, ledger.changes = totals.gain - nuisance(diary), 0
    if ledger.most_moves > 0 and uniform(rng) < RETIMING_SHARE:
        propose(inst, neighbours, solution, diary, seed, rng)
        if ledger.moves > ledger.most_moves > 0 or ledger.changes == 0:
            undo(diary)
            return
    is_retimed, ruining = ledger.changes > 0, 1.0
    if is_retimed:
        ruining = 2 * RUINING_SHARE * uniform(rng) / math.sqrt(ledger.changes)
    else:
        change(diary, diary.series_of[seed], inst.patients[seed].time)
    stream, days, block = rng[0], 0, _next_block(inst, diary)
    while block != NONE:
        rng[0], days, gain = stream, days + 1, totals.gain
        _regroup(inst, neighbours, solution, diary, block, ruining, rng)
        if not is_retimed:
            if totals.gain > gain - NEAR_MISS * temperature:
                _remember(inst, solution, diary, seen)
            commit_or_undo(inst, solution, totals.gain > gain - allowance)
        block = _next_block(inst, diary)
    loss = (before - totals.gain + nuisance(diary)) / days
    if is_retimed and loss < NEAR_MISS * temperature:
        _remember(inst, solution, diary, seen)
    is_kept = not is_retimed or loss < allowance
    if not is_kept:
        _take_back(inst, diary)
    commit_or_undo(inst, solution, is_kept)


@kernel
def anneal_times(
    inst: Instance,
    neighbours: Neighbours,
    solution: Solution,
    diary: Diary,
    seen: Seen,
    best: Routes,
    best_times: Array,
    record: float,
    seeds: Array,
    temperatures: Array,
    rng: Array,
) -> float:
    """Take a step at each temperature, and return the best merit, keeping its plan and times.

    If the agenda allows no moves, no time is changed.
    """
    for temperature in temperatures:
        seed = seeds[below(rng, len(seeds))]
        _step(inst, neighbours, solution, diary, seen, seed, temperature, rng)
        merit = solution.totals[0].gain - nuisance(diary)
        if merit > record + 1e-7:
            record = merit
            for slot in range(len(best.info)):
                copy_route(solution.trips, slot, best, slot)
            for series in range(len(best_times)):
                best_times[series] = diary.series[series].time
    return record
