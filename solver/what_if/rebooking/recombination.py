"""The choice, by set packing, among the timed trips that the searches have seen.

A timed trip's stops are `patient + patients × time`. The first patient of a placement stands for
its series: it counts as the move, takes the slot and its room, and binds the other days to it.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from solver.compiled import Array
from solver.search.routes import Routes, blank_routes, join
from solver.search.set_packing import Model, relax
from solver.stop import Clock
from solver.what_if.rebooking.diary import nuisance_of
from solver.what_if.rebooking.placements import SPAN
from solver.what_if.rebooking.retimer import Booking, Retimer

NODES, COLUMNS_PER_PATIENT, FEWEST_COLUMNS = 200, 3, 300

_Rows = tuple[sparse.csr_array, Array]  # over the timed stops, with their capacities


class _Programme(NamedTuple):
    """A set-packing problem, with a column for each timed trip."""

    gains: Array
    matrix: sparse.csc_array
    capacities: Array


def recombine(
    retimer: Retimer, seen: Routes, best: Booking, most_moves: int, clock: Clock
) -> tuple[Booking, Routes]:
    """Return the best booking found among the timed trips, and the trips worth keeping.

    The fleet's size is not minded.
    """
    own = timed(retimer, best)
    trips = join([own, seen.take(_moved_in(retimer, seen) <= most_moves)])
    gains, matrix, capacities = _formulate(retimer, trips, most_moves)
    relaxed = relax(gains, matrix, capacities, clock.portion_of_the_rest(0.6), 1e-5)
    if relaxed is None or not len(gains):
        return best, own
    loss = matrix.T @ relaxed[1] - gains
    loss[: len(own.info)] = -np.inf
    patients = len(np.unique(seen.stops[seen.visited] % len(retimer.inst.patients)))
    most = FEWEST_COLUMNS + COLUMNS_PER_PATIENT * patients + len(own.info)
    ranked = np.argsort(loss, kind="stable")
    model, tried = Model(capacities, clock), ranked[:most]
    model.add(gains[tried], matrix[:, tried], 1.0)
    model.run_integer(tried < len(own.info), NODES)
    kept = trips.take(ranked[: 3 * most])
    if not model.has_solution:
        return best, kept
    return _booking(retimer, trips.take(tried[model.values > 0.5])), kept


def timed(retimer: Retimer, booking: Booking) -> Routes:
    """Return a booking's trips as timed trips, with one for each moved series that rides alone."""
    routes, patients = booking.routes, len(retimer.inst.patients)
    leads = _lead_of(retimer, booking.slots[retimer.moved(booking)] // SPAN)
    alone = np.setdiff1d(leads, routes.stops[routes.visited])
    singles = blank_routes(len(alone), routes.stops.shape[1])
    singles.stops[:, 0], singles.info["size"] = alone, 1
    stops, info = join([routes, singles])
    times = booking.slots[retimer.diary.riders["series"][stops]] % SPAN
    return Routes((stops + patients * times).astype(np.int32), info)


def _lead_of(retimer: Retimer, placements: Array) -> Array:
    return np.asarray(retimer.diary.members[retimer.diary.placements["first"][placements]])


def _slots_of(retimer: Retimer, stops: Array) -> tuple[Array, Array]:
    """Return the series and the slot of each timed stop."""
    time, patient = np.divmod(stops.astype(np.int64), len(retimer.inst.patients))
    riders = retimer.diary.riders
    return riders["series"][patient], riders["placement"][patient] * SPAN + time


def _booking(retimer: Retimer, chosen: Routes) -> Booking:
    """Return the booking that these timed trips make."""
    (series, taken), slots = _slots_of(retimer, chosen.stops[chosen.visited]), retimer.booked.copy()
    slots[series] = taken
    return Booking(slots, Routes(chosen.stops % len(retimer.inst.patients), chosen.info))


def _moved_in(retimer: Retimer, trips: Routes) -> Array:
    """Return how many patients of each timed trip are not in their booked slot."""
    series, slots = _slots_of(retimer, trips.stops)
    return np.asarray(((slots != retimer.booked[series]) & trips.visited).sum(axis=1))


def _formulate(retimer: Retimer, trips: Routes, most_moves: int) -> _Programme:
    """Return the set-packing problem over these timed trips.

    Rows are written over the timed stops, and then summed for each trip.
    """
    patients, count = retimer.inst.patients, len(retimer.inst.patients)
    stops, rows = np.unique(trips.stops[trips.visited], return_inverse=True)
    visits = _ones(rows, np.nonzero(trips.visited)[0], len(stops), len(trips.info))
    series, slots = _slots_of(retimer, stops)
    booked, leads_stop = (
        retimer.booked[series],
        _lead_of(retimer, slots // SPAN) + count * (slots % SPAN),
    )
    leads = np.flatnonzero(stops == leads_stop)
    is_a_move = (slots != booked) & (stops == leads_stop)
    once = _ones(series[leads], leads, len(retimer.series), len(stops))
    parts = [
        (once, np.ones(once.shape[0])),
        (sparse.csr_array([is_a_move], dtype=float), np.array([most_moves])),
        _one_slot_each(stops, leads_stop, slots == booked, once[series]),
        _room_kept(retimer, booked, slots, is_a_move),
    ]
    if retimer.only_swaps:
        parts.append(_slots_kept(retimer, series, slots, is_a_move))
    days, shared = (
        patients["day"][trips.stops[:, 0] % count],
        np.flatnonzero(trips.info["size"] > 1),
    )
    rules = retimer.inst.rules[0]
    by_day = _ones(days[shared], shared, rules["days"], len(trips.info))
    matrix = sparse.vstack([*(rows @ visits for rows, _ in parts), by_day], format="csc")
    capacities = [*(each for _, each in parts), np.full(rules["days"], rules["shared_trips"])]
    nuisance = is_a_move * nuisance_of(retimer.diary, slots, retimer.terms.least_euros)
    gains = retimer.weighed(trips) - visits.T @ nuisance
    return _Programme(gains, matrix, np.concatenate(capacities).astype(float))


def _one_slot_each(
    stops: Array, leads_stop: Array, is_booked: Array, of_series: sparse.csr_array
) -> _Rows:
    """Return the rows that give a series one slot on all its days.

    A later day takes a new slot only if the first does, and keeps its own only if that stays.
    """
    everyone, follows = np.arange(len(stops)), stops != leads_stop
    at = np.searchsorted(stops, leads_stop).clip(max=len(stops) - 1)
    is_seen = stops[at] == leads_stop
    same = _ones(everyone[is_seen], at[is_seen], len(stops), len(stops))
    rows = sparse.eye_array(len(stops)) - same + sparse.diags_array(1.0 * is_booked) @ of_series
    return sparse.csr_array(rows)[np.flatnonzero(follows)], 1.0 * is_booked[follows]


def _slots_kept(retimer: Retimer, series: Array, slots: Array, is_a_move: Array) -> _Rows:
    """Return the rows that let no more series come to a slot than leave it."""
    moves = np.flatnonzero(is_a_move)
    both = np.concatenate([slots[moves], retimer.booked[series[moves]]])
    peers = np.tile(retimer.diary.series["first_peer"][series[moves]], 2)
    ends = np.stack([peers, retimer.diary.placements["venue"][both // SPAN], both % SPAN])
    held, rows = np.unique(ends, axis=1, return_inverse=True)
    entries = np.repeat([1.0, -1.0], len(moves)), (rows.ravel(), np.tile(moves, 2))
    return sparse.csr_array(entries, shape=(held.shape[1], len(slots))), np.zeros(held.shape[1])


def _room_kept(retimer: Retimer, booked: Array, slots: Array, is_a_move: Array) -> _Rows:
    """Return the rows that keep the moves within the room that the booked slots leave.

    Use can only peak where a claim starts, and most such minutes could never be overdrawn.
    """
    claims, moves = retimer.claims, np.flatnonzero(is_a_move)
    placement, time = np.divmod(np.concatenate([slots[moves], booked[moves]]), SPAN)
    owner, at = _ranges(claims.first[placement], claims.first[placement + 1])
    own, width = claims.claims[at], claims.room.shape[1]
    starts = own["row"] * width + own["start"] + own["timed"] * time[owner]
    minutes = np.unique(starts)
    claim, rows = _ranges(*np.searchsorted(minutes, [starts, starts + own["length"]]))
    signs = np.where(owner[claim] < len(moves), 1.0, -1.0)
    entries = signs, (rows, np.tile(moves, 2)[owner[claim]])
    matrix = sparse.csr_array(entries, shape=(len(minutes), len(slots)))
    room = claims.room.ravel()[minutes]
    binding = np.flatnonzero((matrix > 0).sum(axis=1) > room)
    return matrix[binding], room[binding]


def _ranges(firsts: Array, lasts: Array) -> tuple[Array, Array]:
    """Return every number of some ranges, after the position of its range."""
    sizes = lasts - firsts
    owner = np.repeat(np.arange(len(sizes)), sizes)
    return owner, np.arange(len(owner)) + (firsts - sizes.cumsum() + sizes)[owner]


def _ones(rows: Array, columns: Array, height: int, width: int) -> sparse.csr_array:
    """Return a sparse matrix with a 1 at each of these rows and columns."""
    return sparse.csr_array((np.ones(len(rows)), (rows, columns)), shape=(height, width))
