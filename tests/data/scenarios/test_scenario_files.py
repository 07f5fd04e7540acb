from dataclasses import replace

import pytest

from dashboard.text import setting_labels
from data import preset, read_scenario, write_scenario
from data.scenarios.files import PRESETS, from_format_1, with_marks_of_format_4
from solver import InputError
from tests.support.problems import mixed_at_random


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


@pytest.mark.parametrize("name", PRESETS)
def test_a_preset_marks_its_guesses_about_seats_and_long_trips(name):
    scenario = preset(name)
    for each in scenario.vehicles:
        marks = {key.partition(".")[2] for key in scenario.assumed if key.startswith(each.name)}
        assert ("wheelchair_seats" in marks) == (each.wheelchairs > 0)
        assert ("stretcher_seats" in marks) == (each.stretchers > 0)
        assert ("wheelchairs" in marks) == (each.name == "van")
        assert ("long_per_km" in marks) == (name in ("sns-2023", "sns-2025"))
        # A file cannot say "unset", so a preset's own long price could never be cleared.
        assert each.tariff.long_per_km is None


@pytest.mark.parametrize(
    ("version", "van", "marks"),
    [
        (3, "", ("van.wheelchairs", "van.long_per_km")),
        (3, "wheelchairs = 1", ("van.long_per_km",)),
        (4, "", ()),
    ],
)
def test_only_an_older_file_gains_marks_and_only_on_what_it_left_open(version, van, marks):
    text = f'format = {version}\nassumed = ["van.seats"]\n[[vehicles]]\nname = "van"\n{van}'
    assert read_scenario(text.encode()).assumed == ("van.seats", *marks)


def test_the_order_of_upgrades_does_not_make_scenarios_differ():
    old = replace(preset(), assumed=("van.seats",))
    assert from_format_1(with_marks_of_format_4(old)) == with_marks_of_format_4(from_format_1(old))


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
