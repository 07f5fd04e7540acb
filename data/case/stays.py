"""The journeys that one person can make for several appointments in a day.

Nobody can be in two places, so appointments are joined in one stay, linked by a transfer, or left
out.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from itertools import pairwise
from typing import Any, get_args

from data.case.people import bodies_of
from data.geometry import km_from
from data.regions.region import Region
from data.roads.distances import RoadDistances
from data.rows.matrix import Matrix
from data.rows.requests import Entry
from data.rows.row_reader import RowProblem
from data.tables.table import listing
from data.text import may_be_one_service, words
from solver.model.messages import Message, msg, plural
from solver.model.places import Facility, Place
from solver.model.requests import MINUTES_A_DAY, Request, Unplanned
from solver.model.scenario import Mobility

LONGEST_WAIT_BETWEEN_MIN, LEAST_AT_HOME_MIN = 120, 60
SAME_HOME_KM, SAME_FACILITY_MIN = 0.05, 1.0

_JOINED = plural(
    "Rows {rows} were joined in one round trip, as the patient stays between appointments.",
    "{count:0} pairs of rows ({rows}) were each joined in one round trip, as the patient stays "
    "between appointments.",
)
_TRANSFERRED = plural(
    "The patient in row {rows} has no time to go home, and is taken from one facility to the next.",
    "In {count:0} rows ({rows}), the patient has no time to go home, and is taken from one "
    "facility to the next.",
)
_OVERLAPPING = plural(
    "Rows {rows} give one patient the same session, which is counted once.",
    "{count:0} pairs of rows ({rows}) give one patient the same session, which is counted once.",
)
_TWO_IDS = plural(
    "The ids {rows} were taken for one person, by a patient number or by name and home. If they "
    "are different people, give each a name or an “N.º utente” of their own.",
    "{count:0} sets of ids ({rows}) were each taken for one person, by a patient number or by "
    "name and home. If they are different people, give each a name or an “N.º utente” of their "
    "own.",
)


@dataclass(frozen=True)
class Booking:
    """One day of a row, whose request still has the row's own id, and the rows `merged` in it."""

    entry: Entry
    request: Request
    merged: tuple[Entry, ...] = ()

    def covering(self, other: "Booking", request: Request) -> "Booking":
        """Return this booking with a request that serves another's rows too."""
        return Booking(self.entry, request, (*self.merged, other.entry, *other.merged))


@dataclass
class Journeys:
    """The bookings that can be made, and what became of the other rows.

    `covered` rows are in a round trip under another id. `breaches` are where the file's own groups
    put somebody in two places.
    """

    bookings: list[Booking] = field(default_factory=list)
    left_out: list[RowProblem] = field(default_factory=list)
    covered: list[Unplanned] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)
    breaches: list[Message] = field(default_factory=list)


def possible_journeys(
    bookings: Sequence[Booking], facilities: Sequence[Facility], ground: Matrix | Region
) -> Journeys:
    """Turn bookings into journeys that each person can make, in the order of their rows."""
    planner = _Planner(facilities, ground, bookings)
    days: dict[date | None, list[Booking]] = defaultdict(list)
    for each in bookings:
        days[each.request.day].append(each)
    for day in days.values():
        planner.take(day)
    return planner.journeys()


