"""Files as people and their programs write them."""

import csv
import io
import zipfile
from xml.sax.saxutils import escape

import openpyxl
import xlwt

from data.rows.columns import REQUEST_COLUMNS
from data.rows.layout import read_table
from data.rows.requests import read_requests
from data.rows.row_reader import require_single_columns

AWKWARD_NAMES = (
    "=1+1", "<b>x</b>", "${7*7}", "a`b", "João D'Ávila", "{{x}}", "\\2", "</script>", "*a* $b$",
    ":smile:", "[a](b)", "Łukasz Șerban",
)  # fmt: skip


def as_csv(rows, separator=",", encoding="utf-8", **options):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, **options).writerows(rows)
    return text.getvalue().encode(encoding)


def as_xlsx(**sheets):
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(list(row))
    book.save(content)
    return content.getvalue()


def as_xls(rows):
    book, content = xlwt.Workbook(encoding="utf-8"), io.BytesIO()
    sheet = book.add_sheet("Folha1")
    for number, row in enumerate(rows):
        for at, cell in enumerate(row):
            sheet.write(number, at, cell)
    book.save(content)
    return content.getvalue()


def as_ods(rows, repeated=1):
    cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    body = "".join(
        f'<table:table-row table:number-rows-repeated="{repeated}">'
        + "".join(cell.format(escape(each)) for each in row)
        + "</table:table-row>"
        for row in rows
    )
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="Folha1">{body}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        }
    )


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, member in members.items():
            archive.writestr(name, member)
    return content.getvalue()


def unzipped(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def edited(content, *changes):
    """A file with each old text replaced by the new one that follows it, in whichever part."""
    members = unzipped(content) if content.startswith(b"PK") else {"": content}
    for old, new in zip(changes[::2], changes[1::2], strict=True):
        assert any(old.encode() in each for each in members.values()), old
        members = {name: e.replace(old.encode(), new.encode()) for name, e in members.items()}
    return members.get("") or zipped(members)


def table_of(content, sheet=None):
    table = read_table(content, REQUEST_COLUMNS, sheet)
    require_single_columns(table)
    return table


def reading_of(content, sheet=None):
    return read_requests(table_of(content.encode() if isinstance(content, str) else content, sheet))
