# ruff: noqa: E501 - the changes read better whole
"""Workbooks are read whatever liberties their writers take with the format."""

import io
from datetime import date, time

import pytest
import xlsxwriter

from solver import InputError
from tests.support import workbooks
from tests.support.files import as_ods, as_xlsx, edited, reading_of, table_of, unzipped, zipped
from tests.support.workbooks import Cell, Formula, Page

pytestmark = pytest.mark.usefixtures("_in_this_process")
ROWS = [("Utente", "Nome", "Duração"), ("A", "Inês D’Ávila", 90)]


@pytest.mark.parametrize(
    ("version", "encoding"), [(0, "utf-8"), *((each, "cp1252") for each in (0, 2, 3, 4, 5))]
)
def test_an_xls_of_bare_records(version, encoding):
    table = table_of(workbooks.bare_xls(ROWS, version, encoding))
    assert (table.header, table.rows) == (ROWS[0], {2: ("A", "Inês D’Ávila", "90")})


def test_an_xls_that_is_cut_short_is_not_read_in_part():
    with pytest.raises(InputError, match="damaged"):
        table_of(workbooks.bare_xls([("Utente",), ("A",), ("B",)], 8)[:-12])


def test_text_that_starts_like_an_xls_is_text():
    assert table_of("\t\nUtente\tHora\nA\t9h".encode("utf-16-le")).rows == {3: ("A", "9h")}


def test_a_ticked_box_that_floats_over_the_cells_is_warned_of():
    box = '<x:ClientData ObjectType="Checkbox"><x:Checked>1</x:Checked>{}</x:ClientData><br>'
    link = '<Relationship Id="a" Type="x/vmlDrawing" Target="../drawings/a.vml"/>'
    xlsx = unzipped(as_xlsx(Pedidos=ROWS)) | {
        "xl/drawings/a.vml": box.format("") + box.format("<x:FmlaLink>$D$2</x:FmlaLink>"),
        "xl/worksheets/_rels/sheet1.xml.rels": f"<Relationships>{link}</Relationships>",
    }
    ods = unzipped(as_ods([map(str, each) for each in ROWS]))
    boxes = b'<checkbox current-state="checked"/><checkbox/><table:table-row'
    ods["content.xml"] = ods["content.xml"].replace(b"<table:table-row", boxes, 1)
    for members in (xlsx, ods):
        (note,) = table_of(zipped(members)).notes
        assert "1 ticked box floats over the cells, and was not read." in str(note)


def xlsx_of_formulas(rows):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for row, cells in enumerate(rows):
            for at, cell in enumerate(cells):
                if isinstance(cell, Formula):
                    sheet.write_formula(row, at, "=Z1", None, cell.saved)
                else:
                    sheet.write(row, at, cell)
    return content.getvalue()


@pytest.mark.parametrize("version", [2, 3, 4, 5, 8, "xlsx"])
@pytest.mark.parametrize(
    ("saved", "companions"),
    [([(0, 0), (1, 0)], [0, 1]), ([(0, 1), (0, 0)], [0, 0]), ([(0, 0), (0, 0)], [])],
    ids=["in its column", "in another", "never calculated"],
)
def test_a_saved_zero_counts_if_another_result_vouches_for_it(version, saved, companions):
    rows = [("Utente", "Acompanhantes", "Profissionais")]
    rows += [(key, *map(Formula, each)) for key, each in zip("AB", saved, strict=True)]
    is_new = version == "xlsx"
    reading = reading_of(xlsx_of_formulas(rows) if is_new else workbooks.bare_xls(rows, version))
    assert [each.request.companions for each in reading.entries] == companions
    assert ["no saved value" in str(e.why) for e in reading.problems] == [True] * 4 * (
        not companions
    )


def test_an_older_result_does_not_vouch_for_formulas_that_were_added_since():
    rows = [("Utente", "Duração", "Acompanhantes"), ("A", Formula(90, on_load=False), Formula(0))]
    (problem,) = reading_of(workbooks.bare_xls(rows, 8)).problems
    assert "“Acompanhantes”" in str(problem.why)


def usual_xlsx():
    day, nine = Cell("x", date(2027, 3, 1), "mm-dd-yy"), Cell("x", time(9), "h:mm")
    return workbooks.xlsx(Page([("Utente", "Data", "Hora"), ("A", day, nine)]))


