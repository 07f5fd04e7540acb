"""The words for one trip, its vehicle and its patients, on pages, maps and sheets alike."""

import re
from collections.abc import Collection, Sequence
from itertools import takewhile

from dashboard.study.result import Result
from dashboard.text.language import Language, clock
from solver.model.messages import msg, plural
from solver.model.places import Carrier
from solver.model.plan import Ride, Trip
from solver.model.requests import Request

_FIRE_BRIGADE = re.compile(r"^.*?bombeiros volunt[aá]rios (d[aeo]s? )?", re.IGNORECASE)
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


def base_of(result: Result, trip: Trip, say: Language) -> str:
    """Name the carrier or facility that a trip starts from, and say if it is assumed."""
    base = result.base(trip)
    assumed = isinstance(base, Carrier) and base.assumed
    return say("{name} (assumed)", name=base.name) if assumed else base.name


def short_names(names: Collection[str]) -> dict[str, str]:
    """Map carriers' names to shorter ones, without the words that they all start with.

    The names end in what tells them apart, which a narrow column would cut off. "Bombeiros
    Voluntários de Beja" becomes "BV Beja".
    """
    short = {name: _FIRE_BRIGADE.sub("BV ", name) for name in names}
    columns = zip(*(each.split()[:-1] for each in short.values()), strict=False)
    alike = len(list(takewhile(lambda words: len(set(words)) == 1, columns)))
    if len(short) < 2 or alike < 2:
        return short
    return {name: " ".join(each.split()[alike:]) for name, each in short.items()}


def needs(request: Request, say: Language) -> str:
    """List a request's special needs, as in "wheelchair, oxygen, 1 companion"."""
    flags = ("oxygen", "ventilator", "isolation", "individual")
    keys = [request.mobility, request.journey, *(flag for flag in flags if getattr(request, flag))]
    found = [say.show(_NEEDS[key]) for key in keys if key in _NEEDS]
    if request.companions:
        found.append(
            say.show(
                plural("{count:0} companion", "{count:0} companions", count=request.companions)
            )
        )
    if request.staff:
        found.append(
            say.show(
                plural(
                    "{count:0} member of staff", "{count:0} members of staff", count=request.staff
                )
            )
        )
    return ", ".join(found)


def who(request: Request) -> str:
    """Return a patient's label, followed by their name if the file gives one."""
    return f"{request.label} · {request.name}" if request.name else request.label


def times_of(ride: Ride, patient: Request, say: Language) -> str:
    """Tell a patient's pick-up, appointment and extra time, or their way home if that is all."""
    if ride.times.pick_up is None:
        return say(
            "home at {time}, {minutes:0} min extra",
            time=clock(ride.times.home),
            minutes=ride.extra_min,
        )
    return say(
        "pick-up at {time} for {appointment}, {minutes:0} min extra",
        time=clock(ride.times.pick_up),
        appointment=clock(patient.time),
        minutes=ride.extra_min,
    )


def on_one_patient(result: Result, positions: Sequence[int], label: str, say: Language) -> str:
    """Tell when one patient travels in the trips at these positions, and at what cost in time."""
    trips, request = [result.plan.trips[at] for at in positions], result.problem.request
    rides = [e for trip in trips for e in trip.rides if request[e.request].label == label]
    days = say.days(each.day for each in trips if each.day)
    sentence = plural(
        "{patient} makes {count:0} journey{days}, and is away from home {minutes:0} min "
        "longer than if they travelled alone.",
        "{patient} makes {count:0} journeys{days}, and is away from home {minutes:0} "
        "min longer, on average, than if they travelled alone.",
        count=len(rides),
        patient=who(request[rides[0].request]),
        days=days and f" ({days})",
        minutes=sum(each.extra_min for each in rides) / len(rides),
    )
    return say.show(sentence)


def vehicle_of(trip: Trip, say: Language) -> str:
    """Name the vehicle that runs a trip, as in "ambulance 2" or "hired ambulance"."""
    if trip.hired:
        return say("hired {name:vehicle}", name=trip.vehicle)
    return f"{say.vehicle(trip.vehicle)} {trip.vehicle_number}"


def trip_label(result: Result, position: int, say: Language) -> str:
    """Return a trip's title followed by its patients' labels, for a list to choose from."""
    patients = ", ".join(each.label for each in result.patients(result.plan.trips[position]))
    return f"{trip_title(result, position, say)} · {patients}"


def trip_title(result: Result, position: int, say: Language) -> str:
    """Return a trip's number, start and way, as in "Trip 3: 07:45, Serpa → Hospital de Beja"."""
    trip = result.plan.trips[position]
    about = f"{clock(trip.start)}, {way_of(result, trip)}"
    return say("Trip {trip}: {about}", trip=position + 1, about=about)


def way_of(result: Result, trip: Trip) -> str:
    """Say where a trip collects its patients and where it takes them."""
    return f"{result.origins(trip)} → {result.facility_names(trip)}".strip()


def trip_summary(trip: Trip, position: int, say: Language) -> str:
    return say(
        "Trip {trip}: leave at {start}, back at {end}, {km:0} km",
        trip=position + 1,
        start=clock(trip.start),
        end=clock(trip.end),
        km=trip.km,
    )
