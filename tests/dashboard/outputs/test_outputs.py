import io
import json
import re
from datetime import datetime, time

import openpyxl
import pytest

from dashboard.outputs.bundle import makers
from dashboard.outputs.flows import flows
from dashboard.outputs.manifests import manifests
from dashboard.outputs.request_files import template, with_coordinates
from dashboard.outputs.summary import as_json
from dashboard.study.actions import best_actions, yearly_range
from dashboard.study.questions import adopted
from dashboard.text import tables
from dashboard.text.action_sentences import action_rows, in_words
from dashboard.text.language import Language
from dashboard.text.result_sentences import yearly_euros
from dashboard.text.trip_sentences import short_names
from dashboard.text.what_if_sentences import QUESTIONS
from data.geometry import km_from
from tests.support.files import AWKWARD_NAMES, reading_of
from tests.support.reports import pages
from tests.support.studies import awkward_rows, planned
from tests.support.town import EAST, PATIENTS, door

ENGLISH = Language("en")


def make(result, name, say=ENGLISH, scenario=""):
    return makers(result, scenario, [(scenario, result)] * 2, say)[name]()


def sheets(xlsx):
    return {
        each.title: list(each.iter_rows(min_row=2))
        for each in openpyxl.load_workbook(io.BytesIO(xlsx))
    }


def cents(rows, column):
    return sum(round(100 * row[column].value) for row in rows)


@pytest.mark.parametrize("code", ["en", "pt"])
def test_every_output_has_the_same_totals(demo, code):
    say, plan = Language(code), demo.plan
    totals = [plan.alone_cents, plan.cents, plan.saved_cents]
    summary = as_json(demo, say)
    assert [
        round(100 * summary[key]) for key in ("individual_cost", "plan_cost", "saving")
    ] == totals
    assert (
        sum(round(100 * line["cost"]) for t in summary["trips"] for line in t["price_lines"])
        == plan.cents
    )
    book = sheets(make(demo, "plan.xlsx", say))
    assert [round(100 * row[1].value) for row in book[say("Summary")][:3]] == totals
    assert [cents(book[say("Trips")], column) for column in (8, 9, 10)] == totals
    assert [cents(book[say("By concelho")], column) for column in (2, 3, 4)] == totals
    assert cents(book[say("Price lines")], 2) == plan.cents
    today = [demo.today.cents, demo.today.cents - plan.cents]
    assert [round(100 * summary[key]) for key in ("first_come_cost", "gain_over_today")] == today
    assert [round(100 * row[1].value) for row in book[say("Summary")][13:15]] == today
    assert cents(book[say("Trips")], 13) == today[0]
    assert [cents(book[say("By carrier")], column) for column in range(2, 7)] == totals + today
    assert sum(round(100 * each["cost"]) for each in summary["carriers"]) == plan.cents
    report = " ".join(pages(make(demo, "report.pdf", say)))
    for each in (*map(say.euros, totals), *map(say.about, today)):
        assert " ".join(each.split()) in report


def test_the_report_claims_no_more_than_is_known(demo, district):
    first, *others = pages(make(demo, "report.pdf"))
    assert "Today's cost It is an estimate" in first
    assert "A unit that already groups better will gain less" in first
    assert "like the single one that was studied, which is a very small sample" in first
    totals = demo.totals
    assert f"{totals.today_mean_extra_min:.0f} → {totals.mean_extra_min:.0f} min" in first
    assert "have a wait of over 120 min" in first
    assert "stricter than the law, which may allow a cheaper one" in " ".join(others)
    first, *_ = pages(make(planned(district).scenario.result, "report.pdf"))
    assert "One place is still in doubt" in first
    assert "No carrier is known" in first


def test_the_report_says_that_tolls_are_left_out(demo):
    assert "Tolls are left out of every cost." in pages(make(demo, "report.pdf"))[-1]


def test_drivers_sheets_come_by_carrier(demo):
    printed = pages(make(demo, "manifests.pdf"))
    names = [re.search(r"Carrier: (.*?) Trip", e)[1] for e in printed if "Driver's sheet" in e]
    assert names == sorted(names)
    assert len(set(names)) > 5
    carrier = demo.base(demo.plan.trips[0])
    own = " ".join(pages(manifests(demo, ENGLISH, carrier)))
    assert {each.id for each in demo.problem.requests if each.name in own} == {
        key for trip in demo.plan.trips if trip.base == carrier.id for key in trip.requests
    }


