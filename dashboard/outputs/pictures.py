"""The report's pictures: each under its title on the page, and as a PNG for slides."""

import io
import threading
import zipfile
from collections.abc import Sequence
from dataclasses import dataclass, field

import pypdfium2
from reportlab.graphics import renderPDF
from reportlab.graphics.shapes import Drawing, Group
from reportlab.platypus import Flowable

from dashboard.maps import palette
from dashboard.outputs import pdf
from dashboard.outputs.lettering import LINE, label, lines_in
from data.text import words

GAP, SLIDE_MARGIN, SLIDE_PIXELS, TITLE_SIZE = 12, 18, 2400, 13
_PDFIUM = threading.Lock()  # it is not thread-safe, and managers share the process


def side_by_side(drawings: Sequence[Drawing]) -> Drawing:
    """Join drawings from left to right, with their tops level."""
    whole = Drawing(-GAP, max(each.height for each in drawings))
    for each in drawings:
        _put(whole, each, whole.width + GAP, whole.height - each.height)
        whole.width += GAP + each.width
    return whole


def _put(whole: Drawing, part: Drawing, x: float, y: float) -> None:
    whole.add(Group(*part.contents, transform=(1, 0, 0, 1, x, y)))


@dataclass(frozen=True)
class Picture:
    """A chart or a map. `topic` names the action that it is of, for when it stands alone."""

    title: str
    drawing: Drawing
    note: str = ""
    topic: str = ""

    @property
    def full_title(self) -> str:
        return " · ".join(filter(None, (self.topic, self.title)))


@dataclass
class Gallery:
    """The pictures of one report, in the order in which it shows them."""

    pictures: list[Picture] = field(default_factory=list)

    def show(self, picture: Picture) -> list[Flowable]:
        """Keep a picture, and return it for the page, between its title and its note."""
        self.pictures.append(picture)
        return on_page(picture)

    def as_zip(self, source: str) -> bytes:
        """Return a zip with a PNG of each picture. Each has its title, and the `source` below."""
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w") as archive:
            for number, each in enumerate(self.pictures, start=1):
                name = "-".join(words(each.full_title).split())[:90]
                archive.writestr(f"{number:02}-{name}.png", _png(slide(each, source)))
        return buffer.getvalue()


def on_page(picture: Picture) -> list[Flowable]:
    title = pdf.text(picture.title, 9.5, bold=True, after=4)
    title.spaceBefore, title.keepWithNext = 10, True
    note = pdf.text(picture.note, 8, colour=palette.ALONE)
    note.spaceBefore = 3
    return [title, picture.drawing, *[note] * bool(picture.note)]


def slide(picture: Picture, source: str) -> Drawing:
    """Draw a picture so that it stands alone: with margins, its title, its note and its source."""
    body, edge = picture.drawing, SLIDE_MARGIN
    title = lines_in(picture.full_title, 0.92 * body.width, TITLE_SIZE)  # bold is wider
    below = [*lines_in(picture.note, body.width), *lines_in(source, body.width)]
    bottom, pitch = edge + LINE * len(below) + 6, 1.3 * TITLE_SIZE
    whole = Drawing(body.width + 2 * edge, bottom + body.height + pitch * len(title) + 8 + edge)
    _put(whole, body, edge, bottom)
    for number, line in enumerate(title):
        y = whole.height - edge - TITLE_SIZE - number * pitch
        whole.add(label(edge, y, line, size=TITLE_SIZE, bold=True))
    for number, line in enumerate(reversed(below)):
        whole.add(label(edge, edge + number * LINE, line, colour=palette.ALONE))
    return whole


def _png(drawing: Drawing) -> bytes:
    content, buffer = renderPDF.drawToString(drawing), io.BytesIO()
    with _PDFIUM, pypdfium2.PdfDocument(content) as document:
        bitmap = document[0].render(scale=SLIDE_PIXELS / drawing.width)
        bitmap.to_pil().save(buffer, "PNG")
        bitmap.close()
    return buffer.getvalue()
