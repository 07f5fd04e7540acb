"""Step 1: the example, a file of patients, or a saved study."""

import streamlit as st

from dashboard.outputs.request_files import template
from dashboard.study import example_week, stored_form
from dashboard.study.study import Study
from dashboard.views.patients import mending
from dashboard.views.session.job import Job, Task
from dashboard.views.session.session import Session
from dashboard.views.session.view import Where
from dashboard.views.widgets import kit, planning
from data.rows.columns import REQUEST_COLUMNS
from data.rows.layout import read_tables
from data.storage import MEGABYTE
from data.tables import sheets
from solver.model.messages import msg


def show() -> None:
    session = kit.session()
    say, study = session.say, session.study
    if study.table is None:
        st.header(say("How much could your unit save by letting patients share a vehicle?"))
        st.write(
            say(
                "Boleia groups non-urgent patients within the legal limits on detours and "
                "appointment times, and prices every trip. Addresses never leave the computer "
                "that runs it."
            )
        )
        _ways_to_start()
        return
    with kit.errors_shown():
        mending.show(study.table)
    with st.expander(say("Start again with another file")):
        if session.has_unsaved_work:
            st.caption(say("This replaces the open study, which is not saved. Save it first."))
        _ways_to_start()


def _ways_to_start() -> None:
    say = kit.session().say
    example, own, saved = st.columns(3, border=True)
    with example:
        st.subheader(say("See an example"))
        st.write(
            say(
                "A week of dialysis, physiotherapy and consultations around Beja, with fictional "
                "patients and schematic roads. It needs no file and no internet."
            )
        )
        st.button(
            say("Try the example"),
            type="primary",
            icon=":material/play_arrow:",
            on_click=kit.guarded(_start_demo),
        )
    with own:
        st.subheader(say("Use your own patients"))
        kit.upload(
            say("Excel or CSV, a row for each patient. A list of addresses is enough."),
            "requests",
            kit.SPREADSHEETS,
            sheets.MAX_FILE // MEGABYTE,
            _read_requests,
        )
        kit.download(say("Template"), "boleia.xlsx", lambda: template(say), type="tertiary")
    with saved:
        st.subheader(say("Open a saved study"))
        kit.upload(
            say("A .boleia file, with its scenarios and results."),
            "study",
            ["boleia"],
            stored_form.MAX_FILE // MEGABYTE,
            _read_study,
        )


def _open(session: Session, study: Study) -> None:
    """Open a study. Only in the example may the advice change clinics without being told to."""
    session.open(study)
    session.view.advised = Where(example_week.PHYSIOTHERAPY if study.is_demo else "")


def _start_demo() -> None:
    session = kit.session()

    def work(job: Job) -> None:
        _open(session, Study.of_example_week())
        planning.run(session, session.study.scenario, job)
        session.mark_saved()  # the untouched example is not work that could be lost

    session.jobs.next = Task(msg("Grouping patients"), work, "result")


def _read_requests(content: bytes) -> None:
    session, tables = kit.session(), read_tables(content, REQUEST_COLUMNS)
    _open(session, session.study.for_next_file(tables[0]))
    session.view.sheets = tables


def _read_study(content: bytes) -> None:
    session = kit.session()
    _open(session, stored_form.read_study(content))
    session.mark_saved()
    if session.study.scenario.result:
        session.go("result")
