"""What tells one journey from another, in any version of a file."""

from datetime import date
from typing import NamedTuple

from solver.model.requests import Request

_SEPARATOR = "\t"  # no cell's text holds one
StoredKey = tuple[str, date | None, str]


class JourneyKey(NamedTuple):
    """The patient, day and direction that identify a journey.

    `times` is empty for their first such journey that day, and has the appointment of a later one.
    """

    patient: str
    day: date | None
    direction: str
    times: tuple[int, ...] = ()

    @classmethod
    def of(cls, request: Request) -> "JourneyKey":
        """Return a request's key. Its times come from the id, which rebooking leaves alone."""
        times = request.id.split(_SEPARATOR)[3:]
        return cls(request.label, request.day, request.journey, tuple(map(int, times)))

    @classmethod
    def from_stored(cls, stored: StoredKey) -> "JourneyKey":
        direction, *times = stored[2].split(_SEPARATOR)
        return cls(*stored[:2], direction, tuple(map(int, times)))

    @property
    def stored(self) -> StoredKey:
        """The key as a study's file has it."""
        return self.patient, self.day, _SEPARATOR.join(map(str, (self.direction, *self.times)))

    @property
    def request_id(self) -> str:
        """The id of this journey's request, where its patient has several."""
        return _SEPARATOR.join(map(str, self.stored))
