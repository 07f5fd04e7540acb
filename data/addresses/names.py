"""Portuguese street and place names in a form that survives how people write them."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from rapidfuzz import fuzz, process

from data.text import fold, words


def _table(text: str) -> dict[str, str]:
    """Map every spelling to its full form, from a text like `full short short, full short`."""
    entries = (entry.split() for entry in text.split(","))
    return {spelling: entry[0] for entry in entries for spelling in entry}


_WAYS = _table(
    "rua r, avenida av avda avd aven avo ava, travessa tv trav trv, largo lg lgo l, "
    "praca pc pr pca prc, praceta pct pcta, estrada estr est, beco bc, caminho cam, alameda al, "
    "calcada cc calc, patio pto, terreiro terr, jardim jrd jd, ladeira lad, azinhaga az, "
    "rotunda rot, viela, canada can, escadinhas, passeio, campo cpo, vereda vrd, impasse imp"
)
ESTATES = _table(
    "bairro br bo b, monte mte mt, quinta qta qt, herdade hrd herd, urbanizacao urb, "
    "loteamento loteam, aldeamento aldt, zona zn, sitio sit, lugar lug, horta, courela, parque pq"
)
STREET_TYPES = _WAYS | ESTATES
NUMBERED_ROAD = "road"
FARMS = frozenset({"monte", "herdade", "quinta", "horta", "courela", "sitio", NUMBERED_ROAD})
_ABBREVIATIONS = _table(
    "sao s santo sto santa sta st, doutor dr dra doutora, dom d dona, professor prof profa "
    "professora, engenheiro eng engo enga, padre pe, general gen gal, capitao cap, "
    "coronel cor cel, tenente ten, comandante cmdt cmdte cte, almirante alm, alferes alf, "
    "major maj, marechal mal, sargento sarg, frei fr, visconde visc, conselheiro cons, "
    "arquiteto arq arquitecto, infante inf, presidente pres, senhora sra, senhor sr, "
    "monte mte, quinta qta qt, fonte fte, vila v vl, bairro br, herdade hrd, urbanizacao urb, "
    "exterior ext, interior int, industrial ind, 1 1o primeiro, 5 cinco, 2 ii segundo, "
    "3 iii terceiro, 4 iv"
)
_PARTICLES = frozenset("de da do das dos e em na no o a os as".split())
_SILENT = _PARTICLES | {"nossa", "nsa"}
_PHRASES = (" n senhora", " senhora"), (" vinte 5", " 25"), (" vila n ", " vila nova ")
_TOKEN = re.compile(r"(?!d['’´`])[a-z0-9]+")
# Old spellings live on in names: Aviz, Tody, Mattos, Victor, Sophia.
_OLD_SPELLINGS = re.compile(r"([a-hj-wz])(?=\1)|[cp](?=t)|(?<=t)h")
_SOUNDS = str.maketrans("zy", "si")
_SHORT_WORDS = frozenset("sul mar sal sol rei rio luz paz foz sor ana boa bom vez pau".split())
_ACCENTED = {fold(each): each for each in "praça calçada pátio urbanização sítio".split()}


class StreetName(NamedTuple):
    """A street's name, split into its type and the rest, in a form that can be compared.

    `Av. do Dr. José Silva` is the type `avenida` and the core `doutor jose silva`.
    """

    type: str
    core: str


def plain_word(token: str) -> str:
    """Return a folded word as it stands in a core: written in full, and respelled."""
    return _respelled(_ABBREVIATIONS.get(token, token))


def _respelled(text: str) -> str:
    """Reduce old and new spellings to one: `mattos` gives `matos`, and `aviz` gives `avis`."""
    return _OLD_SPELLINGS.sub("", text.replace("ph", "f")).translate(_SOUNDS)


_TYPES_IN_FULL = {full: plain_word(full) for full in STREET_TYPES.values()}


def _cores(texts: Sequence[str]) -> list[str]:
    """Return each name folded, written in full, respelled and without particles such as `de`.

    Each spelling is worked out once, and all in one pass: a region has 100,000 names.
    """
    typed = " \0 ".join([each.replace("\0", "") for each in texts]).split()
    distinct = list(dict.fromkeys(typed))
    tokens = [_TOKEN.findall(each) for each in fold("\n".join(distinct)).split("\n")]
    full = "\n".join(
        [
            "".join([f" {_ABBREVIATIONS.get(e, e)}" for e in each if e not in _SILENT])
            for each in tokens
        ]
    )
    plain = dict(zip(distinct, _respelled(full).split("\n"), strict=False)) | {"\0": "\n"}
    lines = "".join(map(plain.__getitem__, typed))
    for phrase, meaning in _PHRASES:
        lines = lines.replace(phrase, meaning)
    # In `Rua A` the particle is the name.
    return [line[1:] or words(text) for line, text in zip(lines.split("\n"), texts, strict=False)]


def types_and_cores(texts: Sequence[str]) -> tuple[list[str], list[str]]:
    """Split many street names at once into the two fields of `StreetName`."""
    halves = [text.strip().partition(" ") for text in texts]
    heads = {head: _type_and_rest(head) for head in {each[0] for each in halves}}
    types, rests = [], []
    for head, _, rest in halves:
        kind, more = heads[head]
        is_typed = kind and (rest or more)
        types.append(kind if is_typed else "")
        rests.append(f"{more if is_typed else head} {rest}")
    return types, _cores(rests)


def _type_and_rest(head: str) -> tuple[str, str]:
    """Return the street type that a name's first word starts with, and the rest of that word.

    There is a rest when no spaces were typed, as in `R.Dr.Silva`.
    """
    first, *rest = words(head).split() or [""]
    return STREET_TYPES.get(first, ""), " ".join(rest)


def street_name(text: str) -> StreetName:
    """Split a typed street name into its type and its core, allowing for a slip in the type."""
    name = StreetName(*(each for (each,) in types_and_cores([text])))
    first, _, rest = name.core.partition(" ")
    if name.type or not rest or len(first) < 5:
        return name
    slipped = process.extractOne(first, _TYPES_IN_FULL, scorer=fuzz.ratio, score_cutoff=86.1)
    return StreetName(slipped[2], rest) if slipped else name


def place_names(texts: Sequence[str]) -> list[str]:
    """Return the keys by which these names of places are compared."""
    return _cores([" ".join(_without_suffix(text.lower().split())) for text in texts])


def place_name(text: str) -> str:
    return place_names([text])[0]


def _without_suffix(tokens: list[str]) -> list[str]:
    """Drop the concelho's three-letter code from the end of a postal name.

    The post adds one where a name recurs: `PIAS SRP`.
    """
    if len(tokens) < 2 or tokens[-2] in _PARTICLES or tokens[-1] in _SHORT_WORDS:
        return tokens
    return tokens[:-1] if re.fullmatch("[a-z]{3}", tokens[-1]) else tokens


def readable(name: str, *, is_street: bool = False) -> str:
    """Turn a register's name in capitals into one to show. Others stay as they are.

    `PIAS SRP` gives `Pias`, and the street `R DR SOUSA` gives `Rua Dr Sousa`.
    """
    if not name.isupper() or re.match(r"(?!R \d\d?$)[A-Z]{1,2} ?\d+(-\d+)?$", name):
        return name
    tokens = name.lower().split()
    if is_street and len(tokens) > 1:
        full = STREET_TYPES.get(tokens[0], tokens[0])
        tokens[0] = _ACCENTED.get(full, full)
    elif not is_street:
        tokens = _without_suffix(tokens)
    return " ".join(
        each if at and each in _PARTICLES and len(each) > 1 else each.title()
        for at, each in enumerate(tokens)
    )
