"""The Team Orienteering tab, which loads an instance, solves it and draws the solution."""

import time

import streamlit as st

from dashboard.study.search_time import TOP_SECONDS
from dashboard.views.session.job import Job, Task
from dashboard.views.session.session import Session
from dashboard.views.widgets import advanced, kit, live
from data.rows.top_instances import read_top
from solver.model.messages import msg
from solver.progress import Progress
from solver.top.model import TopInstance, TopSolution
from solver.top.solving import solve_top


def show() -> None:
    session = kit.session()
    say = session.say

    def load(content: bytes) -> None:
        session.view.top = read_top(content), None

    st.write(
        say(
            "The research problem behind Boleia: a few vehicles collect as many points as they "
            "can within a limit on distance."
        )
    )
    left, right = st.columns(2, gap="large")
    with left:
        kit.upload(
            say("An instance in the format of Chao, Golden and Wasil"), "top", ["txt"], 1, load
        )
    with st.expander(say("Advanced: the search")):
        advanced.show()
    if session.view.top is None:
        return
    instance, solution = session.view.top
    with left:
        if st.button(say("Solve"), type="primary"):
            session.jobs.next = Task(
                msg("Team Orienteering"), lambda job: _solve(session, instance, job), "more"
            )
            st.rerun()
        if solution:
            st.metric(say("Score"), say.number(solution.score))
            rows = [
                [str(number), say.number(instance.length(route), 2), " ".join(map(str, route))]
                for number, route in enumerate(solution.routes, 1)
            ]
            kit.plain_table(
                [
                    ["#", say("Length (limit: {limit})", limit=instance.limit), say("Vertices")],
                    *rows,
                ]
            )
    right.altair_chart(
        live.top_sketch(instance, solution), height=480, alt=say("The best routes so far")
    )


def _solve(session: Session, instance: TopInstance, job: Job) -> None:
    search, began = session.search, time.monotonic()

    def heard(solution: TopSolution) -> None:
        seconds, job.sketch = time.monotonic() - began, (instance, solution)
        job.hear(
            Progress(
                "searching",
                min(1.0, seconds / (search.seconds or TOP_SECONDS)),
                seconds,
                saving=solution.score,
            )
        )

    stop = search.stop(TOP_SECONDS, job)
    found = solve_top(
        instance,
        stop,
        search.seed,
        algorithm=search.algorithm,
        on_solution=heard,
        on_compile=lambda: job.hear(Progress("compiling")),
    )
    session.view.top = instance, found
