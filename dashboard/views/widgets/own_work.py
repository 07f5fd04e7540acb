"""The buttons that save the study, or have it forgotten."""

from typing import Any

import streamlit as st

from dashboard.views.session import visit
from dashboard.views.widgets import kit
from solver.model.messages import Message, msg


def how_long() -> Message:
    """Return the sentences that say how long unsaved work is kept."""
    return msg(
        "Your work stays in memory, for this browser only, until {hours} after you close "
        "the page, or until Boleia or its computer stops. Save the study to keep it longer.",
        hours=visit.time_kept(),
    )


def save_button(label: str, place: str, **options: Any) -> None:  # noqa: ANN401
    """Show a button that downloads the study, with `place` to tell it from others on the page.

    `visit.js` knows it by its key, and counts a click on it as saving.
    """
    session = kit.session()
    nothing = session.study.table is None
    key = f"save-study-{place}"
    kit.download(label, "study.boleia", session.save, disabled=nothing, key=key, **options)


def forget_button() -> None:
    session = kit.session()
    say = session.say
    with st.popover(say("Forget"), icon=":material/delete:", key=kit.key("forget")):
        st.write(kit.md(how_long()))
        st.write(say("Forgetting removes the file, its places and every scenario now, for good."))
        st.button(say("Forget my data"), type="primary", on_click=kit.guarded(visit.forget))
