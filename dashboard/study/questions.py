"""What-if questions: asking one of a result, and turning an option of its answer into a result."""

import contextlib
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from dashboard.study import search_time
from dashboard.study.answers import FEW_CALLS, Answer, Changes, Option, Question
from dashboard.study.assumptions import alternatives
from dashboard.study.result import Result
from data import Case
from solver import Group, InputError, Scenario, Stop, audit, solve
from solver.model.messages import Message, msg
from solver.progress import Listener, Progress
from solver.stop import Clock
from solver.what_if.questions import POINTS, Trial, Watcher, vary
from solver.what_if.rebooking.moves import Offer, Terms, with_moves
from solver.what_if.rebooking.search import RUNGS, rebook
from solver.what_if.trade_off import trade_off

Advance = Callable[[float, Message | None], None]
REBOOKING_SHARE = 0.8  # of the time for finding a report's actions


def usual_seconds(question: Question, result: Result) -> float:
    """Return how long to search for the answer to a question, given the result's size."""
    requests = len(result.problem.requests)
    if question == "rebooking":
        return search_time.rebooking_seconds(requests)
    if question in ("time", "assumptions"):
        return search_time.trade_off_seconds(requests)
    points = POINTS / 2 if question == "allowance" else POINTS
    return points * search_time.replanning_seconds(result.problem.requests)


def ask(
    result: Result, question: Question, stop: Stop, advance: Advance = lambda *_: None
) -> Answer:
    """Answer a what-if question about a result, by planning again for each option.

    `advance` hears the share that is done, and the best so far. Rebooking is asked on the default
    terms: use `ask_rebooking` for others.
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


def ask_rebooking(
    result: Result,
    terms: Terms,
    stop: Stop,
    seed: int = 0,
    *,
    locked: Iterable[Group] = (),
    on_progress: Listener | None = None,
    rungs: Sequence[int] = RUNGS,
) -> Answer:
    """Ask what moving appointments would save.

    It always starts from the times in the file, so that moves never add up past the limits. `rungs`
    are the numbers of moves to try. The chosen option is the one nearest to the terms' limit on
    moves or, with no limit, to `FEW_CALLS`.
    """
    problem = result.as_booked
    start = result.plan if result.plan.trips and not result.moves else None
    offers = rebook(
        problem, terms, stop, seed, start=start, locked=locked, on_progress=on_progress, rungs=rungs
    )
    answer = _answer_of(offers, result.scenario, terms)
    wanted, options = FEW_CALLS if terms.moves is None else terms.moves, answer.options
    answer.chosen = min(
        range(len(options)), key=lambda at: (not at, abs(options[at].value - wanted))
    )
    return answer


def rebook_case(
    case: Case, scenario: Scenario, terms: Terms, stop: Stop, seed: int, on_progress: Listener
) -> Result:
    """Rebook a case that has no plan yet, and return its plan with the most moves."""
    offers = rebook(case.problem(scenario), terms, stop, seed, on_progress=on_progress)
    answer = _answer_of(offers, scenario, terms)
    answer.chosen, answer.ticked = len(offers) - 1, True
    return _result_of(case, answer, answer.option, Changes(answer.option.moves))


def _answer_of(offers: Sequence[Offer], scenario: Scenario, terms: Terms) -> Answer:
    """Return rebooking's offers as an answer, each option's value being its number of moves."""
    options = tuple(Option.of(len(e.moves), scenario, e.plan, e.moves) for e in offers)
    return Answer("rebooking", options, terms=terms)


def lacks_actions(result: Result) -> bool:
    """Whether a question that the report's actions need can be asked, and has not been yet."""
    can_be_asked = result.plan.trips and not result.earlier_rules
    return bool(can_be_asked and {"rebooking", "allowance"} - result.answers.keys())


def find_actions(
    result: Result,
    stop: Stop | None = None,
    *,
    terms: Terms = Terms(),  # noqa: B008 - immutable
    locked: Iterable[Group] = (),
    on_progress: Listener | None = None,
) -> None:
    """Ask the questions that the report's actions need, and add the answers to the result.

    They are "rebooking" and "allowance". One that the manager has already asked is skipped.
    """
    if not lacks_actions(result):
        return
    stop = stop or Stop(search_time.actions_seconds(len(result.problem.requests)))
    tell, answers = on_progress or (lambda _: None), result.answers

    def share_of(share: float) -> Stop:
        return replace(stop, seconds=stop.seconds and share * stop.seconds)

    def few_calls() -> Answer:
        limit, rungs = share_of(REBOOKING_SHARE), [FEW_CALLS]
        return ask_rebooking(result, terms, limit, locked=locked, on_progress=tell, rungs=rungs)

    asking: dict[Question, Callable[[], Answer]] = {
        "rebooking": few_calls,
        "allowance": lambda: ask(result, "allowance", share_of(1 - REBOOKING_SHARE)),
    }
    for question in (each for each in asking if each not in answers):
        # The report is made even so: a matrix may lack the legs between two facilities' patients.
        with contextlib.suppress(InputError):
            found = asking[question]()
            tell(Progress("searching", REBOOKING_SHARE))  # a stopped job can raise here
            answers[question] = found


def adopted(result: Result, answer: Answer, option: Option) -> Result:
    """Turn one option of an answer into a result, with the very plan that was shown.

    Today stays as it was, unless it is an assumption about today that changes.
    """
    changes = replace(result.changes, moves=option.moves)
    if answer.question not in ("rebooking", "assumptions"):
        changes = changes.from_limits_of(result.scenario)
    return _result_of(result.case, answer, option, changes)


def _result_of(case: Case, answer: Answer, option: Option, changes: Changes) -> Result:
    """Rebuild an option's plan from its groups, and return it as a result."""
    problem = with_moves(case.problem(option.scenario), changes.moves)
    plan = replace(audit(problem, option.groups), certificate=option.certificate)
    new = Result(case, option.scenario, plan, changes=changes)
    if answer.question == "rebooking":  # it is asked from the booked times, so it holds here too
        new.answers["rebooking"] = answer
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
    return Option.of(found.value, scenario, found.plan, result.changes.moves)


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
        option = Option.of(done, scenario, plan, result.changes.moves)
        options.append(replace(option, setting=path, today_cents=other.today.cents))
        start = start if done else plan
    return options
