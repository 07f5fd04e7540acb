"""Studies of the invented district, planned."""

from dashboard.study.result import Result
from dashboard.study.study import Study
from data.addresses.register import read_register
from data.case.locator import Locator
from data.regions import adding, library
from data.rows.facilities import FacilityEntry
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


def fortnight_rows():
    """Fictional patients of both villages, booked with no regard to where they live."""
    rows = [("Utente", "Concelho", "Latitude", "Longitude", "Destino", "Serviço", "Hora")]
    rows[0] += ("Duração", "Data", "Até", "Dias")
    for number in range(24):
        _, concelho, _, centre = town.VILLAGES[number % 3 > 0 if number < 12 else number % 3 == 0]
        who = f"U{number}", concelho, *town.door(centre, number % 3, 1 + number)
        if number < 8:
            days = ("seg qua sex", "ter qui sáb")[number // 4]
            care = "Hemodiálise", ("07:30", "12:30")[number % 2], 240, "1/3/2027", "17/3/2027", days
        elif number < 12:
            care = "Fisioterapia", "10:00", 60, "1/3/2027", "17/3/2027", "ter qui"
        else:
            care = (
                "Consulta",
                ("09:00", "15:00")[number % 2],
                30,
                f"{1 + number // 2 % 2}/3/2027",
                "",
                "",
            )
        rows.append((*who, "Leste" if number == 8 else "Oeste", *care))
    return rows


def fortnight(district):
    """A planned study of those patients, who go to a clinic in either village."""
    study = Study(table=table_of(as_csv(fortnight_rows())))
    study.set_region(library.converted(district / "roads.osm"))
    clinics = (
        FacilityEntry(name, name, town.door(centre, 0, 30), municipality=concelho)
        for name, (_, concelho, _, centre) in zip(("Oeste", "Leste"), town.VILLAGES, strict=True)
    )
    study.set_facilities(tuple(clinics), {})
    replan(study)
    return study
