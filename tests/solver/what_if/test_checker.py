"""The checker that the other tests trust names each rule that is broken."""

from dataclasses import replace

import pytest

from solver.what_if.rebooking.moves import Break, Terms
from tests.support.rebooking import faults, lasting_faults
from tests.support.units import DIALYSIS, EYES, PHYSIO, SITE, Unit, day

FREE, SWAPS = Terms(720, days=9), Terms(720, swap_only=True, days=9)
CLINICS, NEW_SITE = Terms(service=PHYSIO, growth=0), Terms(service=PHYSIO, site=SITE, places=1)


def unit():
    """Each request is named by its patient and its day: `a0` is a's, on the first Monday."""
    made = Unit()
    for key, *booking in (
        ("a", EYES, 540, 30, [0]),
        ("b", EYES, 600, 30, [0]),
        ("c", EYES, 720, 60, [0]),
        ("d", EYES, 540, 30, [1]),
        ("e", DIALYSIS, 450, 240, [0, 7]),
        ("f", DIALYSIS, 1050, 240, [0, 7]),
        ("g", DIALYSIS, 1050, 240, [0, 2, 7, 9]),
        ("h", PHYSIO, 540, 45, [0, 2]),
        ("i", PHYSIO, 570, 45, [0]),
        ("j", PHYSIO, 540, 45, [0, 2], "P"),
        ("k", PHYSIO, 660, 45, [1]),
        ("d", "TAC", 660, 30, [2]),
        ("l", "TAC", 660, 30, [0]),
        ("m", "TAC", 660, 30, [1]),
    ):
        if key not in made.homes:
            made.homes[key] = {"address": "Rua Inventada " + {"l": "b"}.get(key, key)}
            made.points[key] = (30, 0)
        made.book(key, *booking)
    problem = made.problem()
    named = (replace(e, id=f"{e.patient}{(e.day - day(0)).days}") for e in problem.requests)
    return problem.with_requests(named)


def changed(problem, changes):
    return [replace(each, **changes.get(each.id, {})) for each in problem.requests]


def at(time):
    return {"time": time}


def on(number):
    return {"day": day(number)}


def to(facility):
    return {"facility": facility}


@pytest.mark.parametrize(
    ("terms", "changes", "fault"),
    [
        (FREE, {"a0": at(570)}, None),
        (SWAPS, {"a0": at(600), "b0": at(540)}, None),
        (CLINICS, {"h0": to("P"), "h2": to("P"), "j0": to("O"), "j2": to("O")}, None),
        (replace(CLINICS, growth=100), {"h0": to("P"), "h2": to("P")}, None),
        (NEW_SITE, {"h0": to("S"), "h2": to("S")}, None),
        (FREE, {"a0": at(585)}, "over the peak"),
        (FREE, {"a0": at(510)}, "early"),
        (FREE, {"a0": at(735)}, "late"),
        (FREE, {"c0": at(540) | on(1), "d1": on(0), "a0": at(570)}, "overruns"),
        (FREE, {"a0": on(2)}, "closed"),
        (FREE, {"e0": at(600), "e7": at(600)}, "between shifts"),
        (FREE, {"f0": at(450)}, "two times"),
        (FREE, {"e7": on(1)}, "sessions changed"),
        (FREE, {"b0": at(660)}, "household overlaps"),
        (SWAPS, {"d2": on(1), "m1": on(2)}, "close to their own"),
        (FREE, {"a0": to("P")}, "another agenda"),
        (FREE, {"a0": {"duration_min": 20}}, "another request"),
        (replace(FREE, breaks=(Break(590, 600),)), {"a0": at(570)}, "in a break"),
        (replace(FREE, shift=15), {"a0": at(570)}, "too far"),
        (replace(FREE, moves=0), {"a0": at(570)}, "too many"),
        (replace(FREE, fixed=("a0",)), {"a0": at(570)}, "fixed"),
        (replace(FREE, service=PHYSIO), {"a0": at(570)}, "another service"),
        (replace(SWAPS, days=0), {"a0": on(1), "d1": on(0)}, "too many days"),
        (SWAPS, {"a0": at(570)}, "agenda changed"),
        (SWAPS, {"a0": at(720), "c0": at(540)}, "agenda changed"),
        (replace(CLINICS, growth=99), {"h0": to("P"), "h2": to("P")}, "over the peak"),
        (CLINICS, {"h0": to("P")}, "two clinics"),
        (CLINICS, {"k1": to("P")}, "closed"),
        (CLINICS, {"i0": to("P")}, "late"),
        (CLINICS, {"i0": at(585)}, "time changed"),
        (NEW_SITE, {"i0": to("S"), "k1": to("S")}, "no places"),
        (NEW_SITE, {"i0": to("P")}, "not to the site"),
    ],
)
def test_the_checker_names_the_broken_rule(terms, changes, fault):
    problem = unit()
    found = faults(problem, terms, changed(problem, changes))
    assert fault in found if fault else not found


def test_a_lost_session_and_a_passed_peak_are_faults_of_any_advice():
    problem = unit()
    old = problem.requests
    assert faults(problem, FREE, old[1:]) == lasting_faults(old, old[1:]) == {"sessions changed"}
    doubled = changed(problem, {"h0": to("P"), "h2": to("P")})
    assert lasting_faults(old, doubled, PHYSIO, 99) == {"over the peak"}
    assert not lasting_faults(old, doubled, PHYSIO, 100)
