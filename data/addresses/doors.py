"""Find a door on a street, or the likeliest spot for one that is not listed."""

import re
from typing import NamedTuple

from data.addresses.gazetteer import Street
from data.addresses.parsing import door_key
from data.geometry import km_from, middle
from solver.model.places import Point


class Door(NamedTuple):
    """`slack_km` is how far from the point the home could well be."""

    point: Point
    listed: bool
    slack_km: float


def find_door(street: Street, number: str, postcode: str) -> Door:
    rows = [row for row, code in enumerate(street.postcodes) if postcode and code == postcode]
    rows = rows or list(range(len(street.points)))
    key = door_key(number)
    exact = [row for row in rows if key and street.numbers[row] == key]
    if exact:
        return _among(street, exact, listed=True)
    wanted = _digits(number)
    numbered = {row: found for row in rows if (found := _digits(street.numbers[row])) is not None}
    if wanted is None or not numbered:
        return _among(street, rows, listed=False)
    # The two sides of a street can be numbered far out of step, so its own side counts for more.
    gap = {row: abs(found - wanted) + 6 * ((found - wanted) % 2) for row, found in numbered.items()}
    nearest = sorted(gap, key=gap.__getitem__)[:3]
    return _among(
        street, [row for row in nearest if gap[row] <= 2 * gap[nearest[0]] + 4], listed=False
    )


def _among(street: Street, rows: list[int], *, listed: bool) -> Door:
    points = street.points[rows]
    point = middle(points)
    return Door(point, listed, float(km_from(point, points).max()))


def _digits(number: str) -> int | None:
    found = re.search(r"[0-9]{1,5}", number)
    return int(found[0]) if found else None
