"""A sheet that cannot be read stops a workbook only if its rows may be needed."""

import io
import struct

import pytest
import xlsxwriter

from data.rows.facilities import read_facilities
from data.tables.workbooks import grid
from solver import InputError
from tests.support import workbooks
from tests.support.files import edited, table_of, unzipped, zipped
from tests.support.workbooks import Cell, Page

pytestmark = pytest.mark.usefixtures("_in_this_process")
with_sheets = pytest.mark.parametrize("write", workbooks.WITH_SHEETS)
REQUESTS = [("Utente", "Hora"), ("A", "9h")]
EXCESSES = {
    "over 200 columns": [("x",) * 201],
    "over 2000 characters": [("x" * 2001,)],
    "rows. Split": [("x",)] * 130,
    "stray cell": [*[()] * 20, (*[""] * 150, "x")],
}
with_excess = pytest.mark.parametrize("limit", EXCESSES)


@pytest.fixture(autouse=True)
def _small_limits(monkeypatch):
    monkeypatch.setattr(grid, "MAX_ROWS", 120)
    monkeypatch.setattr(grid, "MAX_CELLS", 2000)


def notes(table):
    return list(map(str, table.notes))


@with_sheets
@with_excess
@pytest.mark.parametrize("hidden", [False, True])
def test_an_unrelated_sheet_over_a_limit_is_only_named(write, limit, hidden):
    content = write(Page(EXCESSES[limit], "Outra", hidden=hidden), Page(REQUESTS, "Lista"))
    table = table_of(content)
    assert table.column("id") == ["A"]
    assert "The sheet Outra was not read." in notes(table)
    with pytest.raises(InputError, match=f"“Outra” cannot be read.*{limit}"):
        table_of(content, "Outra")


@with_sheets
@with_excess
@pytest.mark.parametrize(
    "others",
    [[], [Page([("Utente", "Morada"), ("Z", "Rua A")], "Fichas")], [Page(REQUESTS, "Segunda")]],
    ids=["alone", "the likeliest", "among days"],
)
def test_a_wanted_sheet_over_a_limit_is_refused_by_name(write, limit, others):
    content = write(*others, Page(REQUESTS + EXCESSES[limit], "Terça"))
    with pytest.raises(InputError, match=f"“Terça” cannot be read.*{limit}"):
        table_of(content)
    for other in others:
        assert table_of(content, other.name).sheet == other.name


def with_damage(write, *pages):
    """A workbook in which a page with no rows is damaged from its first cell."""
    marker = [(Cell("7777", 7777.1),)]
    content = write(*(each if each.rows else Page(marker, each.name) for each in pages))
    if write is workbooks.xls:
        at = content.index(struct.pack("<I", 777710 << 2 | 3))  # the number, packed in cents
        return content[: at - 4] + b"\xff\xff" + content[at - 2 :]  # a column that cannot be
    changes = {
        workbooks.xlsx: ("<v>7777.1</v>", "<v>"),
        workbooks.ods: ('office:value="7777.1"', 'office:value="?"'),
        workbooks.excel_xml: ('<Data ss:Type="Number">', '</Cell><Cell ss:Index="?"><Data>'),
    }
    return edited(content, *changes[write])


@with_sheets
def test_an_unrelated_sheet_that_is_damaged_is_only_named(write):
    table = table_of(with_damage(write, Page([], "Notas"), Page(REQUESTS, "Lista")))
    assert table.column("id") == ["A"]
    assert any("“Notas” cannot be read. It is damaged" in each for each in notes(table))


@with_sheets
@pytest.mark.parametrize(
    ("name", "other"),
    [
        ("Terça", Page(REQUESTS, "Segunda")),
        ("Pedidos", Page(REQUESTS, "Antigos")),
        ("Folha2", Page([("01/03/2027",), *REQUESTS], "Folha1")),
        ("Março", Page([("Utente", "Morada"), ("Z", "Rua A")], "Fichas")),
        ("Março", Page([("Ler antes de preencher",), ("Obrigado",)], "Notas")),
        ("Março", Page(REQUESTS, "Antigos", hidden=True)),
    ],
)
def test_no_other_sheet_is_read_in_place_of_a_damaged_one(write, name, other):
    with pytest.raises(InputError, match=f"“{name}” cannot be read. It is damaged"):
        table_of(with_damage(write, Page([], name), other))


def test_a_sheet_that_is_cut_short_is_not_read_in_part():
    members = unzipped(workbooks.xlsx(Page([*REQUESTS, ("B", "9h")])))
    sheet = members[name := "xl/worksheets/sheet1.xml"]
    with pytest.raises(InputError, match=r"“Folha1” cannot be read. It is damaged"):
        table_of(zipped(members | {name: sheet[: sheet.index(b'<row r="3"')]}))


def xlsx_with_a_chart():
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        chart = book.add_chart({"type": "bar"})
        chart.add_series({"values": "=Lista!A1:A2"})
        book.add_chartsheet("Terça").set_chart(chart)
        sheet = book.add_worksheet("Lista")
        for at, row in enumerate(REQUESTS):
            sheet.write_row(at, 0, row)
    return content.getvalue()


def xls_with_a_macro():
    content = workbooks.xls(Page(REQUESTS, "Terça"), Page(REQUESTS, "Lista"))
    return content.replace(b"\x00\x05\x00Ter", b"\x01\x05\x00Ter")


@pytest.mark.parametrize("write", [xlsx_with_a_chart, xls_with_a_macro])
def test_a_chart_or_a_macro_is_only_named(write):
    assert "The sheet Terça was not read." in notes(table_of(write()))
    with pytest.raises(InputError, match=r"“Terça” cannot be read. It is a chart or a macro"):
        table_of(write(), "Terça")


def test_facilities_beside_a_sheet_that_is_too_wide():
    pages = Page([("x",) * 201], "Outra"), Page([("Nome", "Morada"), ("H", "Rua A 1")])
    assert [each.id for each in read_facilities(workbooks.xlsx(*pages))] == ["H"]
