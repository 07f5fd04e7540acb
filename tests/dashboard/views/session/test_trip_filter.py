from datetime import timedelta

from dashboard.views.session import trip_filter
from dashboard.views.session.trip_filter import TripFilter
from data.rows.period import Period
from tests.support.week import CLINIC, MONDAY, week

WEEK = Period(MONDAY, MONDAY + timedelta(6))


def shown(result, chosen):
    return [result.plan.trips[at] for at in chosen.settled(result).positions(result)]


def test_a_period_opens_on_its_first_day_and_a_single_day_whole(demo):
    result = week().scenario.result
    assert shown(result, TripFilter()) == [e for e in result.plan.trips if e.day == MONDAY]
    assert shown(result, TripFilter(WEEK)) == list(result.plan.trips)
    assert shown(demo, TripFilter(WEEK, CLINIC, "U001")) == list(demo.plan.trips)


def test_a_patient_and_a_facility_keep_only_their_trips():
    result = week().scenario.result
    assert [each.day.weekday() for each in shown(result, TripFilter(WEEK, "", "U001"))] == [0, 2, 4]
    to_clinic = shown(result, TripFilter(WEEK, CLINIC))
    assert [result.facility_names(each) for each in to_clinic] == [CLINIC] * 2


def test_too_much_to_draw_opens_on_one_facility_until_all_are_asked_for(monkeypatch):
    result = week().scenario.result
    monkeypatch.setattr(trip_filter, "MOST_DRAWN", 20)
    assert len(set(map(result.facility_names, shown(result, TripFilter(WEEK))))) == 1
    assert shown(result, TripFilter(WEEK, "")) == list(result.plan.trips)
