"""Rebooking's limits and optimum, worked out with no help from its own code."""

import math
import random
import unicodedata
from collections import Counter, defaultdict
from dataclasses import replace
from datetime import date
from functools import cache
from itertools import combinations, permutations, product
from statistics import median

from solver.rules.law import breaches, suitable
from solver.rules.prices import price
from solver.rules.route import Route
from solver.sharing.ordering import TIED_KM
from tests.support.brute_force import partitions
from tests.support.problems import mixed_at_random, with_rules

APART_MIN, HOUSEHOLD = 16 * 60, 6
MONDAY, WEDNESDAY = date(2027, 1, 4), date(2027, 1, 6)


def bookings_at_random(seed, count, *, recurring=0, own_terms=False):
    """One facility's quarter hours. The first `recurring` patients come on a second day too."""
    problem, chance = mixed_at_random(seed, count, own_terms=own_terms), random.Random(seed)
    first_day = [
        replace(
            each,
            facility="O",
            time=540 + 15 * chance.randrange(9),
            duration_min=chance.choice((60, 60, 60, 60, 60, 120)),
            journey="round" if each.journey == "return" else each.journey,
            mobility="seated" if each.mobility == "stretcher" else each.mobility,
            fixed=chance.random() < 0.1,
            service=chance.choice(("",) * 9 + ("Raio X",)),
            patient=each.id,
            day=MONDAY,
        )
        for each in problem.requests
    ]
    again = [replace(each, id=f"{each.id}+", day=WEDNESDAY) for each in first_day[:recurring]]
    scenario = with_rules(
        problem.scenario, detour_km=10, regional_window_min=chance.choice((60, 120))
    )
    return replace(problem, requests=(*first_day, *again), scenario=scenario)


@cache
def plain(name):
    return unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode().lower().strip()


def agenda_of(request):
    return request.facility, plain(request.agenda or request.service)


def series_of(request):
    return request.body, agenda_of(request), request.time, request.duration_min, request.goes_out


def belongs(request, service):
    return not service or plain(service) in (plain(request.service), plain(request.agenda))


def grouped(items, key):
    found = defaultdict(list)
    for each in items:
        found[key(each)].append(each)
    return found


def span(request):
    """Its first minute and the one after its last, on one clock for all the days."""
    start = 1440 * (request.day.toordinal() if request.day else 0) + request.time
    return start, start + (request.duration_min if request.goes_out else 0)


def minutes_between(one, other):
    """Negative if they overlap."""
    (start, end), (other_start, other_end) = span(one), span(other)
    return max(start - other_end, other_start - end)


def peak(requests):
    days = grouped((each for each in requests if each.goes_out), lambda each: each.day).values()
    return max(
        (sum(e.time <= at.time < e.ready for e in own) for own in days for at in own), default=0
    )


def in_shifts(agenda):
    """Dialysis, or classes: several who start together, and end before the next ones start."""
    if any(word in plain(agenda[0].service) for word in ("dialis", "dialys")):
        return True
    length, starts = median(each.duration_min for each in agenda), {each.time for each in agenda}
    return (
        bool(agenda_of(agenda[0])[1])
        and len(agenda) >= 2 * len({(each.day, each.time) for each in agenda})
        and all(abs(one - other) >= length for one, other in combinations(starts, 2))
    )


def rebooked(problem, moves):
    """The requests, in their order, after all of these moves."""
    new = dict(problem.request)
    for move in moves:
        for at, key in enumerate(move.requests):
            old = problem.request[key]
            assert new[key] is old, f"{key} is moved twice"
            assert old.time == move.booked, f"{key} was not booked at that time"
            new[key] = replace(old, time=move.time, day=move.days[at] if move.days else old.day)
            if move.facility:
                new[key] = replace(new[key], facility=move.facility.id, agenda="")
    return tuple(new.values())


def as_printed(requests, found):
    """The requests after the moves of a command's JSON, whose trips must say the same."""

    def booking(each):
        return each.label, each.facility, str(each.day), f"{each.time // 60:02}:{each.time % 60:02}"

    changes = {}
    for move in found["moves"]:
        hours, minutes = map(int, move["to"].split(":"))
        days = zip(move["from_dates"] or [None], move["dates"] or [None], strict=True)
        for old, day in days:
            changes[move["id"], move["from_facility"], str(old), move["from"]] = {
                "facility": move["facility"],
                "day": day and date.fromisoformat(day),
                "time": 60 * hours + minutes,
            }
    new = tuple(replace(each, **changes.pop(booking(each), {})) for each in requests)
    assert not changes, f"moves of appointments that the file lacks: {changes}"
    riding = Counter(
        (ride["id"], ride["facility"], str(trip["date"]), ride["appointments"][0])
        for trip in found["trips"]
        for ride in trip["rides"]
    )
    assert riding == Counter(map(booking, new)), "the trips are not for the new bookings"
    return new


def faults(problem, terms, new):
    """The names of the rules that these new requests break."""
    return Checker(problem.requests, terms).faults(new)


