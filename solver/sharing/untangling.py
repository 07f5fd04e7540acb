"""The mending of clashes between the plans of different pieces.

Two things tie pieces together: one patient's several journeys, and vehicles out overnight. Pieces
are searched and proven as if nothing did. That is a relaxation, so the bound holds, and nearly
always its plan is possible as it stands.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from solver.model.plan import Plan, Times, Trip
from solver.model.problem import Problem
from solver.rules import bodies
from solver.rules.audit import audit_part
from solver.rules.fleet import chain, fleet_breaches, still_out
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
    """Whether pieces' plans are likely enough to clash to keep some time for mending them."""
    at_night = any(e.time < SMALL_HOURS_END or e.ready > LATE_EVENING for e in problem.requests)
    return (at_night and problem.scenario.has_limited_fleet) or any(
        one.day == other.day for one, other in bodies.successive(problem.requests)
    )


def untangle(
    problem: Problem,
    pieces: Sequence[Piece],
    plans: Sequence[Plan],
    locked: Sequence[Trip],
    clock: Clock,
) -> list[Plan]:
    """Return each piece's plan, mended day by day so that it fits with the others.

    One that fits already is returned as it is.
    """
    planned = bodies.times_of([*locked, *(trip for plan in plans for trip in plan.trips)])
    pairs = bodies.successive(map(problem.request.__getitem__, planned))
    leeway = bodies.leeways(problem, pairs, planned, bodies.times_of(locked))
    is_limited = problem.scenario.has_limited_fleet
    mended, settled, left = list(plans), list(locked), sum(len(e.requests) for e in pieces)
    for at in sorted(range(len(pieces)), key=lambda each: bodies.midnight(pieces[each].day)):
        piece, plan = replace(pieces[at], leeway=leeway), plans[at]
        share = len(piece.requests) / left
        left -= len(piece.requests)
        if not (plan.lawful and _keeps_to(problem, leeway, bodies.times_of(plan.trips))):
            plan = _replanned(problem, piece, plan, clock.portion_of_the_rest(share))
        while is_limited and (overnight := _more_overnight(problem, piece, plan, settled)):
            piece = replace(piece, overnight=overnight)
            plan = _replanned(problem, piece, plan, clock.portion_of_the_rest(share))
        mended[at] = plan
        settled += plan.trips
    return mended


def _keeps_to(
    problem: Problem, leeway: Mapping[str, bodies.Leeway], times: Mapping[str, Times]
) -> bool:
    """Whether every patient's times lie within their leeway."""
    for key in times.keys() & leeway.keys():
        own, (not_before, home_by) = times[key], leeway[key]
        alighting = problem.scenario.boarding.minutes(problem.request[key].mobility)
        if own.pick_up is not None and own.pick_up < not_before - TOLERANCE / 2:
            return False
        if own.home is not None and own.home + alighting > home_by + TOLERANCE / 2:
            return False
    return True


def _more_overnight(
    problem: Problem, piece: Piece, plan: Plan, others: Sequence[Trip]
) -> tuple[Trip, ...]:
    """Return the earlier trips that are still out, if they leave the day short of vehicles.

    Return none if the piece knows of them all already.
    """
    today, day = [*piece.locked, *plan.trips], piece.day
    earlier = [each for each in others if bodies.midnight(each.day) < bodies.midnight(day)]
    overnight = still_out(earlier, today) if today else []
    if len(overnight) <= len(piece.overnight):
        return ()
    chained = [each for each in chain([*earlier, *today]) if each.day == day]
    return tuple(overnight) if any(fleet_breaches(chained, problem.scenario)) else ()


def _replanned(problem: Problem, piece: Piece, plan: Plan, clock: Clock) -> Plan:
    """Return a piece's plan annealed again, within its leeway and the vehicles that are free."""
    encoding = Encoding(problem, piece)
    routes = encoding.routes(trip.requests for trip in plan.trips if trip.shared)
    if encoding.requests and encoding.vehicles:
        operators = SharingOperators(encoding.instance, encoding.width, encoding.reserved())
        heat, rng = operators.annealing.warm, new_state(np.random.default_rng(0))
        routes = operators.polish(routes, STEPS_PER_PATIENT, heat, clock, rng)
        shorten_rides(encoding.instance, routes, np.zeros(encoding.width, np.int32))
    return audit_part(problem, encoding.roster.groups(routes))
