"""Distances that the user brings: a file with the columns from, to, km and minutes."""

import copy
import io
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from data.geometry import Floats
from data.tables.bulk import read_bulk
from data.tables.table import some_of
from solver.model.errors import InputError
from solver.model.messages import Message, msg, plural
from solver.model.places import Legs, Place

_COLUMNS = {
    "from": ("from", "de", "origem", "origin"),
    "to": ("to", "para", "destino", "destination"),
    "km": ("km", "distance", "distancia"),
    "minutes": ("minutes", "minutos", "min"),
}
SLOWEST_KMH, FASTEST_KMH, LONGEST_KM = 3, 200, 2000
TOO_SHORT_TO_TELL_KM = 5


class Matrix:
    """The km and minutes between named places, read from the user's file.

    It is kept as a list of legs, so that a file covering many small pieces stays small.
    """

    def __init__(self, content: bytes) -> None:
        table = read_bulk(io.BytesIO(content), _COLUMNS, tuple(_COLUMNS), numeric=("km", "minutes"))
        values = table[["km", "minutes"]].to_numpy(float)
        bad = ~((values >= 0) & (values < 1e6)).all(axis=1)
        if bad.any():
            raise InputError(
                msg(
                    "Row {row} of the matrix needs km and minutes as numbers of 0 or more.",
                    row=int(table.index[bad][0]),
                )
            )
        self.notes = _require_possible_speeds(values[:, 0], values[:, 1], table.index.to_numpy())
        codes, names = pd.factorize(pd.concat([table["from"], table["to"]]))
        self._number = {name: number for number, name in enumerate(names)}
        ends = codes.reshape(2, -1).T
        order = np.lexsort(ends.T[::-1])
        self._ends, self._values = ends[order], values[order]
        self._first = np.searchsorted(self._ends[:, 0], np.arange(len(names) + 1))
        repeated = (np.diff(self._ends, axis=0) == 0).all(axis=1)
        conflict = repeated & (np.diff(self._values, axis=0) != 0).any(axis=1)
        if conflict.any():
            raise InputError(
                msg(
                    "Row {row} of the matrix repeats a leg with other values. Keep one of them.",
                    row=int(table.index[order[1:][conflict][0]]),
                )
            )
        self._latest = Legs([], np.zeros((0, 0, 2)))
        self._bases: frozenset[Place] = frozenset()

    def __contains__(self, place: Place) -> bool:
        return place in self._number

    def with_bases(self, bases: Iterable[Place]) -> "Matrix":
        """Return a copy in which a missing leg to or from these bases is never driven.

        Any other leg that is needed and missing is an error.
        """
        twin = copy.copy(self)
        twin._bases = frozenset(bases)
        return twin

    def round_trips(self, homes: Sequence[Place], bases: Sequence[Place]) -> Floats:
        """Return the km and minutes from each base (column) to each home (row) and back.

        They are infinite where either leg is missing.
        """
        both = self._table(homes, bases) + self._table(bases, homes).swapaxes(0, 1)
        return np.where(np.isnan(both), np.inf, both)

    def count_missing(self, homes: Sequence[Place], bases: Sequence[Place]) -> int:
        """Count the pairs of a home and a base that lack the leg there or the leg back."""
        return int(np.isinf(self.round_trips(homes, bases)[..., 0]).sum())

    def _table(self, origins: Sequence[Place], destinations: Sequence[Place]) -> Floats:
        """Return the km and minutes from each origin to each destination, or NaN if missing."""
        values = np.full((len(origins), len(destinations), 2), np.nan)
        column = np.full(len(self._number), -1)
        for at, each in enumerate(destinations):
            if each in self._number:
                column[self._number[each]] = at
        for row, each in enumerate(origins):
            if (number := self._number.get(each)) is not None:
                legs = slice(self._first[number], self._first[number + 1])
                columns = column[self._ends[legs, 1]]
                values[row, columns[columns >= 0]] = self._values[legs][columns >= 0]
        return values

    def between(self, places: Iterable[Place]) -> Legs:
        """Return the legs between all these places, refusing a gap unless it is at a base."""
        wanted, latest = list(dict.fromkeys(places)), self._latest
        if all(each in latest.index for each in wanted):
            return latest.between(wanted)
        values = self._table(wanted, wanted)
        values[np.diag_indices(len(wanted))] = 0
        for at in (at for at, each in enumerate(wanted) if each in self._bases):
            for legs in (values[at], values[:, at]):
                legs[np.isnan(legs)] = np.inf
        for row, at in np.argwhere(np.isnan(values[..., 0]))[:1]:
            raise InputError(
                msg(
                    "The matrix has no row from “{origin}” to “{destination}”. It needs both "
                    "directions between all patients of a day and their facility.",
                    origin=str(wanted[row]),
                    destination=str(wanted[at]),
                )
            )
        self._latest = table = Legs(wanted, values)
        return table


def _require_possible_speeds(
    km: Floats, minutes: Floats, rows: NDArray[np.int64]
) -> tuple[Message, ...]:
    """Refuse a matrix in the wrong units, and return a warning if single legs are too fast.

    A wrong unit shows in the median leg.
    """
    timed = np.flatnonzero((km > 0) & (minutes > 0))
    sample = timed if len(timed) else np.flatnonzero(km > 0)
    if len(sample):
        kmh = 60 * km[sample] / np.where(minutes[sample] > 0, minutes[sample], km[sample])
        middle = np.argpartition(kmh, len(kmh) // 2)[len(kmh) // 2]
        if not SLOWEST_KMH <= kmh[middle] <= FASTEST_KMH or np.median(km[sample]) > LONGEST_KM:
            at = sample[middle]
            raise InputError(
                msg(
                    "The matrix's speeds are impossible: row {row} has {km} km in {minutes} min. "
                    "Give distances in km, not metres, and times in minutes, not seconds or hours.",
                    row=int(rows[at]),
                    km=float(km[at]),
                    minutes=float(minutes[at]),
                )
            )
    odd = rows[(km > TOO_SHORT_TO_TELL_KM) & (60 * km > FASTEST_KMH * minutes)]
    warning = plural(
        "The leg in row {rows} of the matrix is driven at over {kmh} km/h. Check it.",
        "{count:0} legs of the matrix (rows {rows}) are driven at over {kmh} km/h. Check them.",
        kmh=FASTEST_KMH,
        count=len(odd),
        rows=some_of(list(map(str, odd[:100]))),
    )
    return (warning,) if len(odd) else ()
