"""The matching of facilities to shortened names, such as `CS Serpa` or `Hosp. de Beja`."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from rapidfuzz.distance import OSA

from data.text import ungarble, words

_KINDS = {
    "hospital": r"hospital(ar)?|hosp|hd?|ch|uls|unidade local( de)? saude",
    "centre": r"(centro|c|ext(ensao)?|unidade|posto)( de)? (saude|medico)( familiar)?|cs|usf|ucsp",
    "dialysis": r"(hemo)?dialise|nefro\w*",
    "rehabilitation": r"fisiot\w*|fisiatria|reabilitacao|medicina fisica|mfr",
    "clinic": r"clinica",
}
_KIND = re.compile("|".join(rf"\b(?P<{kind}>{said})\b" for kind, said in _KINDS.items()))
_OF_THE_MAP = {"doctors": "centre", "physiotherapist": "rehabilitation"}
_BRANDS = frozenset({"nephrocare", "diaverum", "davita", "fresenius"})
_IDLE = frozenset(
    "de da do das dos e em centro unidade servico consulta consultas externa externas distrital "
    "epe sa lda dr doutor".split()
)
_SAINTS = dict.fromkeys(("s", "sto", "sta", "santo", "santa"), "sao")


class Known(NamedTuple):
    """A facility that a text could mean.

    `kind` is the map's word for its care, and `town` may hold its concelho too.
    """

    name: str
    kind: str = ""
    town: str = ""


class _Name(NamedTuple):
    """A name split into the kinds of facility that it mentions, and its other telling words."""

    kinds: set[str]
    tokens: list[str]


def best_match(text: str, known: Sequence[Known]) -> Known | None:
    """Return the facility that fits every word of the text, and better than any other, or None."""
    typed = _read(text)
    fits = sorted(((_fit(typed, each), each) for each in known), reverse=True)
    if not fits or not any(len(each) > 2 or each.isdigit() for each in typed.tokens):
        return None
    if fits[0][0][0] < len(typed.tokens):
        return None
    return fits[0][1] if len(fits) == 1 or fits[0][0][:3] > fits[1][0][:3] else None


def likeliest(text: str, known: Sequence[Known]) -> list[Known]:
    """Return all the facilities, those that fit the text best first.

    Among equals hospitals come first, and otherwise the order stays.
    """
    typed = _read(text)
    return sorted(known, key=lambda each: _fit(typed, each), reverse=True)


def plausible(text: str, known: Sequence[Known]) -> list[Known]:
    """Return the facilities that have one of the text's telling words, the likeliest first.

    A text with no such word, like `Hospital` or none at all, could be any facility of its kind.
    """
    typed = _read(text)
    least = min(1, len(typed.tokens))
    return [each for each in likeliest(text, known) if _fit(typed, each)[0] >= least]


def _read(text: str) -> _Name:
    plain = re.sub(r"^c s\b", "cs", words(re.sub(r"\([-\d., ]+\)$", "", ungarble(text))))
    kinds = {found.lastgroup or "" for found in _KIND.finditer(plain)}
    tokens = [_SAINTS.get(e, e) for e in _KIND.sub(" ", plain).split() if e not in _IDLE]
    return _Name(kinds | ({"dialysis"} if _BRANDS.intersection(tokens) else set()), tokens)


def _fit(typed: _Name, known: Known) -> tuple[int, bool, int, bool]:
    """Score how well a facility fits a typed name, as a key to sort by.

    Its parts are the words found in the name or the town, whether the kind is the same, the words
    found in the name itself, and whether it is a hospital. A facility of another kind scores -1.
    """
    name = _read(known.name)
    # The map calls a health centre a clinic, so its word counts only where the name says no more.
    kinds = name.kinds - {"clinic"} or name.kinds | {_OF_THE_MAP.get(known.kind, known.kind)} - {""}
    wanted = typed.kinds - {"clinic"}
    if "clinic" in typed.kinds and not wanted and kinds & {"hospital", "centre"}:
        wanted = typed.kinds
    if wanted and kinds and not wanted & kinds:
        return -1, False, 0, False
    town = _read(known.town).tokens if typed.kinds & (kinds | name.kinds) else []
    initials = "".join(each[0] for each in words(known.name).split() if each not in _IDLE)
    in_name = [_is_among(each, name.tokens) or each == initials for each in typed.tokens]
    found = sum(
        here or _is_among(each, town) for each, here in zip(typed.tokens, in_name, strict=True)
    )
    return found, bool(wanted & kinds), sum(in_name), "hospital" in kinds


def _is_among(token: str, others: list[str]) -> bool:
    """Whether a word is one of the others: as it is, cut short, or with one typing slip."""
    return token in others or (
        token.isalpha()
        and any(
            (len(token) != 2 and each.startswith(token))
            or (len(token) > 5 and OSA.distance(token, each) == 1)
            for each in others
        )
    )
