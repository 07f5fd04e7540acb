import math
import random

import networkx as nx
import numpy as np
import osmium
import pytest
import shapely

from data import preset
from data.case.case import USUAL_TRAFFIC_MARGIN
from data.geometry import KM_PER_DEGREE
from data.regions.extract import read_extract
from data.roads import tags
from data.roads.distances import RoadDistances
from solver import Facility, InputError, Problem, Request, Stop, solve
from tests.support.osrm import minutes_over_osrms
from tests.support.town import osm

STEP = 1 / KM_PER_DEGREE
ROAD = {"highway": "residential"}


def at(north, east):
    """Km from a point on the equator, where a degree is as wide as it is high."""
    return round(north * STEP, 7), round(10 + east * STEP, 7)


SQUARE = {1: at(0, 0), 2: at(0, 4), 3: at(3, 4), 4: at(3, 0)}


@pytest.fixture
def roads(tmp_path):
    def build(nodes, ways, paths="shortest"):
        (tmp_path / "roads.osm").write_bytes(osm(nodes, ways))
        return RoadDistances(read_extract(tmp_path / "roads.osm", "test").network, paths)

    return build


def km(distances, origin, destination):
    return round(distances.between([origin, destination]).km(origin, destination), 2)


@pytest.mark.parametrize(
    ("one_way", "there", "back"), [("yes", 1, 13), ("-1", 13, 1), ("no", 1, 1)]
)
def test_places_snap_to_the_road_and_obey_its_direction(roads, one_way, there, back):
    ring = roads(SQUARE, [([1, 2], ROAD | {"oneway": one_way}), ([2, 3, 4, 1], ROAD)])
    assert km(ring, at(-0.1, 1), at(0.1, 2)) == there
    assert km(ring, at(0.1, 2), at(-0.1, 1)) == back


@pytest.mark.parametrize(
    ("way", "expected"),
    [
        ({"highway": "footway"}, 7),
        ({"highway": "track"}, 7),
        (ROAD | {"access": "private"}, 7),
        (ROAD | {"access": "no", "motorcar": "yes"}, 5),
        ({"highway": "service"}, 5),
    ],
)
def test_only_roads_that_a_car_may_use_count(roads, way, expected):
    assert km(roads(SQUARE, [([1, 2, 3], ROAD), ([1, 3], way)]), SQUARE[1], SQUARE[3]) == expected


def test_parallel_roads_stay_apart_and_minutes_follow_the_chosen_path(roads):
    ways = [([1, 3], {"highway": "service"}), ([1, 2, 3], {"highway": "primary"})]
    for paths, expected in (("shortest", (5, 20.01)), ("fastest", (7, 6.47))):
        legs = roads(SQUARE, ways, paths).between([SQUARE[1], SQUARE[3]])
        assert tuple(legs.values[0, 1]) == pytest.approx(expected, abs=0.01)


def test_a_one_way_trap_is_not_snapped_to(roads):
    trap = roads(SQUARE | {5: at(0, 4.4)}, [([1, 2], ROAD), ([2, 5], ROAD | {"oneway": "yes"})])
    assert km(trap, at(0, 4.4), SQUARE[1]) == 4


def test_an_island_keeps_its_roads_and_has_no_bridge(roads):
    island = {10 + n: at(20, n) for n in range(12)}
    mainland = {30 + n: at(0, n) for n in range(15)}
    both = roads(island | mainland, [([n, n + 1], ROAD) for n in (*range(10, 21), *range(30, 44))])
    assert km(both, at(20, 1), at(20, 5)) == 4
    assert km(both, at(20, 1), at(0, 5)) == math.inf


SHORE = {1: at(0, 0), 2: at(0, 4), 3: at(3, 4), 5: at(-0.15, 1), 6: at(-0.15, 2), 7: at(-0.02, 2)}


@pytest.mark.parametrize(
    ("links", "street", "expected"),
    [
        ([([7, 6], {"route": "ferry"})], ROAD, math.inf),
        ([([7, 6], {"route": "ferry"})], {"highway": "footway"}, math.inf),
        ([([7, 6], {"route": "ferry"}), ([5, 1], {"highway": "track"})], ROAD, 1.5),
        ([], ROAD, 1.5),
    ],
    ids=["ferry", "no cars", "a way round", "a stray street"],
)
def test_a_home_that_only_a_ferry_reaches_is_not_served_from_the_shore(
    roads, links, street, expected
):
    both = roads(SHORE, [([1, 2], ROAD), ([2, 3], ROAD), ([5, 6], street), *links])
    assert km(both, at(-0.15, 1.5), SHORE[1]) == expected
    assert km(both, at(0.02, 1.5), SHORE[1]) == 1.5


def test_a_home_under_a_bridge_is_served_from_its_street(roads):
    nodes = SQUARE | {5: at(-1, 2), 6: at(3, 2)}
    deck = ROAD | {"bridge": "viaduct"}
    town = roads(nodes, [([1, 2, 3, 6, 4, 1], ROAD), ([5, 6], deck)])
    assert km(town, at(0.02, 2), SQUARE[1]) == 2


