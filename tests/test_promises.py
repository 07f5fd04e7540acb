"""What a release promised. Add samples and names here; never change or remove one."""

import inspect
import json
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import dashboard
import data
import solver
from dashboard.outputs.summary import as_json
from dashboard.study.review import doubts
from dashboard.study.stored_form import read_study, write_study
from dashboard.text.language import Language
from data.addresses import postcodes
from data.case.locator import Locator
from data.regions import library
from data.regions.region import read_region
from data.scenarios.files import PRESETS, from_format_1
from solver.model.scenario import EarlierTariff
from tests.support import town
from tests.support.command import boleia
from tests.support.files import as_csv, table_of, unzipped, zipped
from tests.support.problems import plane
from tests.support.studies import planned, replan

SAMPLES = Path(__file__).parent / "samples"


def test_a_program_written_for_release_1():
    values = np.zeros((3, 3, 2))
    values[0, 1:] = values[1:, 0] = (20, 20)
    problem = solver.Problem(
        requests=tuple(solver.Request(id=key, home=key, facility="H", time=540) for key in "ab"),
        facilities=(solver.Facility(id="H", name="Hospital", place="H"),),
        distances=solver.Legs(["H", "a", "b"], values),
        scenario=data.read_scenario(data.write_scenario(data.preset("paper"))),
    )
    plan = solver.solve(
        problem, solver.Stop(generations=3), seed=1, algorithm=solver.Algorithm("memetic")
    )
    assert (plan.alone_cents, plan.cents, plan.saved_cents, plan.gap) == (8160, 4896, 3264, 0)
    assert solver.audit(problem, [solver.Group(plan.trips[0].requests)]).lawful


def test_the_public_names_of_release_1():
    names = "Algorithm Boarding Facility Group InputError Legs Plan Problem Request Rules Scenario"
    assert set(solver.__all__) >= {
        *names.split(),
        *"Stop Tariff Trip VehicleType audit solve".split(),
    }
    assert set(data.__all__) >= {"preset", "read_scenario", "write_scenario"}
    assert list(inspect.signature(solver.solve).parameters)[:3] == ["problem", "stop", "seed"]


def test_scenario_format_1():
    scenario = data.read_scenario((SAMPLES / "scenario-1.toml").read_bytes())
    assert (scenario.name, scenario.rules.detour_km, scenario.shared_trips) == ("Cenário B", 7.5, 4)
    assert (scenario.vehicle("van").available, scenario.vehicle("van").tariff.per_km) == (2, 0.63)


def test_region_and_postcode_format_1(home, district):
    (home / "regions").mkdir(parents=True)
    shutil.copy(SAMPLES / "region-1.region", library.path_of("Antiga"))
    shutil.copy(SAMPLES / "postcodes-1.table", postcodes.location())
    assert len(postcodes.stored().spots) == 8
    assert [each.name for each in library.open_region("Antiga").concelhos] == ["Poente"]
    (home / "s.toml").write_text('starts_from = "facility"')
    arguments = "plan", district / "requests.csv", "--region", "Antiga", "--json"
    found = boleia(*arguments, "--scenario", home / "s.toml").json
    assert (found["individual_cost"], found["plan_cost"]) == (99.67, 69.68)
    found = boleia(*arguments).json
    assert [each["name"] for each in found["carriers"]] == ["Nascente", "Poente"]
    assert any("added by release 1.0" in each for each in found["warnings"])


def test_study_format_1():
    study = read_study((SAMPLES / "study-1.boleia").read_bytes())
    assert [each.settings.name for each in study.scenarios] == ["", "Cenário B"]
    assert (len(study.table.rows), len(study.cancelled), len(study.scenario.locked)) == (6, 1, 1)
    assert {each.precision for each in study.located.values()} == {"door", "locality", "chosen"}
    found = as_json(study.scenario.result, Language())
    assert (found["plan_cost"], found["practice_cost"]) == (91.24, 151.19)
    assert [each["id"] for each in found["unplanned"]] == ["U6", "U5"]
    assert replan(study).plan.cents == 9124


