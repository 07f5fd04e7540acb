"""Text columns stored as whole-number codes, with a quick look-up of each value's rows.

A region can have a million rows, and their texts repeat.
"""

from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.sparse import csr_array

Rows = NDArray[np.int64]
NO_ROWS: Rows = np.zeros(0, np.int64)


def spans(starts: Rows, ends: Rows) -> Rows:
    """Return the ranges from each start to its end, joined into one array.

    Starts [0, 5] and ends [2, 8] give [0, 1, 5, 6, 7].
    """
    sizes = ends - starts
    return np.arange(sizes.sum()) + np.repeat(ends - np.cumsum(sizes), sizes)


class Groups:
    """An index of an array of codes: `groups[code]` has that code's positions, in order."""

    def __init__(self, codes: Rows, count: int) -> None:
        ones = np.ones(len(codes), bool)
        # A counting sort, which is several times faster than argsort.
        table = csr_array((ones, (codes, np.arange(len(codes)))), shape=(count, len(codes)))
        self._order: Rows = table.indices.astype(np.int64)
        self._starts: Rows = table.indptr.astype(np.int64)

    def __getitem__(self, code: int) -> Rows:
        return self._order[self._starts[code] : self._starts[code + 1]]

    def sizes(self, codes: Rows) -> Rows:
        """Return how many positions each of these codes has."""
        return self._starts[codes + 1] - self._starts[codes]

    def of(self, codes: Rows) -> Rows:
        """Return the positions of all these codes, one code after another."""
        if len(codes) == 1:
            return self[codes[0]]
        return self._order[spans(self._starts[codes], self._starts[codes + 1])]


class Column:
    """A column of text that stores each distinct value once.

    A row's text is `values[codes[row]]`.
    """

    def __init__(self, codes: Rows, values: list[str]) -> None:
        self.codes, self.values = codes, values

    @classmethod
    def of(cls, texts: "pd.Series[str] | list[str]") -> "Column":
        codes, values = pd.factorize(np.array(texts, object) if isinstance(texts, list) else texts)
        return cls(codes, values.tolist())

    def mapped(self, values: list[str]) -> "Column":
        """Return a copy whose distinct values are replaced by these, position by position."""
        distinct = Column.of(values)
        return Column(distinct.codes[self.codes], distinct.values)

    @cached_property
    def code_of(self) -> dict[str, int]:
        """The code of each value, except the empty text."""
        codes = dict(zip(self.values, range(len(self.values)), strict=True))
        codes.pop("", None)
        return codes

    @cached_property
    def groups(self) -> Groups:
        return Groups(self.codes, len(self.values))

    @cached_property
    def is_filled(self) -> NDArray[np.bool_]:
        """Whether each row has any text."""
        return np.array(list(map(bool, self.values)), bool)[self.codes]

    def __getitem__(self, row: int) -> str:
        return self.values[int(self.codes[row])]

    def rows(self, value: str) -> Rows:
        """Return the rows that hold this value. The empty text has none."""
        return self.groups[self.code_of[value]] if value in self.code_of else NO_ROWS
