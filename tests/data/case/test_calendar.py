"""Series as requests: overlaps, likely duplicates, and a rule against its sessions' own rows."""

import random
from dataclasses import replace
from datetime import date, timedelta

import pytest

from tests.support.village import PATIENTS, case_of

HOLIDAYS = {
    date(2027, 3, 26),
    date(2027, 3, 28),
    date(2027, 4, 25),
    date(2027, 5, 1),
    date(2027, 5, 27),
}
NAMES = "segunda terça quarta quinta sexta sábado domingo".split()
ORDINALS = {1: "primeira", 2: "2ª", 3: "terceira", 4: "4ª"}
HEADER = "id,Serviço,Hora,Data,Até,Dias da semana,Periodicidade,N.º de sessões,Estado,Obs".split(
    ","
)


def journeys(case):
    return [(e.label, e.day.day, e.time // 60, e.mobility[:3]) for e in case.demand.requests]


def notes(case):
    return " ".join(map(str, case.demand.notes))


def rule_at_random(rng, first):
    """Return a rule's weekdays and frequency as text, and the test of whether it falls on a day."""
    weekdays, kind = sorted(rng.sample(range(7), rng.randint(1, 3))), rng.randrange(4)
    if kind == 0:
        return "", rng.choice(["Mensal", "monthly"]), lambda day: day.day == first.day
    if kind == 1:
        weekday, nths = rng.randrange(5), sorted(rng.sample(range(1, 5), rng.randint(1, 2)))
        text = f"{' e '.join(map(ORDINALS.get, nths))} {NAMES[weekday]}-feira do mês"
        return text, "", lambda day: day.weekday() == weekday and (day.day + 6) // 7 in nths
    weeks = rng.choice([1, 1, 2, 3])
    start = next(d for n in range(7) if (d := first + timedelta(n)).weekday() in weekdays)
    monday, length = start - timedelta(start.weekday()), rng.choice([3, None])
    every = {1: ["", "Semanal"], 2: ["Quinzenal", "de 15 em 15 dias"], 3: ["every 3 weeks"]}[weeks]
    return (
        ", ".join(NAMES[each][:length] for each in weekdays),
        rng.choice(every),
        lambda day: day.weekday() in weekdays and (day - monday).days // 7 % weeks == 0,
    )


def series_at_random(rng, who):
    """Return one patient's rows as a rule with exceptions, and as a row for each session."""
    first = date(2027, 3, 1) + timedelta(rng.randrange(20))
    own = [who, service := rng.choice(["Hemodiálise", "Fisioterapia"]), rng.choice(["8h", "14:30"])]
    weekdays, frequency, falls_on = rule_at_random(rng, first)
    days = list(filter(falls_on, (first + timedelta(n) for n in range(70))))
    days = [day for day in days if service == "Hemodiálise" or day not in HOLIDAYS]
    count = rng.choice(["", rng.randint(1, len(days))])
    days, until = days[: count or None], "" if count else f"{first + timedelta(69):%d/%m/%Y}"
    one, since = rng.choice(days), rng.choice(days)
    to = since + timedelta(rng.randint(1, 9))
    away, remark, more = set(), "", []
    if rng.random() < 0.6:
        away |= {day for day in days if since <= day <= to}
        if rng.random() < 0.5:
            remark = f"Férias de {since:%d/%m} a {to:%d/%m}"
        else:
            more.append([*own, f"{since:%d/%m/%Y}", f"{to:%d/%m/%Y}", "", "", "", "Suspenso"])
    if rng.random() < 0.6:
        away.add(one)
        if remark or rng.random() < 0.5:
            more.append([*own, str(one), "", "", "", "", "Cancelado"])
        else:
            remark = f"Cancelado dia {one.day}/{one.month}"
    if (kept := [day for day in days if day not in away]) and rng.random() < 0.3:
        more.append([*own, str(rng.choice(kept))])  # a session that is written twice
    rule = [*own, f"{first:%d/%m/%Y}", until, weekdays, frequency, count, "", remark]
    return [rule, *more], [[*own, str(day)] for day in kept]


@pytest.mark.parametrize("seed", range(60))
def test_a_rule_with_exceptions_gives_the_requests_of_its_sessions(tmp_path, seed):
    rng = random.Random(seed)
    written = [series_at_random(rng, who) for who in PATIENTS]
    rules, sessions = ([row for each in written for row in each[form]] for form in (0, 1))
    rng.shuffle(rules)
    found, wanted = (
        case_of(tmp_path, [HEADER, *rows]).demand.requests for rows in (rules, sessions)
    )
    assert len(found) == len(wanted) == len(sessions) > 0
    assert {replace(each, remarks="") for each in found} == set(wanted)


OVERLAP = (
    "Pedido;Código utente;Serviço;Hora;Data;Dias;Até;Maca\n"
    "A;7;Diálise;9h;1/3/2027;seg;15/3/2027;x\n"
)


@pytest.mark.parametrize(
    ("renewal", "wanted"),
    [
        ("A;7;Diálise;9h", [("A", 15, 9, "str"), ("A", 22, 9, "sea")]),
        ("B;7;Hemodiálise;9h", [("B", 15, 9, "str"), ("B", 22, 9, "sea")]),
        ("A;7;Diálise;16h", [("A", 15, 16, "str"), ("A", 22, 16, "sea")]),
        ("A;7;Fisioterapia;16h", [("A", 15, 9, "str"), ("A", 15, 16, "sea"), ("A", 22, 16, "sea")]),
    ],
)
def test_authorisations_that_overlap_count_a_day_once(tmp_path, renewal, wanted):
    case = case_of(tmp_path, f"{OVERLAP}{renewal};15/3/2027;seg;22/3/2027")
    assert journeys(case) == [("A", 1, 9, "str"), ("A", 8, 9, "str"), *wanted]
    assert ("Rows 2 + 3 give one patient the same session" in notes(case)) == (len(wanted) == 2)
    assert all(each.covered_by for each in case.demand.unplanned)


def test_two_treatments_at_one_time_lose_only_the_day_that_they_share(tmp_path):
    case = case_of(tmp_path, f"{OVERLAP}A;7;Fisioterapia;9h;15/3/2027;seg;22/3/2027")
    assert [day for _, day, *_ in journeys(case)] == [1, 8, 15, 22]
    (left_out,) = case.demand.unplanned
    assert str(left_out.reason).startswith("Row 3: On 2027-03-15: The same person has")


def test_a_treatment_twice_a_day_stays_two_series(tmp_path):
    case = case_of(tmp_path, f"{OVERLAP}A;7;Diálise;16h;1/3/2027;seg;15/3/2027")
    assert len(journeys(case)) == 6


@pytest.mark.parametrize(
    ("other", "outcome"),
    [
        ("Maria Fictícia Santos Alfa;Rua Inventada 1;9h", "one"),
        ("MARIA FICTICIA DOS SANTOS-ALFA;Rua Inventada 1;9h", "one"),
        ("Maria Alfa;R. Inventada, n.º 1;9h", "warned"),
        ("Maria F. Santos Alfa;Rua Inventada;9h30", "warned"),
        ("Maria Fictcia dos Santos Alfa;Rua Inventada;9h", "warned"),
        ("Maria Fictícia Alfa;Largo Imaginado 7;9h", "warned"),
        (";Rua Inventada;9h", "warned"),
        ("ALFA, Mª Fictícia;Rua Inventada;10h", "warned"),
        ("D. Maria Santoz Alfa;R. Dr. Inventada;10h", "warned"),
        ("Mário Fictício dos Santos Alfa;Rua Inventada 1;9h", "two"),
        ("Maria Alfa;Largo Imaginado 7;10h", "two"),
        (";Rua Inventada 1;9h", "two"),
    ],
)
def test_a_likely_duplicate_is_one_person_or_is_warned_of(tmp_path, other, outcome):
    first = "id;Nome;Morada;Hora\nA;Maria Fictícia dos Santos Alfa;Rua Inventada 1;9h\n"
    case = case_of(tmp_path, f"{first}B;{other}")
    is_one = len({each.body for each in case.demand.requests}) == 1
    is_warned = "Rows 2 ≈ 3 are likely duplicates, and were planned as two people" in notes(case)
    assert ("one" if is_one else "warned" if is_warned else "two") == outcome
    assert case.demand.duplicates == ("B",) * is_warned


def test_a_matrix_keeps_the_azores_time_if_its_facility_is_there(tmp_path):
    rows = "id;Data e hora\nA;2027-06-07T08:00Z"
    assert journeys(case_of(tmp_path, rows))[0][2] == 9
    assert journeys(case_of(tmp_path, rows, "H,Hospital,Angra do Heroísmo"))[0][2] == 8
