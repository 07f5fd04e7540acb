"""The one entry to the search algorithms, for either problem."""

from solver.algorithm import Algorithm
from solver.search.memetic import Memetic
from solver.search.operators import Operators, Partner, Report
from solver.search.random_keys import construct, evolve
from solver.search.routes import Routes
from solver.stop import Clock


def search(
    operators: Operators,
    algorithm: Algorithm,
    clock: Clock,
    seed: int,
    start: Routes,
    report: Report,
    partner: Partner | None = None,
) -> Routes:
    """Run the chosen algorithm, and return its best solution.

    Only the memetic algorithm uses `start` and `partner`.
    """
    if algorithm.name == "memetic":
        return Memetic(operators, algorithm, clock, seed, partner).run(start, report)
    if algorithm.name == "constructive":
        return construct(operators)
    return evolve(operators, algorithm, clock, seed, report)
