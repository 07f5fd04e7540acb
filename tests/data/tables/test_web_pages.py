# ruff: noqa: E501 - the cells read better whole
"""A web page's controls, pictures and inner tables are read as a browser shows them."""

import pytest

from tests.support.files import reading_of, table_of

pytestmark = pytest.mark.usefixtures("_in_this_process")
ON, OFF = "<input type=checkbox checked disabled>", '<input type="CheckBox" value="on">'


def table(*rows, cell="td"):
    lines = ("".join(f"<{cell}>{each}</{cell}>" for each in row) for row in rows)
    return f"<table>{''.join(f'<tr>{each}</tr>' for each in lines)}</table>"


def page(title, cell):
    style = "<style>.posto::before { content: '\\2713' }</style>"
    return style + table(("Utente", title, "Hora"), ("A", cell, "9h"))


@pytest.mark.parametrize(
    ("title", "cell", "mobility"),
    [
        ("Maca", f'{ON}<input type="hidden" value="false">', "stretcher"),
        ("Maca", f'{OFF}<input type="hidden" value="true">', "seated"),
        ("Maca", "<input type=radio checked>", "stretcher"),
        ("Maca", f"<label>{ON} Maca</label>", "stretcher"),
        ("Maca", f"<label>{OFF} Sim</label>", "seated"),
        ("Maca", f"{OFF} Sim {ON} Não", "seated"),
        ("Maca", f"Sim {ON} Não {OFF}", "stretcher"),
        ("Maca", '<input type=checkbox checked style="display:none"><i class="box"></i>', "stretcher"),
        ("Maca", '<div role="checkbox" aria-checked="true"></div>', "stretcher"),
        ("Maca", "<select><option>Não<option selected>Sim</select>", "stretcher"),
        ("Maca", "<select><option>Não</option><option>Sim</option></select>", "seated"),
        ("Maca", '<input value="sim"><input type=submit value="Gravar">', "stretcher"),
        ("Maca", 'não <input value="sim" hidden>', "seated"),
        ("Maca", '<img src="a.gif" alt="Sim">', "stretcher"),
        ("Maca", '<img src="tick.gif" title="Não">', "seated"),
        ("Maca", '<img src="img/Tick_16.png?v=2" alt="">', "stretcher"),
        ("Maca", '&#8203;<i class="fa fa-check"></i>', "stretcher"),
        ("Maca", '<i class="fa fa-check" style="display: none"></i>', "seated"),
        ("Maca", '<img src="spacer.gif"><img src="a.gif" height="1"><span class="valor"></span>', "seated"),
        ("Mobilidade", '<select><option value="">Escolha…<option>Maca</select>', "seated"),
        ("Mobilidade", "<select multiple><option selected>Maca<option selected>O2</select>", "stretcher"),
        ("Mobilidade", "<textarea>cadeira de rodas</textarea>", "wheelchair"),
        ("Mobilidade", f"{OFF}Maca<br>{ON}Cadeira de rodas", "wheelchair"),
        ("Mobilidade", f"{OFF}Maca", "seated"),
        ("Mobilidade", table((f"{OFF}Maca", f"{OFF}O2"), (f"{ON}Cadeira", f"{OFF}Isolamento")), "wheelchair"),
        ("Mobilidade", table(*[(f"{OFF}O2",) * 3] * 2, (f"{ON}Maca",)), "stretcher"),
        ("Mobilidade", table((ON, "Maca"), (OFF, "Cadeira")), "stretcher"),
        ("Observações", f"{OFF} Maca", "seated"),
        ("", '<a href="#"><img src="edit.png"></a>', "seated"),
    ],
)  # fmt: skip
def test_a_control_or_a_picture_is_read(title, cell, mobility):
    reading = reading_of(page(title, cell))
    assert not reading.problems
    assert [each.request.mobility for each in reading.entries] == [mobility]


