"""The board's report: its decision, its caveats, its privacy and its pictures."""

import io
import re
import zipfile
from dataclasses import replace
from datetime import date, timedelta
from functools import cache
from itertools import combinations

import pytest
from PIL import Image

from dashboard.outputs import charts
from dashboard.outputs.bundle import of_study, write_outputs
from dashboard.outputs.pictures import Gallery
from dashboard.outputs.report import pictures, report, story
from dashboard.study import advice, decisions
from dashboard.study.proposal import Proposal
from dashboard.study.questions import adopted
from dashboard.study.result import Result
from dashboard.study.study import Study
from dashboard.text import board_caveats, board_charts, cautions, trip_cautions
from dashboard.text.charts import Dot, Line, Lines
from dashboard.text.language import Language
from dashboard.text.result_sentences import yearly_euros
from data.case import demo as example
from data.rows.facilities import FacilityEntry
from solver import Group, Stop, audit
from solver.what_if.rebooking.moves import Terms
from tests.support.files import as_csv, table_of
from tests.support.reports import font_sizes, pages, written
from tests.support.studies import planned, replan

ENGLISH, MONDAY, QUICK = Language("en"), date(2027, 3, 1), Stop(generations=1)
LANGUAGES = pytest.mark.parametrize("say", [ENGLISH, Language("pt")], ids=["en", "pt"])
RARE = "Ermida", "Medicina rara", "Clínica de um só", "Dra. Fulana"
CLINIC = "Clínica de Moura"
FOR_THE_APP = re.compile(
    r"step \d|passo \d|plan again|volte a planear|give the unit|give it|indique|allow more|"
    r"permita|rules can limit|(in|check) trips? \d|(na|verifique as?) viage(m|ns) \d|--\w",
    re.IGNORECASE,
)


@cache
def crowded():
    """Ten days in which every action has several homes to show, and one patient stands out."""
    study = Study.of_demo()
    towns = {each.name: each.point for each in study.region.about.towns}
    rows = ["id lat lon Concelho Destino Serviço Agenda Data Hora Duração".split()]

    def book(town, place, service, days, time, minutes, concelho=""):
        (lat, lon), key = towns[town], f"U{len(rows):03}"
        home = key, lat + len(rows) / 200_000, lon, concelho or town
        care = place, service, RARE[3] * (service == "Hemodiálise")
        rows.extend((*home, *care, MONDAY + timedelta(e), time, minutes) for e in days)

    hospital, patterns = example.HOSPITAL.name, ((0, 2, 4, 7, 9), (1, 3, 5, 8))
    for town in ("Serpa", "Aljustrel", "Mértola") * 2:
        for days in patterns:
            for time in "07:30", "14:30":
                book(town, hospital, "Hemodiálise", days, time, 240)
    book("Alvito", hospital, "Hemodiálise", patterns[0], "07:30", 240, RARE[0])
    book("Alvito", RARE[2], RARE[1], (6,), "10:00", 30, RARE[0])
    for place in (CLINIC, hospital) * 3:
        book("Moura", place, "Fisioterapia", (1, 3), "10:00", 45)
    for day in range(4):
        for town in "Aljustrel", "Alvito", "Mértola", "Amareleja":
            book(town, hospital, "Consulta", (day,), "09:00", 30)
    study.set_table(table_of(as_csv(rows)))
    others = (CLINIC, "Moura"), (RARE[2], "Cuba")
    clinics = (FacilityEntry(name, name, towns[town], "") for name, town in others)
    study.set_facilities((example.HOSPITAL, *clinics), {})
    result, terms = replan(study), Terms(service="Fisioterapia", growth=200)
    for answer in (
        advice.advise(result, terms, QUICK),
        decisions.ask_guide(result, Terms(), QUICK),
        decisions.ask_rebooking(result, terms, QUICK, question="relocation"),
        decisions.ask_rebooking(result, Terms(moves=0), QUICK),
    ):
        result.answers[answer.question] = answer
        answer.ticked = answer.is_hurried = True
    return result


@pytest.fixture(params=["advised", "adopted", "asked"])
def result(request):
    if request.param == "asked":
        return request.getfixturevalue("asked").scenario.result
    answer = crowded().answers["advice"]
    return adopted(crowded(), answer, answer.option) if request.param == "adopted" else crowded()


def printed(result, say=ENGLISH, name="", unit=""):
    return pages(report(result, name, [], say, unit))


def shown(result, say=ENGLISH):
    gallery = Gallery()
    story(Proposal.of(result), "", [], "", gallery, say)
    return gallery.pictures


def plain(text):
    return " ".join(text.split())


