"""The parsing of an HTML page into its text and its tables, however loosely it is written."""

import re
from dataclasses import dataclass, field
from functools import cache
from html.parser import HTMLParser
from typing import NamedTuple

from .grid import TICKED, UNTICKED, Grid
from .web_controls import Picture, picture_of, value_of
from .web_tables import Cell, Layout, Piece, Row, Table

_STRIKES = re.compile(r"line-through(?!\s*:\s*none)")
_UNDECORATED = re.compile(r"text-decoration\s*:\s*none")
_HIDES = re.compile(r"(display|visibility)\s*:\s*(none|hidden|collapse)(?!.*\1\s*:)", re.DOTALL)
_RULE = re.compile(r"([^{}]+)\{([^{}]*)\}")
_SELECTOR = re.compile(r"([.#][\w-]+)(?:::?(?:before|after))?\s*(?:,|$)")
_OF_CELLS = re.compile(r"([.#][\w-]+)[\s>]+t[dh]\s*(?:,|$)")
_BLOCKS = frozenset("br p div li h1 h2 h3 h4 h5 h6 caption".split())
_EMPTY = frozenset("br hr img input meta link col wbr embed".split())
_UNSEEN = frozenset("script style title xml template datalist svg".split())
_OF_TABLES = ("table", "tr", "td", "th")


class _Open(NamedTuple):
    """An element that is not yet closed, and how its content shows."""

    tag: str
    struck: bool = False
    hidden: bool = False
    unseen: bool = False


@dataclass
class _Filling:
    """A table that is being read, its open row and cell, and what has come since its last row."""

    table: Table
    row: Row | None = None
    cell: Cell | None = None
    loose: list[Piece] = field(default_factory=list)


@dataclass
class _Select:
    """A list to choose from that is being read: each option's attributes and text."""

    given: dict[str, str]
    looks: _Open
    options: list[tuple[dict[str, str], list[str]]] = field(default_factory=list)

    def chosen(self) -> str:
        """Return the text on show. A first option with an empty value only asks for a choice."""
        chosen = [each for each in self.options if "selected" in each[0]]
        if "multiple" not in self.given:
            chosen = chosen[-1:] or self.options[:1]
        prompts = [each for each in self.options[:1] if each[0].get("value") == ""]
        return "\n".join("".join(each[1]).strip() for each in chosen if each not in prompts)


def read_web_page(text: str) -> list[Grid]:
    page, grid = _Page(), Grid("")
    with grid.filling():
        page.feed(text)
        page.close()
        Layout(grid).add(page.content)
    return [grid] if grid.rows else []


