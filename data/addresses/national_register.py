"""The national register of doors, which is downloaded once and kept whole for every region."""

import contextlib
import os
from collections.abc import Callable
from pathlib import Path

import msgspec

from data import _http, storage
from data.addresses.register import open_register
from data.addresses.spots import Spots
from data.geometry import Area
from solver.model.errors import InputError
from solver.model.messages import Message, msg

CREDIT = "Instituto Nacional de Estatística, via OpenAddresses (CC BY 4.0)"
NAME = "pt_addresses.csv.zip"
# The file's own address changes. This one says where it is today.
SOURCE = "https://raw.githubusercontent.com/openaddresses/openaddresses/master/sources/pt/countrywide.json"
_LONGEST_SOURCE = 100_000


class _Layer(msgspec.Struct):
    data: str


class _Layers(msgspec.Struct):
    addresses: list[_Layer]


class _Source(msgspec.Struct):
    """The part of OpenAddresses' source file that says where the register is."""

    layers: _Layers


def location() -> Path:
    return storage.home() / NAME


def credit_for(file_name: str) -> str:
    """Return the national register's credit if a file has its name, however it came, or else ""."""
    return CREDIT if file_name.lower().startswith(NAME.partition(".")[0]) else ""


def doors_in(area: Area, report: Callable[[float, Message], object], *, offline: bool) -> Spots:
    """Return the national register's doors in an area, downloading it first if need be."""
    if not location().exists():
        if offline:
            raise InputError(msg("It has not been downloaded yet."))
        _download(report)
    status = msg("Reading the national address register…")
    try:
        return open_register(location(), area, lambda done: report(done, status))
    except InputError:
        with contextlib.suppress(OSError):
            location().unlink()  # so that the next try fetches it again
        raise


def _download(report: Callable[[float, Message], object]) -> None:
    """Download and keep the register. The URL may be its own, or that of a file that gives it."""
    url = os.environ.get("BOLEIA_REGISTER_URL") or SOURCE
    status = msg("Downloading the national address register, once for all regions…")
    with storage.replacing(location()) as file:
        _http.fetch_into(file, _http.Request(url, large=True), lambda done: report(done, status))
        file.seek(0)
        if (start := file.read(_LONGEST_SOURCE)).lstrip().startswith(b"{"):
            request = _http.Request(_address_in(start), large=True)
            _http.fetch_into(file, request, lambda done: report(done, status))


def _address_in(source: bytes) -> str:
    """Return the register's URL from OpenAddresses' source file."""
    try:
        return msgspec.json.decode(source, type=_Source).layers.addresses[0].data
    except (msgspec.MsgspecError, UnicodeDecodeError, IndexError):
        raise InputError(
            msg("OpenAddresses no longer says where the register is. Set BOLEIA_REGISTER_URL.")
        ) from None
