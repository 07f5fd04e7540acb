from pathlib import Path

import pypdf
from playwright.sync_api import expect

from tests.support import town
from tests.support.files import as_csv

AWKWARD = "<b>Cruz</b> `${7*7}` *x*"


def test_carriers_are_seen_moved_added_switched_off_and_kept(manager, district, tmp_path):
    manager.plan(district / "requests.csv", "Teste")
    cautions = " ".join(manager.cautions())
    assert "assumed to be based at the seat" in cautions
    assert "1 place is unconfirmed" in cautions
    assumed = manager.figures()

    manager.click("2 Locations", "Carriers")
    manager.sees("2 carriers are in use")
    expect(manager.map.locator(".pin.carrier")).to_have_count(2)
    manager.click("Nascente (assumed)")
    manager.sees("A click on the map moves the base of “Nascente”")
    expect(manager.map.locator(".pin.carrier")).to_have_count(1)
    manager.map.locator(".leaflet-container").click(position={"x": 360, "y": 235})
    manager.click("Confirm", "Poente (assumed)", "Switch it off")
    manager.sees("1 carrier is in use")
    manager.click("Add a carrier")
    manager.type("The carrier's name", AWKWARD)
    manager.type("Its address", "Rua 25 de Abril 3, Vale Fingido")
    manager.click("Confirm")
    manager.sees("2 carriers are in use")
    expect(manager.map.locator(".pin.carrier")).to_have_count(3)

    manager.click("4 Result", "Plan again")
    edited = manager.figures()
    assert edited != assumed
    expect(manager.page.get_by_text("assumed to be based")).to_have_count(0)
    manager.open_trip(2)
    assert AWKWARD in manager.text("Trip 2 ·").inner_text().replace("\u2060", "")
    manager.click("6 Report")
    manager.choose("Carrier", "Cruz")
    (page,) = pypdf.PdfReader(manager.download("Drivers' sheets (PDF)", tmp_path)).pages
    assert f"Carrier: {AWKWARD}" in page.extract_text()
    assert ("Quirino" in page.extract_text(), "Zulmira" in page.extract_text()) == (True, False)

    manager.click("1 Patients", "Start again")
    manager.upload("Excel or CSV", district / "requests.csv")
    manager.click("Next: locations", "Next: rules and fleet", "Plan")
    assert manager.figures() == edited

    (tmp_path / "c.csv").write_bytes(as_csv([("Nome", "Lat", "Lon"), ("Único", *town.STATION)]))
    manager.click("2 Locations", "Carriers")
    manager.upload("A file of carriers", tmp_path / "c.csv")
    manager.sees("1 carrier is in use")
    manager.click("Use the region's carriers instead", "4 Result", "Plan again")
    assert manager.figures() == assumed


def test_a_study_of_release_1_is_marked_until_it_is_planned_again(manager):
    manager.upload(".boleia file", Path(__file__).parents[1] / "samples" / "study-1.boleia")
    manager.sees("priced under earlier rules")
    assert manager.figures()[:3] == ["€29.99 (24.7%)", "€59.95 (39.7%)", "€91.24"]
    manager.page.get_by_test_id("stButton").get_by_text("Plan again").click()
    manager.settle()
    expect(manager.page.get_by_text("priced under earlier rules")).to_have_count(0)
    assert manager.figures()[2] != "€91.24"