def test_a_mean_wait_is_of_those_who_travel_that_way(district):
    home, facility = "Rua 25 de Abril 1, Aldeia do Faz de Conta", "Hospital Imaginário"
    rows = [
        ("id", "address", "facility", "time", "duration", "journey"),
        ("A", home, facility, "9:00", "60", "outward"),
        ("B", home, facility, "9:40", "60", "outward"),
        ("C", home, facility, "15:00", "60", "return"),
        ("D", home, facility, "15:20", "60", "return"),
    ]
    result = planned(district, rows).scenario.result
    assert sorted(sorted(trip.requests) for trip in result.plan.trips) == [["A", "B"], ["C", "D"]]
    report = " ".join(pages(make(result, "report.pdf")))
    assert "on average 20 min before care and 10 min after it" in report


def test_the_report_names_nobody_and_is_labelled_schematic(demo):
    report = pages(make(demo, "report.pdf"))
    assert all("schematic roads" in page for page in report)
    assert not any(
        each.name in page or each.id in page for each in demo.problem.requests for page in report
    )


@pytest.mark.parametrize("code", ["en", "pt"])
def test_the_report_makes_a_case_and_shows_what_was_ticked(asked, code):
    say, result = Language(code), asked.scenario.result
    report = pages(make(result, "report.pdf", say))
    _, *actions = action_rows(result, say)
    assert len(actions) == 3
    further = [each for each in best_actions(result) if each.option]
    for words in (
        say("What patients gain or give up"),
        *(yearly_euros(each, say) for each in (result.yearly_gain.cents, *yearly_range(result))),
        *(yearly_euros(each.yearly_cents, say) for each in further),
    ):
        assert " ".join(words.split()) in report[0]
    for action in further:
        assert any(" ".join(in_words(result, action, say).split()) in e for e in report[1:4])
    whole = " ".join(report)
    for answer in result.answers.values():
        assert (say.show(QUESTIONS[answer.question].text) in whole) == answer.ticked
    assert say("today, worst") in whole
    assert not any(each.name in whole or each.id in whole for each in result.problem.requests)


def test_a_rebooked_plan_says_so_everywhere_and_lists_its_moves(asked):
    result = asked.scenario.result
    answer = result.answers["rebooking"]
    new, moves = adopted(result, answer, answer.option), answer.option.moves
    listed = [
        (row[1].value, row[7].value)
        for row in sheets(make(new, "moves.xlsx"))["Appointments moved"]
    ]
    assert listed == [(each.requests[0], time(*divmod(each.time, 60))) for each in moves]
    assert len(sheets(make(new, "plan.xlsx"))["Appointments moved"]) == len(moves)
    assert f"{len(moves)} bookings are changed first" in pages(make(new, "report.pdf"))[0]
    assert "Check that these appointments were moved" in " ".join(pages(make(new, "manifests.pdf")))


def test_carriers_names_lose_only_what_they_share():
    names = "Quartel fictício de Serpa", "Quartel fictício de Castro Verde"
    assert list(short_names(names).values()) == ["Serpa", "Castro Verde"]
    names = "Associação Humanitária dos Bombeiros Voluntários de Moura", "Cruz Vermelha de Beja"
    assert list(short_names(names).values()) == ["BV Moura", "Cruz Vermelha de Beja"]


def test_the_boards_maps_lead_to_nobodys_door(district, demo):
    assert all(flows(demo))
    study = planned(district, PATIENTS[:3])
    assert flows(study.scenario.result) == ([], [])
    crowd = planned(district, awkward_rows()).scenario.result
    points = [point for flow in flows(crowd) for _, line in flow for point in line]
    assert km_from(door(EAST, 0, 12), points).min() > 0.2


def test_the_workbook_holds_real_times(demo):
    first = sheets(make(demo, "plan.xlsx"))["Patients"][0]
    assert all(isinstance(cell.value, time) for cell in first[7:12])


