"""Portuguese street and place names in a form that survives how people write them."""

import re
from typing import NamedTuple

from rapidfuzz import fuzz
from rapidfuzz.distance import OSA

from data.text import fold


def _table(text: str) -> dict[str, str]:
    """From `full short short, full short` to the full form of every spelling."""
    entries = (entry.split() for entry in text.split(","))
    return {spelling: entry[0] for entry in entries for spelling in entry}


STREET_TYPES = _table(
    "rua r, avenida av avda avd aven, travessa tv trav trv, largo lg lgo l, praca pc pr pca prc, "
    "praceta pct pcta, estrada estr est, bairro br bo b, beco bc, monte mte mt, "
    "quinta qta qt, herdade hrd herd, urbanizacao urb, loteamento loteam, caminho cam, "
    "alameda al, calcada cc calc, zona zn, sitio sit, patio pto, terreiro terr, jardim jrd jd, "
    "lugar lug, ladeira lad, azinhaga az, rotunda rot, viela, canada, horta, escadinhas"
)
_ABBREVIATIONS = _table(
    "sao s santo sto santa sta, doutor dr dra doutora, dom d dona, professor prof profa "
    "professora, "
    "engenheiro eng engo enga, padre pe, general gen gal, capitao cap, coronel cor cel, "
    "tenente ten, comandante cmdt cmdte cte, almirante alm, alferes alf, major maj, "
    "marechal mal, sargento sarg, frei fr, visconde visc, conselheiro cons, arquiteto arq "
    "arquitecto, infante inf, presidente pres, senhora sra, senhor sr, nossa nsa, monte mte, "
    "quinta qta, fonte fte, vila v vl, bairro br, herdade hrd, 1 1o primeiro, 5 cinco, "
    "2 ii segundo, 3 iii terceiro, 4 iv, luis luiz"
)
_TITLES = frozenset(
    "doutor dom professor engenheiro padre general capitao coronel tenente comandante almirante "
    "alferes major marechal sargento frei conselheiro arquiteto presidente poeta escritor".split()
)
_PARTICLES = frozenset({"de", "da", "do", "das", "dos", "e", "em", "na", "no"})
_PHRASES = (
    (re.compile(r"\b(estrada|estr?) nacional\b|^e n\b|^n(?= ?\d)"), "en "),
    (re.compile(r"\b(estrada|estr?) municipal\b|^e m\b|^em(?= ?\d)"), "emun "),
    (re.compile(r"\bn (?=(sra|senhora)\b)|\bna (?=sra\b)"), "nossa "),
    (re.compile(r"\bvinte e cinco\b"), "25"),
    (re.compile(r"\bv n\b"), "vila nova"),
    (re.compile(r"\b(\d+) o\b|\b(eng|prof|dr|sr|st) ([oa])\b"), r"\1\2\3"),
    (re.compile(r"^b o\b"), "bairro"),
    (re.compile(r"\b(en)(?=\d)"), r"\1 "),
)


class StreetName(NamedTuple):
    """`Av. do Dr. José Silva` is the type `avenida` and the core `doutor jose silva`."""

    type: str
    core: str


def _tokens(text: str) -> list[str]:
    plain = " ".join(re.findall(r"[a-z0-9]+", re.sub(r"\bd['’]", "", fold(text))))
    for pattern, replacement in _PHRASES:
        plain = pattern.sub(replacement, plain)
    return plain.split()


def _core(tokens: list[str]) -> str:
    return " ".join(_ABBREVIATIONS.get(each, each) for each in tokens if each not in _PARTICLES)


def street_name(text: str) -> StreetName:
    tokens = _tokens(text)
    if len(tokens) > 1 and (kind := STREET_TYPES.get(tokens[0]) or _mistyped_type(tokens[0])):
        return StreetName(kind, _core(tokens[1:]))
    return StreetName("", _core(tokens))


def _mistyped_type(token: str) -> str:
    if len(token) < 5:
        return ""
    return next((full for full in STREET_TYPES.values() if fuzz.ratio(token, full) > 86), "")


def place_name(text: str) -> str:
    return _core(_tokens(text))


def without_suffix(place: str) -> str:
    """Postal names end in the concelho's three-letter code where a name recurs: `PIAS SRP`."""
    return re.sub(r"(?<=\w) (?!(sul|mar|sal|sol|rei|rio|luz|paz|foz|sor)$)[a-z]{3}$", "", place)


def likeness(one: StreetName, other: StreetName) -> float:
    """From 0 to 100. Above 90 the difference is spelling; in the 80s a word is missing."""
    score = (
        100.0 if one.core == other.core else _core_likeness(one.core.split(), other.core.split())
    )
    if one.type != other.type:
        score -= 12 if one.type and other.type else 4
    return score


def _core_likeness(one: list[str], other: list[str]) -> float:
    if [each for each in one if each.isdigit()] != [each for each in other if each.isdigit()]:
        return 0.0
    score = _spelling("".join(one), "".join(other))
    bare = [[each for each in tokens if each not in _TITLES] for tokens in (one, other)]
    shorter, longer = sorted(bare, key=len)
    if shorter and bare != [one, other]:
        score = max(score, _spelling("".join(shorter), "".join(longer)) - 4)
    if shorter and all(any(_stands_for(each, full) for full in longer) for each in shorter):
        # Middle names come and go, but one word alone proves little.
        whole = len(shorter) == len(longer)
        score = max(
            score, 93 if whole else 90 - len(longer) + len(shorter) if len(shorter) > 1 else 78
        )
    return min(score, 99.0)


def _stands_for(one: str, other: str) -> bool:
    initial = min(len(one), len(other)) == 1 and one[0] == other[0] and not one.isdigit()
    return initial or _spelling(one, other) >= 90


def _spelling(one: str, other: str) -> float:
    """A slip of one key costs little; more than that soon means another name."""
    slips, length = OSA.distance(one, other), max(len(one), len(other), 1)
    if slips == 1 and length >= 5:
        return 91 + min(7, length / 3)
    return max(0.0, 100 - 110 * slips / length)
