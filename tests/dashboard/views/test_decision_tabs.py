"""Step 5's tabs on the advice, the rota, the booking guide and the clinic."""

import re
from dataclasses import replace
from datetime import timedelta

import pytest
import streamlit as st

from dashboard.outputs.bundle import of_study
from dashboard.study import advice
from dashboard.study.stored_form import read_study, write_study
from dashboard.views.session.job import Job
from data.rows.period import Period
from solver import Group
from solver.what_if.rebooking.moves import Break
from tests.support.pages import named, opened
from tests.support.studies import planned
from tests.support.week import CLINIC, CONCELHO, MONDAY, PHYSIOTHERAPY, week


def at_tab(part, study=None):
    app = opened(study or week(), "what_if")
    app.session_state.session.search.generations = 1
    return named(app.pills, "What if").set_value(part).run()


def press(app, label):
    named(app.button, label).click().run()
    assert [each.value for each in (*app.exception, *app.error)] == []
    return app.session_state.session.study.scenario.result


def plain(text):
    return re.sub(r"[\\\u2060]", "", text)


def words(app):
    return plain(" ".join(each.value for each in (*app.markdown, *app.info, *app.warning)))


def kinds(result):
    return [each.setting for each in result.answers["advice"].options]


@pytest.fixture(scope="module")
def _advised():
    app = at_tab("advice")
    press(app, "Find what to do")
    return write_study(app.session_state.session.study)


@pytest.fixture
def advised(_advised):
    return at_tab("advice", read_study(_advised))


def test_step_5_opens_on_the_advice_and_searches_only_when_asked():
    app = opened(week(), "what_if")
    assert named(app.button, "Find what to do").proto.type == "primary"
    assert app.session_state.session.study.scenario.result.answers == {}


def test_the_advice_is_adopted_with_the_plan_that_was_shown(advised):
    first = advised.session_state.session.study.scenario.result
    assert kinds(first)[:3] == ["grouping", "rota", "guide"]
    boxes = advised.checkbox[: len(kinds(first))]
    assert [(each.value, each.disabled) for each in boxes[:2]] == [(True, True), (True, False)]
    adopted = press(advised, "Adopt")
    assert adopted.plan.cents == first.answers["advice"].options[-1].cents < first.plan.cents
    assert advised.session_state.session.view.part == "compare"


def test_an_unticked_action_is_left_out_of_the_adopted_scenario(advised):
    study = advised.session_state.session.study
    named(advised.checkbox, "2. Let dialysis").uncheck().run()
    assert "measured again" in words(advised)
    adopted = press(advised, "Adopt")
    moved = {adopted.problem.request[each.requests[0]].service for each in adopted.moves}
    assert moved == {"Consulta"}
    assert ["rota" in kinds(each.result) for each in study.scenarios] == [True, False]
    assert not study.is_out_of_date(study.scenario)


def test_advice_on_a_typical_week_cannot_be_adopted(advised):
    answer = advised.session_state.session.study.scenario.result.answers["advice"]
    answer.week = Period(MONDAY, MONDAY + timedelta(6))
    assert named(advised.run().button, "Adopt").disabled
    assert "08/03/2027 to 14/03/2027 in step 1" in words(advised)


def test_the_advice_keeps_the_locks_and_takes_the_managers_terms():
    study = week()
    trip = study.scenario.result.plan.trips[0]
    study.scenario.locked = (Group.of(trip),)
    study.rebooking = replace(study.rebooking, breaks=(Break(780, 840),))
    app = at_tab("advice", study)
    named(app.selectbox, "Who may change").set_value(PHYSIOTHERAPY).run()
    named(app.number_input, "A clinic may grow").set_value(200)
    result = press(app, "Find what to do")
    answer = result.answers["advice"]
    assert (answer.terms.growth, answer.terms.breaks) == (200, study.rebooking.breaks)
    assert "relocation" in kinds(result)
    assert trip.requests in [each.requests for each in answer.option.groups]


def test_a_stopped_search_keeps_no_advice(monkeypatch):
    app = at_tab("advice")
    monkeypatch.setattr(Job, "cancelled", lambda _: True)
    assert press(app, "Find what to do").answers == {}


def test_rules_beyond_the_law_get_no_advice_and_the_page_says_why():
    study = week()
    settings = study.scenario.settings
    study.scenario.settings = replace(settings, rules=replace(settings.rules, detour_km=50))
    study.scenario.result = replace(study.scenario.result, scenario=study.scenario.settings)
    assert not advice.can_be_advised(study.scenario.result)
    assert "Advice needs lawful ones" in words(at_tab("advice", study))


def test_step_6_searches_for_advice_and_then_offers_the_guide():
    app = opened(week(), "report")
    session = app.session_state.session
    session.search.generations = 1
    assert "guide.pdf" not in of_study(session.study, session.say)
    press(app, "Find what to do")
    assert "guide.pdf" in of_study(session.study, session.say)
    assert app.table[0].value.iloc[-1, 0] == "**All together**"
    assert "Find what to do" not in [each.label for each in app.button]


