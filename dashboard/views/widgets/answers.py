"""The widgets that ask a question, show its answer, and adopt one of its options."""

from typing import Any

import streamlit as st

from dashboard.study import questions
from dashboard.study.answers import ON_BOOKINGS, Answer
from dashboard.study.result import Result
from dashboard.text import decision_sentences, what_if_sentences
from dashboard.text.charts import of_answer
from dashboard.text.what_if_sentences import QUESTIONS, option_label
from dashboard.views.session.job import Job, Task
from dashboard.views.session.session import Session
from dashboard.views.widgets import kit, scenario_bar
from dashboard.views.widgets.charts import draw
from solver import Stop
from solver.model.messages import msg, plural

LONGEST_NAME = 40


def ask(result: Result, question: questions.OneClick) -> None:
    """Have the next page view answer a question, unless the result already has its answer."""

    def work(job: Job) -> None:
        stop = Stop(questions.usual_seconds(question, result), cancelled=job.cancelled)
        found = questions.ask(result, question, stop, job.advance)
        job.advance(1.0)
        result.answers[question] = found

    if question not in result.answers:
        kit.session().jobs.next = Task(QUESTIONS[question].text, work)


def sentences(result: Result, answer: Answer) -> None:
    """Show an answer in words. One on bookings has its findings first, and the rest in small."""
    say, notes = kit.session().say, ""
    if answer.question in ON_BOOKINGS:
        lines = decision_sentences.findings(result, answer, say)
        notes = decision_sentences.small_print(result, answer, say)
        kit.caution([decision_sentences.HURRIED] * answer.is_hurried)
    else:
        lines = what_if_sentences.in_words(result, answer, say)
    st.info("\n\n".join(map(kit.literal, lines)), icon=":material/lightbulb:")
    if notes:
        st.caption(kit.literal(notes))


def charts(result: Result, answer: Answer) -> None:
    say = kit.session().say
    found, about = (
        of_answer(result, answer, say),
        say.show(QUESTIONS[answer.question].text),
    )
    for column, chart in zip(st.columns(len(found)) if found else (), found, strict=True):
        column.altair_chart(draw(chart, say), alt=about)


def choice(answer: Answer, first: int = 0) -> None:
    """Show the choice among an answer's options, from position `first` on."""
    say, widget = kit.session().say, kit.key("option", answer.question)
    labels = [option_label(answer, each, say) for each in answer.options]

    def chosen() -> None:
        answer.chosen = st.session_state[widget]

    title, options = say.show(QUESTIONS[answer.question].axis), range(first, len(labels))
    common: dict[str, Any] = {"format_func": labels.__getitem__, "key": widget}
    if answer.question == "assumptions":
        st.selectbox(
            title, options, answer.chosen, on_change=kit.guarded(chosen), width=480, **common
        )
    else:
        st.pills(
            title,
            options,
            default=answer.chosen,
            required=True,
            on_change=kit.guarded(chosen),
            **common,
        )


def adopt(session: Session, result: Result, answer: Answer) -> None:
    """Make the chosen option a new scenario, and open the comparison of scenarios."""
    option = answer.option
    name = what_if_sentences.scenario_name(answer, option, session.say)
    locks = len(session.study.scenario.locked)
    session.study.adopt(questions.adopted(result, answer, option), name[:LONGEST_NAME])
    if broken := locks - len(session.study.scenario.locked):
        session.alerts.notices.append(
            plural(
                "The new scenario does not keep {count:0} locked trip. It stays locked in the "
                "earlier one.",
                "The new scenario does not keep {count:0} locked trips. They stay locked in the "
                "earlier one.",
                count=broken,
            )
        )
    session.view.part, session.view.trip = "compare", None
    session.refresh()


def adopt_button(result: Result, answer: Answer) -> None:
    st.button(
        kit.session().say("Adopt as a new scenario"),
        type="primary",
        disabled=scenario_bar.is_full(),
        on_click=kit.guarded(adopt),
        args=(kit.session(), result, answer),
    )
    say_if_full()


def say_if_full() -> None:
    """Say that a scenario must be removed first, if there is no room for another."""
    if scenario_bar.is_full():
        st.caption(
            kit.md(msg("There are four scenarios. Remove one in the comparison first.")),
            width="content",
        )


def tick_box(answer: Answer, label: str = "", place: int = 0) -> None:
    """Show the box that puts an answer in the board's report.

    `place` tells apart several boxes for the same question on one page.
    """
    widget = kit.key("ticked", answer.question, place)

    def ticked() -> None:
        answer.ticked = st.session_state[widget]

    label = kit.literal(label) or kit.session().say("Show in the board's report")
    st.checkbox(label, answer.ticked, key=widget, on_change=kit.guarded(ticked))