def test_a_result_of_format_1_keeps_its_figures_and_is_marked_until_it_is_planned_again():
    study = read_study((SAMPLES / "study-1.boleia").read_bytes())
    assert [study.is_out_of_date(each) for each in study.scenarios] == [True, False]
    for opened in (study, read_study(write_study(study))):
        first, second = (as_json(each.result, Language()) for each in opened.scenarios)
        keys = (
            "individual_cost",
            "plan_cost",
            "practice_cost",
            "earlier_rules",
            "unconfirmed_places",
        )
        assert [first[key] for key in keys] == [165.52, 135.53, 195.48, True, 1]
        assert (second["extra_minutes_mean"], second["extra_minutes_worst"]) == (16.76, 37.02)
        assert "priced under earlier rules" in second["warnings"][0]
    before = study.scenario.result
    study.place(Locator(study.region, postcodes=postcodes.read_postcodes(town.postcode_zip())))
    assert not study.is_out_of_date(study.scenario)
    after = replan(study)
    assert (after.earlier_rules, after.scenario.regulation) == (False, "2022")
    patient = after.problem.requests[0]
    ride = patient.home, after.problem.facility[patient.facility].place
    now, then = (each.problem.distances.between(ride).minutes(*ride) for each in (after, before))
    assert now == pytest.approx(then * 1.18 * 1.05)


def test_release_1s_bill_can_still_be_explained():
    """Its stored results are set beside today's groups, which must be priced alike."""
    van = data.preset().vehicle("van")
    earlier = replace(van, tariff=EarlierTariff(**vars(van.tariff)))
    scenario = replace(data.preset(), vehicles=(earlier,))
    for km, cents in ((10, 2 * 957 + 96 + 800), (80, 5040 + 1008 + 504 + 800)):
        escorted = {"companions": 1, "duration_min": 120}
        problem = plane(dict.fromkeys("AB", (km / 4, 0)), scenario, A=escorted)
        assert solver.audit(problem, [solver.Group(("A", "B"))]).cents == cents


def test_a_scenario_of_format_1_takes_its_presets_later_settings():
    scenario = data.read_scenario((SAMPLES / "scenario-1.toml").read_bytes())
    assert (scenario.starts_from, scenario.regulation) == ("carrier", "2022")
    assert set(scenario.assumed) == set(data.preset().assumed)
    for name in PRESETS:
        new = data.preset(name)
        old = replace(
            new,
            starts_from="carrier",
            regulation="none",
            vehicles=tuple(
                replace(e, tariff=replace(e.tariff, km_from="base")) for e in new.vehicles
            ),
        )
        assert set(from_format_1(old).assumed) == set(new.assumed)
        assert replace(from_format_1(old), assumed=new.assumed) == new


def test_the_public_names_of_release_1_1():
    assert "Carrier" in solver.__all__
    assert set(data.__all__) >= {"Case", "read_case"}
    assert set(dashboard.__all__) >= {"Result", "plan_case", "summarise", "write_outputs"}
    keywords = "facilities carriers region roads matrix addresses postcodes sheet destination"
    assert set(inspect.signature(data.read_case).parameters) >= {
        *keywords.split(),
        "skip_bad_rows",
        "on_warning",
    }
    assert list(inspect.signature(dashboard.plan_case).parameters)[:4] == [
        "case",
        "scenario",
        "stop",
        "seed",
    ]


def test_scenario_format_2():
    scenario = data.read_scenario((SAMPLES / "scenario-2.toml").read_bytes())
    assert (scenario.traffic_margin, scenario.long_wait_min, scenario.regulation) == (
        0.2,
        90,
        "2012",
    )
    assert scenario.vehicle("van").tariff.km_from == "first_home"


def test_region_format_2():
    about = read_region(SAMPLES / "region-2.region").about
    assert [each.name for each in about.stations] == ["Bombeiros de Faz de Conta", "Quartel"]
    assert not about.earlier_speeds


def test_study_format_2():
    study = read_study((SAMPLES / "study-2.boleia").read_bytes())
    assert [(each.id, each.active, each.assumed) for each in study.carriers] == [
        ("B", True, False),
        ("P", True, True),
        ("X", False, False),
    ]
    found = as_json(study.scenario.result, Language())
    keys = ("plan_cost", "today_cost", "first_come_cost", "extra_minutes_mean")
    assert [found[key] for key in keys] == [56.52, 82.63, 56.52, 22.62]
    assert replan(study).plan.cents == 5652


