import contextlib
import time

from playwright.sync_api import expect

from dashboard.study.stored_form import read_study
from tests.support import mocks
from tests.support.browser import TIME_OUT_SECONDS

ADDRESSES = "Rua 25 de Abril 7\nRua 25 de Abril 9, Aldeia do Faz de Conta\n"


def review_and_plan(manager, folder):
    (folder / "list.csv").write_text(ADDRESSES)
    manager.upload("Excel or CSV", folder / "list.csv")
    manager.click("Next: locations", "Hospital Imaginário (Vale Fingido", "17.3 km from A")
    manager.sees("1 by your choice")
    manager.click("Plan now")
    return manager.figures()


def test_work_survives_a_reload_and_the_back_button_in_this_browser_only(
    manager, visit, server, tmp_path
):
    figures = review_and_plan(manager, tmp_path)
    manager.page.reload()
    assert (manager.figures(), manager.asked) == (figures, ["beforeunload"])

    stranger = visit(manager.page.url)
    stranger.sees("Try the example")
    expect(stranger.page.get_by_role("button", name="Save").first).to_be_disabled()
    stranger.page.close()

    saved = read_study(manager.download("Save", tmp_path).read_bytes())
    assert f"€{saved.scenario.result.plan.cents / 100:.2f}" == figures[2]
    manager.page.go_back()
    manager.page.go_forward()
    assert (manager.figures(), manager.asked) == (figures, ["beforeunload"])  # it was saved

    second = visit(server.url, beside=manager)
    assert second.figures() == figures
    manager.sees("open in another tab")
    expect(manager.page.get_by_test_id("stMetricValue")).to_have_count(0)
    manager.click("Continue here", "2 Locations")
    manager.sees("1 by your choice")


def test_a_browser_whose_unsaved_work_is_gone_is_told(manager):
    manager.settle()
    (cookie,) = (each for each in manager.page.context.cookies() if "boleia" in each["name"])
    manager.page.context.add_cookies([cookie | {"value": f"{'0' * 64}.unsaved"}])
    manager.page.reload()
    manager.sees("no longer in memory")


def test_work_survives_a_connection_lost_for_longer_than_streamlit_waits(visit, server, tmp_path):
    with contextlib.closing(mocks.Cable(server.url)) as cable:
        manager = visit(cable.url)
        figures = review_and_plan(manager, tmp_path)
        cable.pull_out()
        time.sleep(TIME_OUT_SECONDS + 1.5)
        cable.is_in = True
        deadline = time.monotonic() + 90
        while manager.sessions < 2:
            assert time.monotonic() < deadline, "Streamlit did not begin afresh."
            manager.page.wait_for_timeout(100)
        assert manager.figures() == figures
        manager.click("2 Locations")
        manager.sees("1 by your choice")
        manager.click("4 Result")
        assert manager.figures() == figures
        expect(manager.map.locator("path.route").first).to_be_attached()
