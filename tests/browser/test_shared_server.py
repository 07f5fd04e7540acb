import random
import time

import psutil
import pytest
from playwright.sync_api import expect

from tests.support.command import boleia
from tests.support.files import as_csv


def requests_file(folder, owner, count):
    chance, path = random.Random(owner), folder / f"{owner}.csv"
    rows = [
        (
            f"{owner}-{n}",
            39.0,
            round(chance.uniform(-7.95, -7.8), 5),
            "Hospital Imaginário",
            f"{chance.randint(8, 12)}:00",
        )
        for n in range(count)
    ]
    path.write_bytes(as_csv([("id", "lat", "lon", "facility", "time"), *rows]))
    return path


def start_long_search(manager, folder):
    manager.upload("Excel or CSV", requests_file(folder, "busy", 900))
    manager.click("Next: locations")
    manager.click("Next: rules and fleet", "Advanced")
    manager.type("Seconds", 1800)
    manager.page.get_by_role("button", name="Plan").click()
    manager.sees("saved so far")
    expect(manager.page.get_by_test_id("stVegaLiteChart")).to_have_count(2)


def falls_idle(server):
    process, deadline = psutil.Process(server.process.pid), time.monotonic() + 90
    while time.monotonic() < deadline:
        if process.cpu_percent(1) < 10:
            return True
    return False


def test_five_browsers_get_their_own_results_while_one_searches(visit, server, tmp_path):
    busy, *others = [visit(server.url) for _ in range(5)]
    files = [requests_file(tmp_path, f"unit{n}", 3 + n) for n in range(4)]
    for manager, path in zip(others, files, strict=True):
        manager.upload("Excel or CSV", path)
        manager.click("Next: locations")
    start_long_search(busy, tmp_path)
    for manager in others:
        manager.page.get_by_role("button", name="Plan now").click()
    costs = [manager.figures()[2] for manager in others]
    busy.click("Stop and keep the best so far")
    busy.click("Totals")
    expect(busy.page.get_by_role("row", name="Trips 900")).to_be_visible()
    for manager, path, cost in zip(others, files, costs, strict=True):
        expected = boleia("plan", path, "--region", "Teste", "--json").json
        assert cost == f"€{expected['plan_cost']:,.2f}"
        manager.click("Timetable")
        assert {row[2].split("-")[0] for row in manager.table()} == {path.stem}


@pytest.mark.parametrize("interruption", ["closed tab", "another step"])
def test_no_search_runs_on(manager, server, tmp_path, interruption):
    start_long_search(manager, tmp_path)
    if interruption == "closed tab":
        manager.page.close()
    else:
        manager.page.get_by_role("radio", name="PT").click()  # which only draws the page again
        manager.sees("poupados até agora")
        manager.page.get_by_role("radio", name="EN", exact=True).click()
        manager.sees("saved so far")
        manager.click("1 Patients")
        manager.sees("Boleia read 900")
    assert falls_idle(server)


def test_the_server_listens_on_loopback_only(server):
    listening = [
        each
        for each in psutil.Process(server.process.pid).net_connections()
        if each.status == "LISTEN"
    ]
    assert {each.laddr.ip for each in listening} == {"127.0.0.1"}
