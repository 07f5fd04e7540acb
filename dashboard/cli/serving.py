"""The dashboard's server, started with the project's settings whatever the current folder."""

import argparse
import os
import runpy
import sys
import threading
import tomllib
from importlib import import_module
from pathlib import Path

from dashboard.study import hosting

PACKAGE = Path(__file__).resolve().parent.parent


def take_settings(options: argparse.Namespace) -> str | None:
    """Check the server's flags, and put the administrator's settings in the environment.

    Return what is wrong with them, or None.
    """
    if options.port is not None and not 0 < options.port < 2**16:
        return "--port takes a number from 1 to 65535."
    if hours := options.keep_hours or os.environ.get(hosting.KEEP_HOURS):
        if hosting.hours_in(hours) is None:
            name = "--keep-hours" if options.keep_hours else hosting.KEEP_HOURS
            return f"{name} takes a number from 0 to {hosting.MOST_HOURS:g}."
        os.environ[hosting.KEEP_HOURS] = hours
    if options.lock_regions:
        os.environ[hosting.LOCK_REGIONS] = "1"
    return None


def serve(options: argparse.Namespace) -> int:
    """Run Streamlit in this process until it is stopped."""
    # A wheel carries the checkout's .streamlit folder inside the package.
    places = (folder / ".streamlit" / "config.toml" for folder in (PACKAGE.parent, PACKAGE))
    config = tomllib.loads([path for path in places if path.exists()][-1].read_text("utf-8"))
    settings = {
        f"{section}.{key}": value
        for section, table in config.items()
        for key, value in table.items()
    }
    given = {"server.port": options.port, "server.address": options.host}
    settings |= {key: value for key, value in given.items() if value is not None}
    no_display = sys.platform == "linux" and not (
        os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
    )
    settings["server.headless"] = options.no_browser or no_display
    sys.argv = [
        "streamlit",
        "run",
        str(PACKAGE / "app.py"),
        *(f"--{key}={_flag(value)}" for key, value in settings.items()),
    ]
    # The first page is imported while the server starts and the browser loads.
    import_module("streamlit.web.bootstrap")
    threading.Thread(target=_get_ready, daemon=True).start()
    runpy.run_module("streamlit", run_name="__main__")
    return 0


def _get_ready() -> None:
    """Import the first page, start compiling the solver, and record this process as the server."""
    for name in ("shell", "patients.page"):
        import_module(f"dashboard.views.{name}")
    import_module("dashboard.study.preparing").prepare_beside_server()
    import_module("dashboard.cli.opening").announce(os.getpid())


def _flag(value: object) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)
