"""The slots being edited by the search, with an undo log."""

from collections.abc import Hashable, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from solver.compiled import Array, inner, kernel, subroutine
from solver.model.requests import MINUTES_A_DAY
from solver.search.routes import NONE
from solver.sharing.encoding import Encoding
from solver.sharing.instance import Instance
from solver.what_if.rebooking.claims import Claims
from solver.what_if.rebooking.placements import SPAN
from solver.what_if.rebooking.stand_ins import StandIn

MOST_CHANGES = 64
EUROS_PER_MINUTE = 1e-5  # of two moves that gain the same, the shorter is kinder

SERIES = np.dtype(
    [
        ("booked", "i8"),  # its slot in the file
        ("slot", "i8"),  # and now
        ("first", "i8"),  # its placements, the booked one first
        ("last", "i8"),  # one past their end
        ("first_peer", "i8"),  # the series that it may swap with, itself among them
        ("last_peer", "i8"),
        ("sessions", "i8"),
    ]
)
PLACEMENT = np.dtype(
    [
        ("series", "i8"),
        ("venue", "i8"),  # the same for peers' placements at one facility, on the same days
        ("first", "i8"),  # where its patients start in `members`
        ("last", "i8"),
        ("first_claim", "i8"),
        ("last_claim", "i8"),
        ("apart", "i8"),  # the minutes of the days by which it moves
        ("surcharge", "f8"),  # how much dearer its patients' fallbacks are than as booked
    ]
)
RIDER = np.dtype(
    [
        ("series", "i8"),
        ("placement", "i8"),
        ("offset", "i8"),  # its time, less that of its series
        ("weight", "i8"),  # the like days that it stands for
    ]
)
CHANGE = np.dtype(
    [
        ("series", "i8"),
        ("before", "i8"),  # its slot when the step began
        ("leaving", "i8"),  # the next member of that slot's placement to regroup
        ("joining", "i8"),  # and of the new placement, if that is another
    ]
)
LEDGER = np.dtype(
    [
        ("most_moves", "i8"),
        ("swap_only", "i8"),
        ("keeps_times", "i8"),  # only the clinic changes
        ("toll", "f8"),  # the euros that a move must gain to be worth making
        ("moves", "i8"),  # series that are not in their booked slot
        ("minutes", "i8"),  # and how far from it, in all
        ("surcharge", "f8"),  # that of the present placements
        ("overdrawn", "i8"),  # minutes of `room` that are below 0, times by how much
        ("gain", "f8"),  # the trips' gain, with like days counted in
        ("changes", "i8"),  # entries in the undo log
    ]
)


class Diary(NamedTuple):
    """The slot of every series as the search edits it, with an undo log."""

    series: Array  # SERIES, with peers side by side
    placements: Array  # PLACEMENT
    allowed: Array  # [placement, minute]: whether it may start then
    claims: Array  # CLAIM
    members: Array  # each placement's patients, in the order of their blocks
    riders: Array  # RIDER, by patient
    room: Array  # [row, minute]: what the present slots leave of `Claims.room`
    changes: Array  # CHANGE
    ledger: Array  # one LEDGER

    def twin(self) -> "Diary":
        """Return a copy that another thread may edit."""
        edited = "series", "room", "changes", "ledger"
        return self._replace(**{name: getattr(self, name).copy() for name in edited})


def new_diary(
    claims: Claims, encoding: Encoding, stand_ins: Sequence[StandIn], by_clinic: bool
) -> Diary:
    """Return a diary with every series in its booked slot. Peers must be side by side."""
    series, listed = np.zeros(len(claims.booked), SERIES), claims.placements
    series["booked"] = series["slot"] = claims.booked
    series["first"], series["last"] = claims.own[:-1], claims.own[1:]
    series["sessions"] = [len(listed[at].days) for at in series["first"]]
    for _, alike in groupby(range(len(series)), lambda at: listed[claims.own[at]].series.peers):
        peers = list(alike)
        series["first_peer"][peers], series["last_peer"][peers] = peers[0], peers[-1] + 1
    placements, riders = np.zeros(len(listed), PLACEMENT), np.zeros(len(stand_ins), RIDER)
    placements["series"] = np.repeat(np.arange(len(series)), np.diff(claims.own))
    riders["placement"] = [each.placement for each in stand_ins]
    riders["weight"] = [len(each.requests) for each in stand_ins]
    riders["series"] = placements["series"][riders["placement"]]
    patients = encoding.instance.patients
    riders["offset"] = patients["time"] - claims.booked[riders["series"]] % SPAN
    venues: dict[Hashable, int] = {}
    keys = ((each.facility, by_clinic or each.days) for each in listed)
    placements["venue"] = [venues.setdefault(key, len(venues)) for key in keys]
    placements["last"] = np.bincount(riders["placement"], minlength=len(listed)).cumsum()
    placements["first"][1:] = placements["last"][:-1]
    placements["first_claim"], placements["last_claim"] = claims.first[:-1], claims.first[1:]
    placements["apart"] = [each.days_apart * MINUTES_A_DAY for each in listed]
    alone = np.bincount(riders["placement"], riders["weight"] * patients["fallback"], len(listed))
    placements["surcharge"] = alone - alone[series["first"][placements["series"]]]
    return Diary(
        series,
        placements,
        np.array([each.times for each in listed]),
        claims.claims,
        np.argsort(riders["placement"], kind="stable"),
        riders,
        claims.room.copy(),
        np.zeros(MOST_CHANGES, CHANGE),
        np.zeros(1, LEDGER),
    )


