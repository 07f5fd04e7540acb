"""Place an address: the town first, then the street within it, then the door.

Every town has a Rua 25 de Abril, so a street counts only as far as it is in the right place.
"""

from dataclasses import dataclass

from data.addresses.doors import Door, find_door
from data.addresses.gazetteer import Anchor, Gazetteer, Street
from data.addresses.location import Candidate, Location, Precision
from data.addresses.names import street_name
from data.addresses.parsing import Address, parse
from data.geometry import km_from
from data.text import words
from solver.model.messages import Message, msg

IN_TOWN_KM = 2.5
NEAR_TOWN_KM = 15.0
SAME_NAME = 90
DOUBTFUL_KM = 1.0
RARE_NAME, COMMON_NAME = 2, 15
RIVAL_MARGIN = 3


@dataclass(frozen=True)
class _Setting:
    """What an address says about where to look."""

    postcode: str
    by_postcode: Anchor | None
    town: str | None
    towns: list[Anchor]
    area: Anchor | None
    conflict: bool

    @property
    def anchors(self) -> list[Anchor]:
        return [*filter(None, [self.by_postcode]), *self.towns] or [*filter(None, [self.area])]


@dataclass(frozen=True)
class _Match:
    street: Street
    door: Door
    likeness: float
    in_town: bool
    km_from_town: float
    namesakes: int
    score: float


def geocode(gazetteer: Gazetteer, text: str, municipality: str = "") -> Location:
    address = parse(text, gazetteer.is_place)
    setting = _setting(gazetteer, address, municipality)
    matches = sorted(_matches(gazetteer, address, setting), key=lambda each: -each.score)
    candidates = _candidates(matches, setting)
    if matches and _is_credible(matches[0], setting, address):
        best = matches[0]
        precision: Precision = "door" if best.door.listed else "street"
        concelho = (
            best.street.municipality or (best.in_town and setting.anchors[0].municipality) or ""
        )
        doubt = _street_doubt(matches, setting)
        return Location(best.door.point, precision, best.street.label, concelho, doubt, candidates)
    return _without_street(setting, candidates)


def _setting(gazetteer: Gazetteer, address: Address, municipality: str) -> _Setting:
    code = address.postcode
    by_postcode, area = gazetteer.postcode(code), gazetteer.postal_area(code) if code else None
    named = list(address.places)
    if not named and gazetteer.is_place(address.readings[0][0]):
        named.append(address.readings[0][0])
    keys = [
        key for place in (*named, municipality) if place and (key := gazetteer.place_key(place))
    ]
    concelhos = {words(place) for place in (*named[1:], municipality)} - {""}
    reference = by_postcode or area
    for key in keys:
        towns = gazetteer.localities(key)
        if reference:
            reach = NEAR_TOWN_KM if by_postcode else 2 * NEAR_TOWN_KM
            towns = [
                each
                for each in towns
                if code[:4] in each.prefixes
                or (not each.prefixes and km_from(reference.point, each.point) < reach)
            ]
        towns = [each for each in towns if words(each.municipality) in concelhos] or towns
        if towns:
            return _Setting(code, by_postcode, key, towns, area, conflict=False)
    towns = gazetteer.localities(keys[0]) if keys else []
    return _Setting(code, by_postcode, keys[0] if keys else None, towns, area, conflict=bool(towns))


def _matches(gazetteer: Gazetteer, address: Address, setting: _Setting) -> list[_Match]:
    best: dict[Street, _Match] = {}
    anchors = [each.point for each in setting.anchors]
    for name, number in address.readings:
        for likeness, streets in gazetteer.similar_streets(street_name(name)):
            for street in streets:
                km = min((street.km_from(each) for each in anchors), default=0.0)
                has_postcode = len(setting.postcode) > 4 and setting.postcode in street.postcodes
                in_town = has_postcode or _is_in_town(street, setting, km)
                if km > NEAR_TOWN_KM and not in_town:
                    continue
                door = find_door(street, number, setting.postcode)
                score = likeness + 8 * has_postcode + 4 * door.listed + 2 * bool(street.locality)
                score -= min(km, 2) if in_town else 30 + km
                if street not in best or score > best[street].score:
                    best[street] = _Match(street, door, likeness, in_town, km, len(streets), score)
    return list(best.values())


