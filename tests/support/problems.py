"""Small problems: drawn by hand on a plane, or at random with every option."""

import random
from dataclasses import replace

import numpy as np
from hypothesis import settings

from data import preset
from solver import (
    Boarding,
    Carrier,
    Facility,
    Legs,
    Problem,
    Request,
    Rules,
    Scenario,
    Tariff,
    VehicleType,
)
from solver.sharing.encoding import Encoding
from solver.sharing.operators import SharingOperators
from solver.sharing.pieces import Piece, blocks_of

PAPER_POINTS = {"A": (10, 10), "B": (15, 15), "C": (5, 25)}


def plane(points, scenario=None, kmh=60, sites=None, carriers=None, **requests):
    """Patients at points around the facility O. `A={"time": 600}` changes one patient."""
    sites, carriers = sites or {"O": (0, 0)}, carriers or {}
    places = np.array([*sites.values(), *points.values(), *carriers.values()], float)
    km = np.linalg.norm(places[:, None] - places, axis=2)
    return Problem(
        tuple(replace(Request(key, key, "O", 540), **requests.get(key, {})) for key in points),
        tuple(Facility(key, key, key, "Sede") for key in sites),
        Legs([*sites, *points, *carriers], np.stack([km, km * 60 / kmh], axis=2)),
        scenario or preset("paper"),
        carriers=tuple(Carrier(key, f"Carrier {key}", key) for key in carriers),
    )


def with_rules(scenario, **rules):
    return replace(scenario, rules=replace(scenario.rules, **rules))


def with_vehicles(scenario, **values):
    return replace(scenario, vehicles=tuple(replace(each, **values) for each in scenario.vehicles))


def with_tariffs(scenario, **prices):
    vehicles = (replace(each, tariff=replace(each.tariff, **prices)) for each in scenario.vehicles)
    return replace(scenario, vehicles=tuple(vehicles))


def plain_at_random(seed, count):
    """The paper's model on one-way roads, whose minutes break the triangle inequality."""
    chance = random.Random(seed)
    homes = [f"p{number}" for number in range(count)]
    requests = tuple(
        Request(
            home,
            home,
            "O",
            540 + chance.choice((0, 0, 20, 45, 60, 100, 130)),
            municipality=chance.choice(("Sede", "Outro")),
            companions=chance.choice((0, 0, 0, 1, 2)),
        )
        for home in homes
    )
    scenario = with_rules(preset("paper"), seats=chance.choice((3, 4, 8)))
    scenario = replace(scenario, shared_trips=chance.choice((None, None, 1, 2)))
    return Problem(
        requests, (Facility("O", "O", "O", "Sede"),), _legs(seed, ["O"], homes), scenario
    )


def mixed_at_random(seed, count, *, limited_fleet=False, own_terms=True):
    """Every option at random. Without `own_terms`, no long price and no displaced seats."""
    chance = random.Random(seed)
    homes, sites = [f"p{number}" for number in range(count)], ["O", "P", "Q", "base"]
    used = sites[: chance.choice((1, 1, 2, 3))]
    requests = tuple(_request(chance, home, chance.choice(used)) for home in homes)
    facilities = tuple(Facility(site, site, site, "Sede") for site in sites)
    scenario = _scenario(chance, limited_fleet)
    if own_terms:
        terms = random.Random(f"terms {seed}")  # apart, so that all else is the same without them
        vehicles = tuple(_with_own_terms(each, terms) for each in scenario.vehicles)
        scenario = replace(scenario, vehicles=vehicles)
    # One carrier has a facility's id, and they must not be taken for each other.
    stations = {"O": "c0", "K": "c1", "L": "c2"}
    carriers = tuple(Carrier(key, key, at) for key, at in stations.items())[: chance.randrange(4)]
    named = ["", "", "", *(each.id for each in carriers[-1:])]
    return Problem(
        tuple(replace(each, carrier=chance.choice(named)) for each in requests),
        facilities,
        _legs(seed, sites, [*homes, *stations.values()]),
        replace(
            scenario,
            starts_from=chance.choice(("carrier",) * 5 + ("facility",)),
            traffic_margin=chance.choice((None, None, 0.2)),
        ),
        carriers=carriers,
    )


def near_a_band_at_random(seed, count):
    """Neighbours whose trip is close to a tariff's edge, where a longer order can be cheaper."""
    chance = np.random.default_rng(seed)
    homes, reach = [f"p{number}" for number in range(count)], chance.choice((4.5, 4.5, 44))
    points = np.vstack([(0, 0), chance.normal((reach, 0), 0.9, (count + 2, 2))])
    km = np.linalg.norm(points[:, None] - points, axis=2) * chance.uniform(1, 1.1, (count + 3,) * 2)
    requests = tuple(
        Request(home, home, "O", 540, companions=int(chance.random() < 0.2)) for home in homes
    )
    return Problem(
        requests,
        (Facility("O", "O", "O"),),
        Legs(["O", *homes, "K", "L"], np.dstack([km, 1.5 * km])),
        preset("sns-2025"),
        carriers=(Carrier("K", "K", "K"), Carrier("L", "L", "L")),
    )


