"""Answers to what-if questions, kept small enough to be stored with their result."""

from dataclasses import dataclass
from typing import Literal

from msgspec import Struct

from dashboard.study.totals import Costs
from dashboard.study.year import by_weekday
from solver.model.plan import Certificate, Plan
from solver.model.scenario import Rules, Scenario
from solver.rules.audit import Group
from solver.what_if.rebooking.moves import Move, Terms
from solver.what_if.trade_off import Burden

Question = Literal[
    "rebooking", "time", "allowance", "assumptions", "vehicles", "detour", "seats", "windows"
]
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
    so `today_cents` is given. `weekday_cents` is its cost by weekday, which studies before format 6
    lack.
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

    @classmethod
    def of(cls, value: float, scenario: Scenario, plan: Plan, moves: tuple[Move, ...]) -> "Option":
        groups, money = tuple(map(Group.of, plan.trips)), (plan.cents, plan.alone_cents)
        figures = (*money, *Burden.of(plan))
        spread = by_weekday((trip.day, trip.cents) for trip in plan.trips)
        return cls(value, scenario, groups, plan.certificate, *figures, moves, weekday_cents=spread)

    @property
    def burden(self) -> Burden:
        return Burden(self.mean_extra_min, self.worst_extra_min)


class Answer(Struct, rename={"question": "topic"}):  # the key in a study's file
    """The options found for one what-if question.

    `chosen` is the position of the selected option, and `ticked` is whether the report shows the
    answer. `terms` are the limits under which rebooking was asked.
    """

    question: Question
    options: tuple[Option, ...]
    chosen: int = 0
    ticked: bool = False
    terms: Terms = Terms()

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
