"""The link between a tab and its browser's work: a random ticket in a cookie, never in the URL."""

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
from solver.model.messages import Message, msg, plural

_COOKIE = re.compile(r"(?P<ticket>[0-9a-f]{64})(?P<unsaved>\.unsaved)?")
_starting = threading.Lock()


def _keeper() -> Keeper:
    """Return the server's one keeper.

    It is made at the first visit, as this file can be imported before Streamlit has its settings.
    """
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
    """One tab's link to its browser's work, which outlasts the tab's hold on that work.

    `say` and `had_unsaved_work` are as last seen, for when the tab has no work.
    """

    ticket: str
    say: Language
    had_unsaved_work: bool
    tab: Tab = field(default_factory=Tab)
    is_to_forget: bool = False


def _visit() -> Visit:
    current: Visit = st.session_state.visit
    return current


def has_the_work() -> bool:
    """Whether this tab is the one that has its browser's work."""
    return "visit" in st.session_state and _keeper().is_with(_visit().ticket, _visit().tab)


def enter() -> bool:
    """Begin a page view, and return whether this tab has its browser's work.

    A new tab takes the work from whichever had it.
    """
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
    """Begin a new tab's visit, with the ticket in the browser's cookie or else a new one."""
    cookie = _COOKIE.fullmatch(str(st.context.cookies.get(_cookie_name())))
    ticket = cookie["ticket"] if cookie else secrets.token_hex(32)
    say = Language.of_browser(st.context.locale)
    _take(Visit(ticket, say, had_unsaved_work=bool(cookie and cookie["unsaved"])))


def _take(visit: Visit) -> None:
    """Give this tab its browser's work, or a new session if none is kept."""
    if session := _keeper().claim(visit.ticket, visit.tab):
        session.refresh()
    else:
        session = st.session_state.get("session") or Session(visit.say)  # AppTest brings its own
        _keeper().keep(visit.ticket, visit.tab, session)
        if visit.had_unsaved_work:
            lost = msg(
                "Your earlier work is no longer in memory: Boleia was restarted, ran short of "
                "room, or the page was closed for over {hours}. Open the study that you "
                "last saved, or the file again.",
                hours=time_kept(),
            )
            session.alerts.notices.append(lost)
    st.session_state.update(visit=visit, session=session)


def _forget(visit: Visit) -> None:
    """Replace the browser's work with an empty session, and free its memory now."""
    session = Session(visit.say, revision=st.session_state.session.revision + 1)
    session.alerts.notices.append(msg("Boleia has forgotten your data. Files that you saved stay."))
    _keeper().keep(visit.ticket, visit.tab, session)
    visit.is_to_forget = False
    visit.tab.empty(visit=visit, session=session)
    gc.collect()


def forget() -> None:
    """Ask for the browser's work to be forgotten, as a button's callback.

    `enter` does it later, when the other callbacks, which need their widgets, have run.
    """
    _visit().is_to_forget = True


def show_elsewhere() -> None:
    """Show the page of a tab that does not have the work, with a button to take it back."""
    say = _visit().say
    st.header(say("Boleia is open in another tab, or this one was left for a long time."))
    st.write(say("Your work shows in one tab at a time."))
    if st.button(say("Continue here"), type="primary"):
        _take(_visit())
        st.rerun()


def unseen_place() -> DeltaGenerator:
    """Return a hidden place on the page, for the script that `tell_browser` writes."""
    with st.container(key="unseen"):
        _rerun_on_reconnecting()
        return st.empty()


def time_kept() -> Message:
    """Return how long work is kept after its page is closed, in words."""
    return plural("{count} hour", "{count} hours", count=hosting.keep_hours())


def tell_browser(place: DeltaGenerator, session: Session | None) -> None:
    """Write the script that puts the ticket in a cookie, and warns before leaving unsaved work."""
    visit = _visit()
    if session:
        visit.say, visit.had_unsaved_work = session.say, session.has_unsaved_work
    state = session and {
        "language": session.say.code,
        "cookie": f"{_cookie_name()}={visit.ticket}",
        "unsaved": visit.had_unsaved_work,
        "saves": session.saves,  # so that the script runs again after each save
    }
    script = (resources.files("dashboard.views.session") / "visit.js").read_text("utf-8")
    place.html(f"<script>({script})({json.dumps(state)})</script>", unsafe_allow_javascript=True)


@st.fragment(run_every=24 * 3600)
def _rerun_on_reconnecting() -> None:
    """Put an idle timer on the page, so that it runs again when its connection comes back.

    Only a page with a timer asks to be drawn again. Any other loses its next click.
    """


def _cookie_name() -> str:
    """Return the cookie's name.

    It includes the port, because a browser sends a cookie to every port of its host.
    """
    return f"boleia-{st.get_option('server.port')}"
