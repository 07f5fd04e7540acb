"""An index of streets, localities and postcodes."""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from rapidfuzz import fuzz, process
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from data.addresses.names import StreetName, likeness, place_name, street_name, without_suffix
from data.addresses.parsing import door_key
from data.addresses.postcodes import Postcodes
from data.addresses.spots import Spots
from data.geometry import KM_PER_DEGREE, Area, Floats, flatten, km_from, middle
from solver.model.places import Point

SAME_STREET_KM = 1.0
PLAINLY_FAR_KM = 15.0
LEAST_LIKENESS = 76
Rows = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class Street:
    """The doors or mapped points of one name in one neighbourhood."""

    label: str
    points: Floats
    numbers: tuple[str, ...]
    postcodes: tuple[str, ...]
    locality: str
    municipality: str
    extent_km: float

    def km_from(self, point: Point) -> float:
        """To its nearest point, or less than that when it is plainly far away."""
        shrink = math.cos(math.radians(point[0]))
        north, east = self.points.item(0, 0) - point[0], self.points.item(0, 1) - point[1]
        at_least = KM_PER_DEGREE * math.hypot(north, shrink * east) - self.extent_km
        return at_least if at_least > PLAINLY_FAR_KM else float(km_from(point, self.points).min())


@dataclass(frozen=True)
class Anchor:
    """Where a locality or a postcode is. `spread_km` holds nine in ten of its doors, if known."""

    label: str
    point: Point
    municipality: str
    spread_km: float | None = None
    prefixes: frozenset[str] = frozenset()


def locality_key(name: str) -> str:
    return without_suffix(place_name(name))


class _Table:
    """A table of spots as plain arrays, with its rows grouped by any column's key."""

    def __init__(self, spots: Spots) -> None:
        self.points = spots[["lat", "lon"]].to_numpy(float)
        self.spots = spots

    def text(self, column: str, rows: Rows) -> list[str]:
        values: list[str] = self._columns[column][rows].tolist()
        return values

    @cached_property
    def _columns(self) -> dict[str, NDArray[np.object_]]:
        return {name: self.spots[name].to_numpy(object) for name in self.spots}

    def rows_by(self, column: str) -> dict[str, Rows]:
        codes, values = pd.factorize(self.spots[column])
        order = np.argsort(codes, kind="stable")
        ends = np.cumsum(np.bincount(codes, minlength=len(values))).tolist()
        groups = zip(values.tolist(), [0, *ends], ends, strict=False)
        return {value: order[start:end] for value, start, end in groups if value}

    def anchor(self, label: str, rows: Rows, *, of_doors: bool) -> Anchor:
        point = middle(self.points[rows])
        spread = float(np.quantile(km_from(point, self.points[rows]), 0.9)) if of_doors else None
        prefixes = frozenset(code[:4] for code in self.text("postcode", rows) if code)
        return Anchor(label, point, commonest(self.text("municipality", rows)), spread, prefixes)


def commonest(values: list[str]) -> str:
    return max(sorted(set(values) - {""}), key=values.count, default="")


