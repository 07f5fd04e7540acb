"""The `paper` preset in OR-Tools' routing library, with guided local search.

Routes are modelled from the facility outwards, so that a running total is a patient's own
journey. Whoever is dropped travels alone. Price depends on the number of patients, so there is a
class of vehicle for each number. A local patient has a second node with the wider window, which
may only be used with a patient from farther away behind it.
"""

from typing import Any

import numpy as np
from ortools.constraint_solver import pywrapcp, routing_enums_pb2

SCALE = 10_000
LOCAL_WINDOW, SEATS = 60, 8


def plan(case: Any, vehicles: int | None, seconds: float) -> list[list[str]]:  # noqa: ANN401
    """`case` is the referee's. Building the model does not count against the time."""
    patients = list(case.requests)
    widened = [each for each in patients if case.window(each) == LOCAL_WINDOW]
    nodes = [case.hub, *patients, *widened]
    legs = np.array([[case.legs.get((a, b), (0, 0)) for b in nodes] for a in nodes])
    sizes = [size for size in range(2, SEATS + 1) for _ in range(len(patients) // 12 + 3)]
    manager = pywrapcp.RoutingIndexManager(len(nodes), len(sizes), 0)
    model = pywrapcp.RoutingModel(manager)
    both_ways = 0.51 * SCALE * (legs[..., 0] + legs[..., 0].T)
    prices = {
        size: model.RegisterTransitMatrix((both_ways * (0.8 + 0.2 * size)).astype(int).tolist())
        for size in set(sizes)
    }
    for vehicle, size in enumerate(sizes):
        model.SetArcCostEvaluatorOfVehicle(prices[size], vehicle)
    people = model.RegisterUnaryTransitVector([0, *map(case.seats, nodes[1:])])
    model.AddDimension(people, 0, SEATS, True, "people")
    count = model.RegisterUnaryTransitVector([0] + [1] * (len(nodes) - 1))
    model.AddDimensionWithVehicleCapacity(count, 0, sizes, True, "patients")
    _limit_detours(model, manager, legs)
    _limit_windows(model, manager, case, nodes)
    for patient in patients:
        copies = [manager.NodeToIndex(at) for at, each in enumerate(nodes) if each == patient]
        model.AddDisjunction(copies, int(SCALE * case.cost([patient])))
    if vehicles is not None:
        model.SetMaximumNumberOfActiveVehicles(vehicles)
    trips = [
        [nodes[at] for at in route[::-1]] for route in _search(model, manager, seconds) if route
    ]
    return trips + [[each] for each in set(patients).difference(*trips)]


def _limit_detours(model: Any, manager: Any, legs: np.ndarray) -> None:  # noqa: ANN401
    for unit, limit in enumerate((10, 30)):
        for way, matrix in enumerate((legs[..., unit], legs[..., unit].T)):
            name, whole = f"detour {unit} {way}", np.round(SCALE * matrix).astype(int)
            model.AddDimension(model.RegisterTransitMatrix(whole.tolist()), 0, 10**9, True, name)
            for node in range(1, len(whole)):
                total = model.GetDimensionOrDie(name).CumulVar(manager.NodeToIndex(node))
                total.SetMax(int(whole[0, node]) + SCALE * limit)


def _limit_windows(model: Any, manager: Any, case: Any, nodes: list[str]) -> None:  # noqa: ANN401
    model.AddConstantDimension(0, 2000, False, "middle")
    first_copy = len(case.requests) + 1
    local = [at for at in range(1, first_copy) if case.window(nodes[at]) == LOCAL_WINDOW]
    barred = [*map(manager.NodeToIndex, local), *map(model.End, range(model.vehicles()))]
    for node in range(1, len(nodes)):
        index, time = manager.NodeToIndex(node), case.appointment(nodes[node])
        half = LOCAL_WINDOW if node >= first_copy else case.window(nodes[node]) // 2
        model.GetDimensionOrDie("middle").CumulVar(index).SetRange(time - half, time + half)
        if node >= first_copy:
            model.NextVar(index).RemoveValues(barred)


def _search(model: Any, manager: Any, seconds: float) -> list[list[int]]:  # noqa: ANN401
    settings = pywrapcp.DefaultRoutingSearchParameters()
    settings.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.PATH_CHEAPEST_ARC
    settings.local_search_metaheuristic = (
        routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    )
    settings.time_limit.FromMilliseconds(int(1000 * seconds))
    solution, routes = model.SolveWithParameters(settings), []
    for vehicle in range(model.vehicles() if solution else 0):
        routes.append([])
        index = model.Start(vehicle)
        while not model.IsEnd(index := solution.Value(model.NextVar(index))):
            routes[-1].append(manager.IndexToNode(index))
    return routes
