"""No offer breaks an agenda, whatever the file and whichever exchanges are refused."""

import random
from collections import Counter
from dataclasses import replace
from itertools import combinations, pairwise

import pytest

from dashboard.study.advice import advise
from dashboard.study.result import Result
from data import read_case
from solver import Group, Plan, Stop, audit
from solver.what_if import guide
from solver.what_if.rebooking.moves import Break, Terms, followed_by, with_moves
from solver.what_if.rebooking.search import rebook
from tests.support.problems import seeds
from tests.support.rebooking import faults, lasting_faults, rebooked
from tests.support.replay import in_two_places
from tests.support.units import (
    DIALYSIS,
    EYES,
    MON_WED_FRI,
    PHYSIO,
    SITE,
    TUE_THU_SAT,
    Unit,
    as_files,
    day,
    unit_at_random,
)

QUICK = Stop(generations=1)
ANY_SWAP = Terms(720, swap_only=True, days=6)
MODES = {
    "free": Terms(120, breaks=(Break(750, 840, EYES), Break(630, 660))),
    "free across days": Terms(360, days=3),
    "few moves": Terms(300, 4, days=1),
    "swaps": Terms(300, swap_only=True),
    "swaps across days": ANY_SWAP,
    "rota": replace(ANY_SWAP, service="hemodialise", days=1),
    "clinics": Terms(service=PHYSIO, growth=50),
    "site": Terms(service=DIALYSIS, site=SITE, places=2),
}


