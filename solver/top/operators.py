"""The genetic algorithms' operators for Team Orienteering."""

from collections.abc import Iterator

import numpy as np

from solver.compiled import Array
from solver.search.cuts import Cuts
from solver.search.operators import AnnealingParams
from solver.search.pool import Pool
from solver.search.routes import Routes
from solver.search.set_packing import Packing
from solver.top import decoders, ruin_recreate
from solver.top.insertion import new_insertions
from solver.top.model import TOLERANCE, TopInstance
from solver.top.solution import Graph, new_solution

WIDEST_ROUTE = 500


def worth_visiting(instance: TopInstance) -> list[int]:
    """Return the vertices that have a score and that a route can reach within the limit."""
    return [
        vertex
        for vertex in range(1, len(instance.points) - 1)
        if instance.scores[vertex] > 0
        and instance.length([vertex]) <= instance.limit + TOLERANCE / 2
    ]


class TopOperators:
    """The search's operators for one Team Orienteering instance.

    Items are the given vertices, and gains are scores.
    """

    def __init__(self, instance: TopInstance, vertices: list[int]) -> None:
        count, points = len(vertices), np.array(instance.points, float)[[*vertices, 0, -1]]
        distance = np.linalg.norm(points[:, None] - points, axis=2)
        nearest = np.argsort(distance[:count, :count] - np.eye(count), axis=1, kind="stable")
        score = np.array(instance.scores, float)[vertices]
        self.graph = Graph(distance, score, nearest, instance.limit + TOLERANCE / 2)
        self.vehicles, self.width = min(instance.vehicles, count), min(count, WIDEST_ROUTE)
        self.packing = Packing(count, self.vehicles, 1, Cuts.none(count))
        self.remoteness = distance[count, :count]
        typical = score.mean()
        self.annealing = AnnealingParams(1.3 * typical, 0.5 * typical, 0.08 * typical, 0.7, 400)

    def is_optimal(self, solution: Routes) -> bool:
        return bool(solution.info["size"].sum() == self.packing.items)

    def nearest(self, item: int) -> Array:
        return np.asarray(self.graph.nearest[item])

    def improve(
        self, wanted: Routes, seeds: Array, cooling: Iterator[Array], pool: Pool, rng: Array
    ) -> Routes:
        solution = new_solution(self.graph, self.vehicles, self.width)
        table, saved = new_insertions(self.graph, self.vehicles), solution.routes.take(slice(None))
        edited = self.graph, solution, table, saved
        ruin_recreate.start_from(*edited, wanted, rng)
        best = solution.routes.take(slice(None))
        for temperatures in cooling:
            ruin_recreate.anneal(*edited, best, pool, seeds, temperatures, rng)
        return best.used()

    def decode(self, orders: Array, parallel: bool) -> tuple[Array, Routes]:
        solution, gains = new_solution(self.graph, self.vehicles, self.width), np.zeros(len(orders))
        decoders.decode(self.graph, solution, orders, parallel, gains)
        return gains, solution.routes.used()
