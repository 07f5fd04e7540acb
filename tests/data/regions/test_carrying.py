import pytest

from data.addresses import postcodes
from data.regions import library
from tests.support.command import boleia, in_district


@pytest.fixture
def carried(home, district, tmp_path, monkeypatch):
    """A folder exported on one computer. The data folder is then another's."""
    boleia("region", "add", "São Teste", *in_district(district))
    assert boleia("region", "export", "são teste", tmp_path / "pen").code == 0
    monkeypatch.setenv("BOLEIA_HOME", str(tmp_path / "other"))
    return tmp_path / "pen"


def test_a_region_and_the_postcodes_are_carried_to_another_computer(carried, district):
    assert [e["name"] for e in boleia("region", "import", carried, "--json").json] == ["São Teste"]
    assert postcodes.stored() is not None
    found = boleia("locate", district / "requests.csv", "--region", "São Teste", "--json").json
    assert found[0]["precision"] == "door"


def test_nothing_saved_is_replaced(carried):
    library.path_of("São Teste").parent.mkdir(parents=True)
    library.path_of("São Teste").write_bytes(b"mine")
    assert "already saved" in boleia("region", "import", carried).err
    assert library.path_of("São Teste").read_bytes() == b"mine"


def test_a_damaged_copy_or_the_wrong_folder_is_refused(carried):
    (path,) = carried.glob("*.region")
    path.write_bytes(path.read_bytes()[:-40])
    runs = [boleia("region", "import", each) for each in (carried, carried / "nowhere")]
    assert ([each.code for each in runs], library.names()) == ([2, 2], [])
    assert "holds no region" in runs[1].err
