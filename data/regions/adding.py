"""The steps that add a region: get its roads, give it its doors, and save it."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from data.addresses import national_register, postcodes
from data.addresses.register import open_register, read_register
from data.addresses.spots import Spots, together, within
from data.geometry import PORTUGAL, Area
from data.regions import library, naming, overpass
from data.regions.overpass import Report
from data.regions.region import Region
from data.regions.towns import with_towns
from solver.model.errors import InputError
from solver.model.messages import Message, msg

REGISTER_MARGIN_KM = 5
NO_REGISTER = msg(
    "This region has no address register, so fewer homes are found at their door, and more need "
    "checking."
)


@dataclass(frozen=True)
class Order:
    """What the user asks for when adding a region: its name, its area and its sources.

    With no `extract`, the roads are downloaded. With no `register` of its own, a region gets the
    national one. An order that is `offline` downloads neither that nor the postcodes.
    """

    name: str
    area: Area | None = None
    extract: Path | None = None
    register: Path | bytes | None = None
    credit: str = ""
    offline: bool = False
    may_replace: bool = True


class Added(NamedTuple):
    """A region that was just saved. `lacking` says what could not be had for it, and why."""

    region: Region
    lacking: list[Message]


def add(order: Order, report: Report = lambda *_: None) -> Added:
    """Build the region that an order asks for, and save it.

    It replaces a region of the same name, if the order allows that.
    """
    name = name_for(order)
    # A bad file is refused before a long download.
    doors = _own_doors(order, order.area, report) if order.area else None
    region = _roads(order, name, report)
    table, lacking = postcodes.ensure(may_download=not order.offline)
    if doors is None:
        doors = _own_doors(order, region.network.area, report)
    name_for(order)  # someone else may have taken it meanwhile
    if doors is not None:
        region = with_register(region, doors, order.credit)
    else:
        library.save(region)  # the roads stay, if the register's long download is stopped
        try:
            region = with_national_register(region, report, offline=order.offline)
        except InputError as error:
            lacking += [NO_REGISTER, error.message]
    library.save(region := with_towns(region, table))
    return Added(region, lacking)


def name_for(order: Order) -> str:
    """Return the name to save a region under, or refuse one that is taken and must stay."""
    path = library.path_of(order.name)
    if path.exists() and not order.may_replace:
        raise InputError(
            msg(
                "There is already a region named “{name}”, and only this server's administrator "
                "can replace it. Choose that region, or give this one another name.",
                name=path.stem,
            )
        )
    return path.stem


def with_national_register(region: Region, report: Report, *, offline: bool = False) -> Region:
    area = region.network.area.widened(REGISTER_MARGIN_KM)
    if not PORTUGAL.holds(*area.centre):
        raise InputError(msg("The national register has only Portugal's doors."))
    doors = national_register.doors_in(area, report, offline=offline)
    return with_register(region, doors, national_register.CREDIT)


def with_register(region: Region, register: Spots, credit: str) -> Region:
    """Return a region with a register's doors in and around it added, and the register's credit."""
    doors = within(register, region.network.area.widened(REGISTER_MARGIN_KM))
    if doors.empty:
        raise InputError(
            msg("No address in the register lies in this region. Check that they belong together.")
        )
    credited = region.with_about(credits=(*region.about.credits, *filter(None, [credit])))
    return replace(credited, spots=together(region.spots, doors))


def find(text: str, extract: Path | None, *, offline: bool) -> naming.Named:
    """Return the place that a typed name means, to make a region around.

    An island, a concelho or a district comes first, then a place of the extract, and then one of
    the postcode table.
    """
    table, lacking = postcodes.ensure(may_download=not offline)
    found = naming.meanings(table, text)
    if extract and (not found or found[0].is_small):
        from data.regions.extract import find_place  # noqa: PLC0415 - osmnx is slow to import

        if centre := find_place(extract, text):
            return naming.Named(text, "town", (), centre)
    if lacking and not found:
        raise InputError(lacking[-1])
    return naming.the_one(table, text)


def _roads(order: Order, name: str, report: Report) -> Region:
    """Return the region without a register, from the order's extract or else from Overpass."""
    if order.extract:
        from data.regions.extract import read_extract  # noqa: PLC0415 - osmnx is slow to import

        report(0, msg("Building the road network…"))
        return read_extract(order.extract, name, order.area)
    if order.area is None:
        raise InputError(msg("Say where the region is: a place, a centre or an extract."))
    return overpass.download(name, order.area, report)


def _own_doors(order: Order, area: Area, report: Report) -> Spots | None:
    """Read the doors in and around an area from the order's own register, if it has one."""
    if order.register is None:
        return None
    status, area = msg("Reading the address register…"), area.widened(REGISTER_MARGIN_KM)
    if isinstance(order.register, bytes):
        return read_register(order.register, area, lambda done: report(done, status))
    return open_register(order.register, area, lambda done: report(done, status))
