"""One description of a workbook, with its looks, written in each format that people send."""

import io
import struct
from dataclasses import dataclass, field
from datetime import date, datetime, time
from xml.sax.saxutils import escape, quoteattr

import openpyxl
import xlwt
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

from tests.support.files import as_csv, zipped


@dataclass(frozen=True)
class Cell:
    """`text` is what a typed `value` shows under its format. `corrects` is struck out before it."""

    text: str
    value: object = None
    code: str = "General"
    struck: bool = False
    corrects: str = ""

    @property
    def is_error(self):
        return self.text.startswith("#")

    @property
    def is_formula(self):
        return self.text.startswith("=")


@dataclass
class Page:
    """Rows and columns count from 0. A merge is its first and last row and column."""

    rows: list
    name: str = "Folha1"
    hidden_rows: set = field(default_factory=set)
    merges: list = field(default_factory=list)
    hidden_columns: set = field(default_factory=set)
    hidden: bool = False

    def cells(self):
        """Each row's cells with the rows and columns that they span; None where one is covered."""
        spans = {(t, left): (b - t + 1, r - left + 1) for t, left, b, r in self.merges}
        covered = {
            (row, at)
            for top, left, bottom, right in self.merges
            for row in range(top, bottom + 1)
            for at in range(left, right + 1)
        } - spans.keys()
        width = max(map(len, self.rows))
        return [
            [
                None if (row, at) in covered else (_cell(each), *spans.get((row, at), (1, 1)))
                for at, each in enumerate([*cells, *[""] * width][:width])
            ]
            for row, cells in enumerate(self.rows)
        ]

    def filled(self):
        for row, cells in enumerate(self.cells()):
            yield from ((row, at, *e) for at, e in enumerate(cells) if e and e[0].text)


def _cell(each):
    return each if isinstance(each, Cell) else Cell(each)


def xlsx(*pages):
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for page in pages:
        sheet = book.create_sheet(page.name)
        sheet.sheet_state = "hidden" if page.hidden else "visible"
        for row, at, cell, *_ in page.filled():
            value = cell.text if cell.value is None else cell.value
            if cell.corrects:
                value = CellRichText(TextBlock(InlineFont(strike=True), cell.corrects), value)
            written = sheet.cell(row + 1, at + 1, value)
            written.number_format, written.font = cell.code, Font(strike=cell.struck)
        for top, left, bottom, right in page.merges:
            sheet.merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
        for row in page.hidden_rows:
            sheet.row_dimensions[row + 1].hidden = True
        for at in page.hidden_columns:
            sheet.column_dimensions[chr(65 + at)].hidden = True
    book.save(content)
    return content.getvalue()


def xls(*pages):
    book, content = xlwt.Workbook(encoding="utf-8", style_compression=2), io.BytesIO()
    for page in pages:
        sheet = book.add_sheet(page.name)
        sheet.visibility = int(page.hidden)
        for row, at, cell, *_ in page.filled():
            style = xlwt.easyxf(f"font: struck_out {cell.struck}", cell.code)
            if cell.is_error:
                sheet.row(row).set_cell_error(at, 0x2A, style)
            elif cell.corrects:
                runs = (cell.corrects, xlwt.easyfont("struck_out on")), (cell.text, xlwt.Font())
                sheet.write_rich_text(row, at, runs, style)
            elif cell.is_formula:
                sheet.write(row, at, xlwt.Formula(cell.text[1:]), style)
            else:
                sheet.write(row, at, cell.text if cell.value is None else cell.value, style)
        for top, left, bottom, right in page.merges:
            sheet.merged_ranges.append((top, bottom, left, right))
        for row in page.hidden_rows:
            sheet.row(row).hidden = True
        for at in page.hidden_columns:
            sheet.col(at).hidden = True
    book.save(content)
    return content.getvalue()


@dataclass(frozen=True)
class Formula:
    """A formula of `bare_xls`, which has saved this number."""

    saved: float
    on_load: bool = True


def bare_xls(rows, version=0, encoding="cp1252"):
    """BIFF records with no container and no styles. Version 0 is what simple exporters claim."""

    def record(kind, content=b""):
        return struct.pack("<HH", kind, len(content)) + content

    def begins(stream):
        kind = {2: 0x0009, 3: 0x0209, 4: 0x0409}.get(version, 0x0809)
        return record(kind, struct.pack("<4H", {5: 0x500, 8: 0x600}.get(version, 0), stream, 0, 0))

    def cell(row, at, value):
        start, later = struct.pack("<HH", row, at) + bytes(2 + (version == 2)), version != 2
        if isinstance(value, Formula):
            kind = {3: 0x0206, 4: 0x0406}.get(version, 0x0006)
            return record(kind, start + struct.pack("<dH8x", value.saved, 2 * value.on_load))
        if not isinstance(value, str):
            return record(0x0003 + 0x0200 * later, start + struct.pack("<d", value))
        text = value.encode(encoding)
        size = struct.pack("<H" if later else "<B", len(text)) + bytes(version == 8)
        return record(0x0004 + 0x0200 * later, start + size + text)

    cells = b"".join(cell(n, at, e) for n, row in enumerate(rows) for at, e in enumerate(row))
    sheet = begins(0x10) + cells + record(0x0A)
    if version < 5:
        return sheet
    name = b"\x01" + bytes(version == 8) + b"a"
    listed = record(0x85, struct.pack("<IH", 26 + len(name), 0) + name)
    return begins(0x05) + listed + record(0x0A) + sheet


