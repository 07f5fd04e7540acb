"""A road network as arrays, and points on it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray

from data.geometry import Area, Floats, flatten
from data.roads.tags import CLASSES

STRETCH = np.dtype(
    [
        ("tail", "<i4"),
        ("head", "<i4"),
        ("km", "<f8"),
        ("minutes", "<f8"),
        ("end", "<i4"),  # its points run from the previous stretch's end to here
        ("forward", "?"),
        ("backward", "?"),
        ("has_doors", "?"),
        ("road_class", "u1"),
    ]
)
UNITS_PER_DEGREE = 1e7


class Snapped(NamedTuple):
    """Some points, each moved to the nearest road.

    For each there is its stretch, how far along that it is (0 to 1), and how many km off it was.
    """

    stretch: NDArray[np.int64]
    along: Floats
    off_km: Floats


@dataclass(frozen=True, eq=False)
class Network:
    """The stretches of road between junctions, and the points that give them their shape.

    `stretches` are `STRETCH` records. `fixed_points` are latitudes and longitudes × 10⁷.
    """

    stretches: NDArray[Any]
    fixed_points: NDArray[np.int32]

    def __post_init__(self) -> None:
        # Compiled code indexes these unchecked, and they can come from an uploaded study.
        each, points = self.stretches, self.fixed_points
        sound = (
            each.dtype == STRETCH
            and each.ndim == 1
            and each["has_doors"].any()
            and points.dtype == np.int32
            and points.shape == (each["end"][-1], 2)
            and (np.diff(each["end"].astype(np.int64), prepend=0) >= 2).all()
            and min(each["tail"].min(), each["head"].min()) >= 0
            and self.junctions <= 2 * len(each)
            and all(((each[unit] >= 0) & (each[unit] < 1e6)).all() for unit in ("km", "minutes"))
        )
        if not sound:
            raise ValueError("The road arrays are inconsistent.")

    @property
    def junctions(self) -> int:
        return int(max(self.stretches["tail"].max(), self.stretches["head"].max())) + 1

    @cached_property
    def area(self) -> Area:
        return Area.holding(self.fixed_points / UNITS_PER_DEGREE)

    @cached_property
    def flat_points(self) -> Floats:
        return np.ascontiguousarray(self.flat(self.fixed_points / UNITS_PER_DEGREE))

    @cached_property
    def point_bounds(self) -> NDArray[np.int64]:
        """Where the stretches' points lie: those of stretch s run from bound s up to s + 1."""
        return np.append(0, self.stretches["end"]).astype(np.int64)

    @cached_property
    def lines(self) -> NDArray[Any]:
        """Each stretch as a shapely line, in flattened km."""
        stretch = np.repeat(np.arange(len(self.stretches)), np.diff(self.point_bounds))
        return np.asarray(shapely.linestrings(self.flat_points, indices=stretch))

    def flat(self, points: ArrayLike) -> Floats:
        """Turn latitudes and longitudes into km north and east. `unflat` turns them back."""
        return flatten(points, self.area.centre[0])

    def unflat(self, flat: Floats) -> Floats:
        return flat / self.flat([1, 1])

    @cached_property
    def _with_doors(self) -> tuple[NDArray[np.int64], shapely.STRtree]:
        """The numbers of the stretches where a vehicle can stop, and a spatial index of them."""
        numbers = np.flatnonzero(self.stretches["has_doors"])
        return numbers, shapely.STRtree(self.lines[numbers])

    def snap(self, points: ArrayLike) -> Snapped:
        """Find the nearest position to each point on a road where a vehicle can stop.

        It is on the road itself, since rural junctions can be kilometres from a door.
        """
        numbers, tree = self._with_doors
        spots = shapely.points(self.flat(np.reshape(points, (-1, 2))))
        (_, nearest), off_km = tree.query_nearest(spots, return_distance=True, all_matches=False)
        along = shapely.line_locate_point(self.lines[numbers[nearest]], spots, normalized=True)
        return Snapped(numbers[nearest], np.nan_to_num(along), off_km)

    def points_along(self, classes: Sequence[str], step_km: float) -> Floats:
        """Return about one point for every `step_km` along the roads of these classes."""
        each = self.stretches
        wanted = np.flatnonzero(np.isin(each["road_class"], list(map(CLASSES.index, classes))))
        counts = np.ceil(each["km"][wanted] / step_km).astype(int)
        stretch = np.repeat(wanted, counts)
        rank = np.arange(len(stretch)) - np.repeat(np.cumsum(counts) - counts, counts)
        sizes = np.diff(each["end"], prepend=0)[stretch]
        at = (
            each["end"][stretch]
            - 1
            - (sizes * (rank + 0.5) / np.repeat(counts, counts)).astype(int)
        )
        return np.asarray(self.fixed_points[at] / UNITS_PER_DEGREE)

    def outline(self, lines: ArrayLike, tolerance_km: float) -> list[Floats]:
        """Join lines end to end and simplify them for a map, as latitudes and longitudes."""
        parts = np.asarray(lines, object)
        parts = parts[shapely.length(parts) > 0]
        if not len(parts):
            return []
        joined = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(parts)))
        return self.simplified(joined, tolerance_km)

    def simplified(self, lines: ArrayLike, tolerance_km: float) -> list[Floats]:
        """Simplify lines for a map, as latitudes and longitudes."""
        simple = shapely.simplify(lines, tolerance_km, preserve_topology=False)
        points = self.unflat(shapely.get_coordinates(simple))
        ends = np.cumsum(shapely.get_num_coordinates(simple)).tolist()
        return [points[start:end] for start, end in pairwise([0, *ends])]
