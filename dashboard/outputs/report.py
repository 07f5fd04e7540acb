"""The report for a board. It holds no name, id, address or home."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date

from reportlab.platypus import Flowable, KeepInFrame, KeepTogether, Spacer, Table

from dashboard.maps import palette
from dashboard.outputs import pdf
from dashboard.outputs.charts import draw
from dashboard.outputs.flows import FEWEST_HOMES, flow_maps
from dashboard.outputs.guide import guide_tables
from dashboard.outputs.ledger import ledger_section
from dashboard.outputs.pdf import heading, table, text
from dashboard.outputs.report_annex import annex
from dashboard.outputs.report_case import action_table, case
from dashboard.study.answers import Answer
from dashboard.study.result import Result
from dashboard.text import (
    action_sentences,
    cautions,
    charts,
    decision_tables,
    result_sentences,
    tables,
    what_if_sentences,
)
from dashboard.text.decision_sentences import HOW_TO_USE_THE_GUIDE
from dashboard.text.language import Language
from dashboard.text.tables import Grid
from solver.rules.law import name_key
from solver.what_if.guide import Line
from solver.what_if.today import EXTRA_MINUTES, as_planned

MOST_ROWS = 8
LOWEST_MAPS, HIGHEST_MAPS, AROUND_MAPS = 130, 250, 52
_FLUSH = [(side, (0, 0), (-1, -1), 0) for side in ("LEFTPADDING", "RIGHTPADDING")]


def report(result: Result, name: str, others: Sequence[tuple[str, Result]], say: Language) -> bytes:
    """Return the board's report as a PDF: the first page, the ticked answers and the details.

    `name` is the scenario's, and `others` are the named scenarios to compare.
    """
    title = say("Sharing non-urgent patient transport")
    first = [text(title, 15, bold=True), *case(result, name, say)]
    room = pdf.HEIGHT - pdf.height_of(first) - AROUND_MAPS
    ticked = [each for each in answers_of(result, others) if each[2].ticked]
    sections = [
        _maps(result, min(HIGHEST_MAPS, room) if room >= LOWEST_MAPS else HIGHEST_MAPS, say),
        *(_answer(*each, say) for each in ticked),
        _comparison(others, say),
        _three_costs(result, say),
        _patients(result, say),
    ]
    story: list[Flowable] = [
        KeepInFrame(pdf.WIDTH, pdf.HEIGHT, first, mode="shrink"),
        *(KeepTogether(each) for each in sections if each),
        *ledger_section(result, say),
        *_breakdowns(result, say),
        *annex(result, say),
    ]
    footer = (
        say.show(cautions.SCHEMATIC) if result.schematic else f"Boleia · {say.date(date.today())}"
    )
    return pdf.document(story, title, footer)


def answers_of(
    result: Result, others: Sequence[tuple[str, Result]]
) -> list[tuple[str, Result, Answer]]:
    """Return the answers that a report can hold, each after its scenario's name and result.

    The result's own come first, with no name, then the other scenarios'. One that they share comes
    once.
    """
    found: list[tuple[str, Result, Answer]] = []
    for name, each in [("", result), *others]:
        known = [answer.options for _, _, answer in found]
        found += [(name, each, e) for e in each.answers.values() if e.options not in known]
    return found


def _answer(name: str, result: Result, answer: Answer, say: Language) -> list[Flowable]:
    """Return the section for one answer: its question, its sentences, charts and tables."""
    question = say.show(what_if_sentences.QUESTIONS[answer.question].text)
    found = charts.of_answer(result, answer, say)
    width = pdf.WIDTH / max(1, len(found))
    drawn = [draw(each, width - 12 * (len(found) > 1), say) for each in found]
    return [
        heading(f"{question} ({name})" if name else question),
        text(" ".join(what_if_sentences.in_words(result, answer, say)), after=4),
        *([Table([drawn], [width] * len(drawn), style=_FLUSH)] if drawn else []),
        *_tables_of(result, answer, say),
    ]


def _tables_of(result: Result, answer: Answer, say: Language) -> list[Flowable]:
    """Return an answer's tables: the actions, the booking guide, or the clinics and sites."""
    if answer.question == "advice":
        return [action_table(action_sentences.advice_rows(result, answer, say), has_total=True)]
    if not answer.option.moves:
        return []
    if answer.question == "guide":
        lines = _of_several(result, answer.guide)
        return [text(say.show(HOW_TO_USE_THE_GUIDE)), *guide_tables(result, lines, say)]
    if answer.question == "relocation":
        rows = decision_tables.where_rows(result, answer, say)
        if answer.sites:
            return [table(rows, (2, 1, 1, 1), marked=(1,))]
        return [table(rows, (3, 3, 1), left=(0, 1))]
    return []


def _of_several(result: Result, guide: Sequence[Line]) -> list[Line]:
    """Return the guide without the lines that could point to one or two patients' care."""
    people = defaultdict(set)
    for each in result.as_booked.requests:
        people[each.facility, name_key(each.service), name_key(each.municipality)].add(each.body)
    return [
        each
        for each in guide
        if len(people[each.facility, name_key(each.service), name_key(each.concelho)])
        >= FEWEST_HOMES
    ]


def _maps(result: Result, height: float, say: Language) -> list[Flowable]:
    maps = flow_maps(result, pdf.WIDTH / 2 - 6, height)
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
    note = say(
        "The thicker the line, the more vehicles pass. To protect patients, only main roads that "
        "at least {count} homes use are drawn.",
        count=FEWEST_HOMES,
    )
    return [
        Spacer(0, 10),
        Table(
            [[text(each, bold=True) for each in titles], maps], [pdf.WIDTH / 2] * 2, style=_FLUSH
        ),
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
    """Return the section that sets scenarios side by side, or nothing if there is only one."""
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
    return [
        heading(say("Scenarios compared")),
        grid,
        *[text(note, 8, colour=palette.ALONE)] * bool(shown),
    ]


def _patients(result: Result, say: Language) -> list[Flowable]:
    """Return the section on what sharing costs patients in waits and detours."""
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
    """Return a table for each breakdown of the totals, with its small rows added up as one."""
    story: list[Flowable] = []
    # A concelho with one or two patients could point to them.
    for title, breakdown in tables.breakdowns(result, say, FEWEST_HOMES).items():
        grid = tables.in_reading_order(breakdown)
        named = (row for row in grid.rows if row[0] != "")
        large = sorted(named, key=lambda row: -row[2])[:MOST_ROWS]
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
