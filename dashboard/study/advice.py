"""The one answer: the unit's actions in order, each measured on top of those before it."""

import contextlib
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from datetime import timedelta

from dashboard.study import decisions, search_time
from dashboard.study.answers import FEW_CALLS, LEAST_SHARE, Answer, Option
from dashboard.study.result import Result
from dashboard.study.totals import subtotals
from data.rows.period import Period
from solver import Group, InputError, Plan, Problem, Stop, audit, solve
from solver.progress import Listener, Progress
from solver.stop import Clock
from solver.what_if.guide import Line
from solver.what_if.questions import with_the_allowance
from solver.what_if.rebooking.agendas import Weeks
from solver.what_if.rebooking.moves import Move, Offer, Terms, followed_by, people_in, with_moves
from solver.what_if.rebooking.rota import rota_agendas
from solver.what_if.rebooking.search import compile_rebooking, rebook

# The actions after grouping, in their order, each with its claim on the time that is left.
SHARES = {"rota": 2.5, "guide": 1.2, "rebooking": 6.0, "relocation": 2.5, "allowance": 8.0}
GROUPING_SHARE = 0.2
MOST_WEEKS = 5  # a longer period is advised on its most typical week


def advise(
    result: Result,
    terms: Terms,
    stop: Stop,
    seed: int = 0,
    *,
    locked: Sequence[Group] = (),
    without: Collection[str] = (),
    earlier: Answer | None = None,
    on_progress: Listener | None = None,
) -> Answer:
    """Find the actions, and return an option for each: the plan after it and all before it.

    Each option's `setting` is its action's kind. Patients change clinic only if the terms have a
    `growth`, and only in their `service`. The kinds `without` are left out. With an `earlier`
    answer, so are those that it lacks, and its actions up to the first one left out stand.
    """
    tell = on_progress or (lambda _: None)
    decisions.require_services(result.as_booked, terms)
    compile_rebooking(lambda: tell(Progress("compiling")))
    week = typical_week(result)
    base = result.within(week) if week else result
    run = _Run(base, terms, Clock(stop), seed, locked, tell)
    kinds = [each for each in _kinds(base, terms) if each not in without]
    known = {each.setting: each for each in earlier.options} if earlier else {}
    kinds = [each for each in kinds if each in known or not earlier]
    for kind, option in known.items():
        if kind in without:
            break
        run.take_over(option)
        kinds = [each for each in kinds if each != kind]
    if not known:
        run.group()
    for at, kind in enumerate(kinds):
        share = SHARES[kind] / sum(SHARES[each] for each in kinds[at:])
        # A matrix may lack the legs that an action needs. The others are still worth having.
        with contextlib.suppress(*[InputError] * (kind != "relocation")):
            run.attempt(kind, run.clock.portion_of_the_rest(share))
    options = tuple(run.options())
    answer = Answer("advice", options, len(options) - 1, terms=terms, week=week)
    answer.is_hurried = search_time.is_hurried(stop, len(base.as_booked.requests), 1 / 2)
    if any(each.setting == "guide" for each in options):
        answer.guide = run.guide or (earlier.guide if earlier else ())
    return answer


def can_be_advised(result: Result) -> bool:
    """Whether a result is a lawful plan, by today's prices and within the law's limits."""
    is_lawful = result.plan.lawful and not result.scenario.rules.beyond_law
    return bool(result.plan.trips) and is_lawful and not result.earlier_rules


