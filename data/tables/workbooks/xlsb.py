"""Binary workbooks of Excel 2007 and later, of which calamine gives only the values."""

import io

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from .grid import Grid
from .number_formats import shown


def read_xlsb(content: bytes) -> list[Grid]:
    book, grids = CalamineWorkbook.from_filelike(io.BytesIO(content)), []
    for about in book.sheets_metadata:
        grids.append(grid := Grid(about.name, about.visible != SheetVisibleEnum.Visible))
        if about.typ != SheetTypeEnum.WorkSheet:
            grid.fault = "no cells"
            continue
        with grid.filling():
            sheet = book.get_sheet_by_name(about.name)
            top, left = sheet.start or (0, 0)
            for row, cells in enumerate(sheet.to_python() if sheet.start else [], top + 1):
                for column, value in enumerate(cells, left):
                    grid.put(row, column, shown(value))
    return grids
