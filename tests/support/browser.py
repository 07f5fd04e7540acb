"""Start the dashboard, and drive it in Chromium as a manager would."""

import contextlib
import os
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from types import SimpleNamespace
from urllib.parse import urlsplit

from playwright.sync_api import expect, sync_playwright

PATIENCE_MS = 180_000
QUIET = (
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--host-resolver-rules=MAP * ~NOTFOUND , EXCLUDE 127.0.0.1",
)
expect.set_options(timeout=PATIENCE_MS / 2)


@contextlib.contextmanager
def chromium():
    """The system's own if there is one, or else the one that Playwright downloads."""
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@contextlib.contextmanager
def dashboard(folder, command=(sys.executable, "-m", "dashboard", "--no-browser", "--port"), **env):
    """The server, started in a folder that also takes its log."""
    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        port = free.getsockname()[1]
    url, log = f"http://127.0.0.1:{port}", folder / "server.log"
    with log.open("wb") as output:
        process = subprocess.Popen(
            [*command, str(port)], cwd=folder, env=os.environ | env, stdout=output, stderr=output
        )
        try:
            while not _answers(url):
                assert process.poll() is None, log.read_text()
                time.sleep(0.05)
            yield SimpleNamespace(url=url, process=process, log=log)
        finally:
            process.kill()
            process.wait()


def _answers(url):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with contextlib.suppress(OSError), direct.open(f"{url}/_stcore/health", timeout=5):
        return True
    return False


class Manager:
    """One browser, on a laptop's screen. `blocked` lists what it tried to fetch elsewhere."""

    def __init__(self, browser, url, locale="en-GB"):
        context = browser.new_context(locale=locale, viewport={"width": 1366, "height": 768})
        self.blocked, self.page = [], context.new_page()
        context.route(lambda to: urlsplit(to).hostname not in (None, "127.0.0.1"), self._block)
        self.page.set_default_timeout(PATIENCE_MS)
        self.page.goto(url)
        self.map = self.page.frame_locator("iframe").first

    def _block(self, route):
        self.blocked.append(route.request.url)
        route.abort()

    def text(self, words):
        return self.page.get_by_text(words).locator("visible=true").first

    def sees(self, words):
        expect(self.text(words)).to_be_visible()

    def settle(self):
        """A click takes a moment to start a run, and one run can start another."""
        for _ in range(2):
            self.page.wait_for_timeout(250)
            self.page.wait_for_selector("[data-test-script-state=notRunning]")

    def click(self, *labels):
        for label in labels:
            self.page.locator("button, summary, label").filter(has_text=label).locator(
                "visible=true"
            ).first.click()
            self.settle()

    def choose(self, label, option):
        box = self.page.get_by_role("combobox", name=label).first
        box.scroll_into_view_if_needed()
        self.page.wait_for_timeout(300)  # a list that opens while the page scrolls shuts again
        box.click()
        box.fill(option)
        self.page.get_by_role("option", name=option).first.click()
        self.settle()

    def type(self, label, value):
        fields = self.page.locator("[data-testid=stNumberInput], [data-testid=stTextInput]")
        field = fields.filter(has_text=label).locator("input").first
        field.fill(str(value))
        field.press("Enter")
        self.settle()

    def upload(self, label, path):
        chooser = self.page.get_by_test_id("stFileUploader").filter(has_text=label).first
        with self.page.expect_response(lambda response: "upload_file" in response.url):
            chooser.locator("input").set_input_files(path)
        self.settle()

    def download(self, label, folder):
        with self.page.expect_download() as started:
            self.text(label).click()
        path = folder / started.value.suggested_filename
        started.value.save_as(path)
        return path

    def figures(self):
        values = self.page.get_by_test_id("stMetricValue")
        expect(values).to_have_count(6)
        return [each.strip() for each in values.all_inner_texts()]

    def table(self, position=0):
        """The rows in view of a grid, from its accessible copy."""
        rows = self.page.get_by_test_id("stDataFrame").nth(position).locator("tbody tr")
        expect(rows.first).to_be_attached()
        return [row.locator("td").all_text_contents() for row in rows.all()]

    def plan(self, requests, region):
        self.upload("Excel or CSV", requests)
        self.click("Next: locations")
        self.choose("Region", region)
        self.click("Next: rules and fleet", "Plan")
