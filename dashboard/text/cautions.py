"""The warnings that a reader needs before trusting a result's figures."""

from collections.abc import Sequence

from dashboard.study.result import Result
from dashboard.text.trip_cautions import on_the_trips
from solver.model.messages import Message, msg, plural
from solver.model.places import Carrier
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
