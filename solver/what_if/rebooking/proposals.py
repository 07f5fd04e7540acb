"""Proposals of new times, which bring one patient or two whole trips towards a common stay."""

from solver.compiled import Array, Record, inner, subroutine
from solver.search.rng import below, uniform
from solver.search.routes import NONE
from solver.sharing.instance import Instance
from solver.sharing.neighbours import Neighbours
from solver.sharing.solution import Solution
from solver.what_if.rebooking.diary import MOST_CHANGES, Diary, change

NEIGHBOURS_TRIED = 24


@inner
def _nearest_allowed(own: Record, wanted: int) -> int:
    """Return the time nearest to the wanted one that a series may take."""
    if wanted == own.booked:
        return wanted
    lowest, highest = -(-own.earliest // own.step), own.latest // own.step
    if lowest > highest or own.earliest == own.latest:
        return int(own.booked)
    return int(own.step * min(max((wanted + own.step // 2) // own.step, lowest), highest))


@inner
def _can_swap(one: Record, other: Record) -> bool:
    return bool(
        one.time != other.time
        and one.earliest <= other.time <= one.latest
        and other.earliest <= one.time <= other.latest
    )


@subroutine
def _head_for(diary: Diary, series: int, wanted: int, rng: Array) -> None:
    """Move a series towards a wanted time.

    It takes the allowed time that is nearest or, with swaps only, the slot of a peer who has about
    that time.
    """
    own = diary.series[series]
    if wanted == own.time or diary.ledger[0].changes + 2 > MOST_CHANGES:
        return
    if not diary.ledger[0].swap_only:
        allowed = _nearest_allowed(own, wanted)
        if allowed != own.time:
            change(diary, series, allowed)
        return
    partner, least = NONE, 1e9
    for peer in range(own.first_peer, own.last_peer):
        other = diary.series[peer]
        if _can_swap(own, other):
            # One who has moved already needs no further call.
            miss = abs(other.time - wanted) + 10 * uniform(rng) + 4 * (other.time == other.booked)
            if miss < least:
                partner, least = peer, miss
    if partner != NONE:
        time = own.time
        change(diary, series, diary.series[partner].time)
        change(diary, partner, time)


@inner
def _stay(inst: Instance, solution: Solution, slot: int) -> tuple[int, int]:
    """Return a trip's first appointment, and the minute at which its last patient is ready."""
    end = 0
    for at in range(solution.trips.info[slot].size):
        end = max(end, inst.patients[solution.trips.stops[slot, at]].ready)
    return solution.summary[slot].earliest, end


@subroutine
def _fit(
    inst: Instance, diary: Diary, patient: int, start: int, end: int, window: int, rng: Array
) -> None:
    """Move a patient no farther from the booked time than it takes to lie within a stay."""
    rider, series = inst.patients[patient], diary.series_of[patient]
    last = min(end - (rider.ready - rider.time), start + max(window, rider.window))
    wanted = min(max(diary.series[series].booked, min(start, last)), max(start, last))
    _head_for(diary, series, wanted, rng)


@inner
def _meet(
    inst: Instance,
    neighbours: Neighbours,
    solution: Solution,
    diary: Diary,
    patient: int,
    rng: Array,
) -> None:
    """Move a patient to the times of a neighbour's trip, or bring both trips to other times."""
    rider = inst.patients[patient]
    tried = min(NEIGHBOURS_TRIED, rider.last - rider.first)
    host = solution.slot_of[neighbours.nearest[patient, int(tried * uniform(rng) ** 1.5)]]
    (start, end), window = _stay(inst, solution, host), solution.summary[host].window
    own, style = diary.series[diary.series_of[patient]], uniform(rng)
    if style < 0.45:
        slack = own.step * below(rng, 9) * (style < 0.15)  # the window may be all that matters
        _fit(inst, diary, patient, start - slack, end + slack, window, rng)
        return
    length = max(end - start - own.step * below(rng, 4), rider.ready - rider.time)
    length += own.step * below(rng, 9) * (style > 0.9)
    start += own.step * round((uniform(rng) * 1.4 - 0.2) * (rider.time - start) / own.step)
    start += own.step * (below(rng, 3) - 1)
    for slot in (host, solution.slot_of[patient]):
        is_whole = slot == host or style > 0.7
        for at in range(solution.trips.info[slot].size):
            member = solution.trips.stops[slot, at]
            if is_whole or member == patient:
                _fit(inst, diary, member, start, start + length, window, rng)


@inner
def _put_one_back(diary: Diary, rng: Array) -> None:
    """Move one of the moved series, picked at random, back towards its booked time."""
    count = len(diary.series)
    first = below(rng, count)
    for offset in range(count):
        series = (first + offset) % count
        if diary.series[series].time != diary.series[series].booked:
            _head_for(diary, series, diary.series[series].booked, rng)
            return


@inner
def propose(
    inst: Instance,
    neighbours: Neighbours,
    solution: Solution,
    diary: Diary,
    patient: int,
    rng: Array,
) -> None:
    """Change some times around a patient, and take others back if that makes too many moves."""
    series, ledger, style = diary.series_of[patient], diary.ledger[0], uniform(rng)
    own = diary.series[series]
    if style < 0.7:
        _meet(inst, neighbours, solution, diary, patient, rng)
    elif style < 0.8:
        _put_one_back(diary, rng)
    elif style < 0.9:
        _head_for(diary, series, own.time + own.step * (2 * below(rng, 2) - 1), rng)
    else:
        _head_for(diary, series, own.earliest + below(rng, own.latest - own.earliest + 1), rng)
    for _ in range(4):
        if ledger.moves > ledger.most_moves:
            _put_one_back(diary, rng)
