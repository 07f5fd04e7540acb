"""Answers to what-if questions, kept small enough to be stored with their result."""

from dataclasses import dataclass
from typing import Literal

from msgspec import Struct

from dashboard.study.totals import Costs
from dashboard.study.year import Year
from data.rows.period import Period
from solver.model.plan import Certificate, Plan
from solver.model.scenario import Rules, Scenario
from solver.rules.audit import Group
from solver.what_if.guide import Line
from solver.what_if.rebooking.moves import Bound, Move, Terms
from solver.what_if.sites import Site
from solver.what_if.trade_off import Burden

Question = Literal[
    "rebooking",
    "time",
    "allowance",
    "assumptions",
    "vehicles",
    "detour",
    "seats",
    "windows",
    "rota",
    "guide",
    "relocation",
    "advice",
]
ON_BOOKINGS: tuple[Question, ...] = ("rebooking", "rota", "guide", "relocation")
"""The questions whose options are moves from the file's own bookings, the first with none."""
# A gain below this share of the cost is not worth a board's time, and may be the search's luck.
LEAST_SHARE = 0.005
FEW_CALLS = 10  # the number of moves that is offered first; each takes a telephone call


@dataclass(frozen=True)
class Changes:
    """The moves and new limits that a scenario proposes, which today's figures must leave out.

    If `rules_today` is set, today is worked out under those rules and `shared_trips_today`, instead
    of the scenario's own.
    """

    moves: tuple[Move, ...] = ()
    rules_today: Rules | None = None
    shared_trips_today: int | None = None

    def from_limits_of(self, scenario: Scenario) -> "Changes":
        """Return these changes with a scenario's limits recorded as today's.

        Call it before changing that scenario's limits. If today's are already recorded, they stay.
        """
        if self.rules_today:
            return self
        return Changes(self.moves, scenario.rules, scenario.shared_trips)


@dataclass(frozen=True)
class Option(Costs):
    """One plan of an answer: its figures, and enough to build it again.

    `value` is what the question varied, such as the number of seats. In an answer about
    assumptions, `setting` is the path of the value that was changed. That changes today's cost too,
    so `today_cents` is given. `yearly_cents` is its cost in a year. Studies of format 6 have its
    `weekday_cents` instead, and earlier ones neither.

    In advice, `setting` is the kind of the last action, and `value` the people whom it asks or the
    allowance that it uses. `yearly_gain` is that of all the actions so far, over today.
    """

    value: float
    scenario: Scenario
    groups: tuple[Group, ...]
    certificate: Certificate
    cents: int
    alone_cents: int
    mean_extra_min: float
    worst_extra_min: float
    moves: tuple[Move, ...] = ()
    setting: str = ""
    today_cents: int = 0
    weekday_cents: tuple[int, ...] = ()
    yearly_cents: float | None = None
    today_extra_min: float = 0.0
    yearly_gain: float = 0.0

    @classmethod
    def of(
        cls, value: float, scenario: Scenario, plan: Plan, moves: tuple[Move, ...], year: Year
    ) -> "Option":
        groups, money = tuple(map(Group.of, plan.trips)), (plan.cents, plan.alone_cents)
        figures = (*money, *Burden.of(plan))
        yearly = year.of_days((trip.day, trip.cents) for trip in plan.trips)
        return cls(value, scenario, groups, plan.certificate, *figures, moves, yearly_cents=yearly)

    @property
    def burden(self) -> Burden:
        return Burden(self.mean_extra_min, self.worst_extra_min)


class Answer(Struct, rename={"question": "topic"}):  # the key in a study's file
    """The options found for one what-if question.

    `chosen` is the position of the selected option, and `ticked` is whether the report shows the
    answer. `terms` are the limits under which bookings were changed.

    A rota has its `bound`, a new clinic its `sites`, the best first, and the guide its
    lines. Advice has the typical `week` that it was measured on, if not on the whole period. An
    answer `is_hurried` if it had too little time for a full search.
    """

    question: Question
    options: tuple[Option, ...]
    chosen: int = 0
    ticked: bool = False
    terms: Terms = Terms()
    bound: Bound | None = None
    sites: tuple[Site, ...] = ()
    guide: tuple[Line, ...] = ()
    week: Period | None = None
    is_hurried: bool = False

    @property
    def option(self) -> Option:
        """The chosen option."""
        return self.options[self.chosen]

    def nearest(self, value: float) -> Option:
        """Return the option whose value is closest to this one."""
        return min(self.options, key=lambda each: abs(each.value - value))

    def no_worse_than(self, today: Burden) -> Option | None:
        """Return the cheapest option whose mean and worst extra time are within today's, if any."""
        fair = (each for each in self.options if each.burden.is_within(today))
        return min(fair, key=lambda each: each.cents, default=None)