def typical_week(result: Result) -> Period | None:
    """Return the week with the median number of requests, if the period is too long to search."""
    requests = result.case.demand.requests
    weeks = Weeks.of(requests)
    if weeks.whole <= MOST_WEEKS or not weeks.first:
        return None
    counts = weeks.counts(each for each in requests if each.day)[:-1]
    used = sorted((at for at, count in enumerate(counts) if count), key=counts.__getitem__)
    first = weeks.first + timedelta(weeks=used[len(used) // 2])
    return Period(first, first + timedelta(6))


def _kinds(result: Result, terms: Terms) -> list[str]:
    """Return the kinds of action that apply. A desk can follow a guide only over a week or more."""
    applies = {
        "rota": bool(rota_agendas(result.as_booked.requests)),
        "guide": decisions.has_a_week(result),
        "rebooking": not decisions.has_a_week(result),
        "relocation": terms.growth is not None,
        "allowance": True,
    }
    return [each for each in SHARES if applies[each]]


class _Run:
    """One search for advice, which keeps the plan after each action so far."""

    def __init__(
        self,
        base: Result,
        terms: Terms,
        clock: Clock,
        seed: int,
        locked: Sequence[Group],
        tell: Listener,
    ) -> None:
        self.base, self.terms, self.clock, self.seed, self._tell = base, terms, clock, seed, tell
        self.locked, self.scenario = locked, base.scenario
        self.guide: tuple[Line, ...] = ()
        self.steps: list[tuple[Option, Plan]] = []

    def group(self) -> None:
        """Take the first action, which is to group the bookings as they are."""
        base, stop = self.base, self.clock.portion(GROUPING_SHARE).stop
        plan, is_own = base.plan, bool(base.plan.trips) and not base.moves
        if not is_own:
            plan = solve(
                base.as_booked, stop, self.seed, locked=self.locked, on_progress=self._hear
            )
        self._add("grouping", 0, (), plan)

    def take_over(self, option: Option) -> None:
        """Take an action as an earlier answer found it."""
        self.scenario = option.scenario
        plan = audit(self._problem(option.moves), option.groups)
        self.steps.append((option, replace(plan, certificate=option.certificate)))

    def attempt(self, kind: str, clock: Clock) -> None:
        """Search for one kind of action, and take it if it is worth a board's time."""
        self._hear(Progress("searching"))
        last, plan = self.steps[-1]
        problem = self._problem(last.moves)
        if kind == "allowance":
            if found := with_the_allowance(problem, plan, clock, self.locked, self._hear):
                if self._is_worthy(found.plan):
                    self.scenario = replace(self.scenario, rules=found.scenario.rules)
                    self._add(kind, found.value, last.moves, found.plan)
            return
        offer = self._moves(kind, problem, plan, clock)
        if offer.moves and (kind == "relocation" or self._is_worthy(offer.plan)):
            moves = followed_by(self.base.as_booked, last.moves, offer.moves)
            self._add(kind, people_in(problem, offer.moves), moves, offer.plan)

    def _moves(self, kind: str, problem: Problem, plan: Plan, clock: Clock) -> Offer:
        terms, seed, locked = self.terms, self.seed, self.locked
        if kind == "guide":
            self.guide, offer = decisions.guided(problem, plan, terms, clock.stop, seed, locked)
            return offer
        if kind == "rota":
            terms = decisions.rota_terms(self.base, "", terms.fixed)
        elif kind == "rebooking":
            asked = (key for each in self.steps[-1][0].moves for key in each.requests)
            terms = Terms(moves=FEW_CALLS, fixed=(*terms.fixed, *asked), breaks=terms.breaks)
        return rebook(
            problem,
            replace(terms, least_euros=decisions.least_euros(problem)),
            clock.stop,
            seed,
            before=plan,
            locked=locked,
            on_progress=self._hear,
            rungs=(),
        )[-1]

    def _is_worthy(self, plan: Plan) -> bool:
        before = self.steps[-1][1]
        carries_all = len(plan.unplanned) <= len(before.unplanned)
        return carries_all and before.cents - plan.cents > LEAST_SHARE * before.cents

    def _add(self, kind: str, value: float, moves: tuple[Move, ...], plan: Plan) -> None:
        option = Option.of(value, self.scenario, plan, moves, self.base.year)
        self.steps.append((replace(option, setting=kind), plan))

    def options(self) -> Iterator[Option]:
        """Yield each action's option, with today's figures and its yearly gain over them."""
        plan = self.steps[0][1]
        grouped = self.base if plan is self.base.plan else self.base.as_planned(plan)
        today, totals = grouped.today, grouped.totals
        year = grouped.year_with(self.steps[-1][0].moves, len(grouped.days))
        for option, after in self.steps:
            daily = subtotals(after.trips, today, lambda trip, _: trip.day)
            yield replace(
                option,
                today_cents=totals.today_cents,
                today_extra_min=totals.today_mean_extra_min,
                yearly_gain=year.of_days((day, each.gained_cents) for day, each in daily.items()),
            )

    def _problem(self, moves: Sequence[Move]) -> Problem:
        same = self.scenario == self.base.scenario
        return with_moves(
            self.base.as_booked if same else self.base.case.problem(self.scenario), moves
        )

    def _hear(self, progress: Progress) -> None:
        self._tell(
            Progress(
                progress.stage if progress.stage == "compiling" else "searching",
                self.clock.done(0),
                self.clock.elapsed,
            )
        )
