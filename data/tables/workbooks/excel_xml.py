"""Excel 2003's XML spreadsheets."""

from collections.abc import Iterator
from datetime import datetime
from xml.etree.ElementTree import Element

from .grid import LAST_COLUMN, UNSAVED, Grid, of_runs
from .number_formats import GENERAL, shown
from .xml_parts import attributes, is_true, local, properties_of

_NAMED_FORMATS = {
    **dict.fromkeys(("Short Time", "Medium Time", "Long Time"), "h:mm"),
    **dict.fromkeys(("Short Date", "Medium Date", "Long Date"), "d"),
    **dict.fromkeys(("General Number", "Scientific", "Percent", "Currency"), GENERAL),
    **dict.fromkeys(("Fixed", "Standard", "Euro Currency"), "0.00"),
    **dict.fromkeys(("Yes/No", "True/False", "On/Off"), GENERAL),
    "General Date": "d h:mm",
}

_Styles = dict[str, dict[str, str]]


def read_excel_xml(book: Element) -> list[Grid]:
    styles: _Styles = {}
    for group in _children(book, "Styles"):
        for style in group:
            own = attributes(style)
            styles[own.get("ID", "")] = styles.get(own.get("Parent", ""), {}) | properties_of(style)
    return [_grid(sheet, styles) for sheet in _children(book, "Worksheet")]


def _children(parent: Element, name: str) -> list[Element]:
    return [each for each in parent if local(each.tag) == name]


def _numbered(parent: Element, name: str) -> Iterator[tuple[int, Element, dict[str, str]]]:
    """Yield the children of this name, each with its number from 1 and its attributes.

    An element can skip ahead to a later number, and can stand for several rows or columns.
    """
    number = 0
    for element in _children(parent, name):
        own = attributes(element)
        number = int(own.get("Index", number + 1))
        yield number, element, own
        number += int(own.get("MergeAcross") or own.get("Span") or 0)


def _grid(sheet: Element, styles: _Styles) -> Grid:
    options = (each for group in _children(sheet, "WorksheetOptions") for each in group)
    hidden = any("Hidden" in (each.text or "") for each in options if local(each.tag) == "Visible")
    grid = Grid(attributes(sheet).get("Name", ""), hidden)
    with grid.filling():
        for table in _children(sheet, "Table"):
            _fill(grid, table, styles)
    return grid


def _fill(grid: Grid, table: Element, styles: _Styles) -> None:
    columns = {
        number: own
        for first, _, own in _numbered(table, "Column")
        for number in range(first, min(first + int(own.get("Span") or 0), LAST_COLUMN) + 1)
    }
    grid.hidden_columns = {at - 1 for at, own in columns.items() if is_true(own.get("Hidden"))}
    for row, element, about in _numbered(table, "Row"):
        if is_true(about.get("Hidden")):
            grid.hidden_rows.add(row)
        for number, cell, own in _numbered(element, "Cell"):
            style = styles.get((columns.get(number, {}) | about | own).get("StyleID", ""), {})
            grid.put(row, number - 1, _text(cell, own.get("Formula", ""), style))
            down, across = int(own.get("MergeDown", 0)), int(own.get("MergeAcross", 0))
            grid.merge(row, number - 1, down, across)


def _text(cell: Element, formula: str, style: dict[str, str]) -> str:
    is_struck, code = is_true(style.get("StrikeThrough")), style.get("Format", GENERAL)
    for data in _children(cell, "Data"):
        kind, text = attributes(data).get("Type"), (data.text or "").strip()
        if kind == "String" and not len(data):
            return of_runs([(text, is_struck)])
        if kind == "String":
            # Text that marks its own struck pieces overrules its cell's font.
            runs = list(_runs(data, False))
            is_marked = any(piece and own for piece, own in runs)
            return of_runs(runs if is_marked else [(piece, is_struck) for piece, _ in runs])
        if text:
            return of_runs([(_typed(kind, text, _NAMED_FORMATS.get(code, code)), is_struck)])
    return UNSAVED + formula[1:80] if formula else ""


def _typed(kind: str | None, text: str, code: str) -> str:
    """Return a date or a number as its format shows it, and anything else as it is."""
    try:
        if kind == "DateTime":
            moment = datetime.fromisoformat(text)
            return shown(moment, "h" if moment.year <= 1904 else code)
        return shown(float(text), code) if kind == "Number" else text
    except ValueError:  # exporters call anything a number
        return text


def _runs(element: Element, is_struck: bool) -> Iterator[tuple[str, bool]]:
    """Yield the pieces of an element's text, each with whether it is struck through."""
    is_struck = is_struck or local(element.tag).lower() in ("s", "strike", "del")
    yield element.text or "", is_struck
    for child in element:
        yield from _runs(child, is_struck)
        yield child.tail or "", is_struck
