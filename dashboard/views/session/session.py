"""Everything that one browser is working on. Nothing in it is shared or written to disk."""

import logging
import traceback
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, TypeVar
from weakref import WeakKeyDictionary

from dashboard.study import search_time
from dashboard.study.answers import Question
from dashboard.study.planning import plan_case
from dashboard.study.result import Result
from dashboard.study.stored_form import write_study
from dashboard.study.study import Study, StudyScenario
from dashboard.text import result_sentences
from dashboard.text.language import Language
from dashboard.views.session.cores import Share
from dashboard.views.session.job import Job
from data.addresses import postcodes
from data.case.locator import Locator
from data.case.proposal import Proposal
from data.regions.region import Region
from data.rows.requests import Reading
from data.tables.table import Table
from solver import Algorithm, Stop
from solver.model.errors import InputError
from solver.model.messages import Message, msg
from solver.model.places import Point
from solver.top.model import TopInstance, TopSolution

_Value = TypeVar("_Value")
_log = logging.getLogger(__name__)
Step = Literal["patients", "locations", "rules", "result", "what_if", "report", "more"]


def log_fault(error: Exception) -> None:
    """Only where it happened: the error's own text could quote a patient's row."""
    where = "".join(traceback.format_tb(error.__traceback__))
    _log.error("%s\n%s", type(error).__name__, where)


@dataclass(frozen=True)
class Task:
    """Long work that the next page view runs, with a progress bar and a stop button."""

    title: Message
    work: Callable[[Job], None]
    then: Step | None = None


@dataclass(frozen=True)
class Offer:
    """The regions proposed for one reading of a file, with the towns to name on their map."""

    reading: Reading
    proposals: list[Proposal]
    towns: dict[str, Point]
    lacking: list[Message]


@dataclass
class Search:
    """The choices under “advanced”. With no seconds, the size of the file decides."""

    algorithm: Algorithm = field(default_factory=Algorithm)
    seconds: float | None = None
    generations: int | None = None
    seed: int = 0

    def stop(self, usual_seconds: float, job: Job) -> Stop:
        seconds = self.seconds or (None if self.generations else usual_seconds)
        return Stop(seconds, self.generations, job.cancelled)


@dataclass
class Session:
    """`revision` is part of every widget's key: raising it reloads them from the study."""

    say: Language
    study: Study = field(default_factory=Study)
    step: Step = "patients"
    part: str = "compare"
    asked: Question | None = None
    setting: tuple[str, str] = ("", "")
    extra: str = "help"
    revision: int = 0
    search: Search = field(default_factory=Search)
    sheets: list[Table] = field(default_factory=list)
    tiles: bool = True
    trip: int | None = None
    before_edit: tuple[Result, Result] | None = None
    task: Task | None = None
    job: Job | None = None
    errors: list[Message] = field(default_factory=list)
    notices: list[Message] = field(default_factory=list)
    top: tuple[TopInstance, TopSolution | None] | None = None
    editing_carriers: bool = False
    offer: Offer | None = None
    wants_region: bool = False
    reviewing: int | None = None
    postponed: list[int] = field(default_factory=list)
    share: Share = field(default_factory=Share)
    watched: Task | None = None
    saves: int = 0
    is_forgotten: bool = False
    _saved: object = None
    _locator: Locator | None = None
    _kept: WeakKeyDictionary[Result, dict[object, Any]] = field(default_factory=WeakKeyDictionary)

    def go(self, step: Step) -> None:
        self.step, self.editing_carriers, self.wants_region = step, False, False
        self.refresh()

    def refresh(self) -> None:
        self.revision += 1

    def open(self, study: Study) -> None:
        self.study, self.sheets, self.trip = study, [], None
        self.offer, self.reviewing, self.postponed = None, None, []
        self.refresh()

    @property
    def has_unsaved_work(self) -> bool:
        return self.study.table is not None and self.study.snapshot() != self._saved

    def mark_saved(self) -> None:
        self._saved = self.study.snapshot()

    def save(self) -> bytes:
        self.saves += 1
        snapshot, content = self.study.snapshot(), write_study(self.study)
        self._saved = snapshot
        return content

    def report(self, error: Exception) -> None:
        """Show an error at the top of the page."""
        if isinstance(error, InputError):
            self.errors += [error.message, *error.details]
        elif isinstance(error, MemoryError):
            self.errors.append(result_sentences.NO_MEMORY)
        else:
            log_fault(error)
            apology = msg(
                "Something went wrong in Boleia. Your work is intact: save the study, and report "
                "what you were doing."
            )
            self.errors.append(apology)

    def start(self, task: Task) -> Job:
        step = self.step

        def work(job: Job) -> None:
            task.work(job)
            if task.then and self.step == step:  # unless the user has gone elsewhere
                self.step = task.then

        self.task, self.watched, self.job = None, task, Job(work, self.share)
        return self.job

    def stop(self) -> None:
        if job := self.job:
            job.cancel()

    def collect(self) -> None:
        """When the job has finished."""
        job, self.job, self.watched = self.job, None, None
        self.refresh()
        if job and job.error:
            self.report(job.error)

    def forget(self) -> None:
        self.is_forgotten = True
        self.stop()

    def use_region(self, region: Region, lacking: Sequence[Message] = ()) -> None:
        self.notices += lacking
        self.study.set_region(region)
        self.wants_region = False

    def locator(self) -> Locator:
        if self._locator is None or self._locator.region is not self.study.region:
            self._locator = Locator(
                self.study.region, postcodes=None if self.study.is_demo else postcodes.stored()
            )
        return self._locator

    def kept(self, result: Result) -> dict[object, Any]:
        """Drawings and tables that last as long as their result."""
        return self._kept.setdefault(result, {})

    def once(self, result: Result, key: object, make: Callable[[], _Value]) -> _Value:
        kept = self.kept(result)
        if (key, self.say) not in kept:
            kept[key, self.say] = make()
        value: _Value = kept[key, self.say]
        return value

    def plan(
        self, *scenarios: StudyScenario, thorough: bool = False, then: Step = "result"
    ) -> None:
        def work(job: Job) -> None:
            for scenario in scenarios or (self.study.scenario,):
                if not job.cancelled():
                    self.plan_now(scenario, job, thorough=thorough)

        self.task = Task(msg("Grouping patients"), work, then)

    def plan_now(self, scenario: StudyScenario, job: Job, *, thorough: bool = False) -> None:
        if not self.study.is_placed:
            self.study.place(self.locator())
        case, search = self.study.case, self.search
        if case is None:
            return
        # A set number of generations asks for a repeatable run, which a head start would spoil.
        start = scenario.result.plan if scenario.result and not search.generations else None
        usual = search_time.replanning_seconds if start else search_time.first_look_seconds
        seconds = (search_time.thorough_seconds if thorough else usual)(len(case.demand.requests))
        job.curve, job.sketch = [], case
        result = plan_case(
            case,
            scenario.settings,
            search.stop(seconds, job),
            search.seed,
            algorithm=search.algorithm,
            start=start,
            locked=scenario.locked,
            on_progress=job.hear,
            changes=scenario.changes,
        )
        if scenario.result:
            result.inherit_answers(scenario.result)
        scenario.result, self.trip = result, None
