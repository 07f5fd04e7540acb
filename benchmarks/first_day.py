"""From a new clone to the example's result, beside the baseline. It downloads the libraries."""

import os
import subprocess
import sys
import time
from pathlib import Path

from playwright.sync_api import Browser

from benchmarks.harness import BASELINE, ROOT, SCRATCH, header, row, timed
from benchmarks.waiting import drawn, press, shown
from tests.support.browser import Manager, chromium, dashboard

READING_SECONDS = 75


def clone(commit: str) -> Path:
    folder = SCRATCH / f"clone-{commit}"
    subprocess.run(["git", "clone", "--quiet", "--no-checkout", ROOT, folder], check=True)
    subprocess.run(["git", "checkout", "--quiet", commit], cwd=folder, check=True)
    return folder


def visit(browser: Browser, name: str, folder: Path, pause: float = 0, **env: str) -> None:
    launched = time.perf_counter()
    command = sys.executable, "run.py", "--no-browser", "--port"
    with dashboard(folder, command, **env) as server:
        starting = time.perf_counter() - launched
        manager, opening = timed(lambda: shown(Manager(browser, server.url), "Try the example"))
        time.sleep(pause)

        def result() -> None:
            press(manager, "Try the example", "alone −")
            drawn(manager, "path.route")

        row(name, starting, opening, timed(result)[1])
        manager.page.context.close()


def main() -> None:
    for name in ("PYTHONPATH", "PYTHONDONTWRITEBYTECODE", "NUMBA_CACHE_DIR"):
        os.environ.pop(name, None)
    header("`python run.py`", "Until the server answers", "First screen", "From click to result")
    with chromium() as browser:
        visit(browser, "New clone of the baseline", clone(BASELINE))
        visit(browser, "New clone", ours := clone("HEAD"))
        visit(browser, "The next start", ours)
        for pause in (0, READING_SECONDS):
            name = f"With nothing compiled, as after pip; a click after {pause} s"
            visit(browser, name, ours, pause, NUMBA_CACHE_DIR=str(SCRATCH / f"cache-{pause}"))


if __name__ == "__main__":
    main()
