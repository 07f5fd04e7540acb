"""The clues that say whereabouts an address is: its postcode and its towns."""

from data.addresses.clues import Clue
from data.addresses.gazetteer import Gazetteer
from data.addresses.grid import Zone
from data.addresses.localities import Localities, Locality, overlap
from data.addresses.names import place_name
from data.addresses.parsing import Address, Part

WRONG = 0.01
"""How often a postcode or a town is plainly another's."""
NAMESAKE = 0.3
"""How often a town far from the postcode is a mere namesake, or the wrong one of the two."""
RARE_NAME = 2e-5
"""The chance that a street or a hamlet which is not in the data has one given name."""
PO_BOX_TRUST = 0.5
"""The trust put in a postcode that comes with an Apartado, as it may be the post office's."""


def setting_clues(gazetteer: Gazetteer, address: Address) -> tuple[list[Clue], list[Part]]:
    """Return the clues from an address's postcode and towns, and the parts that are left.

    Those parts may be streets.
    """
    survey, localities = gazetteer.survey, gazetteer.localities
    keys = {part: _key(localities, part) for part in address.parts}
    said = {part: key or place_name(part.text) for part, key in keys.items()}
    # These say no more than the postcode, whose place comes from the same point in the table.
    implied = localities.names_of_postcode(address.postcode)
    places = {key: localities.named(key) for key in keys.values() if key}
    code = localities.of_postcode(
        address.postcode,
        PO_BOX_TRUST if address.has_po_box else 1.0,
        is_confirmed=not implied.isdisjoint(said.values()),
    )
    area = localities.postal_area(address.postcode[:4]) if code else _concelho(places)
    local = [key for key, place in places.items() if overlap(area, place.zone)]
    # A distant place may only share its name with a neighbourhood that no list has.
    distant = [key for key, place in places.items() if not local and (not code or place.is_rival)]
    left = [part for part, key in said.items() if key not in (*local, *distant)]
    if code and len(local) > 1 and places[local[0]].is_town:
        if not overlap(places[local[0]].zone, places[local[1]].zone):
            del local[0]  # the postal town, beside the locality itself
    clues = [_locality_clue(gazetteer, places[key], WRONG) for key in local if key not in implied]
    clues += [
        _locality_clue(gazetteer, places[key], NAMESAKE if code else WRONG) for key in distant
    ]
    if code:
        unknown, concelho = WRONG / survey.all_homes, localities.concelho_of(address.postcode)
        clues.insert(0, Clue("postcode", address.postcode, code, unknown, concelho=concelho))
    return clues, left


def _key(localities: Localities, part: Part) -> str | None:
    """Return the key of the known place that a part names, or None if it is not taken for one."""
    is_place = part.is_locality or (part.is_plain and localities.is_town(part.text))
    return localities.key_of(part.text) if is_place else None


def _concelho(places: dict[str, Locality]) -> Zone:
    """Return the zone of the last concelho among these places, or an empty one."""
    return next((each.zone for each in reversed(places.values()) if each.concelho), Zone())


def _locality_clue(gazetteer: Gazetteer, place: Locality, wrong: float) -> Clue:
    """Return the clue that naming a place gives. `wrong` is how often it is named in error."""
    unknown = wrong * place.homes / gazetteer.survey.all_homes + (0 if place.is_town else RARE_NAME)
    return Clue("locality", place.name, [place.zone], unknown, concelho=place.concelho)
