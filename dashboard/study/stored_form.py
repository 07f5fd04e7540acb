"""A study as one file: a zip of JSON and arrays that holds its region too.

The keys in the file never change. `rename` gives those that differ from the names in the code.
"""

import io

from msgspec import Struct, field

from dashboard.study import migration
from dashboard.study.answers import Answer, Changes
from dashboard.study.result import Result
from dashboard.study.study import MAX_SCENARIOS, Study, StudyScenario
from data import storage
from data.addresses.location import Location
from data.case.case import Case
from data.case.demand import Demand
from data.case.journey_key import JourneyKey, StoredKey
from data.case.locator import Query
from data.regions.region import Region
from data.rows.facilities import CarrierEntry, FacilityEntry
from data.rows.period import Calendar
from data.tables.table import Table
from solver.model.errors import InputError
from solver.model.messages import msg
from solver.model.places import Place
from solver.model.plan import Plan
from solver.model.scenario import Scenario
from solver.rules.audit import Group
from solver.what_if.rebooking.moves import Terms
from solver.what_if.today import Today

FORMAT_VERSION = 9
LARGEST_NUMBER = 1e12
MAX_FILE = 200 * storage.MEGABYTE


class _StoredResult(Struct, rename={"answers": "findings"}):
    """A result as it is saved.

    `demand` is a position in the study's `demands`.
    """

    demand: int
    scenario: Scenario
    plan: Plan
    earlier_rules: bool = False
    first_come: Today | None = None
    practice: Plan | None = None
    changes: Changes = field(default_factory=Changes)
    answers: tuple[Answer, ...] = ()


class _StoredScenario(Struct, rename={"settings": "scenario"}):
    settings: Scenario
    result: _StoredResult | None
    locked: tuple[Group, ...]
    changes: Changes = field(default_factory=Changes)


class _Stored(Struct, rename={"scenarios": "variants"}):
    """A study as it is saved, without its region.

    Results refer to `demands` by position, and so does `case`, the study's present one.
    """

    table: Table | None
    facilities: tuple[FacilityEntry, ...]
    chosen: dict[str, str]
    located: list[tuple[Query, Location]]
    cancelled: tuple[StoredKey, ...]
    is_demo: bool
    demands: list[Demand]
    case: int | None
    scenarios: list[_StoredScenario]
    current: int
    carriers: tuple[CarrierEntry, ...] | None = None
    rebooking: Terms = field(default_factory=Terms)
    calendar: Calendar = field(default_factory=Calendar)
    unit: str = ""


def write_study(study: Study) -> bytes:
    """Return the content of a study's `.boleia` file."""
    results = [each.result for each in study.scenarios if each.result]
    cases = list(dict.fromkeys(filter(None, [study.case, *(each.case for each in results)])))

    def stored(result: Result | None) -> _StoredResult | None:
        if result is None:
            return None
        case, today = cases.index(result.case), (result.first_come, result.practice)
        asked = result.changes, tuple(result.answers.values())
        return _StoredResult(
            case, result.scenario, result.plan, result.earlier_rules, *today, *asked
        )

    document = _Stored(
        table=study.table,
        facilities=study.facilities,
        chosen=study.chosen,
        located=list(study.located.items()),
        cancelled=tuple(each.stored for each in study.cancelled),
        is_demo=study.is_demo,
        demands=[case.demand for case in cases],
        case=0 if study.case else None,
        scenarios=[
            _StoredScenario(e.settings, stored(e.result), e.locked, e.changes)
            for e in study.scenarios
        ],
        current=study.current,
        carriers=study.carriers,
        rebooking=study.rebooking,
        calendar=study.calendar,
        unit=study.unit,
    )
    region = study.region.members() if study.region else {}
    return storage.pack("study", FORMAT_VERSION, {"study": document, **region})


