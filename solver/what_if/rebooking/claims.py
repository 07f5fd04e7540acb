"""What bookings compete for: room in an agenda, a household's time, and a new site's places.

Each is a row of minutes, with room for so many at once. A placement claims a span of some rows.
"""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import combinations

import numpy as np

from solver.compiled import Array
from solver.model.problem import Problem
from solver.model.requests import Request
from solver.rules.law import name_key
from solver.what_if.rebooking.agendas import agenda_key, agendas_of, clinics_of, length_of
from solver.what_if.rebooking.moves import Terms, is_of
from solver.what_if.rebooking.placements import SPAN, Placement

MOST_IN_A_HOUSEHOLD = 6  # more at one door are a care home

CLAIM = np.dtype(
    [
        ("row", "i8"),
        ("start", "i8"),  # after the series' time, or after midnight if it is not timed
        ("length", "i8"),
        ("timed", "i8"),
    ]
)
_Claim = tuple[Hashable, int, int, int, bool]  # the row's key and its room, then as in CLAIM


class Claims:
    """The claims of every placement, numbered through all the series, and the rows' room.

    Placement p has `claims[first[p] : first[p + 1]]`. `room` is what the booked slots leave.
    """

    def __init__(
        self, problem: Problem, placed: Sequence[Sequence[Placement]], terms: Terms
    ) -> None:
        self.placements = [each for own in placed for each in own]
        self.own = np.cumsum([0, *map(len, placed)])  # where each series' placements start
        self.booked = self.own[:-1] * SPAN + [own[0].series.lead.time for own in placed]
        rules = _Rules(problem, placed, terms)
        rows: dict[tuple[Hashable, int], int] = {}
        found = [
            [(rows.setdefault(e[:2], len(rows)), *e[2:]) for e in rules.claims_of(each)]
            for each in self.placements
        ]
        self.first = np.cumsum([0, *map(len, found)])
        self.claims = np.array([claim for own in found for claim in own], CLAIM)
        most = np.array([min(room, 30_000) for _, room in rows], np.int16)
        self.room = np.repeat(most[:, None], 2 * SPAN, axis=1)
        self.take(self.room, self.booked)
        self.room.clip(min=0, out=self.room)

    def spans(self, slot: int) -> Iterator[tuple[int, slice]]:
        """Yield the row and the minutes of each of a slot's claims."""
        placement, time = divmod(int(slot), SPAN)
        own = self.claims[self.first[placement] : self.first[placement + 1]]
        for row, start, length, timed in own.tolist():
            yield row, slice(start + timed * time, start + timed * time + length)

    def take(self, room: Array, slots: Iterable[int], count: int = 1) -> None:
        """Take the room that these slots need, or give it back with a count of -1."""
        for slot in slots:
            for span in self.spans(slot):
                room[span] -= count

    def fits(self, room: Array, slot: int) -> bool:
        """Whether a slot that has taken its room left none of it overdrawn."""
        return all(room[span].min() >= 0 for span in self.spans(slot))

    def ties(self, slots: Array) -> Iterator[tuple[int, int]]:
        """Yield the pairs of moved series in which one may need room that the other gives up."""
        moved, room = np.flatnonzero(slots != self.booked).tolist(), self.room.copy()
        leaving: dict[int, list[tuple[int, set[int]]]] = defaultdict(list)
        coming: list[tuple[int, int, list[int]]] = []
        for each in moved:
            old, new = self._minutes(self.booked[each]), self._minutes(slots[each])
            for row in old:
                leaving[row].append((each, old[row] - new.get(row, set())))
            for row in new:
                coming.append((each, row, list(new[row] - old.get(row, set()))))
                room[row, coming[-1][2]] -= 1
        for each, row, minutes in coming:
            if short := set(np.array(minutes, int)[room[row, minutes] < 0].tolist()):
                yield from ((each, other) for other, freed in leaving[row] if short & freed)

    def _minutes(self, slot: int) -> dict[int, set[int]]:
        return {row: set(range(span.start, span.stop)) for row, span in self.spans(slot)}


class _Rules:
    """The rows that a problem needs under some terms."""

    def __init__(
        self, problem: Problem, placed: Sequence[Sequence[Placement]], terms: Terms
    ) -> None:
        self.terms, self.peaks = terms, _peaks(problem.requests, terms)
        self.mates_of: dict[object, list[Hashable]] = defaultdict(list)
        self.together: set[Hashable] = set()
        if not terms.changes_clinic:
            self._pair_households([own[0] for own in placed if own[0].series.lead.goes_out])

    def claims_of(self, placement: Placement) -> Iterator[_Claim]:
        series, terms = placement.series, self.terms
        lead = series.lead
        if terms.site and terms.places is not None and placement.facility == terms.site.id:
            yield "places", terms.places, 0, 1, False
        key = (placement.facility, "") if terms.changes_clinic else agenda_key(lead)
        counts = key in self.peaks and (not terms.changes_clinic or is_of(terms.service, lead))
        for each, day in zip(series.requests, placement.days, strict=True):
            span = each.time - lead.time, length_of(each), True
            if counts and each.goes_out:
                yield (key, day), self.peaks[key], *span
            for pair in self.mates_of.get(series, ()):
                if (pair, day) not in self.together:
                    yield (pair, day), 1, *span

    def _pair_households(self, booked: Sequence[Placement]) -> None:
        """Pair the series of each household, and note the days on which a pair overlaps already."""
        homes: dict[Hashable, list[Placement]] = defaultdict(list)
        for each in booked:
            homes[_door(each.series.lead)].append(each)
        for own in homes.values():
            if len({each.series.lead.body for each in own}) > MOST_IN_A_HOUSEHOLD:
                continue
            for pair in combinations((each.series for each in own), 2):
                one, other = pair
                if one.lead.body != other.lead.body and any(e.peers is not None for e in pair):
                    self.mates_of[one].append(pair)
                    self.mates_of[other].append(pair)
                    if _overlap(one.lead, other.lead):
                        self.together.update((pair, day) for day in {*one.days} & {*other.days})


def _peaks(requests: Sequence[Request], terms: Terms) -> dict[tuple[str, str], int]:
    """Return the most patients at once for each agenda that the terms could overfill."""
    if terms.changes_clinic:
        clinics = clinics_of(each for each in requests if is_of(terms.service, each))
        growth = 1 + (terms.growth or 0) / 100
        peaks = {(key, ""): math.floor(e.peak * growth + 1e-9) for key, e in clinics.items()}
        return {} if terms.site else peaks
    agendas = {} if terms.swap_only else agendas_of(requests)
    return {key: each.peak for key, each in agendas.items() if key[1]}


def _door(request: Request) -> Hashable:
    """Return what the requests of one household have in common.

    Homes can share a point without sharing a door, as a postcode's do.
    """
    if not request.address:
        return request.home
    point = None if isinstance(request.home, str) else request.home
    return name_key(request.address), name_key(request.municipality), point


def _overlap(one: Request, other: Request) -> bool:
    return one.time < other.time + length_of(other) and other.time < one.time + length_of(one)
