"""Proposals of new slots, which bring one patient or two whole trips towards a common stay."""

from solver.compiled import Array, inner, subroutine
from solver.search.rng import below, uniform
from solver.search.routes import NONE
from solver.sharing.instance import Instance
from solver.sharing.solution import Solution
from solver.what_if.rebooking.agendas import FINE_STEP_MIN
from solver.what_if.rebooking.diary import (
    MOST_CHANGES,
    Diary,
    change,
    is_present,
    placement_at,
    put_at,
)
from solver.what_if.rebooking.placements import SPAN

NEIGHBOURS_TRIED, STEP_MIN = 24, 15
FREE_TIMES_TRIED = 6
# In choosing whom to swap with, these count as so many minutes off the wanted time.
AT_RANDOM, NOT_YET_MOVED, SHARING_WELL, GOING_HOME = 20, 4, 25, 15


@inner
def _nearest_allowed(diary: Diary, slot: int, skipped: int) -> int:
    """Return the allowed slot nearest in time to this one, after so many nearer, or NONE."""
    allowed, time = diary.allowed[slot // SPAN], slot % SPAN
    for apart in range(max(time + 1, SPAN - time)):
        for side in range(1 if apart == 0 else -1, 2, 2):
            if 0 <= time + side * apart < SPAN and allowed[time + side * apart]:
                if skipped == 0:
                    return slot + side * apart
                skipped -= 1
    return NONE


@inner
def _move_freely(diary: Diary, series: int, wanted: int, tries: int) -> bool:
    """Move a series to one of the allowed slots nearest the wanted one, if any has room."""
    before, overdrawn = diary.series[series].slot, diary.ledger[0].overdrawn
    for skipped in range(tries):
        slot = _nearest_allowed(diary, wanted, skipped)
        if slot in (NONE, before):
            return bool(slot == before)
        put_at(diary, series, slot)
        has_room = diary.ledger[0].overdrawn <= overdrawn
        put_at(diary, series, before)
        if has_room:
            change(diary, series, slot)
            return True
    return False


@inner
def _vacated_for(diary: Diary, peer: int, vacated: int) -> int:
    """Return the slot that a peer would get for one that is vacated, or NONE if they cannot."""
    placement = placement_at(diary, peer, diary.placements[vacated // SPAN].venue)
    time = (diary.series[peer].slot if diary.ledger[0].keeps_times else vacated) % SPAN
    if placement != NONE and diary.allowed[placement, time]:
        return placement * SPAN + time
    return int(diary.series[peer].booked) if diary.ledger[0].keeps_times else NONE


@inner
def _swap(
    solution: Solution, diary: Diary, series: int, wanted: int, host: int, rng: Array
) -> None:
    """Swap a series with a peer who has about the wanted slot, and is not in the host trip.

    One who has moved already needs no further call, and one who shares little has little to lose.
    """
    own, placement = diary.series[series], wanted // SPAN
    venue, partner, least, taken, given = diary.placements[placement].venue, NONE, 1e9, 0, 0
    for peer in range(own.first_peer, own.last_peer):
        other = diary.series[peer]
        theirs, time = diary.placements[other.slot // SPAN], other.slot % SPAN
        slot = wanted if diary.ledger[0].keeps_times else placement * SPAN + time
        if theirs.venue != venue or slot == own.slot or not diary.allowed[placement, slot % SPAN]:
            continue
        miss = abs(time - wanted % SPAN) + AT_RANDOM * uniform(rng)
        if miss - GOING_HOME >= least or theirs.first == theirs.last:
            continue
        patient = diary.members[theirs.first]
        trip, back = solution.slot_of[patient], _vacated_for(diary, peer, own.slot)
        if back in (NONE, other.slot) or (trip == host and host != NONE):
            continue
        miss += NOT_YET_MOVED * (other.slot == other.booked) - GOING_HOME * (back == other.booked)
        if trip != NONE:
            info = solution.trips.info[trip]
            miss += SHARING_WELL * max(0.0, info.gain) / (info.gain + 20 * info.size + 1e-9)
        if miss < least:
            partner, least, taken, given = peer, miss, slot, back
    if partner != NONE:
        change(diary, series, taken)
        change(diary, partner, given)


@subroutine
def _head_for(
    solution: Solution, diary: Diary, series: int, wanted: int, host: int, rng: Array
) -> None:
    """Move a series towards a wanted slot: to one nearby that has room, or else by a swap."""
    ledger = diary.ledger[0]
    if ledger.keeps_times:
        wanted += diary.series[series].booked % SPAN - wanted % SPAN
    if wanted == diary.series[series].slot or ledger.changes + 2 > MOST_CHANGES:
        return
    tries = 1 if uniform(rng) < 0.5 else FREE_TIMES_TRIED
    if ledger.swap_only or not _move_freely(diary, series, wanted, tries):
        _swap(solution, diary, series, wanted, host, rng)


@inner
def _slot(placement: int, time: int) -> int:
    return placement * SPAN + min(max(time, 0), SPAN - 1)


@inner
def _stay(inst: Instance, solution: Solution, slot: int) -> tuple[int, int]:
    """Return a trip's first appointment, and the minute at which its last patient is ready."""
    end = 0
    for at in range(solution.trips.info[slot].size):
        end = max(end, inst.patients[solution.trips.stops[slot, at]].ready)
    return solution.summary[slot].earliest, end


@subroutine
def _fit(
    inst: Instance,
    solution: Solution,
    diary: Diary,
    patient: int,
    venue: int,
    host: int,
    stay: tuple[int, int],
    rng: Array,
) -> None:
    """Move a patient to a venue, no farther from the booked time than it takes to lie in a stay."""
    own, series = inst.patients[patient], diary.riders[patient].series
    start, end = stay
    placement = placement_at(diary, series, venue)
    if placement != NONE:
        window = max(solution.summary[host].window, own.window)
        last = min(end - (own.ready - own.time), start + window)
        time = min(max(diary.series[series].booked % SPAN, min(start, last)), max(start, last))
        _head_for(solution, diary, series, _slot(placement, time), host, rng)


@inner
def _host_of(around: Array, solution: Solution, diary: Diary, patient: int, rng: Array) -> int:
    """Return the trip of one of a patient's present neighbours, likelier a near one, or NONE."""
    count = 0
    for other in around[patient]:
        if other == NONE or count == NEIGHBOURS_TRIED:
            break
        if is_present(diary, other):
            solution.shortlist[count], count = solution.slot_of[other], count + 1
    return int(solution.shortlist[int(count * uniform(rng) ** 2)]) if count else NONE


@inner
def _meet(
    inst: Instance, around: Array, solution: Solution, diary: Diary, patient: int, rng: Array
) -> None:
    """Move a patient to the stay of a neighbour's trip, or bring both trips to another.

    The neighbour is sought in any one of the patient's placements.
    """
    own, style = diary.series[diary.riders[patient].series], uniform(rng)
    there = diary.placements[own.first + below(rng, own.last - own.first)]
    stand_in = diary.members[there.first + below(rng, there.last - there.first)]
    host = _host_of(around, solution, diary, stand_in, rng)
    if host == NONE:
        return
    start, end = _stay(inst, solution, host)
    rider = inst.patients[patient]
    if style < 0.45:
        slack = STEP_MIN * below(rng, 9) * (style < 0.15)  # the window may be all that matters
        _fit(inst, solution, diary, patient, there.venue, host, (start - slack, end + slack), rng)
        return
    length = max(end - start - STEP_MIN * below(rng, 4), rider.ready - rider.time)
    length += STEP_MIN * below(rng, 9) * (style > 0.9)
    if not diary.ledger[0].swap_only or uniform(rng) < 0.4:
        start += STEP_MIN * round((uniform(rng) * 1.4 - 0.2) * (rider.time - start) / STEP_MIN)
        start += STEP_MIN * (below(rng, 3) - 1)
    for trip in (host, solution.slot_of[patient]):
        for at in range(solution.trips.info[trip].size):
            member = solution.trips.stops[trip, at] + 0  # adding 0 widens it to int64
            venue = diary.placements[diary.riders[member].placement].venue
            if trip == host or style > 0.7 or member == patient:
                venue = venue if trip == host else there.venue
                _fit(inst, solution, diary, member, venue, host, (start, start + length), rng)


@inner
def _put_one_back(solution: Solution, diary: Diary, seeds: Array, rng: Array) -> None:
    """Move one of the seeds that has moved, picked at random, back towards its booked slot."""
    first = below(rng, len(seeds))
    for offset in range(len(seeds)):
        series = seeds[(first + offset) % len(seeds)]
        if diary.series[series].slot != diary.series[series].booked:
            _head_for(solution, diary, series, diary.series[series].booked, NONE, rng)
            return


@inner
def propose(
    inst: Instance,
    around: Array,
    solution: Solution,
    diary: Diary,
    series: int,
    seeds: Array,
    rng: Array,
) -> None:
    """Change some slots around a series, and take others back if that makes too many moves."""
    own, ledger, style = diary.series[series], diary.ledger[0], uniform(rng)
    placement = own.slot // SPAN
    if style < 0.7:
        _meet(inst, around, solution, diary, diary.members[diary.placements[placement].first], rng)
    elif style < 0.8:
        _put_one_back(solution, diary, seeds, rng)
    else:
        step = STEP_MIN if uniform(rng) < 0.7 else FINE_STEP_MIN
        wanted = _slot(placement, own.slot % SPAN + step * (2 * below(rng, 2) - 1))
        if style > 0.9:
            placement, count = own.first + below(rng, own.last - own.first), 0
            for time in range(SPAN):
                count += diary.allowed[placement, time]
            wanted = _nearest_allowed(diary, placement * SPAN, below(rng, count))
        _head_for(solution, diary, series, wanted, NONE, rng)
    for _ in range(4):
        if ledger.moves > ledger.most_moves:
            _put_one_back(solution, diary, seeds, rng)
