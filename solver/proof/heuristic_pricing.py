"""A quick search for trips of positive reduced gain, by tabu search from those already known.

It proves nothing. It brings the duals near their optimum, so that exact pricing is seldom needed.
"""

from typing import NamedTuple

import numpy as np

from solver.compiled import Array, inner, kernel
from solver.proof.duals import Duals, count_aboard, cut_charge
from solver.search.pool import Pool, remember
from solver.search.routes import NONE, Routes, blank_routes
from solver.sharing.feasibility import evaluate, fits
from solver.sharing.insertion import positions
from solver.sharing.instance import Instance
from solver.sharing.neighbours import Neighbours
from solver.sharing.ordering import copy_order, is_padded
from solver.sharing.trip_cost import INFEASIBLE, trip_cost, write_route

WORTH_ADDING = 1e-3  # euros
MOVES = 3


class Rest(NamedTuple):
    """The totals of the current trip without the patient who leaves it."""

    size: int
    prizes: float  # less the cuts' charges
    load: int  # packed
    earliest: int  # appointment
    latest: int  # likewise
    window: int  # the widest among them


class TabuSearch(NamedTuple):
    """The working space of heuristic pricing."""

    route: Array  # the current trip
    rest: Array  # the same without one patient
    trial: Array  # and with another
    best: Array  # the best neighbouring trip so far
    candidates: Array  # who might join the current trip
    moved_from: Array  # by patient: the starting trip from which they were last moved
    aboard: Array  # by cut
    priced: Routes


def new_tabu_search(patients: int, width: int, cuts: int) -> TabuSearch:
    route, rest, trial, best = (np.zeros(width + 1, np.int32) for _ in range(4))
    return TabuSearch(
        route=route,
        rest=rest,
        trial=trial,
        best=best,
        candidates=np.zeros(patients, np.int32),
        moved_from=np.full(patients, NONE),
        aboard=np.zeros(cuts, np.int64),
        priced=blank_routes(1, width),
    )


@inner
def _list_candidates(inst: Instance, neighbours: Neighbours, work: TabuSearch, size: int) -> int:
    """List whoever could ride with all of the trip's patients but one, and return how many."""
    lead, count = inst.patients[work.route[0]], 0
    for patient in range(lead.first, lead.last):
        row, strangers = inst.patients[patient].precedence, 0
        for at in range(size):
            if work.route[at] == patient:
                strangers = 2
            strangers += neighbours.precedence[row + work.route[at]] == 0
            if strangers > 1:
                break
        if strangers <= 1:
            work.candidates[count], count = patient, count + 1
    return count


@inner
def _reduced_gain(
    inst: Instance,
    duals: Duals,
    work: TabuSearch,
    size: int,
    prizes: float,
    least: float,
    found: Pool,
) -> float:
    """Return the reduced gain of the trial order in its cheapest vehicle.

    The trip is added to `found` if that is positive and above `least`.
    """
    value = -np.inf
    for _ in range(2):  # a padded order is priced again as the shortest
        evaluation, cheapest = evaluate(inst, work.trial, size), INFEASIBLE
        for kind in range(len(inst.vehicles) if evaluation.lawful else 0):
            priced = trip_cost(inst, work.trial, size, evaluation, kind)
            cheapest = priced if priced.cost < cheapest.cost else cheapest
        value = prizes - cheapest.cost - (duals.trip if size > 1 else 0.0)
        if value <= max(least, WORTH_ADDING):
            return value
        if not is_padded(inst, work.trial, size, cheapest.kind):
            write_route(inst, work.trial, size, cheapest, work.priced, 0)
            remember(found, work.priced, 0, value)
            return value
        copy_order(inst.orders.shortest, work.trial, size)
    return -np.inf


@inner
def _leave_out(inst: Instance, duals: Duals, work: TabuSearch, size: int, leaving: int) -> Rest:
    """Write the trip without one patient into `work.rest`, and count the others aboard."""
    kept, prizes, load, earliest, latest, window = 0, 0.0, 0, 2**30, 0, 0
    for patient in work.route[:size]:
        if patient != leaving:
            prizes += duals.prize[patient] - cut_charge(duals, work.aboard, patient)
            count_aboard(duals, work.aboard, patient, 1)
            work.rest[kept], kept, each = patient, kept + 1, inst.patients[patient]
            load, window = load + each.load, max(window, each.window)
            earliest, latest = min(earliest, each.time), max(latest, each.time)
    return Rest(kept, prizes, load, earliest, latest, window)


@inner
def _fill_trial(
    inst: Instance, neighbours: Neighbours, work: TabuSearch, rest: Rest, joining: int
) -> int:
    """Write the rest of the trip into `work.trial`, with the one who joins unless that is NONE.

    Return its size, or 0 if it is plainly unlawful.
    """
    position = rest.size
    if joining != NONE:
        new = inst.patients[joining]
        span = max(rest.latest, new.time) - min(rest.earliest, new.time)
        if span > max(rest.window, new.window) or not fits(
            rest.load + new.load, inst.rules[0].capacity
        ):
            return 0
        position, highest = positions(inst, neighbours, work.rest, rest.size, joining, False)
        if position > highest:
            return 0
    for at in range(rest.size):
        work.trial[at + (at >= position)] = work.rest[at]
    work.trial[position] = joining
    return rest.size + (joining != NONE)


@inner
def _best_move(
    inst: Instance,
    neighbours: Neighbours,
    duals: Duals,
    work: TabuSearch,
    size: int,
    start: int,
    found: Pool,
) -> tuple[int, int]:
    """Find the best way to drop a patient, add one, or both, and return who leaves and who joins.

    The new order is left in `work.best`.
    """
    count, best, move = _list_candidates(inst, neighbours, work, size), -np.inf, (NONE, NONE)
    for at in range(size + 1):
        leaving = work.route[at] if at < size else NONE
        if leaving != NONE and work.moved_from[leaving] == start:
            continue
        rest = _leave_out(inst, duals, work, size, leaving)
        for entry in range(count + (leaving != NONE)):
            joining, prizes = work.candidates[entry] if entry < count else NONE, rest.prizes
            if joining != NONE and work.moved_from[joining] == start:
                continue
            length = _fill_trial(inst, neighbours, work, rest, joining)
            if length == 0:
                continue
            if joining != NONE:
                prizes += duals.prize[joining] - cut_charge(duals, work.aboard, joining)
            value = _reduced_gain(inst, duals, work, length, prizes, best, found)
            if value > best:
                best, move = value, (leaving, joining)
                copy_order(work.trial, work.best, length)
        for patient in work.rest[: rest.size]:
            count_aboard(duals, work.aboard, patient, -1)
    return move


@kernel
def search_around(
    inst: Instance,
    neighbours: Neighbours,
    duals: Duals,
    work: TabuSearch,
    starts: Routes,
    found: Pool,
) -> None:
    """Make a few moves from each starting trip, and add the trips that pay to `found`.

    Nobody is moved twice from the same start.
    """
    for start in range(len(starts.info)):
        size = starts.info[start].size
        copy_order(starts.stops[start], work.route, size)
        for _ in range(MOVES):
            leaving, joining = _best_move(inst, neighbours, duals, work, size, start, found)
            if leaving == joining:
                break
            for patient in (leaving, joining):
                if patient != NONE:
                    work.moved_from[patient] = start
            size += (joining != NONE) - (leaving != NONE)
            copy_order(work.best, work.route, size)
