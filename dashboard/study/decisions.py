"""The questions of when and where care is booked: moves, the rota, the guide and the clinic."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from dashboard.study import search_time
from dashboard.study.answers import FEW_CALLS, Answer, Option, Question
from dashboard.study.result import Result
from data.tables.table import some_of
from solver import Facility, Group, InputError, Plan, Problem, Stop, solve
from solver.model.messages import msg
from solver.planning import solve_much_changed
from solver.progress import Listener, Progress
from solver.rules.law import name_key
from solver.stop import Clock
from solver.what_if import guide, sites
from solver.what_if.rebooking.agendas import Weeks
from solver.what_if.rebooking.moves import Offer, Terms, is_of, people_in, with_moves
from solver.what_if.rebooking.rota import rota_agendas
from solver.what_if.rebooking.search import RUNGS, compile_rebooking, rebook

FEWEST_DAYS_FOR_A_WEEK, LEAST_EUROS_A_WEEK = 5, 2.0
BEFORE_SHARE, RANKING_SHARE, HURRIED_SHARE = 0.15, 0.5, 0.15


def services(problem: Problem, *, with_a_rota: bool = False) -> list[str]:
    """Return the names of the file's services, each once: all, or only those that have a rota."""
    agendas = rota_agendas(problem.requests) if with_a_rota else ()
    requests = [each.appointments[0] for each in agendas] if with_a_rota else problem.requests
    names = {name_key(each.service): each.service for each in reversed(requests)}
    return sorted(filter(None, names.values()), key=name_key)


def require_services(problem: Problem, terms: Terms) -> None:
    """Refuse terms that name a service or agenda which the file does not have."""
    named = filter(None, (terms.service, *(each.service for each in terms.breaks)))
    unknown = (name for name in named if not any(is_of(name, each) for each in problem.requests))
    if not (service := next(unknown, "")):
        return
    if not (names := services(problem)):
        raise InputError(msg("The file names no service. Add a “Service” column to it."))
    raise InputError(
        msg(
            "The file has no service “{name}”. Name one of {names}.",
            name=service,
            names=some_of(names),
        )
    )


def has_a_week(result: Result) -> bool:
    """Whether the period is long enough to show each patient's days of the week."""
    return len(result.case.demand.period or ()) >= FEWEST_DAYS_FOR_A_WEEK


def least_euros(problem: Problem) -> float:
    """Return the least that is worth asking one person to change for, over a problem's days."""
    return LEAST_EUROS_A_WEEK * Weeks.of(problem.requests).whole


def _for_clinics(result: Result, terms: Terms) -> Terms:
    """Return terms under which nobody changes clinic, week after week, for a few cents."""
    if not (terms.changes_clinic and has_a_week(result)):
        return terms
    return replace(terms, least_euros=least_euros(result.as_booked))


def rota_terms(result: Result, service: str, fixed: tuple[str, ...] = ()) -> Terms:
    """Return the terms of a rota: any swap within a service, across days if they are known.

    With no service, the swaps keep to the agendas that have a rota.
    """
    if not service:
        agendas = rota_agendas(result.as_booked.requests)
        own = {each.id for agenda in agendas for each in agenda.appointments}
        fixed += tuple(key for key in result.as_booked.request if key not in own)
    days = guide.ANY_SLOT.days * has_a_week(result)
    return replace(guide.ANY_SLOT, days=days, service=service, fixed=fixed)


def ask_rebooking(
    result: Result,
    terms: Terms,
    stop: Stop,
    seed: int = 0,
    *,
    locked: Iterable[Group] = (),
    on_progress: Listener | None = None,
    rungs: Sequence[int] = RUNGS,
    question: Question = "rebooking",
) -> Answer:
    """Ask what moving appointments would save, or a "rota", or a "relocation".

    It always starts from the bookings in the file, so that moves never add up past the limits.
    `rungs` are the numbers of moves to try. The chosen option is the one nearest to the terms'
    limit on moves or, with no limit, to `FEW_CALLS`; of a relocation, it is the last.
    """
    problem = result.as_booked
    require_services(problem, terms)
    offers = rebook(
        problem,
        _for_clinics(result, terms),
        stop,
        seed,
        start=_start(result),
        locked=locked,
        on_progress=on_progress,
        rungs=rungs,
    )
    answer = _answer_of(result, question, offers, terms)
    wanted, options = FEW_CALLS if terms.moves is None else terms.moves, answer.options
    nearest = min(range(len(options)), key=lambda at: (not at, abs(options[at].value - wanted)))
    answer.is_hurried = search_time.is_hurried(stop, len(problem.requests), HURRIED_SHARE)
    answer.chosen = len(options) - 1 if terms.changes_clinic else nearest
    return answer


