"""The warnings about trips that are lawful but deserve a look before they are run."""

from collections.abc import Iterator

from dashboard.study.result import Result
from dashboard.text.language import clock, whole_minute
from solver.model.messages import Message, msg, plural
from solver.model.plan import Trip
from solver.model.requests import MINUTES_A_DAY
from solver.rules.fleet import vehicle_days
from solver.rules.law import TOLERANCE
from solver.rules.prices import AUTHORISED_WAIT_MIN

MOST_TRIPS_LISTED = 8
NIGHT_STARTS, NIGHT_ENDS = 23 * 60, 6 * 60


def on_the_trips(result: Result) -> list[Message]:
    """Return the warnings about trips that are lawful but deserve a look, such as long waits.

    Trips are named by number, and no patient is named.
    """
    return [*_on_waiting(result), *_on_hours(result), *_on_bills(result)]


def _on_waiting(result: Result) -> Iterator[Message]:
    waits = [[minutes for _, minutes in long_waits(result, trip)] for trip in result.plan.trips]
    if any(waits):
        longest = max(range(len(waits)), key=lambda at: max(waits[at], default=0))
        yield plural(
            "On {count:0} journey the patient waits over {limit} min before or after care: "
            "{minutes:0} min, in trip {trip}. The rules can limit waiting.",
            "On {count:0} journeys the patient waits over {limit} min before or after care. "
            "The longest wait is {minutes:0} min, in trip {trip}. The rules can limit "
            "waiting.",
            count=sum(map(len, waits)),
            limit=result.scenario.long_wait_min,
            minutes=max(waits[longest]),
            trip=longest + 1,
        )


def _on_hours(result: Result) -> Iterator[Message]:
    """Yield the warnings about pick-ups at night, and vehicles' long days."""
    trips, limit = result.plan.trips, result.scenario.long_day_hours
    nights = [night_pick_ups(result, trip) for trip in trips]
    if at_night := [at for at, own in enumerate(nights) if own]:
        yield plural(
            "{count:0} pick-up is at night, between {start} and {end}. Check {trips}.",
            "{count:0} pick-ups are at night, between {start} and {end}. Check {trips}.",
            count=sum(map(len, nights)),
            start=clock(NIGHT_STARTS),
            end=clock(NIGHT_ENDS),
            trips=_numbers(at_night),
        )
    if long_days := long_day_hours(result):
        yield plural(
            "{count:0} vehicle's day lasts {hours:1} hours, which is over {limit}. Drivers' "
            "hours are not planned, so it needs a second crew.",
            "{count:0} vehicles' days last over {limit} hours, and the longest {hours:1}. "
            "Drivers' hours are not planned, so these need a second crew.",
            count=len(long_days),
            limit=limit,
            hours=max(long_days),
        )


def _on_bills(result: Result) -> Iterator[Message]:
    """Yield the warnings about trips whose bill could be refused, or could change."""
    trips = result.plan.trips
    if unauthorised := [at for at, trip in enumerate(trips) if trip.needs_authorisation]:
        yield plural(
            "{count:0} trip has over {hours} hours of paid waiting, which needs an "
            "authorisation (art. 10(4)). Check {trips}.",
            "{count:0} trips have over {hours} hours of paid waiting, which needs an "
            "authorisation (art. 10(4)). Check {trips}.",
            count=len(unauthorised),
            hours=AUTHORISED_WAIT_MIN // 60,
            trips=_numbers(unauthorised),
        )
    if padded := [at for at, trip in enumerate(trips) if trip.surplus_km]:
        yield plural(
            "{count:0} trip drives {km:1} km farther than its shortest lawful order (art. "
            "3(2)). Check {trips}.",
            "{count:0} trips drive farther than their shortest lawful order (art. 3(2)), by "
            "{km:1} km in all. Check {trips}.",
            count=len(padded),
            km=sum(trip.surplus_km for trip in trips),
            trips=_numbers(padded),
        )
    if at_stake := [at for at, trip in enumerate(trips) if _hangs_on_a_rough_place(result, trip)]:
        yield plural(
            "{count:0} trip is so close to a price band or to the detour limit that a "
            "roughly placed home could tip it. Check {trips}, and confirm its homes in step "
            "2.",
            "{count:0} trips are so close to a price band or to the detour limit that a "
            "roughly placed home could tip them. Check {trips}, and confirm their homes in "
            "step 2.",
            count=len(at_stake),
            trips=_numbers(at_stake),
        )


