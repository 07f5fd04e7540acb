"""A parser that splits a typed address into its postcode, streets, estates, roads and towns."""

import re
from dataclasses import dataclass, replace
from typing import NamedTuple, Protocol

from data.addresses.names import STREET_TYPES, StreetName, street_name
from data.addresses.road_numbers import ROAD_NUMBER, road_name
from data.text import fold, ungarble

MAX_LENGTH, MAX_PARTS = 300, 8

_FULL_POSTCODE = re.compile(r"(?<![\d/])([1-9]\d{3})\s*[-–— ]?\s*(\d{3})(?!\d)")
_SHORT_POSTCODE = re.compile(r"(?<![\d/-])([1-9]\d{3})(?=\s*$|\s*[,-]?\s*[a-z]{2}|\s+[a-z]\W)")
_PO_BOX = re.compile(r"\b(?:apartado|apart|ap)\b\.?\s*(?:n\.?\s*[o°]?\.?\s*)?\d+|\bapartado\b")
_KM = re.compile(r"\b(?:ao |no )?km\b\.?\s*(\d+)(?:[.,+](\d+))?|\bkm(\d+)(?:[.,+](\d+))?")
_SIDE = r"(?:esq|esqo|esquerdo|dto|dt|dir|direito|drt|frt|fte|frente|tras|andar)\b\.?"
_NOISE = re.compile(
    rf"\b(?:r/c|r/ch|rc|res[- ]do[- ]chao|c/v|caves?)\b\.?(?:\s*{_SIDE}|\s*[a-f]\b)?"
    rf"|\b\d{{1,2}}\s*\.?\s*[o°]?\.?\s*{_SIDE}(?:\s*{_SIDE})?"
    r"|(?<=[\d,-])\s+\d{1,2}\.?[o°](?:\s*[a-f](?:/[a-f])?\b)?(?=\s*(?:,|$))"
    r"|\b(?:caixa postal|cx\.? ?postal|cx|cci|bloco|fracc?ao|loja|piso)\b\.?\s*(?:no\s*)?\w{1,4}\b"
    r"|\bs/ ?n\b\.?o?|\bs/no\b|\bsn\b|\bsem numero\b|\b[ns]/[ns]\b|\bjunto (?:aos?|as?)\b"
)
_DOOR_MARK = re.compile(
    r"(?:^|(?<=[\s,]))(?:n\s*\.?\s*[o°]s?\s*\.?|n\.|n(?=\s*\d)|nr\.?|num\.?|numero|porta|#"
    r"|(?:lote|lt\.?)(?:\s*n\.?[o°])?)\s*"
    r"(?=\d|cp ?\d|\b[a-z]{1,2}[\s-]?\d|\b[a-z]\b)"
)
_DOOR = r"\d{1,5}(?:\s?-?\s?[a-z]\b(?![.']\s*[a-z]{2}))?"
_DOORS = re.compile(rf"({_DOOR})(?:\s*(?:[-/]|\be\b|\ba\b)\s*\d+)*")
_DOOR_OF_ROAD = re.compile(rf"[\s,]*(?:n\.?\s*[o°]?\.?\s*)?(?!\d{{4}})({_DOOR})")
_SEPARATOR = re.compile(r"[,()]|\s[-–]|[-–]\s|(?<=[a-z]{2})/")
_OPENERS = (
    "rua r avenida av travessa tv largo praca praceta estrada estr alameda bairro quinta qta "
    "urbanizacao urb loteamento lugar sitio herdade"
).split()
_OPENER = re.compile(r"(?<=[\s-])(?:{})(?=[\s.]+\w)".format("|".join(_OPENERS)))
_MONTHS = "janeiro fevereiro marco abril maio junho julho agosto setembro outubro novembro dezembro"
_PARTICLES = frozenset({"de", "da", "do", "das", "dos", "e"})
_IN_A_NAME = _PARTICLES | {"a", "o", *_MONTHS.split()}


class Places(Protocol):
    """What the parser needs to know about real places.

    It tells a town from the end of a street's name, and a postcode from a door.
    """

    def is_place(self, text: str) -> bool: ...
    def is_town(self, text: str) -> bool: ...
    def is_postal_area(self, digits: str, town: str) -> bool: ...


class Reading(NamedTuple):
    """One way to split a text into a street's name and a door.

    There can be several, since names have numbers too: the 2 in `Rua Projetada 2` may be either.
    """

    name: StreetName
    door: str = ""


