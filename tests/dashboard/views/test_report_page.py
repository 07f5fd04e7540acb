"""Step 6: the unit's name, and the files that it offers."""

from dashboard.outputs.bundle import of_study
from tests.support.pages import named, opened
from tests.support.reports import pages
from tests.support.week import week


def test_the_name_that_is_typed_heads_the_report():
    app = opened(week(), "report")
    named(app.text_input, "The unit's name, for the report").set_value(" ULS do Ermo ").run()
    session = app.session_state.session
    assert (session.study.unit, list(app.exception)) == ("ULS do Ermo", [])
    assert "ULS do Ermo" in pages(of_study(session.study, session.say)["report.pdf"]())[0]


def test_the_pictures_are_offered_and_the_drivers_sheets_only_once():
    labels = [each.proto.label for each in opened(week(), "report").get("download_button")]
    assert (labels.count("Pictures for slides (ZIP)"), labels.count("Drivers' sheets (PDF)")) == (
        1,
        1,
    )