class Gazetteer:
    """Built from public data alone. It keeps nothing of the addresses that it is asked about."""

    def __init__(self, spots: Spots, postcodes: Postcodes | None, area: Area) -> None:
        self._area = area
        self._own = _Table(spots)
        self._national = _Table(postcodes.spots if postcodes else spots.iloc[:0])
        self._rows_of_name: dict[StreetName, list[Rows]] = defaultdict(list)
        for label, rows in self._own.rows_by("street").items():
            self._rows_of_name[street_name(label)].append(rows)
        self._names = list(self._rows_of_name)
        self._cores = [name.core for name in self._names]
        self._with_word: dict[str, list[int]] = defaultdict(list)
        for index in sorted(range(len(self._cores)), key=lambda each: len(self._cores[each])):
            for word in set(self._cores[index].split()):
                self._with_word[word].append(index)
        self._streets: dict[StreetName, list[Street]] = {}
        self._postcodes = self._own.rows_by("postcode"), self._national.rows_by("postcode")
        self._places: dict[str, list[tuple[_Table, str, Rows]]] = defaultdict(list)
        for table, column in (
            (self._own, "locality"),
            (self._national, "locality"),
            (self._national, "street"),
        ):
            for label, rows in table.rows_by(column).items():
                self._places[locality_key(label)].append((table, label, rows))
        self._place_keys = list(self._places)
        self._anchors: dict[str, list[Anchor]] = {}

    def similar_streets(self, name: StreetName) -> list[tuple[float, list[Street]]]:
        """Streets by name, each list with its name's likeness."""
        if not name.core:
            return []
        alike = process.extract(
            name.core, self._cores, scorer=fuzz.ratio, score_cutoff=75, limit=25
        )
        found = {index for _, _, index in alike}
        # A name with words left out is not alike letter by letter.
        shared = Counter(
            index for word in set(name.core.split()) for index in self._with_word.get(word, ())
        )
        least = min(2, len(name.core.split()))
        found |= {index for index, count in shared.most_common(25) if count >= least}
        scored = (
            (likeness(name, self._names[index]), self._names[index]) for index in sorted(found)
        )
        return [
            (score, self._streets_named(each)) for score, each in scored if score >= LEAST_LIKENESS
        ]

    def is_place(self, text: str) -> bool:
        return locality_key(text) in self._places

    def place_key(self, text: str) -> str | None:
        """The known locality that this text names, allowing for a slip."""
        key = locality_key(text)
        if key in self._places:
            return key
        match = process.extractOne(key, self._place_keys, scorer=fuzz.ratio, score_cutoff=85)
        return match[0] if match else None

    def localities(self, key: str) -> list[Anchor]:
        """Every place of this name, those in the region and the best surveyed first."""
        if key not in self._anchors:
            anchors = []
            for table, label, rows in self._places[key]:
                concelhos = np.array(table.text("municipality", rows))
                for concelho in np.unique(concelhos):
                    mine = rows[concelhos == concelho]
                    is_register = table is self._own and any(table.text("street", mine))
                    groups = [mine] if concelho or is_register else np.split(mine, len(mine))
                    rank = 0 if is_register else 1 if table is self._own else 2
                    anchors += [
                        (rank, -len(each), table.anchor(label, each, of_doors=is_register))
                        for each in groups
                    ]
            anchors.sort(key=lambda each: (not self._area.holds(*each[2].point), *each[:2]))
            self._anchors[key] = [anchor for *_, anchor in anchors]
        return self._anchors[key]

    def postcode(self, code: str) -> Anchor | None:
        """A full postcode, from its doors where the register has it."""
        for table, rows in zip((self._own, self._national), self._postcodes, strict=True):
            if code in rows and len(code) > 4:
                town = commonest(table.text("locality", rows[code]))
                return table.anchor(
                    f"{code} {town}".strip(), rows[code], of_doors=table is self._own
                )
        return None

    def postal_area(self, code: str) -> Anchor | None:
        """The first four digits, which cover a town and its countryside."""
        prefix = code[:4]
        if prefix not in self._anchors:
            self._anchors[prefix] = [
                table.anchor(prefix, np.flatnonzero(inside), of_doors=False)
                for table in (self._own, self._national)
                if (inside := table.spots["postcode"].str.startswith(prefix).to_numpy(bool)).any()
            ]
        return next(iter(self._anchors[prefix]), None)

    def _streets_named(self, name: StreetName) -> list[Street]:
        if name not in self._streets:
            rows = np.concatenate(self._rows_of_name[name])
            towns = np.array(self._own.text("locality", rows))
            groups = [
                part
                for town in np.unique(towns)
                for part in self._neighbourhoods(rows[towns == town])
            ]
            self._streets[name] = [self._street(group) for group in groups]
        return self._streets[name]

    def _neighbourhoods(self, rows: Rows) -> list[Rows]:
        flat = flatten(self._own.points[rows], self._own.points[rows[0], 0])
        if np.ptp(flat, axis=0).max() < SAME_STREET_KM:
            return [rows]
        cells, cell_of = np.unique(np.round(flat, 1), axis=0, return_inverse=True)
        pairs = KDTree(cells).query_pairs(SAME_STREET_KM, output_type="ndarray")
        links = coo_array((np.ones(len(pairs)), pairs.T), shape=(len(cells),) * 2)
        count, cluster = connected_components(links, directed=False)
        return [rows[cluster[cell_of] == each] for each in range(count)]

    def _street(self, rows: Rows) -> Street:
        own = self._own
        town = own.text("locality", rows)[0]
        return Street(
            label=", ".join(filter(None, (commonest(own.text("street", rows)), town))),
            points=own.points[rows],
            numbers=tuple(map(door_key, own.text("number", rows))),
            postcodes=tuple(own.text("postcode", rows)),
            locality=locality_key(town),
            municipality=commonest(own.text("municipality", rows)),
            extent_km=KM_PER_DEGREE * float(np.ptp(own.points[rows], axis=0).sum()),
        )
