"""An optional second opinion from the unit's own Nominatim server."""

import os
from urllib.parse import urlsplit

import msgspec

from data import _http
from data.addresses.location import Location, Precision
from solver.model.errors import InputError
from solver.model.messages import msg

# Their policy forbids personal data.
_PUBLIC = ("openstreetmap.org", "osm.org")
_HOUSE_RANK, _STREET_RANK = 28, 26


class _Answer(msgspec.Struct):
    lat: float
    lon: float
    place_rank: int = 0
    display_name: str = ""


def own_server() -> str | None:
    """Only whoever runs Boleia can set this; a browser cannot."""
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


def look_up(server: str, address: str) -> Location | None:
    """A door or a street, if the server knows one."""
    query = {"q": address, "format": "jsonv2", "limit": "1"}
    content = _http.fetch(f"{server}/search", query=query, private=True)
    try:
        answers = msgspec.json.decode(content, type=list[_Answer], strict=False)
    except (msgspec.MsgspecError, UnicodeDecodeError):
        raise InputError(
            msg("BOLEIA_NOMINATIM_URL does not answer as a Nominatim server does. Check it.")
        ) from None
    if not answers or answers[0].place_rank < _STREET_RANK:
        return None
    best = answers[0]
    precision: Precision = "door" if best.place_rank >= _HOUSE_RANK else "street"
    return Location((best.lat, best.lon), precision, best.display_name)
