"""Labels: trips under construction, first pick-up first, and the resources that they have left."""

from typing import NamedTuple

import numpy as np

from solver.compiled import Array, Record, inner
from solver.proof.relaxation import Closure
from solver.search.rng import scramble
from solver.search.routes import NONE
from solver.sharing.feasibility import leg, stop_is_near
from solver.sharing.instance import BACK, KM, MINUTES, OUT, Instance
from solver.sharing.ordering import TIED_KM

MARGIN, EQUAL = 1e-6, 1e-9
# The store's first rows are reserved. EMPTY, the label with no patient, is never changed.
EMPTY, ROOT, PAIR, RESERVED = 0, 1, 2, 3

LANE = np.dtype(
    [
        ("last", "i8"),  # the patient added last who travels this way, or NONE
        ("km", "f8"),  # from the base to them
        ("minutes", "f8"),  # likewise, boarding included
        ("km_left", "f8"),  # what the tightest detour so far allows from there to the facility
        ("min_left", "f8"),  # likewise
    ]
)
LABEL = np.dtype(
    [
        ("key", "u8"),  # a hash of the patients, and of who is first on each lane
        ("size", "i8"),  # how many they are
        ("load", "i8"),  # packed
        ("ready", "f8"),  # when the last of them can leave the facility
        ("due", "f8"),  # the earliest appointment
        ("own_km", "f8"),  # the most that any of them is billed alone
        ("prize", "f8"),  # their prizes, less the cuts' charges
        ("extras", "f8"),  # the least that their companions and equipment cost
        ("node", "i8"),  # the last who travels both ways, in the pricing graph
        ("node_km", "f8"),  # both lanes as far as that patient
        ("node_min", "f8"),  # likewise
        ("bound", "f8"),  # no completion has a larger reduced gain
    ]
)


class Labels(NamedTuple):
    """A store of labels, by row."""

    info: Array  # LABEL
    lanes: Array  # LANE, by row and side
    stops: Array  # the patients in pick-up order


def new_labels(count: int, width: int) -> Labels:
    rows = RESERVED + count
    info, lanes = np.zeros(rows, LABEL), np.zeros((rows, 2), LANE)
    info["ready"][EMPTY], info["due"][EMPTY] = -np.inf, np.inf
    lanes[EMPTY] = NONE, 0.0, 0.0, np.inf, np.inf
    return Labels(info, lanes, np.zeros((rows, width), np.int32))


@inner
def copy_label(labels: Labels, source: int, target: int) -> None:
    labels.info[target] = labels.info[source]
    for side in range(2):
        labels.lanes[target, side] = labels.lanes[source, side]
    for at in range(labels.info[source].size):
        labels.stops[target, at] = labels.stops[source, at]


@inner
def _from_base(
    inst: Instance,
    closure: Closure,
    legs: Array,
    origin: Array,
    side: int,
    patient: int,
    measure: int,
) -> float:
    """Return the km or minutes between a trip's base and the first patient of one lane."""
    if origin[measure] == NONE:
        return float(closure.to_facility[patient, 1 - side, measure])
    new = inst.patients[patient]
    return float(legs[leg(new, side + 1, origin[measure], new.home), measure])


@inner
def extend(
    inst: Instance,
    closure: Closure,
    legs: Array,
    labels: Labels,
    row: int,
    patient: int,
    kind: int,
) -> None:
    """Add a patient to the label in a row.

    The closure's `legs` stand for any way of getting there, and the instance's for the next stop.
    """
    new, rules, label = inst.patients[patient], inst.rules[0], labels.info[row]
    labels.stops[row, label.size], label.size = patient, label.size + 1
    label.key += scramble(np.uint64(patient + 1))
    label.load += new.load
    label.own_km = max(label.own_km, inst.options[patient, kind].own_km)
    label.ready = max(label.ready, new.ready) if new.lanes & BACK else label.ready
    label.due = min(label.due, new.time) if new.lanes & OUT else label.due
    for side in range(2):
        lane = labels.lanes[row, side]
        if not new.lanes & (side + 1):
            continue
        if lane.last == NONE:
            origin = closure.origin[labels.stops[row, 0], kind]
            km = _from_base(inst, closure, legs, origin, side, patient, KM)
            minutes = _from_base(inst, closure, legs, origin, side, patient, MINUTES)
            label.key += scramble(np.uint64(patient + 1) << np.uint64(20 + 20 * side))
        else:
            onward = leg(new, side + 1, inst.patients[lane.last].home, new.home)
            km, minutes = legs[onward, KM], legs[onward, MINUTES]
        minutes += new.boarding
        if lane.last == NONE or rules.per_pick_up:
            lane.km_left = lane.min_left = np.inf
        else:
            lane.km_left, lane.min_left = lane.km_left - km, lane.min_left - minutes
        lane.last, lane.km, lane.minutes = patient, lane.km + km, lane.minutes + minutes
        direct = leg(new, side + 1, new.home, new.facility_row)
        lane.km_left = min(lane.km_left, inst.legs[direct, KM] + rules.detour_km)
        lane.min_left = min(lane.min_left, inst.legs[direct, MINUTES] + rules.detour_min)


