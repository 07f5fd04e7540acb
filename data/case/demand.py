"""Who travels where: a file's rows, placed and turned into requests."""

from collections import Counter, defaultdict
from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass, field, replace

from data.addresses.location import ROUGH_KM, Location
from data.case.carriers import Carriers, find_named
from data.case.duplicates import likely_duplicates
from data.case.facilities import Facilities
from data.case.journey_key import JourneyKey
from data.case.ledger import linked_ledger
from data.case.pick_ups import notes_on_origins, with_pick_up
from data.case.stays import Booking, possible_journeys
from data.regions.region import Region
from data.rows.matrix import Matrix
from data.rows.period import Period
from data.rows.requests import Entry, Reading
from data.rows.row_reader import RowProblem
from data.tables.table import listing
from solver.model.ledger import Ledger
from solver.model.messages import Message, msg, plural
from solver.model.places import Facility, Place, Point
from solver.model.requests import Request, Unplanned


@dataclass(frozen=True)
class Demand:
    """Who travels where: the placed requests, their facilities, and what is doubtful about them.

    `practice` is the unit's present grouping, in pick-up order. `practice_breaches` are what was
    impossible in it, and is not in the requests.

    `points` says where a matrix's places are, as far as the files gave coordinates. `carriers` is
    None where release 1.0, which knew of none, made the demand. `guessed` has the facility that
    each inexact text in the destination column was taken for.

    `unconfirmed` and `unconfirmed_facilities` are the requests and the facilities whose places
    still need a look, and `doubts` say why. `accepted` are the requests whose doubtful places the
    user chose not to look at. `rough_km` has the uncertainty of the other requests' homes, where it
    is a kilometre or more.

    `period` is None if the file has no dates. Each of the `duplicates` seems to repeat another
    request of its day. The `ledger` has what was paid, if the file says.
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
    doubts: tuple[Message, ...] = ()
    practice_breaches: tuple[Message, ...] = ()
    rough_km: dict[str, float] = field(default_factory=dict)
    guessed: dict[str, str] = field(default_factory=dict)
    accepted: tuple[str, ...] = ()
    period: Period | None = None
    duplicates: tuple[str, ...] = ()
    ledger: Ledger | None = None

    def without(self, cancelled: Container[JourneyKey]) -> "Demand":
        """Return this demand with some journeys taken out, and listed as cancelled."""
        gone = {each.id: each for each in self.requests if JourneyKey.of(each) in cancelled}
        why = msg("The request was cancelled.")
        return replace(
            self,
            requests=tuple(each for each in self.requests if each.id not in gone),
            unplanned=(*self.unplanned, *(Unplanned(each.label, why) for each in gone.values())),
            practice=self.practice
            and tuple(tuple(key for key in group if key not in gone) for group in self.practice),
        )

    def within(self, period: Period) -> "Demand":
        """Return this demand for only some of its days, and without its ledger."""
        kept = {each.id: each for each in self.requests if each.day and each.day in period}
        practice = tuple(group for group in self.practice or () if group and group[0] in kept)
        return replace(
            self,
            requests=tuple(kept.values()),
            practice=practice or None,
            period=period,
            ledger=None,
        )

    def point(self, place: Place) -> Point | None:
        """Return a place's coordinates, or None for a matrix's place that was given none."""
        return self.points.get(place) if isinstance(place, str) else place


def build_demand(
    reading: Reading,
    ground: Matrix | Region,
    homes: Mapping[int, Location],
    named: Facilities,
    carriers: Carriers,
) -> Demand:
    """Turn every row into requests, or list it as unplanned. A matrix needs no `homes`."""
    facilities, facility_of = named.placed, named.id_of
    left_out = _once_a_row([*reading.problems, *named.unknown, *reading.withdrawn])
    left_out += reading.missed
    bookings, doubts = [], {}
    for entry in (each for each in reading.entries if each.request.facility in facility_of):
        carrier = carriers.named.get(entry.request.carrier)
        request = replace(
            entry.request,
            facility=facility_of[entry.request.facility],
            carrier=carrier.id if carrier else "",
        )
        placed = with_pick_up(entry, request, homes.get(entry.row), ground, facilities)
        if isinstance(placed, Message):
            left_out += [entry.problem(placed)] * len(entry.days)
            continue
        bookings += [Booking(entry, replace(placed, day=day)) for day in entry.days]
        if (home := homes.get(entry.row)) and home.doubt and not home.accepted:
            doubts[entry.row] = msg(
                "Row {row} was planned, but check its place. {why}",
                row=entry.row_name,
                why=home.doubt,
            )
    journeys = possible_journeys(bookings, facilities, ground)
    requests = _with_ids(journeys.bookings)
    entries = {each.id: b.entry for each, b in zip(requests, journeys.bookings, strict=True)}
    placed_at = {key: homes[entry.row] for key, entry in entries.items() if entry.row in homes}
    has_ids = any(each.request.id != each.row_name for each in reading.entries)
    duplicates = likely_duplicates(requests, has_ids=has_ids)
    return Demand(
        requests,
        facilities,
        (*(Unplanned(e.id, e.message) for e in (*left_out, *journeys.left_out)), *journeys.covered),
        _practice(requests, entries),
        (
            *reading.notes,
            *(ground.notes if isinstance(ground, Matrix) else ()),
            *journeys.notes,
            *_notes_on_duplicates(duplicates, entries),
            *notes_on_origins([each.entry for each in bookings], facilities, ground),
            *_notes(requests, facilities, facility_of),
            *_notes_on_guesses(facilities, named.guessed),
        ),
        carriers=carriers,
        practice_is_ordered=reading.has_order,
        unconfirmed=tuple(key for key, entry in entries.items() if entry.row in doubts),
        unconfirmed_facilities=tuple(named.doubts),
        doubts=(*named.doubts.values(), *doubts.values()),
        practice_breaches=tuple(journeys.breaches),
        rough_km={
            key: km
            for key, home in placed_at.items()
            if not home.doubt and (km := home.uncertainty_km or 0) >= ROUGH_KM
        },
        accepted=tuple(key for key, home in placed_at.items() if home.accepted),
        guessed=named.guessed,
        period=reading.period,
        duplicates=tuple(dict.fromkeys(key for _, key in duplicates)),
        ledger=linked_ledger(reading, journeys.bookings, requests),
    )


def _once_a_row(problems: Sequence[RowProblem]) -> list[RowProblem]:
    """Merge each row's problems into one, in the order of the rows."""
    rows: dict[int, RowProblem] = {}
    for each in sorted(problems, key=lambda problem: problem.row):
        first = rows.setdefault(each.row, each)
        if first is not each:
            rows[each.row] = replace(each, why=msg("{one} {other}", one=first.why, other=each.why))
    return list(rows.values())