def parts_of(moves):
    """The moves that are left when some whole exchanges are refused: all ways, or many."""
    numbers, chance = sorted({each.exchange for each in moves}), random.Random(0)
    sizes = range(len(numbers) + 1) if len(numbers) <= 4 else (1, len(numbers) - 1, len(numbers))
    kept = [each for size in sizes for each in combinations(numbers, size)]
    kept += [chance.sample(numbers, len(numbers) // 2) for _ in range(8 * (len(numbers) > 4))]
    return ([each for each in moves if each.exchange in own] for own in kept)


def assert_lawful(problem, moves, groups, cents):
    moved = with_moves(problem, moves)
    assert moved.requests == rebooked(problem, moves)
    again = audit(moved, groups)
    assert (again.lawful, again.cents, again.unplanned) == (True, cents, ())
    assert sorted(key for each in groups for key in each.requests) == sorted(problem.request)
    assert not in_two_places(moved, again)


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("turn", seeds(3))
def test_every_offer_and_every_part_of_it_keeps_the_agendas(mode, turn):
    seed = 3 * turn + list(MODES).index(mode)
    problem = unit_at_random(seed)
    held, locked = (each.id for each in random.Random(seed).sample(problem.requests, 2))
    terms = replace(MODES[mode], fixed=(held,))
    offers = rebook(problem, terms, QUICK, seed, locked=[Group((locked,))], rungs=(3,) * (seed % 2))
    assert all(more.plan.cents < fewer.plan.cents for fewer, more in pairwise(offers))
    for offer in offers:
        assert_lawful(problem, offer.moves, [*map(Group.of, offer.plan.trips)], offer.plan.cents)
        assert (locked,) in [each.requests for each in offer.plan.trips]
        for part in parts_of(offer.moves):
            assert not faults(
                problem, replace(terms, fixed=(held, locked)), rebooked(problem, part)
            )


@pytest.mark.parametrize("mode", MODES)
def test_those_units_do_reward_moves(mode):
    assert rebook(unit_at_random(0), MODES[mode], QUICK, rungs=())[-1].moves


def test_dealing_by_the_guide_keeps_the_agendas_and_the_rota():
    dealt = 0
    for seed in seeds(40):
        problem = unit_at_random(seed)
        held = {each.id for each in problem.requests[::11]}
        moves = guide.dealt_by(problem, guide.derive(problem), held)
        held |= {each.id for each in problem.requests if each.service == DIALYSIS}
        for part in parts_of(moves):
            assert not faults(problem, replace(ANY_SWAP, fixed=held), rebooked(problem, part)), seed
        dealt += bool(moves)
    assert dealt >= 20


@pytest.mark.parametrize("seed", seeds(5))
def test_every_option_of_advice_keeps_the_agendas(seed, tmp_path):
    unit = unit_at_random(seed)
    as_files(unit, tmp_path)
    files = {name: tmp_path / f"{name}.csv" for name in ("requests", "facilities", "matrix")}
    case = read_case(**files, on_warning=lambda _: None)
    booked = case.problem(unit.scenario)
    held, locked = (each.id for each in random.Random(seed).sample(booked.requests, 2))
    terms = Terms(service=PHYSIO, growth=50, fixed=(held,), breaks=(Break(750, 840, EYES),))
    result = Result(case, unit.scenario, Plan(()))
    options = advise(result, terms, QUICK, seed, locked=[Group((locked,))]).options
    allowed = {
        "rota": replace(ANY_SWAP, service=DIALYSIS),
        "guide": ANY_SWAP,
        "rebooking": Terms(moves=10, breaks=terms.breaks),
        "relocation": terms,
        "allowance": Terms(moves=0),
    }
    assert (options[0].setting, options[0].moves, len(options) > 1) == ("grouping", (), True)
    for each in options:
        assert_lawful(case.problem(each.scenario), each.moves, each.groups, each.cents)
        assert not each.scenario.rules.beyond_law
    for last, option in pairwise(options):
        assert option.cents < last.cents
        limits = replace(allowed[option.setting], fixed=(held, locked))
        assert not faults(with_moves(booked, last.moves), limits, rebooked(booked, option.moves))
        for part in parts_of(option.moves):
            assert not lasting_faults(booked.requests, rebooked(booked, part), PHYSIO, 50)


@pytest.mark.parametrize(
    "modes",
    [("swaps across days", "clinics"), ("swaps", "swaps across days"), ("clinics", "free")],
    ids=" then ".join,
)
@pytest.mark.parametrize("seed", seeds(2))
def test_two_lists_of_moves_become_one_that_does_the_same(modes, seed):
    problem = unit_at_random(seed)
    first = rebook(problem, MODES[modes[0]], QUICK, rungs=())[-1].moves
    between = with_moves(problem, first)
    then = rebook(between, MODES[modes[1]], QUICK, rungs=())[-1].moves
    both = followed_by(problem, first, then)
    assert first
    assert then
    assert with_moves(problem, both).requests == rebooked(between, then)
    for part in parts_of(both):
        assert not lasting_faults(problem.requests, rebooked(problem, part), PHYSIO, 50)


def test_moves_that_are_undone_ask_nobody_to_change():
    unit = Unit()
    for time in (540, 840):
        unit.book(unit.patient("Leste"), "", time, 30, [0], fixed=time == 540)
    problem = unit.problem()
    (move,) = rebook(problem, Terms(300), QUICK, rungs=())[-1].moves
    assert followed_by(problem, [move], [replace(move, booked=move.time, time=move.booked)]) == ()


def march(*patients):
    """31 days from a Monday: 14 sessions for those who come on Mondays, and 13 for the others."""
    unit = Unit(days=31)
    for road, km, weekdays, fixed in patients:
        unit.book(unit.patient(road, km), DIALYSIS, 450, 240, unit.every(weekdays), fixed=fixed)
    return unit.problem()


def test_a_far_patient_saves_nothing_by_taking_the_days_that_have_a_session_less():
    problem = march(("Leste", 60, MON_WED_FRI, False), ("Oeste", 12, TUE_THU_SAT, False))
    assert Counter(each.patient for each in problem.requests) == {"U0": 14, "U1": 13}
    assert [each.moves for each in rebook(problem, ANY_SWAP, QUICK)] == [()]


def test_days_are_exchanged_in_the_whole_weeks_and_the_rest_stay_as_booked():
    problem = march(
        ("Leste", 60, MON_WED_FRI, False),
        ("Oeste", 12, TUE_THU_SAT, False),
        ("Leste", 58, TUE_THU_SAT, True),
    )
    new = rebooked(problem, rebook(problem, ANY_SWAP, QUICK)[-1].moves)
    days = {key: [each.day for each in new if each.patient == key] for key in ("U0", "U1")}
    weeks = Unit(days=28)
    assert days["U0"] == [*map(day, [*weeks.every(TUE_THU_SAT), 28, 30])]
    assert days["U1"] == [*map(day, [*weeks.every(MON_WED_FRI), 29])]


def test_series_with_different_sessions_a_week_do_not_swap():
    unit = Unit(days=13)
    unit.book(unit.patient("Leste"), PHYSIO, 540, 45, [0, 2, 4, 7])
    unit.book(unit.patient("Oeste"), PHYSIO, 900, 45, [1, 3, 8, 10])
    unit.book(unit.patient("Leste"), PHYSIO, 900, 45, [1, 3, 8, 10], fixed=True)
    assert [each.moves for each in rebook(unit.problem(), ANY_SWAP, QUICK)] == [()]


@pytest.mark.parametrize(("shift", "times"), [(240, set()), (300, {450})])
def test_dialysis_moves_to_another_shift_or_not_at_all(shift, times):
    unit = Unit()
    unit.book(unit.patient("Leste"), DIALYSIS, 750, 240, MON_WED_FRI)
    unit.book(unit.patient("Leste"), DIALYSIS, 450, 240, MON_WED_FRI, fixed=True)
    for road in ("Norte", "Oeste"):
        unit.book(unit.patient(road), DIALYSIS, 1050, 240, MON_WED_FRI, fixed=True)
    moves = rebook(unit.problem(), Terms(shift), QUICK)[-1].moves
    assert {each.time for each in moves} == times


def test_appointments_with_no_service_are_no_part_of_the_dialysis_rota():
    unit = Unit()
    unit.book(unit.patient("Norte"), DIALYSIS, 450, 240, [0])
    unit.book(unit.patient("Leste"), "", 540, 30, [0], fixed=True)
    unit.book(unit.patient("Leste"), "", 690, 30, [0])
    problem = unit.problem()
    for requests in (problem.requests[::-1], problem.requests):
        offer = rebook(problem.with_requests(requests), Terms(30), QUICK)[-1]
        assert [each.time for each in offer.moves] == [660]


def test_two_appointments_of_one_patient_do_not_both_move_to_within_a_night_of_each_other():
    unit = Unit()
    patient = unit.patient("Leste", 40)
    unit.book(patient, EYES, 840, 30, [0])
    unit.book(patient, "TAC", 720, 30, [1])
    for service, time, number in ((EYES, 1140, 0), ("TAC", 480, 1)):
        unit.book(unit.patient("Leste", 41), service, time, 30, [number], fixed=True)
    problem, terms = unit.problem(), Terms(200)
    moves = rebook(problem, terms, QUICK)[-1].moves
    assert moves
    assert not faults(problem, terms, rebooked(problem, moves))


def test_a_swap_across_days_does_not_make_a_household_overlap():
    unit = Unit()
    mother = unit.patient("Leste")
    unit.book(mother, EYES, 540, 30, [0])
    child = unit.patient(lives_with=mother)
    unit.book(child, "TAC", 540, 30, [0])
    unit.book(unit.patient(lives_with=mother), "Raio X", 900, 30, [1])
    unit.book(unit.patient("Oeste"), "Raio X", 540, 30, [0])
    assert [each.moves for each in rebook(unit.problem(), ANY_SWAP, QUICK)] == [()]


@pytest.mark.parametrize(("people", "may_overlap"), [(6, False), (7, True)])
def test_more_than_six_at_one_address_are_no_household(people, may_overlap):
    unit = Unit()
    first = unit.patient("Leste")
    unit.book(first, EYES, 540, 60, [0], fixed=True)
    unit.book(unit.patient(lives_with=first), "TAC", 600, 60, [0])
    for _ in range(people - 2):
        unit.book(unit.patient(lives_with=first), "", 540, 60, [3], fixed=True)
    assert bool(rebook(unit.problem(), Terms(60), QUICK)[-1].moves) == may_overlap


def test_a_patient_with_two_series_in_one_agenda_keeps_their_days():
    unit = Unit()
    patient = unit.patient("Leste", 40)
    unit.book(patient, PHYSIO, 540, 45, [0])
    unit.book(patient, PHYSIO, 900, 45, [4])
    unit.book(unit.patient("Oeste"), PHYSIO, 540, 45, [1])
    unit.book(unit.patient("Leste", 41), PHYSIO, 540, 45, [1], fixed=True)
    problem = unit.problem()
    assert not rebook(problem, ANY_SWAP, QUICK)[-1].moves
    once = problem.with_requests(each for each in problem.requests if each.time == 540)
    assert rebook(once, ANY_SWAP, QUICK)[-1].moves
