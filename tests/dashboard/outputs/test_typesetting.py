import io

import pypdf
import pytest
from hypothesis import given
from hypothesis import strategies as st
from reportlab.pdfbase.pdfmetrics import stringWidth

from dashboard.outputs import pdf
from dashboard.outputs.typesetting import Cell, lines_of


def pages(*story):
    document = pypdf.PdfReader(io.BytesIO(pdf.document(list(story), "", "Footer")))
    return [page.extract_text().split()[2:] for page in document.pages]  # without the footer


def lines(text, room):
    pdf.register_fonts()
    return lines_of(Cell(text, pdf.REGULAR), room)


@given(st.text("aiWçЖ王 \n\xa0", max_size=120), st.floats(2, 30))
def test_lines_fit_their_column_and_lose_no_letter(text, room):
    found = lines(text, room)
    assert all(stringWidth(line, pdf.REGULAR, 1) <= room + 1e-9 for line in found)
    assert "".join(found).replace(" ", "") == text.replace(" ", "").replace("\n", "")


def test_lines_end_between_words_and_at_line_feeds():
    assert lines("Rua  de\tAbril 12\xa0345\n\nBeja", 7.5) == [
        "Rua de Abril",
        "12\xa0345",
        "",
        "Beja",
    ]


def test_a_long_table_repeats_its_header_and_keeps_its_rows_whole():
    rows = [[f"row{n}", "\n".join([f"line{n}"] * 9)] for n in range(30)]
    printed = pages(pdf.table([["Who", "Where"], *rows], (1, 1)))
    assert len(printed) > 3
    assert all(page[:2] == ["Who", "Where"] and page[2].startswith("row") for page in printed)
    assert [word for page in printed for word in page[2:]] == " ".join(map(" ".join, rows)).split()


@pytest.mark.parametrize("in_a_table", [False, True])
def test_a_text_longer_than_a_page_goes_on_to_the_next(in_a_table):
    words = [f"word{n}" for n in range(3000)]
    text = " ".join(words)
    printed = pages(pdf.table([["Where"], [text]], (1,)) if in_a_table else pdf.text(text))
    assert len(printed) > 2
    assert [word for page in printed for word in page[in_a_table:]] == words


def test_more_letters_than_one_subset_of_a_font_holds_are_all_written():
    letters = [chr(code) for code in (*range(0xC0, 0x17F), *range(0x410, 0x450), *b"()\\<>&")]
    paragraph = pdf.text(" ".join(letters))
    assert pdf.height_of([paragraph]) > 0  # measured first, as the report's first page is
    assert "".join(pages(pdf.text("ωψχ"), paragraph)[0]) == "".join(["ωψχ", *letters])