class _Planner:
    """A builder of `Journeys`, which takes the bookings a day at a time."""

    def __init__(
        self, facilities: Sequence[Facility], ground: Matrix | Region, bookings: Sequence[Booking]
    ) -> None:
        self._facility, self._ground = {each.id: each for each in facilities}, ground
        self._homes = list(dict.fromkeys(each.request.home for each in bookings))
        self._result, self._noted = Journeys(), defaultdict[str, dict[str, None]](dict)
        self._minutes_to: dict[str, Mapping[Place, float]] = {}

    def take(self, day: Sequence[Booking]) -> None:
        """Sort one day's bookings by person, and add each person's journeys."""
        bodies = bodies_of([each.request for each in day], self._live_together)
        people: dict[str, list[Booking]] = defaultdict(list)
        for each in day:
            body = bodies[each.request.id]
            person = "" if body == each.request.id else body
            people[body].append(
                each if person == each.request.person else _changed(each, person=person)
            )
        for own in people.values():
            if len(ids := dict.fromkeys(each.request.id for each in own)) > 1:
                self._noted[_TWO_IDS.template][" = ".join(ids)] = None
            self._result.bookings += self._linked(self._stays(own)) if own[1:] else own

    def journeys(self) -> Journeys:
        self._result.bookings.sort(key=lambda each: (each.entry.row, str(each.request.day)))
        for note in (_TWO_IDS, _OVERLAPPING, _JOINED, _TRANSFERRED):
            if rows := list(self._noted[note.template]):
                self._result.notes.append(listing(note, rows))
        return self._result

    def _stays(self, own: Sequence[Booking]) -> list[Booking]:
        """Join one person's appointments at one place into stays, leaving out those that clash.

        Two appointments remain apart if the patient goes home in between.
        """
        first, *later = sorted(own, key=lambda e: (e.request.time, not e.request.goes_out))
        stays = [first]
        for each in later:
            last = stays[-1]
            if _is_the_same_session(last, each):
                stays[-1] = self._counted_once(last, each)
                continue
            if self._is_grouped_impossibly(last, each):
                self._result.breaches.append(
                    msg(
                        "The file's groups have {patient} in two places, in rows {one} and "
                        "{other}.",
                        patient=each.request.id,
                        one=last.entry.row_name,
                        other=each.entry.row_name,
                    )
                )
            if why := self._clash(last, each):
                self._result.left_out.append(
                    each.entry.problem(each.entry.on(each.request.day, why))
                )
            elif self._stays_on(last, each):
                stays[-1:] = self._joined(last, each)
            else:
                stays.append(each)
        return stays

    def _counted_once(self, one: Booking, other: Booking) -> Booking:
        """Merge two rows' bookings of one session. The newer stands, with the needs of both.

        Of a journey that a ledger has twice, the first row stands.
        """
        older, newer = sorted((one, other), key=_recency)
        self._noted[_OVERLAPPING.template][f"{older.entry.row_name} + {newer.entry.row_name}"] = (
            None
        )
        if not (older.entry.series or newer.entry.series):
            older, newer = newer, older
        self._cover(older, newer)
        request = _with_needs_of(newer.request, older.request)
        if not newer.entry.series:  # it may be a short visit during the session, or state no length
            longer = max(request.duration_min, older.request.duration_min)
            request = replace(request, duration_min=longer)
        return newer.covering(older, request)

    def _cover(self, booking: Booking, by: Booking) -> None:
        """List a booking as served by another's round trip, if that one has a different id."""
        if (key := booking.request.id) != by.request.id:
            why = msg(
                "It is the same person as “{id}”, whose round trip covers this appointment.",
                id=by.request.id,
            )
            problem = booking.entry.problem(booking.entry.on(booking.request.day, why))
            self._result.covered.append(Unplanned(key, problem.message, by.request.id))

    def _is_grouped_impossibly(self, last: Booking, booking: Booking) -> bool:
        """Whether the file's groups send a patient home and back with no time for it."""
        one, other = last.request, booking.request
        are_apart = last.entry.group != booking.entry.group
        return (
            are_apart and one.comes_back and other.goes_out and self._spare_minutes(one, other) < 0
        )

    def _clash(self, last: Booking, booking: Booking) -> Message | None:
        """Return why a person cannot keep this appointment after the last, or None if they can."""
        one, other = last.request, booking.request
        if not (one.goes_out and other.goes_out):
            return None
        drive = self._minutes(self._facility[one.facility].place, other.facility)
        if other.time > one.time and (
            drive <= SAME_FACILITY_MIN or other.time >= one.ready + drive
        ):
            return None
        if math.isinf(drive) and other.time >= one.ready:
            return None
        return msg(
            "The same person has an appointment in row {row}, and cannot be at both. Correct a "
            "time, or remove a row.",
            row=last.entry.row_name,
        )

    def _stays_on(self, last: Booking, booking: Booking) -> bool:
        """Whether a patient waits at the facility for this booking, instead of going home."""
        one, other = last.request, booking.request
        is_elsewhere = (
            self._minutes(self._facility[one.facility].place, other.facility) > SAME_FACILITY_MIN
        )
        if is_elsewhere or not one.goes_out or other.ready - one.time > MINUTES_A_DAY:
            return False
        if last.entry.group or booking.entry.group:  # the unit's own way, where it can be done
            is_the_same = last.entry.group == booking.entry.group
            return is_the_same or self._is_grouped_impossibly(last, booking)
        wait = other.time - (one.ready if other.goes_out else one.time)
        return (
            wait <= LONGEST_WAIT_BETWEEN_MIN or self._spare_minutes(one, other) < LEAST_AT_HOME_MIN
        )

    def _joined(self, last: Booking, booking: Booking) -> list[Booking]:
        """Merge two bookings into one stay, with a separate return if it is to another home."""
        one, other = last.request, booking.request
        ready = max(one.ready, other.ready) if other.goes_out else other.time
        stay = replace(
            _with_needs_of(one, other),
            duration_min=ready - one.time,
            journey="round" if other.comes_back else "outward",
            later_times=(*one.later_times, *[other.time] * other.goes_out),
        )
        if other.comes_back and not self._live_together(one, other):
            way_back = _changed(booking, journey="return", time=min(ready, MINUTES_A_DAY))
            return [replace(last, request=replace(stay, journey="outward")), way_back]
        self._noted[_JOINED.template][f"{last.entry.row_name} + {booking.entry.row_name}"] = None
        self._cover(booking, last)
        return [last.covering(booking, stay)]

    def _linked(self, stays: Sequence[Booking]) -> Iterator[Booking]:
        """Yield the journeys to, between and from one person's stays.

        With no time to go home between two facilities, the patient goes straight on.
        """
        direct = [
            False,
            *(self._goes_straight_on(a.request, b.request) for a, b in pairwise(stays)),
        ]
        for at, stay in enumerate(stays):
            request, goes_on = stay.request, any(direct[at + 1 : at + 2])
            if not direct[at]:
                yield _changed(stay, journey="outward") if goes_on else stay
                continue
            self._noted[_TRANSFERRED.template][stay.entry.row_name] = None
            origin = self._facility[stays[at - 1].request.facility]
            transfer = replace(
                request,
                home=origin.place,
                address=origin.name,
                municipality=origin.municipality,
                journey="outward",
            )
            yield Booking(replace(stay.entry, group=""), transfer)
            if request.comes_back and not goes_on:
                ready = min(request.ready, MINUTES_A_DAY)
                yield _changed(stay, journey="return", time=ready, later_times=())

    def _goes_straight_on(self, one: Request, other: Request) -> bool:
        there = self._facility[one.facility].place
        return (
            one.journey == "round"
            and other.goes_out
            and other.home != there
            and other.ready <= MINUTES_A_DAY
            and SAME_FACILITY_MIN < self._minutes(there, other.facility) < math.inf
            and self._spare_minutes(one, other) < LEAST_AT_HOME_MIN / 2
        )

    def _spare_minutes(self, one: Request, other: Request) -> float:
        """Return the minutes that a patient would have at home between two appointments."""
        driving = self._minutes(one.home, one.facility) + self._minutes(other.home, other.facility)
        return other.time - (one.ready if other.goes_out else one.time) - driving

    def _minutes(self, place: Place, facility: str) -> float:
        """Return the driving minutes between a place and a facility, as the mean of both ways."""
        there = self._facility[facility].place
        if place == there:
            return 0.0
        if facility not in self._minutes_to:
            places = list(
                dict.fromkeys([*self._homes, *(e.place for e in self._facility.values())])
            )
            both_ways = self._distances.round_trips(places, [there])[:, 0, 1]
            self._minutes_to[facility] = dict(zip(places, (both_ways / 2).tolist(), strict=True))
        return self._minutes_to[facility][place]

    @cached_property
    def _distances(self) -> Matrix | RoadDistances:
        ground = self._ground
        return ground if isinstance(ground, Matrix) else RoadDistances(ground.network)

    def _live_together(self, one: Request, other: Request) -> bool:
        if one.home == other.home or (one.address and words(one.address) == words(other.address)):
            return True
        if one.address and other.address and not isinstance(one.home, str):
            return False
        if isinstance(one.home, str) or isinstance(other.home, str):
            km = self._distances.round_trips([one.home], [other.home])[0, 0, 0] / 2
            return bool(km <= SAME_HOME_KM)
        return bool(km_from(one.home, other.home) <= SAME_HOME_KM)


