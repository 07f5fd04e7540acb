"""Fictional requests at seeded random spots on a region's residential streets."""

import csv
from datetime import date, timedelta
from pathlib import Path

import numpy as np

from benchmarks.harness import SCRATCH
from data.geometry import km_from
from data.regions.region import Region
from data.roads.network import UNITS_PER_DEGREE
from data.roads.tags import CLASSES
from solver.model.places import Point

HOSPITAL = (38.0138, -7.8697)
HOURS = (8, 8.5, 9, 9, 9.5, 10, 10, 10.5, 11, 11.5, 12, 14, 14.5, 15, 15.5, 16)


def homes_in(region: Region) -> np.ndarray:
    stretches = region.network.stretches
    streets = stretches[stretches["road_class"] == CLASSES.index("residential")]
    return region.network.fixed_points[streets["end"] - 1] / UNITS_PER_DEGREE


def write(region: Region, points: list[Point], count: int, days: int = 1) -> tuple[Path, str, Path]:
    """The command's arguments for `count` mixed requests a day, shared evenly among facilities.

    A facility draws from the whole region, less and less with distance.
    """
    chance, homes = np.random.default_rng(count), homes_in(region)
    pull = [np.exp(-km_from(facility, homes) / 25) for facility in points]
    total = count * days
    drawn = [chance.choice(homes, total // len(points) + 1, p=each / each.sum()) for each in pull]
    requests, facilities = SCRATCH / f"requests-{total}.csv", SCRATCH / f"facilities-{total}.csv"
    with facilities.open("w", newline="") as file:
        rows = (
            (f"F{n}", *facility, "Sede" if len(points) < 4 else f"C{n}")
            for n, facility in enumerate(points)
        )
        csv.writer(file).writerows([("id", "lat", "lon", "municipality"), *rows])
    with requests.open("w", newline="") as file:
        writer = csv.writer(file)
        columns = (
            "id lat lon facility date time duration companions mobility journey oxygen isolation"
        )
        writer.writerow(columns.split())
        for number in range(total):
            turn, facility = divmod(number, len(points))
            weeks, weekday = divmod(number // count, 5)
            hour = chance.choice(HOURS)
            when = (
                date(2027, 1, 4) + timedelta(7 * weeks + weekday),
                f"{int(hour)}:{int(hour % 1 * 60):02}",
            )
            care = chance.choice((30, 45, 60, 90, 240)), int(chance.random() < 0.2)
            mobility = chance.choice(("seated", "wheelchair", "stretcher"), p=(0.8, 0.14, 0.06))
            journey = chance.choice(("round", "outward", "return"), p=(0.9, 0.05, 0.05))
            needs = mobility, journey, int(chance.random() < 0.04), int(chance.random() < 0.02)
            writer.writerow(
                (f"R{number}", *drawn[facility][turn], f"F{facility}", *when, *care, *needs)
            )
    return requests, "--facilities", facilities
