"""Optimistic distances and prices, which no real trip can beat.

Neither km nor minutes need obey the triangle inequality, so the bound works on their
shortest-path closure.
"""

from typing import NamedTuple

import numpy as np

from solver.compiled import Array, Record, inner, kernel
from solver.rules.law import TOLERANCE
from solver.sharing.instance import KM, Instance
from solver.stop import Clock

SHORT, MIDDLE, LONG = 0, 1, 2


class Closure(NamedTuple):
    """Least km and minutes. Lanes are numbered 0 (out) and 1 (back) here."""

    legs: Array
    to_site: Array  # [patient, lane]: between the home and any facility of its block
    from_base: Array  # [vehicle, patient, lane]: between the home and the nearest base, as billed
    one_site: Array  # [patient]: whether the block has a single facility


class Band(NamedTuple):
    """Where a tariff is linear: from `low` to `high` km, for a trip of `size` patients."""

    kind: int
    size: int
    low: float
    high: float
    per_km: float
    per_minute: float
    fixed: float
    pays_waiting: bool


def build_closure(inst: Instance, clock: Clock) -> Closure | None:
    """None if time runs out."""
    patients, legs = inst.patients, inst.legs.copy()
    to_site = np.zeros((len(patients), 2, 2))
    from_base = np.zeros((len(inst.vehicles), *to_site.shape))
    one_site = np.zeros(len(patients), np.bool_)
    blocks = np.unique(patients[["first", "last", "origin", "stride"]]).tolist()
    for first, last, origin, stride in blocks:
        square = legs[origin : origin + stride**2].reshape(stride, stride, 2)
        for via in range(stride):
            if not clock.remaining:
                return None
            _shorten_via(square, via)
        members = patients[first:last]
        to_site[first:last] = _nearest(square, members["home"], members["site"])
        one_site[first:last] = len(set(members["depot"])) == 1
        for kind, options in enumerate(inst.options[first:last].T):
            bases = options["base"]
            if not options["has_base"].all():
                bases = np.append(bases, members["site"])
            from_base[kind, first:last] = _nearest(square, members["home"], bases)[:, ::-1]
            if inst.vehicles[kind]["from_first_home"]:
                from_base[kind, first:last, :, KM] = 0.0
    return Closure(legs, to_site, from_base, one_site)


def _nearest(square: Array, homes: Array, hubs: Array) -> Array:
    towards = square[np.ix_(homes, np.unique(hubs))].min(axis=1)
    away = square[np.ix_(np.unique(hubs), homes)].min(axis=0)
    return np.stack([towards, away], axis=1)


@kernel
def _shorten_via(square: Array, via: int) -> None:
    for origin in range(len(square)):
        km, minutes = square[origin, via, 0], square[origin, via, 1]
        for end in range(len(square)):
            square[origin, end, 0] = min(square[origin, end, 0], km + square[via, end, 0])
            square[origin, end, 1] = min(square[origin, end, 1], minutes + square[via, end, 1])


@inner
def band_of(tariff: Record, kind: int, which: int, size: int) -> Band:
    """One of a tariff's three bands. It is empty when `low` exceeds `high`."""
    per_minute, fixed = tariff.per_hour / 60, tariff.per_vehicle
    if which == SHORT:
        fixed += tariff.call_out * (1 + tariff.call_out_share * (size - 1))
        high = tariff.short_km + 2 * TOLERANCE if tariff.short_km > 0 else -1.0
        return Band(kind, size, 0.0, high, 0.0, per_minute, fixed, False)
    uniform = tariff.further_share == tariff.long_further_share
    if which == MIDDLE:
        low, share = tariff.short_km, tariff.further_share
        high = np.inf if uniform else tariff.long_km + 2 * TOLERANCE
    else:
        low, share = max(tariff.short_km, tariff.long_km), tariff.long_further_share
        high = -1.0 if uniform else np.inf
    per_km = tariff.per_km * (1 + share * (size - 1))
    return Band(kind, size, low, high, per_km, per_minute, fixed, True)
