"""Series as people write them, their period, and holidays."""

from datetime import date

import pytest

from data.rows.period import Calendar, Period
from data.rows.requests import read_requests
from solver import InputError
from tests.support.files import reading_of, table_of

MWF = "1 3 5 8 10 12 15 17 19 22 24 26 29 31"
TTS = "2 4 6 9 11 13 16 18 20 23 25 27 30"


def days(reading):
    assert [str(each.message) for each in reading.problems] == []
    return [
        " ".join(f"{d.day}" + f"/{d.month}" * (d.month != 3) for d in e.days)
        for e in reading.entries
    ]


def notes(reading):
    return " ".join(map(str, reading.notes))


def under(text, first=None, last=None, holidays=()):
    return read_requests(table_of(text.encode()), Calendar.of(first, last, holidays))


def period(reading):
    return f"{reading.period.first:%d/%m/%Y} {reading.period.last:%d/%m/%Y}"


RULES = {
    MWF: [
        "seg, qua, sex", "2ª, 4ª e 6ª", "2.ª/4.ª/6.ª feira", "2as, 4as e 6as", "2ªf 4ªf 6ªf",
        "2-4-6", "segunda quarta sexta", "às segundas, quartas e sextas-feiras", "Mon Wed Fri",
        "seg-qua-sex", "3x semana (seg, qua, sex)", "seg/qua/sex - 3 vezes por semana",
        "Trissemanal: 2ª 4ª 6ª", "every Monday, Wednesday and Friday",
        "seg a sex exceto terça e quinta", "2º, 4º e 6º", "2ª4ª6ª", "SQS", "2ª, 4ª e 6ª (manhã)",
        "2ª a 6ª exceto 3ª e 5ª",
    ],
    TTS: ["ter, qui, sáb", "3ª 5ª sábado", "3ª, 5ª e Sáb.", "Tues, Thurs, Sat", "3 5 sab"],
    "1 8 15 22 29": [
        "Semanal", "1x/semana", "weekly", "de 8 em 8 dias", "segunda-feira", "2ª feira",
    ],
    "1 15 29": [
        "Quinzenal", "quinzenalmente", "de 15 em 15 dias", "15/15 dias", "every other week",
        "Fortnightly", "every 2 weeks", "a cada duas semanas", "semana sim, semana não",
        "de 2 em 2 semanas", "every second Monday",
    ],
    "2 16 30": [
        "terça, quinzenal", "Quinzenal (3ª feira)", "every other Tuesday", "ter - 15/15 dias",
    ],
    "1 22": ["de 3 em 3 semanas", "every 21 days", "21/21 dias"],
    "1": ["Mensal", "Monthly", "1x por mês", "once a month", "trimestral"],
    "11 25": [
        "2ª e 4ª quinta-feira", "2.ª e 4.ª quintas-feiras do mês", "2nd and 4th Thursday",
        "segunda e quarta quinta-feira de cada mês", "second and fourth Thursday of the month",
    ],
    "2": ["1ª terça do mês", "primeira terça-feira", "first Tuesday", "dia 2 de cada mês"],
    "27": ["último sábado", "4º sábado do mês", "last Saturday of each month"],
    "1 18": ["1ª segunda e 3ª quinta do mês"],
    "1 3 5 8": ["seg, qua, sex (4 sessões)", "4 sessions, Mon Wed Fri"],
    "1 2 3 4 5": [
        "dias úteis, 5 sessões", "2ª a 6ª durante 1 semana", "Diário, de seg a sex, 5 sessões",
    ],
    "1 2 3 4 5 8": ["6 sessões, diariamente exceto fins de semana"],
    "1 2 3 4 5 6 7": ["7 sessões, todos os dias"],
}  # fmt: skip


@pytest.mark.parametrize("header", ["Dias da semana", "Periodicidade"])
@pytest.mark.parametrize(("text", "wanted"), [(t, w) for w, own in RULES.items() for t in own])
def test_a_rule_gives_its_days(header, text, wanted):
    reading = reading_of(f"id;Data;Hora;Até;{header}\nA;01/03/2027;9h;31/03/2027;{text}")
    assert days(reading) == [wanted]


