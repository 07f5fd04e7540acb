"""Requests for transport, and those that could not be planned."""

from collections.abc import Callable
from dataclasses import dataclass, fields
from datetime import date
from operator import attrgetter
from typing import Literal

from solver.model.errors import require_between, require_known_words
from solver.model.messages import Message
from solver.model.places import Place
from solver.model.scenario import Mobility

Journey = Literal["round", "outward", "return"]
MINUTES_A_DAY = 24 * 60
MAX_ESCORTS = 20


@dataclass(frozen=True)
class Request:
    """One patient's journey to care and back, on one day.

    `time` is the appointment in minutes after midnight; on a return-only request it is when
    the patient is ready to leave. `patient` is the unit's own id where that recurs.
    Without a `carrier` (its id), the patient's is the nearest by road, there and back.
    Requests with one `person`, or else one label, are of one body, which is never in two places.
    `later_times` are further appointments within the same stay. Rebooking leaves a `fixed`
    appointment alone, and keeps the others within their `agenda` or, with none, their `service`.
    The `floor`, the `telephone` and the `remarks` are only for the driver to read.
    """

    id: str
    home: Place
    facility: str
    time: int
    duration_min: int = 60
    day: date | None = None
    municipality: str = ""
    companions: int = 0
    staff: int = 0
    mobility: Mobility = "seated"
    journey: Journey = "round"
    oxygen: bool = False
    ventilator: bool = False
    isolation: bool = False
    individual: bool = False
    patient: str = ""
    name: str = ""
    address: str = ""
    carrier: str = ""
    person: str = ""
    later_times: tuple[int, ...] = ()
    service: str = ""
    fixed: bool = False
    agenda: str = ""
    floor: str = ""
    telephone: str = ""
    remarks: str = ""

    def __post_init__(self) -> None:
        require_known_words(self)
        require_between(self, 0, MINUTES_A_DAY, "time", "duration_min")
        require_between(self, 0, MAX_ESCORTS, "companions", "staff")

    @property
    def label(self) -> str:
        """The id that people know the patient by."""
        return self.patient or self.id

    @property
    def body(self) -> str:
        """The key that all of one person's requests share."""
        return self.person or self.label

    @property
    def goes_out(self) -> bool:
        return self.journey != "return"

    @property
    def comes_back(self) -> bool:
        return self.journey != "outward"

    @property
    def ready(self) -> int:
        """The minute at which the patient can leave the facility."""
        return self.time + self.duration_min if self.goes_out else self.time

    @property
    def people(self) -> int:
        return 1 + self.companions + self.staff

    @property
    def seats(self) -> int:
        """The ordinary seats taken: a patient in a wheelchair or on a stretcher needs none."""
        return self.people - (self.mobility != "seated")

    @property
    def rides_alone(self) -> bool:
        return self.isolation or self.individual

    @property
    def needs_ambulance(self) -> bool:
        return self.oxygen or self.ventilator or self.isolation


_NOT_OF_THE_JOURNEY = (
    "id day patient name address person later_times service fixed agenda floor telephone remarks"
).split()
Likeness = tuple[object, ...]
likeness: Callable[[Request], Likeness] = attrgetter(
    *(each.name for each in fields(Request) if each.name not in _NOT_OF_THE_JOURNEY)
)
"""All that decides how a request may travel and at what price, whoever makes it on whatever day."""


@dataclass(frozen=True)
class Unplanned:
    """A request that no trip carries, and why.

    `id` is the unit's own. It needs no trip if it is `covered_by` another id of the same person.
    """

    id: str
    reason: Message
    covered_by: str = ""
