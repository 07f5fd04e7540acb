"""Studies of the invented district, planned."""

from dashboard.study.result import Result
from dashboard.study.study import Study
from data.addresses.register import read_register
from data.case.locator import Locator
from data.regions import adding, library
from solver import Stop, solve
from tests.support import town
from tests.support.files import AWKWARD_NAMES, as_csv, table_of


def planned(district, rows=town.PATIENTS):
    region = library.converted(district / "roads.osm")
    study = Study(table=table_of(as_csv(rows)))
    study.set_region(adding.with_register(region, read_register(town.register()), "Invented"))
    replan(study)
    return study


def replan(study):
    study.place(Locator(study.region))
    scenario = study.scenario
    plan = solve(study.case.problem(scenario.settings), Stop(generations=4), locked=scenario.locked)
    scenario.result = Result(study.case, scenario.settings, plan)
    return scenario.result


def awkward_rows():
    """Fictional patients whose ids and names could be taken for code."""
    rows = [
        (
            name,
            name,
            f"Rua 25 de Abril {number}, Aldeia do Faz de Conta",
            "Hospital Imaginário",
            "9h",
        )
        for number, name in enumerate(AWKWARD_NAMES, start=1)
    ]
    return [town.PATIENTS[0], *rows]
