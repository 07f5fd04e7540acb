"""Team Orienteering: `standard` against PyVRP, or `paper` for the paper's own algorithms.

Two runs go side by side, one thread each.
"""

import csv
import math
import random
import sys
from concurrent.futures import ProcessPoolExecutor
from itertools import pairwise, product
from statistics import mean

import pyvrp
from pyvrp.stop import MaxRuntime

from benchmarks.harness import SHARED, header, row
from data.files.top_instances import read_top
from solver import Algorithm, Stop
from solver.top.model import TopInstance
from solver.top.solving import solve_top

SECONDS, PAPER_SECONDS, PAPER_RUNS, PAPER_INSTANCES = 5, 1, 10, 24
with (SHARED / "top" / "best-known.csv").open() as file:
    BEST = {
        each["instance"]: int(each["best_known"])
        for each in csv.DictReader(file)
        if each["in_standard_157"] == "1"
    }


def with_pyvrp(instance: TopInstance, seconds: float, seed: int) -> list[list[int]]:
    points, last = instance.points, len(instance.points) - 1
    reachable = [each for each in range(1, last) if instance.length([each]) <= instance.limit]
    model = pyvrp.Model()
    places = {each: model.add_location(*points[each]) for each in (0, last, *reachable)}
    start, end = model.add_depot(places[0]), model.add_depot(places[last])
    for each in reachable:
        model.add_client(places[each], prize=int(instance.scores[each] * 10**9), required=False)
    model.add_vehicle_type(
        instance.vehicles,
        start_depot=start,
        end_depot=end,
        max_distance=int(instance.limit * 10**6),
    )
    for one, other in product(places, places):
        model.add_edge(
            places[one], places[other], math.ceil(10**6 * math.dist(points[one], points[other]))
        )
    result = model.solve(MaxRuntime(seconds), seed=seed, display=False, collect_stats=False)
    routes = result.best.routes() if result.is_feasible() else []
    return [[reachable[stop.idx] for stop in route if stop.is_client()] for route in routes]


def score(name: str, solver: str, seconds: float, seed: int) -> float:
    """Checked here, from the coordinates, whoever found the routes."""
    instance = read_top((SHARED / "top" / "chao" / f"{name}.txt").read_bytes())
    if solver == "PyVRP":
        routes = with_pyvrp(instance, seconds, seed)
    else:
        routes = solve_top(instance, Stop(seconds), seed, algorithm=Algorithm(solver)).routes
    visited = [vertex for route in routes for vertex in route]
    assert len(routes) <= instance.vehicles
    assert len(set(visited)) == len(visited)
    for route in routes:
        stops = [instance.points[each] for each in (0, *route, -1)]
        assert sum(math.dist(*leg) for leg in pairwise(stops)) <= instance.limit + 1e-9
    return sum(instance.scores[each] for each in visited)


def scores(runs: list[tuple[str, str, float, int]]) -> dict[tuple[str, str], list[float]]:
    found: dict[tuple[str, str], list[float]] = {}
    with ProcessPoolExecutor(2) as cores:
        for run, result in zip(runs, cores.map(score, *zip(*runs, strict=True)), strict=True):
            found.setdefault(run[:2], []).append(result)
    return found


def gap(name: str, found: float) -> float:
    return 100 * (1 - found / BEST[name])


def standard() -> None:
    solvers = "memetic", "PyVRP"
    found = scores(list(product(BEST, solvers, [SECONDS], [0])))
    header(
        "Set",
        "Instances",
        *(f"{each}: {what}" for each in solvers for what in ("mean gap", "best known reached")),
    )
    for prefix in (*sorted({name[:2] for name in BEST}), ""):
        names, cells = [name for name in BEST if name.startswith(prefix)], []
        for solver in solvers:
            gaps = [gap(name, found[name, solver][0]) for name in names]
            cells += [f"{mean(gaps):.3f}%", sum(each <= 0 for each in gaps)]
        row(prefix or "All", len(names), *cells)


def paper() -> None:
    names, solvers = (
        sorted(random.Random(2014).sample(sorted(BEST), PAPER_INSTANCES)),
        ("gatop1", "gatop2"),
    )
    found = scores(list(product(names, solvers, [PAPER_SECONDS], range(PAPER_RUNS))))
    columns = list(product(solvers, (min, mean, max)))
    header("Instance", "Best known", *(f"{solver} {of.__name__}" for solver, of in columns))
    for name in names:
        row(name, BEST[name], *(f"{of(found[name, solver]):g}" for solver, of in columns))
    gaps = [[gap(name, of(found[name, solver])) for name in names] for solver, of in columns]
    row("Mean gap", "", *(f"{mean(each):.2f}%" for each in gaps))


if __name__ == "__main__":
    {"standard": standard, "paper": paper}[sys.argv[1]]()
