"""The searches for advice and for changes of booking, as jobs that can be watched and stopped.

Each function has the next page view run its search, which keeps the scenario's locked trips.
"""

import time
from collections.abc import Collection, Sequence
from dataclasses import replace

from dashboard.study import advice, decisions, questions
from dashboard.study.answers import Answer, Question
from dashboard.study.result import Result
from dashboard.views.session.job import Job, Task
from dashboard.views.session.session import Session
from dashboard.views.widgets import answers, kit
from solver import Facility, Stop
from solver.model.messages import Message, msg
from solver.progress import Progress
from solver.what_if.rebooking.moves import Terms


def for_moves(result: Result, question: Question, terms: Terms, title: Message) -> None:
    """Search for moves, a rota or changes of clinic. If it is stopped, the best so far is kept."""
    session = kit.session()
    seed, locked = session.search.seed, session.study.scenario.locked

    def work(job: Job) -> None:
        stop = _stop(session, question, result, job)
        result.answers[question] = decisions.ask_rebooking(
            result, terms, stop, seed, locked=locked, on_progress=job.note, question=question
        )

    session.jobs.next = Task(title, work, "what_if")


def for_a_site(result: Result, terms: Terms, places: Sequence[Facility]) -> None:
    """Search for the best of some places for a new clinic. If it is stopped, nothing is kept."""
    session = kit.session()
    seed, locked = session.search.seed, session.study.scenario.locked

    def work(job: Job) -> None:
        stop = _stop(session, "relocation", result, job)
        found = decisions.ask_where_to_open(
            result, terms, places, stop, seed, locked=locked, on_progress=job.note
        )
        job.advance(1.0)
        result.answers["relocation"] = found

    session.jobs.next = Task(msg("Trying a new clinic"), work)


def for_the_guide(result: Result) -> None:
    """Derive the booking guide and measure its worth. If it is stopped, nothing is kept."""
    session = kit.session()
    seed, locked = session.search.seed, session.study.scenario.locked
    terms = Terms(fixed=session.study.rebooking.fixed)

    def work(job: Job) -> None:
        stop = _showing_the_time(_stop(session, "guide", result, job), job)
        found = decisions.ask_guide(result, terms, stop, seed, locked=locked)
        job.advance(1.0)
        result.answers["guide"] = found

    session.jobs.next = Task(msg("Making the booking guide"), work)


def for_advice(result: Result, service: str = "", growth: float = 0) -> None:
    """Search for the actions, with changes of clinic in `service` if one is named.

    If it is stopped, nothing is kept: a figure that is only what there was time for would mislead.
    """
    session = kit.session()
    own, seed, locked = session.study.rebooking, session.search.seed, session.study.scenario.locked
    terms = Terms(fixed=own.fixed, breaks=own.breaks)
    if service:
        terms = replace(terms, service=service, growth=growth)

    def work(job: Job) -> None:
        stop = _stop(session, "advice", result, job)
        found = advice.advise(result, terms, stop, seed, locked=locked, on_progress=job.note)
        job.advance(1.0)
        result.answers["advice"] = found

    session.jobs.next = Task(msg("Looking for the actions worth most"), work)


def to_adopt(result: Result, earlier: Answer, without: Collection[str]) -> None:
    """Measure some advice again without some kinds of action, and adopt it as a new scenario."""
    session = kit.session()
    seed, locked = session.search.seed, session.study.scenario.locked
    terms = replace(earlier.terms, growth=None) if "relocation" in without else earlier.terms

    def work(job: Job) -> None:
        found = advice.advise(
            result,
            terms,
            _stop(session, "advice", result, job),
            seed,
            locked=locked,
            without=without,
            earlier=earlier,
            on_progress=job.note,
        )
        job.advance(1.0)
        answers.adopt(session, result, found)

    session.jobs.next = Task(msg("Measuring the ticked actions again"), work)


def _stop(session: Session, question: Question, result: Result, job: Job) -> Stop:
    return session.search.stop(questions.usual_seconds(question, result), job)


def _showing_the_time(stop: Stop, job: Job) -> Stop:
    """Return a stop that moves the job's bar with the clock, for a search that reports nothing."""
    began = time.monotonic()

    def cancelled() -> bool:
        if stop.seconds:
            job.note(Progress("searching", min(1.0, (time.monotonic() - began) / stop.seconds)))
        return job.cancelled()

    return replace(stop, cancelled=cancelled)
