import contextlib
import os
from pathlib import Path

import pytest
from playwright.sync_api import Error

from tests.support.browser import TIME_OUT_SECONDS, Manager, chromium, dashboard
from tests.support.command import boleia, in_district

ROOT = str(Path(__file__).parents[2])


@pytest.fixture(scope="package")
def browser():
    with contextlib.ExitStack() as stack:
        try:
            running = stack.enter_context(chromium())
        except Error:
            if os.environ.get("CI"):
                raise
            pytest.skip(
                "needs Chromium: install it, or run `playwright install --with-deps chromium`"
            )
        yield running


@pytest.fixture
def serve(tmp_path, home):
    """Starts a dashboard away from the checkout, with a temporary folder of its own."""
    (tmp_path / "server" / "tmp").mkdir(parents=True)
    folder, scratch = tmp_path / "server", str(tmp_path / "server" / "tmp")
    return lambda **more: dashboard(
        folder, **{"PYTHONPATH": ROOT, "TMPDIR": scratch, "TEMP": scratch} | more
    )


@pytest.fixture(scope="session")
def _common_server(tmp_path_factory, district):
    """Starting one and loading its solver takes longer than many a test."""
    folder = tmp_path_factory.mktemp("server")
    env = {"BOLEIA_HOME": str(folder / "home"), "PYTHONPATH": ROOT}
    env["STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL"] = str(TIME_OUT_SECONDS)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("BOLEIA_HOME", env["BOLEIA_HOME"])
        boleia("region", "add", "Teste", *in_district(district))
    with dashboard(folder, **env) as running:
        yield running, env["BOLEIA_HOME"]


@pytest.fixture
def server(_common_server, monkeypatch):
    """A dashboard that knows the invented district as the region “Teste”. Add no other."""
    running, home = _common_server
    monkeypatch.setenv("BOLEIA_HOME", home)
    known = len(running.log.read_text())
    yield running
    assert "File " not in running.log.read_text()[known:]


@pytest.fixture
def visit(browser):
    yield lambda url, **options: Manager(browser, url, **options)
    for context in browser.contexts:
        context.close()


@pytest.fixture
def manager(visit, server):
    return visit(server.url)
