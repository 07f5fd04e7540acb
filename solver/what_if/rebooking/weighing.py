"""The weighing of what each move is worth, in which one that is worth nothing is taken back."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from solver.rules.prices import to_cents
from solver.stop import Clock
from solver.what_if.rebooking.moves import Move
from solver.what_if.rebooking.retimer import Booking, Retimer

HEAT, STEPS, NEIGHBOURS = 0.04, 300, 10
SETTLING_HEAT, SETTLING_STEPS_PER_MOVE = 1e-8, 100


def settled(retimer: Retimer, booking: Booking, clock: Clock) -> Booking:
    """Return the booking with no appointment moved farther than it need be.

    The number of moves does not grow.
    """
    moved = retimer.moved(booking)
    steps, seeds = SETTLING_STEPS_PER_MOVE * len(moved), retimer.around(moved, 1)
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
                lost = to_cents(booking.routes.gain - without.routes.gain)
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


def exchanges(retimer: Retimer, booking: Booking) -> Iterator[list[int]]:
    """Yield the moved series one by one or, with swaps, in rings that keep the agenda whole."""
    moved, series = retimer.moved(booking).tolist(), retimer.diary.series
    if not retimer.diary.ledger["swap_only"][0]:
        yield from ([each] for each in moved)
        return
    times, booked = booking.times.tolist(), retimer.booked.tolist()
    leaving: dict[tuple[int, int], list[int]] = defaultdict(list)
    for each in moved:
        leaving[series["first_peer"][each], booked[each]].append(each)
    for waiting in list(leaving.values()):
        path: list[int] = []
        while path or waiting:
            here = leaving[series["first_peer"][path[-1]], times[path[-1]]] if path else waiting
            left = [booked[each] for each in path]
            # The shortest ring: someone who takes a slot that has just been given up.
            path.append(max(here, key=lambda e: _position(left, times[e])))
            here.remove(path[-1])
            if (closed := _position(left, times[path[-1]])) >= 0:
                yield path[closed:]
                del path[closed:]


def _position(times: list[int], time: int) -> int:
    return times.index(time) if time in times else -1


def _ranked(moves: list[Move]) -> tuple[Move, ...]:
    """Sort the moves, the most valuable first, and number their exchanges from 1."""
    ranked = sorted(moves, key=lambda each: (-(each.worth_cents or 0), each.exchange))
    numbers: dict[int, int] = {}
    return tuple(
        replace(each, exchange=numbers.setdefault(each.exchange, len(numbers) + 1))
        for each in ranked
    )
