"""The top of every page that uses a result: its warnings and its main figures."""

import streamlit as st

from dashboard.study.result import Result
from dashboard.text import cautions, result_sentences
from dashboard.views.widgets import kit, planning, scenario_bar
from solver.model.messages import plural


def current_result() -> Result | None:
    """Show the current scenario's warnings and return its result.

    If there is no result, show what to do to get one, and return None.
    """
    session = kit.session()
    say, study = session.say, session.study
    result = study.scenario.result
    if result is None and not (study.table and study.region):
        st.info(
            say(
                "There is nothing to show yet. Give the patients and their region, in steps 1 and "
                "2."
            )
        )
        return None
    stale = study.is_out_of_date(study.scenario)
    kit.caution(cautions.on_the_figures(result) if result else [])
    if not (result is None or stale or result.earlier_rules or len(study.scenarios) > 1):
        return result
    with st.container(horizontal=True, vertical_alignment="center"):
        scenario_bar.switch()
        if result is None:
            st.info(say("This scenario has not been planned yet."))
        elif stale:
            st.error(
                say.show(cautions.OUT_OF_DATE),
                icon=":material/history:",
            )
        if result is None or stale or result.earlier_rules:
            st.button(
                say("Plan again") if result else say("Plan"),
                type="primary",
                on_click=kit.guarded(lambda: planning.start(then=session.step)),
            )
    return result


def figures(result: Result) -> None:
    """Show the row of main figures: saving, gain, cost, trips and extra time."""
    say, totals, today = kit.session().say, result.totals, result.today
    vehicles = sum(totals.vehicles.values())
    cells = (
        (
            say("Saving"),
            f":primary[**{say.euros_and_share(totals.saved_cents, totals.saved_share)}**]",
            say("against {cost:euro} alone", cost=totals.alone_cents / 100),
            None,
        ),
        (
            result_sentences.gain_title(result, say),
            f"**{result_sentences.gain(result, say)}**",
            say(
                "against {cost} today",
                cost=result_sentences.against_today(result, totals.today_cents, say),
            ),
            kit.md(result_sentences.what_today_is(result)),
        ),
        (say("Cost"), say.euros(totals.cents), say("for {km:0} km", km=totals.km), None),
        (
            say("Trips"),
            say.number(totals.trips, 0),
            say.show(plural("in {count:0} vehicle", "in {count:0} vehicles", count=vehicles)),
            None,
        ),
        (
            say("Extra time"),
            say("{minutes:0} min", minutes=totals.mean_extra_min),
            say("on average; {minutes:0} today", minutes=totals.today_mean_extra_min),
            kit.md(result_sentences.extra_time(result)),
        ),
        (
            say("At worst"),
            say("{minutes:0} min", minutes=totals.worst_extra_min),
            say("{minutes:0} today", minutes=today.worst_extra_min),
            None,
        ),
    )
    with st.container(key="headline", gap=None):
        st.markdown(f"**{kit.literal(result_sentences.period(result, say))}**")
        row = st.container(horizontal=True, horizontal_alignment="distribute", gap="xsmall")
        for label, value, note, meaning in cells:
            row.metric(
                label,
                value,
                note,
                delta_color="off",
                delta_arrow="off",
                help=meaning,
                width="content",
            )
