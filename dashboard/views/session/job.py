"""Long work in a thread of its own, which can be watched and stopped."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field

from dashboard.views.session.cores import Share
from dashboard.views.session.view import Step
from solver.model.messages import Message
from solver.progress import Progress


class AbandonedError(Exception):
    """The signal that work was stopped before it had anything to keep."""


class Job:
    """A thread that runs `work(job)`, and its progress for the page to show.

    The work reports through `hear`, `note` or `advance`, and asks `cancelled` whether to stop.
    `curve` has the seconds and the saving at each change. `sketch` is what the live chart draws: a
    case, or a Team Orienteering instance with its solution.
    """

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
        """Whether the work should stop, after any pause that it owes to other managers.

        Only the work itself should ask this. The page reads `is_stopping`, which never pauses.
        """
        if not self.is_stopping:
            self._share.give_way()
        return self.is_stopping

    def cancel(self) -> None:
        self._cancelled.set()

    def finished(self, wait_seconds: float = 0) -> bool:
        """Whether the work has ended, after waiting up to `wait_seconds` for it to."""
        self._thread.join(wait_seconds)
        return not self._thread.is_alive()

    def hear(self, progress: Progress) -> None:
        """Record a search's progress, and add its saving to the curve.

        Work that is stopped while still measuring distances is abandoned, as it has no plan yet.
        """
        if progress.stage == "distances" and self.cancelled():
            raise AbandonedError
        if progress.stage == "searching" and (
            not self.curve or progress.saving != self.curve[-1][1]
        ):
            self.curve.append((progress.seconds, progress.saving))
        self.latest = progress

    def note(self, progress: Progress) -> None:
        """Record the progress of work that has no saving to draw as it goes."""
        self.latest = progress

    def advance(self, done: float, status: Message | None = None) -> None:
        """Record the share that is done, and abandon the work if it has been stopped.

        This is for work that is worth nothing unless it is finished.
        """
        if self.cancelled():
            raise AbandonedError
        self.latest, self.status = Progress("searching", done), status


@dataclass(frozen=True)
class Task:
    """Long work that the next page view runs, with a progress bar and a stop button.

    `then` is the step to open when it is done.
    """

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
