"""OpenStreetMap elements in Overpass's JSON form, turned into a region."""

import tempfile
from collections.abc import Iterable
from pathlib import Path

import msgspec
import osmium
from osmium.osm import mutable

from data.geometry import Area
from data.regions.region import Region
from data.storage import unwritable


class Member(msgspec.Struct):
    """A part of a relation."""

    type: str
    ref: int
    role: str = ""


class Element(msgspec.Struct, gc=False):
    """A node, a way or a relation."""

    type: str
    id: int
    lat: float = 0.0
    lon: float = 0.0
    nodes: tuple[int, ...] = ()
    members: tuple[Member, ...] = ()
    tags: dict[str, str] | None = None


def region_from(elements: Iterable[Element], name: str, area: Area | None = None) -> Region:
    """Build a region from downloaded elements.

    They are first written out as an extract, so that every region is read by the same code.
    """
    from data.regions.extract import read_extract  # noqa: PLC0415 - osmnx is slow to import

    # An element can come twice: from two tiles, or bare as part of another.
    unique = {(each.type, each.id): each for each in sorted(elements, key=lambda e: bool(e.tags))}
    in_file_order = sorted(unique, key=lambda key: ("nwr".find(key[0][:1]), key[1]))
    try:
        with tempfile.TemporaryDirectory(prefix="boleia-region-") as folder:
            path = Path(folder, "download.osm.pbf")
            with osmium.SimpleWriter(path) as writer:
                for key in in_file_order:
                    _write(writer, unique[key])
            return read_extract(path, name, area)
    except (OSError, RuntimeError) as error:
        raise unwritable(Path(tempfile.gettempdir()), OSError(0, str(error))) from None


def _write(writer: osmium.SimpleWriter, each: Element) -> None:
    if each.type == "node":
        writer.add_node(mutable.Node(id=each.id, location=(each.lon, each.lat), tags=each.tags))
    elif each.type == "way":
        writer.add_way(mutable.Way(id=each.id, nodes=each.nodes, tags=each.tags))
    elif each.type == "relation":
        members = [(member.type[:1], member.ref, member.role) for member in each.members]
        writer.add_relation(mutable.Relation(id=each.id, members=members, tags=each.tags))
