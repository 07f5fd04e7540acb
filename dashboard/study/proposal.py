"""What a board is asked to decide: each action, with how patients travel before and after it."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from functools import cache, cached_property
from typing import TypeVar

from dashboard.study.actions import Action, advised, best_actions, in_the_plan
from dashboard.study.answers import Answer, Option
from dashboard.study.questions import adopted
from dashboard.study.result import Result
from dashboard.study.year import Year
from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.model.requests import Request
from solver.what_if.today import Today, as_planned

FEWEST_HOMES = 3
"""A board is shown nothing about fewer homes than this, as it could point to a patient."""
_Key = TypeVar("_Key", bound=Hashable)


def are_several(requests: Iterable[Request]) -> bool:
    """Whether some requests are of enough homes to be shown together."""
    return len({each.home for each in requests}) >= FEWEST_HOMES


def of_several(
    requests: Iterable[Request], key: Callable[[Request], _Key]
) -> dict[_Key, list[Request]]:
    """Group requests by a key, and return the groups that may be shown, the largest first."""
    groups = defaultdict(list)
    for each in requests:
        groups[key(each)].append(each)
    ranked = sorted(groups.items(), key=lambda item: -len(item[1]))
    return {name: own for name, own in ranked if are_several(own)}


@dataclass(frozen=True)
class Stage:
    """The bookings at one point of a proposal, and the figures of their trips.

    An estimate of today has no `plan`.
    """

    problem: Problem
    figures: Today
    plan: Plan | None
    mean_extra_min: float

    @classmethod
    def of(cls, result: Result) -> "Stage":
        figures = as_planned(result.plan)
        minutes = figures.extra_min_of.values()
        return cls(result.problem, figures, result.plan, sum(minutes) / max(1, len(minutes)))

    @classmethod
    def today(cls, result: Result) -> "Stage":
        mean = result.totals.today_mean_extra_min
        return cls(result.as_booked, result.today, result.practice, mean)

    def yearly_cost(self, keys: Iterable[str], year: Year) -> float:
        """Return what the requests with these ids cost in a year."""
        return year.of_days((self.problem.request[e].day, self.figures.cents_of[e]) for e in keys)


@dataclass(frozen=True)
class Step:
    """An action between two stages. `result` has the plan after it."""

    action: Action
    before: Stage
    after: Stage
    result: Result

    @cached_property
    def rebooked(self) -> list[tuple[Request, Request]]:
        """Each request that the action books otherwise: as it was, and as it becomes."""
        was = self.before.problem.request
        pairs = ((was[e.id], e) for e in self.after.problem.requests if e.id in was)
        return [
            (old, new)
            for old, new in pairs
            if (old.day, old.time, old.facility) != (new.day, new.time, new.facility)
        ]

    @property
    def people_asked(self) -> set[str]:
        """The people who must agree to a change. The guide is for new bookings, so it has none."""
        if self.action.kind == "more_moves":  # its moves replace the first ones
            moved = {key for each in self.result.moves for key in each.requests}
            return {each.body for each in self.after.problem.requests if each.id in moved}
        return set() if self.action.kind == "guide" else {old.body for old, _ in self.rebooked}

    def yearly_gain_on(self, requests: Iterable[Request], year: Year) -> float:
        """Return what the action gains in a year on those of some requests that are carried."""
        stages = self.before, self.after
        keys = [e.id for e in requests if all(e.id in stage.figures.cents_of for stage in stages)]
        return self.before.yearly_cost(keys, year) - self.after.yearly_cost(keys, year)


@dataclass(frozen=True)
class Proposal:
    """A result's actions, as a board is shown them.

    The `steps` follow one another from today, and so add up: they are the `advice` or, without it,
    what the plan already does. Each of the `others` was measured separately. A `pilot` is the
    concelho where the plan could be tried first.
    """

    result: Result
    advice: Answer | None
    steps: list[Step]
    others: list[Step]
    pilot: Action | None = None

    @classmethod
    def of(cls, result: Result) -> "Proposal":
        best = best_actions(result)
        advice = result.answers.get("advice") if best else None
        week = advice.week if advice else None

        @cache
        def reached(option: Option | None) -> tuple[Result, Stage]:
            found = adopted(result, Answer("advice", (), week=week), option) if option else result
            return found, Stage.of(found)

        def step(action: Action) -> Step:
            own, after = reached(action.ends[1])
            if action.kind == "grouping":
                return Step(action, Stage.today(own if week else result), after, own)
            return Step(action, reached(action.ends[0])[1], after, own)

        if advice:
            return cls(result, advice, list(map(step, advised(advice))), [])
        taken = reversed(list(in_the_plan(result)))
        others = [step(each) for each in best if each.option]
        # A pilot's gain includes that of any moves, so it would not be grouping's.
        places = (
            () if result.moves else of_several(result.problem.requests, lambda e: e.municipality)
        )
        pilot = next((each for each in best if each.kind == "pilot" and each.place in places), None)
        return cls(result, None, list(map(step, taken)), others, pilot)

    @property
    def yearly_gain(self) -> float:
        return sum(each.action.yearly_cents for each in self.steps)

    @property
    def yearly_today(self) -> float:
        """Today's cost in a year, from the same days as the gain."""
        today, carried = self.steps[0].before, self.steps[0].after.figures.cents_of
        return today.yearly_cost(carried, self.final.year)

    @property
    def is_lawful(self) -> bool:
        return self.result.plan.lawful and not self.result.scenario.rules.beyond_law

    @property
    def is_the_plan(self) -> bool:
        """Whether the steps lead to the result's own plan. Advice that is not adopted goes on."""
        return len(self.steps) == 1 or self.final.plan.cents == self.result.plan.cents

    @property
    def final(self) -> Result:
        """The result after all the steps."""
        return self.steps[-1].result
