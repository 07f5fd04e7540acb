"""The stops of one trip, and the km and minutes between them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from solver.model.places import Base, Carrier, Legs, Place
from solver.model.problem import Problem
from solver.model.requests import Request
from solver.model.scenario import VehicleType


@dataclass(frozen=True)
class Run:
    """One direction of a trip, always listed from the farthest home to the facilities.

    The run home is the same list driven backwards, so it reads every leg in reverse.
    """

    riders: tuple[Request, ...]
    facilities: tuple[str, ...]
    stops: tuple[Place, ...]
    boarding: tuple[float, ...]
    legs: Legs
    homeward: bool

    def leg(self, first: int, second: int) -> tuple[float, float]:
        """Return the km and minutes straight between two stops, in this run's direction."""
        ends = self.stops[first], self.stops[second]
        origin, end = ends[::-1] if self.homeward else ends
        return self.legs.km(origin, end), self.legs.minutes(origin, end)

    def along(self, first: int, last: int) -> tuple[float, float]:
        """Return the km and minutes over every stop from one to another.

        The minutes include boarding at the stops in between.
        """
        legs = [self.leg(*pair) for pair in pairwise(range(first, last + 1))]
        driving = sum(minutes for _, minutes in legs)
        return sum(km for km, _ in legs), driving + sum(self.boarding[first + 1 : last])

    def facility_stop(self, rider: Request) -> int:
        """Return the position of a rider's facility among the stops."""
        return len(self.riders) + self.facilities.index(rider.facility)

    def minutes_to_end(self, stop: int) -> float:
        return self.along(stop, len(self.stops) - 1)[1]

    def detour(self, stop: int) -> tuple[float, float]:
        """Return the km and minutes that a rider travels beyond their own direct journey."""
        facility = self.facility_stop(self.riders[stop])
        km, minutes = self.along(stop, facility)
        direct_km, direct_min = self.leg(stop, facility)
        return km - direct_km, minutes - direct_min

    def worst_stop_detour(self, stop: int) -> tuple[float, float]:
        """Return the most km and minutes that any single later stop adds to a rider's journey."""
        facility = self.facility_stop(self.riders[stop])
        added = [(0.0, 0.0)]
        for here, extra in pairwise(range(stop, facility)):
            to, on = self.leg(here, extra), self.leg(extra, facility)
            straight = self.leg(here, facility)
            km, minutes = (to[unit] + on[unit] - straight[unit] for unit in (0, 1))
            added.append((km, minutes + self.boarding[extra]))
        return max(km for km, _ in added), max(minutes for _, minutes in added)


class Route:
    """A trip's patients in pick-up order, before a vehicle is chosen.

    They are taken home in the reverse order.
    """

    def __init__(self, problem: Problem, patients: Sequence[Request], legs: Legs) -> None:
        self.problem, self.patients, self.legs = problem, tuple(patients), legs
        by_time = sorted(patients, key=lambda each: (each.time, each.facility))
        self.facilities = tuple(dict.fromkeys(each.facility for each in by_time))
        self.outward = self._run([each for each in patients if each.goes_out], homeward=False)
        self.homeward = self._run([each for each in patients if each.comes_back], homeward=True)

    def _run(self, riders: list[Request], *, homeward: bool) -> Run:
        visited = {rider.facility for rider in riders}
        facilities = tuple(key for key in self.facilities if key in visited)
        stops = [rider.home for rider in riders]
        stops += [self.problem.facility[key].place for key in facilities]
        boarding = [self.problem.scenario.boarding.minutes(rider.mobility) for rider in riders]
        boarding += [0.0] * len(facilities)
        return Run(tuple(riders), facilities, tuple(stops), tuple(boarding), self.legs, homeward)

    @cached_property
    def runs(self) -> tuple[Run, ...]:
        """The directions in which anyone rides."""
        return tuple(run for run in (self.outward, self.homeward) if run.riders)

    @cached_property
    def carrier(self) -> Carrier | None:
        """The first patient's carrier: the one named, or else the nearest.

        It is None if no carriers are used, or if the nearest is wanted and no road leads to any.
        """
        first, km = self.patients[0], self.legs.km
        carriers = self.problem.carriers_for(first)
        if first.carrier and carriers:
            return carriers[0]
        both_ways = {c: km(c.place, first.home) + km(first.home, c.place) for c in carriers}
        reachable = (each for each in carriers if math.isfinite(both_ways[each]))
        return min(reachable, key=both_ways.__getitem__, default=None)

    def base(self, vehicle: VehicleType) -> Base:
        """Return where a vehicle starts: its own base, or the carrier, or the last facility."""
        if vehicle.base:
            return self.problem.facility[vehicle.base]
        return self.carrier or self.problem.facility[self.facilities[-1]]

    def tour(self, vehicle: VehicleType) -> tuple[Place, ...]:
        """Return every stop that the vehicle makes, from its base to its base."""
        return self._tour_from(self.base(vehicle).place)

    def km(self, vehicle: VehicleType) -> float:
        return self.km_from(self.base(vehicle).place)

    def km_from(self, start: Place) -> float:
        """Return the km of the whole trip, if it starts and ends at this place."""
        return sum(self.legs.km(*leg) for leg in pairwise(self._tour_from(start)))

    def _tour_from(self, start: Place) -> tuple[Place, ...]:
        return (start, *self.outward.stops, *self.homeward.stops[::-1], start)

    def direct_km(self, patient: Request) -> float:
        """Return the km of a patient's own way to the facility and back, or of the half they go."""
        facility = self.problem.facility[patient.facility].place
        out = self.legs.km(patient.home, facility) if patient.goes_out else 0.0
        return out + (self.legs.km(facility, patient.home) if patient.comes_back else 0.0)

    def alone(self, patient: Request) -> "Route":
        return Route(self.problem, [patient], self.legs)
