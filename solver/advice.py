"""Which appointments would save the most if they were moved a little."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from solver.editing import with_routes
from solver.model import Problem, Request
from solver.neighbours import Neighbourhood, lawful_price, neighbourhoods, orders_with
from solver.plan import Plan
from solver.route import Route
from solver.stop import Clock, Stop

STEP_MIN = 15
TRIPS_TRIED = 6
LEAST_SAVING = 1.0


@dataclass(frozen=True)
class Advice:
    """Move one appointment so that its patient can join a trip (by position in the plan)."""

    request: str
    new_time: int
    trip: int
    saved_cents: int


@dataclass(frozen=True)
class _Move:
    saving: float
    patient: Request
    origin: int
    trip: int
    routes: list[Route]


def advise(
    problem: Problem, plan: Plan, stop: Stop, most_min: int = 60, count: int = 5
) -> list[Advice]:
    """The best moves found. They touch different trips, so their savings add up.

    Each saving is verified: the plan is rebuilt with the new time, audited and priced again.
    """
    clock = Clock(stop)
    moves: list[_Move] = []
    everyone = [(area, each) for area in neighbourhoods(problem, plan) for each in area.block]
    # Those in the emptiest and dearest trips have most to gain, and time may run out.
    everyone.sort(key=lambda pair: _promise(*pair), reverse=True)
    for area, patient in everyone:
        if clock.remaining and not patient.rides_alone:
            moves += _moves(area, patient, most_min)
    advice: list[Advice] = []
    touched: set[int] = set()
    current = plan
    for move in sorted(moves, key=lambda each: -each.saving):
        if len(advice) == count or touched & {move.origin, move.trip}:
            continue
        replaced = {plan.trips[move.origin].requests, plan.trips[move.trip].requests}
        without: set[int | None] = {
            n for n, trip in enumerate(current.trips) if trip.requests in replaced
        }
        moved = with_routes(problem, current, without, move.routes)
        if moved.lawful and current.cents - moved.cents >= 100 * LEAST_SAVING:
            advice.append(
                Advice(move.patient.id, move.patient.time, move.trip, current.cents - moved.cents)
            )
            touched |= {move.origin, move.trip}
            current = moved
    return advice


def _promise(area: Neighbourhood, patient: Request) -> float:
    trip = area.plan.trips[area.trip_of[patient.id]]
    return trip.cents / len(trip.rides) ** 2


def _moves(area: Neighbourhood, patient: Request, most_min: int) -> Iterator[_Move]:
    problem, origin = area.problem, area.trip_of[patient.id]
    rest = [each for each in area.riders(origin) if each.id != patient.id]
    left = [Route(problem, rest, problem.legs_for(rest))] if rest else []
    released = area.plan.trips[origin].cents / 100 - sum(map(lawful_price, left))
    if released < LEAST_SAVING:
        return
    # Stay within the hours that the facility already books.
    opens, closes = min(each.time for each in area.block), max(each.time for each in area.block)
    shifts = sorted({*range(0, most_min, STEP_MIN), most_min})
    for trip in area.nearest_trips(patient, TRIPS_TRIED):
        riders, before = area.riders(trip), area.plan.trips[trip].cents / 100
        middle = sum(each.time for each in riders) / len(riders)
        vehicle = problem.scenario.vehicles[0]
        orders = list(orders_with(problem, riders, patient, area.legs))
        shortest = sorted(range(len(orders)), key=lambda at: round(orders[at].km(vehicle) / 0.5))[
            :2
        ]
        best, unmoved = None, 0.0
        for shift in shifts:
            time = patient.time + (shift if middle > patient.time else -shift)
            if not opens <= time <= closes:
                break
            moved = replace(patient, time=time)
            routes = [
                Route(problem, [*riders[:at], moved, *riders[at:]], area.legs) for at in shortest
            ]
            cost, route = min(
                ((lawful_price(each), each) for each in routes), key=lambda pair: pair[0]
            )
            saving = released + before - cost
            if shift == 0:
                unmoved = max(0.0, saving)
            elif saving >= LEAST_SAVING + (best.saving if best else unmoved):
                best = _Move(saving, moved, origin, trip, [route, *left])
        if best:
            yield best
