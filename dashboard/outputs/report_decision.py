"""Page one of the board's report: the decision, its worth, its price and its doubts."""

from collections.abc import Sequence

from reportlab.graphics.shapes import Drawing
from reportlab.platypus import Flowable, HRFlowable

from dashboard.maps import palette
from dashboard.outputs import pdf, report_charts
from dashboard.outputs.pdf import heading, table, text
from dashboard.outputs.pictures import Gallery, Picture, on_page
from dashboard.outputs.report_layout import labelled, note, prose, room_after, tiles
from dashboard.study.proposal import Proposal, Step
from dashboard.text import action_sentences, board_caveats, board_charts, board_sentences
from dashboard.text.language import Language
from dashboard.text.result_sentences import period, yearly_euros
from dashboard.text.scenario_summary import preset_name

LOWEST_CHART, HIGHEST_CHART, SLIDE_CHART, LONGEST_NAME = 70, 280, 220, 120


def decision_page(
    proposal: Proposal, unit: str, name: str, gallery: Gallery, say: Language
) -> tuple[list[Flowable], dict[str, str]]:
    """Return the first page, and any caveats that it has no room for, by their topic.

    The waterfall takes the height that the rest leaves, so the page is full and is never two. Where
    that is too little, the caveats are set smaller, and then the last are left for the details.
    """
    chart = board_charts.waterfall(proposal, say)
    top = [*_masthead(proposal, unit, name, say), *_headline(proposal, say)]
    middle = [*_actions(proposal, say), *_patients(proposal, say)]
    fixed = [*top, *on_page(Picture(chart.title, Drawing(1, 0))), *middle]
    topics = [(key, prose(e, say)) for key, e in board_caveats.by_topic(proposal, say).items()]
    whole = len(topics)
    tries = [(whole, 9.5, 180), (whole, 8.5, 125), *((e, 8, 100) for e in range(whole, 0, -1))]
    for count, size, lowest_chart in tries:
        trust = _trust(dict(topics[:count]), size, say, has_more=count < whole)
        if (room := room_after([*fixed, *trust])) >= lowest_chart:
            break
    drawing = report_charts.waterfall(chart, pdf.WIDTH, min(HIGHEST_CHART, max(room, LOWEST_CHART)))
    # A slide has its own shape, whatever room the page had.
    gallery.pictures.append(
        Picture(chart.title, report_charts.waterfall(chart, pdf.WIDTH, SLIDE_CHART))
    )
    return [*top, *on_page(Picture(chart.title, drawing)), *middle, *trust], dict(topics[count:])


def short(name: str) -> str:
    """Return a name on one line, cut to `LONGEST_NAME` letters."""
    line = " ".join(name.split())
    return line if len(line) <= LONGEST_NAME else f"{line[: LONGEST_NAME - 1]}…"


def _masthead(proposal: Proposal, unit: str, name: str, say: Language) -> list[Flowable]:
    result, subject = proposal.result, say("Sharing non-urgent patient transport")
    title = short(unit) or subject
    about = subject, short(name), period(result, say), preset_name(result.scenario, say)
    return [
        text(title, 13, bold=True, after=1),
        note(" · ".join(each for each in dict.fromkeys(about) if each not in ("", title))),
        HRFlowable("100%", 1.2, color=palette.ACCENT, spaceBefore=2, spaceAfter=8),
    ]


def _headline(proposal: Proposal, say: Language) -> list[Flowable]:
    title, asked = board_sentences.decision(proposal, say)
    colour = palette.ACCENT if board_sentences.is_worth_approving(proposal) else palette.WARNING
    grave = prose(board_caveats.grave(proposal.result), say)
    return [
        text(title, 26, bold=True, colour=colour, after=2),
        text(asked, 11, after=2),
        *[text(grave, 9, bold=True, colour=palette.WARNING)] * bool(grave),
    ]


def _actions(proposal: Proposal, say: Language) -> list[Flowable]:
    """Return the table of the actions that add up and their total, and then of any others."""
    steps, sums = proposal.steps, board_sentences.Sums.of(proposal)
    has_pages = board_sentences.has_action_pages(proposal)
    rows = [
        [
            *(say("What to do"), say("Who acts"), say("People asked")),
            *(say("Extra time"), say("A year"), say("Page") * has_pages),
        ]
    ]

    def add(number: int, step: Step, euros: str) -> None:
        title = say.show(board_sentences.brief(proposal.result, step).title)
        who = action_sentences.who_leads(proposal.result, step.action, say)
        page = str(number + 1) * has_pages
        rows.append([f"{number}. {title}", who, *_on_patients([step], say), euros, page])

    for number, (step, cents) in enumerate(zip(steps, sums.parts, strict=True), start=1):
        add(number, step, say.whole_euros(cents))
    total = len(rows) if len(steps) > 1 or proposal.others else None
    if total:
        label = say("All together") if proposal.advice else say("Total of this plan")
        rows.append([label, "", *_on_patients(steps, say), say.whole_euros(sums.gain), ""])
    for number, step in enumerate(proposal.others, start=len(steps) + 1):
        add(number, step, yearly_euros(step.action.yearly_cents, say))
    widths = 136, 119, 88, 67, 56, 27
    grid = table(rows, widths, size=8.5, left=(0, 1), marked=[total or -1], strong=(4,))
    grid.spaceBefore, grid.spaceAfter = 8, 3
    return [grid, note(prose(board_sentences.how_they_add_up(proposal), say))]


def _on_patients(steps: Sequence[Step], say: Language) -> tuple[str, str]:
    """Return how many people some successive steps ask, and their change in mean extra time."""
    asked = {body for each in steps for body in each.people_asked}
    minutes = board_sentences.minutes_added(steps)
    people = board_sentences.people(len(asked), say) if asked else "—"
    return people, action_sentences.signed_minutes(minutes, say)


def _patients(proposal: Proposal, say: Language) -> list[Flowable]:
    before, after = proposal.steps[0].before, proposal.steps[-1].after

    def minutes(today: float, then: float) -> str:
        return say("{before:0} → {after:0} min", before=today, after=then)

    shares = (say.percent(board_sentences.long_share(each), 0) for each in (before, after))
    worst = before.figures.worst_extra_min, after.figures.worst_extra_min
    hours = board_sentences.LONG_EXTRA_MIN // 60
    figures = [
        (minutes(before.mean_extra_min, after.mean_extra_min), say("mean extra time")),
        (minutes(*worst), say("longest extra time")),
        (" → ".join(shares), say("journeys over {hours} hours longer", hours=hours)),
    ]
    sentences = (
        say.show(board_sentences.time_verdict(proposal.steps)),
        prose(board_sentences.dearest_in_time(proposal, say), say),
        say(
            "Extra time is how much longer a patient is away from home than if they travelled "
            "alone: today, and then as proposed."
        ),
        prose(board_caveats.on_long_waits(proposal.final), say),
    )
    return [
        heading(say("What patients gain or give up")),
        tiles(figures, 13),
        text(" ".join(filter(None, sentences)), 8.5),
    ]


def _trust(topics: dict[str, str], size: float, say: Language, *, has_more: bool) -> list[Flowable]:
    more = text(say("There are further caveats at the start of the details."), size, bold=True)
    return [
        heading(say("How far the figures can be trusted")),
        labelled(topics, size, 8.5 * size),
        *[more] * has_more,
    ]
