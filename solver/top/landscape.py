"""Team Orienteering, as the genetic algorithms see it."""

from collections.abc import Iterator

import numpy as np

from solver.compiled import Array
from solver.search.cuts import Cuts
from solver.search.landscape import Temper
from solver.search.packing import Packing
from solver.search.pool import Pool
from solver.search.routes import Routes
from solver.stop import Clock
from solver.top import decoders, moves
from solver.top.model import TOLERANCE, TopInstance
from solver.top.tours import Field, new_team

WIDEST_ROUTE = 500


def worth_visiting(instance: TopInstance) -> list[int]:
    return [
        vertex
        for vertex in range(1, len(instance.points) - 1)
        if instance.scores[vertex] > 0
        and instance.length([vertex]) <= instance.limit + TOLERANCE / 2
    ]


class TopLandscape:
    """Items are the given vertices, and gains are scores."""

    def __init__(self, instance: TopInstance, vertices: list[int]) -> None:
        count, points = len(vertices), np.array(instance.points, float)[[*vertices, 0, -1]]
        distance = np.linalg.norm(points[:, None] - points, axis=2)
        nearest = np.argsort(distance[:count, :count] - np.eye(count), axis=1, kind="stable")
        score = np.array(instance.scores, float)[vertices]
        self.field = Field(distance, score, nearest, instance.limit + TOLERANCE / 2)
        self.vehicles, self.width = min(instance.vehicles, count), min(count, WIDEST_ROUTE)
        self.packing = Packing(count, self.vehicles, 1, Cuts.none(count))
        self.remoteness = distance[count, :count]
        typical = score.mean()
        self.temper = Temper(0.8 * typical, 0.3 * typical, 0.08 * typical, 0.7, 400)

    def is_optimal(self, solution: Routes) -> bool:
        return bool(solution.info["size"].sum() == self.packing.items)

    def nearest(self, item: int) -> Array:
        return np.asarray(self.field.nearest[item])

    def improve(
        self, wanted: Routes, seeds: Array, cooling: Iterator[Array], pool: Pool, chance: Array
    ) -> Routes:
        team = new_team(self.field, self.vehicles, self.width)
        moves.start_from(self.field, team, wanted, chance)
        saved, best = team.routes.take(slice(None)), team.routes.take(slice(None))
        for temperatures in cooling:
            moves.anneal(self.field, team, saved, best, pool, seeds, temperatures, chance)
        return best.used()

    def decode(self, orders: Array, parallel: bool) -> tuple[Array, Routes]:
        team, gains = new_team(self.field, self.vehicles, self.width), np.zeros(len(orders))
        decoders.decode(self.field, team, orders, parallel, gains)
        return gains, team.routes.used()

    def tighten(self, best: Routes, pool: Pool, clock: Clock) -> Routes:  # noqa: ARG002
        """The only proof on offer here is that every reachable vertex is visited."""
        return best
