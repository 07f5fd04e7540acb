"""The choices that a manager has made on the pages, none of which is saved with the study."""

from dataclasses import dataclass, field
from typing import Literal

from dashboard.study.answers import Question
from dashboard.study.result import Result
from dashboard.views.session.trip_filter import TripFilter
from data.case.proposal import Proposal
from data.rows.requests import Reading
from data.tables.table import Table
from solver.model.messages import Message
from solver.model.places import Point
from solver.top.model import TopInstance, TopSolution

Step = Literal["patients", "locations", "rules", "result", "what_if", "report", "more"]
Subject = tuple[str, str]
"""What a question of step 2 is about: a kind of thing, and which one."""


@dataclass(frozen=True)
class Offer:
    """The regions proposed for one reading of a file, with the towns to name on their map."""

    reading: Reading
    proposals: list[Proposal]
    towns: dict[str, Point]
    lacking: list[Message]


@dataclass
class Where:
    """The fields of a question on changing clinic.

    `kind` is "existing", or for a new clinic "best", "town" or "point".
    """

    service: str = ""
    kind: str = "existing"
    growth: int = 20
    town: str | None = None
    point: Point | None = None
    places: int | None = None


@dataclass
class View:
    """The choices that each step remembers between page views."""

    tiles: bool = True  # whether maps fetch OpenStreetMap's background
    # Step 1
    sheets: list[Table] = field(default_factory=list)
    # Step 2: `reviewing` and `postponed` are row numbers
    offer: Offer | None = None
    wants_region: bool = False
    locating: str | None = None  # the tab that was chosen
    subject: Subject | None = None  # the line that was opened
    reviewing: int | None = None
    postponed: list[int] = field(default_factory=list)
    # Step 4: the trips on view, the open one's position, and an edit with the result it replaced
    shown: TripFilter = field(default_factory=TripFilter)
    trip: int | None = None
    before_edit: tuple[Result, Result] | None = None
    # Step 5: the open tab, the last question, and the vehicle and setting being compared
    part: str = "advice"
    asked: Question | None = None
    setting: tuple[str, str] = ("", "")
    # Step 5: the rota's service, and the changes of clinic in the advice and in their own tab
    rota: str | None = None
    advised: Where = field(default_factory=Where)
    where: Where = field(default_factory=Where)
    # Help and more: the open tab, and the Team Orienteering file with its solution
    extra: str = "help"
    top: tuple[TopInstance, TopSolution | None] | None = None
