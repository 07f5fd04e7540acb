"""The trade-off of euros against patients' time, from the cheapest plan to the kindest.

Each plan is the best found for a value of an hour, which lowers the mean extra time at least
cost, and a limit on anyone's extra time, which lowers the worst.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.model.requests import MINUTES_A_DAY
from solver.planning import solve
from solver.progress import Progress
from solver.rules.law import TOLERANCE
from solver.stop import Clock, Stop
from solver.what_if.questions import Trial, Watcher

BISECTIONS, POINTS, KINDEST_MIN, LIMIT_STEP_MIN = 5, 7, 10, 5
# Shares of what the cheapest plan saves for each extra hour.
FIRST_VALUE, LAST_VALUE = 0.3, 1.6
LEAST_GAIN = 0.06  # of the cheapest plan's minutes, for a point to be worth showing


class Burden(NamedTuple):
    """The mean and the worst of patients' extra minutes."""

    mean: float
    worst: float

    @classmethod
    def of(cls, plan: Plan) -> "Burden":
        minutes = plan.extra_minutes or [0.0]
        return cls(sum(minutes) / len(minutes), max(minutes))

    def is_within(self, other: "Burden") -> bool:
        """Whether it is no worse than another on either measure."""
        return self.mean <= other.mean + TOLERANCE and self.worst <= other.worst + TOLERANCE


def trade_off(
    problem: Problem,
    plan: Plan,
    today: Burden,
    stop: Stop,
    on_progress: Watcher = lambda *_: None,
) -> list[Trial]:
    """Return plans from the cheapest to the kindest, each dearer and kinder than the one before.

    Each trial's value is that of an hour. Among them is the cheapest plan found that is no worse
    than today on either measure.
    """
    sweep = _Sweep(problem, plan, Clock(stop), on_progress)
    cheapest = sweep.plan(0.0, None)
    first = Burden.of(cheapest.plan)
    if first.worst < TOLERANCE:
        return [cheapest]
    rate = 60 * max(cheapest.plan.saved_cents / 100, 1) / max(sum(cheapest.plan.extra_minutes), 1)
    fair = cheapest if first.is_within(today) else sweep.no_worse_than(today, first, rate)
    middle = Burden.of(fair.plan)
    # The points are shared between both sides of it as the minutes are.
    cheaper = round((POINTS - 2) * max(0.0, 1 - middle.mean / max(first.mean, TOLERANCE)))
    for share in np.linspace(0, 1, cheaper + 2)[1:-1].tolist():
        sweep.plan(share * fair.value, first.worst + share * (middle.worst - first.worst))
    for share in np.linspace(0, 1, POINTS - cheaper + 1)[1:].tolist():
        value = fair.value + share**1.5 * max(0.0, LAST_VALUE * rate - fair.value)
        least = min(KINDEST_MIN, middle.worst / 4)
        sweep.plan(value, least + (1 - share) ** 1.2 * (middle.worst - least))
    return _ever_kinder(sweep.trials, today)


class _Sweep:
    """A run of plans for different values of an hour and limits on extra time, on one clock."""

    def __init__(self, problem: Problem, start: Plan, clock: Clock, on_progress: Watcher) -> None:
        self.problem, self.start, self.clock = problem, start, clock
        self.trials: list[Trial] = []
        self._on_progress, self._left = on_progress, 1 + POINTS

    def plan(self, value: float, worst: float | None, step: int = LIMIT_STEP_MIN) -> Trial:
        """Plan for a value of an hour and a limit on extra time, rounded down to the step."""
        own = self.problem.scenario
        limit = None if worst is None else min(MINUTES_A_DAY, step * math.floor(worst / step))
        value = min(1000.0, round(value, 2))
        scenario = replace(own, rules=replace(own.rules, max_extra_min=limit), hour_value=value)
        known = [each.plan for each in self.trials] or [self.start]
        allowed = [each for each in known if limit is None or Burden.of(each).worst <= limit]
        start = min(allowed or known[-1:], key=lambda each: each.weighed_cents(scenario))
        share = 1 / max(1, self._left + BISECTIONS * (not self.trials))
        seconds = share * self.clock.remaining if self.clock.timed else None
        stop, self._left = replace(self.clock.stop, seconds=seconds), self._left - 1
        found = solve(
            replace(self.problem, scenario=scenario), stop, start=start, on_progress=self._hear
        )
        self.trials.append(Trial(value, found, scenario))
        return self.trials[-1]

    def _hear(self, progress: Progress) -> None:
        made = len(self.trials) + progress.done * (progress.stage == "searching")
        self._on_progress(min(1.0, made / (1 + BISECTIONS + POINTS)), self.trials)

    def no_worse_than(self, today: Burden, cheapest: Burden, rate: float) -> Trial:
        """Search for the cheapest plan that is no worse than today on either measure.

        Today's worst is the limit, and the value of an hour is bisected to meet its mean.
        """
        limit, low, high = min(today.worst, math.ceil(cheapest.worst)), 0.0, math.inf
        value = 0.0 if cheapest.mean <= today.mean else FIRST_VALUE * rate
        self._left += BISECTIONS
        for _ in range(BISECTIONS):
            is_fair = Burden.of(self.plan(value, limit, 1).plan).is_within(today)
            low, high = (low, value) if is_fair else (value, high)
            if high == 0:
                break
            value = (low + high) / 2 if high < math.inf else max(2.5 * low, FIRST_VALUE * rate / 3)
        self._left = POINTS
        return _cheapest_within(self.trials, today) or self.plan(value, today.mean, 1)


def _cheapest_within(trials: Sequence[Trial], today: Burden) -> Trial | None:
    """Return the cheapest trial that is no worse than today on either measure, if any."""
    fair = (each for each in trials if Burden.of(each.plan).is_within(today))
    return min(fair, key=_rank, default=None)


def _rank(trial: Trial) -> tuple[int, Burden]:
    return trial.plan.cents, Burden.of(trial.plan)


def _ever_kinder(trials: Sequence[Trial], today: Burden) -> list[Trial]:
    """Return the trials worth showing, each dearer and kinder than the one before.

    It drops any plan that another beats, and any on which the mean and the worst disagree.
    """
    ranked = sorted(trials, key=_rank)
    fair = _cheapest_within(ranked, today) or ranked[0]
    kept, first = ranked[:1], Burden(*(max(each, TOLERANCE) for each in Burden.of(ranked[0].plan)))
    for each in ranked[1:]:
        last, own = Burden.of(kept[-1].plan), Burden.of(each.plan)
        is_kinder = own.is_within(last) and not last.is_within(own)
        leads_to_it = _rank(each) > _rank(fair) or Burden.of(fair.plan).is_within(own)
        gains = (last.mean - own.mean) / first.mean, (last.worst - own.worst) / first.worst / 2
        stands_apart = max(gains) > LEAST_GAIN or each is ranked[-1]
        if each is fair or (is_kinder and leads_to_it and stands_apart):
            kept.append(each)
    return kept
