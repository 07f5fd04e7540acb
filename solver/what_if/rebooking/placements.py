"""Where and when each series may be booked, by the manager's terms and its agenda's hours."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cache

import numpy as np

from solver.compiled import Array
from solver.model.problem import Problem
from solver.model.requests import MINUTES_A_DAY, Request
from solver.rules.alone import alone
from solver.rules.bodies import FAR_APART_MIN, midnight
from solver.what_if.rebooking.agendas import (
    MINUTES,
    AgendaKey,
    Weeks,
    agenda_key,
    agendas_of,
    clinics_of,
    length_of,
    shows_its_hours,
)
from solver.what_if.rebooking.moves import Terms, is_of
from solver.what_if.rebooking.series import Days, Series

SPAN = MINUTES_A_DAY + 1
"""A slot is one number: `placement × SPAN + time`."""


@dataclass(frozen=True, eq=False)
class Placement:
    """A facility and days that a series may have, and for each minute whether it may start then."""

    series: Series
    facility: str
    days: Days
    times: Array

    def requests(self, time: int | None = None) -> list[Request]:
        """Return the series' requests as they would be here, at the booked time or at another."""
        shift = 0 if time is None else time - self.series.lead.time
        return [
            replace(each, facility=self.facility, day=day, time=each.time + shift)
            if (each.facility, each.day, 0) != (self.facility, day, shift)
            else each
            for each, day in zip(self.series.requests, self.days, strict=True)
        ]

    @property
    def days_apart(self) -> int:
        """The most days by which a session moves."""
        return _days_apart(self.series.days, self.days)


def _days_apart(one: Days, other: Days) -> int:
    return max((abs((a - b).days) for a, b in zip(one, other, strict=True) if a and b), default=0)


def placements_of(
    problem: Problem, series: Sequence[Series], terms: Terms
) -> list[list[Placement]]:
    """Return each series' placements, with the booked one first."""
    finder = _Clinics(problem, terms) if terms.changes_clinic else _Slots(problem, series, terms)
    found = {}
    for each in sorted(series, key=lambda each: -len(each.requests)):
        offered = {(each.lead.facility, each.days): MINUTES < 0}
        offered |= dict(finder.offered(each)) if each.peers is not None else {}
        own = [Placement(each, *where, times) for where, times in offered.items()]
        own[0].times[each.lead.time] = True
        found[each] = [placement for placement in own if placement.times.any()]
    return [found[each] for each in series]


def is_movable(placements: Sequence[Placement]) -> bool:
    return len(placements) > 1 or int(np.count_nonzero(placements[0].times)) > 1


_Offered = Iterator[tuple[tuple[str, Days], Array]]


class _Clinics:
    """The other clinics of one service, or its new site, at a series' own days and times."""

    def __init__(self, problem: Problem, terms: Terms) -> None:
        self.problem, self.site = problem, terms.site
        self.clinics = clinics_of(each for each in problem.requests if is_of(terms.service, each))

    def offered(self, series: Series) -> _Offered:
        ids = [key for key, e in self.clinics.items() if all(map(e.is_open_for, series.requests))]
        for key in [self.site.id] if self.site else ids:
            if not any(
                alone(self.problem, replace(e, facility=key)).obstacle for e in series.requests
            ):
                yield (key, series.days), np.equal(MINUTES, series.lead.time)


class _Slots:
    """The other days and times of a series' own agenda.

    A patient's series keep clear of each other as booked, and of all that was offered before them.
    """

    def __init__(self, problem: Problem, series: Sequence[Series], terms: Terms) -> None:
        self.terms, self.agendas = terms, agendas_of(problem.requests)
        self.weeks = Weeks.of(problem.requests)
        self.held: dict[Hashable, dict[Days, Array]] = defaultdict(dict)
        self.of_body: dict[str, list[Series]] = defaultdict(list)
        self.spans: dict[Series, list[tuple[int, int]]] = {}  # on one clock across days
        for each in series:
            self.of_body[each.lead.body].append(each)
            self.spans[each] = [
                (midnight(e.day) + e.time, midnight(e.day) + e.ready) for e in each.requests
            ]
            if each.peers is not None:
                self.held[each.peers].setdefault(each.days, MINUTES < 0)[each.lead.time] = True
        self._hours = cache(self._hours_on)

    def offered(self, series: Series) -> _Offered:
        lead, terms = series.lead, self.terms
        near = abs(MINUTES - lead.time) <= terms.shift
        key = agenda_key(lead)
        key = key if shows_its_hours(key, self.agendas) else (lead.facility, "")
        patterns = list(self.held[series.peers])
        if len(series.days) == 1 and not terms.swap_only:
            patterns = [(day,) for day in self.agendas[key].by_day]
        others = [
            e
            for e in self.of_body[lead.body]
            if e is not series and not self._is_left_over(e, series)
        ]
        taken = [span for e in self.of_body[lead.body] if e is not series for span in self.spans[e]]
        for days in patterns:
            if days != series.days and not self._may_change_to(days, series, others):
                continue
            if terms.swap_only:
                times = near & self.held[series.peers][days]
            else:
                times = near & self._out_of_breaks(lead)
                for day in days:
                    times &= self._hours(key, day, lead.duration_min)
            _keep_clear(times, days, lead.duration_min, taken)
            if taken and len(starts := np.flatnonzero(times)):
                first, last = int(starts[0]), int(starts[-1]) + lead.duration_min
                self.spans[series] += [(midnight(e) + first, midnight(e) + last) for e in days]
            yield (lead.facility, days), times

    def _hours_on(self, key: AgendaKey, day: date | None, length: int) -> Array:
        return self.agendas[key].starts(day, length, self.terms.shift)

    def _out_of_breaks(self, request: Request) -> Array:
        times = MINUTES >= 0
        for each in self.terms.breaks:
            if is_of(each.service, request):
                times[max(0, each.start - length_of(request) + 1) : each.end] = False
        return times

    def _is_left_over(self, other: Series, series: Series) -> bool:
        """Whether the other is only this series' own sessions after the last whole week."""
        alike = {(agenda_key(each.lead), each.lead.time) for each in (other, series)}
        return len(alike) == 1 and self.weeks.number(other.lead.day) == self.weeks.whole

    def _may_change_to(self, days: Days, series: Series, others: Sequence[Series]) -> bool:
        """Whether a series may take other days.

        A treatment that comes at several times keeps its days, as its rhythm would be lost. Single
        appointments keep their order: neither goes more than halfway to the other.
        """
        if (
            not all((*days, *series.days))
            or not 0 < _days_apart(days, series.days) <= self.terms.days
        ):
            return False
        if any(agenda_key(each.lead) == agenda_key(series.lead) for each in others):
            return False
        old, new = midnight(series.lead.day), midnight(days[0])
        singles = (midnight(e.lead.day) for e in others if len(e.days) == len(days) == 1)
        return all((2 * new - old - each) * (old - each) > 0 for each in singles)


def _keep_clear(times: Array, days: Days, length: int, taken: Sequence[tuple[int, int]]) -> None:
    """Rule out the starts that come close to a span in which the patient may be in other care."""
    for start in map(midnight, days):
        for begins, ends in taken:
            first, last = begins - length - FAR_APART_MIN + 1, ends + FAR_APART_MIN
            times[max(0, first - start) : max(0, last - start)] = False
