"""The days that the drivers' sheets are for, and the trips that repeat on them."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date, timedelta
from typing import NamedTuple

from dashboard.study.result import Result
from data.rows.period import Period
from solver.model.messages import Message, msg, plural
from solver.model.places import Base
from solver.model.plan import Trip
from solver.model.requests import likeness
from solver.rules.fleet import busy_minutes

WEEK = 7


class Sheet(NamedTuple):
    """A trip as it is printed once, with its `runs` in order: one for each of the chosen days.

    Its `exceptions` are the chosen days of a weekday that it usually keeps, and does not then.
    """

    runs: list[Trip]
    exceptions: list[date]


def trips_of(result: Result, only: Base | None = None, days: Period | None = None) -> list[Trip]:
    """Return one carrier's trips or all, on some days or all. An undated trip is of any day."""
    return [
        trip
        for trip in result.plan.trips
        if only in (None, result.base(trip)) and not (days and trip.day and trip.day not in days)
    ]


def whole_week(day: date) -> Period:
    """Return a day's week, from Monday to Sunday."""
    monday = day - timedelta(day.weekday())
    return Period(monday, monday + timedelta(WEEK - 1))


def week_of(day: date, whole: Period) -> Period:
    """Return a day's week, from Monday to Sunday, within a period. A shorter period is one week."""
    if len(whole) <= WEEK:
        return whole
    week = whole_week(day)
    return Period(max(week.first, whole.first), min(week.last, whole.last))


def first_week(result: Result, only: Base | None = None) -> Period | None:
    """Return the first week with trips, or None if no trip has a date."""
    whole = Period.covering(result.days)
    own = Period.covering(trip.day for trip in trips_of(result, only))
    return week_of(own.first, whole) if whole and own else None


def on_other_days(
    result: Result, only: Base | None = None, days: Period | None = None
) -> list[Message]:
    """Return which days `manifests` prints with these arguments, if it leaves any trips out."""
    days = days or first_week(result, only)
    others = {e.day for e in trips_of(result, only) if days and e.day and e.day not in days}
    if not (days and others):
        return []
    return [
        plural(
            "The drivers' sheets are only for {days}. There are trips on {count:0} other day, "
            "which has its own sheets.",
            "The drivers' sheets are only for {days}. There are trips on {count:0} other days, "
            "which have their own sheets.",
            count=len(others),
            days=msg("the days from {first:date} to {last:date}", **days.bounds)
            if len(days) > 1
            else msg("the day {day:date}", day=str(days.first)),
        )
    ]


def sheets_of(result: Result, base: Base, days: Period | None) -> list[Sheet]:
    """Return a carrier's sheets: first the trips that repeat, then the others, day by day."""
    moved = {key for each in result.moves for key in each.requests}
    alike: dict[object, list[Trip]] = defaultdict(list)
    for trip in sorted(trips_of(result, base), key=lambda e: (str(e.day), busy_minutes(e))):
        alike[_as_driven(result, trip), tuple(key in moved for key in trip.requests)].append(trip)
    whole, sheets = Period.covering(result.days), []
    for trips in alike.values():
        if runs := [each for each in trips if not (days and each.day) or each.day in days]:
            exceptions = _exceptions((e.day for e in trips), whole, days) if whole and days else []
            sheets.append(Sheet(runs, exceptions))
    return sorted(
        sheets, key=lambda e: (len(e.runs) == 1, str(e.runs[0].day), busy_minutes(e.runs[0]))
    )


def _as_driven(result: Result, trip: Trip) -> object:
    """Return all that two trips of one carrier must have in common to be printed as one."""
    riders = tuple(
        (each.label, each.name, each.address, each.later_times, likeness(each), ride.times)
        for ride, each in zip(trip.rides, result.patients(trip), strict=True)
    )
    undated = trip.day is None
    return riders, trip.vehicle, trip.start, trip.end, undated, tuple(map(str, trip.breaches))


def _exceptions(running: Iterable[date | None], whole: Period, days: Period) -> list[date]:
    """Return the `days` without a trip that runs on most such weekdays of the whole period."""
    own = set(filter(None, running))

    def is_usual(day: date) -> bool:
        ran = sum(each.weekday() == day.weekday() for each in own)
        return ran > 1 and 2 * ran > sum(each.weekday() == day.weekday() for each in whole)

    return [day for day in days if day in whole and day not in own and is_usual(day)]
