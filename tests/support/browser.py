"""Start the dashboard, and drive it in Chromium as a manager would."""

import contextlib
import os
import re
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from types import SimpleNamespace

import psutil
from playwright.sync_api import expect, sync_playwright
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

PATIENCE_MS = 180_000
TIME_OUT_SECONDS = 3  # how long the tests' Streamlit waits for a page that has gone
QUIET = (
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--disable-gpu",  # with no graphics card, imitating one is slower than drawing directly
    "--host-resolver-rules=MAP * ~NOTFOUND , EXCLUDE 127.0.0.1",
)
# Streamlit fetches each kind of element when it is first used, and shows a skeleton meanwhile.
DRAWN = """() => document.querySelector("[data-test-script-state=notRunning]")
    && !document.querySelector("[data-stale=true], [data-testid*=Skeleton]")"""
# Drawing every frame of a fade or a spinner is much of a browser's work here.
STILL = """const sheet = new CSSStyleSheet();
    sheet.replaceSync("* { transition: none !important; animation-duration: 0s !important }");
    document.adoptedStyleSheets = [sheet];"""
CENTRES = """all => all.map(each => each.getBoundingClientRect()).filter(box => box.width)
    .map(box => ({x: box.x + box.width / 2, y: box.y + box.height / 2}))"""
# A pattern is matched by the driver. A function would bring every request through Python.
ELSEWHERE = re.compile(r"^https?://(?!127\.0\.0\.1[:/])")
expect.set_options(timeout=PATIENCE_MS / 2)


@contextlib.contextmanager
def chromium():
    """The system's own if there is one, or else the one that Playwright downloads."""
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


def streamlit_run(script):
    """A command for `dashboard` that goes round Boleia's own launcher."""
    flags = "--server.headless=true --server.address=127.0.0.1 --browser.gatherUsageStats=false"
    return (sys.executable, "-m", "streamlit", "run", script, *flags.split(), "--server.port")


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
            with contextlib.suppress(psutil.NoSuchProcess):  # run.py's server is its child
                for child in psutil.Process(process.pid).children(recursive=True):
                    child.kill()
            process.kill()
            process.wait()


def _answers(url):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with contextlib.suppress(OSError), direct.open(f"{url}/_stcore/health", timeout=5):
        return True
    return False


class Runs:
    """Follows the page's socket, because the page shows no sign of a run that has yet to start."""

    def __init__(self, page):
        self.state, self.asked, self.sessions = "asked", 0, set()
        page.on("websocket", self._follow)

    def _follow(self, connection):
        self.state = "asked"
        connection.on("framesent", self._sent)
        connection.on("framereceived", self._received)

    def _sent(self, frame):
        if BackMsg.FromString(frame).HasField("rerun_script"):
            self.state, self.asked = "asked", self.asked + 1

    def _received(self, frame):
        message = ForwardMsg.FromString(frame)
        if message.HasField("new_session"):
            self.state = "running"
            self.sessions.add(message.new_session.initialize.session_id)
        elif message.HasField("script_finished") and self.state == "running":
            if message.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN:
                self.state = "over"


