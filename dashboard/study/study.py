"""One manager's work: the file, where its rows were placed, the scenarios and their results."""

from collections.abc import Callable
from copy import copy
from dataclasses import dataclass, field, replace
from weakref import ref

from dashboard.study import example_week
from dashboard.study.answers import Changes
from dashboard.study.result import Result
from dashboard.study.settings import same_settings
from data.addresses.location import Location
from data.case import demo
from data.case.case import Case
from data.case.homes import location_of, query_of, same_place
from data.case.journey_key import JourneyKey
from data.case.locator import Locator, Query
from data.case.pipeline import Pipeline
from data.regions.region import Region
from data.rows.facilities import CarrierEntry, FacilityEntry
from data.rows.period import Calendar
from data.rows.requests import Entry, Reading, read_requests
from data.rows.zones import LISBON
from data.scenarios.files import from_format_1, preset
from data.tables.table import Table
from solver.model.messages import Message
from solver.model.places import Point
from solver.model.plan import Plan
from solver.model.requests import Request
from solver.model.scenario import Scenario
from solver.rules.audit import Group
from solver.what_if.rebooking.moves import Terms

MAX_SCENARIOS = 4


@dataclass
class StudyScenario:
    """One of a study's scenarios: its settings, last result, locked trips and changes.

    The result may be out of date, made before the settings were last changed.
    """

    settings: Scenario
    result: Result | None = None
    locked: tuple[Group, ...] = ()
    changes: Changes = field(default_factory=Changes)

    def locks_kept_by(self, plan: Plan) -> tuple[Group, ...]:
        """Return the locked groups that are still trips of this plan, in the same order."""
        intact = {trip.requests for trip in plan.trips}
        return tuple(each for each in self.locked if each.requests in intact)


