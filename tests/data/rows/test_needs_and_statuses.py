from dataclasses import replace

import pytest

from data.rows.requests import read_requests
from tests.support.files import reading_of, table_of


def one(header, row):
    return reading_of(f"id;{header}\nA;{row}")


@pytest.mark.parametrize(
    ("header", "row", "needs"),
    [
        ("Mobilidade", "Maca + O2", ("stretcher", True, False)),
        ("Necessidades", "cadeira de rodas, isolamento", ("wheelchair", False, True)),
        ("Necessita de oxigénio?;Isol.", "✓;☐", ("seated", True, False)),
        ("Mobilidade;Obs", "maca;doente acamado", ("stretcher", False, False)),
        ("Isolamento;Tipo de isolamento", "sim;contacto", ("seated", False, True)),
        ("Obs;Precauções", "Não precisa de maca. Dr. Maçã;Nenhuma", ("seated", False, False)),
    ],
)
def test_needs_as_people_write_them(header, row, needs):
    request = one(header, row).entries[0].request
    assert (request.mobility, request.oxygen, request.isolation) == needs


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Oxigénio", "?"),
        ("Isolamento", "N/D"),
        ("Mobilidade", "N/A"),
        ("Mobilidade", "maca?? talvez"),
        ("Maca;Mobilidade", "x;zz"),
    ],
)
def test_a_need_that_is_not_understood_has_no_default(header, row):
    reading = one(header, row)
    assert (len(reading.entries), len(reading.problems)) == (0, 1)


@pytest.mark.parametrize(
    ("header", "text"),
    [
        ("Observações", "Telefonar antes. Vai de MACA"),
        ("Notas", "O2 2 L/min"),
        ("Precauções", "contacto"),
        ("Mobilidade reduzida", "sim"),
        ("Estado", "acamado"),
        ("Viatura", "Ambulância A1"),
    ],
)
def test_an_unread_column_that_looks_like_a_need_is_asked_about(header, text):
    table = table_of(f"id;{header}\nA;{text}\nB;".encode())
    reading = read_requests(table)
    assert (reading.doubtful_columns, [each.id for each in reading.problems]) == ((1,), ["A"])
    assert f"“{header}” is “{text}”, which looks like a clinical need" in str(
        reading.problems[0].why
    )
    assert len(read_requests(table.with_column(1, "")).entries) == 2


def test_free_text_is_read_once_the_user_says_so():
    table = table_of(b"id;Obs\nA;Ligar antes, maca com O2\nB;sem oxigenio").with_column(1, "needs")
    requests = [each.request for each in read_requests(table).entries]
    assert [(e.mobility, e.oxygen) for e in requests] == [("stretcher", True), ("seated", False)]


@pytest.mark.parametrize(
    ("header", "text", "is_withdrawn"),
    [
        ("Estado", "Cancelado", True),
        ("Situação do pedido", "O pedido foi hoje ANULADO pelo médico", True),
        ("Status", "Não autorizado", True),
        ("Obs", "Desmarcada pelo utente em 3/2", True),
        ("Cancelado", "x", True),
        ("Data de anulação", "15/02/2027", True),
        ("Ativo", "não", True),
        ("Cancelado", "não", False),
        ("Estado", "Não cancelado", False),
        ("Obs", "Vai hoje porque o de ontem foi cancelado", False),
        ("Nome", "Cancelado", False),
    ],
)
def test_a_status_withdraws_a_row_until_it_is_brought_back(header, text, is_withdrawn):
    table = table_of(f"id;{header}\nA;{text}".encode())
    reading = read_requests(table)
    assert (len(reading.withdrawn), len(reading.entries)) == (is_withdrawn, not is_withdrawn)
    assert all(f"“{header}” is “{text}”" in str(each.why) for each in reading.withdrawn)
    assert len(read_requests(replace(table, restored=frozenset({2}))).entries) == 1


def test_other_statuses_are_planned_and_named():
    reading = reading_of("id;Estado\nA;Confirmado\nB;Pendente\nC;Pendente")
    assert "Rows were planned with these statuses: Pendente (2)." in map(str, reading.notes)


def test_a_withdrawn_row_is_not_held_to_the_rules():
    reading = reading_of("id;Hora;Estado\nA;9h;Anulado\nA;9h;\nB;zz;Anulado")
    assert ([each.row for each in reading.entries], reading.problems) == ([3], ())


def test_a_fixed_time_and_a_service_are_read_and_a_landline_fixes_nothing():
    rows = b"A;R;sim;Fisiatria\nB;R;284 000 000;\nC;R;talvez;\nD;R;;Isolamento"
    reading = reading_of(b"id;Morada;Fixo;Especialidade\n" + rows)
    assert [(e.request.fixed, e.request.service) for e in reading.entries] == [
        (True, "Fisiatria"),
        (False, ""),
    ]
    assert [each.id for each in reading.problems] == ["C", "D"]
