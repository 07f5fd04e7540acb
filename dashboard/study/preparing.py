"""Compilation of the solver before anyone waits for it: when installing, or beside the server."""

import contextlib
import io
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import IO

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
    "from dashboard.study.preparing import help_with; help_with(int(sys.argv[2]), sys.argv[3:])"
)
_begun = threading.Lock()


def _compile_planning() -> None:
    if case := Study.of_demo().case:
        plan_case(case, stop=Stop(generations=2)).shape(0)


def _compile_the_rest() -> None:
    for algorithm in (Algorithm(), Algorithm("gatop1")):
        compile_top(algorithm, lambda: None)
    compile_rebooking(lambda: None)


_PARTS = {"planning": _compile_planning, "rest": _compile_the_rest}


def prepare() -> None:
    """Compile the whole solver now, on two cores.

    A helper process takes one part. Whatever it failed to do is then done here.
    """
    with _helper("rest"):
        _compile_planning()
    _compile_the_rest()


def prepare_beside_server() -> None:
    """Start compiling in the background, if anything is not compiled.

    Only the first call has an effect.
    """
    if _begun.acquire(blocking=False):
        threading.Thread(target=_watch_helper, name="preparing", daemon=True).start()


def _watch_helper() -> None:
    """Have a helper process compile whatever is missing, and wait for it.

    The compiler holds the GIL, so in this process it would slow every page.
    """
    if uncompiled():
        with _helper(*_PARTS) as finished_parts, compiling_elsewhere():
            finished_parts.readline()


@contextlib.contextmanager
def _helper(*parts: str) -> Iterator[IO[bytes]]:
    """Compile the named parts in a process of low priority, and wait for it on leaving.

    The stream that is yielded gets a line after each part.
    """
    root, flags = Path(__file__).parents[2], getattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0)
    command = [sys.executable, "-P", "-c", _RUN_HELPER, str(root), str(os.getpid()), *parts]
    lines: IO[bytes] = io.BytesIO()
    with contextlib.ExitStack() as stack:
        with contextlib.suppress(OSError, psutil.Error):  # a search can compile for itself
            helper = subprocess.Popen(  # noqa: S603 - our own program and folder
                command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, creationflags=flags
            )
            lines = stack.enter_context(helper).stdout or lines
            if not flags:
                psutil.Process(helper.pid).nice(NICENESS)
        yield lines
        lines.read()


def help_with(parent: int, parts: list[str]) -> None:
    """Compile the named parts, as the helper process, and exit early if the parent ends."""

    def end_with_parent() -> None:
        with contextlib.suppress(psutil.Error):
            psutil.Process(parent).wait()
        os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl+C reaches it too, and needs no traceback
    threading.Thread(target=end_with_parent, daemon=True).start()
    for part in parts:
        _PARTS[part]()
        print(flush=True)
