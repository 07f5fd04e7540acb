"""Inequalities that whole plans obey and fractions of trips do not.

Each cut is a set of patients and counts, for every trip, its members beyond the first:
- a set that needs k trips to be seated has at most |set| - k such members in all;
- of any three patients, only one trip can hold two or more (a subset-row cut).
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from solver.compiled import Array

UNCAPPED = 64  # more than any trip holds


@dataclass(frozen=True)
class Cuts:
    """A list of cuts, each a set of patients with a limit on how trips may hold them.

    A trip counts `min(its members in the set - 1, cap)`, and all trips together at most `most`.
    """

    members: Array
    cap: Array
    most: Array

    @classmethod
    def none(cls, patients: int) -> "Cuts":
        return cls(np.zeros((0, patients), np.bool_), np.zeros(0, np.int64), np.zeros(0))

    def take(self, which: Array) -> "Cuts":
        return Cuts(self.members[which], self.cap[which], self.most[which])

    def __add__(self, other: "Cuts") -> "Cuts":
        return Cuts(
            *map(np.concatenate, zip(vars(self).values(), vars(other).values(), strict=True))
        )

    def rows(self, visits: sparse.csc_array) -> sparse.coo_array:
        """Return the cuts' coefficients, given which patients (rows) each trip (column) carries."""
        rows = (sparse.csr_array(self.members, dtype=float) @ visits).tocoo()
        rows.data = np.minimum(rows.data - 1, self.cap[rows.row])
        rows.eliminate_zeros()
        return rows
