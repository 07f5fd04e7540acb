"""The app and the command make the same case of the same file."""

from dashboard.study.study import Study
from data import read_case
from data.case.files import open_locator
from data.case.pipeline import Pipeline
from data.rows.requests import read_requests
from tests.support import town
from tests.support.files import as_csv, table_of


def locator_of(district):
    return open_locator(
        None, district / "roads.osm", district / "register.csv", district / "PT.zip"
    )


def test_a_study_and_read_case_give_the_same_demand(district, tmp_path):
    rows = [*town.PATIENTS, ("X", "", "Rua 25 de Abril 1, Aldeia do Faz de Conta", "Nenhum", "9h")]
    (tmp_path / "r.csv").write_bytes(as_csv(rows))
    case = read_case(
        tmp_path / "r.csv",
        roads=district / "roads.osm",
        addresses=district / "register.csv",
        postcodes=district / "PT.zip",
        skip_bad_rows=True,
        on_warning=str,
    )
    locator = locator_of(district)
    study = Study(table=table_of(as_csv(rows)), region=locator.region)
    study.place(locator)
    assert study.case.demand == case.demand
    assert case.demand.requests
    assert "X" in [each.id for each in case.demand.unplanned]


def test_a_home_that_is_already_placed_is_not_looked_for_again(district):
    reading, locator = read_requests(table_of(as_csv(town.PATIENTS))), locator_of(district)
    first = Pipeline(reading, locator)
    homes = first.homes()
    (query, _), *_, (_, elsewhere) = first.located.items()
    again = Pipeline(reading, locator, located={query: elsewhere}).homes()
    assert homes[2] != elsewhere
    assert again == homes | {2: elsewhere}
