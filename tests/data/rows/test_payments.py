from dataclasses import replace

import pytest

from data import read_case
from data.rows.requests import read_requests
from tests.support.files import as_csv, as_xlsx, table_of

HEADER = ("Utente", "Morada", "Hora", "Grupo")


def reading_of(*cells, title="Valor", write=lambda rows: as_csv(rows, ";")):
    rows = [(f"U{at}", "Rua Nova 1", "09:00", "G1", each) for at, each in enumerate(cells)]
    return read_requests(table_of(write([(*HEADER, title), *rows])))


def amounts(*cells, **options):
    return [each.euros for each in reading_of(*cells, **options).ledger.payments]


@pytest.mark.parametrize(
    ("text", "euros"),
    [
        *((each, 44.75) for each in ("44.75", "44,75", "44,75 €", "€44.75", "€ 44,75", "44€75")),
        *((each, 44.75) for each in ("44,75EUR", "EUR 44,75", "44,75 euros", '="44,75"')),
        *((each, 1234.5) for each in ("1.234,50 €", "1 234,5", "1\xa0234,50\xa0€", "1,234.50")),
        *((each, -12.3) for each in ("-12,30", "−12,30 €", "(12,30)", "12,30-", "-€12.30")),
        ("44", 44),
        (",5", 0.5),
        ("14.916666666", 14.916666666),
    ],
)
def test_an_amount_as_people_and_programs_write_it(text, euros):
    assert amounts(text) == [euros]


def test_the_columns_other_cells_tell_thousands_from_decimals():
    assert amounts("1.250", "44,75") == [1250, 44.75]
    assert amounts("1.250", "44.75") == [1.25, 44.75]
    assert amounts("1,250", "44.75") == [1250, 44.75]
    assert amounts("14,917", "44,75", "", "-", "- €") == [14.917, 44.75, 0, 0, 0]


def test_a_workbooks_numbers():
    assert amounts(44.75, 1250, 14.917, write=lambda rows: as_xlsx(A=rows)) == [44.75, 1250, 14.917]


@pytest.mark.parametrize(
    ("title", "per"),
    [
        *((each, None) for each in ("Valor", "Valor faturado", "Custo (€)", "paid", "Amount paid")),
        *((each, None) for each in ("Total facturado", "Montante", "VALOR_PAGO", "Custo total")),
        *((each, None) for each in ("Total (€)", "Valor EUR", "Valor da viagem")),
        ("Valor por utente", "patient"),
        ("Custo do agrupamento", "trip"),
    ],
)
def test_the_names_of_the_column(title, per):
    ledger = reading_of("44,75", title=title).ledger
    assert (ledger.per, ledger.column) == (per, title)


@pytest.mark.parametrize("title", ["Total", "Preço/km", "Observações"])
def test_other_numbers_are_no_ledger(title):
    assert reading_of("12", title=title).ledger is None


@pytest.mark.parametrize("text", ["isento", "#REF!", "12,3,4", "1e9", "999999999", "12 ou 13", "."])
def test_an_amount_that_cannot_be_read_names_its_row_and_keeps_its_patient(text):
    reading = reading_of("44,75", text)
    assert (len(reading.entries), reading.problems) == (2, ())
    assert [each.euros for each in reading.ledger.payments] == [44.75, None]
    (note,) = (str(each) for each in reading.notes if "“Valor”" in str(each))
    assert f"In row 3, “Valor” is “{text}”" in note
    assert "Write a number" in note


def test_billed_km_and_a_row_of_totals():
    rows = [
        (*HEADER, "Km faturados", "Valor"),
        ("U1", "Rua Nova 1", "09:00", "G1", "83,5 km", "52,60 EUR"),
        ("U2", "Rua Nova 2", "09:00", "G1", "", "10,52 EUR"),
        ("Total", "", "", "", "83,5 km", "63,12 EUR"),
    ]
    payments = read_requests(table_of(as_csv(rows, ";"))).ledger.payments
    assert [(each.km, each.euros) for each in payments] == [(83.5, 52.6), (None, 10.52)]


def test_amounts_of_series_and_of_withdrawn_rows_are_noted_and_not_counted():
    rows = [
        (*HEADER, "Data", "Até", "Dias", "Estado", "Valor"),
        ("U1", "Rua Nova 1", "09:00", "", "01/03/2027", "", "", "", "20"),
        ("U2", "Rua Nova 2", "09:00", "", "01/03/2027", "05/03/2027", "2ª, 4ª", "", "40"),
        ("U3", "Rua Nova 3", "09:00", "", "01/03/2027", "", "", "Cancelado", "30"),
    ]
    reading = read_requests(table_of(as_csv(rows, ";")))
    assert [each.euros for each in reading.ledger.payments] == [20, None]
    notes = " ".join(map(str, reading.notes))
    assert "Row 3 has one amount for several days, which is not counted as paid" in notes
    assert "Row 4 is withdrawn but has an amount, which is not counted as paid" in notes


@pytest.fixture
def demand_of(tmp_path):
    def read(*rows, **options):
        legs = [(a, b, 10, 10) for a in "OAB" for b in "OAB" if a != b]
        files = {
            "r.csv": [("id", "time", "journey", "group", "paid"), *rows],
            "m.csv": [("from", "to", "km", "minutes"), *legs],
            "f.csv": [("id", "name"), ("O", "Hospital")],
        }
        for name, content in files.items():
            (tmp_path / name).write_bytes(as_csv(content))
        requests, matrix, facilities = (tmp_path / name for name in files)
        return read_case(requests, matrix=matrix, facilities=facilities, **options).demand

    return read


def test_a_journey_that_is_billed_twice_is_planned_once_in_its_first_group(demand_of):
    first = ("A", "09:00", "round", "G1", 10)
    demand = demand_of(first, ("B", "09:00", "round", "G1", 10), ("A", "09:00", "round", "G2", 10))
    assert (demand.practice, demand.unplanned) == ((("A", "B"),), ())
    found = [(each.row, each.request, each.repeats) for each in demand.ledger.payments]
    assert found == [("2", "A", ""), ("3", "B", ""), ("4", "A", "2")]


def test_the_rows_of_the_way_there_and_back_pay_for_one_request(demand_of):
    demand = demand_of(("A", "09:00", "outward", "G1", 6), ("A", "11:00", "return", "G1", 7))
    assert [replace(each, row="", euros=0) for each in demand.ledger.payments] == [
        replace(demand.ledger.payments[0], row="", euros=0, request="A", repeats="")
    ] * 2


def test_a_bad_row_keeps_its_amount_and_has_no_request(demand_of):
    rows = ("A", "09:00", "round", "G1", 6), ("B", "25:99", "round", "G1", 7)
    payments = demand_of(*rows, skip_bad_rows=True).ledger.payments
    assert [(each.request, each.euros) for each in payments] == [("A", 6), ("", 7)]
