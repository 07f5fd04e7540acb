"""The report's page for each action: its worth, its picture, who does what, and the patients."""

from collections.abc import Iterator
from dataclasses import replace

from reportlab.platypus import Flowable, PageBreak, Spacer

from dashboard.maps import palette
from dashboard.outputs import charts, pdf, report_charts
from dashboard.outputs.lettering import LINE, label
from dashboard.outputs.pdf import heading, table, text
from dashboard.outputs.pictures import GAP, Gallery, Picture, on_page, side_by_side
from dashboard.outputs.report_layout import labelled, prose, room_after, tiles
from dashboard.outputs.report_maps import flow_maps
from dashboard.study.proposal import FEWEST_HOMES, Proposal, Step
from dashboard.text import action_sentences, board_charts, board_sentences
from dashboard.text.charts import Bars
from dashboard.text.language import Language
from dashboard.text.result_sentences import yearly_euros
from solver.model.messages import msg

TITLE, AROUND_A_PICTURE = 30, 55  # the height of a picture's title, and with a note of two lines
LOWEST, HIGHEST = 90, 260
ROW, TALLEST_ROW, FEWEST_BARS = 12.5, 24, 4


def action_pages(proposal: Proposal, gallery: Gallery, say: Language) -> list[Flowable]:
    """Return a page for each action, those that add up first."""
    worth = [*board_sentences.Sums.of(proposal).parts, *[None] * len(proposal.others)]
    story: list[Flowable] = []
    for at, step in enumerate([*proposal.steps, *proposal.others]):
        title = say.show(board_sentences.brief(proposal.result, step).title)
        top = _top(proposal, step, f"{at + 1}. {title}", worth[at], say)
        foot = _foot(proposal, step, say)
        story += top
        for picture in _filling(proposal, step, room_after([*top, *foot]), say):
            story += gallery.show(replace(picture, topic=title))
        story += [*foot, PageBreak()]
    return story


def _top(
    proposal: Proposal, step: Step, title: str, cents: float | None, say: Language
) -> list[Flowable]:
    """Return an action's title, sentence and figures. `cents` is its part of the total, if any."""
    yearly, asked = step.action.yearly_cents, len(step.people_asked)
    minutes = board_sentences.minutes_added([step])
    share = board_sentences.share_of_today(proposal, yearly, say)
    figures = [
        (
            yearly_euros(yearly, say) if cents is None else say.whole_euros(cents),
            say("a year, or {share} of today's cost", share=share),
        ),
        (board_sentences.people(asked, say), say("patients asked to change")),
        (action_sentences.signed_minutes(minutes, say), say("change in mean extra time")),
    ]
    return [
        text(title, 20, bold=True, colour=palette.ACCENT, after=2),
        text(board_sentences.about(proposal, step, say), 11, after=8),
        tiles(figures),
    ]


def _foot(proposal: Proposal, step: Step, say: Language) -> list[Flowable]:
    tasks = board_sentences.brief(proposal.result, step).tasks
    return [
        heading(say("Who must do what")),
        labelled({say.show(who): say.show(what) for who, what in tasks}, 9.5, 125),
        heading(say("What it asks of patients")),
        text(prose(board_sentences.asked_of_patients(proposal.result, step), say), after=2),
        Spacer(0, 4),
        table(board_sentences.before_and_after(step, say), (2, 1.4, 1, 1.3, 1.7, 1.8), size=8.5),
    ]


def _filling(proposal: Proposal, step: Step, room: float, say: Language) -> Iterator[Picture]:
    """Yield an action's own pictures and then, while there is room, where it gains and waits."""
    for picture in list(_own_pictures(proposal, step, room - AROUND_A_PICTURE, say)):
        if (height := pdf.height_of(on_page(picture))) <= room:
            room -= height
            yield picture
    if gains := _gains(board_charts.gain_by_concelho(proposal, step, say), room - TITLE, say):
        room -= pdf.height_of(on_page(gains))
        yield gains
    if (height := min(HIGHEST, room - TITLE)) >= LOWEST:
        times = board_charts.extra_time(step, say)
        yield Picture(times.title, report_charts.columns(times, pdf.WIDTH, height, say))


