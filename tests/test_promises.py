"""What a release promised. Add samples and names here; never change or remove one."""

import inspect
import shutil
from pathlib import Path

import numpy as np

import data
import solver
from dashboard.language import Language
from dashboard.outputs.summary import as_json
from dashboard.study_file import read_study
from data.addresses import postcodes
from data.regions import library
from tests.support.command import boleia
from tests.support.studies import replan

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
    found = boleia("plan", district / "requests.csv", "--region", "Antiga", "--json").json
    assert (found["individual_cost"], found["plan_cost"]) == (99.67, 69.68)


def test_study_format_1():
    study = read_study((SAMPLES / "study-1.boleia").read_bytes())
    assert [each.scenario.name for each in study.variants] == ["", "Cenário B"]
    assert (len(study.table.rows), len(study.cancelled), len(study.variant.locked)) == (6, 1, 1)
    assert {each.precision for each in study.located.values()} == {"door", "locality", "chosen"}
    found = as_json(study.variant.result, Language())
    assert (found["plan_cost"], found["practice_cost"]) == (91.24, 151.19)
    assert [each["id"] for each in found["unplanned"]] == ["U6", "U5"]
    assert replan(study).plan.cents == 9124
