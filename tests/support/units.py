"""Fictional units with agendas, on a plane: three roads that lead to the hospital O."""

import math
import random
from dataclasses import replace
from datetime import timedelta

from data import preset
from solver import Facility, Request
from tests.support.files import as_csv
from tests.support.problems import plane, with_rules
from tests.support.rebooking import MONDAY

DIALYSIS, PHYSIO, EYES = "Hemodiálise", "Fisioterapia", "Oftalmologia"
ROADS = {"Leste": 0.0, "Norte": 1.7, "Oeste": 3.4}
SITES = {"O": (0, 0), "P": (24, 3), "S": (-4, 27)}
SITE = Facility("S", "S", "S", "Norte")
MON_WED_FRI, TUE_THU_SAT = (0, 2, 4), (1, 3, 5)


def day(number):
    """Counted from the first Monday."""
    return MONDAY + timedelta(number)


class Unit:
    """Patients and their appointments, added one by one."""

    def __init__(self, seed=0, days=6):
        self.chance, self.days = random.Random(seed), days
        self.homes, self.points, self.requests = {}, {}, []

    def patient(self, road=None, km=None, *, lives_with=None):
        key, chance = f"U{len(self.homes)}", self.chance
        if lives_with:
            self.homes[key], self.points[key] = self.homes[lives_with], self.points[lives_with]
            return key
        road, km = road or chance.choice(list(ROADS)), km or chance.uniform(25, 45)
        bearing = ROADS[road] + chance.uniform(-0.03, 0.03)
        self.points[key] = km * math.cos(bearing), km * math.sin(bearing)
        self.homes[key] = {"municipality": road, "address": f"Rua Inventada {len(self.homes) + 1}"}
        return key

    def book(self, patient, service, time, length, days, facility="O", **more):
        """On the days with these numbers. None stands for no date."""
        for number in days:
            self.requests.append(
                Request(
                    f"{patient}.{len(self.requests)}",
                    patient,
                    facility,
                    time,
                    length,
                    None if number is None else day(number),
                    patient=patient,
                    service=service,
                    **self.homes[patient],
                    **more,
                )
            )

    def every(self, weekdays):
        return [number for number in range(self.days) if number % 7 in weekdays]

    def problem(self, scenario=None):
        """The site S has legs, but is not open."""
        found = plane(self.points, scenario or preset(), sites=SITES)
        return replace(found, requests=tuple(self.requests), facilities=found.facilities[:2])


def singles(seed):
    """Five appointments of one agenda, over three days."""
    unit = Unit(seed)
    for number in (0, 0, 1, 2, unit.chance.randrange(3)):
        time, length = (
            unit.chance.choice((540, 570, 600, 840)),
            unit.chance.choice((30,) * 5 + (60,)),
        )
        unit.book(unit.patient(), EYES, time, length, [number], fixed=unit.chance.random() < 0.1)
    return unit.problem()


def rota(seed, count=6):
    """Dialysis in two shifts and two patterns of days, for one or two weeks."""
    unit = Unit(seed, days=(6, 13)[seed % 2])
    for at in range(count):
        days = unit.every((MON_WED_FRI, TUE_THU_SAT)[at % 2])
        time, fixed = unit.chance.choice((450, 750)), unit.chance.random() < 0.1
        unit.book(unit.patient(), DIALYSIS, time, 240, days, fixed=fixed)
    return unit.problem()


def two_clinics(seed):
    """Five courses of physiotherapy, referred to O or P with no eye on the map."""
    unit = Unit(seed)
    for at, facility in enumerate("OOPPO"):
        time = (540, 600)[at % 2] if at < 4 else unit.chance.choice((540, 570, 600))
        days = unit.chance.choice(((0, 2), (0, 2), (0, 2), (0,), (1, 2)))
        unit.book(unit.patient(), PHYSIO, time, 45, days, facility)
    return unit.problem()


def one_machine(seed):
    """Four scans in a morning, with gaps between them. On odd seeds two start together."""
    unit = Unit(seed)
    times = [510, 510 if seed % 2 else 585, *unit.chance.choice(((660, 735), (675, 750)))]
    for time in times:
        patient = unit.patient(unit.chance.choice(("Leste", "Leste", "Norte")))
        unit.book(patient, "TAC", time, 60, [0])
    return unit.problem()


def unit_at_random(seed):
    """A bit of everything, for no date, a few days, whole weeks, or weeks and a bit."""
    unit = Unit(seed, days=(6, 10, 1, 13, 3, 9, 6, 15)[seed % 8])
    chance, is_dated = unit.chance, seed % 8 != 2

    def book(patient, service, time, length, days, facility="O", **more):
        more["fixed"] = chance.random() < 0.08
        more["mobility"] = chance.choices(("seated", "wheelchair"), (6, 1))[0]
        unit.book(patient, service, time, length, days if is_dated else [None], facility, **more)

    def newcomer():
        shares = unit.homes and chance.random() < 0.2
        return unit.patient(lives_with=chance.choice(list(unit.homes)) if shares else None)

    for at in range(7):
        days = unit.every((MON_WED_FRI, TUE_THU_SAT)[at % 2])
        book(newcomer(), DIALYSIS, chance.choice((450, 750, 1050)), 240, days)
    for at in range(7):
        days = unit.every(chance.choice(((0, 2), (0, 2), (1, 3), (0, 1, 2, 3, 4))))
        days = days[chance.choice((0, 0, 0, 1)) :] or days
        time = chance.choice((540, 570, 600, 840, 900))
        book(newcomer(), PHYSIO, time, 45, days, "OP"[at % 2])
    for _ in range(16):
        number = chance.choice(unit.every(range(5)))
        taken = {each.patient for each in unit.requests if each.day in (None, day(number))}
        known = [each for each in unit.homes if each not in taken]
        patient = chance.choice(known) if known and chance.random() < 0.35 else newcomer()
        service, agenda = chance.choice(((EYES, ""),) * 4 + (("TAC", "Sala 1"), ("", "")))
        time, length = 510 + 30 * chance.randrange(18), chance.choice((30, 30, 30, 60))
        journey = chance.choices(("round", "outward", "return"), (10, 1, 1))[0]
        book(patient, service, time, length, [number], agenda=agenda, journey=journey)
    scenario = with_rules(preset(), mix_facilities=seed % 3 == 1)
    if seed % 5 == 3:
        vehicles = tuple(replace(each, available=2) for each in scenario.vehicles)
        scenario = replace(scenario, vehicles=vehicles, shared_trips=chance.choice((None, 2)))
    return unit.problem(scenario)


def as_files(problem, folder):
    """Write a unit as the shared cases are laid out. S is only a place of the matrix."""
    fields = "facility service agenda duration_min municipality address mobility journey".split()
    rows = [
        [
            each.label,
            each.day or "",
            f"{each.time // 60:02}:{each.time % 60:02}",
            "yes" if each.fixed else "no",
            *(getattr(each, name) for name in fields),
        ]
        for each in problem.requests
    ]
    legs = problem.distances
    files = {
        "requests.csv": [["id", "date", "time", "fixed", *fields], *rows],
        "facilities.csv": [
            ("id", "name", "municipality"),
            *((each.id, each.name, each.municipality) for each in problem.facilities),
        ],
        "matrix.csv": [
            ("from", "to", "km", "minutes"),
            *((a, b, *legs.leg(a, b)) for a in legs.index for b in legs.index),
        ],
    }
    for name, content in files.items():
        (folder / name).write_bytes(as_csv(content))
    return folder
