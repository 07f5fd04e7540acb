"""A trip's price, line by line: the definition that the compiled search is held to."""

import math
from collections.abc import Iterator, Sequence

from solver.model.messages import Message, msg, plural
from solver.model.plan import PriceLine
from solver.model.scenario import EarlierTariff, Tariff, VehicleType
from solver.rules.articles import Item, cited
from solver.rules.law import TOLERANCE
from solver.rules.route import Route
from solver.rules.timetable import Timetable

AUTHORISED_WAIT_MIN = 240
Charge = tuple[Message, float, Item | None]


def price(route: Route, vehicle: VehicleType) -> float:
    """Return a trip's price in euros, before rounding."""
    return sum(euros for _, euros, _ in _charges(route, vehicle))


def price_lines(route: Route, vehicle: VehicleType) -> tuple[PriceLine, ...]:
    """Return a trip's bill, whose total is rounded once and whose lines add up to it."""
    charges = [
        (cited(label, item, route.problem.scenario), euros)
        for label, euros, item in _charges(route, vehicle)
        if euros > 0
    ]
    cents = apportion([euros for _, euros in charges])
    return tuple(PriceLine(label, each) for (label, _), each in zip(charges, cents, strict=True))


def km_price(km: float, tariff: Tariff) -> float:
    """Return the price in euros of so many km: up to the long-trip edge, and beyond it."""
    if tariff.long_per_km is None or not _is_long(km, tariff):
        return km * tariff.per_km
    return tariff.long_km * tariff.per_km + (km - tariff.long_km) * tariff.long_per_km


def needs_authorisation(timetable: Timetable, vehicle: VehicleType) -> bool:
    """Whether over four hours of waiting are paid, which must be justified and authorised.

    The source is article 10(4).
    """
    route, tariff = timetable.route, vehicle.tariff
    if route.problem.scenario.regulation == "none" or not tariff.wait_per_hour:
        return False
    paid = timetable.waiting - tariff.free_wait_min
    is_billed = not _is_short(billed_km(route, vehicle), tariff)
    return is_billed and paid > AUTHORISED_WAIT_MIN + TOLERANCE


def to_cents(euros: float) -> int:
    """Round euros to cents, half up, allowing for binary fractions just short of the half."""
    return math.floor(euros * 100 + 0.5 + 1e-6)


def apportion(amounts: Sequence[float]) -> list[int]:
    """Return whole cents for each amount in euros, which add up to the rounded total."""
    cents = [math.floor(euros * 100 + 1e-6) for euros in amounts]
    by_remainder = sorted(range(len(cents)), key=lambda line: cents[line] - amounts[line] * 100)
    for line in by_remainder[: to_cents(sum(amounts)) - sum(cents)]:
        cents[line] += 1
    return cents


def _charges(route: Route, vehicle: VehicleType) -> Iterator[Charge]:
    """Yield each line of a trip's bill, unrounded and even if it comes to nothing."""
    tariff, timetable, km = vehicle.tariff, Timetable(route), billed_km(route, vehicle)
    if isinstance(tariff, EarlierTariff):
        yield from _as_in_release_1(timetable, tariff, km)
    elif _is_short(km, tariff):
        yield from _call_outs(route, tariff, km)
    else:
        yield from _distance(route, tariff, km)
        yield from _companions(route, tariff)
        yield from _waiting(timetable.waiting, tariff)
    oxygen = sum(each.oxygen for each in route.patients)
    label = plural(
        "Oxygen for {count:0} patient, at {price:euro}",
        "Oxygen for {count:0} patients, at {price:euro} each",
        count=oxygen,
        price=tariff.oxygen,
    )
    yield label, oxygen * tariff.oxygen, "equipment"
    ventilated = sum(each.ventilator for each in route.patients)
    label = plural(
        "Ventilator for {count:0} patient, at {price:euro}",
        "Ventilators for {count:0} patients, at {price:euro} each",
        count=ventilated,
        price=tariff.ventilator,
    )
    yield label, ventilated * tariff.ventilator, "equipment"
    if tariff.per_hour:
        start, end = timetable.span(vehicle)
        minutes, rate = end - start, tariff.per_hour
        label = msg("Crew for {minutes:1} min, at {rate:euro}/h", minutes=minutes, rate=rate)
        yield label, minutes / 60 * rate, None
    yield msg("Vehicle sent out"), tariff.per_vehicle, None


def paid_km(route: Route, vehicle: VehicleType) -> float:
    """Return the route's km, counted from where the tariff starts to pay."""
    if vehicle.tariff.km_from == "first_home":
        return route.km_from(route.patients[0].home)
    return route.km(vehicle)


def billed_km(route: Route, vehicle: VehicleType) -> float:
    """Return the km that are billed: the trip's, or its farthest patient's own."""
    if route.problem.scenario.km_basis == "farthest":
        return max(paid_km(route.alone(each), vehicle) for each in route.patients)
    return paid_km(route, vehicle)


def _is_short(km: float, tariff: Tariff) -> bool:
    return tariff.short_km > 0 and km <= tariff.short_km + TOLERANCE