def test_a_page_for_each_driver_with_every_patient(demo):
    printed = pages(make(demo, "manifests.pdf"))
    assert sum(page.count("Driver's sheet") for page in printed) == sum(
        demo.totals.vehicles.values()
    )
    assert all(" ".join(printed).count(each.name) == 2 for each in demo.problem.requests)


def test_geojson_has_longitude_first(demo):
    features = json.loads(make(demo, "plan.geojson"))["features"]
    roles = [each["properties"]["role"] for each in features]
    assert (roles.count("trip"), roles.count("patient")) == (len(demo.plan.trips), 80)
    assert features[-1]["geometry"]["coordinates"] == [-7.87, 38.014]


def test_awkward_names_stay_text(district):
    result = planned(district, awkward_rows()).scenario.result
    cells = [row[3] for row in sheets(make(result, "plan.xlsx"))["Patients"]]
    assert sorted((each.value, each.data_type) for each in cells) == sorted(
        (n, "s") for n in AWKWARD_NAMES
    )
    printed, geo = (
        " ".join(pages(make(result, "manifests.pdf"))),
        json.loads(make(result, "plan.geojson")),
    )
    assert all(f"{name} · {name}" in printed for name in AWKWARD_NAMES)
    assert {each["properties"].get("id") for each in geo["features"]} > set(AWKWARD_NAMES)
    assert "<b>x</b> ${7*7}" in pages(make(result, "report.pdf", scenario="<b>x</b> ${7*7}"))[0]


def test_a_week_adds_up_by_day_and_gives_a_range(district):
    header, first, second, third = PATIENTS
    dates = "04/01/2027", "08/01/2027"
    rows = [
        (*header, "Data", "Até", "Dias"),
        (*first, *dates, "seg a sex"),
        (*second, *dates, "seg qua sex"),
        (*third, dates[0]),
    ]
    result = planned(district, rows).scenario.result
    for grid in tables.breakdowns(result, ENGLISH).values():
        assert sum(row[4] for row in grid.rows) == result.plan.saved_cents
    days = sheets(make(result, "plan.xlsx"))["By day"]
    assert [(row[0].value, row[1].value) for row in days[:2]] == [
        (datetime(2027, 1, 4), 3),
        (datetime(2027, 1, 5), 1),
    ]
    assert result.yearly_gain.cents == 0  # two neighbours share in any order
    assert result.yearly_saving.cents == pytest.approx(result.plan.saved_cents * 365 / 7)


@pytest.mark.parametrize("code", ["en", "pt"])
def test_the_template_reads_back_with_every_column(code):
    reading = reading_of(template(Language(code)))
    assert (reading.problems, reading.notes) == ((), ())
    assert [(each.request.mobility, len(each.days)) for each in reading.entries] == [
        ("seated", 1),
        ("wheelchair", 3),
    ]


def test_the_file_with_coordinates_keeps_doubtful_rows_doubtful(district):
    study = planned(district)
    homes = {each.row: study.location(each) for each in study.reading.entries}
    again = reading_of(with_coordinates(study.table, homes, ENGLISH)).entries
    assert [each.point for each in again] == [door(EAST, 0, 17), door(EAST, 2, 13), None]
    assert [each.request for each in again] == [each.request for each in study.reading.entries]


def test_the_report_does_not_name_the_concelho_of_one_patient_who_comes_often(district):
    street, facility = "Rua 25 de Abril {}, Aldeia do Faz de Conta", "Hospital Imaginário"
    rows = [("id", "address", "facility", "municipality", "time", "weekdays")]
    rows += [(f"P{n}", street.format(n), facility, "Populoso", "9h", "seg") for n in (1, 2, 3)]
    rows.append(("D", street.format(4), facility, "Ermo", "9h", "seg, qua, sex"))
    result = planned(district, rows).scenario.result
    whole = " ".join(pages(make(result, "report.pdf")))
    assert "Populoso 3 " in whole
    assert "Ermo" not in whole
    by_concelho = sheets(make(result, "plan.xlsx"))["By concelho"]
    assert [(row[0].value, row[1].value) for row in by_concelho] == [("Ermo", 3), ("Populoso", 3)]
