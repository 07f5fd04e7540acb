"""How far a report's figures can be trusted, in a board's words.

They have the same facts as `cautions`, with no trip's number and nothing to do in the app.
"""

from collections.abc import Sequence

from dashboard.study.actions import yearly_range
from dashboard.study.proposal import Proposal
from dashboard.study.result import Result
from dashboard.text import ledger_sentences
from dashboard.text.language import Language, clock
from dashboard.text.result_sentences import yearly_euros
from dashboard.text.trip_cautions import (
    NIGHT_ENDS,
    NIGHT_STARTS,
    long_day_hours,
    long_waits,
    night_pick_ups,
)
from solver.ledger.reconciliation import Reconciliation
from solver.model.messages import Message, msg, plural
from solver.model.places import Carrier
from solver.rules.prices import AUTHORISED_WAIT_MIN
from solver.what_if.rebooking.agendas import needs_checking
from solver.what_if.rebooking.moves import Move

HURRIED = msg("The search was cut short, so more may be gained than is shown.")


def grave(result: Result) -> list[Message]:
    """Return what a board must know before it reads any figure."""
    return _that_hold(
        (
            result.schematic,
            msg("This is an example, with fictional patients on schematic roads."),
        ),
        (
            result.earlier_rules,
            msg(
                "These figures were priced under the earlier rules of release 1.0, with no "
                "carriers, and may overstate the saving."
            ),
        ),
        (
            result.scenario.rules.beyond_law,
            msg("This plan follows rules that are looser than the law allows."),
        ),
        (not result.plan.lawful, msg("This plan breaks the rules, and cannot be run as it is.")),
    )


def by_topic(proposal: Proposal, say: Language) -> dict[str, list[Message]]:
    """Return the other caveats on a proposal's figures, under the title of each topic."""
    result = proposal.result
    topics = {
        say("Today's cost"): _on_today(proposal),
        say("The ledger"): ledger_sentences.closeness(result),
        say("The year"): _on_the_year(proposal, say),
        say("Prices"): [*_on_prices(proposal, say), *_on_bases(result)],
        say("The data"): _on_the_data(result),
        say("The changes"): _on_the_changes(proposal),
    }
    return {title: found for title, found in topics.items() if found}


def _that_hold(*cases: tuple[object, Message]) -> list[Message]:
    return [message for holds, message in cases if holds]


def _counted(*messages: Message) -> list[Message]:
    return [each for each in messages if each.values["count"]]


def _on_today(proposal: Proposal) -> list[Message]:
    result = proposal.result
    source = (
        msg(
            "It is an estimate: each request is grouped as it comes in, as the national system "
            "does. A unit that already groups better will gain less."
        )
        if result.today.estimated
        else msg("It is the cost of the unit's own groups, at the same prices as the plan.")
    )
    unlawful = plural(
        "One of today's trips breaks the rules that the plan keeps.",
        "{count:0} of today's trips break the rules that the plan keeps.",
        count=result.today.unlawful_trips,
    )
    limits = msg("It keeps today's limits on sharing, so the gain includes changing them.")
    is_an_action = any(each.action.kind == "allowance" for each in proposal.steps)
    return [
        source,
        *_counted(unlawful) * (not result.today.estimated),
        *[limits] * bool(result.changes.rules_today and not is_an_action),
    ]


def _on_the_year(proposal: Proposal, say: Language) -> list[Message]:
    """Say how much of a year was studied, and how much its weeks or days differ."""
    result, advice = proposal.result, proposal.advice
    found = [_sample(proposal.final), *_on_busy_weeks(result)]
    if advice and advice.week:
        found.append(
            msg(
                "The actions were measured on one typical week, {days}, so busier and quieter "
                "weeks will differ.",
                days=say.span(advice.week.first, advice.week.last),
            )
        )
    found += _on_whole_weeks(proposal.final, say)
    gain = result.yearly_gain
    low, high = (yearly_euros(each, say) for each in (gain.low_cents, gain.high_cents))
    if low != high:
        years = (
            msg("A year of the worst day, or of the best,")
            if result.year.basis == "days"
            else msg("A year of the worst week, or of the best,")
        )
        found.append(
            msg(
                "{years} would make {what} {low} or {high}.",
                years=years,
                what=_own_gain(proposal),
                low=low,
                high=high,
            )
        )
    return found


