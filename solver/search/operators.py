"""The operators that each problem supplies to the genetic algorithms."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from solver.compiled import Array
from solver.search.cuts import Cuts
from solver.search.pool import Pool
from solver.search.routes import Routes
from solver.search.set_packing import Packing
from solver.stop import Clock

STEPS_PER_CALL = 500

Report = Callable[[int, Routes], None]


@dataclass(frozen=True)
class AnnealingParams:
    """The settings of simulated annealing for one problem.

    Temperatures are in the units of its gain.
    """

    hot: float  # where a solution built from nothing starts
    warm: float  # the least at which an offspring starts
    cold: float  # where both end
    effort: float  # a multiple of the algorithm's steps for each item
    most_recombined: int  # routes given to set packing


class Operators(Protocol):
    """The operations that a problem, patient plans or Team Orienteering, offers the search."""

    packing: Packing
    annealing: AnnealingParams
    width: int
    remoteness: Array  # each item's distance from the depot

    def nearest(self, item: int) -> Array:
        """Return the items that could share a route with this one, the most similar first."""

    def improve(
        self, wanted: Routes, seeds: Array, cooling: Iterator[Array], pool: Pool, rng: Array
    ) -> Routes:
        """Build a solution from the wanted routes and anneal it around the seed items."""

    def decode(self, orders: Array, parallel: bool) -> tuple[Array, Routes]:
        """Run the constructive algorithm on each order of items.

        Return each order's gain, and the last one's solution. With `parallel`, all routes grow
        together.
        """

    def is_optimal(self, solution: Routes) -> bool:
        """Whether a solution is plainly optimal, with no need of a proof."""


class Partner(Protocol):
    """A prover that works on a bound beside the memetic search, and may find better solutions."""

    @property
    def closed(self) -> bool:
        """Whether the best solution that it knows is proven optimal."""

    @property
    def cuts(self) -> Cuts:
        """Inequalities that make set packing easier."""

    def exchange(self, best: Routes, pool: Pool) -> list[Routes]:
        """Take the best solution so far, add good routes to the pool, and return new solutions."""


def cooling(steps: int, hot: float, cold: float, clock: Clock) -> Iterator[Array]:
    """Yield falling temperatures, a batch at a time.

    They fall faster if the clock would run out.
    """
    done = 0
    while done < steps and clock.remaining:
        batch = np.arange(done, min(steps, done + STEPS_PER_CALL))
        progress = np.maximum(batch / steps, clock.done(0))
        yield hot * (cold / hot) ** progress
        done += STEPS_PER_CALL
