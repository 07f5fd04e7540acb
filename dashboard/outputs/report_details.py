"""The details of the board's report: the plan's costs and totals, its patients and the ledger."""

from collections.abc import Sequence
from typing import Any

from reportlab.platypus import Flowable, KeepTogether, Spacer

from dashboard.outputs import charts, pdf, report_charts
from dashboard.outputs.pdf import heading, table, text
from dashboard.outputs.pictures import Gallery, Picture
from dashboard.outputs.report_layout import note, opening, prose
from dashboard.study.proposal import FEWEST_HOMES
from dashboard.study.result import Result
from dashboard.text import (
    board_caveats,
    board_charts,
    ledger_sentences,
    ledger_tables,
    result_sentences,
    tables,
)
from dashboard.text.charts import paid_and_billed
from dashboard.text.language import Language
from dashboard.text.tables import Grid
from solver.model.messages import plural
from solver.what_if.today import EXTRA_MINUTES, as_planned

MOST_ROWS, MOST_SETTINGS, DAYS_HEIGHT = 14, 8, 165


def three_costs(result: Result, say: Language) -> list[Flowable]:
    """Return the section that sets the days studied alone, today and in the plan side by side."""
    totals = result.totals
    against = say(
        "The plan saves {gain} against today, and {saving} against everyone travelling alone. A "
        "unit that already groups its patients can expect the first.",
        gain=result_sentences.gain(result, say),
        saving=say.euros_and_share(totals.saved_cents, totals.saved_share),
    )
    fleet = say("It needs {fleet}.", fleet=result_sentences.fleet(totals.vehicles, say))
    return [
        heading(say("Alone, today and the plan")),
        text(against, after=4),
        table(tables.three_costs(result, say), (1.6, 1, 1, 1), size=9, marked=(1,)),
        note(f"{fleet} {prose(result_sentences.certificate(result), say)}"),
    ]


def days(result: Result, gallery: Gallery, say: Language) -> list[Flowable]:
    if not (chart := board_charts.days(result, say)):
        return []
    drawing = report_charts.columns(chart, pdf.WIDTH, DAYS_HEIGHT, say)
    gaps = say("A gap has no transport, or that of under {count} homes.", count=FEWEST_HOMES)
    picture = Picture(chart.title, drawing, gaps * ((0, 0) in chart.values))
    return [KeepTogether(gallery.show(picture))]


def breakdowns(result: Result, say: Language) -> list[Flowable]:
    """Return the totals by service, facility, concelho and carrier."""
    story: list[Flowable] = []
    found = tables.breakdowns(result, say, FEWEST_HOMES)
    for title in say("By service"), say("By facility"), say("By concelho"), say("By carrier"):
        grid = found[title]
        if len(grid.rows) > 1 and any(row[0] for row in grid.rows):
            story += [heading(title), _totals(result, grid, say)]
    if story:
        rounded = say("Estimates are rounded, so their columns may not add up exactly.")
        story.append(
            note(f"{say.show(tables.HOW_TOTALS_ARE_SPLIT)} {rounded * result.today.estimated}")
        )
    return story


def _totals(result: Result, grid: Grid, say: Language) -> Flowable:
    """Return a breakdown's dearest rows, its other and nameless ones as one, and its total."""

    def cells(name: str, rows: Sequence[tuple[Any, ...]]) -> list[str]:
        count, _, cents, _, today, gain = map(sum, list(zip(*rows, strict=True))[1:7])
        before, gained = (result_sentences.against_today(result, e, say) for e in (today, gain))
        share = say.percent(gain / max(1, today))
        return [name, say.number(count, 0), before, say.euros(cents), gained, share]

    large = sorted((row for row in grid.rows if row[0]), key=lambda row: -row[3])[:MOST_ROWS]
    rest = [row for row in grid.rows if row not in large]
    money = result_sentences.today_title(result, say), say("Shared plan"), say("Gain over today")
    rows = [
        [next(iter(grid.columns)), say("Journeys"), *money, "%"],
        *(cells(row[0], [row]) for row in large),
        *([cells(say("Others"), rest)] if rest else []),
        cells(say("Total"), grid.rows),
    ]
    return table(rows, (165, 58, 78, 74, 80, 38), size=8.5, marked=[len(rows) - 1])


