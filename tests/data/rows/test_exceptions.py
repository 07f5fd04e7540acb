"""Remarks and rows that cancel some sessions of a series, and no others."""

from dataclasses import replace

import pytest

from data.rows.requests import read_requests
from tests.support.files import reading_of, table_of

SERIES = "A;01/03/2027;9h;seg, qua, sex;19/03/2027"
HEADER = "id;Data;Hora;Dias;Até"
ALL = {1, 3, 5, 8, 10, 12, 15, 17, 19}


def kept(reading):
    assert [str(each.message) for each in reading.problems] == []
    return {day.day for each in reading.entries for day in each.days}


def notes(reading):
    return " ".join(map(str, reading.notes))


TAKEN = {
    (3,): [
        "Cancelado dia 03/03", "cancelada a sessão de 3/3/2027", "Anulado 2027-03-03",
        "Não vem dia 3", "Desmarcado dia 3 de março por doença", "exceto 03.03", "Falta a 03/03",
        "Cancelled 3 March", "Sem transporte quarta, 03/03", "Sessão cancelada em 03-03-2027",
        "Cancelado 3/3 (consulta)", "cancelled March 3rd", "Não vem 4ª feira 03/03",
        "Cancelado 4.ª, 3/3", "anulada a sessão de 03-03", "Dia 3/3 não precisa de transporte",
        "Canc. 03/03", "not on 3 March", "Cancelado 2027-03-03 00:00",
    ],
    (3, 5, 15): [
        "Cancelado dias 3, 5 e 15/03", "Cancelados 03/03, 05/03, 15/03",
        "Não vem de 3 a 5/3 e dia 15/3",
    ],
    (8, 10, 12): [
        "Suspenso de 08/03 a 12/03", "Férias 8 a 14 de março", "Suspenso entre 8 e 12/03",
        "Ausente 08/03-12/03", "Internado de 7/3 até 13/3", "suspended from 8/3 to 12/3",
        "Férias 8-12/03", "Suspenso do dia 8 ao dia 12",
        "Suspenso de 08/03 a 12/03, retoma a 15/03", "Suspenso a 08/03, retoma a 15/03",
        "Internado desde 7/3. Retoma dia 13/3", "Suspenso por férias de 8 a 12/03",
        "Hospitalizado de 08/03 a 12/03",
    ],
    (15, 17, 19): [
        "Suspenso a partir de 15/03", "Cancelado desde 13/03", "Faleceu em 14/03",
        "Férias 15/03 a 10/04",
    ],
    (1, 3): ["Suspenso até 04/03", "Férias de 20/12 a 3/3", "Cancelado até ao dia 3"],
    (3, 15, 17, 19): ["Faltou dia 03/03, faleceu a 13/03"],
    (17, 19): ["Termina a 15/03", "Última sessão 15/03"],
    (1, 3, 5): ["Só começa a 08/03", "Suspenso, retoma a 8/3"],
    (5, 12, 19): ["Cancelado às 6ªs", "Cancelado às sextas", "exceto sexta-feira"],
    (): [
        "Teve alta a 15/02", "Falta credencial desde 03/03", "Suspendeu varfarina a 03/03",
        "Internado desde 10/02", "Suspenso de 20/03 a 30/03", "Ligar dia 3", "Não cancelado dia 3",
    ],
}  # fmt: skip


@pytest.mark.parametrize("header", ["Observações", "Estado"])
@pytest.mark.parametrize(("remark", "taken"), [(r, t) for t, own in TAKEN.items() for r in own])
def test_a_remark_takes_the_sessions_that_it_names(header, remark, taken):
    reading = reading_of(f'{HEADER};{header}\n{SERIES};"{remark}"')
    assert kept(reading) == ALL - set(taken)
    assert [str(each.why)[15:25] for each in reading.missed] == [f"2027-03-{e:02}" for e in taken]