@inner
def within_reach(
    inst: Instance, closure: Closure, legs: Array, labels: Labels, row: int, patient: int
) -> bool:
    """Whether collecting this patient leaves everyone's detour within reach."""
    new = inst.patients[patient]
    for side in range(2):
        lane = labels.lanes[row, side]
        if new.lanes & (side + 1) and lane.last != NONE:
            onward = leg(new, side + 1, inst.patients[lane.last].home, new.home)
            km = legs[onward, KM] + closure.to_facility[patient, side, KM]
            minutes = legs[onward, MINUTES] + closure.to_facility[patient, side, MINUTES]
            if km > lane.km_left + MARGIN or minutes + new.boarding > lane.min_left + MARGIN:
                return False
    return True


@inner
def next_stop_is_near(inst: Instance, labels: Labels, row: int, patient: int) -> bool:
    """Whether collecting this patient next is lawful for everyone aboard, read per pick-up."""
    new = inst.patients[patient]
    for at in range(labels.info[row].size):
        rider = inst.patients[labels.stops[row, at]]
        for lane in range(OUT, BACK + 1):
            if rider.lanes & new.lanes & lane:
                here = inst.patients[labels.lanes[row, lane - 1].last].home
                if not stop_is_near(inst, rider, lane, here, new.home, new.boarding):
                    return False
    return True


@inner
def wait_too_long(rules: Record, one: Record, other: Record) -> bool:
    """Whether two patients' times alone would make one wait too long if they shared."""
    shared = one.lanes & other.lanes if one.depot == other.depot else 0
    early = abs(one.time - other.time) + rules.arrive_early_min > rules.max_wait_before_min
    late = abs(one.ready - other.ready) > rules.max_wait_after_min
    return bool((shared & OUT != 0 and early) or (shared & BACK != 0 and late))


@inner
def travelled(labels: Labels, row: int) -> tuple[float, float]:
    """Return the km and minutes of both lanes so far."""
    out, back = labels.lanes[row, 0], labels.lanes[row, 1]
    return out.km + back.km, out.minutes + back.minutes


@inner
def least_travel(closure: Closure, labels: Labels, row: int, kind: int) -> tuple[float, float]:
    """Return the least km and minutes of a label's trip, if it added nobody else."""
    km, minutes = travelled(labels, row)
    for side in range(2):
        first, last = labels.stops[row, 0], labels.lanes[row, side].last
        rest = closure.empty[first, kind] if last == NONE else closure.to_facility[last]
        km, minutes = km + rest[side, KM], minutes + rest[side, MINUTES]
    return km, minutes


@inner
def signature(labels: Labels, row: int) -> np.uint64:
    """Return a hash shared by labels of the same patients whose lanes begin and end alike."""
    ends = (labels.lanes[row, 0].last + 2) << 32 | (labels.lanes[row, 1].last + 2)
    return scramble(labels.info[row].key + np.uint64(ends))


@inner
def is_comparable(inst: Instance, labels: Labels, row: int) -> bool:
    """Whether a label's signature and its tightest detours say which completions are lawful.

    A detour for each patient is measured to their own facility, so they must all have the same.
    """
    rules, depot = inst.rules[0], inst.patients[labels.stops[row, 0]].depot
    for at in range(0 if rules.per_pick_up else labels.info[row].size):
        if inst.patients[labels.stops[row, at]].depot != depot:
            return False
    return not rules.minds_time


@inner
def dominates(labels: Labels, one: int, other: int) -> bool:
    """Whether every completion of the other label is no better than this one's, or is padded.

    Both must have the same signature, and be comparable.
    """
    as_quick = True
    for side in range(2):
        ours, theirs = labels.lanes[one, side], labels.lanes[other, side]
        if ours.km_left < theirs.km_left - EQUAL or ours.min_left < theirs.min_left - EQUAL:
            return False
        as_quick &= ours.minutes <= theirs.minutes + EQUAL
    # An order that is longer by less than a tie may stand, and could fall in a cheaper band.
    shorter_by = travelled(labels, other)[0] - travelled(labels, one)[0]
    return shorter_by > TIED_KM or (abs(shorter_by) < EQUAL and as_quick)
