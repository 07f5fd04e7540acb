"""A rota's bound, which has all of an agenda's patients in one shift, and a first rota from it."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from datetime import date

from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.model.requests import Request
from solver.what_if.rebooking.agendas import Agenda, Weeks, agenda_key
from solver.what_if.rebooking.dealing import deal
from solver.what_if.rebooking.moves import Terms, is_of
from solver.what_if.rebooking.placements import Placement
from solver.what_if.rebooking.retimer import Booking, Retimer
from solver.what_if.rebooking.series import Days, Series

_Shift = tuple[Days, int]


def rota_agendas(requests: Sequence[Request], service: str = "") -> list[Agenda]:
    """Return the agendas that have a rota, of one service or of all."""
    own = defaultdict(list)
    for each in requests:
        if each.goes_out and is_of(service, each):
            own[agenda_key(each)].append(each)
    agendas = (Agenda(tuple(found)) for found in own.values())
    return [each for each in agendas if each.has_a_rota]


def has_only_rotas(retimer: Retimer) -> bool:
    """Whether every series that may move is in a rota."""
    rotas = rota_agendas(retimer.problem.requests, retimer.terms.service)
    covered = {each.id for agenda in rotas for each in agenda.appointments}
    return all(retimer.series[at].lead.id in covered for at in retimer.movable)


def in_one_shift(problem: Problem, series: Sequence[Series], terms: Terms) -> Problem | None:
    """Return the problem with each rota's patients all in one shift, or None if it has no rota.

    Fixed patients come too, since others could join them in any shift.
    """
    new, weeks = {}, Weeks.of(problem.requests)
    for agenda in rota_agendas(problem.requests, terms.service):
        key = agenda_key(agenda.appointments[0])
        own = [each for each in series if agenda_key(each.lead) == key]
        if free := [each for each in own if each.peers is not None]:
            shifts = Counter((each.days, each.lead.time) for each in free)
            days, time = max(shifts, key=lambda each: (len(each[0]), shifts[each]))
            for each in (e for e in own if e.peers is not None or e.lead.fixed):
                moved = _within(days, each, weeks) if terms.days else each.days
                for request, day in zip(each.requests, moved, strict=True):
                    new[request.id] = replace(request, day=day, time=time)
    return problem.with_requests(new.get(e.id, e) for e in problem.requests) if new else None


def _within(days: Days, series: Series, weeks: Weeks) -> Iterator[date | None]:
    """Yield a day of the shift for each of a series' sessions, week by week, if it has enough."""
    for week in dict.fromkeys(map(weeks.number, series.days)):
        own, offered = (
            [e for e in each if weeks.number(e) == week] for each in (series.days, days)
        )
        yield from offered[: len(own)] if len(offered) >= len(own) else own


def dealt(retimer: Retimer, in_one: Plan) -> Booking:
    """Return a booking that keeps together the trips of the one-shift plan, not yet priced.

    The trips that save most choose first, each the shift with room where most of it already is.
    """
    lead_of = {retimer.series[at].lead.id: retimer.series[at] for at in retimer.movable}
    rotas = {agenda_key(e.appointments[0]) for e in rota_agendas(retimer.problem.requests)}
    room: dict[Hashable, Counter[_Shift]] = defaultdict(Counter)
    for each in lead_of.values():
        room[each.peers][each.days, each.lead.time] += 1
    wishes: dict[Series, tuple[_Shift, float]] = {}
    for trip in sorted(in_one.trips, key=lambda each: -each.saved_cents):
        own = [lead_of[key] for key in trip.requests if key in lead_of]
        own = [e for e in own if e.peers == own[0].peers and agenda_key(e.lead) in rotas]
        if own and trip.saved_cents > 0:
            left, there = room[own[0].peers], Counter((e.days, e.lead.time) for e in own)
            shift = max(left, key=lambda e: (min(left[e], len(own)), there[e], left[e]))
            left[shift] -= len(own)
            wishes |= dict.fromkeys(own, (shift, trip.saved_cents / 100 / len(own)))

    def liking(placement: Placement, time: int) -> float:
        shift, worth = wishes.get(placement.series, (None, 0.0))
        return worth * (shift == (placement.days, time))

    return retimer.booking(deal(retimer.claims, liking), (e.requests for e in in_one.trips))
