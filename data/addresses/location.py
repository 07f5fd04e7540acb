"""The place that was found for a row, and how sure it is."""

from dataclasses import dataclass
from typing import Literal

from solver.model.messages import Message
from solver.model.places import Point

Precision = Literal["coordinates", "chosen", "door", "street", "postcode", "locality", "none"]

MATTERS_KM = 2.0
"""The uncertainty above which an address is marked for review.

It is a fifth of the lawful detour, and about 2.50 € on a round trip at the state's prices.
"""
ROUGH_KM = 1.0
"""The uncertainty from which an error can still tip a trip that is close to a limit."""


@dataclass(frozen=True)
class Candidate:
    """A place where an address may be, which the user can pick instead of the one found."""

    label: str
    point: Point
    town: str = ""

    @property
    def title(self) -> str:
        """The label and the town, without saying the same name twice."""
        is_in_town = self.label in self.town.split(", ")
        return self.town if is_in_town else ", ".join(filter(None, (self.label, self.town)))


@dataclass(frozen=True)
class Location:
    """The result of placing an address or a row: its point, its precision and any doubt.

    `doubt` says why it needs review. An `accepted` doubt stands, but the user has chosen not to
    look at it. `uncertainty_km` is how far off an address may be, or None if nothing was estimated.
    """

    point: Point | None
    precision: Precision
    label: str = ""
    municipality: str = ""
    doubt: Message | None = None
    candidates: tuple[Candidate, ...] = ()
    off_the_map: bool = False
    uncertainty_km: float | None = None
    accepted: bool = False

    @property
    def usable(self) -> bool:
        """Whether it can be planned: it has a point, and that is not off the map."""
        return self.point is not None and not self.off_the_map


def town_title(name: str, concelho: str) -> str:
    """Join a town and its concelho: `Pias, Serpa`, but `Serpa` for the concelho's own town."""
    return ", ".join(dict.fromkeys(filter(None, (name, concelho))))
