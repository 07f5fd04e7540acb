"""What a file shows of each agenda: its hours, its shifts and its peak."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from itertools import accumulate, pairwise
from statistics import median

import numpy as np

from solver.compiled import Array
from solver.model.problem import Problem
from solver.model.requests import MINUTES_A_DAY, Request
from solver.rules.law import name_key
from solver.what_if.rebooking.moves import Move

COARSE_STEP_MIN, FINE_STEP_MIN = 15, 5
LONG_CARE_MIN = 150
MINUTES: Array = np.arange(MINUTES_A_DAY + 1)
_DIALYSIS = ("dialis", "dialys")

AgendaKey = tuple[str, str]
"""A facility's id, and the key of an agenda's or service's name, which is empty if unknown."""


def agenda_key(request: Request) -> AgendaKey:
    return request.facility, name_key(request.agenda or request.service)


@dataclass(frozen=True)
class Agenda:
    """The appointments of one service of one facility, or of one room, doctor or machine."""

    appointments: tuple[Request, ...]

    @cached_property
    def by_day(self) -> dict[date | None, list[Request]]:
        days = defaultdict(list)
        for each in self.appointments:
            days[each.day].append(each)
        return dict(days)

    @cached_property
    def peak(self) -> int:
        """The most patients that it ever holds at once."""
        events = sorted(
            (str(each.day), minute, change)
            for each in self.appointments
            for minute, change in ((each.time, 1), (each.time + length_of(each), -1))
        )
        return max(accumulate(change for *_, change in events), default=0)

    @cached_property
    def has_a_rota(self) -> bool:
        """Whether it gives long care in a few waves a day, as dialysis does."""
        services = {name_key(each.service) for each in self.appointments}
        if all(any(word in each for word in _DIALYSIS) for each in services):
            return True
        starts = sorted({each.time for each in self.appointments})
        half = self._usual_length / 2
        gaps = [at + 1 for at, (one, later) in enumerate(pairwise(starts)) if later - one >= half]
        waves = [starts[first:last] for first, last in pairwise([0, *gaps, len(starts)])]
        is_long = self._usual_length >= LONG_CARE_MIN
        return (
            is_long
            and 1 < len(waves) <= len(self.appointments) / 2
            and all(e[-1] - e[0] < half for e in waves)
        )

    @cached_property
    def runs_in_shifts(self) -> bool:
        """Whether it has a rota, or else classes: groups that start together and do not overlap."""
        starts = Counter((each.day, each.time) for each in self.appointments)
        apart = pairwise(sorted({each.time for each in self.appointments}))
        return self.has_a_rota or (
            bool(agenda_key(self.appointments[0])[1])
            and len(self.appointments) >= 2 * len(starts)
            and all(later - one >= self._usual_length for one, later in apart)
        )

    @cached_property
    def _usual_length(self) -> float:
        return median(each.duration_min for each in self.appointments)

    def starts(self, day: date | None, length: int, shift: int) -> Array:
        """Return whether an appointment of this length may start, for each minute of a day.

        An agenda that keeps to quarter hours goes on doing so.
        """
        if not (booked := self.by_day.get(day)):
            return MINUTES < 0
        times = [time for each in booked for time in (each.time, *each.later_times)]
        last = min(max(times), max(each.ready for each in booked) - length)
        is_coarse = math.gcd(shift, *times) % COARSE_STEP_MIN == 0
        step = COARSE_STEP_MIN if is_coarse else FINE_STEP_MIN
        offered = np.isin(MINUTES, times) if self.runs_in_shifts else MINUTES % step == 0
        return np.asarray(offered & (min(times) <= MINUTES) & (last >= MINUTES))

    def is_open_for(self, request: Request) -> bool:
        """Whether another clinic's appointment is on one of its weekdays and within its hours."""
        weekdays, starts, end = self._week
        return (
            (request.day.weekday() if request.day else None) in weekdays
            and min(starts) <= request.time <= max(starts)
            and request.ready <= end
            and (not self.runs_in_shifts or request.time in starts)
        )

    @cached_property
    def _week(self) -> tuple[set[int | None], set[int], int]:
        """Its weekdays, its starts and its latest end."""
        weekdays = {day.weekday() if day else None for day in self.by_day}
        booked = self.appointments
        return weekdays, {each.time for each in booked}, max(each.ready for each in booked)


def length_of(request: Request) -> int:
    """Return the minutes for which an appointment holds its slot: at least one."""
    return max(1, request.duration_min)


def agendas_of(requests: Sequence[Request]) -> dict[AgendaKey, Agenda]:
    """Return every agenda. A facility's unknown one holds all of its appointments."""
    found: dict[AgendaKey, list[Request]] = defaultdict(list)
    for each in requests:
        if each.goes_out:
            for key in {agenda_key(each), (each.facility, "")}:
                found[key].append(each)
    return {key: Agenda(tuple(own)) for key, own in found.items()}


def clinics_of(requests: Iterable[Request]) -> dict[str, Agenda]:
    """Return one service's appointments as an agenda for each facility, whatever its rooms."""
    found = defaultdict(list)
    for each in requests:
        if each.goes_out:
            found[each.facility].append(each)
    return {key: Agenda(tuple(own)) for key, own in found.items()}


def shows_its_hours(key: AgendaKey, agendas: dict[AgendaKey, Agenda]) -> bool:
    """Whether an agenda has a name, and more than one appointment to tell its hours by."""
    return bool(key[1]) and (len(agendas[key].appointments) > 1 or agendas[key].has_a_rota)


def needs_checking(problem: Problem, moves: Iterable[Move]) -> bool:
    """Whether some moves take a slot that the file does not hold, or one of an unknown agenda."""
    slots: Counter[object] = Counter()
    for new in (request for each in moves for request in each.rebooked(problem)):
        old = problem.request[new.id]
        if not agenda_key(old)[1]:
            return True
        for each, sign in ((old, -1), (new, 1)):
            slots[agenda_key(old), each.day, each.time, each.duration_min] += sign
    return any(slots.values())


@dataclass(frozen=True)
class Weeks:
    """A file's days in spans of seven, from its first.

    A week is whole if the file reaches each of its weekdays that ever has transport.
    """

    first: date | None
    whole: int

    @classmethod
    def of(cls, requests: Iterable[Request]) -> "Weeks":
        if not (days := {each.day for each in requests if each.day}):
            return cls(None, 1)
        first = min(days)
        last_used = max((day - first).days % 7 for day in days)
        return cls(first, ((max(days) - first).days - last_used) // 7 + 1)

    def number(self, day: date | None) -> int:
        """Return a day's week, from 0. The days after the whole weeks have the number `whole`."""
        return (day - self.first).days // 7 if day and self.first else 0

    def counts(self, requests: Iterable[Request]) -> tuple[int, ...]:
        """Count the requests in each whole week, and then those after them."""
        found = Counter(self.number(each.day) for each in requests)
        return tuple(found[week] for week in range(self.whole + 1))
