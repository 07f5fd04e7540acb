import json

import pytest

from dashboard.language import Language
from dashboard.outputs.summary import as_json
from dashboard.study_file import read_study, write_study
from data.addresses.locator import Locator
from solver import Group, InputError
from tests.support.files import unzipped, zipped
from tests.support.problems import with_rules
from tests.support.studies import planned, replan


@pytest.fixture
def study(district):
    return planned(district)


def test_a_study_opens_whole_on_another_machine(study, home):
    study.variant.locked = (Group.of(study.variant.result.plan.trips[0]),)
    study.add_variant("Sem desvio")
    study.variant.scenario = with_rules(study.variant.scenario, detour_km=0)
    opened = read_study(write_study(study))
    assert [opened.is_out_of_date(each) for each in opened.variants] == [False, True]
    assert (opened.table, opened.located, opened.current) == (study.table, study.located, 1)
    for before, after in zip(study.variants, opened.variants, strict=True):
        assert (after.scenario, after.locked, after.result.plan) == (
            before.scenario,
            before.locked,
            before.result.plan,
        )
        assert as_json(after.result, Language()) == as_json(before.result, Language())
    assert not home.exists()


def test_a_changed_rule_reuses_the_distances(study):
    before = study.variant.result
    study.variant.scenario = with_rules(before.scenario, seats=1)
    assert study.is_out_of_date(study.variant)
    assert study.case.problem(study.variant.scenario).distances is before.problem.distances


def test_a_cancellation_is_listed_and_can_be_undone(study):
    study.cancel(study.case.demand.requests[0])
    assert study.is_out_of_date(study.variant)
    assert [(each.id, str(each.reason)) for each in replan(study).plan.unplanned] == [
        ("U1", "The request was cancelled.")
    ]
    study.restore_cancelled()
    assert replan(study).totals.patients == 3


def test_a_late_request_leaves_a_locked_trip_alone(study):
    trip = study.variant.result.plan.trips[0]
    study.variant.locked = (Group.of(trip),)
    study.set_table(study.table.with_cells(5, dict(enumerate(("U4", *study.table.rows[2][1:])))))
    assert {each.requests for each in replan(study).plan.trips} == {trip.requests, ("U3",), ("U4",)}


def test_a_chosen_spot_ends_the_doubt(study):
    entry = study.reading.entries[2]
    study.choose_spot(entry, (39.0, -7.95), Locator(study.region))
    assert replan(study).problem.request["U3"].home == (39.0, -7.95)
    assert study.location(entry).doubt is None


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
        read_study(zipped({**members, "format.json": json.dumps({"kind": "study", "version": 2})}))
