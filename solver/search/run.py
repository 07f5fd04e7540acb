"""Run the chosen algorithm on either problem."""

from solver.algorithm import Algorithm
from solver.search.landscape import Landscape, Report
from solver.search.memetic import Memetic
from solver.search.random_keys import construct, evolve
from solver.search.routes import Routes
from solver.stop import Clock


def search(
    landscape: Landscape,
    algorithm: Algorithm,
    clock: Clock,
    seed: int,
    start: Routes,
    report: Report,
) -> Routes:
    """Only the memetic algorithm uses `start`; the paper's begin from their own seeding."""
    if algorithm.name == "memetic":
        return Memetic(landscape, algorithm, clock, seed).run(start, report)
    if algorithm.name == "constructive":
        return construct(landscape)
    return evolve(landscape, algorithm, clock, seed, report)
