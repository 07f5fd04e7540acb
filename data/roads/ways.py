"""Ways: the lines that an OpenStreetMap map is made of."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from data.geometry import Floats


@dataclass(frozen=True)
class Way:
    """A road, or a path that no car takes.

    `one_way` is `yes`, `-1` or `no`, `speed` is in km/h, and `road_class` is a position in
    `tags.CLASSES`. It `has_doors` if a vehicle can stop on it for someone.
    """

    nodes: NDArray[np.int64]
    points: Floats
    one_way: str
    speed: float
    road_class: int
    has_doors: bool