def _gains(chart: Bars, room: float, say: Language) -> Picture | None:
    """Draw as many of the largest gains as fit: close together if another chart fits too."""
    every = len(chart.bars)
    count = min(every, board_charts.MOST_CONCELHOS, int(room / ROW))
    if count < min(FEWEST_BARS, max(2, every)):
        return None
    some = say("The {count} concelhos where it gains most in a year", count=count)
    pitch = ROW if room - count * ROW > LOWEST + 2 * TITLE else min(TALLEST_ROW, room / count)
    drawing = charts.bars(replace(chart, bars=chart.bars[:count]), pdf.WIDTH, pitch)
    return Picture(some if count < every else chart.title, drawing)


def _own_pictures(proposal: Proposal, step: Step, room: float, say: Language) -> Iterator[Picture]:
    """Yield the pictures that only this kind of action has. The first fits the `room`."""
    kind, result = step.action.kind, proposal.result
    answer = proposal.advice or next((e for key, e in result.answers.items() if key == kind), None)
    if kind == "grouping":
        yield from maps(step, min(room, HIGHEST), say)
    elif kind == "rota":
        yield from _shifts(step, room, say)
    elif kind == "guide" and answer:
        how = say("Each cell has the time to aim for. Other concelhos take the slots left over.")
        for board in board_charts.half_days(step.before.problem, answer.guide, say)[:1]:
            grid = report_charts.shaded(
                board, pdf.WIDTH - report_charts.names_width(board), _pitch(board, room - 25)
            )
            yield Picture(say("When to book: {service}", service=board.title), grid, how)
    elif kind == "relocation":
        ways = board_charts.changes_of_clinic(step.result.as_booked, step.result.moves, say)
        sites = [board_charts.sites(result, answer, say)] if answer else []
        yield from (Picture(e.title, charts.bars(e, pdf.WIDTH)) for e in (ways, *sites) if e.bars)


def _pitch(board: board_charts.Board, room: float) -> float:
    return max(LINE, min(19, room / len(board.rows)))


def maps(step: Step, height: float, say: Language) -> Iterator[Picture]:
    """Yield the maps of the roads before and after grouping, unless they would point to homes."""
    today = step.before.plan
    titles = say("Today") if today else say("Everyone alone"), say("Shared plan")
    notes = [
        msg(
            "The thicker the line, the more vehicles pass. H marks facilities. To protect "
            "patients, only ways that at least {count} homes use are drawn.",
            count=FEWEST_HOMES,
        ),
        *[msg("Today's routes are not known, so neither map is of today.")] * (not today),
    ]
    if drawing := flow_maps(step.result, today, titles, pdf.WIDTH, height):
        region = None if step.result.schematic else step.result.case.region
        note = " ".join((prose(notes, say), *(region.about.credits[:1] if region else ())))
        yield Picture(say("Where the vehicles drive"), drawing, note)


def _shifts(step: Step, room: float, say: Language) -> Iterator[Picture]:
    if not (found := board_charts.shifts(step, say)):
        return
    name, boards = found
    width = (pdf.WIDTH - GAP - (left := report_charts.names_width(boards[0]))) / 2
    sides = []
    for at, board in enumerate(boards):
        grid = report_charts.shaded(board, width, _pitch(board, room - 70), named=not at)
        grid.add(
            label(left * (not at) + width / 2, grid.height + 3, board.title, "middle", bold=True)
        )
        grid.height += 13
        sides.append(grid)
    yield Picture(
        say("Patients in each shift: {service}", service=name),
        side_by_side(sides),
        say(
            "The fewer shifts a concelho is spread over, the more its patients can share. To "
            "protect them, a cell with under {count} homes is left empty.",
            count=FEWEST_HOMES,
        ),
    )
