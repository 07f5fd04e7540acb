"""Trips under construction, first pick-up first, and who could still be added to them."""

from typing import NamedTuple

import numpy as np

from solver.compiled import Array, Record, inner
from solver.proof.relaxation import Closure
from solver.search.routes import NONE
from solver.sharing.feasibility import fits, leg
from solver.sharing.instance import BACK, KM, MINUTES, OUT, Instance

ROUND = OUT | BACK
MARGIN = 1e-6

LANE = np.dtype(
    # `km_left` and `min_left` are what the tightest detour so far allows from `last` onwards.
    [("last", "i8"), ("km", "f8"), ("minutes", "f8"), ("km_left", "f8"), ("min_left", "f8")]
)
STEP = np.dtype(
    [(name, "i8") for name in ("load", "cursor", "count", "escorts")]
    + [(name, "f8") for name in ("prize", "cut_duals", "own_km", "ready", "due")]
)


class Labels(NamedTuple):
    """Row d describes the trip of the first d patients in `route`; row 0 is the empty trip."""

    route: Array
    steps: Array
    lanes: Array
    candidates: Array


def new_labels(patients: int, width: int) -> Labels:
    steps, lanes = np.zeros(width + 1, STEP), np.zeros((width + 1, 2), LANE)
    steps["ready"], steps["due"] = -np.inf, np.inf
    lanes["last"], lanes["km_left"], lanes["min_left"] = NONE, np.inf, np.inf
    route = np.zeros(width + 1, np.int32)
    return Labels(route, steps, lanes, np.zeros((width + 1, patients), np.int32))


@inner
def extend(
    inst: Instance, closure: Closure, trip: Labels, depth: int, patient: int, kind: int
) -> None:
    """Add a patient to the trip of `depth` patients."""
    new, rules = inst.patients[patient], inst.rules[0]
    before, step = trip.steps[depth], trip.steps[depth + 1]
    trip.route[depth] = patient
    step.load, step.cursor = before.load + new.load, 0
    step.own_km = max(before.own_km, inst.options[patient, kind].own_km)
    step.ready = max(before.ready, new.ready) if new.lanes & BACK else before.ready
    step.due = min(before.due, new.time) if new.lanes & OUT else before.due
    for side in range(2):
        trip.lanes[depth + 1, side] = trip.lanes[depth, side]
        lane = trip.lanes[depth + 1, side]
        if not new.lanes & (side + 1):
            continue
        km, minutes = (
            closure.from_base[kind, patient, side, KM],
            closure.from_base[kind, patient, side, MINUTES],
        )
        if lane.last != NONE:
            row = leg(new, side + 1, inst.patients[lane.last].home, new.home)
            km, minutes = closure.legs[row, KM], closure.legs[row, MINUTES]
        minutes += new.boarding
        lane.last, lane.km, lane.minutes = patient, lane.km + km, lane.minutes + minutes
        direct = leg(new, side + 1, new.home, new.site)
        if rules.per_pick_up:
            lane.km_left = lane.min_left = np.inf
        lane.km_left = min(lane.km_left - km, inst.legs[direct, KM] + rules.detour_km)
        lane.min_left = min(lane.min_left - minutes, inst.legs[direct, MINUTES] + rules.detour_min)


@inner
def may_come_next(inst: Instance, closure: Closure, trip: Labels, depth: int, patient: int) -> bool:
    """Whether collecting this patient next leaves everyone's detour within reach."""
    new = inst.patients[patient]
    for side in range(2):
        lane = trip.lanes[depth, side]
        if new.lanes & (side + 1) and lane.last != NONE:
            row = leg(new, side + 1, inst.patients[lane.last].home, new.home)
            km = closure.legs[row, KM] + closure.to_site[patient, side, KM]
            minutes = closure.legs[row, MINUTES] + closure.to_site[patient, side, MINUTES]
            if km > lane.km_left + MARGIN or minutes + new.boarding > lane.min_left + MARGIN:
                return False
    return True


@inner
def _waits_too_long(rules: Record, one: Record, other: Record) -> bool:
    shared = one.lanes & other.lanes if one.depot == other.depot else 0
    early = abs(one.time - other.time) + rules.arrive_early_min > rules.max_wait_before_min
    late = abs(one.ready - other.ready) > rules.max_wait_after_min
    return bool((shared & OUT != 0 and early) or (shared & BACK != 0 and late))


@inner
def narrow(inst: Instance, closure: Closure, trip: Labels, depth: int, kind: int) -> None:
    """Keep, in order, the previous row's candidates who could still join at some point."""
    step, rules, vehicle = trip.steps[depth], inst.rules[0], inst.vehicles[kind]
    added = trip.route[depth - 1]
    step.count = 0
    for entry in range(trip.steps[depth - 1].count):
        patient = trip.candidates[depth - 1, entry]
        other = inst.patients[patient]
        if patient == added or not fits(step.load + other.load, vehicle.capacity):
            continue
        # Read per pick-up, someone too far away now can be near enough to a later stop.
        if not rules.per_pick_up and not may_come_next(inst, closure, trip, depth, patient):
            continue
        if not _waits_too_long(rules, inst.patients[added], other):
            trip.candidates[depth, step.count] = patient
            step.count += 1


@inner
def least_travel(closure: Closure, trip: Labels, depth: int) -> tuple[float, float]:
    """The km and minutes of the trip if it added nobody else."""
    km = minutes = 0.0
    for side in range(2):
        lane = trip.lanes[depth, side]
        if lane.last != NONE:
            km += lane.km + closure.to_site[lane.last, side, KM]
            minutes += lane.minutes + closure.to_site[lane.last, side, MINUTES]
    return km, minutes
