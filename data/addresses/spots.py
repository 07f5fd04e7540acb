"""One kind of table for all named points: doors, points along streets, and places."""

from collections.abc import Iterable
from typing import TypeAlias

import numpy as np
import pandas as pd

from data import storage
from data.geometry import Area

Spots: TypeAlias = pd.DataFrame
"""A table with `lat`, `lon` and the `TEXT` columns. A place has a locality and no street."""

TEXT = ("street", "number", "locality", "municipality", "postcode")


def spots_from(rows: Iterable[tuple[float, float, str, str, str, str, str]]) -> Spots:
    table = pd.DataFrame(list(rows), columns=["lat", "lon", *TEXT])
    return table.astype({"lat": float, "lon": float} | dict.fromkeys(TEXT, str))


def no_spots() -> Spots:
    return spots_from([])


def together(*tables: Spots) -> Spots:
    return pd.concat(tables, ignore_index=True)


def within(spots: Spots, area: Area) -> Spots:
    inside = area.mask(spots[["lat", "lon"]].to_numpy())
    return spots if inside.all() else spots[inside]


def pack_spots(spots: Spots) -> dict[str, object]:
    """Return a table as members for `storage.pack`, with each distinct text stored once."""
    coded = [pd.factorize(spots[name]) for name in TEXT]
    return {
        "spot_points": spots[["lat", "lon"]].to_numpy(float),
        "spot_codes": np.array([codes for codes, _ in coded], np.int32),
        "spot_texts": [list(texts) for _, texts in coded],
    }


def unpack_spots(archive: storage.Archive) -> Spots:
    points, codes = archive.array("spot_points"), archive.array("spot_codes")
    texts = archive.document("spot_texts", list[list[str]])
    columns = {
        name: pd.array(each, dtype="str").take(numbers)
        for name, each, numbers in zip(TEXT, texts, codes, strict=True)
    }
    return pd.DataFrame({"lat": points[:, 0], "lon": points[:, 1], **columns})
