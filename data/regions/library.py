"""The regions saved in the user's data folder."""

import contextlib
import hashlib
import re
from collections.abc import Callable, Sequence
from itertools import chain, count
from pathlib import Path

import numpy as np

from data import storage
from data.addresses import postcodes
from data.regions.region import FORMAT_VERSION, Region, read_area, read_region, write_region
from data.regions.towns import with_towns
from data.text import tidy
from solver.model.errors import InputError
from solver.model.messages import msg
from solver.model.places import Point

SUFFIX = ".region"


def names() -> list[str]:
    return sorted(path.stem for path in (storage.home() / "regions").glob(f"*{SUFFIX}"))


def path_of(name: str) -> Path:
    """Return the file for the region of this name, in any case, whether it is saved or not.

    Names are file names, so one that is not safe on every system is refused.
    """
    name = tidy(name)
    reserved = re.fullmatch(r"con|prn|aux|nul|com\d|lpt\d", name.lower())
    if reserved or not re.fullmatch(r"\w[\w '()-]{0,59}", name):
        raise InputError(
            msg("Name the region with up to 60 letters, digits, spaces, hyphens or brackets.")
        )
    known = next((each for each in names() if each.casefold() == name.casefold()), name)
    return storage.home() / "regions" / f"{known}{SUFFIX}"


def open_region(name: str) -> Region:
    """Read a saved region. If it has no towns, they are taken from its doors or the postcodes."""
    region = read_region(_existing(name))
    return region if region.about.towns else with_towns(region, postcodes.stored())


def remove(name: str) -> None:
    path = _existing(name)
    try:
        path.unlink()
    except OSError as error:
        raise storage.unwritable(path, error) from None


def free_name(wanted: str) -> str:
    """Return a valid name like the one wanted that no saved region has, such as `Beja (2)`."""
    taken = {each.casefold() for each in names()}
    plain = re.sub(r"[^\w '()-]", "", wanted).strip(" '()-")[:50] or "Portugal"
    every = chain([plain], (f"{plain} ({number})" for number in count(2)))
    return next(each for each in every if each.casefold() not in taken)


def save(region: Region) -> None:
    write_region(region, path_of(region.about.name))


def has(region: Region) -> bool:
    """Whether this very region is saved: one of its name is, with the same roads.

    A study brings its own region, which may only share its name with a saved one.
    """
    with contextlib.suppress(InputError):
        saved = read_region(_existing(region.about.name))
        return np.array_equal(saved.network.fixed_points, region.network.fixed_points)
    return False


def covering(points: Sequence[Point], margin_km: float) -> str | None:
    """Return the name of the newest saved region that holds all these points, or None."""
    for name in sorted(names(), key=lambda each: -path_of(each).stat().st_mtime):
        with contextlib.suppress(InputError):
            if read_area(path_of(name)).widened(margin_km).mask(np.array(points)).all():
                return name
    return None


def converted(extract: Path) -> Region:
    """Return an extract as a region. It is converted once, and then recognised by its content."""
    try:
        with extract.open("rb") as file:
            digest = hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise storage.unreadable(extract, error) from None

    def convert() -> Region:
        from data.regions.extract import read_extract  # noqa: PLC0415 - osmnx is slow to import

        return read_extract(extract, extract.name.split(".")[0])

    return cached(digest, convert)


def cached(digest: str, build: Callable[[], Region]) -> Region:
    """Return the region that is cached under a digest, or else build it and cache it.

    The cache is only a convenience: a damaged or unwritable one is passed over.
    """
    path = storage.home() / "converted" / f"{digest[:24]}-{FORMAT_VERSION}{SUFFIX}"
    with contextlib.suppress(InputError):
        return read_region(path)
    region = build()
    with contextlib.suppress(InputError):
        write_region(region, path)
    return region


def _existing(name: str) -> Path:
    path = path_of(name)
    if not path.exists():
        raise InputError(
            msg(
                "There is no region named “{name}”. Add it first, or choose from those that are "
                "saved ({known}).",
                name=name,
                known=", ".join(names()) or "—",
            )
        )
    return path
