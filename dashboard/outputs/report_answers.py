"""The answers to what-if questions that were ticked for the board's report."""

from collections.abc import Iterator, Sequence

from reportlab.platypus import Flowable, KeepTogether

from dashboard.outputs import charts, pdf
from dashboard.outputs.guide import guide_tables
from dashboard.outputs.pdf import heading, table, text
from dashboard.outputs.pictures import GAP, Gallery, Picture, side_by_side
from dashboard.outputs.report_layout import prose
from dashboard.study.answers import ON_BOOKINGS, Answer
from dashboard.study.result import Result
from dashboard.text import action_sentences, board_charts, board_sentences, what_if_sentences
from dashboard.text.charts import of_answer
from dashboard.text.decision_sentences import HOW_TO_USE_THE_GUIDE
from dashboard.text.language import Language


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


def answer_section(
    name: str, result: Result, answer: Answer, gallery: Gallery, say: Language
) -> list[Flowable]:
    """Return the section for one answer: its question, its sentences, charts and tables."""
    question = say.show(what_if_sentences.QUESTIONS[answer.question].text)
    title = f"{question} ({name})" if name else question
    if answer.question in (*ON_BOOKINGS, "advice"):
        words = prose(board_sentences.on_bookings(result, answer, say), say)
    else:
        words = " ".join(what_if_sentences.in_words(result, answer, say))
    story = [heading(title), text(words, after=4)]
    if found := of_answer(result, answer, say):
        width = (pdf.WIDTH + GAP) / len(found) - GAP
        story.append(side_by_side([charts.draw(each, width, say) for each in found]))
        gallery.pictures.append(Picture(title, story[-1]))
    return [KeepTogether(story), *_more_of(result, answer, gallery, say)]


def _more_of(result: Result, answer: Answer, gallery: Gallery, say: Language) -> Iterator[Flowable]:
    """Yield what only some answers have: the actions, the booking guide, or the clinics."""
    if answer.question == "advice":
        rows = [row[:4] for row in action_sentences.advice_rows(result, answer, say)]
        yield table(rows, (4.1, 1.1, 1.2, 2), size=8.5, left=(0, 3), marked=[len(rows) - 1])
    elif answer.question == "guide" and answer.option.moves:
        yield text(say.show(HOW_TO_USE_THE_GUIDE))
        lines = board_charts.lines_of_several(result.as_booked, answer.guide)
        yield from guide_tables(result, lines, say)
    elif answer.question == "relocation" and answer.option.moves:
        chart = (
            board_charts.sites(result, answer, say)
            if answer.sites
            else board_charts.changes_of_clinic(result.as_booked, answer.option.moves, say)
        )
        if chart.bars:
            yield KeepTogether(gallery.show(Picture(chart.title, charts.bars(chart, pdf.WIDTH))))
