"""The matching of a header's names to fields, however they are spelled."""

import re
from collections.abc import Mapping, Sequence

from data.text import words

Vocabulary = Mapping[str, Sequence[str]]
"""For each field, the keys of the headers that can name it, the most telling first."""

IDENTIFYING = frozenset({"id", "address", "origin", "lat", "coordinates", "postcode", "locality"})
"""The fields that say who or where a patient is. A table of requests needs one of them."""

_FILLERS = frozenset({"de", "da", "do", "dos", "das", "of", "the", "o"})
_SAME_WORDS = {
    **dict.fromkeys(("no", "nr", "num", "numero", "number"), "n"),
    "dt": "data",
    "hr": "hora",
}


def header_key(header: str) -> str:
    """Return the key that all spellings of a header share.

    For example, `N.º do Utente (obrigatório)` and `n_utente` both give `nutente`.
    """
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", re.sub(r"\(.*?\)|\[.*?\]", " ", header))
    tokens = (_SAME_WORDS.get(each, each) for each in words(spaced).split())
    return "".join(each for each in tokens if each not in _FILLERS)


def identifies(columns: Mapping[str, int]) -> bool:
    """Whether any of these columns says who or where a patient is."""
    return not IDENTIFYING.isdisjoint(columns)


def match_columns(header: Sequence[str], vocabulary: Vocabulary) -> dict[str, int]:
    """Return the position of each field's column in a header.

    A name that could be two fields goes to the first, in the vocabulary's order, that has no more
    telling column.
    """
    keys = [header_key(each) for each in header]
    matched: dict[str, int] = {}
    present = set(keys)
    for field, synonyms in vocabulary.items():
        for synonym in filter(present.__contains__, synonyms):
            free = [
                at for at, key in enumerate(keys) if key == synonym and at not in matched.values()
            ]
            # A bare “N.º” is the door after the street, and else the id, until its cells are seen.
            follows_street = free and free[0] and keys[free[0] - 1] in vocabulary["address"]
            if free and (synonym != "n" or bool(follows_street) == (field == "number")):
                matched[field] = free[0]
                break
    return matched
