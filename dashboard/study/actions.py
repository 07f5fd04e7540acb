"""The actions that a health unit could take to save money, and what each is worth."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Literal, cast

from dashboard.study.answers import LEAST_SHARE, ON_BOOKINGS, Answer, Option, Question
from dashboard.study.result import Result
from dashboard.study.settings import same_settings
from dashboard.study.totals import subtotals

MOST_ACTIONS, FEWEST_PATIENTS = 3, 5
Kind = Question | Literal["grouping", "more_moves", "pilot"]


@dataclass(frozen=True)
class Action:
    """One thing that the unit could do, with its gain and its effect on patients' time.

    `cents` is the gain over the days planned, `yearly_cents` that in a year, and `minutes` the
    change in mean extra time. `option` is the plan that shows the gain, unless the result's does.

    Besides a question, `kind` can be "grouping" (the plan against today), "pilot" (the part of that
    gain in one concelho, `place`) or "more_moves" (rebooking beyond the first moves).

    `ends` are the options that it leads from and to. None stands for the result's own plan, except
    that "grouping" always starts from today.
    """

    kind: Kind
    cents: int
    minutes: float
    option: Option | None = None
    place: str = ""
    yearly_cents: float = 0.0
    ends: tuple[Option | None, Option | None] = (None, None)


@dataclass(frozen=True, order=True)
class _Outcome:
    """The figures of a plan that an action leads from or to."""

    cents: int
    minutes: float
    yearly_cents: float
    option: Option | None = field(default=None, compare=False)

    @classmethod
    def of(cls, result: Result, option: Option | None = None) -> "_Outcome":
        plan = option or result.totals
        return cls(plan.cents, plan.mean_extra_min, result.yearly_cost(option), option)

    def to(self, after: "_Outcome", kind: Kind, option: Option | None = None) -> Action:
        """Return the action of going from this plan to another."""
        cents, minutes = self.cents - after.cents, after.minutes - self.minutes
        yearly, ends = self.yearly_cents - after.yearly_cents, (self.option, after.option)
        return Action(kind, cents, minutes, option, "", yearly, ends)


def best_actions(result: Result) -> list[Action]:
    """Return the advice or, until it is asked for, the few lawful actions known to gain most.

    Those are each on top of the plan, the most valuable first.
    "more_moves" never ranks above the first moves, and pilots only fill the places left over.
    """
    if not result.plan.lawful or result.scenario.rules.beyond_law:
        return []
    if advice := result.answers.get("advice"):
        return advised(advice)
    further = (_further(result, each) for each in result.answers.values())
    found = [*in_the_plan(result), *filter(None, further), *_more_moves(result)]
    worthy = (each for each in found if each.cents > LEAST_SHARE * result.totals.cents)
    first_moves = max((each.cents for each in found if each.kind == "rebooking"), default=math.inf)

    def rank(action: Action) -> float:
        return -min(action.cents, first_moves) if action.kind == "more_moves" else -action.cents

    return [*sorted(worthy, key=rank), *_pilots(result)][:MOST_ACTIONS]


def advised(advice: Answer) -> list[Action]:
    """Return the advice's actions in order. They add up to its last option's gain over today."""
    first = advice.options[0]
    before, actions = _Outcome(first.today_cents, first.today_extra_min, 0.0), []
    for each in advice.options:
        after = _Outcome(each.cents, each.mean_extra_min, -each.yearly_gain, each)
        actions.append(before.to(after, cast(Kind, each.setting), each))
        before = after
    return actions


def yearly_range(result: Result) -> tuple[float, float] | None:
    """Return the lowest and highest yearly gain over today if any one assumed value is wrong.

    It is None until the "assumptions" question has been asked and has found a value to vary.
    """
    answer = result.answers.get("assumptions")
    if answer is None or len(answer.options) < 2:
        return None
    gains = [gain_if(result, answer, each) for each in answer.options]
    return min(gains), max(gains)


def gain_if(result: Result, answer: Answer, option: Option) -> float:
    """Return the yearly gain over today, in cents, under one option of the "assumptions" answer.

    The option's difference from the first option is added to the result's own gain, because the
    question's search may have found a better plan than the result's.
    """
    change = option.gained_cents - answer.options[0].gained_cents
    return result.yearly_gain.cents + result.in_a_year(change)


def in_the_plan(result: Result) -> Iterator[Action]:
    """Yield the actions that the plan already takes: its moves, if any, and its grouping."""
    totals, answers = result.totals, (result.answers.get(each) for each in ON_BOOKINGS)
    own = result.changes.moves
    known = [each for each in answers if each and any(own[:1] == e.moves[:1] for e in each.options)]
    answer = next(iter(known), result.answers.get("rebooking"))
    grouped = _Outcome.of(result)
    yearly_today = grouped.yearly_cents + result.yearly_gain.cents
    if result.moves and answer and answer.options[0].cents > totals.cents:
        moved, grouped = grouped, _Outcome.of(result, answer.options[0])
        yield grouped.to(moved, answer.question)
    today = _Outcome(totals.today_cents, totals.today_mean_extra_min, yearly_today)
    yield today.to(grouped, "grouping")


def _further(result: Result, answer: Answer) -> Action | None:
    """Return the action that an answer offers on top of the plan, if there is one.

    Its gain is measured against the plan or, if the question found a better plan under the same
    settings, against that one.
    """
    if answer.question in ("time", "assumptions"):
        return None
    if answer.question in ON_BOOKINGS:
        if result.moves or not answer.option.moves:
            return None
        before = _Outcome.of(result, answer.options[0])
        return before.to(_Outcome.of(result, answer.option), answer.question, answer.option)
    own, totals = result.scenario, result.totals
    alike = [each for each in answer.options if each.alone_cents == totals.alone_cents]
    same = [
        each
        for each in alike
        if same_settings(each.scenario, own) and each.moves == result.changes.moves
    ]
    others = [each for each in alike if each not in same and not each.scenario.rules.beyond_law]
    if answer.question != "allowance":
        others = [each for each in others if _is_looser(each, result)]
    if not others:
        return None
    best = min(others, key=lambda each: each.cents)
    before = min(_Outcome.of(result, each) for each in (None, *same))
    return before.to(_Outcome.of(result, best), answer.question, best)


def _more_moves(result: Result) -> Iterator[Action]:
    """Yield the action of going on from the chosen moves to the most that rebooking found."""
    if not (answer := result.answers.get("rebooking")):
        return
    last, own = answer.options[-1], _Outcome.of(result)
    chosen = own if result.moves else _Outcome.of(result, answer.option)
    if len(last.moves) > len(result.moves or answer.option.moves):
        before = replace(min(chosen, own), minutes=chosen.minutes)
        yield before.to(_Outcome.of(result, last), "more_moves", last)


def _is_looser(option: Option, result: Result) -> bool:
    """Whether an option loosens one of the result's limits.

    An option with a tighter limit can only seem to gain, by a luckier search.
    """
    own, other = result.scenario, option.scenario
    more_trips = own.shared_trips is not None and (other.shared_trips or 0) > own.shared_trips
    limits = ("seats", "detour_km", "local_window_min")
    return more_trips or any(getattr(other.rules, e) > getattr(own.rules, e) for e in limits)


def _pilots(result: Result) -> list[Action]:
    """Return an action for each concelho where the plan could be tried first, the best first.

    A concelho with too few patients is left out, as naming it could identify them.
    """
    request, trips = result.problem.request, result.plan.trips
    parts = subtotals(trips, result.today, lambda _, ride: request[ride.request].municipality)
    days = subtotals(trips, result.today, lambda t, r: (request[r.request].municipality, t.day))
    found = []
    for place, part in parts.items():
        rides = part.rides
        people = {request[each.request].body for each in rides}
        if (
            place
            and len(people) >= FEWEST_PATIENTS
            and 0 < part.gained_cents < result.totals.gained_cents
        ):
            more = sum(each.extra_min - result.today.extra_min_of[each.request] for each in rides)
            gains = ((day, e.gained_cents) for (own, day), e in days.items() if own == place)
            minutes, yearly = more / len(rides), result.year.of_days(gains)
            found.append(Action("pilot", part.gained_cents, minutes, None, place, yearly))
    return sorted(found, key=lambda each: -each.cents)
