"""What a file was understood to hold: its people, journeys, period, services and destinations."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from dashboard.study.destinations import journeys_of
from dashboard.text.language import Language
from data.rows.requests import Reading
from data.text import words
from solver.model.messages import Message, msg, plural

MOST_NAMED = 3


class Fact(NamedTuple):
    """A figure in a few words, and a short line for each of its details."""

    title: str
    details: list[str]


def facts(reading: Reading, names: Mapping[str, str], say: Language) -> list[Fact]:
    """Return the five facts. `names` has the facility's name for each text that is known."""
    requests = [each.request for each in journeys_of(reading.entries).values()]
    of_person = Counter(each.body for each in requests)
    services = _counted(each.service for each in requests)
    places = _counted(names.get(each.facility, each.facility) for each in requests)
    return [
        _people(of_person, say),
        _journeys(reading, len(requests), say),
        _period(reading, say),
        _largest(
            plural("{count:0} service", "{count:0} services", count=len(services.keys() - {""})),
            msg("No service named"),
            services,
            say,
        ),
        _largest(
            plural(
                "{count:0} destination", "{count:0} destinations", count=len(places.keys() - {""})
            ),
            msg("No destination named"),
            places,
            say,
        ),
    ]


def _counted(texts: Iterable[str]) -> Counter[str]:
    """Count texts under their first spelling, whatever their case and accents."""
    spelling: dict[str, str] = {}
    counts: Counter[str] = Counter()
    for text, count in Counter(texts).items():
        counts[spelling.setdefault(words(text) or text, text)] += count
    return counts


def _people(journeys_of_each: Counter[str], say: Language) -> Fact:
    title = plural("{count:0} patient", "{count:0} patients", count=len(journeys_of_each))
    count = sum(each > 1 for each in journeys_of_each.values())
    again = plural(
        "{count:0} travels more than once.", "{count:0} travel more than once.", count=count
    )
    return Fact(
        say.show(title), [say.show(again) if count else say("Nobody travels more than once.")]
    )


def _journeys(reading: Reading, count: int, say: Language) -> Fact:
    title = plural("{count:0} journey", "{count:0} journeys", count=count)
    one_way = sum(e.request.journey != "round" for e in journeys_of(reading.entries).values())
    detail = plural("{count:0} is one way only.", "{count:0} are one way only.", count=one_way)
    if not one_way:
        detail = plural("It is out and back.", "All are out and back.", count=count)
    return Fact(say.show(title), [say.show(detail)])


def _period(reading: Reading, say: Language) -> Fact:
    period = reading.period
    title = say.show(plural("{count:0} day", "{count:0} days", count=len(period) if period else 1))
    if not period:
        return Fact(title, [say("The file gives no dates.")])
    details = [say.span(period.first, period.last, year=True)]
    if (count := len({day for e in reading.entries for day in e.days})) < len(period):
        busy = plural("{count:0} day has journeys.", "{count:0} days have journeys.", count=count)
        details.append(say.show(busy))
    return Fact(title, details)


def _largest(title: Message, unnamed: Message, counts: Counter[str], say: Language) -> Fact:
    """Return a fact whose details are the names with most journeys."""
    if not any(counts):
        return Fact(say.show(unnamed), [])
    named = counts.most_common(MOST_NAMED + (len(counts) == MOST_NAMED + 1))
    details = [f"{name or say.show(unnamed)} ({say.number(count, 0)})" for name, count in named]
    if rest := len(counts.keys() - {"", *dict(named)}):
        details.append(say("and {count:0} more", count=rest))
    return Fact(say.show(title), details)