def _is_the_same_session(first: Booking, second: Booking) -> bool:
    """Whether two of a person's bookings, a series' or a ledger's, are one session written twice.

    At different times they are one only where an authorisation renews another of the same service.
    """
    one, other, series = first.request, second.request, (first.entry.series, second.entry.series)
    is_alike = (one.facility, one.journey) == (other.facility, other.journey)
    if not (is_alike and may_be_one_service(one.service, other.service)):
        return False
    if one.time == other.time or not (series[0] and series[1]):
        return one.time == other.time and (any(series) or first.entry.is_billed)
    (begins, ends), (renewed, ends_anew) = sorted(
        (each.first or date.min, each.until or date.max) for each in series if each
    )
    could_keep_both = other.time >= one.ready and not (one.service and other.service)
    return begins < renewed and ends < ends_anew and not could_keep_both


def _recency(booking: Booking) -> date:
    """Return a key that is greater for the later authorisation, and greatest for a dated row."""
    series = booking.entry.series
    return (series.first or date.min) if series else date.max


def _changed(booking: Booking, **changes: Any) -> Booking:  # noqa: ANN401 - a request's fields
    return replace(booking, request=replace(booking.request, **changes))


def _with_needs_of(one: Request, other: Request) -> Request:
    """Return the first request, with the greater of the two's needs and both their remarks."""
    most = ("companions", "staff", "oxygen", "ventilator", "isolation", "individual", "fixed")
    return replace(
        one,
        mobility=max(one.mobility, other.mobility, key=get_args(Mobility).index),
        floor=one.floor or other.floor,
        telephone=one.telephone or other.telephone,
        remarks="; ".join(filter(None, dict.fromkeys((one.remarks, other.remarks)))),
        **{name: max(getattr(one, name), getattr(other, name)) for name in most},
    )
