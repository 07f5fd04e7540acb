"""The report for a board. It holds no name, id, address or home."""

from collections.abc import Sequence
from datetime import date

from reportlab.platypus import Flowable, KeepInFrame, PageBreak, Spacer, Table

from dashboard import palette, sentences, settings, tables
from dashboard.language import Language
from dashboard.outputs import pdf
from dashboard.outputs.flows import FEWEST_HOMES, flow_maps
from dashboard.outputs.pdf import heading, table, text
from dashboard.result import Result
from dashboard.statement import preset_name
from dashboard.tables import Grid
from solver.scenario import VehicleType

PAGE_HEIGHT = 735
MOST_ROWS = 8
EXTRA_MINUTES = (5, 10, 20, 30)


def report(result: Result, name: str, others: Sequence[tuple[str, Result]], say: Language) -> bytes:
    """Three pages. `others` are the named scenarios to compare, this one among them."""
    title = say("Sharing non-urgent patient transport")
    pages = (
        [
            text(title, 20, bold=True),
            *_headline(result, name, say),
            *_maps(result, say),
            *_before_and_after(result, say),
        ],
        [*_comparison(others, say), *_patients(result, say), *_breakdowns(result, say)],
        _assumptions(result, say),
    )
    story: list[Flowable] = []
    for page in pages:
        story += [KeepInFrame(pdf.WIDTH, PAGE_HEIGHT, page, mode="shrink"), PageBreak()]
    footer = (
        say.show(sentences.SCHEMATIC) if result.schematic else f"Boleia · {say.date(date.today())}"
    )
    return pdf.document(story[:-1], title, footer)


def _headline(result: Result, name: str, say: Language) -> list[Flowable]:
    totals, plan = result.totals, result.plan
    days = sorted({trip.day for trip in plan.trips if trip.day})
    period = " – ".join(map(say.date, dict.fromkeys(days[:1] + days[-1:]))) or say("One day")
    about = (
        name,
        period,
        say("{count} patient journeys", count=totals.patients),
        preset_name(result.scenario, say),
    )
    saving = say(
        "Sharing saves {saving:euro} ({share})",
        saving=totals.saved_cents / 100,
        share=say.percent(totals.saved_share),
    )
    lines = [
        sentences.against_practice(result),
        sentences.certificate(plan),
        *plan.certificate.notes,
    ]
    return [
        text(" · ".join(filter(None, about)), 10, colour=palette.ALONE, after=12),
        text(saving, 25, bold=True, colour=palette.ACCENT, after=4),
        text(sentences.yearly(result, say), 11, after=3),
        *(text(say.show(line), 11, after=3) for line in lines if line),
        *(
            text(say.show(line), 10, bold=True, colour=palette.WARNING, after=2)
            for line in sentences.warnings(result)
        ),
    ]


def _maps(result: Result, say: Language) -> list[Flowable]:
    maps = flow_maps(result, pdf.WIDTH / 2 - 6, 270)
    if not maps:
        return [
            Spacer(0, 8),
            text(
                say(
                    "There is no map: too few homes have known places to draw one without "
                    "pointing to them."
                ),
                8,
            ),
        ]
    titles = say("Before: everyone alone"), say("After: shared trips")
    style = [("LEFTPADDING", (0, 0), (-1, -1), 0), ("RIGHTPADDING", (0, 0), (-1, -1), 0)]
    note = say(
        "The thicker the line, the more vehicles pass. To protect patients, only main roads that "
        "at least {count} homes use are drawn.",
        count=FEWEST_HOMES,
    )
    return [
        Spacer(0, 10),
        Table([[text(each, bold=True) for each in titles], maps], [pdf.WIDTH / 2] * 2, style=style),
        text(note, 8, colour=palette.ALONE),
    ]


def _before_and_after(result: Result, say: Language) -> list[Flowable]:
    each = result.totals

    def row(label: str, before: float, after: float) -> list[str]:
        return [
            label,
            *(say.number(value, 0) for value in (before, after, round(before) - round(after))),
        ]

    rows = [
        ["", say("Everyone alone"), say("Shared plan"), say("Saved")],
        [say("Cost"), *map(say.euros, (each.alone_cents, each.cents, each.saved_cents))],
        row(say("Trips"), each.patients, each.trips),
        row(say("Km driven"), each.alone_km, each.km),
        row(say("CO₂ (kg, estimated)"), each.alone_co2_kg, each.co2_kg),
    ]
    fleet = say(
        "Vehicles needed to run the plan: {fleet}.", fleet=sentences.fleet(each.vehicles, say)
    )
    return [
        heading(say("Before and after")),
        table(rows, (2, 1, 1, 1), size=10.5, marked=(1,)),
        text(fleet),
    ]


