"""Days on sheets of their own, or stacked under titles."""

from datetime import date, timedelta

import pytest

from solver import InputError
from tests.support import workbooks
from tests.support.files import as_xlsx, reading_of
from tests.support.workbooks import Page

HEADER = ("Utente", "Hora")
MONDAY, TUESDAY = date(2027, 3, 1), date(2027, 3, 2)


def days(reading):
    assert not reading.problems
    return [(each.request.id, *each.days) for each in reading.entries]


@pytest.mark.parametrize("write", workbooks.ALL)
def test_a_sheet_for_each_day_whatever_its_columns(write):
    monday = Page([("Utente", "Hora", "Duração"), ("A", "9h", "90")], "01-03-2027")
    tuesday = Page([("Duração (h)", "Utente", "Hora", "O2"), ("4", "A", "8h", "sim")], "2 mar")
    reading = reading_of(write(monday, tuesday))
    assert days(reading) == [("A", MONDAY), ("A", TUESDAY)]
    requests = [each.request for each in reading.entries]
    assert [(e.time, e.duration_min, e.oxygen) for e in requests] == [
        (540, 90, False),
        (480, 240, True),
    ]


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("Segunda-feira, 01/03/2027", "Terça-feira, 02/03/2027"),
        ("Transportes do dia 1 de março de 2027 - Beja", "2 de Março de 2027"),
        ("Data:;1/3/27", "Data:;2/3/27"),
        ("Semana de 01/03/2027 a 05/03/2027\nSegunda", "3ª feira"),
        ("Monday, March 1, 2027", "Tue"),
        ("2027-03-01\nImpresso em 15/02/2027", "Dia 2"),
        ("01/03/2027", "02/03/2027;Total: 1"),
        ("Mapa de 01/03/2027", "TERÇA - Hemodiálise"),
        ("01/03/2027", "Hospital de dia, 2 de março (12 doentes)"),
        ("01/03/2027", "Fisioterapia 02/03"),
        ("28/02/2027\n01.03.2027", "Terça 02/03"),
    ],
)
@pytest.mark.parametrize("header_again", ["", "Utente;Hora\n"])
def test_days_stacked_under_titles(first, second, header_again):
    text = f"{first}\nUtente;Hora\nA;9h\nTotal;1\n\n{second}\n{header_again}B;9h\n"
    assert days(reading_of(text)) == [("A", MONDAY), ("B", TUESDAY)]


def test_titles_below_one_header_fill_its_date_column():
    text = "Data;Utente;Hora\n01/03/2027\n;A;9h\n02/03/2027\n;B;9h\n"
    assert days(reading_of(text)) == [("A", MONDAY), ("B", TUESDAY)]


def test_a_column_of_days_with_no_name_or_of_weekdays():
    text = ";Utente;Hora\nSeg 01/03/2027;A;9h\nTer 02/03/2027;B;9h\n"
    assert days(reading_of(text)) == [("A", MONDAY), ("B", TUESDAY)]
    found = days(reading_of("Dia;Utente;Hora\nSegunda;A;9h\n4ª feira;B;9h\n"))
    assert [day.weekday() for _, day in found] == [0, 2]


def test_a_remark_that_mentions_a_day_is_not_lost_silently():
    reading = reading_of("Utente;Data;Hora\nA;01/03/2027;9h\nB volta a 3/4\n")
    assert any("Row 3 was passed over" in str(note) for note in reading.notes)


def test_a_street_named_after_a_day_is_no_title():
    text = "Morada\nRua 25 de Abril 12\nQuinta\nAv. 5 de Outubro 2010\n1 de Maio 12, Serpa\n"
    assert [each.days for each in reading_of(text).entries] == [(None,)] * 4


def test_sheets_named_by_weekday_are_different_days_and_say_which():
    reading = reading_of(as_xlsx(Segunda=[HEADER, ("A", "9h")], Quarta=[HEADER, ("A", "9h")]))
    (_, monday), (_, wednesday) = days(reading)
    assert (monday.weekday(), wednesday - monday) == (0, timedelta(2))
    assert any("“Quarta” is no whole date" in str(note) for note in reading.notes)


def test_a_sheet_for_each_dialysis_shift():
    sheets = {"2ª 4ª 6ª": [HEADER, ("A", "9h")], "3ª 5ª Sáb": [HEADER, ("B", "9h")]}
    entries = reading_of(as_xlsx(**sheets)).entries
    assert [[day.weekday() for day in each.days] for each in entries] == [[0, 2, 4], [1, 3, 5]]


def test_a_title_left_over_from_a_copied_sheet_is_refused():
    rows = [("01/03/2027",), HEADER, ("A", "9h")]
    reading = reading_of(as_xlsx(Segunda=rows, Terça=rows))
    assert [each.row_name for each in reading.problems] == ["3 [Terça]"]
    assert any("names two different days" in str(note) for note in reading.notes)


def test_sheets_of_no_known_day_need_a_choice():
    both = as_xlsx(Norte=[HEADER, ("A", "9h")], Sul=[(*HEADER, "Maca"), ("B", "9h", "x")])
    with pytest.raises(InputError, match="Sul, Norte"):
        reading_of(both)
    assert days(reading_of(both, "Norte")) == [("A", None)]


@pytest.mark.parametrize("write", workbooks.WITH_SHEETS)
def test_other_sheets_are_named_and_cancelled_ones_are_withdrawn(write):
    header, row = ("Utente", "Data", "Hora"), ("01/03/2027", "9h")
    listing = [("Utente", "Nome", "Morada", "Concelho", "Maca"), ("Z", "Zé", "Rua A", "Beja", "x")]
    reading = reading_of(
        write(
            Page(listing, "Fichas"),
            Page([header, ("A", *row)], "Pedidos"),
            Page([header, ("B", *row)], "Cancelados"),
            Page([header, ("C", *row)], "Antigos", hidden=True),
        )
    )
    assert (days(reading), [each.id for each in reading.withdrawn]) == ([("A", MONDAY)], ["B"])
    assert "The sheets Fichas, Antigos were not read." in map(str, reading.notes)


def test_a_heading_that_says_something_of_its_rows_is_not_passed_over():
    rows = [HEADER, ("Manhã",), ("A", "9h"), ("Macas",), ("B", "9h"), ("Volta 40",), ("C", "9h")]
    reading = reading_of(workbooks.xlsx(Page(rows, merges=[(n, 0, n, 1) for n in (1, 3, 5)])))
    assert {each.row for each in reading.problems} == {4, 6}
