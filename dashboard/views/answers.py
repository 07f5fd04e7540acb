"""One-click questions: their charts, and what can be done with an answer."""

from typing import Any

import streamlit as st

from dashboard.study import inquiry
from dashboard.study.findings import Finding, Option, Topic
from dashboard.study.result import Result
from dashboard.text import plots, what_if_sentences
from dashboard.text.what_if_sentences import QUESTIONS, option_label
from dashboard.views import kit, plotting, scenario_bar
from dashboard.views.job import Job
from dashboard.views.session import Task
from solver import Stop
from solver.model.messages import msg

ONE_CLICK: tuple[Topic, ...] = (
    "allowance",
    "assumptions",
    "vehicles",
    "detour",
    "seats",
    "windows",
)
LONGEST_NAME = 40


def ask(result: Result, topic: Topic) -> None:
    def work(job: Job) -> None:
        stop = Stop(inquiry.usual_seconds(topic, result), cancelled=job.cancelled)
        found = inquiry.answer(result, topic, stop, job.advance)
        job.advance(1.0)
        result.findings[topic] = found

    if topic not in result.findings:
        kit.session().task = Task(QUESTIONS[topic].question, work)


def questions(result: Result) -> None:
    session = kit.session()

    def start(topic: Topic) -> None:
        session.asked = topic
        ask(result, topic)

    for column, topic in zip(st.columns(len(ONE_CLICK)), ONE_CLICK, strict=True):
        column.button(
            session.say.show(QUESTIONS[topic].question),
            type="primary" if session.asked == topic and topic in result.findings else "secondary",
            width="stretch",
            wrap=True,
            on_click=kit.guarded(start),
            args=(topic,),
        )
    if session.asked and (finding := result.findings.get(session.asked)):
        sentences(result, finding)
        charts(result, finding)
        with st.container(horizontal=True, vertical_alignment="bottom"):
            choice(finding)
            adopt_button(result, finding)
            tick_box(finding)


def patients_time(result: Result) -> None:
    say = kit.session().say
    if not (finding := result.findings.get("time")):
        st.write(
            say(
                "Sharing keeps patients longer from home. See what each kinder plan would cost, "
                "from the cheapest to the kindest."
            )
        )
        st.button(
            say("Draw the chart"), type="primary", on_click=kit.guarded(ask), args=(result, "time")
        )
        return
    sentences(result, finding)
    left, right = st.columns([3, 2], gap="large")
    with left:
        charts(result, finding)
    with right:
        rows = [
            [
                say("Option"),
                say("Cost"),
                say("Gain over today"),
                say("Mean (min)"),
                say("Worst (min)"),
            ]
        ]
        rows += [_row(result, finding, each) for each in finding.options]
        kit.plain_table(rows, bold=[finding.chosen + 1])
    with left, st.container(horizontal=True, vertical_alignment="bottom"):
        choice(finding)
        adopt_button(result, finding)
        tick_box(finding)


def _row(result: Result, finding: Finding, option: Option) -> list[str]:
    say = kit.session().say
    money = option.cents, result.totals.today_cents - option.cents
    minutes = (say.number(each, 0) for each in option.burden)
    return [option_label(finding, option, say), *map(say.euros, money), *minutes]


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
    locks = len(session.study.variant.locked)
    session.study.adopt(inquiry.adopted(result, finding, option), name[:LONGEST_NAME])
    if broken := locks - len(session.study.variant.locked):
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
