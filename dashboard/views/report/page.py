"""Step 6: files to take away."""

import streamlit as st

from dashboard.outputs.bundle import of_study, up_to_date
from dashboard.outputs.report import answers_of
from dashboard.study.advice import can_be_advised
from dashboard.study.result import Result
from dashboard.text import action_sentences
from dashboard.text.what_if_sentences import QUESTIONS, on_the_advice
from dashboard.views.report import sheets
from dashboard.views.widgets import answers, headline, kit, own_work, searches
from data.scenarios.files import write_scenario
from solver.model.messages import msg

FILES = {
    "report.pdf": (
        msg("Report for the board (PDF)"),
        msg("The case on one page, then its details. It names nobody."),
    ),
    "plan.xlsx": (msg("Workbook (Excel)"), msg("Summary, trips, patients and every price line.")),
    "manifests.pdf": (msg("Drivers' sheets (PDF)"), msg("Each vehicle's day, carrier by carrier.")),
    "map.html": (msg("Map (HTML)"), msg("Opens in any browser, with no internet.")),
    "plan.geojson": (msg("Routes (GeoJSON)"), msg("For mapping software.")),
    "moves.xlsx": (msg("List for the booking desk"), msg("The appointments to move.")),
    "guide.pdf": (msg("Booking guide (PDF)"), msg("When to book each concelho, on one page.")),
    "ledger.xlsx": (
        msg("For the finance office (Excel)"),
        msg("The bills to ask about, and every trip beside the ledger."),
    ),
}


def show() -> None:
    session, result = kit.session(), headline.current_result()
    say, study = session.say, session.study
    if result:
        headline.figures(result)
        stale = study.is_out_of_date(study.scenario)
        _files(disabled=stale)
        _the_case(result, disabled=stale)
        sheets.show(result, disabled=stale)
    left, right = st.columns(2, border=True)
    with left:
        own_work.save_button(say("Save the study"), "report")
        about = say(
            "Patients, roads, scenarios and results in one file, to open here or on another "
            "computer."
        )
        st.caption(f"{about} {kit.md(own_work.how_long())}")
    with right:
        kit.download(
            say("Save this scenario"),
            "scenario.toml",
            lambda: write_scenario(study.scenario.settings),
        )
        st.caption(say("Only its rules and prices. The command line reads it too."))
    st.info(
        say(
            "Every file but the report, the booking guide and the scenario holds patients' data. "
            "Keep them as you keep health records."
        ),
        icon=":material/lock:",
    )


def _files(*, disabled: bool) -> None:
    """Show a download button for each output file."""
    session = kit.session()
    say, files = session.say, of_study(session.study, session.say)
    for column, (file, make) in zip(
        st.columns(len(files), border=True), files.items(), strict=True
    ):
        label, about = map(say.show, FILES[file])
        kind = "primary" if file == "report.pdf" else "secondary"
        with column:
            kit.download(
                label, file, make, type=kind, width="stretch", wrap=True, disabled=disabled
            )
            st.caption(about)


def _the_case(result: Result, *, disabled: bool) -> None:
    """Show what the board's report will argue: the best actions, and the answers to include."""
    session = kit.session()
    say, study, (left, right) = session.say, session.study, st.columns([5, 2], border=True)
    with left:
        st.markdown(f"**{say('The actions worth most')}**")
        advice = result.answers.get("advice")
        if len(rows := action_sentences.with_total(result, say)) > 1:
            kit.plain_table(rows, bold=[len(rows) - 1] * bool(advice))
        if advice:
            notes = action_sentences.THEY_ADD_UP, *on_the_advice(advice)
            st.caption(" ".join(map(kit.md, notes)))
        elif can_be_advised(result):
            with st.container(horizontal=True, vertical_alignment="center"):
                st.button(
                    say("Find what to do"),
                    on_click=kit.guarded(searches.for_advice),
                    args=(result,),
                    disabled=disabled,
                )
                st.caption(kit.md(action_sentences.NOT_ALL_TRIED))
    with right:
        st.markdown(f"**{say('Answers to show in the report')}**")
        for at, (name, _, answer) in enumerate(answers_of(result, up_to_date(study, say))):
            label = say.show(QUESTIONS[answer.question].text)
            answers.tick_box(answer, f"{label} ({name})" if name else label, at)
        if "assumptions" not in result.answers:
            st.button(
                say("Give the yearly figure its range"),
                on_click=kit.guarded(answers.ask),
                args=(result, "assumptions"),
                disabled=disabled or result.earlier_rules,
                help=say.show(QUESTIONS["assumptions"].text),
            )
        st.caption(say("Each question that you ask in step 5 appears here."))
