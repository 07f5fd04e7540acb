# ruff: noqa: E501 - the rows read better whole
import csv
from datetime import date, datetime, time

import pytest

from data.rows.facilities import read_facilities
from data.rows.requests import read_requests
from data.tables import sheets
from solver import InputError
from tests.support.files import as_csv, as_ods, as_xls, as_xlsx, reading_of, table_of

HEADER = ("id", "name", "address", "date", "time", "companions", "oxygen", "lat", "lon")
ROWS = (
    ("007", "João Fictício", "Rua Nova, 1, 7830-101 Serpa", "2027-01-04", "09:30", "1", "no", "37.9", "-7.6"),
    ("008", "Inês Fictícia", "Praça Só, 2, 7860-202 Moura", "2027-02-13", "14:05", "0", "yes", "38.1", "-7.45"),
)  # fmt: skip
CLEAN = (HEADER, *ROWS)
PORTUGUESE = (
    ("N.º Utente", "NOME", "Endereço", "Data da consulta", "Hora", "Acompanhante", "Oxigénio", "Latitude", "Longitude"),
    (*ROWS[0][:3], "04/01/2027", "9h30", "sim", "Não", "37,9", "-7,6"),
    (*ROWS[1][:3], "13-2-27", "14.05", "não", "SIM", "38,1", "−7,45"),
)  # fmt: skip
TYPED = (
    HEADER,
    (*ROWS[0][:3], date(2027, 1, 4), time(9, 30), 1, False, 37.9, -7.6),
    (*ROWS[1][:3], datetime(2027, 2, 13), 845 / 1440, 0.0, True, 38.1, -7.45),
)
SPLIT = (
    ("id", "nome", "Rua", "N.º", "Código postal", "Localidade", *HEADER[3:]),
    (*ROWS[0][:2], "Rua Nova", "1", "7830-101", "Serpa", *ROWS[0][3:]),
    (*ROWS[1][:2], "Praça Só", "2", "7860-202", "Moura", *ROWS[1][3:]),
)
UNTIDY = (
    ("Transportes de janeiro",),
    (),
    HEADER,
    ROWS[0],
    ("",) * 9,
    HEADER,
    ROWS[1],
    ("Total", "2"),
)
VARIANTS = {
    **{name: as_csv(CLEAN, ";", name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "cp1252", "cp850", "mac_roman")},
    **{repr(each): as_csv(CLEAN, each) for each in "\t|"},
    "declared separator": b"sep=;\r\n" + as_csv(CLEAN, ";"),
    "all quoted": as_csv(CLEAN, quoting=csv.QUOTE_ALL),
    "old Mac lines": as_csv(CLEAN, lineterminator="\r"),
    "padded": as_csv([[f" {cell}\xa0" for cell in row] for row in CLEAN], ";"),
    "reordered": as_csv([row[::-1] for row in CLEAN]),
    "Portuguese": as_csv(PORTUGUESE, ";"),
    "address in columns": as_csv(SPLIT),
    "untidy": as_csv(UNTIDY),
    "xlsx": as_xlsx(Folha1=CLEAN),
    "xlsx with real values": as_xlsx(Folha1=TYPED),
    "untidy xlsx": as_xlsx(Notas=[("Leia-me",)], Pedidos=UNTIDY),
    "xls": as_xls(PORTUGUESE),
    "ods": as_ods(PORTUGUESE),
}  # fmt: skip


def read(content):
    reading = reading_of(content)
    assert not reading.problems
    return [(each.request, each.point, each.days) for each in reading.entries]


def one(column, text):
    """The reading of a single row that has this cell."""
    return reading_of(as_csv([("id", "address", column), ("1", "Rua A", text)], ";"))


def test_a_clean_file():
    request, point, days = read(as_csv(CLEAN))[0]
    assert (request.id, request.name, request.address) == ROWS[0][:3]
    assert (request.time, request.companions, request.oxygen) == (570, 1, False)
    assert (point, days) == ((37.9, -7.6), (date(2027, 1, 4),))


@pytest.mark.parametrize("name", VARIANTS)
def test_a_variant_reads_as_the_clean_file_does(name):
    assert read(VARIANTS[name]) == read(as_csv(CLEAN))


@pytest.mark.parametrize(
    ("column", "text", "field", "value"),
    [
        *(("hora", each, "time", 570) for each in ("9:30", "9h30", "9.30", "0930", "09:30:00", "9:30 am", "9 h 30")),
        ("hora", "9h", "time", 540),
        ("hora", "2:05 PM", "time", 845),
        ("data e hora", "04/01/2027 09:30", "time", 570),
        ("duração", "1h30", "duration_min", 90),
        ("duração (h)", "1,5", "duration_min", 90),
        ("mobilidade", "Cadeira de Rodas", "mobility", "wheelchair"),
        ("maca", "x", "mobility", "stretcher"),
        ("sentido", "Alta", "journey", "return"),
        ("transporte individual", "S", "individual", True),
    ],
)  # fmt: skip
def test_cells_as_people_type_them(column, text, field, value):
    assert getattr(one(column, text).entries[0].request, field) == value


