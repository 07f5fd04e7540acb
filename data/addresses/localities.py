"""The zones where the people who write a given town, hamlet, concelho or postcode live."""

from collections import defaultdict
from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np
from rapidfuzz import fuzz, process

from data.addresses.columns import Column, Rows
from data.addresses.extents import HAMLET_KM, SAME_PLACE_KM, extent
from data.addresses.grid import Zone, merged
from data.addresses.names import place_name, place_names
from data.addresses.survey import Survey
from data.geometry import km_from, middle
from solver.model.places import Point

SAYS = 0.7, 0.5, 0.15
"""How often someone names their locality, their postal town, or their concelho."""
IN_SHORT = 0.2
"""How often a town's name is shortened, as `Gaia` for Vila Nova de Gaia."""
MOST_LONGER = 6
LEAST_LIKENESS = 85
# How often a postcode is that of the very doors, or of others close by.
AT_ITS_DOORS, NEAR_ITS_DOORS = 0.75, 0.15
WIDEST_POSTCODE_KM = 5
FRINGE, LEAST_OVERLAP = 0.05, 0.003
IN_ITS_LOCALITY = 0.7, 0.99
"""How often a home that is not by its postcode's doors is at least in that code's locality.

The second figure is for an address that names the locality too. Any other home is anywhere under
the code's first four digits.
"""


class Locality(NamedTuple):
    """All the places that go by one name, taken together.

    `zone` has the chance that someone in each cell gives this name. `concelho` is set if one has
    this name. A place `is_rival` to a postcode that lies elsewhere if it is a concelho, or a town
    within the region.
    """

    name: str
    zone: Zone
    homes: float
    is_town: bool
    concelho: str
    is_rival: bool