def _is_in_town(street: Street, setting: _Setting, km: float) -> bool:
    if not setting.by_postcode and not setting.towns:
        return False
    if street.locality and any(each.spread_km is not None for each in setting.towns):
        return street.locality == setting.town
    return km <= IN_TOWN_KM


def _is_credible(match: _Match, setting: _Setting, address: Address) -> bool:
    if not setting.anchors:  # a town that we do not know may be anywhere in the country
        return match.likeness >= SAME_NAME and not address.places and not address.postcode
    code = setting.by_postcode
    if code and code.spread_km is not None and setting.postcode not in match.street.postcodes:
        if km_from(code.point, match.door.point) > code.spread_km + DOUBTFUL_KM:
            return match.in_town and match.likeness >= SAME_NAME
    if match.in_town:
        return True
    vague = not setting.by_postcode and not setting.towns
    return match.likeness >= SAME_NAME and (vague or match.namesakes <= RARE_NAME)


def _street_doubt(matches: list[_Match], setting: _Setting) -> Message | None:
    best, code = matches[0], setting.by_postcode
    has_postcode = setting.postcode in best.street.postcodes
    if not best.in_town:
        if not setting.by_postcode and not setting.towns:
            return msg(
                "The address names no known town, so the street may be another of that name."
            )
        return msg("The street was found {km:1} km from the town named.", km=best.km_from_town)
    astray = (
        code
        and code.spread_km is not None
        and km_from(code.point, best.door.point) > code.spread_km + DOUBTFUL_KM
    )
    if setting.conflict or (astray and not has_postcode):
        return msg("The postcode belongs somewhere else.")
    if best.likeness < SAME_NAME and not (setting.postcode and has_postcode and best.door.listed):
        return msg("The street's name is only similar.")
    rivals = [each.door.point for each in matches[1:] if each.score > best.score - RIVAL_MARGIN]
    if rivals and km_from(best.door.point, rivals).max() > DOUBTFUL_KM:
        return msg("More than one place fits this address.")
    surveyed = any(each.spread_km is not None or not each.prefixes for each in setting.anchors)
    namesake_near = any(each.likeness >= best.likeness and not each.in_town for each in matches)
    if not surveyed and namesake_near and best.namesakes > COMMON_NAME:
        return msg("Nearby villages have a street of this name too.")
    if best.door.slack_km > DOUBTFUL_KM:
        return msg("The street is long, and the door is not known.")
    return None


def _without_street(setting: _Setting, candidates: tuple[Candidate, ...]) -> Location:
    if not setting.anchors:
        doubt = msg(
            "The address was not found. Add its postcode and town, or choose the spot on the map."
        )
        return Location(None, "none", doubt=doubt, candidates=candidates)
    code, anchor = setting.by_postcode, setting.anchors[0]
    if code and code.spread_km is not None:
        tight = code.spread_km < DOUBTFUL_KM / 2 and not setting.conflict
        doubt_of_code = None if tight else msg("Only the postcode was found, not the street.")
        return Location(
            code.point, "postcode", code.label, code.municipality, doubt_of_code, candidates
        )
    # The national table places many postcodes at their town's centre, or worse.
    if (
        setting.towns
        and not setting.conflict
        and (not code or setting.towns[0].spread_km is not None or not setting.towns[0].prefixes)
    ):
        anchor = setting.towns[0]
    if anchor in setting.towns:
        doubt = msg("Only the town was found, not the street.")
        return Location(
            anchor.point, "locality", anchor.label, anchor.municipality, doubt, candidates
        )
    doubt = msg("Only the postcode was found, not the street.")
    return Location(anchor.point, "postcode", anchor.label, anchor.municipality, doubt, candidates)


def _candidates(matches: list[_Match], setting: _Setting) -> tuple[Candidate, ...]:
    found = [Candidate(each.street.label, each.door.point) for each in matches[:4]]
    for anchor in setting.anchors[:3]:
        label = ", ".join(dict.fromkeys(filter(None, (anchor.label, anchor.municipality))))
        found.append(Candidate(label, anchor.point))
    return tuple({each.point: each for each in found}.values())
