"""The steps that bring a study saved in an older format up to date.

Results of format 1 keep their figures, and are marked as priced under earlier rules.
"""

import contextlib
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import timedelta

from dashboard.study.result import Result
from dashboard.study.study import Study
from data.addresses.location import Location
from data.case import demo
from data.case.demand import Demand
from data.case.homes import query_of
from data.rows.period import Calendar, Period
from data.scenarios.files import from_format_1
from solver.model.errors import InputError
from solver.model.messages import msg
from solver.model.plan import Trip
from solver.model.requests import Request
from solver.rules.route import Route
from solver.rules.timetable import Timetable


def with_unconfirmed(demand: Demand, located: Iterable[Location]) -> Demand:
    """Return a demand of format 1 with the requests whose homes are in doubt marked."""
    doubtful = {each.point for each in located if each.doubt}
    return replace(demand, unconfirmed=tuple(e.id for e in demand.requests if e.home in doubtful))


def with_doubts(demand: Demand, located: Iterable[Location]) -> Demand:
    """Return the demand with a warning for each unconfirmed home.

    Formats 1 and 2 kept which places were in doubt, but not why, nor their rows.
    """
    why = {each.point: each.doubt for each in located if each.doubt}
    marked = set(demand.unconfirmed)
    homes = {(each.label, each.home) for each in demand.requests if each.id in marked}
    doubts = (
        msg("“{id}” was planned, but check its place. {why}", id=label, why=why[home])
        for label, home in sorted(homes, key=str)
        if not isinstance(home, str) and home in why
    )
    return replace(demand, doubts=tuple(doubts))


def part_rows_with_no_address(study: Study) -> None:
    """Give each row with no address its own copy of the place that they shared up to format 4."""
    if all(each.address or each.point for each in study.located):
        return
    for query in map(query_of, study.reading.entries if study.reading else ()):
        if (shared := query._replace(patient="")) in study.located:
            study.located.setdefault(query, study.located[shared])


def unsettle_if_read_otherwise(study: Study) -> None:
    """Discard the study's case if this release reads its table differently.

    A row may now be read that was refused, or be withdrawn or refused that was planned.
    """
    if study.table and study.case and (reading := study.reading):
        planned = {each.label for each in study.case.demand.requests}
        if not (study.has_placed_all() and planned <= {e.request.id for e in reading.entries}):
            study.set_table(study.table)


def calendar_of(demands: Sequence[Demand]) -> Calendar:
    """Return the calendar of a study before format 6, whose undated series keep their week."""
    planned = Period.covering(each.day for demand in demands[:1] for each in demand.requests)
    if planned is None:
        return Calendar()
    return Calendar(undated_from=planned.first - timedelta(planned.first.weekday()))


def with_periods(demands: Sequence[Demand], study: Study) -> list[Demand]:
    """Give each demand before format 6 its table's period or, if that differs, its own days'."""
    stated = None
    with contextlib.suppress(InputError):  # it may have been saved while its table was refused
        stated = study.reading.period if demands and study.reading else None

    def period(demand: Demand) -> Period | None:
        own = Period.covering(each.day for each in demand.requests)
        return stated if own and stated and own.first in stated and own.last in stated else own

    return [replace(each, period=period(each)) for each in demands]


def with_driver_details(demand: Demand, study: Study) -> Demand:
    """Give a demand before format 9 the floors, telephones and remarks that its table has."""
    entries = study.reading.entries if study.reading else ()
    rows = {(e.request.id, day, e.request.time): e.request for e in entries for day in e.days}

    def completed(request: Request) -> Request:
        if not (row := rows.get((request.label, request.day, request.time))):
            return request
        return replace(request, floor=row.floor, telephone=row.telephone, remarks=row.remarks)

    return replace(demand, requests=tuple(map(completed, demand.requests)))


def unsettle_if_dated_otherwise(study: Study) -> None:
    """Discard the case of a study before format 6 if its patients' days or times now differ."""
    if not (study.table and study.case and (reading := study.reading)):
        return
    requests = study.case.demand.requests
    read = {(e.request.id, day, e.request.time) for e in reading.entries for day in e.days}
    labels = {each.label for each in requests}
    planned = {(e.label, e.day) for e in requests} | {(e.patient, e.day) for e in study.cancelled}
    has_lost = any((e.label, e.day, e.time) not in read for e in requests if e.goes_out)
    if has_lost or any(key in labels and (key, day) not in planned for key, day, _ in read):
        study.set_table(study.table)


def upgrade(study: Study) -> None:
    """Give a study of format 1 the carriers and settings that came later, and mark its results."""
    study.carriers = demo.carriers() if study.is_demo else None
    for scenario in study.scenarios:
        scenario.settings = from_format_1(scenario.settings)
        scenario.result = scenario.result and _as_it_was_priced(scenario.result)


def _as_it_was_priced(result: Result) -> Result:
    """Return a result of format 1, marked as such and with the settings it was priced under."""
    scenario = replace(result.scenario, starts_from="facility", traffic_margin=0.0)
    marked = Result(result.case, scenario, result.plan, earlier_rules=True)
    trips = tuple(_with_extra_time(marked, trip) for trip in result.plan.trips)
    return replace(marked, plan=replace(result.plan, trips=trips))


def _with_extra_time(result: Result, trip: Trip) -> Trip:
    """Return the trip with each patient's extra time worked out from its timetable.

    Format 1 kept only the worse of a patient's two detours.
    """
    patients = result.patients(trip)
    timetable = Timetable(Route(result.problem, patients, result.problem.legs_for(patients)))
    rides = zip(trip.rides, map(timetable.extra_minutes, patients), strict=True)
    return replace(trip, rides=tuple(replace(ride, extra_min=extra) for ride, extra in rides))
