"""Tie this tab to its browser's work, by a random ticket in a cookie and never in the address."""

import gc
import json
import re
import secrets
import threading
from dataclasses import dataclass, field
from functools import cache
from importlib import resources

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard.study import hosting
from dashboard.text.language import Language
from dashboard.views.session.keeping import Keeper, Limits
from dashboard.views.session.session import Session
from dashboard.views.session.tab import Tab
from solver.model.messages import msg

_COOKIE = re.compile(r"(?P<ticket>[0-9a-f]{64})(?P<unsaved>\.unsaved)?")
_starting = threading.Lock()


def _keeper() -> Keeper:
    """Made at the first visit, as this file can be imported before Streamlit has its settings."""
    with _starting:
        return _the_keeper()


@cache
def _the_keeper() -> Keeper:
    grace = st.get_option("server.disconnectedSessionTTL")
    keeper = Keeper(Limits(3600 * hosting.keep_hours(), grace))
    threading.Thread(target=keeper.tidy_for_ever, name="keeper", daemon=True).start()
    return keeper


@dataclass
class Visit:
    """`say` and `had_unsaved_work` are as last seen, for when the tab has no work."""

    ticket: str
    say: Language
    had_unsaved_work: bool
    tab: Tab = field(default_factory=Tab)
    is_to_forget: bool = False


def _visit() -> Visit:
    current: Visit = st.session_state.visit
    return current


def has_the_work() -> bool:
    return "visit" in st.session_state and _keeper().is_with(_visit().ticket, _visit().tab)


def enter() -> bool:
    """A new tab takes its browser's work. Returns whether this tab has it."""
    if "visit" not in st.session_state:
        _arrive()
    visit = _visit()
    if visit.is_to_forget:
        _forget(visit)
    if not has_the_work():
        if "session" in st.session_state:
            visit.tab.empty(visit=visit)
        return False
    visit.tab.drop_past_widgets()
    return True


def _arrive() -> None:
    cookie = _COOKIE.fullmatch(str(st.context.cookies.get(_cookie_name())))
    ticket = cookie["ticket"] if cookie else secrets.token_hex(32)
    say = Language.of_browser(st.context.locale)
    _take(Visit(ticket, say, had_unsaved_work=bool(cookie and cookie["unsaved"])))


def _take(visit: Visit) -> None:
    if session := _keeper().claim(visit.ticket, visit.tab):
        session.refresh()
    else:
        session = st.session_state.get("session") or Session(visit.say)  # AppTest brings its own
        _keeper().keep(visit.ticket, visit.tab, session)
        if visit.had_unsaved_work:
            lost = msg(
                "Your earlier work is no longer in memory: Boleia was restarted, ran short of "
                "room, or the page was closed for over {hours} hours. Open the study that you "
                "last saved, or the file again.",
                hours=hosting.keep_hours(),
            )
            session.alerts.notices.append(lost)
    st.session_state.update(visit=visit, session=session)


def _forget(visit: Visit) -> None:
    session = Session(visit.say, revision=st.session_state.session.revision + 1)
    session.alerts.notices.append(msg("Boleia has forgotten your data. Files that you saved stay."))
    _keeper().keep(visit.ticket, visit.tab, session)
    visit.is_to_forget = False
    visit.tab.empty(visit=visit, session=session)
    gc.collect()


def forget() -> None:
    """As a callback. It is done when the others, which need their widgets, have run."""
    _visit().is_to_forget = True


def show_elsewhere() -> None:
    say = _visit().say
    st.header(say("Boleia is open in another tab, or this one was left for a long time."))
    st.write(say("Your work shows in one tab at a time."))
    if st.button(say("Continue here"), type="primary"):
        _take(_visit())
        st.rerun()


def unseen_place() -> DeltaGenerator:
    with st.container(key="unseen"):
        _rerun_on_reconnecting()
        return st.empty()


def tell_browser(place: DeltaGenerator, session: Session | None) -> None:
    """Leave the ticket, and say whether leaving the page should ask first."""
    visit = _visit()
    if session:
        visit.say, visit.had_unsaved_work = session.say, session.has_unsaved_work
    state = session and {
        "cookie": f"{_cookie_name()}={visit.ticket}",
        "unsaved": visit.had_unsaved_work,
        "saves": session.saves,  # so that the script runs again after each
    }
    script = (resources.files("dashboard.views.session") / "visit.js").read_text("utf-8")
    place.html(f"<script>({script})({json.dumps(state)})</script>", unsafe_allow_javascript=True)


@st.fragment(run_every=24 * 3600)
def _rerun_on_reconnecting() -> None:
    """Only a page with a timer asks to be drawn again. Any other loses its next click."""


def _cookie_name() -> str:
    """A cookie goes to every port of its host."""
    return f"boleia-{st.get_option('server.port')}"
