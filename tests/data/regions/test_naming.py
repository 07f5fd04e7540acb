import pytest

from data.addresses.postcodes import Postcodes, read_postcodes
from data.regions.islands import island_at
from data.regions.naming import meanings, the_one
from solver import InputError
from tests.support import town


@pytest.fixture(scope="module")
def table(shared):
    return read_postcodes((shared / "addresses" / "PT.zip").read_bytes())


@pytest.mark.parametrize(
    ("typed", "label", "holds"),
    [
        ("Madeira", "Madeira, the island", (32.65, -16.91)),
        ("ilha das flores", "Flores, the island", (39.45, -31.13)),
        ("Faial", "Faial, the island", (38.53, -28.63)),
        ("Gaia", "Vila Nova de Gaia, the concelho (Porto)", (41.12, -8.61)),
        ("Terras de Bouro", "Terras de Bouro, the concelho (Braga)", (41.73, -8.16)),
        ("Lagoa, Algarve", "Lagoa, the concelho (Faro)", (37.13, -8.45)),
        ("Lagoa (Açores)", "Lagoa, the concelho (São Miguel)", (37.74, -25.57)),
        ("Calheta, Madeira", "Calheta, the concelho (Madeira)", (32.72, -17.18)),
        ("Beja", "Beja, the concelho (Beja)", (38.01, -7.86)),
        ("Distrito de Beja", "Beja, the district", (37.6, -8.64)),
        ("Alentejo", "Alentejo, all of it", (39.29, -7.43)),
        ("Norte", "Norte, all of it", (41.8, -6.76)),
        ("Baleizão", "Baleizão, a place in Beja", (38.03, -7.71)),
        ("Pias, Serpa", "Pias, a place in Serpa", (38.02, -7.48)),
    ],
)
def test_the_large_come_before_any_hamlet(table, typed, label, holds):
    found = the_one(table, typed)
    assert (str(found.label), found.area().holds(*holds)) == (label, True)


@pytest.mark.parametrize("typed", ["Lagoa", "Calheta", "Açores"])
def test_a_tie_is_refused_with_ways_to_write_each(table, typed):
    with pytest.raises(InputError, match="Several places") as refusal:
        the_one(table, typed)
    ways = refusal.value.message.values["places"].split("; ")
    assert len({the_one(table, each) for each in ways}) == len(ways) > 1


def test_every_concelho_can_be_named(table):
    for name in table.spots["municipality"].unique()[::12]:
        assert name in [each.name for each in meanings(table, name)[:3]]


def test_the_islands_hold_their_postcodes(table):
    rows = table.spots[table.spots["postcode"].str.startswith("9")]
    points = set(zip(rows["lat"], rows["lon"], strict=True))
    assert sum(map(bool, map(island_at, points))) > 0.99 * len(points)


def test_an_island_needs_no_table_and_a_concelho_no_districts():
    assert the_one(None, "Terceira").area(20).size_km[0] == pytest.approx(40)
    earlier = Postcodes(read_postcodes(town.postcode_zip()).spots)
    assert the_one(earlier, "Poente").centre == town.door(town.WEST, 1, 5)
    with pytest.raises(InputError, match="nearest names are Vale Fingido"):
        the_one(earlier, "Val Fingid")