def lasting_faults(old, new, service="", growth=0):
    """What no advice may do, however many actions it has: change sessions, or pass a peak."""
    found, weeks = set(), Checker(old, None).sessions

    def room(each):
        return (each.facility, "*") if service and belongs(each, service) else agenda_of(each)

    before = grouped(old, room)
    for key, own in grouped(new, room).items():
        most = peak(before[key]) * (100 + growth * (key[1] == "*")) // 100
        if key[1] and peak(own) > most:
            found.add("over the peak")
    if sorted(e.id for e in old) != sorted(e.id for e in new) or weeks(old) != weeks(new):
        found.add("sessions changed")
    return found


class Checker:
    """The rules for new bookings, given the file's own."""

    def __init__(self, requests, terms):
        self.terms, self.old = terms, {each.id: each for each in requests}
        visits = [each for each in requests if each.goes_out]
        self.agendas = grouped(visits, agenda_of)
        self.facilities = grouped(visits, lambda each: each.facility)
        self.peaks = {key: peak(own) for key, own in self.agendas.items() if key[1]}
        self.series = grouped(requests, series_of)
        courses = grouped(requests, lambda each: (each.body, agenda_of(each))).values()
        self.recurring = {each.id for own in courses if len(own) > 1 for each in own}
        self.irregular = {e.id for own in courses if len({*map(series_of, own)}) > 1 for e in own}
        doors = grouped(
            visits, lambda e: (plain(e.address), e.municipality) if e.address else e.home
        )
        self.taking_turns = [
            (one.id, other.id)
            for own in doors.values()
            if len({each.body for each in own}) <= HOUSEHOLD
            for one, other in combinations(own, 2)
            if one.body != other.body and minutes_between(one, other) >= 0
        ]
        days = {each.day for each in requests if each.day}
        self.first = min(days, default=None)
        last = max(map(self.week, requests))
        weekday = max(((day - self.first).days % 7 for day in days), default=0)
        is_whole = not days or (max(days) - self.first).days % 7 == weekday
        self.whole_weeks = last + is_whole

    def week(self, request):
        return (request.day - self.first).days // 7 if request.day else 0

    def sessions(self, requests):
        """Each patient's sessions of each service: by week, unless there is only one."""
        return Counter(
            (each.body, each.service, self.week(each) if each.id in self.recurring else None)
            for each in requests
        )

    def faults(self, requests):
        new, old, terms = {each.id: each for each in requests}, self.old, self.terms
        if len(requests) != len(old) or new.keys() != old.keys():
            return {"sessions changed"}
        pairs = [(old[key], new[key]) for key in old if old[key] != new[key]]
        changes_clinic = terms.growth is not None or terms.site is not None
        calls = {was.body if changes_clinic else series_of(was) for was, _ in pairs}
        broken = {
            "sessions changed": self.sessions(old.values()) != self.sessions(requests),
            "too many": terms.moves is not None and len(calls) > terms.moves,
            "household overlaps": any(
                minutes_between(new[one], new[other]) < 0 for one, other in self.taking_turns
            ),
        }
        found = {name for name, is_so in broken.items() if is_so}
        rules = self._of_clinics(pairs, new) if changes_clinic else self._of_times(pairs, new)
        for checked in (*(self._of_any_move(*each) for each in pairs), *rules):
            found |= {name for name, is_so in checked.items() if is_so}
        return found

    def _of_any_move(self, was, now):
        undone = replace(now, time=was.time, day=was.day, facility=was.facility, agenda=was.agenda)
        return {
            "another request": undone != was,
            "fixed": was.fixed or was.id in self.terms.fixed,
            "cannot move": not was.goes_out or bool(was.later_times),
            "another service": not belongs(was, self.terms.service),
        }

    def _of_times(self, pairs, new):
        terms, bodies = self.terms, grouped(new.values(), lambda each: each.body)
        for was, now in pairs:
            together = (e for e in self.series[series_of(was)] if self.week(e) < self.whole_weeks)
            yield {
                "another agenda": agenda_of(now) != agenda_of(was),
                "too far": abs(now.time - was.time) > terms.shift,
                "too many days": bool(was.day) and abs((now.day - was.day).days) > terms.days,
                "rhythm lost": was.id in self.irregular and now.day != was.day,
                "two times": len({new[each.id].time for each in together}) > 1,
                "close to their own": any(
                    minutes_between(now, e) < APART_MIN for e in bodies[now.body] if e is not now
                ),
            }
            if not terms.swap_only:
                yield self._of_a_free_move(was, now)
        if terms.swap_only:
            left, taken = (
                Counter((agenda_of(e), e.day, e.time, e.duration_min) for e in side)
                for side in ([was for was, _ in pairs], [now for _, now in pairs])
            )
            yield {"agenda changed": left != taken}
        for key, own in grouped(new.values(), agenda_of).items():
            yield {"over the peak": peak(own) > self.peaks.get(key, math.inf)}

    def _of_a_free_move(self, was, now):
        agenda = self.agendas.get(agenda_of(was), [was])
        is_known = agenda_of(was)[1] and len(agenda) > 1
        day = [
            e for e in (agenda if is_known else self.facilities[was.facility]) if e.day == now.day
        ]
        breaks = (each for each in self.terms.breaks if belongs(was, each.service))
        return _of_hours(now, day, agenda) | {
            "in a break": any(now.time < e.end and e.start < now.ready for e in breaks)
        }

    def _of_clinics(self, pairs, new):
        terms = self.terms

        def clinics(requests):
            own = (e for e in requests if e.goes_out and belongs(self.old[e.id], terms.service))
            return grouped(own, lambda each: each.facility)

        before, after = clinics(self.old.values()), clinics(new.values())
        for was, now in pairs:
            course = (new[each.id] for each in before[was.facility] if each.body == was.body)
            yield {
                "time changed": (was.day, was.time) != (now.day, now.time),
                "two clinics": any(each.facility != now.facility for each in course),
                "not to the site": bool(terms.site) and now.facility != terms.site.id,
            }
            if not terms.site:
                clinic = before[now.facility]
                is_open = any(not e.day or e.day.weekday() == now.day.weekday() for e in clinic)
                yield _of_hours(now, clinic * is_open, clinic)
        for key, own in after.items():
            if terms.site and key == terms.site.id:
                people = len({each.body for each in own})
                yield {"no places": terms.places is not None and people > terms.places}
            else:
                most = peak(before[key]) * (100 + (terms.growth or 0)) // 100
                yield {"over the peak": peak(own) > most}


