"""Files past the limits are refused by a process that is short of memory and of time."""

import gzip
import sys
import zipfile

import pytest

from tests.support.capped import refusal
from tests.support.files import as_ods, as_xlsx, unzipped, zipped

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the caps are Linux's")


def bomb(path):
    with (
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("a.xml", "w") as member,
    ):
        for _ in range(520):
            member.write(bytes(2**20))


def stray_cell(path):
    members = unzipped(as_xlsx(a=[("morada", "x")]))
    sheet = "xl/worksheets/sheet1.xml"
    path.write_bytes(
        zipped(members | {sheet: members[sheet].replace(b'r="B1"', b'r="XFD1048576"')})
    )


def written(make):
    return lambda path: path.write_bytes(make())


A_YEAR = "id;morada;data;até;dias\n" + "".join(
    f"{n};A;1/1/2027;31/12/2027;seg a dom\n" for n in range(60_000)
)
CASES = {
    "large file": ("requests", written(lambda: b"a" * 51 * 2**20), "more than 50 MB"),
    "many rows": ("requests", written(lambda: b"morada\n" + b"a\n" * 200_001), "200000 rows"),
    "endless rows": ("requests", written(lambda: b"a\n" * 20_000_000), "200000 rows"),
    "endless row": ("requests", written(lambda: b"a;" * 20_000_000), "200 columns"),
    "many journeys": ("requests", written(A_YEAR.encode), "300000 journeys"),
    "workbook bomb": ("requests", bomb, "300 MB once unpacked"),
    "stray cell": ("requests", stray_cell, "stray cell"),
    "repeated rows": ("requests", written(lambda: as_ods([("a", "b")], 10**9)), "stray cell"),
    "study bomb": ("study", bomb, "500 MB once unpacked"),
    "matrix bomb": ("matrix", written(lambda: gzip.compress(bytes(2**20)) * 5000), "500 MB"),
}


@pytest.mark.parametrize("name", CASES)
def test_the_refusal_names_the_limit(tmp_path, name):
    kind, write, limit = CASES[name]
    write(tmp_path / "file")
    assert limit in refusal(kind, tmp_path / "file")