def _comparison(results: Sequence[tuple[str, Result]], say: Language) -> list[Flowable]:
    if len(results) < 2:
        return []
    figures, differing = tables.comparison([result for _, result in results], say)
    shown = list(differing.items())[:MOST_ROWS]
    rows = [
        ["", *(name for name, _ in results)],
        *([label, *values] for label, values in [*figures.items(), *shown]),
    ]
    note = say(
        "Shaded rows are settings that differ ({shown} of {count} shown).",
        shown=len(shown),
        count=len(differing),
    )
    grid = table(rows, (1.7, *[1] * len(results)), marked=range(len(figures) + 1, len(rows)))
    return [heading(say("Scenarios compared")), grid, text(note, 8, colour=palette.ALONE)]


def _patients(result: Result, say: Language) -> list[Flowable]:
    totals, rides = result.totals, [ride for trip in result.plan.trips for ride in trip.rides]
    summary = say(
        "{sharing} of {count} patient journeys are shared. A journey takes {mean:1} min longer on "
        "average, each way; the longest detours are {minutes:0} min and {km:1} km.",
        sharing=totals.sharing_patients,
        count=totals.patients,
        mean=totals.mean_extra_min,
        minutes=totals.worst_extra_min,
        km=totals.worst_extra_km,
    )
    waits = [
        result.problem.request[ride.request].time - ride.times.arrival
        for ride in rides
        if ride.times.arrival is not None
    ]
    after = [
        ride.times.departure - result.problem.request[ride.request].ready
        for ride in rides
        if ride.times.departure is not None
    ]
    waiting = say(
        "Patients also wait for each other at the facility: on average {before:0} min before care "
        "and {after:0} min after it. Nobody arrives late.",
        before=sum(waits) / max(1, len(waits)),
        after=sum(after) / max(1, len(after)),
    )
    bands = [sum(ride.detour_min > edge + 1e-6 for edge in EXTRA_MINUTES) for ride in rides]
    titles = [*(say("up to {minutes} min", minutes=edge) for edge in EXTRA_MINUTES), say("more")]
    rows = [
        [say("Extra time on the road"), *titles],
        [say("Patients"), *(str(bands.count(band)) for band in range(len(titles)))],
    ]
    return [
        heading(say("Effect on patients")),
        text(summary, after=3),
        text(waiting, after=5),
        table(rows, (1.8, *[1] * len(titles))),
    ]


def _breakdowns(result: Result, say: Language) -> list[Flowable]:
    story: list[Flowable] = []
    for title, grid in tables.breakdowns(result, say).items():
        # A concelho with one or two patients could point to them.
        large = sorted(
            (row for row in grid.rows if row[1] >= FEWEST_HOMES), key=lambda row: -row[-1]
        )[:MOST_ROWS]
        rest = [row for row in grid.rows if row not in large]
        if len(grid.rows) < 2 or not large:
            continue
        rows = [
            list(grid.columns),
            *Grid(grid.columns, [row for row in grid.rows if row in large]).as_text(say),
        ]
        if rest:
            count, *money = (sum(column) for column in list(zip(*rest, strict=True))[1:])
            rows.append([say("Others"), str(count), *map(say.euros, money)])
        story += [heading(title), table(rows, (2.4, 1, 1, 1, 1))]
    return story


def _assumptions(result: Result, say: Language) -> list[Flowable]:
    scenario = result.scenario

    def value(setting: settings.Setting, vehicle: VehicleType | None = None) -> str:
        return setting.shown(vehicle or scenario, say) + " *" * (
            setting.key(vehicle) in scenario.assumed
        )

    general = [
        [say.show(each.label), value(each)]
        for each in (*settings.MAIN, *settings.RULES, *settings.ASSUMPTIONS)
    ]
    half = (len(general) + 1) // 2
    rules = [
        left + right
        for left, right in zip(general[:half], [*general[half:], ["", ""]], strict=False)
    ]
    prices = [
        [say.show(each.label), *(value(each, vehicle) for vehicle in scenario.vehicles)]
        for each in (*settings.VEHICLE, *settings.TARIFF)
    ]
    source = (
        say("Prices start from: {source}. The tables show the values used.", source=scenario.source)
        if scenario.source
        else ""
    )
    notes = (
        say("* Assumed, not confirmed by a source. Check these against the unit's contracts."),
        source,
        say(
            "Travelling alone is priced in the cheapest vehicle that suits each patient. Travel "
            "times come from road classes and speed limits, without traffic."
        ),
        say(
            "Sharing rules: Portaria 142-B/2012 and Despacho 7702-C/2012, as read in RISTI 13 "
            "(2014), doi:10.4304/risti.13.17-33."
        ),
        sentences.data_credits(result, say),
    )
    return [
        heading(say("Rules and assumptions")),
        table(
            [[say("Setting"), say("Value")] * 2, *rules],
            (2.3, 1.2, 2.3, 1.2),
            size=8,
            left=(0, 1, 2, 3),
        ),
        heading(say("Vehicles and prices")),
        table(
            [["", *(say.vehicle(each.name) for each in scenario.vehicles)], *prices],
            (2, *[1] * len(scenario.vehicles)),
            size=8,
        ),
        *(text(note, 8, after=3) for note in notes if note),
    ]
