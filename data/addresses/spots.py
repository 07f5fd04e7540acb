"""Named points: doors, points along streets, and places. They are all one kind of table."""

from collections.abc import Iterable
from typing import TypeAlias

import numpy as np
import pandas as pd

from data import storage
from data.files.bulk import read_bulk
from data.geometry import Area
from solver.model.errors import InputError
from solver.model.messages import msg

Spots: TypeAlias = pd.DataFrame
"""`lat`, `lon` and the text columns. A place has a locality and no street."""

TEXT = ("street", "number", "locality", "municipality", "postcode")
_REGISTER = {
    "lat": ("lat", "latitude", "y"),
    "lon": ("lon", "longitude", "lng", "x"),
    "street": ("street", "rua", "arruamento", "arteria"),
    "number": ("number", "numero", "porta"),
    "locality": ("city", "localidade", "locality"),
    "municipality": ("district", "concelho", "municipio", "municipality"),
    "postcode": ("postcode", "codigo postal", "cp"),
}


def spots_from(rows: Iterable[tuple[float, float, str, str, str, str, str]]) -> Spots:
    table = pd.DataFrame(list(rows), columns=["lat", "lon", *TEXT])
    return table.astype({"lat": float, "lon": float} | dict.fromkeys(TEXT, str))


def no_spots() -> Spots:
    return spots_from([])


def together(*tables: Spots) -> Spots:
    return pd.concat(tables, ignore_index=True)


def within(spots: Spots, area: Area) -> Spots:
    return spots[area.mask(spots[["lat", "lon"]].to_numpy())]


def read_register(content: bytes) -> Spots:
    """An address register with OpenAddresses' columns, where `district` is the concelho."""
    table = read_bulk(content, _REGISTER, ("lon", "lat", "street"), numeric=("lat", "lon"))
    placed = table[(table["lat"].abs() <= 90) & (table["lon"].abs() <= 180)]
    if len(placed) <= len(table) / 2:
        raise InputError(
            msg("Most rows of the register have no latitude and longitude in degrees (WGS 84).")
        )
    return placed.reset_index(drop=True)


def pack_spots(spots: Spots) -> dict[str, object]:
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