@dataclass(frozen=True)
class Part:
    """One thing that an address names: a street, an estate, a numbered road or a town.

    A part that `is_locality` stands where the town is written. `km` is the kilometre on a road.
    """

    text: str
    readings: tuple[Reading, ...]
    is_locality: bool = False
    km: float | None = None

    @property
    def is_plain(self) -> bool:
        """Whether its name lacks a street type, such as `Rua` or `Monte`."""
        return not self.readings[0].name.type


@dataclass(frozen=True)
class Address:
    """A parsed address. Its `postcode` is like `7800-123` or `7800`, or is empty."""

    parts: tuple[Part, ...]
    postcode: str
    has_po_box: bool


def door_key(text: str) -> str:
    """Return a door number in a form that can be compared: `012-A` gives `12a`."""
    return re.sub(r"[^a-z0-9]", "", fold(text)).lstrip("0")


def parse(text: str, places: Places) -> Address:
    """Split a typed address into its parts and its postcode, dropping floors and other noise."""
    plain = re.sub(r"[;|\n]|\\[rn]", ",", fold(ungarble(text[:MAX_LENGTH])))
    plain = re.sub(r"[,\s-]+portugal\W*$", "", plain)
    plain, boxes = _PO_BOX.subn(",", plain)
    roads, plain = _take_roads(plain)
    before, postcode, after = _split_at_postcode(plain, places)
    pieces = [each for piece in _pieces(_NOISE.sub(" , ", before)) for each in _split(piece)]
    towns = [town for piece in _pieces(after) for town in _towns_in(piece, places)]
    if len(pieces) == 1 and not towns:
        pieces = _split_off_town(pieces[0], places)
    parts = _with_doors(pieces)
    if not towns and parts and len(parts) + len(roads) > 1 and _may_be_a_town(parts[-1]):
        towns = _towns_in(parts.pop().text, places)
    named = [*parts, *roads, *map(locality, dict.fromkeys(towns))]
    del named[MAX_PARTS - 1 : -1]  # the last is most often the town
    return Address(tuple(named), postcode, boxes > 0)


def locality(text: str) -> Part:
    """Return the part for a name that stands where the town is written."""
    return Part(text, (Reading(street_name(text)),), is_locality=True)


def _may_be_a_town(part: Part) -> bool:
    return part.is_plain and not part.readings[-1].door


def _take_roads(text: str) -> tuple[list[Part], str]:
    """Return the numbered roads in a text, and the text without them or their kilometre."""
    found = _KM.search(text)
    km = float(f"{found[1] or found[3]}.{found[2] or found[4] or 0}") if found else None
    roads: dict[StreetName, Part] = {}

    def take(road: re.Match[str]) -> str:
        # `n 12` after a street is its door, and `a 350` the end of a range of them.
        is_bare = not re.match(r"[a-z]{2}|[a-z]\.? ?[a-z]", road[0]) or road[0].startswith("no")
        if is_bare and km is None and (road.start() > 0 or not road[0][1].isdigit()):
            return road[0]
        if road[0].startswith("em ") and len(road["number"]) < 3:
            return road[0]
        name = road_name(road)
        door = _DOOR_OF_ROAD.match(road.string, road.end())
        reading = Reading(name, door[1] if door else "")
        roads.setdefault(name, Part(road[0], (reading,), km=None if roads else km))
        return ","

    rest = ROAD_NUMBER.sub(take, _KM.sub(",", text))
    return list(roads.values()), rest


def _split_at_postcode(text: str, places: Places) -> tuple[str, str, str]:
    """Return the text before the postcode, the postcode, and the text after it.

    If the postcode and the town came first, the rest is returned as if it had come before them.
    """
    found = list(_FULL_POSTCODE.finditer(text)) or [
        each for each in _SHORT_POSTCODE.finditer(text) if _is_postcode(each, places)
    ]
    if not found:
        return text, "", ""
    before, after = text[: found[-1].start()], text[found[-1].end() :]
    if not before.strip(" ,") and "," in after:  # the postcode and town came first
        after, before = after.split(",", 1)
    before = re.sub(r"\b(?:c\.? ?p|cod(?:igo)?\.? postal)\W*$", "", _FULL_POSTCODE.sub(",", before))
    return before, "-".join(found[-1].groups()), after


def _is_postcode(digits: re.Match[str], places: Places) -> bool:
    """Whether four digits in an address are a short postcode.

    Years end streets' names, and a city's doors have four digits too.
    """
    before, after = digits.string[: digits.start()], digits.string[digits.end() :]
    if re.search(r"\b(de|n.?o?.?)\s*$", before):
        return False
    follows_door = re.search(r"\d\W*[a-z]?\W*$", before) and re.match(r"\s+[a-z]", after)
    return bool(follows_door) or places.is_postal_area(digits[1], next(iter(_pieces(after)), ""))


