"""What the genetic algorithms need to know about a problem."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from solver.compiled import Array
from solver.search.packing import Packing
from solver.search.pool import Pool
from solver.search.routes import Routes
from solver.stop import Clock

STEPS_PER_CALL = 500

Report = Callable[[int, Routes], None]


@dataclass(frozen=True)
class Temper:
    """How a problem likes to be annealed. Temperatures are in the units of its gain."""

    hot: float
    warm: float
    cold: float
    effort: float
    most_recombined: int


class Landscape(Protocol):
    """Patient plans and Team Orienteering both offer this."""

    packing: Packing
    temper: Temper
    width: int
    remoteness: Array  # each item's distance from the depot

    def nearest(self, item: int) -> Array:
        """Items that could share a route with this one, the most similar first."""

    def improve(
        self, wanted: Routes, seeds: Array, cooling: Iterator[Array], pool: Pool, chance: Array
    ) -> Routes:
        """Build a solution from the wanted routes and anneal it around the seed items."""

    def decode(self, orders: Array, parallel: bool) -> tuple[Array, Routes]:
        """The constructive algorithm's gain for each order of items, and the last solution."""

    def tighten(self, best: Routes, pool: Pool, clock: Clock) -> Routes:
        """Work on a proof of optimality, which may find a better solution."""

    def is_optimal(self, solution: Routes) -> bool: ...


def cooling(steps: int, hot: float, cold: float, clock: Clock) -> Iterator[Array]:
    """Falling temperatures, a batch at a time. They fall faster if the clock would run out."""
    done = 0
    while done < steps and clock.remaining:
        batch = np.arange(done, min(steps, done + STEPS_PER_CALL))
        progress = np.maximum(batch / steps, clock.done(0))
        yield hot * (cold / hot) ** progress
        done += STEPS_PER_CALL
