"""Questions, the scenarios that their answers become, and the actions drawn from them."""

from dataclasses import replace

import pytest

from dashboard.outputs.summary import summarise
from dashboard.study import questions
from dashboard.study.actions import best_actions, yearly_range
from dashboard.study.assumptions import alternatives
from dashboard.study.planning import plan_case
from dashboard.study.stored_form import read_study, write_study
from dashboard.text import cautions
from dashboard.text.language import Language
from dashboard.text.what_if_sentences import assumed_value
from data import preset
from data.case.locator import Locator
from data.scenarios.files import PRESETS
from solver import Stop
from tests.support.problems import plane, with_rules, with_tariffs, with_vehicles

QUICK = Stop(generations=1)
QUESTIONS = "rebooking", "time", "allowance", "assumptions", "seats", "vehicles"


@pytest.mark.parametrize("question", QUESTIONS)
def test_any_option_becomes_the_scenario_that_was_shown_and_today_stays(asked, question):
    result = asked.scenario.result
    answer = result.answers[question]
    for option in (answer.options[1], answer.options[-1]):
        new = questions.adopted(result, answer, option)
        assert (new.plan.lawful, new.plan.cents) == (True, option.cents)
        assert new.totals.mean_extra_min == pytest.approx(option.mean_extra_min)
        today = option.today_cents if question == "assumptions" else result.today.cents
        assert new.today.cents == today


def test_a_scenario_with_fewer_seats_is_set_beside_today_for_its_own_patients(asked):
    result = asked.scenario.result
    new = questions.adopted(result, result.answers["seats"], result.answers["seats"].options[0])
    assert new.plan.unplanned
    assert set(new.today.cents_of) == {key for trip in new.plan.trips for key in trip.requests}
    assert new.totals.gained_cents < 0


def test_today_never_has_a_limit_on_extra_time(asked):
    result = asked.scenario.result
    kind = replace(with_rules(result.scenario, max_extra_min=20), hour_value=9)
    assert plan_case(result.case, kind, QUICK).today == result.today


def test_the_chosen_time_option_is_the_cheapest_that_is_no_worse_than_today(asked):
    result = asked.scenario.result
    answer, today = result.answers["time"], result.burden_today
    assert answer.option.mean_extra_min <= today.mean
    assert answer.option.worst_extra_min <= today.worst
    assert not any(each.burden.is_within(today) for each in answer.options[: answer.chosen])


def test_each_assumed_value_that_could_matter_is_tried_both_ways(asked):
    result = asked.scenario.result
    tried = [(path, each) for path, each in alternatives(result.scenario, result.problem)]
    shares = [e.vehicles for path, e in tried if path == "tariff.further_share"]
    assert [[v.tariff.further_share for v in each] for each in shares] == [[0.1, 0.1], [0.3, 0.3]]
    paths = {path for path, _ in tried}
    assert {"starts_from", "traffic_margin", "boarding.seated", "seats"} <= paths
    assert not paths & {"co2_g_per_km", "tariff.oxygen", "boarding.stretcher"}
    low, high = yearly_range(result)
    assert low < 250 * result.totals.gained_cents < high


def tried_for(asked, scenario, km, mobility):
    """The new settings' trials for one patient, each as the answer would name it."""
    option = asked.scenario.result.answers["assumptions"].options[0]
    problem = plane({"A": (km, 0)}, scenario, A={"mobility": mobility})
    paths = "wheelchairs", "wheelchair_seats", "stretcher_seats", "tariff.long_per_km"
    return [
        ": ".join(assumed_value(replace(option, setting=path, scenario=other), Language("en")))
        for path, other in alternatives(scenario, problem)
        if path in paths
    ]


def test_assumed_zeros_and_the_long_price_are_tried_only_if_they_concern_anyone(asked):
    assert tried_for(asked, preset(), 19, "seated") == []
    assert tried_for(asked, preset(), 21, "seated") == [
        "Each km past the long-trip limit (€): 0.315 / 0.33",
        "Each km past the long-trip limit (€): 0.945 / 0.99",
    ]
    assert tried_for(asked, preset(), 19, "wheelchair") == [
        "Wheelchair places, van (VDTD): 2",
        "Seats lost to each wheelchair, ambulance: 2",
    ]
    assert tried_for(asked, preset(), 19, "stretcher") == [
        "Seats lost to each stretcher, ambulance: 3"
    ]


def test_a_long_price_and_displaced_seats_that_are_set_are_varied_from_their_values(asked):
    scenario = with_tariffs(with_vehicles(preset(), stretcher_seats=2), long_per_km=0.4)
    values = [each.rpartition(" ")[2] for each in tried_for(asked, scenario, 60, "stretcher")]
    assert values == ["1", "3", "0.2", "0.6"]


@pytest.mark.parametrize("name", PRESETS)
def test_anything_may_be_marked_as_assumed(asked, name):
    odd = ("nonsense", "van.nonsense", "name", "rules.mix_facilities", "van.available", "rules", "")
    problem, scenario = asked.scenario.result.problem, preset(name)
    usual = [path for path, _ in alternatives(scenario, problem)]
    marked = replace(scenario, assumed=(*scenario.assumed, *odd))
    assert [path for path, _ in alternatives(marked, problem)] == usual != []


def test_the_actions_of_a_rebooked_plan_add_up_to_its_gain(asked):
    result = asked.scenario.result
    answer = result.answers["rebooking"]
    before = {each.kind: each.cents for each in best_actions(result)}
    assert before["grouping"] == result.totals.gained_cents
    assert before["rebooking"] == answer.options[0].cents - answer.option.cents
    new = questions.adopted(result, answer, answer.option)
    after = {each.kind: each.cents for each in best_actions(new)}
    assert after["grouping"] + after["rebooking"] == new.totals.gained_cents


def test_nothing_is_recommended_from_beyond_the_law(asked):
    result = asked.scenario.result
    assert (
        best_actions(plan_case(result.case, with_rules(result.scenario, detour_km=20), QUICK)) == []
    )


def test_moves_and_answers_are_stored_and_moves_lapse_with_their_rows(asked):
    study = read_study(write_study(asked))
    result = study.scenario.result
    assert result.answers == asked.scenario.result.answers
    answer = result.answers["rebooking"]
    study.adopt(questions.adopted(result, answer, answer.option), "Moved")
    again = read_study(write_study(study))
    assert summarise(again.scenario.result) == summarise(study.scenario.result)
    assert not again.is_out_of_date(again.scenario)
    assert len(again.for_next_file(again.table).scenarios) == 1

    (key,) = answer.option.moves[0].requests
    row = next(each.row for each in study.reading.entries if each.request.id == key)
    study.set_table(study.table.with_cells(row, {study.table.columns["time"]: "16:45"}))
    study.place(Locator(study.region))
    new = plan_case(study.case, result.scenario, QUICK, changes=study.scenario.changes)
    assert new.problem.request[key].time == 16 * 60 + 45
    assert "1 move was left out, because its row" in " ".join(map(str, cautions.everything(new)))


def test_a_question_tells_how_far_it_is_and_its_best_so_far(asked):
    heard = []
    answer = questions.ask(asked.scenario.result, "detour", QUICK, lambda *said: heard.append(said))
    shares, costs = [done for done, _ in heard], [best.values["cost"] for _, best in heard if best]
    assert shares[0] == 0 < 0.85 < shares[-1] <= 1
    assert costs[0] == answer.options[0].cents / 100
    assert costs[-1] == answer.option.cents / 100 > answer.options[-1].cents / 100 - 1e-9
