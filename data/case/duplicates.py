"""Requests that look like one request entered twice, whose sharing would pass for a saving."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import combinations
from typing import Literal, NamedTuple

from rapidfuzz.distance import OSA

from data.case.people import is_a_filler, name_parts
from data.text import words
from solver.model.places import Place
from solver.model.requests import Request

MOST_COMPARED = 200  # more people than this under one key are fillers, not namesakes
SHORTEST_MISTYPED = 6
_NOT_A_STREET = re.compile(
    r"\b(r|rua|av|avenida|tv|trav|travessa|lg|largo|pc|praca|estr|estrada|bairro|n|no|d[aeo]s?|"
    r"dr|doutor|eng|engenheiro|prof|professor|s|sao|st[ao]|sant[ao]|\d{4}( \d{3})?)\b"
)


class _Person(NamedTuple):
    """Who a request says it is for, with the name and the address as comparable words."""

    id: str
    name: tuple[str, ...]
    address: tuple[str, ...]
    home: Place


def likely_duplicates(requests: Sequence[Request], *, has_ids: bool) -> list[tuple[str, str]]:
    """Return the ids of each two requests of one day that seem to be for one person.

    Requests that are already known to be one person's are passed over. Without `has_ids`, the
    labels are only row numbers, and tell nobody apart.
    """
    journeys: dict[_Person, dict[date | None, list[Request]]] = defaultdict(dict)
    known: dict[tuple[str, str, str, Place], _Person] = {}
    for each in requests:
        if (said := (each.label, each.name, each.address, each.home)) not in known:
            name = () if is_a_filler(each.name) else _as_spoken(each.name)
            address = tuple(_NOT_A_STREET.sub("", words(each.address)).split())
            known[said] = _Person(each.label, name, address, each.home)
        journeys[known[said]].setdefault(each.day, []).append(each)
    found = []
    for one, other in _candidates(list(journeys)):
        if not (likeness := _likeness(one, other, has_ids=has_ids)):
            continue
        for day in journeys[one].keys() & journeys[other].keys():
            found += [
                (a.id, b.id)
                for a in journeys[one][day]
                for b in journeys[other][day]
                if a.body != b.body
                and (a.goes_out == b.goes_out or a.comes_back == b.comes_back)
                and (likeness == "strong" or (a.facility, a.time) == (b.facility, b.time))
            ]
    return sorted(found)


def _as_spoken(name: str) -> tuple[str, ...]:
    """Return a name's words in their usual order, with no title, and “Souza” as “Sousa”."""
    surnames, _, given = name.replace("M.ª", "Maria").replace("Mª", "Maria").rpartition(",")
    parts = name_parts(f"{given} {surnames}")
    has_title = len(parts) > 2 and parts[0] in ("d", "dona", "sr", "sra", "dr", "dra")
    return tuple(each.replace("z", "s") for each in parts[has_title:])


def _candidates(people: Sequence[_Person]) -> Iterator[tuple[_Person, _Person]]:
    """Yield each two people who share a street, both ends of a name, or one end and a home."""
    alike: dict[object, list[_Person]] = defaultdict(list)
    for each in people:
        ends = each.name[:1], each.name[-1:]
        named = [ends, *((end, each.home) for end in ends)] if each.name else []
        for key in {each.address[:2], each.address[:1], *named} - {()}:
            alike[key].append(each)
    few = (each for each in alike.values() if len(each) <= MOST_COMPARED)
    yield from {pair for each in few for pair in combinations(each, 2)}


def _likeness(one: _Person, other: _Person, *, has_ids: bool) -> Literal["strong", "weak", ""]:
    """Return how alike two people are. A weak likeness counts only at one appointment."""
    less, more = sorted((set(one.address), set(other.address)), key=len)
    is_one_address = bool(less) and less <= more
    if one.name and other.name:
        if not _is_one_name(one.name, other.name):
            return ""
        return "strong" if is_one_address or one.home == other.home else "weak"
    lacks_a_door = is_one_address and any(each[0].isdigit() for each in more - less)
    return "weak" if lacks_a_door or (is_one_address and not has_ids) else ""


def _is_one_name(one: Sequence[str], other: Sequence[str]) -> bool:
    """Whether two names differ only by names left out, by initials, or by a mistyped letter."""
    shorter, longer = sorted((one, other), key=len)
    rest = iter(longer)
    return (
        (len(shorter) > 1 or shorter == longer)
        and _is_one_word(shorter[0], longer[0])
        and all(any(_is_one_word(word, each) for each in rest) for word in shorter)
    )


def _is_one_word(one: str, other: str) -> bool:
    shorter, longer = sorted((one, other), key=len)
    if one == other or not (one + other).isalpha():
        return one == other
    # A different last letter is a husband's and a wife's: António, Antónia.
    is_mistyped = len(shorter) >= SHORTEST_MISTYPED and one[-1] == other[-1]
    return shorter == longer[0] or (is_mistyped and OSA.distance(one, other) == 1)