@pytest.mark.parametrize(
    "text",
    [
        "Quinzena sim", "Domicílio", "Terapia", "Segurança social", "Sexo", "Sunset",
        "Quadrimestral", "Bimensal", "biweekly", "Diário", "3x semana", "dias alternados",
        "seg-sex", "3", "2x por mês", "segunda quarta-feira", "segunda e quarta quinta-feira",
        "2ª, 4ª sexta", "2ª segunda", "seg, qua 3x semana", "quinzenal ou mensal", "terça, mensal",
        "seg até", "de 10 em 10 dias", "1ª terça e sexta", "12 sessões", "seg, 5000 sessões",
        "seg às 9h", "0 sessões, seg", "seg exceto quando chove", "seg, 2x por mês",
        "dia 40 de cada mês",
    ],
)  # fmt: skip
def test_what_is_not_understood_is_refused_by_its_cell(text):
    reading = reading_of(f"id;Data;Hora;Até;Recorrência\nA;01/03/2027;9h;31/03/2027;{text}")
    assert not reading.entries
    assert str(reading.problems[0].message).startswith(f"Row 2: “Recorrência” is “{text}”. ")


@pytest.mark.parametrize(
    ("header", "row", "wanted"),
    [
        ("Dias;Periodicidade;Até", "02/03/2027;terça;Quinzenal;31/03/2027", "2 16 30"),
        ("Dias;Periodicidade;Até", "06/03/2027;terça;Quinzenal;31/03/2027", "9 23"),
        ("Dias;Frequência;Até", "09/03/2027;terça;Mensal;31/05/2027", "9 13/4 11/5"),
        ("Frequência;Até", "31/01/2027;Mensal;30/04/2027", "31/1 28/2 31 30/4"),
        ("Dias;Frequência;Até", "01/03/2027;seg, qua;2;10/03/2027", "1 3 8 10"),
        ("Dias;Recorrência;Até", "01/03/2027;seg, qua;Sim;10/03/2027", "1 3 8 10"),
        ("Dias;N.º de sessões", "01/03/2027;seg, qua, sex;5", "1 3 5 8 10"),
        ("Dias;Sessões;Até", "01/03/2027;seg, qua, sex;20;05/03/2027", "1 3 5"),
        ("Periodicidade;Total de sessões", "02/03/2027;Quinzenal;4", "2 16 30 13/4"),
        ("Periodicidade;N.º de sessões", "01/03/2027;Única;", "1"),
        ("Dias;N.º de sessões", "01/03/2027;seg a sex exceto quartas;5.0", "1 2 4 5 8"),
        ("Dias;Sessões/semana;Válido até", "01/03/2027;seg, qui;2;08/03/2027", "1 4 8"),
        ("Periodicidade;Fim do tratamento", "01/03/2027;Semanal;2027-03-15 00:00", "1 8 15"),
        ("Periodicidade;Até", "01/03/2027;Semanal;2027-03-15 00:00", "1 8 15"),
        ("Dias;Até", "01/03/2027;seg, qui;31/12/9999", "1 4"),
        ("Dias;Até", "01/03/2027;seg, qui;Sem fim", "1 4"),
        ("Dias;Até;Exceções", "25/03/2027;qui, sex;26/03/2027;Feriados", "25"),
        ("Periodicidade;N.º de sessões", "01/03/2027;Não;1", "1"),
        ("Seg;Ter;Qua;Qui;Sex;Até", "01/03/2027;x;;X;-;sim;08/03/2027", "1 3 5 8"),
    ],
)
def test_a_rule_in_columns_of_its_own(header, row, wanted):
    reading = reading_of(f"id;Hora;Data início;{header}\nA;9h;{row}")
    assert days(reading) == [wanted]
    assert "not read" not in notes(reading)


