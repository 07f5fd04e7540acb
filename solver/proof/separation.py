"""The search for capacity and subset-row cuts that a fractional solution breaks."""

import numpy as np
from scipy import sparse

from solver.compiled import Array
from solver.search.cuts import UNCAPPED, Cuts
from solver.stop import Clock

LEAST_VIOLATION = 0.05
LARGEST_SET = 64
MOST_CUTS_A_PATIENT = 4


def violated(
    visits: sparse.csc_array, shares: Array, people: Array, seats: int, clock: Clock
) -> Cuts:
    """Return cuts that these shares of trips break, the worst first, spread over the patients."""
    support = shares > 1e-3
    carried, shares = visits[:, support].toarray().astype(np.float32), shares[support]
    found = _unseated_sets(carried, shares, people, seats, clock) + _triples(carried, shares)
    cuts, uses = [Cuts.none(len(people))], np.zeros((2, len(people)))
    for _, members, cap, most in sorted(set(found), reverse=True):
        crowding = uses[int(cap == 1), list(members)]
        if crowding.mean() < MOST_CUTS_A_PATIENT / 2:
            uses[int(cap == 1), list(members)] += 1
            row = np.isin(np.arange(len(people)), members)[None]
            cuts.append(Cuts(row, np.array([cap]), np.array([float(most)])))
    return sum(cuts[1:], cuts[0])


_Found = list[tuple[float, tuple[int, ...], int, int]]


def _unseated_sets(
    carried: Array, shares: Array, people: Array, seats: int, clock: Clock
) -> _Found:
    """Find broken capacity cuts: sets of patients with fewer trips than it takes to seat them.

    A set is grown from each patient, by adding whoever brings in the least of other trips.
    """
    seeds = np.flatnonzero(carried @ (shares < 0.999) > 0)
    rows, alone = np.arange(len(seeds)), np.maximum(0, 1 - carried @ shares)
    inside, untouched = np.zeros((len(seeds), len(people)), bool), np.tile(shares, (len(seeds), 1))
    found: _Found = []
    best, best_set, best_need = np.full(len(seeds), LEAST_VIOLATION), inside.copy(), rows * 0
    joining = seeds
    for _ in range(min(LARGEST_SET, len(people))):
        if not clock.remaining:
            break
        inside[rows, joining] = True
        untouched *= 1 - carried[joining]
        trips = shares.sum() - untouched.sum(axis=1) + inside @ alone
        need = -(-(inside @ people) // seats)
        better = need - trips > best + 1e-3
        best[better], best_set[better] = (need - trips)[better], inside[better]
        best_need[better] = need[better]
        burden = untouched.astype(np.float32) @ carried.T + alone - 0.5 * people / seats
        joining = np.where(inside, np.inf, burden).argmin(axis=1)
    for row in np.flatnonzero(best_need):
        members = tuple(np.flatnonzero(best_set[row]).tolist())
        found.append((round(best[row], 6), members, UNCAPPED, len(members) - int(best_need[row])))
    return found


def _triples(carried: Array, shares: Array) -> _Found:
    """Find broken subset-row cuts: three patients of whom more than one trip holds two."""
    together = (carried * shares) @ carried.T
    found: _Found = []
    for patient, row in enumerate(together):
        near = np.flatnonzero((row > 1e-3) & (row < 0.999) & (np.arange(len(row)) != patient))
        if len(near) < 2:
            continue
        all_three = (carried[near] * (shares * carried[patient])) @ carried[near].T
        use = row[near, None] + row[near] + together[np.ix_(near, near)] - 2 * all_three
        np.fill_diagonal(use, 0)
        one, other = np.unravel_index(use.argmax(), use.shape)
        if use[one, other] > 1 + LEAST_VIOLATION:
            members = tuple(sorted((patient, int(near[one]), int(near[other]))))
            found.append((round(use[one, other] - 1, 6), members, 1, 1))
    return found
