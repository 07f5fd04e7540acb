"""Step 5: compare scenarios, move appointments, price patients' time, and ask questions."""

import streamlit as st

from dashboard.views.what_if import compare, questions, rebooking
from dashboard.views.widgets import headline, kit


def show() -> None:
    session, result = kit.session(), headline.current_result()
    if result is None:
        return
    say = session.say
    parts = {
        "compare": (say("Compare scenarios"), compare.show),
        "rebooking": (say("Move appointments"), rebooking.show),
        "time": (say("The price of patients' time"), questions.patients_time),
        "questions": (say("Ask a question"), questions.one_click),
    }
    titles = {part: title for part, (title, _) in parts.items()}
    session.view.part = kit.tabs(say("What if"), titles, session.view.part)
    if result.earlier_rules and session.view.part != "compare":
        st.info(say("Plan again first: this result was priced under earlier rules."))
        return
    parts[session.view.part][1](result)
