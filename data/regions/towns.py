"""Town names for the map of a region whose extract has only roads."""

import numpy as np

from data.addresses.names import readable
from data.addresses.postcodes import Postcodes, concelho_seats
from data.addresses.spots import Spots, within
from data.geometry import flatten, middle
from data.regions.region import Region, Town
from data.text import words

VILLAGE_DOORS, TOWN_DOORS = 100, 1200
ASTRAY_KM = 22
VILLAGE_POSTCODES, CITY_POSTCODES = 8, 400


def with_towns(region: Region, table: Postcodes | None, doors: Spots | None = None) -> Region:
    """Return a region with towns added, unless it has some already or is schematic.

    They come from the doors of a register, or else from the postcode table, which is rougher.
    """
    if region.about.towns or region.about.schematic:
        return region
    doors = region.spots if doors is None else doors
    towns = _of_doors(doors, table)
    if table and not towns:
        towns = _of_postcodes(region, table)
    return region.with_about(towns=tuple(towns)) if towns else region


def _of_doors(doors: Spots, table: Postcodes | None) -> list[Town]:
    """Return a town for each locality that has enough doors.

    A register cuts long names short, so they are taken in full from the postcode table.
    """
    in_full, points = {}, doors[["lat", "lon"]].to_numpy()
    if table:
        rows = table.spots[table.spots["postcode"].isin(doors["postcode"].unique())]
        pairs = rows[["street", "locality"]].value_counts().index
        in_full = {words(postal): locality for postal, locality in reversed(pairs.tolist())}
    return [
        Town(
            in_full.get(words(name)) or readable(name),
            middle(points[at]),
            1 + (len(at) < TOWN_DOORS),
        )
        for name, at in doors.groupby("locality").indices.items()
        if name and len(at) >= VILLAGE_DOORS
    ]


def _of_postcodes(region: Region, table: Postcodes) -> list[Town]:
    """Return the postcode table's larger places and concelhos' seats in a region, as towns."""
    area = region.network.area
    rows = within(table.spots, area)
    # A few of the table's points are in the wrong part of the country.
    middles = table.spots.groupby("municipality")[["lat", "lon"]].median()
    away = flatten(
        rows[["lat", "lon"]] - middles.loc[rows["municipality"]].to_numpy(), area.centre[0]
    )
    sizes = rows[np.hypot(*away.T) < ASTRAY_KM].groupby(["lat", "lon", "locality"]).size()
    # Places that the table cannot tell apart share a point, which is the largest one's.
    largest = sizes.sort_values(ascending=False, kind="stable").reset_index(name="codes")
    largest = largest.drop_duplicates(["lat", "lon"])
    seats = set(map(words, concelho_seats(table, area)))
    return [
        Town(name, (lat, lon), 0 if codes >= CITY_POSTCODES else 1 if words(name) in seats else 2)
        for lat, lon, name, codes in largest.itertuples(index=False)
        if codes >= VILLAGE_POSTCODES or words(name) in seats or len(largest) < VILLAGE_POSTCODES
    ]