@pytest.mark.parametrize(
    ("column", "text", "cure"),
    [
        ("hora", "25:00", "such as 09:30"),
        ("hora", "9.5", "decimal hours"),
        ("hora", "", "is empty"),
        ("data", "02/13/2027", "day first"),
        ("acompanhantes", "-1", "whole number"),
        ("oxigénio", "talvez", "yes or no"),
        ("dias", "seg-sex", "Mon to Fri"),
        ("lat", "38", "needs a longitude"),
    ],
)
def test_a_bad_cell_names_its_row_and_the_cure(column, text, cure):
    reading = one(column, text)
    assert not reading.entries
    assert str(reading.problems[0].message).startswith("Row 2: ")
    assert cure in str(reading.problems[0].message)


def test_all_bad_rows_are_listed_and_the_rest_are_kept():
    reading = reading_of(
        "id;morada;hora\n1;A;9:00\n2;B;x\n\n3;C;10:00;extra\n1;D;9:00\n;E;9:00\n5;F;9:00"
    )
    assert [each.request.id for each in reading.entries] == ["1", "5"]
    assert [each.row for each in reading.problems] == [3, 5, 6, 7]


def test_one_month_first_date_puts_the_doubtful_ones_in_question():
    reading = reading_of("id;morada;data\n1;A;01/13/2027\n2;B;01/02/2027\n3;C;05/05/2027")
    assert [each.request.id for each in reading.entries] == ["3"]


def test_dialysis_three_times_a_week():
    (entry,) = reading_of("id;morada;data;até;dias\n1;A;4/1/2027;12/1/2027;2ª, 4ª e 6ª").entries
    assert [day.day for day in entry.days] == [4, 6, 8, 11]


@pytest.mark.parametrize("header", ["", "Morada\n"])
def test_a_bare_list_of_addresses_says_what_it_assumes(header):
    reading = reading_of(f"{header}Rua Nova, 1, Serpa\nLargo Velho 2, Moura\n")
    addresses = [each.request.address for each in reading.entries]
    assert addresses == ["Rua Nova, 1, Serpa", "Largo Velho 2, Moura"]
    assert any("due at 09:00" in str(note) for note in reading.notes)


def test_lines_in_two_encodings_and_a_stray_byte():
    content = b"morada\n" + "Praça Só\n".encode("cp1252") + "Praça Só ".encode() + b"\xff"
    assert [each.request.address[:8] for each in reading_of(content).entries] == ["Praça Só"] * 2


def test_a_workbook_that_ends_its_reader_is_only_refused(monkeypatch):
    monkeypatch.setattr(sheets, "_RUN_READER", "import os; os._exit(134)")
    with pytest.raises(InputError, match="damaged"):
        reading_of(as_xls(CLEAN))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"%PDF-1.7", "not a spreadsheet"),
        (as_xlsx(a=CLEAN)[:900], "damaged"),
        (b"fruit,price\napple,1\n", "No column of addresses"),
        (b'id;morada;hora\n1;"Rua A;9:00\n2;Rua B;9:00\n', "Row 2 opens a quotation mark"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_file_that_cannot_be_read_says_why(content, cause):
    with pytest.raises(InputError, match=cause):
        reading_of(content)


def test_facilities_are_read_like_requests():
    rows = [
        ("Código", "Designação", "Latitude", "Longitude"),
        ("H", "São Fingido", "38,01", "-7,87"),
    ]
    for content in (as_csv(rows, ";", "cp1252"), as_xlsx(a=rows)):
        (facility,) = read_facilities(content)
        assert (facility.id, facility.name, facility.point) == ("H", "São Fingido", (38.01, -7.87))
    with pytest.raises(InputError, match="Row 3"):
        read_facilities(as_csv([*rows, rows[1]]))


def test_a_column_headed_person_says_whose_request_it_is():
    assert reading_of("id,person,address\n1,P7,Rua A 1").entries[0].request.person == "P7"


@pytest.mark.parametrize("end", ["11:30", "11h30m", "11:30 h", "às 11H30", "11:30:00 AM"])
@pytest.mark.parametrize("last_day", [("", ""), (",until", ",2026-03-04")])
def test_times_under_end_are_not_taken_for_a_last_day_beside_weekdays(last_day, end):
    header, row = "id,address,date,time,end,weekdays", f"1,Rua A 1,2026-03-02,9:00,{end},Mon Wed"
    reading = reading_of(f"{header}{last_day[0]}\n{row}{last_day[1]}")
    assert not reading.problems
    assert [each.request.duration_min for each in reading.entries] == [150]


def test_what_could_be_a_last_day_is_not_taken_for_a_time():
    reading = reading_of("id,address,date,time,end,weekdays\n1,Rua A 1,2026-03-02,9:00,10.03,Mon")
    assert (len(reading.entries), len(reading.problems)) == (0, 1)


@pytest.mark.parametrize(
    ("header", "cells", "expected"),
    [
        (("Agenda", "Serviço"), ("Sala 1", "TAC"), ("TAC", "Sala 1")),
        (("Agenda",), ("Diálise",), ("Diálise", "Diálise")),
        (("Serviço",), ("TAC",), ("TAC", "")),
    ],
)
def test_an_agenda_is_read_beside_its_service_or_in_its_place(header, cells, expected):
    rows = [("Utente", "Hora", *header), ("A", "09:00", *cells)]
    (entry,) = read_requests(table_of(as_csv(rows))).entries
    assert (entry.request.service, entry.request.agenda) == expected
