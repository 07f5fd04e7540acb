import io

import pypdf
import pytest
from hypothesis import given
from hypothesis import strategies as st
from reportlab.pdfbase.pdfmetrics import getFont, stringWidth

from dashboard.outputs import pdf
from dashboard.outputs.typesetting import Cell, lines_of


def pages(*story):
    document = pypdf.PdfReader(io.BytesIO(pdf.document(list(story), "", "Footer")))
    return [page.extract_text().split()[2:] for page in document.pages]  # without the footer


def lines(text, room):
    pdf.register_fonts()
    return lines_of(Cell(text, pdf.REGULAR), room)


@given(st.text("aiWçЖ \n\xa0", max_size=120), st.floats(2, 30))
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


@pytest.mark.parametrize(
    ("text", "printed"),
    [
        ("सीता परीक्षण", "[?]"),
        ("Ali محمد تجربة, 2.º", "Ali [?], 2.º"),
        ("王测试 (Wang) রহিম", "[?] (Wang) [?]"),
        ("\ufefb \ufffd\uffff", "[?]"),
        ("Олена, Nguyễn Thị, Ștefan Țest", "Олена, Nguyễn Thị, Ștefan Țest"),
        ("Jose\u0301 Ｌｉ\u200d\xad 1\u202f000", "José Li 1\xa0000"),
    ],
)
def test_letters_that_the_font_lacks_are_never_printed_as_boxes(text, printed):
    assert (pdf.printable(text), pdf.lacks_letters(text)) == (printed, "[?]" in printed)
    (page,) = pages(pdf.text(text, bold=True), pdf.table([["Who"], [text]], (1,)))
    assert page == [*printed.split(), "Who", *printed.split()]


@given(st.text(max_size=40))
def test_any_text_is_set_in_glyphs_that_both_weights_have(text):
    letters = set("".join(lines(text, 10)))
    for font in pdf.REGULAR, pdf.BOLD:
        assert all(getFont(font).face.charToGlyph[ord(each)] for each in letters)


@pytest.mark.parametrize("count", [1, 3000])
def test_pages_are_counted(count):
    content = pdf.document([pdf.text("/Count 99 /Kids " * count)], "/Count 98 /Kids", "")
    assert pdf.page_count(content) == len(pypdf.PdfReader(io.BytesIO(content)).pages)
