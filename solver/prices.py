"""What a trip costs, line by line. This is the definition that the compiled search is held to."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from solver.messages import Message, msg
from solver.route import Route
from solver.rules import TOLERANCE
from solver.scenario import Tariff, VehicleType
from solver.timetable import Timetable

Charge = tuple[Message, float]


@dataclass(frozen=True)
class PriceLine:
    """One line of a trip's bill."""

    label: Message
    cents: int


def price(route: Route, vehicle: VehicleType) -> float:
    """The price in euros, before rounding."""
    return sum(euros for _, euros in _charges(route, vehicle))


def price_lines(route: Route, vehicle: VehicleType) -> tuple[PriceLine, ...]:
    """The bill. The total is rounded once, and the lines add up to it."""
    charges = [(label, euros) for label, euros in _charges(route, vehicle) if euros > 0]
    cents = apportion([euros for _, euros in charges])
    return tuple(PriceLine(label, each) for (label, _), each in zip(charges, cents, strict=True))


def to_cents(euros: float) -> int:
    """Round half up, allowing for binary fractions that fall just short of the half."""
    return math.floor(euros * 100 + 0.5 + 1e-6)


def apportion(amounts: Sequence[float]) -> list[int]:
    """Whole cents for each amount, which add up to the rounded total."""
    cents = [math.floor(euros * 100 + 1e-6) for euros in amounts]
    by_remainder = sorted(range(len(cents)), key=lambda line: cents[line] - amounts[line] * 100)
    for line in by_remainder[: to_cents(sum(amounts)) - sum(cents)]:
        cents[line] += 1
    return cents


def _charges(route: Route, vehicle: VehicleType) -> Iterator[Charge]:
    tariff, timetable = vehicle.tariff, Timetable(route)
    yield from _transport(route, vehicle)
    yield from _waiting(timetable.waiting, tariff)
    oxygen = sum(each.oxygen for each in route.patients)
    label = msg("Oxygen: {count} × {price:euro}", count=oxygen, price=tariff.oxygen)
    yield label, oxygen * tariff.oxygen
    ventilated = sum(each.ventilator for each in route.patients)
    label = msg("Ventilator: {count} × {price:euro}", count=ventilated, price=tariff.ventilator)
    yield label, ventilated * tariff.ventilator
    start, end = timetable.span(vehicle)
    label = msg("Crew: {minutes:1} min at {rate:euro}/h", minutes=end - start, rate=tariff.per_hour)
    yield label, (end - start) / 60 * tariff.per_hour
    yield msg("Vehicle sent out"), tariff.per_vehicle


def _billed_km(route: Route, vehicle: VehicleType) -> float:
    if route.problem.scenario.km_basis == "farthest":
        return max(route.alone(each).km(vehicle) for each in route.patients)
    return route.km(vehicle)


def _transport(route: Route, vehicle: VehicleType) -> Iterator[Charge]:
    tariff, km = vehicle.tariff, _billed_km(route, vehicle)
    if tariff.short_km > 0 and km <= tariff.short_km + TOLERANCE:
        first, share = tariff.call_out, float(tariff.call_out_per == "patient")
        yield msg("Call-out: {km:2} km, within {limit} km", km=km, limit=tariff.short_km), first
    else:
        is_long = km > tariff.long_km + TOLERANCE
        first = km * tariff.per_km
        share = tariff.long_further_share if is_long else tariff.further_share
        yield msg("Distance: {km:3} km × {rate} €/km", km=km, rate=tariff.per_km), first
    further = len(route.patients) - 1
    label = msg(
        "Further patients: {count} × {share}% of {first:euro}",
        count=further,
        share=100 * share,
        first=first,
    )
    yield label, further * share * first
    companions = sum(each.companions for each in route.patients)
    label = msg(
        "Companions: {count} × {share}% of {first:euro}",
        count=companions,
        share=100 * tariff.companion_share,
        first=first,
    )
    yield label, companions * tariff.companion_share * first


def _waiting(minutes: float, tariff: Tariff) -> Iterator[Charge]:
    paid = max(0.0, minutes - tariff.free_wait_min)
    later = min(paid, max(0.0, minutes - 60 * tariff.full_wait_hours))
    rate, reduced = tariff.wait_per_hour, tariff.wait_per_hour * tariff.later_wait_share
    label = msg(
        "Waiting: {minutes:0} min at {rate} €/h, after {free} min free",
        minutes=paid - later,
        rate=rate,
        free=tariff.free_wait_min,
    )
    yield label, (paid - later) / 60 * rate
    label = msg("Longer waiting: {minutes:0} min at {rate} €/h", minutes=later, rate=reduced)
    yield label, later / 60 * reduced