def test_older_formats_say_which_places_and_roads_are_in_doubt():
    warnings = as_json(
        read_study((SAMPLES / "study-1.boleia").read_bytes()).scenario.result, Language()
    )["warnings"]
    assert sum("was planned, but check its place" in each for each in warnings) == 1
    marks = [read_region(SAMPLES / f"region-{n}.region").about.doors_on_bridges for n in (1, 2, 3)]
    assert marks == [True, True, False]


def test_study_format_3():
    study = read_study((SAMPLES / "study-3.boleia").read_bytes())
    assert [(each.id, each.row_name) for each in study.reading.withdrawn] == [
        ("U2", "3 [01-03-2027]")
    ]
    assert (study.table.restored, len(study.table.ignored)) == ({4}, 1)
    assert [each.later_times for each in study.case.demand.requests] == [(), (), (660,)]
    assert study.scenario.result.plan.cents == replan(study).plan.cents == 6967


def test_region_format_4_and_postcode_format_2(home):
    region = read_region(SAMPLES / "region-4.region")
    assert (region.about.facilities[0].kind, region.has_register) == ("hospital", True)
    home.mkdir()
    shutil.copy(SAMPLES / "postcodes-2.table", postcodes.location())
    assert postcodes.stored().districts == {"Distrito": ["Nascente", "Poente"]}


def test_study_format_4():
    study = read_study((SAMPLES / "study-4.boleia").read_bytes())
    home = study.location(study.reading.entries[1])
    assert (home.accepted, home.uncertainty_km > 17, len(home.candidates)) == (True, True, 2)
    assert all(each.town for each in home.candidates)
    demand = study.case.demand
    assert (demand.accepted, demand.guessed) == (("U2",), {"Hosp. Imag.": "Hospital Imaginário"})
    assert study.scenario.result.plan.cents == replan(study).plan.cents


def test_doubts_of_an_older_study_join_the_queue():
    study = read_study((SAMPLES / "study-1.boleia").read_bytes())
    assert [each.home.precision for each in doubts(study)] == ["locality"]


def test_scenario_format_3():
    scenario = data.read_scenario((SAMPLES / "scenario-3.toml").read_bytes())
    assert (scenario.rules.max_extra_min, scenario.hour_value) == (90, 2.5)
    assert (scenario.vehicles, scenario.assumed) == (data.preset().vehicles, data.preset().assumed)


def test_scenario_format_4():
    scenario = data.read_scenario((SAMPLES / "scenario-4.toml").read_bytes())
    van, ambulance = scenario.vehicles
    assert (van.tariff.long_per_km, ambulance.tariff.long_per_km) == (0.5, None)
    assert (ambulance.wheelchair_seats, ambulance.stretcher_seats) == (2, 3)
    assert (scenario.from_ledger, van.tariff.per_km) == (("van.per_km",), 0.58)


def test_study_format_5():
    study = read_study((SAMPLES / "study-5.boleia").read_bytes())
    first, second = (each.result for each in study.scenarios)
    assert {question: each.ticked for question, each in first.answers.items()} == {
        "rebooking": True,
        "time": False,
        "assumptions": False,
    }
    assert (study.rebooking.fixed, first.problem.requests[0].service) == (("U1",), "Diálise")
    found = as_json(second, Language())
    assert [(each["id"], each["from"], each["to"]) for each in found["moves"]] == [
        ("U2", "11:30", "10:30")
    ]
    assert (found["plan_cost"], found["today_cost"]) == (36.86, 44.86)


def test_study_format_6():
    study = read_study((SAMPLES / "study-6.boleia").read_bytes())
    assert (str(study.calendar.last), list(map(str, study.calendar.local_holidays))) == (
        "2027-03-14",
        ["03/03"],
    )
    result = study.scenario.result
    found = as_json(result, Language())
    assert found["period"] == {"from": "2027-03-01", "to": "2027-03-14"}
    assert [day.day for day in result.days] == [1, 8, 10]
    assert found["yearly_saving"] == pytest.approx(found["saving"] / 2 * 365 / 7, abs=0.01)
    assert result.answers["seats"].options[0].weekday_cents[2] > 0
    assert not study.is_out_of_date(study.scenario)


