"""The pages' logic, without a browser."""

import ast
import gc
import itertools
import weakref
from datetime import date
from functools import partial
from types import SimpleNamespace
from typing import get_args

import pytest
import streamlit as st

from dashboard.outputs.summary import summarise
from dashboard.study.answers import Question
from dashboard.study.stored_form import read_study, write_study
from dashboard.study.study import Study
from dashboard.text import journeys_by_day
from dashboard.text.language import Language
from dashboard.text.what_if_sentences import QUESTIONS
from dashboard.views.more.page import HELP
from dashboard.views.patients.mending import FIELDS
from dashboard.views.session.job import Task
from dashboard.views.session.session import Session
from dashboard.views.shell import STEPS
from dashboard.views.what_if.questions import ONE_CLICK
from dashboard.views.widgets import region_form
from dashboard.views.widgets.planning import run as plan_scenario
from data.addresses import postcodes
from data.geometry import Area
from data.regions import library
from data.regions.adding import Order
from data.rows.columns import REQUEST_COLUMNS
from solver import Group
from solver.model.messages import msg
from tests.support import mocks, regions
from tests.support.files import as_csv, table_of
from tests.support.pages import PACKAGE, named, opened
from tests.support.reading_pages import cautions, plain
from tests.support.studies import planned, replan
from tests.support.town import PATIENTS, WEST, national_register, postcode_zip


@pytest.fixture
def rules(district):
    return opened(planned(district), "rules")


@pytest.mark.parametrize("step", STEPS)
def test_every_step_opens_before_there_is_a_file(step):
    app = opened(Study(), step)
    assert (len(app.exception), len(app.error)) == (0, 0)


def test_a_price_is_edited_as_a_percentage_and_the_result_goes_out_of_date(rules):
    study = rules.session_state.session.study
    named(rules.number_input, "Each further patient").set_value(35).run()
    assert study.scenario.settings.vehicle("van").tariff.further_share == 0.35
    assert study.is_out_of_date(study.scenario)


def test_a_long_price_and_displaced_seats_are_set_and_the_price_is_cleared(rules):
    def van():
        return rules.session_state.session.study.scenario.settings.vehicle("van")

    named(rules.number_input, "Seats lost to each wheelchair").set_value(2).run()
    named(rules.number_input, "Seats lost to each stretcher").set_value(3).run()
    named(rules.number_input, "Each km past").set_value(0.5).run()
    assert (van().wheelchair_seats, van().stretcher_seats, van().tariff.long_per_km) == (2, 3, 0.5)
    named(rules.number_input, "Each km past").set_value(None).run()
    assert van().tariff.long_per_km is None
    assert any("Tolls are left out" in each.value for each in rules.caption)


def test_another_preset_keeps_the_rules(rules):
    named(rules.number_input, "People on board").set_value(4).run()
    named(rules.selectbox, "Prices").set_value("paper").run()
    scenario = rules.session_state.session.study.scenario.settings
    assert (scenario.rules.seats, scenario.vehicles[0].tariff.per_km) == (4, 0.51)


def test_a_preset_brings_its_own_start_and_citations(rules):
    scenarios = []
    for name in ("paper", "sns-2012"):
        named(rules.selectbox, "Prices").set_value(name).run()
        scenarios.append(rules.session_state.session.study.scenario.settings)
    assert [(each.starts_from, each.regulation) for each in scenarios] == [
        ("facility", "none"),
        ("carrier", "2012"),
    ]


def test_the_traffic_margin_is_set_and_cleared(rules):
    scenario = rules.session_state.session.study.scenario
    named(rules.number_input, "Traffic margin").set_value(15).run()
    assert scenario.settings.traffic_margin == 0.15
    named(rules.number_input, "Traffic margin").set_value(None).run()
    assert (scenario.settings.traffic_margin, len(rules.error)) == (None, 0)


def test_a_refused_setting_is_explained_and_not_kept(rules):
    named(rules.number_input, "Arrive early").set_value(30).run()
    named(rules.number_input, "Longest wait before").set_value(10).run()
    assert "from 30 to 1440" in rules.error[0].value
    assert rules.session_state.session.study.scenario.settings.rules.max_wait_before_min is None


