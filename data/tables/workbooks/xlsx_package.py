"""The parts of a zipped Excel workbook, found however loosely its writer named them."""

import codecs
import io
import posixpath
import re
from typing import IO, NamedTuple
from urllib.parse import unquote
from zipfile import ZipFile

from .xml_parts import attributes, elements, is_true

_CONTROLS = bytes(set(range(32)) - set(b"\t\n\r"))
_ESCAPED_CONTROL = re.compile(rb"&#(?:x0*(?:[0-8BCEF]|1[0-9A-F])|0*(?:[0-8]|1[124-9]|2\d|3[01]));")
_WITHOUT_CELLS = ("chartsheet", "dialogsheet", "macrosheet")


class Listed(NamedTuple):
    """A sheet as the workbook lists it. Its `path` is "" if it has no part."""

    name: str
    hidden: bool
    path: str
    has_cells: bool


class Package:
    """A workbook's list of sheets, its settings, and the way to its other parts."""

    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self._members = {_plain(name): name for name in archive.namelist()}
        main = _of_kind(self._relations(""), "officedocument") or "xl/workbook.xml"
        self._folder, self._related = posixpath.dirname(main), self._relations(main)
        self.from_1904 = self.calculates_on_load = False
        listed = []
        for name, each in elements(self.part(main), "sheet", "workbookPr", "calcPr"):
            self.from_1904 |= is_true(each.get("date1904"))
            self.calculates_on_load |= is_true(each.get("fullCalcOnLoad"))
            if name == "sheet":
                listed.append(attributes(each))
        links = [self._related.get(each.get("id", ""), ("", "")) for each in listed]
        self.sheets = [
            Listed(e.get("name", ""), _is_hidden(e), path, not kind.endswith(_WITHOUT_CELLS))
            for e, (kind, path) in zip(listed, links, strict=True)
        ]
        self._find_unlinked([each.get("sheetId") for each in listed])

    def part(self, path: str) -> IO[bytes]:
        """Open a part, without the characters and the opening space that XML forbids."""
        xml = self._archive.read(self._members[path])
        if not xml.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            xml = _ESCAPED_CONTROL.sub(b"", xml.translate(None, _CONTROLS)).lstrip()
        return io.BytesIO(xml)

    def shared(self, kind: str) -> IO[bytes]:
        """Open the workbook's `styles` or `sharedstrings`, which it need not have."""
        for path in (_of_kind(self._related, kind), posixpath.join(self._folder, f"{kind}.xml")):
            if path in self._members and self._archive.getinfo(self._members[path]).file_size:
                return self.part(path)
        return io.BytesIO(b"<absent/>")

    def floating_ticks(self, sheet: str) -> int:
        """Count a sheet's ticked boxes that do not write their state in a cell."""
        drawings = (path for kind, path in self._relations(sheet).values() if "vmldrawing" in kind)
        # These drawings are often not well-formed XML.
        controls = (e for path in drawings for e in self.part(path).read().split(b"ObjectType="))
        return sum(b"Checked>1<" in each and b"FmlaLink" not in each for each in controls)

    def _find_unlinked(self, numbers: list[str | None]) -> None:
        """Give each sheet on show that has no link the part that can only be its own."""
        folder = posixpath.join(self._folder, "worksheets")
        free = {each for each in self._members if posixpath.dirname(each) == folder}
        free = {each for each in free if each.endswith(".xml")} - {e.path for e in self.sheets}
        unlinked = [at for at, each in enumerate(self.sheets) if not (each.path or each.hidden)]
        for at in unlinked:
            usual = f"{folder}/sheet{at + 1}.xml"
            if len(free) == len(unlinked) == 1:
                self.sheets[at] = self.sheets[at]._replace(path=min(free))
            elif usual in free and numbers[at] == str(at + 1):
                self.sheets[at] = self.sheets[at]._replace(path=usual)

    def _relations(self, source: str) -> dict[str, tuple[str, str]]:
        """Return the kind and the path of each part that a part links to, by the link's id."""
        folder, name = posixpath.split(source)
        if (listing := posixpath.join(folder, "_rels", f"{name}.rels")) not in self._members:
            return {}
        found = {}
        for _, each in elements(self.part(listing), "Relationship"):
            target = unquote(each.get("Target", "")).replace("\\", "/")
            paths = (_plain(posixpath.join(folder, target)), _plain(target))
            if (path := next(filter(self._members.__contains__, paths), "")) and each.get("Id"):
                found[each.attrib["Id"]] = each.get("Type", "").lower(), path
        return found


def _is_hidden(sheet: dict[str, str]) -> bool:
    return sheet.get("state", "").lower() in ("hidden", "veryhidden")


def _of_kind(relations: dict[str, tuple[str, str]], kind: str) -> str:
    return next((path for each, path in relations.values() if each.endswith(f"/{kind}")), "")


def _plain(path: str) -> str:
    return posixpath.normpath(path.lower().replace("\\", "/")).lstrip("/")