def _sample(result: Result) -> Message:
    year = result.year
    if year.basis == "total":
        return msg("A whole year was studied, so nothing is projected.")
    if year.basis == "weekdays":
        days = len(year.period or ())
        return msg(
            "It is projected, weekday by weekday, from {count:0} days, which are {share:0}% of a "
            "year. Other seasons may differ.",
            count=days,
            share=100 * days / 365,
        )
    return plural(
        "It is {days:0} days like the single one that was studied, which is a very small sample.",
        "It is {days:0} days like the {count:0} that were studied, which are a small sample.",
        count=max(1, len(result.days)),
        days=result.scenario.days_a_year,
    )


def _on_busy_weeks(result: Result) -> list[Message]:
    """Say if the file was found, as it was read, to fill only some weeks of its period."""
    return [
        msg(
            "The busiest weeks are from {first:date} to {last:date}. The rest of the period is "
            "much emptier, so the year may be understated.",
            first=each.values["first"],
            last=each.values["last"],
        )
        for each in result.case.demand.notes
        if each.template.startswith("The busiest weeks")
    ]


def _own_gain(proposal: Proposal) -> Message:
    """Name the result's own gain, which the ranges are of. Advice may go further than it."""
    if proposal.is_the_plan:
        return msg("the yearly gain")
    if proposal.result.moves:
        return msg("the yearly gain of the plan in the details")
    return msg("the yearly gain from grouping alone")


def _on_prices(proposal: Proposal, say: Language) -> list[Message]:
    result = proposal.result
    found = _counted(
        plural(
            "One price or rule is assumed, and is marked in the annex.",
            "{count:0} prices and rules are assumed, and are marked in the annex.",
            count=len(result.scenario.assumed),
        )
    )
    if extremes := yearly_range(result):
        low, high = (yearly_euros(each, say) for each in extremes)
        found.append(
            msg(
                "With any one assumption wrong, {what} is from {low} to {high}.",
                what=_own_gain(proposal),
                low=low,
                high=high,
            )
        )
    elif found and "assumptions" not in result.answers:
        found.append(msg("The effect of a wrong assumption was not measured."))
    return [*found, msg("Tolls and the work of making the changes are not counted.")]


def _on_bases(result: Result) -> list[Message]:
    scenario, trips = result.scenario, result.plan.trips
    if not scenario.uses_carriers:
        return []
    bases = map(result.base, trips)
    without = sum(not (each.from_carrier or scenario.vehicle(each.vehicle).base) for each in trips)
    unlinked = plural(
        "No road links one trip to a carrier, so it is priced from the facility, which about "
        "doubles its km.",
        "No road links {count:0} trips to a carrier, so they are priced from the facility, which "
        "about doubles their km.",
        count=without,
    )
    unknown = msg(
        "No carrier is known, so trips are priced from the facility. That about doubles the km, "
        "and overstates the gain with them."
    )
    return _that_hold(
        (
            any(isinstance(each, Carrier) and each.assumed for each in bases),
            msg("Carriers are assumed to start from the seat of each concelho."),
        ),
        (without, unlinked if result.problem.carriers else unknown),
    )


def _on_the_data(result: Result) -> list[Message]:
    demand = result.case.demand
    return _counted(
        plural(
            "One request could not be planned, and is in none of these figures.",
            "{count:0} requests could not be planned, and are in none of these figures.",
            count=sum(not each.covered_by for each in result.plan.unplanned),
        ),
        plural(
            "One place is still in doubt, and was taken to be where it seems.",
            "{count:0} places are still in doubt, and were taken to be where they seem.",
            count=result.unconfirmed_places,
        ),
        plural(
            "One journey starts at a doubtful address that nobody checked.",
            "{count:0} journeys start at doubtful addresses that nobody checked.",
            count=len(demand.accepted),
        ),
        plural(
            "One journey may be a duplicate, which would overstate the gain.",
            "{count:0} journeys may be duplicates, which would overstate the gain.",
            count=sum(each in result.problem.request for each in demand.duplicates),
        ),
    ) or [msg("Every request was planned, and no place is in doubt.")]


