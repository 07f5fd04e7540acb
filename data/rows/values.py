"""Numbers, yes and no, degrees and choices, as people type them in cells.

A text that cannot be read raises an `InputError` that says how to mend it.
"""

import re
from typing import TypeVar

from data.text import fold, words
from solver.model.errors import InputError
from solver.model.messages import Message, msg
from solver.model.requests import MAX_ESCORTS, Journey
from solver.model.scenario import Mobility

_Choice = TypeVar("_Choice")
_YES = frozenset({"sim", "s", "yes", "y", "x", "1", "true", "verdadeiro", "v"})
_NO = frozenset(
    {"nao", "n", "no", "0", "false", "falso", "f", "sem", "nenhum", "none", "n a", "na"}
)
_TICKS = frozenset("✓✔☑☒✅√×")
MOBILITY: dict[Mobility, str] = {
    "seated": "seated|sentado|sentada|sitting|walking|autonomo|ambulante|normal|vdtd|vtsd",
    "wheelchair": "wheelchair|cadeira de rodas|cadeira rodas|cadeira|cr|wheel chair",
    "stretcher": "stretcher|maca|acamado|acamada|deitado|deitada",
}
_JOURNEY: dict[Journey, str] = {
    "round": "round|round trip|both|ida e volta|ida volta|i v|ambos|ida e regresso",
    "outward": "outward|outward only|out|outbound|ida|so ida|apenas "
    "ida|admission|internamento|admissao",
    "return": "return|return only|back|volta|so volta|apenas volta|regresso|so "
    "regresso|discharge|alta",
}


def is_blank(text: str) -> bool:
    return text in ("", "-", "–", "—") or text.lower() in ("n/a", "n/d", "null", "nan", "na")


def number(text: str) -> float | None:
    """Read a number with a decimal point or comma, or return None if the text is not one."""
    plain = text.replace("−", "-").replace(" ", "").replace(",", ".").lstrip("'")
    return (
        float(plain)
        if re.fullmatch(r"[-+]?(\d{1,15}\.?\d*|\.\d+)([eE][-+]?\d\d?)?", plain)
        else None
    )


def is_yes(text: str) -> bool:
    return text.rstrip("\ufe0f") in _TICKS or (words(text) in _YES and (number(text) or 0) >= 0)


def is_no(text: str) -> bool:
    return text == "☐" or words(text) in _NO


def yes_no(text: str) -> bool:
    if not (is_yes(text) or is_no(text)):
        raise InputError(msg("Write yes or no."))
    return is_yes(text)


def count(text: str) -> int:
    """Read a number of companions or staff. Yes is 1, and no is 0."""
    value = number(re.sub(r"(?<=\d) ?(pess|acomp|people|person)[a-z]*\.?$", "", fold(text)))
    if value is None and (is_yes(text) or is_no(text)) and not re.search(r"\d", text):
        return int(yes_no(text))
    if value is None or not value.is_integer() or not 0 <= value <= MAX_ESCORTS:
        raise InputError(
            msg("Write a whole number from 0 to {most}, or yes or no.", most=MAX_ESCORTS)
        )
    return int(value)


def degrees(text: str) -> float:
    """Read a latitude or a longitude, in decimal degrees or such as `7°52'11"W`."""
    value, plain = number(text.rstrip("°º")), fold(text).strip()
    figure = r"(\d{1,3}(?:[.,]\d+)?)"
    if dms := re.fullmatch(
        rf"{figure}\s*[°o]?\s*(?:{figure}\s*['′’]\s*)?(?:{figure}\s*[\"″”'′]+\s*)?([nsewo])", plain
    ):
        value = sum((number(part or "0") or 0) / 60**at for at, part in enumerate(dms.groups()[:3]))
        value *= 1 if dms[4] in "ne" else -1
    if value is None or abs(value) > 180:
        raise InputError(msg("Write degrees, such as 38.0138 or -7.8697."))
    return value


def mobility(text: str) -> Mobility:
    return _choice(text, MOBILITY, msg("Write seated, wheelchair or stretcher."))


def journey(text: str) -> Journey:
    return _choice(text, _JOURNEY, msg("Write round, outward or return."))


def _choice(text: str, options: dict[_Choice, str], cure: Message) -> _Choice:
    for option, spellings in options.items():
        if words(text) in spellings.split("|"):
            return option
    raise InputError(cure)
