"""A week on the example's roads: dialysis in shifts, physiotherapy at two clinics, and visits.

Slots are dealt in turn to neighbours, which leaves every decision something to gain.
"""

from datetime import date, timedelta
from functools import cache

from dashboard.study.stored_form import read_study, write_study
from dashboard.study.study import Study
from data.case import demo
from data.rows.facilities import FacilityEntry
from tests.support.files import as_csv, table_of
from tests.support.studies import replan

MONDAY = date(2027, 3, 8)
# These could be taken for markup.
PHYSIOTHERAPY, CLINIC, CONCELHO = "Fisio <b>*x*</b>", "Clínica </script> :smile:", "[Serpa](b)"
TOWNS = ("Serpa", "Moura", "Aljustrel", "Alvito", "Mértola", "Amareleja")


def week():
    """The week, planned, as a study of the caller's own."""
    return read_study(_stored())


@cache
def _stored():
    study = Study.of_demo()
    towns = {each.name: each.point for each in study.region.about.towns}
    rows = [("id", "lat", "lon", "Concelho", "Destino", "Serviço", "Data", "Hora", "Duração (min)")]

    def book(town, place, service, days, time, minutes):
        (lat, lon), key = towns[town], f"U{len(rows):03}"
        home = key, lat + len(rows) / 50_000, lon, CONCELHO if town == "Serpa" else town
        rows.extend((*home, place, service, MONDAY + timedelta(e), time, minutes) for e in days)

    hospital = demo.HOSPITAL.name
    for town in TOWNS[:3]:
        for days in (0, 2, 4), (1, 3, 5):
            for time in "07:30", "14:30":
                book(town, hospital, "Hemodiálise", days, time, 240)
    for town, place in ("Moura", CLINIC), ("Moura", hospital), ("Serpa", hospital):
        book(town, place, PHYSIOTHERAPY, (1, 3), "10:00", 45)
    for day in range(4):
        for town in TOWNS[2:]:
            book(town, hospital, "Consulta", (day,), "09:00", 30)
    study.set_table(table_of(as_csv(rows)))
    study.set_facilities((demo.HOSPITAL, FacilityEntry(CLINIC, CLINIC, towns["Moura"], "")), {})
    replan(study)
    return write_study(study)
