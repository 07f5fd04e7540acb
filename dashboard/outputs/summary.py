"""A result as JSON and as GeoJSON. Keys are only ever added."""

from collections import defaultdict
from operator import attrgetter
from typing import Any

import msgspec

from dashboard.maps.shapes import shapes_of
from dashboard.study.result import Result
from dashboard.text import cautions, ledger_sentences, result_sentences, trip_cautions
from dashboard.text.language import Language, clock
from solver.ledger.bills import Bill
from solver.model.plan import Ride, Trip
from solver.what_if.rebooking.moves import Move

_TIMES = "pick_up", "arrival", "departure", "home"
_times_of = attrgetter(*_TIMES)


def summarise(result: Result, language: str = "en") -> dict[str, Any]:
    """Return every figure of a result, as `boleia plan --json` prints them.

    The language is en or pt.
    """
    return as_json(result, Language(language))


def as_json(result: Result, say: Language) -> dict[str, Any]:
    plan, totals, practice = result.plan, result.totals, result.practice
    period = result.case.demand.period
    reasons = {key: say.show(why) for key, why in result.reasons(plan.trips).items()}
    return {
        "individual_cost": plan.alone_cents / 100,
        "plan_cost": plan.cents / 100,
        "saving": plan.saved_cents / 100,
        "lower_bound": plan.certificate.lower_bound,
        "optimal": plan.certificate.optimal,
        "practice_cost": practice.cents / 100 if practice else None,
        "saving_against_practice": (practice.cents - plan.cents) / 100 if practice else None,
        "first_come_cost": result.first_come.cents / 100 if result.first_come else None,
        "today_cost": totals.today_cents / 100,
        "today_is_estimate": result.today.estimated,
        "gain_over_today": totals.gained_cents / 100,
        "period": {"from": str(period.first), "to": str(period.last)} if period else None,
        "yearly_saving": round(result.yearly_saving.cents) / 100,
        "yearly_gain": round(result.yearly_gain.cents) / 100,
        "extra_minutes_mean": round(totals.mean_extra_min, 2),
        "extra_minutes_worst": round(totals.worst_extra_min, 2),
        "today_extra_minutes_mean": round(totals.today_mean_extra_min, 2),
        "today_extra_minutes_worst": round(result.today.worst_extra_min, 2),
        "certificate": " ".join(map(say.show, result_sentences.certificate(result))),
        "unconfirmed_places": result.unconfirmed_places,
        "earlier_rules": result.earlier_rules,
        "carriers": _carriers(result),
        "km": round(totals.km, 3),
        "individual_km": round(totals.alone_km, 3),
        "shared_trips": totals.shared_trips,
        "vehicles_needed": totals.vehicles,
        "preset": result.scenario.preset,
        "detour_reading": result.scenario.rules.detour_reading,
        "mix_facilities": result.scenario.rules.mix_facilities,
        "assumed": list(result.scenario.assumed),
        "from_ledger": list(result.scenario.from_ledger),
        **_ledger(result, say),
        "schematic": result.schematic,
        "moves": [_move(result, each) for each in result.moves],
        "breaches": list(map(say.show, plan.breaches)),
        "warnings": list(map(say.show, cautions.everything(result))),
        "trips": [
            {
                **_trip(result, trip, say),
                "rides": [_ride(result, ride, reasons) for ride in trip.rides],
            }
            for trip in plan.trips
        ],
        "unplanned": [
            {"id": each.id, "reason": say.show(each.reason)}
            | ({"covered_by": each.covered_by} if each.covered_by else {})
            for each in plan.unplanned
        ],
    }


def _ledger(result: Result, say: Language) -> dict[str, Any]:
    """Return the keys that a file with amounts adds. `paid_cost` is None if they are in doubt."""
    if not (found := result.reconciliation):
        return {}
    fitted = {each.name: each.tariff for each in found.adopted_in(result.scenario).vehicles}
    prices: dict[str, dict[str, float | None]] = defaultdict(dict)
    for each in found.findings:
        prices[each.vehicle][each.name] = getattr(fitted[each.vehicle], each.name)

    notes = ledger_sentences.how_it_was_read(result, found)
    notes += ledger_sentences.doubts_on_prices(result, found)

    def listed(bill: Bill, cents: int) -> dict[str, Any]:
        return {
            "patients": [result.as_booked.request[key].label for key in bill.trip.requests],
            "paid": bill.cents / 100,
            "cost": cents / 100,
            "date": bill.trip.day.isoformat() if bill.trip.day else None,
            "rows": [each.row for each in bill.rows],
            "billed_km": bill.km,
        }

    return {
        "paid_cost": found.paid_cents / 100 if found.per else None,
        "fitted_prices": dict(prices),
        "undetermined_prices": [each.key for each in found.findings if each.value is None],
        "queries": [
            listed(each.bill, each.cents) | {"cause": each.cause, "why": say.show(each.why)}
            for each in found.queries
        ],
        "ledger": {
            "match": say.show(*ledger_sentences.closeness(result)),
            "paid_per": found.per,
            "paid": found.compared_cents / 100,
            "cost": found.cents / 100,
            "notes": list(map(say.show, notes)),
            "trips": [listed(each, each.trip.cents) for each in found.bills],
        },
    }