@pytest.mark.parametrize(
    ("header", "row", "cure"),
    [
        ("Dias;Periodicidade", ";terça;Quinzenal", "Give the date of the first session"),
        ("N.º de sessões", "01/03/2027;12", "Say on which weekdays"),
        ("Dias;Até", "02/03/2027;seg;05/03/2027", "None of those days lies between"),
        ("Dias;Periodicidade", "01/03/2027;seg, semanal;Quinzenal", "two different ways"),
        ("Seg;Ter;Qua", "01/03/2027;9h;;x", "Mark a weekday with an x"),
    ],
)
def test_a_rule_that_leaves_the_days_in_doubt_is_refused(header, row, cure):
    reading = reading_of(f"id;Hora;Data início;{header}\nA;9h;{row}")
    assert (len(reading.entries), cure in str(reading.problems[0].message)) == (0, True)


@pytest.mark.parametrize(
    ("header", "text", "is_asked"),
    [
        ("Ritmo", "Quinzenal", True),
        ("Observações", "Passa a vir de 15 em 15 dias", True),
        ("Observações", "Autorizadas 2 sessões", True),
        ("Cadência prevista", "Q2W", True),
        ("Nº de transportes", "2", True),
        ("Faturação", "Mensal", False),
        ("Turno", "3ª 5ª sáb", True),
        ("Ritmo", "Semanal", False),
        ("Observações", "Vem 1x por semana, traz a filha", False),
        ("Observações", "Mora na Quinta do Sábado", False),
    ],
)
def test_an_unread_column_that_would_change_the_days_is_asked_about(header, text, is_asked):
    table = table_of(
        f"id;Data;Hora;Dias;Até;{header}\nA;2/3/2027;9h;terça;31/3/2027;{text}".encode()
    )
    reading = read_requests(table)
    assert (reading.rule_columns, len(reading.entries)) == ((5,) * is_asked, not is_asked)
    assert days(read_requests(table.with_column(5, ""))) == ["2 9 16 23 30"]


def test_an_unread_rule_on_a_single_date_is_asked_about_and_a_remark_is_noted():
    table = table_of(
        b"id;Data;Hora;Ritmo;Obs\nA;2/3/2027;9h;Quinzenal\nB;3/3/2027;9h;;Faz HD 3x/semana"
    )
    reading = read_requests(table)
    assert ([each.id for each in reading.problems], reading.rule_columns) == (["A"], (3,))
    assert "Row 3 has a remark on how often it repeats, which was not applied" in notes(reading)
    assert period(read_requests(table.with_column(3, "frequency"))) == "02/03/2027 15/03/2027"


@pytest.mark.parametrize(
    "described",
    [("Dias da semana", "seg, qua, sex"), ("Periodicidade", "3x/semana"), ("N.º de sessões", "12")],
)
def test_rows_of_sessions_that_carry_their_series_rule_are_one_session_each(described):
    header, text = described
    rows = [f"{who};{day}/3/2027;9h;{text}" for who in "AB" for day in (1, 3, 5)]
    reading = reading_of("\n".join([f"id;Data;Hora;{header}", *rows, f"C;1/3/2027;9h;{text}"]))
    assert days(reading) == [*"135135", "1"]
    assert "7 rows (2, 3, 4, 5, 6, 7, 8) speak of a series, but were taken as one" in notes(reading)


STANDING = "id;Data início;Hora;Dias da semana;Até\n"


