"""The places that a typed name may mean, from an island to a hamlet.

Madeira, Flores and Norte are hamlets too, so large places come first.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
from rapidfuzz import process

from data.addresses.postcodes import Postcodes, named, seat_of
from data.addresses.spots import Spots, no_spots, within
from data.geometry import Area, middle
from data.regions.islands import ISLANDS, MAINLAND, island_at
from data.text import words
from solver.model.errors import InputError
from solver.model.messages import Message, msg
from solver.model.places import Point

Kind = Literal["island", "concelho", "district", "part", "concelho in short", "town", "hamlet"]
"""The kinds of place, in the order in which a name is taken to mean them."""

USUAL_RADIUS_KM, MARGIN_KM, SHORE_KM = 50, 10, 1
MOST_OFFERED = 8
_PARTS = {"Norte": "45", "Centro": "36", "Alentejo": "7", "Algarve": "8"}
"""The large parts of the mainland, each with the first digits of its postcodes."""
_SAID = {"ilha": "island", "concelho": "concelho", "municipio": "concelho", "distrito": "district"}
"""The words that say which kind of place is meant, as in `Distrito de Beja`."""


@dataclass(frozen=True)
class Named:
    """A place that a name may mean.

    `within` are the larger places that it is in, the smallest first. Only an island, a district or
    a part of the country has `bounds`.
    """

    name: str
    kind: Kind
    within: tuple[str, ...]
    centre: Point
    bounds: Area | None = None

    @property
    def label(self) -> Message:
        if self.kind == "island":
            return msg("{name}, the island", name=self.name)
        if self.kind == "district":
            return msg("{name}, the district", name=self.name)
        if self.kind == "part":
            return msg("{name}, all of it", name=self.name)
        where = next(iter(self.within), "Portugal")
        if self.kind.startswith("concelho"):
            return msg("{name}, the concelho ({where})", name=self.name, where=where)
        return msg("{name}, a place in {where}", name=self.name, where=where)

    @property
    def is_small(self) -> bool:
        return self.kind in ("town", "hamlet")

    def area(self, radius_km: float | None = None) -> Area:
        """Return the area of a region for this place: a radius around its centre.

        With no radius, a place that has bounds gets those, and any other the usual radius.
        """
        if self.bounds and radius_km is None:
            return self.bounds
        return Area.around(self.centre, USUAL_RADIUS_KM if radius_km is None else radius_km)


def meanings(table: Postcodes | None, text: str) -> list[Named]:
    """Return the places that a text may mean, the likeliest first.

    The text can say which is meant: `Lagoa`, but also `Lagoa, Açores` or `Distrito de Beja`.
    """
    name, *around = (words(each).replace("azores", "acores") for each in re.split(r"[,(]", text))
    prefixed = re.fullmatch(rf"({'|'.join(_SAID)}) (?:d[aeo]s? )?(.+)", name)
    said = {_SAID[each] for each in (*around, prefixed and prefixed[1]) if each in _SAID}
    larger = set(around) - {"", *_SAID}
    table = table or Postcodes(no_spots())
    found = [
        each
        for each in _all(table, prefixed[2] if prefixed else name)
        if larger <= set(map(words, each.within)) and all(map(each.kind.startswith, said))
    ]
    if prefixed and not found:
        found = list(_all(table, name))
    return sorted(found, key=lambda each: get_args(Kind).index(each.kind))[:MOST_OFFERED]


def the_one(table: Postcodes | None, text: str) -> Named:
    """Return the likeliest place that a text means. An unknown name or a tie is refused."""
    found = meanings(table, text)
    if not found:
        raise _unknown(table, text)
    if len(rivals := [each for each in found if each.kind == found[0].kind]) > 1:
        raise InputError(
            msg(
                "Several places are named “{place}”. Write one of these, or give coordinates: "
                "{places}.",
                place=text,
                places="; ".join(", ".join((each.name, *each.within[:1])) for each in rivals),
            )
        )
    return found[0]


def taken_as(text: str, place: Named) -> Message:
    return msg("“{text}” is taken as {place}.", text=text, place=place.label)


def _unknown(table: Postcodes | None, text: str) -> InputError:
    """Return the error for a name that no place has, with some similar names."""
    spots = table.spots if table else no_spots()
    names = [*spots["municipality"].unique(), *(each.name for each in ISLANDS)]
    similar = process.extract(text, [*names, *spots["locality"].unique()], processor=words, limit=6)
    return InputError(
        msg(
            "No place is named “{place}”. The nearest names are {similar}.",
            place=text,
            similar=", ".join(list(dict.fromkeys(name for name, _, _ in similar))[:3]),
        )
    )


def _all(table: Postcodes, name: str) -> Iterator[Named]:
    """Yield every place of this name, of whatever kind."""
    for island in ISLANDS:
        if name == words(island.name) or (name, island.archipelago) == ("acores", "Açores"):
            bounds = island.area.widened(SHORE_KM)
            yield Named(island.name, "island", (island.archipelago,), bounds.centre, bounds)
    for part, digits in _PARTS.items():
        if words(part) == name:
            rows = table.spots[table.spots["postcode"].str.startswith(tuple(digits))]
            yield from _whole(part, "part", rows)
    for district, concelhos in table.districts.items():
        if words(district) == name:
            rows = table.spots[table.spots["municipality"].isin(concelhos)]
            yield from _whole(district, "district", rows)
    yield from (seats := list(concelhos_named(table, name)))
    taken = {each.name for each in seats if each.kind == "concelho"}
    rows = table.spots[named(table.spots["locality"], name)]
    rows = rows[~rows["municipality"].isin(taken)]
    for concelho, own in sorted(rows.groupby("municipality"), key=lambda each: -len(each[1])):
        centre = middle(own[["lat", "lon"]].to_numpy())
        is_town = any(words(each).startswith(name) for each in own["street"])
        around = concelho, *_around(table, concelho, own, centre)
        yield Named(own["locality"].iloc[0], "town" if is_town else "hamlet", around, centre)


def concelhos_named(table: Postcodes, name: str) -> Iterator[Named]:
    """Yield the concelhos that have this name, or whose name starts or ends with it.

    Gaia is Vila Nova de Gaia. The name must be in the form that `words` gives.
    """
    for concelho in filter(None, table.spots["municipality"].unique().tolist()):
        full = words(concelho)
        if name == full or full.startswith(f"{name} ") or full.endswith(f" {name}"):
            rows = table.spots[table.spots["municipality"] == concelho]
            # Lagoa and Calheta are two concelhos each, an ocean apart.
            for _, own in rows.groupby(np.digitize(rows["lon"], (-20, -12))):
                centre = seat_of(own, concelho)
                kind: Kind = "concelho" if name == full else "concelho in short"
                yield Named(concelho, kind, _around(table, concelho, own, centre), centre)


def _around(table: Postcodes, concelho: str, rows: Spots, centre: Point) -> tuple[str, ...]:
    """Return the larger places around a concelho: island and archipelago, or district and part."""
    if island := island_at(centre):
        return tuple(dict.fromkeys((island.name, island.archipelago)))
    districts = (
        name
        for name, concelhos in table.districts.items()
        if concelho in concelhos and name not in ("Azores", "Madeira")
    )
    digit = rows["postcode"].iloc[0][:1] or "?"
    return *districts, *(name for name, digits in _PARTS.items() if digit in digits)


def _whole(name: str, kind: Kind, rows: Spots) -> Iterator[Named]:
    """Yield the place whose bounds hold these postcodes, if any of them are on the mainland."""
    if len(points := within(rows, MAINLAND)[["lat", "lon"]].to_numpy()):
        # A few of the table's points are in the wrong part of the country.
        bounds = Area.holding(np.quantile(points, (0.002, 0.998), axis=0)).widened(MARGIN_KM)
        yield Named(name, kind, (), bounds.centre, bounds)
