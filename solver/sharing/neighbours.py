"""The pairs of patients that are worth trying together."""

from typing import NamedTuple

import numpy as np

from solver.compiled import Array, Record, inner, kernel
from solver.search.routes import NONE
from solver.sharing.feasibility import fits, leg
from solver.sharing.instance import BACK, KM, OUT, Instance

BEFORE, AFTER = 1, 2
NEIGHBOURS, ROWS_AT_ONCE = 64, 256
KM_PER_MINUTE_APART = 0.08
# Read per pick-up, several stops can add up to more than one stop's limit.
PER_PICK_UP_STRETCH = 3.0


class Neighbours(NamedTuple):
    """Guesses at who could share, which narrow the search but never decide what is lawful.

    `precedence[p.precedence + q]` says whether p might be collected BEFORE or AFTER q, and
    `nearest[p]` lists the patients most like p, starting with p.
    """

    precedence: Array
    nearest: Array


def find_neighbours(inst: Instance, most: int = NEIGHBOURS) -> Neighbours:
    patients = inst.patients
    precedence = np.zeros(int((patients["last"] - patients["first"]).sum()), np.uint8)
    nearest = np.full((len(patients), most), NONE, np.int32)
    for first, last in dict.fromkeys(patients[["first", "last"]].tolist()):
        widest, count = patients["window"][first:last].max(), min(most, last - first)
        for start in range(first, last, ROWS_AT_ONCE):
            proximity = np.zeros((min(ROWS_AT_ONCE, last - start), last - first))
            _relate(inst, start, widest, precedence, proximity)
            closest = np.sort(np.argpartition(proximity, count - 1)[:, :count])
            order = np.argsort(np.take_along_axis(proximity, closest, 1), kind="stable")
            nearest[start : start + len(order), :count] = first + np.take_along_axis(
                closest, order, 1
            )
    return Neighbours(precedence, nearest)


@inner
def _detour(inst: Instance, ahead: Record, behind: Record) -> float:
    """Return the km that collecting one patient adds for another, the worse way that they share."""
    worst, legs = 0.0, inst.legs
    for lane in range(OUT, BACK + 1):
        if ahead.lanes & behind.lanes & lane:
            km = legs[leg(ahead, lane, ahead.home, behind.home), KM]
            km += legs[leg(ahead, lane, behind.home, ahead.facility_row), KM]
            worst = max(worst, km - legs[leg(ahead, lane, ahead.home, ahead.facility_row), KM])
    return worst


@inner
def _relate_one(
    inst: Instance, patient: int, widest: int, precedence: Array, proximity: Array
) -> None:
    """Fill a patient's row of `precedence`, and their `proximity` to each patient of the block."""
    one, rules = inst.patients[patient], inst.rules[0]
    limit = rules.detour_km * (PER_PICK_UP_STRETCH if rules.per_pick_up else 1) + 1e-6
    for number in range(one.first, one.last):
        other, relation = inst.patients[number], 0
        apart = abs(one.time - other.time)
        before, after = _detour(inst, one, other), _detour(inst, other, one)
        seated = fits(one.load + other.load, rules.capacity)
        if seated and apart <= widest and not (one.alone or other.alone):
            relation = BEFORE * (before <= limit) + AFTER * (after <= limit)
        precedence[one.precedence + number] = relation
        km = inst.legs[leg(one, OUT, one.home, other.home), KM]
        score = 0.3 * km + min(before, after) + KM_PER_MINUTE_APART * apart + 20 * (relation == 0)
        proximity[number - one.first] = -1.0 if number == patient else min(score, 1e9)


@kernel
def _relate(inst: Instance, start: int, widest: int, precedence: Array, proximity: Array) -> None:
    """Relate the patients from `start` on, one for each row of `proximity`."""
    for row in range(len(proximity)):
        _relate_one(inst, start + row, widest, precedence, proximity[row])
