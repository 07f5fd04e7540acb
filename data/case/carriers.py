"""The carriers: those that rows name, the unit's list, stations, or concelhos' seats."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, TypeVar

from data.case.locator import OFF_THE_MAP_KM, Locator, Query
from data.rows.facilities import CarrierEntry, FacilityEntry
from data.rows.matrix import Matrix
from data.rows.requests import Reading
from data.rows.row_reader import RowProblem
from data.tables.table import some_of
from data.text import words
from solver.model.errors import InputError
from solver.model.messages import Message, msg, plural
from solver.model.places import Carrier, Facility, Place

MOST_LISTED = 12

_Named = TypeVar("_Named", Carrier, Facility, FacilityEntry)


@dataclass(frozen=True)
class Carriers:
    """The carriers that could be placed, and the `source` of those on offer.

    The `offered` ones serve whoever is nearest. `named` are those that rows ask for, by the text in
    the file. `unconfirmed` are the places that still need a look.
    """

    source: Literal["none", "list", "stations", "seats"] = "none"
    offered: tuple[Carrier, ...] = ()
    named: dict[str, Carrier] = field(default_factory=dict)
    warnings: tuple[Message, ...] = ()
    unconfirmed: tuple[Place, ...] = ()

    @property
    def everyone(self) -> tuple[Carrier, ...]:
        """The offered and the named carriers, each once."""
        return tuple(dict.fromkeys((*self.offered, *self.named.values())))


def find_named(known: Sequence[_Named], text: str) -> _Named | None:
    """Return the only one with this id or name, ignoring case and accents, or else None.

    An exact id wins over any looser match.
    """
    found = [each for each in known if each.id == text] or [
        each for each in known if words(text) in (words(each.id), words(each.name))
    ]
    return found[0] if len(found) == 1 else None


def usual_carriers(locator: Locator) -> tuple[CarrierEntry, ...]:
    """Return the carriers for a unit with no list: the region's stations, or its concelhos' seats.

    Those far from the region's roads are left out.
    """
    if locator.region is None:
        return ()
    network, stations = locator.region.network, locator.region.about.stations
    entries = [CarrierEntry(each.name, each.name, each.point) for each in stations] or [
        CarrierEntry(name, name, point, assumed=True) for name, point in locator.seats.items()
    ]
    off_km = network.snap([each.point or (0, 0) for each in entries]).off_km
    return tuple(each for each, km in zip(entries, off_km, strict=True) if km <= OFF_THE_MAP_KM)


def place_carriers(
    reading: Reading,
    listed: Sequence[CarrierEntry] | None,
    facilities: Sequence[Facility],
    ground: Locator | Matrix,
) -> Carriers:
    """Place the carriers on offer, and find those that the rows name.

    `listed` is the unit's own list, or None if it has none. A row may name a facility as its
    carrier.
    """
    active = [each for each in listed or () if each.active]
    if isinstance(ground, Matrix):
        found = _in_matrix(reading, active, ground)
    elif listed is None:
        usual = (Carrier(e.id, e.name, e.point or "", e.assumed) for e in usual_carriers(ground))
        offered = tuple(usual)
        found = Carriers("seats" if any(each.assumed for each in offered) else "stations", offered)
    else:
        found = _on_the_map(active, ground)
    others = [Carrier(each.id, each.name, each.place) for each in facilities]
    texts = dict.fromkeys(filter(None, (entry.request.carrier for entry in reading.entries)))
    named: dict[str, Carrier] = {}
    for text in texts:
        if carrier := find_named(found.offered, text):
            named[text] = carrier
        elif other := find_named(others, text) or _by_its_place(text, listed, ground):
            known = next((each for each in named.values() if each.place == other.place), None)
            named[text] = known or replace(other, id=text)
    found = replace(found, source=found.source if found.offered else "none", named=named)
    why = msg("Its row is hidden, struck through or cancelled.")
    withdrawn = (
        msg("The carrier “{name}” is not used. {why}", name=each.name, why=why)
        for each in listed or ()
        if each.withdrawn and not each.active
    )
    return replace(found, warnings=(*withdrawn, *found.warnings, *_unknown_names(reading, found)))


def _by_its_place(
    text: str, listed: Sequence[CarrierEntry] | None, ground: Locator | Matrix
) -> Carrier | None:
    """Return a carrier for a text that is a place in the matrix, if the unit has no list."""
    known = listed is None and isinstance(ground, Matrix) and text in ground
    return Carrier(text, text, text) if known else None


def _in_matrix(reading: Reading, entries: Sequence[CarrierEntry], matrix: Matrix) -> Carriers:
    """Check the listed carriers against the matrix, and offer them."""
    patients = {entry.request.id for entry in reading.entries}
    for each in entries:
        if each.id in patients:
            raise InputError(
                msg("The carrier “{id}” has a patient's id. Give it another.", id=each.id)
            )
        if each.id not in matrix:
            raise InputError(
                msg("The carrier “{id}” is not in the matrix. Add its distances.", id=each.id)
            )
    free = {
        e.request.id for e in reading.entries if not e.request.carrier and e.request.id in matrix
    }
    missing = matrix.count_missing(sorted(free), [each.id for each in entries])
    warning = plural(
        "The matrix lacks the way there or back for {count:0} pair of a home and a carrier. That "
        "carrier was not considered for that home.",
        "The matrix lacks the way there or back for {count:0} pairs of a home and a carrier. "
        "Those carriers were not considered for those homes.",
        count=missing,
    )
    offered = tuple(Carrier(each.id, each.name, each.id) for each in entries)
    return Carriers("list", offered, warnings=(warning,) if missing else ())


def _on_the_map(entries: Sequence[CarrierEntry], locator: Locator) -> Carriers:
    """Place the listed carriers on the map, warning of the doubtful and of those not found.

    One that is given by name alone is looked for among the region's stations.
    """
    stations = (
        [FacilityEntry(e.name, e.name, e.point) for e in locator.region.about.stations]
        if locator.region
        else []
    )
    queries = []
    for each in entries:
        station = None if each.point or each.address else find_named(stations, each.name)
        queries.append(
            Query(each.address, station.point if station else each.point, each.municipality)
        )
    offered, warnings, unconfirmed = [], [], []
    for entry, location in zip(entries, locator.locate(queries), strict=True):
        name, why = entry.name, location.doubt
        if location.point and location.usable:
            offered.append(Carrier(entry.id, name, location.point, entry.assumed))
            if why and not entry.assumed:
                unconfirmed.append(location.point)
                warnings.append(
                    msg("The carrier “{name}” needs checking. {why}", name=name, why=why)
                )
        elif why:
            warnings.append(msg("The carrier “{name}” is not used. {why}", name=name, why=why))
    return Carriers("list", tuple(offered), {}, tuple(warnings), tuple(unconfirmed))


def unknown_carriers(
    reading: Reading, carriers: Carriers, listed: Sequence[CarrierEntry]
) -> list[RowProblem]:
    """Return a problem for each row that names a carrier which the unit's list lacks."""
    known = ", ".join(each.name for each in carriers.offered[:MOST_LISTED]) or "—"
    return [
        entry.problem(
            msg(
                "The carrier “{text}” is not known. Add it to the list, or use one of: {known}.",
                text=text,
                known=known,
            ),
        )
        for entry in reading.entries
        if (text := entry.request.carrier)
        and not (text in carriers.named or find_named(listed, text))
    ]


def _unknown_names(reading: Reading, carriers: Carriers) -> list[Message]:
    """Return a warning for each carrier that rows name, and that is unknown or switched off."""
    rows: dict[str, list[str]] = defaultdict(list)
    for entry in reading.entries:
        if (text := entry.request.carrier) and text not in carriers.named:
            rows[text].append(entry.row_name)
    return [
        plural(
            "The carrier “{text}” is unknown or switched off, so the nearest serves row {rows}. "
            "Add it to the carriers.",
            "The carrier “{text}” is unknown or switched off, so the nearest serves its {count:0} "
            "rows ({rows}). Add it to the carriers.",
            text=text,
            rows=some_of(numbers),
            count=len(numbers),
        )
        for text, numbers in rows.items()
    ]
