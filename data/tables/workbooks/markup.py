"""The tables that systems write as text: HTML, web archives, and XML of any layout."""

import email
import io
import re
from collections import Counter, defaultdict
from xml.etree.ElementTree import Element, fromstring

from .excel_xml import read_excel_xml
from .grid import Grid
from .ods import read_ods
from .web_page import read_web_page
from .xml_parts import attributes, local


def read_markup(text: str) -> list[Grid]:
    text = text.lstrip()
    if not text.startswith("<"):
        return [grid for page in _archived_pages(text) for grid in read_web_page(page)]
    if "urn:oasis:names:tc:opendocument" in text[:2000]:
        return read_ods(io.StringIO(text))
    if re.search(r"<t[dh][\s>]", text, re.IGNORECASE):
        return read_web_page(text)
    root = fromstring(text)  # noqa: S314 - as safe as `xml_parts.events`
    return read_excel_xml(root) if local(root.tag) == "Workbook" else _of_records(root)


def _archived_pages(text: str) -> list[str]:
    """Return the HTML pages inside a web archive (.mht)."""
    pages = []
    for part in email.message_from_bytes(text.encode()).walk():
        content = part.get_payload(decode=True)
        if part.get_content_type() == "text/html" and isinstance(content, bytes):
            is_encoded = str(part["Content-Transfer-Encoding"]).lower() in (
                "quoted-printable",
                "base64",
            )
            charset = part.get_content_charset() if is_encoded else None
            pages.append(content.decode(charset or "utf-8", "replace"))
    return pages


def _of_records(root: Element) -> list[Grid]:
    """Read XML of an unknown layout as one table.

    Each occurrence of the commonest element is a row, which also has the fields of the elements
    around it.
    """
    records: dict[str, list[dict[str, str]]] = defaultdict(list)

    def collect(element: Element, outer: dict[str, str]) -> None:
        around = outer | _fields(element, nested=False)
        records[element.tag].append(outer | _fields(element, nested=True))
        for child in element:
            if (len(child) or child.attrib) and "XMLSchema}" not in child.tag:
                collect(child, around)

    collect(root, {})
    rows = max(records.values(), key=lambda each: (len(each), max(map(len, each))))
    grid, header = Grid(""), list(dict.fromkeys(name for row in rows for name in row))
    with grid.filling():
        for number, row in enumerate([dict(zip(header, header, strict=True)), *rows], 1):
            for column, name in enumerate(header):
                grid.put(number, column, row.get(name, ""))
    return [grid]


def _fields(element: Element, *, nested: bool) -> dict[str, str]:
    """Return an element's attributes and its children's texts, by name.

    With `nested`, deeper elements count too. Children that repeat are left out, since they are
    records of their own.
    """
    fields, counts = attributes(element), Counter(child.tag for child in element)
    for child in element:
        if counts[child.tag] > 1 or "XMLSchema}" in child.tag:
            continue
        if text := (child.text or "").strip():
            fields[local(child.tag)] = text
        elif nested:
            fields |= _fields(child, nested=True)
    return {name.replace("_x0020_", " "): text for name, text in fields.items()}