def _move(result: Result, move: Move) -> dict[str, Any]:
    own = list(filter(None, map(result.problem.request.get, move.requests)))
    booked = [result.as_booked.request[each.id] for each in own]
    return {
        "id": own[0].label,
        "from": clock(move.booked),
        "to": clock(move.time),
        "facility": own[0].facility,
        "dates": [each.day.isoformat() for each in own if each.day],
        "from_facility": booked[0].facility,
        "from_dates": [each.day.isoformat() for each in booked if each.day],
        "change": move.exchange,
        "lost_without_it": None if move.worth_cents is None else move.worth_cents / 100,
    }


def _carriers(result: Result) -> list[dict[str, Any]]:
    """Return the totals of each carrier that has a trip in the plan."""
    trips: dict[str, list[Trip]] = defaultdict(list)
    for trip in result.plan.trips:
        if trip.from_carrier:
            trips[trip.base].append(trip)
    return [
        {
            "id": each.id,
            "name": each.name,
            "assumed": each.assumed,
            "trips": len(trips[each.id]),
            "patients": sum(len(trip.rides) for trip in trips[each.id]),
            "km": round(sum(trip.km for trip in trips[each.id]), 3),
            "cost": sum(trip.cents for trip in trips[each.id]) / 100,
        }
        for each in result.problem.carriers
        if each.id in trips
    ]


def _trip(result: Result, trip: Trip, say: Language) -> dict[str, Any]:
    return {
        "patients": [each.label for each in result.patients(trip)],
        "km": round(trip.km, 3),
        "cost": trip.cents / 100,
        "breaches": list(map(say.show, trip.breaches)),
        "individual_cost": trip.alone_cents / 100,
        "date": trip.day.isoformat() if trip.day else None,
        "vehicle_type": trip.vehicle,
        "vehicle": None if trip.hired else trip.vehicle_number,
        "base": trip.base,
        "carrier": trip.base if trip.from_carrier else None,
        "notes": list(map(say.show, trip_cautions.on_one_trip(result, trip))),
        "leaves": clock(trip.start),
        "returns": clock(trip.end),
        "price_lines": [
            {"label": say.show(line.label), "cost": line.cents / 100} for line in trip.lines
        ],
    }


def _ride(result: Result, ride: Ride, reasons: dict[str, str]) -> dict[str, Any]:
    request = result.problem.request[ride.request]
    return {
        "id": request.label,
        "facility": request.facility,
        **{
            name: None if minutes is None else clock(minutes)
            for name, minutes in zip(_TIMES, _times_of(ride.times), strict=True)
        },
        "detour_km": round(ride.detour_km, 3),
        "detour_min": round(ride.detour_min, 1),
        "extra_minutes": round(ride.extra_min, 2),
        "why_alone": reasons.get(ride.request),
        "appointments": list(map(clock, (request.time, *request.later_times))),
    }


def geojson(result: Result, say: Language) -> bytes:
    """Return the plan as GeoJSON: trips as lines, and homes, carriers and facilities as points."""
    features, demand = [], result.case.demand
    encode = msgspec.json.Encoder(enc_hook=float).encode  # for NumPy's numbers

    def add(kind: str, coordinates: object, **properties: object) -> None:
        geometry = {"type": kind, "coordinates": coordinates} if coordinates else None
        features.append({"type": "Feature", "geometry": geometry, "properties": properties})

    shapes, drawn_by = shapes_of(result, range(len(result.plan.trips)))
    encoded = [
        msgspec.Raw(encode([line[:, ::-1].round(6).tolist() for line in each])) if each else None
        for each in shapes
    ]
    for position, trip in enumerate(result.plan.trips):
        lines = encoded[drawn_by[position]]
        add("MultiLineString", lines, role="trip", trip=position + 1, **_trip(result, trip, say))
        for order, patient in enumerate(result.patients(trip), start=1):
            if point := demand.point(patient.home):
                add(
                    "Point",
                    point[::-1],
                    role="patient",
                    id=patient.label,
                    trip=position + 1,
                    order=order,
                )
    for carrier in _carriers(result):
        if point := demand.point(result.problem.carrier[carrier["id"]].place):
            add("Point", point[::-1], role="carrier", **carrier)
    for facility in result.problem.facilities:
        if point := demand.point(facility.place):
            add("Point", point[::-1], role="facility", id=facility.id, name=facility.name)
    collection = {
        "type": "FeatureCollection",
        "attribution": result_sentences.data_credits(result, say),
        "features": features,
    }
    return encode(collection)
