"""The warnings that a reader needs before trusting a result's figures, or running its trips."""

from collections.abc import Iterator, Sequence

from dashboard.study.result import Result
from dashboard.text.language import clock, whole_minute
from solver.model.messages import Message, msg, plural
from solver.model.places import Carrier
from solver.model.plan import Trip
from solver.model.requests import MINUTES_A_DAY
from solver.rules.fleet import vehicle_days
from solver.rules.law import TOLERANCE
from solver.rules.prices import AUTHORISED_WAIT_MIN
from solver.what_if.rebooking.agendas import needs_checking
from solver.what_if.rebooking.moves import Move

SCHEMATIC = msg(
    "Example on schematic roads, with fictional patients: the figures are illustrative."
)
EARLIER_RULES = msg(
    "This result was priced under earlier rules (release 1.0), with no carriers, and may overstate "
    "the saving. Plan again to bring it up to date."
)
OUT_OF_DATE = msg("Out of date: the settings or the patients have changed since this result.")
ONLY_TRANSPORT = msg(
    "Only transport is counted: not what care costs at each clinic, nor what opening one would."
)
MOST_TRIPS_LISTED = 8
NIGHT_STARTS, NIGHT_ENDS = 23 * 60, 6 * 60


def on_the_figures(result: Result) -> list[Message]:
    """Return the warnings that must stand beside a result's figures, the gravest first."""
    plan = result.plan
    counted = (
        plural(
            "{count:0} request is left out of the plan and of these figures.",
            "{count:0} requests are left out of the plan and of these figures.",
            count=sum(not each.covered_by for each in plan.unplanned),
        ),
        plural(
            "{count:0} place is unconfirmed, and was planned where it seems to be.",
            "{count:0} places are unconfirmed, and were planned where they seem to be.",
            count=result.unconfirmed_places,
        ),
        plural(
            "{count:0} journey starts at a doubtful place that nobody checked.",
            "{count:0} journeys start at doubtful places that nobody checked.",
            count=len(result.case.demand.accepted),
        ),
        plural(
            "{count:0} journey may be a duplicate, which would make the saving too high.",
            "{count:0} journeys may be duplicates, which would make the saving too high.",
            count=sum(each in result.problem.request for each in result.case.demand.duplicates),
        ),
        plural(
            "{count:0} trip needs a hired vehicle, because none of the fleet is free.",
            "{count:0} trips need a hired vehicle, because none of the fleet is free.",
            count=result.totals.hired_trips,
        ),
        plural(
            "{count:0} booking must be moved before this plan is run.",
            "{count:0} bookings must be moved before this plan is run.",
            count=len(result.moves),
        ),
        plural(
            "{count:0} move was left out, because its row has changed.",
            "{count:0} moves were left out, because their rows have changed.",
            count=len(result.changes.moves) - len(result.moves),
        ),
    )
    states = (
        (not plan.lawful, msg("This plan breaks the rules and must not be run as it is.")),
        (result.scenario.rules.beyond_law, msg("These rules are looser than the law allows.")),
        (result.earlier_rules, EARLIER_RULES),
        (result.schematic, SCHEMATIC),
    )
    return [
        *(message for holds, message in states if holds),
        *(message for message in counted if message.values["count"]),
        *on_the_moves(result, result.moves),
        *_on_bases(result),
    ]


def on_the_moves(result: Result, moves: Sequence[Move]) -> list[Message]:
    """Return what must be checked, or kept in mind, before some moves are made."""
    found, booked = [], result.as_booked
    if moves and needs_checking(booked, moves):
        found.append(
            msg(
                "The booking desk must check each new slot. Boleia sees only the patients who need "
                "transport, and knows an agenda and its breaks only if it is told them."
            )
        )
    if any(each.facility for each in moves):
        found.append(ONLY_TRANSPORT)
    if weeks := result.whole_weeks_for(moves):
        found.append(
            msg(
                "Exchanges of days, and the yearly figures, are counted on the whole weeks from "
                "{first:date} to {last:date}.",
                **weeks.bounds,
            )
        )
    return found