def _call_outs(route: Route, tariff: Tariff, km: float) -> Iterator[Charge]:
    each_pays = tariff.call_out_per == "patient"
    patients = len(route.patients) if each_pays else 1
    label = plural(
        "{count:0} call-out at {price:euro}, as {km:2} km is within {limit} km",
        "{count:0} call-outs at {price:euro} each, as {km:2} km is within {limit} km",
        count=patients,
        price=tariff.call_out,
        km=km,
        limit=tariff.short_km,
    )
    yield label, patients * tariff.call_out, "call_out"
    companions = sum(each.companions for each in route.patients) if each_pays else 0
    label = plural(
        "Call-out for {count:0} companion, at {price:euro}",
        "Call-outs for {count:0} companions, at {price:euro} each",
        count=companions,
        price=tariff.call_out,
    )
    yield label, companions * tariff.call_out, "call_out"


def _is_long(km: float, tariff: Tariff) -> bool:
    return km > tariff.long_km + TOLERANCE


def _km_at_long_price(km: float, tariff: Tariff) -> float:
    """Return the km beyond the long-trip edge, if they have a price of their own."""
    return km - tariff.long_km if tariff.long_per_km is not None and _is_long(km, tariff) else 0.0


def _distance(route: Route, tariff: Tariff, km: float) -> Iterator[Charge]:
    beyond, further = _km_at_long_price(km, tariff), len(route.patients) - 1
    label = msg("Distance of {km:3} km, at {rate} €/km", km=km - beyond, rate=tariff.per_km)
    item: Item = "km"
    if route.problem.scenario.km_basis == "farthest":
        item = "farthest"
    elif tariff.km_from == "first_home":
        label, item = msg("{label}, from the first home", label=label), "km_from_home"
    yield label, (km - beyond) * tariff.per_km, item
    if beyond and tariff.long_per_km is not None:
        label = msg(
            "Distance of {km:3} km beyond the first {limit}, at {rate} €/km",
            limit=tariff.long_km,
            km=beyond,
            rate=tariff.long_per_km,
        )
        yield label, beyond * tariff.long_per_km, item
    share = tariff.long_further_share if _is_long(km, tariff) else tariff.further_share
    yield _further_patients(further, share, km_price(km, tariff))


def _further_patients(count: int, share: float, first: float) -> Charge:
    label = plural(
        "{count:0} further patient, at {share}% of {first:euro}",
        "{count:0} further patients, each at {share}% of {first:euro}",
        count=count,
        share=100 * share,
        first=first,
    )
    return label, count * share * first, "further"


def _companions(route: Route, tariff: Tariff) -> Iterator[Charge]:
    for patient in (each for each in route.patients if each.companions):
        km = route.direct_km(patient)
        count, share, euros = patient.companions, tariff.companion_share, km_price(km, tariff)
        if _km_at_long_price(km, tariff):
            label = plural(
                "{count:0} companion, at {share}% of {price:euro} for their patient's {km:3} km",
                "{count:0} companions, each at {share}% of {price:euro} for their patient's "
                "{km:3} km",
                count=count,
                share=100 * share,
                price=euros,
                km=km,
            )
        else:
            label = plural(
                "{count:0} companion, at {share}% of their patient's {km:3} km × {rate} €/km",
                "{count:0} companions, each at {share}% of their patient's {km:3} km × {rate} €/km",
                count=count,
                share=100 * share,
                km=km,
                rate=tariff.per_km,
            )
        yield label, count * share * euros, "companion"


def _waiting(minutes: float, tariff: Tariff) -> Iterator[Charge]:
    paid = max(0.0, minutes - tariff.free_wait_min)
    later = min(paid, max(0.0, minutes - 60 * tariff.full_wait_hours))
    rate, reduced = tariff.wait_per_hour, tariff.wait_per_hour * tariff.later_wait_share
    label = msg(
        "Waiting for {minutes:0} min at {rate} €/h, after {free} min free",
        minutes=paid - later,
        rate=rate,
        free=tariff.free_wait_min,
    )
    yield label, (paid - later) / 60 * rate, "waiting"
    label = msg("Waiting for {minutes:0} min more, at {rate} €/h", minutes=later, rate=reduced)
    yield label, later / 60 * reduced, "waiting"


def _as_in_release_1(timetable: Timetable, tariff: Tariff, km: float) -> Iterator[Charge]:
    """Yield the charges as release 1.0 billed them.

    It paid waiting on every trip, and companions at a share of the first patient's price.
    """
    route, first = timetable.route, km * tariff.per_km
    if _is_short(km, tariff):
        first, further = tariff.call_out, len(route.patients) - 1
        yield (
            msg("Call-out, as {km:2} km is within {limit} km", km=km, limit=tariff.short_km),
            first,
            None,
        )
        share = float(tariff.call_out_per == "patient")
        yield _further_patients(further, share, first)
    else:
        yield from _distance(route, tariff, km)
    companions = sum(each.companions for each in route.patients)
    label = plural(
        "{count:0} companion, at {share}% of {first:euro}",
        "{count:0} companions, each at {share}% of {first:euro}",
        count=companions,
        share=100 * tariff.companion_share,
        first=first,
    )
    yield label, companions * tariff.companion_share * first, None
    yield from _waiting(timetable.idle, tariff)
