"""An upper limit on what the rest of a trip can earn, by dynamic programming over walks.

A walk may meet a patient twice, though not by turning straight back. That makes it quick to
compute, and never less than the best real trip. One-way patients join it for free.
"""

from typing import NamedTuple

import numpy as np

from solver.compiled import Array, Record, inner
from solver.proof.cut_duals import CutDuals, least_cut_charge
from solver.proof.labels import ROUND, Labels, extend, may_come_next
from solver.proof.relaxation import Band, Closure
from solver.search.routes import NONE
from solver.sharing.feasibility import leg
from solver.sharing.instance import BACK, KM, MINUTES, OUT, Instance

WALK = np.dtype([("best", "f8"), ("second", "f8"), ("next", "i8")])
ARC = np.dtype([("to", "i8"), ("km", "f8"), ("minutes", "f8"), ("cut_charge", "f8")])
MAX_ARCS = 400_000


class CompletionBounds(NamedTuple):
    """`walks[r, s, p]`: from patient p, r more patients who bring at most s escorts."""

    walks: Array
    arcs: Array
    arcs_from: Array
    one_way_prizes: Array  # [j]: the j largest, added up


def new_completion_bounds(patients: int, width: int) -> CompletionBounds:
    return CompletionBounds(
        walks=np.zeros((width, width, patients), WALK),
        arcs=np.zeros(min(MAX_ARCS, patients**2 + 1), ARC),
        arcs_from=np.zeros(patients + 2, np.int64),
        one_way_prizes=np.zeros(width + 1),
    )


@inner
def escorts(patient: Record) -> int:
    return int((patient.load & 0xFF) - 1)


@inner
def _member(trip: Labels, entry: int) -> int:
    """The first patient's candidates, and after them the first patient."""
    return int(trip.candidates[1, entry] if entry < trip.steps[1].count else trip.route[0])


@inner
def link(
    inst: Instance,
    closure: Closure,
    trip: Labels,
    rest: CompletionBounds,
    cut_duals: CutDuals,
    kind: int,
) -> bool:
    """List who can follow whom behind the first patient. False if there are too many pairs."""
    count, used = trip.steps[1].count, 0
    for entry in range(count + 1):
        rest.arcs_from[entry], patient, depth = used, _member(trip, entry), 1
        one = inst.patients[patient]
        if one.lanes != ROUND:
            continue
        if entry < count:
            extend(inst, closure, trip, 1, patient, kind)
            depth = 2
        if used + count > len(rest.arcs):
            return False
        for other in range(count):
            follower = trip.candidates[1, other]
            two = inst.patients[follower]
            if (
                other != entry
                and two.lanes == ROUND
                and may_come_next(inst, closure, trip, depth, follower)
            ):
                out, back = leg(one, OUT, one.home, two.home), leg(one, BACK, one.home, two.home)
                arc, used = rest.arcs[used], used + 1
                arc.to, arc.km = follower, closure.legs[out, KM] + closure.legs[back, KM]
                arc.minutes = (
                    closure.legs[out, MINUTES] + closure.legs[back, MINUTES] + 2 * two.boarding
                )
                arc.cut_charge = least_cut_charge(cut_duals, follower, patient, trip.route[0])
    rest.arcs_from[count + 1] = used
    return True


@inner
def _rank_one_ways(inst: Instance, trip: Labels, rest: CompletionBounds, prizes: Array) -> int:
    found = 0
    for taken in range(1, len(rest.one_way_prizes)):
        rest.one_way_prizes[taken] = -np.inf
    for entry in range(trip.steps[1].count):
        patient = trip.candidates[1, entry]
        if inst.patients[patient].lanes != ROUND and found + 1 < len(rest.one_way_prizes):
            rest.one_way_prizes[found + 1] = rest.one_way_prizes[found] + prizes[patient]
            found += 1
    return found


@inner
def fill(
    inst: Instance,
    closure: Closure,
    trip: Labels,
    rest: CompletionBounds,
    prizes: Array,
    band: Band,
) -> int:
    """Tabulate the walks. Returns the seats spare for escorts, or NONE if they are not counted."""
    per_km = 0.0 if inst.rules[0].bill_farthest else band.per_km
    spare = (inst.rules[0].capacity & 0x3F) - band.size - escorts(inst.patients[trip.route[0]])
    if _rank_one_ways(inst, trip, rest, prizes) or inst.patients[trip.route[0]].lanes != ROUND:
        spare = NONE
    elif spare < 0:
        spare = 0
    for more in range(band.size):
        for seats in range(max(spare, 0) + 1):
            for entry in range(trip.steps[1].count + 1):
                patient = _member(trip, entry)
                best, second, following = -np.inf, -np.inf, NONE
                if more == 0:
                    km = closure.to_site[patient, 0, KM] + closure.to_site[patient, 1, KM]
                    minutes = (
                        closure.to_site[patient, 0, MINUTES] + closure.to_site[patient, 1, MINUTES]
                    )
                    best = -per_km * km - band.per_minute * minutes
                for index in range(rest.arcs_from[entry], rest.arcs_from[entry + 1] if more else 0):
                    arc = rest.arcs[index]
                    left = seats - (0 if spare == NONE else escorts(inst.patients[arc.to]))
                    if left < 0:
                        continue
                    onward = rest.walks[more - 1, left, arc.to]
                    value = onward.second if onward.next == patient else onward.best
                    value += (
                        prizes[arc.to]
                        - arc.cut_charge
                        - per_km * arc.km
                        - band.per_minute * arc.minutes
                    )
                    if value > best:
                        best, second, following = value, best, arc.to
                    elif value > second:
                        second = value
                walk = rest.walks[more, seats, patient]
                walk.best, walk.second, walk.next = best, second, following
    return int(spare)


@inner
def at_most(rest: CompletionBounds, patient: int, more: int, seats: int) -> float:
    """The limit for adding `more` patients behind a round-trip patient."""
    best = rest.walks[more, seats, patient].best
    for one_ways in range(1, more + 1):
        if rest.one_way_prizes[one_ways] == -np.inf:
            break
        best = max(
            best, rest.walks[more - one_ways, seats, patient].best + rest.one_way_prizes[one_ways]
        )
    return float(best)
