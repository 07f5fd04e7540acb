"""Work out which patients are worth trying together."""

from typing import NamedTuple

import numpy as np

from solver.compiled import Array, Record, inner, kernel
from solver.search.routes import NONE
from solver.sharing.arrays import BACK, KM, OUT, Instance
from solver.sharing.measure import fits, leg

BEFORE, AFTER = 1, 2
RELATED = 64
KM_PER_MINUTE_APART = 0.08
# Read per pick-up, several stops can add up to more than one stop's limit.
PER_PICK_UP_STRETCH = 3.0


class Hints(NamedTuple):
    """Guesses that narrow the search. They never decide what is lawful.

    `relations[p.relations + q]` says whether p might be collected BEFORE or AFTER q, and
    `related[p]` lists the patients most like p, starting with p.
    """

    relations: Array
    related: Array


def build_hints(inst: Instance) -> Hints:
    patients = inst.patients
    relations = np.zeros(int((patients["last"] - patients["first"]).sum()), np.uint8)
    related = np.full((len(patients), RELATED), NONE, np.int32)
    for first, last in np.unique(patients[["first", "last"]]).tolist():
        widest, unlikeness = patients["window"][first:last].max(), np.zeros(last - first)
        count = min(RELATED, last - first)
        for patient in range(first, last):
            _relate(inst, patient, widest, relations, unlikeness)
            nearest = np.argpartition(unlikeness, count - 1)[:count]
            related[patient, :count] = first + nearest[np.lexsort((nearest, unlikeness[nearest]))]
    return Hints(relations, related)


@inner
def _detour(inst: Instance, ahead: Record, behind: Record) -> float:
    """The km that collecting one patient adds for another, in the worse direction they share."""
    worst, legs = 0.0, inst.legs
    for lane in range(OUT, BACK + 1):
        if ahead.lanes & behind.lanes & lane:
            km = legs[leg(ahead, lane, ahead.home, behind.home), KM]
            km += legs[leg(ahead, lane, behind.home, ahead.site), KM]
            worst = max(worst, km - legs[leg(ahead, lane, ahead.home, ahead.site), KM])
    return worst


@kernel
def _relate(inst: Instance, patient: int, widest: int, relations: Array, unlikeness: Array) -> None:
    one, rules = inst.patients[patient], inst.rules[0]
    limit = rules.detour_km * (PER_PICK_UP_STRETCH if rules.per_pick_up else 1) + 1e-6
    for number in range(one.first, one.last):
        other, relation = inst.patients[number], 0
        apart = abs(one.time - other.time)
        before, after = _detour(inst, one, other), _detour(inst, other, one)
        seated = fits(one.load + other.load, rules.capacity)
        if seated and apart <= widest and not (one.alone or other.alone):
            relation = BEFORE * (before <= limit) + AFTER * (after <= limit)
        relations[one.relations + number] = relation
        km = inst.legs[leg(one, OUT, one.home, other.home), KM]
        score = 0.3 * km + min(before, after) + KM_PER_MINUTE_APART * apart + 20 * (relation == 0)
        unlikeness[number - one.first] = -1.0 if number == patient else min(score, 1e9)
