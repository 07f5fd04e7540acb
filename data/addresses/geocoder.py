"""The geocoder, which places an address by weighing all that it says.

The postcode and the towns come first, and narrow the search for streets: every town has a Rua 25 de
Abril. The same sum gives the spot, its uncertainty and its rivals.
"""

from dataclasses import replace
from itertools import islice
from typing import NamedTuple

import numpy as np

from data.addresses.belief import ANYWHERE_KM, Belief
from data.addresses.gazetteer import Gazetteer
from data.addresses.location import MATTERS_KM, Candidate, Location, Precision, town_title
from data.addresses.names import readable
from data.addresses.parsing import Address, locality, parse
from data.addresses.setting import setting_clues
from data.addresses.street_clues import street_clue
from data.geometry import km_from
from data.text import fold
from solver.model.messages import Message, msg

MOST_CANDIDATES = 4
SAME_NAME = 90
"""The likeness from which two street names differ only in spelling."""
TABLE_ALONE_KM = 4.6
"""The least uncertainty of a home that only the national postcode table places.

One in ten of that table's points is farther than this from its homes.
"""
ON_THE_STREET_KM, AT_THE_DOOR_KM = 0.3, 0.8


class _Spot(NamedTuple):
    """A point where the home may be. `likeness` is that of its street's name, or 0 with none."""

    candidate: Candidate
    precision: Precision
    concelho: str
    likeness: float = 0


def geocode(gazetteer: Gazetteer, text: str, municipality: str = "") -> Location:
    """Return where a typed address lies, with its uncertainty and any doubt about it.

    `municipality` is the concelho, if the file gives it apart from the address.
    """
    address = parse(text, gazetteer.localities)
    if municipality:
        address = replace(address, parts=(*address.parts, locality(fold(municipality))))
    around, others = setting_clues(gazetteer, address)
    setting, is_alone = Belief(gazetteer, around), len(others) == 1
    streets = [
        street_clue(gazetteer, part, setting, address.postcode, is_alone=is_alone)
        for part in others
    ]
    belief = Belief(gazetteer, streets, setting) if streets else setting
    if not len(belief.likely.cells):
        return _not_found(())
    says_where = address.postcode or any(part.is_locality for part in address.parts)
    if not says_where or belief.is_allowed(belief.best):
        return _located(gazetteer, belief, address)
    # A good street in the wrong town is worse than no street.
    elsewhere = _namesakes(gazetteer, belief)
    if not around:
        return _not_found(elsewhere)
    rough = _located(gazetteer, setting, address)
    if not gazetteer.survey.is_mapped[setting.best]:
        return rough
    doubt = msg("The street was found only far from the town named.") if elsewhere else rough.doubt
    return replace(rough, doubt=doubt, candidates=(*rough.candidates[:2], *elsewhere[:2]))


def _located(gazetteer: Gazetteer, belief: Belief, address: Address) -> Location:
    """Return a belief's best spot as a location, with a doubt and candidates if it is unsure."""
    spot = _spot(gazetteer, belief, belief.best)
    km = belief.uncertainty_km(spot.candidate.point)
    if not spot.likeness and not gazetteer.survey.is_named_nearby[belief.best]:
        km = max(km, TABLE_ALONE_KM)
    doubt = _why(belief, spot) if km > MATTERS_KM else None
    candidates = _candidates(gazetteer, belief) if doubt else ()
    if denied := [each for each in belief.around if not each.holds_at(belief.best)]:
        other = Belief(gazetteer, denied[:1])
        rival = _spot(gazetteer, other, other.best).candidate
        km = max(km, min(ANYWHERE_KM, round(float(km_from(spot.candidate.point, rival.point)), 1)))
        candidates = (*(candidates or [spot.candidate])[: MOST_CANDIDATES - 1], rival)
        doubt = msg("The postcode, the town and the street do not agree.")
    if address.has_po_box and all(each.kind != "street" for each in belief.clues):
        doubt = msg("An Apartado is a box at the post office. Add the home's own address.")
    return Location(
        spot.candidate.point,
        spot.precision,
        spot.candidate.title,
        spot.concelho,
        doubt,
        candidates,
        uncertainty_km=km,
    )


def _why(belief: Belief, spot: _Spot) -> Message:
    """Return the reason to give the user for a large uncertainty."""
    if not belief.around and spot.likeness:
        return msg("The address names no known town, so the street may be another of that name.")
    if spot.precision == "postcode":
        return msg("Only the postcode was found, not the street.")
    if spot.precision == "locality":
        return msg("Only the town was found, not the street.")
    if spot.likeness < SAME_NAME:
        return msg("The street's name is only similar.")
    return msg("More than one place fits this address.")


def _candidates(gazetteer: Gazetteer, belief: Belief) -> tuple[Candidate, ...]:
    """Return the likeliest spots, for the user to choose from.

    If the address has a postcode or a town, only the spots that one of those allows are offered.
    """
    cells = (
        cell
        for cell in islice(belief.places(), MOST_CANDIDATES)
        if not belief.around or belief.is_allowed(cell)
    )
    spots = [_spot(gazetteer, belief, cell) for cell in cells]
    # Beside a street that was found, a spot that is merely in the town is no help.
    return tuple(each.candidate for each in spots if each.likeness or not spots[0].likeness)


def _namesakes(gazetteer: Gazetteer, belief: Belief) -> tuple[Candidate, ...]:
    """Return the likeliest spots on a street of the typed name, in whatever town."""
    spots = (_spot(gazetteer, belief, cell) for cell in islice(belief.places(), MOST_CANDIDATES))
    return tuple(each.candidate for each in spots if each.likeness >= SAME_NAME)


def _spot(gazetteer: Gazetteer, belief: Belief, cell: int) -> _Spot:
    """Return the likeliest door or point of a street near a cell, or else the cell itself."""
    survey, point = gazetteer.survey, gazetteer.survey.grid.point(cell)
    holding = [each for each in belief.clues if each.holds_at(cell)]
    stated = next((each.concelho for each in holding if each.concelho), "")
    # A rival is named for where it lies, or it would pass for the town that was written.
    name, concelho = gazetteer.town_of(cell, stated if cell == belief.best else "")
    town = town_title(name, concelho)
    streets = [each.matches for each in holding if each.matches]
    for rows, weights, is_the_door, likeness in sorted(streets, key=lambda e: not e[2].any()):
        km = km_from(point, survey.points[rows])
        near = km < np.where(is_the_door, AT_THE_DOOR_KM, ON_THE_STREET_KM)
        if near.any():
            fit = near * weights * survey.row_homes[rows] / (1 + np.square(km / ON_THE_STREET_KM))
            row = rows[at := fit.argmax()]
            found = Candidate(readable(survey.street[row], is_street=True), survey.point(row), town)
            return _Spot(found, "door" if is_the_door[at] else "street", concelho, likeness[at])
    named = [each for each in holding if each.label]
    if len(named) > 1 and named[0].kind == "postcode":
        rows = gazetteer.localities.rows_of_postcode(named[0].label)
        named = named if survey.is_door[rows].any() else named[1:]
    precision: Precision = "postcode" if named and named[0].kind == "postcode" else "locality"
    return _Spot(
        Candidate(readable(named[0].label) if named else "", point, town), precision, concelho
    )


def _not_found(candidates: tuple[Candidate, ...]) -> Location:
    doubt = msg(
        "The address was not found. Add its postcode and town, or choose the spot on the map."
    )
    return Location(None, "none", doubt=doubt, candidates=candidates)
