import gzip

import pytest

from data import text
from data.addresses import register
from data.addresses.register import open_register, read_register
from data.geometry import Area
from data.tables import bulk
from solver import InputError
from tests.support import town
from tests.support.files import zipped


@pytest.fixture(autouse=True)
def _in_small_parts(monkeypatch):
    monkeypatch.setattr(text, "_BLOCK", 500)
    monkeypatch.setattr(bulk, "ROWS_AT_A_TIME", 40)


def test_the_national_layout_gives_each_door_once():
    doors = read_register(town.national_register())
    assert doors.equals(read_register(town.register()).assign(municipality=""))


def test_it_is_cropped_while_it_is_read():
    done = []
    doors = read_register(town.register(), Area.around(town.EAST, 3), done.append)
    assert (len(doors), set(doors["locality"])) == (57, {"ALDEIA DO FAZ DE CONTA"})
    assert (len(done), done[-1]) == (3, 1)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("pack", [bytes, gzip.compress, lambda e: zipped({"r": "x", "a.csv": e})])
def test_no_character_is_broken_between_two_parts(encoding, newline, pack):
    lines = ["lon;lat;street", *[f"-8,0;39,{n:03};ÇÃO ÉÉÉÉÉÉÉÉ" for n in range(200)]]
    doors = read_register(pack(newline.join(lines).encode(encoding)))
    assert (len(doors), set(doors["street"])) == (200, {"ÇÃO ÉÉÉÉÉÉÉÉ"})


def test_a_door_written_as_a_decimal_is_still_that_door():
    assert read_register(b"lon,lat,street,number\n-8,39,R A,7.0")["number"].tolist() == ["7"]


def test_a_file_that_unpacks_without_end_is_refused(monkeypatch):
    monkeypatch.setattr(register, "MAX_UNPACKED", 2000)
    with pytest.raises(InputError, match="once unpacked"):
        read_register(town.national_register())


def test_an_error_names_the_file(tmp_path):
    (tmp_path / "r.zip").write_bytes(town.national_register()[:-30])
    with pytest.raises(InputError, match=r"r\.zip: The table cannot be read"):
        open_register(tmp_path / "r.zip", None)
