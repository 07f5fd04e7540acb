"""A year by the calendar."""

from datetime import date, timedelta

import pytest

from dashboard import plan_case, summarise
from dashboard.study.actions import best_actions
from dashboard.study.questions import ask
from dashboard.study.year import Projection, Year
from dashboard.text import result_sentences
from dashboard.text.language import Language
from data import preset, read_case
from data.rows.period import Period
from solver import Stop
from tests.support import village

MARCH = date(2027, 3, 1)  # a Monday
WEEKS = 365 / 7
PAIR = (
    "id;Grupo;Hora;Data;Dias;Até\n" + "A;1;9h;{0};seg, qua, sex;{1}\nB;2;9h;{0};seg, qua, sex;{1}"
)


def projection(first, length, cents_on, days_a_year=250):
    period = Period(start := MARCH + timedelta(first), start + timedelta(length - 1))
    daily = {day: cents_on(day) for day in period if cents_on(day)}
    return Year.of(period, len(daily), days_a_year).projection(daily)


@pytest.mark.parametrize(
    ("first", "length"), [(0, 6), (0, 7), (3, 7), (0, 13), (0, 31), (4, 100), (0, 700)]
)
def test_any_week_or_more_of_one_routine_gives_one_year(first, length):
    found = projection(
        first, length, lambda day: (100, 300, 100, 300, 100, 50, 0)[day.weekday()], 10
    )
    assert (found.cents, found.low_cents, found.high_cents) == pytest.approx([950 * WEEKS] * 3)


def test_monday_to_friday_is_a_week_and_less_is_the_managers_days():
    assert projection(0, 5, lambda day: 100 * (day.day % 2), 200).cents == pytest.approx(
        300 * WEEKS
    )
    assert projection(0, 4, lambda day: 100 * day.day, 200) == Projection(50_000, 20_000, 80_000)
    assert projection(3, 6, lambda day: 100 * (day.weekday() < 5), 200).cents == 20_000


def test_the_range_is_of_whole_weeks_and_idle_days_count():
    on = {1: 100, 3: 100, 8: 300, 10: 300, 17: 400, 22: 900}  # the fourth week lacks its Wednesday
    found = projection(0, 23, lambda day: on.get(day.day, 0))
    assert found.cents == pytest.approx((1300 / 4 + 800 / 3) * WEEKS)
    assert (found.low_cents, found.high_cents) == pytest.approx((200 * WEEKS, 600 * WEEKS))


@pytest.mark.parametrize(
    "span",
    [("01/01/2027", "31/12/2027"), ("04/01/2027", "29/12/2027"), ("01/01/2028", "31/12/2028")],
)
def test_a_years_file_gives_its_own_total(tmp_path, span):
    result = plan_case(village.case_of(tmp_path, PAIR.format(*span)), stop=Stop(generations=1))
    found = summarise(result)
    assert found["yearly_saving"] == found["yearly_gain"] == found["saving"] > 6000
    assert "the period's own total" in result_sentences.yearly(result, Language())


def test_a_week_of_dialysis_is_52_weeks_in_every_figure(tmp_path):
    case = village.case_of(tmp_path, PAIR.format("01/03/2027", "07/03/2027"))
    result = plan_case(case, stop=Stop(generations=1))
    found, year = summarise(result), 3 * village.SHARING_SAVES * WEEKS
    assert found["period"] == {"from": "2027-03-01", "to": "2027-03-07"}
    assert found["yearly_saving"] == found["yearly_gain"] == round(year) / 100
    assert best_actions(result)[0].yearly_cents == pytest.approx(year)
    assert "about €13,400 against today's groups" in result_sentences.yearly(result, Language())


def test_an_option_is_worth_the_weekdays_on_which_it_saves(tmp_path):
    rows = "id;Hora;Data\nA;9h;1/3/2027\nB;9h;4/3/2027\nC;9h;4/3/2027\nD;9h;31/3/2027"
    result = plan_case(village.case_of(tmp_path, rows), stop=Stop(generations=1))
    alone = ask(result, "vehicles", Stop(generations=1)).options[0]
    more = result.yearly_cost(alone) - result.yearly_cost()
    assert more == pytest.approx(village.SHARING_SAVES / 4 * WEEKS)  # March has four Thursdays


def test_a_real_month_and_one_of_its_weeks_agree_on_the_year(shared):
    folder = shared / "cases" / "month-beja"
    given = {
        "facilities": folder / "facilities.csv",
        "carriers": folder / "carriers.csv",
        "roads": shared / "maps" / "alentejo_2024.osm.pbf",
        "on_warning": lambda _: None,
    }
    week, month = (read_case(folder / name, **given) for name in ("week.csv", "requests.csv"))
    chosen = read_case(folder / "requests.csv", first_day="8/3/2027", last_day="13/3/2027", **given)
    assert len(chosen.demand.requests) == len(week.demand.requests)
    gains = [plan_case(e, preset(), Stop(generations=1)).yearly_gain.cents for e in (week, month)]
    assert gains[0] == pytest.approx(gains[1], rel=0.1)
