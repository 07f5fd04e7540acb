"""Find the cheapest lawful place for one more patient."""

from typing import NamedTuple

import numpy as np

from solver.compiled import Array, Record, inner
from solver.search.chance import uniform
from solver.search.routes import NONE
from solver.sharing.arrays import KM, Instance
from solver.sharing.draft import Draft, free_slot, set_trip
from solver.sharing.hints import AFTER, BEFORE, Hints
from solver.sharing.measure import fits
from solver.sharing.ordering import copy_order
from solver.sharing.quote import NO_QUOTE, Quote
from solver.sharing.stock import best_quote, unpadded

FEW_TRIPS = 150


class Care(NamedTuple):
    """The chances of overlooking a trip, and of pricing every position instead of the shortest."""

    blink: float
    thorough: float


@inner
def there_and_back(inst: Instance, block: Record, one: int, other: int) -> float:
    there, back = (
        block.origin + one * block.stride + other,
        block.origin + other * block.stride + one,
    )
    return float(inst.legs[there, KM] + inst.legs[back, KM])


@inner
def _added_km(inst: Instance, stops: Array, size: int, new: Record, at: int) -> float:
    before = inst.patients[stops[at - 1]].home if at > 0 else new.site
    after = inst.patients[stops[at]].home if at < size else new.site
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
def fill_trial(draft: Draft, slot: int, patient: int, position: int) -> int:
    """Write a trip with one more patient into `draft.trial`, and return its size."""
    size = draft.trips.info[slot].size
    for at in range(size):
        draft.trial[at + (at >= position)] = draft.trips.stops[slot, at]
    draft.trial[position] = patient
    return int(size + 1)


@inner
def best_position(
    inst: Instance, hints: Hints, draft: Draft, slot: int, patient: int, thorough: bool
) -> tuple[Quote, int]:
    """Where a patient fits best in a trip, and the trip's price then."""
    new, info, stops = inst.patients[patient], draft.trips.info[slot], draft.trips.stops[slot]
    lowest, highest = 0, info.size
    for at in range(info.size):
        relation = hints.relations[new.relations + stops[at]]
        if not relation & BEFORE:
            lowest = at + 1
        if not relation & AFTER:
            highest = min(highest, at)
    if not thorough and lowest < highest:
        lowest = highest = _shortest_position(inst, stops, info.size, new, lowest, highest)
    best, position = NO_QUOTE, 0
    for at in range(lowest, highest + 1):
        size = fill_trial(draft, slot, patient, at)
        offer = best_quote(inst, draft.stock, draft.trial, size, info)
        if offer.cost < best.cost:
            best, position = offer, at
    return best, position


@inner
def _shortlist(inst: Instance, hints: Hints, draft: Draft, patient: int, care: Care) -> int:
    """List the slots worth trying: in a large block, only those of the most similar patients."""
    first, count = inst.patients[patient].first, 0
    scarce = inst.rules[0].shared_trips < len(inst.patients)  # most neighbours then ride alone
    if scarce or care.blink == 0 or draft.slots_end[first] - first <= FEW_TRIPS:
        for slot in range(first, draft.slots_end[first]):
            draft.shortlist[count], count = slot, count + 1
        return count
    for other in hints.related[patient]:
        slot = NONE if other == NONE else draft.slot_of[other]
        if slot != NONE and not draft.is_listed[slot]:
            draft.is_listed[slot], draft.shortlist[count], count = True, slot, count + 1
    for entry in range(count):
        draft.is_listed[draft.shortlist[entry]] = False
    return count


@inner
def place(
    inst: Instance, hints: Hints, draft: Draft, patient: int, care: Care, chance: Array
) -> None:
    """Put a patient where they add least: in one of the block's trips, or alone."""
    new, rules = inst.patients[patient], inst.rules[0]
    chosen = free_slot(inst, draft, patient)
    draft.trial[0] = draft.best_trial[0] = patient
    best = best_quote(inst, draft.stock, draft.trial, 1, draft.trips.info[chosen])
    least, thorough = best.cost, uniform(chance) < care.thorough
    may_open = draft.totals[0].shared < rules.shared_trips
    for entry in range(_shortlist(inst, hints, draft, patient, care)):
        slot = draft.shortlist[entry]
        trip = draft.summary[slot]
        if trip.lead == NONE or not hints.relations[new.relations + trip.lead]:
            continue
        if max(trip.latest, new.time) - min(trip.earliest, new.time) > max(trip.window, new.window):
            continue
        info = draft.trips.info[slot]
        if not fits(draft.load[slot] + new.load, rules.capacity):
            continue
        if (info.size == 1 and not may_open) or uniform(chance) < care.blink:
            continue
        offer, at = best_position(inst, hints, draft, slot, patient, thorough)
        if offer.cost - info.length >= least:
            continue
        size = fill_trial(draft, slot, patient, at)
        offer = unpadded(inst, draft.stock, draft.trial, size, info, offer)
        if offer.cost - info.length < least:
            best, least, chosen = offer, offer.cost - info.length, slot
            copy_order(draft.trial, draft.best_trial, size)
    size = draft.trips.info[chosen].size + 1
    copy_order(draft.best_trial, draft.trial, size)
    set_trip(inst, draft, chosen, size, best)