def ask_where_to_open(
    result: Result,
    terms: Terms,
    places: Sequence[Facility],
    stop: Stop,
    seed: int = 0,
    *,
    locked: Sequence[Group] = (),
    on_progress: Listener | None = None,
) -> Answer:
    """Ask what the terms' service would save at each of some places, and plan the best in full."""
    others: list[sites.Site]
    problem, tell, others = result.as_booked, on_progress or (lambda _: None), []
    require_services(problem, terms)
    if not places:
        raise InputError(msg("No concelho's seat is known. Name a town, or add a concelho column."))
    compile_rebooking(lambda: tell(Progress("compiling")))
    clock, best = Clock(stop), places[0]

    def hear(progress: Progress) -> None:
        tell(replace(progress, done=clock.done(0)))

    if len(places) > 1:
        before = solve(
            problem, clock.portion(BEFORE_SHARE).stop, seed, start=_start(result), locked=locked
        )
        found = sites.ranked(
            problem,
            before,
            _for_clinics(result, replace(terms, site=best)),
            places,
            clock.portion_of_the_rest(RANKING_SHARE),
            seed,
            locked,
            lambda: hear(Progress("searching")),
        )
        best, others = (found[0].facility if found else best), found[1:]
    terms, rest = replace(terms, site=best), clock.portion_of_the_rest(1.0).stop
    answer = ask_rebooking(
        result, terms, rest, seed, locked=locked, on_progress=hear, rungs=(), question="relocation"
    )
    cents = answer.options[0].cents - answer.option.cents
    others = [replace(each, cents=min(each.cents, cents)) for each in others]
    answer.is_hurried = search_time.is_hurried(stop, len(problem.requests), HURRIED_SHARE)
    answer.sites = (sites.Site(best, cents, int(answer.option.value)), *others)
    return answer


def ask_guide(
    result: Result, terms: Terms, stop: Stop, seed: int = 0, *, locked: Sequence[Group] = ()
) -> Answer:
    """Derive the booking guide, and ask what the file's own slots would cost if dealt by it."""
    problem, clock = result.as_booked, Clock(stop)
    before = solve(problem, clock.portion(0.5).stop, seed, start=_start(result), locked=locked)
    lines, after = guided(problem, before, terms, clock.portion_of_the_rest(1.0).stop, seed, locked)
    offers = [Offer((), before), *[after] * (after.plan.cents < before.cents)]
    answer = _answer_of(result, "guide", offers, terms)
    answer.chosen, answer.guide = len(offers) - 1, lines
    return answer


def guided(
    problem: Problem, plan: Plan, terms: Terms, stop: Stop, seed: int, locked: Sequence[Group]
) -> tuple[tuple[guide.Line, ...], Offer]:
    """Return a problem's guide, and the plan of its slots as dealt by that guide."""
    lines, held = guide.derive(problem), (key for each in locked for key in each.requests)
    carried = {key for trip in plan.trips for key in trip.requests}
    moves = guide.dealt_by(problem, lines, {*terms.fixed, *held, *problem.request.keys() - carried})
    if moves:
        after = solve_much_changed(with_moves(problem, moves), stop, seed, plan, locked)
        if len(after.unplanned) == len(plan.unplanned):
            return lines, Offer(moves, after)
    return lines, Offer((), plan)


def _start(result: Result) -> Plan | None:
    """Return the result's plan, if it has one for the bookings in the file."""
    return result.plan if result.plan.trips and not result.moves else None


def _answer_of(result: Result, question: Question, offers: Sequence[Offer], terms: Terms) -> Answer:
    """Return offers as an answer.

    An option's value is its number of moves or, in any question but "rebooking", of people.
    """
    year = result.year_with(offers[-1].moves, len({trip.day for trip in offers[0].plan.trips}))

    def option(offer: Offer) -> Option:
        people = people_in(result.as_booked, offer.moves)
        value = len(offer.moves) if question == "rebooking" else people
        return Option.of(value, result.scenario, offer.plan, offer.moves, year)

    return Answer(question, tuple(map(option, offers)), terms=terms, bound=offers[-1].bound)
