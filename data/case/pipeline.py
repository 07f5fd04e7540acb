"""The one way from a file's rows to a case. The app, the command and `read_case` all take it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from data.addresses.location import Location
from data.case.carriers import Carriers, place_carriers
from data.case.case import Case
from data.case.demand import build_demand
from data.case.facilities import Facilities, place_facilities
from data.case.homes import location_of, query_of
from data.case.locator import Locator, Query
from data.rows.facilities import CarrierEntry, FacilityEntry
from data.rows.matrix import Matrix
from data.rows.requests import Reading


@dataclass(frozen=True)
class Pipeline:
    """What a case is made from, and the steps that make it: facilities, carriers, homes, case.

    A step runs when it is first needed, so a caller can look at one before paying for the next.
    No step refuses a bad row: it is listed as unplanned.

    `listed_facilities` and `listed_carriers` are the unit's own; with None, the region's carriers
    are used. `chosen` has the facility that the user gave for a text in the file. `located` has
    the homes that are already placed, and the new ones are added to it.
    """

    reading: Reading
    ground: Locator | Matrix
    listed_facilities: Sequence[FacilityEntry] = ()
    chosen: Mapping[str, str] = field(default_factory=dict)
    listed_carriers: Sequence[CarrierEntry] | None = None
    located: dict[Query, Location] = field(default_factory=dict)

    @cached_property
    def facilities(self) -> Facilities:
        return place_facilities(self.reading, self.listed_facilities, self.chosen, self.ground)

    @cached_property
    def carriers(self) -> Carriers:
        placed = self.facilities.placed
        return place_carriers(self.reading, self.listed_carriers, placed, self.ground)

    def homes(self, on_progress: Callable[[float], object] = lambda _: None) -> dict[int, Location]:
        """Place the homes that are new, and return each good row's place by its number."""
        if isinstance(self.ground, Matrix):
            return {}
        entries, located = self.reading.entries, self.located
        new = [each for each in dict.fromkeys(map(query_of, entries)) if each not in located]
        located.update(zip(new, self.ground.locate(new, on_progress), strict=True))
        origins = self.facilities.placed if any(each.origin for each in entries) else ()
        return {each.row: location_of(each, located, origins) for each in entries}

    def case(self, on_progress: Callable[[float], object] = lambda _: None) -> Case:
        """Run the steps that are left. `on_progress` hears the share of new homes placed."""
        reading, homes = self.reading, self.homes(on_progress)
        ground = self.ground if isinstance(self.ground, Matrix) else self.ground.region
        assert ground is not None  # noqa: S101 - only `homes` can do without roads
        demand = build_demand(reading, ground, homes, self.facilities, self.carriers)
        if isinstance(ground, Matrix):
            listed = (*(self.listed_carriers or ()), *self.listed_facilities)
            points = {each.request.id: each.point for each in reading.entries if each.point}
            demand = replace(demand, points=points | {e.id: e.point for e in listed if e.point})
        return Case(demand, ground)
