"""A unit's requests, placed and ready to be planned under any scenario."""

import threading
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from data.addresses.location import Location
from data.carriers import Carriers, find_named
from data.files.requests import Entry, Reading
from data.files.rows import RowProblem
from data.matrix import Matrix
from data.regions.region import Region
from data.roads.distances import RoadDistances
from solver.distances import Place, Point
from solver.messages import Message, msg
from solver.model import Facility, Problem, Request, Unplanned
from solver.scenario import Scenario

USUAL_TRAFFIC_MARGIN = 0.05
# A region of format 1 stores minutes that were 13% to 15% short, and not the tags behind them.
EARLIER_SPEEDS_SLOWDOWN = 1.18
MOST_ROADS_KEPT = 4


@dataclass(frozen=True)
class Demand:
    """Who travels where. `practice` is the unit's present grouping, in pick-up order.

    `points` says where a matrix's places are, as far as the files gave coordinates.
    `unconfirmed` are the requests and the facilities whose places still need a look.
    `carriers` is None where release 1.0, which knew of none, made the demand.
    """

    requests: tuple[Request, ...]
    facilities: tuple[Facility, ...]
    unplanned: tuple[Unplanned, ...] = ()
    practice: tuple[tuple[str, ...], ...] | None = None
    notes: tuple[Message, ...] = ()
    points: dict[str, Point] = field(default_factory=dict)
    carriers: Carriers | None = None
    practice_is_ordered: bool = True
    unconfirmed: tuple[str, ...] = ()
    unconfirmed_facilities: tuple[str, ...] = ()

    def point(self, place: Place) -> Point | None:
        return self.points.get(place) if isinstance(place, str) else place


@dataclass(frozen=True, eq=False)
class Case:
    """Demand, and the roads or the matrix that measure it. Distances outlive a scenario."""

    demand: Demand
    ground: Region | Matrix
    _roads: dict[tuple[str, float], RoadDistances] = field(default_factory=dict, repr=False)
    _lock: threading.Lock = field(default_factory=threading.Lock, repr=False)
    _served: dict[str, tuple[Request, ...]] = field(default_factory=dict, repr=False, init=False)

    @property
    def region(self) -> Region | None:
        return self.ground if isinstance(self.ground, Region) else None

    def roads(self, scenario: Scenario, *, at_stored_speeds: bool = False) -> RoadDistances | None:
        """Their minutes include the scenario's traffic margin."""
        if self.region is None:
            return None
        margin = scenario.traffic_margin
        slowdown = 1 + (USUAL_TRAFFIC_MARGIN if margin is None else margin)
        if self.region.about.earlier_speeds and not at_stored_speeds:
            slowdown *= EARLIER_SPEEDS_SLOWDOWN
        with self._lock:
            roads = self._roads.pop((scenario.paths, slowdown), None)
            if roads is None:
                roads = RoadDistances(self.region.network, scenario.paths, slowdown)
                roads.prepare(each.home for each in self.demand.requests)
            self._roads[scenario.paths, slowdown] = roads
            if len(self._roads) > MOST_ROADS_KEPT:
                del self._roads[next(iter(self._roads))]
            return roads

    def problem(self, scenario: Scenario, *, at_stored_speeds: bool = False) -> Problem:
        demand, ground = self.demand, self.ground
        carriers = (demand.carriers or Carriers()).everyone
        distances: Matrix | RoadDistances | None
        if isinstance(ground, Matrix):
            sites = {each.place for each in demand.facilities}
            distances = ground.with_bases({each.place for each in carriers} - sites)
        else:
            distances = self.roads(scenario, at_stored_speeds=at_stored_speeds)
            scenario = replace(scenario, traffic_margin=None)  # it must not be added twice
        assert distances is not None  # noqa: S101 - a ground is one or the other
        vehicles = tuple(
            replace(each, base=find_facility(demand.facilities, each.base) or each.base)
            if each.base
            else each
            for each in scenario.vehicles
        )
        scenario, requests = replace(scenario, vehicles=vehicles), demand.requests
        if scenario.uses_carriers and carriers:
            if scenario.paths not in self._served:
                self._served[scenario.paths] = self._with_nearest_carriers(distances)
            requests = self._served[scenario.paths]
        return Problem(requests, demand.facilities, distances, scenario, demand.unplanned, carriers)

    def _with_nearest_carriers(self, distances: Matrix | RoadDistances) -> tuple[Request, ...]:
        """Settled once for all, so that no block's legs need hold carriers that it never uses."""
        requests, carriers = self.demand.requests, self.demand.carriers or Carriers()
        offered = carriers.offered or carriers.everyone
        homes = list(dict.fromkeys(each.home for each in requests if not each.carrier))
        if not homes:
            return requests
        km = distances.round_trip_km(homes, [each.place for each in offered])
        nearest = {
            home: offered[row.argmin()].id if np.isfinite(row.min()) else ""
            for home, row in zip(homes, km, strict=True)
        }
        return tuple(
            each if each.carrier else replace(each, carrier=nearest[each.home]) for each in requests
        )


