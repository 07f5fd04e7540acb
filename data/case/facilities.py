"""The facilities that the rows name, found and placed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from data.case.carriers import MOST_LISTED, find_named
from data.case.facility_names import Known, best_match
from data.case.locator import Locator, Query
from data.regions.region import Region
from data.rows.facilities import FacilityEntry
from data.rows.matrix import Matrix
from data.rows.requests import Reading
from data.rows.row_reader import RowProblem
from data.text import words
from solver.model.errors import InputError
from solver.model.messages import Message, msg
from solver.model.places import Facility


@dataclass(frozen=True)
class Facilities:
    """The facilities that could be placed, and what the rows' texts were taken to mean.

    `id_of` has the facility's id for each text that names one, and `unknown` a problem for each row
    whose text does not. `guessed` has the facility that an inexact text was taken for. `doubts` are
    by id, and cover the facilities that could not be placed too.
    """

    placed: tuple[Facility, ...]
    id_of: dict[str, str]
    unknown: list[RowProblem]
    guessed: dict[str, str]
    doubts: dict[str, Message]


def facility_ids(
    reading: Reading,
    placed: Sequence[Facility],
    chosen: Mapping[str, str],
    guessed: Mapping[str, str],
) -> dict[str, str | None]:
    """Return the facility's id for each text in the file, or None where it names none.

    `chosen` has the facility that the user gave for a text. The empty text stands for rows that
    name none.
    """
    found = {}
    for text in dict.fromkeys(entry.request.facility for entry in reading.entries):
        only = placed[0].id if len(placed) == 1 and not text else None
        meant = chosen.get(text, text)
        found[text] = find_facility(placed, guessed.get(meant, meant)) or only
    return found


def find_facility(facilities: Sequence[Facility], text: str) -> str | None:
    """Return the id of the facility with this id or name."""
    found = find_named(facilities, text)
    return found.id if found else None


def place_facilities(
    reading: Reading,
    listed: Sequence[FacilityEntry],
    chosen: Mapping[str, str],
    ground: Locator | Matrix,
) -> Facilities:
    """Place the unit's `listed` facilities, and those of the region that the rows name."""
    named = [chosen.get(e.request.facility, e.request.facility) for e in reading.entries]
    origins = [chosen.get(each.origin, each.origin) for each in reading.entries]
    region = None if isinstance(ground, Matrix) else ground.region
    entries = _with_regions_own(listed, [*named, *origins], region)
    exact = {words(text) for each in entries for text in (each.id, each.name)}
    inexact = [text for text in dict.fromkeys(named) if text and words(text) not in exact]
    guessed = _guesses(inexact, listed, ground) if inexact else {}
    entries = _with_regions_own(entries, [*guessed.values()], region)
    placed, doubts = _placed(entries, ground)
    ids = facility_ids(reading, placed, chosen, guessed)
    id_of = {text: key for text, key in ids.items() if key}
    known = ", ".join(each.name for each in placed[:MOST_LISTED]) or "—"
    lost = (each for each in reading.entries if each.request.facility not in id_of)
    unknown = [each.problem(_unknown(each.request.facility, known)) for each in lost]
    return Facilities(placed, id_of, unknown, guessed, doubts)


def region_facilities(locator: Locator) -> list[Known]:
    """Return the hospitals and clinics on the region's map, each with its town."""
    mapped = locator.region.about.facilities if locator.region else ()
    towns = zip(mapped, locator.towns_of_facilities, strict=True)
    return [Known(each.name, each.kind, town) for each, town in towns]


def _guesses(
    texts: Sequence[str], listed: Sequence[FacilityEntry], ground: Locator | Matrix
) -> dict[str, str]:
    """Match shortened names to facilities' ids, trying the unit's own before the region's."""
    own = {Known(each.name, town=f"{each.municipality} {each.address}"): each.id for each in listed}
    mapped = [] if isinstance(ground, Matrix) else region_facilities(ground)
    matches = {text: best_match(text, list(own)) or best_match(text, mapped) for text in texts}
    return {text: own.get(match, match.name) for text, match in matches.items() if match}


def _with_regions_own(
    known: Sequence[FacilityEntry], names: Sequence[str], region: Region | None
) -> tuple[FacilityEntry, ...]:
    """Add the region's hospitals and clinics for those names that are not yet known."""
    wanted = set(map(words, names)) - {words(text) for e in known for text in (e.id, e.name)}
    mapped = (e for e in region.about.facilities if words(e.name) in wanted) if region else ()
    return (*known, *(FacilityEntry(each.name, each.name, each.point) for each in mapped))


def _query_of(entry: FacilityEntry, region: Region | None) -> Query:
    """Return what the locator is asked for a facility. A bare name may be on the region's map."""
    mapped = () if entry.address else _with_regions_own((), [entry.name], region)
    point = entry.point or (mapped[0].point if mapped else None)
    return Query(entry.address, point, entry.municipality)


def _placed(
    entries: Sequence[FacilityEntry], ground: Locator | Matrix
) -> tuple[tuple[Facility, ...], dict[str, Message]]:
    """Return the facilities that can be placed, and warnings of the doubtful and the lost."""
    if isinstance(ground, Matrix):
        return tuple(Facility(e.id, e.name, e.id, e.municipality) for e in entries), {}
    placed, doubts = [], {}
    locations = ground.locate([_query_of(each, ground.region) for each in entries])
    for entry, location in zip(entries, locations, strict=True):
        # A facility's error is in every trip, so it must be placed more exactly than a home.
        is_rough = location.precision in ("postcode", "locality")
        if why := location.doubt or (is_rough and msg("Only the town was found, not the street.")):
            doubts[entry.id] = msg(
                "The facility “{name}” needs checking. {why}", name=entry.name, why=why
            )
        if location.point and location.usable:
            concelho = entry.municipality or location.municipality
            placed.append(Facility(entry.id, entry.name, location.point, concelho))
    if entries and not placed:
        raise InputError(msg("No facility could be placed."), tuple(doubts.values()))
    return tuple(placed), doubts


def _unknown(text: str, known: str) -> Message:
    """Return the complaint for a row whose facility is missing or not known."""
    if not text:
        return msg("It has no destination. Choose one of: {known}.", known=known)
    return msg(
        "The destination “{text}” is not known. Add it to the facilities, or use one of: {known}.",
        text=text,
        known=known,
    )
