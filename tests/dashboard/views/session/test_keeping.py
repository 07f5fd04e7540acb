import gc
import threading
import weakref
from dataclasses import replace

import pytest

from dashboard.outputs.summary import summarise
from dashboard.study.study import Study
from dashboard.text.language import Language
from dashboard.views.session import keeping
from dashboard.views.session.job import Task
from dashboard.views.session.keeping import Keeper, Limits
from dashboard.views.session.session import Session
from solver.model.messages import msg
from tests.support.studies import planned, replan

DAY, GRACE = 12 * 3600, 120


class Page:
    def __init__(self):
        self.connected, self.releases = True, 0

    def is_connected(self):
        return self.connected

    def release(self):
        self.releases += 1


class Server:
    def __init__(self, **limits):
        self.now = 0
        self.keeper = Keeper(Limits(DAY, GRACE, **limits), lambda: self.now)

    def arrive(self, ticket, study):
        page, session = Page(), Session(Language("pt"), study, "result")
        self.keeper.keep(ticket, page, session)
        self.now += 1
        return page, session

    def wait(self, seconds):
        self.now += seconds
        self.keeper.tidy()

    def claim(self, ticket):
        return self.keeper.claim(ticket, Page())


@pytest.fixture
def study(district):
    return planned(district)


def test_the_newest_page_has_the_work_and_another_ticket_has_none(study):
    server, second = Server(), Page()
    first, session = server.arrive("mine", study)
    assert server.claim("theirs") is None
    assert server.keeper.claim("mine", second) is session
    assert [server.keeper.is_with("mine", each) for each in (first, second)] == [False, True]
    assert (first.releases, second.releases) == (1, 0)


@pytest.mark.parametrize("is_saved", [False, True])
def test_work_whose_page_is_gone_is_packed_and_comes_back_whole(district, is_saved):
    server, study = Server(), planned(district)
    page, session = server.arrive("mine", study)
    study.add_scenario("Outro")
    session.view.sheets, session.search.seed = [study.table, replace(study.table, sheet="B")], 7
    if is_saved:
        session.save()
    summary, sheets = summarise(study.scenario.result), session.view.sheets
    result, page.connected = weakref.ref(study.scenario.result), False
    del study, session
    server.wait(DAY - 10)
    gc.collect()
    assert (result(), page.releases) == (None, 1)
    back = server.claim("mine")
    assert summarise(back.study.scenario.result) == summary
    assert not back.study.is_out_of_date(back.study.scenario)
    assert (back.step, back.say.code, back.search.seed, back.view.sheets) == (
        "result",
        "pt",
        7,
        sheets,
    )
    assert (back.study.scenario.settings.name, back.has_unsaved_work) == ("Outro", not is_saved)


@pytest.mark.parametrize("is_tidied", [False, True])
def test_it_lapses_a_working_day_after_its_page_was_last_open(study, is_tidied):
    server = Server()
    page, _ = server.arrive("mine", study)
    server.wait(3 * DAY)
    assert server.keeper.is_with("mine", page)
    page.connected = False
    server.now += DAY + 1
    if is_tidied:
        server.wait(0)
        assert page.releases == 1
    assert server.claim("mine") is None


@pytest.mark.parametrize("cause", ["gone", "forgotten"])
def test_a_search_outlasts_a_reload_but_not_its_page(study, cause):
    server, ended = Server(), threading.Event()
    page, session = server.arrive("mine", study)
    job = session.start(Task(msg("Grouping patients"), lambda _: ended.wait()))
    page.connected = False
    server.wait(GRACE - 10)
    assert not job.is_stopping
    server.wait(20) if cause == "gone" else server.keeper.forget("mine")
    assert job.is_stopping
    ended.set()
    assert job.finished(60)
    server.wait(1)
    back = server.claim("mine")
    assert (back and "was stopped" in back.alerts.notices[0].template) == (cause == "gone" or None)


def test_only_so_many_stay_unpacked_and_none_is_lost(study):
    server = Server(most_unpacked=2)
    pages = {name: server.arrive(name, study)[0] for name in "abcd"}
    server.keeper.is_with("a", pages["a"])
    server.wait(1)
    assert [name for name, page in pages.items() if server.keeper.is_with(name, page)] == ["a", "d"]
    assert all(server.claim(name).study.table == study.table for name in pages)


def test_when_room_runs_out_saved_studies_go_first_and_then_the_oldest(study):
    server = Server(most_packed_bytes=int(2.5 * keeping.SMALL_PARTS))
    for name in "abcd":
        page, session = server.arrive(name, study)
        page.connected = False
    session.mark_saved()
    server.wait(GRACE + 1)
    assert [name for name in "abcd" if server.claim(name)] == ["b", "c"]


def test_a_visit_that_did_nothing_is_not_kept():
    server = Server()
    server.arrive("mine", Study())[0].connected = False
    server.wait(GRACE + 1)
    assert server.claim("mine") is None


def test_work_that_could_not_be_had_back_is_not_packed(study, monkeypatch, caplog):
    monkeypatch.setattr(keeping, "write_study", lambda _: b"damaged")
    server = Server()
    page, session = server.arrive("mine", study)
    page.connected = False
    server.wait(GRACE + 1)
    assert server.claim("mine") is session
    assert "InputError" in caplog.text


CHANGES = {
    "a plan": replan,
    "a scenario": lambda study: study.add_scenario("Outro"),
    "a cancellation": lambda study: study.cancel(study.case.demand.requests[0]),
    "the carriers": lambda study: study.set_carriers(()),
    "the table": lambda study: study.set_table(replace(study.table, sheet="B")),
    "a place": lambda study: study.located.popitem(),
}


@pytest.mark.parametrize("change", CHANGES)
def test_any_change_is_unsaved_work(study, change):
    session = Session(Language(), study)
    session.save()
    session.go("report")
    assert not session.has_unsaved_work
    CHANGES[change](study)
    assert session.has_unsaved_work


def test_garbage_is_collected_after_use_or_forgetting_and_not_while_all_is_still(study):
    def after(seconds):
        server.wait(seconds)
        return server.keeper.schedule_collection()

    server = Server()
    page, _ = server.arrive("mine", study)
    server.keeper.is_with("mine", page)
    assert [after(5), after(60), after(60)] == [False, True, False]
    server.keeper.forget("mine")
    assert [after(1), after(1)] == [True, False]
