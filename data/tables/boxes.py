"""Cells of check boxes with labels, such as “☑ Maca ☐ Oxigénio”, read as what was ticked."""

import re

from data.tables.header_names import IDENTIFYING, header_key
from data.tables.table import Table, changed_row
from data.tables.workbooks.grid import STRIKE, TICKED, UNTICKED

_NO_CHOICE = IDENTIFYING | {"name", "person", "municipality", "facility"}
_BOXES = f"{TICKED}☒{UNTICKED}"
_BOX = re.compile(f"[{_BOXES}]")
_LABEL_AFTER = re.compile(rf"(?P<box>[{_BOXES}])[\s,:]*(?P<label>[^{_BOXES},]*)")
_LABEL_BEFORE = re.compile(rf"(?P<label>[^{_BOXES},.]*)[\s,]*(?P<box>[{_BOXES}])")


def with_boxes_read(table: Table, cells: tuple[str, ...]) -> tuple[str, ...]:
    """Return a row of a table, with each cell of labelled boxes as the text that it means."""
    if not _BOX.search("".join(cells)):
        return cells
    fields = {at: field for field, at in table.columns.items()}
    meant = {
        at: _meant(text, "".join(table.header[at : at + 1]), fields.get(at, ""))
        for at, text in enumerate(cells)
        if _BOX.search(text) and STRIKE not in text
    }
    return changed_row(cells, meant)


def _meant(text: str, title: str, field: str) -> str:
    """Return the labels that are ticked, with any other text. Boxes with no label stay."""
    pattern = _LABEL_BEFORE if text[-1] in _BOXES else _LABEL_AFTER
    boxes = [(each["box"], each["label"].strip(" :")) for each in pattern.finditer(text)]
    if not all(label for _, label in boxes):
        return text
    if len(boxes) == 1:
        box, label = boxes[0]
        if field in _NO_CHOICE or label[0].isdigit():  # the box only selects its row
            return _BOX.sub("", text).strip(" ,")
        if pattern.fullmatch(text) and header_key(label) in ("sim", "yes", header_key(title)):
            return box
    kept = pattern.sub(
        lambda each: f"{each['label'].strip(' :')}," * (each["box"] != UNTICKED), text
    )
    return ", ".join(filter(None, map(str.strip, kept.split(","))))