def crowded_at_random(seed, count):
    """Neighbours who can nearly all share, many of them one way, escorted or lying down."""
    problem, chance = mixed_at_random(seed, count), random.Random(-seed)
    requests = tuple(
        replace(
            each,
            facility="O" if seed % 4 else each.facility,
            time=540 + chance.choice((0, 5, 20, 40, 55, 70)),
            journey=chance.choices(("round", "outward", "return"), (3, seed % 3, seed % 3))[0],
            mobility=chance.choices(("seated", "wheelchair", "stretcher"), (4, 1, 1))[0],
            individual=False,
            isolation=False,
        )
        for each in problem.requests
    )
    scenario = with_rules(problem.scenario, detour_km=chance.choice((10, 25)), detour_min=60)
    return replace(problem, requests=requests, scenario=scenario)


KINDS = {
    "plain": plain_at_random,
    "mixed": mixed_at_random,
    "banded": near_a_band_at_random,
    "crowded": crowded_at_random,
}
PER_PICK_UP_AMONG_FACILITIES = (265, 272, 306, 315)


def with_open_limit(problem):
    return replace(problem, scenario=replace(problem.scenario, shared_trips=None))


def encoded(problem):
    return Encoding(problem, Piece(tuple(blocks_of(problem, problem.requests))))


def operators_of(encoding):
    return SharingOperators(encoding.instance, encoding.width, encoding.reserved())


def _legs(seed, sites, homes):
    chance = np.random.default_rng(seed)
    reach = chance.choice((5, 14, 30, 70))
    along = chance.uniform(0.1 * reach, reach, len(homes))
    points = np.vstack(
        [chance.normal(0, 1.2, (len(sites), 2)), np.c_[along, chance.normal(0, 2.5, len(homes))]]
    )
    km = np.linalg.norm(points[:, None] - points, axis=2)
    km *= chance.uniform(1, 1.25, km.shape)
    return Legs([*sites, *homes], np.stack([km, km * chance.uniform(0.8, 1.7, km.shape)], axis=2))


def _request(chance, home, facility):
    return Request(
        home,
        home,
        facility,
        540 + chance.choice((0, 0, 15, 30, 60, 90, 125)),
        duration_min=chance.choice((20, 60, 90, 240)),
        municipality=chance.choice(("Sede", "Outro", "Outro")),
        companions=chance.choice((0, 0, 0, 1)),
        staff=int(chance.random() < 0.1),
        mobility=chance.choices(("seated", "wheelchair", "stretcher"), (7, 2, 1))[0],
        journey=chance.choices(("round", "outward", "return"), (6, 1, 1))[0],
        oxygen=chance.random() < 0.1,
        ventilator=chance.random() < 0.03,
        isolation=chance.random() < 0.04,
        individual=chance.random() < 0.04,
    )


def _with_own_terms(vehicle, chance):
    """A vehicle whose long km may have their own price, and whose seats may fold away."""
    tariff = vehicle.tariff
    if (factor := chance.choice((None, None, 0, 0.4, 2.5))) is not None:
        edge = chance.choice((tariff.long_km, 12, 35))
        tariff = replace(tariff, long_km=edge, long_per_km=factor * tariff.per_km)
    return replace(
        vehicle,
        tariff=tariff,
        wheelchair_seats=chance.choice((0, 0, 1, 2, 3)),
        stretcher_seats=chance.choice((0, 0, 1, 4)),
    )


def _scenario(chance, limited_fleet):
    vehicles = preset(chance.choice(("sns-2025", "sns-2023", "sns-2012", "own-fleet"))).vehicles
    if chance.random() < 0.3:
        # A call-out dearer than its km makes a longer trip the cheaper one.
        odd = Tariff(0.4, 25, 22, "vehicle", 0.4, 60, 0.05, 0.3, 10, 6, 2, 0.5, per_hour=3)
        vehicles += (VehicleType("minibus", odd, seats=5, wheelchairs=1),)
    vehicles = tuple(
        replace(
            each,
            base=chance.choice((None, None, "base")),
            available=chance.choice((None, 1, 1, 2)) if limited_fleet else None,
        )
        for each in vehicles
    )
    rules = Rules(
        seats=chance.choice((3, 5, 8)),
        detour_km=chance.choice((4, 10, 10)),
        detour_min=chance.choice((15, 30, 30)),
        detour_reading=chance.choice(("per_patient", "per_pick_up")),
        long_km=chance.choice((40, 130)),
        mix_facilities=chance.random() < 0.7,
        arrive_early_min=chance.choice((0, 10)),
        max_wait_before_min=chance.choice((None, None, 45)),
        max_wait_after_min=chance.choice((None, None, 90)),
    )
    return Scenario(
        vehicles,
        rules=rules,
        boarding=Boarding(2, 5, 10),
        shared_trips=chance.choice((None, None, 1, 2)),
        km_basis=chance.choice(("driven", "driven", "farthest")),
    )


def seeds(count):
    """As many more as the fuzzers are asked for."""
    return range(count * settings().max_examples // 150)
