"""The dealing of an agenda's own slots among its patients, by how well each slot suits them."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence

import numpy as np
from scipy.optimize import linear_sum_assignment

from solver.compiled import Array
from solver.what_if.rebooking.claims import Claims
from solver.what_if.rebooking.placements import SPAN, Placement

STAYING = 1e-3  # of slots that suit equally, a patient keeps their own

Liking = Callable[[Placement, int], float]
"""How well a time in a placement suits its series."""


def deal(claims: Claims, liking: Liking) -> Array:
    """Return a slot for each series, by swaps among peers that suit them best in all."""
    peers: dict[Hashable, list[int]] = defaultdict(list)
    for series, first in enumerate(claims.own[:-1]):
        peers[claims.placements[first].series.peers].append(series)
    slots, room = claims.booked.copy(), claims.room.copy()
    for members in (own for key, own in peers.items() if key is not None and len(own) > 1):
        offered, liked = _offers(claims, members, liking)
        claims.take(room, slots[members], -1)
        while True:
            chosen = offered[linear_sum_assignment(liked, maximize=True)]
            claims.take(room, chosen)
            moved = np.flatnonzero(chosen != claims.booked[members])
            if not (refused := [at for at in moved if not claims.fits(room, chosen[at])]):
                break
            claims.take(room, chosen, -1)
            liked[offered == chosen[refused[0]]] = -np.inf
        slots[members] = chosen
    return slots


def _offers(claims: Claims, members: Sequence[int], liking: Liking) -> tuple[Array, Array]:
    """Return the slot that each peer (row) would have in each one's place, and how it suits."""
    holders: dict[Hashable, list[int]] = defaultdict(list)
    for column, slot in enumerate(claims.booked[members].tolist()):
        holders[claims.placements[slot // SPAN].days, slot % SPAN].append(column)
    offered, liked = np.full((len(members),) * 2, -1), np.full((len(members),) * 2, -np.inf)
    for row, series in enumerate(members):
        for number in range(claims.own[series], claims.own[series + 1]):
            placement = claims.placements[number]
            for time in np.flatnonzero(placement.times).tolist():
                slot, columns = number * SPAN + time, holders[placement.days, time]
                offered[row, columns] = slot
                liked[row, columns] = liking(placement, time) + STAYING * (
                    slot == claims.booked[series]
                )
    return offered, liked