@pytest.mark.parametrize(
    "remark",
    [
        "Cancelado dia 04/03", "Cancelado em 03/03", "Cancelado na sexta", "Suspenso 15 dias",
        "Suspenso por 2 semanas", "Cancelada a 3ª sessão",
        "Cancelado dia 03/03, remarcado para 05/03", "Acompanhante cancelado dia 03/03",
        "Suspenso de 12/03/2027 a 08/03/2027", "Internado dia 10/03", "Cancelado terça, 03/03",
        "Suspenso em março", "Cancelado dia 31/02", "Férias 8-12",
        "Pediu para cancelar o transporte da próxima semana", "Cancelada a sessão 3",
        "Alta a 11/03", "Adiado dia 10/03", "Suspenso de 8 a 12/03, retoma a 10/03",
    ],
)  # fmt: skip
def test_a_remark_whose_days_are_unclear_refuses_the_row(remark):
    reading = reading_of(f"{HEADER};Obs\n{SERIES};{remark}")
    assert (reading.entries, reading.withdrawn) == ((), ())
    assert str(reading.problems[0].message).startswith(f"Row 2: “Obs” is “{remark}”. ")


@pytest.mark.parametrize("remark", ["Cancelado", "Cancelado em 25/02", "Anulado por falta de vaga"])
def test_a_remark_that_names_no_session_withdraws_them_all(remark):
    reading = reading_of(f"{HEADER};Obs\n{SERIES};{remark}")
    assert (kept(reading), len(reading.withdrawn)) == (set(), 1)


@pytest.mark.parametrize(
    ("header", "cells", "taken"),
    [
        ("Exceções", "03/03, 8 a 10/03", {3, 8, 10}),
        ("Cancelado", "03/03/2027", {3}),
        ("Data de cancelamento", "16/03/2027", {17, 19}),
        ("Data de óbito", "16/03/2027", {17, 19}),
        ("Datas canceladas", "03/03 e 05/03", {3, 5}),
        ("Suspenso de;Suspenso até", "08/03/2027;12/03/2027", {8, 10, 12}),
        ("Início suspensão;Fim suspensão", "16/03/2027;", {17, 19}),
        ("Data de alta", "10/02/2027", set()),
        ("Estado;Obs", "Suspenso;de 8 a 12/03", {8, 10, 12}),
        ("Necessidades por extenso", "Não vem dia 03/03", {3}),
    ],
)
def test_exceptions_in_other_columns(header, cells, taken):
    assert kept(reading_of(f"{HEADER};{header}\n{SERIES};{cells}")) == ALL - taken


def test_a_remark_copied_to_every_session_takes_only_its_own():
    rows = [f"A;{day}/3/2027;9h;Cancelado dia 03/03" for day in (1, 3, 5)]
    rows += ["B;8/3/2027;9h;Cancelado dia 03/03", "C;10/3/2027;9h;Alta dia 10/03"]
    reading = reading_of("\n".join(["id;Data;Hora;Obs", *rows]))
    assert (kept(reading), [each.row for each in reading.withdrawn]) == ({1, 5, 10}, [3, 5])


@pytest.mark.parametrize(
    ("row", "taken", "is_warned"),
    [
        ("A;03/03/2027;9h;;;Cancelado", {3}, False),
        ("A;03/03/2027;;;;Desmarcado", {3}, False),
        ("A;08/03/2027;9h;;12/03/2027;Suspenso", {8, 10, 12}, False),
        ("A;08/03/2027;9h;seg, qua;12/03/2027;Cancelado", {8, 10}, False),
        ("A;01/03/2027;9h;seg, qua, sex;05/03/2027;Suspenso", {1, 3, 5}, False),
        ("A;;;;;Suspenso de 8 a 12/03", {8, 10, 12}, False),
        ("A;16/03/2027;;;;Falecido", {17, 19}, False),
        ("A;04/03/2027;9h;;;Cancelado", set(), False),
        ("B;03/03/2027;9h;;;Cancelado", set(), False),
        ("A;03/03/2027;15h;;;Cancelado", set(), True),
        ("A;08/03/2027;;;12/03/2027;Férias", {8, 10, 12}, False),
        ("A;09/03/2027;;;;Suspenso", set(), True),
        ("A;;;;;Cancelado", set(), True),
        (f"{SERIES};Anulado", set(), True),
        ("A;19/03/2027;9h;seg, qua, sex;31/03/2027;Anulado", set(), True),
    ],
)
def test_a_withdrawn_row_takes_its_own_sessions_from_its_patients_series(row, taken, is_warned):
    reading = reading_of(f"{HEADER};Estado\n{SERIES};Confirmado\n{row}")
    assert kept(reading) == ALL - taken
    assert ("still planned on a day" in notes(reading)) == is_warned
    assert [each.row for each in reading.withdrawn] == [3]


