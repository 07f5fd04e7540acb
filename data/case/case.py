"""A unit's requests, placed and ready to be planned under any scenario."""

import threading
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from data.case.carriers import Carriers
from data.case.demand import Demand
from data.case.facilities import find_facility
from data.regions.region import Region
from data.roads.distances import RoadDistances
from data.rows.matrix import Matrix
from solver.model.problem import Problem
from solver.model.requests import Request
from solver.model.scenario import Scenario

USUAL_TRAFFIC_MARGIN = 0.05
# A region of format 1 stores minutes that were 13% to 15% short, and not the tags behind them.
EARLIER_SPEEDS_SLOWDOWN = 1.18
MOST_ROADS_KEPT = 4


@dataclass(frozen=True, eq=False)
class Case:
    """A demand, and the roads or the matrix that measure it.

    Distances and proofs are kept, so that the next scenario need not work them out again.
    """

    demand: Demand
    ground: Region | Matrix
    _roads: dict[tuple[str, float], RoadDistances] = field(default_factory=dict, repr=False)
    _lock: threading.Lock = field(default_factory=threading.Lock, repr=False)
    _served: dict[str, tuple[Request, ...]] = field(default_factory=dict, repr=False, init=False)
    _proofs: dict[bytes, Any] = field(default_factory=dict, repr=False, init=False)

    @property
    def region(self) -> Region | None:
        return self.ground if isinstance(self.ground, Region) else None

    def roads(self, scenario: Scenario, *, at_stored_speeds: bool = False) -> RoadDistances | None:
        """Return the road distances for a scenario, or None if the case has a matrix.

        Their minutes include the scenario's traffic margin. Those of a region with earlier speeds
        are corrected too, unless `at_stored_speeds` is set.
        """
        if self.region is None:
            return None
        margin = scenario.traffic_margin
        slowdown = 1 + (USUAL_TRAFFIC_MARGIN if margin is None else margin)
        if self.region.about.earlier_speeds and not at_stored_speeds:
            slowdown *= EARLIER_SPEEDS_SLOWDOWN
        with self._lock:
            roads = self._roads.pop((scenario.paths, slowdown), None)
            if roads is None:
                roads = RoadDistances(self.region.network, scenario.paths, slowdown)
                roads.prepare(each.home for each in self.demand.requests)
            self._roads[scenario.paths, slowdown] = roads
            if len(self._roads) > MOST_ROADS_KEPT:
                del self._roads[next(iter(self._roads))]
            return roads

    def problem(self, scenario: Scenario, *, at_stored_speeds: bool = False) -> Problem:
        """Return the problem that the solver is given for this case under a scenario."""
        demand, ground = self.demand, self.ground
        carriers = (demand.carriers or Carriers()).everyone
        distances: Matrix | RoadDistances | None
        if isinstance(ground, Matrix):
            sites = {each.place for each in demand.facilities}
            distances = ground.with_bases({each.place for each in carriers} - sites)
        else:
            distances = self.roads(scenario, at_stored_speeds=at_stored_speeds)
            scenario = replace(scenario, traffic_margin=None)  # it must not be added twice
        assert distances is not None  # noqa: S101 - a ground is one or the other
        vehicles = tuple(
            replace(each, base=find_facility(demand.facilities, each.base) or each.base)
            if each.base
            else each
            for each in scenario.vehicles
        )
        scenario, requests = replace(scenario, vehicles=vehicles), demand.requests
        if scenario.uses_carriers and carriers:
            if scenario.paths not in self._served:
                self._served[scenario.paths] = self._with_nearest_carriers(distances)
            requests = self._served[scenario.paths]
        facilities, unplanned = demand.facilities, demand.unplanned
        return Problem(requests, facilities, distances, scenario, unplanned, carriers, self._proofs)

    def _with_nearest_carriers(self, distances: Matrix | RoadDistances) -> tuple[Request, ...]:
        """Return the requests, giving the nearest carrier to each that names none.

        This is settled once for all, so that no block's legs need hold carriers that it never uses.
        """
        requests, carriers = self.demand.requests, self.demand.carriers or Carriers()
        offered = carriers.offered or carriers.everyone
        homes = list(dict.fromkeys(each.home for each in requests if not each.carrier))
        if not homes:
            return requests
        km = distances.round_trips(homes, [each.place for each in offered])[..., 0]
        nearest = {
            home: offered[row.argmin()].id if np.isfinite(row.min()) else ""
            for home, row in zip(homes, km, strict=True)
        }
        return tuple(
            each if each.carrier else replace(each, carrier=nearest[each.home]) for each in requests
        )
