"""The cuts' dual prices, charged as a trip is built."""

from typing import NamedTuple

import numpy as np

from solver.compiled import Array, inner
from solver.search.cuts import UNCAPPED, Cuts


class CutDuals(NamedTuple):
    """Patient p is in `cuts[starts[p]:starts[p + 1]]`."""

    members: Array
    starts: Array
    cuts: Array
    price: Array
    cap: Array


def cut_duals_of(cuts: Cuts, duals: Array) -> CutDuals:
    members = cuts.members.T.copy()
    patients, charging = np.nonzero(members & (duals > 0))
    starts = np.searchsorted(patients, np.arange(len(members) + 1))
    return CutDuals(members, starts, charging.copy(), duals.copy(), cuts.cap)


@inner
def cut_charge(cut_duals: CutDuals, route: Array, size: int, patient: int) -> float:
    """What the cuts charge for adding a patient to a trip."""
    total = 0.0
    for entry in range(cut_duals.starts[patient], cut_duals.starts[patient + 1]):
        cut, aboard = cut_duals.cuts[entry], 0
        for at in range(size):
            aboard += cut_duals.members[route[at], cut]
        if 0 < aboard <= cut_duals.cap[cut]:
            total += cut_duals.price[cut]
    return total


@inner
def least_cut_charge(cut_duals: CutDuals, patient: int, behind: int, unless: int) -> float:
    """The least charged for a patient riding behind another, less the cuts that hold a third."""
    total = 0.0
    for entry in range(cut_duals.starts[patient], cut_duals.starts[patient + 1]):
        cut = cut_duals.cuts[entry]
        counted = unless >= 0 and cut_duals.members[unless, cut]
        if cut_duals.cap[cut] == UNCAPPED and cut_duals.members[behind, cut] and not counted:
            total += cut_duals.price[cut]
    return total
