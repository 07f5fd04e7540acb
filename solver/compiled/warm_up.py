"""Compilation ahead of a search's clock, with a notice if that will take a while."""

import threading
from collections.abc import Callable
from contextlib import AbstractContextManager

from numba.core import event

_lock = threading.Lock()
_done: set[str] = set()


class _Watcher(event.Listener):
    """A listener that calls back once, when numba first starts to compile."""

    def __init__(self, on_compile: Callable[[], None]) -> None:
        self._on_compile, self._told = on_compile, False

    def on_start(self, _: event.Event) -> None:
        if not self._told:
            self._told = True
            self._on_compile()

    def on_end(self, _: event.Event) -> None:
        """Do nothing: the caller's next report says that compiling is over."""


def warm_up(name: str, exercise: Callable[[], object], on_compile: Callable[[], None]) -> None:
    """Run a tiny exercise of some compiled code, once for each name in this process."""
    if name in _done:
        return
    if not _lock.acquire(timeout=1.0):  # another thread is compiling
        on_compile()
        _lock.acquire()
    try:
        if name not in _done:
            with event.install_listener("numba:compile", _Watcher(on_compile)):
                exercise()
            _done.add(name)
    finally:
        _lock.release()


def compiling_elsewhere() -> AbstractContextManager[object]:
    """Return a context in which searches wait for another process to compile, not do it too."""
    return _lock
