"""Ledgers of fictional trips, billed by the plain rules."""

import random
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from data import preset, read_case
from solver import Group, audit
from solver.ledger.reconciliation import with_groups
from solver.model.ledger import Ledger, Payment
from tests.support import town
from tests.support.files import as_csv
from tests.support.problems import plane

TOWN_HEADER = "Utente Nome Morada Destino Data Hora Duração Serviço Grupo Ordem".split()


def grouped_day(seed, count=120):
    """A problem and its groups of neighbours: in town, in the country and far away."""
    chance, points, requests, groups = random.Random(seed), {}, {}, []
    for trip in range(count):
        reach = chance.uniform(*((1, 4), (6, 22), (30, 80))[trip % 3])
        bearing, hours = chance.uniform(0, 6.28), chance.choice((0.5, 1.5, 3, 4.5, 6))
        is_lying, group = trip % 2, []
        for place in range((1, 2, 1, 3, 1, 2, 3)[trip % 7]):
            key, km = f"U{len(points)}", reach * (1 - 0.02 * place)
            points[key] = km * np.cos(bearing), km * np.sin(bearing)
            requests[key] = {
                "duration_min": int(60 * hours),
                "companions": int(chance.random() < 0.25),
                "mobility": "wheelchair" if is_lying and not place else "seated",
                "oxygen": bool(is_lying) and chance.random() < 0.15,
            }
            group.append(key)
        groups.append(Group(tuple(group)))
    return plane(points, preset(), **requests), groups


def at_random_prices(scenario, seed, *, shares=True):
    """The ambulance stays the dearer vehicle, so that a seated patient rides in the van."""
    chance = random.Random(seed)

    def draw(low, high):
        return round(chance.uniform(low, high), 2)

    prices = {"per_km": draw(0.5, 0.8), "call_out": draw(8, 13), "wait_per_hour": draw(6, 12)}
    if shares:
        prices |= {
            "further_share": draw(0.1, 0.3),
            "long_further_share": draw(0.05, 0.25),
            "companion_share": draw(0.05, 0.25),
            "later_wait_share": draw(0.2, 0.9),
            "long_per_km": round(prices["per_km"] * draw(0.8, 1.1), 2),
        }
    dearer = {
        name: round(each * draw(1.04, 1.15), 2)
        for name, each in prices.items()
        if not name.endswith("share")
    }
    van, ambulance = scenario.vehicles
    return replace(
        scenario,
        vehicles=(
            replace(van, tariff=replace(van.tariff, **prices)),
            replace(ambulance, tariff=replace(ambulance.tariff, **prices | dearer)),
        ),
    )


def rows_of(trips, euros, layout="shares", km=None):
    """Each trip's amount as equal `shares`, on its `first` row, or `repeated` on all."""
    for at, (trip, amount) in enumerate(zip(trips, euros, strict=True)):
        for place, key in enumerate(trip.requests):
            own = {
                "shares": amount / len(trip.rides),
                "first": amount * (place == 0),
                "repeated": amount,
            }[layout]
            yield Payment(f"r{key}", round(own, 2), km and km[at], None, f"G{at}", key)


class Books:
    """A day's trips under the preset, and the `euros` that they cost under the `truth`."""

    def __init__(self, seed, count=120, *, shares=True):
        self.problem, groups = grouped_day(seed, count)
        self.truth = at_random_prices(self.problem.scenario, seed, shares=shares)
        self.practice = audit(self.problem, groups)
        self.trips = self.practice.trips
        billed = audit(replace(self.problem, scenario=self.truth), groups)
        cents = {each.requests: each.cents for each in billed.trips}
        self.euros = [cents[each.requests] / 100 for each in self.trips]

    def reconciled(self, payments=None, per=None, **layout):
        payments = payments or rows_of(self.trips, self.euros, **layout)
        return with_groups(self.problem, self.practice, Ledger(tuple(payments), per))

    def first(self, holds):
        """The position of the first trip for which `holds(trip, patients)`."""
        request = self.problem.request
        return next(
            at for at, e in enumerate(self.trips) if holds(e, [request[k] for k in e.requests])
        )


def town_rows(count=24):
    """A fortnight of fictional patients' groups in the invented district, with no amounts yet."""
    rows = []
    for trip in range(count):
        village = town.VILLAGES[trip % 4 > 0][0]
        day = f"{22 + trip % 7}/02/2027" if trip % 2 else f"{1 + trip % 5}/03/2027"
        for place in range(1 + trip % 3):
            name = f"Fictício {'abcdefghij'[len(rows) % 10]}{'klmnopqrst'[len(rows) // 10]}"
            home = f"{town.STREETS[place]} {1 + trip % 9}, {village}"
            care = day, "09:00", 30 * (1 + trip % 5), ("Diálise", "Fisioterapia")[trip % 2]
            who = f"U{len(rows)}", name, home
            rows.append([*who, "Hospital Imaginário", *care, f"G{trip}", place + 1])
    return [TOWN_HEADER, *rows]


def town_ledger(district, *, repeated=False, per_km=0.7, starts_from="carrier"):
    """The town's rows with a “Valor faturado”, in which the group G5 is 60% too high."""
    header, *rows = town_rows()
    files = {"roads": "roads.osm", "addresses": "register.csv", "postcodes": "PT.zip"}
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "r.csv").write_bytes(as_csv([header, *rows]))
        places = {key: district / name for key, name in files.items()}
        case = read_case(Path(folder, "r.csv"), **places, on_warning=lambda _: None)
    van = preset().vehicle("van")
    van = replace(van, tariff=replace(van.tariff, per_km=per_km, call_out=11.0))
    problem = case.problem(replace(preset(), vehicles=(van,), starts_from=starts_from))
    trips = audit(problem, map(Group, case.demand.practice)).trips
    trip_of = {problem.request[key].label: each for each in trips for key in each.requests}
    for row in rows:
        trip = trip_of[row[0]]
        euros = trip.cents / 100 * (1.6 if row[-2] == "G5" else 1)
        euros /= 1 if repeated else len(trip.rides)
        row.append(f"{euros:.2f} €".replace(".", ","))
    return [[*header, "Valor faturado"], *rows]


def total_of(rows):
    return sum(
        float(row[-1].removesuffix(" €").replace(",", ".")) for row in rows if row[0] != "Utente"
    )
