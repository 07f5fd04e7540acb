"""The content of step 1's calendar: how many journeys each service has on each day."""

from collections import Counter
from dataclasses import dataclass
from datetime import date

from dashboard.text.language import Language
from data.rows.period import LONGEST_YEAR, Calendar, Period
from data.rows.requests import Reading
from data.text import words

MOST_SERVICES = 6


@dataclass(frozen=True)
class JourneysByDay:
    """A count for each of some `days`, in a row for each service and a last for them all."""

    title: str
    days: list[date]
    holidays: list[date]
    rows: dict[str, list[int]]


def of(reading: Reading, period: Period, calendar: Calendar, say: Language) -> JourneysByDay:
    """Count the journeys that were read. A session that two rows give is counted once."""
    sessions = {
        (each.request.id, day, each.request.time, each.request.journey): each.request.service
        for each in reading.entries
        for day in each.days
        if day
    }
    services = dict.fromkeys(sessions.values())
    spelling = {words(each): each for each in reversed(services)}
    names = {each: spelling[words(each)] or say("No service named") for each in services}
    by_service = Counter(names[each] for each in sessions.values())
    most = MOST_SERVICES - (len(by_service) > MOST_SERVICES)
    named, others = [name for name, _ in by_service.most_common(most)], say("Other services")
    counts = Counter(
        (name if (name := names[service]) in named else others, day)
        for (_, day, *_), service in sessions.items()
    )
    # A stray date can make the period decades long.
    days = list(period) if len(period) <= 2 * LONGEST_YEAR else sorted({day for _, day in counts})
    listed = dict.fromkeys([*named, *[others] * (len(by_service) > most)])
    rows = {name: [counts[name, day] for day in days] for name in listed}
    totals = list(map(sum, zip(*rows.values(), strict=True)))
    if len(rows) > 1 or not any(spelling):
        rows = (rows if any(spelling) else {}) | {say("All journeys"): totals}
    title = say("Journeys by day and service")
    return JourneysByDay(title, days, list(filter(calendar.is_holiday, days)), rows)
