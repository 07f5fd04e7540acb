"""The choice of a reader by a workbook's content, since hospital systems name anything .xls."""
# ruff: noqa: PLC0415 - each run pays for what it imports

import io
import zipfile

from .grid import Grid

ZIP, OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def read_grids(content: bytes) -> list[Grid]:
    """Read a workbook of any format into a grid for each sheet. HTML and XML must be UTF-8."""
    if content.startswith(OLD_EXCEL):
        from .xls import read_xls

        return read_xls(content)
    if content.startswith(ZIP):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if "content.xml" in (names := archive.namelist()):
                from .ods import read_ods

                parts = [each for each in ("styles.xml", "content.xml") if each in names]
                return read_ods(*map(archive.open, parts))
            from .xlsx import read_xlsx

            return read_xlsx(content, archive)
    from .markup import read_markup

    return read_markup(content.decode())
