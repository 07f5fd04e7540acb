"""The tiles that an area is downloaded in, and a store of those that have arrived.

They are kept until their region is whole.
"""

import contextlib
import gzip
import hashlib
import math
import time
from itertools import pairwise, product
from pathlib import Path

import numpy as np

from data import storage
from data.geometry import Area
from solver.model.errors import InputError

TILE_KM = 70
FRESH_SECONDS = 7 * 24 * 3600
FORMAT_VERSION = 1


def tiles_of(area: Area) -> list[Area]:
    return _cut(area, *(math.ceil(km / TILE_KM) for km in area.size_km))


def quarters(tile: Area) -> list[Area]:
    return _cut(tile, 2, 2)


def _cut(area: Area, high: int, wide: int) -> list[Area]:
    rows = pairwise(np.linspace(area.south, area.north, high + 1).tolist())
    columns = pairwise(np.linspace(area.west, area.east, wide + 1).tolist())
    return [
        Area(south, west, north, east) for (south, north), (west, east) in product(rows, columns)
    ]


def is_kept(query: str) -> bool:
    return _is_fresh(_path(query))


def kept(query: str) -> bytes:
    """Return the stored answer to a query, or no bytes if there is no fresh one.

    Keeping is only a convenience, so damage is passed over.
    """
    with contextlib.suppress(*storage.DAMAGE):
        return gzip.decompress(_path(query).read_bytes()) if is_kept(query) else b""
    return b""


def keep(query: str, content: bytes) -> None:
    with contextlib.suppress(InputError):
        storage.write_atomically(_path(query), gzip.compress(content, compresslevel=1))


def forget(queries: list[str]) -> None:
    """Delete the stored answers to these queries, and any others that are stale."""
    folder = storage.home() / "tiles"
    with contextlib.suppress(OSError):
        for path in (*map(_path, queries), *(e for e in folder.iterdir() if not _is_fresh(e))):
            path.unlink(missing_ok=True)
        folder.rmdir()


def _path(query: str) -> Path:
    digest = hashlib.sha256(query.encode()).hexdigest()[:24]
    return storage.home() / "tiles" / f"{digest}-{FORMAT_VERSION}.json.gz"


def _is_fresh(path: Path) -> bool:
    with contextlib.suppress(OSError):
        return time.time() - path.stat().st_mtime < FRESH_SECONDS
    return False
