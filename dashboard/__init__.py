"""What people see: the app, the map, reports, translations and the command line.

The `boleia` command and the names here are the public interface. Everything else may change
between releases.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from dashboard.outputs.bundle import write_outputs
    from dashboard.outputs.summary import summarise
    from dashboard.study.planning import plan_case
    from dashboard.study.result import Result

__all__ = ["Result", "plan_case", "summarise", "write_outputs"]

# Imported when first used, so that the command and the dashboard start at once.
_MODULES = {
    "Result": "study.result",
    "plan_case": "study.planning",
    "summarise": "outputs.summary",
    "write_outputs": "outputs.bundle",
}


def __getattr__(name: str) -> object:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
