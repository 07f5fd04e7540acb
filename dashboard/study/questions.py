"""What-if questions: asking one of a result, and turning an option of its answer into a result."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Literal

from dashboard.study import search_time
from dashboard.study.answers import ON_BOOKINGS, Answer, Option, Question
from dashboard.study.assumptions import alternatives
from dashboard.study.decisions import ask_rebooking
from dashboard.study.result import Result
from solver import Stop, audit, solve
from solver.model.messages import Message, msg
from solver.stop import Clock
from solver.what_if.questions import POINTS, Trial, VariedSetting, Watcher, vary
from solver.what_if.rebooking.moves import Terms, with_moves
from solver.what_if.trade_off import trade_off

OneClick = VariedSetting | Literal["rebooking", "time", "assumptions"]
Advance = Callable[[float, Message | None], None]
EXAMPLE_ADVICE_SECONDS = 15  # a newcomer is only looking


def usual_seconds(question: Question, result: Result) -> float:
    """Return how long to search for the answer to a question, given the result's size."""
    requests = len(result.problem.requests)
    if question == "advice":
        seconds = search_time.advice_seconds(requests)
        return min(seconds, EXAMPLE_ADVICE_SECONDS) if result.schematic else seconds
    if question == "rebooking":
        return search_time.rebooking_seconds(requests)
    if question in ("rota", "relocation"):
        return search_time.rebooking_seconds(requests) / 3
    if question == "guide":
        return 2 * search_time.thorough_seconds(result.problem.requests)
    if question in ("time", "assumptions"):
        return search_time.trade_off_seconds(requests)
    points = POINTS / 2 if question == "allowance" else POINTS
    return points * search_time.replanning_seconds(result.problem.requests)


def ask(
    result: Result, question: OneClick, stop: Stop, advance: Advance = lambda *_: None
) -> Answer:
    """Answer a what-if question about a result, by planning again for each option.

    `advance` hears the share that is done, and the best so far. Rebooking is asked on the default
    terms. For others, and for the other questions on bookings, see `decisions` and `advice`.
    """
    if question == "rebooking":
        return ask_rebooking(result, Terms(), stop, on_progress=lambda e: advance(e.done, None))
    if question == "assumptions":
        return Answer(question, tuple(_if_wrong(result, stop, advance)))
    watch = _watcher(result, advance)
    if question == "time":
        found = trade_off(result.problem, result.plan, result.burden_today, stop, watch)
    else:
        found = vary(result.problem, result.plan, question, stop, watch)
    answer = Answer(question, tuple(_option(result, each) for each in found))
    lawful = [each for each in answer.options if not each.scenario.rules.beyond_law]
    best = min(lawful or answer.options, key=lambda each: each.cents)
    if question == "time":
        best = answer.no_worse_than(result.burden_today) or best
    answer.chosen = answer.options.index(best)
    return answer


def _watcher(result: Result, advance: Advance) -> Watcher:
    """Return a watcher that passes on the share done, with the best plan so far."""
    best_of_first: dict[int, Message | None] = {}  # a month's bills take too long to add each time

    def watch(done: float, trials: Sequence[Trial]) -> None:
        if len(trials) not in best_of_first:
            best_of_first[len(trials)] = _best_so_far(result, trials)
        advance(done, best_of_first[len(trials)])

    return watch


def _best_so_far(result: Result, trials: Sequence[Trial]) -> Message | None:
    """Say what the cheapest lawful trial costs, of those that leave no more patients behind."""
    whole = (each for each in trials if len(each.plan.unplanned) <= len(result.plan.unplanned))
    if not (costs := [each.plan.cents / 100 for each in whole if not each.beyond_law]):
        return None
    return msg("The cheapest lawful option tried so far costs {cost:euro}.", cost=min(costs))


def adopted(result: Result, answer: Answer, option: Option) -> Result:
    """Turn one option of an answer into a result, with the very plan that was shown.

    Today stays as it was, unless it is an assumption about today that changes.
    """
    base = result.within(answer.week) if answer.week else result
    changes = replace(result.changes, moves=option.moves)
    is_advice = answer.question == "advice"
    if (
        answer.question not in (*ON_BOOKINGS, "assumptions", "advice")
        or option.setting == "allowance"
    ):
        changes = changes.from_limits_of(result.scenario)
    problem = with_moves(base.case.problem(option.scenario), changes.moves)
    plan = replace(audit(problem, option.groups), certificate=option.certificate)
    new = Result(base.case, option.scenario, plan, changes=changes)
    if (
        is_advice or answer.question in ON_BOOKINGS
    ):  # they start from the file, so they hold here too
        new.answers[answer.question] = answer
    return new


def _option(result: Result, found: Trial) -> Option:
    """Turn one trial of a question into an option.

    Only the settings that questions vary are taken from the trial's scenario, because a problem's
    scenario has its bases and traffic margin worked in.
    """
    tried = found.scenario
    scenario = replace(
        result.scenario,
        rules=tried.rules,
        shared_trips=tried.shared_trips,
        hour_value=tried.hour_value,
    )
    return Option.of(found.value, scenario, found.plan, result.changes.moves, result.year)


def _if_wrong(result: Result, stop: Stop, advance: Advance) -> list[Option]:
    """Plan again with each assumed value changed in turn, and return the options.

    The first option has every value as assumed, and is searched for longest.
    """
    trials = [("", result.scenario), *alternatives(result.scenario, result.problem)]
    clock, start, options = Clock(stop), result.plan, []
    for done, (path, scenario) in enumerate(trials):
        advance(done / len(trials), None)
        share = 1 / (len(trials) - done) if done else 0.2
        seconds = share * clock.remaining if clock.timed else None
        problem = with_moves(result.case.problem(scenario), result.changes.moves)
        plan = solve(problem, replace(stop, seconds=seconds), start=start)
        if done and len(plan.unplanned) != len(start.unplanned):
            continue  # it carries other patients, so its cost cannot be compared
        other = Result(result.case, scenario, plan, changes=result.changes) if done else result
        option = Option.of(done, scenario, plan, result.changes.moves, result.year)
        options.append(replace(option, setting=path, today_cents=other.today.cents))
        start = start if done else plan
    return options
