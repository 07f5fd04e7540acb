import json
import os
import subprocess
import sys
import urllib.request
import webbrowser
from pathlib import Path

import psutil
import pytest

from dashboard.cli import opening, serving
from dashboard.cli.arguments import parser
from dashboard.study import hosting
from tests.support import mocks
from tests.support.command import boleia

# A stand-in for an environment's python.exe, the server that it starts, and that one's browser.
FAMILY = """
import os, socket, subprocess, sys, time
role = os.environ.get("ROLE", "starter")
door = role != "starter" and socket.create_server(("127.0.0.1", 0))
print(os.getpid(), door and door.getsockname()[1], flush=True)
if role == "starter":
    subprocess.Popen(sys.orig_argv, env=os.environ | {"ROLE": "server"})
elif role == "server":
    subprocess.Popen([*sys.orig_argv, "page"], env=os.environ | {"ROLE": "browser"})
time.sleep(60)
"""


@pytest.fixture
def opened(home, monkeypatch):
    """The addresses that a browser was asked to open."""
    addresses = []
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parents[3]))
    monkeypatch.setattr(webbrowser, "open", lambda address: not addresses.append(address))
    yield addresses
    boleia("stop")


def test_open_starts_one_server_and_finds_it_again_until_it_is_stopped(opened):
    with mocks.closed_port() as url:
        port = url.rsplit(":", 1)[1]
    assert boleia("open", "--port", port, "--json").json == {"address": url}
    server = opening._running()
    assert (boleia("open").out, opened, opening._running()) == (f"{url}\n", [url, url], server)
    assert "earlier settings" in boleia("--lock-regions", "open", "--no-browser").err
    with mocks.closed_port() as elsewhere:
        flags = ["--port", elsewhere.rsplit(":", 1)[1]]
    twin = opening._start(flags)  # as by a second double-click at the same instant
    assert (opening._address_of_the_only(twin), twin.is_running()) == (url, False)
    with urllib.request.urlopen(f"{url}/_stcore/health", timeout=120) as answer:
        assert answer.read() == b"ok"
    assert [boleia("stop", "--json").json["stopped"] for _ in range(2)] == [True, False]
    assert not server.is_running()


def test_a_browser_that_the_server_started_is_not_taken_for_it_or_stopped_with_it(home):
    with subprocess.Popen([sys.executable, "-c", FAMILY], stdout=subprocess.PIPE) as starter:
        _, (server, port), (browser, _) = (starter.stdout.readline().split() for _ in range(3))
        server, browser = psutil.Process(int(server)), psutil.Process(int(browser))
        opening.announce(starter.pid)
        addresses = list(opening._listening(opening._running()))
        boleia("stop")
        assert (opening._is_alive(server), opening._is_alive(browser)) == (False, True)
        browser.kill()
    assert addresses == [f"http://127.0.0.1:{int(port)}"]


def test_whatever_else_has_the_port_is_not_opened(opened):
    with mocks.server(lambda *_: b"ok") as other:
        run = boleia("open", "--port", other.url.rsplit(":", 1)[1])
    assert (run.code, opened, "did not start" in run.err) == (2, [], True)
    assert "not available" in opening._file(".log").read_text()


@pytest.mark.parametrize("age", [-3600, None])
def test_a_note_that_is_stale_or_damaged_names_no_server(home, age):
    home.mkdir()
    note = age and {"pid": os.getpid(), "started": psutil.Process().create_time() + age}
    opening._file(".json").write_text(json.dumps(note))
    assert opening._running() is None


def test_the_administrators_flags_reach_the_pages(monkeypatch):
    monkeypatch.setattr(os, "environ", {})
    assert (hosting.keep_hours(), hosting.regions_are_locked()) == (12, False)
    options = parser().parse_args(["--keep-hours", "0,5", "--lock-regions", "--port", "9", "open"])
    assert (serving.take_settings(options), options.port) == (None, 9)
    assert (hosting.keep_hours(), hosting.regions_are_locked()) == (0.5, True)


@pytest.mark.parametrize("hours", ["-1", "nan", "a day", "1000"])
def test_hours_that_cannot_be_kept_are_refused(hours, monkeypatch):
    assert boleia(f"--keep-hours={hours}").err == "--keep-hours takes a number from 0 to 168.\n"
    monkeypatch.setenv("BOLEIA_KEEP_HOURS", hours)
    run = boleia()
    assert (run.code, run.err.split()[0]) == (2, "BOLEIA_KEEP_HOURS")
