"""Files past the limits are refused by a process that is short of memory and of time."""

import gzip
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from tests.support.files import as_ods, as_xlsx, unzipped, zipped

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the caps are Linux's")
CAPPED = """
import resource, sys
resource.setrlimit(resource.RLIMIT_DATA, (1200 * 2**20,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (30, 30))
from pathlib import Path
from dashboard.study.stored_form import read_study
from data.files.matrix import Matrix
from solver import InputError
from tests.support.files import reading_of
try:
    {reader}(Path(sys.argv[1]).read_bytes())
except InputError as error:
    print(error)
"""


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
    "large file": ("reading_of", written(lambda: b"a" * 51 * 2**20), "more than 50 MB"),
    "many rows": ("reading_of", written(lambda: b"morada\n" + b"a\n" * 200_001), "200000 rows"),
    "endless rows": ("reading_of", written(lambda: b"a\n" * 20_000_000), "200000 rows"),
    "endless row": ("reading_of", written(lambda: b"a;" * 20_000_000), "200 columns"),
    "many journeys": ("reading_of", written(A_YEAR.encode), "300000 journeys"),
    "workbook bomb": ("reading_of", bomb, "300 MB once unpacked"),
    "stray cell": ("reading_of", stray_cell, "stray cell"),
    "repeated rows": ("reading_of", written(lambda: as_ods([("a", "b")], 10**9)), "stray cell"),
    "study bomb": ("read_study", bomb, "500 MB once unpacked"),
    "matrix bomb": ("Matrix", written(lambda: gzip.compress(bytes(2**20)) * 5000), "500 MB"),
}


@pytest.mark.parametrize("name", CASES)
def test_the_refusal_names_the_limit(tmp_path, name):
    reader, write, limit = CASES[name]
    write(tmp_path / "file")
    command = [sys.executable, "-c", CAPPED.format(reader=reader), tmp_path / "file"]
    env = os.environ | {"OPENBLAS_NUM_THREADS": "1"}  # each thread's buffers count as memory
    done = subprocess.run(
        command, cwd=Path(__file__).parents[1], env=env, capture_output=True, text=True, check=False
    )
    assert limit in done.stdout, done.stderr