def test_a_fault_leaves_the_work_and_logs_no_patient(rules, monkeypatch, caplog):
    name = rules.session_state.session.study.case.demand.requests[0].name

    def fail(*_):
        raise KeyError(name)

    monkeypatch.setattr(Study, "add_scenario", fail)
    named(rules.button, "Copy as").click().run()
    assert "Your work is intact" in rules.error[0].value
    assert named(rules.button, "Plan")
    assert "KeyError" in caplog.text
    assert name not in caplog.text


def test_every_callback_is_guarded():
    callbacks = [
        ast.unparse(node.value)
        for path in (PACKAGE / "views").rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.keyword) and node.arg in ("on_click", "on_change", "on_select")
    ]
    assert {each for each in callbacks if "guarded(" not in each} == {"'ignore'"}


def test_every_column_that_is_read_can_be_chosen_in_step_1():
    assert FIELDS.keys() == REQUEST_COLUMNS.keys()


def test_every_question_has_its_wording_and_its_button_or_tab():
    tabs = "advice", "rota", "guide", "relocation", "rebooking", "time"
    assert set(get_args(Question)) == QUESTIONS.keys() == {*ONE_CLICK, *tabs}


def test_no_help_card_is_empty():
    cards = [each for each in opened(Study(), "more").columns if each.proto.show_border]
    assert [len(each.markdown) for each in cards] == [1] * len(HELP)


def test_a_withdrawn_row_is_brought_back_and_a_need_is_asked_about():
    study = Study(table=table_of(b"id;Estado;Obs\nA;Anulado;\nB;;maca\nC;;"))
    app = opened(study, "patients")
    assert app.subheader[0].value == "Boleia read 1 of 3 rows"
    named(app.button, "Bring them all back").click().run()
    named(app.pills, "**The column “Obs”").set_value("needs").run()
    assert [each.request.mobility for each in study.reading.entries] == [
        "seated",
        "stretcher",
        "seated",
    ]


def test_every_warning_on_the_pages_is_in_the_json(district):
    rows = [
        (*row, extra) for row, extra in zip(PATIENTS, ("Transportadora", "Zz", "", ""), strict=True)
    ]
    study = planned(district, rows)
    known = summarise(study.scenario.result)["warnings"]
    pages = [opened(study, step) for step in ("patients", "locations", "rules", "result")]
    boxes = [box.value for page in pages for box in (*page.warning, *page.info)]
    lines = {plain(line) for box in boxes for line in box.split("  \n")}
    lines.update(*map(cautions, pages))
    assert len(lines) > 3
    assert lines - set(known) == {"1 home may be in the wrong place."}
    assert sum("but check its place" in each for each in known) == 1


def test_a_row_outside_the_region_brings_a_larger_one_on_offer(district, home):
    rows = [("id", "lat", "lon", "destino"), ("A", 39.0, -7.8, "Hospital Imaginário")]
    app = opened(planned(district, [*rows, ("B", 39.6, -7.8, "Hospital Imaginário")]), "locations")
    assert "1 row lies outside this region, and is left out." in cautions(app)
    named(app.button, "Find a larger region").click().run()
    assert named(app.button, "Fetch this region")
    assert app.session_state.session.view.offer.proposals[0].area.holds(39.6, -7.8)


def test_a_region_with_no_register_says_so_and_can_fetch_it(district, home, monkeypatch):
    study = Study(table=table_of(as_csv(PATIENTS)))
    study.set_region(regions.add("Teste", extract=district / "roads.osm"))
    app = opened(study, "locations")
    with mocks.server(lambda *_: national_register()) as server:
        monkeypatch.setenv("BOLEIA_REGISTER_URL", server.url)
        named(app.button, "Fetch the register").click().run()
    assert library.open_region("Teste").has_register
    assert study.location(study.reading.entries[0]).precision == "door"
    assert "Fetch the register" not in [each.label for each in app.button]


def test_a_studys_own_region_does_not_replace_a_saved_namesake(district, home, monkeypatch):
    study = Study(table=table_of(as_csv(PATIENTS)))
    study.set_region(regions.add("Teste", extract=district / "roads.osm"))
    regions.add("Teste", extract=district / "roads.osm", area=Area.around(WEST, 3))
    saved = library.path_of("Teste").read_bytes()
    with mocks.server(lambda *_: national_register()) as server:
        monkeypatch.setenv("BOLEIA_REGISTER_URL", server.url)
        named(opened(study, "locations").button, "Fetch the register").click().run()
    assert study.region.has_register
    assert library.path_of("Teste").read_bytes() == saved


