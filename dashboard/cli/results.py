"""A result in the terminal, as a table or as JSON."""

from collections.abc import Mapping, Sequence

from dashboard.cli.console import Console
from dashboard.outputs.summary import summarise
from dashboard.study.result import Result
from dashboard.text import cautions, ledger_sentences, ledger_tables, result_sentences, tables
from dashboard.text.language import Language
from dashboard.text.scenario_summary import preset_name
from solver.model.messages import Message, msg


def show(
    result: Result,
    console: Console,
    *,
    against_today: bool = True,
    with_trips: bool = True,
    further: Sequence[Message] = (),
    more: Mapping[str, object] | None = None,
) -> None:
    """Print a result's warnings, trips and totals, as text or as JSON.

    `further` warnings come first, and `more` has other keys for the JSON. `against_today` is False
    when the plan is itself today's grouping, so the text sets the first-come estimate beside it
    instead. Without `with_trips`, the text has only how today compares with the ledger.
    """
    result.estimate_today(console.compiling)
    say, found = console.say, result.plan
    warnings = [*further, *cautions.everything(result), *_on_the_ledger(result)]
    console.warn(*warnings)
    if console.wants_json:
        listed = {"warnings": list(map(say.show, warnings))}
        console.json(summarise(result, say.code) | listed | dict(more or {}))
        return
    if not with_trips:
        console.lines(*map(say.show, ledger_sentences.closeness(result)))
        return
    grid = tables.trips(result, range(len(found.trips)), say)
    day = [say("Date")] if any(trip.day for trip in found.trips) else []
    money = say("Alone"), say("Shared"), say("Saved")
    grid = grid.only(say("Trip"), *day, say("Leaves"), "km", *money)
    riders = [", ".join(each.label for each in result.patients(trip)) for trip in found.trips]
    console.table(
        [
            [*grid.columns, say("Patients")],
            *([*row, who] for row, who in zip(grid.as_text(say), riders, strict=True)),
        ]
    )
    console.lines(
        *(
            say("Trip {trip}: {why}", trip=number, why=why)
            for number, trip in enumerate(found.trips, 1)
            for why in trip.breaches
        ),
        *map(say.show, found.breaches),
        *(
            say("{id} is not planned. {why}", id=each.id, why=each.reason)
            for each in found.unplanned
        ),
        "",
        *_totals(result, say, against_today=against_today),
    )


def _on_the_ledger(result: Result) -> list[Message]:
    """Return the question of whose amounts a ledger has, with its flags, if that is in doubt."""
    ledger, found = result.case.demand.ledger, result.reconciliation
    if not (ledger and found) or found.per:
        return []
    question = msg(
        '{doubt} To compare them, say which: add --column "{column}=patient_paid" or --column '
        '"{column}=trip_paid".',
        doubt=ledger_sentences.WHOSE_AMOUNT,
        column=ledger.column,
    )
    return [question]


def show_ledger(result: Result, console: Console) -> None:
    """Print a ledger's totals, prices and queries, unless there is none or JSON was asked for."""
    say, found = console.say, result.reconciliation
    if console.wants_json or not (found and found.per):
        return
    notes = ledger_sentences.NOT_A_SAVING, *ledger_sentences.how_it_was_read(result, found)
    console.lines(
        *map(say.show, (*notes, *[ledger_sentences.NEEDS_GROUPS] * (not result.practice)))
    )
    if not found.bills:
        return
    for grid in ledger_tables.breakdowns(result, found, say).values():
        if len(grid.rows) > 1:
            console.lines("")
            console.table([list(grid.columns), *grid.as_text(say)])
    console.lines("")
    console.table(ledger_tables.prices(result, found, say))
    on_prices = (
        ledger_sentences.HOW_PRICES_ARE_FOUND,
        *ledger_sentences.doubts_on_prices(result, found),
    )
    console.lines(*map(say.show, on_prices), "")
    console.lines(say.show(ledger_sentences.on_the_queries(found)))
    if found.queries:
        grid = ledger_tables.queries(result, found, say)
        grid = grid.only(*list(grid.columns)[:3], say("Patients"), say("Likely cause"))
        console.table([list(grid.columns), *grid.as_text(say)])
        console.lines(say.show(ledger_sentences.NOT_AN_ACCUSATION))


def _totals(result: Result, say: Language, *, against_today: bool) -> list[str]:
    totals, estimate = result.totals, result.first_come
    gain = result_sentences.gain(result, say)
    if against_today:
        cost = result_sentences.against_today(result, totals.today_cents, say)
        today = {result_sentences.today_title(result, say): cost}
    else:
        cost = say.about(estimate.cents) if estimate else "—"
        today = {say("Grouped as requests come in (estimate)"): cost}
    figures = {
        say("Period"): result_sentences.period(result, say),
        say("Prices"): preset_name(result.scenario, say),
        say("Cost with everyone alone"): say.euros(totals.alone_cents),
        **today,
        say("Cost of this plan"): say.euros(totals.cents),
        say("Saving"): say.euros_and_share(totals.saved_cents, totals.saved_share),
        **({result_sentences.gain_title(result, say): gain} if against_today else {}),
        say("Vehicles needed"): result_sentences.fleet(totals.vehicles, say),
    }
    remarks = [
        *([result_sentences.what_today_is(result)] if against_today else []),
        result_sentences.extra_time(result),
        *([cautions.SCHEMATIC] if result.schematic else []),
        *ledger_sentences.closeness(result),
    ]
    return [
        *(f"{label}: {value}" for label, value in figures.items()),
        *([result_sentences.yearly(result, say)] if against_today else []),
        *map(say.show, remarks),
    ]


def show_proof_and_moves(result: Result, console: Console) -> None:
    """Print what was proven and the appointments to move, unless JSON was asked for."""
    say = console.say
    if console.wants_json:
        return
    console.lines(" ".join(map(say.show, result_sentences.certificate(result))))
    if result.moves:
        grid = tables.moves(result, result.moves, say)
        titles = [*tables.what_moves_change(result.moves, say), say("Lost without it")]
        grid = grid.only(say("Change"), *titles, say("Patient"))
        console.lines("")
        console.table([list(grid.columns), *grid.as_text(say)])
        console.lines(say.show(tables.HOW_MOVES_COUNT))
