"""The progress page of long work.

The work goes on through a reload, and ends if the manager stops it or moves on.
"""

import streamlit as st

from dashboard.text import result_sentences
from dashboard.views.session.job import Job, Task
from dashboard.views.widgets import kit
from data.case.case import Case
from solver.model.messages import Message, msg

TICK_SECONDS, SKETCH_EVERY = 0.15, 5
REQUESTS_A_TICK = 200  # a large sketch takes time from the search, so it is drawn less often


def see_through() -> None:
    """Start any waiting task, show its progress until it ends, and then run the page again.

    It returns only if there is no long work to start or to wait for.
    """
    session = kit.session()
    if session.jobs.next and session.jobs.running:
        session.jobs.stop()
    elif session.jobs.next:
        session.start(session.jobs.next)
    job, task = session.jobs.running, session.jobs.watched
    if not (job and task):
        return
    # The page's place is emptied, or its stale widgets would stay on view meanwhile.
    _, work = st.empty(), st.container()
    with work:
        _watch(task, job)
    session.collect()
    st.rerun()


def _watch(task: Task, job: Job) -> None:
    """Show a job's progress bar, stop button and live charts until it has finished."""
    session = kit.session()
    st.subheader(kit.md(task.title))
    bar = st.progress(0.0)
    st.button(
        session.say("Stop and keep the best so far") if task.then else session.say("Stop"),
        icon=":material/stop_circle:",
        disabled=job.is_stopping,
        on_click=kit.guarded(session.jobs.stop),
    )
    picture, ticks = st.empty(), 0
    while not job.finished(TICK_SECONDS):
        ticks += 1
        bar.progress(job.latest.done, kit.md(_status(job)))  # also where Streamlit interrupts
        size = len(job.sketch.demand.requests) if isinstance(job.sketch, Case) else 0
        every = max(SKETCH_EVERY, min(10 * SKETCH_EVERY, size // REQUESTS_A_TICK))
        if ticks % every == 0 and job.curve and not job.is_stopping:
            from dashboard.views.widgets import live  # noqa: PLC0415 - charts are slow to import

            with picture.container():
                live.show(job)


def _status(job: Job) -> Message:
    if job.latest.stage == "compiling":
        return result_sentences.COMPILING
    if job.is_stopping:
        return msg("Stopping…")
    if not isinstance(job.sketch, Case):
        return job.status or msg("Working…")
    if job.latest.stage == "distances":
        return msg("Measuring road distances…")
    return msg("Searching: {saving:euro} saved so far.", saving=job.latest.saving)
