"""The booking guide, as a page for the desk. It names nobody."""

from collections.abc import Sequence
from datetime import date

from reportlab.platypus import Flowable

from dashboard.maps import palette
from dashboard.outputs import pdf
from dashboard.study.result import Result
from dashboard.text import result_sentences
from dashboard.text.decision_sentences import HOW_TO_USE_THE_GUIDE
from dashboard.text.decision_tables import guide_rows
from dashboard.text.language import Language
from solver.what_if.guide import Line

SIZES = 10, 9, 8.5, 8, 7.5, 7
CONCELHO_SHARE = 0.25  # the first column's width, against all the others'


def guide_of(result: Result) -> Sequence[Line]:
    """Return the guide of a result's advice or else of its own question, if it saves anything."""
    answers = filter(None, (result.answers.get("advice"), result.answers.get("guide")))
    return next((each.guide for each in answers if each.guide and each.option.moves), ())


def guide_page(result: Result, guide: Sequence[Line], say: Language) -> bytes:
    """Return a guide as a PDF, in the largest type that fits one page, or else on several."""
    title = say("Booking guide")
    top = [
        pdf.text(title, 15, bold=True),
        pdf.text(result_sentences.period(result, say), 8.5, colour=palette.ALONE, after=4),
        pdf.text(say.show(HOW_TO_USE_THE_GUIDE)),
    ]
    stories = ([*top, *guide_tables(result, guide, say, size)] for size in SIZES)
    fitting = next((each for each in stories if pdf.height_of(each) <= pdf.HEIGHT), None)
    story = fitting or [*top, *guide_tables(result, guide, say)]
    return pdf.document(story, title, f"Boleia · {say.date(date.today())}")


def guide_tables(
    result: Result, guide: Sequence[Line], say: Language, size: float = 8
) -> list[Flowable]:
    """Return each facility's name and table."""
    story: list[Flowable] = []
    for facility, rows in guide_rows(result, guide, say).items():
        name = pdf.text(facility, size + 2, bold=True, colour=palette.ACCENT, after=1)
        name.spaceBefore, name.keepWithNext = 5, True
        (header, *body), services = rows, len(rows[0]) - 1
        if services > 2:  # narrow columns would break lines in the middle of a half-day
            body = [[each.replace(", ", ",\n") for each in row] for row in body]
        widths, columns = [CONCELHO_SHARE * services, *[1] * services], range(len(header))
        story += [name, pdf.table([header, *body], widths, size=size, left=columns, strong=(0,))]
    return story