class Localities:
    """An index of the survey's localities, postal towns, concelhos and postcodes.

    A key is a name in the form that `place_name` gives. `reach_of` has the radius in km of the
    map's larger places, by their points.
    """

    def __init__(self, survey: Survey, reach_of: Mapping[Point, float]) -> None:
        self._survey, self._reach_of = survey, reach_of
        self._columns = survey.locality, survey.town, survey.concelho
        self._keys = [Column.of(place_names(column.values)) for column in self._columns]
        self._towns = {
            key
            for column, keys in zip(self._columns[1:], self._keys[1:], strict=True)
            for key in _used(keys, column.codes[~survey.is_place])
        }
        self._found: dict[str, Locality] = {}
        self._areas: dict[str, tuple[Zone, Zone]] = {}
        self._of_postcodes: dict[tuple[str, str], Zone] = {}

    def key_of(self, text: str) -> str | None:
        """Return the key of the known place that a text names, or None.

        A slip or a missing word is allowed for.
        """
        key = place_name(text)
        if self.knows(key) or len(key) < 4:
            return key if self.knows(key) else None
        match = process.extractOne(
            key, self._nearby, scorer=fuzz.ratio, score_cutoff=LEAST_LIKENESS
        )
        return match[0] if match else key if key in self._longer else None

    def knows(self, key: str) -> bool:
        return key in self._towns or key in self._keys[0].code_of

    def is_place(self, text: str) -> bool:
        return self.knows(place_name(text))

    def is_town(self, text: str) -> bool:
        """Whether a text is the name of a concelho or a postal town."""
        return place_name(text) in self._towns

    def is_postal_area(self, digits: str, town: str) -> bool:
        """Whether a number can be the short postcode of the town that follows it."""
        area, key = self.postal_area(digits), self.key_of(town)
        return overlap(area, self.named(key).zone) if key else len(area.cells) > 0

    def named(self, key: str) -> Locality:
        """Return every place with this key, as one locality."""
        if key not in self._found:
            survey, zones, name = self._survey, [], ""
            for full, chance in ((key, 1.0), *((e, IN_SHORT) for e in self._longer.get(key, ()))):
                for column, keys, says in zip(self._columns, self._keys, SAYS, strict=True):
                    if len(codes := keys.rows(full)):
                        name = name or min((column.values[code] for code in codes), key=len)
                        zones.append(self._extent(column.groups.of(codes)).times(chance * says))
            zone = merged(zones)
            is_town, codes = key in self._towns, self._keys[2].rows(key)
            concelho = survey.concelho.values[codes[0]] if len(codes) else ""
            is_rival = bool(concelho or (is_town and survey.is_mapped[zone.cells].any()))
            homes = survey.homes_in(zone)
            self._found[key] = Locality(name, zone, homes, is_town, concelho, is_rival)
        return self._found[key]

    def of_postcode(self, code: str, trust: float, *, is_confirmed: bool) -> list[Zone]:
        """Return the zones where a home with this postcode may be.

        Their values are densities: times each cell's homes, they add up to 1, or to nothing for an
        unknown code. `trust` scales the weight of the code's own doors. A code `is_confirmed` if
        the address also names its locality or its town.
        """
        survey = self._survey
        rows, parts = self.rows_of_postcode(code), []
        if len(doors := rows[survey.is_door[rows]]):
            # The other doors of a code with one or two listed may be anywhere in its locality.
            trust *= len(doors) / (len(doors) + 1)
            centre = middle(survey.points[doors])
            spread = float(np.sort(km_from(centre, survey.points[doors]))[len(doors) // 2])
            near = survey.grid.around(centre, HAMLET_KM + min(spread, WIDEST_POSTCODE_KM))
            parts = [
                (trust * AT_ITS_DOORS, self._density(survey.share(doors))),
                (trust * NEAR_ITS_DOORS, self._density(near)),
            ]
        left = 1 - sum(chance for chance, _ in parts)
        local = IN_ITS_LOCALITY[is_confirmed] if len(rows) else 0
        if local:
            parts.append((local * left, self._locality_of(int(rows[-1]))))
        parts.append(((1 - local) * left, self._area(code[:4])[1]))
        return [zone.times(chance) for chance, zone in parts if len(zone.cells)]

    def names_of_postcode(self, code: str) -> set[str]:
        """Return the keys of a postcode's locality and postal town.

        There are none unless the national table is all that knows the code: a listed door in its
        locality tells more.
        """
        rows = self.rows_of_postcode(code)
        if not len(rows) or self._survey.is_door[self._rows_of_locality(rows[-1])].any():
            return set()
        pairs = zip(self._columns[:2], self._keys, strict=False)
        return {keys[column.codes[rows[-1]]] for column, keys in pairs}

    def concelho_of(self, code: str) -> str:
        rows = self.rows_of_postcode(code)
        return self._survey.concelho[rows[-1]] if len(rows) else ""

    def rows_of_postcode(self, code: str) -> Rows:
        """Return the survey's rows that have this full postcode.

        A short code has none, nor has one that ends in 000, which only fills the box in a form.
        """
        return self._survey.postcode.rows(code if len(code) > 4 and code[-4:] != "-000" else "")

    def postal_area(self, digits: str) -> Zone:
        """Return the zone of the postcodes that start with these four digits."""
        return self._area(digits)[0]

    def _area(self, digits: str) -> tuple[Zone, Zone]:
        """Return the extent of a four-digit postal area, and the density of its homes."""
        survey = self._survey
        if digits not in survey.prefix.code_of:
            return Zone(), Zone()
        if digits not in self._areas:
            cells, values = zone = self._extent(survey.prefix.rows(digits))
            # Flattened, or a town's clue would count the same rough points a second time.
            flat = np.minimum(values / np.where(survey.is_surveyed[cells], 1, FRINGE), 1)
            self._areas[digits] = zone, self._density(Zone(cells, flat))
        return self._areas[digits]

    def _locality_of(self, row: int) -> Zone:
        """Return the density of homes in the locality that a row belongs to."""
        key = self._survey.locality[row], self._survey.concelho[row]
        if key not in self._of_postcodes:
            self._of_postcodes[key] = self._density(self._extent(self._rows_of_locality(row)))
        return self._of_postcodes[key]

    def _density(self, zone: Zone) -> Zone:
        """Scale a zone so that its values, times each cell's homes, add up to 1."""
        return zone.times(1 / self._survey.homes_in(zone)) if len(zone.cells) else zone

    def _rows_of_locality(self, row: int) -> Rows:
        """Return all the rows of the locality that a row belongs to.

        They are those of its name in its concelho, and the map's own place of that name nearby.
        """
        survey = self._survey
        rows = survey.locality.rows(survey.locality[row])
        is_own = survey.concelho.codes[rows] == survey.concelho.codes[row]
        if (places := survey.is_place[rows]).any():
            is_own[places] = km_from(survey.point(row), survey.points[rows[places]]) < SAME_PLACE_KM
        return np.asarray(rows[is_own])

    def _extent(self, rows: Rows) -> Zone:
        return extent(self._survey, rows, self._reach_of)

    @cached_property
    def _nearby(self) -> list[str]:
        """The keys that a misspelt name is compared with: the region's places, and every town.

        Distant hamlets are left out, as a slip is likelier than one of them.
        """
        survey = self._survey
        own = _used(self._keys[0], survey.locality.codes[survey.is_mapped[survey.cell_of]])
        return [*own, *sorted(self._towns.difference(own))]

    @cached_property
    def _longer(self) -> dict[str, list[str]]:
        """The towns that each short name may stand for, such as `Gaia` or `Reguengos`.

        They are those whose names start or end with it, unless they are many.
        """
        towns = defaultdict(list)
        for key in sorted(self._towns):
            tokens = key.split()
            for at in range(1, len(tokens)):
                towns[" ".join(tokens[:at])].append(key)
                towns[" ".join(tokens[at:])].append(key)
        return {short: keys for short, keys in towns.items() if len(keys) <= MOST_LONGER}


def overlap(one: Zone, other: Zone) -> bool:
    """Whether two zones share more than their fringes."""
    cells = other.values > LEAST_OVERLAP
    return bool((one.at(other.cells[cells]) * other.values[cells] > LEAST_OVERLAP).any())


def _used(keys: Column, codes: Rows) -> list[str]:
    """Return the distinct keys of the values that have these codes, without the empty one."""
    distinct = np.unique(keys.codes[np.bincount(codes).nonzero()[0]])
    return list(filter(None, (keys.values[each] for each in distinct.tolist())))