def _of_hours(request, booked, agenda):
    if not booked:
        return {"closed": True}
    starts = [time for each in booked for time in (each.time, *each.later_times)]
    return {
        "early": request.time < min(starts),
        "late": request.time > max(starts),
        "overruns": request.ready > max(each.ready for each in booked),
        "between shifts": in_shifts(agenda) and all(request.time != e.time for e in agenda),
    }


def best_rebooking(problem, terms):
    """The least euros, over every allowed booking of every series and every grouping."""
    if terms.site:
        problem = replace(problem, facilities=(*problem.facilities, terms.site))
    legs = problem.distances.slowed(problem.scenario.traffic_margin or 0.0)
    limit, checker = problem.scenario.shared_trips, Checker(problem.requests, terms)

    @cache
    def cheapest(group):
        times, rules = [each.time for each in group], problem.scenario.rules
        is_mixed = len({each.facility for each in group}) > 1 and not rules.mix_facilities
        if is_mixed or max(times) - min(times) > rules.long_window_min:
            return math.inf
        return in_any_order(frozenset(replace(e, time=e.time - min(times) + 540) for e in group))

    @cache
    def in_any_order(group):
        routes = [Route(problem, order, legs) for order in permutations(group)]
        lawful = [each for each in routes if not breaches(each)]
        options = [(each, vehicle) for each in lawful for vehicle in suitable(each)]
        return min(
            (
                price(route, vehicle)
                for route, vehicle in options
                if all(route.km(vehicle) <= other.km(vehicle) + TIED_KM for other in lawful)
            ),
            default=math.inf,
        )

    @cache
    def of_day(requests):
        return min(
            sum(map(cheapest, groups))
            for groups in partitions(requests)
            if limit is None or sum(len(each) > 1 for each in groups) <= limit
        )

    def euros(requests):
        days = grouped(requests, lambda each: each.day).values()
        return sum(of_day(frozenset(replace(e, id=e.label, day=None) for e in own)) for own in days)

    tried = ([e for own in each for e in own] for each in _bookings(problem, terms, checker))
    return min(euros(each) for each in tried if not checker.faults(each))


def _bookings(problem, terms, checker):
    """More ways to book the series than are allowed."""
    series = [sorted(own, key=span) for own in checker.series.values()]

    def at(own, days, time):
        return [replace(each, day=day, time=time) for each, day in zip(own, days, strict=True)]

    def days_of(own):
        return tuple(each.day for each in own)

    if terms.changes_clinic:
        ids = [each.id for each in problem.facilities]
        return product(
            *([[replace(e, facility=key) for e in own] for key in ids] for own in series)
        )
    if terms.swap_only:
        return (
            [at(own, *slot) for own, slot in zip(series, slots, strict=True)]
            for slots in set(permutations((days_of(own), own[0].time) for own in series))
            if all(len(own) == len(days) for own, (days, _) in zip(series, slots, strict=True))
        )
    times = [each.time for each in problem.requests]
    patterns = {*map(days_of, series), *((each.day,) for each in problem.requests)}
    return product(
        *(
            [
                at(own, days, time)
                for days in (patterns if terms.days else [days_of(own)])
                for time in range(min(times), max(times) + 1, 15)
                if abs(time - own[0].time) <= terms.shift and len(days) == len(own)
            ]
            for own in series
        )
    )
