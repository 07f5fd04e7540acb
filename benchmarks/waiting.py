"""How long a user waits: for compilation, and in the dashboard. Each is the median of three."""

import time
from collections import defaultdict
from collections.abc import Callable
from statistics import median

from playwright.sync_api import Browser

from benchmarks.harness import BEJA, ROOT, SCRATCH, SHARED, boleia, header, row, timed
from tests.support.browser import Manager, chromium, dashboard, streamlit_run
from tests.support.command import with_matrix

FOUND: dict[str, list[float]] = defaultdict(list)


def note(name: str, work: Callable[[], object]) -> None:
    FOUND[name].append(timed(work)[1])


def compiling(turn: int) -> None:
    cache = {"NUMBA_CACHE_DIR": str(SCRATCH / f"compiled-{turn}")}
    first = boleia("plan", "--generations", 2, **cache)
    assert "Preparing the solver" in first.warnings
    FOUND["`boleia plan` with nothing compiled (the demo)"].append(first.seconds)
    later = boleia("plan", *with_matrix(SHARED / "cases" / "paper-example"), **cache)
    FOUND["A later `boleia plan` (the paper's example)"].append(later.seconds)


def shown(manager: Manager, words: str) -> Manager:
    """Playwright's own waits look only twice a second."""
    script = "words => document.body.textContent.includes(words)"
    manager.page.wait_for_function(script, arg=words, polling=20)
    return manager


def drawn(manager: Manager, selector: str) -> None:
    script = "css => document.querySelector('iframe')?.contentDocument?.querySelector(css)"
    manager.page.wait_for_function(script, arg=selector, polling=20)


def press(manager: Manager, label: str, until: str) -> None:
    manager.page.get_by_role("button", name=label).first.click()
    shown(manager, until)


def empty_page(browser: Browser) -> None:
    (SCRATCH / "empty.py").write_text("import streamlit as st\nst.write('Empty')")
    with dashboard(SCRATCH, streamlit_run("empty.py")) as server:
        note(
            "Baseline: an empty Streamlit page",
            lambda: shown(Manager(browser, server.url), "Empty"),
        )


def demo(browser: Browser, url: str, launched: float) -> None:
    manager, opening = timed(lambda: shown(Manager(browser, url), "Try the example"))
    FOUND["First screen, from opening the page"].append(opening)
    FOUND["First screen, from typing `boleia`"].append(time.perf_counter() - launched)

    def result() -> None:
        press(manager, "Try the example", "alone −")
        drawn(manager, "path.route")

    note("The example's result, routes drawn", result)


def planned(browser: Browser, url: str, size: int) -> Manager:
    manager, case = Manager(browser, url), SHARED / "cases" / f"beja-{size}"
    manager.upload("Excel or CSV", case / "requests.csv")
    manager.click("Next: locations")
    manager.upload("A file of them", case / "facilities.csv")
    manager.click("Next: rules and fleet")
    note(f"{size:,} patients: the first plan", lambda: press(manager, "Plan", "Total:"))
    manager.settle()
    return manager


def what_if(manager: Manager) -> None:
    manager.click("3 Rules")
    manager.type("Longest detour (km)", 7)
    note("100 patients: the plan for a changed setting", lambda: press(manager, "Plan", "Total:"))
    manager.click("5 What if", "Ask a question")
    note(
        "100 patients: an eight-point question",
        lambda: press(manager, "detour limit save", "The legal 10 km"),
    )


def clicks(manager: Manager) -> None:
    def choose(position: int) -> None:
        manager.page.locator(f".trips [data-trip='{position}']").click()
        drawn(shown(manager, f"Trip {position} ·"), "path.route[stroke-width='6']")

    for position in (1, 2, 3):
        note("1,000 patients: a click on a trip", lambda at=position: choose(at))
        manager.settle()


def main() -> None:
    boleia("region", "add", "Beja", "--roads", BEJA, "--offline")
    boleia("plan", "--generations", 2)
    with chromium() as browser:
        for turn in range(3):
            compiling(turn)
            empty_page(browser)
            launched = time.perf_counter()
            with dashboard(SCRATCH, PYTHONPATH=str(ROOT)) as server:
                demo(browser, server.url, launched)
                what_if(planned(browser, server.url, 100))
                if turn == 0:
                    clicks(planned(browser, server.url, 1000))
            for context in browser.contexts:
                context.close()
    header("Wait", "Seconds")
    for name, seconds in FOUND.items():
        row(name, median(seconds))


if __name__ == "__main__":
    main()
