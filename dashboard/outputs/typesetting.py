"""Plain text in rows and columns, broken into lines and pages.

ReportLab's paragraphs and tables do this too, but they read markup, and take ten times as long
over a month's drivers' sheets.
"""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import accumulate, repeat
from typing import NamedTuple

from reportlab.lib.colors import toColor
from reportlab.pdfbase.pdfmetrics import getFont
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Flowable, FrameBreak

LEADING = 1.3
"""The height of a line, in font sizes."""
FEWEST_LINES = 2
"""The fewest lines of a row that are left at the foot of a page."""
PLACEHOLDER = "[?]"
"""What stands for letters that the font lacks."""
_LACKING = "\0"
_RUN_OF_LACKING = re.compile(r"\0(?:[\0 ]*\0)?")
_WORD = re.compile(r"[\S\xa0]+")


class Cell(NamedTuple):
    """A text and its font's name. It is aligned left, unless `right` is set."""

    text: str
    font: str
    right: bool = False


class Row(NamedTuple):
    """Some cells side by side, with the colour behind them and the width and colour of a rule."""

    cells: Sequence[Cell]
    shade: str | None = None
    rule: tuple[float, str] | None = None


@dataclass(frozen=True)
class Style:
    """What the rows of a block share. With no `widths`, one column takes all the room there is."""

    size: float
    colour: str
    widths: Sequence[float] = ()
    beside: float = 0
    above: float = 0
    header_rows: int = 0


class Typeset(NamedTuple):
    """A cell's lines, and the PDF operators that write them from the start of the first."""

    lines: list[str]
    code: str


class Sheets(Canvas):  # type: ignore[misc]
    """A canvas that sets each cell once, however often its document repeats it."""

    def __init__(self, *args: object, **kwargs: object) -> None:
        super().__init__(*args, **kwargs)
        self._typeset: dict[tuple[Cell, float, float], Typeset] = {}

    def typeset(self, cell: Cell, width: float, size: float) -> Typeset:
        """Return a cell as it is set in a column of this width."""
        key = cell, width, size
        if found := self._typeset.get(key):
            return found
        lines, font, start = lines_of(cell, width / size), getFont(cell.font), 0.0
        code: list[str] = []
        for line in lines:
            indent = width - size * _width(line, cell.font) if cell.right else 0
            code.append(f"{indent - start:.2f} {-size * LEADING * bool(code):.2f} Td")
            start = indent
            for subset, letters in font.splitString(line, self._doc):
                name = font.getSubsetInternalName(subset, self._doc)
                code.append(f"{name} {size} Tf <{letters.hex()}> Tj")
        found = self._typeset[key] = Typeset(lines, " ".join(code))
        return found

    def write_footer(self, footer: Cell, x: float, y: float, width: float, look: Style) -> None:
        """Write a footer from a point, and the page's number at the far end of `width`."""
        for cell in footer, Cell(str(self.getPageNumber()), footer.font, right=True):
            code = self.typeset(cell, width, look.size).code
            self.addLiteral(f"q {_rgb(look.colour)} rg BT {x:.2f} {y:.2f} Td {code} ET Q")


