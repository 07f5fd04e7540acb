"""How long a manager waits while another's large search runs, with and without equal shares."""

import sys
from statistics import median

from playwright.sync_api import Browser

from benchmarks.harness import BEJA, ROOT, SCRATCH, SHARED, boleia, header, row, timed
from benchmarks.waiting import press, shown
from tests.support.browser import Manager, chromium, dashboard

TURNS = 3
SETTINGS = {"PYTHONPATH": str(ROOT), "STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL": "1800"}
LAUNCH = """
import sys
from dashboard.cli.main import main
from dashboard.views.session.cores import Share
if sys.argv.pop(1) == "unshared":
    Share.give_way = lambda _: None
main()
"""


def at_the_rules(browser: Browser, url: str, case: str) -> Manager:
    manager, folder = Manager(browser, url), SHARED / "cases" / case
    manager.upload("Excel or CSV", folder / "requests.csv")
    manager.click("Next: locations")
    manager.upload("A file of them", folder / "facilities.csv")
    manager.click("Next: rules and fleet", "Advanced")
    return manager


def waits(manager: Manager) -> list[float]:
    """For a set number of generations, so that the work is the same however long it takes."""
    plans, pages = [], []
    for _ in range(TURNS):
        manager.click("3 Rules")
        plans.append(timed(press, manager, "Plan", "Total:")[1])
        manager.settle()
        manager.page.get_by_role("radio", name="2 Locations").click()
        pages.append(timed(shown, manager, "ready to plan")[1])
        manager.settle()
    return [median(plans), median(pages)]


def main() -> None:
    boleia("region", "add", "Beja", "--roads", BEJA, "--offline")
    boleia("prepare")
    header("100 patients", "A plan of 20 generations", "Opening step 2")
    with chromium() as browser:
        for mode in ("unshared", "shared"):
            command = sys.executable, "-c", LAUNCH, mode, "--no-browser", "--port"
            with dashboard(SCRATCH, command, **SETTINGS) as server:
                small = at_the_rules(browser, server.url, "beja-100")
                small.type("Generations", 20)
                press(small, "Plan", "Total:")
                if mode == "unshared":
                    row("Alone on the server", *waits(small))
                large = at_the_rules(browser, server.url, "beja-1000")
                large.type("Seconds", 1800)
                press(large, "Plan", "saved so far")
                large.page.close()  # its charts would take this machine's cores; the search goes on
                row(f"Beside a search of 1,000, {mode}", *waits(small))
                small.page.close()


if __name__ == "__main__":
    main()
