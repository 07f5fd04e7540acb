"""A Team Orienteering instance, and the plain-Python check of a solution."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from solver.model.errors import InputError, require_between
from solver.model.messages import msg

MAX_VERTICES = 2000
TOLERANCE = 1e-9


@dataclass(frozen=True)
class TopInstance:
    """A Team Orienteering problem: points with scores, to be visited for the largest total.

    Up to `vehicles` routes go from the first point to the last, none longer than `limit`.
    """

    points: tuple[tuple[float, float], ...]
    scores: tuple[float, ...]
    vehicles: int
    limit: float

    def __post_init__(self) -> None:
        require_between(self, 1, MAX_VERTICES, "vehicles")
        require_between(self, 0, 1e12, "limit")
        if not 2 <= len(self.points) == len(self.scores) <= MAX_VERTICES:
            raise InputError(
                msg("Give from 2 to {most} vertices, each with a score.", most=MAX_VERTICES)
            )

    def length(self, route: Sequence[int]) -> float:
        stops = [0, *route, len(self.points) - 1]
        return sum(math.dist(self.points[a], self.points[b]) for a, b in pairwise(stops))

    def allows(self, routes: Sequence[Sequence[int]]) -> bool:
        """Whether these routes are a feasible solution."""
        visited = [vertex for route in routes for vertex in route]
        return (
            len(routes) <= self.vehicles
            and len(set(visited)) == len(visited)
            and all(0 < vertex < len(self.points) - 1 for vertex in visited)
            and all(self.length(route) <= self.limit + TOLERANCE for route in routes)
        )


@dataclass(frozen=True)
class TopSolution:
    """The routes for a Team Orienteering instance, and their total score.

    Vertex numbers count from 0, and routes leave out the start and the end.
    """

    score: float
    routes: tuple[tuple[int, ...], ...]
