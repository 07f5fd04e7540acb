"""The one-click questions, and the price of patients' time."""

import streamlit as st

from dashboard.study.findings import Finding, Option, Topic
from dashboard.study.result import Result
from dashboard.text.what_if_sentences import QUESTIONS, option_label
from dashboard.views.widgets import answers, kit

ONE_CLICK: tuple[Topic, ...] = (
    "allowance",
    "assumptions",
    "vehicles",
    "detour",
    "seats",
    "windows",
)


def one_click(result: Result) -> None:
    session = kit.session()

    def start(topic: Topic) -> None:
        session.asked = topic
        answers.ask(result, topic)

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
        answers.sentences(result, finding)
        answers.charts(result, finding)
        with st.container(horizontal=True, vertical_alignment="bottom"):
            answers.choice(finding)
            answers.adopt_button(result, finding)
            answers.tick_box(finding)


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
            say("Draw the chart"),
            type="primary",
            on_click=kit.guarded(answers.ask),
            args=(result, "time"),
        )
        return
    answers.sentences(result, finding)
    left, right = st.columns([3, 2], gap="large")
    with left:
        answers.charts(result, finding)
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
        answers.choice(finding)
        answers.adopt_button(result, finding)
        answers.tick_box(finding)


def _row(result: Result, finding: Finding, option: Option) -> list[str]:
    say = kit.session().say
    money = option.cents, result.totals.today_cents - option.cents
    minutes = (say.number(each, 0) for each in option.burden)
    return [option_label(finding, option, say), *map(say.euros, money), *minutes]
