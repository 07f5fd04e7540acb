"""A genetic algorithm whose offspring are annealed, and whose routes are recombined exactly."""

from dataclasses import replace

import numpy as np

from solver.algorithm import Algorithm
from solver.compiled import Array
from solver.search.operators import Operators, Partner, Report, cooling
from solver.search.pool import new_pool
from solver.search.population import Population
from solver.search.rng import new_state
from solver.search.routes import Routes, better, blank_routes, join
from solver.search.set_packing import best_packing, promising
from solver.stop import Clock

POPULATION = 8
# Early offspring are quick, so that there is soon a good plan; later ones get longer.
PATIENCE_GROWTH, MOST_PATIENCE = 0.1, 10
POOL_PER_ITEM = 120
RECOMBINED_NODES = 100
RECOMBINING_SHARE = 0.2


class Memetic:
    """One run of the memetic algorithm, in which each generation makes one offspring."""

    def __init__(
        self,
        operators: Operators,
        algorithm: Algorithm,
        clock: Clock,
        seed: int,
        partner: Partner | None,
    ) -> None:
        self.operators, self.annealing, self.clock = operators, operators.annealing, clock
        self.partner = partner
        self.items, self.effort = operators.packing.items, algorithm.effort * self.annealing.effort
        self.generator = np.random.default_rng(seed)
        self.rng = new_state(self.generator)
        self.pool = new_pool(POOL_PER_ITEM * self.items + 2000, operators.width)
        self.population = Population(self.items, algorithm.population or POPULATION)
        self.best = blank_routes(0, operators.width)
        self._recombining = 0.0

    def run(self, start: Routes, report: Report) -> Routes:
        """Return the best solution found from a start, which may be empty or no longer feasible."""
        everyone = np.arange(self.items)
        self._adopt(self.operators.improve(start, everyone, iter(()), self.pool, self.rng))
        report(0, self.best)
        generation = 1
        while self.clock.allows(generation) and not self.operators.is_optimal(self.best):
            if self.partner and generation > 1:
                for solution in self.partner.exchange(self.best, self.pool):
                    self._adopt(solution)
                if self.partner.closed:
                    break
            patience = min(MOST_PATIENCE, 1 + PATIENCE_GROWTH * generation)
            if generation == 1:
                self._adopt(self._anneal(self.best, everyone, self.annealing.warm, 0.25))
            elif generation % 4 == 2:
                nothing = self.best.take(slice(0))
                self._adopt(self._anneal(nothing, everyone, self.annealing.hot, patience))
            else:
                heat = self.generator.uniform(self.annealing.warm, self.annealing.hot)
                self._adopt(self._anneal(*self._cross(), heat, patience))
            if generation % 4 == 0:
                self._recombine()
            report(generation, self.best)
            generation += 1
        return self.best

    def _anneal(self, wanted: Routes, seeds: Array, heat: float, share: float) -> Routes:
        """Anneal the wanted routes around the seed items, for a multiple of the usual steps."""
        self.pool.make_room()
        steps = round(share * self.effort * len(seeds))
        temperatures = cooling(steps, heat, self.annealing.cold, self.clock.portion(0.4))
        return self.operators.improve(wanted, seeds, temperatures, self.pool, self.rng)

    def _cross(self) -> tuple[Routes, Array]:
        """Cross two parents, and return the offspring's routes and the items that were disturbed.

        It takes one parent's routes around a random item, then the other's, least disturbed first.
        """
        mother, father = self.population.parents(self.generator)
        around = self.operators.nearest(int(self.generator.integers(self.items)))
        region = np.zeros(self.items)
        region[around[: 1 + int(len(around) * self.generator.uniform(0.05, 0.4))]] = 1
        share_inside = father.sum_of(region) / father.info["size"]
        gift = father.take(share_inside >= min(0.5, share_inside.max(initial=0)))
        region[gift.stops[gift.visited]] = 1
        overlap = mother.sum_of(region) / mother.info["size"]
        disturbed = mother.take(overlap > 0)
        region[disturbed.stops[disturbed.visited]] = 1
        wanted = join([gift, mother.take(np.argsort(overlap, kind="stable"))])
        return wanted, np.flatnonzero(region)

    def _recombine(self) -> None:
        """Solve set packing over the pool's best routes, unless that has had its share of time."""
        if self.clock.timed and self._recombining > RECOMBINING_SHARE * self.clock.elapsed:
            return
        clock, packing = self.clock.portion(RECOMBINING_SHARE / 2), self.operators.packing
        if self.partner:
            packing = replace(packing, cuts=self.partner.cuts)
        most = self.annealing.most_recombined
        routes = promising(packing, self.pool.best(8 * most), self.best, clock, most)
        self._adopt_if_better(best_packing(packing, routes, self.best, clock, RECOMBINED_NODES)[0])
        self._recombining += clock.elapsed

    def _adopt_if_better(self, solution: Routes) -> None:
        if better(self.best, solution) is not self.best:
            self._adopt(solution)

    def _adopt(self, solution: Routes) -> None:
        """Add a solution to the population and the pool, and keep it if it is the best."""
        self.population.add(solution)
        self.pool.add(solution, solution.gain)
        if solution.gain > self.best.gain:
            self.best = solution
