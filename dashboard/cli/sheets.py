"""The drivers' sheets of `--out`: their days, and what they leave out."""

import argparse

from dashboard.outputs.sheet_days import on_other_days, whole_week
from dashboard.study.result import Result
from data.rows.period import Calendar, Period
from solver.model.messages import Message


def days_of(options: argparse.Namespace) -> Period | None:
    """Return the days that the flags ask for, if any. Given one bound, the other is its week's."""
    typed = Calendar.of(options.sheets_from, options.sheets_to, ())
    if not (day := typed.first or typed.last):
        return None
    week = whole_week(day)
    return Period(typed.first or week.first, typed.last or week.last)


def warnings(result: Result, options: argparse.Namespace) -> list[Message]:
    """Return which days the sheets leave out, and whose letters they cannot print."""
    if not options.out:
        return []
    from dashboard.outputs.unprintable import unprintable  # noqa: PLC0415 - slow to import

    return [*on_other_days(result, None, days_of(options)), *unprintable(result)]
