import json
from dataclasses import replace

import pytest

from dashboard.outputs.summary import as_json
from dashboard.study.stored_form import read_study, write_study
from dashboard.study.study import Study
from dashboard.text.language import Language
from data.case.locator import Locator
from data.regions import library
from data.rows.facilities import CarrierEntry
from solver import Group, InputError
from tests.support import town
from tests.support.files import table_of, unzipped, zipped
from tests.support.problems import with_rules
from tests.support.studies import planned, replan


@pytest.fixture
def study(district):
    return planned(district)


def test_a_study_opens_whole_on_another_machine(study, home):
    study.scenario.locked = (Group.of(study.scenario.result.plan.trips[0]),)
    study.add_scenario("Sem desvio")
    study.scenario.settings = with_rules(study.scenario.settings, detour_km=0)
    opened = read_study(write_study(study))
    assert [opened.is_out_of_date(each) for each in opened.scenarios] == [False, True]
    assert (opened.table, opened.located, opened.current) == (study.table, study.located, 1)
    for before, after in zip(study.scenarios, opened.scenarios, strict=True):
        assert (after.settings, after.locked, after.result.plan) == (
            before.settings,
            before.locked,
            before.result.plan,
        )
        assert as_json(after.result, Language()) == as_json(before.result, Language())
    assert not home.exists()


def test_carriers_are_saved_and_carry_over_to_the_next_file(study):
    station = CarrierEntry("B", "Bombeiros", town.STATION)
    study.set_carriers((station, CarrierEntry("X", "Parada", town.WEST, active=False)))
    assert study.is_out_of_date(study.scenario)
    assert {trip.base for trip in replan(study).plan.trips} == {"B"}
    opened = read_study(write_study(study))
    assert opened.carriers == study.carriers
    assert as_json(opened.scenario.result, Language()) == as_json(study.scenario.result, Language())
    assert {trip.base for trip in replan(opened.for_next_file(study.table)).plan.trips} == {"B"}
    assert Study.of_demo().for_next_file(study.table).carriers is None


def test_a_stored_result_keeps_its_estimate_of_today(study, monkeypatch):
    content = write_study(study)
    monkeypatch.setattr("dashboard.study.result.first_come", None)
    assert read_study(content).scenario.result.today == study.scenario.result.today


def test_the_traffic_margin_is_added_once(study):
    def minutes(margin):
        problem = study.case.problem(replace(study.scenario.settings, traffic_margin=margin))
        patient = problem.requests[0]
        return problem.legs_for([patient]).minutes(patient.home, problem.facilities[0].place)

    assert [minutes(each) / minutes(0) for each in (None, 0.3)] == pytest.approx([1.05, 1.3])


def test_a_changed_rule_reuses_the_distances(study):
    before = study.scenario.result
    study.scenario.settings = with_rules(before.scenario, seats=1)
    assert study.is_out_of_date(study.scenario)
    assert study.case.problem(study.scenario.settings).distances is before.problem.distances


def test_a_cancellation_is_listed_and_can_be_undone(study):
    study.cancel(study.case.demand.requests[0])
    assert study.is_out_of_date(study.scenario)
    assert [(each.id, str(each.reason)) for each in replan(study).plan.unplanned] == [
        ("U1", "The request was cancelled.")
    ]
    study.restore_cancelled()
    assert replan(study).totals.patients == 3


def test_a_late_request_leaves_a_locked_trip_alone(study):
    trip = study.scenario.result.plan.trips[0]
    study.scenario.locked = (Group.of(trip),)
    study.set_table(
        study.table.with_cells(5, dict(enumerate(("U4", "Outra", *study.table.rows[2][2:]))))
    )
    assert {each.requests for each in replan(study).plan.trips} == {trip.requests, ("U3",), ("U4",)}


def test_a_chosen_spot_ends_the_doubt(study):
    entry = study.reading.entries[2]
    assert study.scenario.result.unconfirmed_places == 1
    study.choose_spot(entry, (39.0, -7.95), Locator(study.region))
    assert replan(study).problem.request["U3"].home == (39.0, -7.95)
    assert study.location(entry).doubt is None
    assert study.scenario.result.unconfirmed_places == 0


def test_a_damaged_or_newer_study_is_refused(study):
    content = write_study(study)
    members = unzipped(content)
    assert all(name.endswith((".json", ".npy")) for name in members)
    for damaged in (
        content[:-30],
        b"",
        zipped({**members, "stretches.npy": members["points.npy"]}),
    ):
        with pytest.raises(InputError, match="damaged"):
            read_study(damaged)
    with pytest.raises(InputError, match="newer Boleia"):
        read_study(zipped({**members, "format.json": json.dumps({"kind": "study", "version": 99})}))


def test_one_of_a_patients_two_journeys_is_cancelled(district):
    study = planned(district, [*town.PATIENTS[:2], (*town.PATIENTS[1][:4], "17:00")])
    study.cancel(study.case.demand.requests[1])
    assert [each.time for each in replan(study).problem.requests] == [570]


@pytest.mark.parametrize(
    ("row", "cells"),
    [
        ("9", ["U1", "Zulmira", "Rua 25 de Abril 3, Vale Fingido", "", "18:00"]),
        ("2", ["U1", "#N/A", *town.PATIENTS[1][2:]]),
    ],
    ids=["was refused", "was planned"],
)
def test_a_row_that_is_now_read_otherwise_only_puts_its_study_out_of_date(study, row, cells):
    members = unzipped(write_study(study))
    document = json.loads(members["study.json"])
    document["table"]["rows"][row] = cells
    opened = read_study(zipped(members | {"study.json": json.dumps(document)}))
    assert opened.scenario.result.plan == study.scenario.result.plan
    assert opened.is_out_of_date(opened.scenario)


def test_zoned_times_follow_the_region_once_it_is_known(shared):
    study = Study(table=table_of(b"id;Data e hora\nA;2027-06-07T08:00Z"))
    assert study.reading.entries[0].request.time == 9 * 60
    study.set_region(library.converted(shared / "maps" / "terceira_2024.osm.pbf"))
    assert study.reading.entries[0].request.time == 8 * 60
