"""The series of appointments that move together, and which of them may swap with each other."""

from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

from solver.model.requests import Request
from solver.rules.bodies import close_pairs
from solver.what_if.rebooking.agendas import Weeks, agenda_key
from solver.what_if.rebooking.moves import Terms, is_of

Days = tuple[date | None, ...]


@dataclass(frozen=True, eq=False)
class Series:
    """A patient's appointments in one agenda at one time, in the order of their days.

    For a change of clinic, it has all their times in the service. Series with the same `peers` may
    take each other's slots. One whose `peers` is None stays as it is.
    """

    requests: tuple[Request, ...]
    peers: Hashable = None

    @property
    def lead(self) -> Request:
        """The first appointment, which stands for them all."""
        return self.requests[0]

    @cached_property
    def days(self) -> Days:
        return tuple(each.day for each in self.requests)


def series_of(
    requests: Sequence[Request], terms: Terms, held: Collection[str] = ()
) -> list[Series]:
    """Group the requests into series, so that every request is in exactly one.

    A series stays where it is if any of its requests must, as those `held` do.
    """
    staying, weeks = {*held, *terms.fixed, *bound(requests)}, Weeks.of(requests)
    grouped: dict[tuple[object, ...], list[Request]] = defaultdict(list)
    seen: Counter[tuple[object, ...]] = Counter()
    for each in sorted(requests, key=lambda each: each.day or date.min):
        key: tuple[object, ...] = each.body, *agenda_key(each), each.time, each.duration_min
        key = (*key, each.goes_out)
        seen[*key, each.day] += 1
        is_whole = terms.changes_clinic and is_of(terms.service, each)
        grouped[(each.body, each.facility) if is_whole else (*key, seen[*key, each.day])].append(
            each
        )
    found = [Series(tuple(own)) for own in grouped.values()]
    for at, series in enumerate(found):
        stays = any(each.fixed or each.id in staying for each in series.requests)
        if not stays and is_of(terms.service, series.lead):
            found[at] = replace(series, peers=_peers(series, terms, weeks))
    crosses_days = terms.days and not terms.changes_clinic
    return list(_in_whole_weeks(found, weeks)) if crosses_days else found


def bound(requests: Sequence[Request]) -> set[str]:
    """Return the ids of the requests that cannot move, whatever the terms.

    They are journeys home, and appointments that hang on another of the same patient's.
    """
    tied = {each.id for pair in close_pairs(requests) for each in pair}
    return tied | {each.id for each in requests if each.later_times or not each.goes_out}


def _peers(series: Series, terms: Terms, weeks: Weeks) -> Hashable:
    """Return the key of the series that a series may swap with: one agenda, length and rhythm."""
    if terms.changes_clinic:
        return ()
    rhythm: Hashable = series.days
    if terms.days and series.lead.day:
        rhythm = weeks.counts(series.requests) if len(series.requests) > 1 else 1
    return agenda_key(series.lead), series.lead.duration_min, rhythm


def _in_whole_weeks(found: Sequence[Series], weeks: Weeks) -> Iterator[Series]:
    """Yield the series, cut after the last whole week where that lets them exchange weekdays.

    The days that are left over give one pattern more sessions than another, and so stay as booked.
    """
    running: dict[Hashable, list[Series]] = defaultdict(list)
    for each in found:
        counts = weeks.counts(each.requests)[:-1]
        if each.peers is not None and all(counts) and sum(counts) > 1:
            running[agenda_key(each.lead), each.lead.duration_min, counts].append(each)
        else:
            yield each
    for key, alike in running.items():
        whole = sum(weeks.counts(alike[0].requests)[:-1])
        patterns = {each.days[:whole] for each in alike}
        if len(patterns) == 1 or len({len(each.requests) for each in alike}) == 1:
            yield from alike
            continue
        for each in alike:
            yield Series(each.requests[:whole], key)
            if rest := each.requests[whole:]:
                yield Series(rest)
