"""Paths through the hierarchy, held to scipy's Dijkstra on random networks."""

import gc
import weakref
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise, product

import numpy as np
import pytest
import shapely
from scipy.sparse.csgraph import csgraph_from_dense, dijkstra

from data.roads import distances, hierarchy
from data.roads.distances import RoadDistances
from data.roads.network import STRETCH, UNITS_PER_DEGREE, Network

JUNCTIONS, STRETCHES = 60, 130
SEEDS, PATHS = range(12), ("shortest", "fastest")


def network_of(corners, ends, chance):
    """Two-way stretches with one bend each, whose km are those of their shapes."""
    each = np.zeros(len(ends), STRETCH)
    each["tail"], each["head"] = ends.T
    each["forward"] = each["backward"] = each["has_doors"] = True
    each["end"] = 3 * np.arange(1, len(ends) + 1)
    bends = corners[ends].mean(axis=1) + chance.integers(-20_000, 20_000, (len(ends), 2))
    points = np.stack([corners[ends[:, 0]], bends, corners[ends[:, 1]]], axis=1)
    points = points.reshape(-1, 2).astype(np.int32)
    each["km"] = shapely.length(Network(each, points).lines)
    each["minutes"] = each["km"] * chance.uniform(0.5, 3, len(ends))
    return Network(each, points)


def tangle(seed, *, with_free_stretches=True):
    """Two separate networks with one-way streets, parallel stretches and loops, and places."""
    chance = np.random.default_rng(seed)
    ends = chance.integers(0, JUNCTIONS - 10, (STRETCHES, 2))
    ends[:15] = chance.integers(JUNCTIONS - 10, JUNCTIONS, (15, 2))
    ends[15:20, 1], ends[20:30] = ends[15:20, 0], ends[30:40]
    network = network_of(chance.integers(0, 10**6, (JUNCTIONS, 2)), ends, chance)
    each, way = network.stretches, chance.integers(0, 4, STRETCHES)
    each["forward"], each["backward"] = way != 0, way != 1
    if with_free_stretches:
        each["km"][40:44] = each["minutes"][44:48] = 0
    on = np.repeat([0, 15, 20, 30, 40, 44, *chance.integers(0, STRETCHES, 5)], 3)
    along = chance.choice([0, 1, *chance.random(8)], len(on))
    flat = shapely.line_interpolate_point(network.lines[on], along, normalized=True)
    points = network.unflat(shapely.get_coordinates(flat)).tolist()
    return network, list(dict.fromkeys(map(tuple, points)))


def by_dijkstra(network, places, paths):
    """The km and minutes between places, on a graph whose stretches are cut at each of them."""
    snapped, size = network.snap(places), network.junctions + len(places)
    arcs, column, nodes = np.full((size, size, 2), np.inf), PATHS.index(paths), {}
    for number, each in enumerate(network.stretches):
        stops = {0: each["tail"], 1: each["head"]}
        for at in np.flatnonzero(snapped.stretch == number):
            nodes[at] = stops.setdefault(snapped.along[at], network.junctions + at)
        for start, end in pairwise(sorted(stops)):
            measures = (end - start) * np.array([each["km"], each["minutes"]])
            arc = stops[start], stops[end]
            for way, pair in (("forward", arc), ("backward", arc[::-1])):
                if each[way] and measures[column] < arcs[pair][column]:
                    arcs[pair] = measures
    graph = csgraph_from_dense(arcs[..., column], null_value=np.inf)
    costs, before = dijkstra(graph, return_predecessors=True)
    values = np.zeros((len(places), len(places), 2))
    for row, at in product(nodes, nodes):
        source, node = nodes[row], nodes[at]
        if np.isinf(costs[source, node]):
            values[row, at], node = np.inf, source
        while node != source:
            values[row, at] += arcs[before[source, node], node]
            node = before[source, node]
    return values


@pytest.mark.parametrize("room", [hierarchy.ROOM, 1], ids=["contracted", "with a core"])
@pytest.mark.parametrize("paths", PATHS)
@pytest.mark.parametrize("seed", SEEDS)
def test_both_measures_are_dijkstras(seed, paths, room, monkeypatch):
    monkeypatch.setattr(hierarchy, "ROOM", room)
    network, places = tangle(seed)
    expected = by_dijkstra(network, places, paths) * (1, 1.25)
    assert np.isinf(expected).any()
    measured = RoadDistances(network, paths, 1.25).between(places).values
    np.testing.assert_allclose(measured, expected, rtol=0, atol=1e-9)


def grid(side=12):
    """A town of equal blocks, where most paths tie in km but not in minutes, and places."""
    chance, numbers = np.random.default_rng(0), np.arange(side**2).reshape(side, side)
    ends = np.array([pair for line in (*numbers, *numbers.T) for pair in pairwise(line)])
    network = network_of(10**5 * np.column_stack(np.divmod(numbers.ravel(), side)), ends, chance)
    network.stretches["km"] = 0.1
    points = chance.choice(network.fixed_points, 40) / UNITS_PER_DEGREE
    return network, list(dict.fromkeys(map(tuple, points.tolist())))


