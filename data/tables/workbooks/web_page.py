"""HTML tables, one under another, with the text between them as titles."""

import re
from dataclasses import dataclass, field
from html.parser import HTMLParser
from typing import NamedTuple

from .grid import Grid, of_runs

_STRIKES = re.compile(r"line-through(?!\s*:\s*none)")
_HIDES = re.compile(r"display\s*:\s*none|visibility\s*:\s*(hidden|collapse)")
_RULE = re.compile(r"([^{}]+)\{([^{}]*)\}")
_BLOCKS = frozenset("br p div li h1 h2 h3 h4 h5 h6 caption".split())
_EMPTY = frozenset("br hr img input meta link col wbr".split())
_UNSEEN = frozenset("script style title xml".split())
_WIDEST = 1000


class _Open(NamedTuple):
    """An element that is not yet closed, and whether its content is struck through or hidden."""

    tag: str
    struck: bool
    hidden: bool


@dataclass
class _Table:
    """The state of a table that is being read.

    `reach` has, for each column, the last row that a cell from above still covers. `column` is
    where the next cell goes.
    """

    reach: dict[int, int] = field(default_factory=dict)
    column: int = 0


def read_web_page(text: str) -> list[Grid]:
    page = _Page()
    page.feed(text)
    page.close()
    page.end_cell()
    return [page.grid] if page.grid.rows else []


class _Page(HTMLParser):
    """A parser that puts all of a page's tables into one grid."""

    def __init__(self) -> None:
        super().__init__()
        self.grid, self._row = Grid(""), 0
        self._open = [_Open("", False, False)]
        self._tables: list[_Table] = []
        self._classes: dict[str, str] = {}
        self._cell: tuple[int, int] | None = None
        self._runs: list[tuple[str, bool]] = []

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in _BLOCKS:
            self._runs.append(("\n", self._open[-1].struck))
        if tag in _EMPTY:
            return
        given = {name: value or "" for name, value in attrs}
        if tag in ("table", "tr", "td", "th"):
            self.end_cell()
            self._close({"tr": ("tr", "td", "th"), "table": ()}.get(tag, ("td", "th")))
        rules = (self._classes.get(each, "") for each in given.get("class", "").split())
        style, outer = " ".join([given.get("style", ""), *rules]).lower(), self._open[-1]
        struck = outer.struck or tag in ("s", "strike", "del") or bool(_STRIKES.search(style))
        hidden = outer.hidden or "hidden" in given or bool(_HIDES.search(style))
        self._open.append(_Open(tag, struck, hidden))
        if tag == "table":
            self._tables.append(_Table())
        elif tag == "tr" and self._tables:
            self._begin_row(self._tables[-1], hidden)
        elif tag in ("td", "th") and self._tables:
            self._begin_cell(self._tables[-1], given)

    def handle_endtag(self, tag: str) -> None:
        if tag in ("table", "tr", "td", "th"):
            self.end_cell()
        if tag in _BLOCKS:
            self._runs.append(("\n", self._open[-1].struck))
        self._close((tag,))
        if tag == "table" and self._tables:
            self._tables.pop()

    def handle_data(self, data: str) -> None:
        inner = self._open[-1]
        if inner.tag == "style":
            for selectors, style in _RULE.findall(data):
                self._classes |= dict.fromkeys(
                    re.findall(r"\.([\w-]+)\s*(?:,|$)", selectors), style
                )
        elif not any(each.tag in _UNSEEN for each in self._open[-4:]):
            self._runs.append((re.sub(r"\s+", " ", data), inner.struck))

    def end_cell(self) -> None:
        if self._cell:
            self.grid.put(*self._cell, of_runs(self._runs))
            self._cell, self._runs = None, []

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

    def _begin_row(self, table: _Table, hidden: bool) -> None:
        """Start a table's row, first giving any text before it rows of its own, as titles."""
        for title in of_runs(self._runs).splitlines():
            if title.strip():
                self._row += 1
                self.grid.put(self._row, 0, title)
        self._row, self._runs, table.column = self._row + 1, [], 0
        if hidden:
            self.grid.hidden_rows.add(self._row)

    def _begin_cell(self, table: _Table, given: dict[str, str]) -> None:
        while table.reach.get(table.column, 0) >= self._row > 0:
            table.column += 1
        down, across = (_count(given.get(name, "")) for name in ("rowspan", "colspan"))
        row, left, right = self._row, table.column, table.column + min(across, _WIDEST) - 1
        if down > 1 or across > 1:
            self.grid.merges.append((row, left, row + down - 1, right))
            table.reach |= dict.fromkeys(range(left, right + 1), row + down - 1)
        self._cell, self._runs, table.column = (row, left), [], right + 1


def _count(text: str) -> int:
    """Read a `rowspan` or a `colspan`, which is 1 if it makes no sense."""
    return max(1, int(text)) if re.fullmatch(r"[0-9]{1,6}", text.strip()) else 1
