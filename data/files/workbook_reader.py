"""A program that turns a workbook on standard input into JSON rows of text.

It runs in a process of its own because a damaged workbook can make the reader, which is Rust,
abort or never finish. That must not take the dashboard, and everyone's work, with it.
"""

import io
import json
import sys
from datetime import date, datetime, time, timedelta

from python_calamine import CalamineWorkbook, SheetVisibleEnum

MAX_MEMORY = 3 * 2**30


def main() -> None:
    if sys.platform == "linux":
        import resource  # noqa: PLC0415

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # a dump would hold patients' rows
        if resource.getrlimit(resource.RLIMIT_AS)[1] == resource.RLIM_INFINITY:
            resource.setrlimit(resource.RLIMIT_AS, (MAX_MEMORY, MAX_MEMORY))
    book, sheets = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read())), []
    for about in book.sheets_metadata:
        if about.visible == SheetVisibleEnum.Visible:
            sheet = book.get_sheet_by_name(about.name)
            rows = enumerate(sheet.to_python(), sheet.start[0] + 1) if sheet.start else ()
            texts = ((number, list(map(_text, cells))) for number, cells in rows)
            sheets.append((about.name, [row for row in texts if any(row[1])]))
    sys.stdout.write(json.dumps(sheets))


def _text(cell: object) -> str:
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() and abs(cell) < 1e16 else f"{cell:.12g}"
    if isinstance(cell, timedelta):
        return _clock(cell.total_seconds())
    if isinstance(cell, datetime):
        clock = _text(cell.time())
        return cell.date().isoformat() if clock == "00:00" else f"{cell.date()} {clock}"
    if isinstance(cell, time):
        return _clock(3600 * cell.hour + 60 * cell.minute + cell.second)
    return cell.isoformat() if isinstance(cell, date) else str(cell)


def _clock(seconds: float) -> str:
    return "{:02}:{:02}".format(*divmod(round(seconds / 60), 60))


if __name__ == "__main__":
    main()
