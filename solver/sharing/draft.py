"""A plan being edited by the search, with an undo log."""

from typing import NamedTuple

import numpy as np

from solver.compiled import Array, inner
from solver.search.routes import NONE, Routes, blank_routes, copy_route
from solver.sharing.arrays import Instance
from solver.sharing.quote import Quote, write_route
from solver.sharing.stock import Stock, new_stock, occupy

SUMMARY = np.dtype([(name, np.int32) for name in ("lead", "earliest", "latest", "window")])
TOTALS = np.dtype([("gain", "f8"), ("shared", "i8"), ("touched", "i8"), ("absent", "i8")])


class Draft(NamedTuple):
    """Every patient is in a trip, perhaps alone, or waits in `absent` to be put back.

    A block's trips use the slots numbered like its patients, lowest first.
    """

    trips: Routes
    stock: Stock
    summary: Array
    load: Array
    slot_of: Array
    slots_end: Array  # by a block's first patient: past the last slot that it has used
    totals: Array
    saved: Routes
    touched: Array
    is_touched: Array
    absent: Array
    keys: Array
    trial: Array
    best_trial: Array
    shortlist: Array
    is_listed: Array


def new_draft(inst: Instance, width: int, reserved: Routes) -> Draft:
    count = len(inst.patients)
    summary = np.zeros(count, SUMMARY)
    summary["lead"] = NONE
    return Draft(
        trips=blank_routes(count, width),
        stock=new_stock(inst, reserved),
        summary=summary,
        load=np.zeros(count, np.int64),
        slot_of=np.full(count, NONE, np.int64),
        slots_end=np.arange(count, dtype=np.int64),
        totals=np.zeros(1, TOTALS),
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
def _count(draft: Draft, slot: int, sign: int) -> None:
    info, totals = draft.trips.info[slot], draft.totals[0]
    occupy(draft.stock, info, sign)
    totals.gain += sign * info.gain
    totals.shared += sign * (info.size > 1)


@inner
def _index(inst: Instance, draft: Draft, slot: int) -> None:
    summary, load = draft.summary[slot], 0
    summary.lead, summary.earliest, summary.latest, summary.window = NONE, 2**30, 0, 0
    for at in range(draft.trips.info[slot].size - 1, -1, -1):
        summary.lead = draft.trips.stops[slot, at]
        patient = inst.patients[summary.lead]
        draft.slot_of[summary.lead], load = slot, load + patient.load
        summary.earliest = min(summary.earliest, patient.time)
        summary.latest = max(summary.latest, patient.time)
        summary.window = max(summary.window, patient.window)
    draft.load[slot] = load
    _count(draft, slot, 1)


@inner
def set_trip(inst: Instance, draft: Draft, slot: int, size: int, offer: Quote) -> None:
    """Make `draft.trial` the trip in a slot. A size of 0 empties it."""
    totals = draft.totals[0]
    if not draft.is_touched[slot]:
        draft.is_touched[slot], draft.touched[totals.touched] = True, slot
        totals.touched += 1
        copy_route(draft.trips, slot, draft.saved, slot)
    _count(draft, slot, -1)
    write_route(inst, draft.trial, size, offer, draft.trips, slot)
    _index(inst, draft, slot)


@inner
def free_slot(inst: Instance, draft: Draft, patient: int) -> int:
    first = slot = inst.patients[patient].first
    while draft.summary[slot].lead != NONE:
        slot += 1
    draft.slots_end[first] = max(draft.slots_end[first], slot + 1)
    return int(slot)


@inner
def set_aside(draft: Draft, patient: int) -> None:
    draft.slot_of[patient], draft.absent[draft.totals[0].absent] = NONE, patient
    draft.totals[0].absent += 1


@inner
def settle(inst: Instance, draft: Draft, keep: bool) -> None:
    """Keep or undo every change since the last call."""
    for entry in range(draft.totals[0].touched):
        slot = draft.touched[entry]
        draft.is_touched[slot] = False
        if not keep:
            _count(draft, slot, -1)
            copy_route(draft.saved, slot, draft.trips, slot)
            _index(inst, draft, slot)
    draft.totals[0].touched = 0
