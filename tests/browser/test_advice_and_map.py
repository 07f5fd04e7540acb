import pypdf
from playwright.sync_api import expect

from dashboard.study.stored_form import write_study
from tests.support.week import CLINIC, PHYSIOTHERAPY, week


def test_advice_is_unticked_and_adopted_and_a_clinic_opens_at_a_click(manager, tmp_path):
    (tmp_path / "week.boleia").write_bytes(write_study(week()))
    manager.upload(".boleia file", tmp_path / "week.boleia")
    before = manager.figures()
    manager.click("3 Rules", "Advanced")
    manager.type("Generations", 1)
    manager.click("5 What if", "Find what to do", "Let dialysis")
    manager.sees("will be measured again")
    manager.click("Adopt as a new scenario")
    manager.sees("After the actions")
    manager.click("6 Report")
    assert manager.figures()[2] != before[2]
    expect(manager.page.get_by_text("Let dialysis")).to_have_count(0)
    assert len(pypdf.PdfReader(manager.download("Booking guide (PDF)", tmp_path)).pages) == 1

    manager.choose("Scenario", "1. Scenario 1")
    manager.click("5 What if", "Where")
    manager.choose("Service", PHYSIOTHERAPY)
    manager.map.locator(".leaflet-container .pin.facility").last.hover()
    expect(manager.map.get_by_text(CLINIC).or_(manager.map.get_by_text("Hospital"))).to_be_visible()
    manager.choose("Service", "Hemodiálise")
    manager.choose("Patients may go to", "where I click")
    expect(manager.page.get_by_role("button", name="Find who should go")).to_be_disabled()
    manager.click_town("Moura")
    expect(manager.map.get_by_text("★")).to_be_visible()
    manager.click("Find who should go")
    manager.sees("would go to a new clinic in")
    manager.click("Apply as a new scenario", "4 Result")
    expect(manager.map.locator(".leaflet-container .pin.facility")).to_have_count(2)
    assert manager.blocked == []
