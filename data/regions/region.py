"""A region, and the file that holds it."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from msgspec import Struct, structs

from data import storage
from data.addresses.spots import Spots, no_spots, pack_spots, unpack_spots
from data.geometry import Area
from data.regions.islands import are_in_the_azores
from data.roads.network import UNITS_PER_DEGREE, Network
from data.rows.zones import AZORES, LISBON
from solver.model.errors import InputError
from solver.model.messages import msg
from solver.model.places import Point

FORMAT_VERSION = 4
OSM_CREDIT = "© OpenStreetMap contributors (ODbL)"


@dataclass(frozen=True)
class Amenity:
    """A hospital or a clinic that can be a facility, or a station that can be a carrier.

    `kind` is the map's word for its care, such as `hospital` or `dialysis`.
    """

    name: str
    point: Point
    kind: str = ""


@dataclass(frozen=True)
class Town:
    """A place worth naming on a map. Rank 0 is a city, 1 a town, 2 a village and 3 a suburb."""

    name: str
    point: Point
    rank: int


@dataclass(frozen=True)
class Concelho:
    """A municipality and its boundary, as WKT with longitude first."""

    name: str
    boundary: str


class About(Struct, frozen=True, rename={"facilities": "sites"}):  # the key in a region's file
    """Everything in a region that is small enough to list.

    A region of format 1 has no stations, and `earlier_speeds`, which were too high. One of format
    1 or 2 has `doors_on_bridges`, and lacks the roads of islands near the shore. Before format
    4, facilities have no kind, and the spots lack road numbers and care homes.
    """

    name: str
    credits: tuple[str, ...] = (OSM_CREDIT,)
    schematic: bool = False
    facilities: tuple[Amenity, ...] = ()
    towns: tuple[Town, ...] = ()
    stations: tuple[Amenity, ...] = ()
    earlier_speeds: bool = False
    doors_on_bridges: bool = False


@dataclass(frozen=True, eq=False)
class Region:
    """The public data of an area: its roads, its named points and its concelhos.

    It never holds anything about a patient.
    """

    about: About
    network: Network
    spots: Spots = field(default_factory=no_spots)
    concelhos: tuple[Concelho, ...] = ()

    def with_about(self, **changes: object) -> "Region":
        return replace(self, about=structs.replace(self.about, **changes))

    @cached_property
    def has_register(self) -> bool:
        """Whether a register's doors were added to it.

        They are told by naming a town or a concelho, which the map's own doors and streets do not.
        """
        filled = self.spots[["street", "locality", "municipality"]] != ""
        return bool((filled["street"] & (filled["locality"] | filled["municipality"])).any())

    @cached_property
    def time_zone(self) -> str:
        area = self.network.area
        return AZORES if are_in_the_azores([(area.south, area.west)]) else LISBON

    def members(self) -> dict[str, object]:
        """Return the region as members for `storage.pack`, for its own file or a study's."""
        return {
            "about": self.about,
            "stretches": self.network.stretches,
            "points": self.network.fixed_points,
            "concelhos": self.concelhos,
            **pack_spots(self.spots),
        }

    @classmethod
    def from_archive(cls, archive: storage.Archive) -> "Region":
        return cls(
            about=_about(archive),
            network=Network(archive.array("stretches"), archive.array("points")),
            spots=unpack_spots(archive),
            concelhos=archive.document("concelhos", tuple[Concelho, ...]),
        )


def write_region(region: Region, path: Path) -> None:
    storage.write_atomically(path, storage.pack("region", FORMAT_VERSION, region.members()))


def read_region(path: Path) -> Region:
    with storage.unpack(path, "region", FORMAT_VERSION, _damaged(path)) as archive:
        return Region.from_archive(archive)


def read_about(path: Path) -> About:
    with storage.unpack(path, "region", FORMAT_VERSION, _damaged(path)) as archive:
        return _about(archive)


def read_area(path: Path) -> Area:
    """Return the area of a saved region's roads, without reading the rest of it."""
    with storage.unpack(path, "region", FORMAT_VERSION, _damaged(path)) as archive:
        return Area.holding(archive.array("points") / UNITS_PER_DEGREE)


def _about(archive: storage.Archive) -> About:
    """Read a region's `About`, and mark what an earlier format got wrong."""
    about: About = archive.document("about", About)
    # A study holds its region, and up to 4 the formats of both changed together.
    if archive.version == 1:
        about = structs.replace(about, earlier_speeds=True)
    return structs.replace(about, doors_on_bridges=True) if archive.version < 3 else about


def _damaged(path: Path) -> InputError:
    return InputError(
        msg("The region “{name}” is damaged. Remove it and add it again.", name=path.stem)
    )
