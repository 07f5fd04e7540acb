"""Compile the solver before anyone waits for it: when installing, or beside the server."""

import contextlib
import os
import subprocess
import sys
import threading
from collections.abc import Callable
from pathlib import Path

import psutil

from dashboard.study.planning import plan_case
from dashboard.study.study import Study
from solver import Algorithm, Stop
from solver.compiled import uncompiled
from solver.compiled.warm_up import compiling_elsewhere
from solver.top.solving import compile_top
from solver.what_if.rebooking.search import compile_rebooking

NICENESS = 15
_RUN_HELPER = (
    "import sys; sys.path.insert(0, sys.argv[1]); "
    "from dashboard.study.preparing import help_server; help_server(int(sys.argv[2]))"
)
_begun = threading.Lock()


def prepare(on_can_plan: Callable[[], object] = lambda: None) -> None:
    """What a first plan needs comes first."""
    if case := Study.of_demo().case:
        plan_case(case, stop=Stop(generations=2)).shape(0)
    on_can_plan()
    compile_rebooking(lambda: None)
    for algorithm in (Algorithm(), Algorithm("gatop1")):
        compile_top(algorithm, lambda: None)


def prepare_beside_server() -> None:
    """Once, and only if something is not compiled."""
    if _begun.acquire(blocking=False):
        threading.Thread(target=_watch_helper, name="preparing", daemon=True).start()


def _watch_helper() -> None:
    """The compiler holds the GIL, so it works in another process, which gives way to the pages."""
    if not uncompiled():
        return
    root, flags = Path(__file__).parents[2], getattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0)
    command = [sys.executable, "-P", "-c", _RUN_HELPER, str(root), str(os.getpid())]
    # Whatever goes wrong, the first search compiles for itself.
    with (
        contextlib.suppress(OSError, psutil.Error),
        subprocess.Popen(  # noqa: S603 - our own program and folder
            command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, creationflags=flags
        ) as helper,
    ):
        if not flags:
            psutil.Process(helper.pid).nice(NICENESS)
        if helper.stdout:
            with compiling_elsewhere():
                helper.stdout.readline()


def help_server(server: int) -> None:
    """The helper's side. It prints a line when the server can plan, and ends with the server."""

    def end_with_server() -> None:
        with contextlib.suppress(psutil.Error):
            psutil.Process(server).wait()
        os._exit(0)

    threading.Thread(target=end_with_server, daemon=True).start()
    prepare(lambda: print(flush=True))