def in_doubt(result):
    """The result, with every doubt that a file and a scenario can have."""
    keys = tuple(each.id for each in result.problem.requests[:5])
    doubts = dict.fromkeys(("accepted", "duplicates", "unconfirmed"), keys)
    demand = replace(result.case.demand, rough_km=dict.fromkeys(keys, 50.0), **doubts)
    scenario = replace(result.scenario, long_wait_min=1, long_day_hours=1)
    return replace(result, case=replace(result.case, demand=demand), scenario=scenario)


@LANGUAGES
def test_the_waterfall_adds_up_as_it_is_shown(result, say):
    texts = [each.text for each in board_charts.waterfall(Proposal.of(result), say).bars]
    today, *parts, remains = (int(re.sub(r"[^\d-]", "", e.replace("−", "-"))) for e in texts)
    assert today + sum(parts) == remains
    assert 100 * remains == pytest.approx(Proposal.of(result).final.yearly_cost(), rel=0.002)
    found = result.answers.get("advice")
    gain = yearly_euros(found.options[-1].yearly_gain if found else result.yearly_gain.cents, say)
    assert say.whole_euros(-100 * sum(parts)) == gain
    first = printed(result, say)[0]
    assert all(plain(e) in first for e in (*texts, say("Save about {gain} a year", gain=gain)))


def test_without_advice_only_what_the_plan_does_is_added_up(asked):
    result = asked.scenario.result
    proposal = Proposal.of(result)
    assert ([e.action.kind for e in proposal.steps], len(proposal.others)) == (["grouping"], 2)
    first, _, further, *_ = printed(result)
    assert "The total has only what this plan already does" in first
    assert "is not in the total" in further
    answer = result.answers["rebooking"]
    moved = adopted(result, answer, answer.option)
    steps = Proposal.of(moved).steps
    assert [each.action.kind for each in steps] == ["grouping", "rebooking"]
    assert sum(e.action.yearly_cents for e in steps) == pytest.approx(moved.yearly_gain.cents)


@LANGUAGES
def test_the_decision_and_each_action_take_one_page_whatever_is_said(result, say):
    result = in_doubt(result)
    proposal = Proposal.of(result)
    content = report(result, "Cenário " * 99, [], say, "W" * 999)
    first, *others = pages(content)
    count = len(proposal.steps) + len(proposal.others)
    assert say("How far the figures can be trusted") in first
    for number, page in enumerate(others[:count], start=1):
        assert re.search(rf"\b{number + 1} {number}\. .*{say('What it asks of patients')}", page)
    assert f"{count + 2} {say('Details')}" in others[count]
    for caveats in board_caveats.by_topic(proposal, say).values():
        assert all(plain(say.show(each)) in first + others[count] for each in caveats)
    assert min(font_sizes(content)) >= 8


def test_the_board_hears_every_warning_that_the_manager_does(result, district):
    for each in in_doubt(result), planned(district).scenario.result:
        warnings = [*cautions.on_the_figures(each), *trip_cautions.on_the_trips(each)]
        topics = board_caveats.by_topic(Proposal.of(replace(each, answers={})), ENGLISH)
        caveats = [e for own in topics.values() for e in own] + board_caveats.on_running(each)
        counted = [e for e in warnings if "count" in e.values and "rough" not in e.template]
        assert counted
        ours = [e.values["count"] for e in caveats if "count" in e.values]
        for warning in counted:
            ours.remove(warning.values["count"])


@LANGUAGES
def test_the_report_has_nothing_for_the_app_and_no_trips_number(result, say):
    result = in_doubt(result)
    warnings = [say.show(each) for each in trip_cautions.on_the_trips(result)]
    assert any(map(FOR_THE_APP.search, warnings))
    whole = " ".join(printed(result, say))
    assert not FOR_THE_APP.search(whole)
    assert not any(plain(each) in whole for each in warnings)


@LANGUAGES
def test_nothing_of_under_three_homes_is_named(result, say):
    titles = (each.full_title for each in shown(result, say))
    whole = " ".join((*printed(result, say), *titles))
    assert not any(each in whole for each in RARE)
    people = {text for each in result.problem.requests for text in (each.label, each.name) if text}
    assert not any(each in whole for each in people)


def test_each_action_has_its_own_picture_and_a_cell_has_three_homes():
    result = crowded()
    titles = " ".join(each.full_title for each in shown(result))
    for title in "vehicles drive", "each shift", "When to book", "change clinic", "each day":
        assert title in titles
    rota = Proposal.of(result).steps[1]
    _, (before, after) = board_charts.shifts(rota, ENGLISH)
    assert before.cells == {}  # two of each town in each shift
    assert min(int(text) for text, _ in after.cells.values()) >= 3
    assert all(each.count(" ") == 2 for each in after.columns)  # whatever the last days have
    days = board_charts.days(result, ENGLISH)
    assert [each == (0, 0) for each in days.values] == [day == 6 for day in range(10)]


