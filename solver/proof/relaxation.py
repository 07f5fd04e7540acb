"""Optimistic distances and prices, which no real trip can beat.

Neither km nor minutes need obey the triangle inequality, so the bound works on their
shortest-path closure.
"""

from typing import NamedTuple

import numpy as np

from solver.compiled import Array, Record, inner, kernel
from solver.rules.law import TOLERANCE
from solver.search.routes import NONE
from solver.sharing.instance import KM, MINUTES, Instance
from solver.stop import Clock, Pace

SHORT, MIDDLE, LONG = 0, 1, 2
LEGS_AT_ONCE = 500_000


class Closure(NamedTuple):
    """The least km and minutes that any trip could drive between places.

    Km and minutes are in the last axis. A side is 0 on the way out and 1 on the way back.
    """

    legs: Array  # laid out as the instance's
    to_facility: Array  # [patient, side]: between the home and any facility of its block
    one_facility: Array  # [patient]: whether the block has a single facility
    between_facilities: Array  # [patient]: no trip drives more minutes among the block's facilities
    origin: Array  # [first patient, vehicle]: the row that a trip is billed from; NONE: a facility
    empty: Array  # [first patient, vehicle, side]: between that row and any facility


class Band(NamedTuple):
    """A range of km, `low` to `high`, where a tariff is linear for a trip of `size` patients."""

    kind: int  # the vehicle type
    size: int
    low: float
    high: float
    per_km: float  # further patients included
    per_minute: float  # the crew
    fixed: float  # call-outs, the vehicle, and what the km up to a long band's edge differ by
    pays_waiting: bool


def build_closure(inst: Instance, clock: Clock) -> Closure | None:
    """Return the shortest-path closure of an instance's legs; None if there is not the time."""
    patients, legs, shape = inst.patients, inst.legs.copy(), inst.options.shape
    closure = Closure(
        legs=legs,
        to_facility=np.zeros((len(patients), 2, 2)),
        one_facility=np.zeros(len(patients), np.bool_),
        between_facilities=np.zeros(len(patients)),
        origin=np.zeros((*shape, 2), np.int64),
        empty=np.zeros((*shape, 2, 2)),
    )
    blocks = dict.fromkeys(patients[["first", "last", "origin", "stride"]].tolist())
    for first, last, origin, stride in blocks:
        square = legs[origin : origin + stride**2].reshape(stride, stride, 2)
        facility_rows = list(
            dict(patients[first:last][["depot", "facility_row"]].tolist()).values()
        )
        minutes = square[np.ix_(facility_rows, facility_rows)][..., MINUTES]
        longest = minutes[minutes < np.inf].max(initial=0)
        closure.between_facilities[first:last] = (len(facility_rows) - 1) * longest
        at_once = max(1, LEGS_AT_ONCE // stride**2)
        pace = Pace(clock, stride / at_once)
        for via in range(0, stride, at_once):
            if not pace.may_go_on():
                return None
            _shorten_via(square, via, min(stride, via + at_once))
        _describe_block(inst, closure, slice(first, last), square)
    return closure


def _describe_block(inst: Instance, closure: Closure, block: slice, square: Array) -> None:
    """Fill in one block's least ways to its facilities, and where its trips are billed from."""
    members, options, origin = inst.patients[block], inst.options[block], closure.origin[block]
    to_facility = _nearest(square, np.arange(len(square)), members["facility_row"])
    closure.to_facility[block] = to_facility[members["home"]]
    closure.one_facility[block] = one_facility = len(set(members["depot"])) == 1
    origin[:] = np.where(options["has_base"] | one_facility, options["base"], NONE)[..., None]
    origin[:, inst.vehicles["from_first_home"] > 0, KM] = members["home"][:, None]
    for measure in (KM, MINUTES):
        rows = origin[..., measure]
        least = np.where(rows[..., None] == NONE, 0.0, to_facility[rows, :, measure])
        closure.empty[block, ..., measure] = least


def _nearest(square: Array, homes: Array, hubs: Array) -> Array:
    """Return the least km and minutes from each home to any hub, and back."""
    towards = square[np.ix_(homes, np.unique(hubs))].min(axis=1)
    away = square[np.ix_(np.unique(hubs), homes)].min(axis=0)
    return np.stack([towards, away], axis=1)


@kernel
def _shorten_via(square: Array, start: int, stop: int) -> None:
    """Shorten every leg that is shorter by way of a range of places: steps of Floyd-Warshall."""
    for via in range(start, stop):
        for origin in range(len(square)):
            km, minutes = square[origin, via, 0], square[origin, via, 1]
            for end in range(len(square)):
                square[origin, end, 0] = min(square[origin, end, 0], km + square[via, end, 0])
                square[origin, end, 1] = min(square[origin, end, 1], minutes + square[via, end, 1])


@inner
def band_of(tariff: Record, kind: int, which: int, size: int) -> Band:
    """Return one of a tariff's three bands, which is empty when `low` exceeds `high`."""
    per_minute, fixed = tariff.per_hour / 60, tariff.per_vehicle
    if which == SHORT:
        fixed += tariff.call_out * (1 + tariff.call_out_share * (size - 1))
        high = tariff.short_km + 2 * TOLERANCE if tariff.short_km > 0 else -1.0
        return Band(kind, size, 0.0, high, 0.0, per_minute, fixed, False)
    uniform = (
        tariff.further_share == tariff.long_further_share and tariff.per_km == tariff.long_per_km
    )
    if which == MIDDLE:
        low, high = tariff.short_km, np.inf if uniform else tariff.long_km + 2 * TOLERANCE
        per_km = tariff.per_km * (1 + tariff.further_share * (size - 1))
    else:
        low, high = max(tariff.short_km, tariff.long_km), -1.0 if uniform else np.inf
        shares = 1 + tariff.long_further_share * (size - 1)
        per_km = tariff.long_per_km * shares
        fixed += tariff.long_km * (tariff.per_km - tariff.long_per_km) * shares
    return Band(kind, size, low, high, per_km, per_minute, fixed, True)
