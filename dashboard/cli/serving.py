"""Start the dashboard with the project's settings, from whatever folder the user is in."""

import argparse
import os
import runpy
import sys
import threading
import tomllib
from importlib import import_module
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent.parent


def serve(options: argparse.Namespace) -> int:
    if options.port is not None and not 0 < options.port < 2**16:
        print("--port takes a number from 1 to 65535.", file=sys.stderr)
        return 2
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
    threading.Thread(target=_import_first_page, daemon=True).start()
    runpy.run_module("streamlit", run_name="__main__")
    return 0


def _import_first_page() -> None:
    for name in ("shell", "patients"):
        import_module(f"dashboard.views.{name}")


def _flag(value: object) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)
