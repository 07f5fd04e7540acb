"""Where a row was placed, and how sure that is."""

from dataclasses import dataclass
from typing import Literal

from solver.model.messages import Message
from solver.model.places import Point

Precision = Literal["coordinates", "chosen", "door", "street", "postcode", "locality", "none"]


@dataclass(frozen=True)
class Candidate:
    """Somewhere that the user may pick instead."""

    label: str
    point: Point


@dataclass(frozen=True)
class Location:
    """`doubt` says why it needs review. A location that is not `usable` cannot be planned."""

    point: Point | None
    precision: Precision
    label: str = ""
    municipality: str = ""
    doubt: Message | None = None
    candidates: tuple[Candidate, ...] = ()
    off_the_map: bool = False

    @property
    def usable(self) -> bool:
        return self.point is not None and not self.off_the_map
