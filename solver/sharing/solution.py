"""A plan being edited by the search, with an undo log."""

from typing import NamedTuple

import numpy as np

from solver.compiled import Array, inner
from solver.search.routes import NONE, Routes, blank_routes, copy_route
from solver.sharing.fleet_usage import FleetUsage, new_usage, occupy
from solver.sharing.instance import Instance
from solver.sharing.trip_cost import TripCost, write_route

SUMMARY = np.dtype(
    [
        ("lead", "i4"),  # the patient collected first, or NONE in an empty slot
        ("earliest", "i4"),  # the first appointment
        ("latest", "i4"),  # and the last
        ("window", "i4"),  # the widest that any of its patients allows
    ]
)
TOTALS = np.dtype(
    [
        ("gain", "f8"),  # euros saved over everyone's fallback
        ("touched", "i8"),  # entries in the undo log
        ("absent", "i8"),  # patients waiting to be put back
    ]
)


class Solution(NamedTuple):
    """A plan being edited, with its undo log and scratch space.

    Every patient is in a trip, perhaps alone, or waits in `absent` to be put back. A block's trips
    use the slots numbered like its patients, lowest first.
    """

    trips: Routes  # by slot
    usage: FleetUsage
    summary: Array  # SUMMARY, by slot
    load: Array  # by slot, packed
    slot_of: Array  # by patient
    slots_end: Array  # by a block's first patient: past the last slot that it has used
    totals: Array  # one TOTALS
    shared: Array  # by day: trips of two or more
    saved: Routes  # each touched slot as it was
    touched: Array  # the undo log: slots changed since the last commit
    is_touched: Array  # by slot
    absent: Array  # patients taken out
    keys: Array  # the order in which they go back
    trial: Array  # an order being priced
    best_trial: Array  # the cheapest of those
    shortlist: Array  # slots worth trying for one patient
    is_listed: Array  # by slot


def new_solution(inst: Instance, width: int, reserved: Routes) -> Solution:
    count = len(inst.patients)
    summary = np.zeros(count, SUMMARY)
    summary["lead"] = NONE
    return Solution(
        trips=blank_routes(count, width),
        usage=new_usage(inst, reserved),
        summary=summary,
        load=np.zeros(count, np.int64),
        slot_of=np.full(count, NONE, np.int64),
        slots_end=np.arange(count, dtype=np.int64),
        totals=np.zeros(1, TOTALS),
        shared=np.zeros(inst.rules[0]["days"], np.int64),
        saved=blank_routes(count, width),
        touched=np.zeros(count, np.int64),
        is_touched=np.zeros(count, np.bool_),
        absent=np.zeros(count, np.int64),
        keys=np.zeros(count),
        trial=np.zeros(width + 1, np.int32),
        best_trial=np.zeros(width + 1, np.int32),
        shortlist=np.zeros(count, np.int64),
        is_listed=np.zeros(count, np.bool_),
    )


@inner
def _count(inst: Instance, solution: Solution, slot: int, sign: int) -> None:
    """Add (+1) or remove (-1) a slot's trip in the totals of gain, vehicles and shared trips."""
    info, totals = solution.trips.info[slot], solution.totals[0]
    occupy(solution.usage, info, sign)
    totals.gain += sign * info.gain
    solution.shared[inst.patients[slot].day] += sign * (info.size > 1)


@inner
def may_share_another(inst: Instance, solution: Solution, patient: int) -> bool:
    """Whether the patient's day has room for one more shared trip."""
    return bool(solution.shared[inst.patients[patient].day] < inst.rules[0].shared_trips)


@inner
def _index(inst: Instance, solution: Solution, slot: int) -> None:
    """Bring a slot's summary, load and patients up to date with its trip, and count it in."""
    summary, load = solution.summary[slot], 0
    summary.lead, summary.earliest, summary.latest, summary.window = NONE, 2**30, 0, 0
    for at in range(solution.trips.info[slot].size - 1, -1, -1):
        summary.lead = solution.trips.stops[slot, at]
        patient = inst.patients[summary.lead]
        solution.slot_of[summary.lead], load = slot, load + patient.load
        summary.earliest = min(summary.earliest, patient.time)
        summary.latest = max(summary.latest, patient.time)
        summary.window = max(summary.window, patient.window)
    solution.load[slot] = load
    _count(inst, solution, slot, 1)


@inner
def set_trip(inst: Instance, solution: Solution, slot: int, size: int, priced: TripCost) -> None:
    """Make `solution.trial` the trip in a slot, or empty the slot if the size is 0."""
    totals = solution.totals[0]
    if not solution.is_touched[slot]:
        solution.is_touched[slot], solution.touched[totals.touched] = True, slot
        totals.touched += 1
        copy_route(solution.trips, slot, solution.saved, slot)
    _count(inst, solution, slot, -1)
    write_route(inst, solution.trial, size, priced, solution.trips, slot)
    _index(inst, solution, slot)


@inner
def free_slot(inst: Instance, solution: Solution, patient: int) -> int:
    """Return the lowest empty slot of a patient's block."""
    first = slot = inst.patients[patient].first
    while solution.summary[slot].lead != NONE:
        slot += 1
    solution.slots_end[first] = max(solution.slots_end[first], slot + 1)
    return int(slot)


@inner
def set_aside(solution: Solution, patient: int) -> None:
    """List a patient as absent, to be put back later."""
    solution.slot_of[patient], solution.absent[solution.totals[0].absent] = NONE, patient
    solution.totals[0].absent += 1


@inner
def commit_or_undo(inst: Instance, solution: Solution, keep: bool) -> None:
    """Keep or undo every change since the last call."""
    for entry in range(solution.totals[0].touched):
        slot = solution.touched[entry]
        solution.is_touched[slot] = False
        if not keep:
            _count(inst, solution, slot, -1)
            copy_route(solution.saved, slot, solution.trips, slot)
            _index(inst, solution, slot)
    solution.totals[0].touched = 0
