from dataclasses import astuple

import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.accuracy import typed_addresses
from data.addresses.postcodes import read_postcodes
from data.case.proposal import propose
from data.rows.facilities import FacilityEntry
from tests.support import town
from tests.support.files import as_csv, reading_of


@pytest.fixture(scope="module")
def table(shared):
    return read_postcodes((shared / "addresses" / "PT.zip").read_bytes())


def of_addresses(table, *addresses, destination="", facilities=()):
    rows = [(at, each, destination) for at, each in enumerate(addresses)]
    return propose(reading_of(as_csv([("id", "morada", "destino"), *rows])), facilities, table)


def of_points(*points):
    rows = [(at, f"{lat:.6f}", f"{lon:.6f}") for at, (lat, lon) in enumerate(points)]
    return propose(reading_of(as_csv([("id", "lat", "lon"), *rows])), (), None)


@given(st.lists(st.tuples(st.floats(38, 39), st.floats(-8.5, -7.5)), min_size=1, max_size=4))
def test_the_area_has_a_margin_and_sides_that_point_at_no_home(points):
    (proposal,) = of_points(*points)
    assert all(proposal.area.widened(-9.8).holds(*each) for each in points)
    assert all(side % 0.25 == 0 for side in astuple(proposal.area))


def test_a_few_far_rows_get_a_choice_and_rows_too_far_are_counted():
    near = [(38.0 + at / 1000, -7.9) for at in range(40)]
    whole, smaller = of_points(*near, (39.5, -8.9), (32.7, -16.9))
    assert (whole.beyond, whole.area.holds(39.5, -8.9)) == (1, True)
    assert (smaller.beyond, smaller.area.holds(39.5, -8.9)) == (2, False)


def test_it_covers_towns_postcodes_and_the_units_facilities():
    table = read_postcodes(town.postcode_zip())
    hospital = FacilityEntry("H", "H", (39.6, -8.0))
    (found,) = of_addresses(table, "Rua A, 2990-101", "Rua B, Vale Fingido", facilities=[hospital])
    assert (found.name, found.area.holds(*town.WEST), found.area.holds(39.6, -8)) == (
        "Poente",
        True,
        True,
    )
    assert of_addresses(table, "Rua A, Nenhures") == of_addresses(None, "Rua A, 2990-101") == []


@pytest.mark.parametrize(
    ("destination", "point"),
    [
        ("Hospital de Faro", (37.02, -7.93)),
        ("Hospital Central", (38.01, -7.87)),
        ("", (38.01, -7.87)),
    ],
)
def test_it_reaches_the_destinations_town_or_else_the_districts(table, destination, point):
    (found,) = of_addresses(table, "Rua A, 7630 Odemira", destination=destination)
    assert found.area.holds(*point)


def test_an_island_is_asked_for_whole(table):
    (found,) = of_addresses(table, "Rua A, Funchal", "Caminho B, Calheta")
    assert (found.area.holds(32.86, -17.17), found.area.holds(33.06, -16.34)) == (True, False)


@pytest.mark.parametrize("name", ["typed-porto", "beja-typed"])
def test_it_holds_every_home_of_a_real_file(shared, table, name):
    addresses, truth = typed_addresses(shared / "cases" / name)
    found = of_addresses(table, *addresses)[-1]
    assert all(found.area.holds(*each) for each in truth)
    assert max(found.area.size_km) < (90 if "porto" in name else 170)
