"""Answers to what-if questions, kept small enough to be stored with their result."""

from dataclasses import dataclass
from typing import Literal

from msgspec import Struct

from dashboard.study.totals import Costs
from solver.model.plan import Certificate, Plan
from solver.model.scenario import Rules, Scenario
from solver.rules.audit import Group
from solver.what_if.rebooking.moves import Move, Terms
from solver.what_if.trade_off import Burden

Question = Literal[
    "rebooking", "time", "allowance", "assumptions", "vehicles", "detour", "seats", "windows"
]
FEW_CALLS = 10


@dataclass(frozen=True)
class Changes:
    """What a scenario proposes to change, which today's figures must therefore not have.

    With `rules_today`, today is worked out under those and `shared_trips_today`.
    """

    moves: tuple[Move, ...] = ()
    rules_today: Rules | None = None
    shared_trips_today: int | None = None

    def from_limits_of(self, scenario: Scenario) -> "Changes":
        """For a scenario that is about to change them, unless today's are known already."""
        if self.rules_today:
            return self
        return Changes(self.moves, scenario.rules, scenario.shared_trips)


@dataclass(frozen=True)
class Option(Costs):
    """One plan of an answer: its figures, and enough to build it again.

    Where an assumed `setting` was changed, today's cost changes too, and is given.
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

    @classmethod
    def of(cls, value: float, scenario: Scenario, plan: Plan, moves: tuple[Move, ...]) -> "Option":
        groups, money = tuple(map(Group.of, plan.trips)), (plan.cents, plan.alone_cents)
        return cls(value, scenario, groups, plan.certificate, *money, *Burden.of(plan), moves)

    @property
    def burden(self) -> Burden:
        return Burden(self.mean_extra_min, self.worst_extra_min)


class Answer(Struct, rename={"question": "topic"}):  # the key in a study's file
    """A question's options, the one that is `chosen`, and whether the report shows them."""

    question: Question
    options: tuple[Option, ...]
    chosen: int = 0
    ticked: bool = False
    terms: Terms = Terms()

    @property
    def option(self) -> Option:
        return self.options[self.chosen]

    def nearest(self, value: float) -> Option:
        return min(self.options, key=lambda each: abs(each.value - value))

    def no_worse_than(self, today: Burden) -> Option | None:
        """The cheapest of those whose mean and worst extra time are both within today's."""
        fair = (each for each in self.options if each.burden.is_within(today))
        return min(fair, key=lambda each: each.cents, default=None)
