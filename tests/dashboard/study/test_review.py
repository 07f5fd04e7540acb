from dataclasses import replace

import pytest

from dashboard.study.review import doubts
from dashboard.study.stored_form import read_study, write_study
from dashboard.text import cautions
from data.case.locator import Locator
from tests.support import town
from tests.support.studies import planned, replan

ADDRESSES = (
    "Rua 25 de Abril 3, Vale Fingido",
    "Apartado 9, Vale Fingido",
    "Rua 25 de Abril 7",
    "Rua Perdida 1",
    "Travessa de São Nenhum 2",
    "TRAVESSA DE SAO NENHUM, 2",
)


def rows_of(addresses):
    rows = [(f"U{at}", "", each, "Hospital Imaginário", "9h") for at, each in enumerate(addresses)]
    return [town.PATIENTS[0], *rows]


@pytest.fixture
def study(district):
    return planned(district, rows_of(ADDRESSES))


def queue(study):
    return [[entry.request.id for entry in each.entries] for each in doubts(study)]


def test_the_worst_come_first_and_each_address_once(study):
    assert queue(study) == [["U3"], ["U4", "U5"], ["U2"], ["U1"]]


def test_a_choice_settles_every_row_with_that_address(study):
    study.choose_spot(doubts(study)[1].entries[0], town.EAST, Locator(study.region))
    requests = replan(study).problem.request
    assert (requests["U4"].home, requests["U5"].home) == (town.EAST, town.EAST)
    assert queue(study) == [["U3"], ["U2"], ["U1"]]


def test_accepting_the_rest_leaves_the_lost_and_is_said_beside_the_figures(study):
    study.accept_doubts()
    replan(study)
    study = read_study(write_study(study))
    said = " ".join(map(str, cautions.on_the_figures(study.scenario.result)))
    assert queue(study) == [["U3"]]
    assert "4 journeys start at doubtful places that nobody checked" in said
    assert "unconfirmed" not in said


@pytest.mark.parametrize(("km", "warned"), [(0.9, False), (25, False), (30, True)])
def test_a_rough_home_is_mentioned_only_if_it_could_tip_its_trip(district, km, warned):
    study = planned(district, rows_of(["Rua 25 de Abril 3, Aldeia do Faz de Conta"]))
    study.located = {q: replace(each, uncertainty_km=km) for q, each in study.located.items()}
    result = replan(study)
    assert 15 + 2 * 25 < result.plan.trips[0].km < 15 + 2 * 30
    assert any("could tip it" in str(each) for each in cautions.everything(result)) is warned


def test_a_spot_far_from_a_road_is_asked_about_once(study):
    entry, far = doubts(study)[0].entries[0], (39.02, -7.9)
    for is_queued in (True, False):
        study.choose_spot(entry, far, Locator(study.region))
        assert (["U3"] in queue(study)) is is_queued


def test_rows_with_no_address_are_placed_one_by_one(district):
    blank = [(key, "", "", "Hospital Imaginário", "9:00") for key in "XY"]
    study = planned(district, [*town.PATIENTS[:2], *blank])
    one, other = study.reading.entries[1:]
    assert [each.entries for each in doubts(study)] == [(one,), (other,)]
    study.choose_spot(one, town.door(town.EAST, 0, 5), Locator(study.region))
    assert [study.location(each).precision == "chosen" for each in (one, other)] == [True, False]
