"""The pieces that the report's pages are made of: tiles, labelled rows and notes."""

from collections.abc import Iterable, Mapping, Sequence

from reportlab.platypus import CondPageBreak, Flowable, Table

from dashboard.maps import palette
from dashboard.outputs import pdf
from dashboard.outputs.pdf import text
from dashboard.text.language import Language
from solver.model.messages import Message

_WHOLE = (0, 0), (-1, -1)


def prose(messages: Iterable[Message], say: Language) -> str:
    return " ".join(map(say.show, messages))


def note(content: str) -> Flowable:
    return text(content, 8, colour=palette.ALONE, after=2)


def opening(title: str) -> list[Flowable]:
    """Return the heading of a table that may run over a page, if a few rows fit below it."""
    heading = pdf.heading(title)
    heading.keepWithNext = False
    return [CondPageBreak(115), heading]


def room_after(story: Sequence[Flowable]) -> float:
    """Return the height that a story leaves of a page."""
    return pdf.HEIGHT - pdf.height_of(story)


def tiles(figures: Sequence[tuple[str, str]], size: float = 15) -> Flowable:
    """Return a row of shaded tiles, each with a figure over what it is."""
    cells = [[text(figure, size, bold=True), text(about, 8.5)] for figure, about in figures]
    style = [
        ("BACKGROUND", *_WHOLE, palette.FAINT),
        ("INNERGRID", *_WHOLE, 5, "white"),
        ("VALIGN", *_WHOLE, "TOP"),
        *((f"{side}PADDING", *_WHOLE, 10) for side in ("LEFT", "RIGHT")),
        *((f"{side}PADDING", *_WHOLE, 6) for side in ("TOP", "BOTTOM")),
    ]
    return Table([cells], [pdf.WIDTH / len(cells)] * len(cells), style=style, spaceAfter=5)


def labelled(rows: Mapping[str, str], size: float, first: float) -> Flowable:
    """Return rows of text, each after its label, in a column that is `first` wide."""
    cells = [[text(label, size, bold=True), text(words, size)] for label, words in rows.items()]
    style = [
        ("LINEABOVE", (0, 1), (-1, -1), 0.25, "lightgrey"),
        ("VALIGN", *_WHOLE, "TOP"),
        *((f"{side}PADDING", *_WHOLE, 0) for side in ("LEFT", "RIGHT")),
        *((f"{side}PADDING", *_WHOLE, size / 4) for side in ("TOP", "BOTTOM")),
    ]
    return Table(cells, [first, pdf.WIDTH - first], style=style)
