"""The one-click questions, and the price of patients' time."""

import streamlit as st

from dashboard.study.answers import Answer, Option
from dashboard.study.questions import OneClick
from dashboard.study.result import Result
from dashboard.text.result_sentences import against_today
from dashboard.text.what_if_sentences import QUESTIONS, option_label
from dashboard.views.widgets import answers, kit

COLUMNS = 3
ONE_CLICK: tuple[OneClick, ...] = (
    "allowance",
    "assumptions",
    "vehicles",
    "detour",
    "seats",
    "windows",
)


def one_click(result: Result) -> None:
    """Show a button for each one-click question, and the answer to the last one asked."""
    session = kit.session()

    def start(question: OneClick) -> None:
        session.view.asked = question
        answers.ask(result, question)

    for at, question in enumerate(ONE_CLICK):
        if at % COLUMNS == 0:
            places = st.columns(COLUMNS, vertical_alignment="center")
        places[at % COLUMNS].button(
            session.say.show(QUESTIONS[question].text),
            type="primary"
            if session.view.asked == question and question in result.answers
            else "secondary",
            width="stretch",
            wrap=True,
            on_click=kit.guarded(start),
            args=(question,),
        )
    if session.view.asked and (answer := result.answers.get(session.view.asked)):
        answers.sentences(result, answer)
        answers.charts(result, answer)
        with st.container(horizontal=True, vertical_alignment="bottom"):
            answers.choice(answer)
            answers.adopt_button(result, answer)
            answers.tick_box(answer)


def patients_time(result: Result) -> None:
    """Show what kinder plans would cost, or the button that asks for them."""
    say = kit.session().say
    if not (answer := result.answers.get("time")):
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
    answers.sentences(result, answer)
    left, right = st.columns([3, 2], gap="large")
    with left:
        answers.charts(result, answer)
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
        rows += [_row(result, answer, each) for each in answer.options]
        kit.plain_table(rows, bold=[answer.chosen + 1])
    with left, st.container(horizontal=True, vertical_alignment="bottom"):
        answers.choice(answer)
        answers.adopt_button(result, answer)
        answers.tick_box(answer)


def _row(result: Result, answer: Answer, option: Option) -> list[str]:
    say = kit.session().say
    money = (
        say.euros(option.cents),
        against_today(result, result.totals.today_cents - option.cents, say),
    )
    minutes = (say.number(each, 0) for each in option.burden)
    return [option_label(answer, option, say), *money, *minutes]
