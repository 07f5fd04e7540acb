"""The advice and the questions on bookings, as a study asks, adopts and stores them."""

from dataclasses import replace

import pytest

from dashboard.outputs.summary import summarise
from dashboard.study import advice, decisions, questions
from dashboard.study.actions import advised, best_actions
from dashboard.study.stored_form import read_study, write_study
from dashboard.text import cautions
from dashboard.text.action_sentences import action_rows
from dashboard.text.language import Language
from data.case import sites
from solver import Group, InputError, Stop
from solver.what_if.rebooking.moves import Terms, still_valid, with_moves
from solver.what_if.sites import journeys_saved
from tests.support import town
from tests.support.studies import fortnight

QUICK = Stop(generations=1)
CLINICS = Terms(service="fisioterapia", growth=300)


@pytest.fixture(scope="module")
def study(district):
    study = fortnight(district)
    study.scenario.result.answers["advice"] = advice.advise(study.scenario.result, CLINICS, QUICK)
    return study


@pytest.fixture
def result(study):
    return study.scenario.result


def kinds(answer):
    return [each.setting for each in answer.options]


def test_the_actions_add_up_to_the_gain_of_the_adopted_plan(result):
    answer = result.answers["advice"]
    assert kinds(answer)[:4] == ["grouping", "rota", "guide", "relocation"]
    new, actions = questions.adopted(result, answer, answer.option), advised(answer)
    assert (new.plan.lawful, new.today.cents) == (True, result.today.cents)
    assert sum(each.cents for each in actions) == new.totals.gained_cents
    assert sum(each.yearly_cents for each in actions) == pytest.approx(
        new.yearly_gain.cents, rel=1e-3
    )
    assert best_actions(new) == best_actions(result) == actions


def test_an_unticked_action_is_left_out_and_those_before_it_stand(result):
    answer = result.answers["advice"]
    rest = advice.advise(result, CLINICS, QUICK, without=["guide"], earlier=answer)
    assert kinds(rest) == [each for each in kinds(answer) if each != "guide"]
    assert (rest.options[1].moves, rest.guide) == (answer.options[1].moves, ())
    moved = {result.problem.request[e.requests[0]].service for e in rest.option.moves}
    assert moved == {"Hemodiálise", "Fisioterapia"}


def test_locked_trips_stay_through_every_action(result):
    locked = [Group.of(each) for each in result.plan.trips if each.shared][:3]
    answer = advice.advise(result, CLINICS, QUICK, locked=locked)
    assert {each.requests for each in locked} <= {each.requests for each in answer.option.groups}


def test_advice_with_too_little_time_says_so(result):
    assert advice.advise(result, CLINICS, Stop(0)).is_hurried
    assert not result.answers["advice"].is_hurried


def test_a_rota_across_days_is_counted_on_whole_weeks(result):
    terms = decisions.rota_terms(result, "Hemodiálise")
    answer = decisions.ask_rebooking(result, terms, QUICK, rungs=(), question="rota")
    before, after = answer.options
    new = questions.adopted(result, answer, after)
    assert max(day.day for each in after.moves for day in each.days) <= 14
    yearly = result.yearly_cost(before) - result.yearly_cost(after)
    assert yearly == pytest.approx((before.cents - after.cents) / 2 * 365 / 7, rel=0.01)
    assert "whole weeks from" in " ".join(map(str, cautions.everything(new)))
    assert answer.bound.cents <= after.cents


def test_a_swap_lapses_whole_when_one_of_its_rows_changes(result):
    booked, moves = result.as_booked, result.answers["advice"].options[1].moves
    changed = booked.with_requests(
        replace(each, time=17 * 60) if each.id == moves[0].requests[0] else each
        for each in booked.requests
    )
    left = [each for each in moves if each.exchange != moves[0].exchange]
    assert still_valid(changed, moves) == left
    assert len(left) < len(moves) - 1


def test_the_best_seat_opens_and_its_scenario_is_stored(study):
    study = read_study(write_study(study))
    result, terms = study.scenario.result, Terms(service="Hemodiálise", growth=0, places=3)
    seats = sites.seats_of(study.case, {})
    assert not {each.place for each in seats} & {each.home for each in result.problem.requests}
    answer = decisions.ask_where_to_open(result, terms, seats, QUICK)
    best = answer.sites[0]
    assert (best.facility.name, best.patients) == ("Nascente", 3)
    assert best.cents == answer.options[0].cents - answer.option.cents > 0
    study.adopt(questions.adopted(result, answer, answer.option), "Nova")
    actions = " ".join(map(" ".join, action_rows(study.scenario.result, Language())))
    assert ("Open a clinic in Nascente" in actions, "The board" in actions) == (True, True)
    again = read_study(write_study(study))
    assert summarise(again.scenario.result) == summarise(study.scenario.result)
    assert again.scenarios[0].result.answers == result.answers
    assert again.scenario.result.answers["relocation"] == answer


def test_patients_km_and_hours_are_those_of_their_direct_journeys(result):
    booked, answer = result.as_booked, result.answers["advice"]
    moves = [each for each in answer.option.moves if each.facility]

    def totals(problem):
        legs = problem.legs_for(problem.requests)
        ends = [(e.home, problem.facility[e.facility].place) for e in problem.requests]
        ways = [*ends, *(each[::-1] for each in ends)]
        return sum(legs.km(*e) for e in ways), sum(legs.minutes(*e) for e in ways) / 60

    before, after = totals(booked), totals(with_moves(booked, moves))
    assert before[0] > after[0]
    assert journeys_saved(booked, moves) == pytest.approx(
        (before[0] - after[0], before[1] - after[1])
    )


def test_a_site_is_named_or_pointed_at_and_must_be_on_the_map(study):
    known = {"Poente": town.WEST, "Longe": (41.0, -8.0)}
    assert [each.name for each in sites.seats_of(study.case, known)] == ["Poente", "Nascente"]
    assert sites.site_named(study.case, known, "POENTE").place == town.WEST
    assert sites.site_at(study.case, town.EAST, "Aqui").municipality == "Nascente"
    with pytest.raises(InputError, match=r"“Longe” is not a town of this map.*Nascente"):
        sites.site_named(study.case, known, "Longe")
    with pytest.raises(InputError, match="too far from the map's roads"):
        sites.site_at(study.case, known["Longe"], "Ali")


def test_an_unknown_service_is_refused_with_those_that_exist(result):
    with pytest.raises(InputError, match=r"no service “Dentista”.*Hemodiálise"):
        decisions.ask_rebooking(result, Terms(service="Dentista"), QUICK)
