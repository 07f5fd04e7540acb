"""The report for a board. It holds no name, id, address or home."""

from collections.abc import Sequence
from datetime import date

from reportlab.platypus import Flowable, KeepInFrame, PageBreak, Spacer, Table

from dashboard.maps import palette
from dashboard.outputs import pdf
from dashboard.outputs.flows import FEWEST_HOMES, flow_maps
from dashboard.outputs.pdf import heading, table, text
from dashboard.study.result import Result
from dashboard.text import cautions, result_sentences, setting_labels, tables
from dashboard.text.language import Language
from dashboard.text.scenario_summary import preset_name
from dashboard.text.tables import Grid
from solver.model.scenario import VehicleType
from solver.what_if.today import EXTRA_MINUTES, as_planned

PAGE_HEIGHT = 735
MOST_ROWS = 8


def report(result: Result, name: str, others: Sequence[tuple[str, Result]], say: Language) -> bytes:
    """Three pages. `others` are the named scenarios to compare, this one among them."""
    title = say("Sharing non-urgent patient transport")
    pages = (
        [
            text(title, 20, bold=True),
            *_headline(result, name, say),
            *_maps(result, say),
            *_three_costs(result, say),
        ],
        [*_comparison(others, say), *_patients(result, say), *_breakdowns(result, say)],
        _assumptions(result, say),
    )
    story: list[Flowable] = []
    for page in pages:
        story += [KeepInFrame(pdf.WIDTH, PAGE_HEIGHT, page, mode="shrink"), PageBreak()]
    footer = (
        say.show(cautions.SCHEMATIC) if result.schematic else f"Boleia · {say.date(date.today())}"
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
    gain = say.euros_and_share(totals.gained_cents, totals.gained_share)
    lines = (
        result_sentences.yearly(result, say),
        say.show(result_sentences.what_today_is(result)),
        say.show(result_sentences.extra_time(result)),
        " ".join(map(say.show, result_sentences.certificate(result))),
    )
    return [
        text(" · ".join(filter(None, about)), 10, colour=palette.ALONE, after=10),
        text(saving, 23, bold=True, colour=palette.ACCENT),
        text(say("against everyone travelling alone"), 10, colour=palette.ALONE, after=4),
        text(f"{result_sentences.gain_title(result, say)}: {gain}", 16, bold=True, after=8),
        *(text(line, 10, after=4) for line in lines),
        *(
            text(say.show(line), 9.5, bold=True, colour=palette.WARNING, after=2)
            for line in cautions.on_the_figures(result)
        ),
    ]


def _maps(result: Result, say: Language) -> list[Flowable]:
    maps = flow_maps(result, pdf.WIDTH / 2 - 6, 235)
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
    titles = say("Everyone alone"), say("Shared plan")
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


def _three_costs(result: Result, say: Language) -> list[Flowable]:
    fleet = result_sentences.fleet(result.totals.vehicles, say)
    return [
        heading(say("Alone, today and the plan")),
        table(tables.three_costs(result, say), (1.6, 1, 1, 1), size=9.5, marked=(1,)),
        text(say("Vehicles needed to run the plan: {fleet}.", fleet=fleet)),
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
    waits = [(ride.times, ride.times.waits(result.problem.request[ride.request])) for ride in rides]
    before = [minutes for times, (minutes, _) in waits if times.arrival is not None]
    after = [minutes for times, (_, minutes) in waits if times.departure is not None]
    summary = say(
        "{sharing} of {count} patient journeys are shared. Extra time is waiting for each other at "
        "the facility, on average {before:0} min before care and {after:0} min after it, and "
        "detours, of at most {minutes:0} min and {km:1} km each way.",
        sharing=totals.sharing_patients,
        count=totals.patients,
        before=sum(before) / max(1, len(before)),
        after=sum(after) / max(1, len(after)),
        minutes=totals.worst_detour_min,
        km=totals.worst_detour_km,
    )
    titles = [*(say("up to {minutes} min", minutes=edge) for edge in EXTRA_MINUTES), say("more")]

    def counted(label: str, counts: Sequence[float]) -> list[str]:
        return [label, *(say.number(each, 0) for each in counts)]

    rows = [
        [say("Patients, by extra time"), *titles],
        counted(result_sentences.today_title(result, say), result.today.by_extra_time),
        counted(say("Shared plan"), as_planned(result.plan).by_extra_time),
    ]
    return [
        heading(say("Effect on patients")),
        text(summary, after=5),
        table(rows, (1.6, *[1] * len(titles)), size=8.5),
        *(
            text(say.show(each), colour=palette.WARNING, after=2)
            for each in cautions.on_the_trips(result)
        ),
    ]


def _breakdowns(result: Result, say: Language) -> list[Flowable]:
    story: list[Flowable] = []
    for title, breakdown in tables.breakdowns(result, say).items():
        grid = tables.in_reading_order(breakdown)
        # A concelho with one or two patients could point to them.
        large = sorted(
            (row for row in grid.rows if row[1] >= FEWEST_HOMES), key=lambda row: -row[2]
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
        story += [heading(title), table(rows, (2.7, 0.7, 1, 1.3, 1, 1, 1.3), size=8)]
    if story:
        story.append(text(say.show(tables.HOW_TOTALS_ARE_SPLIT), 8, colour=palette.ALONE))
    return story


def _assumptions(result: Result, say: Language) -> list[Flowable]:
    scenario = result.scenario

    def value(setting: setting_labels.Setting, vehicle: VehicleType | None = None) -> str:
        return setting.shown(vehicle or scenario, say) + " *" * (
            setting.key(vehicle) in scenario.assumed
        )

    general = [
        [say.show(each.label), value(each)]
        for each in (*setting_labels.MAIN, *setting_labels.RULES, *setting_labels.ASSUMPTIONS)
    ]
    half = (len(general) + 1) // 2
    rules = [
        left + right
        for left, right in zip(general[:half], [*general[half:], ["", ""]], strict=False)
    ]
    prices = [
        [say.show(each.label), *(value(each, vehicle) for vehicle in scenario.vehicles)]
        for each in (*setting_labels.VEHICLE, *setting_labels.TARIFF)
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
            "times come from road classes, speed limits and surfaces, plus the traffic margin."
        ),
        say(
            "Places in this plan that are still unconfirmed: {count}.",
            count=result.unconfirmed_places,
        ),
        say(
            "Sharing rules: Portaria 142-B/2012 and Despacho 7702-C/2012, as read in RISTI 13 "
            "(2014), doi:10.4304/risti.13.17-33. By default they are stricter than the law, which "
            "limits the detour for each pick-up and lets a trip serve several facilities."
        ),
        result_sentences.data_credits(result, say),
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
