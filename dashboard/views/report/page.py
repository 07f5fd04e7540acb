"""Step 6: files to take away."""

import streamlit as st

from dashboard.outputs.bundle import of_study, pictures_of, up_to_date
from dashboard.outputs.report_answers import answers_of
from dashboard.outputs.report_decision import LONGEST_NAME
from dashboard.study.advice import can_be_advised
from dashboard.study.result import Result
from dashboard.text import action_sentences
from dashboard.text.what_if_sentences import QUESTIONS, on_the_advice
from dashboard.views.report import sheets
from dashboard.views.widgets import answers, headline, kit, own_work, searches
from data.scenarios.files import write_scenario
from solver.model.messages import msg

IN_A_ROW = 3
FILES = {
    "plan.xlsx": (msg("Workbook (Excel)"), msg("Summary, trips, patients and every price line.")),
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
        _for_the_board(result, disabled=stale)
        _the_case(result, disabled=stale)
        _files(disabled=stale)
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
    private = say(
        "Every file but the report, its pictures, the booking guide and the scenario holds "
        "patients' data. Keep them as you keep health records."
    )
    st.caption(f":material/lock: {private}")


def _for_the_board(result: Result, *, disabled: bool) -> None:
    """Show the field for the unit's name, and the buttons for the report and its pictures."""
    session, widget = kit.session(), kit.key("unit")
    say, study = session.say, session.study

    def named() -> None:
        study.unit = st.session_state[widget].strip()

    options = {"width": "stretch", "wrap": True, "disabled": disabled}
    with st.container(border=True):
        name, report, pictures = st.columns(3, vertical_alignment="bottom")
        name.text_input(
            say("The unit's name, for the report"),
            study.unit,
            LONGEST_NAME,
            key=widget,
            on_change=kit.guarded(named),
            live=True,  # or a click straight after typing would make the report without it
        )
        with report:
            label = say("Report for the board (PDF)")
            kit.download(
                label, "report.pdf", of_study(study, say)["report.pdf"], type="primary", **options
            )
        with pictures:
            kit.download(
                say("Pictures for slides (ZIP)"),
                "pictures.zip",
                lambda: pictures_of(study, result, say),
                **options,
            )
        st.caption(
            say(
                "The decision on one page, a page for each action, and the details. The ZIP has "
                "each of its charts and maps. Neither identifies anyone."
            )
        )


def _files(*, disabled: bool) -> None:
    """Show a download button for each of the other files, in rows of equal length."""
    session = kit.session()
    say, made = session.say, of_study(session.study, session.say)
    files = [each for each in made if each in FILES]
    across = 2 if len(files) == 4 else IN_A_ROW
    for first in range(0, len(files), across):
        row = files[first : first + across]
        for column, file in zip(st.columns(len(row), border=True), row, strict=True):
            label, about = map(say.show, FILES[file])
            with column:
                kit.download(label, file, made[file], width="stretch", wrap=True, disabled=disabled)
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
            if answer is not advice:  # which the report always has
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
