"""Lines for a map, from the pieces of stretches that some paths drive along."""

import numpy as np
import shapely

from data.geometry import Floats
from data.roads.labels import stretches_of
from data.roads.network import Network
from solver.compiled import Array, kernel


def lines_of(network: Network, pieces: Floats, tolerance_km: float) -> list[Floats]:
    """Return the roads of these pieces, each once and simplified, as latitudes and longitudes."""
    pieces = pieces[_is_new(pieces)]
    stretch, bounds = stretches_of(pieces), network.point_bounds
    first, last = bounds[stretch], bounds[stretch + 1] - 1
    # A point is one complex number here, which is easy to interpolate, compare and sort.
    points, sizes = np.empty((last - first + 1).sum(), complex), np.zeros(len(pieces), np.int64)
    shares = pieces - 2 * stretch[:, None]
    _follow(network.flat_points.ravel().view(complex), first, last, shares, points, sizes)
    if not len(sizes := sizes[sizes > 0]):
        return []
    ends = sizes.cumsum()
    line = _line_numbers(points[ends - sizes], points[ends - 1]).repeat(sizes)
    flat = points[: ends[-1]].view(np.float64).reshape(-1, 2)
    return network.simplified(shapely.linestrings(flat, indices=line), tolerance_km)


def _is_new(pieces: Floats) -> Array:
    """Return whether each piece has any length, and is not covered by the others that are new."""
    low, high = np.minimum(*pieces.T), np.maximum(*pieces.T)
    order = np.lexsort((-high, low))
    is_new: Array = low < high
    high = high[order]
    is_new[order[1:]] &= high[1:] > np.maximum.accumulate(high[:-1])
    return is_new


@kernel
def _follow(
    points: Array, first: Array, last: Array, shares: Array, out: Array, sizes: Array
) -> None:
    """Write each piece's ends and bends to `out` in the order driven, and count them in `sizes`.

    Its stretch runs from the point `first` to `last`, and it drives between two `shares` of that.
    """
    count = 0
    for piece in range(len(sizes)):
        start, end, origin, goal = shares[piece, 0], shares[piece, 1], first[piece], last[piece]
        step, whole, driven, before = 1, 0.0, 0.0, count
        if start > end:
            start, end, origin, goal, step = 1 - start, 1 - end, goal, origin, -1
        for at in range(origin, goal, step):
            ahead = points[at + step] - points[at]
            whole += np.sqrt(ahead.real**2 + ahead.imag**2)
        start, end = start * whole, end * whole
        for at in range(origin, goal, step):
            ahead = points[at + step] - points[at]
            km = np.sqrt(ahead.real**2 + ahead.imag**2)
            if start < driven + km and driven < end:
                if count == before:
                    out[count] = points[at] + ahead * ((start - driven) / km)
                    count += 1
                out[count] = points[at + step]
                if end < driven + km:
                    out[count] = points[at] + ahead * ((end - driven) / km)
                count += 1
            driven += km
        sizes[piece] = count - before


def _line_numbers(starts: Array, ends: Array) -> Array:
    """Number the lines that successive pieces form, given the points where each starts and ends.

    A line also stops where another meets it, so that simplifying cannot part them.
    """
    is_apart = np.concatenate([[True], starts[1:] != ends[:-1], [True]])
    tips = np.sort(np.concatenate([starts[is_apart[:-1]], ends[is_apart[1:]]]))
    return np.cumsum(tips.take(tips.searchsorted(starts), mode="clip") == starts) - 1