def test_study_format_7():
    study = read_study((SAMPLES / "study-7.boleia").read_bytes())
    first, advised, opened = (each.result for each in study.scenarios)
    advice = first.answers["advice"]
    assert [e.setting for e in advice.options][:4] == ["grouping", "rota", "guide", "relocation"]
    assert (advice.guide[0].concelho, first.answers["rota"].bound.is_proven) == ("Nascente", True)
    assert advised.plan.cents == advice.option.cents
    assert any(each.days for each in advised.moves)
    assert {each.facility.name for each in opened.moves} == {"Nascente"}
    assert (study.rebooking.days, study.rebooking.breaks[0].start) == (2, 750)
    assert not any(map(study.is_out_of_date, study.scenarios))


def test_study_format_8():
    study = read_study((SAMPLES / "study-8.boleia").read_bytes())
    first, adopted = (as_json(each.result, Language()) for each in study.scenarios)
    assert (first["paid_cost"], first["fitted_prices"]["van"]["per_km"]) == (1256.01, 0.65)
    assert [each["rows"] for each in first["queries"]] == [["11", "12", "13"]]
    assert "van.per_km" in adopted["from_ledger"]
    assert study.scenario.settings.vehicle("ambulance").wheelchair_seats == 2
    assert not any(map(study.is_out_of_date, study.scenarios))


def test_study_format_9():
    study = read_study((SAMPLES / "study-9.boleia").read_bytes())
    first = study.scenario.result.problem.requests[0]
    assert (first.floor, first.telephone, first.remarks) == ("3.º Esq", "910000001", "Sem elevador")
    assert (study.unit, study.table.columns["remarks"]) == ("ULS Fictícia", 7)
    assert not study.is_out_of_date(study.scenario)
    assert study.scenario.result.plan.cents == replan(study).plan.cents


def test_a_study_before_format_9_gains_what_its_table_tells_the_driver():
    content = (SAMPLES / "study-9.boleia").read_bytes()
    members = unzipped(content)
    document = json.loads(members["study.json"])
    for request in document["demands"][0]["requests"]:
        del request["floor"], request["telephone"], request["remarks"]
    older = {"study.json": json.dumps(document), "format.json": '{"kind": "study", "version": 8}'}
    opened = read_study(zipped(members | older))
    assert opened.scenario.result.problem.requests == read_study(content).case.demand.requests
    assert not opened.is_out_of_date(opened.scenario)


def test_the_keywords_of_release_1_2():
    assert set(inspect.signature(data.read_case).parameters) >= {
        "first_day",
        "last_day",
        "holidays",
    }


@pytest.mark.parametrize(("rule", "is_read_otherwise"), [("quinta", False), ("Quinzenal", True)])
def test_a_study_before_format_6_gains_its_period(district, rule, is_read_otherwise):
    """Release 1.1 read “Quinzenal” as Thursdays."""
    header, *rows = town.PATIENTS

    def weeks(text):
        return [
            (*header, "Data", "Até", "Dias"),
            *((*e, "1/3/2027", "14/3/2027", text) for e in rows),
        ]

    study = planned(district, weeks("quinta"))
    study.table = table_of(as_csv(weeks(rule)))
    members = unzipped(write_study(study))
    document = json.loads(members["study.json"])
    del document["calendar"], document["demands"][0]["period"]
    older = {"study.json": json.dumps(document), "format.json": '{"kind": "study", "version": 5}'}
    opened = read_study(zipped(members | older))
    assert opened.is_out_of_date(opened.scenario) == is_read_otherwise
    result = opened.scenario.result
    assert result.plan == study.scenario.result.plan
    assert result.yearly_saving.cents == pytest.approx(result.plan.saved_cents / 2 * 365 / 7)


def test_a_study_before_format_6_opens_though_its_table_is_refused(district):
    study = planned(district)
    study.set_table(replace(study.table, columns={}))
    older = {"format.json": '{"kind": "study", "version": 5}'}
    opened = read_study(zipped(unzipped(write_study(study)) | older))
    assert opened.scenario.result.plan == study.scenario.result.plan
