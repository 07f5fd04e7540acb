"""Sentences that the app, the reports and the command line all say in the same words."""

import math
import re
from collections.abc import Collection, Sequence
from itertools import takewhile

from dashboard.study.actions import yearly_range
from dashboard.study.result import Result
from dashboard.study.spending import Split
from dashboard.study.year import Projection
from dashboard.text.cautions import SCHEMATIC
from dashboard.text.language import Language, clock, estimate
from data.addresses import postcodes
from solver.model.messages import Message, msg, plural
from solver.model.places import Carrier
from solver.model.plan import Ride, Trip
from solver.model.requests import Request

COMPILING = msg(
    "Preparing the solver for this computer. It happens once, and takes about a minute."
)
NO_MEMORY = msg("There is not enough memory for this. Close other programs, or split the file.")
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


def certificate(result: Result) -> list[Message]:
    """Return the sentences that say how close to the best the plan is proven to be, and no more."""
    plan = result.plan
    if value := result.scenario.hour_value:
        return [
            msg(
                "Not the cheapest plan, by choice: an hour of a patient's time is weighed as "
                "{value:euro}. That is not in the cost.",
                value=value,
            )
        ]
    if plan.gap is None:
        return [msg("No bound was proven in the time given, so a cheaper plan may exist.")]
    if plan.certificate.optimal:
        claim = msg("Best possible plan under this scenario's rules.")
    else:
        claim = msg(
            "At most {gap:2}% from the best possible plan under this scenario's rules.",
            gap=math.ceil(10_000 * plan.gap) / 100,
        )
    if result.moves:
        claim = msg("For these appointment times: {claim}", claim=claim)
    stricter = msg("They are stricter than the law, which may allow a cheaper one.")
    return [
        claim,
        *([] if result.scenario.rules.beyond_law else [stricter]),
        *plan.certificate.notes,
    ]


def today_name(result: Result) -> Message:
    return msg("Today (estimate)") if result.today.estimated else msg("Today")


def today_title(result: Result, say: Language) -> str:
    return say.show(today_name(result))


def gain_title(result: Result, say: Language) -> str:
    return say("Gain over today (estimate)") if result.today.estimated else say("Gain over today")


def against_today(result: Result, cents: int, say: Language) -> str:
    """Format today's cost, or a gain over it: rounded if today is an estimate, else to the cent."""
    return say.about(cents) if result.today.estimated else say.euros(cents)


def gain(result: Result, say: Language) -> str:
    """Format the plan's gain over today, with its share of today's cost."""
    totals = result.totals
    return f"{against_today(result, totals.gained_cents, say)} ({say.percent(totals.gained_share)})"


def what_today_is(result: Result) -> Message:
    """Return the sentences on where today's cost comes from, and what the plan gains over it."""
    compared = _beside_today(result)
    if not (result.moves or result.changes.rules_today):
        return compared
    return msg(
        "{compared} Today keeps the times and limits that this scenario changes.", compared=compared
    )


def _beside_today(result: Result) -> Message:
    today, totals = result.today, result.totals
    cost, saving = totals.today_cents / 100, totals.gained_cents / 100
    if today.estimated:
        return msg(
            "Today is an estimate: grouping each request as it comes in, as the national "
            "system does, would cost about {cost:about}. Against that, this plan saves "
            "about {saving:about}.",
            cost=cost,
            saving=saving,
        )
    if not today.unlawful_trips:
        return msg(
            "Today's grouping costs {cost:euro}, and all its trips are lawful. Against it, "
            "this plan saves {saving:euro}.",
            cost=cost,
            saving=saving,
        )
    return plural(
        "Today's grouping costs {cost:euro} and has {count:0} unlawful trip. Against "
        "it, this plan saves {saving:euro}.",
        "Today's grouping costs {cost:euro} and has {count:0} unlawful trips. Against "
        "it, this plan saves {saving:euro}.",
        count=today.unlawful_trips,
        cost=cost,
        saving=saving,
    )


