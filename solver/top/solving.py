"""The entry point for solving a Team Orienteering instance."""

from collections.abc import Callable

from solver.algorithm import Algorithm
from solver.compiled.warm_up import warm_up
from solver.search.routes import Routes, blank_routes
from solver.search.run import search
from solver.stop import Clock, Stop
from solver.top.model import TopInstance, TopSolution
from solver.top.operators import TopOperators, worth_visiting

_EXERCISE = TopInstance(((0, 0), (1, 0), (-1, 0), (0, 0)), (0, 1, 1, 0), 1, 3.0)


def solve_top(
    instance: TopInstance,
    stop: Stop,
    seed: int = 0,
    *,
    algorithm: Algorithm = Algorithm(),  # noqa: B008 - immutable
    on_solution: Callable[[TopSolution], None] = lambda _: None,
    on_compile: Callable[[], None] = lambda: None,
) -> TopSolution:
    """Return the best solution found before the stop.

    `on_solution` is called with the best of each generation.
    """
    compile_top(algorithm, on_compile)
    solution = _search(instance, stop, seed, algorithm, on_solution)
    if not instance.allows(solution.routes):
        raise RuntimeError("The search and the rules disagree; the solution was withheld.")
    return solution


def compile_top(algorithm: Algorithm, on_compile: Callable[[], None]) -> None:
    """Compile the Team Orienteering search now, so that no clock counts that time."""

    def exercise() -> None:
        _search(_EXERCISE, Stop(generations=1), 0, algorithm, lambda _: None)

    warm_up(f"top {algorithm.name}", exercise, on_compile)


def _search(
    instance: TopInstance,
    stop: Stop,
    seed: int,
    algorithm: Algorithm,
    on_solution: Callable[[TopSolution], None],
) -> TopSolution:
    clock, vertices = Clock(stop), worth_visiting(instance)
    if not vertices:
        return TopSolution(0, ())

    def named(routes: Routes) -> TopSolution:
        lists = tuple(tuple(vertices[item] for item in stops) for stops in routes.as_lists())
        return TopSolution(sum(instance.scores[each] for stops in lists for each in stops), lists)

    def report(_: int, routes: Routes) -> None:
        on_solution(named(routes))

    operators = TopOperators(instance, vertices)
    nothing = blank_routes(0, operators.width)
    return named(search(operators, algorithm, clock, seed % 2**32, nothing, report))
