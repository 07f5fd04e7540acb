"""An answer's moves: the list in which they are ticked, and the buttons that act on it."""

from collections.abc import Callable
from dataclasses import replace

import pandas as pd
import streamlit as st

from dashboard.outputs.workbook import booking_list
from dashboard.study.answers import Answer
from dashboard.study.result import Result
from dashboard.text import tables, what_if_sentences
from dashboard.views.widgets import answers, kit, planning, scenario_bar
from solver.model.messages import plural
from solver.what_if.rebooking.moves import Move, people_in, still_valid

LIST_HEIGHT = 340


def under_chart(result: Result, answer: Answer, search: Callable[[Result], None]) -> None:
    """Show an answer's sentences beside its chart, and its moves below, where they have room."""
    if len(answer.options) < 2:
        answers.sentences(result, answer)
        return
    left, right = st.columns([3, 2], gap="medium")
    with left:
        answers.choice(answer, first=1)
        answers.sentences(result, answer)
    with right:
        answers.charts(result, answer)
    show(result, answer, search)


def show(result: Result, answer: Answer, search: Callable[[Result], None]) -> None:
    """Show the chosen option's moves and their buttons. `search` asks the question again."""
    _act_on(result, answer, _ticked(result, answer), search)


def _ticked(result: Result, answer: Answer) -> list[Move]:
    """Show the chosen option's moves with a tick box each, and return those left ticked.

    A swap is made whole or not at all, so unticking one of its moves drops the others.
    """
    say, moves = kit.session().say, still_valid(result.as_booked, answer.option.moves)
    changed = tables.what_moves_change(moves, say)
    has_exchanges = len({each.exchange for each in moves}) < len(moves)
    grid = tables.moves(result, moves, say).only(
        *[say("Change")] * (answer.terms.swap_only or has_exchanges),
        say("Patient"),
        *changed,
        *[say("Lost without it")] * any(each.worth_cents is not None for each in moves),
        *[say("Name")] * any(each.name for each in result.problem.requests),
        *[say("Dates")] * (len(result.days) > 1 and say("Booked days") not in changed),
    )
    frame = pd.DataFrame(grid.as_text(say), columns=list(grid.columns))
    if answer.question == "rota":
        frame.insert(2 + len(changed), say("In place of"), tables.partners(result, moves))
    frame.insert(0, say("Do it"), [True] * len(moves))
    edited = st.data_editor(
        frame,
        hide_index=True,
        disabled=list(frame.columns[1:]),
        height=min(LIST_HEIGHT, 35 * len(moves) + 38),
        key=kit.key("moves-list", answer.question, answer.chosen),
    )
    ticks = zip(moves, edited[say("Do it")], strict=True)
    refused = {move.exchange for move, is_ticked in ticks if not is_ticked}
    return [each for each in moves if each.exchange not in refused]


def _act_on(
    result: Result, answer: Answer, moves: list[Move], search: Callable[[Result], None]
) -> None:
    """Show the buttons that apply the ticked moves, download them, or search without the rest."""
    session = kit.session()
    say, study = session.say, session.study
    refused = [each for each in answer.option.moves if each not in moves]

    def fix_the_refused() -> None:
        fixed = (*study.rebooking.fixed, *(each.requests[0] for each in refused))
        study.rebooking = replace(study.rebooking, fixed=fixed)
        search(result)

    with st.container(horizontal=True, vertical_alignment="center"):
        st.button(
            say.show(
                plural(
                    "Apply as a new scenario ({count:0} patient)",
                    "Apply as a new scenario ({count:0} patients)",
                    count=people_in(result.as_booked, moves),
                )
            ),
            type="primary",
            disabled=not moves or scenario_bar.is_full(),
            on_click=kit.guarded(_apply),
            args=(result, answer, moves),
        )
        kit.download(
            say("List for the booking desk"),
            "moves.xlsx",
            lambda: booking_list(result, moves, say),
            disabled=not moves,
        )
        if refused:
            st.button(
                say("Fix the unticked and search again"), on_click=kit.guarded(fix_the_refused)
            )
        answers.tick_box(answer)
        answers.say_if_full()
    if any(each.worth_cents is not None for each in answer.option.moves):
        st.caption(kit.md(tables.HOW_MOVES_COUNT))


def _apply(result: Result, answer: Answer, moves: list[Move]) -> None:
    """Adopt the chosen option as a new scenario, with only these of its moves.

    With some moves left out, the others' worth is no longer known, and the plan is made anew.
    """
    session = kit.session()
    answers.adopt(session, result, answer)
    if len(moves) < len(answer.option.moves):
        scenario = session.study.scenario
        kept = tuple(replace(each, worth_cents=None) for each in moves)
        count = len(kept) if answer.question == "rebooking" else people_in(result.as_booked, kept)
        fewer = replace(answer.option, value=count)
        name = what_if_sentences.scenario_name(answer, fewer, session.say)
        scenario.settings = replace(scenario.settings, name=name[: answers.LONGEST_NAME])
        scenario.changes = replace(scenario.changes, moves=kept)
        planning.start(scenario, then="what_if")