@pytest.mark.parametrize("town", [grid, lambda: tangle(1)], ids=["grid", "tangle"])
def test_a_pair_has_the_same_bits_in_any_table_and_thread(town):
    (network, places), chance = town(), np.random.default_rng(0)
    whole, other = RoadDistances(network).between(places), RoadDistances(town()[0])
    asked = [[places[at] for at in chance.permutation(len(places))[:5]] for _ in range(100)]
    with ThreadPoolExecutor(4) as threads:
        for some, legs in zip(asked, threads.map(other.between, asked), strict=True):
            assert legs.values.tobytes() == whole.between(some).values.tobytes()
    both_ways = whole.values + whole.values.swapaxes(0, 1)
    assert np.array_equal(other.round_trips(places[3:], places[:3]), both_ways[3:, :3])


def drawn_km(network, lines):
    return sum(shapely.LineString(network.flat(each)).length for each in lines)


@pytest.mark.parametrize("room", [hierarchy.ROOM, 1], ids=["contracted", "with a core"])
@pytest.mark.parametrize("paths", PATHS)
@pytest.mark.parametrize("seed", SEEDS[:3])
def test_the_drawn_line_is_the_measured_path(seed, paths, room, monkeypatch):
    monkeypatch.setattr(hierarchy, "ROOM", room)
    network, places = tangle(seed, with_free_stretches=False)
    roads = RoadDistances(network, paths)
    legs = roads.between(places)
    for leg in product(places[::2], places):
        lines, km = roads.shape([leg], 0), legs.km(*leg)
        assert drawn_km(network, lines) == pytest.approx(km if km < np.inf else 0, abs=1e-8)
        if lines:
            ends = np.array([lines[0][0], lines[-1][-1]])
            assert ends == pytest.approx(np.array(leg), abs=1e-9)


def test_where_paths_tie_the_traffic_takes_the_measured_one():
    network, _ = grid()
    corners = list(map(tuple, (network.fixed_points[::30] / UNITS_PER_DEGREE).tolist()))
    roads = RoadDistances(network)
    legs = roads.between(corners)
    for leg in pairwise(corners):
        minutes = roads.traffic([leg, leg]) @ network.stretches["minutes"]
        assert minutes == pytest.approx(2 * legs.minutes(*leg))


def test_a_road_that_is_driven_twice_is_drawn_once():
    network, places = grid()
    roads, legs = RoadDistances(network, "fastest"), list(product(places[:8], repeat=2))
    apart = [shapely.LineString(network.flat(e)) for leg in legs for e in roads.shape([leg], 0)]
    once = shapely.union_all(apart, grid_size=1e-7).length
    assert drawn_km(network, roads.shape(legs, 0)) == pytest.approx(once, rel=0.01)
    assert once < 0.6 * shapely.length(apart).sum()


def test_simplified_lines_still_meet():
    corners = np.array([(0, 0), (1000, 10**6), (0, 2 * 10**6), (10**6, 10**6)])
    network = network_of(corners, np.array([(0, 1), (1, 2), (1, 3)]), np.random.default_rng(0))
    west, _, east, north = map(tuple, (corners / UNITS_PER_DEGREE).tolist())
    lines = RoadDistances(network).shape([(west, east), (west, north)], 1)
    assert [len(each) for each in lines] == [2, 2, 2]
    assert np.array_equal(lines[0][1], lines[2][0])


def test_no_legs_and_a_leg_that_goes_nowhere_draw_nothing():
    network, (place, *_) = grid()
    roads = RoadDistances(network)
    assert roads.shape([], 0) == roads.shape([(place, place)], 0) == []
    assert not roads.traffic([(place, place)]).any()


def test_only_large_tables_are_kept(monkeypatch):
    monkeypatch.setattr(distances, "FEWEST_KEPT", 10)
    network, places = grid()
    roads = RoadDistances(network)
    assert roads.between(places) is roads.between(places[::-1])
    assert roads.between(places[:9]) is not roads.between(places[:9])


def test_a_network_is_contracted_once_and_its_hierarchy_goes_with_it(monkeypatch):
    made = []

    def noted(*arguments):
        graph = hierarchy.hierarchy_of(*arguments)
        made.append(weakref.ref(graph.arcs))
        return graph

    monkeypatch.setattr(distances, "hierarchy_of", noted)
    network, _ = grid()
    for paths, slowdown in product(PATHS, (1, 1.2)):
        RoadDistances(network, paths, slowdown)
    assert len(made) == len(PATHS)
    del network
    gc.collect()
    assert all(each() is None for each in made)