class Block(Flowable):  # type: ignore[misc]
    """A table or, with a single cell, a paragraph. It is measured and drawn on `Sheets`."""

    def __init__(self, rows: Sequence[Row], style: Style, after: float = 0) -> None:
        super().__init__()
        self.rows, self.look, self.spaceAfter, self.hAlign = rows, style, after, "CENTER"
        self._set_for: Sheets | None = None
        self._widths: Sequence[float] = ()

    def wrap(self, width: float, _height: float) -> tuple[float, float]:
        """Break the cells into lines, and return the block's width and height."""
        look = self.look
        widths = look.widths or (width,)
        if (self.canv, widths) != (self._set_for, self._widths):  # each document has its own codes
            rooms = [each - 2 * look.beside for each in widths]
            self._set_for, self._widths = self.canv, widths
            self._typeset = [
                list(map(self.canv.typeset, row.cells, rooms, repeat(look.size)))
                for row in self.rows
            ]
            self._heights = [
                max([len(each.lines) for each in row]) * look.size * LEADING + 2 * look.above
                for row in self._typeset
            ]
            self.width, self.height = sum(widths), sum(self._heights)
        return self.width, self.height

    def split(self, width: float, height: float) -> list[Flowable]:
        """Return the part that fits in `height` and the rest, each under the header, or nothing.

        It breaks between rows, and inside one only if not even the first fits.
        """
        self.wrap(width, height)
        look, rows = self.look, self.rows
        header, fit = rows[: look.header_rows], sum(e <= height for e in accumulate(self._heights))
        if fit == len(rows):
            return [self]
        if fit > len(header):
            first, rest = rows[:fit], rows[fit:]
        else:
            room = height - sum(self._heights[:fit]) - 2 * look.above
            count = int(room / (look.size * LEADING))
            if fit < len(header) or count < FEWEST_LINES:
                return []
            first = [*header, self._part(fit, slice(count))]
            rest = [self._part(fit, slice(count, None)), *rows[fit + 1 :]]
        return [Block(first, look), FrameBreak(), Block([*header, *rest], look, self.spaceAfter)]

    def _part(self, at: int, lines: slice) -> Row:
        """Return a row with only these lines of each of its cells."""
        cells = zip(self.rows[at].cells, self._typeset[at], strict=True)
        return self.rows[at]._replace(
            cells=[cell._replace(text="\n".join(own.lines[lines])) for cell, own in cells]
        )

    def drawOn(self, canvas: Sheets, x: float, y: float, _sW: float = 0) -> None:  # noqa: N802, N803
        """Draw the block with its lower left corner at a point, centred in any spare width."""
        look, left, top = self.look, x + _sW / 2, y + self.height
        starts = [f"BT {e:.2f}" for e in accumulate(self._widths[:-1], initial=left + look.beside)]
        ink = f"{_rgb(look.colour)} rg"
        code = ["q 1 J", ink]
        for row, cells, height in zip(self.rows, self._typeset, self._heights, strict=True):
            base, top = f"{top - look.above - look.size:.2f} Td", top - height
            if row.shade:
                box = f"{left:.2f} {top:.2f} {self.width:.2f} {height:.2f}"
                code.append(f"{_rgb(row.shade)} rg {box} re f {ink}")
            code += [
                f"{start} {base} {each.code} ET"
                for start, each in zip(starts, cells, strict=True)
                if each.lines
            ]
            if row.rule:
                line = f"{left:.2f} {top:.2f} m {left + self.width:.2f} {top:.2f} l"
                code.append(f"{row.rule[0]} w {_rgb(row.rule[1])} RG {line} S")
        canvas.addLiteral("\n".join([*code, "Q"]))


def lines_of(cell: Cell, room: float) -> list[str]:
    """Break a cell's text into lines no wider than `room`, in font sizes.

    Lines end at line feeds and between words. A word wider than a whole line is broken too.
    They hold only what is `printable`.
    """
    text, font, _ = cell
    if not text:
        return []
    found, space = [], _width(" ", font)
    for paragraph in printable(text, font).split("\n"):
        words = _WORD.findall(paragraph)
        if _width(line := " ".join(words), font) > room:
            line, used = "", -space
            for word in words:
                width = _width(word, font)
                pieces = [(e, _width(e, font)) for e in word] if width > room else [(word, width)]
                line, used = f"{line} ", used + space
                for piece, width in pieces:
                    if used + width > room and line.strip(" "):
                        found.append(line.strip(" "))
                        line, used = "", 0
                    line, used = line + piece, used + width
        found.append(line.strip(" "))
    return found


def printable(text: str, font: str) -> str:
    """Return a text with `PLACEHOLDER` for each run of letters that the font lacks.

    Another font would not do: Arabic and Indic letters must be joined and reordered to be read.
    """
    return _RUN_OF_LACKING.sub(PLACEHOLDER, _in_own_letters(text, font))


def lacks_letters(text: str, font: str) -> bool:
    return _LACKING in _in_own_letters(text, font)


def _in_own_letters(text: str, font: str) -> str:
    if text.isascii() and text.isprintable():
        return text
    return "".join(map(_own_letter, unicodedata.normalize("NFC", text), repeat(font)))


@cache
def _own_letter(letter: str, font: str) -> str:
    """Return a letter, or its plainer equivalent, or nothing if it is invisible, or `_LACKING`."""
    glyphs, is_a_selector = getFont(font).face.charToGlyph, "\ufe00" <= letter <= "\ufe0f"
    if letter.isspace():
        return letter if letter in "\n\xa0" else "\xa0" if letter == "\u202f" else " "
    if is_a_selector or unicodedata.category(letter) in ("Cc", "Cf"):
        return ""
    forms = letter, unicodedata.normalize("NFKD", letter)
    return next((form for form in forms if all(glyphs.get(ord(e)) for e in form)), _LACKING)


def _width(text: str, font: str) -> float:
    """Return a text's width, in font sizes."""
    return sum(map(_letter_widths(font).__getitem__, text))


@cache
def _letter_widths(font: str) -> dict[str, float]:
    """Return the width of each of a font's letters, in font sizes."""
    return {chr(code): each / 1000 for code, each in getFont(font).face.charWidths.items()}


@cache
def _rgb(colour: str) -> str:
    return " ".join(f"{each:.4f}" for each in toColor(colour).rgb())