def _with_ids(bookings: Sequence[Booking]) -> tuple[Request, ...]:
    """Give each request an id of its own: its patient's, or its key's if they have several."""
    counts, keys, requests = Counter(each.request.id for each in bookings), set(), []
    for each in (booking.request for booking in bookings):
        key = JourneyKey(each.id, each.day, each.journey)
        while key in keys:
            key = key._replace(times=(*key.times, each.time))
        keys.add(key)
        own_id = each.id if counts[each.id] == 1 else key.request_id
        requests.append(replace(each, id=own_id, patient=each.id))
    return tuple(requests)


def _practice(
    requests: Sequence[Request], entries: Mapping[str, Entry]
) -> tuple[tuple[str, ...], ...] | None:
    """Return the file's own groups as request ids in pick-up order, or None if it has none."""
    groups = defaultdict(list)
    for each in requests:
        if (entry := entries[each.id]).group:
            groups[each.day, entry.group].append((entry.order, entry.row, each.id))
    return tuple(tuple(key for *_, key in sorted(members)) for members in groups.values()) or None


def _notes(
    requests: Sequence[Request], facilities: Sequence[Facility], facility_of: Mapping[str, str]
) -> list[Message]:
    """Return notes on rows that name no facility, and on concelhos that are unknown."""
    by_id, notes = {each.id: each for each in facilities}, []
    if "" in facility_of:
        notes.append(
            msg("Rows with no destination go to {name}.", name=by_id[facility_of[""]].name)
        )
    unknown = sum(
        not (each.municipality and by_id[each.facility].municipality) for each in requests
    )
    if unknown:
        notes.append(
            plural(
                "In {count:0} journey, the patient's or the facility's concelho is unknown, so "
                "its appointment window follows from distance alone. A “Concelho” column settles "
                "it.",
                "In {count:0} journeys, the patient's or the facility's concelho is unknown, so "
                "their appointment windows follow from distance alone. A “Concelho” column "
                "settles it.",
                count=unknown,
            )
        )
    return notes


def _notes_on_duplicates(
    pairs: Sequence[tuple[str, str]], entries: Mapping[str, Entry]
) -> list[Message]:
    rows = {(entries[a].row, entries[b].row): (entries[a], entries[b]) for a, b in pairs}
    note = plural(
        "Rows {rows} are likely duplicates, and were planned as two people. If they are one, "
        "remove a row: the saving is less.",
        "{count:0} pairs of rows ({rows}) are likely duplicates, and each was planned as two "
        "people. Where they are one, remove a row: the saving is less.",
    )
    names = [" ≈ ".join(each.row_name for each in rows[key]) for key in sorted(rows)]
    return [listing(note, names)] if names else []


def _notes_on_guesses(facilities: Sequence[Facility], guessed: Mapping[str, str]) -> list[Message]:
    return [
        msg("The destination “{text}” is taken as {name}.", text=text, name=facility.name)
        for text, meant in guessed.items()
        if (facility := find_named(facilities, meant))
    ]