def _on_bases(result: Result) -> list[Message]:
    """Return the warnings about trips that start at an assumed carrier, or at none."""
    scenario, trips = result.scenario, result.plan.trips
    if not scenario.uses_carriers:
        return []
    found = []
    if any(isinstance(base := result.base(trip), Carrier) and base.assumed for trip in trips):
        found.append(
            msg(
                "Carriers are assumed to be based at the seat of each concelho. Give the unit's "
                "own list for a truer bill."
            )
        )
    without = sum(not (trip.from_carrier or scenario.vehicle(trip.vehicle).base) for trip in trips)
    if without and result.problem.carriers:
        found.append(
            plural(
                "{count:0} trip starts at the facility, which about doubles its km, because no "
                "road links it to a carrier.",
                "{count:0} trips start at the facility, which about doubles their km, because "
                "no road links them to a carrier.",
                count=without,
            )
        )
    elif without:
        found.append(
            msg(
                "No carrier is known, so trips start at the facility. That about doubles the km, "
                "and the saving with them. Give the unit's carriers."
            )
        )
    return found


def on_the_trips(result: Result) -> list[Message]:
    """Return the warnings about trips that are lawful but deserve a look, such as long waits.

    Trips are named by number, and no patient is named.
    """
    return [*_on_long_waits(result), *_on_hours(result), *_on_bills(result)]


def _on_long_waits(result: Result) -> Iterator[Message]:
    waits = [[minutes for _, minutes in _long_waits(result, trip)] for trip in result.plan.trips]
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
    nights = [_night_pick_ups(result, trip) for trip in trips]
    if at_night := [at for at, own in enumerate(nights) if own]:
        yield plural(
            "{count:0} pick-up is at night, between {start} and {end}. Check {trips}.",
            "{count:0} pick-ups are at night, between {start} and {end}. Check {trips}.",
            count=sum(map(len, nights)),
            start=clock(NIGHT_STARTS),
            end=clock(NIGHT_ENDS),
            trips=_numbers(at_night),
        )
    hours = [(max(t.end for t in day) - day[0].start) / 60 for day in vehicle_days(trips)]
    if long_days := [each for each in hours if each > limit + TOLERANCE]:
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


def on_the_inputs(result: Result) -> list[Message]:
    """Return the warnings about the carriers and the region.

    They can quote the user's files, so the board's report leaves them out.
    """
    carriers, region = result.case.demand.carriers, result.case.region
    found = list(carriers.warnings) if carriers and result.scenario.uses_carriers else []
    if region and region.about.earlier_speeds and not result.earlier_rules:
        found.append(
            msg(
                "This region was added by release 1.0: it has no fire stations, and its driving "
                "times are corrected only on average. Add it again."
            )
        )
    if region and region.about.doors_on_bridges and not (result.schematic or result.earlier_rules):
        found.append(
            msg(
                "This region was added by an earlier Boleia, so a home under a bridge or on an "
                "island near the shore may be served from the wrong road. Add it again."
            )
        )
    return found


def everything(result: Result) -> list[Message]:
    """Return all of a result's warnings, as the terminal, the JSON and the workbook list them."""
    plan, demand = result.plan, result.case.demand
    return [
        *on_the_figures(result),
        *on_the_trips(result),
        *on_the_inputs(result),
        *plan.breaches,
        *plan.certificate.notes,
        *demand.notes,
        *demand.doubts,
    ]


def on_one_trip(result: Result, trip: Trip) -> list[Message]:
    """Return the warnings about one trip, which can name its patients."""
    found = [
        msg("{patient} waits {minutes:0} min at the facility.", patient=patient, minutes=minutes)
        for patient, minutes in _long_waits(result, trip)
    ]
    found += [
        msg("{patient} is collected at night, at {time}.", patient=patient, time=clock(time))
        for patient, time in _night_pick_ups(result, trip)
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


def _long_waits(result: Result, trip: Trip) -> list[tuple[str, float]]:
    """Return the label and the longer wait, in minutes, of each patient who waits too long."""
    waits = (
        (patient.label, max(ride.times.waits(patient)))
        for ride, patient in zip(trip.rides, result.patients(trip), strict=True)
    )
    return [each for each in waits if each[1] > result.scenario.long_wait_min + TOLERANCE]


def _night_pick_ups(result: Result, trip: Trip) -> list[tuple[str, float]]:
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