@pytest.mark.parametrize(
    "changes",
    [
        ('state="visible"', 'state="show"'),
        ('r:id="rId1"', 'r:id=""'),
        ('r:id="rId1"', ""),
        ("</sheets>", '<sheet name="Módulo" sheetId="2" state="veryHidden" r:id=""/></sheets>'),
        ("</sheets>", '<sheet name="Módulo" sheetId="2"/></sheets>'),
        ('ref="A1:C2"', 'ref="1:2"'),
        ('ref="A1:C2"', 'ref="A0:XFD9999999"'),
        ('ref="A1:C2"', 'ref=""'),
        ("/xl/worksheets/sheet1.xml", "..\\xl\\Worksheets\\Sheet1.xml"),
        ('<row r="2"', "<row", 'r="B2"', "", 'r="C2"', 'r="$c$2"'),
        ('<row r="2"', '<row r="2.0" hidden="False"'),
        ("<sheetData>", '<cols><col min="" max="x" hidden="1"/></cols><sheetData>'),
        ("</sheetData>", '</sheetData><mergeCells><mergeCell ref="A:A"/></mergeCells>'),
        ("<t>A</t>", "<t>A_x000D_&#11;\x01</t><rPh><t>a</t></rPh>"),
        ('t="n"><v>0.375', 't="d"><v>09:00:00'),
        ('t="n"><v>0.375', 't="number"><v>0.375'),
        ('t="n"><v>0.375', 't="n"><v>09:00'),
        ("<workbookPr ", '<workbookPr date1904="true" ', "<v>46447", "<v>44985"),
        ("<worksheet", '\n<?xml version="1.0"?><worksheet'),
    ],
    ids=lambda each: each[1][:40],
)
def test_an_xlsx_that_strays_from_its_schema(changes):
    assert table_of(edited(usual_xlsx(), *changes)).rows == {2: ("A", "2027-03-01", "09:00")}


def test_an_xlsx_whose_parts_have_other_names():
    members = unzipped(edited(usual_xlsx(), "xl/", "livro/", "workbook.xml", "a.xml"))
    moved = {n.replace("xl/", "livro/").replace("workbook.", "a."): e for n, e in members.items()}
    assert table_of(zipped(moved)).rows == {2: ("A", "2027-03-01", "09:00")}


SOLID = 'style:text-line-through-style="solid"'
STRUCK_SPAN = '<text:span text:style-name="x">Cancelado </text:span>'


@pytest.mark.parametrize(
    ("write", "changes"),
    [
        *((write, ()) for write in workbooks.WITH_LOOKS),
        (workbooks.ods, (SOLID, 'style:text-line-through-type="single"')),
        (workbooks.ods, (SOLID, 'style:text-line-through-text="X"')),
        (workbooks.ods, (f"{STRUCK_SPAN}", '</text:p><text:p text:style-name="x">Cancelado</text:p><text:p>')),
        (
            workbooks.ods,
            ('<style:style style:name="x">', '<style:style style:name="x" style:parent-style-name="y"/><style:style style:name="y">'),
        ),
        (workbooks.excel_xml, ('StrikeThrough="0"', 'StrikeThrough="1"', "<S></S>", "<S>?</S>")),
        (workbooks.html, ("<s>Cancelado </s>", '<b class="text-decoration-line-through">Cancelado </b>')),
        (
            workbooks.html,
            ("<s>Cancelado </s>", '<b id="a">Cancelado </b>', "</style>", "#a {text-decoration: line-through} #a {color: red}</style>"),
        ),
        (
            workbooks.html,
            ("<s>Cancelado </s>", '<td class="x">Cancelado <font style="text-decoration: none">', "<s></s>Estado", "<td>Estado"),
        ),
    ],
)  # fmt: skip
def test_a_struck_status_beside_the_one_that_stands(write, changes):
    page = Page([("Utente", "Estado"), ("A", Cell("Confirmado", corrects="Cancelado "))])
    content = edited(write(page), *changes) if changes else write(page)
    assert table_of(content).column("status") == ["Confirmado"]


def test_a_line_of_no_type_strikes_nothing():
    content = workbooks.ods(Page([("Utente",), (Cell("A", struck=True),)]))
    assert not table_of(
        edited(content, SOLID, f'{SOLID} style:text-line-through-type="none"')
    ).marked


def test_a_charts_own_table_does_not_end_its_sheet():
    chart = (
        "<text:p>A</text:p><text:frame><table:table><table:table-row/></table:table></text:frame>"
    )
    content = edited(
        workbooks.ods(Page([("Utente",), ("A",), ("B",)])), "<text:p>A</text:p>", chart
    )
    assert table_of(content).column("id") == ["A", "B"]


def test_every_column_of_a_hidden_span_is_hidden():
    rows = [("Nota", "Hora", "Utente", "Hora"), ("", "17:00", "A", "09:00")]
    content = workbooks.excel_xml(Page(rows, hidden_columns={0}))
    table = table_of(edited(content, 'ss:Hidden="1"', 'ss:Hidden="1" ss:Span="1"'))
    assert table.column("time") == ["09:00"]
