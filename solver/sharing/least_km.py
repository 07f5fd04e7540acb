"""The least km of any trip that carries a patient, which spares most searches for a shorter order.

Legs need not obey the triangle inequality, so the ways through other places count too.
"""

import numpy as np

from solver.compiled import Array, kernel
from solver.sharing.instance import BACK, KM, OUT, Instance


def note_least_km(inst: Instance) -> None:
    """Fill in each patient's `least_km`: from any base by their home to a facility, and back."""
    blocks = dict.fromkeys(inst.patients[["first", "last", "origin", "stride"]].tolist())
    for first, last, origin, stride in blocks:
        members, square = inst.patients[first:last], inst.legs[origin : origin + stride**2]
        least = np.full((stride, 2, 2), np.inf)  # by place; a base or a facility; from it or to it
        options = inst.options[first:last]
        least[options["base"], 0] = least[members["facility_row"], 1] = 0.0
        if not options["has_base"].all():  # a trip may then start at anyone's facility
            least[members["facility_row"], 0] = 0.0
        while _shorten_ways(square, least):
            pass
        ways = least[members["home"]]
        out = np.where(members["lanes"] & OUT, ways[:, 0, 0] + ways[:, 1, 1], 0.0)
        back = np.where(members["lanes"] & BACK, ways[:, 1, 0] + ways[:, 0, 1], 0.0)
        members["least_km"] = out + back


@kernel
def _shorten_ways(square: Array, least: Array) -> bool:
    """Take a step of Bellman-Ford, and return whether any way became shorter."""
    changed = False
    for origin in range(len(least)):
        for end in range(len(least)):
            km = square[origin * len(least) + end, KM]
            for hub in range(2):
                if least[origin, hub, 0] + km < least[end, hub, 0]:
                    least[end, hub, 0], changed = least[origin, hub, 0] + km, True
                if least[end, hub, 1] + km < least[origin, hub, 1]:
                    least[origin, hub, 1], changed = least[end, hub, 1] + km, True
    return changed
