"""The proofs that still hold after a change: of a piece that is the same, or only more limited.

A tighter limit on seats, windows, waits or shared trips only takes trips away, so the bound stands.
One on detours or extra time can also rule out a trip's shortest order, and the next shortest can be
cheaper. The bound then stands only where a shorter order is always the cheaper one.
"""

import hashlib
from typing import NamedTuple

import numpy as np

from solver.compiled import Array
from solver.model.problem import Problem
from solver.search.routes import Routes
from solver.sharing.instance import ANY, pack_load, people_in
from solver.sharing.operators import SharingOperators

MOST_PIECES, MOST_A_PIECE = 5000, 3
_OF_ANY_ORDER = ["max_wait_before_min", "max_wait_after_min", "shared_trips"]
_OF_THE_ORDER = ["detour_km", "detour_min", "max_extra_min"]
_PEOPLE = pack_load((0x3F, 0, 0, 0), 3)


class _Proof(NamedTuple):
    limits: Array
    bound: float
    routes: Routes


def remember(problem: Problem, operators: SharingOperators, bound: float, routes: Routes) -> None:
    """Keep a piece's optimal routes and the bound that they meet, and forget the oldest."""
    (key, limits), proofs = _identify(operators), problem.proofs
    others = [each for each in proofs.pop(key, []) if (each.limits != limits).any()]
    others.sort(key=lambda each: -each.bound)  # the loosest hold for the most changes
    proofs[key] = [*others[: MOST_A_PIECE - 1], _Proof(limits, bound, routes)]
    for oldest in list(proofs)[:-MOST_PIECES] if len(proofs) > MOST_PIECES else ():
        proofs.pop(oldest, None)


def recall(problem: Problem, operators: SharingOperators) -> list[tuple[float, Routes]]:
    """Return each earlier bound that holds for this piece, with routes that may no longer."""
    key, limits = _identify(operators)
    kept: list[_Proof] = problem.proofs.get(key, [])
    return [(each.bound, each.routes) for each in kept if (limits <= each.limits).all()]


def _identify(operators: SharingOperators) -> tuple[bytes, Array]:
    """Return a digest of all of a piece but the limits that may tighten, and those limits."""
    inst = operators.inst
    patients, vehicles, rules = inst.patients.copy(), inst.vehicles.copy(), inst.rules.copy()
    names = _OF_ANY_ORDER + _OF_THE_ORDER * bool((vehicles["ordering"] == ANY).all())
    limits = [patients["window"], people_in(rules["capacity"]), *(rules[each] for each in names)]
    found = np.concatenate(limits, dtype=float)
    patients["window"], vehicles["capacity"] = 0, vehicles["capacity"] & ~_PEOPLE
    for name in (*names, "capacity", "minds_time"):
        rules[name] = 0
    digest = hashlib.sha256()
    for array in (patients, vehicles, rules, inst.options, inst.legs, operators.reserved.info):
        digest.update(repr(array.shape).encode() + array.tobytes())
    return digest.digest(), found
