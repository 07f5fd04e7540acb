"""The building blocks that the PDFs share: fonts, text, headings, tables and pages."""

import io
import re
from collections.abc import Collection, Sequence
from functools import cache
from importlib import resources

from reportlab import rl_config
from reportlab.lib.pagesizes import A4
from reportlab.lib.units import mm
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.platypus import Flowable, SimpleDocTemplate

from dashboard.maps import palette
from dashboard.outputs import typesetting
from dashboard.outputs.typesetting import Block, Cell, Row, Sheets, Style

MARGIN = 16 * mm
WIDTH = A4[0] - 2 * MARGIN - 12
HEIGHT = 735
REGULAR, BOLD = "FiraSans-Regular", "FiraSans-Bold"

rl_config.useA85 = False  # pages as 7-bit text are slow to encode, and a quarter larger


@cache
def register_fonts() -> None:
    """Make Fira Sans available: PDF's built-in fonts lack the letters of many patients' names."""
    for name in (REGULAR, BOLD):
        pdfmetrics.registerFont(
            TTFont(name, str(resources.files("fontpkg_fira_sans") / "files" / f"{name}.ttf"))
        )


def printable(content: str) -> str:
    """Return a text with “[?]” for what the font would print as boxes.

    Paragraphs, tables and footers do this themselves. Text that is drawn in a chart needs it.
    """
    register_fonts()
    return typesetting.printable(content, REGULAR)


def lacks_letters(content: str) -> bool:
    """Whether some of a text would be printed as “[?]”."""
    register_fonts()
    return typesetting.lacks_letters(content, REGULAR)


def text(
    content: str,
    size: float = 9.5,
    *,
    bold: bool = False,
    colour: str = palette.INK,
    after: float = 0,
) -> Block:
    """Return a paragraph. Its content is plain text, and can never become markup."""
    register_fonts()
    return Block([Row([Cell(content, BOLD if bold else REGULAR)])], Style(size, colour), after)


def heading(content: str) -> Block:
    paragraph = text(content, 12.5, bold=True, colour=palette.ACCENT, after=4)
    paragraph.spaceBefore, paragraph.keepWithNext = 12, True
    return paragraph


def table(
    rows: Sequence[Sequence[str]],
    widths: Sequence[float],
    *,
    size: float = 9,
    left: Collection[int] = (0,),
    marked: Collection[int] = (),
    strong: Collection[int] = (),
) -> Block:
    """Return a table as wide as the page, whose first row is the header.

    `widths` are relative. `left` columns are aligned left, and the others right. `marked` rows are
    shaded and bold, and `strong` columns are bold.
    """
    register_fonts()
    lined = [
        Row(
            [
                Cell(
                    cell,
                    BOLD if number == 0 or number in marked or at in strong else REGULAR,
                    at not in left,
                )
                for at, cell in enumerate(row)
            ],
            palette.FAINT if number in marked else None,
            (0.25, "lightgrey") if number else (0.8, palette.ACCENT),
        )
        for number, row in enumerate(rows)
    ]
    columns = [WIDTH * each / sum(widths) for each in widths]
    style = Style(size, palette.INK, columns, beside=3, above=size / 4 - 0.6, header_rows=1)
    return Block(lined, style, after=5)


def height_of(story: Sequence[Flowable]) -> float:
    canvas = Sheets(io.BytesIO())
    heights = (each.wrapOn(canvas, WIDTH, A4[1])[1] for each in story)
    return float(sum(heights) + sum(e.getSpaceBefore() + e.getSpaceAfter() for e in story))


def document(story: list[Flowable], title: str, footer: str) -> bytes:
    """Return a story as an A4 PDF, with the footer and the page's number on every page."""

    def on_page(canvas: Sheets, _: object) -> None:
        look = Style(8, palette.ALONE)
        canvas.write_footer(Cell(footer, REGULAR), MARGIN + 6, 9 * mm, WIDTH, look)

    buffer = io.BytesIO()
    margins = {f"{side}Margin": MARGIN for side in ("left", "right", "top", "bottom")}
    template = SimpleDocTemplate(buffer, pagesize=A4, title=title, author="Boleia", **margins)
    template.build(story, onFirstPage=on_page, onLaterPages=on_page, canvasmaker=Sheets)
    return buffer.getvalue()


def page_count(content: bytes) -> int:
    """Return the number of pages of a PDF that `document` made."""
    return int(re.findall(rb"/Count (\d+) /Kids", content)[-1])
