"""The paper's constructive algorithm for patients, driven by an order of priority."""

from solver.compiled import Array, inner, kernel
from solver.search.routes import NONE
from solver.sharing.feasibility import fits
from solver.sharing.fleet_usage import cheapest_vehicle, unpadded
from solver.sharing.insertion import InsertionParams, best_position, fill_trial, place
from solver.sharing.instance import Instance
from solver.sharing.neighbours import Neighbours
from solver.sharing.solution import Solution, commit_or_undo, free_slot, may_share_another, set_trip

EXHAUSTIVE = InsertionParams(blink=0.0, thorough=1.0)


@inner
def _fill_one_trip(
    inst: Instance, neighbours: Neighbours, solution: Solution, order: Array, opener: int
) -> None:
    """Open a trip, and let each patient of lower priority join it if that saves money."""
    lead = solution.trial[0] = order[opener]
    slot, rules = free_slot(inst, solution, lead), inst.rules[0]
    info = solution.trips.info[slot]
    set_trip(
        inst, solution, slot, 1, cheapest_vehicle(inst, solution.usage, solution.trial, 1, info)
    )
    if not may_share_another(inst, solution, lead):
        return
    for entry in range(opener + 1, len(order)):
        patient, new = order[entry], inst.patients[order[entry]]
        if solution.slot_of[patient] != NONE or new.first != inst.patients[lead].first:
            continue
        if neighbours.precedence[new.precedence + lead] and fits(
            solution.load[slot] + new.load, rules.capacity
        ):
            priced, at = best_position(inst, neighbours, solution, slot, patient, True)
            size = fill_trial(solution, slot, patient, at)
            priced = unpadded(inst, solution.usage, solution.trial, size, info, priced)
            if priced.cost - info.length < new.fallback:
                set_trip(inst, solution, slot, size, priced)


@kernel
def decode(
    inst: Instance,
    neighbours: Neighbours,
    solution: Solution,
    orders: Array,
    parallel: bool,
    gains: Array,
    rng: Array,
) -> None:
    """Build a plan for each order in an empty solution, and leave the last one there."""
    for number in range(len(orders)):
        commit_or_undo(inst, solution, False)
        solution.totals[0].gain = 0.0
        for patient in range(len(inst.patients)):
            solution.slot_of[patient] = NONE
        for entry in range(len(inst.patients)):
            if parallel:
                place(inst, neighbours, solution, orders[number, entry], EXHAUSTIVE, rng)
            elif solution.slot_of[orders[number, entry]] == NONE:
                _fill_one_trip(inst, neighbours, solution, orders[number], entry)
        gains[number] = solution.totals[0].gain