@pytest.mark.parametrize(
    ("rows", "wanted"),
    [
        ("A;14/05/2021;9h;seg\nB;03/03/2027;9h;qua", "03/03/2027 09/03/2027"),
        ("A;14/05/2021;9h;seg;31/12/2099\nB;01/03/2027;9h;seg", "01/03/2027 07/03/2027"),
        ("A;14/05/2021;9h;seg;31/03/2027\nB;01/03/2027;9h;seg", "01/03/2027 31/03/2027"),
        ("A;14/05/2021;9h;seg\nB;01/03/2027;9h\nC;31/03/2027;9h", "01/03/2027 31/03/2027"),
        ("A;;9h;seg\nB;01/03/2027;9h;qua;19/03/2027", "01/03/2027 19/03/2027"),
        ("A;04/01/2021;9h;quinzenal\nB;01/03/2027;9h;seg", "01/03/2027 14/03/2027"),
        ("A;01/01/2027;9h;seg;31/12/2027\nB;01/09/2027;9h;seg;31/12/2027", "01/01/2027 31/12/2027"),
        ("A;;9h;seg;07/03/2021", "01/03/2021 07/03/2021"),
    ],
)
def test_one_period_holds_for_every_row(rows, wanted):
    reading = reading_of(STANDING + rows)
    assert (period(reading), len(days(reading))) == (wanted, rows.count("\n") + 1)
    assert all(day in reading.period for each in reading.entries for day in each.days)


def test_an_old_series_keeps_its_own_fortnights():
    assert days(under(f"{STANDING}A;11/01/2021;9h;quinzenal", "1/3/2027", "31/3/2027")) == [
        "1 15 29"
    ]
    assert days(under(f"{STANDING}A;04/01/2021;9h;quinzenal", "1/3/2027", "31/3/2027")) == ["8 22"]


def test_a_row_outside_the_files_own_period_is_listed_and_stretches_nothing():
    rows = "A;14/05/2021;9h;seg\nB;01/03/2027;9h\nC;02/03/2027;9h\nD;01/03/2072;9h\n"
    rows += "E;1/3/2021;9h;seg;9/3/2021"
    reading = reading_of(STANDING + rows)
    assert (period(reading), days(reading)) == ("01/03/2027 07/03/2027", ["1", "1", "2"])
    assert [each.id for each in reading.missed] == ["D", "E"]


def test_the_manager_chooses_the_period():
    text = f"{STANDING}A;14/05/2021;9h;seg\nB;01/03/2027;9h\nC;10/03/2027;9h\nD;31/03/2027;bad"
    reading = under(text, "2027-03-08", date(2027, 3, 21))
    assert (days(reading), reading.missed) == (["8 15", "10"], ())
    assert "2 rows (3, 5) have no day from 2027-03-08 to 2027-03-21" in notes(reading)
    assert period(under(text, first="8/3/2027")) == "08/03/2027 31/03/2027"
    assert period(under(text, last="9/3/2027")) == "01/03/2027 09/03/2027"
    assert period(under(text, last="9/3/2029")) == "03/03/2029 09/03/2029"
    assert period(under(text, first="5/4/2027")) == "05/04/2027 11/04/2027"


def test_a_period_that_is_no_period_is_refused():
    with pytest.raises(InputError, match="ends before it starts"):
        Calendar.of("2/3/2027", "1/3/2027", ())
    with pytest.raises(InputError, match="“30/02” is not a date"):
        Calendar.of(None, None, ["13/06, 30/02"])
    assert "the period does not apply" in notes(under("id;Hora\nA;9h", "1/3/2027"))


@pytest.mark.parametrize(
    ("service", "facility", "rule", "wanted", "note"),
    [
        ("Fisioterapia", "", "qua a sex", "24 25", "so has no session on 26/03/2027"),
        ("Oftalmologia", "", "qua a sex", "24 25", "so has no session on 26/03/2027"),
        ("", "Clínica de Reabilitação", "qua a sex", "24 25", "skips holidays"),
        ("Fisioterapia", "", "qua a sex, 3 sessões", "24 25 31", "skips holidays"),
        ("Fisioterapia", "", "qua a sex incluindo feriados", "24 25 26", ""),
        ("", "", "qua a sex exceto feriados", "24 25", "skips holidays"),
        ("Hemodiálise", "", "qua a sex", "24 25 26", ""),
        ("Turno 2", "Diálise do Sul", "qua a sex", "24 25 26", ""),
        ("", "", "qua a sex", "24 25 26", "planned on holidays too (26/03/2027)"),
        ("Nefrologia", "", "qua a sex", "24 25 26", "planned on holidays too (26/03/2027)"),
    ],
)
def test_a_series_skips_a_holiday_unless_it_may_be_dialysis(service, facility, rule, wanted, note):
    until = "" if "sess" in rule else "26/03/2027"
    reading = reading_of(
        "id;Data;Hora;Duração;Serviço;Destino;Dias;Até\n"
        f"A;24/03/2027;9h;60;{service};{facility};{rule};{until}\nB;26/03/2027;9h;60;Fisioterapia"
    )
    assert days(reading) == [wanted, "26"]
    assert note in notes(reading) if note else not reading.notes


