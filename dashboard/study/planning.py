"""The step from a case to a result, which the app and the command share."""

from collections.abc import Iterable

from dashboard.study.answers import Changes
from dashboard.study.result import Result
from dashboard.study.search_time import thorough_seconds
from data import Case, preset
from solver import Algorithm, Group, Plan, Scenario, Stop, solve
from solver.progress import Listener, Progress
from solver.what_if.rebooking.moves import with_moves


def plan_case(
    case: Case,
    scenario: Scenario | None = None,
    stop: Stop | None = None,
    seed: int = 0,
    *,
    algorithm: Algorithm = Algorithm(),  # noqa: B008 - immutable
    start: Plan | None = None,
    locked: Iterable[Group] = (),
    on_progress: Listener | None = None,
    changes: Changes = Changes(),  # noqa: B008 - immutable
) -> Result:
    """Plan a case with `solve`, and return the plan with today's cost beside it.

    The scenario defaults to the default preset, and the stop to a time that suits the case's size.
    `changes` are the dashboard's own, and not part of the public interface.
    """
    scenario = scenario or preset()
    stop = stop or Stop(thorough_seconds(case.demand.requests))
    plan = solve(
        with_moves(case.problem(scenario), changes.moves),
        stop,
        seed,
        algorithm=algorithm,
        start=start,
        locked=locked,
        on_progress=on_progress,
    )
    result = Result(case, scenario, plan, changes=changes)
    result.estimate_today(lambda: on_progress(Progress("compiling")) if on_progress else None)
    return result
