"""The cuts' dual prices, charged as a trip is built."""

from typing import NamedTuple

import numpy as np

from solver.compiled import Array, inner
from solver.search.cuts import UNCAPPED, Cuts


class Tolls(NamedTuple):
    """Patient p is in `cuts[starts[p]:starts[p + 1]]`."""

    members: Array
    starts: Array
    cuts: Array
    price: Array
    cap: Array


def tolls_of(cuts: Cuts, duals: Array) -> Tolls:
    members = cuts.members.T.copy()
    patients, charging = np.nonzero(members & (duals > 0))
    starts = np.searchsorted(patients, np.arange(len(members) + 1))
    return Tolls(members, starts, charging.copy(), duals.copy(), cuts.cap)


@inner
def toll(tolls: Tolls, route: Array, size: int, patient: int) -> float:
    """What the cuts charge for adding a patient to a trip."""
    total = 0.0
    for entry in range(tolls.starts[patient], tolls.starts[patient + 1]):
        cut, aboard = tolls.cuts[entry], 0
        for at in range(size):
            aboard += tolls.members[route[at], cut]
        if 0 < aboard <= tolls.cap[cut]:
            total += tolls.price[cut]
    return total


@inner
def sure_toll(tolls: Tolls, patient: int, behind: int, unless: int) -> float:
    """The least charged for a patient riding behind another, less the cuts that hold a third."""
    total = 0.0
    for entry in range(tolls.starts[patient], tolls.starts[patient + 1]):
        cut = tolls.cuts[entry]
        counted = unless >= 0 and tolls.members[unless, cut]
        if tolls.cap[cut] == UNCAPPED and tolls.members[behind, cut] and not counted:
            total += tolls.price[cut]
    return total
