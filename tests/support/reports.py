"""Reading a PDF as its reader sees it: the words of each page, and where they are."""

import io
from typing import NamedTuple

import pypdf
from reportlab.graphics.shapes import Group, String
from reportlab.pdfbase.pdfmetrics import stringWidth


def pages(pdf):
    return [" ".join(e.extract_text().split()) for e in pypdf.PdfReader(io.BytesIO(pdf)).pages]


def font_sizes(pdf):
    """The sizes of all the type in a PDF."""
    found = set()

    def visit(text, matrix, _line, _font, size):
        if text.strip():
            found.add(size * matrix[0])

    for page in pypdf.PdfReader(io.BytesIO(pdf)).pages:
        page.extract_text(visitor_text=visit)
    return found


class Written(NamedTuple):
    text: str
    left: float
    bottom: float
    right: float
    top: float

    def covers(self, other):
        across = self.left < other.right and other.left < self.right
        return across and self.bottom < other.top and other.bottom < self.top


def written(group, x=0, y=0):
    """Yield each text of a drawing, with the box of its letters."""
    x, y = x + group.transform[4], y + group.transform[5]
    for each in group.contents:
        if isinstance(each, Group):
            yield from written(each, x, y)
        elif isinstance(each, String) and each.text:
            width = stringWidth(each.text, each.fontName, each.fontSize)
            left = x + each.x - width * {"start": 0, "middle": 0.5, "end": 1}[each.textAnchor]
            yield Written(
                each.text, left, y + each.y, left + width, y + each.y + each.fontSize * 0.8
            )