class _Page(HTMLParser):
    """A parser that gathers a page's `content`."""

    def __init__(self) -> None:
        super().__init__()
        self.content: list[Piece] = []
        self._open = [_Open("")]
        self._tables: list[_Filling] = []
        self._rules: dict[str, str] = {}
        self._select: _Select | None = None

    def close(self) -> None:
        super().close()
        self._end_select()

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {name: value or "" for name, value in attrs}
        if self._select and tag == "option":
            self._select.options.append((given, []))
            return
        if tag in _OF_TABLES:
            self._end_select()
            if tag == "table" and self._tables and not self._tables[-1].cell:
                self.handle_endtag("table")  # it was left open
            self._close({"tr": ("tr", "td", "th"), "table": ()}.get(tag, ("td", "th")))
        elif tag in _BLOCKS:
            self._add(("\n", self._open[-1].struck))
        style = self._style(given)
        looks = self._looks(tag, given, style)
        if tag in _OF_TABLES:
            self._begin(tag, given, looks.hidden)
        if tag == "select":
            self._select = _Select(given, looks)
        elif (given or tag == "svg") and not self._open[-1].unseen:
            self._add_control(given, style, looks)
        if tag not in _EMPTY:
            self._open.append(looks)

    def handle_endtag(self, tag: str) -> None:
        if tag == "select" or tag in _OF_TABLES:
            self._end_select()
        if tag in _BLOCKS:
            self._add(("\n", self._open[-1].struck))
        self._close((tag,))
        if tag == "table" and self._tables:
            loose = self._tables.pop().loose
            self._here().extend(loose)
        elif tag in _OF_TABLES and self._tables:
            filling = self._tables[-1]
            filling.cell, filling.row = None, None if tag == "tr" else filling.row

    def handle_data(self, data: str) -> None:
        inner = self._open[-1]
        if inner.tag == "style":
            self._learn(data)
        elif self._select:
            for _, text in self._select.options[-1:]:
                text.append(re.sub(r"\s+", " ", data))
        elif not inner.unseen:
            self._add(
                (data if inner.tag == "textarea" else re.sub(r"\s+", " ", data), inner.struck)
            )

    def _learn(self, sheet: str) -> None:
        """Remember the rules of a style sheet, by class or by id."""
        for selectors, style in _RULE.findall(sheet):
            for name in _SELECTOR.findall(selectors):
                self._rules[name] = f"{self._rules.get(name, '')};{style}"
            # To strike the cells of a class of rows is to strike those rows.
            for name in _OF_CELLS.findall(selectors) if _STRIKES.search(style) else ():
                self._rules[name] = f"{self._rules.get(name, '')};line-through"

    def _style(self, given: dict[str, str]) -> str:
        if not (self._rules and given):
            return given.get("style", "").lower()
        names = [f".{each}" for each in given.get("class", "").split()] + [f"#{given.get('id')}"]
        rules = [self._rules[each] for each in names if each in self._rules]
        return ";".join([*rules, given.get("style", "")]).lower()

    def _looks(self, tag: str, given: dict[str, str], style: str) -> _Open:
        outer = self._open[-1]
        # Excel strikes a whole cell, and then undoes that in the fonts of the text that stands.
        stands = tag == "font" and outer.tag in ("td", "th") and _UNDECORATED.search(style)
        strikes = tag in ("s", "strike", "del") or _STRIKES.search(style + given.get("class", ""))
        hidden = outer.hidden or "hidden" in given or bool(_HIDES.search(style))
        struck = bool(strikes or (outer.struck and not stands))
        return _Open(tag, struck, hidden, outer.unseen or tag in _UNSEEN)

    def _here(self) -> list[Piece]:
        """Return the content to which the next piece belongs."""
        if not self._tables:
            return self.content
        filling = self._tables[-1]
        return filling.cell.content if filling.cell else filling.loose

    def _add(self, piece: Piece) -> None:
        self._here().append(piece)

    def _add_control(self, given: dict[str, str], style: str, looks: _Open) -> None:
        """Add what an element shows, if it is a control or a picture."""
        if value := value_of(looks.tag, given):
            self._add_value(value, looks)
        elif (picture := picture_of(looks.tag, given, style)) and not self._is_put_away(looks):
            self._add(picture)

    def _add_value(self, value: str, looks: _Open) -> None:
        """Add a control's value. A hidden one may repeat its cell's text, so it gives way to it."""
        if self._is_put_away(looks) and value not in (TICKED, UNTICKED):
            self._add(Picture(value))
        else:
            self._add((f" {value} ", looks.struck))

    def _is_put_away(self, looks: _Open) -> bool:
        """Whether an element is hidden inside a cell that is on show."""
        cells = (each for each in reversed(self._open) if each.tag in ("td", "th"))
        return looks.hidden and not next(cells, looks).hidden

    def _end_select(self) -> None:
        if select := self._select:
            self._select = None
            self._add_value(select.chosen(), select.looks)

    def _begin(self, tag: str, given: dict[str, str], hidden: bool) -> None:
        """Start a table, a row or a cell. A cell outside any row starts one."""
        if tag == "table":
            self._add(table := Table())
            self._tables.append(_Filling(table))
        elif self._tables:
            filling = self._tables[-1]
            if tag == "tr" or not filling.row:
                filling.row, filling.cell, filling.loose = Row(filling.loose, hidden), None, []
                filling.table.rows.append(filling.row)
            if tag != "tr":
                down, across = (_count(given.get(name, "")) for name in ("rowspan", "colspan"))
                filling.cell = Cell([], down, across, tag == "th")
                filling.row.cells.append(filling.cell)

    def _close(self, tags: tuple[str, ...]) -> None:
        """Close the open elements with these tags, and whatever was left open inside them.

        It never goes beyond the table that holds them.
        """
        for at in range(len(self._open) - 1, 0, -1):
            tag = self._open[at].tag
            if tag in tags:
                del self._open[at:]
            if tag == "table" or (tag in tags and tag not in ("td", "th")):
                return


@cache
def _count(text: str) -> int:
    """Read a `rowspan` or a `colspan`, which is 1 if it makes no sense."""
    return max(1, int(text)) if re.fullmatch(r"[0-9]{1,6}", text.strip()) else 1