def read_study(content: bytes) -> Study:
    """Read a `.boleia` file of this or an earlier format, and refuse one that is damaged."""
    storage.require_size(len(content), MAX_FILE)
    damaged = InputError(
        msg("This is not a Boleia study, or it is damaged. Open another copy of it.")
    )
    with storage.unpack(io.BytesIO(content), "study", FORMAT_VERSION, damaged) as archive:
        stored: _Stored = archive.document("study", _Stored)
        region = Region.from_archive(archive) if archive.has("about") else None
        demands, places = stored.demands, [location for _, location in stored.located]
        if archive.version == 1:
            demands = [migration.with_unconfirmed(each, places) for each in demands]
        if archive.version < 3:
            demands = [migration.with_doubts(each, places) for each in demands]
        study = Study(
            current=stored.current,
            table=stored.table,
            region=region,
            facilities=stored.facilities,
            chosen=stored.chosen,
            located=dict(stored.located),
            cancelled=tuple(map(JourneyKey.from_stored, stored.cancelled)),
            is_demo=stored.is_demo,
            carriers=stored.carriers,
            rebooking=stored.rebooking,
            calendar=stored.calendar if archive.version >= 6 else migration.calendar_of(demands),
            unit=stored.unit,
        )
        if archive.version < 6:
            demands = migration.with_periods(demands, study)
        if archive.version < 9 and stored.case is not None:
            demands[stored.case] = migration.with_driver_details(demands[stored.case], study)
        cases = [Case(demand, region) for demand in demands if region]
        study.scenarios = [_scenario(each, cases) for each in stored.scenarios]
        study.case = None if stored.case is None else cases[stored.case]
        if not (
            _is_modest(archive.document("study", object)) and _hangs_together(study, stored.demands)
        ):
            raise damaged
        if archive.version < 5:
            migration.part_rows_with_no_address(study)
        migration.unsettle_if_read_otherwise(study)
        if archive.version < 6:
            migration.unsettle_if_dated_otherwise(study)
        if archive.version == 1:
            migration.upgrade(study)
        return study


def _scenario(stored: _StoredScenario, cases: list[Case]) -> StudyScenario:
    kept = stored.result
    if kept is None:
        return StudyScenario(stored.settings, None, stored.locked, stored.changes)
    today = kept.first_come, kept.practice
    result = Result(
        cases[kept.demand],
        kept.scenario,
        kept.plan,
        kept.earlier_rules,
        *today,
        changes=kept.changes,
        answers={each.question: each for each in kept.answers},
    )
    return StudyScenario(stored.settings, result, stored.locked, stored.changes)


def _is_modest(value: object) -> bool:
    """Whether every number in a document is of a size that can be shown."""
    if isinstance(value, dict | list):
        return all(map(_is_modest, value.values() if isinstance(value, dict) else value))
    return not isinstance(value, int | float) or abs(value) < LARGEST_NUMBER


def _hangs_together(study: Study, demands: list[Demand]) -> bool:
    """Whether a study is consistent: every column, place and id that it refers to exists.

    A missing key raises instead of returning False.
    """
    if study.table and not all(
        0 <= at < len(study.table.header) for at in study.table.columns.values()
    ):
        return False
    if not all(r.day in e.period for e in demands if e.period for r in e.requests if r.day):
        return False
    points: list[Place] = [each.point for each in study.located.values() if each.point]
    points += [each.home for demand in demands for each in demand.requests]
    points += [each.place for demand in demands for each in demand.facilities]
    points += [e.place for demand in demands if demand.carriers for e in demand.carriers.everyone]
    results = [each.result for each in study.scenarios if each.result]
    points += [e.facility.place for each in results for e in each.changes.moves if e.facility]
    if not all(isinstance(each, tuple) and max(map(abs, each)) <= 180 for each in points):
        return False
    return 0 <= study.current < len(study.scenarios) <= MAX_SCENARIOS and all(
        _is_whole(result, set(points)) for result in results
    )


def _is_whole(result: Result, places: set[Place]) -> bool:
    """Whether a result's plans carry the same requests, and refer only to things that exist."""
    plans = [each for each in (result.plan, result.known_practice) if each]
    trips = [trip for plan in plans for trip in plan.trips]
    tours = [trip.tour for trip in trips] + [r.alone_tour for trip in trips for r in trip.rides]
    carried = [{key for trip in plan.trips for key in trip.requests} for plan in plans]
    if estimate := result.known_first_come:
        carried += [set(estimate.cents_of), set(estimate.extra_min_of)]
    return (
        all(tour and places.issuperset(tour) for tour in tours)
        and all(each == carried[0] for each in carried)
        and all(0 <= each.chosen < len(each.options) for each in result.answers.values())
        and all(
            trip.rides
            and result.patients(trip)
            and result.base(trip)
            and trip.vehicle in [each.name for each in result.scenario.vehicles]
            for trip in trips
        )
    )
