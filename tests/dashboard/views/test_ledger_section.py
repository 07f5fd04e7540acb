import io
from dataclasses import fields, replace

import pypdf
import pytest

from dashboard.outputs.bundle import makers
from dashboard.study.settings import IN_EUROS, with_prices_raised
from dashboard.study.stored_form import read_study, write_study
from dashboard.text import ledger_sentences
from dashboard.text.language import Language
from data import preset
from data.scenarios.files import PRESETS
from solver import Group, Tariff, audit
from tests.support.ledgers import town_ledger
from tests.support.pages import named, opened
from tests.support.studies import planned, replan


@pytest.fixture
def study(district):
    return planned(district, town_ledger(district, starts_from="facility"))


def test_adopting_makes_a_scenario_whose_mark_goes_when_the_price_is_changed(study):
    app = opened(study, "result")
    assert any("below the" in each.value for each in app.markdown)
    named(app.button, "Adopt these prices").click().run()
    assert [each.settings.vehicle("van").tariff.per_km for each in study.scenarios] == [0.63, 0.7]
    rules = opened(study, "rules")
    price = named(rules.number_input, "Price per km")
    assert "from the ledger" in price.label
    assert "assumed" not in named(rules.number_input, "Each further patient").label
    price.set_value(0.8).run()
    assert "from the ledger" not in named(rules.number_input, "Price per km").label
    assert "van.call_out" in study.scenario.settings.from_ledger


def test_the_answer_to_whose_amount_it_is_stays_with_the_study(district):
    header, *rows = town_ledger(district, starts_from="facility", repeated=True, per_km=0.42)
    study = planned(district, [header, *(e for e in rows if int(e[8][1:]) % 12 in (1, 7, 10))])
    app = opened(study, "result")
    assert any("not compared yet" in each.value for each in app.markdown)
    named(app.pills, "What is a row's").set_value("trip").run()
    assert replan(read_study(write_study(study))).reconciliation.per == "trip"


def test_all_prices_are_raised_on_the_rules_page(study):
    app = opened(study, "rules")
    named(app.number_input, "Raise all prices").set_value(10)
    named(app.button, "Raise").click().run()
    assert study.scenario.settings.vehicle("van").tariff.per_km == 0.693


@pytest.mark.parametrize("name", PRESETS)
def test_raising_all_prices_raises_a_bill_by_as_much(demo, name):
    groups = [Group.of(each) for each in demo.plan.trips]
    before, after = (
        audit(replace(demo.problem, scenario=each), groups).cents
        for each in (preset(name), with_prices_raised(preset(name), 0.07))
    )
    assert after == pytest.approx(1.07 * before, 1e-4)


def test_every_value_of_a_tariff_is_either_raised_or_no_price():
    others = {each.name for each in fields(Tariff)} - set(IN_EUROS)
    limits = {"short_km", "long_km", "free_wait_min", "full_wait_hours", "call_out_per", "km_from"}
    assert {each for each in others if not each.endswith("share")} == limits


@pytest.mark.parametrize("code", ["en", "pt"])
def test_the_report_has_the_match_on_its_first_page_and_names_nobody(study, code):
    say, result = Language(code), study.scenario.result
    report = makers(result, "", [], say)["report.pdf"]()
    pages = [" ".join(e.extract_text().split()) for e in pypdf.PdfReader(io.BytesIO(report)).pages]
    assert " ".join(say.show(*ledger_sentences.closeness(result)).split()) in pages[0]
    whole = " ".join(pages)
    assert say("Checked against the ledger") in whole
    assert not any(e.name in whole or f"{e.label}," in whole for e in result.problem.requests)