@dataclass
class Study:
    """One manager's work: the file, its region and places, and the scenarios with their results.

    Change the table, calendar, region or places only through the methods, which discard `case` so
    that `place` builds it again.

    `current` is the position of the open scenario. `chosen` has the facility that the manager gave
    for a text in the file. `carriers` is the unit's own list. With None, the region's are used.
    `rebooking` has the manager's last terms, with the appointments that were fixed by hand.
    `unit` is the health unit's name, for the report.
    """

    scenarios: list[StudyScenario] = field(default_factory=lambda: [StudyScenario(preset())])
    current: int = 0
    table: Table | None = None
    region: Region | None = None
    facilities: tuple[FacilityEntry, ...] = ()
    chosen: dict[str, str] = field(default_factory=dict)
    located: dict[Query, Location] = field(default_factory=dict)
    cancelled: tuple[JourneyKey, ...] = ()
    is_demo: bool = False
    case: Case | None = None
    facility_warnings: tuple[Message, ...] = ()
    carriers: tuple[CarrierEntry, ...] | None = None
    _reading: Reading | None = None
    _earlier: Case | None = None
    rebooking: Terms = field(default_factory=Terms)
    calendar: Calendar = field(default_factory=Calendar)
    unit: str = ""

    @classmethod
    def of_demo(cls, region: Region | None = None) -> "Study":
        """Return the demo's single day, placed, on schematic roads unless given a region."""
        return cls(table=demo.requests_table(), facilities=(demo.HOSPITAL,))._as_example(region)

    @classmethod
    def of_example_week(cls, region: Region | None = None) -> "Study":
        """Return the dashboard's example week, placed, on schematic roads unless given a region."""
        table, facilities = example_week.requests_table(), example_week.FACILITIES
        return cls(table=table, facilities=facilities, unit=example_week.UNIT)._as_example(region)

    def _as_example(self, region: Region | None) -> "Study":
        self.is_demo, self.carriers = True, demo.carriers()
        self.set_region(region or demo.schematic_region())
        self.place(Locator(self.region))
        return self

    @property
    def scenario(self) -> StudyScenario:
        """The current scenario."""
        return self.scenarios[self.current]

    @property
    def reading(self) -> Reading | None:
        """The table's rows read as requests; None while there is no table."""
        if self._reading is None and self.table:
            self._reading = read_requests(self.table, self.calendar, self._time_zone)
        return self._reading

    @property
    def _time_zone(self) -> str:
        return self.region.time_zone if self.region else LISBON

    @property
    def is_placed(self) -> bool:
        """Whether the case is built and ready to plan.

        A case from release 1.0 is not: it has yet to be given its carriers.
        """
        return self.case is not None and self.case.demand.carriers is not None

    def snapshot(self) -> tuple[object, ...]:
        """Return a value to compare with a later one, to tell whether there is anything to save.

        It refers to results weakly, so it keeps none alive.
        """

        def of(scenario: StudyScenario) -> tuple[object, ...]:
            result = scenario.result
            asked = list(map(copy, list(result.answers.values()))) if result else []
            return (
                scenario.settings,
                scenario.locked,
                scenario.changes,
                result and ref(result),
                asked,
            )

        places = self.facilities, dict(self.chosen), dict(self.located), self.carriers
        given = self.table, self.region and ref(self.region), self.cancelled, self.rebooking
        return given, self.calendar, self.unit, places, list(map(of, self.scenarios))

    def is_out_of_date(self, scenario: StudyScenario) -> bool:
        """Whether a scenario's settings, changes or case differ from those of its last result.

        A result under earlier rules stands until the manager changes something.
        """
        result = scenario.result
        if result is None:
            return False
        planned, same_case = result.scenario, result.case is self.case
        if result.earlier_rules:
            planned = from_format_1(replace(planned, traffic_margin=None))
            same_case = self.case is not None and _journeys(self.case) == _journeys(result.case)
        same_changes = result.changes == scenario.changes
        return not (same_case and same_changes and same_settings(planned, scenario.settings))

    def for_next_file(self, table: Table) -> "Study":
        """Return a new study of another table, with what can be reused from this one.

        The scenarios, the unit's name, the region, the facilities, the carriers, the concelho's
        holidays and the places already found carry over; from the example, only the scenarios. The
        period does not, nor moved appointments, nor a scenario that was made for them.
        """
        kept = [each for each in self.scenarios if not each.changes.moves] or self.scenarios[:1]
        current = next((at for at, each in enumerate(kept) if each is self.scenario), 0)
        scenarios = [StudyScenario(e.settings, changes=replace(e.changes, moves=())) for e in kept]
        study = Study(scenarios, current, table)
        if self.is_demo:
            return study
        return replace(
            study,
            region=self.region,
            facilities=self.facilities,
            chosen=self.chosen,
            located={query: home for query, home in self.located.items() if not query.patient},
            carriers=self.carriers,
            calendar=Calendar(local_holidays=self.calendar.local_holidays),
            unit=self.unit,
        )

    def set_table(self, table: Table) -> None:
        self.table, self._reading = table, None
        self._unsettle()

    def set_calendar(self, calendar: Calendar) -> None:
        self.calendar, self._reading = calendar, None
        self._unsettle()

    def set_region(self, region: Region) -> None:
        """Use another region, and forget every place but those that the manager chose.

        The results are dropped too, as they belong to the roads that they were measured on.
        """
        self.located = {
            query: each for query, each in self.located.items() if each.precision == "chosen"
        }
        if region.time_zone != self._time_zone:
            self._reading = None
        self.region, self.case, self._earlier = region, None, None
        for scenario in self.scenarios:
            scenario.result = None

    def set_facilities(self, facilities: tuple[FacilityEntry, ...], chosen: dict[str, str]) -> None:
        self.facilities, self.chosen = facilities, chosen
        self._unsettle()

    def set_carriers(self, carriers: tuple[CarrierEntry, ...] | None) -> None:
        self.carriers = carriers
        self._unsettle()

    def choose_spot(self, entry: Entry, point: Point, locator: Locator) -> None:
        """Place a row's home at the point that the manager chose, and all rows with its address."""
        (chosen,), key = locator.checked([Location(point, "chosen")]), query_of(entry)
        if chosen.usable and point == self.location(entry).point:
            chosen = replace(chosen, doubt=None)  # or one far from a road could never be confirmed
        alike = same_place(key)
        twins = [each for each in self.located if key.address and same_place(each) == alike]
        self.located.update(dict.fromkeys((key, *twins), chosen))
        self._unsettle()

    def accept_doubts(self) -> None:
        """Accept every doubtful home that can be planned where it is."""
        for query in map(query_of, self.reading.entries if self.reading else ()):
            if (home := self.located[query]).doubt and home.usable:
                self.located[query] = replace(home, accepted=True)
        self._unsettle()

    def cancel(self, request: Request) -> None:
        """Leave one request out of later plans, without changing the table."""
        self.cancelled += (JourneyKey.of(request),)
        self._unsettle()

    def restore_cancelled(self) -> None:
        self.cancelled = ()
        self._unsettle()

    def has_placed_all(self) -> bool:
        """Whether every good row has been looked up, even if its home was not found."""
        return self.reading is not None and all(
            query_of(each) in self.located for each in self.reading.entries
        )

    def location(self, entry: Entry) -> Location:
        """Return where a row's patient is collected."""
        case = self.case or self._earlier
        return location_of(entry, self.located, case.demand.facilities if case else ())

    def place(
        self, locator: Locator, on_progress: Callable[[float], object] = lambda _: None
    ) -> None:
        """Place whatever is new, and build the case."""
        if self.reading is None or self.region is None:
            return
        pipeline = Pipeline(
            self.reading, locator, self.facilities, self.chosen, self.carriers, self.located
        )
        case = pipeline.case(on_progress)
        self.facility_warnings = tuple(pipeline.facilities.doubts.values())
        # Reusing the earlier case keeps its distances and, if nothing changed, its results current.
        demand, case = case.demand.without(self.cancelled), self._earlier or case
        self.case = case if case.demand == demand else replace(case, demand=demand)

    def add_scenario(self, name: str) -> None:
        """Add a copy of the current scenario, with its result to start from, and switch to it."""
        scenario = self.scenario
        self.scenarios.append(replace(scenario, settings=replace(scenario.settings, name=name)))
        self.current = len(self.scenarios) - 1

    def adopt(self, result: Result, name: str) -> None:
        """Add a result as a new scenario, and switch to it.

        Of the current scenario's locks, it keeps those that are trips of the result's plan.
        """
        locked = self.scenario.locks_kept_by(result.plan)
        self.scenarios.append(
            StudyScenario(replace(result.scenario, name=name), result, locked, result.changes)
        )
        self.current = len(self.scenarios) - 1

    def remove_scenario(self) -> None:
        """Remove the current scenario, and switch to the first."""
        del self.scenarios[self.current]
        self.current = 0

    def _unsettle(self) -> None:
        """Set the case aside after an input has changed, so that `place` builds it again."""
        self._earlier, self.case = self.case or self._earlier, None


def _journeys(case: Case) -> tuple[object, ...]:
    """Return the parts of a case that can be compared with one from release 1.0."""
    return case.demand.requests, set(case.demand.facilities), case.demand.practice
