"""The clue that a street, an estate, a numbered road or a care home gives."""

import numpy as np

from data.addresses.belief import Belief
from data.addresses.clues import Clue, Matches
from data.addresses.columns import Rows
from data.addresses.gazetteer import Gazetteer
from data.addresses.localities import Locality
from data.addresses.names import ESTATES, FARMS, place_name
from data.addresses.parsing import Part
from data.addresses.setting import RARE_NAME

LIKENESS_PER_TENFOLD = 7
"""The points of likeness that a name must lose to be ten times less likely."""
AS_A_LOCALITY = 0.3, 0.03
"""How often a name means a place, without and with a street of that very name."""
BESIDE = 0.003
"""How often one of several parts names the estate around the street, or the road beside it."""
SAME_POSTCODE = 4
"""How many times more a street's row weighs if it has the address's own postcode."""
ANOTHER_TOWN_KM = 4
COMMON = 2
"""How many times more of a village's homes than of the region's a common name holds."""
HINT = 100
"""How many times weaker a street's clue is if its name stands where the town is written.

A neighbourhood is seldom where the street of its name is.
"""
NEGLIGIBLE = 1e-3

_Found = dict[int, tuple[float, str]]
"""For each name's number, its likeness and the door, under the reading that suits it best."""


def street_clue(
    gazetteer: Gazetteer, part: Part, setting: Belief, postcode: str, *, is_alone: bool
) -> Clue:
    """Return the clue from a part of an address that may be a street.

    `setting` is the belief from the postcode and the towns. The part `is_alone` if no other may be
    a street. If it is not, the home may also lie beside the street.
    """
    survey, place = gazetteer.survey, _as_locality(gazetteer, part, postcode)
    matches, namesakes = _matches(gazetteer, part, setting)
    is_listed = matches is not None and bool(matches.likeness.max() == 100)
    zones = [place.zone.times(AS_A_LOCALITY[is_listed])] if place else []
    if matches:
        zones.append(on_it := survey.share(matches.rows, matches.weights))
        if not is_alone:
            beside = survey.grid.beside(on_it.cells[on_it.values > on_it.values.max() / 30])
            zones.append(beside.times(BESIDE * _chance(matches.likeness.max())))
        has_code = survey.postcode.codes[matches.rows] == survey.postcode.code_of.get(postcode, -1)
        matches = matches._replace(weights=matches.weights * np.where(has_code, SAME_POSTCODE, 1))
    is_farm = part.readings[0].name.type in FARMS
    return Clue(
        "street",
        place.name if place else "",
        zones,
        (RARE_NAME + COMMON * namesakes / gazetteer.named_homes)
        * (HINT if part.is_locality else 1),
        gazetteer.unlisted_farm if is_farm else gazetteer.unlisted,
        matches,
    )


def _as_locality(gazetteer: Gazetteer, part: Part, postcode: str) -> Locality | None:
    """Return the place that a street's name also points to, if there is one.

    `Sítio do Vale` may be in Vale, and `Lar de Moura` in Moura. `Rua de Moura` is not.
    """
    localities, name = gazetteer.localities, part.readings[-1].name
    if part.is_plain:
        key = None if part.is_locality else localities.key_of(part.text)
        tokens = part.text.split()
        endings = (" ".join(tokens[at:]) for at in range(1, len(tokens)))
        key = key or next(map(place_name, filter(localities.is_town, endings)), None)
    else:
        keys = place_name(part.text), name.core if name.type in ESTATES else ""
        key = next(filter(localities.knows, keys), None)
    return (
        localities.named(key) if key and key not in localities.names_of_postcode(postcode) else None
    )


def _chance(likeness: float) -> float:
    """Turn a likeness into the chance that the name was meant, which is 1 for a likeness of 100."""
    return float(10 ** ((likeness - 100) / LIKENESS_PER_TENFOLD))


def _matches(gazetteer: Gazetteer, part: Part, setting: Belief) -> tuple[Matches | None, float]:
    """Return the rows of the streets that a part may mean, and a count of namesakes' homes.

    Those are the homes on streets of such a name in other towns, which tell how common it is.
    """
    survey, doors = gazetteer.survey, gazetteer.doors
    groups: dict[tuple[float, str], list[Rows]] = {}
    for number, fit in _names(gazetteer, part, setting).items():
        groups.setdefault(fit, []).append(gazetteer.streets.rows(number))
    found, namesakes = [], 0.0
    for (likeness, door), each in groups.items():
        rows, chance = np.concatenate(each), _chance(likeness)
        cells = survey.cell_of[rows]
        fits = setting.fit(cells)
        away = survey.grid.squared_km(survey.grid.point(cells[fits.argmax()]), cells)
        namesakes += chance * float(survey.row_homes[rows[away > ANOTHER_TOWN_KM**2]].sum())
        if part.km is None:
            rows = rows[fits >= NEGLIGIBLE * fits.max()]
            weights = doors.weights(rows, door, lambda: setting.centre)
        else:
            weights = doors.at_km(rows, part.km)
        is_the_door = doors.are_listed(rows, door)
        found.append(Matches(rows, chance * weights, is_the_door, np.full(len(rows), likeness)))
    return Matches(*map(np.concatenate, zip(*found, strict=True))) if found else None, namesakes


def _names(gazetteer: Gazetteer, part: Part, setting: Belief) -> _Found:
    """Find the street names that a part may mean: the same anywhere, and similar ones nearby."""
    streets, found = gazetteer.streets, _Found()

    def note(scores: dict[int, float], door: str) -> None:
        for number, likeness in scores.items():
            found[number] = max(found.get(number, (0.0, "")), (likeness, door))

    for name, door in part.readings:
        note(streets.same(name), door)
    if not part.is_locality and not _is_settled(gazetteer, found, setting):
        among = streets.within(setting.likely)
        for name, door in part.readings:
            note(streets.similar(name, among), door)
    return found


def _is_settled(gazetteer: Gazetteer, found: _Found, setting: Belief) -> bool:
    """Whether the exact name has doors just where the home is expected.

    If so, similar names need not be looked for, which saves most searches.
    """
    survey = gazetteer.survey
    exact = [gazetteer.streets.rows(each) for each, (score, _) in found.items() if score == 100]
    if not exact or not setting.clues:
        return False
    rows = np.concatenate(exact)
    fits = setting.fit(survey.cell_of[rows[survey.is_door[rows]]])
    return bool(fits.max(initial=0) > setting.best_fit / 3)
