"""The rebooking tab: its terms, the saving for each number of calls, and the list of moves."""

from dataclasses import replace

import pandas as pd
import streamlit as st

from dashboard.outputs.workbook import booking_list
from dashboard.study import decisions, questions
from dashboard.study.answers import Answer
from dashboard.study.result import Result
from dashboard.text import result_sentences, tables
from dashboard.text.language import clock
from dashboard.views.session.job import Job, Task
from dashboard.views.widgets import answers, kit, planning, scenario_bar
from solver.model.messages import msg
from solver.what_if.rebooking.moves import MOST_SHIFT_MIN, Move, Terms
from solver.what_if.rebooking.series import bound, series_of

LIST_HEIGHT = 340


def show(result: Result) -> None:
    say, answer = kit.session().say, result.answers.get("rebooking")
    if not answer:
        st.write(
            say(
                "The unit sets the appointment times. A few of them, moved a little, can let more "
                "patients share."
            )
        )
    _terms(result)
    if not answer:
        return
    answers.sentences(result, answer)
    if len(answer.options) < 2:
        return
    left, right = st.columns([2, 3], gap="medium")
    with left:
        answers.choice(answer, first=1)
        answers.charts(result, answer)
    with right:
        _act_on(result, answer, _ticked_moves(result, answer))


def _search(result: Result) -> None:
    """Have the next page view search for moves, on the study's terms."""
    session = kit.session()
    terms, locked = session.study.rebooking, session.study.scenario.locked

    def work(job: Job) -> None:
        stop = session.search.stop(questions.usual_seconds("rebooking", result), job)
        result.answers["rebooking"] = decisions.ask_rebooking(
            result, terms, stop, session.search.seed, locked=locked, on_progress=job.note
        )

    session.jobs.next = Task(msg("Trying other appointment times"), work, "what_if")


def _terms(result: Result) -> None:
    """Show the fields that limit what may move, and the button that starts the search."""
    say, study = kit.session().say, kit.session().study
    terms, movable = (
        study.rebooking,
        kit.once(result, "movable", lambda: _movable(result)),
    )
    st.session_state.setdefault(kit.key("moves"), terms.moves)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        shift = st.number_input(
            say("Move by at most (min)"),
            0,
            MOST_SHIFT_MIN,
            terms.shift,
            15,
            key=kit.key("shift"),
            width=190,
        )
        moves = st.number_input(
            say("Appointments, at most"),
            0,
            100_000,
            None,
            key=kit.key("moves"),
            placeholder=say("no limit"),
            width=190,
        )
        fixed = st.multiselect(
            say("These cannot move"),
            list(movable),
            [key for key in movable if key in terms.fixed],
            format_func=movable.__getitem__,
            key=kit.key("fixed"),
            placeholder=say("Choose patients"),
            help=say(
                "Nor do those marked in a “Fixed time” column, journeys home, locked trips, or "
                "patients with another appointment within 16 hours. A recurring patient keeps one "
                "time on all their days, and all times stay within the facility's booked hours."
            ),
        )
        swap_only = st.toggle(
            say("Swaps only"),
            terms.swap_only,
            key=kit.key("swaps"),
            help=say(
                "Patients exchange slots within a facility, a day and a service, so no agenda "
                "changes shape. Without a “Service” column, those of the same duration do."
            ),
        )
        study.rebooking = Terms(shift, moves, swap_only, tuple(fixed))
        # Not a callback, which would run before a number that was just typed is read.
        if st.button(say("Find the best moves"), type="primary"):
            _search(result)
            st.rerun()


def _movable(result: Result) -> dict[str, str]:
    """Return a label for each series that could move, by the id of its first request."""
    requests = result.as_booked.requests
    staying = bound(requests)
    firsts = [
        each.requests[0]
        for each in series_of(requests, Terms())
        if not any(e.fixed or e.id in staying for e in each.requests)
    ]
    return {each.id: f"{result_sentences.who(each)} · {clock(each.time)}" for each in firsts}


def _ticked_moves(result: Result, answer: Answer) -> list[Move]:
    """Show the chosen option's moves with a tick box each, and return those left ticked.

    A swap is made whole or not at all, so unticking one of its moves drops the others.
    """
    say, moves = (
        kit.session().say,
        [e for e in answer.option.moves if e.applies_to(result.as_booked)],
    )
    grid = tables.moves(result, moves, say)
    titles = [say("Patient"), say("Booked for"), say("Move to"), say("Lost without it")]
    titles = [say("Change")] * answer.terms.swap_only + titles
    titles += [say("Name")] * any(each.name for each in result.problem.requests)
    grid = grid.only(*titles, *[say("Dates")] * (len(result.days) > 1))
    frame = pd.DataFrame(grid.as_text(say), columns=list(grid.columns))
    frame.insert(0, say("Do it"), [True] * len(moves))
    edited = st.data_editor(
        frame,
        hide_index=True,
        disabled=list(grid.columns),
        height=min(LIST_HEIGHT, 35 * len(moves) + 38),
        key=kit.key("moves-list", answer.chosen),
    )
    ticks = zip(moves, edited[say("Do it")], strict=True)
    refused = {move.exchange for move, is_ticked in ticks if not is_ticked}
    return [each for each in moves if each.exchange not in refused]


def _act_on(result: Result, answer: Answer, moves: list[Move]) -> None:
    """Show the buttons that apply the ticked moves, download them, or search without the rest."""
    session = kit.session()
    say, study = session.say, session.study
    refused = [each for each in answer.option.moves if each not in moves]

    def fix_the_refused() -> None:
        fixed = (*study.rebooking.fixed, *(each.requests[0] for each in refused))
        study.rebooking = replace(study.rebooking, fixed=fixed)
        _search(result)

    with st.container(horizontal=True, vertical_alignment="center"):
        st.button(
            say("Apply as a new scenario ({count})", count=len(moves)),
            type="primary",
            disabled=not moves or scenario_bar.is_full(),
            on_click=kit.guarded(apply),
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
    st.caption(kit.md(tables.HOW_MOVES_COUNT))


def apply(result: Result, answer: Answer, moves: list[Move]) -> None:
    """Adopt the chosen option as a new scenario, with only these of its moves.

    With some moves left out, the others' worth is no longer known, and the plan is made anew.
    """
    session = kit.session()
    answers.adopt(result, answer)
    if len(moves) < len(answer.option.moves):
        scenario = session.study.scenario
        kept = tuple(replace(each, worth_cents=None) for each in moves)
        name = f"{session.say('Appointments moved')}: {len(kept)}"
        scenario.settings = replace(scenario.settings, name=name)
        scenario.changes = replace(scenario.changes, moves=kept)
        planning.start(scenario, then="what_if")