def test_locked_regions_can_be_added_to_but_not_removed_or_replaced(district, home, monkeypatch):
    study = Study(table=table_of(as_csv(PATIENTS)))
    study.set_region(regions.add("Teste", extract=district / "roads.osm"))
    postcodes.keep(postcodes.read_postcodes(postcode_zip()))
    saved = {each: each.read_bytes() for each in (library.path_of("Teste"), postcodes.location())}
    app = opened(study, "locations")
    assert named(named(app.toggle, "Add or remove").set_value(True).run().button, "Remove this")
    monkeypatch.setenv("BOLEIA_LOCK_REGIONS", "1")
    assert "Remove this region" not in [each.label for each in app.run().button]
    with mocks.server(lambda *_: national_register()) as server:
        monkeypatch.setenv("BOLEIA_REGISTER_URL", server.url)
        named(app.button, "Fetch the register").click().run()
    assert study.region.has_register

    def add(name):
        session, roads = Session(Language()), (district / "roads.osm").read_bytes()
        form = region_form._Form(Order(name, offline=True), "", 5, roads, b"another table")
        session.start(Task(None, lambda job: region_form._add(session, form, job))).finished(120)
        session.collect()
        return [session.say.show(each) for each in session.alerts.errors]

    assert "only this server's administrator" in add("teste")[0]
    assert (add("Outra"), library.names()) == ([], ["Outra", "Teste"])
    assert {each: each.read_bytes() for each in saved} == saved


def test_a_replaced_result_is_let_go(rules):
    """Streamlit would keep it, through the buttons that were drawn for it."""
    session = rules.session_state.session
    session.go("result")
    first = weakref.ref(rules.run().session_state.session.study.scenario.result)
    replan(session.study)
    session.refresh()
    rules.run().run()
    gc.collect()
    assert first() is None


@pytest.fixture
def what_if(asked):
    return opened(read_study(write_study(asked)), "what_if")


def test_a_setting_is_changed_in_the_comparison_as_a_new_scenario_or_in_place(what_if):
    study = what_if.session_state.session.study
    named(what_if.pills, "What if").set_value("compare").run()
    named(what_if.number_input, "As a new scenario").set_value(3).run()
    first, second = study.scenarios
    assert [each.result.scenario.rules.seats for each in study.scenarios] == [8, 3]
    assert second.result.plan.cents > first.result.plan.cents
    assert second.result.today == first.result.today
    named(what_if.selectbox, "Change a setting").set_value(("van", "tariff.per_km")).run()
    named(what_if.number_input, "1. Scenario 1").set_value(0.5).run()
    assert [each.result.scenario.vehicle("van").tariff.per_km for each in study.scenarios] == [
        0.5,
        0.63,
    ]
    assert (len(what_if.exception), len(what_if.error)) == (0, 0)


def test_only_the_ticked_moves_are_applied_and_the_others_can_be_fixed(what_if, monkeypatch):
    session = what_if.session_state.session
    refused, *kept = session.study.scenario.result.answers["rebooking"].option.moves
    monkeypatch.setattr(
        st, "data_editor", lambda frame, **_: frame.assign(**{"Do it": frame.index > 0})
    )
    session.search.generations = 1
    named(what_if.pills, "What if").set_value("rebooking").run()
    named(what_if.button, "Apply as a new").click().run()
    result = session.study.scenario.result
    assert [each.requests for each in result.moves] == [each.requests for each in kept]
    assert result.problem.request[refused.requests[0]].time == refused.booked
    assert (result.plan.lawful, session.study.is_out_of_date(session.study.scenario)) == (
        True,
        False,
    )

    named(what_if.pills, "What if").set_value("rebooking").run()
    named(what_if.button, "Fix the unticked").click().run()
    assert session.study.rebooking.fixed == refused.requests
    options = session.study.scenario.result.answers["rebooking"].options
    assert refused.requests not in [move.requests for each in options for move in each.moves]


