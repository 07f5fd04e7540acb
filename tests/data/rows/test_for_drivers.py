from dataclasses import replace
from datetime import date

import pytest

from data.rows.for_drivers import driver_columns
from data.rows.requests import read_requests
from solver.model.requests import likeness
from tests.support.files import as_xls, as_xlsx, reading_of, table_of


def details(reading):
    return [(e.request.floor, e.request.telephone, e.request.remarks) for e in reading.entries]


def notes(reading):
    return " ".join(map(str, reading.notes))


@pytest.mark.parametrize(
    "header",
    ["Andar;Telefone;Observações", "PISO;N.º de telemóvel;Obs.", "Floor;Phone number;Driver notes"],
)
def test_they_are_read_and_leave_the_address_alone(header):
    reading = reading_of(f"id;Morada;Porta;{header};Cor\nA;Rua X;12;3.º Esq;910 000 001;Cão;azul")
    assert details(reading) == [("3.º Esq", "910 000 001", "Cão")]
    assert reading.entries[0].request.address == "Rua X, 12"
    assert "The column Cor was not read." in notes(reading)


def test_several_columns_of_one_kind_are_joined():
    reading = reading_of(
        "id;Andar;Lado;Telefone;Telemóvel;Fixo;Obs;Obs\n"
        "A;3;Esq;910000001;910000001;284000001;Cão;Tocar duas vezes\nB;-;;;N/D;sim"
    )
    assert details(reading) == [
        ("3 Esq", "910000001 / 284000001", "Cão; Tocar duas vezes"),
        ("", "", ""),
    ]


@pytest.mark.parametrize("write", [as_xls, lambda rows: as_xlsx(Folha=rows)])
def test_numbers_in_a_workbook_keep_their_digits(write):
    rows = [("id", "Andar", "Telefone"), ("A", 3.0, 910000001.0), ("B", 0, 351910000002)]
    assert details(reading_of(write(rows))) == [("3", "910000001", ""), ("0", "351910000002", "")]


@pytest.mark.parametrize(
    ("written", "printed"),
    [
        ("910000001.0", "910000001"),
        ("910000001,00", "910000001"),
        ("9,10000001E+08", "910000001"),
        ("910.000.000", "910.000.000"),
        ('="00351910000001"', "00351910000001"),
        ("'+351 910 000 001 (filha)", "+351 910 000 001 (filha)"),
        ("não", ""),
    ],
)
def test_telephones_as_exports_write_them(written, printed):
    reading = reading_of(f"id;Contacto\nA;{written}")
    assert details(reading) == [("", printed, "")]
    assert "leave out" not in notes(reading)


@pytest.mark.parametrize("written", ["3,5191E+11", "9E+08", "#REF!", "=B7"])
def test_a_spoilt_telephone_is_noted_and_its_patient_still_travels(written):
    reading = reading_of(f"id;Telefone;Obs\nA;{written};Cão")
    assert details(reading) == [("", "", "Cão")]
    assert "1 row has a floor, a telephone or a remark" in notes(reading)
    assert "(row 2)" in notes(reading)


@pytest.mark.parametrize(
    "header", ["Motivo", "Lado", "Destino Telefone", "Observações clínicas", "Notas (internas)"]
)
def test_what_is_for_the_units_staff_is_not_printed(header):
    reading = reading_of(f"id;{header}\nA;Diabetes")
    assert details(reading) == [("", "", "")]
    assert f"{header} was not read." in notes(reading)


def test_the_user_says_which_columns_are_printed():
    table = table_of("id;Obs;Recado\nA;Diabetes;Cão".encode())
    assert driver_columns(table) == {1: "remarks"}
    chosen = table.with_column(1, "").with_column(2, "remarks")
    assert details(read_requests(chosen)) == [("", "", "Cão")]
    assert "Obs was not read." in notes(read_requests(chosen))
    assert details(read_requests(table.with_column(1, "needs"))) == [("", "", "Diabetes")]
    assert details(read_requests(table.with_column(1, "service"))) == [("", "", "")]


@pytest.mark.parametrize("is_chosen", [False, True])
def test_remarks_still_cancel_suspend_and_tell_of_needs(is_chosen):
    table = table_of(
        "id;Obs;Data;Até;Dias\nA;Suspenso de 8 a 12/03;1/3/2027;15/3/2027;seg\n"
        "B;Cancelado;1/3/2027\nC;Vai de maca;1/3/2027".encode()
    )
    reading = read_requests(table.with_column(1, "remarks") if is_chosen else table)
    assert [each.days for each in reading.entries] == [(date(2027, 3, 1), date(2027, 3, 15))]
    assert [each.id for each in reading.withdrawn] == ["B"]
    assert [each.id for each in reading.problems] == ["C"]


def test_they_tell_neither_rows_nor_journeys_apart():
    reading = reading_of(
        "id;Data;Hora;Valor pago;Andar;Telefone;Obs\n"
        "A;1/3/2027;9:00;10;1;910000001;Cão\nA;1/3/2027;9:00;10;2;910000002;Gato"
    )
    one, other = (each.request for each in reading.entries)
    assert likeness(one) == likeness(other)
    assert one == replace(other, floor="1", telephone="910000001", remarks="Cão")


def test_a_patient_collected_elsewhere_is_not_on_their_own_floor():
    reading = reading_of("id;Morada;Origem;Andar;Telefone\nA;Rua X 1;Lar da Aldeia;3;910000001")
    assert details(reading) == [("", "910000001", "")]


def test_they_are_found_under_the_headings_of_a_header_of_two_rows():
    reading = reading_of(
        "Utente;;Residência;;Outros;\nId;Nome;Morada;Andar;Telefone;Observações\n"
        "A;Ana Fictícia;Rua X 1;3;910000001;Cão"
    )
    assert details(reading) == [("3", "910000001", "Cão")]
