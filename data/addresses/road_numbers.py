"""Numbered roads, such as `EN 2`, `Estrada Nacional n.º 2` and `N2`."""

import re

from data.addresses.names import NUMBERED_ROAD, StreetName

_ROAD_CLASSES = {
    "EN": r"e\.? ?[nr]\.?|n|r(?=\d{2,3})|estr?(?:ada)?\.? (?:nac(?:ional)?\.?|regional)",
    "EM": r"e\.? ?m\.?|c\.? ?m\.?|m(?=\d{3})|(?:estr?(?:ada)?|cam(?:inho)?)\.? municipal",
    "A": r"a(?=\d)|auto-? ?estrada(?: a)?",
    "IP": r"i\.? ?p\.?",
    "IC": r"i\.? ?c\.?",
}
ROAD_NUMBER = re.compile(
    r"(?<![\w.])(?:{}) ?(?:n ?\.? ?[o°]?\.? ?)?-? ?(?P<number>\d{{1,4}})"
    r"(?: ?- ?(?P<branch>\d\d?)a?)?(?!\d)".format(
        "|".join(f"(?P<{name}>{spellings})" for name, spellings in _ROAD_CLASSES.items())
    )
)


def road_name(found: re.Match[str]) -> StreetName:
    """Return the standard name, such as `EN 2`, of a road that `ROAD_NUMBER` matched.

    Regional roads keep their national number.
    """
    letters = next(name for name in _ROAD_CLASSES if found[name])
    number = "-".join(filter(None, found.group("number", "branch")))
    return StreetName(NUMBERED_ROAD, f"{letters} {number}")
