"""A trip's times: as late as can be on the way in, and as early as can be on the way home."""

from solver.model.plan import Times
from solver.model.requests import Request
from solver.model.scenario import VehicleType
from solver.rules.route import Route


class Timetable:
    """The times of a route, worked out from its last arrival at a facility and first departure.

    The vehicle stands for `idle` minutes. `waiting`, which is billed, runs from the last
    patient's entry to the last patient's exit, and so differs among several facilities.
    """

    def __init__(self, route: Route) -> None:
        self.route = route
        out, back = route.outward, route.homeward
        early = route.problem.scenario.rules.arrive_early_min
        deadlines = [e.time - early + out.minutes_to_end(out.facility_stop(e)) for e in out.riders]
        ready = [each.ready - back.minutes_to_end(back.facility_stop(each)) for each in back.riders]
        self.arrival = min(deadlines) if deadlines else max(ready)
        self.departure = max(ready, default=self.arrival)
        self.idle = self.waiting = 0.0
        if deadlines and ready:
            free = self.arrival + route.legs.minutes(out.stops[-1], back.stops[-1])
            self.departure = max(self.departure, free)
            self.idle = self.departure - free
            self.waiting = self.departure + back.minutes_to_end(len(back.riders)) - self.arrival

    def times(self, patient: Request) -> Times:
        out, back = self.route.outward, self.route.homeward
        pick_up = arrival = departure = home = None
        if (stop := out.home_stop(patient)) is not None:
            pick_up = self.arrival - out.minutes_to_end(stop) - out.boarding[stop]
            arrival = self.arrival - out.minutes_to_end(out.facility_stop(patient))
        if (stop := back.home_stop(patient)) is not None:
            departure = self.departure + back.minutes_to_end(back.facility_stop(patient))
            home = self.departure + back.minutes_to_end(stop)
        return Times(pick_up, arrival, departure, home)

    def extra_minutes(self, patient: Request) -> float:
        """Return how much longer a patient is away from home than if they travelled alone."""
        times, legs, problem = self.times(patient), self.route.legs, self.route.problem
        facility, extra = problem.facility[patient.facility].place, 0.0
        if times.pick_up is not None:
            due = patient.time - problem.scenario.rules.arrive_early_min
            boarding = problem.scenario.boarding.minutes(patient.mobility)
            extra += due - legs.minutes(patient.home, facility) - boarding - times.pick_up
        if times.home is not None:
            extra += times.home - patient.ready - legs.minutes(facility, patient.home)
        return extra

    def span(self, vehicle: VehicleType) -> tuple[float, float]:
        """Return the minutes at which the vehicle leaves its base and is back."""
        out, back = self.route.outward, self.route.homeward
        tour, legs = self.route.tour(vehicle), self.route.legs
        start = self.arrival - legs.minutes(*tour[:2])
        end = self.departure + legs.minutes(*tour[-2:])
        if out.riders:
            start -= out.minutes_to_end(0) + out.boarding[0]
        if back.riders:
            end += back.minutes_to_end(0) + back.boarding[0]
        return start, end
