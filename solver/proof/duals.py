"""The restricted master's dual prices, as the pricing problem charges them."""

from typing import NamedTuple

import numpy as np

from solver.compiled import Array, inner
from solver.search.cuts import UNCAPPED, Cuts
from solver.sharing.instance import Instance


class Duals(NamedTuple):
    """The master's dual prices, laid out for pricing.

    A trip's reduced gain is its patients' prizes, less its price, `trip` and its cuts' charges.
    """

    prize: Array  # by patient: their fallback price less their dual
    trip: float  # the dual of the limit on shared trips
    cut: Array  # by cut: the charge for each member that it counts
    cap: Array  # by cut: how many members beyond the first it counts
    members: Array  # by patient and cut
    cuts_from: Array  # patient p is in `cuts_of[cuts_from[p]:cuts_from[p + 1]]`
    cuts_of: Array


def duals_of(inst: Instance, cuts: Cuts, by_row: Array) -> Duals:
    """Lay out the duals of a packing's rows: the patients, the count of trips, then the cuts."""
    count = len(inst.patients)
    charged = by_row[count + 1 :]
    members = cuts.members.T.copy()
    patients, cuts_of = np.nonzero(members & (charged > 0))
    return Duals(
        prize=inst.patients["fallback"] - by_row[:count],
        trip=float(by_row[count]),
        cut=charged.copy(),
        cap=cuts.cap,
        members=members,
        cuts_from=np.searchsorted(patients, np.arange(count + 1)),
        cuts_of=cuts_of.copy(),
    )


@inner
def cut_charge(duals: Duals, aboard: Array, patient: int, lasting: bool = False) -> float:
    """Return what the cuts charge for adding a patient to a trip with `aboard` members of each.

    With `lasting`, count only what is due whoever else joins first: the capacity cuts' part.
    """
    total = 0.0
    for entry in range(duals.cuts_from[patient], duals.cuts_from[patient + 1]):
        cut = duals.cuts_of[entry]
        if not lasting or duals.cap[cut] == UNCAPPED:
            total += duals.cut[cut] * (0 < aboard[cut] <= duals.cap[cut])
    return total


@inner
def count_aboard(duals: Duals, aboard: Array, patient: int, change: int) -> None:
    """Count a patient in (+1) or out (-1) of each charged cut that holds them."""
    for entry in range(duals.cuts_from[patient], duals.cuts_from[patient + 1]):
        aboard[duals.cuts_of[entry]] += change


@inner
def least_cut_charge(duals: Duals, patient: int, behind: int, unless: int) -> float:
    """Return what capacity cuts charge a patient for riding with the one they are `behind`.

    Cuts that also hold the patient `unless` are left out, as they are counted already.
    """
    total = 0.0
    for entry in range(duals.cuts_from[patient], duals.cuts_from[patient + 1]):
        cut = duals.cuts_of[entry]
        counted = unless >= 0 and duals.members[unless, cut]
        if duals.cap[cut] == UNCAPPED and duals.members[behind, cut] and not counted:
            total += duals.cut[cut]
    return total