def extra_time(result: Result) -> Message:
    """Return the sentences that set patients' extra time in the plan beside today's."""
    return msg(
        "Patients are away from home {mean:0} min longer than if they travelled alone, "
        "on average, and {worst:0} min at worst. {today} it is {today_mean:0} min on "
        "average, and {today_worst:0} min at worst.",
        mean=result.totals.mean_extra_min,
        worst=result.totals.worst_extra_min,
        today=msg("Today, by estimate,") if result.today.estimated else msg("Today"),
        today_mean=result.totals.today_mean_extra_min,
        today_worst=result.today.worst_extra_min,
    )


def yearly(result: Result, say: Language) -> str:
    """Return the paragraph on a year's saving and gain, and on what they are projected from."""
    alone, today = result.yearly_saving, result.yearly_gain

    def about(year: Projection) -> str:
        mean, low, high = (
            yearly_euros(each, say) for each in (year.cents, year.low_cents, year.high_cents)
        )
        return (
            mean if low == high else say("{mean} ({low} to {high})", mean=mean, low=low, high=high)
        )

    both = say(
        "Over a year: about {saving} against everyone travelling alone, and about {gain} against "
        "{today}. A unit that already groups its patients can expect the second.",
        saving=about(alone),
        gain=about(today),
        today=msg("today's estimated grouping")
        if result.today.estimated
        else msg("today's groups"),
    )
    has_range = any(about(each) != yearly_euros(each.cents, say) for each in (alone, today))
    basis = map(say.show, _basis_of_the_year(result, has_range=has_range))
    return " ".join(filter(None, (both, *basis, if_assumptions_are_wrong(result, say))))


def _basis_of_the_year(result: Result, *, has_range: bool) -> list[Message]:
    """Return the sentences on how the days planned were made into a year, and on its range."""
    year, days, sample = result.year, result.scenario.days_a_year, len(result.days)
    if year.basis == "total":
        return [msg("That is the period's own total, as it is a year long.")]
    if year.basis == "weekdays":
        of_weeks = msg("A range runs from a year of the worst whole week to a year of the best.")
        basis = msg(
            "That is each weekday's mean in this period, days without transport included, times "
            "its number in a year."
        )
        return [basis, *[of_weeks] * has_range]
    if sample < 2:
        return [msg("That is {days} days like this one, which is a small sample.", days=days)]
    return [
        msg(
            "That is {days} days like the average of these {sample}; each range runs from a year "
            "of the worst day to a year of the best.",
            days=days,
            sample=sample,
        )
    ]


def yearly_euros(cents: float, say: Language) -> str:
    """Format a yearly amount to three significant figures, and to no less than a hundred euros.

    More digits would claim more than a few days can show.
    """
    return say.whole_euros(round(estimate(cents), -4))


def if_assumptions_are_wrong(result: Result, say: Language) -> str:
    """Return the sentence on the yearly gain's range, or "" until that question has been asked."""
    if not (extremes := yearly_range(result)):
        return ""
    low, high = (yearly_euros(each, say) for each in extremes)
    return say(
        "If any one assumed value is wrong, the gain over today is from {low} to {high} a year.",
        low=low,
        high=high,
    )


def period(result: Result, say: Language) -> str:
    """Describe what the totals cover, as in "1 to 31 March 2027 · 5,098 patient journeys"."""
    days = result.case.demand.period
    when = say.span(days.first, days.last, year=True) if days else say("One day")
    used = {result.problem.request[key].facility for t in result.plan.trips for key in t.requests}
    where = plural("{count:0} facility", "{count:0} facilities", count=len(used))
    about = journeys(result.totals.patients), *[where] * (len(used) > 1)
    return " · ".join([when, *map(say.show, about)])


def journeys(count: int) -> Message:
    return plural("{count:0} patient journey", "{count:0} patient journeys", count=count)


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


def data_credits(result: Result, say: Language) -> str:
    """Return the sentence that credits the sources of the roads and addresses."""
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


def part_name(split: Split, part: str | None, say: Language) -> str:
    """Name a part of the spending, which may have no name of its own or be all the smallest."""
    if part is None:
        return say("All the others")
    return part or (say("No service named") if split == "service" else say("unknown"))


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


def fleet(vehicles: dict[str, int], say: Language) -> str:
    """List the vehicles by type, as in "3 × van (VDTD), 1 × ambulance"."""
    return ", ".join(f"{count} × {say.vehicle(name)}" for name, count in vehicles.items()) or "0"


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
