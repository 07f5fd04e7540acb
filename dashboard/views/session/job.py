"""Long work in a thread of its own, which can be watched and stopped."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field

from dashboard.views.session.cores import Share
from dashboard.views.session.view import Step
from solver.model.messages import Message
from solver.progress import Progress


class AbandonedError(Exception):
    """The work was stopped before it had anything to keep."""


class Job:
    """Runs `work(job)`. The work reports through `hear` or `advance`, and asks `cancelled`."""

    def __init__(self, work: Callable[["Job"], None], share: Share) -> None:
        self.latest = Progress("distances")
        self.curve: list[tuple[float, float]] = []
        self.sketch: object = None
        self.status: Message | None = None
        self.error: Exception | None = None
        self._cancelled, self._share = threading.Event(), share
        self._thread = threading.Thread(target=self._run, args=(work,), name="job", daemon=True)
        self._thread.start()

    def _run(self, work: Callable[["Job"], None]) -> None:
        try:
            with self._share.in_use():
                work(self)
        except AbandonedError:
            pass
        except Exception as error:
            self.error = error

    @property
    def is_stopping(self) -> bool:
        return self._cancelled.is_set()

    def cancelled(self) -> bool:
        """For the work itself, which may have to pause here for other managers' sake."""
        if not self.is_stopping:
            self._share.give_way()
        return self.is_stopping

    def cancel(self) -> None:
        self._cancelled.set()

    def finished(self, wait_seconds: float = 0) -> bool:
        self._thread.join(wait_seconds)
        return not self._thread.is_alive()

    def hear(self, progress: Progress) -> None:
        if progress.stage == "distances" and self.cancelled():
            raise AbandonedError
        if progress.stage == "searching" and (
            not self.curve or progress.saving != self.curve[-1][1]
        ):
            self.curve.append((progress.seconds, progress.saving))
        self.latest = progress

    def note(self, progress: Progress) -> None:
        """For work that has no saving to draw as it goes."""
        self.latest = progress

    def advance(self, done: float, status: Message | None = None) -> None:
        """For work that is worth nothing unless it is finished."""
        if self.cancelled():
            raise AbandonedError
        self.latest, self.status = Progress("searching", done), status


@dataclass(frozen=True)
class Task:
    """Long work that the next page view runs, with a progress bar and a stop button."""

    title: Message
    work: Callable[[Job], None]
    then: Step | None = None


@dataclass
class Jobs:
    """One browser's long work: the `next` task, the `watched` one, and the job `running` that."""

    next: Task | None = None
    watched: Task | None = None
    running: Job | None = None
    share: Share = field(default_factory=Share)

    def stop(self) -> None:
        if job := self.running:
            job.cancel()
