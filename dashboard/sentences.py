"""Sentences that the app, the reports and the command line all say in the same words."""

import math

from dashboard.figures import projection
from dashboard.language import Language, clock
from dashboard.result import Result
from data.addresses import postcodes
from solver.messages import Message, msg
from solver.model import Request
from solver.plan import Plan, Trip

SCHEMATIC = msg(
    "Example on schematic roads, with fictional patients: the figures are illustrative."
)
COMPILING = msg(
    "Preparing the solver for this computer. It happens once, and takes under a minute."
)
NO_MEMORY = msg("There is not enough memory for this. Close other programs, or split the file.")
_NEEDS = {
    "wheelchair": msg("wheelchair"),
    "stretcher": msg("stretcher"),
    "outward": msg("outward only"),
    "return": msg("return only"),
    "oxygen": msg("oxygen"),
    "ventilator": msg("ventilator"),
    "isolation": msg("isolation"),
    "individual": msg("individual transport"),
}


def certificate(plan: Plan) -> Message:
    if plan.certificate.optimal:
        return msg("Best possible plan: no lawful grouping costs less.")
    if plan.gap is None:
        return msg("No bound was proven in the time given, so a cheaper plan may exist.")
    return msg(
        "At most {gap:2}% from the best possible plan.", gap=math.ceil(10_000 * plan.gap) / 100
    )


def warnings(result: Result) -> list[Message]:
    """What must stand beside the figures wherever they go."""
    found = [SCHEMATIC] if result.schematic else []
    if result.scenario.rules.beyond_law:
        found.append(msg("These rules are looser than the law allows."))
    if not result.plan.lawful:
        found.append(msg("This plan breaks the rules and must not be run as it is."))
    if result.plan.unplanned:
        found.append(
            msg(
                "Requests left out of the plan and of these figures: {count}.",
                count=len(result.plan.unplanned),
            )
        )
    if hired := result.totals.hired_trips:
        found.append(
            msg(
                "Trips that need a hired vehicle because none of the fleet is free: {count}.",
                count=hired,
            )
        )
    return found


def against_practice(result: Result) -> Message | None:
    if result.practice is None:
        return None
    return msg(
        "Today's grouping costs {cost:euro} and has {breaches} unlawful trip(s). Against it, this "
        "plan saves {saving:euro}.",
        cost=result.practice.cents / 100,
        breaches=sum(bool(trip.breaches) for trip in result.practice.trips),
        saving=(result.practice.cents - result.plan.cents) / 100,
    )


def yearly(result: Result, say: Language) -> str:
    year, days = projection(result.plan.trips, result.scenario), result.scenario.days_a_year
    if year.days < 2:
        return say(
            "About {saving} a year, if each of {days} days were like this one. One day is a small "
            "sample.",
            saving=say.whole_euros(round(year.cents, -4)),
            days=days,
        )
    return say(
        "About {saving} a year, if {days} days were like the average of these {sample}: from "
        "{low} if all were like the worst to {high} if all were like the best.",
        saving=say.whole_euros(round(year.cents, -4)),
        days=days,
        sample=year.days,
        low=say.whole_euros(round(year.low_cents, -4)),
        high=say.whole_euros(round(year.high_cents, -4)),
    )


def data_credits(result: Result, say: Language) -> str:
    region = result.case.region
    if region is None:
        return say("Distances come from the matrix that was given.")
    if region.about.schematic:
        return say.show(SCHEMATIC)
    return say(
        "Data: {sources}. Postcodes, where used: {postcodes}.",
        sources="; ".join(region.about.credits),
        postcodes=postcodes.CREDIT,
    )


def needs(request: Request, say: Language) -> str:
    flags = ("oxygen", "ventilator", "isolation", "individual")
    keys = [request.mobility, request.journey, *(flag for flag in flags if getattr(request, flag))]
    found = [say.show(_NEEDS[key]) for key in keys if key in _NEEDS]
    if request.companions:
        found.append(say("companions: {count}", count=request.companions))
    if request.staff:
        found.append(say("staff: {count}", count=request.staff))
    return ", ".join(found)


def who(request: Request) -> str:
    return f"{request.label} · {request.name}" if request.name else request.label


def vehicle_of(trip: Trip, say: Language) -> str:
    if trip.hired:
        return say("hired {name:vehicle}", name=trip.vehicle)
    return f"{say.vehicle(trip.vehicle)} {trip.vehicle_number}"


def fleet(vehicles: dict[str, int], say: Language) -> str:
    return ", ".join(f"{count} × {say.vehicle(name)}" for name, count in vehicles.items()) or "0"


def trip_label(result: Result, position: int, say: Language) -> str:
    patients = ", ".join(each.label for each in result.patients(result.plan.trips[position]))
    return say("Trip {trip}: {patients}", trip=position + 1, patients=patients)


def trip_summary(trip: Trip, position: int, say: Language) -> str:
    return say(
        "Trip {trip}: leave at {start}, back at {end}, {km:0} km",
        trip=position + 1,
        start=clock(trip.start),
        end=clock(trip.end),
        km=trip.km,
    )
