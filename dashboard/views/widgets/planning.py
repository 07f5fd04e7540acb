"""The planning of scenarios, as a job that the manager can watch and stop."""

from dashboard.study import search_time
from dashboard.study.planning import plan_case
from dashboard.study.study import StudyScenario
from dashboard.views.session.job import Job, Task
from dashboard.views.session.session import Session
from dashboard.views.session.view import Step
from dashboard.views.widgets import kit
from solver import Stop
from solver.model.messages import msg

EXAMPLE_GENERATIONS = 8


def start(*scenarios: StudyScenario, thorough: bool = False, then: Step = "result") -> None:
    """Have the next page view plan these scenarios, or else the current one."""
    session = kit.session()

    def work(job: Job) -> None:
        for scenario in scenarios or (session.study.scenario,):
            if not job.cancelled():
                run(session, scenario, job, thorough=thorough)

    session.jobs.next = Task(msg("Grouping patients"), work, then)


def run(session: Session, scenario: StudyScenario, job: Job, *, thorough: bool = False) -> None:
    """Plan one scenario inside a job, starting from its last result.

    The example's first plan is not timed, so that it is the same however busy the server is.
    """
    if not session.study.is_placed:
        session.study.place(session.locator())
    case, search = session.study.case, session.search
    if case is None:
        return
    # A set number of generations asks for a repeatable run, which a head start would spoil.
    earlier = scenario.result.plan if scenario.result and not search.generations else None
    usual = search_time.replanning_seconds if earlier else search_time.first_look_seconds
    seconds = (search_time.thorough_seconds if thorough else usual)(case.demand.requests)
    stop = search.stop(seconds, job)
    if session.study.is_demo and not (earlier or thorough or search.seconds or search.generations):
        stop = Stop(generations=EXAMPLE_GENERATIONS, cancelled=job.cancelled)
    job.curve, job.sketch = [], case
    result = plan_case(
        case,
        scenario.settings,
        stop,
        search.seed,
        algorithm=search.algorithm,
        start=earlier,
        locked=scenario.locked,
        on_progress=job.hear,
        changes=scenario.changes,
    )
    if scenario.result:
        result.inherit_answers(scenario.result)
    scenario.result, session.view.trip = result, None
