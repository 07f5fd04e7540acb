"""The weighing of what each move is worth, in which one that is worth nothing is taken back."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace

from scipy.cluster.hierarchy import DisjointSet

from solver.rules.prices import to_cents
from solver.stop import Clock
from solver.what_if.rebooking.moves import Move
from solver.what_if.rebooking.placements import SPAN
from solver.what_if.rebooking.retimer import Booking, Retimer

HEAT, STEPS, NEIGHBOURS = 0.04, 300, 10
SETTLING_HEAT, SETTLING_STEPS_PER_MOVE = 1e-8, 100


def settled(retimer: Retimer, booking: Booking, clock: Clock) -> Booking:
    """Return the booking with no appointment moved farther than it need be.

    The number of moves does not grow.
    """
    moved = retimer.moved(booking)
    steps, seeds = SETTLING_STEPS_PER_MOVE * len(moved), moved
    return retimer.anneal(booking, len(moved), SETTLING_HEAT, steps, clock, seeds)


def weigh(retimer: Retimer, booking: Booking, clock: Clock) -> tuple[Booking, tuple[Move, ...]]:
    """Return the booking without its idle moves, and its other moves, the most valuable first.

    Each is undone in turn, and the trips around it are planned again. Once time has run out,
    it is only undone within its own trips, and its worth stays unknown.
    """
    worth: dict[tuple[int, ...], int] = {}
    while True:
        booking = began = retimer.checked(booking)
        moves: list[Move] = []
        for exchange in map(tuple, exchanges(retimer, began)):
            in_depth = exchange not in worth and clock.remaining > 0
            without = _without(retimer, booking, exchange, clock if in_depth else None)
            if without.merit > booking.merit:
                booking = without
                continue
            if (in_depth or exchange in worth) and without.merit > -math.inf:
                lost = to_cents(retimer.gain(booking) - retimer.gain(without))
                worth[exchange] = min(lost, worth.get(exchange, lost))
            moves += [
                replace(each, exchange=exchange[0], worth_cents=worth.get(exchange))
                for each in retimer.moves(booking, exchange)
            ]
        if booking is began:
            return booking, _ranked(moves)


def _without(
    retimer: Retimer, booking: Booking, exchange: Sequence[int], clock: Clock | None
) -> Booking:
    """Return the booking with one exchange undone.

    With a clock, the trips around it are planned again.
    """
    if clock:
        seeds = retimer.around(exchange, NEIGHBOURS)
        return retimer.anneal(retimer.put_back(booking, exchange), 0, HEAT, STEPS, clock, seeds)
    without = retimer.in_the_same_trips(booking, exchange)
    needs_a_vehicle = retimer.encoding.problem.scenario.has_limited_fleet
    return (
        retimer.checked(without) if needs_a_vehicle and without.merit > booking.merit else without
    )


def exchanges(retimer: Retimer, booking: Booking) -> list[list[int]]:
    """Return the moved series in groups, any of which can be undone without breaking an agenda.

    A group holds the rings of swaps, and whoever needs room that another of it gives up.
    """
    groups = DisjointSet(retimer.moved(booking).tolist())
    for one, other in retimer.claims.ties(booking.slots):
        groups.merge(one, other)
    for ring in rings(retimer, booking) if retimer.only_swaps else ():
        for each in ring:
            groups.merge(ring[0], each)
    return sorted(map(sorted, groups.subsets()))


def rings(retimer: Retimer, booking: Booking) -> Iterator[list[int]]:
    """Yield the swapped series in short rings, in which each takes the next one's slot."""

    def place(series: int, slot: int) -> Hashable:
        venue = retimer.diary.placements["venue"][slot // SPAN]
        return retimer.diary.series["first_peer"][series], venue, slot % SPAN

    moved = retimer.moved(booking).tolist()
    old = {each: place(each, retimer.booked[each]) for each in moved}
    new = {each: place(each, booking.slots[each]) for each in moved}
    leaving: dict[Hashable, list[int]] = defaultdict(list)
    for each in moved:
        leaving[old[each]].append(each)
    for waiting in list(leaving.values()):
        path: list[int] = []
        while path or waiting:
            here = leaving[new[path[-1]]] if path else waiting
            left = {old[each]: at for at, each in enumerate(path)}
            # The shortest ring: someone who takes a slot that has just been given up.
            path.append(max(here, key=lambda e: left.get(new[e], -1)))
            here.remove(path[-1])
            if (closed := left.get(new[path[-1]], -1)) >= 0:
                yield path[closed:]
                del path[closed:]


def within_the_room(retimer: Retimer, booking: Booking) -> Booking:
    """Return a priced booking, less any exchange that needs room which another has taken."""
    for exchange in exchanges(retimer, booking) if retimer.overdrawn(booking.slots) else ():
        without = retimer.put_back(booking, exchange)
        if retimer.overdrawn(without.slots) < retimer.overdrawn(booking.slots):
            booking = without
    return retimer.checked(booking)


def _ranked(moves: list[Move]) -> tuple[Move, ...]:
    """Sort the moves, the most valuable first, and number their exchanges from 1."""
    ranked = sorted(moves, key=lambda each: (-(each.worth_cents or 0), each.exchange))
    numbers: dict[int, int] = {}
    return tuple(
        replace(each, exchange=numbers.setdefault(each.exchange, len(numbers) + 1))
        for each in ranked
    )
