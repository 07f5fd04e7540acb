"""The download of an area's public data from Overpass, tile by tile."""

from collections.abc import Callable, Iterator

from data._http import FetchError
from data.geometry import Area
from data.regions import tiles
from data.regions.elements import Element, region_from
from data.regions.kinds import CARE, CARE_HOMES, CONCELHO_LEVEL, PLACES, STATIONS
from data.regions.region import Region
from data.regions.servers import Servers, elements_in
from data.roads.tags import CLASSES
from solver.model.errors import InputError
from solver.model.messages import Message, msg

MAX_ELEMENTS = 6_000_000
MOST_SPLITS = 3

Report = Callable[[float, Message], object]
"""A callback that is told how far a step has got, from 0 to 1, and what the step is.

It may raise, to give up.
"""


def download(name: str, area: Area, report: Report) -> Region:
    """Download an area and build its region. On failure, finished tiles stay for the next try."""
    whole, elements = _Download(report), list[Element]()
    parts = tiles.tiles_of(area)
    try:
        for tile in parts:
            for found in whole.fetch(tile, 1 / len(parts), MOST_SPLITS):
                elements += found
                if len(elements) > MAX_ELEMENTS:
                    raise InputError(msg("The answer is too large. Choose a smaller radius."))
    except FetchError as error:
        kept = msg(
            "{percent:0}% of the roads had arrived, and are kept for the next try.",
            percent=100 * whole.done,
        )
        raise InputError(error.message, (kept,) if whole.done else ()) from None
    report(1, msg("Building the road network…"))
    try:
        return region_from(elements, name, area)
    finally:
        tiles.forget(whole.finished)


class _Download:
    """One download in progress. `done` is its share so far, and `finished` its tiles' queries."""

    def __init__(self, report: Report) -> None:
        self.done, self.finished = 0.0, list[str]()
        self._report, self._servers = report, Servers(self._tick)

    def fetch(self, tile: Area, share: float, splits: int) -> Iterator[list[Element]]:
        """Yield a tile's elements. If it fails, ask for its quarters, up to `splits` times over.

        `share` is the tile's part of the whole area.
        """
        self._tick(False)
        if (elements := self._whole(tile, splits)) is None:
            for quarter in tiles.quarters(tile):
                yield from self.fetch(quarter, share / 4, splits - 1)
        else:
            self.done += share
            self.finished.append(_query(tile))
            yield elements

    def _whole(self, tile: Area, splits: int) -> list[Element] | None:
        """Return a tile's elements, from an earlier try or a server, or None to split it."""
        query = _query(tile)
        if (elements := elements_in(tiles.kept(query))) is not None or _was_split(tile, splits):
            return elements
        try:
            content, elements = self._servers.ask(query)
        except FetchError:
            if splits and self._servers.are_left:
                return None
            raise
        tiles.keep(query, content)
        return elements

    def _tick(self, is_pausing: bool) -> None:
        status = (
            msg("The map server is busy, and asks for a pause. Waiting…")
            if is_pausing
            else msg("Downloading roads: {percent:0}%", percent=100 * self.done)
        )
        self._report(min(1, self.done), status)


def _was_split(tile: Area, splits: int) -> bool:
    """Whether an earlier try split this tile, which shows in its first quarter being kept."""
    first = tiles.quarters(tile)[0]
    return splits > 0 and (tiles.is_kept(_query(first)) or _was_split(first, splits - 1))


def _query(tile: Area) -> str:
    """Return the Overpass statements that ask for all that a region needs in a tile."""
    box = f"({tile.south:.5f},{tile.west:.5f},{tile.north:.5f},{tile.east:.5f})"
    wanted = (
        f'way["highway"~"^({"|".join(CLASSES)})(_link)?$"]',
        'way["highway"]["name"]',
        'way["route"="ferry"]',
        f'node["place"~"^({"|".join(PLACES)})$"]',
        f'nwr["amenity"~"^({"|".join(CARE)})$"]',
        f'nw["amenity"~"^({"|".join(CARE_HOMES)})$"]["name"]',
        f'nwr["healthcare"~"^({"|".join(CARE)})$"]',
        *(f'nwr["{key}"="{value}"]' for key, value in STATIONS.items()),
        'nw["addr:housenumber"]["addr:street"]',
        f'relation["boundary"="administrative"]["admin_level"="{CONCELHO_LEVEL}"]',
    )
    union = "".join(f"{each}{box};" for each in wanted)
    return f"({union});(._;>;);out body qt;"
