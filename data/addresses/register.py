"""Registers of doors, such as the national one."""

import io
from collections.abc import Callable
from pathlib import Path
from typing import IO

from data import storage
from data.addresses.spots import Spots, within
from data.geometry import Area
from data.tables.bulk import read_bulk
from solver.model.errors import InputError
from solver.model.messages import msg

MAX_UNPACKED = 2000 * storage.MEGABYTE
_COLUMNS = {
    "lat": ("lat", "latitude", "y"),
    "lon": ("lon", "longitude", "lng", "x"),
    "street": ("street", "rua", "arruamento", "arteria"),
    "number": ("number", "house", "numero", "porta"),
    "locality": ("city", "localidade", "locality"),
    "municipality": ("district", "concelho", "municipio", "municipality"),
    "postcode": ("postcode", "codigo postal", "cp"),
}


def read_register(
    source: bytes | IO[bytes],
    area: Area | None = None,
    on_progress: Callable[[float], object] = lambda _: None,
) -> Spots:
    """Read a register's doors, once each. Given an area, keep only those in it.

    OpenAddresses' `district` column is the concelho.
    """
    file = io.BytesIO(source) if isinstance(source, bytes) else source
    size, rows, placed = file.seek(0, io.SEEK_END), 0, 0
    file.seek(0)

    def keep(part: Spots) -> Spots:
        nonlocal rows, placed
        on_progress(file.tell() / size)
        in_degrees = part[(part["lat"].abs() <= 90) & (part["lon"].abs() <= 180)]
        rows, placed = rows + len(part), placed + len(in_degrees)
        doors = within(in_degrees, area) if area else in_degrees
        # A program may have written door 7 as 7.0. The national register has a row for each flat.
        return doors.assign(number=doors["number"].str.removesuffix(".0")).drop_duplicates()

    required, numeric = ("lon", "lat", "street"), ("lat", "lon")
    doors = read_bulk(file, _COLUMNS, required, numeric, keep=keep, most_bytes=MAX_UNPACKED)
    if placed <= rows / 2:
        raise InputError(
            msg("Most rows of the register have no latitude and longitude in degrees (WGS 84).")
        )
    return doors.reset_index(drop=True)


def open_register(
    path: Path, area: Area | None, on_progress: Callable[[float], object] = lambda _: None
) -> Spots:
    with storage.opened(path) as file:
        return read_register(file, area, on_progress)
