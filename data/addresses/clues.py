"""Clues: for each part of an address, how likely someone in each cell is to write it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from data.addresses.columns import Rows
from data.addresses.grid import Zone
from data.geometry import Floats


class Matches(NamedTuple):
    """The survey's rows on the streets that a typed name may mean, and how well each fits.

    `is_the_door` marks the rows that have the typed door number. `likeness` is that of the row's
    street name to the typed one, from 0 to 100.
    """

    rows: Rows
    weights: Floats
    is_the_door: NDArray[np.bool_]
    likeness: Floats


@dataclass(frozen=True, eq=False)
class Clue:
    """One part of an address, as the chance that someone who lives in each cell writes it.

    That chance is the sum of two. The part may mean something that is in the data: the `named`
    zones have that chance. Or it may mean something that the data lacks: that chance is `unknown`
    everywhere, times the cell's value in `unlisted` if that is given.
    """

    kind: Literal["postcode", "locality", "street"]
    label: str
    named: Sequence[Zone]
    unknown: float
    unlisted: Floats | None = None
    matches: Matches | None = None
    concelho: str = ""

    def otherwise(self, cells: Rows) -> Floats:
        """Return, for each cell, the chance of writing this for something that the data lacks."""
        if self.unlisted is None:
            return np.full(len(cells), self.unknown)
        return self.unknown * self.unlisted[cells]

    def holds_at(self, cell: int) -> bool:
        """Whether, in this cell, the clue more likely means something in the data than not."""
        unknown = self.unknown * (1 if self.unlisted is None else self.unlisted[cell])
        return bool(sum(zone.value(cell) for zone in self.named) > unknown)
