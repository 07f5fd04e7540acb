"""What-if questions, each answered by planning again for several values of one setting."""

import contextlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Literal, assert_never

from solver.model.errors import InputError
from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.model.requests import MINUTES_A_DAY
from solver.model.scenario import Scenario
from solver.planning import solve, solve_much_changed
from solver.progress import Listener, Progress
from solver.rules.audit import Group
from solver.rules.law import name_key
from solver.stop import Clock, Stop

VariedSetting = Literal["vehicles", "detour", "seats", "windows", "allowance"]
POINTS = 8
# The values of “allowance” are sums of these.
EACH_PICK_UP, SEVERAL_FACILITIES = 1, 2
_FIXED_VALUES: dict[VariedSetting, list[float]] = {
    "detour": [0, 2, 4, 6, 8, 10, 15, 20],
    "seats": list(range(1, POINTS + 1)),
    "windows": [0, 15, 30, 45, 60, 90, 120, 180],
}


@dataclass(frozen=True)
class Trial:
    """The plan at one value of the setting."""

    value: float
    plan: Plan
    scenario: Scenario

    @property
    def beyond_law(self) -> bool:
        return self.scenario.rules.beyond_law


Watcher = Callable[[float, Sequence[Trial]], None]
"""A function that hears the share of a question that is done, and the plans made so far."""


def vary(
    problem: Problem,
    plan: Plan,
    setting: VariedSetting,
    stop: Stop,
    on_progress: Watcher = lambda *_: None,
) -> list[Trial]:
    """Plan again for each value of a question's setting, from the tightest to the loosest.

    Each plan starts from those before, so none is worse. `plan` is the problem's own, and the
    stop's seconds are for all the values together.
    """
    values, clock = _values(setting, problem, plan), Clock(stop)
    trials: list[Trial] = []
    present = _present(setting, problem.scenario, plan)

    def hear(progress: Progress) -> None:
        part = progress.done * (progress.stage == "searching")
        on_progress((len(trials) + part) / len(values), trials)

    for done, value in enumerate(values):
        scenario = _with(problem.scenario, setting, value)
        if scenario == problem.scenario and _is_final(plan):
            trials.append(Trial(value, plan, scenario))
            continue
        tighter = [each for each in trials if _is_within(setting, each.value, value)]
        starts = [each.plan for each in tighter] or [plan]
        if plan.lawful and value >= present:
            starts.append(plan)
        seconds = clock.remaining / (len(values) - done) if clock.timed else None
        start = max(starts, key=lambda each: each.alone_cents - each.weighed_cents(scenario))
        varied, allowed = replace(problem, scenario=scenario), replace(stop, seconds=seconds)
        found = solve(varied, allowed, start=start, on_progress=hear)
        trials.append(Trial(value, found, scenario))
    return trials


def with_the_allowance(
    problem: Problem, plan: Plan, clock: Clock, locked: Sequence[Group], on_progress: Listener
) -> Trial | None:
    """Plan again with all that the law allows and the problem does not use, if there is any.

    A matrix may lack the legs between two facilities' patients, and they then stay apart.
    """
    unused = _unused_allowance(problem)
    for value in filter(None, dict.fromkeys((unused, unused & EACH_PICK_UP))):
        scenario, stop = (
            _with(problem.scenario, "allowance", value),
            clock.portion_of_the_rest(1).stop,
        )
        with contextlib.suppress(InputError):
            varied = replace(problem, scenario=scenario)
            found = solve_much_changed(varied, stop, 0, plan, locked, on_progress)
            return Trial(value, found, scenario)
    return None


def _is_final(plan: Plan) -> bool:
    """Whether a plan is proven optimal with no caveat, such as locked trips."""
    return plan.lawful and plan.certificate.optimal and not plan.certificate.notes


def _present(setting: VariedSetting, scenario: Scenario, plan: Plan) -> float:
    """Return the value that a question's setting has in the present plan."""
    days = [trip.day for trip in plan.trips if trip.shared]
    busiest = max(map(days.count, set(days)), default=0)
    rules = scenario.rules
    present = {"vehicles": busiest, "detour": rules.detour_km, "seats": rules.seats}
    return present.get(setting, 0)


def _is_within(setting: VariedSetting, tight: float, loose: float) -> bool:
    """Whether a later value allows all that an earlier one does, which allowances need not."""
    return setting != "allowance" or not int(tight) & ~int(loose)


def _unused_allowance(problem: Problem) -> int:
    """Return the sum of the allowances that the law gives and that this problem could still use."""
    rules, facility_ids = problem.scenario.rules, {each.facility for each in problem.requests}
    concelhos = [name_key(problem.facility[each].municipality) for each in facility_ids]
    may_mix = any(each and concelhos.count(each) > 1 for each in concelhos)
    per_patient = rules.detour_reading == "per_patient"
    return EACH_PICK_UP * per_patient + SEVERAL_FACILITIES * (may_mix and not rules.mix_facilities)


def _values(setting: VariedSetting, problem: Problem, plan: Plan) -> list[float]:
    """Return the values to try for a question, from the tightest to the loosest."""
    scenario = problem.scenario
    if setting == "allowance":
        return [each for each in range(4) if _is_within(setting, each, _unused_allowance(problem))]
    if setting == "vehicles":
        used = _present(setting, scenario, plan)
        most = max(POINTS, used if scenario.shared_trips is None else 2 * used)
        return sorted({round(most * (step / POINTS) ** 1.4) for step in range(POINTS + 1)} | {1, 2})
    return _FIXED_VALUES[setting]


def _with(scenario: Scenario, setting: VariedSetting, value: float) -> Scenario:
    """Return the scenario with a question's setting at this value."""
    rules = scenario.rules
    if setting == "vehicles":
        return replace(scenario, shared_trips=int(value))
    if setting == "detour":
        return replace(scenario, rules=replace(rules, detour_km=value))
    if setting == "seats":
        return replace(scenario, rules=replace(rules, seats=int(value)))
    if setting == "allowance":
        if int(value) & EACH_PICK_UP:
            rules = replace(rules, detour_reading="per_pick_up")
        if int(value) & SEVERAL_FACILITIES:
            rules = replace(rules, mix_facilities=True)
        return replace(scenario, rules=rules)
    if setting != "windows":
        assert_never(setting)
    local, regional, long = (
        min(MINUTES_A_DAY, window + int(value))
        for window in (rules.local_window_min, rules.regional_window_min, rules.long_window_min)
    )
    wider = replace(
        rules, local_window_min=local, regional_window_min=regional, long_window_min=long
    )
    return replace(scenario, rules=wider)
