"""Areas and short distances on the globe."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from solver.model.errors import InputError
from solver.model.messages import msg
from solver.model.places import Point

KM_PER_DEGREE = 111.195
MAX_RADIUS_KM = 150

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Area:
    """A box of latitudes and longitudes, in degrees.

    Its sides are named so that nobody has to remember their order.
    """

    south: float
    west: float
    north: float
    east: float

    @classmethod
    def around(cls, centre: Point, radius_km: float) -> "Area":
        """Return the box that reaches `radius_km` from a centre on each side."""
        if not 1 <= radius_km <= MAX_RADIUS_KM:
            raise InputError(
                msg(
                    "A region's radius is from 1 to {most} km. For a larger area, make several "
                    "regions or give an extract with no centre.",
                    most=MAX_RADIUS_KM,
                )
            )
        if not (abs(centre[0]) < 85 and abs(centre[1]) <= 180):
            raise InputError(msg("The centre is not on the map. Give latitude, then longitude."))
        return cls(*centre, *centre).widened(radius_km)

    @classmethod
    def holding(cls, points: ArrayLike) -> "Area":
        """Return the smallest box that holds all these points."""
        return cls(*np.min(points, axis=0).tolist(), *np.max(points, axis=0).tolist())

    @property
    def centre(self) -> Point:
        return (self.south + self.north) / 2, (self.west + self.east) / 2

    @property
    def size_km(self) -> tuple[float, float]:
        """The box's height (south to north) and width (west to east), in km."""
        high, wide = flatten((self.north - self.south, self.east - self.west), self.centre[0])
        return high, wide

    def widened(self, km: float) -> "Area":
        high = km / KM_PER_DEGREE
        wide = high / math.cos(math.radians(self.centre[0]))
        return Area(self.south - high, self.west - wide, self.north + high, self.east + wide)

    def holds(self, lat: float, lon: float) -> bool:
        return self.south <= lat <= self.north and self.west <= lon <= self.east

    def mask(self, points: Floats) -> NDArray[np.bool_]:
        """Return, for each point, whether it lies in the box."""
        inside = (points >= (self.south, self.west)) & (points <= (self.north, self.east))
        return np.asarray(inside.all(axis=1))


PORTUGAL = Area(29.9, -31.5, 42.3, -6.1)


def flatten(points: ArrayLike, latitude: float) -> Floats:
    """Convert latitudes and longitudes to km north and east, true to scale at `latitude`."""
    scale = KM_PER_DEGREE * np.array([1, math.cos(math.radians(latitude))])
    return np.asarray(np.asarray(points, float) * scale)


def km_from(point: Point, others: ArrayLike) -> Floats:
    """Return the straight-line km from a point to each of the others.

    They are good to a fraction of a percent within a region.
    """
    each, shrink = np.asarray(others), math.cos(math.radians(point[0]))
    return np.asarray(
        KM_PER_DEGREE * np.hypot(each[..., 0] - point[0], shrink * (each[..., 1] - point[1]))
    )


def middle(points: Floats) -> Point:
    """Return the one of these points that is nearest to their median."""
    lat, lon = np.sort(points, axis=0)[len(points) // 2]
    nearest = points[km_from((lat, lon), points).argmin()]
    return float(nearest[0]), float(nearest[1])