def test_a_way_whose_nodes_were_clipped_off_keeps_the_rest(roads):
    assert km(roads(SQUARE, [([98, 1, 2, 3, 99], ROAD)]), SQUARE[1], SQUARE[3]) == 7


def test_an_area_with_no_roads_is_refused(roads):
    with pytest.raises(InputError, match="no roads that a car can drive"):
        roads(SQUARE, [([1, 2], {"highway": "steps"})])


def test_the_drawn_shape_follows_the_bends(roads):
    (line,) = roads(SQUARE, [([1, 2, 3], ROAD)]).shape([(at(0, 1), at(2, 4))], 0.01)
    assert line == pytest.approx(np.array([at(0, 1), at(0, 4), at(2, 4)]), abs=1e-6)


@pytest.mark.parametrize(
    ("limit", "kmh"),
    [("", 55), ("70", 56), ("PT:urban", 40), ("50;90", 56), ("none", 55), ("0", 55)],
)
def test_speed_limits_in_all_their_forms(limit, kmh):
    assert tags.speed({"highway": "secondary", "maxspeed": limit}, "secondary") == pytest.approx(
        kmh
    )


@pytest.mark.parametrize(
    ("surface", "limit", "kmh"),
    [("asphalt", "90", 72), ("unpaved", "90", 30), ("sett", "", 40), ("sett", "30", 24)],
)
def test_a_rough_surface_caps_the_speed(surface, limit, kmh):
    way = {"highway": "secondary", "surface": surface, "maxspeed": limit}
    assert tags.speed(way, "secondary") == kmh


@pytest.mark.parametrize(
    ("name", "extract"), [("sns-beja-300", "beja_2024"), ("sns-porto-100", "porto_2022")]
)
def test_driving_times_are_close_to_osrms(shared, name, extract):
    ratios = minutes_over_osrms(shared / "cases" / name, shared / "maps" / f"{extract}.osm.pbf")
    assert 0.95 <= np.median(ratios) <= 1.15 / (1 + USUAL_TRAFFIC_MARGIN)


def test_distances_agree_with_networkx_on_beja(beja):
    network, graph, places = beja.network, nx.MultiDiGraph(), {}
    for each in network.stretches:
        ends = [(each["tail"], each["head"])] * int(each["forward"])
        ends += [(each["head"], each["tail"])] * int(each["backward"])
        graph.add_edges_from(ends, km=each["km"])
        if each["has_doors"]:
            places[each["head"]] = tuple(network.fixed_points[each["end"] - 1] / 1e7)
    junctions = random.Random(1).sample(sorted(places), 25)
    legs = RoadDistances(network).between(places[each] for each in junctions)
    for origin in junctions:
        expected = nx.single_source_dijkstra_path_length(graph, origin, weight="km")
        measured = [legs.km(places[origin], places[each]) for each in junctions]
        assert measured == pytest.approx([expected[each] for each in junctions], abs=1e-4)


def lawful_graph(extract):
    """Every step that a car may take, read from the raw ways without Boleia's code."""
    graph, paths = nx.DiGraph(), "footway path steps pedestrian cycleway track bridleway".split()
    for way in osmium.FileProcessor(extract).with_locations():
        if way.is_way() and way.tags.get("highway", "path") not in paths:
            round_ = way.tags.get("junction") == "roundabout"
            one_way = way.tags.get("oneway", "yes" if round_ else "no")
            points = [(node.lat, node.lon) for node in way.nodes if node.location.valid()]
            if one_way != "-1":
                nx.add_path(graph, points)
            if one_way not in ("yes", "true", "1"):
                nx.add_path(graph, points[::-1])
    return graph


def test_plans_in_andorra_use_no_footpath_and_no_wrong_way(shared):
    extract = shared / "maps" / "andorra.osm.pbf"
    network, allowed = read_extract(extract, "Andorra").network, lawful_graph(extract)
    points = [tuple(each) for each in (network.fixed_points / 1e7).tolist()]
    hospital, *homes = random.Random(2).sample(points, 31)
    distances = RoadDistances(network)
    requests = tuple(Request(str(n), home, "H", 540) for n, home in enumerate(homes))
    problem = Problem(requests, (Facility("H", "H", hospital),), distances, preset())
    plan = solve(problem, Stop(generations=2))
    assert any(trip.shared for trip in plan.trips)
    for trip in plan.trips:
        for leg in set(zip(trip.tour, trip.tour[1:], strict=False)) - {(hospital, hospital)}:
            drawn = shapely.MultiLineString(distances.shape([leg], 0)).buffer(1e-6)
            shapely.prepare(drawn)
            on_route = np.array(allowed.nodes)[shapely.contains_xy(drawn, np.array(allowed.nodes))]
            driven = allowed.subgraph(map(tuple, on_route.tolist()))
            ends = [tuple(on_route[np.hypot(*(on_route - end).T).argmin()].tolist()) for end in leg]
            assert nx.has_path(driven, *ends)