def _on_the_changes(proposal: Proposal) -> list[Message]:
    result, final, advice = proposal.result, proposal.final, proposal.advice
    agreed = (
        msg("The gain supposes that every booking is made as proposed. Each refusal lowers it.")
        if advice
        else plural(
            "The gain supposes that one booking is changed first.",
            "The gain supposes that {count:0} bookings are changed first. Each refusal lowers it.",
            count=len(final.moves),
        )
    )
    counted = _counted(
        plural(
            "One proposed change no longer fits the bookings, and is left out.",
            "{count:0} proposed changes no longer fit the bookings, and are left out.",
            count=len(result.changes.moves) - len(result.moves),
        ),
        plural(
            "One trip needs a hired vehicle, as none of the fleet is free.",
            "{count:0} trips need a hired vehicle, as none of the fleet is free.",
            count=sum(each.hired for each in final.plan.trips),
        ),
    )
    hurried = [HURRIED] * bool(advice and advice.is_hurried)
    return [*[agreed] * bool(final.moves), *on_moves(final, final.moves), *counted, *hurried]


def on_moves(result: Result, moves: Sequence[Move]) -> list[Message]:
    """Return what the worth of some changed bookings leaves out."""
    return _that_hold(
        (
            moves and needs_checking(result.as_booked, moves),
            msg(
                "Only patients who need transport were seen, so each new slot has yet to be "
                "confirmed."
            ),
        ),
        (
            any(each.facility for each in moves),
            msg("The cost of care at each clinic, or of opening one, is not counted."),
        ),
    )


def _on_whole_weeks(result: Result, say: Language) -> list[Message]:
    if not (weeks := result.whole_weeks_for(result.moves)):
        return []
    days = say.span(weeks.first, weeks.last)
    return [msg("As some patients change days, only the whole weeks count: {days}.", days=days)]


def on_long_waits(result: Result) -> list[Message]:
    """Return the sentence on the journeys of a plan that have a long wait, if any has."""
    limit = result.scenario.long_wait_min
    waits = [minutes for trip in result.plan.trips for _, minutes in long_waits(result, trip)]
    return _counted(
        plural(
            "One journey has a wait of over {limit} min before or after care: {most:0} min.",
            "{count:0} journeys have a wait of over {limit} min before or after care, the longest "
            "of {most:0} min.",
            count=len(waits),
            limit=limit,
            most=max(waits, default=0),
        )
    )


def on_running(result: Result) -> list[Message]:
    """Return what is lawful in a plan's trips but needs care, such as pick-ups at night."""
    trips, limit = result.plan.trips, result.scenario.long_day_hours
    rides = [ride for trip in trips for ride in trip.rides]
    return on_long_waits(result) + _counted(
        plural(
            "One pick-up is at night, between {start} and {end}.",
            "{count:0} pick-ups are at night, between {start} and {end}.",
            count=sum(len(night_pick_ups(result, each)) for each in trips),
            start=clock(NIGHT_STARTS),
            end=clock(NIGHT_ENDS),
        ),
        plural(
            "Once, a vehicle works for over {limit} hours in a day, and needs a second crew.",
            "On {count:0} occasions, a vehicle works for over {limit} hours in a day, and needs a "
            "second crew.",
            count=len(long_day_hours(result)),
            limit=limit,
        ),
        plural(
            "One trip has over {hours} paid hours of waiting, which must be authorised.",
            "{count:0} trips have over {hours} paid hours of waiting, which must be authorised.",
            count=sum(each.needs_authorisation for each in trips),
            hours=AUTHORISED_WAIT_MIN // 60,
        ),
        plural(
            "One trip drives {km:1} km more than its shortest lawful order.",
            "{count:0} trips drive {km:1} km more, in all, than their shortest lawful orders.",
            count=sum(each.surplus_km > 0 for each in trips),
            km=sum(each.surplus_km for each in trips),
        ),
        plural(
            "One journey starts at a home that is placed only roughly, which could change its "
            "price or its detour.",
            "{count:0} journeys start at homes that are placed only roughly, which could change "
            "their prices or their detours.",
            count=sum(result.case.demand.rough_km.get(each.request, 0) > 0 for each in rides),
        ),
    )


def on_fitted_prices(result: Result, found: Reconciliation) -> list[Message]:
    """Return the reasons to doubt the prices that a ledger shows."""
    return _that_hold(
        (
            found.spread > ledger_sentences.LOOSE,
            msg(
                "These prices are only a rough guide: even with them, bills commonly differ from "
                "Boleia's by {percent:0}%, so they are made on other km or rules.",
                percent=100 * found.spread,
            ),
        ),
        (
            ledger_sentences.CHEAPER_AMBULANCE in ledger_sentences.doubts_on_prices(result, found),
            msg(
                "The ledger's price per km for a van is above the one used for an ambulance, "
                "which is therefore likely to be too low."
            ),
        ),
    )
