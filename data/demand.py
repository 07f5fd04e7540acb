"""Who travels where: a file's rows, placed and turned into requests."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from data.addresses.location import Location
from data.carriers import Carriers, find_named
from data.files.matrix import Matrix
from data.files.requests import Entry, Reading
from data.files.rows import RowProblem
from solver.model.messages import Message, msg
from solver.model.places import Facility, Place, Point
from solver.model.requests import Request, Unplanned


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
