"""The building blocks that the PDFs share: fonts, text, headings, tables and pages."""

import io
from collections.abc import Collection, Sequence
from functools import cache
from importlib import resources
from xml.sax.saxutils import escape

from reportlab.lib import colors
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Flowable, Paragraph, SimpleDocTemplate, Table

from dashboard.maps import palette

MARGIN = 16 * mm
WIDTH = A4[0] - 2 * MARGIN - 12
REGULAR, BOLD = "FiraSans-Regular", "FiraSans-Bold"


@cache
def register_fonts() -> None:
    """Make Fira Sans available: PDF's built-in fonts lack the letters of many patients' names."""
    for name in (REGULAR, BOLD):
        pdfmetrics.registerFont(
            TTFont(name, str(resources.files("fontpkg_fira_sans") / "files" / f"{name}.ttf"))
        )


def text(
    content: str,
    size: float = 9.5,
    *,
    bold: bool = False,
    colour: str = palette.INK,
    right: bool = False,
    after: float = 0,
) -> Paragraph:
    """Return a paragraph. Its content is escaped, so it can never become markup."""
    register_fonts()
    style = ParagraphStyle(
        "text",
        fontName=BOLD if bold else REGULAR,
        fontSize=size,
        leading=size * 1.3,
        textColor=colour,
        alignment=2 * right,
        spaceAfter=after,
    )
    return Paragraph(escape(content).replace("\n", "<br/>"), style)


def heading(content: str) -> Paragraph:
    paragraph = text(content, 12.5, bold=True, colour=palette.ACCENT, after=4)
    paragraph.style.spaceBefore, paragraph.keepWithNext = 12, True
    return paragraph


def table(
    rows: Sequence[Sequence[str]],
    widths: Sequence[float],
    *,
    size: float = 9,
    left: Collection[int] = (0,),
    marked: Collection[int] = (),
    strong: Collection[int] = (),
) -> Table:
    """Return a table as wide as the page, whose first row is the header.

    `widths` are relative. `left` columns are aligned left, and the others right. `marked` rows are
    shaded and bold, and `strong` columns are bold.
    """
    cells = [
        [
            text(
                cell,
                size,
                bold=number == 0 or number in marked or at in strong,
                right=at not in left,
            )
            for at, cell in enumerate(row)
        ]
        for number, row in enumerate(rows)
    ]
    padding = size / 4 - 0.6
    style = [
        ("LINEBELOW", (0, 0), (-1, 0), 0.8, palette.ACCENT),
        ("LINEBELOW", (0, 1), (-1, -1), 0.25, colors.lightgrey),
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
        *((side, (0, 0), (-1, -1), padding) for side in ("TOPPADDING", "BOTTOMPADDING")),
        *((side, (0, 0), (-1, -1), 3) for side in ("LEFTPADDING", "RIGHTPADDING")),
        *(("BACKGROUND", (0, row), (-1, row), palette.FAINT) for row in marked),
    ]
    return Table(
        cells,
        [WIDTH * each / sum(widths) for each in widths],
        style=style,
        repeatRows=1,
        splitInRow=1,
        spaceAfter=5,
    )


def height_of(story: Sequence[Flowable]) -> float:
    return float(
        sum(e.wrap(WIDTH, A4[1])[1] + e.getSpaceBefore() + e.getSpaceAfter() for e in story)
    )


def document(story: list[Flowable], title: str, footer: str) -> bytes:
    """Return a story as an A4 PDF, with the footer and the page's number on every page."""

    def on_page(canvas: Canvas, _: object) -> None:
        canvas.setFont(REGULAR, 7.5)
        canvas.setFillColor(palette.ALONE)
        canvas.drawString(MARGIN + 6, 9 * mm, footer)
        canvas.drawRightString(MARGIN + 6 + WIDTH, 9 * mm, str(canvas.getPageNumber()))

    buffer = io.BytesIO()
    margins = {f"{side}Margin": MARGIN for side in ("left", "right", "top", "bottom")}
    template = SimpleDocTemplate(buffer, pagesize=A4, title=title, author="Boleia", **margins)
    template.build(story, onFirstPage=on_page, onLaterPages=on_page)
    return buffer.getvalue()
