"""A score for how alike two street names are."""

from rapidfuzz.distance import OSA

from data.addresses.names import ESTATES, NUMBERED_ROAD, StreetName, plain_word

_TITLES = frozenset(
    plain_word(each)
    for each in "doutor dom professor engenheiro padre general capitao coronel tenente comandante "
    "almirante alferes major marechal sargento frei conselheiro arquiteto presidente poeta "
    "escritor pintor escultor comendador ministro".split()
)


def likeness(one: StreetName, other: StreetName) -> float:
    """Return how alike two street names are, from 0 to 100.

    Above 90 the difference is spelling; in the 80s a word is missing.
    """
    if NUMBERED_ROAD in (one.type, other.type):
        return 100.0 * (one == other)
    score = (
        100.0 if one.core == other.core else _core_likeness(one.core.split(), other.core.split())
    )
    if one.type == other.type:
        return score
    if not (one.type and other.type):
        return score - 4
    return score - (6 if one.type in ESTATES and other.type in ESTATES else 12)


def _core_likeness(one: list[str], other: list[str]) -> float:
    """Score two names' words, allowing for initials and for missing titles and middle names.

    Names with different numbers in them score 0.
    """
    if [each for each in one if each.isdigit()] != [each for each in other if each.isdigit()]:
        return 0.0
    score = _spelling("".join(one), "".join(other))
    bare = [[each for each in tokens if each not in _TITLES] for tokens in (one, other)]
    shorter, longer = sorted(bare, key=len)
    if shorter and bare != [one, other]:
        score = max(score, _spelling("".join(shorter), "".join(longer)) - 4)
    if not all(map(str.isdigit, shorter)) and all(
        any(_stands_for(each, full) for full in longer) for each in shorter
    ):
        # Middle names come and go, but one word alone proves little.
        whole = len(shorter) == len(longer)
        score = max(
            score, 93 if whole else 90 - len(longer) + len(shorter) if len(shorter) > 1 else 78
        )
    return min(score, 99.0)


def _stands_for(one: str, other: str) -> bool:
    """Whether two words may be the same: one is the other's initial, or they differ by a slip."""
    initial = min(len(one), len(other)) == 1 and one[0] == other[0] and not one.isdigit()
    return initial or _spelling(one, other) >= 90


def _spelling(one: str, other: str) -> float:
    """Score how alike two texts are letter by letter, from 0 to 100.

    A slip of one key costs little; more than that soon means another name.
    """
    slips, length = OSA.distance(one, other), max(len(one), len(other), 1)
    if slips == 1 and length >= 5:
        return 91 + min(7, length / 3)
    return max(0.0, 100 - 110 * slips / length)
