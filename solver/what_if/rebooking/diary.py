"""Appointment times being edited by the search, with an undo log."""

from collections.abc import Hashable, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from solver.compiled import Array, inner
from solver.what_if.rebooking.series import Series

MOST_CHANGES = 64
# A move must gain more than rounding can, and of two equal ones the shorter is kinder.
EUROS_PER_MOVE, EUROS_PER_MINUTE = 0.02, 1e-5

SERIES = np.dtype(
    [
        ("booked", "i8"),  # its time in the file
        ("time", "i8"),  # and now
        ("earliest", "i8"),
        ("latest", "i8"),
        ("step", "i8"),
        ("first", "i8"),  # where its patients start in `members`
        ("last", "i8"),  # one past their end
        ("first_peer", "i8"),  # the series that it may swap with, itself among them
        ("last_peer", "i8"),
    ]
)
CHANGE = np.dtype(
    [
        ("series", "i8"),
        ("before", "i8"),  # its time when the step began
        ("cursor", "i8"),  # the next of its members to regroup
    ]
)
LEDGER = np.dtype(
    [
        ("most_moves", "i8"),
        ("swap_only", "i8"),
        ("toll", "f8"),  # the euros that a move must gain to be worth making
        ("moves", "i8"),  # series that are not at their booked time
        ("minutes", "i8"),  # and by how much, in all
        ("changes", "i8"),  # entries in the undo log
    ]
)


class Diary(NamedTuple):
    """The time of every series as the search edits it, with an undo log.

    Every patient of an instance belongs to a series, whether it can move or not.
    """

    series: Array  # SERIES, with peers side by side
    members: Array  # each series' patients, in the order of their blocks
    series_of: Array  # by patient
    changes: Array  # CHANGE
    ledger: Array  # one LEDGER


def with_peers_together(series: Sequence[Series]) -> list[Series]:
    """Sort the series so that those that may swap with each other are side by side."""
    ranks: dict[Hashable, int] = {}
    return sorted(series, key=lambda each: ranks.setdefault(_peers(each), len(ranks)))


def _peers(series: Series) -> Hashable:
    """Return the key that series have in common if they may swap with each other."""
    return series.slots if series.is_movable else None


def new_diary(series: Sequence[Series], number: Mapping[str, int], swap_only: bool) -> Diary:
    """Return an agenda with every series at its booked time.

    `number` gives each request's number among the instance's patients.
    """
    records, series_of = np.zeros(len(series), SERIES), np.zeros(len(number), np.int64)
    members: list[int] = []
    for _, alike in groupby(enumerate(series), lambda each: _peers(each[1])):
        peers = list(alike)
        for at, each in peers:
            own = sorted(number[e.id] for e in each.requests if e.id in number)
            times = each.booked, each.booked, each.earliest, each.latest, each.step
            records[at] = (
                *times,
                len(members),
                len(members) + len(own),
                peers[0][0],
                peers[-1][0] + 1,
            )
            series_of[own] = at
            members += own
    ledger = np.zeros(1, LEDGER)
    ledger["swap_only"] = swap_only
    changes = np.zeros(MOST_CHANGES, CHANGE)
    return Diary(records, np.array(members, np.int64), series_of, changes, ledger)


def nuisance_of(shifts: Array, toll: float) -> float:
    """Return the euros counted against these shifts of time: a toll each, and a little a minute."""
    return float(toll * np.count_nonzero(shifts) + EUROS_PER_MINUTE * abs(shifts).sum())


@inner
def nuisance(diary: Diary) -> float:
    """Return the euros counted against the agenda's moves, as `nuisance_of` does."""
    ledger = diary.ledger[0]
    return float(ledger.toll * ledger.moves + EUROS_PER_MINUTE * ledger.minutes)


@inner
def put_at(diary: Diary, series: int, time: int) -> None:
    """Give a series a time and update the totals, without logging it."""
    own, ledger = diary.series[series], diary.ledger[0]
    ledger.moves += int(time != own.booked) - int(own.time != own.booked)
    ledger.minutes += abs(time - own.booked) - abs(own.time - own.booked)
    own.time = time


@inner
def change(diary: Diary, series: int, time: int) -> None:
    """Give a series a time, and log its old one for `undo` unless it is logged already."""
    ledger, is_logged = diary.ledger[0], False
    for entry in range(ledger.changes):
        is_logged = is_logged or diary.changes[entry].series == series
    if not is_logged:
        logged, own = diary.changes[ledger.changes], diary.series[series]
        logged.series, logged.before, logged.cursor = series, own.time, own.first
        ledger.changes += 1
    put_at(diary, series, time)


@inner
def undo(diary: Diary) -> None:
    for entry in range(diary.ledger[0].changes):
        put_at(diary, diary.changes[entry].series, diary.changes[entry].before)
