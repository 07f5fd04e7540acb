"""A plan together with what it was made from."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from functools import cached_property
from itertools import pairwise

import numpy as np

from dashboard.study.answers import ON_BOOKINGS, Answer, Changes, Option, Question
from dashboard.study.settings import same_settings
from dashboard.study.totals import Subtotal, Totals, subtotals, totals
from dashboard.study.year import Projection, Year
from data.case.case import Case
from data.case.sites import busiest_places
from data.geometry import Floats, km_from
from data.regions.region import Town
from data.roads.distances import RoadDistances
from data.rows.period import Period
from solver.ledger.reconciliation import Reconciliation, with_groups, without_groups
from solver.model.errors import InputError
from solver.model.messages import Message
from solver.model.places import Base, Place
from solver.model.plan import Plan, Trip
from solver.model.problem import Problem
from solver.model.requests import Request
from solver.model.scenario import EarlierTariff, Scenario
from solver.rules.law import name_key
from solver.what_if.explanations import why_alone
from solver.what_if.rebooking.agendas import Weeks
from solver.what_if.rebooking.moves import Move, still_valid, with_moves
from solver.what_if.today import Today, as_grouped, as_planned, compile_first_come, first_come
from solver.what_if.trade_off import Burden

DRAWING_TOLERANCE_KM = 0.012
TOWN_REACH_KM = 3.0


@dataclass(frozen=True, eq=False)
class Result:
    """A plan, with the case and scenario that it was made from and the figures that follow.

    Whatever is derived from the plan is worked out when first asked for, and then kept.

    `earlier_rules` marks a plan that release 1.0 priced. The `known_` fields hold what was stored
    with a plan, or found for another plan of the same case and scenario. `answers` grow as the
    manager asks questions.
    """

    case: Case
    scenario: Scenario
    plan: Plan
    earlier_rules: bool = False
    known_first_come: Today | None = None
    known_practice: Plan | None = None
    _reasons: dict[str, Message] = field(default_factory=dict, repr=False)
    _shapes: dict[tuple[Place, ...], list[Floats]] = field(default_factory=dict, repr=False)
    changes: Changes = field(default_factory=Changes)
    answers: dict[Question, Answer] = field(default_factory=dict, repr=False)

    @cached_property
    def problem(self) -> Problem:
        """The problem that the plan solves, with any moved appointments as they are rebooked."""
        return with_moves(self.as_booked, self.changes.moves)

    @cached_property
    def moves(self) -> list[Move]:
        """The scenario's moves that the file, as it is now, still allows."""
        return still_valid(self.as_booked, self.changes.moves)

    @cached_property
    def as_booked(self) -> Problem:
        """The problem with every appointment at its time in the file."""
        if not self.earlier_rules:
            return self.case.problem(self.scenario)
        vehicles = tuple(
            replace(each, tariff=EarlierTariff(**vars(each.tariff)))
            for each in self.scenario.vehicles
        )
        return self.case.problem(replace(self.scenario, vehicles=vehicles), at_stored_speeds=True)

    @cached_property
    def _as_today(self) -> Problem:
        """The problem that today is priced on: the plan's patients, booked times, today's limits.

        No unit limits or weighs extra time today, and supposing so would overstate the gain.
        """
        problem, changes = self.as_booked, self.changes.from_limits_of(self.scenario)
        requests, rules = problem.requests, changes.rules_today or self.scenario.rules
        if rules.seats != self.scenario.rules.seats:
            carried = {key for trip in self.plan.trips for key in trip.requests}
            requests = tuple(each for each in requests if each.id in carried)
            rules = replace(rules, seats=max([rules.seats, *(each.people for each in requests)]))
        rules, limit = replace(rules, max_extra_min=None), changes.shared_trips_today
        scenario = replace(problem.scenario, rules=rules, shared_trips=limit)
        return replace(problem, requests=requests, scenario=scenario)

    @cached_property
    def totals(self) -> Totals:
        return totals(self.plan.trips, self.scenario, self.today)

    @cached_property
    def practice(self) -> Plan | None:
        """The file's own groups as a plan, priced under the same scenario; None if it has none."""
        demand = self.case.demand
        if self.known_practice or demand.practice is None:
            return self.known_practice
        plan = as_grouped(self._as_today, demand.practice, ordered=demand.practice_is_ordered)
        return replace(plan, breaches=(*plan.breaches, *demand.practice_breaches))

    @cached_property
    def first_come(self) -> Today | None:
        """The estimate of today, from grouping each request as it comes in.

        It is None where groups were only checked, on a matrix that holds no legs between them.
        """
        try:
            return self.known_first_come or first_come(self._as_today, self.plan)
        except InputError:
            return None

    @cached_property
    def today(self) -> Today:
        """How patients travel today: in the file's own groups or, without them, as estimated."""
        if self.practice:
            return as_planned(self.practice)
        return self.first_come or first_come(self._as_today, self.plan)  # which raises the cause

    @cached_property
    def reconciliation(self) -> Reconciliation | None:
        """What was paid beside Boleia's bill for today, or None if the file has no amounts."""
        if not (ledger := self.case.demand.ledger):
            return None
        if self.practice:
            return with_groups(self._as_today, self.practice, ledger)
        return without_groups(self.today.cents_of, self.plan, ledger)

    @property
    def burden_today(self) -> Burden:
        """Patients' mean and worst extra time today."""
        return Burden(self.totals.today_mean_extra_min, self.today.worst_extra_min)

    @cached_property
    def days(self) -> list[date | None]:
        return sorted({trip.day for trip in self.plan.trips}, key=str)

    @cached_property
    def year(self) -> Year:
        return self.year_with(self.moves, len(self.days))

    def year_with(self, moves: Sequence[Move], days_with_trips: int) -> Year:
        """Return the way to a year for a plan with these moves."""
        period = self.whole_weeks_for(moves) or self.case.demand.period
        return Year.of(period, days_with_trips, self.scenario.days_a_year)

    def whole_weeks_for(self, moves: Sequence[Move]) -> Period | None:
        """Return the whole weeks, if series exchange days in them and stay as booked after them."""
        if not any(len(each.days) > 1 for each in moves):
            return None
        requests = self.case.demand.requests
        weeks = Weeks.of(requests)
        if not (weeks.first and weeks.counts(requests)[-1]):
            return None
        return Period(weeks.first, weeks.first + timedelta(7 * weeks.whole - 1))

    @cached_property
    def _daily(self) -> dict[date | None, Subtotal]:
        return subtotals(self.plan.trips, self.today, lambda trip, _: trip.day)

    @cached_property
    def yearly_saving(self) -> Projection:
        """A year's saving against everyone travelling alone."""
        return self.year.projection({day: each.saved_cents for day, each in self._daily.items()})

    @cached_property
    def yearly_gain(self) -> Projection:
        """A year's gain over today."""
        return self.year.projection({day: each.gained_cents for day, each in self._daily.items()})

    def yearly_cost(self, option: Option | None = None) -> float:
        """Return a year's cost of the plan, or of an option of one of its answers."""
        if option is None:
            return self.year.of_days((trip.day, trip.cents) for trip in self.plan.trips)
        if option.yearly_cents is not None:
            return option.yearly_cents
        if not option.weekday_cents:
            return self.in_a_year(option.cents)
        return self.year.total(option.weekday_cents)

    def in_a_year(self, cents: float) -> float:
        """Scale to a year an amount that falls on the days planned as the plan's cost does."""
        scale = self.yearly_cost() / self.plan.cents if self.plan.cents else min(self.year.weights)
        return cents * scale

    @cached_property
    def unconfirmed_places(self) -> int:
        """The number of the plan's homes, facilities and carriers whose place is still in doubt."""
        demand, trips = self.case.demand, self.plan.trips
        patients = [each for trip in trips for each in self.patients(trip)]
        doubtful = set(demand.unconfirmed)
        homes = {(each.label, each.home) for each in patients if each.id in doubtful}
        used = {each.facility for each in patients} | {t.base for t in trips if not t.from_carrier}
        bases = {self.base(trip).place for trip in trips if trip.from_carrier}
        return (
            len(homes)
            + len(used.intersection(demand.unconfirmed_facilities))
            + len(bases.intersection(demand.carriers.unconfirmed if demand.carriers else ()))
        )

    def estimate_today(self, on_compile: Callable[[], None]) -> Today | None:
        """Work out `first_come` now, and call `on_compile` if it must first be compiled."""
        compile_first_come(on_compile)
        return self.first_come

    def with_plan(self, plan: Plan) -> "Result":
        """Return a result with another plan, keeping today's figures and the answers."""
        today = self.earlier_rules, self.first_come, self.practice
        edited = Result(self.case, self.scenario, plan, *today, changes=self.changes)
        edited.inherit_answers(self)
        return edited

    def as_planned(self, plan: Plan) -> "Result":
        """Return a result with a plan for the bookings in the file, and the same today."""
        return Result(self.case, self.scenario, plan, changes=replace(self.changes, moves=()))

    def within(self, period: Period) -> "Result":
        """Return a result for only some days of the case, with no plan yet."""
        case = replace(self.case, demand=self.case.demand.within(period))
        return Result(case, self.scenario, Plan(()), changes=replace(self.changes, moves=()))

    def inherit_answers(self, earlier: "Result") -> None:
        """Copy the earlier result's answers that are still valid.

        They need the same case and settings, and the same changes too, except for the questions
        on bookings: they start from those in the file, whatever has moved.
        """
        if earlier.case is self.case and same_settings(earlier.scenario, self.scenario):
            for question, answer in earlier.answers.items():
                if question in ON_BOOKINGS or earlier.changes == self.changes:
                    self.answers[question] = answer

    def base(self, trip: Trip) -> Base:
        return trip.base_in(self.problem)

    @property
    def roads(self) -> RoadDistances | None:
        """The case's road distances, at the speeds the plan was made with; None with a matrix."""
        return self.case.roads(self.scenario, at_stored_speeds=self.earlier_rules)

    @property
    def schematic(self) -> bool:
        """Whether the roads are the example's made-up ones."""
        return bool(self.case.region and self.case.region.about.schematic)

    def patients(self, trip: Trip) -> list[Request]:
        return [self.problem.request[key] for key in trip.requests]

    def facility_names(self, trip: Trip) -> str:
        facilities = dict.fromkeys(each.facility for each in self.patients(trip))
        return " + ".join(self.problem.facility[key].name for key in facilities)

    def origins(self, trip: Trip) -> str:
        """Name the towns where a trip collects its patients or, failing those, the concelhos."""
        return ", ".join(dict.fromkeys(filter(None, map(self._town_of, self.patients(trip)))))

    def _town_of(self, patient: Request) -> str:
        """Name the town nearest to a patient's home, or their concelho if none is near."""
        if patient.home not in self._town_at:
            (towns, points), home = self._towns, self.case.demand.point(patient.home)
            is_near = towns and home and (km := km_from(home, points)).min() <= TOWN_REACH_KM
            self._town_at[patient.home] = towns[km.argmin()] if is_near else ""
        return self._town_at[patient.home] or patient.municipality

    @cached_property
    def _town_at(self) -> dict[Place, str]:
        return {}

    @cached_property
    def _towns(self) -> tuple[list[str], Floats]:
        return [each.name for each in self.towns], np.array([each.point for each in self.towns])

    @cached_property
    def towns(self) -> tuple[Town, ...]:
        """The towns to name on a map, the most important first.

        A concelho that the region does not name is named at its facility or else where most of
        its patients live, unless a known town is there.
        """
        known = self.case.region.about.towns if self.case.region else ()
        demand, names = self.case.demand, {name_key(each.name) for each in known}
        seats = [(each.municipality, demand.point(each.place)) for each in demand.facilities]
        added = {
            name_key(name): Town(name, point, 1)
            for name, point in (*busiest_places(self.case), *seats)
            if name and point and name_key(name) not in names
        }
        points = np.array([each.point for each in known]).reshape(-1, 2)
        free = (e for e in added.values() if not (km_from(e.point, points) < TOWN_REACH_KM).any())
        return tuple(sorted((*known, *free), key=lambda each: each.rank))

    @cached_property
    def spelling(self) -> dict[str, str]:
        """The commonest spelling of each service and concelho, by every spelling in the file."""
        requests = self.problem.requests
        seen = Counter(name for each in requests for name in (each.service, each.municipality))
        usual = {name_key(name): name for name, _ in reversed(seen.most_common())}
        return {name: usual[name_key(name)] for name in seen}

    def reasons(self, trips: Iterable[Trip]) -> dict[str, Message]:
        """Explain why each patient who rides alone in these trips does so, by request id."""
        alone = [trip.requests[0] for trip in trips if not trip.shared]
        if missing := set(alone) - self._reasons.keys():
            self._reasons.update(why_alone(self.problem, self.plan, missing))
        return {key: self._reasons[key] for key in alone}

    def shape(self, position: int) -> list[Floats]:
        """Return the lines that draw the trip at this position in the plan, and keep them."""
        if (tour := self.plan.trips[position].tour) not in self._shapes:
            self._shapes[tour] = self.shape_of([tour])
        return self._shapes[tour]

    def shape_of(self, tours: Iterable[Sequence[Place]]) -> list[Floats]:
        """Return the lines that draw these tours on a map.

        They follow the roads. With a matrix, they run straight between whatever has coordinates.
        """
        legs = {leg for tour in tours for leg in pairwise(tour)}
        if roads := self.roads:
            return roads.shape(legs, DRAWING_TOLERANCE_KM)
        ends = {frozenset(map(self.case.demand.point, leg)) for leg in legs}
        return [np.array(sorted(filter(None, each))) for each in ends if len(each - {None}) == 2]
