"""Recurring treatment, such as dialysis on Monday, Wednesday and Friday."""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import NamedTuple

from data.rows.dates import next_monday
from solver.model.errors import InputError
from solver.model.messages import Message, msg

MAX_DAYS, MAX_JOURNEYS = 366, 300_000


class Repeat(NamedTuple):
    """A row's dates: a first day, a last day and the weekdays between.

    With no weekdays it is the first day only.
    """

    first: date | None
    until: date | None
    weekdays: frozenset[int]


def spread_over_days(
    repeats: Sequence[Repeat],
) -> tuple[list[tuple[date | None, ...]], list[Message]]:
    """Return the days on which each row travels, and a note if a period was assumed.

    A series that gives no period repeats over the file's, which is at least a week.
    """
    stated = [day for each in repeats for day in (each.first, each.until) if day]
    start = min(stated, default=next_monday())
    end = max([*stated, start + timedelta(6)])
    days, journeys = [], 0
    for each in repeats:
        days.append(_days(each, start, end))
        if (journeys := journeys + len(days[-1])) > MAX_JOURNEYS:
            raise InputError(
                msg(
                    "The file asks for more than {most} journeys. Split it by month.",
                    most=MAX_JOURNEYS,
                )
            )
    if all(each.first and each.until for each in repeats if each.weekdays):
        return days, []
    note = msg(
        "Recurring treatments with no dates of their own run from {start:date} to {end:date}.",
        start=start.isoformat(),
        end=end.isoformat(),
    )
    return days, [note]


def _days(repeat: Repeat, start: date, end: date) -> tuple[date | None, ...]:
    """Return one row's days in the file's period. A series of over MAX_DAYS has none."""
    if not repeat.weekdays:
        return (repeat.first,)
    first = repeat.first or start
    span = ((repeat.until or max(end, first + timedelta(6))) - first).days + 1
    every_day = (first + timedelta(offset) for offset in range(span if span <= MAX_DAYS else 0))
    return tuple(day for day in every_day if day.weekday() in repeat.weekdays)
