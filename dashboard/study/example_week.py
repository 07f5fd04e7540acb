"""The dashboard's example: a week of fictional patients, in the demo's towns and on its roads."""

import csv
import io
import random
from collections import Counter
from collections.abc import Iterator
from datetime import date, timedelta
from itertools import product
from typing import NamedTuple

from data.case.demo import HOSPITAL, TOWNS, home_in, offset
from data.geometry import km_from
from data.rows.columns import REQUEST_COLUMNS
from data.rows.facilities import FacilityEntry
from data.rows.layout import read_tables
from data.tables.table import Table

UNIT = "Unidade Local de Saúde Fictícia"
DIALYSIS, PHYSIOTHERAPY, CONSULTATION = "Hemodiálise", "Fisioterapia", "Consulta"
MONDAY = date(2027, 3, 8)


def _facility(key: str, name: str, town: str, north_km: float, east_km: float) -> FacilityEntry:
    point = offset(TOWNS[town].centre, north_km, east_km)
    return FacilityEntry(key, name, point, municipality=town)


_HOSPITAL = FacilityEntry("H", "Hospital fictício de Beja", HOSPITAL.point, municipality="Beja")
_DIALYSIS_UNIT = _facility("D", "Diálise fictícia de Beja", "Beja", 0.66, -0.44)
_CLINICS = (
    _facility("F1", "Fisioterapia fictícia de Beja", "Beja", -0.22, 0.44),
    _facility("F2", "Fisioterapia fictícia de Moura", "Moura", 0, -0.22),
    _facility("F3", "Fisioterapia fictícia de Aljustrel", "Aljustrel", 0.22, 0),
)
FACILITIES = (_HOSPITAL, _DIALYSIS_UNIT, *_CLINICS)

_SHIFTS = tuple(product(("seg qua sex", "ter qui sáb"), ("08:00", "13:00")))
_CHAIRS, _IN_PHYSIOTHERAPY, _CONSULTATIONS = 12, 36, 150
# No unit books blindly: many patients already share their town's shift, or use the nearest clinic.
_WITH_NEIGHBOURS, _AT_THE_NEAREST = 0.5, 0.6
_PHYSIOTHERAPY_DAYS = ("seg qua sex", "seg qua sex", "ter qui", "ter qui", "seg a sex")
_PHYSIOTHERAPY_TIMES = ("09:00", "10:00", "11:00", "14:00", "15:00")
_CONSULTATION_TIMES = ("09:00", "09:30", "10:00", "10:30", "11:00", "14:00", "14:30", "15:00")
_FLOORS = ("1.º Esq.", "1.º Dto.", "2.º Esq.", "3.º Dto.")
_REMARKS = ("Tocar duas vezes", "Portão verde", "Entrada pelas traseiras", "Cão no quintal")
_HEADER = (
    "Utente,Nome,Localidade,Concelho,Destino,Serviço,Data,Dias,Até,Hora,Duração (min),Mobilidade,"
    "Acompanhantes,Andar,Telefone,Observações,Latitude,Longitude"
)


class _Booking(NamedTuple):
    """One patient's care: a series on some `weekdays`, or one appointment on a `day` (Monday 0)."""

    town: str
    facility: FacilityEntry
    service: str
    time: str
    minutes: int
    weekdays: str = ""
    day: int = 0


def requests_table() -> Table:
    """Return the week's request file as a table, a row for each patient. It never varies."""
    chance, text = random.Random(2027), io.StringIO()  # noqa: S311
    bookings = [*_dialysis(chance), *_physiotherapy(chance), *_consultations(chance)]
    writer = csv.writer(text)
    writer.writerow(_HEADER.split(","))
    writer.writerows(_row(number, each, chance) for number, each in enumerate(bookings, start=1))
    return read_tables(text.getvalue().encode(), REQUEST_COLUMNS)[0]


def _towns(count: int, chance: random.Random) -> list[str]:
    """Draw some patients' towns. A quarter live in Beja, the only city."""
    weights = {name: town.patients for name, town in TOWNS.items()}
    weights["Beja"] = (sum(weights.values()) - weights["Beja"]) // 3
    return chance.choices(list(weights), list(weights.values()), k=count)


def _dialysis(chance: random.Random) -> Iterator[_Booking]:
    """Fill every chair of every shift."""
    usual = {town: chance.choice(_SHIFTS) for town in TOWNS}
    free = Counter(dict.fromkeys(_SHIFTS, _CHAIRS))
    for town in _towns(free.total(), chance):
        is_usual = chance.random() < _WITH_NEIGHBOURS and free[usual[town]]
        weekdays, time = shift = usual[town] if is_usual else chance.choice(list(free.elements()))
        free[shift] -= 1
        yield _Booking(town, _DIALYSIS_UNIT, DIALYSIS, time, 240, weekdays)


def _physiotherapy(chance: random.Random) -> Iterator[_Booking]:
    """Send most patients to their nearest clinic, and the others to Beja's."""
    for town in _towns(_IN_PHYSIOTHERAPY, chance):
        km = km_from(TOWNS[town].centre, [TOWNS[each.municipality].centre for each in _CLINICS])
        clinic = _CLINICS[int(km.argmin()) if chance.random() < _AT_THE_NEAREST else 0]
        time, weekdays = chance.choice(_PHYSIOTHERAPY_TIMES), chance.choice(_PHYSIOTHERAPY_DAYS)
        yield _Booking(town, clinic, PHYSIOTHERAPY, time, 60, weekdays)


def _consultations(chance: random.Random) -> Iterator[_Booking]:
    for town in _towns(_CONSULTATIONS, chance):
        time, minutes = chance.choice(_CONSULTATION_TIMES), chance.choice((30, 45, 60))
        yield _Booking(town, _HOSPITAL, CONSULTATION, time, minutes, day=chance.randrange(5))


def _row(number: int, booking: _Booking, chance: random.Random) -> tuple[object, ...]:
    def sometimes(share: float, choices: tuple[str, ...]) -> str:
        return chance.choice(choices) if chance.random() < share else ""

    town = TOWNS[booking.town]
    first, last = MONDAY + timedelta(booking.day), MONDAY + timedelta(6)
    return (
        *(f"U{number:03}", f"Utente fictício {number:03}", booking.town, town.concelho),
        *(booking.facility.name, booking.service, first, booking.weekdays),
        *(last if booking.weekdays else "", booking.time, booking.minutes),
        sometimes(0.08, ("cadeira de rodas",)) or "sentado",
        int(chance.random() < (0.25 if booking.service == CONSULTATION else 0.05)),
        sometimes(0.2, _FLOORS),
        f"000 000 {number:03}",  # no country's numbers start so
        sometimes(0.1, _REMARKS),
        *(f"{degrees:.5f}" for degrees in home_in(town, chance)),
    )
