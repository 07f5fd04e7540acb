# ruff: noqa: E501, ISC004 - the rows read better whole
"""A cell is read as its author sees it, in every format."""

import io
from datetime import date, datetime, time

import pytest
import xlsxwriter

from data.rows.facilities import read_carriers, read_facilities
from data.tables.workbooks.number_formats import shown
from solver import InputError
from tests.support import workbooks
from tests.support.files import reading_of, table_of
from tests.support.workbooks import Cell, Page

HEADER = ("Utente", "Concelho", "Data", "Hora", "Maca", "Isolamento")
A = ("A", "Serpa", "01/03/2027", "09:00", "sim", "sim")
B = ("B", "Moura", "02/03/2027", "10:00", "não", "não")
with_looks = pytest.mark.parametrize("write", workbooks.WITH_LOOKS)
in_any_format = pytest.mark.parametrize("write", workbooks.ALL)


def struck(row):
    return [Cell(each, struck=True) for each in row]


def facts(reading):
    assert not reading.problems
    return [
        (r.id, r.municipality, e.days[0].day, r.time, r.mobility, r.isolation)
        for e in reading.entries
        for r in [e.request]
    ]


def complaints(reading):
    return [str(each.message) for each in reading.problems]


LIKE_A = ("Serpa", 1, 540, "stretcher", True)


@with_looks
def test_merged_cells_are_in_every_row_and_column_that_they_cover(write):
    page = Page([HEADER, A, ("B",), ("C",)], merges=[(1, at, 3, at) for at in (1, 2, 3)])
    page.merges.append((1, 4, 3, 5))
    assert facts(reading_of(write(page))) == [(key, *LIKE_A) for key in "ABC"]


@with_looks
def test_a_column_that_is_two_merged_ones_is_one(write):
    page = Page([("Morada", "", "Hora"), ("Rua A", "", "9h")], merges=[(0, 0, 0, 1), (1, 0, 1, 1)])
    assert table_of(write(page)).rows == {2: ("Rua A", "", "9h")}


@in_any_format
def test_a_header_of_two_rows(write):
    upper = ("Utente", "Concelho", "Pedido", "", "Consulta", "", "Necessidades", "")
    lower = ("", "", "Data", "Hora", "Data", "Hora", "Maca", "Isolamento")
    merges = [(0, 0, 1, 0), (0, 1, 1, 1), (0, 2, 0, 3), (0, 4, 0, 5), (0, 6, 0, 7)]
    page = Page([upper, lower, (*A[:2], "15/02/2027", "11:02", *A[2:])], merges=merges)
    assert facts(reading_of(write(page))) == [("A", *LIKE_A)]


def test_a_row_of_units_under_the_header():
    (entry,) = reading_of("id;Hora;Duração;Maca\n-;hh:mm;(horas);s/n\nA;9:00;4;s").entries
    assert (entry.request.duration_min, entry.request.mobility) == (240, "stretcher")


def test_a_first_row_with_a_headers_words_is_a_patient():
    reading = reading_of("Morada;Mobilidade;Destino\nRua Nova;Maca;Hospital\n")
    assert [each.request.mobility for each in reading.entries] == ["stretcher"]


@in_any_format
def test_dittos_in_any_column(write):
    rows = [
        HEADER,
        A,
        ("B", "idem", '"', "〃", "''", "Idem."),
        ("C", '"', "”", "o mesmo", '"', '"'),
    ]
    assert facts(reading_of(write(Page(rows)))) == [(key, *LIKE_A) for key in "ABC"]


def test_a_ditto_typed_into_a_csv_opens_no_quotation():
    text = ";".join(HEADER) + "\n" + ";".join(A) + '\nB;";";";";"\nC;"Serpa";";9h;";"\n'
    assert facts(reading_of(text)) == [(key, *LIKE_A) for key in "ABC"]
    (entry,) = reading_of('id,morada,concelho\n1,"Rua A,",", Serpa"\n').entries
    assert (entry.request.address, entry.request.municipality) == ("Rua A,", ", Serpa")


def test_a_ditto_with_no_sure_meaning_is_refused():
    ditto = ("C", "idem", *A[2:])
    for page in (Page([HEADER, ditto]), Page([HEADER, A, B, ditto], hidden_rows={2})):
        (complaint,) = complaints(reading_of(workbooks.xlsx(page)))
        assert "“Concelho” is “idem”. The cell above it is empty, hidden or missing" in complaint


@in_any_format
def test_number_formats(write):
    header = ("Utente", "Código postal", "Data/Hora", "Duração", "Latitude", "Longitude")
    row = (
        Cell("004711", 4711, "000000"),
        Cell("7800-001", 7800001, "0000\\-000"),
        Cell("02/03/2027 00:00", datetime(2027, 3, 2), "dd/mm/yyyy hh:mm"),
        Cell("4 h", 4, '0" h"'),
        Cell("38,0138", 38.0138, "0.0000"),
        Cell("-7,8697", -7.8697, "0.0000"),
    )
    (entry,) = reading_of(write(Page([header, row]))).entries
    request = entry.request
    assert (request.id, request.address, request.duration_min) == ("004711", "7800-001", 240)
    assert (entry.days, request.time, entry.point) == ((date(2027, 3, 2),), 0, (38.0138, -7.8697))


