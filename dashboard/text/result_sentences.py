"""Sentences that the app, the reports and the command line all say in the same words."""

import math

from dashboard.study.actions import yearly_range
from dashboard.study.result import Result
from dashboard.study.spending import Split
from dashboard.study.year import Projection
from dashboard.text.cautions import SCHEMATIC
from dashboard.text.language import Language, estimate
from data.addresses import postcodes
from solver.model.messages import Message, msg, plural

COMPILING = msg(
    "Preparing the solver for this computer. It happens once, and takes about a minute."
)
NO_MEMORY = msg("There is not enough memory for this. Close other programs, or split the file.")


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


def part_name(split: Split, part: str | None, say: Language) -> str:
    """Name a part of the spending, which may have no name of its own or be all the smallest."""
    if part is None:
        return say("All the others")
    return part or (say("No service named") if split == "service" else say("unknown"))


def fleet(vehicles: dict[str, int], say: Language) -> str:
    """List the vehicles by type, as in "3 × van (VDTD), 1 × ambulance"."""
    return ", ".join(f"{count} × {say.vehicle(name)}" for name, count in vehicles.items()) or "0"