def test_the_headline_names_the_whole_period_and_the_table_its_day(district):
    header, *rows = PATIENTS
    week = [
        (*header, "Data", "Até", "Dias"),
        *((*e, "04/01/2027", "08/01/2027", "seg qua sex") for e in rows),
    ]
    text = [
        each.value.replace("\\", "") for each in opened(planned(district, week), "result").markdown
    ]
    assert "**4 to 8 January 2027 · 9 patient journeys**" in text
    assert any(each.startswith("**4 January only") for each in text)


def test_the_manager_changes_the_period_and_the_holidays_in_step_1(district):
    header, *rows = PATIENTS
    standing = [(*header, "Serviço", "Data", "Dias")]
    standing += [(*each, "Fisioterapia", "04/01/2027", "seg qua") for each in rows]
    study = planned(district, standing)
    app = opened(study, "patients")
    assert [each.value for each in app.date_input] == [date(2027, 1, 4), date(2027, 1, 10)]
    app.date_input[1].set_value(date(2027, 1, 17))
    named(app.text_input, "The concelho").set_value("6 de janeiro")
    named(app.button, "Use these days").click().run()
    assert [day.day for day in study.reading.entries[0].days] == [4, 11, 13]
    assert study.is_out_of_date(study.scenario)
    assert read_study(write_study(study)).calendar == study.calendar
    named(app.button, "Back to the file").click().run()
    assert [day.day for day in study.reading.entries[0].days] == [4]
    assert study.for_next_file(study.table).calendar.local_holidays == study.calendar.local_holidays


def test_a_file_with_too_many_journeys_can_be_given_a_shorter_period(monkeypatch):
    monkeypatch.setattr("data.rows.schedule.MAX_JOURNEYS", 50)
    study = Study(table=table_of("id;Data;Dias;Até\nA;1/1/2027;seg a sex;31/12/2027".encode()))
    app = opened(study, "patients")
    assert "Choose a shorter period" in app.error[0].value
    app.date_input[1].set_value(date(2027, 1, 31))
    named(app.button, "Use these days").click().run()
    assert (len(app.error), len(study.reading.entries[0].days)) == (0, 21)


def test_step_1_asks_about_a_column_that_looks_like_a_frequency():
    study = Study(
        table=table_of("id;Data;Dias;Até;Ritmo\nA;2/3/2027;ter;31/3/2027;Quinzenal".encode())
    )
    named(opened(study, "patients").pills, "**The column").set_value("frequency").run()
    assert [day.day for day in study.reading.entries[0].days] == [2, 16, 30]


def test_the_calendar_counts_each_services_journeys_by_day():
    rows = "A;Diálise;1/3/2027;seg qua;3/3/2027\nA;diálise;3/3/2027;qua;3/3/2027\nB;;3/3/2027"
    study = Study(table=table_of(f"id;Serviço;Data;Dias;Até\n{rows}".encode()))
    counts = journeys_by_day.of(study.reading, study.reading.period, study.calendar, Language())
    assert {name.lower(): own for name, own in counts.rows.items()} == {
        "diálise": [1, 0, 1],
        "no service named": [0, 0, 1],
        "all journeys": [1, 0, 2],
    }


def test_adopting_an_answer_says_which_locks_it_breaks(what_if):
    session = what_if.session_state.session
    scenario = session.study.scenario
    answer = scenario.result.answers["seats"]
    answer.chosen, session.view.part, session.view.asked = 0, "questions", "seats"
    fullest = max(scenario.result.plan.trips, key=lambda trip: len(trip.requests))
    scenario.locked = (Group.of(fullest),)
    session.refresh()
    named(what_if.run().button, "Adopt").click().run()
    assert "does not keep 1 locked trip" in cautions(what_if)[0]


def test_the_example_has_the_same_plan_however_busy_the_server_is(monkeypatch):
    def planned_example():
        session = Session(Language(), Study.of_example_week())
        work = partial(plan_scenario, session, session.study.scenario)
        assert session.start(Task(msg("Grouping patients"), work)).finished(600)
        return session.study.scenario.result.plan

    at_leisure, hours = planned_example(), itertools.count(0, 3600)
    monkeypatch.setattr("solver.stop.time", SimpleNamespace(monotonic=lambda: next(hours)))
    assert planned_example() == at_leisure
    assert at_leisure.certificate.optimal
