"""Step 5: compare scenarios, move appointments, price patients' time, and ask questions."""

import streamlit as st

from dashboard.views import answers, compare, headline, kit, rebooking


def show() -> None:
    session, result = kit.session(), headline.current_result()
    if result is None:
        return
    say = session.say
    parts = {
        "compare": (say("Compare scenarios"), compare.show),
        "rebooking": (say("Move appointments"), rebooking.show),
        "time": (say("The price of patients' time"), answers.patients_time),
        "questions": (say("Ask a question"), answers.questions),
    }
    titles = {part: title for part, (title, _) in parts.items()}
    session.part = kit.tabs(say("What if"), titles, session.part)
    if result.earlier_rules and session.part != "compare":
        st.info(say("Plan again first: this result was priced under earlier rules."))
        return
    parts[session.part][1](result)
