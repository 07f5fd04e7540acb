"""Widgets that Streamlit lacks, each drawn by a script and a style sheet beside its module."""

from collections.abc import Callable
from functools import cache
from importlib import resources
from typing import Any

import streamlit as st

from dashboard.views.widgets import kit


@cache
def _source(module: str, suffix: str) -> str:
    package, _, name = module.rpartition(".")
    return (resources.files(package) / f"{name}.{suffix}").read_text("utf-8")


def show(module: str, data: object, on_pick: Callable[[Any], None], **options: Any) -> None:  # noqa: ANN401
    """Show the widget of a module, and pass to `on_pick` what its script says was picked."""
    name = module.rpartition(".")[2]
    script = _source(__name__, "js") + _source(module, "js")
    # Registering is cheap, and the registry belongs to the server, which may be a new one.
    widget = st.components.v2.component(name, css=_source(module, "css"), js=script)

    def picked() -> None:
        if (value := st.session_state[name].get("picked")) is not None:
            on_pick(value)

    widget(key=name, data=data, on_picked_change=kit.guarded(picked), **options)