def _pieces(text: str) -> list[str]:
    """Split a text at its commas, brackets and other separators."""
    return list(filter(None, (each.strip(" .:-–") for each in _SEPARATOR.split(text))))


def _split(piece: str) -> list[str]:
    """Split a piece where a comma is missing: between a name and a street, or after a door."""
    for opener in _OPENER.finditer(piece):
        earlier = re.findall(r"\w+", piece[: opener.start()])
        is_name = len(earlier) == 1 and earlier[0] in STREET_TYPES
        if earlier and not is_name and earlier[-1] not in _IN_A_NAME:
            return [*_split(piece[: opener.start()].strip(" -")), *_split(piece[opener.start() :])]
    for door in _DOORS.finditer(piece):
        earlier, later = re.findall(r"\w+", piece[: door.start()]), piece[door.end() :]
        word = re.match(r"\s+([a-z]+)[a-z .'-]*$", later)
        is_name = len(earlier) == 1 and earlier[0] in STREET_TYPES
        if word and len(later) > 3 and word[1] not in _IN_A_NAME and not is_name:
            return [piece[: door.end()], later.strip()]
    return [piece]


def _split_off_town(piece: str, places: Places) -> list[str]:
    """Split a town's name off the end of a piece: `rua nova serpa` gives `rua nova`, `serpa`."""
    tokens = piece.split()
    if places.is_place(piece):
        return [piece]
    for start in range(1, len(tokens)):
        # In `Rua de Moura` the town is the street's name.
        in_name = tokens[start - 1] in _PARTICLES or (
            start == 1 and tokens[0].rstrip(".") in STREET_TYPES
        )
        if not in_name and places.is_town(" ".join(tokens[start:])):
            return [" ".join(tokens[:start]), " ".join(tokens[start:])]
    return [piece]


def _towns_in(text: str, places: Places) -> list[str]:
    """Split a text into the names of the places in it.

    A postal town and a locality often stand side by side, with nothing between them.
    """
    tokens = re.split(r"[\s-]+", text)[:16]
    if not re.search(r"[a-z]{2}", text):
        return []
    if not places.is_place(text):
        cuts = [
            (" ".join(tokens[:at]), " ".join(tokens[at:]))
            for at in range(len(tokens) - 1, 0, -1)
            if tokens[at - 1] not in _PARTICLES and tokens[at] not in _PARTICLES
        ]
        for known in (places.is_town, places.is_place):
            for first, rest in cuts:
                if known(first):
                    return [first, *_towns_in(rest, places)]
        for first, rest in reversed(cuts):
            if places.is_town(rest):
                return [first, rest]
    return [text]


def _with_doors(pieces: list[str]) -> list[Part]:
    """Turn pieces into parts. A piece that is only a door belongs to the name before it."""
    parts: list[Part] = []
    for piece in pieces:
        bare = _DOOR_MARK.sub("", piece).strip()
        if re.search(r"[a-z]{3}|^[a-z]\.? [a-z]{2}|^r\.? \d", bare) and bare != "lote":
            readings = _readings(piece)
            parts.append(Part(_without_door(piece) if readings[-1].door else piece, readings))
        elif parts and (found := _DOORS.search(bare)):
            whole, *others = parts[-1].readings
            parts[-1] = replace(
                parts[-1], readings=(Reading(whole.name, whole.door or found[1]), *others)
            )
    return parts


def _without_door(piece: str) -> str:
    marked = _DOOR_MARK.search(piece)
    return re.sub(r"\s+\d.*$", "", piece[: marked.start()] if marked else piece)


def _readings(piece: str) -> tuple[Reading, ...]:
    """Return the ways to split a piece into a street's name and a door.

    A mark such as `n.º` leaves only one way. Without one, the first way has no door.
    """
    if (marked := _DOOR_MARK.search(piece)) and marked.start():
        door = _DOORS.search(piece, marked.end())
        named = Reading(street_name(piece[: marked.start()]), door[1] if door else "")
        return (named,) if named.name.core not in STREET_TYPES else (Reading(street_name(piece)),)
    patterns = (
        rf"(.*[^\s\d/-])[\s.]+({_DOOR})(?:\W+\d+)*$",
        rf"(.*?[a-z]{{2}}.*?)[\s.]+({_DOOR}).*$",
    )
    trailing = (found for pattern in patterns if (found := re.match(pattern, piece)))
    texts = dict.fromkeys([(piece, ""), *((each[1], each[2]) for each in trailing)])
    return tuple(Reading(street_name(text), door) for text, door in texts)
