"""The first tab: the unit's actions in order, to tick and adopt."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard.study import actions, advice, questions
from dashboard.study.answers import Answer
from dashboard.study.result import Result
from dashboard.text import action_sentences, what_if_sentences
from dashboard.views.what_if import guide, limits, rota
from dashboard.views.widgets import answers, kit, scenario_bar, searches
from solver.model.messages import msg, plural

WIDTHS = 5.8, 1.4, 1.25, 2.0, 1.45


def show(result: Result) -> None:
    say, answer = kit.session().say, result.answers.get("advice")
    if not advice.can_be_advised(result):
        st.info(kit.md(action_sentences.why_no_advice(result)))
        return
    if not answer:
        st.write(
            say.show(
                plural(
                    "Boleia tries the decisions that save most, such as a new rota and booking by "
                    "concelho, and lists them in order with what each is worth. It takes up to "
                    "{count:0} second.",
                    "Boleia tries the decisions that save most, such as a new rota and booking by "
                    "concelho, and lists them in order with what each is worth. It takes up to "
                    "{count:0} seconds.",
                    count=kit.session().search.seconds or questions.usual_seconds("advice", result),
                )
            )
        )
        _terms(result, say("Find what to do"), is_first=True)
        return
    lines = what_if_sentences.in_words(result, answer, say)
    st.info(kit.literal(lines[0]), icon=":material/lightbulb:")
    kit.caution(what_if_sentences.on_the_advice(answer))
    _adoption(result, answer, _unticked(result, answer))
    _details(result, answer)
    title = say("Search again, or let patients change clinic")
    with st.expander(title) if _has_clinics(result) else st.container():
        _terms(result, say("Search again"), is_first=False)


def _terms(result: Result, label: str, *, is_first: bool) -> None:
    """Show the choice of a service that may change clinic, and the button that searches."""
    say, where = kit.session().say, kit.session().view.advised
    with st.container(horizontal=True, vertical_alignment="bottom"):
        is_asked = st.button(label, type="primary" if is_first else "secondary")
        if _has_clinics(result):
            title = say("Who may change clinic")
            where.service = limits.service(result, title, where.service, "advice", say("Nobody"))
            if where.service:
                where.growth = limits.growth(where.growth, "advice")
        else:
            where.service = ""
    if is_asked:
        searches.for_advice(result, where.service, where.growth)
        st.rerun()


def _has_clinics(result: Result) -> bool:
    """Whether a service can be named, and there is another facility for it to go to."""
    return bool(limits.services(result)) and len(result.as_booked.facilities) > 1


def _unticked(result: Result, answer: Answer) -> list[str]:
    """Show the actions with a tick box each, and their total. Return the kinds left unticked."""
    say, unticked = kit.session().say, []
    header, *rows, total = action_sentences.advice_rows(result, answer, say)
    with st.container(key="actions", gap=None):
        _row(header, bold=True).markdown(f"**{kit.literal(header[0])}**")
        for action, row in zip(actions.advised(answer), rows, strict=True):
            is_ticked = _row(row).checkbox(
                kit.literal(row[0]),
                value=True,
                key=kit.key("action", action.kind),
                disabled=action.kind == "grouping",
                wrap=True,
            )
            unticked += [str(action.kind)] * (not is_ticked)
        _row(total, bold=True).markdown(f"**{kit.literal(total[0])}**")
    notes = [action_sentences.THEY_ADD_UP]
    if answer.terms.changes_clinic and all(e.setting != "relocation" for e in answer.options):
        notes.append(msg("No change of clinic was found that saves anything more."))
    st.caption(" ".join(map(kit.md, notes)))
    return unticked


def _row(cells: list[str], *, bold: bool = False) -> DeltaGenerator:
    """Show all of a row's cells but the first, and return the place for that one."""
    first, *others = st.columns(WIDTHS, vertical_alignment="center")
    for column, cell in zip(others, map(kit.literal, cells[1:]), strict=True):
        column.markdown(f"**{cell}**" if bold and cell else cell)
    return first


def _adoption(result: Result, answer: Answer, unticked: list[str]) -> None:
    """Show the button that adopts the ticked actions, and what it will do or why it cannot."""
    session = kit.session()
    say = session.say

    def adopt() -> None:
        if unticked:
            searches.to_adopt(result, answer, unticked)
        else:
            answers.adopt(session, result, answer)

    with st.container(horizontal=True, vertical_alignment="center"):
        st.button(
            say("Adopt as a new scenario"),
            type="primary",
            disabled=bool(answer.week) or scenario_bar.is_full(),
            on_click=kit.guarded(adopt),
        )
        answers.say_if_full()
    if answer.week:
        st.write(
            say(
                "To adopt these actions, set the period to {first:date} to {last:date} in step 1, "
                "plan, and ask again.",
                **answer.week.bounds,
            )
        )
    elif unticked:
        st.write(
            say(
                "The ticked actions will be measured again without the others, so their figures "
                "may change."
            )
        )


def _details(result: Result, answer: Answer) -> None:
    """Show the advice's rota and booking guide, each folded away."""
    say = kit.session().say
    moves = next((each.moves for each in answer.options if each.setting == "rota"), ())
    if moves and not answer.week:
        with st.expander(say("See the rota")):
            rota.in_brief(result, moves)
    if answer.guide:
        with st.expander(say("See the booking guide")):
            guide.download(result, answer.guide)
            guide.tables(result, answer.guide)
