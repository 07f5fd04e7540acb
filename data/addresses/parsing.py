"""Split a typed address into street, door, postcode and places."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from data.text import fold

MAX_LENGTH = 300

_FULL_POSTCODE = re.compile(r"(?<![\d/])([1-9]\d{3})\s*[-–— ]?\s*(\d{3})(?!\d)")
_SHORT_POSTCODE = re.compile(r"(?<![\d/])([1-9]\d{3})(?=\s*$|\s*[,-]?\s*[a-z]{2}|\s+[a-z]\W)")
_SIDE = r"(?:esq|esqo|esquerdo|dto|dt|dir|direito|drt|frt|fte|frente|tras|andar)\b\.?"
_FLOOR = re.compile(
    rf"\b(?:r/c|r/ch|rc|res[- ]do[- ]chao|c/v|cave)\b\.?(?:\s*{_SIDE}|\s*[a-f]\b)?"
    rf"|\b\d{{1,2}}\s*\.?\s*[o°]?\.?\s*{_SIDE}(?:\s*{_SIDE})?"
    r"|(?<=[\d,-])\s+\d{1,2}\.?[o°](?:\s*[a-f]\b)?(?=\s*(?:,|$))"
    r"|\b(?:caixa postal|cx\.? ?postal|cx|apartado|cci)\b\.?\s*\d+|\bs/n\b|\bsn\b|\bsem numero\b"
)
_DOOR_MARK = re.compile(
    r"(?<=[\s,])(?:n\s*\.?\s*[o°]\s*\.?|n\.|n(?=\s*\d)|nr\.?|num\.?|numero|porta|lote|lt\.?|#)"
    r"\s*(?=\d|[a-z]{1,2}\s?\d|[a-z]\b)"
)
_DOOR = r"\d{1,4}(?:\s?-?\s?[a-z]\b)?"


@dataclass(frozen=True)
class Address:
    """`readings` are the ways to tell street from door, since names have numbers too."""

    readings: tuple[tuple[str, str], ...]
    postcode: str
    places: tuple[str, ...]


def door_key(text: str) -> str:
    return re.sub(r"[^a-z0-9]", "", fold(text)).lstrip("0")


def parse(text: str, is_place: Callable[[str], bool]) -> Address:
    """`is_place` finds a town that was typed with no comma before it."""
    plain = re.sub(r"[;|\n]", ",", fold(text[:MAX_LENGTH]))
    plain = re.sub(r"[,\s-]+portugal\W*$", "", plain)
    before, postcode, after = _split_at_postcode(plain)
    head, *parts = _parts(_FLOOR.sub(" , ", before)) or [""]
    places = _parts(after)
    if not places and not parts:
        head, places = _split_off_place(head, is_place)
    doors = []
    for part in parts:
        part = _DOOR_MARK.sub("", f" {part}").strip()  # noqa: PLW2901
        if door := re.match(rf"({_DOOR})(?:\s+(?=[a-z]{{2}}|s\.)(.*))?$", part):
            doors.append(door[1])
            places += filter(None, [door[2]])
        elif re.search(r"[a-z]{3}", part):
            places.append(part)
        else:
            doors.append(part)
    return Address(_readings(head, doors[0] if doors else ""), postcode, tuple(places))


def _parts(text: str) -> list[str]:
    parts = (part.strip(" .-–()") for part in re.split(r",|\s[-–]\s|\(", text))
    return [part for part in parts if part]


def _split_at_postcode(text: str) -> tuple[str, str, str]:
    full = list(_FULL_POSTCODE.finditer(text))
    # A year that ends a street's name is no postcode.
    short = [
        each
        for each in _SHORT_POSTCODE.finditer(text)
        if not re.search(r"\b(de|cp|n.?o?)\s*$", text[: each.start()])
    ]
    if not (found := full or short):
        return text, "", ""
    before, after = text[: found[-1].start()], text[found[-1].end() :]
    if not before.strip(" ,") and "," in after:  # the postcode and town came first
        after, before = after.split(",", 1)
    return before, "-".join(found[-1].groups()), after


def _split_off_place(head: str, is_place: Callable[[str], bool]) -> tuple[str, list[str]]:
    tokens = head.split()
    for start in range(len(tokens)):
        # In `Rua de Moura` the town is the street's name.
        in_name = start == 1 or (start and tokens[start - 1] in ("de", "da", "do"))
        if not in_name and tokens[start][0].isalpha() and is_place(" ".join(tokens[start:])):
            return " ".join(tokens[:start]), [" ".join(tokens[start:])]
    return head, []


def _readings(head: str, door: str) -> tuple[tuple[str, str], ...]:
    if marked := _DOOR_MARK.search(head):
        return (head[: marked.start()], head[marked.end() :]), (head, door)
    patterns = rf"(.*\S)\s+({_DOOR})$", r"(.*?[a-z]{2}.*?)\s+(\d.*)$"
    trailing = (found for pattern in patterns if (found := re.match(pattern, head)))
    return tuple(dict.fromkeys([(head, door), *((each[1], each[2]) for each in trailing)]))