def patients(result: Result, say: Language) -> list[Flowable]:
    """Return the section on what sharing costs patients in waits and detours."""
    totals, rides = result.totals, [ride for trip in result.plan.trips for ride in trip.rides]
    waits = [(ride.times, ride.times.waits(result.problem.request[ride.request])) for ride in rides]
    before = [minutes for times, (minutes, _) in waits if times.arrival is not None]
    after = [minutes for times, (_, minutes) in waits if times.departure is not None]
    shared = plural(
        "One journey of {all:0} is shared.",
        "{count:0} of {all:0} journeys are shared.",
        count=totals.sharing_patients,
        all=totals.patients,
    )
    summary = say(
        "{shared} Extra time is waiting for each other at the facility, on average {before:0} min "
        "before care and {after:0} min after it, and detours, of at most {minutes:0} min and "
        "{km:1} km each way.",
        shared=shared,
        before=sum(before) / max(1, len(before)),
        after=sum(after) / max(1, len(after)),
        minutes=totals.worst_detour_min,
        km=totals.worst_detour_km,
    )

    def counted(label: str, counts: Sequence[float]) -> list[str]:
        return [label, *(say.number(each, 0) for each in counts)]

    rows = [
        [say("Journeys by their extra time"), *board_charts.extra_time_bands()],
        counted(result_sentences.today_title(result, say), result.today.by_extra_time),
        counted(say("Shared plan"), as_planned(result.plan).by_extra_time),
    ]
    return [
        heading(say("Effect on patients and crews")),
        text(summary, after=5),
        table(rows, (2.3, *[1] * (len(EXTRA_MINUTES) + 1)), size=8.5),
        text(prose(board_caveats.on_running(result), say)),
    ]


def comparison(results: Sequence[tuple[str, Result]], say: Language) -> list[Flowable]:
    """Return the section that sets scenarios side by side, or nothing if there is only one."""
    if len(results) < 2:
        return []
    figures, differing = tables.comparison([result for _, result in results], say)
    shown = list(differing.items())[:MOST_SETTINGS]
    rows = [
        ["", *(name for name, _ in results)],
        *([label, *values] for label, values in [*figures.items(), *shown]),
    ]
    shaded = say("Shaded rows are settings that differ.")
    if len(shown) < len(differing):
        shaded = say(
            "Shaded rows are {shown} of the {count:0} settings that differ.",
            shown=len(shown),
            count=len(differing),
        )
    marked = range(len(figures) + 1, len(rows))
    grid = table(rows, (1.7, *[1] * len(results)), size=8.5, marked=marked)
    return [*opening(say("Scenarios compared")), grid, *[note(shaded)] * bool(shown)]


def ledger(result: Result, gallery: Gallery, say: Language) -> list[Flowable]:
    """Return the section on the ledger, which names no patient and no single bill."""
    if not ((found := result.reconciliation) and found.per):
        return []
    words = [*ledger_sentences.closeness(result), ledger_sentences.NOT_A_SAVING]
    words += ledger_sentences.how_it_was_read(result, found)
    story = [heading(say("Checked against the ledger")), text(prose(words, say))]
    if not found.bills:
        return story
    queries = [ledger_sentences.on_the_queries(found)]
    queries += [ledger_sentences.NOT_AN_ACCUSATION] * bool(found.queries)
    dots = charts.draw(paid_and_billed(found, say), pdf.WIDTH, say)
    picture = Picture(say("What was paid for each trip"), dots)
    prices = ledger_tables.prices(result, found, say)
    totals = [
        table([list(grid.columns), *grid.as_text(say)], (2.7, 0.9, 1, 1, 1), size=8)
        for grid in ledger_tables.breakdowns(result, found, say, FEWEST_HOMES).values()
        if len(grid.rows) > 1
    ]
    return [
        *story,
        KeepTogether(gallery.show(picture)),
        Spacer(0, 6),
        text(prose(queries, say)),
        *opening(say("The unit's own prices")),
        *(text(say.show(each), after=4) for each in board_caveats.on_fitted_prices(result, found)),
        table(prices, (1.5, *[1] * (len(prices[0]) - 1)), size=8),
        note(say.show(ledger_sentences.HOW_PRICES_ARE_FOUND)),
        *[heading(say("Paid, beside Boleia's bill"))] * bool(totals),
        *totals,
    ]
