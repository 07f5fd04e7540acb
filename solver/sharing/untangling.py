"""Mend what ties pieces together: one patient's several journeys, and vehicles out overnight.

Pieces are searched and proven as if nothing did. That is a relaxation, so the bound holds, and
nearly always its plan is possible as it stands.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from solver.model.plan import Plan, Times, Trip
from solver.model.problem import Problem
from solver.rules import bodies
from solver.rules.audit import audit_part
from solver.rules.fleet import chain, still_out, vehicles_needed
from solver.rules.law import TOLERANCE
from solver.search.rng import new_state
from solver.sharing.encoding import Encoding
from solver.sharing.final_order import shorten_rides
from solver.sharing.operators import SharingOperators
from solver.sharing.pieces import Piece
from solver.stop import Clock

STEPS_PER_PATIENT = 200
SMALL_HOURS_END, LATE_EVENING = 5 * 60, 21 * 60


def may_tangle(problem: Problem) -> bool:
    """Whether it is worth keeping some of the time for this."""
    at_night = any(e.time < SMALL_HOURS_END or e.ready > LATE_EVENING for e in problem.requests)
    return (at_night and any(each.available for each in problem.scenario.vehicles)) or any(
        one.day == other.day for one, other in bodies.successive(problem.requests)
    )


def untangle(
    problem: Problem,
    pieces: Sequence[Piece],
    plans: Sequence[Plan],
    locked: Sequence[Trip],
    clock: Clock,
) -> list[Plan]:
    """Each piece's plan, day by day. One that fits with the others is returned as it is."""
    planned = bodies.times_of([*locked, *(trip for plan in plans for trip in plan.trips)])
    pairs = bodies.successive(map(problem.request.__getitem__, planned))
    leeway = bodies.leeways(problem, pairs, planned, bodies.times_of(locked))
    is_limited = any(each.available for each in problem.scenario.vehicles)
    mended, before, left = list(plans), list[Trip](), sum(len(e.requests) for e in pieces)
    for at in sorted(range(len(pieces)), key=lambda each: _midnight(pieces[each])):
        piece, plan = replace(pieces[at], leeway=leeway), plans[at]
        share = len(piece.requests) / left
        left -= len(piece.requests)
        if not (plan.lawful and _keeps_to(problem, leeway, bodies.times_of(plan.trips))):
            plan = _replanned(problem, piece, plan, clock.portion_of_the_rest(share))
        earlier = [*before, *(e for e in locked if bodies.midnight(e.day) < _midnight(piece))]
        while is_limited and (overnight := _more_overnight(problem, piece, plan, earlier)):
            piece = replace(piece, overnight=overnight)
            plan = _replanned(problem, piece, plan, clock.portion_of_the_rest(share))
        mended[at] = plan
        before += plan.trips if is_limited else ()
    return mended


def _midnight(piece: Piece) -> int:
    return bodies.midnight(piece.blocks[0][0].day)


def _keeps_to(
    problem: Problem, leeway: Mapping[str, bodies.Leeway], times: Mapping[str, Times]
) -> bool:
    for key in times.keys() & leeway.keys():
        own, (not_before, home_by) = times[key], leeway[key]
        alighting = problem.scenario.boarding.minutes(problem.request[key].mobility)
        if own.pick_up is not None and own.pick_up < not_before - TOLERANCE / 2:
            return False
        if own.home is not None and own.home + alighting > home_by + TOLERANCE / 2:
            return False
    return True


def _more_overnight(
    problem: Problem, piece: Piece, plan: Plan, earlier: Sequence[Trip]
) -> tuple[Trip, ...]:
    """If the day needs more vehicles than there are: the trips that hold some, unless known."""
    today, day = [*piece.locked, *plan.trips], piece.blocks[0][0].day
    overnight = still_out(earlier, day, min(each.start for each in today)) if today else []
    if len(overnight) <= len(piece.overnight):
        return ()
    chained = (each for each in chain([*earlier, *today]) if each.day == day)
    available = {each.name: each.available for each in problem.scenario.vehicles}
    needed = vehicles_needed(chained).items()
    return tuple(overnight) * any(count > (available[name] or np.inf) for name, count in needed)


def _replanned(problem: Problem, piece: Piece, plan: Plan, clock: Clock) -> Plan:
    encoding = Encoding(problem, piece)
    routes = encoding.routes(trip.requests for trip in plan.trips if trip.shared)
    if encoding.requests and encoding.vehicles:
        operators = SharingOperators(encoding.instance, encoding.width, encoding.reserved())
        heat, rng = operators.annealing.warm, new_state(np.random.default_rng(0))
        routes = operators.polish(routes, STEPS_PER_PATIENT, heat, clock, rng)
        shorten_rides(encoding.instance, routes, np.zeros(encoding.width, np.int32))
    return audit_part(problem, encoding.roster.groups(routes))
