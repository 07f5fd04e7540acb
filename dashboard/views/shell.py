"""What is on every page: the steps, the language, messages, and work in progress."""

from importlib import import_module, resources

import streamlit as st
from starlette.formparsers import MultiPartParser

from dashboard.study.stored_form import MAX_FILE
from dashboard.text.language import Language
from dashboard.views import kit, running
from dashboard.views.session import Step
from solver.model.messages import Message, msg

STEPS: dict[Step, Message] = {
    "patients": msg("1 Patients"),
    "locations": msg("2 Locations"),
    "rules": msg("3 Rules and fleet"),
    "result": msg("4 Result"),
    "what_if": msg("5 What if"),
    "report": msg("6 Report"),
    "more": msg("Help and more"),
}

# The web server would otherwise put any upload over a megabyte in a temporary file.
MultiPartParser.spool_max_size = MAX_FILE + 1


def show() -> None:
    st.set_page_config("Boleia", layout="wide")
    session = kit.session()
    _style(session.say)
    _header()
    notices = st.container()
    try:
        running.finish_abandoned()
        if session.task:
            # The page's place is emptied, or its stale widgets would stay on view meanwhile.
            _, work = st.empty(), st.container()
            with work:
                running.run(session.task)
            st.rerun()
        with st.container(key="page"), kit.errors_shown():
            # Imported when first opened, so that the first screen does not wait for them all.
            import_module(f"dashboard.views.{session.step}").show()
    except Exception as error:
        kit.report(error)
    if session.errors:
        notices.error(kit.list_of(session.errors), icon=":material/error:")
    if session.notices:
        notices.warning(kit.list_of(session.notices), icon=":material/warning:")
    session.errors, session.notices = [], []


def _style(say: Language) -> None:
    # Streamlit's own words in the file chooser cannot be translated in any other way.
    words = f':root {{ --choose-file: "{say("Choose a file")}"; }}'
    sheet = (resources.files("dashboard.views") / "style.css").read_text("utf-8")
    st.html(f"<style>{words}{sheet}</style>")


def _header() -> None:
    session = kit.session()
    steps, language = kit.key("step"), kit.key("language")

    def switch_language() -> None:
        session.say = Language(st.session_state[language])
        session.refresh()

    with st.container(
        horizontal=True, vertical_alignment="center", horizontal_alignment="distribute"
    ):
        st.markdown("### :primary[Boleia]", width="content", anchors=False)
        st.segmented_control(
            session.say("Step"),
            list(STEPS),
            default=session.step,
            required=True,
            format_func=lambda step: session.say.show(STEPS[step]),
            key=steps,
            on_change=kit.guarded(lambda: session.go(st.session_state[steps])),
            label_visibility="collapsed",
        )
        st.segmented_control(
            session.say("Language"),
            ["pt", "en"],
            default=session.say.code,
            required=True,
            format_func=str.upper,
            key=language,
            on_change=kit.guarded(switch_language),
            label_visibility="collapsed",
        )