def find_facility(facilities: Sequence[Facility], text: str) -> str | None:
    found = find_named(facilities, text)
    return found.id if found else None


def destinations(
    reading: Reading, facilities: Sequence[Facility], chosen: Mapping[str, str]
) -> tuple[dict[str, str], list[RowProblem]]:
    """The facility for each text in the file, and the rows whose text names none.

    `chosen` holds the user's own answers; the empty text is a row with no destination.
    """
    found = {}
    for text in dict.fromkeys(entry.request.facility for entry in reading.entries):
        only = facilities[0].id if len(facilities) == 1 and not text else None
        if key := find_facility(facilities, chosen.get(text, text)) or only:
            found[text] = key
    known = ", ".join(each.name for each in facilities[:12]) or "—"
    problems = [
        RowProblem(entry.row, entry.request.id, _unknown_destination(entry.request.facility, known))
        for entry in reading.entries
        if entry.request.facility not in found
    ]
    return found, problems


def _unknown_destination(text: str, known: str) -> Message:
    if not text:
        return msg("It has no destination. Choose one of: {known}.", known=known)
    return msg(
        "The destination “{text}” is not known. Add it to the facilities, or use one of: {known}.",
        text=text,
        known=known,
    )


def build_demand(
    reading: Reading,
    facilities: Sequence[Facility],
    homes: Mapping[int, Location] | Matrix,
    chosen: Mapping[str, str],
    carriers: Carriers = Carriers(),  # noqa: B008 - never changed
) -> Demand:
    """Every row becomes requests, or is listed as unplanned with its reason."""
    destination, unknown = destinations(reading, facilities, chosen)
    bad_rows = {each.row: each for each in reversed((*reading.problems, *unknown))}
    unplanned = [Unplanned(bad_rows[row].id, bad_rows[row].message) for row in sorted(bad_rows)]
    entries = [entry for entry in reading.entries if entry.row not in bad_rows]
    journeys = Counter(entry.request.id for entry in entries for _ in entry.days)
    requests, groups, unconfirmed = [], defaultdict(list), []
    for entry in entries:
        home, concelho, why_not = _home(entry, homes, facilities)
        carrier = carriers.named.get(entry.request.carrier)
        for day in entry.days:
            base = entry.request
            if why_not:
                unplanned.append(
                    Unplanned(base.id, RowProblem(entry.row, base.id, why_not).message)
                )
                continue
            key = base.id if journeys[base.id] == 1 else f"{base.id}\t{day}\t{base.journey}"
            requests.append(
                replace(
                    base,
                    id=key,
                    patient=base.id,
                    home=home,
                    day=day,
                    facility=destination[base.facility],
                    municipality=base.municipality or concelho,
                    carrier=carrier.id if carrier else "",
                )
            )
            if not isinstance(homes, Matrix) and homes[entry.row].doubt:
                unconfirmed.append(key)
            if entry.group:
                groups[day, entry.group].append((entry.order, entry.row, key))
    practice = tuple(tuple(key for *_, key in sorted(members)) for members in groups.values())
    notes = (*reading.notes, *_notes(requests, facilities, destination))
    return Demand(
        tuple(requests),
        tuple(facilities),
        tuple(unplanned),
        practice or None,
        notes,
        carriers=carriers,
        practice_is_ordered=reading.has_order,
        unconfirmed=tuple(unconfirmed),
    )


def _home(
    entry: Entry, homes: Mapping[int, Location] | Matrix, facilities: Sequence[Facility]
) -> tuple[Place, str, Message | None]:
    key = entry.request.id
    if not isinstance(homes, Matrix):
        location = homes[entry.row]
        return (
            location.point or key,
            location.municipality,
            None if location.usable else location.doubt,
        )
    if any(each.id == key for each in facilities):
        return key, "", msg("“{id}” is a facility's id too. Give the patient another.", id=key)
    return (
        key,
        "",
        None if key in homes else msg("“{id}” is not in the matrix. Add its distances.", id=key),
    )


def _notes(
    requests: Sequence[Request], facilities: Sequence[Facility], destination: Mapping[str, str]
) -> list[Message]:
    by_id, notes = {each.id: each for each in facilities}, []
    if "" in destination:
        notes.append(
            msg("Rows with no destination go to {name}.", name=by_id[destination[""]].name)
        )
    unknown = sum(
        not (each.municipality and by_id[each.facility].municipality) for each in requests
    )
    if unknown:
        notes.append(
            msg(
                "Requests whose concelho, or whose facility's, is unknown: {count}. Their "
                "appointment window follows from distance alone; a “Concelho” column settles it.",
                count=unknown,
            )
        )
    return notes