@pytest.mark.parametrize(
    ("title", "cell", "why"),
    [
        ("Maca", '<img src="a7.gif">', "It is a picture"),
        ("Maca", '<img src="check_off.gif" alt="">', "It is a picture"),
        ("Maca", '<img src="data:image/png;base64,AAAA">', "It is a picture"),
        ("Maca", '<span class="la la-bed"></span>', "It is a picture"),
        ("Maca", '<span class="posto"></span>', "It is a picture"),
        ("Maca", "<svg><path/></svg>", "It is a picture"),
        ("Maca", '<i class="icon">&#xf00c;</i>', "It is a picture"),
        ("Maca", OFF + ON, "Write yes or no"),
        ("Observações", f"Maca: {ON} Sim", "clinical need"),
        ("Observações", f"{OFF} Urgente<br>Vem de maca", "clinical need"),
        ("Nome", 'Ana <img src="a.gif" alt="Maca">', "clinical need"),
        ("", '<i class="fa fa-wheelchair"></i>', "clinical need"),
    ],
)
def test_a_mark_that_may_be_a_need_refuses_its_row(title, cell, why):
    (problem,) = reading_of(page(title, cell)).problems
    assert why in str(problem.why)


def test_what_only_dresses_a_row_is_not_read():
    icon = '<i class="fa fa-clock"></i>'
    rows = [(icon, "01/03/2027"), (icon, f"{OFF} A", f"{icon} 9h"), (icon,)]
    (entry,) = reading_of(table((OFF, "Utente", f"Hora {icon}"), *rows)).entries
    assert (entry.request.id, entry.request.time, entry.days[0].day) == ("A", 540, 1)


def test_boxes_typed_in_a_sheet_are_read_like_a_pages():
    assert table_of("Utente;Maca\nA;☒ Sim ☐ Não".encode()).column("stretcher") == ["Sim"]


@pytest.mark.parametrize(
    ("inner", "address"),
    [
        (table(("Rua A",)), "Rua A"),
        (table((table(("Rua A",)),)), "Rua A"),
        (table(('<img src="pin.gif">', "Rua A", "12")), "Rua A 12"),
        (table(("Rua A",), ("Beja",)), "Rua A, Beja"),
        (table(("Rua A", "12"), ("7800", "Beja")), "Rua A 12, 7800 Beja"),
    ],
)
def test_a_table_in_a_cell_is_the_cells_text(inner, address):
    content = table(("Utente", "Morada", "Hora"), ("A", inner, "9h"), ("B", inner, "8h"))
    assert table_of(content.encode()).rows == {2: ("A", address, "9h"), 3: ("B", address, "8h")}


def test_a_row_of_page_numbers_is_no_patient():
    content = table(("Utente", "Nome", "Hora"), ("A", "Ana", "9h"), (table(("7", "8", "9")),))
    assert [each.request.id for each in reading_of(content).entries] == ["A"]


HEADER, A, B = ("Utente", "Nome", "Hora"), ("A", table(("Ana",)), "9h"), ("B", "Rui", "8h")
REAL = table(HEADER, A, B)


@pytest.mark.parametrize(
    "content",
    [
        table((table((REAL,)),)),
        table(("Hospital", "Mapa"), (table(("Início",), ("Sair",)), REAL)),
        table(("Hospital", "Mapa", "Página 1"), ("Menu", table((REAL,)), "Ajuda")),
        table(*((table(each),) for each in (HEADER, A, B))),
        table(("01/03/2027", table(HEADER, A)), ("02/03/2027", table(HEADER, B))),
        table(HEADER, A).removesuffix("</table>") + table(HEADER, B),
        table(HEADER, A).removesuffix("</td></tr></table>") + table(HEADER, B),
    ],
    ids=["wrapped", "menu", "wrapped by a menu", "by rows", "by days", "open", "open cell"],
)
def test_a_table_that_only_arranges_the_page(content):
    reading = reading_of(content)
    assert not reading.problems
    requests = [each.request for each in reading.entries]
    assert [(e.id, e.name, e.time) for e in requests] == [("A", "Ana", 540), ("B", "Rui", 480)]
