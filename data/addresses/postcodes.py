"""The national postcode table, from GeoNames. It is downloaded once and kept."""

import contextlib
import csv
import io
import os
import zipfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from data import _http, storage
from data.addresses.spots import Spots, pack_spots, unpack_spots, within
from data.geometry import Area, middle
from data.text import words
from solver.model.errors import InputError
from solver.model.messages import Message, msg
from solver.model.places import Point

FORMAT_VERSION = 2
CREDIT = "GeoNames (CC BY 4.0)"
WIDEST_CONCELHO_KM = 70
_NOT_THE_TABLE = msg("This is not the postcode table. Give PT.zip from GeoNames' postal codes.")
_COLUMNS = {
    1: "postcode", 2: "locality", 3: "district", 5: "municipality", 7: "street", 9: "lat", 10: "lon"
}  # fmt: skip


@dataclass(frozen=True, eq=False)
class Postcodes:
    """The national postcode table, with a row of `spots` for each postcode.

    The `street` column holds the postal town, as there are no streets. `districts` lists the
    concelhos of each district. A table of format 1 has none.
    """

    spots: Spots
    districts: dict[str, list[str]] = field(default_factory=dict)


def read_postcodes(content: bytes) -> Postcodes:
    """Read the table from the bytes of GeoNames' PT.zip."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            member = next(
                e for e in archive.infolist() if Path(e.filename).stem.lower() != "readme"
            )
            storage.require_size(member.file_size, storage.MAX_UNPACKED // 5)
            table = pd.read_csv(
                archive.open(member),
                sep="\t",
                header=None,
                usecols=list(_COLUMNS),
                dtype=str,
                na_filter=False,
                quoting=csv.QUOTE_NONE,
            ).rename(columns=_COLUMNS)
        table = table[(table["lat"] != "") & (table["lon"] != "")]
        districts = table.groupby(table.pop("district"))["municipality"].unique().map(sorted)
        spots = table.astype({"lat": float, "lon": float}).assign(number="")
        return Postcodes(spots, districts.to_dict())
    except InputError:
        raise
    except (*storage.DAMAGE, StopIteration):
        raise InputError(_NOT_THE_TABLE) from None


def keep(table: Postcodes, folder: Path | None = None) -> None:
    """Save the table in a folder, by default the user's data folder."""
    members = pack_spots(table.spots) | {"districts": table.districts}
    storage.write_atomically(location(folder), storage.pack("postcodes", FORMAT_VERSION, members))


def stored(folder: Path | None = None) -> Postcodes | None:
    """Return the saved table, or None. A damaged one counts as missing, so it is fetched again."""
    missing = InputError(_NOT_THE_TABLE)
    with (
        contextlib.suppress(InputError),
        storage.unpack(location(folder), "postcodes", FORMAT_VERSION, missing) as archive,
    ):
        if not archive.has("districts"):
            return Postcodes(unpack_spots(archive))
        return Postcodes(unpack_spots(archive), archive.document("districts", dict[str, list[str]]))
    return None


def download() -> Postcodes:
    url = os.environ.get("BOLEIA_POSTCODES_URL", "https://download.geonames.org/export/zip/PT.zip")
    table = read_postcodes(_http.fetch(_http.Request(url)))
    keep(table)
    return table


def location(folder: Path | None = None) -> Path:
    return (folder or storage.home()) / "postcodes.table"


def concelho_seats(table: Postcodes, area: Area) -> dict[str, Point]:
    """Return the point of the main town of each concelho that reaches into an area.

    The town itself may lie outside the area.
    """
    reaching = set(within(table.spots, area)["municipality"]) - {""}
    near = within(table.spots, area.widened(WIDEST_CONCELHO_KM))
    concelhos = near[near["municipality"].isin(reaching)].groupby("municipality")
    return {name: seat_of(rows, name) for name, rows in concelhos}


def seat_of(concelho: Spots, name: str) -> Point:
    """Return the point of a concelho's main town, given the concelho's rows of the table.

    It is the locality or the postal town of the same name, or else the one with most postcodes.
    """
    namesakes = (concelho[named(concelho[each], words(name))] for each in ("locality", "street"))
    town = next((each for each in namesakes if len(each)), None)
    if town is None:
        town = concelho[concelho["locality"] == concelho["locality"].mode()[0]]
    return middle(town[["lat", "lon"]].to_numpy())


def named(column: "pd.Series[str]", name: str) -> "pd.Series[bool]":
    """Whether each row of a column has this name, which must be in the form that `words` gives."""
    return column.isin([each for each in column.unique().tolist() if words(each) == name])


class Ensured(NamedTuple):
    """The postcode table if it could be had, or else the messages that say why it is `lacking`."""

    table: Postcodes | None
    lacking: list[Message]


def ensure(*, may_download: bool) -> Ensured:
    """Return the saved table, downloading it first if it is missing and that is allowed.

    A region works without it, so failure is only a warning.
    """
    if table := stored():
        return Ensured(table, [])
    missing = msg(
        "The postcode table is missing, so fewer addresses will be found. Add GeoNames' PT.zip to "
        "a region, or download it."
    )
    if not may_download:
        return Ensured(None, [missing])
    try:
        return Ensured(download(), [])
    except InputError as error:
        return Ensured(None, [missing, error.message])