@pytest.mark.parametrize(
    ("value", "code", "text"),
    [
        (930, '00":"00', "09:30"),
        (8.3, "0.00", "8.30"),
        (38.01384, "0.00", "38.01384"),
        (7, '"P"000', "P007"),
        (1234567, "#,##0", "1234567"),
        (123456789, "[<=999999999]### ### ###;(###) ### ### ###", "123 456 789"),
        (1, '"Sim";;"Não"', "Sim"),
        (0, '"Sim";;"Não"', "Não"),
        (1, ";;;", "1"),
        (90, 'General" min"', "90 min"),
        (123456789012, "0.00E+00", "123456789012"),
        (-7.5, "0.0;[Red]0.0", "-7.5"),
        (datetime(2027, 3, 1, 9), "hh:mm", "09:00"),
        (datetime(2027, 3, 1, 8, 59, 59), "dd/mm/yyyy", "2027-03-01 09:00"),
        (time(9, 30), "h:mm AM/PM", "09:30"),
    ],
)
def test_a_value_as_it_looks(value, code, text):
    assert shown(value, code) == text


@in_any_format
def test_an_error_or_a_formula_without_a_value_refuses_its_row(write):
    rows = [HEADER, (*A[:5], "#N/A"), (*B[:4], "=A1", "não"), ("C", *A[1:], "#N/A")]
    reading = reading_of(write(Page([(*rows[0], "Idade"), *rows[1:]])))
    first, second = complaints(reading)
    assert first.startswith("Row 2: “Isolamento” is “#N/A”. It is a spreadsheet's error")
    assert second.startswith("Row 3: “Maca” is “=")
    assert "formula with no saved value" in second
    assert [each.request.id for each in reading.entries] == ["C"]


@pytest.mark.parametrize(
    "text", ["#N/D", "#VALOR!", "#NOME?", "#DIV/0!", "#REF!", "Err:502", "####"]
)
def test_errors_as_a_csv_keeps_them(text):
    assert "spreadsheet's error" in complaints(reading_of(f"id;concelho\nA;{text}"))[0]


def test_a_formula_counts_only_once_it_was_calculated():
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ("id", "Oxigénio"))
        for row, (key, *value) in enumerate([("A",), ("B", "sim")], 1):
            sheet.write(row, 0, key)
            sheet.write_formula(row, 1, "=Z1", None, *value)
    reading = reading_of(content.getvalue())
    assert [each.id for each in reading.problems] == ["A"]
    assert [each.request.oxygen for each in reading.entries] == [True]


@with_looks
def test_hidden_and_struck_rows_are_withdrawn(write):
    rows = [HEADER, A, B, struck(("C", *B[1:])), (*struck("D"), *B[1:])]
    reading = reading_of(write(Page(rows, hidden_rows={2})))
    assert facts(reading) == [("A", *LIKE_A)]
    assert [(each.id, str(each.why).partition(". ")[2]) for each in reading.withdrawn] == [
        ("B", "It is hidden or filtered out."),
        ("C", "It is struck through."),
        ("D", "It is struck through."),
    ]
    assert "2 rows (4, 5) are struck through, and were left out." in map(str, reading.notes)


@with_looks
def test_a_correction_stands_and_one_struck_cell_is_asked_about(write):
    rows = [HEADER, (*A[:3], Cell("09:00", corrects="14:00 "), *A[4:]), (*B[:5], *struck("x"))]
    reading = reading_of(write(Page(rows)))
    assert [each.request.time for each in reading.entries] == [540]
    assert "“Isolamento” is “x”. It is struck through" in complaints(reading)[0]


@pytest.mark.parametrize("write", workbooks.WITH_SHEETS)
def test_a_hidden_column_is_read_unless_one_on_show_says_the_same(write):
    page = Page([("Hora", *HEADER), ("17:00", *A)], hidden_columns={0, 6})
    assert facts(reading_of(write(page))) == [("A", *LIKE_A)]


def test_a_withdrawn_carrier_is_switched_off_and_a_replaced_facility_is_gone():
    rows = [("id", "lat", "lon"), struck(("H", "1", "1")), ("H", "2", "2"), ("K", "3", "3")]
    content = workbooks.xlsx(Page(rows, hidden_rows={3}))
    assert [each.point for each in read_facilities(content)] == [(2, 2), (3, 3)]
    assert [(each.id, each.active) for each in read_carriers(content)] == [
        ("H", True),
        ("K", False),
    ]


@pytest.mark.parametrize(
    "text",
    [
        "<Pedidos><Dia Data='01/03/2027'><Pedido Utente='A'><Hora>9h</Hora><Maca>S</Maca></Pedido>"
        "<Pedido Utente='B'><Hora>9h</Hora></Pedido></Dia></Pedidos>",
        "<table><tr><td><b>Hospital</b></td></tr><tr><td><table><caption>01/03/2027</caption>"
        "<thead><tr><th>Utente<th>Hora<th>Maca</thead><tr><td>A<td>9h<td><font>S</font>"
        "<tr><td>B<td>9h<td></table></td></tr></table><p>Página 1</p><script>var td</script>",
        'MIME-Version: 1.0\nContent-Type: multipart/related; boundary="x"\n\n--x\n'
        "Content-Type: text/html\nContent-Transfer-Encoding: quoted-printable\n\n<table><tr><td>"
        "Utente<td>Data<td>Maca<tr><td>A<td>1/3/2027 9h<td>=53<tr><td>B<td>1/3/2027 9h</table>\n--x--",
    ],
    ids=["records", "nested tables", "web archive"],
)
def test_other_exports(text):
    assert facts(reading_of(text)) == [
        ("A", "", 1, 540, "stretcher", False),
        ("B", "", 1, 540, "seated", False),
    ]


@pytest.mark.parametrize("text", ["<html><frameset></frameset></html>", "<a><b>cut sho"])
def test_markup_with_no_table_says_what_it_is(text):
    with pytest.raises(InputError, match="web page or XML"):
        reading_of(text)