def _hangs_on_a_rough_place(result: Result, trip: Trip) -> bool:
    """Whether a roughly placed home could tip a trip over a price band or the detour limit.

    A home that is some km off can add or save twice that, there and back.
    """
    km = max(result.case.demand.rough_km.get(each, 0) for each in trip.requests)
    tariff, limit = result.scenario.vehicle(trip.vehicle).tariff, result.scenario.rules.detour_km
    margins = [abs(trip.km - tariff.short_km) / 2] if tariff.short_km else []
    if trip.shared:
        margins.append(limit - max(ride.detour_km for ride in trip.rides))
        if tariff.further_share != tariff.long_further_share:
            margins.append(abs(trip.km - tariff.long_km) / 2)
    return km > 0 and any(each < km for each in margins)


def on_one_trip(result: Result, trip: Trip) -> list[Message]:
    """Return the warnings about one trip, which can name its patients."""
    found = [
        msg("{patient} waits {minutes:0} min at the facility.", patient=patient, minutes=minutes)
        for patient, minutes in long_waits(result, trip)
    ]
    found += [
        msg("{patient} is collected at night, at {time}.", patient=patient, time=clock(time))
        for patient, time in night_pick_ups(result, trip)
    ]
    if whole_minute(trip.start) < 0:
        found.append(msg("The vehicle leaves before the day of care: (-1) is the day before."))
    if whole_minute(trip.end) >= MINUTES_A_DAY:
        found.append(msg("The vehicle returns after the day of care: (+1) is the day after."))
    if trip.needs_authorisation:
        found.append(
            msg(
                "Over {hours} paid hours of waiting need the facility's justification and the "
                "payer's authorisation (art. 10(4)).",
                hours=AUTHORISED_WAIT_MIN // 60,
            )
        )
    if trip.surplus_km:
        found.append(msg("Another lawful order is {km:2} km shorter.", km=trip.surplus_km))
    return found


def long_waits(result: Result, trip: Trip) -> list[tuple[str, float]]:
    """Return the label and the longer wait, in minutes, of each patient who waits too long."""
    waits = (
        (patient.label, max(ride.times.waits(patient)))
        for ride, patient in zip(trip.rides, result.patients(trip), strict=True)
    )
    return [each for each in waits if each[1] > result.scenario.long_wait_min + TOLERANCE]


def long_day_hours(result: Result) -> list[float]:
    """Return the hours of each vehicle's day that lasts too long."""
    days = vehicle_days(result.plan.trips)
    hours = ((max(each.end for each in day) - day[0].start) / 60 for day in days)
    return [each for each in hours if each > result.scenario.long_day_hours + TOLERANCE]


def night_pick_ups(result: Result, trip: Trip) -> list[tuple[str, float]]:
    """Return the label and the time of each patient who is collected from home in the night."""
    return [
        (patient.label, time)
        for ride, patient in zip(trip.rides, result.patients(trip), strict=True)
        if (time := ride.times.pick_up) is not None
        and not NIGHT_ENDS <= whole_minute(time) < NIGHT_STARTS
    ]


def _numbers(positions: list[int]) -> Message:
    """Name the first few trips by number: positions 0 and 4 give "trips 1 and 5"."""
    *first, last = (str(at + 1) for at in positions[:MOST_TRIPS_LISTED])
    if (more := len(positions) - MOST_TRIPS_LISTED) > 0:
        return msg(
            "trips {numbers} and {more:0} more", numbers=", ".join([*first, last]), more=more
        )
    return plural(
        "trip {last}",
        "trips {first} and {last}",
        count=len(positions),
        first=", ".join(first),
        last=last,
    )