def _ods_cell(cell, down, across):
    value, text = cell.value, escape(cell.text)
    if cell.is_formula:
        return f'<table:table-cell table:formula="of:{text}"/>'
    if isinstance(value, date):
        typed = f'"date" office:date-value="{value.isoformat()}"'
    elif isinstance(value, time):
        typed = f'"time" office:time-value="PT{value:%HH%MM}00S"'
    else:
        typed = '"string"' if value is None else f'"float" office:value="{value}"'
    if cell.corrects:
        text = f'<text:span text:style-name="x">{cell.corrects}</text:span>{text}'
    return (
        f'<table:table-cell office:value-type={typed} table:style-name="{"x" * cell.struck}" '
        f'table:number-rows-spanned="{down}" table:number-columns-spanned="{across}">'
        f"<text:p>{text}</text:p></table:table-cell>"
    )


def ods(*pages):
    def shown(is_hidden):
        return f'table:visibility="{"filter" if is_hidden else "visible"}"'

    body = ""
    for page in pages:
        rows = page.cells()
        body += f'<table:table table:name="{page.name}" table:style-name="{"h" * page.hidden}">'
        for at in range(len(rows[0])):
            body += f"<table:table-column {shown(at in page.hidden_columns)}/>"
        for row, cells in enumerate(rows):
            inside = "".join(_ods_cell(*e) if e else "<table:covered-table-cell/>" for e in cells)
            body += f"<table:table-row {shown(row in page.hidden_rows)}>{inside}</table:table-row>"
        body += "</table:table>"
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "style")
    )
    styles = (
        '<style:style style:name="x"><style:text-properties style:text-line-through-style="solid"/>'
        '</style:style><style:style style:name="h"><style:table-properties table:display="false"/>'
        "</style:style>"
    )
    content = (
        f"<office:document-content {spaces}><office:automatic-styles>{styles}"
        f"</office:automatic-styles><office:body><office:spreadsheet>{body}</office:spreadsheet>"
        "</office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<a/>", "content.xml": content})


def html(*pages):
    """Sheets become tables under headings. Cells are left open, as exporters leave them."""
    body = ""
    for page in pages:
        body += f"<h2>{page.name}</h2>" * (page.name != "Folha1") + "<table>"
        for row, cells in enumerate(page.cells()):
            body += '<tr style="display: none">' if row in page.hidden_rows else "<tr>"
            for cell, down, across in filter(None, cells):
                body += f'<td class="{"x" * cell.struck}" rowspan={down} colspan={across}>'
                body += f"<s>{cell.corrects}</s>{escape(cell.text) or '&nbsp;'}"
        body += "</table>"
    style = "<style>td.x { text-decoration: line-through }</style>"
    return f"<html><head><title>Mapa</title>{style}</head><body>{body}".encode(
        "cp1252", "xmlcharrefreplace"
    )


def _xml_data(cell):
    value = cell.value
    if cell.is_formula:
        return ""
    if isinstance(value, date | time):
        day = value if isinstance(value, date) else date(1899, 12, 31)
        clock = value.time() if isinstance(value, datetime) else value if day != value else time()
        return f'<Data ss:Type="DateTime">{datetime.combine(day, clock).isoformat()}.000</Data>'
    if value is not None:
        return f'<Data ss:Type="Number">{value}</Data>'
    if cell.is_error:
        return f'<Data ss:Type="Error">{cell.text}</Data>'
    return f'<Data ss:Type="String"><S>{cell.corrects}</S>{escape(cell.text)}</Data>'


def excel_xml(*pages):
    styles, body = {}, ""
    for page in pages:
        body += f'<Worksheet ss:Name="{page.name}"><Table>'
        for at in sorted(page.hidden_columns):
            body += f'<Column ss:Index="{at + 1}" ss:Hidden="1"/>'
        for row, cells in enumerate(page.cells()):
            body += f'<Row ss:Hidden="{int(row in page.hidden_rows)}">'
            for at, (cell, down, across) in (e for e in enumerate(cells) if e[1] and e[1][0].text):
                style = styles.setdefault((cell.code, cell.struck), len(styles))
                body += (
                    f'<Cell ss:Index="{at + 1}" ss:StyleID="{style}" ss:MergeDown="{down - 1}" '
                    f'ss:MergeAcross="{across - 1}" ss:Formula="{cell.text * cell.is_formula}">'
                ).replace(' ss:Formula=""', "") + f"{_xml_data(cell)}</Cell>"
            body += "</Row>"
        options = "<WorksheetOptions><Visible>SheetHidden</Visible></WorksheetOptions>"
        body += f"</Table>{options * page.hidden}</Worksheet>"
    listed = "".join(
        f'<Style ss:ID="{number}"><Font ss:StrikeThrough="{int(struck)}"/>'
        f"<NumberFormat ss:Format={quoteattr(code)}/></Style>"
        for (code, struck), number in styles.items()
    )
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    book = (
        f'<Workbook xmlns="{space}" xmlns:ss="{space}"><Styles>{listed}</Styles>{body}</Workbook>'
    )
    return f'<?xml version="1.0"?>\n{book}'.encode()


def csv(*pages):
    """It has no looks: sheets are stacked under their names, and merged cells are left empty."""
    rows = []
    for page in pages:
        rows += [(page.name,)] * (page.name != "Folha1")
        rows += [[each[0].text if each else "" for each in cells] for cells in page.cells()]
    return as_csv(rows, ";")


WITH_SHEETS = (xlsx, xls, ods, excel_xml)
WITH_LOOKS = (*WITH_SHEETS, html)
ALL = (*WITH_LOOKS, csv)
