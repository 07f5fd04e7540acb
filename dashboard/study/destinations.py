"""What each text in a file's destination column stands for, and the manager's ways to settle it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from dashboard.study.study import Study
from data.case.carriers import find_named
from data.case.demand import Demand
from data.case.facilities import facility_ids, region_facilities
from data.case.facility_names import Known
from data.case.locator import Locator
from data.geometry import km_from, middle
from data.rows.facilities import FacilityEntry
from data.rows.requests import Entry
from data.text import words
from solver.model.errors import InputError
from solver.model.messages import Message, msg
from solver.model.places import Facility


@dataclass(frozen=True)
class Destination:
    """A text in the destination column, in all its `spellings`, with the rows that have it.

    `facility` is None while it is unknown. A text `is_taken` for a facility if it is not that
    facility's own name or id, and `is_guessed` if the manager did not say so.
    """

    spellings: tuple[str, ...]
    entries: tuple[Entry, ...]
    facility: Facility | None
    is_guessed: bool

    @property
    def text(self) -> str:
        return self.spellings[0]

    @property
    def is_taken(self) -> bool:
        return self.facility is not None and not find_named([self.facility], self.text)

    @property
    def journeys(self) -> int:
        return len(journeys_of(self.entries))


def journeys_of(entries: Sequence[Entry]) -> dict[tuple[object, ...], Entry]:
    """Return the row of each journey, by a key. A session that two rows give is there once."""
    return {
        (each.request.id, day, each.request.time, each.request.journey): each
        for each in entries
        for day in each.days
    }


def destinations(study: Study) -> list[Destination]:
    """Return the file's destinations, those with most journeys first."""
    if study.reading is None:
        return []
    demand = study.case.demand if study.case else Demand((), ())
    ids = facility_ids(study.reading, demand.facilities, study.chosen, demand.guessed)
    placed: dict[str | None, Facility] = {each.id: each for each in demand.facilities}
    alike = {text: (words(text) or text, key) for text, key in ids.items()}
    rows = defaultdict(list)
    for entry in study.reading.entries:
        rows[alike[entry.request.facility]].append(entry)
    found = []
    for (_, key), entries in rows.items():
        spellings = tuple(dict.fromkeys(each.request.facility for each in entries))
        is_guessed = key is not None and spellings[0] in demand.guessed
        found.append(Destination(spellings, tuple(entries), placed.get(key), is_guessed))
    return sorted(found, key=lambda each: -each.journeys)


def facility_doubts(study: Study) -> dict[str, Message]:
    """Return why each doubtful facility needs a look, by its id."""
    ids = study.case.demand.unconfirmed_facilities if study.case else ()
    return dict(zip(ids, study.facility_warnings, strict=False))


def on_offer(study: Study, locator: Locator) -> dict[Known, Facility]:
    """Return the facilities that a text can be taken for.

    The unit's own come first, then the region's, from the nearest to the homes.
    """
    points = [each.point for each in study.region.about.facilities] if study.region else []
    mapped = list(zip(region_facilities(locator), points, strict=True))
    if mapped and (homes := [each.point for each in study.located.values() if each.point]):
        mapped = [
            mapped[at] for at in km_from(middle(np.array(homes)), points).argsort(stable=True)
        ]
    regions = {each: Facility(each.name, each.name, point) for each, point in mapped}
    theirs = {each.id for each in regions.values()} - {each.id for each in study.facilities}
    placed = study.case.demand.facilities if study.case else ()
    own = {Known(e.name, town=e.municipality): e for e in placed if e.id not in theirs}
    return own | {each: e for each, e in regions.items() if e.id in theirs}


def take_for(study: Study, destination: Destination, facility_id: str) -> None:
    """Send a destination's rows to a known facility."""
    chosen = study.chosen | dict.fromkeys(destination.spellings, facility_id)
    study.set_facilities(study.facilities, chosen)


def put(
    study: Study,
    entry: FacilityEntry,
    destination: Destination | None = None,
    *,
    is_new: bool = False,
) -> None:
    """Add a facility or, unless it `is_new`, move the one with its id. Send a destination to it.

    Refuse a name that another facility has: a file could not tell them apart.
    """
    if not entry.name:
        raise InputError(msg("Give the facility a name."))
    placed = study.case.demand.facilities if study.case else ()
    names = {each.id: each.name for each in placed} | {e.id: e.name for e in study.facilities}
    rivals = (each for each in names.items() if is_new or each[0] != entry.id)
    if words(entry.name) in {words(text) for each in rivals for text in each}:
        raise InputError(
            msg(
                "There is already a facility named “{name}”. Choose it, or another name.",
                name=entry.name,
            )
        )
    old = next((each for each in study.facilities if each.id == entry.id), entry)
    entry = replace(entry, municipality=entry.municipality or old.municipality)
    study.set_facilities((*(e for e in study.facilities if e is not old), entry), study.chosen)
    if destination:
        take_for(study, destination, entry.id)


def remove(study: Study, facility_id: str) -> None:
    """Take a facility off the unit's list, and forget the texts that were taken for it."""
    study.set_facilities(
        tuple(each for each in study.facilities if each.id != facility_id),
        {text: key for text, key in study.chosen.items() if key != facility_id},
    )


def add_listed(study: Study, listed: Sequence[FacilityEntry]) -> None:
    """Add a file's facilities. Each replaces any of its id or name, and the others stay."""
    names = {words(text): each.id for each in listed for text in (each.name, each.id)}
    heirs = {
        each.id: heir
        for each in study.facilities
        if (heir := names.get(words(each.id)) or names.get(words(each.name)))
    }
    study.set_facilities(
        (*listed, *(each for each in study.facilities if each.id not in heirs)),
        {text: heirs.get(key, key) for text, key in study.chosen.items()},
    )
