import errno
import os
import subprocess
import sys

import pytest

from data import storage
from data.addresses import postcodes
from data.geometry import Area
from data.regions import adding, extract, library
from solver import InputError
from tests.support import mocks, town
from tests.support.regions import add


def test_a_region_holds_roads_names_concelhos_and_hospitals(district):
    register = town.register()
    add("São Teste", extract=district / "roads.osm", register=register, credit="X")
    region = library.open_region("são teste")
    assert [each.name for each in region.about.facilities] == ["Hospital Imaginário"]
    assert [each.name for each in region.concelhos] == ["Poente"]
    assert {*town.STREETS, *town.REGISTERED} <= set(region.spots["street"])
    assert region.about.credits == ("© OpenStreetMap contributors (ODbL)", "X")
    library.remove("São Teste")
    assert library.names() == []


def test_a_region_holds_fire_and_ambulance_stations_read_or_downloaded(download, tmp_path):
    (tmp_path / "r.osm").write_bytes(town.extract(stations=True))
    fetched, _ = download(mocks.overpass(mocks.elements_of(tmp_path / "r.osm")))
    assert [(each.name, each.point) for each in library.open_region("Teste").about.stations] == [
        ("Bombeiros de Faz de Conta", town.STATION),
        ("Quartel", town.door(town.WEST, 2, 20)),
    ]
    assert fetched.about == extract.read_extract(tmp_path / "r.osm", "Teste").about


def test_an_extract_is_cropped_around_a_named_place(district):
    centre = adding.find("vale fingido", district / "roads.osm", offline=True).centre
    region = add("Vale", extract=district / "roads.osm", area=Area.around(centre, 3))
    assert [each.name for each in region.about.towns] == ["Vale Fingido"]
    assert (region.spots["street"] == town.STREETS[0]).sum() == 3


def test_a_download_equals_the_extract_and_leaves_no_cache(
    download, good, district, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    fetched, _ = download(good)
    local = add("Teste", extract=district / "roads.osm")
    assert (fetched.about, fetched.concelhos) == (local.about, local.concelhos)
    assert (fetched.network.stretches == local.network.stretches).all()
    assert [path.name for path in tmp_path.iterdir()] == ["home"]


def test_real_data_through_the_download_path(download, shared):
    source, area = shared / "maps" / "andorra.osm.pbf", Area.around((42.51, 1.53), 4)
    fetched, _ = download(mocks.overpass(mocks.elements_of(source)), area)
    local = extract.read_extract(source, "Teste", area)
    assert fetched.about == local.about
    assert fetched.network.stretches["km"].sum() > 100
    assert fetched.network.stretches["km"].sum() == pytest.approx(
        local.network.stretches["km"].sum(), rel=0.02
    )


@pytest.mark.parametrize(
    ("name", "content"),
    [("a.osm.pbf", b"\0\0\0\x0djunk"), ("a.osm", town.extract()[:700]), ("a.txt", b"x")],
    ids=["pbf", "xml", "text"],
)
def test_a_corrupt_extract(tmp_path, name, content):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match="Download it again"):
        add("Teste", extract=tmp_path / name)
    assert library.names() == []


def test_an_area_too_large(district, monkeypatch):
    with pytest.raises(InputError, match="from 1 to 150 km"):
        Area.around((39, -8), 151)
    monkeypatch.setattr(extract, "MAX_WAYS", 3)
    with pytest.raises(InputError, match="smaller radius"):
        add("Teste", extract=district / "roads.osm")


@pytest.mark.parametrize("name", ["../x", "a/b", "a\\b", "C:x", "", "NUL", "x" * 61])
def test_a_name_cannot_be_a_path(name):
    with pytest.raises(InputError, match="Name the region"):
        library.open_region(name)


def test_the_postcode_table_is_downloaded_once(monkeypatch):
    with mocks.server(lambda *_: town.postcode_zip()) as server:
        monkeypatch.setenv("BOLEIA_POSTCODES_URL", server.url)
        first, second = (postcodes.ensure(may_download=True) for _ in range(2))
        assert first.lacking == second.lacking == []
    assert len(server.heard) == 1


def test_a_full_disk_keeps_the_earlier_region(district, monkeypatch):
    add("Teste", extract=district / "roads.osm")
    before = library.path_of("Teste").read_bytes()

    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="Free some disk space"):
        add("Teste", extract=district / "roads.osm", register=town.register())
    assert [path.read_bytes() for path in (storage.home() / "regions").iterdir()] == [before]


def test_being_killed_while_saving_keeps_the_earlier_region(district):
    add("Teste", extract=district / "roads.osm")
    script = (
        "import os; from data import storage; from data.regions import library;"
        "os.fsync = lambda _: os._exit(9);"
        "storage.write_atomically(library.path_of('Teste'), b'half')"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 9
    assert library.names() == ["Teste"]
    assert library.open_region("Teste").about.facilities
    (leftover,) = (storage.home() / "regions").glob(".*.part")
    os.utime(leftover, (0, 0))
    add("Outro", extract=district / "roads.osm")
    assert not leftover.exists()


def test_a_damaged_region_is_named_and_a_damaged_conversion_is_redone(district):
    add("Teste", extract=district / "roads.osm")
    library.converted(district / "roads.osm")
    for path in storage.home().rglob("*.region"):
        path.write_bytes(path.read_bytes()[:-40])
    with pytest.raises(InputError, match="“Teste” is damaged"):
        library.open_region("Teste")
    assert library.converted(district / "roads.osm").about.facilities


def test_a_map_with_no_towns_takes_them_from_the_postcodes(tmp_path):
    roads = town.osm({1: town.WEST, 2: (39.01, -7.79)}, [([1, 2], {"highway": "primary"})])
    (tmp_path / "r.osm").write_bytes(roads)
    assert add("Teste", extract=tmp_path / "r.osm").about.towns == ()
    postcodes.keep(postcodes.read_postcodes(town.postcode_zip()))
    towns = library.open_region("Teste").about.towns
    assert {each.name for each in towns} == {"Vale Fingido", "Aldeia do Faz de Conta"}
