import json

import openpyxl
import pytest

from data import read_scenario
from tests.support.command import boleia, in_district, with_matrix
from tests.support.files import as_csv, as_xlsx
from tests.support.ledgers import total_of, town_ledger

G5 = ["U9", "U10", "U11"]


@pytest.fixture
def run(district, tmp_path):
    def running(command, rows, *more):
        (tmp_path / "faturas.csv").write_bytes(as_csv(rows, ";"))
        return boleia(command, tmp_path / "faturas.csv", *in_district(district), *more)

    return running


def without(rows, *titles):
    return [
        [e for e, title in zip(row, rows[0], strict=True) if title not in titles] for row in rows
    ]


def test_bejas_ledger_gives_its_prices_and_its_inflated_bills(shared):
    case = shared / "cases" / "sns-beja-300"
    truth, inputs = json.loads((case / "ledger.json").read_text()), with_matrix(case)[1:]
    carriers = "--carriers", case / "carriers.csv"
    found = boleia("check", case / "ledger.csv", *inputs, *carriers, "--json").json
    assert found["paid_cost"] == truth["paid_cost"]
    for vehicle, prices in truth["prices"].items():
        assert found["fitted_prices"][vehicle]["per_km"] == pytest.approx(prices["per_km"], 0.02)
    listed = {frozenset(each["patients"]) for each in found["queries"]}
    assert listed >= set(map(frozenset, truth["overbilled"]))
    assert len(listed) <= len(truth["overbilled"]) + 2


@pytest.mark.parametrize("repeated", [False, True])
@pytest.mark.parametrize("dropped", ["", "Ordem"])
def test_check_gives_what_was_paid_the_prices_and_the_queries(run, district, repeated, dropped):
    rows = without(town_ledger(district, repeated=repeated), dropped)
    found = run("check", rows, "--json").json
    assert found["paid_cost"] == pytest.approx(total_of(town_ledger(district)), abs=0.2)
    van = found["fitted_prices"]["van"]
    assert (van["per_km"], van["call_out"]) == (pytest.approx(0.7, 0.01), 11)
    assert found["fitted_prices"]["ambulance"]["per_km"] == 0.66
    assert "ambulance.per_km" in found["undetermined_prices"]
    (query,) = found["queries"]
    assert (sorted(query["patients"]), query["cause"]) == (sorted(G5), "km")
    assert query["paid"] == pytest.approx(1.6 * query["cost"], 0.01)


@pytest.mark.parametrize(("per_km", "is_told"), [(0.65, False), (0.7, True)])
def test_a_van_that_is_dearer_than_the_presets_ambulance_is_told(run, district, per_km, is_told):
    text = run("check", town_ledger(district, per_km=per_km)).out
    assert ("ambulance's prices too" in text) == is_told


def test_bills_that_no_prices_explain_are_told(run, district):
    header, *rows = town_ledger(district)
    uneven = [[*e[:-1], total_of([e]) * (0.75 + int(e[8][1:]) * 5 % 7 / 12)] for e in rows]
    told = ["check the carriers' bases" in run("check", [header, *e]).out for e in (rows, uneven)]
    assert told == [False, True]


def test_the_ledger_changes_no_saving(run, district):
    rows = town_ledger(district)
    paid, bare = (
        run("plan", each, "--generations", 2, "--json").json
        for each in (rows, without(rows, "Valor faturado"))
    )
    keys = "plan_cost", "today_cost", "gain_over_today", "yearly_gain"
    assert [paid[key] for key in keys] == [bare[key] for key in keys]
    assert paid["ledger"]["cost"] == paid["today_cost"] < paid["paid_cost"]
    assert "paid_cost" not in bare


def test_the_text_adds_up_by_service_and_by_month(run, district):
    rows = town_ledger(district)
    lines = run("check", rows).out.splitlines()
    for name, word in (("Diálise", "Diálise"), ("February 2027", "/02/")):
        own = [row for row in rows[1:] if word in row[7] + row[4]]
        (line,) = (each for each in lines if each.strip().startswith(name))
        assert f" {len(own)} " in line
        assert f"€{total_of(own):,.2f}" in line
    assert any("not an accusation" in each for each in lines)


def test_without_groups_the_total_stands_beside_the_estimate_of_today(run, district):
    rows = without(town_ledger(district), "Grupo", "Ordem")
    found = run("check", rows, "--json").json
    assert found["paid_cost"] == pytest.approx(total_of(rows))
    assert (found["ledger"]["cost"], found["queries"]) == (found["first_come_cost"], [])
    assert "estimate of today" in run("check", rows).out


def test_an_amount_in_doubt_is_asked_about_and_the_flag_answers(run, district):
    header, *rows = town_ledger(district, repeated=True, per_km=0.42)
    pairs = [header, *(row for row in rows if int(row[8][1:]) % 12 in (1, 7, 10))]
    asked = run("check", pairs, "--json")
    assert asked.json["paid_cost"] is None
    assert '--column "Valor faturado=trip_paid"' in asked.err
    answers = (f"Valor faturado={each}_paid" for each in ("patient", "trip"))
    shares, trips = (run("check", pairs, "--column", e, "--json").json for e in answers)
    assert shares["paid_cost"] == pytest.approx(total_of(pairs)) == 2 * trips["paid_cost"]


def test_out_writes_the_finance_offices_workbook_and_the_prices(run, district, tmp_path):
    rows = town_ledger(district)
    run("check", rows, "--out", tmp_path / "out")
    scenario = read_scenario((tmp_path / "out" / "prices.toml").read_bytes())
    assert scenario.vehicle("van").tariff.per_km == 0.7
    assert "van.per_km" in scenario.from_ledger
    book = openpyxl.load_workbook(tmp_path / "out" / "ledger.xlsx")
    _, query = book["Bills to ask about"].values
    assert {"G5", "U9, U10, U11", "11, 12, 13"} <= set(query)
    assert book["Trips"].max_row == 1 + 24
    cells = " ".join(str(each) for sheet in book for row in sheet.values for each in row)
    assert not any(row[1] in cells or row[2] in cells for row in rows[1:])
    again = boleia("plan", tmp_path / "out" / "ledger.xlsx", *in_district(district))
    assert (again.code, "Boleia" in again.err) == (2, True)


def test_out_with_no_amounts_says_what_it_needs(run, district, tmp_path):
    found = run("check", without(town_ledger(district), "Valor faturado"), "--out", tmp_path / "o")
    assert (found.code, "with a group and an amount" in found.err) == (2, True)


def test_a_workbook_of_numbers_reads_as_the_text_does(run, district, tmp_path):
    header, *rows = town_ledger(district)
    numbers = [[*row[:-1], total_of([row])] for row in rows]
    (tmp_path / "f.xlsx").write_bytes(as_xlsx(Faturas=[header, *numbers]))
    found = boleia("check", tmp_path / "f.xlsx", *in_district(district), "--json").json
    assert found["ledger"] == run("check", [header, *rows], "--json").json["ledger"]
