"""Ruin and recreate: take related patients out of their trips and put them back greedily."""

import math

import numpy as np

from solver.compiled import Array, inner, kernel
from solver.search.chance import below, sort_by_key, uniform
from solver.search.pool import Pool, remember
from solver.search.routes import NONE, Routes, copy_route
from solver.sharing.arrays import Instance
from solver.sharing.draft import Draft, free_slot, set_aside, set_trip, settle
from solver.sharing.hints import Hints
from solver.sharing.insertion import Care, place
from solver.sharing.quote import Quote
from solver.sharing.stock import best_quote, unpadded

EMPTY = Quote(0.0, NONE, NONE, 0, 0)
MOST_RUINED_TRIPS = 5
# The shortest position can be unlawful, so some insertions price every one.
HASTY = Care(blink=0.02, thorough=0.05)


@inner
def _recreate(inst: Instance, hints: Hints, draft: Draft, chance: Array) -> None:
    count, style = draft.totals[0].absent, uniform(chance)
    for entry in range(count):
        patient, noise = inst.patients[draft.absent[entry]], uniform(chance)
        if style < 0.45:
            draft.keys[entry] = noise
        elif style < 0.9:
            draft.keys[entry] = -patient.direct_km * (1 + 0.2 * noise)
        else:
            draft.keys[entry] = patient.time + 30 * noise
    sort_by_key(draft.absent, draft.keys, count)
    for entry in range(count):
        place(inst, hints, draft, draft.absent[entry], HASTY, chance)
    draft.totals[0].absent = 0


@inner
def _price_trial(inst: Instance, draft: Draft, slot: int, size: int) -> Quote:
    replaced = draft.trips.info[slot]
    offer = best_quote(inst, draft.stock, draft.trial, size, replaced)
    return unpadded(inst, draft.stock, draft.trial, size, replaced, offer)


@inner
def _thin_out(inst: Instance, draft: Draft, patient: int, chance: Array) -> None:
    """Take a patient out of their trip, with a string of others or a scatter of them."""
    slot = draft.slot_of[patient]
    info, stops = draft.trips.info[slot], draft.trips.stops[slot]
    length, centre = 1 + below(chance, info.size), 0
    while stops[centre] != patient:
        centre += 1
    begin = max(0, min(centre - below(chance, length), info.size - length))
    scatter, kept = uniform(chance) < 0.5, 0
    for at in range(info.size):
        leaves = below(chance, info.size) < length - 1 if scatter else begin <= at < begin + length
        if leaves or at == centre:
            set_aside(draft, stops[at])
        else:
            draft.trial[kept], kept = stops[at], kept + 1
    offer = _price_trial(inst, draft, slot, kept) if kept else EMPTY
    if offer.cost == np.inf:  # whoever left had the window that held the rest together
        for at in range(kept):
            set_aside(draft, draft.trial[at])
        kept, offer = 0, EMPTY
    set_trip(inst, draft, slot, kept, offer)


@inner
def _ruin(inst: Instance, hints: Hints, draft: Draft, seed: int, chance: Array) -> None:
    left = 2.0 + below(chance, MOST_RUINED_TRIPS - 1)
    for patient in hints.related[seed]:
        if patient == NONE or left <= 0:
            break
        slot = draft.slot_of[patient]
        if (
            slot != NONE
            and not draft.is_touched[slot]
            and (patient == seed or uniform(chance) < 0.7)
        ):
            left -= 1 if draft.trips.info[slot].size > 1 else 0.34
            _thin_out(inst, draft, patient, chance)


@inner
def _break_up_a_trip(inst: Instance, draft: Draft, chance: Array) -> None:
    """Free one of a scarce number of trips or vehicles, anywhere, for use elsewhere."""
    weakest = NONE
    for _ in range(8):
        slot = draft.slot_of[below(chance, len(inst.patients))]
        if slot != NONE and draft.trips.info[slot].kind != NONE and not draft.is_touched[slot]:
            if weakest == NONE or draft.trips.info[slot].gain < draft.trips.info[weakest].gain:
                weakest = slot
    if weakest != NONE:
        for at in range(draft.trips.info[weakest].size):
            set_aside(draft, draft.trips.stops[weakest, at])
        set_trip(inst, draft, weakest, 0, EMPTY)


@inner
def _adopt(inst: Instance, draft: Draft, wanted: Routes) -> None:
    """Take the wanted trips in turn, less anyone already placed, where they are lawful."""
    for number in range(len(wanted.info)):
        size = 0
        for at in range(wanted.info[number].size):
            if draft.slot_of[wanted.stops[number, at]] == NONE:
                draft.trial[size], size = wanted.stops[number, at], size + 1
        if size == 0 or (size > 1 and draft.totals[0].shared >= inst.rules[0].shared_trips):
            continue
        slot = free_slot(inst, draft, draft.trial[0])
        offer = _price_trial(inst, draft, slot, size)
        if offer.cost < np.inf:
            set_trip(inst, draft, slot, size, offer)


@kernel
def start_from(inst: Instance, hints: Hints, draft: Draft, wanted: Routes, chance: Array) -> None:
    """Turn an empty draft into a whole plan that keeps what it can of the wanted trips."""
    _adopt(inst, draft, wanted)
    for patient in range(len(inst.patients)):
        if draft.slot_of[patient] == NONE:
            set_aside(draft, patient)
    _recreate(inst, hints, draft, chance)
    settle(inst, draft, True)


@kernel
def anneal(
    inst: Instance,
    hints: Hints,
    draft: Draft,
    best: Routes,
    pool: Pool,
    seeds: Array,
    temperatures: Array,
    chance: Array,
) -> None:
    """Ruin and recreate around one of the seeds at each temperature, keeping the best plan."""
    totals, record = draft.totals[0], 0.0
    for slot in range(len(best.info)):
        record += best.info[slot].gain
    limited = len(draft.stock.peak) > 0
    for temperature in temperatures:
        before = totals.gain
        if (limited or totals.shared >= inst.rules[0].shared_trips) and uniform(chance) < 0.2:
            _break_up_a_trip(inst, draft, chance)
        _ruin(inst, hints, draft, seeds[below(chance, len(seeds))], chance)
        _recreate(inst, hints, draft, chance)
        accepted = totals.gain > before + temperature * math.log(uniform(chance))
        if totals.gain > before - 4 * temperature:
            for entry in range(totals.touched):
                if draft.trips.info[draft.touched[entry]].gain > 0:
                    remember(pool, draft.trips, draft.touched[entry], totals.gain)
        settle(inst, draft, accepted)
        if totals.gain > record + 1e-7:
            record = totals.gain
            for slot in range(len(best.info)):
                copy_route(draft.trips, slot, best, slot)
