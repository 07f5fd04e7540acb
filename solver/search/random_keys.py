"""The paper's algorithms: a constructive heuristic, and a genetic algorithm over its priorities."""

import numpy as np

from solver.algorithm import Algorithm
from solver.compiled import Array
from solver.search.operators import Operators, Report
from solver.search.routes import Routes
from solver.stop import Clock

POPULATION = 120
ELITE_BIAS = 0.7
IMMIGRANTS = 0.1
STALE_GENERATIONS = 150
GENES_PER_CALL = 20_000


def construct(operators: Operators) -> Routes:
    """Build one solution, farthest item first, closing each route before the next is opened.

    This is the paper's section 4.1.
    """
    return operators.decode(_orders(_by_distance(operators)[None]), parallel=False)[1]


def evolve(
    operators: Operators, algorithm: Algorithm, clock: Clock, seed: int, report: Report
) -> Routes:
    """Return the best solution that the paper's genetic algorithm finds before the stop.

    As in its section 4.2, a gene is an item's priority, from 0 to n - 1, and fitness is the gain.
    """
    generator, parallel = np.random.default_rng(seed), algorithm.name == "gatop2"
    size, by_distance = algorithm.population or POPULATION, _by_distance(operators)
    elites = max(1, round(algorithm.elite_share * size))
    best = operators.decode(_orders(by_distance[None]), parallel)[1]
    genes, fitness = by_distance[None], np.array([best.gain])
    generation = improved = 0
    while clock.allows(generation + 1) and not operators.is_optimal(best):
        generation += 1
        if generation - improved > STALE_GENERATIONS:
            genes, fitness, improved = by_distance[None], np.zeros(1), generation
        bred = 0 if len(genes) == 1 else round((1 - IMMIGRANTS) * (size - elites))
        offspring = _breed(genes, elites, bred, algorithm.mutation_rate, generator)
        offspring = np.vstack([offspring, _seeded(by_distance, size - elites - bred, generator)])
        genes = np.vstack([genes[:elites], offspring])
        leader = fitness[0]
        fitness = np.append(fitness[:elites], _fitness(operators, offspring, parallel, clock))
        ranked = np.lexsort((-np.arange(len(genes)), -fitness))  # the younger wins a tie
        genes, fitness = genes[ranked], fitness[ranked]
        improved = generation if fitness[0] > leader else improved
        if fitness[0] > best.gain + 1e-7:
            best = operators.decode(_orders(genes[:1]), parallel)[1]
        report(generation, best)
    return best


def _by_distance(operators: Operators) -> Array:
    """Return the chromosome in which the item farthest from the depot has the highest priority."""
    return np.argsort(np.argsort(operators.remoteness, kind="stable"))


def _orders(genes: Array) -> Array:
    """Return each chromosome's items, the highest priority first."""
    return np.argsort(-genes, axis=1, kind="stable")


def _seeded(by_distance: Array, count: int, generator: np.random.Generator) -> Array:
    """Return new chromosomes: ranks by distance to the depot, each blurred by its own amount."""
    items = len(by_distance)
    blur = generator.uniform(size=(count, 1))
    mixed = (1 - blur) * by_distance + blur * generator.integers(items, size=(count, items))
    return np.asarray(mixed, np.int64)


def _breed(
    genes: Array, elites: int, count: int, mutation: float, generator: np.random.Generator
) -> Array:
    """Return mutated children, each a uniform crossover of an elite and any member."""
    shape = count, genes.shape[1]
    elite = genes[generator.integers(min(elites, len(genes)), size=count)]
    anyone = genes[generator.integers(len(genes), size=count)]
    children = np.where(generator.uniform(size=shape) < ELITE_BIAS, elite, anyone)
    mutants = generator.integers(shape[1], size=shape)
    return np.where(generator.uniform(size=shape) < mutation, mutants, children)


def _fitness(operators: Operators, genes: Array, parallel: bool, clock: Clock) -> Array:
    """Return each chromosome's gain, or minus infinity for those that there was no time for."""
    fitness, batch = np.full(len(genes), -np.inf), max(1, GENES_PER_CALL // genes.shape[1])
    for start in range(0, len(genes), batch):
        if clock.remaining:
            orders = _orders(genes[start : start + batch])
            fitness[start : start + batch] = operators.decode(orders, parallel)[0]
    return fitness
