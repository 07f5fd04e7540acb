"""The result on a projector, a laptop and a large screen."""

import re
from itertools import combinations

from playwright.sync_api import expect

from tests.support.command import boleia

SCREENS = (1024, 768), (1366, 768), (1920, 1080)
SAVED = {"EN": "Saved", "PT": "Poupança"}
CUT = """root => [...root.querySelectorAll("*")]
    .filter(e => e.clientWidth && e.scrollWidth > e.clientWidth + 1 && e.innerText)
    .map(e => e.innerText)"""
BOXES = """all => all.map(e => ({name: e.textContent, ...e.getBoundingClientRect().toJSON()}))"""


def overlapping(labels):
    return [
        (one["name"], other["name"])
        for one, other in combinations(labels.evaluate_all(BOXES), 2)
        if min(one["right"], other["right"]) - max(one["left"], other["left"]) > 1
        and min(one["bottom"], other["bottom"]) - max(one["top"], other["top"]) > 1
    ]


def check_every_screen(manager, town):
    page = manager.page
    for language, saved in SAVED.items():
        page.get_by_text(language, exact=True).click()
        expect(page.locator("html")).to_have_attribute("lang", language.lower())
        areas = []
        for size in SCREENS:
            manager.resize(*size)
            for whole in (
                *page.get_by_test_id("stMetric").all(),
                page.locator("iframe").first,
                page.locator(".trips").get_by_role("columnheader", name=saved),
                page.locator(".trips tbody td:last-child").first,
                page.locator(".st-key-total p"),
            ):
                expect(whole).to_be_in_viewport(ratio=0.99)
            assert len(manager.figures()) == 6
            assert page.locator(".st-key-headline").evaluate(CUT) == []
            assert page.locator(".trips table").evaluate(CUT) == []
            expect(manager.map.locator(".town").filter(has_text=town)).to_be_visible()
            assert overlapping(manager.map.locator(".leaflet-container :is(.pin, .town)")) == []
            assert overlapping(manager.map.locator(".leaflet-container, .bar")) == []
            box = page.locator("iframe").first.bounding_box()
            areas.append(box["width"] * box["height"] / (size[0] * size[1]))
        assert min(areas) > 0.25


def test_the_example_is_whole_on_every_screen(manager):
    manager.click("Try the example")
    check_every_screen(manager, "Moura")


def test_a_month_is_whole_on_every_screen(visit, serve, shared):
    month, roads = shared / "cases" / "month-beja", shared / "maps" / "alentejo_2024.osm.pbf"
    boleia("region", "add", "Alentejo", "--roads", roads, "--offline")
    with serve() as server:
        manager = visit(server.url)
        manager.upload("Excel or CSV", month / "requests.csv")
        manager.click("Next: locations")
        manager.upload("A file of them", month / "facilities.csv")
        manager.click("Carriers")
        manager.upload("A file of carriers", month / "carriers.csv")
        manager.click("Next: rules and fleet", "Plan")
        check_every_screen(manager, "Serpa")


def euros(text):
    return [round(100 * float(each.replace(",", ""))) for each in re.findall(r"€([\d,.]+)", text)]


def test_days_are_picked_a_patient_is_followed_and_the_money_adds_up(manager, tmp_path):
    page = manager.page
    manager.click("Try the example")
    _, _, cost, trips, *_ = manager.figures()
    monday = manager.trips()
    assert all("→" in row[1] for row in monday)
    page.get_by_role("button", name="Later days").click()
    manager.sees("9 March only")
    assert int(manager.trips()[0][0]) == len(monday) + 1
    manager.pick_days("All days")
    manager.sees("Total:")
    page.locator(".trips").get_by_role("button", name="Saved").click()
    saved = [euros(row[4])[0] for row in manager.trips()]
    assert saved == sorted(saved, reverse=True)
    page.locator(".trips").evaluate("box => box.scrollTo(0, box.scrollHeight)")
    expect(page.locator(".trips tbody tr")).to_have_count(int(trips))

    manager.open_trip(1)
    patient = page.locator(".riders b").first.inner_text()
    manager.pick_days("Wed 10 March")
    manager.choose("Follow a patient", patient)
    manager.sees("makes 3 journeys (Mon, Wed, Fri, 8 to 12 March)")
    assert len(manager.trips()) == 3
    expect(manager.map.locator("path.route")).to_have_count(3)
    expect(manager.map.locator(".leaflet-container").get_by_text("★")).to_be_visible()

    charts, pies = page.get_by_test_id("stVegaLiteChart"), page.frame_locator("iframe").nth(1)
    expect(charts).to_have_count(3)
    for chart in charts.all():
        expect(chart).to_contain_text("€")
        assert sum(euros(chart.text_content())) == euros(cost)[0]
    manager.click("By facility")
    expect(pies.locator(".legend")).to_contain_text("Diálise fictícia de Beja")
    assert pies.locator("path.slice").count() > 10

    with page.expect_download() as picture:
        pies.get_by_role("button", name="Download as a picture").click()
    assert picture.value.path().read_bytes().startswith(b"\x89PNG")
    charts.first.hover()
    with page.expect_download() as picture:
        page.get_by_role("button", name="Download as PNG").locator("visible=true").first.click()
    assert picture.value.path().read_bytes().startswith(b"\x89PNG")
    assert manager.blocked == []
