"""The dashboard's pages, without a browser."""

from pathlib import Path

from streamlit.testing.v1 import AppTest

from dashboard.text.language import Language
from dashboard.views.session.session import Session

PACKAGE = Path(__file__).parents[2] / "dashboard"


def opened(study, step):
    app = AppTest.from_file(PACKAGE / "app.py", default_timeout=120)
    app.session_state.session = Session(Language("en"), study, step)
    return app.run()


def named(widgets, label):
    return next(each for each in widgets if each.label.replace("\\", "").startswith(label))
