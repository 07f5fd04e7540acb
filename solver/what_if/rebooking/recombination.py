"""The choice, by set packing, among the timed trips that the searches have seen.

A timed trip's stops are `patient + patients × time`. The first request of a series stands for it:
it counts as the move, takes the slot in a swap, and binds the series' other days to its time.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from solver.compiled import Array
from solver.search.routes import Routes, blank_routes, join
from solver.search.set_packing import Model, relax
from solver.stop import Clock
from solver.what_if.rebooking.diary import EUROS_PER_MINUTE, EUROS_PER_MOVE
from solver.what_if.rebooking.retimer import Booking, Retimer

NODES, COLUMNS_PER_PATIENT, FEWEST_COLUMNS = 200, 3, 300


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
    most = FEWEST_COLUMNS + COLUMNS_PER_PATIENT * len(retimer.inst.patients) + len(own.info)
    ranked = np.argsort(loss, kind="stable")
    model, tried = Model(capacities, clock), ranked[:most]
    model.add(gains[tried], matrix[:, tried], 1.0)
    model.run_integer(tried < len(own.info), NODES)
    kept = trips.take(ranked[: 3 * most])
    if not model.has_solution:
        return best, kept
    return _booking(retimer, trips.take(tried[model.values > 0.5])), kept


def timed(retimer: Retimer, booking: Booking) -> Routes:
    """Return a booking's trips as timed trips, with one for each moved patient who rides alone."""
    routes, patients = booking.routes, len(retimer.inst.patients)
    alone = np.setdiff1d(retimer.seeds[retimer.moved(booking)], routes.stops[routes.visited])
    singles = blank_routes(len(alone), routes.stops.shape[1])
    singles.stops[:, 0], singles.info["size"] = alone, 1
    stops, info = join([routes, singles])
    times = booking.times[retimer.diary.series_of[stops]]
    return Routes((stops + patients * times).astype(np.int32), info)


def _booking(retimer: Retimer, chosen: Routes) -> Booking:
    """Return the booking that these timed trips make."""
    time, patient = np.divmod(chosen.stops, len(retimer.inst.patients))
    times = retimer.booked.copy()
    times[retimer.diary.series_of[patient[chosen.visited]]] = time[chosen.visited]
    return Booking(times, Routes(patient.astype(np.int32), chosen.info))


def _moved_in(retimer: Retimer, trips: Routes) -> Array:
    """Return how many patients of each timed trip are not at their booked time."""
    time, patient = np.divmod(trips.stops, len(retimer.inst.patients))
    is_moved = time != retimer.booked[retimer.diary.series_of[patient]]
    return np.asarray((is_moved & trips.visited).sum(axis=1))


def _formulate(retimer: Retimer, trips: Routes, most_moves: int) -> _Programme:
    """Return the set-packing problem over these timed trips.

    Rows are written over the timed stops, and then summed for each trip.
    """
    patients, count = retimer.inst.patients, len(retimer.inst.patients)
    stops, rows = np.unique(trips.stops[trips.visited], return_inverse=True)
    visits = _ones(rows, np.nonzero(trips.visited)[0], len(stops), len(trips.info))
    (time, patient), everyone = np.divmod(stops.astype(np.int64), count), np.arange(len(stops))
    series = retimer.diary.series_of[patient]
    booked, lead = retimer.booked[series], retimer.seeds[series]
    is_a_move = (time != booked) & (patient == lead)
    once = _ones(patient, everyone, count, len(stops))
    parts = [
        (once, np.ones(count)),
        (sparse.csr_array([is_a_move], dtype=float), np.array([most_moves])),
        _one_time_each(stops, lead + count * time, patient != lead, time == booked, once[lead]),
    ]
    if retimer.diary.ledger["swap_only"][0]:
        agendas = retimer.diary.series["first_peer"][series]
        parts.append(_slots_kept(agendas[is_a_move], booked, time, is_a_move))
    days, shared = (
        patients["day"][trips.stops[:, 0] % count],
        np.flatnonzero(trips.info["size"] > 1),
    )
    rules = retimer.inst.rules[0]
    by_day = _ones(days[shared], shared, rules["days"], len(trips.info))
    matrix = sparse.vstack([*(rows @ visits for rows, _ in parts), by_day], format="csc")
    capacities = [*(each for _, each in parts), np.full(rules["days"], rules["shared_trips"])]
    nuisance = is_a_move * (EUROS_PER_MOVE + EUROS_PER_MINUTE * abs(time - booked))
    gains = trips.info["gain"] - visits.T @ nuisance
    return _Programme(gains, matrix, np.concatenate(capacities).astype(float))


def _one_time_each(
    stops: Array, leads_stop: Array, follows: Array, is_booked: Array, of_lead: sparse.csr_array
) -> tuple[sparse.csr_array, Array]:
    """Return the rows and capacities that give a series one time on all its days.

    A later day takes a new time only if the first does, and keeps its own only if that stays.
    """
    everyone, at = (
        np.arange(len(stops)),
        np.searchsorted(stops, leads_stop).clip(max=len(stops) - 1),
    )
    is_seen = stops[at] == leads_stop
    same_time = _ones(everyone[is_seen], at[is_seen], len(stops), len(stops))
    rows = sparse.eye_array(len(stops)) - same_time + sparse.diags_array(1.0 * is_booked) @ of_lead
    return sparse.csr_array(rows)[np.flatnonzero(follows)], 1.0 * is_booked[follows]


def _slots_kept(
    agendas: Array, booked: Array, time: Array, is_a_move: Array
) -> tuple[sparse.csr_array, Array]:
    """Return the rows and capacities that let no more series come to a slot than leave it."""
    moves = np.flatnonzero(is_a_move)
    ends = np.stack([np.tile(agendas, 2), np.concatenate([time[moves], booked[moves]])])
    slots, rows = np.unique(ends, axis=1, return_inverse=True)
    entries = np.repeat([1.0, -1.0], len(moves)), (rows.ravel(), np.tile(moves, 2))
    return sparse.csr_array(entries, shape=(slots.shape[1], len(time))), np.zeros(slots.shape[1])


def _ones(rows: Array, columns: Array, height: int, width: int) -> sparse.csr_array:
    """Return a sparse matrix with a 1 at each of these rows and columns."""
    return sparse.csr_array((np.ones(len(rows)), (rows, columns)), shape=(height, width))
