"""The stops of one trip, and the km and minutes between them."""

import math
from collections.abc import Sequence

from solver.model.places import Base, Carrier, Legs, Place
from solver.model.problem import Problem
from solver.model.requests import Request
from solver.model.scenario import VehicleType


class Run:
    """One direction of a trip, always listed from the farthest home to the facilities.

    The run home is the same list driven backwards, so it reads every leg in reverse.
    """

    def __init__(self, route: "Route", riders: list[Request], *, homeward: bool) -> None:
        problem, visited = route.problem, {rider.facility for rider in riders}
        self.riders, self.legs, self.homeward = riders, route.legs, homeward
        self.facilities = [key for key in route.facilities if key in visited]
        self.stops = [rider.home for rider in riders]
        self.stops += [problem.facility[key].place for key in self.facilities]
        self.boarding = [problem.scenario.boarding.minutes(rider.mobility) for rider in riders]
        self.boarding += [0.0] * len(self.facilities)
        steps = [self.leg(stop, stop + 1) for stop in range(len(self.stops) - 1)]
        self._km, self._minutes = [km for km, _ in steps], [minutes for _, minutes in steps]
        self._added: dict[tuple[int, int], tuple[float, float]] = {}

    def leg(self, first: int, second: int) -> tuple[float, float]:
        """Return the km and minutes straight between two stops, in this run's direction."""
        if self.homeward:
            return self.legs.leg(self.stops[second], self.stops[first])
        return self.legs.leg(self.stops[first], self.stops[second])

    def along(self, first: int, last: int) -> tuple[float, float]:
        """Return the km and minutes over every stop from one to another.

        The minutes include boarding at the stops in between.
        """
        driving = sum(self._minutes[first:last])
        return sum(self._km[first:last]), driving + sum(self.boarding[first + 1 : last])

    def home_stop(self, rider: Request) -> int | None:
        """Return the position of a patient's home among the stops, if they travel this way."""
        for stop, each in enumerate(self.riders):
            if each is rider:
                return stop
        return None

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
        added = [self._added_by(extra, facility) for extra in range(stop + 1, facility)]
        return max([0.0, *(km for km, _ in added)]), max([0.0, *(minutes for _, minutes in added)])

    def _added_by(self, extra: int, facility: int) -> tuple[float, float]:
        """Return the km and minutes that one stop adds between the stop before and a facility."""
        if (extra, facility) not in self._added:
            (on_km, on_min), (km, minutes) = (self.leg(e, facility) for e in (extra, extra - 1))
            self._added[extra, facility] = (
                self._km[extra - 1] + on_km - km,
                self._minutes[extra - 1] + on_min - minutes + self.boarding[extra],
            )
        return self._added[extra, facility]


class Route:
    """A trip's patients in pick-up order, before a vehicle is chosen.

    They are taken home in the reverse order. `runs` are the directions in which anyone rides.
    """

    def __init__(self, problem: Problem, patients: Sequence[Request], legs: Legs) -> None:
        self.problem, self.patients, self.legs = problem, tuple(patients), legs
        by_time = sorted([(each.time, each.facility) for each in patients])
        self.facilities = tuple({facility: None for _, facility in by_time})
        self.outward = Run(self, [each for each in patients if each.goes_out], homeward=False)
        self.homeward = Run(self, [each for each in patients if each.comes_back], homeward=True)
        self.runs = [run for run in (self.outward, self.homeward) if run.riders]
        self._km_from: dict[Place, float] = {}

    @property
    def carrier(self) -> Carrier | None:
        """The first patient's carrier: the one named, or else the nearest.

        It is None if no carriers are used, or if the nearest is wanted and no road leads to any.
        """
        first, km = self.patients[0], self.legs.km
        carriers = self.problem.carriers_for(first)
        if first.carrier or not carriers:
            return carriers[0] if carriers else None
        both_ways = [km(each.place, first.home) + km(first.home, each.place) for each in carriers]
        least = min(both_ways)
        return carriers[both_ways.index(least)] if math.isfinite(least) else None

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
        if start not in self._km_from:
            tour = self._tour_from(start)
            self._km_from[start] = sum(map(self.legs.km, tour, tour[1:]))
        return self._km_from[start]

    def _tour_from(self, start: Place) -> tuple[Place, ...]:
        return (start, *self.outward.stops, *self.homeward.stops[::-1], start)

    def rides_of(self, patient: Request) -> list[tuple[Run, int]]:
        """Return each run that a patient rides, with the position of their home in it."""
        return [(run, stop) for run in self.runs if (stop := run.home_stop(patient)) is not None]

    def direct_km(self, patient: Request) -> float:
        """Return the km of a patient's own way to the facility and back, or of the half they go."""
        facility = self.problem.facility[patient.facility].place
        out = self.legs.km(patient.home, facility) if patient.goes_out else 0.0
        return out + (self.legs.km(facility, patient.home) if patient.comes_back else 0.0)

    def alone(self, patient: Request) -> "Route":
        return Route(self.problem, [patient], self.legs)
