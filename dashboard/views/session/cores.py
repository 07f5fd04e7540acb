"""An equal share of the processor for each manager who is using it.

The system shares it among threads, and a large search has many. So searches pause, wherever they
ask whether to stop, for as long as they are ahead of their share.
"""

import contextlib
import threading
import time
from collections.abc import Iterator

from solver.planning import usable_cores

SLACK_SECONDS, LONGEST_PAUSE = 0.02, 1.0


class Cores:
    """The server's processor cores, and the shares that are using them now."""

    def __init__(self, count: int) -> None:
        self.count, self.changed = count, threading.Condition()
        self.users: list[Share] = []

    @property
    def managers(self) -> int:
        """The number of managers who are using the cores now."""
        return len(set(self.users))


_SERVER = Cores(usable_cores())


class Share:
    """One manager's share of the processor, however many things they do at once.

    A manager who is alone has the whole machine.
    """

    def __init__(self, cores: Cores = _SERVER) -> None:
        self._cores, self._thread, self._paid_at = cores, threading.local(), 0.0

    @contextlib.contextmanager
    def in_use(self) -> Iterator[None]:
        """Count this manager among the processor's users while the block runs."""
        self._thread.seconds = time.thread_time()
        with self._cores.changed:
            self._cores.users.append(self)
        try:
            yield
        finally:
            with self._cores.changed:
                self._cores.users.remove(self)
                self._cores.changed.notify_all()

    def give_way(self) -> None:
        """Pause this thread for as long as its manager is ahead of their share.

        Every thread of a search calls it often.
        """
        cores, seconds = self._cores, time.thread_time()
        used, self._thread.seconds = seconds - getattr(self._thread, "seconds", 0.0), seconds
        with cores.changed:
            if cores.managers < 2:
                return
            now, cost = time.monotonic(), used * cores.managers / cores.count
            since = max(self._paid_at, now - used - SLACK_SECONDS)  # idle time is not saved up
            self._paid_at = min(since + cost, now + LONGEST_PAUSE)
            if self._paid_at > now:
                cores.changed.wait_for(lambda: cores.managers < 2, self._paid_at - now)
