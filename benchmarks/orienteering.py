"""Team Orienteering: `standard` or `large` against PyVRP and the baseline, or `paper` for the
paper's own algorithms. Two runs go side by side, one thread each.
"""

import csv
import json
import math
import random
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from itertools import pairwise, product
from pathlib import Path
from statistics import mean

import pyvrp
from pyvrp.stop import MaxRuntime

from benchmarks.harness import ROOT, SHARED, baseline, header, row
from data.rows.top_instances import read_top
from solver.top.model import TopInstance

SECONDS, PAPER_SECONDS, PAPER_RUNS, PAPER_INSTANCES = 5, 1, 10, 24
# One process answers many commands, so that starting up is not most of the time.
COMMANDS = """
import json, sys
from dashboard.cli.main import main
for arguments in json.load(sys.stdin):
    assert main(arguments) == 0
    print("---")
"""
Run = tuple[Path, int]
"""An instance and a seed."""


def best_known(folder: str, table: str) -> dict[Path, int]:
    with (SHARED / "top" / table).open() as file:
        rows = [each for each in csv.DictReader(file) if each.get("in_standard_157", "1") == "1"]
    scores = {SHARED / "top" / folder / f"{e['instance']}.txt": int(e["best_known"]) for e in rows}
    return {path: score for path, score in scores.items() if path.exists()}


CHAO, DANG = best_known("chao", "best-known.csv"), best_known("dang", "dang/best-known.csv")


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


def pyvrp_routes(run: Run) -> list[list[int]]:
    return with_pyvrp(read_top(run[0].read_bytes()), SECONDS, run[1])


def command_routes(
    runs: list[Run], tree: Path, algorithm: str, seconds: float
) -> list[list[list[int]]]:
    flags = "--json", "--algorithm", algorithm, "--seconds", str(seconds)

    def answer(some: list[Run]) -> list[list[list[int]]]:
        commands = json.dumps(
            [["top", str(path), "--seed", str(seed), *flags] for path, seed in some]
        )
        text = subprocess.check_output(
            [sys.executable, "-c", COMMANDS], input=commands, text=True, cwd=tree
        )
        return [json.loads(each)["routes"] for each in text.split("---")[:-1]]

    with ThreadPoolExecutor(2) as cores:
        first, second = cores.map(answer, (runs[: len(runs) // 2], runs[len(runs) // 2 :]))
    return first + second


def gap(path: Path, routes: list[list[int]]) -> float:
    """In percent of the best known. Checked here, from the coordinates, whoever found them."""
    instance, visited = read_top(path.read_bytes()), [each for route in routes for each in route]
    assert len(routes) <= instance.vehicles
    assert len(set(visited)) == len(visited)
    for route in routes:
        stops = [instance.points[each] for each in (0, *route, -1)]
        assert sum(math.dist(*leg) for leg in pairwise(stops)) <= instance.limit + 1e-9
    return 100 * (1 - sum(instance.scores[each] for each in visited) / (CHAO | DANG)[path])


def against_peers(paths: list[Path]) -> None:
    runs = [(path, 0) for path in paths]
    header("Solver", "Mean gap", "Worst gap", f"Best known reached, of {len(paths)}")

    def report(name: str, found: list[list[list[int]]]) -> None:
        gaps = [gap(*each) for each in zip(paths, found, strict=True)]
        row(name, f"{mean(gaps):.3f}%", f"{max(gaps):.2f}%", sum(each <= 0 for each in gaps))

    report("Boleia", command_routes(runs, ROOT, "memetic", SECONDS))
    report("Baseline", command_routes(runs, baseline(), "memetic", SECONDS))
    with ProcessPoolExecutor(2) as cores:
        report("PyVRP", list(cores.map(pyvrp_routes, runs)))


def paper() -> None:
    paths = random.Random(2014).sample(sorted(CHAO), PAPER_INSTANCES)
    runs = list(product(paths, range(PAPER_RUNS)))
    header("Mean gap of an instance's", "Worst run", "Mean", "Best run")
    for algorithm in ("gatop1", "gatop2"):
        found = iter(command_routes(runs, ROOT, algorithm, PAPER_SECONDS))
        gaps = [[gap(path, next(found)) for _ in range(PAPER_RUNS)] for path in paths]
        row(algorithm, *(f"{mean(map(of, gaps)):.2f}%" for of in (max, mean, min)))


if __name__ == "__main__":
    if sys.argv[1] == "paper":
        paper()
    else:
        against_peers(list({"standard": CHAO, "large": DANG}[sys.argv[1]]))
