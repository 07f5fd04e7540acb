"""Everything that one browser is working on, none of which is shared or written to disk."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any
from weakref import WeakKeyDictionary

from dashboard.study.result import Result
from dashboard.study.stored_form import write_study
from dashboard.study.study import Study
from dashboard.text.language import Language
from dashboard.views.session.alerts import Alerts
from dashboard.views.session.job import Job, Jobs, Task
from dashboard.views.session.trip_filter import TripFilter
from dashboard.views.session.view import Step, View
from data.addresses import postcodes
from data.case.locator import Locator
from data.regions.region import Region
from data.tables.table import Table
from solver import Algorithm, Stop
from solver.model.messages import Message


@dataclass
class Search:
    """The search's algorithm, limits and seed, as chosen under “advanced”.

    With neither seconds nor generations, the size of the file decides how long it runs.
    """

    algorithm: Algorithm = field(default_factory=Algorithm)
    seconds: float | None = None
    generations: int | None = None
    seed: int = 0

    def stop(self, usual_seconds: float, job: Job) -> Stop:
        """Return when a job's search should stop: at these limits, or else after the usual time."""
        seconds = self.seconds or (None if self.generations else usual_seconds)
        return Stop(seconds, self.generations, job.cancelled)


@dataclass
class Session:
    """One browser's study, whether it is saved, and the step that it is on.

    `revision` is part of every widget's key: raising it reloads them from the study. `derived`
    has the maps and tables made from each result, for as long as that result lives.
    """

    say: Language
    study: Study = field(default_factory=Study)
    step: Step = "patients"
    revision: int = 0
    view: View = field(default_factory=View)
    search: Search = field(default_factory=Search)
    jobs: Jobs = field(default_factory=Jobs)
    alerts: Alerts = field(default_factory=Alerts)
    derived: WeakKeyDictionary[Result, dict[object, Any]] = field(default_factory=WeakKeyDictionary)
    saves: int = 0
    is_forgotten: bool = False
    _saved: object = None
    _locator: Locator | None = None

    def go(self, step: Step) -> None:
        self.step, self.view.wants_region = step, False
        self.refresh()

    def refresh(self) -> None:
        """Have every widget load its value from the study again."""
        self.revision += 1

    def open(self, study: Study) -> None:
        """Replace the study, and clear the pages' choices of sheet, region, rows and trip."""
        self.study, self.view.sheets, self.view.trip = study, [], None
        self.view.shown, self.view.before_edit = TripFilter(), None
        self.view.locating = self.view.subject = None
        self.view.offer, self.view.reviewing, self.view.postponed = None, None, []
        self.refresh()

    @property
    def has_unsaved_work(self) -> bool:
        return self.study.table is not None and self.study.snapshot() != self._saved

    def mark_saved(self) -> None:
        self._saved = self.study.snapshot()

    def save(self) -> bytes:
        """Return the study's file, and count it as saved."""
        self.saves += 1
        snapshot, content = self.study.snapshot(), write_study(self.study)
        self._saved = snapshot
        return content

    def start(self, task: Task) -> Job:
        """Run a task in its own thread, and go to its step when it is done."""
        step, jobs = self.step, self.jobs

        def work(job: Job) -> None:
            task.work(job)
            if task.then and self.step == step:  # unless the user has gone elsewhere
                self.step = task.then

        jobs.next, jobs.watched, jobs.running = None, task, Job(work, jobs.share)
        return jobs.running

    def collect(self) -> None:
        """Clear away the finished job, and report its error if it had one."""
        job, self.jobs.running, self.jobs.watched = self.jobs.running, None, None
        self.refresh()
        if job and job.error:
            self.alerts.report(job.error)

    def forget(self) -> None:
        """Mark the session as dropped, and stop its long work."""
        self.is_forgotten = True
        self.jobs.stop()

    def use_table(self, table: Table) -> None:
        """Give the study a corrected table, and reload every widget from it."""
        self.study.set_table(table)
        self.refresh()

    def use_region(self, region: Region, lacking: Sequence[Message] = ()) -> None:
        """Switch the study to a region, and tell the manager what that region lacks."""
        self.alerts.notices += lacking
        self.study.set_region(region)
        self.view.wants_region = False

    def locator(self) -> Locator:
        """Return the locator of the study's region, which is indexed only once."""
        if self._locator is None or self._locator.region is not self.study.region:
            self._locator = Locator(
                self.study.region, postcodes=None if self.study.is_demo else postcodes.stored()
            )
        return self._locator
