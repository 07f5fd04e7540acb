"""The frame around every page: the steps, the language, messages, and work in progress."""

from importlib import import_module, resources

import streamlit as st
from starlette.formparsers import MultiPartParser

from dashboard.study.preparing import prepare_beside_server
from dashboard.study.stored_form import MAX_FILE
from dashboard.text.language import Language
from dashboard.views.session import visit
from dashboard.views.session.alerts import Alerts
from dashboard.views.session.view import Step
from dashboard.views.widgets import kit, own_work, running
from solver.model.messages import Message, msg, plural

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
    prepare_beside_server()
    script = visit.unseen_place()
    if not visit.enter():
        _style(Language())
        visit.tell_browser(script, None)
        visit.show_elsewhere()
        return
    session = kit.session()
    _style(session.say)
    visit.tell_browser(script, session)
    _header()
    notices = st.container()
    session.alerts.cautions.clear()  # those of a run that was cut short
    try:
        running.see_through()
        with session.jobs.share.in_use(), st.container(key="page"), kit.errors_shown():
            # Imported when first opened, so that the first screen does not wait for them all.
            import_module(f"dashboard.views.{session.step}.page").show()
    except Exception as error:
        session.alerts.report(error)
    visit.tell_browser(script, session)  # drawing a page can change the study
    kit.banner(notices.error, session.alerts.errors, "error")
    with notices:
        _attention([*session.alerts.notices, *session.alerts.cautions])
    session.alerts = Alerts()


def _attention(messages: list[Message]) -> None:
    """Show one line with the first of some warnings, which opens to all of them."""
    lines = list(dict.fromkeys(map(kit.md, messages)))
    if not lines:
        return
    more = plural("and {count:0} more point", "and {count:0} more points", count=len(lines) - 1)
    label = f"*{lines[0]}*" + f" **({kit.md(more)})**" * (len(lines) > 1)
    with st.container(key="attention"), st.expander(label, icon=":material/warning:"):
        st.markdown("\n".join(f"- {each}" for each in lines))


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

    def move_on() -> None:
        session.jobs.stop()
        session.go(st.session_state[steps])

    with st.container(
        horizontal=True,
        vertical_alignment="center",
        horizontal_alignment="distribute",
        gap="xsmall",
        key="steps",
    ):
        st.markdown("### :primary[Boleia]", width="content", anchors=False)
        st.segmented_control(
            session.say("Step"),
            list(STEPS),
            default=session.step,
            required=True,
            format_func=lambda step: session.say.show(STEPS[step]),
            key=steps,
            on_change=kit.guarded(move_on),
            label_visibility="collapsed",
        )
        tools = st.container(
            horizontal=True, width="content", gap="xsmall", vertical_alignment="center"
        )
    with tools:
        own_work.save_button(session.say("Save"), "header", help=session.say("Save the study"))
        own_work.forget_button()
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
