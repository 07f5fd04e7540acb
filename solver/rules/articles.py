"""The article of the regulation that provides for each line of a bill."""

from typing import Literal

from solver.model.messages import Message, msg
from solver.model.scenario import Scenario

Item = Literal[
    "km", "km_from_home", "farthest", "call_out", "further", "companion", "waiting", "equipment"
]

# The paragraphs of article 10 of Despacho 7702-C/2012. July 2022 merged 11 and 12.
_PARAGRAPHS: dict[Item, int] = {
    "km": 12,
    "km_from_home": 12,
    "farthest": 8,
    "call_out": 10,
    "companion": 9,
    "waiting": 3,
}
_AMBULANCE_KM_IN_2012 = 11


def cited(label: Message, item: Item | None, scenario: Scenario) -> Message:
    """Return the label, followed by its source if the scenario bills as the regulation does."""
    if scenario.regulation == "none" or item is None:
        return label
    return msg("{label} [{source}]", label=label, source=_source(item, scenario.regulation))


def _source(item: Item, wording: str) -> Message:
    if item == "further":
        return msg("Despacho 7702-A/2012, no. 4")
    if item == "equipment":
        return msg("Despacho 7702-A/2012")
    paragraph = _AMBULANCE_KM_IN_2012 if (item, wording) == ("km", "2012") else _PARAGRAPHS[item]
    return msg("Despacho 7702-C/2012, art. 10({paragraph})", paragraph=paragraph)
