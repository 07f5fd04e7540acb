"""The booking guide's tab: its worth, its tables and the page for the desk."""

from collections.abc import Sequence

import streamlit as st

from dashboard.outputs.guide import guide_page
from dashboard.study import decisions
from dashboard.study.result import Result
from dashboard.text.decision_sentences import HOW_TO_USE_THE_GUIDE
from dashboard.text.decision_tables import guide_rows
from dashboard.views.widgets import answers, kit, searches
from solver.what_if.guide import Line


def show(result: Result) -> None:
    say, answer = kit.session().say, result.answers.get("guide")
    if not decisions.has_a_week(result):
        st.info(say("A booking guide needs a file of at least a week. Give one in step 1."))
        return
    if not answer:
        st.write(
            say(
                "Nobody can telephone hundreds of patients a week, but a booking desk can follow "
                "one page: the half-days on which to book each concelho, so that neighbours come "
                "together."
            )
        )
        st.button(
            say("Make the guide"),
            type="primary",
            on_click=kit.guarded(searches.for_the_guide),
            args=(result,),
        )
        return
    answers.sentences(result, answer)
    has_a_guide = bool(answer.guide and answer.option.moves)
    with st.container(horizontal=True, vertical_alignment="center"):
        if has_a_guide:
            download(result, answer.guide)
            answers.adopt_button(result, answer)
        st.button(say("Search again"), on_click=kit.guarded(searches.for_the_guide), args=(result,))
        answers.tick_box(answer)
    if has_a_guide:
        tables(result, answer.guide)


def download(result: Result, guide: Sequence[Line]) -> None:
    say = kit.session().say
    kit.download(say("Booking guide (PDF)"), "guide.pdf", lambda: guide_page(result, guide, say))


def tables(result: Result, guide: Sequence[Line]) -> None:
    """Show how to use a guide, and its table for each facility."""
    st.write(kit.md(HOW_TO_USE_THE_GUIDE))
    with st.container(key="guide", gap="xsmall"):
        for facility, rows in guide_rows(result, guide, kit.session().say).items():
            st.markdown(f"##### {kit.literal(facility)}", anchors=False)
            kit.plain_table(rows)