class Manager:
    """One browser, on a laptop's screen, or a tab `beside` another.

    `blocked` lists what it tried to fetch elsewhere, and `asked` what it was asked, and agreed to.
    """

    def __init__(self, browser, url, locale="en-GB", beside=None):
        self.blocked, self.asked = [], []
        if beside:
            context = beside.page.context
        else:
            context = browser.new_context(locale=locale, viewport={"width": 1366, "height": 768})
            context.add_init_script(STILL)
            context.route(ELSEWHERE, self._block)
        self.page = context.new_page()
        self.page.set_default_timeout(PATIENCE_MS)
        self.page.on("dialog", self._agree)
        self._runs = Runs(self.page)
        if slowdown := int(os.environ.get("BOLEIA_SLOW_BROWSER", "0")):
            self._slow_down(slowdown)
        self.page.goto(url)
        self.map = self.page.frame_locator("iframe").first

    def _slow_down(self, times):
        tools = self.page.context.new_cdp_session(self.page)
        tools.send("Emulation.setCPUThrottlingRate", {"rate": times})
        tools.send("Network.enable")
        unlimited = {"offline": False, "downloadThroughput": -1, "uploadThroughput": -1}
        tools.send("Network.emulateNetworkConditions", unlimited | {"latency": 100 * times})

    def _block(self, route):
        self.blocked.append(route.request.url)
        route.abort()

    def _agree(self, dialog):
        self.asked.append(dialog.type)
        dialog.accept()

    @property
    def sessions(self):
        """How many times Streamlit has begun afresh for this tab."""
        return len(self._runs.sessions)

    def text(self, words):
        return self.page.get_by_text(words).locator("visible=true").first

    def sees(self, words):
        expect(self.text(words)).to_be_visible()

    def settle(self):
        """Wait until every run that the page asked for is over and drawn, and it asks no more."""
        deadline, asked = time.monotonic() + PATIENCE_MS / 1000, None
        while asked != self._runs.asked or self._runs.state != "over":
            assert time.monotonic() < deadline, "The page never came to rest."
            asked = self._runs.asked if self._runs.state == "over" else None
            self.page.evaluate("() => new Promise(done => setTimeout(done, 200))")
            self.page.wait_for_function(DRAWN)

    def click(self, *labels):
        for label in labels:
            controls = self.page.locator(":is(button, summary, label):not(.st-key-attention *)")
            controls.filter(has_text=label).locator("visible=true").first.click()
            self.settle()

    def choose(self, label, option):
        box = self.page.get_by_role("combobox", name=label).first
        box.scroll_into_view_if_needed()
        self.settle()  # a list that opens while the page scrolls or is redrawn shuts again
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
        self.settle()
        values = self.page.get_by_test_id("stMetricValue")
        expect(values).to_have_count(6)
        return [each.strip() for each in values.all_inner_texts()]

    def table(self, position=0):
        """The rows in view of a grid, from its accessible copy."""
        self.settle()
        rows = self.page.get_by_test_id("stDataFrame").nth(position).locator("tbody tr")
        expect(rows.first).to_be_attached()
        return [row.locator("td").all_text_contents() for row in rows.all()]

    def trips(self):
        """The rows of the table of trips: number, way and times, and the three amounts."""
        self.settle()
        rows = self.page.locator(".trips tbody tr:not(.riders)")
        expect(rows.first).to_be_visible()
        return rows.evaluate_all("rows => rows.map(row => [...row.cells].map(e => e.innerText))")

    def open_trip(self, number):
        self.page.locator(f".trips [data-trip='{number}']").click()
        expect(self.page.locator(f".trips .chosen [data-trip='{number}']")).to_be_visible()
        self.settle()

    def pick_days(self, name):
        self.page.locator(".picker [name=open]").click()
        self.page.locator(".picker [popover]").get_by_role("button", name=name).first.click()
        self.settle()

    def click_town(self, name):
        """Click the map at a town's name, once it has stopped moving as the map is fitted."""
        names, places = self.map.locator(".town", has_text=name), []
        expect(names).to_be_visible()
        while len(places) < 3 or not places[-1] or not places[-1] == places[-2] == places[-3]:
            assert len(places) < PATIENCE_MS / 200, "The map never came to rest."
            places.append(names.evaluate_all(CENTRES))
            self.page.wait_for_timeout(200)
        self.map.locator(".leaflet-container").click(position=places[-1][0])

    def cautions(self):
        """All that the line of what needs attention opens to."""
        self.settle()
        return self.page.locator(".st-key-attention li").all_text_contents()

    def resize(self, width, height):
        self.page.set_viewport_size({"width": width, "height": height})
        self.settle()

    def plan(self, requests, region):
        self.upload("Excel or CSV", requests)
        self.click("Next: locations")
        expect(self.page.get_by_role("combobox", name="Region").first).to_have_value(region)
        self.click("Plan now")