def nuisance_of(diary: Diary, slots: Array, toll: float) -> Array:
    """Return the euros counted against each of these slots of the series, as `merit` does."""
    booked = diary.series["booked"][diary.placements["series"][slots // SPAN]]
    placements = diary.placements[slots // SPAN]
    minutes = abs(slots % SPAN - booked % SPAN) + placements["apart"]
    return np.asarray(
        toll * (slots != booked) + EUROS_PER_MINUTE * minutes + placements["surcharge"]
    )


@inner
def merit(diary: Diary) -> float:
    """Return the trips' gain, less a toll for each move, a little a minute, and the surcharges."""
    ledger = diary.ledger[0]
    nuisance = ledger.toll * ledger.moves + EUROS_PER_MINUTE * ledger.minutes
    return float(ledger.gain - ledger.surcharge - nuisance)


@inner
def is_present(diary: Diary, patient: int) -> bool:
    """Whether a patient stands for the placement that their series now has."""
    rider = diary.riders[patient]
    return bool(diary.series[rider.series].slot // SPAN == rider.placement)


@inner
def placement_at(diary: Diary, series: int, venue: int) -> int:
    """Return a series' placement at a venue, or NONE."""
    for placement in range(diary.series[series].first, diary.series[series].last):
        if diary.placements[placement].venue == venue:
            return placement
    return NONE


@inner
def _count(diary: Diary, series: int, sign: int) -> None:
    """Add (+1) or remove (-1) a series' present slot in the totals and the room."""
    own, ledger = diary.series[series], diary.ledger[0]
    placement, time = diary.placements[own.slot // SPAN], own.slot % SPAN
    ledger.moves += sign * (own.slot != own.booked)
    ledger.minutes += sign * (abs(time - own.booked % SPAN) + placement.apart)
    ledger.surcharge += sign * placement.surcharge
    for at in range(placement.first_claim, placement.last_claim):
        claim, short = diary.claims[at], 0
        start, room = claim.start + claim.timed * time, diary.room[claim.row]
        for minute in range(start, start + claim.length):
            short += room[minute] < (sign > 0)
            room[minute] -= sign
        ledger.overdrawn += sign * short


@subroutine
def put_at(diary: Diary, series: int, slot: int) -> None:
    """Give a series a slot and update the totals, without logging it."""
    _count(diary, series, -1)
    diary.series[series].slot = slot
    _count(diary, series, 1)


@inner
def change(diary: Diary, series: int, slot: int) -> None:
    """Give a series a slot, and log its old one for `undo` unless it is logged already."""
    ledger, is_logged = diary.ledger[0], False
    for entry in range(ledger.changes):
        is_logged = is_logged or diary.changes[entry].series == series
    if not is_logged:
        logged = diary.changes[ledger.changes]
        logged.series, logged.before = series, diary.series[series].slot
        ledger.changes += 1
    if slot != diary.series[series].slot:
        put_at(diary, series, slot)


@inner
def undo(diary: Diary) -> None:
    for entry in range(diary.ledger[0].changes):
        put_at(diary, diary.changes[entry].series, diary.changes[entry].before)


@inner
def follow(inst: Instance, diary: Diary, patient: int) -> None:
    """Give a patient the present time of their series."""
    own, rider = inst.patients[patient], diary.riders[patient]
    time = diary.series[rider.series].slot % SPAN + rider.offset
    own.time, own.ready = time, own.ready + time - own.time


@kernel
def take_slots(inst: Instance, diary: Diary, slots: Array) -> None:
    """Give the series these slots, and their patients those times."""
    for series in range(len(slots)):
        if diary.series[series].slot != slots[series]:
            put_at(diary, series, slots[series])
    for patient in range(len(inst.patients)):
        follow(inst, diary, patient)
