"""How well a set of addresses with known places was placed."""

import csv
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from data.addresses.location import Location
from data.geometry import km_from
from data.rows.columns import REQUEST_COLUMNS
from data.rows.layout import read_tables
from data.rows.requests import read_requests
from solver.model.places import Point


class Accuracy(NamedTuple):
    """Percentages of the rows. Those `astray` are over 2 km off, and not marked."""

    within_250_m: float
    within_1_km: float
    within_2_km: float
    marked: float
    astray: float


def typed_addresses(case: Path) -> tuple[list[str], list[Point]]:
    """With their true places, which the case lists in the same order."""
    (table,) = read_tables((case / "requests.csv").read_bytes(), REQUEST_COLUMNS)
    rows = csv.DictReader((case / "truth.csv").read_text("cp1252").splitlines())
    return (
        [each.request.address for each in read_requests(table).entries],
        [(float(each["lat"]), float(each["lon"])) for each in rows],
    )


def errors_km(truth: Sequence[Point], found: Sequence[Location]) -> np.ndarray:
    pairs = zip(truth, found, strict=True)
    return np.array([km_from(true, each.point) if each.point else np.inf for true, each in pairs])


def accuracy(truth: Sequence[Point], found: Sequence[Location]) -> Accuracy:
    off, marked = errors_km(truth, found), np.array([bool(each.doubt) for each in found])
    rows = off <= 0.25, off <= 1, off <= 2, marked, (off > 2) & ~marked
    return Accuracy(*(100 * each.sum() / len(off) for each in rows))
