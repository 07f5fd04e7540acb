"""The report for a board: a decision, a page for each action, and the details.

It holds no name, id, address or home, no trip's number, and nothing to do in the app.
"""

from collections.abc import Sequence
from datetime import date

from reportlab.platypus import Flowable, KeepTogether, PageBreak

from dashboard.maps import palette
from dashboard.outputs import pdf, report_actions, report_details
from dashboard.outputs.pictures import Gallery
from dashboard.outputs.report_annex import annex
from dashboard.outputs.report_answers import answer_section, answers_of
from dashboard.outputs.report_decision import decision_page, short
from dashboard.outputs.report_layout import labelled
from dashboard.study.proposal import Proposal
from dashboard.study.result import Result
from dashboard.text import board_sentences, result_sentences
from dashboard.text.language import Language

Compared = Sequence[tuple[str, Result]]


def report(result: Result, name: str, others: Compared, say: Language, unit: str = "") -> bytes:
    """Return the board's report as a PDF.

    `name` is the scenario's, `others` are the named scenarios to compare, and `unit` is the health
    unit's name.
    """
    pages = story(Proposal.of(result), name, others, unit, Gallery(), say)
    footer = _source(result, "", say.date(date.today()), say)
    return pdf.document(pages, say("Sharing non-urgent patient transport"), footer)


def pictures(result: Result, others: Compared, say: Language, unit: str = "") -> bytes:
    """Return every chart and map of the board's report, as a zip of PNGs for slides."""
    gallery = Gallery()
    story(Proposal.of(result), "", others, unit, gallery, say)
    return gallery.as_zip(_source(result, unit, result_sentences.period(result, say), say))


def _source(result: Result, unit: str, when: str, say: Language) -> str:
    example = say("Fictional patients on schematic roads") * result.schematic
    return " · ".join(filter(None, ("Boleia", short(unit), when, example)))


def story(
    proposal: Proposal, name: str, others: Compared, unit: str, gallery: Gallery, say: Language
) -> list[Flowable]:
    """Return all that the report shows, and keep its pictures in the gallery."""
    result = proposal.result
    first, caveats = decision_page(proposal, unit, name, gallery, say)
    found = [*first, PageBreak()]
    if has_actions := board_sentences.has_action_pages(proposal):
        found += report_actions.action_pages(proposal, gallery, say)
    found += [
        pdf.text(say("Details"), 20, bold=True, colour=palette.ACCENT, after=2),
        pdf.text(board_sentences.what_the_details_are(proposal, say), 11),
    ]
    if caveats:
        found += [pdf.heading(say("Further caveats")), labelled(caveats, 8.5, 72)]
    found += report_details.three_costs(result, say)
    for picture in () if has_actions else report_actions.maps(proposal.steps[0], 250, say):
        found.append(KeepTogether(gallery.show(picture)))
    found += [
        *report_details.days(result, gallery, say),
        *report_details.breakdowns(result, say),
        KeepTogether(report_details.patients(result, say)),
        *report_details.comparison(others, say),
        *report_details.ledger(result, gallery, say),
    ]
    for scenario, own, answer in answers_of(result, others):
        if answer.ticked and answer is not proposal.advice:
            found += answer_section(scenario, own, answer, gallery, say)
    return found + annex(result, say)
