"""The paper's constructive algorithm for patients, driven by an order of priority."""

from solver.compiled import Array, inner, kernel
from solver.search.routes import NONE
from solver.sharing.arrays import Instance
from solver.sharing.draft import Draft, free_slot, set_trip, settle
from solver.sharing.hints import Hints
from solver.sharing.insertion import Care, best_position, fill_trial, place
from solver.sharing.measure import fits
from solver.sharing.stock import best_quote, unpadded

CAREFUL = Care(blink=0.0, thorough=1.0)


@inner
def _fill_one_trip(inst: Instance, hints: Hints, draft: Draft, order: Array, opener: int) -> None:
    """Open a trip, then offer it to everyone of lower priority. They join if that saves."""
    lead = draft.trial[0] = order[opener]
    slot, rules = free_slot(inst, draft, lead), inst.rules[0]
    info = draft.trips.info[slot]
    set_trip(inst, draft, slot, 1, best_quote(inst, draft.stock, draft.trial, 1, info))
    if draft.totals[0].shared >= rules.shared_trips:
        return
    for entry in range(opener + 1, len(order)):
        patient, new = order[entry], inst.patients[order[entry]]
        if draft.slot_of[patient] != NONE or new.first != inst.patients[lead].first:
            continue
        if hints.relations[new.relations + lead] and fits(
            draft.load[slot] + new.load, rules.capacity
        ):
            offer, at = best_position(inst, hints, draft, slot, patient, True)
            size = fill_trial(draft, slot, patient, at)
            offer = unpadded(inst, draft.stock, draft.trial, size, info, offer)
            if offer.cost - info.length < new.fallback:
                set_trip(inst, draft, slot, size, offer)


@kernel
def decode(
    inst: Instance,
    hints: Hints,
    draft: Draft,
    orders: Array,
    parallel: bool,
    gains: Array,
    chance: Array,
) -> None:
    """Build a plan for each order in an empty draft, and leave the last one there."""
    for number in range(len(orders)):
        settle(inst, draft, False)
        draft.totals[0].gain = 0.0
        for patient in range(len(inst.patients)):
            draft.slot_of[patient] = NONE
        for entry in range(len(inst.patients)):
            if parallel:
                place(inst, hints, draft, orders[number, entry], CAREFUL, chance)
            elif draft.slot_of[orders[number, entry]] == NONE:
                _fill_one_trip(inst, hints, draft, orders[number], entry)
        gains[number] = draft.totals[0].gain
