# ruff: noqa: E501 - the rows read better whole
from datetime import date

import pytest

from tests.support.files import reading_of

MARCH_1 = date(2027, 3, 1)


def read(header, *rows):
    return reading_of("\n".join([f"id;{header}", *(f"P{n};{row}" for n, row in enumerate(rows))]))


def when(header, *rows):
    reading = read(header, *rows)
    assert [str(each.message) for each in reading.problems] == []
    return [(*e.days, e.request.time, e.request.duration_min) for e in reading.entries]


@pytest.mark.parametrize(
    "text",
    [
        "01/03/2027 8h30", "1/3/27 8.30", "01-03-2027 08:30:00", "01.03.2027 08.30", "8h30 01/03/2027",
        "08:30, 1-3-2027", "2027-03-01T08:30:00", "2027-03-01T08:30:00.000Z", "20270301 0830",
        "202703010830", "2027-03-01 08:30:00+00:00", "1 de março de 2027 às 8h30", "1/3/2027 8:30 AM",
        "seg, 01/03/2027 - 8h30m", "2ª feira, 1º de Março de 2027, pelas 08h30", "01-MAR-27 08.30.00",
        "March 1st, 2027 at 8:30 a.m.", "01MAR2027:08:30:00", "46447.3541666667", "01/03/2027 (8h30)",
        "1 mar. 2027 8 h 30", "2027/03/01 8:30h", "8.30 01.03.27", "8:30 March 1, 2027",
    ],
)  # fmt: skip
@pytest.mark.parametrize("header", ["Data", "Data/Hora"])
def test_a_date_and_a_time_in_one_cell(header, text):
    assert when(header, text) == [(MARCH_1, 510, 60)]


@pytest.mark.parametrize(
    ("header", "row", "time", "minutes"),
    [
        ("Data/Hora", "01/03/2027 00:00", 0, 60),
        ("Data", "01/03/2027 00:00:00", 540, 60),
        ("Data;Hora", "01/03/2027 00:00;10h", 600, 60),
        ("Data;Hora", "01/03/2027;24:00", 1440, 60),
        ("Data;Hora", "01/03/2027;meia-noite", 0, 60),
        ("Data;Hora", "01/03/2027;0.30", 30, 60),
        ("Data;Hora", "01/03/2027;0.375", 540, 60),
        ("Data;Hora", "01/03/2027;3 da tarde", 900, 60),
        ("Data;Hora", "01/03/2027;1899-12-30 10:00", 600, 60),
        ("Data;Hora início;Hora fim", "01/03/2027;8h;12h", 480, 240),
        ("Data;Início;Fim", "01/03/2027;22:00;02:00", 1320, 240),
        ("Início;Fim", "01/03/2027 22:00;02/03/2027 06:00", 1320, 480),
        ("Data;Entrada;Saída;Duração", "01/03/2027;8.30;12.30;4", 510, 240),
        ("Data;Hora;Hora de saída", "01/03/2027;9h;7h30", 540, 60),
        ("Data;Horário", "01/03/2027;das 8h às 12h30", 480, 270),
        ("Data;Horário", "01/03/2027;08:00-12:00", 480, 240),
        ("Data;Início;Fim;Sentido", "01/03/2027;8h;12h;volta", 720, 60),
        ("Data;Hora;Data da consulta;Hora da consulta", "15/02/2027;11:02;01/03/2027;9h30", 570, 60),
        ("Data;Hora;Data do exame", "15/02/2027;11:02;01/03/2027 9h30", 570, 60),
        ("Data;Data/hora do tratamento", "15/02/2027;01/03/2027 9h30", 570, 60),
        ("Data;Hora;Duração em horas", "01/03/2027;9h;3,5", 540, 210),
        ("Data;Hora;Horas de tratamento", "01/03/2027;9h;4", 540, 240),
        ("Data;Hora;Tempo", "01/03/2027;9h;1 hora e meia", 540, 90),
        ("Data;Hora;Duração", "01/03/2027;8.30;3.5h", 510, 210),
        ("Data;Hora;Duração (h)", "01/03/2027;8.45;3.45", 525, 225),
        ("Data;Hora;Duração (h)", "01/03/2027;8.25;3.25", 505, 205),
        ("Data;Hora;Duração (h)", "01/03/2027;8:25;3.25", 505, 195),
        ("Data;Hora;Duração (h)", "01/03/2027;8:45;3.30", 525, 210),
        ("Data;Hora;Duração (h)", "01/03/2027;8.45;3,75", 525, 225),
    ],
)  # fmt: skip
def test_when_and_for_how_long(header, row, time, minutes):
    assert when(header, row) == [(MARCH_1, time, minutes)]


@pytest.mark.parametrize(
    ("header", "rows", "cure"),
    [
        ("Hora;Duração (h)", ["8.45;3.75"], "decimal hours. Write it as 09:30"),
        ("Hora;Duração (h)", ["8.45;3.5"], "decimal hours. Write it as 3h30"),
        ("Hora;Duração", ["8h;4"], "hours or minutes"),
        ("Início;Fim", ["9h;8h"], "end must come after"),
        ("Início;Fim;Duração", ["8h;12h;90"], "240 min apart"),
        ("Data", ["01/03/2027 9h", "01/03/2027"], "such as 09:30"),
        ("Data", ["01/03/2027 de tarde"], "such as 09:30"),
        ("Data;Hora", ["terça, 01/03/2027;9h"], "does not fall on that weekday"),
        ("Data;Hora", ["01/03/2027 a 05/03/2027;9h"], "Write one date"),
    ],
)
def test_what_cannot_be_told_is_refused(header, rows, cure):
    assert cure in str(read(header, *rows).problems[0].why)


@pytest.mark.parametrize(
    ("header", "rows", "query"),
    [
        ("Hora;Duração", ["9h;0"], "In row 2, care lasts under 10 min"),
        ("Hora;Duração (min)", ["9h;4"], "In row 2, care lasts under 10 min"),
        ("Hora;Duração (h)", ["9h;15"], "over 12 hours"),
        ("Hora", ["9h", "3:00"], "Row 3 has an appointment between 01:00 and 05:00"),
        (
            "Data",
            ["1/3/2027", "2/3/2027", "3/3/2072"],
            "Row 4 is dated over a year from the others",
        ),
    ],
)
def test_what_is_unlikely_is_queried(header, rows, query):
    reading = read(header, *rows)
    assert len(reading.entries) == len(rows)
    assert any(query in str(note) for note in reading.notes)
