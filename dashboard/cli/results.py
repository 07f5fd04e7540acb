"""A result in the terminal, as a table or as JSON."""

from collections.abc import Mapping

from dashboard.cli.console import Console
from dashboard.outputs.summary import summarise
from dashboard.study.result import Result
from dashboard.text import cautions, result_sentences, tables
from dashboard.text.language import Language
from dashboard.text.scenario_summary import preset_name


def show(
    result: Result,
    console: Console,
    *,
    against_today: bool = True,
    more: Mapping[str, object] | None = None,
) -> None:
    """Print a result's warnings, trips and totals, as text or as JSON.

    `more` has further keys for the JSON. `against_today` is False when the plan is itself today's
    grouping, so the text sets the first-come estimate beside it instead.
    """
    result.estimate_today(console.compiling)
    say, found = console.say, result.plan
    console.warn(*cautions.everything(result))
    if console.wants_json:
        console.json(summarise(result, say.code) | dict(more or {}))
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
        *(say("Not planned: {id}. {why}", id=each.id, why=each.reason) for each in found.unplanned),
        "",
        *_totals(result, say, against_today=against_today),
    )


def _totals(result: Result, say: Language, *, against_today: bool) -> list[str]:
    totals, estimate = result.totals, result.first_come
    gain = say.euros_and_share(totals.gained_cents, totals.gained_share)
    if against_today:
        today = {result_sentences.today_title(result, say): say.euros(totals.today_cents)}
    else:
        cost = say.euros(estimate.cents) if estimate else "—"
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
