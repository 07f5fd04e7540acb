"""An optional second opinion from the unit's own Nominatim server."""

import os
from urllib.parse import urlsplit

import msgspec

from data import _http
from data.addresses.location import Location, Precision
from data.geometry import Area
from solver.model.errors import InputError
from solver.model.messages import msg

# The public service's hosts. Its policy forbids personal data.
_PUBLIC = ("openstreetmap.org", "osm.org")
_HOUSE_RANK, _STREET_RANK = 28, 26
_UNCERTAINTY_KM = {"door": 0.2, "street": 1.0}


class _Answer(msgspec.Struct):
    """One result of a Nominatim search."""

    lat: float
    lon: float
    place_rank: int = 0
    display_name: str = ""
    category: str = "place"
    type: str = "house"
    name: str | None = None

    @property
    def precision(self) -> Precision:
        """`door` for an unnamed house, `street` for a road, and `none` for anything else.

        A café has a door's rank too, and may only share a word with the address.
        """
        is_named = any(map(str.isalpha, (self.name or "")[:-1]))
        is_house = self.category == "building" or (self.category, self.type) == ("place", "house")
        if is_house and self.place_rank >= _HOUSE_RANK and not is_named:
            return "door"
        is_street = self.category == "highway" and _STREET_RANK <= self.place_rank < _HOUSE_RANK
        return "street" if is_street else "none"


def own_server() -> str | None:
    """Return the URL of the unit's own Nominatim, if one is set. The public one is refused.

    Only whoever runs Boleia can set this; a browser cannot.
    """
    url = os.environ.get("BOLEIA_NOMINATIM_URL", "").strip().rstrip("/")
    host = (urlsplit(url).hostname or "").rstrip(".")
    if any(host == each or host.endswith(f".{each}") for each in _PUBLIC):
        raise InputError(
            msg(
                "BOLEIA_NOMINATIM_URL names the public service, which may not be sent patients' "
                "addresses. Name the unit's own server, or unset it."
            )
        )
    return url or None


def look_up(server: str, address: str, area: Area) -> list[Location]:
    """Ask the server for an address's doors and streets in an area, the likeliest first."""
    box = f"{area.west:.4f},{area.south:.4f},{area.east:.4f},{area.north:.4f}"
    query = {"q": address, "format": "jsonv2", "limit": "5", "viewbox": box, "bounded": "1"}
    content = _http.fetch(_http.Request(f"{server}/search", query=query, private=True))
    try:
        answers = msgspec.json.decode(content, type=list[_Answer], strict=False)
    except (msgspec.MsgspecError, UnicodeDecodeError):
        raise InputError(
            msg("BOLEIA_NOMINATIM_URL does not answer as a Nominatim server does. Check it.")
        ) from None
    return [
        Location((each.lat, each.lon), each.precision, each.display_name, uncertainty_km=km)
        for each in answers
        if (km := _UNCERTAINTY_KM.get(each.precision)) and area.holds(each.lat, each.lon)
    ]