@pytest.mark.parametrize(
    ("who", "taken"),
    [
        ("77;;;", {3}),
        (";Ana Fictícia;;", {3}),
        ("78;Ana Fictícia;;", set()),
        ("77;;;Consulta", set()),
        (";Ana Fictícia;Rua B 2;", set()),
    ],
)
def test_a_cancellation_under_another_request_number_is_matched_by_its_patient(who, taken):
    reading = reading_of(
        "Pedido;Data;Hora;Dias;Até;Estado;Código utente;Nome;Morada;Serviço\n"
        f"{SERIES};;77;Ana Fictícia;Rua A 1;Diálise\nP2;03/03/2027;9h;;;Cancelado;{who}"
    )
    assert kept(reading) == ALL - taken


def test_a_hidden_row_cancels_nothing_and_what_is_brought_back_travels():
    table = table_of(f"{HEADER};Obs\n{SERIES};Cancelado dia 5/3\nA;3/3/2027;9h".encode())
    assert kept(read_requests(replace(table, marked={3: "hidden"}))) == ALL - {5}
    assert kept(read_requests(replace(table, restored=frozenset(table.rows)))) == ALL


@pytest.mark.parametrize(
    ("header", "text", "travels"),
    [
        ("Data cancelamento", "11/03/2027", False),
        ("Estado", "Anulado 11/03/2027", False),
        ("Estado", "Cancelado 08/03/2027", False),
        ("Obs", "Cancelado dia 08/03", False),
        ("Obs", "Anulado 11/03", False),
        ("Obs", "Férias de 9 a 12/03", False),
        ("Obs", "Suspenso de 15 a 19/03", True),
        ("Obs", "Sem transporte desde 01/03", True),
    ],
)
def test_a_dated_row_is_withdrawn_whenever_it_was_cancelled(header, text, travels):
    reading = reading_of(f"id;Data;Hora;{header}\nA;8/3/2027;9h\nA;10/3/2027;9h;{text}")
    assert kept(reading) == ({8, 10} if travels else {8})


@pytest.mark.parametrize(
    ("remark", "other", "taken", "is_warned"),
    [
        ("Cancelado dia 12/03", "A;12/03/2027;9h;seg, qua, sex;19/03/2027", {12}, False),
        (
            "Férias de 10 a 17/03",
            "A;15/03/2027;9h;seg, qua, sex;19/03/2027",
            {10, 12, 15, 17},
            False,
        ),
        ("Faleceu a 11/03", "A;15/03/2027;15h;seg, qua, sex;19/03/2027", {12, 15, 17, 19}, False),
        ("Cancelado dia 12/03", "A;12/03/2027;15h;seg, qua, sex;19/03/2027", set(), False),
        ("Cancelado dia 12/03", "A;12/03/2027;9h", {15, 17, 19}, True),
    ],
)
def test_a_remark_reaches_the_patients_other_rows(remark, other, taken, is_warned):
    reading = reading_of(
        f"{HEADER};Obs\nA;01/03/2027;9h;seg, qua, sex;12/03/2027;{remark}\n{other}"
    )
    assert (kept(reading), "still planned on a day" in notes(reading)) == (ALL - taken, is_warned)


def test_any_other_remark_that_names_a_session_is_pointed_out():
    reading = reading_of(f"{HEADER};Obs\n{SERIES};A filha leva-o a 10/03")
    assert (kept(reading), "names one of its days" in notes(reading)) == (ALL, True)


def test_a_bad_time_is_complained_of_once_however_many_rows_cancel_its_sessions():
    cancelled = "".join(f"\nA;{day}/3/2027;;;;Cancelado" for day in (3, 5))
    reading = reading_of(f"{HEADER};Estado\n{SERIES.replace('9h', 'cedo')}{cancelled}")
    assert [each.row for each in reading.problems] == [2]
