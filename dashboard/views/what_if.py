"""Step 5: compare scenarios, ask a question, and get advice on appointments."""

import streamlit as st

from dashboard.study import search_time
from dashboard.study.result import Result
from dashboard.study.totals import mean_extra_min
from dashboard.text import tables
from dashboard.text.what_if_sentences import QUESTIONS, finding, for_scale
from dashboard.views import charts, headline, kit, scenario_bar
from dashboard.views.job import Job
from dashboard.views.session import Task
from solver import Stop
from solver.what_if.questions import POINTS, Answer, Question, ask


def show() -> None:
    say, result = kit.session().say, headline.current_result()
    if result is None:
        return
    parts = {
        "compare": say("Compare scenarios"),
        "questions": say("Ask a question"),
    }
    session = kit.session()
    session.part = kit.tabs(say("What if"), parts, session.part)
    if result.earlier_rules and session.part != "compare":
        st.info(say("Plan again first: this result was priced under earlier rules."))
        return
    {"compare": _compare, "questions": _questions}[session.part](result)


def _compare(_: Result) -> None:
    session = kit.session()
    say, study = session.say, session.study
    behind = [each for each in study.variants if each.result is None or study.is_out_of_date(each)]
    with st.container(horizontal=True, vertical_alignment="center"):
        scenario_bar.copy_button()
        if behind:
            st.button(
                say("Bring all up to date"),
                on_click=kit.guarded(lambda: session.plan(*behind, then="what_if")),
            )
        if len(study.variants) < 2:
            st.caption(
                say(
                    "Copy this scenario, change a rule or a price, and the two appear here side "
                    "by side."
                )
            )
    planned = {position: each for position, each in enumerate(study.variants) if each.result}
    figures, differing = tables.comparison(
        [each.result for each in planned.values() if each.result], say
    )
    names = [
        scenario_bar.name_of(at)
        + (f" ({say('out of date')})" if study.is_out_of_date(each) else "")
        for at, each in planned.items()
    ]
    rows = [["", *names], *([label, *values] for label, values in figures.items())]
    first_setting = len(rows)
    rows += [[label, *values] for label, values in differing.items()]
    kit.plain_table(rows, bold=[0, 2, 3], marked=range(first_setting, len(rows)))
    if differing:
        st.caption(say("Rows marked ≠ are the settings that differ."))


def _questions(result: Result) -> None:
    session = kit.session()
    say, kept = session.say, session.kept(result)

    def start(question: Question) -> None:
        def work(job: Job) -> None:
            seconds = POINTS * search_time.replanning_seconds(len(result.problem.requests))
            answers = ask(
                result.problem,
                result.plan,
                question,
                Stop(seconds, cancelled=job.cancelled),
                job.advance,
            )
            job.advance(1.0)
            kept[question] = answers

        kept["asked"] = question
        if question not in kept:
            session.task = Task(QUESTIONS[question].question, work)

    for column, (question, wording) in zip(
        st.columns(len(QUESTIONS)), QUESTIONS.items(), strict=True
    ):
        column.button(
            say.show(wording.question),
            type="primary" if kept.get("asked") == question else "secondary",
            width="stretch",
            wrap=True,
            on_click=kit.guarded(start),
            args=(question,),
        )
    if kept.get("asked") in kept:
        _answer(result, kept["asked"], kept[kept["asked"]])


def _answer(result: Result, question: Question, answers: list[Answer]) -> None:
    say = kit.session().say
    st.info(
        kit.list_of([finding(question, answers), for_scale(result)]), icon=":material/lightbulb:"
    )
    totals, axis = result.totals, say.show(QUESTIONS[question].axis)
    series = (
        (
            say("Saving (€)"),
            [each.plan.saved_cents / 100 for each in answers],
            totals.saved_today_cents / 100,
        ),
        (
            say("Extra minutes, mean"),
            [mean_extra_min(each.plan.trips) for each in answers],
            totals.today_mean_extra_min,
        ),
    )
    for column, (title, values, today) in zip(st.columns(2), series, strict=True):
        column.altair_chart(charts.answers(answers, axis, values, today, title, say), alt=title)
