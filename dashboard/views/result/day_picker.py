"""The calendar on which a period's days are picked, each with its cost."""

from calendar import Calendar
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from datetime import date

from dashboard.text.language import Language
from dashboard.views.widgets import kit, own_widget
from data.rows.period import Period
from solver.model.plan import Trip


def show(trips: Sequence[Trip], chosen: Period, on_pick: Callable[[Period], None]) -> None:
    """Show the choice of a day, a week or all of the days of some trips."""
    say = kit.session().say
    cents: Counter[date] = Counter()
    for trip in trips:
        if trip.day:
            cents[trip.day] += trip.cents
    days = sorted(cents) or [chosen.first]
    is_day = len(chosen) == 1
    steps = [[each] for each in days] if is_day else _weeks(days)
    earlier = [each for each in steps if each[-1] < chosen.first]
    later = [each for each in steps if each[0] > chosen.last]
    shown = [each for each in days if each in chosen] or [chosen.first, chosen.last]
    data = {
        "label": say.days([chosen.first]) if is_day else say.span(shown[0], shown[-1]),
        "chosen": _key(shown),
        "previous": _key(earlier[-1]) if earlier else None,
        "next": _key(later[0]) if later else None,
        "whole": {"days": _key(days), "label": say("All days")},
        "weekdays": list(map(say.weekday, range(7))),
        "months": [_month(each, cents, say) for each in sorted({e.replace(day=1) for e in days})],
        "words": {
            "calendar": say("Choose days on the calendar"),
            "week": say("Week"),
            "previous": say("Earlier days"),
            "next": say("Later days"),
        },
    }

    def picked(key: str) -> None:
        on_pick(Period(*map(date.fromisoformat, key.split("/"))))

    own_widget.show(__name__, data, picked, width="content")


def _key(days: Sequence[date]) -> str:
    return f"{days[0]}/{days[-1]}"


def _weeks(days: Sequence[date]) -> list[list[date]]:
    weeks: dict[object, list[date]] = {}
    for day in days:
        weeks.setdefault(day.isocalendar()[:2], []).append(day)
    return list(weeks.values())


def _month(first: date, cents: Mapping[date, int], say: Language) -> dict[str, object]:
    """Return one month's weeks and days. Only those with trips can be picked."""
    dearest = max(cents.values(), default=0) or 1

    def cell(day: date) -> dict[str, object] | None:
        if day.month != first.month:
            return None
        if day not in cents:
            return {"number": day.day}
        cost = say.whole_euros(cents[day])
        about = {"number": day.day, "cost": cost, "share": cents[day] / dearest}
        return {**about, "days": _key([day]), "label": f"{say.days([day])}, {cost}"}

    def week(days: list[date]) -> dict[str, object]:
        own = [each for each in days if each in cents]
        choice = {"days": _key(own), "label": say.span(own[0], own[-1])} if own else {}
        return {**choice, "cells": list(map(cell, days))}

    weeks = Calendar().monthdatescalendar(first.year, first.month)
    return {"title": say.date(first, "LLLL y").capitalize(), "weeks": list(map(week, weeks))}
