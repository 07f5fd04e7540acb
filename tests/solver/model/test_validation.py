import math
from dataclasses import replace

import numpy as np
import pytest

from data import preset
from solver import Algorithm, InputError, Legs, Request, Rules, Stop, Tariff, solve
from tests.support.problems import PAPER_POINTS, plane

REQUEST = Request("a", "a", "H", 540)


@pytest.mark.parametrize(
    ("valid", "field", "wrong", "offered"),
    [
        (REQUEST, "mobility", "Wheelchair", "seated, wheelchair, stretcher"),
        (REQUEST, "journey", "one-way", "round, outward, return"),
        (Rules(), "detour_reading", "per_stop", "per_patient, per_pick_up"),
        (Tariff(), "call_out_per", "trip", "patient, vehicle"),
        (Tariff(), "km_from", None, "base, first_home"),
        (preset(), "km_basis", "furthest", "driven, farthest"),
        (preset(), "paths", "quickest", "shortest, fastest"),
        (preset(), "starts_from", "base", "carrier, facility"),
        (preset(), "regulation", 2022, "none, 2012, 2022"),
        (Algorithm(), "name", "gatop", "memetic, gatop1, gatop2, constructive"),
    ],
)
def test_an_unknown_word_is_refused_with_the_known_ones(valid, field, wrong, offered):
    with pytest.raises(InputError, match=f"“{field}” is “{wrong}”.*: {offered}"):
        replace(valid, **{field: wrong})


@pytest.mark.parametrize(
    ("places", "values", "cause"),
    [
        ("ab", np.zeros((2, 2)), r"shape \(2, 2\). For 2 places give \(2, 2, 2\)"),
        ("abc", np.zeros((2, 3, 3)), r"shape \(2, 3, 3\)"),
        ("ab", np.zeros((3, 3, 2)), r"shape \(3, 3, 2\)"),
        ("aba", np.zeros((3, 3, 2)), "“a” twice"),
        ("ab", np.full((2, 2, 2), -1.0), "0 or more"),
        ("ab", np.full((2, 2, 2), math.nan), "0 or more"),
        ("a", [[["far", "long"]]], "as numbers"),
    ],
)
def test_legs_of_the_wrong_shape_or_kind_are_refused(places, values, cause):
    with pytest.raises(InputError, match=cause):
        Legs(places, values)


def test_legs_may_be_lists_of_whole_numbers_with_no_road_back():
    legs = Legs("ab", [[[0, 0], [3, 4]], [[math.inf] * 2, [0, 0]]])
    assert (legs.km("a", "b"), legs.minutes("a", "b"), legs.km("b", "a")) == (3, 4, math.inf)


def test_a_home_that_the_legs_lack_is_named():
    problem = plane(PAPER_POINTS, B={"home": "elsewhere"})
    with pytest.raises(InputError, match="no legs to or from “elsewhere”"):
        solve(problem, Stop(generations=1))