def test_totals_are_by_service_with_the_rare_one_among_the_others():
    whole = " ".join(printed(crowded()))
    table = re.search(r"By service (.*?) By facility", whole)[1]
    rows = re.findall(r"(\w+) (\d+) €", table)
    expected = {"Hemodiálise": "113", "Consulta": "16", "Fisioterapia": "12", "Others": "1"}
    assert dict(rows) == {**expected, "Total": "142"}


@LANGUAGES
def test_no_label_covers_another_or_leaves_its_picture(result, say):
    for picture in shown(result, say):
        labels, drawing = list(written(picture.drawing)), picture.drawing
        assert [(a.text, b.text) for a, b in combinations(labels, 2) if a.covers(b)] == []
        assert [e for e in labels if e.left < -1 or e.right > drawing.width + 1] == []


def test_dots_in_one_spot_keep_their_labels_apart():
    dots = [Dot(100 + at / 100, 50, letter) for at, letter in enumerate("ABCDE")]
    chart = Lines("x", "y", [Line("", [Dot(0, 0), *dots, Dot(200, 100)])])
    labels = list(written(charts.draw(chart, 400, ENGLISH)))
    assert set("ABCDE") <= {each.text for each in labels}
    assert not any(one.covers(other) for one, other in combinations(labels, 2))


def test_the_maps_name_towns(demo):
    (maps,) = (each for each in shown(demo) if each.title == "Where the vehicles drive")
    names = [each.text for each in written(maps.drawing)]
    assert (names.count("Beja"), names.count("Serpa")) == (2, 2)


@pytest.mark.parametrize(
    ("code", "first"),
    [
        ("en", "01-the-yearly-cost-of-transport-action-by-action.png"),
        ("pt", "01-o-custo-anual-do-transporte-medida-a-medida.png"),
    ],
)
def test_every_picture_downloads_for_slides(demo, code, first):
    say = Language(code)
    with zipfile.ZipFile(io.BytesIO(pictures(demo, [], say))) as archive:
        names = archive.namelist()
        images = [Image.open(io.BytesIO(archive.read(each))) for each in names]
    drawings = [
        e for e in story(Proposal.of(demo), "", [], "", Gallery(), say) if hasattr(e, "contents")
    ]
    assert (names[0], len(names)) == (first, len(drawings))
    assert all(e.width >= 2400 and e.convert("L").getextrema()[0] < 60 for e in images)


def test_the_units_name_heads_the_report_as_text(district, tmp_path):
    study, name = planned(district), "ULS <b>do</b> Ermo & ${7*7}"
    study.unit = name
    assert name in pages(of_study(study, ENGLISH)["report.pdf"]())[0]
    write_outputs(study.scenario.result, tmp_path, unit=name)
    assert name in pages((tmp_path / "report.pdf").read_bytes())[0]


def test_no_action_is_proposed_from_a_plan_that_gains_nothing_or_is_unlawful(demo):
    keys = [each.id for each in demo.problem.requests]
    alone = audit(demo.problem, [Group((each,)) for each in keys])
    crammed = audit(demo.problem, [Group(tuple(keys[at::10])) for at in range(10)])
    for plan, headline in (alone, "saves nothing over today"), (crammed, "cannot be approved"):
        first, second, *_ = printed(Result(demo.case, demo.scenario, plan))
        assert (headline in first, "asked to approve" in first) == (True, False)
        assert "2 Details" in second


def test_the_first_page_says_when_only_some_weeks_are_busy(district):
    home, rows = "Rua 25 de Abril 1, Aldeia do Faz de Conta", [("id", "address", "date", "time")]
    rows += [(f"P{at}", home, MONDAY + timedelta(at % 5), "9h") for at in range(30)]
    rows.append(("Q", home, MONDAY + timedelta(60), "9h"))
    result = planned(
        district, [(*rows[0], "facility"), *((*e, "Hospital Imaginário") for e in rows[1:])]
    )
    assert "The busiest weeks are from 01/03/2027" in printed(result.scenario.result)[0]


def test_further_actions_keep_their_pages_where_today_is_as_good_as_the_plan(asked):
    result = asked.scenario.result
    first, *others = printed(replace(result, known_practice=result.plan))
    assert "saves nothing over today" in first
    assert "is not in the total" in others[1]


@LANGUAGES
def test_caveats_that_page_one_has_no_room_for_open_the_details(say, monkeypatch):
    monkeypatch.setattr("dashboard.outputs.pdf.HEIGHT", 590)
    result = in_doubt(crowded())
    first, *others = printed(result, say)
    (details,) = (each for each in others if say("Further caveats") in each)
    *_, last = board_caveats.by_topic(Proposal.of(result), say).values()
    assert say("There are further caveats at the start of the details.") in first
    assert all(plain(say.show(each)) in details for each in last)