@pytest.mark.parametrize(
    ("typed", "wanted"),
    [
        ("2/3", "1 3"),
        ("2 de março; 03/03/2027", "1"),
        ("02/03/2026", "1 2 3"),
        (date(2027, 3, 1), "2 3"),
    ],
)
def test_the_concelhos_holidays_are_a_setting(typed, wanted):
    text = "id;Data;Hora;Serviço;Dias;Até\nA;1/3/2027;9h;Fisioterapia;seg a qua;3/3/2027"
    assert days(under(text, holidays=[typed])) == [wanted]


def test_a_patient_whose_only_session_is_a_holiday_is_listed():
    reading = reading_of("id;Data;Hora;Serviço;Dias\nA;22/3/2027;9h;Fisioterapia;sexta")
    assert (reading.entries, [each.id for each in reading.missed]) == ((), ["A"])


@pytest.mark.parametrize("stray", ["C;7/9/2026;9h;ter;31/3/2027", "C;3/10/2027;9h"])
def test_a_period_that_is_mostly_empty_is_pointed_out(stray):
    busy = "".join(f"{who};1/3/2027;9h;seg, qua, sex;26/3/2027\n" for who in "AB")
    assert "busiest weeks are from 2027-03-01 to 2027-03-26" in notes(
        reading_of(STANDING + busy + stray)
    )
    assert "busiest" not in notes(reading_of(STANDING + busy))


def test_a_finished_series_does_not_take_a_standing_list_back_to_its_time():
    reading = reading_of(
        f"{STANDING}A;14/5/2021;9h;seg\nB;1/3/2027;9h;seg\nC;1/6/2026;9h;seg;30/6/2026"
    )
    assert reading.period == Period(date(2027, 3, 1), date(2027, 3, 7))
    assert [each.id for each in reading.missed] == ["C"]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Periodicidade", ("Trimestral", "Semanal")),
        ("Periodicidade", ("Esporádico", "3x semana")),
        ("Recorrente", ("Sim", "Não")),
        ("Tratamentos", ("Fisioterapia", "Penso")),
        ("Validade", ("31/12/2027", "1 ano")),
        ("Frequência cardíaca", ("72", "80")),
        ("Observações", ("12 sessões", "Faz HD seg, qua e sex")),
    ],
)
def test_one_days_list_stays_one_day_whatever_it_says_of_its_patients(header, cells):
    rows = [f"{who};10/3/2027;9h;{text}" for who, text in zip("ABC", (*cells, ""), strict=True)]
    assert days(reading_of("\n".join([f"id;Data;Hora;{header}", *rows]))) == ["10"] * 3


def test_weekly_visits_that_were_moved_are_still_a_row_each():
    rows = [f"A;{day}/3/2027;9h;Semanal" for day in (1, 9, 17)]
    reading = reading_of("\n".join(["id;Data;Hora;Periodicidade", *rows, "B;31/3/2027;9h"]))
    assert days(reading) == ["1", "9", "17", "31"]


def test_a_count_that_may_be_a_weeks_is_pointed_out():
    reading = reading_of("id;Data;Hora;Dias;Sessões;Até\nA;1/3/2027;9h;seg, qua, sex;3;31/3/2027")
    assert (days(reading), "If it is the number a week" in notes(reading)) == (["1 3 5"], True)
