"""The placing of rows on the map, checked against the roads."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from data.addresses import nominatim
from data.addresses.gazetteer import Gazetteer
from data.addresses.geocoder import geocode
from data.addresses.location import MATTERS_KM, Candidate, Location, town_title
from data.addresses.postcodes import Postcodes, concelho_seats
from data.addresses.spots import Spots, no_spots, together
from data.addresses.survey import Survey
from data.geometry import PORTUGAL, Area, flatten, km_from
from data.regions.region import Region
from solver.model.messages import msg
from solver.model.places import Point

FAR_FROM_ROAD_KM, OFF_THE_MAP_KM = 0.5, 5.0
TOWN_REACH_KM = {0: 2.5, 1: 1.2, 2: 0.7, 3: 1.5}
"""How far a town reaches from its centre, by its rank: city, town, village, suburb."""
_LANES = ("residential", "living_street"), 0.1
_COUNTRY_ROADS = ("secondary", "tertiary", "unclassified", "service"), 0.5
# How far off a door or a postcode's point may be and still tell the concelho.
_NEIGHBOUR_KM = 1.5, 8.0


class Query(NamedTuple):
    """What the locator is asked to place: an address, coordinates or both.

    Coordinates win over the address. With neither, only the `patient` tells homes apart.
    """

    address: str
    point: Point | None = None
    municipality: str = ""
    patient: str = ""


class Locator:
    """A finder of places, which uses all the public data at hand.

    It can be shared between users, as it remembers no query.
    """

    def __init__(
        self,
        region: Region | None,
        register: Spots | None = None,
        postcodes: Postcodes | None = None,
    ) -> None:
        self.region, self.postcodes = region, postcodes
        self._national = postcodes.spots if postcodes else no_spots()
        self._spots = together(
            region.spots if region else no_spots(), no_spots() if register is None else register
        )

    def locate(
        self,
        queries: Sequence[Query],
        on_progress: Callable[[float], object] = lambda _: None,
        *,
        roughly: bool = False,
    ) -> list[Location]:
        """Return a location for each query, checked against the roads.

        With `roughly`, no row is sent to the unit's own Nominatim.
        """
        server, distinct = None if roughly else nominatim.own_server(), list(dict.fromkeys(queries))
        found = []
        for number, query in enumerate(distinct):
            if number % 100 == 0:
                on_progress(number / len(distinct))
            found.append(self._place(query, server))
        located = dict(zip(distinct, self.checked(found), strict=True))
        return [located[query] for query in queries]

    def checked(self, locations: Sequence[Location]) -> list[Location]:
        """Flag the locations that are far from any road, and fill in each one's concelho."""
        placed = {number: each.point for number, each in enumerate(locations) if each.point}
        points, result = np.array(list(placed.values())).reshape(-1, 2), list(locations)
        off_km = self.region.network.snap(points).off_km if self.region else np.zeros(len(points))
        for number, point, km in zip(placed, placed.values(), off_km.tolist(), strict=True):
            location = result[number]
            if km > OFF_THE_MAP_KM or not (self.region or PORTUGAL.holds(*point)):
                doubt = msg(
                    "It lies outside the region's roads. Correct it, or use a larger region."
                )
                is_sure = (location.uncertainty_km or 0) <= OFF_THE_MAP_KM
                rivals = () if is_sure else location.candidates
                inside = tuple(each for each in rivals if self._is_near_a_road(each.point))
                location = replace(location, doubt=doubt, candidates=inside, off_the_map=True)
            elif km > FAR_FROM_ROAD_KM and not location.doubt:
                doubt = msg(
                    "It is {km:1} km from the nearest road; that distance is not counted.", km=km
                )
                location = replace(location, doubt=doubt)
            result[number] = replace(location, municipality=self._concelho(location, point))
        return result

    @cached_property
    def towns_of_facilities(self) -> list[str]:
        """The nearest named place and its concelho, for each of the region's facilities."""
        towns = []
        for facility in self.region.about.facilities if self.region else ():
            name, concelho = self._gazetteer.town_near(facility.point)
            there = Location(facility.point, "coordinates", municipality=concelho)
            towns.append(town_title(name, self._concelho(there, facility.point)))
        return towns

    @cached_property
    def seats(self) -> dict[str, Point]:
        """Each concelho's main town, by the concelho's name."""
        return concelho_seats(self.postcodes, self._area) if self.postcodes else {}

    @cached_property
    def _gazetteer(self) -> Gazetteer:
        lanes, roads = (
            self.region.network.points_along(*each) if self.region else np.zeros((0, 2))
            for each in (_LANES, _COUNTRY_ROADS)
        )
        towns = self.region.about.towns if self.region else ()
        reach_of = {e.point: TOWN_REACH_KM[e.rank] for e in towns if e.rank in TOWN_REACH_KM}
        return Gazetteer(Survey(self._spots, self._national, lanes, roads), reach_of)

    @cached_property
    def _area(self) -> Area:
        return self.region.network.area.widened(OFF_THE_MAP_KM) if self.region else PORTUGAL

    def _is_near_a_road(self, point: Point) -> bool:
        return not self.region or self.region.network.snap(point).off_km[0] <= OFF_THE_MAP_KM

    def _place(self, query: Query, server: str | None) -> Location:
        if query.point and query.point != (0, 0):
            return self._from_coordinates(query.point)
        if not query.address:
            return Location(
                None, "none", doubt=msg("The row has neither an address nor coordinates. Add one.")
            )
        location = geocode(self._gazetteer, query.address, query.municipality)
        if server and location.precision not in ("door", "street"):
            others = nominatim.look_up(server, query.address, self._area)
            return _with_second_opinion(location, others)
        return location

    def _from_coordinates(self, point: Point) -> Location:
        """Return the location of a point, mending swapped coordinates or a missing minus sign."""
        lat, lon = point
        if not self._area.holds(lat, lon):
            for mended in ((lon, lat), (lat, -lon), (lon, -lat)):
                if self._area.holds(*mended):
                    doubt = msg(
                        "The coordinates were swapped or lacked a minus sign, and were corrected."
                    )
                    return Location(mended, "coordinates", doubt=doubt)
        return Location(point, "coordinates")

    def _concelho(self, location: Location, point: Point) -> str:
        """Return a point's concelho, or "" if it cannot be told.

        Boundaries decide first, then the location's own concelho, then a door or postcode nearby.
        """
        names, boundaries = self._boundaries
        inside = np.flatnonzero(shapely.contains_xy(np.array(boundaries, object), *point[::-1]))
        if len(inside) or location.municipality:
            return names[inside[0]] if len(inside) else location.municipality
        for (tree, concelhos), reach in zip(self._neighbours, _NEIGHBOUR_KM, strict=True):
            km, nearest = (
                tree.query(flatten(point, self._area.centre[0])) if concelhos else (np.inf, 0)
            )
            if km <= reach:
                return concelhos[nearest]
        return ""

    @cached_property
    def _boundaries(self) -> tuple[list[str], list[shapely.Geometry]]:
        concelhos = self.region.concelhos if self.region else ()
        shapes = [shapely.from_wkt(each.boundary, on_invalid="ignore") for each in concelhos]
        shapely.prepare(shapes)
        return [each.name for each in concelhos], shapes

    @cached_property
    def _neighbours(self) -> list[tuple[KDTree, list[str]]]:
        """Search trees of the local doors and of the postcodes, with each point's concelho."""
        own, national = self._spots, self._national
        # The national register has no concelho, but its postcodes do.
        of_code = national.drop_duplicates("postcode").set_index("postcode")["municipality"]
        given = own["municipality"]
        concelhos = given.where(given != "", own["postcode"].map(of_code)).fillna("")
        tables = own.assign(municipality=concelhos), national
        known = [
            each[each["municipality"] != ""].drop_duplicates(["lat", "lon"]) for each in tables
        ]
        return [
            (
                KDTree(flatten(each[["lat", "lon"]], self._area.centre[0])),
                each["municipality"].tolist(),
            )
            for each in known
        ]


def _with_second_opinion(own: Location, others: Sequence[Location]) -> Location:
    """Return Nominatim's location instead of our own, if it is near ours or we have none.

    One that lies far from the postcode and the town is only offered as a candidate.
    """
    points = [(each, each.point) for each in others if each.point]
    for other, point in points:
        if not own.point or km_from(own.point, point) <= max(own.uncertainty_km or 0, MATTERS_KM):
            return replace(other, candidates=own.candidates)
    offered = (Candidate(other.label, point) for other, point in points[:2])
    return replace(own, candidates=(*own.candidates, *offered))
