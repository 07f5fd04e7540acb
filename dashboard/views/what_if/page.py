"""Step 5: what the unit should do, each decision by itself, and the scenarios side by side."""

import streamlit as st

from dashboard.views.what_if import advice, compare, guide, questions, rebooking, rota, where
from dashboard.views.widgets import headline, kit

FROM_THE_FILE = "advice", "rota", "guide", "where", "rebooking"


def show() -> None:
    session, result = kit.session(), headline.current_result()
    if result is None:
        return
    say = session.say
    parts = {
        "advice": (say("What to do"), advice.show),
        "rota": (say("Rota"), rota.show),
        "guide": (say("Booking guide"), guide.show),
        "where": (say("Where"), where.show),
        "rebooking": (say("Move appointments"), rebooking.show),
        "time": (say("The price of patients' time"), questions.patients_time),
        "questions": (say("Ask a question"), questions.one_click),
        "compare": (say("Compare scenarios"), compare.show),
    }
    titles = {part: title for part, (title, _) in parts.items()}
    session.view.part = kit.tabs(say("What if"), titles, session.view.part)
    if result.earlier_rules and session.view.part != "compare":
        st.info(say("Plan again first: this result was priced under earlier rules."))
        return
    if result.moves and session.view.part in FROM_THE_FILE:
        st.caption(say("This tab starts from the bookings in the file, not from this scenario's."))
    parts[session.view.part][1](result)
