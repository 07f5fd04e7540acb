"""The choice of a reader by a workbook's content, since hospital systems name anything .xls."""
# ruff: noqa: PLC0415 - each run pays for what it imports

import io
import re
import zipfile

from .grid import Grid

_ZIP, _CONTAINER = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
# The first record of an .xls with no container: its type, size, version and kind of stream.
_BARE = re.compile(rb"\x09[\x00\x02\x04\x08][\x04-\x14]\x00..([\x05\x10]\x00|\x00\x01)", re.DOTALL)


def is_binary_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _CONTAINER)) or bool(_BARE.match(content))


def read_grids(content: bytes) -> list[Grid]:
    """Read a workbook of any format into a grid for each sheet. HTML and XML must be UTF-8."""
    if content.startswith(_CONTAINER) or _BARE.match(content):
        from .xls import read_xls

        return read_xls(content)
    if content.startswith(_ZIP):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if "content.xml" in (names := archive.namelist()):
                from .ods import read_ods

                parts = [each for each in ("styles.xml", "content.xml") if each in names]
                return read_ods(*map(archive.open, parts))
            if "xl/workbook.bin" in names:
                from .xlsb import read_xlsb

                return read_xlsb(content)
            from .xlsx import read_xlsx

            return read_xlsx(archive)
    from .markup import read_markup

    return read_markup(content.decode())