def test_a_rota_keeps_every_shift_full_and_an_exchange_is_unticked_whole(monkeypatch):
    monkeypatch.setattr("solver.what_if.rebooking.chains.UNTIMED_STEPS_PER_SERIES", 10)
    app = at_tab("rota")
    answer = press(app, "Find the best rota").answers["rota"]
    named(app.pills, "People asked").set_value(len(answer.options) - 1).run()
    assert "came in one shift" in words(app)
    assert {"Change", "Booked days", "New days", "Move to"} <= set(app.dataframe[0].value)
    listed = app.dataframe[0].value
    assert sorted(listed["In place of"]) == sorted(listed["Patient"])
    assert (listed["In place of"] != listed["Patient"]).all()
    cells = [plain(each) for each in app.table[0].value.iloc[:, 1:].to_numpy().ravel()]
    assert [each[:12] for each in cells] == ["**3 patients"] * 12
    assert any("new" in each and CONCELHO in each for each in cells)
    named(app.pills, "The week").set_value("booked").run()
    assert "new" not in app.table[0].value.to_string()

    monkeypatch.setattr(
        st, "data_editor", lambda frame, **_: frame.assign(**{"Do it": frame.index > 0})
    )
    moves = answer.option.moves
    kept = [each.requests for each in moves if each.exchange != moves[0].exchange]
    assert 0 < len(kept) < len(moves) - 1
    assert [each.requests for each in press(app.run(), "Apply as a new").moves] == kept


def test_the_guide_is_shown_and_adopted():
    app = at_tab("guide")
    answer = press(app, "Make the guide").answers["guide"]
    assert "Alvito" in app.table[0].value.iloc[:, 0].tolist()
    assert press(app, "Adopt").plan.cents == answer.option.cents < answer.options[0].cents


@pytest.mark.parametrize(
    ("part", "reason"),
    [("rota", "given in shifts"), ("guide", "at least a week"), ("where", "names no service")],
)
def test_a_tab_that_does_not_suit_the_file_says_what_it_needs(district, part, reason):
    assert reason in words(at_tab(part, planned(district)))


def test_patients_change_clinic_only_in_the_service_that_is_named():
    app = at_tab("where")
    assert named(app.button, "Find who").disabled
    named(app.selectbox, "Service").set_value(PHYSIOTHERAPY).run()
    named(app.number_input, "A clinic may grow").set_value(100).run()
    press(app, "Find who")
    assert all(each in words(app) for each in ("km less and take", "Only transport is counted"))
    assert app.dataframe[0].value["New destination"].tolist() == [CLINIC]
    assert [each.facility.name for each in press(app, "Apply as a new").moves] == [CLINIC]


@pytest.mark.parametrize("kind", ["town", "best"])
def test_a_new_clinic_takes_so_many_and_reaches_every_page_and_file(kind):
    app = at_tab("where")
    session = app.session_state.session
    named(app.selectbox, "Service").set_value("Hemodiálise").run()
    named(app.selectbox, "Patients may go").set_value(kind).run()
    if kind == "town":
        named(app.selectbox, "Town").set_value("Moura").run()
    named(app.number_input, "Places").set_value(3).run()
    best, *others = press(app, "Find who").answers["relocation"].sites
    assert (best.patients, bool(others)) == (3, kind == "best")
    assert len(app.table[0].value) == 1 + len(others)
    assert best.facility in press(app, "Apply as a new").problem.facilities
    for step in "locations", "rules", "result", "report":
        session.go(step)
        assert (len(app.run().exception), len(app.error)) == (0, 0)
    assert all(
        make() for make in of_study(read_study(write_study(session.study)), session.say).values()
    )


def test_a_new_clinic_opens_at_coordinates_that_are_typed():
    app = at_tab("where")
    towns = app.session_state.session.study.region.about.towns
    latitude, longitude = next(each.point for each in towns if each.name == "Moura")
    named(app.selectbox, "Service").set_value("Hemodiálise").run()
    named(app.selectbox, "Patients may go").set_value("point").run()
    named(app.text_input, "Latitude").set_value("Moura").run()
    assert "Write latitude and longitude" in app.error[0].value
    assert named(app.button, "Find who").disabled
    named(app.text_input, "Latitude").set_value(f"{latitude}, {longitude}").run()
    site = press(app, "Find who").answers["relocation"].terms.site
    assert (site.name, site.place) == ("Moura", pytest.approx((latitude, longitude)))


def test_moves_can_cross_days_in_one_service_and_keep_out_of_breaks():
    app = at_tab("rebooking")
    study = app.session_state.session.study
    named(app.number_input, "And by at most").set_value(6).run()
    named(app.selectbox, "Service").set_value("Consulta").run()
    press(app, "Add this break")
    terms = press(app, "Find the best moves").answers["rebooking"].terms
    assert (terms.days, terms.service, terms.breaks) == (6, "Consulta", (Break(780, 840),))
    assert "New days" in app.dataframe[0].value
    press(app, "13")
    assert study.rebooking.breaks == ()
