import gzip
from dataclasses import replace

import pytest

from dashboard.text import setting_labels
from data import preset, read_scenario, write_scenario
from data.rows.matrix import Matrix
from data.rows.top_instances import read_top
from data.scenarios import PRESETS
from solver import InputError
from tests.support.problems import mixed_at_random

MATRIX = b"from,to,km,minutes\n01,b,1.5,2\nb,01,3,4\n"


@pytest.mark.parametrize("name", PRESETS)
def test_what_a_preset_marks_as_assumed_is_a_setting(name):
    scenario = preset(name)
    known = {
        each.key(None)
        for each in (*setting_labels.MAIN, *setting_labels.RULES, *setting_labels.ASSUMPTIONS)
    }
    known |= {
        each.key(v)
        for each in (*setting_labels.VEHICLE, *setting_labels.TARIFF)
        for v in scenario.vehicles
    }
    assert set(scenario.assumed) <= known


@pytest.mark.parametrize("seed", range(10))
def test_a_scenario_survives_its_file(seed):
    scenario = mixed_at_random(seed, 1, limited_fleet=True).scenario
    scenario = replace(scenario, preset="paper", name='"Ação" \\ ${x}')
    assert read_scenario(write_scenario(scenario)) == scenario


def test_what_the_regulation_confirms_is_not_marked():
    marks = {each.rpartition(".")[2] for name in PRESETS[:3] for each in preset(name).assumed}
    assert not marks & {"km_basis", "call_out_per"}
    assert {"companion_share", "further_share", "starts_from"} <= marks


def test_a_file_need_only_say_what_differs():
    text = b'preset = "sns-2023"\n[rules]\ndetour_km = 5\n[[vehicles]]\nname = "van"\navailable = 2'
    scenario = read_scenario(text)
    assert scenario.rules == replace(preset().rules, detour_km=5)
    assert scenario.vehicles == (replace(preset("sns-2023").vehicle("van"), available=2),)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[rules]\ndetour = 5", "Did you mean: detour_"),
        ("[rules]\nseats = 99", "from 1 to 16"),
        ('[rules]\nseats = "many"', "“seats” .rules. is not right. It is “many”. Write a whole"),
        ('[[vehicles]]\nname = "van"\navailable = "two"', "van.* whole number.* delete the line"),
        ('[[vehicles]]\nname = "van"\ntariff = 0.5', "“tariff”.* It is a section"),
        ("[[vehicles]]\nseats = 4", "“name”.* It is missing"),
        ('[vehicles]\nname = "van"', "double brackets"),
        ('paths = "quickest"', 'one of these: "shortest", "fastest"'),
        ('[rules]\nmix_facilities = "sim"', "true or false"),
        ("assumed = 1", "Write a list"),
        ("[rules]\ndetour_km = 7,5", "Line 2 cannot be read: detour_km = 7,5. Write decimals"),
        ("name = 'a'\nname = 'b'", "given twice"),
        ("format = 99", "newer Boleia"),
        ('preset = "../x"', "no preset"),
        ("seats: 4", "Line 1 cannot be read"),
        ("", "empty"),
    ],
)
def test_a_bad_scenario_says_why(text, cause):
    with pytest.raises(InputError, match=cause):
        read_scenario(text.encode())


@pytest.mark.parametrize(
    "content",
    [
        MATRIX,
        gzip.compress(MATRIX),
        "De;Para;Km;Minutos\r\n01;b;1,5;2\r\nb;01;3;4".encode("utf-16"),
    ],
    ids=["plain", "gzip", "Portuguese"],
)
def test_a_matrix_is_directed(content):
    legs = Matrix(content).between(["b", "01"])
    assert (legs.km("01", "b"), legs.minutes("b", "01"), legs.km("b", "b")) == (1.5, 4, 0)


@pytest.mark.parametrize(
    ("extra", "cause"),
    [(b"b,c,-1,2", "Row 4"), (b"b,01,9,4", "repeats a leg"), (b"b,c,1,2", "from “01” to “c”")],
)
def test_a_bad_matrix_says_where(extra, cause):
    with pytest.raises(InputError, match=cause):
        Matrix(MATRIX + extra).between(["01", "b", "c"])


@pytest.mark.parametrize("leg", [b"40000,40", b"40,2400", b"40,0.67", b"40000,2400", b"40000,0"])
def test_a_matrix_in_other_units_is_refused(leg):
    with pytest.raises(InputError, match="speeds are impossible: row"):
        Matrix(b"from,to,km,minutes\na,b,%s\nb,a,%s" % (leg, leg))


def test_one_impossible_leg_is_warned_of():
    (note,) = Matrix(MATRIX + b"b,c,40,4").notes
    assert "over 200 km/h: 1 (rows 4)" in str(note)


@pytest.mark.parametrize("separator", [" ", "\t", ";"])
def test_a_top_file(separator):
    text = "n 3\r\nm 2\r\ntmax 7.5\r\n0 0 0\r\n1.5 2 10\r\n3 0 0\r\n".replace(" ", separator)
    instance = read_top(text.encode())
    assert (instance.points[1], instance.scores, instance.limit) == ((1.5, 2), (0, 10, 0), 7.5)
    with pytest.raises(InputError, match="Line 5"):
        read_top(text.replace("1.5", "x").encode())


def test_a_matrixs_names_are_tidied_like_a_request_files():
    assert "Évora Sul" in Matrix("from,to,km,minutes\nE\u0301vora  Sul,b,1,2".encode())
