"""The base of every map: Leaflet from its package, and the region's own roads."""

import base64
import json
from collections.abc import Sequence
from functools import cache
from importlib import resources
from itertools import accumulate, pairwise
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

import folium
import numpy as np
from branca.element import Element, MacroElement
from folium.template import Template
from xstatic.pkg import leaflet

from data.geometry import Area, Floats
from data.regions.islands import MAINLAND
from data.regions.region import OSM_CREDIT, Region, Town
from data.roads.tags import CLASSES

UNITS_PER_DEGREE = 100_000
# Deeper tiles would tell the tile server which street a manager is looking at.
DEEPEST_TILES = 12
_LEVELS = (("secondary", 0.03), ("unclassified", 0.02), ("service", 0.008))
"""The backdrop's levels of detail: the lowest class of road in each, and its tolerance in km."""
_SCRIPTS = "labels.js", "frame.js", "layers.js"
_MOST_STREETS = 60_000

_backdrops: WeakKeyDictionary[Region, str] = WeakKeyDictionary()


class Script(MacroElement):
    """An element of a map that calls a function of its scripts with some data.

    The data travels as base64, so nothing that a user typed can mean anything to the HTML, the
    JavaScript or the templates that it passes through.
    """

    _template = Template(
        "{% macro script(this, kwargs) %}boleia.{{ this.function }}("
        '{{ this._parent.get_name() }}, boleia.unpack("{{ this.packed }}"));{% endmacro %}'
    )

    def __init__(self, function: str, packed: str) -> None:
        super().__init__()  # type: ignore[no-untyped-call]
        self.function, self.packed = function, packed

    def render(self, **kwargs: object) -> None:  # type: ignore[override]
        """Add the call to the page's script, as plain text.

        Left alone, branca would parse the megabytes of data as a template, on every click.
        """
        line: Any = Element("{{ this.text }}")
        line.text = self._template.module.script(self, kwargs)
        self.get_root().script.add_child(line, name=self.get_name())  # type: ignore[attr-defined]


def pack(data: object) -> str:
    """Return data as JSON in base64, for a `Script`."""
    return base64.b64encode(json.dumps(data, separators=(",", ":")).encode()).decode()


def steps(lines: Sequence[Floats]) -> list[list[int]]:
    """Encode each line as whole-number steps from the point before, a third of the size."""
    if not lines:
        return []
    points = np.round(np.concatenate(lines) * UNITS_PER_DEGREE).astype(np.int64).ravel()
    edges = [0, *accumulate(line.size for line in lines)]
    moves, starts = points.copy(), np.add.outer(edges[:-1], (0, 1))
    moves[2:] -= points[:-2]
    moves[starts] = points[starts]
    flat = moves.tolist()
    return [flat[start:end] for start, end in pairwise(edges)]


@cache
def _data_url(path: Path, media_type: str) -> str:
    return f"data:{media_type};base64,{base64.b64encode(path.read_bytes()).decode()}"


def base_map(
    region: Region | None, area: Area | None, *, tiles: bool, towns: Sequence[Town] | None = None
) -> folium.Map:
    """Return a map of a region's roads and towns, for other layers to be added to.

    It shows `area`, or else the whole region, or else the mainland. With `tiles`, OpenStreetMap's
    are fetched too, unless the region is schematic. `towns` are named in place of the region's.
    """
    area = area or (region.network.area if region else MAINLAND)
    folium_map = folium.Map(area.centre, zoom_start=9, tiles=None, zoom_snap=0.25)
    theirs, ours = Path(leaflet.BASE_DIR), Path(str(resources.files("dashboard.maps")))
    folium_map.default_js = [
        (p.name, _data_url(p, "text/javascript"))
        for p in (theirs / "leaflet.js", *(ours / name for name in _SCRIPTS))
    ]
    folium_map.default_css = [
        (p.name, _data_url(p, "text/css")) for p in (theirs / "leaflet.css", ours / "layers.css")
    ]
    if tiles and not (region and region.about.schematic):
        folium.TileLayer(
            "OpenStreetMap",
            attr=OSM_CREDIT,
            max_zoom=DEEPEST_TILES,
            opacity=0.55,
            referrer_policy="origin",
            control=False,
        ).add_to(folium_map)
    Script("fit", pack([[area.south, area.west], [area.north, area.east]])).add_to(folium_map)
    if region:
        Script("backdrop", _backdrop(region)).add_to(folium_map)
    named = (region.about.towns if region else ()) if towns is None else towns
    rows = [[*each.point, each.name, each.rank] for each in sorted(named, key=lambda e: e.rank)]
    Script("towns", pack(rows)).add_to(folium_map)
    return folium_map


def _backdrop(region: Region) -> str:
    """Return a region's roads and credits, packed once for `layers.js`."""
    if region not in _backdrops:
        levels: list[list[list[int]]] = []
        network, above = region.network, -1
        classes = network.stretches["road_class"].astype(int)
        for lowest, tolerance_km in _LEVELS:
            lines = network.lines[(classes > above) & (classes <= CLASSES.index(lowest))]
            too_many = len(lines) > _MOST_STREETS and len(levels) > 0
            levels.append([] if too_many else steps(network.outline(lines, tolerance_km)))
            above = CLASSES.index(lowest)
        _backdrops[region] = pack({"roads": levels, "credits": region.about.credits})
    return _backdrops[region]
