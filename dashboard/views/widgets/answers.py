"""Ask a question, show its answer, and adopt one of its options."""

from typing import Any

import streamlit as st

from dashboard.study import inquiry
from dashboard.study.findings import Finding, Topic
from dashboard.study.result import Result
from dashboard.text import plots, what_if_sentences
from dashboard.text.what_if_sentences import QUESTIONS, option_label
from dashboard.views.session.job import Job
from dashboard.views.session.session import Task
from dashboard.views.widgets import kit, plotting, scenario_bar
from solver import Stop
from solver.model.messages import msg

LONGEST_NAME = 40


def ask(result: Result, topic: Topic) -> None:
    def work(job: Job) -> None:
        stop = Stop(inquiry.usual_seconds(topic, result), cancelled=job.cancelled)
        found = inquiry.answer(result, topic, stop, job.advance)
        job.advance(1.0)
        result.findings[topic] = found

    if topic not in result.findings:
        kit.session().task = Task(QUESTIONS[topic].question, work)


def sentences(result: Result, finding: Finding) -> None:
    lines = what_if_sentences.answer(result, finding, kit.session().say)
    st.info("  \n".join(map(kit.literal, lines)), icon=":material/lightbulb:")


def charts(result: Result, finding: Finding) -> None:
    say = kit.session().say
    found, about = (
        plots.of_finding(result, finding, say),
        say.show(QUESTIONS[finding.topic].question),
    )
    for column, plot in zip(st.columns(len(found)) if found else (), found, strict=True):
        column.altair_chart(plotting.chart(plot, say), alt=about)


def choice(finding: Finding, first: int = 0) -> None:
    say, widget = kit.session().say, kit.key("option", finding.topic)
    labels = [option_label(finding, each, say) for each in finding.options]

    def chosen() -> None:
        finding.chosen = st.session_state[widget]

    title, options = say.show(QUESTIONS[finding.topic].axis), range(first, len(labels))
    common: dict[str, Any] = {"format_func": labels.__getitem__, "key": widget}
    if finding.topic == "assumptions":
        st.selectbox(
            title, options, finding.chosen, on_change=kit.guarded(chosen), width=480, **common
        )
    else:
        st.pills(
            title,
            options,
            default=finding.chosen,
            required=True,
            on_change=kit.guarded(chosen),
            **common,
        )


def adopt(result: Result, finding: Finding) -> None:
    session, option = kit.session(), finding.option
    name = what_if_sentences.scenario_name(finding, option, session.say)
    locks = len(session.study.scenario.locked)
    session.study.adopt(inquiry.adopted(result, finding, option), name[:LONGEST_NAME])
    if broken := locks - len(session.study.scenario.locked):
        session.notices.append(
            msg(
                "Locked trips that the new scenario does not keep: {count}. They stay locked in "
                "the earlier one.",
                count=broken,
            )
        )
    session.part, session.trip = "compare", None
    session.refresh()


def adopt_button(result: Result, finding: Finding) -> None:
    st.button(
        kit.session().say("Adopt as a new scenario"),
        type="primary",
        disabled=scenario_bar.is_full(),
        on_click=kit.guarded(adopt),
        args=(result, finding),
    )
    say_if_full()


def say_if_full() -> None:
    if scenario_bar.is_full():
        st.caption(
            kit.md(msg("There are four scenarios. Remove one in the comparison first.")),
            width="content",
        )


def tick_box(finding: Finding, label: str = "", place: int = 0) -> None:
    widget = kit.key("ticked", finding.topic, place)

    def ticked() -> None:
        finding.ticked = st.session_state[widget]

    label = kit.literal(label) or kit.session().say("Show in the board's report")
    st.checkbox(label, finding.ticked, key=widget, on_change=kit.guarded(ticked))
